//! `abc2 serve`.

use std::net::{IpAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, bail};
use clap::error::ErrorKind;
use serde_json::json;
use tokio::signal::unix::{SignalKind, signal};

use crate::server::{
    COACH_PORT_OFFSET, Ending, Report, SettingError, Settings, Stadium, TRAINER_PORT_OFFSET, UdpServer,
};
use crate::soccer::protocol::{PlayMode, Side};

/// Run the embedded server on UDP for one match, for any teams and for rcssmonitor
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 serve                                   real time on port 6000; kicks off once both teams have joined
  abc2 serve --set server::synch_mode=true     as fast as the teams can think
  abc2 serve --set server::coach_w_referee=on  lets a trainer in, on port 6001
  abc2 serve --port 7000 --set server::half_time=60 --out logs")]
pub(crate) struct Arguments {
    /// The port for players and monitors, or 0 for a free one; a trainer uses the next, and coaches the one after [default: 6000]
    #[arg(long, value_parser = clap::value_parser!(u16).range(..=i64::from(u16::MAX - COACH_PORT_OFFSET)))]
    port: Option<u16>,
    /// The address or host name to listen on; 0.0.0.0 lets other machines in, with no check of who they are
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = address_of)]
    host: IpAddr,
    /// An option of rcssserver, or include=FILE for a file of them; halves are in seconds
    #[arg(long, value_name = "server::NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
    /// Fixes the player types and the noise [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// Keep the logs in this folder, as match-N.rcg and match-N.rcl with the first free N
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let settings =
        settings(&arguments).map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n")))?;
    let seed = arguments.seed.or(u64::try_from(settings.rules.random_seed).ok()).unwrap_or_else(fresh_seed);
    let mut server = UdpServer::bind(&settings, seed, arguments.host)?;
    let stem = arguments.out.as_deref().map(free_stem).transpose()?;
    if let Some(stem) = &stem {
        server.record(stem)?;
    }
    let report = serve_until_interrupted(server, arguments.host)?;
    if let Some(stem) = stem {
        eprintln!("The logs are {0}.rcg and {0}.rcl", stem.display());
    }
    if arguments.json {
        print_json(&report, seed);
    } else {
        print_result(&report);
    }
    match report.ending {
        Ending::Stalled(clients) => bail!("the match was abandoned: no `(done)` came from {}", clients.join(", ")),
        Ending::Finished | Ending::Stopped => Ok(()),
    }
}

/// Of a name's addresses, one of IPv4 is preferred, since the league's teams and monitors know no other.
fn address_of(host: &str) -> Result<IpAddr, String> {
    let found = (host.trim_matches(['[', ']']), 0).to_socket_addrs().map_err(|error| error.to_string())?;
    found.map(|address| address.ip()).min_by_key(IpAddr::is_ipv6).ok_or_else(|| "it has no address".to_owned())
}

fn fresh_seed() -> u64 {
    use rand::{Rng, SeedableRng};
    crate::soccer::physics::Random::from_os_rng().random::<u32>().into()
}

fn settings(arguments: &Arguments) -> Result<Settings, SettingError> {
    let ports = arguments.port.into_iter().flat_map(|port| {
        [("port", 0), ("coach_port", TRAINER_PORT_OFFSET), ("olcoach_port", COACH_PORT_OFFSET)]
            .map(|(name, offset)| format!("server::{name}={}", port + offset))
    });
    let options: Vec<String> = ports.chain(arguments.set.iter().cloned()).collect();
    let settings = Settings::with(&options)?;
    if !settings.admits_trainer() {
        return Ok(settings);
    }
    // A trainer expects to start the play itself, as on rcssserver.
    Settings::with(std::iter::once("server::auto_mode=off").chain(options.iter().map(String::as_str)))
}

/// Earlier logs in the folder are never overwritten.
fn free_stem(folder: &Path) -> anyhow::Result<PathBuf> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let is_free = |stem: &PathBuf| ["rcg", "rcl"].iter().all(|extension| !stem.with_extension(extension).exists());
    (1..u32::MAX).map(|number| folder.join(format!("match-{number}"))).find(is_free).context("the folder is full")
}

