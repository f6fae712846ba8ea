//! A match: its state, its seats and the one loop that plays it for its observers.
//!
//! A seat holds an agent in process (`agents.rs`) or a client on a socket (`udp/`). The sockets themselves belong to
//! the [`Network`], so a match has no I/O in it and can be cloned. With agents alone, a seed fixes everything.

use std::fmt;
use std::time::Duration;

use super::Settings;
use super::agents::{Agents, Lineup, PlayerAgent};
use super::footballer::TEAM_SIZE;
use super::stadium::{Event, Stadium, Stream};
use super::udp::{Clients, Network};
use super::vision::Senses;
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::physics::{PlayerType, Random};
use crate::soccer::protocol::Side;

/// A place at the server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Seat {
    /// By slot.
    Player(usize),
    /// By the index of its side.
    Coach(usize),
    Trainer,
    Monitor(u8),
}

impl Seat {
    pub(crate) fn side(self) -> Option<Side> {
        match self {
            Self::Player(slot) => Some(Frame::identity(slot).0),
            Self::Coach(side) => Some(Side::BOTH[side]),
            Self::Trainer | Self::Monitor(_) => None,
        }
    }
}

impl fmt::Display for Seat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let team = if self.side() == Some(Side::Left) { "left" } else { "right" };
        match *self {
            Self::Player(slot) => write!(out, "{team} player {}", Frame::identity(slot).1),
            Self::Coach(_) => write!(out, "{team} coach"),
            Self::Trainer => out.write_str("trainer"),
            Self::Monitor(_) => out.write_str("monitor"),
        }
    }
}

/// Follows a match and cannot change it. It can read the state, the events, and the agents with their decisions.
pub(crate) trait Observer<P> {
    /// Called after each step. An error ends the play.
    fn observe(&mut self, game: &Match<P>) -> anyhow::Result<()>;

    /// True ends the play before the match is over.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

impl<P, F: FnMut(&Match<P>) -> anyhow::Result<()>> Observer<P> for F {
    fn observe(&mut self, game: &Match<P>) -> anyhow::Result<()> {
        self(game)
    }
}

impl<P, O: Observer<P>> Observer<P> for Option<O> {
    fn observe(&mut self, game: &Match<P>) -> anyhow::Result<()> {
        self.as_mut().map_or(Ok(()), |observer| observer.observe(game))
    }

    fn has_seen_enough(&self) -> bool {
        self.as_ref().is_some_and(O::has_seen_enough)
    }
}

/// Why the network broke a match off.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Halt {
    #[error("the server was stopped")]
    Stopped,
    /// Synch mode gave up on these clients.
    #[error("no `(done)` came from {}", .0.iter().map(Seat::to_string).collect::<Vec<_>>().join(", "))]
    Stalled(Vec<Seat>),
}

#[derive(Clone)]
pub(crate) struct Match<P> {
    pub(super) stadium: Stadium,
    pub(super) senses: Senses,
    pub(super) agents: Agents<P>,
    pub(crate) clients: Clients,
    /// Decides whose command comes first, which matters when a kick and a catch meet.
    pub(super) order: Random,
    /// What led up to the present state, and what has happened since.
    pub(super) events: Vec<(Moment, Event)>,
    pub(super) later_events: Vec<(Moment, Event)>,
    /// False for a state that nobody has sensed yet. The next step shows it as it is.
    pub(super) is_sensed: bool,
    cycles_before_kick_off: i32,
    cycles_short_of_players: i32,
}

impl<P: PlayerAgent> Match<P> {
    /// A match with every seat free.
    pub(crate) fn vacant(settings: &Settings, seed: u64) -> Self {
        let has_referee = !settings.rules.coach || settings.rules.coach_w_referee;
        Self {
            stadium: Stadium { has_referee, ..Stadium::new(settings, seed) },
            senses: Senses::new(settings, seed),
            agents: Agents::default(),
            clients: Clients::default(),
            order: Stream::CommandOrder.random(seed),
            events: Vec::new(),
            later_events: Vec::new(),
            is_sensed: true,
            cycles_before_kick_off: 0,
            cycles_short_of_players: 0,
        }
    }

