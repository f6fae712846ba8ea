//! Tests that run the `abc2` program as a user would.

mod bundle;
mod faults;
mod mock_server;
mod team_files;
mod udp_match;
