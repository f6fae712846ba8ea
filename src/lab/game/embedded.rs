//! A match or a drill on the embedded server. Our teams sit in process, and foreign ones connect.

use std::net::{Ipv4Addr, SocketAddr};

use super::synch_watch::{SynchWatch, synch_mode_advice};
use super::teams::{Teams, UDP_OPTIONS, USUAL_PORT, wait_for_usual_address};
use super::{Game, LOG_STEM, fault, played};
use crate::lab::agents::Records;
use crate::lab::drill::Practice;
use crate::lab::expectations::{Conduct, Inquiries};
use crate::lab::fit::Notebook;
use crate::lab::learn::Guide;
use crate::lab::trial::{Keep, Status, Task};
use crate::server::{Halt, Lineup, Match, Network, Observer, Settings};
use crate::soccer::gamelog::{Statistics, Tally};
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::player::Player;

pub(super) fn play(game: &Game, notebook: &mut Notebook) -> anyhow::Result<Status> {
    let is_stopped = || game.stop.is_requested();
    let foreign: Vec<usize> = (0..2).filter(|side| game.sides[*side].files().is_none()).collect();
    let mut settings =
        game.conditions.settings(if foreign.is_empty() { &[][..] } else { &UDP_OPTIONS }.iter().copied())?;
    settings.empty_seats = 11 - usize::from(game.conditions.players);
    if foreign.is_empty() {
        return play_task(game, &settings, &mut Network::closed(&is_stopped), None, notebook);
    }
    let all_take = |placeholder| foreign.iter().all(|side| game.sides[*side].takes(placeholder));
    settings.rules.port = if game.has_usual_port() { USUAL_PORT.into() } else { 0 };
    // On a shared network, teams that are tied to the usual port can still play side by side, on different addresses.
    let has_spare_hosts = all_take("{host}") && crate::system::HAS_SPARE_LOOPBACKS;
    let spare_hosts = if has_spare_hosts { 2..=254 } else { 1..=1 };
    let _turn = (!all_take("{port}") && !has_spare_hosts).then(wait_for_usual_address);
    let mut bind = |last: u8| {
        let host = Ipv4Addr::new(127, 0, 0, last).into();
        Network::bind(&mut settings, host, &is_stopped).map(|network| (network, host))
    };
    let (mut network, host) =
        bind(1).or_else(|error| spare_hosts.into_iter().find_map(|last| bind(last).ok()).ok_or(error))?;
    let teams = Teams::new(game, SocketAddr::new(host, settings.rules.port as u16), foreign);
    let launcher = Launcher { game, teams, is_gathered: false, synch_watch: SynchWatch::new(game) };
    play_task(game, &settings, &mut network, Some(launcher), notebook).map_err(|error| match error.downcast_ref() {
        Some(Halt::Stalled(seats)) => {
            let side = Side::BOTH.into_iter().find(|side| seats.iter().all(|seat| seat.side() == Some(*side)));
            fault(side.map(Side::index), format!("{error}{}", synch_mode_advice(game)))
        }
        _ => error,
    })
}

