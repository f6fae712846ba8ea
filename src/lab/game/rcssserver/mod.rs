//! A game on the league's own server.

mod monitor;
mod noise;
mod options;

use std::fs;
use std::net::{Ipv4Addr, UdpSocket};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};

use self::monitor::{KICK_OFF_CYCLES, Monitor, kick_off_wait, must_kick_off};
use super::synch_watch::{SynchWatch, synch_mode_advice};
use super::teams::{Teams, UDP_OPTIONS, USUAL_PORT, wait_for_usual_address};
use super::{Game, LOG_STEM, SCRATCH, fault};
use crate::lab::fresh_seed;
use crate::server::COACH_PORT_OFFSET;
use crate::system::Supervised;
pub(in crate::lab) use noise::Seconds;
pub(in crate::lab) use options::check as check_options;

const POLL: Duration = Duration::from_millis(50);
/// Blocks of four ports, below those that systems hand out to clients.
const FIRST_PORT: u16 = 20_000;
const BLOCKS: u64 = 3000;
const TRIES: usize = 20;
/// Before the kick-off, a cycle in synch mode takes 50 ms and the clients' time. With more than this it is overdue.
const WAITING_CYCLE: Duration = Duration::from_millis(70);
const LONGEST_UNWATCHED: Duration = Duration::from_secs(10);

/// Holds the port after the server's three, so that no other game of ours takes them before the server does.
fn reserve(port: u16) -> Option<UdpSocket> {
    let bind = |offset| UdpSocket::bind((Ipv4Addr::LOCALHOST, port + offset)).ok();
    bind(COACH_PORT_OFFSET + 1).filter(|_| (0..=COACH_PORT_OFFSET).all(|offset| bind(offset).is_some()))
}

/// The user's settings must play no part. The server looks for them in `RCSS_CONF_DIR`, and for older ones in the home
/// folder of whoever `USER` or `USERNAME` names.
fn without_users_settings(mut command: Command, folder: &Path, settings: &Path) -> Command {
    command.current_dir(folder).env("RCSS_CONF_DIR", settings).env("HOME", settings);
    command.env_remove("USER").env_remove("USERNAME");
    command
}

fn start(game: &Game, program: &Path, port: u16) -> anyhow::Result<Supervised> {
    let mut command =
        without_users_settings(Command::new(program), game.folder, &std::path::absolute(game.folder.join(SCRATCH))?);
    let ports = ["port", "coach_port", "olcoach_port"].into_iter().zip(port..);
    command.args(ports.map(|(name, port)| format!("server::{name}={port}")));
    for log in ["game", "text"] {
        command.args(["fixed=true", "dated=false"].map(|setting| format!("server::{log}_log_{setting}")));
        command.arg(format!("server::{log}_log_fixed_name={LOG_STEM}"));
    }
    command.arg(format!("server::text_logging={}", game.wants_logs()));
    // The seed cannot fix the noise here, but it does fix the player types.
    command.arg(format!("player::random_seed={}", game.trial.seed % (1 << 31)));
    command.args(game.conditions.all_options(UDP_OPTIONS));
    Supervised::start(command, game.folder.join("server.out"))
}

/// False if the server has given up instead.
fn wait_until_listening(game: &Game, server: &mut Supervised, port: u16) -> anyhow::Result<bool> {
    let probe = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
    probe.set_read_timeout(Some(POLL))?;
    let began = Instant::now();
    while server.exit_status().is_none() {
        game.stop.check()?;
        // It answers any unknown command with an error.
        probe.send_to(b"(hello)\0", (Ipv4Addr::LOCALHOST, port))?;
        if probe.recv(&mut [0; 64]).is_ok() {
            return Ok(true);
        }
        ensure!(began.elapsed() < game.patience(), "rcssserver hung on starting{}", server.last_words());
    }
    Ok(false)
}

pub(super) fn play(game: &Game, program: &Path) -> anyhow::Result<()> {
    let is_port_free_to_choose = !game.has_usual_port();
    let _turn = (!is_port_free_to_choose).then(wait_for_usual_address);
    let seconds = Seconds::of_series(game.series);
    let (mut tries, mut monitor) = (0, None);
    while tries < TRIES {
        let port = if is_port_free_to_choose { FIRST_PORT + 4 * (fresh_seed() % BLOCKS) as u16 } else { USUAL_PORT };
        if let Some(_reservation) = reserve(port) {
            let second = seconds.wait_for_own(game.stop)?;
            let mut server = start(game, program, port)?;
            if wait_until_listening(game, &mut server, port)? {
                // On a busy machine the start may slip into another game's second.
                match noise::announced(&server.output()) {
                    Some(seed) if seed > second && !seconds.take(seed)? => continue,
                    _ => return watch(game, server, port, &mut monitor),
                }
            }
            if !server.output().contains("Error initializing sockets") {
                bail!("rcssserver would not start{}", complaint(&mut server));
            }
        }
        tries += 1;
    }
    ensure!(is_port_free_to_choose, "UDP port {USUAL_PORT} or one just above is taken, and a team can use no other");
    bail!("no free UDP ports were found")
}