/// SIGINT and SIGTERM end the match in good order, so that its logs are whole.
fn serve_until_interrupted(server: UdpServer, host: IpAddr) -> anyhow::Result<Report> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
        let trainer = server.trainer_port().map(|port| format!(", {port} for the trainer")).unwrap_or_default();
        eprintln!(
            "Listening on {host}: port {} for players and monitors, {} for coaches{trainer}",
            server.port(),
            server.coach_port()
        );
        let is_stopped = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_stopped);
        tokio::spawn(async move {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            flag.store(true, Ordering::Relaxed);
        });
        let mut commentary = Commentary::default();
        let watch = move |stadium: &Stadium| {
            commentary.follow(stadium);
            !is_stopped.load(Ordering::Relaxed)
        };
        Ok(tokio::task::spawn_blocking(|| server.run(watch)).await??)
    })
}

/// Says on standard error when a team is complete, when a half starts and when somebody scores.
#[derive(Default)]
struct Commentary {
    is_complete: [bool; 2],
    is_under_way: bool,
    goals: [u32; 2],
}

impl Commentary {
    fn follow(&mut self, stadium: &Stadium) {
        for side in Side::BOTH {
            if stadium.player(side, 11).is_some() && !std::mem::replace(&mut self.is_complete[side.index()], true) {
                eprintln!("{} has joined with 11 players", stadium.team_name(side));
            }
        }
        let (is_under_way, goals) = (stadium.mode != PlayMode::BeforeKickOff, stadium.outcome().goals);
        if is_under_way && !self.is_under_way {
            eprintln!("Cycle {}: kick-off", stadium.clock.time);
        } else if goals != self.goals {
            eprintln!("Cycle {}: {} - {}", stadium.clock.time, goals[0], goals[1]);
        }
        (self.is_under_way, self.goals) = (is_under_way, goals);
    }
}

fn print_result(report: &Report) {
    let [left, right] = report.names.each_ref().map(|name| name.as_deref().unwrap_or("(nobody)"));
    let outcome = report.outcome;
    let penalties =
        outcome.penalties.map(|[left, right]| format!(" ({left} - {right} on penalties)")).unwrap_or_default();
    let toss = outcome.toss_winner.map(|side| format!("; {} won the toss", [left, right][side.index()]));
    let penalties = penalties + &toss.unwrap_or_default();
    let unfinished =
        if report.ending == Ending::Finished { String::new() } else { format!(", stopped at cycle {}", outcome.time) };
    println!("{left} {} - {} {right}{penalties}{unfinished}", outcome.goals[0], outcome.goals[1]);
    for dropout in &report.dropouts {
        let (team, sequel) =
            ([left, right][dropout.side.index()], if dropout.has_returned { ", and came back" } else { "" });
        println!("{team} {} left at cycle {}{sequel}", dropout.number, dropout.time);
    }
    if report.protocol_errors > 0 {
        println!("Commands that could not be read: {}", report.protocol_errors);
    }
    if report.late_cycles > 0 {
        println!("Cycles played without everybody's `(done)`: {}", report.late_cycles);
    }
}

fn print_json(report: &Report, seed: u64) {
    let dropouts = report.dropouts.iter().map(|dropout| {
        json!({ "side": dropout.side.to_string(), "number": dropout.number, "cycle": dropout.time, "returned": dropout.has_returned })
    });
    let result = json!({
        "teams": report.names,
        "goals": report.outcome.goals,
        "penalties": report.outcome.penalties,
        "toss_winner": report.outcome.toss_winner.map(Side::index),
        "finished": report.ending == Ending::Finished,
        "cycles": report.outcome.time,
        "seed": seed,
        "dropouts": dropouts.collect::<Vec<_>>(),
        "protocol_errors": report.protocol_errors,
        "late_cycles": report.late_cycles,
    });
    println!("{result}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_is_a_name_or_an_address() {
        for (host, address) in [("localhost", "127.0.0.1"), ("127.0.0.2", "127.0.0.2"), ("[::1]", "::1")] {
            assert_eq!(address_of(host).unwrap().to_string(), address);
        }
    }
}
