//! `abc2 serve`.

use std::net::{IpAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, bail};
use clap::error::ErrorKind;
use serde_json::json;

use crate::lab::fresh_seed;
use crate::server::{
    COACH_PORT_OFFSET, Halt, LogWriter, Match, Network, Observer, SettingError, Settings, TRAINER_PORT_OFFSET,
};
use crate::soccer::protocol::{PlayMode, Side};
use crate::system;
use crate::team::player::Player;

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
    let mut settings =
        settings(&arguments).map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n")))?;
    let seed = arguments.seed.or(u64::try_from(settings.rules.random_seed).ok()).unwrap_or_else(fresh_seed);
    // SIGINT and SIGTERM end the match in good order, so that its logs are whole.
    system::catch_signals()?;
    let mut network = Network::bind(&mut settings, arguments.host, &system::is_interrupted)?;
    let mut game = Match::vacant(&settings, seed);
    let stem = arguments.out.as_deref().map(free_stem).transpose()?;
    let mut recorder = stem.as_ref().map(|stem| LogWriter::create(stem, game.stadium())).transpose()?;
    recorder.iter_mut().for_each(|recorder| recorder.start = SystemTime::now());
    let (host, rules) = (arguments.host, &settings.rules);
    let trainer = if settings.admits_trainer() { format!(", {} for the trainer", rules.coach_port) } else { "".into() };
    eprintln!(
        "Listening on {host}: port {} for players and monitors, {} for coaches{trainer}",
        rules.port, rules.olcoach_port
    );
    let halt = game.play(&mut network, &mut [&mut Commentary::default(), &mut recorder]);
    if let Some((mut recorder, folder)) = recorder.zip(arguments.out) {
        // Another server may have taken the name meanwhile.
        let stem = free_stem(&folder)?;
        recorder.stem.clone_from(&stem);
        recorder.finish(&game)?;
        eprintln!("The logs are {0}.rcg and {0}.rcl", stem.display());
    }
    let halt = halt.err().map(anyhow::Error::downcast::<Halt>).transpose()?;
    if arguments.json {
        print_json(&game, halt.is_none(), network.late_cycles, seed);
    } else {
        print_result(&game, halt.is_none(), network.late_cycles);
    }
    match halt {
        Some(stall @ Halt::Stalled(_)) => bail!("the match was abandoned: {stall}"),
        Some(Halt::Stopped) | None => Ok(()),
    }
}

/// Of a name's addresses, one of IPv4 is preferred, since the league's teams and monitors know no other.
fn address_of(host: &str) -> Result<IpAddr, String> {
    let found = (host.trim_matches(['[', ']']), 0).to_socket_addrs().map_err(|error| error.to_string())?;
    found.map(|address| address.ip()).min_by_key(IpAddr::is_ipv6).ok_or_else(|| "it has no address".to_owned())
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

/// Says on standard error when a team is complete, when a half starts and when somebody scores.
#[derive(Default)]
struct Commentary {
    is_complete: [bool; 2],
    is_under_way: bool,
    goals: [u32; 2],
}

impl Observer<Player> for Commentary {
    fn observe(&mut self, game: &Match<Player>) -> anyhow::Result<()> {
        let stadium = game.stadium();
        for side in Side::BOTH {
            if stadium.player(side, 11).is_some() && !std::mem::replace(&mut self.is_complete[side.index()], true) {
                eprintln!("{} has joined with 11 players", stadium.team_name(side));
            }
        }
        let (is_under_way, goals) = (stadium.mode != PlayMode::BeforeKickOff, stadium.scoreline().goals);
        if is_under_way && !self.is_under_way {
            eprintln!("Cycle {}: kick-off", stadium.clock.time);
        } else if goals != self.goals {
            eprintln!("Cycle {}: {} - {}", stadium.clock.time, goals[0], goals[1]);
        }
        (self.is_under_way, self.goals) = (is_under_way, goals);
        Ok(())
    }
}

fn print_result(game: &Match<Player>, is_finished: bool, late_cycles: u32) {
    let [left, right] = game.stadium().squads.each_ref().map(|squad| squad.name.as_deref().unwrap_or("(nobody)"));
    let outcome = game.stadium().scoreline();
    let penalties =
        outcome.penalties.map(|[left, right]| format!(" ({left} - {right} on penalties)")).unwrap_or_default();
    let toss = outcome.toss_winner.map(|side| format!("; {} won the toss", [left, right][side.index()]));
    let penalties = penalties + &toss.unwrap_or_default();
    let unfinished = if is_finished { String::new() } else { format!(", stopped at cycle {}", outcome.time) };
    println!("{left} {} - {} {right}{penalties}{unfinished}", outcome.goals[0], outcome.goals[1]);
    for dropout in &game.clients.dropouts {
        let (team, sequel) =
            ([left, right][dropout.side.index()], if dropout.has_returned { ", and came back" } else { "" });
        println!("{team} {} left at cycle {}{sequel}", dropout.number, dropout.time);
    }
    if game.clients.protocol_errors > 0 {
        println!("Commands that could not be read: {}", game.clients.protocol_errors);
    }
    if late_cycles > 0 {
        println!("Cycles played without everybody's `(done)`: {late_cycles}");
    }
}

fn print_json(game: &Match<Player>, is_finished: bool, late_cycles: u32, seed: u64) {
    let dropouts = game.clients.dropouts.iter().map(|dropout| {
        json!({ "side": dropout.side.to_string(), "number": dropout.number, "cycle": dropout.time, "returned": dropout.has_returned })
    });
    let outcome = game.stadium().scoreline();
    let result = json!({
        "teams": game.stadium().squads.each_ref().map(|squad| &squad.name),
        "goals": outcome.goals,
        "penalties": outcome.penalties,
        "toss_winner": outcome.toss_winner.map(Side::index),
        "finished": is_finished,
        "cycles": outcome.time,
        "seed": seed,
        "dropouts": dropouts.collect::<Vec<_>>(),
        "protocol_errors": game.clients.protocol_errors,
        "late_cycles": late_cycles,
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
