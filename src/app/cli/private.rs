//! `abc2 private`, which only abc2 itself runs.

use std::ffi::OsString;
use std::process::Command;

/// Run a program, or the game that standard input describes, in a network of its own
#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct Arguments {
    command: Vec<OsString>,
}

pub(super) fn run(Arguments { command }: Arguments) -> anyhow::Result<()> {
    crate::lab::run_in_private_network(command.split_first().map(|(program, arguments)| {
        let mut program = Command::new(program);
        program.args(arguments);
        program
    }))
}
