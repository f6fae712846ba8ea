//! The seats on sockets. Here is only the conversation, with no socket or clock in it: datagrams in, messages out.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;

use super::senses::SightTimer;
use crate::server::footballer::{NEWEST_PROTOCOL, SLOTS, slots_of};
use crate::server::stadium::{Event, Stadium};
use crate::server::text::{self, EVERY_NAME, Greeting, JSON_MONITOR, Tile};
use crate::server::{Match, PlayerAgent, Seat};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::protocol::{Call, Card, PlayMode, Side};

/// The most events of one cycle that datagrams can add to, so that a flood cannot fill the memory.
const MAX_EVENTS: usize = 4096;
const MAX_MONITORS: u8 = 16;
/// The oldest protocol of a player or a coach. A trainer may speak any.
const OLDEST_PROTOCOL: i32 = 7;

/// The port to which a client sends its first message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::server) enum Port {
    /// For monitors too.
    Players,
    Coaches,
    Trainer,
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

#[derive(Clone, Default)]
pub(crate) struct Clients {
    pub(super) seats: BTreeMap<Seat, Client>,
    /// Messages to be sent, in order.
    pub(in crate::server) outbox: Vec<(Seat, String)>,
    pub(crate) dropouts: Vec<Dropout>,
    /// Commands of players and coaches that could not be read.
    pub(crate) protocol_errors: u32,
    /// The teams' logos, by side and tile.
    graphics: BTreeMap<(usize, (i32, i32)), Tile>,
    /// What the trainer has said since the last step.
    pub(super) trainer_speeches: Vec<String>,
    pub(super) timer: SightTimer,
    /// The score that they have been told, once scenes are staged for them. From then on they hear of no result.
    pub(in crate::server) scene_goals: Option<[u32; 2]>,
}

/// Whether a client would still act on the event in the next scene: a goal, a card, or the end of a half or the match.
fn is_lasting(event: &Event) -> bool {
    match event {
        Event::Call(Call::Mode(mode)) => *mode == PlayMode::TimeOver,
        Event::Call(call) => !matches!(call, Call::GoalieCatch(_) | Call::ShootOutGoal(_)),
        _ => false,
    }
}

impl Clients {
    /// Whether none has ever joined.
    pub(crate) fn is_empty(&self) -> bool {
        self.seats.is_empty()
    }

    pub(super) fn connected(&self) -> impl Iterator<Item = (Seat, &Client)> {
        self.seats.iter().filter(|(_, client)| client.is_connected).map(|(seat, client)| (*seat, client))
    }

    pub(in crate::server) fn is_connected(&self, seat: Seat) -> bool {
        self.seats.get(&seat).is_some_and(|client| client.is_connected)
    }

    /// Those whose `(done)` is awaited.
    pub(super) fn thinking(&self) -> impl Iterator<Item = Seat> {
        self.connected().filter(|(_, client)| client.is_thinking).map(|(seat, _)| seat)
    }
}

impl<P: PlayerAgent> Match<P> {
    pub(super) fn send(&mut self, seat: Seat, message: impl Into<String>) {
        self.clients.outbox.push((seat, message.into()));
    }

    pub(super) fn client(&mut self, seat: Seat) -> &mut Client {
        self.clients.seats.entry(seat).or_default()
    }

    /// Sends each client what `news` has for it.
    pub(super) fn tell_all(&mut self, news: impl Fn(&Stadium, Seat, &Client) -> Option<String>) {
        let clients = self.clients.seats.iter().filter(|(_, client)| client.is_connected);
        self.clients
            .outbox
            .extend(clients.filter_map(|(seat, client)| Some((*seat, news(&self.stadium, *seat, client)?))));
    }

