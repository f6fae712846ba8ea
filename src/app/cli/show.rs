//! `abc2 show`.

use std::path::PathBuf;

use crate::soccer::gamelog::printable;
use crate::team::files::Choice;
use crate::team::skills::vocabulary;

/// Print a team with all its layers merged: its skills, parameters, formations and rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 show builtin                 with the names of the rules that a layer can remove or replace
  abc2 show my-team --number 9      only what applies to one player")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// Only this shirt number
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=11))]
    number: Option<u8>,
}

pub(super) fn run(Arguments { team, number }: Arguments) -> anyhow::Result<()> {
    let choice = Choice::resolve(team.as_deref());
    let team = choice.load()?;
    println!("* This is {} (fingerprint {}).", printable(&choice.to_string()), team.fingerprint());
    team.merged(vocabulary(), number).iter().for_each(|line| println!("{}", printable(line)));
    Ok(())
}
