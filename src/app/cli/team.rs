//! `abc2 team`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Context;

use super::connection::Connection;
use crate::client::{self, Place, recording};

/// How long a restarted client waits for the server, in seconds. A server that has answered once is either there or dead.
const RETURN_WAIT: u32 = 5;

/// Start eleven players and the coach, and stay until the match is over
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 team                                   on a server on this machine
  abc2 team my-team --name Falcons            a second team needs a name of its own
  abc2 team --host pitch --port 7000 -v")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
    /// Field only the numbers from 1 to this
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = clap::value_parser!(u8).range(1..=11))]
    players: u8,
    /// Start only the player of this number, and bring it back if it dies
    #[arg(long, value_name = "K", conflicts_with = "players", value_parser = clap::value_parser!(u8).range(1..=11))]
    only: Option<u8>,
    /// Play without the coach
    #[arg(long)]
    no_coach: bool,
    /// Write each player's decision trace to this folder, for `abc2 view` and `abc2 explain`
    #[arg(long, value_name = "DIR")]
    trace: Option<PathBuf>,
}

/// `program` is the start of the command line of each player, if that is not this program.
pub(super) fn run(arguments: Arguments, program: Option<Vec<OsString>>) -> anyhow::Result<()> {
    let Arguments { team, connection, players, only, no_coach, trace } = arguments;
    let no_coach = no_coach || only.is_some();
    let (choice, _) = connection.load_team(team.as_deref(), false)?;
    let host = client::resolve(&connection.host, connection.port)?.ip();
    let coach_port = if no_coach { None } else { Some(connection.coach_port()?) };
    connection.record.as_deref().map(recording::prepare).transpose()?;
    let program = program.map_or_else(|| std::env::current_exe().map(|path| vec![path.into()]), Ok);
    let program = program.context("cannot find this program, to start the players")?;
    let (program, first_arguments) = program.split_first().context("there is no program to start the players")?;

    let command = |place, protocol: Option<u8>| {
        let mut command = Command::new(program);
        command.args(first_arguments);
        let mut wait = connection.wait;
        match place {
            Place::Coach => command.arg("coach").args(coach_port.map(|port| format!("--coach-port={port}"))),
            Place::Player(number) => command.args(["player", &format!("--number={number}")]),
            Place::Returning(shirt) => {
                wait = RETURN_WAIT;
                let role = only.unwrap_or(shirt);
                command.args(["player", &format!("--number={role}"), "--reconnect", &format!("--shirt={shirt}")])
            }
        };
        command.args(client::verbosity_flags()).args([
            "--supervised".to_owned(),
            format!("--host={host}"),
            format!("--port={}", connection.port),
            format!("--name={}", connection.name),
            format!("--wait={wait}"),
            format!("--protocol={}", protocol.unwrap_or(connection.protocol)),
            format!("--seed={}", connection.seed),
        ]);
        command.args(connection.record.as_deref().map(|folder| path_option("--record=", folder)));
        command.args(trace.as_deref().filter(|_| place != Place::Coach).map(|folder| path_option("--trace=", folder)));
        command.arg("--").arg(choice.argument());
        command
    };
    let places: Vec<_> = only
        .map_or(1..=players, |number| number..=number)
        .map(Place::Player)
        .chain((!no_coach).then_some(Place::Coach))
        .collect();
    client::launch(&places, &command)
}

/// Joined in one word, so that a path that begins with `-` is not taken for an option.
fn path_option(option: &str, path: &std::path::Path) -> OsString {
    [option.as_ref(), path.as_os_str()].into_iter().collect()
}
