//! Tests that run the `abc2` program as a user would.

mod arena;
mod bundle;
mod count;
mod designs;
mod export;
mod faults;
mod fit;
mod foreign;
mod league;
mod learn;
mod mock_server;
mod rcssserver;
mod scout;
mod slurm;
mod stored;
mod team_files;
mod udp_match;
mod writers;