    /// Replaces the player types that were drawn, before anybody is seated. There must be at least one.
    pub(crate) fn with_types(mut self, types: &[PlayerType]) -> Self {
        (self.stadium.types, self.stadium.settings.types.player_types) = (types.to_vec(), types.len() as i32);
        self.stadium.players.iter_mut().for_each(|player| player.kind = types[0].clone());
        self
    }

    /// A match of agents alone, for `[left, right]`.
    pub(crate) fn new(settings: &Settings, seed: u64, lineups: [Lineup<P>; 2]) -> Self {
        Self::vacant(settings, seed).with_agents(lineups.map(Some))
    }

    /// Seats `[left, right]`. A side that has no agents is left for clients.
    pub(crate) fn with_agents(mut self, lineups: [Option<Lineup<P>>; 2]) -> Self {
        // With both teams in process there is no trainer to take the referee's place.
        self.stadium.has_referee |= lineups.iter().all(Option::is_some);
        for (side, lineup) in Side::BOTH.into_iter().zip(lineups) {
            lineup.into_iter().for_each(|lineup| self.seat(side, lineup));
        }
        self.is_sensed = false;
        self
    }

    /// Plays on until the match is over or an observer has seen enough. The network keeps the pace, and may end the
    /// play with a [`Halt`].
    pub(crate) fn play(&mut self, network: &mut Network, observers: &mut [&mut dyn Observer<P>]) -> anyhow::Result<()> {
        while !observers.iter().any(|observer| observer.has_seen_enough()) && network.serve(self)? {
            self.step();
            observers.iter_mut().try_for_each(|observer| observer.observe(self))?;
        }
        Ok(())
    }

    /// Plays one cycle, and says whether the match goes on.
    ///
    /// Afterwards the agents have sensed, and decided on, the very state that [`Self::stadium`] shows.
    pub(crate) fn step(&mut self) -> bool {
        if self.is_sensed {
            self.carry_out_commands();
            self.tick_until(Duration::MAX);
            self.stadium.step();
            self.announce();
            self.show_monitors();
            self.start_automatically();
        }
        self.is_sensed = true;
        self.announce();
        self.events = std::mem::take(&mut self.later_events);
        self.send_senses();
        self.consult_players();
        self.consult_coaches();
        !self.stadium.is_over()
    }

    /// Agents alone always kick off. Otherwise the wait for missing players starts when the first one joins.
    fn start_automatically(&mut self) {
        let (stadium, rules) = (&self.stadium, &self.stadium.settings.rules);
        let is_in_process = self.is_in_process();
        if !is_in_process && (!rules.auto_mode || stadium.squads[0].name.is_none()) {
            return;
        }
        let is_full = |side| stadium.team(side).count() + stadium.settings.empty_seats >= TEAM_SIZE;
        if is_in_process || stadium.clock.time > 0 || Side::BOTH.into_iter().all(is_full) {
            return self.stadium.kick_off_when_due(&mut self.cycles_before_kick_off);
        }
        self.cycles_short_of_players += 1;
        if self.cycles_short_of_players >= rules.connect_wait {
            self.stadium.kick_off();
        }
    }

    /// Whether both teams are agents, and nobody else has come.
    pub(crate) fn is_in_process(&self) -> bool {
        self.clients.is_empty() && self.stadium.squads.iter().all(|squad| squad.name.is_some())
    }

    /// The truth.
    pub(crate) fn stadium(&self) -> &Stadium {
        &self.stadium
    }

    /// The calls, substitutions and datagrams that led up to the present state.
    pub(crate) fn events(&self) -> &[(Moment, Event)] {
        &self.events
    }
}
