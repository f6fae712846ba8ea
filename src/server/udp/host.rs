//! The server's conversation with its clients, with no socket or clock in it: datagrams in, messages out.

use std::collections::BTreeMap;
use std::time::Duration;
use std::{fmt, io};

use rand::seq::SliceRandom;

use super::senses::SightTimer;
use crate::server::footballer::{NEWEST_PROTOCOL, SLOTS, slots_of};
use crate::server::stadium::{Event, Stadium, Stream};
use crate::server::text::{self, EVERY_NAME, Greeting, JSON_MONITOR, Tile};
use crate::server::vision::Senses;
use crate::server::{Recorder, Settings};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::physics::Random;
use crate::soccer::protocol::{Card, PlayMode, Side};

const MAX_MONITORS: u8 = 16;
/// The oldest protocol of a player or a coach. A trainer may speak any.
const OLDEST_PROTOCOL: i32 = 7;

/// The port to which a client sends its first message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::server) enum Door {
    /// For monitors too.
    Players,
    Coaches,
    Trainer,
}

/// A client's place at the server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::server) enum Seat {
    /// By slot.
    Player(usize),
    /// By the index of its side.
    Coach(usize),
    Trainer,
    Monitor(u8),
}

impl fmt::Display for Seat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let team = |side| if side == Side::Left { "left" } else { "right" };
        match *self {
            Self::Player(slot) => write!(out, "{} player {}", team(Frame::identity(slot).0), Frame::identity(slot).1),
            Self::Coach(side) => write!(out, "{} coach", team(Side::BOTH[side])),
            Self::Trainer => out.write_str("trainer"),
            Self::Monitor(_) => out.write_str("monitor"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Client {
    pub(super) version: u32,
    /// False once it has left. A player's record stays, because a reconnection keeps it.
    pub(super) is_connected: bool,
    /// Whether it has been sent a `(think)` and has yet to answer.
    pub(super) is_thinking: bool,
    pub(super) is_watching: bool,
    /// True of a coach, and of the trainer while its ear is on.
    pub(super) is_listening: bool,
    /// For a player of protocol 7: whether it has heard each team in this cycle.
    pub(super) has_heard: [bool; 2],
    pub(super) clang_versions: Option<(i32, i32)>,
}

/// A player who left, or whose port closed, before the end. A red card is not one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dropout {
    pub(crate) side: Side,
    pub(crate) number: u8,
    pub(crate) time: u32,
    pub(crate) has_returned: bool,
}

pub(in crate::server) struct Host {
    pub(in crate::server) stadium: Stadium,
    pub(super) clients: BTreeMap<Seat, Client>,
    /// Messages to be sent, in order.
    pub(in crate::server) outbox: Vec<(Seat, String)>,
    pub(super) recorder: Option<Recorder>,
    pub(super) dropouts: Vec<Dropout>,
    /// Commands of players and coaches that could not be read.
    pub(super) protocol_errors: u32,
    /// The teams' logos as monitors get them, by side and tile.
    graphics: BTreeMap<(usize, (i32, i32)), Tile>,
    unlogged_messages: Vec<String>,
    /// What the trainer has said since the last step.
    pub(super) trainer_speeches: Vec<String>,
    pub(super) timer: SightTimer,
    pub(super) senses: Senses,
    pub(super) random: Random,
    cycles_before_kick_off: i32,
    cycles_short_of_players: i32,
}

impl Host {
    pub(in crate::server) fn new(settings: &Settings, seed: u64) -> Self {
        let has_referee = !settings.rules.coach || settings.rules.coach_w_referee;
        Self {
            stadium: Stadium { has_referee, ..Stadium::new(settings, seed) },
            clients: BTreeMap::new(),
            outbox: Vec::new(),
            recorder: None,
            dropouts: Vec::new(),
            protocol_errors: 0,
            graphics: BTreeMap::new(),
            unlogged_messages: Vec::new(),
            trainer_speeches: Vec::new(),
            timer: SightTimer::default(),
            senses: Senses::new(seed),
            random: Stream::CommandOrder.random(seed),
            cycles_before_kick_off: 0,
            cycles_short_of_players: 0,
        }
    }

    pub(super) fn connected(&self) -> impl Iterator<Item = (Seat, &Client)> {
        self.clients.iter().filter(|(_, client)| client.is_connected).map(|(seat, client)| (*seat, client))
    }

    pub(super) fn is_connected(&self, seat: Seat) -> bool {
        self.clients.get(&seat).is_some_and(|client| client.is_connected)
    }

    pub(super) fn send(&mut self, seat: Seat, message: impl Into<String>) {
        self.outbox.push((seat, message.into()));
    }

    pub(super) fn client(&mut self, seat: Seat) -> &mut Client {
        self.clients.entry(seat).or_default()
    }

    /// Sends each client what `news` has for it.
    pub(super) fn tell_all(&mut self, news: impl Fn(&Stadium, Seat, &Client) -> Option<String>) {
        let clients = self.clients.iter().filter(|(_, client)| client.is_connected);
        self.outbox.extend(clients.filter_map(|(seat, client)| Some((*seat, news(&self.stadium, *seat, client)?))));
    }

    /// Seats the sender of a first message, or gives the server's word for why not.
    pub(in crate::server) fn admit(&mut self, text: &str, door: Door) -> Result<Seat, &'static str> {
        let (seat, version, reply) = match door {
            Door::Trainer => (Seat::Trainer, self.check_trainer(text)?, Some("(init ok)".to_owned())),
            _ => self.find_seat(text, door == Door::Coaches)?,
        };
        tracing::info!("{seat} connected");
        let (client, version) = (self.client(seat), version as u32);
        let (is_listening, clang_versions) = (matches!(seat, Seat::Coach(_)), client.clang_versions);
        *client = Client { version, is_connected: true, is_listening, clang_versions, ..Client::default() };
        self.outbox.extend(reply.map(|reply| (seat, reply)));
        self.brief(seat, version);
        Ok(seat)
    }

    /// The version of a trainer that may come in.
    fn check_trainer(&self, text: &str) -> Result<i32, &'static str> {
        if !self.stadium.settings.admits_trainer() {
            return Err("connected_offline_coach_without_coach_mode");
        } else if self.is_connected(Seat::Trainer) {
            return Err("already_have_offline_coach");
        }
        let version = text::trainer_greeting(text)?;
        if version > NEWEST_PROTOCOL as i32 { Err("illegal_client_version") } else { Ok(version) }
    }

    /// The seat of a player, coach or monitor, with its version and the answer to its greeting.
    fn find_seat(&mut self, text: &str, is_coach_port: bool) -> Result<(Seat, i32, Option<String>), &'static str> {
        Ok(match (text::greeting(text, is_coach_port)?, is_coach_port) {
            (Greeting::Init { version, .. }, _) if !(OLDEST_PROTOCOL..=NEWEST_PROTOCOL as i32).contains(&version) => {
                return Err("illegal_client_version");
            }
            (Greeting::Monitor { version: ..=-2 | 0..4 | 6.. }, _) => return Err("illegal_client_version"),
            (Greeting::Init { team, version, is_goalie, .. }, false) => {
                let vacant = || Side::BOTH.into_iter().find(|side| self.stadium.squads[side.index()].name.is_none());
                let side = self.stadium.side_named(team).or_else(vacant).ok_or("no_more_team")?;
                let slot = self.stadium.join(side, team, is_goalie);
                let slot = slot.ok_or("no_more_player_or_goalie_or_illegal_client_version")?;
                let player = &mut self.stadium.players[slot];
                (player.protocol, player.sees_by_timer) = (version as u32, version < 18);
                let reply = format!("(init {side} {} {})", player.number, self.stadium.mode);
                (Seat::Player(slot), version, Some(reply))
            }
            (Greeting::Init { team, coach, version, .. }, true) => {
                let side = self.stadium.side_named(team).ok_or("no_such_team")?;
                if self.is_connected(Seat::Coach(side.index())) {
                    return Err("already_have_coach");
                }
                if let Some(recorder) = &mut self.recorder {
                    recorder.name_coach(side, coach.unwrap_or_default());
                }
                (Seat::Coach(side.index()), version, Some(format!("(init {side} ok)")))
            }
            (Greeting::Reconnect { team, number }, false) => {
                let slot = self.readmit(team, number)?;
                let reply = format!("(reconnect {} {})", self.stadium.players[slot].side, self.stadium.mode);
                (Seat::Player(slot), self.stadium.players[slot].protocol as i32, Some(reply))
            }
            (Greeting::Monitor { version }, false) => {
                let seat = (0..MAX_MONITORS).map(Seat::Monitor).find(|seat| !self.is_connected(*seat));
                (seat.ok_or("no_more_monitor")?, version, None)
            }
            (_, true) => return Err("illegal_command_form"),
        })
    }

    fn readmit(&mut self, team: &str, number: i32) -> Result<usize, &'static str> {
        if self.stadium.mode == PlayMode::PlayOn {
            return Err("cannot_reconnect_while_playon");
        }
        let (side, number) =
            self.stadium.side_named(team).zip(u8::try_from(number).ok()).ok_or("no_such_team_or_player")?;
        let slot = Frame::index(side, number).filter(|slot| self.clients.contains_key(&Seat::Player(*slot)));
        let slot = slot.ok_or("no_such_team_or_player")?;
        if self.stadium.players[slot].card == Card::Red {
            return Err("red_carded_player");
        }
        self.stadium.players[slot].is_playing = true;
        for dropout in self.dropouts.iter_mut().filter(|dropout| (dropout.side, dropout.number) == (side, number)) {
            dropout.has_returned = true;
        }
        Ok(slot)
    }

    pub(super) fn side_of(seat: Seat) -> Option<Side> {
        match seat {
            Seat::Player(slot) => Some(Frame::identity(slot).0),
            Seat::Coach(side) => Some(Side::BOTH[side]),
            Seat::Trainer | Seat::Monitor(_) => None,
        }
    }

    /// Tells a newcomer the parameters, and what has happened to the players so far.
    fn brief(&mut self, seat: Seat, version: u32) {
        let protocol = if matches!(seat, Seat::Monitor(_)) && version != JSON_MONITOR { EVERY_NAME } else { version };
        let mut messages = text::parameter_messages(&self.stadium, protocol);
        if let Some(own) = Self::side_of(seat) {
            messages.extend(self.stadium.players.iter().filter(|player| player.kind.id != 0).filter_map(|player| {
                let (side, number, type_id) = (player.side, player.number, player.kind.id as u8);
                text::news(own, self.stadium.clock, &Event::Substitution { side, number, type_id })
            }));
        }
        match seat {
            Seat::Player(_) if version >= 18 => messages.push("(ok synch_see)".to_owned()),
            Seat::Coach(side) if version >= 8 => messages.extend(slots_of(Side::BOTH[side]).filter_map(|slot| {
                Some(text::clang_versions(&self.stadium, slot, self.clients.get(&Seat::Player(slot))?.clang_versions?))
            })),
            Seat::Monitor(_) => {
                messages.extend(self.graphics.values().map(|tile| tile.message(version, self.stadium.clock.time)));
            }
            _ => {}
        }
        self.outbox.extend(messages.into_iter().map(|message| (seat, message)));
    }

    /// The client has said goodbye, or cannot be reached.
    pub(super) fn dismiss(&mut self, seat: Seat) {
        let Some(client) = self.clients.get_mut(&seat).filter(|client| client.is_connected) else { return };
        client.is_connected = false;
        tracing::info!("{seat} left at cycle {}", self.stadium.clock.time);
        if let Seat::Player(slot) = seat {
            let player = &self.stadium.players[slot];
            if player.card != Card::Red && !self.stadium.is_over() {
                let (side, number, time) = (player.side, player.number, self.stadium.clock.time);
                self.dropouts.push(Dropout { side, number, time, has_returned: false });
            }
            self.stadium.leave(slot);
        }
    }

    /// Passes a tile of a logo on to the monitors, present and future, and to the game log.
    pub(super) fn post_graphic(&mut self, side: Side, place: (i32, i32), tile: Tile) {
        let time = self.stadium.clock.time;
        self.tell_all(|_, seat, client| matches!(seat, Seat::Monitor(_)).then(|| tile.message(client.version, time)));
        self.unlogged_messages.push(tile.message(EVERY_NAME, time));
        self.graphics.insert((side.index(), place), tile);
    }

    pub(super) fn log_command(&mut self, seat: Seat, text: &str) -> io::Result<()> {
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        if seat == Seat::Trainer {
            return recorder.trainer_command(self.stadium.clock, text);
        }
        let Some(side) = Self::side_of(seat) else { return Ok(()) };
        let number = if let Seat::Player(slot) = seat { Some(Frame::identity(slot).1) } else { None };
        recorder.command(&self.stadium, side, number, text)
    }

    /// Passes on what the referee and the benches have done, and shows the door to whoever was sent off.
    pub(super) fn announce(&mut self) -> io::Result<()> {
        let events = std::mem::take(&mut self.stadium.events);
        for (moment, event) in &events {
            self.tell_all(|_, seat, client| Self::tell(seat, client, *moment, event));
        }
        for slot in 0..SLOTS {
            if self.stadium.players[slot].card == Card::Red {
                self.dismiss(Seat::Player(slot));
            }
        }
        let messages = std::mem::take(&mut self.unlogged_messages);
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        messages.iter().try_for_each(|message| recorder.message(message))?;
        recorder.events(&events)
    }

    fn tell(seat: Seat, client: &Client, moment: Moment, event: &Event) -> Option<String> {
        if seat == Seat::Trainer {
            return text::trainer_news(client.version, moment, event).filter(|_| client.is_listening);
        }
        let Some(own) = Self::side_of(seat) else { return text::monitor_news(client.version, moment, event) };
        match event {
            Event::NewGoalie { .. } if client.version < 16 => None,
            Event::Advice { side, .. } if *side != own || matches!(seat, Seat::Coach(_)) => None,
            Event::Advice { .. } if client.clang_versions.is_none_or(|(oldest, newest)| oldest > 8 || newest < 7) => {
                text::news(own, moment, &Event::Advice { side: own, message: "(unsupported_clang)".to_owned() })
            }
            _ => text::news(own, moment, event),
        }
    }

    /// Plays one cycle, and tells everybody what they sense of it.
    pub(super) fn step(&mut self) -> io::Result<()> {
        self.tick_until(Duration::MAX);
        self.stadium.step();
        self.announce()?;
        self.show()?;
        self.start_automatically();
        self.announce()?;
        self.send_senses();
        Ok(())
    }

    pub(super) fn shuffled_seats(&mut self) -> Vec<Seat> {
        let mut seats: Vec<Seat> = self.connected().map(|(seat, _)| seat).collect();
        self.shuffle(&mut seats);
        seats
    }

    /// The order of service decides some duels, and so must favour neither team.
    pub(super) fn shuffle(&mut self, seats: &mut [Seat]) {
        seats.shuffle(&mut self.random);
    }

    /// The wait for missing players starts when the first one joins.
    fn start_automatically(&mut self) {
        let (stadium, rules) = (&self.stadium, &self.stadium.settings.rules);
        if !rules.auto_mode || stadium.squads[0].name.is_none() {
            return;
        }
        if stadium.clock.time > 0 || stadium.players.iter().all(|player| player.is_playing) {
            return self.stadium.kick_off_when_due(&mut self.cycles_before_kick_off);
        }
        self.cycles_short_of_players += 1;
        if self.cycles_short_of_players >= rules.connect_wait {
            self.stadium.kick_off();
        }
    }

    fn show(&mut self) -> io::Result<()> {
        let frame = self.stadium.frame();
        for (seat, client) in self.clients.range(Seat::Monitor(0)..).filter(|(_, client)| client.is_connected) {
            self.outbox.push((*seat, text::monitor_show(client.version, &frame)));
        }
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.frame(&frame))
    }
}
