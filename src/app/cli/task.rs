//! `abc2 task`, which only Slurm jobs run.

use std::path::PathBuf;

use crate::lab;

/// Play the games that `--on slurm` has written into a task file
#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct Arguments {
    file: PathBuf,
}

pub(super) fn run(Arguments { file }: Arguments) -> anyhow::Result<()> {
    crate::system::catch_signals()?;
    lab::run_task(&file)
}
