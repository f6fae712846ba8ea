//! `abc2 coach`.

use std::path::PathBuf;
use std::sync::Arc;

use super::connection::Connection;
use crate::client::{CoachAgent, Place};
use crate::team::coach::Coach;

/// Start the coach, who picks the line-up, scouts the opponents and makes substitutions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 coach
  abc2 coach my-team --name Falcons --host pitch")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
    /// Report to the launcher on standard output, and stop when it closes standard input
    #[arg(long, hide = true)]
    supervised: bool,
}

pub(super) fn run(Arguments { team, connection, supervised }: Arguments) -> anyhow::Result<()> {
    let (_, team) = connection.load_team(team.as_deref(), supervised)?;
    connection.client(Place::Coach, supervised)?.run(|_| Ok(CoachAgent::new(Coach::new(Arc::new(team)))))
}
