//! Plays a trial in a child process that has a network of its own. Nothing outside can reach its server, and every
//! game can have the usual ports.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use super::Game;
use crate::lab::entrant::this_program;
use crate::lab::stop::Stop;
use crate::lab::trial::{Outcome, Trial};
use crate::lab::{Conditions, Entrant, Server};
use crate::system;

const POLL: Duration = Duration::from_millis(20);

/// One line of the child's standard input. The end of that input tells it to stop, so it also notices our death.
#[derive(Serialize, Deserialize)]
struct Order {
    conditions: Conditions,
    trial: Trial<Entrant>,
    series: PathBuf,
    folder: PathBuf,
}

/// `abc2 private`, to which a program and its arguments may be added.
pub(super) fn command() -> anyhow::Result<Command> {
    let mut command = Command::new(this_program()?);
    command.args(crate::client::verbosity_flags()).args(["private", "--"]);
    Ok(command)
}

/// Whether games get private networks. Without them rcssserver is refused, unless the user has accepted the risk.
pub(in crate::lab) fn is_used(conditions: &Conditions) -> anyhow::Result<bool> {
    static IS_ALLOWED: OnceLock<bool> = OnceLock::new();
    if conditions.is_network_shared {
        return Ok(false);
    }
    let mut probe = command()?;
    probe.args(["/bin/sh", "-c", ":"]);
    let is_allowed = *IS_ALLOWED.get_or_init(|| {
        system::shield_from_interrupts(&mut probe).output().is_ok_and(|output| output.status.success())
    });
    ensure!(
        is_allowed || conditions.server == Server::Embedded,
        "this system does not let a game have a private network, and rcssserver listens on every interface, where \
         anybody could join or disturb it; use --server embedded, or accept that risk with --shared-network"
    );
    Ok(is_allowed)
}

pub(super) fn play(game: &Game) -> anyhow::Result<Outcome> {
    let order = Order {
        conditions: game.conditions.clone(),
        trial: game.trial.with_teams(game.trial.teams.each_ref().map(|team| Entrant::clone(team))),
        series: game.series.to_owned(),
        folder: game.folder.to_owned(),
    };
    let line = serde_json::to_string(&order)? + "\n";
    let child = command()?.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.context("cannot start the game's process")?;
    let (mut input, mut output) = child.stdin.take().zip(child.stdout.take()).context("the child has no pipes")?;
    let reader = std::thread::spawn(move || io::read_to_string(&mut output));
    // If the child has died, its status says more than the broken pipe.
    let _ = input.write_all(line.as_bytes());
    while !reader.is_finished() && !game.stop.is_requested() {
        std::thread::sleep(POLL);
    }
    drop(input);
    let (status, answer) = (child.wait()?, reader.join().ok().and_then(Result::ok).unwrap_or_default());
    // A skill of the user's may have printed something first.
    let answer = serde_json::from_str(answer.lines().last().unwrap_or_default());
    answer.ok().with_context(|| format!("the game's process ended without a result ({status})"))
}

/// The child's side of [`command`]: runs `program`, or without one plays the trial that standard input gives.
pub(crate) fn run_in_private_network(program: Option<Command>) -> anyhow::Result<()> {
    system::enter_private_network().context("cannot make a private network")?;
    if let Some(mut program) = program {
        ensure!(program.status()?.success(), "{} failed", Path::new(program.get_program()).display());
        return Ok(());
    }
    system::catch_signals()?;
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let Order { conditions, trial, series, folder } = serde_json::from_str(&line)?;
    system::interrupt_when_input_ends();
    let (trial, stop) = (trial.with_teams(trial.teams.clone().map(Arc::new)), Stop::default());
    let outcome = Game::new(&conditions, &trial, &series, &folder, &stop).play_here();
    Ok(writeln!(io::stdout(), "\n{}", serde_json::to_string(&outcome)?)?)
}
