//! A game on the league's own server.

use std::fs;
use std::net::{Ipv4Addr, UdpSocket};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};

use super::teams::{Teams, UDP_OPTIONS, USUAL_PORT, wait_for_usual_address};
use super::{Game, LOG_STEM, SCRATCH};
use crate::arena::fresh_seed;
use crate::arena::process::Supervised;
use crate::sim::COACH_PORT_OFFSET;

const POLL: Duration = Duration::from_millis(50);
/// Blocks of four ports, below those that systems hand out to clients.
const FIRST_PORT: u16 = 20_000;
const BLOCKS: u64 = 3000;
const TRIES: usize = 20;

/// Holds the port after the server's three, so that no other game of ours takes them before the server does.
fn reserve(port: u16) -> Option<UdpSocket> {
    let bind = |offset| UdpSocket::bind((Ipv4Addr::LOCALHOST, port + offset)).ok();
    bind(COACH_PORT_OFFSET + 1).filter(|_| (0..=COACH_PORT_OFFSET).all(|offset| bind(offset).is_some()))
}

fn start(game: &Game, program: &Path, port: u16) -> anyhow::Result<Supervised> {
    let mut command = Command::new(program);
    // It reads and writes its settings in the home folder, and the user's must play no part.
    command.current_dir(game.folder).env("HOME", std::path::absolute(game.folder.join(SCRATCH))?);
    let ports = ["port", "coach_port", "olcoach_port"].into_iter().zip(port..);
    command.args(ports.map(|(name, port)| format!("server::{name}={port}")));
    for log in ["game", "text"] {
        command.args(["fixed=true", "dated=false"].map(|setting| format!("server::{log}_log_{setting}")));
        command.arg(format!("server::{log}_log_fixed_name={LOG_STEM}"));
    }
    command.arg(format!("server::text_logging={}", game.fixture.keep.logs));
    // The seed cannot fix the noise here, but it does fix the player types.
    command.arg(format!("player::random_seed={}", game.fixture.seed % (1 << 31)));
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
    let is_port_free_to_choose = game.sides.iter().all(|team| team.takes("{port}"));
    let _turn = (!is_port_free_to_choose).then(wait_for_usual_address);
    for _ in 0..TRIES {
        let port = if is_port_free_to_choose { FIRST_PORT + 4 * (fresh_seed() % BLOCKS) as u16 } else { USUAL_PORT };
        let Some(_reservation) = reserve(port) else { continue };
        let mut server = start(game, program, port)?;
        if wait_until_listening(game, &mut server, port)? {
            return watch(game, server, port);
        }
        if !server.output().contains("Error initializing sockets") {
            bail!("rcssserver would not start; see {}", game.folder.join("server.out").display());
        }
    }
    ensure!(is_port_free_to_choose, "UDP port {USUAL_PORT} or one just above is taken, and a team can use no other");
    bail!("no free UDP ports were found")
}

fn watch(game: &Game, mut server: Supervised, port: u16) -> anyhow::Result<()> {
    let mut teams = Teams::new(game, (Ipv4Addr::LOCALHOST, port).into());
    let connected = |server: &Supervised| {
        server.output().lines().filter(|line| line.starts_with("A new (") && line.contains(") player (")).count()
    };
    while !teams.gather(connected(&server))? {
        game.stop.check()?;
        ensure!(server.exit_status().is_none(), "rcssserver ended before the kick-off{}", server.last_words());
        std::thread::sleep(POLL);
    }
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
            return Ok(());
        }
        let bytes = log_bytes()?;
        if bytes != growth.0 {
            growth = (bytes, Instant::now());
        }
        let patience = game.patience();
        ensure!(growth.1.elapsed() < patience, "rcssserver played nothing for {patience:?}{}", server.last_words());
        std::thread::sleep(POLL);
    }
}
