//! A game of real processes on the embedded server.

use std::net::{Ipv4Addr, SocketAddr};

use anyhow::bail;

use super::monitor::{Monitor, must_kick_off};
use super::pulse::{Pulse, synch_mode_advice};
use super::teams::{Teams, UDP_OPTIONS, USUAL_PORT, wait_for_usual_address};
use super::{Game, LOG_STEM, fault};
use crate::server::{Ending, UdpServer};
use crate::soccer::protocol::Side;

pub(super) fn play(game: &Game) -> anyhow::Result<()> {
    let both_take = |placeholder| game.sides.iter().all(|team| team.takes(placeholder));
    let mut settings = game.conditions.settings(UDP_OPTIONS)?;
    settings.rules.port = if game.has_usual_port() { USUAL_PORT.into() } else { 0 };
    // On a shared network, teams that are tied to the usual port can still play side by side, on different addresses.
    let spare_hosts = if both_take("{host}") { 2..=254 } else { 1..=1 };
    let _turn = (!both_take("{port}") && !both_take("{host}")).then(wait_for_usual_address);
    let bind = |last: u8| {
        let host = Ipv4Addr::new(127, 0, 0, last).into();
        UdpServer::bind(&settings, game.trial.seed, host).map(|server| (server, host))
    };
    let (mut server, host) =
        bind(1).or_else(|error| spare_hosts.into_iter().find_map(|last| bind(last).ok()).ok_or(error))?;
    server.record(&game.folder.join(LOG_STEM))?;

    let address = SocketAddr::new(host, server.port());
    let (mut teams, mut monitor) = (Teams::new(game, address), None);
    let (mut is_gathered, mut pulse) = (Ok(false), Pulse::new(game));
    let report = server.run(|stadium| {
        let present = || stadium.players.iter().filter(|player| player.is_playing);
        let missing = |side| {
            (1..=game.conditions.players)
                .find(|number| !present().any(|player| (player.side, player.number) == (side, *number)))
        };
        if let Ok(false) = is_gathered {
            // The right team must not be blamed for a left one that dies while it connects.
            is_gathered = match missing(Side::Left) {
                Some(number) if teams.has_started_both() => Err(game.loss(0, number, 0)),
                _ => teams.gather(Side::BOTH.map(|side| present().filter(|player| player.side == side).count())),
            };
        } else if is_gathered.is_ok() && stadium.clock.time == 0 {
            if monitor.is_none() && must_kick_off(game.conditions) {
                monitor = Monitor::connect(address, game.conditions).ok();
            }
            monitor.as_mut().map(Monitor::follow);
            is_gathered = pulse.note(stadium.clock.stoppage.into()).map(|()| true);
        }
        // With a player missing, the server would wait for the first kick-off for ever.
        let has_lost_one = stadium.clock.time == 0 && Side::BOTH.into_iter().any(|side| missing(side).is_some());
        is_gathered.as_ref().is_ok_and(|is_gathered| !(*is_gathered && has_lost_one)) && !game.stop.is_requested()
    })?;
    is_gathered?;
    if let Some(dropout) = report.dropouts.first() {
        return Err(game.loss(dropout.side.index(), dropout.number, dropout.time));
    }
    match report.ending {
        Ending::Finished => Ok(()),
        Ending::Stopped => bail!("the server was stopped"),
        Ending::Stalled(clients) => {
            let side = ["left", "right"].iter().position(|side| clients.iter().all(|client| client.contains(side)));
            Err(fault(side, format!("no answer came from {}{}", clients.join(", "), synch_mode_advice(game))))
        }
    }
}