/// The server follows its errors with hundreds of lines of help, so its last words would not do.
fn complaint(server: &mut Supervised) -> String {
    let output = server.output();
    match output.lines().take_while(|line| !line.starts_with("Usage:")).filter(|line| line.contains("error")).last() {
        Some(error) => format!(": {:.200}", crate::soccer::gamelog::printable(error)),
        None if output.contains("\nUsage:") => ": it does not take one of the values given with --set".into(),
        None => server.exit_status().map(|status| format!(" ({status})")).unwrap_or_default() + &server.last_words(),
    }
}

/// How long the server may rightly log nothing: its waits before a half and after the match are counted in cycles.
fn longest_silence(game: &Game) -> Duration {
    let number = |name, usual: f64| game.conditions.number(name).unwrap_or(usual).clamp(1.0, 1e6);
    let slow_down = if game.is_synchronous() { 1.0 } else { number("slow_down_factor", 1.0) };
    let cycles = number("kick_off_wait", KICK_OFF_CYCLES).max(number("game_over_wait", 5.0));
    game.patience() + Duration::from_secs_f64(cycles * slow_down * number("simulator_step", 100.0) / 1000.0)
}

/// The team's name of each player that has connected.
fn arrivals(output: &str) -> impl Iterator<Item = &str> {
    output.lines().filter_map(|line| line.strip_prefix("A new (")?.split_once(") player (")?.1.split(' ').next())
}

/// `[left, right]`. A team may not play under the name that it was given, but the first to connect is on the left.
fn connected(output: &str) -> [usize; 2] {
    let left = arrivals(output).next();
    [true, false].map(|is_left| arrivals(output).filter(|team| (Some(*team) == left) == is_left).count())
}

/// Starts the teams, and returns once the game is under way.
fn see_to_kick_off(
    game: &Game,
    server: &mut Supervised,
    teams: &mut Teams,
    port: u16,
    monitor: &mut Option<Monitor>,
) -> anyhow::Result<()> {
    while !teams.gather(connected(&server.output()))? {
        game.stop.check()?;
        ensure!(server.exit_status().is_none(), "rcssserver ended before the kick-off{}", server.last_words());
        std::thread::sleep(POLL);
    }
    let (mut synch_watch, began) = (SynchWatch::new(game), Instant::now());
    let wait = kick_off_wait(game.conditions);
    loop {
        game.stop.check()?;
        let output = server.output();
        if output.contains("\nKick_off_") || server.exit_status().is_some() {
            return Ok(());
        }
        // With a player missing, the server would wait for ever.
        let gone = output.lines().find_map(|line| line.strip_prefix("A player disconnected : (")?.split_once(' '));
        if let Some((team, number)) = gone {
            let side = usize::from(arrivals(&output).next() != Some(team));
            return Err(game.loss(side, number.trim_end_matches(')'), 0));
        }
        let is_overdue = game.is_synchronous() && began.elapsed() > LONGEST_UNWATCHED.min(WAITING_CYCLE * wait);
        if monitor.is_none() && (is_overdue || must_kick_off(game.conditions)) {
            *monitor = Some(Monitor::connect((Ipv4Addr::LOCALHOST, port).into(), game.conditions)?);
        }
        if let Some(monitor) = monitor {
            synch_watch.note(monitor.follow())?;
        }
        ensure!(began.elapsed() < longest_silence(game), "rcssserver did not kick off{}", server.last_words());
        std::thread::sleep(POLL);
    }
}

fn watch(game: &Game, mut server: Supervised, port: u16, monitor: &mut Option<Monitor>) -> anyhow::Result<()> {
    let mut teams = Teams::new(game, (Ipv4Addr::LOCALHOST, port).into(), vec![0, 1]);
    see_to_kick_off(game, &mut server, &mut teams, port, monitor)?;
    // The log, under whichever name, grows for as long as the match goes on.
    let log_bytes = || -> anyhow::Result<u64> {
        let files = fs::read_dir(game.folder).context("the game's folder is gone")?.flatten();
        let logs = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "rcg"));
        Ok(logs.filter_map(|log| log.metadata().ok()).map(|log| log.len()).sum())
    };
    let mut growth = (0, Instant::now());
    loop {
        game.stop.check()?;
        if let Some(status) = server.exit_status() {
            ensure!(status.success(), "rcssserver failed ({status}){}", server.last_words());
            let has_given_up = server.output().contains("Waiting too long for clients");
            if has_given_up {
                let reason = format!("rcssserver gave up waiting for a client{}", synch_mode_advice(game));
                return Err(fault(game.only_foreign_side(), reason));
            }
            return Ok(());
        }
        let bytes = log_bytes()?;
        if bytes != growth.0 {
            growth = (bytes, Instant::now());
        }
        let patience = longest_silence(game);
        ensure!(growth.1.elapsed() < patience, "rcssserver played nothing for {patience:?}{}", server.last_words());
        std::thread::sleep(POLL);
    }
}
