//! The sockets and the pace of a match, for teams of protocols 7 to 19, a trainer and rcssmonitor.

mod clients;
mod dispatch;
#[cfg(test)]
mod log_tests;
#[cfg(test)]
mod protocol_tests;
mod senses;
#[cfg(test)]
mod tests;
mod trainer;

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use rand::Rng;
use rand::seq::SliceRandom;

pub(super) use clients::{Clients, Port};

use super::{Halt, Match, PlayerAgent, Seat, Settings};
use crate::soccer::protocol::printable;
use crate::system::wait_for_datagrams;

const DATAGRAM_BYTES: usize = 8192;
const CYCLE: Duration = Duration::from_millis(100);
/// The most by which a real-time cycle is cut short, after one that ran late.
const CATCH_UP: Duration = Duration::from_millis(3);
/// How many more datagrams of one client are read once its time is up.
const BACKLOG: usize = 8;
/// Synch mode gives up when more cycles than this in a row have waited in vain.
const MAX_LATE_CYCLES: u32 = 20;
/// The least length of a cycle before the match in synch mode, which leaves time for the coaches to join.
const GATHERING_CYCLE: Duration = Duration::from_millis(50);
/// By custom, the coaches' port is this far above the players'.
pub(crate) const COACH_PORT_OFFSET: u16 = 2;
pub(crate) const TRAINER_PORT_OFFSET: u16 = 1;
const FREE_PORT_TRIES: usize = 50;

#[derive(Debug, thiserror::Error)]
#[error("cannot listen on UDP port {} of {}", address.port(), address.ip())]
pub(crate) struct BindError {
    address: SocketAddr,
    source: io::Error,
}

/// Each client gets a socket of its own, as on rcssserver. A closed port then shows as an error on that socket.
struct Link {
    socket: UdpSocket,
    peer: SocketAddr,
}

/// A port for first messages.
struct Listener {
    kind: Port,
    socket: UdpSocket,
    address: SocketAddr,
}

pub(crate) struct Network<'a> {
    /// The players', the coaches', and the trainer's if it is open.
    listeners: Vec<Listener>,
    links: BTreeMap<Seat, Link>,
    /// Asked in every cycle, and at least ten times a second.
    is_stopped: &'a dyn Fn() -> bool,
    /// The refusals that the user has been told how to cure.
    explained: Vec<&'static str>,
    cycle_end: Instant,
    /// Cycles after kick-off that synch mode played without waiting for everybody.
    pub(crate) late_cycles: u32,
    late_in_a_row: u32,
    cycles_over: i32,
}

fn bind(ip: IpAddr, port: u16) -> Result<(UdpSocket, SocketAddr), BindError> {
    let address = SocketAddr::new(ip, port);
    let open = || {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        let bound = socket.local_addr()?;
        Ok((socket, bound))
    };
    open().map_err(|source| BindError { address, source })
}

impl<'a> Network<'a> {
    /// A network with no socket, for a match of agents alone. It never waits.
    pub(crate) fn closed(is_stopped: &'a dyn Fn() -> bool) -> Self {
        Self {
            listeners: Vec::new(),
            links: BTreeMap::new(),
            is_stopped,
            explained: Vec::new(),
            cycle_end: Instant::now(),
            late_cycles: 0,
            late_in_a_row: 0,
            cycles_over: 0,
        }
    }

    /// Listens at `ip` on `server::port`, `olcoach_port` and `coach_port`. With port 0 it takes a free run of three.
    /// The ports that it has taken are written back.
    pub(crate) fn bind(
        settings: &mut Settings,
        ip: IpAddr,
        is_stopped: &'a dyn Fn() -> bool,
    ) -> Result<Self, BindError> {
        let rules = &settings.rules;
        let enter = |kind, port| bind(ip, port).map(|(socket, address)| Listener { kind, socket, address });
        let open = || {
            let players = enter(Port::Players, rules.port as u16)?;
            let first = players.address.port();
            let port = |given: i32, offset| if rules.port == 0 { first.saturating_add(offset) } else { given as u16 };
            let mut listeners = vec![players, enter(Port::Coaches, port(rules.olcoach_port, COACH_PORT_OFFSET))?];
            match enter(Port::Trainer, port(rules.coach_port, TRAINER_PORT_OFFSET)) {
                Ok(trainer) => listeners.push(trainer),
                Err(error) if settings.admits_trainer() => return Err(error),
                // The port would only have told a trainer that none is admitted.
                Err(_) => {}
            }
            Ok(listeners)
        };
        let retries = if rules.port == 0 { FREE_PORT_TRIES } else { 0 };
        let listeners = (0..retries).find_map(|_| open().ok()).map_or_else(open, Ok)?;
        let rules = &mut settings.rules;
        for (port, listener) in
            [&mut rules.port, &mut rules.olcoach_port, &mut rules.coach_port].into_iter().zip(&listeners)
        {
            *port = listener.address.port().into();
        }
        Ok(Self { listeners, ..Self::closed(is_stopped) })
    }