/// Here are the observers of every match and run.
fn play_task(
    game: &Game,
    settings: &Settings,
    network: &mut Network,
    mut launcher: Option<Launcher>,
    notebook: &mut Notebook,
) -> anyhow::Result<Status> {
    let [left, right] = game.sides.map(|side| side.files().map(|_| side.team()).transpose());
    let (teams, seed, keep) = ([left?, right?], game.trial.seed, game.trial.keep);
    notebook.recorder = keep.tries.then(Default::default);
    let mut notes = Notes(notebook, game.trial.swap_for_sides(keep.plays));
    if let Task::Drill { drill, runs } = &game.trial.task {
        let mut practice = Practice::new(teams, seed)?;
        let drill = &practice.adapt(drill);
        if let Some(launcher) = &mut launcher {
            practice.gather(drill, runs, settings, network, launcher)?;
        }
        let play = |number| {
            notes.0.begin_afresh();
            let stem = game.folder.join(format!("run-{number}"));
            practice.play(drill, number, (&stem, keep), network, &mut [&mut launcher, &mut notes])
        };
        return Ok(Status::Drilled { runs: runs.clone().map(play).collect::<Result<_, _>>()? });
    }
    let lineups = [0, 1].map(|side| Some(Lineup::on_side(side, teams[side].as_ref()?, &game.sides[side].name, seed)));
    let mut contest = Match::vacant(settings, seed).with_agents(lineups);
    let mut records =
        Records::new(&mut contest, &game.folder.join(LOG_STEM), Keep { logs: game.wants_logs(), ..keep })?;
    let mut counter = Counter { inquiries: game.inquiries(&settings.server)?, ..Counter::default() };
    let mut guide = match &game.trial.task {
        Task::Exploring { exploration, .. } => {
            Some(Guide::new(exploration, game.trial.swap_for_sides(Side::BOTH), seed))
        }
        _ => None,
    };
    let outcome = loop {
        guide.iter_mut().for_each(|guide| guide.direct(&mut contest));
        let outcome = contest.play(network, &mut [&mut launcher, &mut records, &mut counter, &mut notes, &mut guide]);
        if outcome.is_err() || !guide.has_seen_enough() {
            break outcome;
        }
    };
    notes.0.journal = guide.map(|guide| guide.journal);
    // The logs of a game that failed show how far it got.
    outcome.and(records.finish(&contest))?;
    let statistics = Statistics { toss_winner: contest.stadium().scoreline().toss_winner, ..counter.tally.finish() };
    let ball_errors = counter.ball_errors.map(|(metres, count)| (count > 0).then(|| metres / f64::from(count)));
    let mut conduct =
        Conduct { expectations: counter.inquiries.map(Inquiries::finish).unwrap_or_default(), ..Conduct::default() };
    let players = (1..=11).filter_map(|number| contest.agent(game.trial.swap_for_sides(Side::BOTH)[0], number));
    players
        .flat_map(Player::obedience)
        .for_each(|(order, cycles)| conduct.orders.entry(order).or_default().add(cycles));
    Ok(played(game.trial, &statistics, Some(ball_errors), conduct))
}

/// The observer that notes, for a fit, the plays of the sides that are marked.
struct Notes<'a>(&'a mut Notebook, [bool; 2]);

impl Observer<Player> for Notes<'_> {
    fn observe(&mut self, contest: &Match<Player>) -> anyhow::Result<()> {
        self.0.watch(contest, self.1);
        Ok(())
    }
}

/// The observer that starts the foreign teams, and ends the game if one of them loses a player or has too many.
struct Launcher<'a> {
    game: &'a Game<'a>,
    teams: Teams<'a>,
    is_gathered: bool,
    synch_watch: SynchWatch<'a>,
}

impl Observer<Player> for Launcher<'_> {
    fn observe(&mut self, contest: &Match<Player>) -> anyhow::Result<()> {
        let clock = contest.stadium().clock;
        let sizes = contest.stadium().squads.each_ref().map(|squad| squad.size);
        if let Some(dropout) = contest.clients.dropouts.first() {
            return Err(self.game.loss(dropout.side.index(), dropout.number, dropout.time));
        } else if let Some(side) = sizes.iter().position(|size| *size > self.game.conditions.players.into()) {
            return Err(self.game.excess(side));
        } else if !self.is_gathered {
            self.is_gathered = self.teams.gather(sizes)?;
        } else if clock.time == 0 {
            self.synch_watch.note(clock.stoppage.into())?;
        }
        Ok(())
    }
}

/// The observer that counts a match's statistics.
#[derive(Default)]
struct Counter {
    tally: Tally,
    inquiries: Option<Inquiries>,
    /// For each side, the sum of the metres by which its players in process mistook the ball's place, and their number.
    ball_errors: [(f64, u32); 2],
}

impl Observer<Player> for Counter {
    fn observe(&mut self, contest: &Match<Player>) -> anyhow::Result<()> {
        let stadium = contest.stadium();
        let frame = stadium.frame();
        self.tally.observe(&frame);
        self.inquiries.iter_mut().for_each(|inquiries| inquiries.observe(&frame));
        for player in stadium.players.iter().filter(|player| player.is_playing && stadium.mode == PlayMode::PlayOn) {
            if let Some(believed) = contest.agent(player.side, player.number).and_then(Player::believed_ball) {
                let (metres, count) = &mut self.ball_errors[player.side.index()];
                *metres += believed.distance(stadium.ball.position * player.side.sign());
                *count += 1;
            }
        }
        Ok(())
    }
}
