//! A game of real processes on the embedded server.

use std::net::{Ipv4Addr, SocketAddr};

use anyhow::bail;

use super::pulse::{Pulse, synch_mode_advice};
use super::teams::{Teams, UDP_OPTIONS, USUAL_PORT, wait_for_usual_address};
use super::{Game, LOG_STEM, fault};
use crate::server::{Ending, UdpServer};
use crate::soccer::protocol::Side;

pub(super) fn play(game: &Game) -> anyhow::Result<()> {
    let both_take = |placeholder| game.sides.iter().all(|team| team.takes(placeholder));
    let mut settings = game.conditions.settings(UDP_OPTIONS)?;
    settings.rules.port = if both_take("{port}") { 0 } else { USUAL_PORT.into() };
    // Teams that are tied to the usual port can still play side by side, each game on a loopback address of its own.
    let spare_hosts = if both_take("{host}") { 2..=254 } else { 1..=1 };
    let _turn = (!both_take("{port}") && !both_take("{host}")).then(wait_for_usual_address);
    let bind = |last: u8| {
        let host = Ipv4Addr::new(127, 0, 0, last).into();
        UdpServer::bind(&settings, game.trial.seed, host).map(|server| (server, host))
    };
    let (mut server, host) =
        bind(1).or_else(|error| spare_hosts.into_iter().find_map(|last| bind(last).ok()).ok_or(error))?;
    server.record(&game.folder.join(LOG_STEM))?;

    let mut teams = Teams::new(game, SocketAddr::new(host, server.port()));
    let (mut is_gathered, mut pulse) = (Ok(false), Pulse::new(game));
    let report = server.run(|stadium| {
        if let Ok(false) = is_gathered {
            let present = || stadium.players.iter().filter(|player| player.is_playing);
            let is_gone = |number: &u8| !present().any(|player| (player.side, player.number) == (Side::Left, *number));
            // The right team must not be blamed for a left one that dies while it connects.
            is_gathered = match (1..=11).find(is_gone).filter(|_| teams.has_started_both()) {
                Some(number) => Err(game.loss(0, number, 0)),
                None => teams.gather(present().count()),
            };
        } else if is_gathered.is_ok() && stadium.clock.time == 0 {
            is_gathered = pulse.note(stadium.clock.stoppage.into()).map(|()| true);
        }
        // With a player missing, the server would wait for the first kick-off for ever.
        let has_lost_one = stadium.clock.time == 0 && stadium.players.iter().any(|player| !player.is_playing);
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