    /// Sends what the last step gave, and takes the clients' commands until the next is due. False if the match is over.
    pub(in crate::server) fn serve<P: PlayerAgent>(&mut self, game: &mut Match<P>) -> anyhow::Result<bool> {
        let is_awaited = game.is_sensed && !self.listeners.is_empty();
        let is_stopped = if is_awaited { !self.serve_cycle(game)? } else { (self.is_stopped)() };
        let is_late = game.clients.thinking().next().is_some();
        // A trainer can take the final whistle back.
        self.cycles_over = if game.stadium.is_over() && game.is_sensed { self.cycles_over + 1 } else { 0 };
        if self.cycles_over > 0 {
            let has_audience =
                game.clients.connected().any(|(seat, _)| matches!(seat, Seat::Player(_) | Seat::Trainer));
            let has_waited = self.cycles_over >= game.stadium.settings.rules.game_over_wait;
            return Ok(has_audience && !(is_stopped || is_late || has_waited));
        } else if is_stopped {
            bail!(Halt::Stopped);
        } else if is_late && game.stadium.clock.time > 0 {
            (self.late_cycles, self.late_in_a_row) = (self.late_cycles + 1, self.late_in_a_row + 1);
        } else {
            self.late_in_a_row = 0;
        }
        ensure!(self.late_in_a_row <= MAX_LATE_CYCLES, Halt::Stalled(game.clients.thinking().collect()));
        Ok(true)
    }

    /// False if told to stop.
    fn serve_cycle<P: PlayerAgent>(&mut self, game: &mut Match<P>) -> io::Result<bool> {
        // The agents' commands come before the clients' in half of the cycles, and after them in the others.
        if game.order.random() {
            game.carry_out_commands();
            game.announce();
        }
        self.flush(game);
        let (now, settings) = (Instant::now(), &game.stadium.settings);
        if settings.server.synch_mode {
            let earliest = if game.stadium.clock.time > 0 { now } else { now + GATHERING_CYCLE };
            return self.serve_until(game, earliest, now + Duration::from_millis(settings.rules.synch_wait as u64));
        }
        // Cycles keep to a fixed beat, but do not rush to catch up: clients that time their commands would miss.
        let slowness = settings.server.slow_down_factor as u32;
        self.cycle_end = (self.cycle_end + CYCLE * slowness).max(now + CYCLE * slowness - CATCH_UP);
        while let Some(offset) = game.next_tick() {
            let due = self.cycle_end.min(now + offset * slowness);
            if !self.serve_until(game, due, due)? {
                return Ok(false);
            }
            game.tick_until(offset);
            self.flush(game);
        }
        self.serve_until(game, self.cycle_end, self.cycle_end)
    }

    /// Answers clients until `earliest`, and on until `latest` while any is thinking. False if told to stop.
    fn serve_until<P: PlayerAgent>(
        &mut self,
        game: &mut Match<P>,
        earliest: Instant,
        latest: Instant,
    ) -> io::Result<bool> {
        let end = |game: &Match<P>| if game.clients.thinking().next().is_some() { latest } else { earliest };
        loop {
            if (self.is_stopped)() {
                return Ok(false);
            }
            self.read_ready(game, end(game).saturating_duration_since(Instant::now()).min(CYCLE))?;
            if Instant::now() >= end(game) {
                break;
            }
        }
        // On a busy machine, commands that came in time may still be waiting to be read.
        for _ in 0..BACKLOG {
            if !self.read_ready(game, Duration::ZERO)? {
                break;
            }
        }
        Ok(true)
    }

