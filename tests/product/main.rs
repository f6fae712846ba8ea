//! Tests that run the `abc2` program as a user would. They watch its processes through `/proc`.

#![cfg(target_os = "linux")]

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
