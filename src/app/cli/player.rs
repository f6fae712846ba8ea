//! `abc2 player`.

use std::path::PathBuf;
use std::sync::Arc;

use super::connection::Connection;
use crate::client::{Place, PlayerAgent, Policy};
use crate::team::player::{Player, Setup};
use crate::team::trace::Tracer;

/// The first protocol with `(dash (l ...) (r ...))`.
const TWO_LEG_PROTOCOL: u8 = 19;

/// Start one player
///
/// It plays the role of --number, whichever shirt it gets: the server hands out shirts as players arrive.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 player --number 1                          the goalie
  abc2 player my-team --number 9 --host pitch
  abc2 player --number 9 --reconnect              back into a match that is under way")]
pub(super) struct Arguments {
    /// A team folder, an ADL file or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// The number of the role to play, where 1 is the goalie
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=11))]
    number: u8,
    /// Take this number's place again, at the next stoppage
    #[arg(long)]
    reconnect: bool,
    /// The shirt to take again, if the server gave this role another than its number
    #[arg(long, value_name = "N", requires = "reconnect", value_parser = clap::value_parser!(u8).range(1..=11))]
    shirt: Option<u8>,
    /// Write the player's decision trace to this folder, for `abc2 view` and `abc2 explain`
    #[arg(long, value_name = "DIR")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
    /// Report to the launcher on standard output, and stop when it closes standard input
    #[arg(long, hide = true)]
    supervised: bool,
}

pub(super) fn run(arguments: Arguments, policy: Option<Policy>) -> anyhow::Result<()> {
    let Arguments { team, number, reconnect, shirt, trace, connection, supervised } = arguments;
    let (_, team) = connection.load_team(team.as_deref(), supervised)?;
    let policy = policy.filter(|policy| policy.learners.contains(&number));
    // A trace would show the rules' choices, and not the policy's.
    let tracer = trace.filter(|_| policy.is_none()).map(Tracer::new).transpose()?;
    let place = if reconnect { Place::Returning(shirt.unwrap_or(number)) } else { Place::Player(number) };
    connection.client(place, supervised)?.run(|admission| {
        let has_two_leg_dash = admission.protocol >= TWO_LEG_PROTOCOL;
        let setup = Setup { number: admission.number, seed: connection.seed, has_two_leg_dash };
        let team = team.with_shirts_swapped(number, admission.number);
        Ok(PlayerAgent::new(Player::new(Arc::new(team), setup), admission.number, tracer, policy))
    })
}