    /// Waits up to `timeout` for datagrams, and handles one from each socket, so that no client can hog the server.
    /// Says whether there were any.
    fn read_ready<P: PlayerAgent>(&mut self, game: &mut Match<P>, timeout: Duration) -> io::Result<bool> {
        let sockets =
            self.listeners.iter().map(|listener| &listener.socket).chain(self.links.values().map(|link| &link.socket));
        let is_ready = wait_for_datagrams(sockets, timeout)?;
        let ready = self.links.keys().zip(&is_ready[self.listeners.len()..]).filter(|(_, is_ready)| **is_ready);
        let mut seats: Vec<Seat> = ready.map(|(seat, _)| *seat).collect();
        seats.shuffle(&mut game.order);
        let mut buffer = [0; DATAGRAM_BYTES];
        for seat in seats {
            match self.links[&seat].socket.recv(&mut buffer) {
                Ok(length) => game.receive(seat, &buffer[..length]),
                Err(error) => note_failure(game, seat, &error),
            }
        }
        self.flush(game);
        for kind in (0..self.listeners.len()).filter(|kind| is_ready[*kind]) {
            if let Ok((length, peer)) = self.listeners[kind].socket.recv_from(&mut buffer) {
                self.answer_listener(game, kind, peer, &buffer[..length]);
                self.flush(game);
            }
        }
        Ok(is_ready.contains(&true))
    }

    fn answer_listener<P: PlayerAgent>(&mut self, game: &mut Match<P>, kind: usize, peer: SocketAddr, datagram: &[u8]) {
        if let Some((&seat, _)) = self.links.iter().find(|(_, link)| link.peer == peer) {
            // Before protocol 8, a client need not move to the port that answered it.
            if game.client(seat).version < 8 && !matches!(seat, Seat::Monitor(_)) {
                return game.receive(seat, datagram);
            }
            return game.send(seat, "(error only_init_allowed_on_init_port)");
        }
        let text = &dispatch::text_of(datagram);
        let socket = bind(self.listeners[kind].address.ip(), 0).ok().map(|(socket, _)| socket);
        let socket = socket.filter(|socket| socket.connect(peer).is_ok()).ok_or("connection_failed");
        match socket.and_then(|socket| Ok((game.admit(text, self.listeners[kind].kind)?, socket))) {
            Ok((seat, socket)) => _ = self.links.insert(seat, Link { socket, peer }),
            Err(word) => {
                self.explain_refusal(word, text);
                // If the refusal cannot be delivered, there is nobody to tell.
                let _ = self.listeners[kind].socket.send_to(format!("(error {word})\0").as_bytes(), peer);
            }
        }
    }

    fn explain_refusal(&mut self, word: &'static str, text: &str) {
        let text = printable(text.as_bytes());
        let is_new = !self.explained.contains(&word);
        let cure = match word {
            "illegal_client_version" if is_new => {
                "this server speaks protocols 7 to 19, and 4, 5 and -1 (JSON) to monitors"
            }
            "connected_offline_coach_without_coach_mode" if is_new => {
                "a trainer needs --set server::coach_w_referee=on, or server::coach=on for no referee"
            }
            _ => return tracing::info!("refused `{text:.100}`: {word}"),
        };
        self.explained.push(word);
        tracing::warn!("refused `{text:.100}`: {cure}");
    }

    /// Sends what the match has to say, and closes the links of those who have left.
    fn flush<P: PlayerAgent>(&mut self, game: &mut Match<P>) {
        for (seat, mut message) in std::mem::take(&mut game.clients.outbox) {
            message.push('\0');
            if let Some(Err(error)) = self.links.get(&seat).map(|link| link.socket.send(message.as_bytes())) {
                note_failure(game, seat, &error);
            }
        }
        self.links.retain(|seat, _| game.clients.is_connected(*seat));
    }
}

/// Any other failure is only a lost datagram.
fn note_failure<P: PlayerAgent>(game: &mut Match<P>, seat: Seat, error: &io::Error) {
    use ErrorKind::{ConnectionRefused, ConnectionReset, HostUnreachable, NetworkUnreachable};
    if matches!(error.kind(), ConnectionRefused | ConnectionReset | HostUnreachable | NetworkUnreachable) {
        game.dismiss(seat);
    }
}
