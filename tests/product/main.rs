//! Tests that run the `abc2` program as a user would.

mod arena;
mod bundle;
mod faults;
mod mock_server;
mod slurm;
mod team_files;
mod udp_match;