    /// Seats the sender of a first message, or gives the server's word for why not.
    pub(in crate::server) fn admit(&mut self, text: &str, kind: Port) -> Result<Seat, &'static str> {
        let (seat, version, reply) = match kind {
            Port::Trainer => (Seat::Trainer, self.check_trainer(text)?, Some("(init ok)".to_owned())),
            _ => self.find_seat(text, kind == Port::Coaches)?,
        };
        tracing::info!("{seat} connected");
        let (client, version) = (self.client(seat), version as u32);
        let (is_listening, clang_versions) = (matches!(seat, Seat::Coach(_)), client.clang_versions);
        *client = Client { version, is_connected: true, is_listening, clang_versions, ..Client::default() };
        self.clients.outbox.extend(reply.map(|reply| (seat, reply)));
        self.brief(seat, version);
        self.log_datagram(seat, text);
        Ok(seat)
    }

    /// The version of a trainer that may come in.
    fn check_trainer(&self, text: &str) -> Result<i32, &'static str> {
        if !self.stadium.settings.admits_trainer() {
            return Err("connected_offline_coach_without_coach_mode");
        } else if self.clients.is_connected(Seat::Trainer) {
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
                if self.clients.is_connected(Seat::Coach(side.index())) || self.agent(side, 1).is_some() {
                    return Err("already_have_coach");
                }
                self.stadium.squads[side.index()].coach_name = coach.unwrap_or_default().to_owned();
                (Seat::Coach(side.index()), version, Some(format!("(init {side} ok)")))
            }
            (Greeting::Reconnect { team, number }, false) => {
                let slot = self.readmit(team, number)?;
                let reply = format!("(reconnect {} {})", self.stadium.players[slot].side, self.stadium.mode);
                (Seat::Player(slot), self.stadium.players[slot].protocol as i32, Some(reply))
            }
            (Greeting::Monitor { version }, false) => {
                let seat = (0..MAX_MONITORS).map(Seat::Monitor).find(|seat| !self.clients.is_connected(*seat));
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
        let slot = Frame::index(side, number).filter(|slot| self.clients.seats.contains_key(&Seat::Player(*slot)));
        let slot = slot.ok_or("no_such_team_or_player")?;
        if self.stadium.players[slot].card == Card::Red {
            return Err("red_carded_player");
        }
        self.stadium.players[slot].is_playing = true;
        for dropout in
            self.clients.dropouts.iter_mut().filter(|dropout| (dropout.side, dropout.number) == (side, number))
        {
            dropout.has_returned = true;
        }
        Ok(slot)
    }

    /// Tells a newcomer the parameters, and what has happened to the players so far.
    fn brief(&mut self, seat: Seat, version: u32) {
        let protocol = if matches!(seat, Seat::Monitor(_)) && version != JSON_MONITOR { EVERY_NAME } else { version };
        let mut messages = text::parameter_messages(&self.stadium, protocol);
        if let Some(own) = seat.side() {
            messages.extend(self.stadium.players.iter().filter(|player| player.kind.id != 0).filter_map(|player| {
                let (side, number, type_id) = (player.side, player.number, player.kind.id as u8);
                text::news(own, self.stadium.clock, &Event::Substitution { side, number, type_id })
            }));
        }
        match seat {
            Seat::Player(_) if version >= 18 => messages.push("(ok synch_see)".to_owned()),
            Seat::Coach(side) if version >= 8 => messages.extend(slots_of(Side::BOTH[side]).filter_map(|slot| {
                Some(text::clang_versions(
                    &self.stadium,
                    slot,
                    self.clients.seats.get(&Seat::Player(slot))?.clang_versions?,
                ))
            })),
            Seat::Monitor(_) => {
                messages
                    .extend(self.clients.graphics.values().map(|tile| tile.message(version, self.stadium.clock.time)));
            }
            _ => {}
        }
        self.clients.outbox.extend(messages.into_iter().map(|message| (seat, message)));
    }

    /// The client has said goodbye, or cannot be reached.
    pub(super) fn dismiss(&mut self, seat: Seat) {
        let Some(client) = self.clients.seats.get_mut(&seat).filter(|client| client.is_connected) else { return };
        client.is_connected = false;
        tracing::info!("{seat} left at cycle {}", self.stadium.clock.time);
        if let Seat::Player(slot) = seat {
            let player = &self.stadium.players[slot];
            if player.card != Card::Red && !self.stadium.is_over() {
                let (side, number, time) = (player.side, player.number, self.stadium.clock.time);
                self.clients.dropouts.push(Dropout { side, number, time, has_returned: false });
            }
            self.stadium.leave(slot);
        }
    }

    /// Passes a tile of a logo on to the monitors, present and future, and to the game log.
    pub(super) fn post_graphic(&mut self, side: Side, place: (i32, i32), tile: Tile) {
        let time = self.stadium.clock.time;
        self.tell_all(|_, seat, client| matches!(seat, Seat::Monitor(_)).then(|| tile.message(client.version, time)));
        if self.later_events.len() < MAX_EVENTS {
            self.later_events.push((self.stadium.clock, Event::Logo(tile.message(EVERY_NAME, time))));
        }
        self.clients.graphics.insert((side.index(), place), tile);
    }

    pub(super) fn log_datagram(&mut self, seat: Seat, text: &str) {
        if !matches!(seat, Seat::Monitor(_)) && self.later_events.len() < MAX_EVENTS {
            self.later_events.push((self.stadium.clock, Event::Datagram(seat, text.to_owned())));
        }
    }

    /// Tells the clients at once what the referee and the coaches have done, and disconnects whoever was sent off.
    /// Agents and observers learn of it after the next step.
    pub(in crate::server) fn announce(&mut self) {
        for (moment, event) in std::mem::take(&mut self.stadium.events) {
            if self.clients.scene_goals.is_none() || !is_lasting(&event) {
                let told = Moment { time: moment.time.wrapping_add(self.stadium.clock_shift), ..moment };
                self.tell_all(|_, seat, client| Self::tell(seat, client, told, &event));
            }
            self.later_events.push((moment, event));
        }
        for slot in 0..SLOTS {
            if self.stadium.players[slot].card == Card::Red && self.clients.scene_goals.is_none() {
                self.dismiss(Seat::Player(slot));
            }
        }
    }

    fn tell(seat: Seat, client: &Client, moment: Moment, event: &Event) -> Option<String> {
        if seat == Seat::Trainer {
            return if client.is_listening { text::trainer_news(client.version, moment, event) } else { None };
        }
        let Some(own) = seat.side() else { return text::monitor_news(client.version, moment, event) };
        match event {
            Event::NewGoalie { .. } if client.version < 16 => None,
            Event::Advice { side, .. } if *side != own || matches!(seat, Seat::Coach(_)) => None,
            Event::Advice { .. } if client.clang_versions.is_none_or(|(oldest, newest)| oldest > 8 || newest < 7) => {
                text::news(own, moment, &Event::Advice { side: own, message: "(unsupported_clang)".to_owned() })
            }
            _ => text::news(own, moment, event),
        }
    }

    /// The order of service decides some duels, and so must favour neither team.
    pub(super) fn shuffled_seats(&mut self) -> Vec<Seat> {
        let mut seats: Vec<Seat> = self.clients.connected().map(|(seat, _)| seat).collect();
        seats.shuffle(&mut self.order);
        seats
    }

    pub(in crate::server) fn show_monitors(&mut self) {
        if self.clients.seats.range(Seat::Monitor(0)..).next().is_some() {
            let frame = self.stadium.frame();
            self.tell_all(|_, seat, client| {
                matches!(seat, Seat::Monitor(_)).then(|| text::monitor_show(client.version, &frame))
            });
        }
    }
}
