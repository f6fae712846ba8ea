//! The server on UDP, for teams of protocols 7 to 19, a trainer and rcssmonitor.

mod dispatch;
mod host;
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
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

pub(crate) use host::Dropout;
pub(super) use host::{Door, Host, Seat};

use super::{Outcome, Recorder, Settings, Stadium};
use crate::soccer::protocol::printable;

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

/// Why the server stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// The caller asked it to.
    Stopped,
    /// Synch mode gave up on these clients, such as `left player 3`.
    Stalled(Vec<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) ending: Ending,
    pub(crate) outcome: Outcome,
    /// `[left, right]`; `None` for a side that nobody joined.
    pub(crate) names: [Option<String>; 2],
    pub(crate) dropouts: Vec<Dropout>,
    /// Commands of players and coaches that could not be read.
    pub(crate) protocol_errors: u32,
    /// Cycles after kick-off that synch mode played without waiting for everybody.
    pub(crate) late_cycles: u32,
}

/// Each client gets a socket of its own, as on rcssserver. A closed port then shows as an error on that socket.
struct Link {
    socket: UdpSocket,
    peer: SocketAddr,
}

/// A port for first messages.
struct Entrance {
    door: Door,
    socket: UdpSocket,
    address: SocketAddr,
}

pub(crate) struct UdpServer {
    host: Host,
    /// The players', the coaches', and the trainer's if it is open.
    entrances: Vec<Entrance>,
    links: BTreeMap<Seat, Link>,
    /// The refusals that the user has been told how to cure.
    explained: Vec<&'static str>,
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

impl UdpServer {
    /// Listens at `ip` on `server::port`, `olcoach_port` and `coach_port`. With port 0 it takes a free run of three.
    pub(crate) fn bind(settings: &Settings, seed: u64, ip: IpAddr) -> Result<Self, BindError> {
        let rules = &settings.rules;
        let enter = |door, port| bind(ip, port).map(|(socket, address)| Entrance { door, socket, address });
        let open = || {
            let players = enter(Door::Players, rules.port as u16)?;
            let first = players.address.port();
            let port = |given: i32, offset| if rules.port == 0 { first.saturating_add(offset) } else { given as u16 };
            let mut entrances = vec![players, enter(Door::Coaches, port(rules.olcoach_port, COACH_PORT_OFFSET))?];
            match enter(Door::Trainer, port(rules.coach_port, TRAINER_PORT_OFFSET)) {
                Ok(trainer) => entrances.push(trainer),
                Err(error) if settings.admits_trainer() => return Err(error),
                // The port would only have told a trainer that none is admitted.
                Err(_) => {}
            }
            Ok(entrances)
        };
        let retries = if rules.port == 0 { FREE_PORT_TRIES } else { 0 };
        let entrances = (0..retries).find_map(|_| open().ok()).map_or_else(open, Ok)?;
        let mut settings = settings.clone();
        let rules = &mut settings.rules;
        for (port, entrance) in
            [&mut rules.port, &mut rules.olcoach_port, &mut rules.coach_port].into_iter().zip(&entrances)
        {
            *port = entrance.address.port().into();
        }
        Ok(Self { host: Host::new(&settings, seed), entrances, links: BTreeMap::new(), explained: Vec::new() })
    }

    /// For players and monitors.
    pub(crate) fn port(&self) -> u16 {
        self.entrances[0].address.port()
    }

    pub(crate) fn coach_port(&self) -> u16 {
        self.entrances[1].address.port()
    }

    /// `None` if no trainer is admitted.
    pub(crate) fn trainer_port(&self) -> Option<u16> {
        let entrance = self.entrances.get(2).filter(|_| self.host.stadium.settings.admits_trainer())?;
        Some(entrance.address.port())
    }

    /// Keeps the logs `STEM.rcg` and `STEM.rcl`.
    pub(crate) fn record(&mut self, stem: &Path) -> io::Result<()> {
        self.host.recorder.insert(Recorder::create(stem, &self.host.stadium)?).date_from(SystemTime::now());
        Ok(())
    }

    /// Serves one match, blocking this thread. The logs are complete however it ends.
    ///
    /// `watch` is called every cycle, and at least ten times a second; it stops the server by returning false.
    pub(crate) fn run(mut self, mut watch: impl FnMut(&Stadium) -> bool) -> io::Result<Report> {
        let settings = self.host.stadium.settings.clone();
        let (mut late_cycles, mut late_in_a_row, mut cycles_over) = (0, 0, 0);
        let mut cycle_end = Instant::now();
        let ending = loop {
            self.host.step()?;
            self.flush();
            let (now, has_begun) = (Instant::now(), self.host.stadium.clock.time > 0);
            let deadline = if settings.server.synch_mode {
                cycle_end = if has_begun { now } else { now + GATHERING_CYCLE };
                now + Duration::from_millis(settings.rules.synch_wait as u64)
            } else {
                // Cycles keep to a fixed beat, but do not rush to catch up: clients that time their commands would miss.
                let length = CYCLE * settings.server.slow_down_factor as u32;
                cycle_end = (cycle_end + length).max(now + length - CATCH_UP);
                cycle_end
            };
            let is_stopped = !(self.serve_ticks(now, cycle_end, &mut watch)?
                && self.serve_until(cycle_end, deadline, &mut watch)?);
            // A trainer can take the final whistle back.
            cycles_over = if self.host.stadium.is_over() { cycles_over + 1 } else { 0 };
            if cycles_over > 0 {
                let has_audience =
                    self.host.connected().any(|(seat, _)| matches!(seat, Seat::Player(_) | Seat::Trainer));
                if is_stopped
                    || !has_audience
                    || self.laggards().next().is_some()
                    || cycles_over >= settings.rules.game_over_wait
                {
                    break Ending::Finished;
                }
            } else if is_stopped {
                break Ending::Stopped;
            } else if has_begun && self.laggards().next().is_some() {
                (late_cycles, late_in_a_row) = (late_cycles + 1, late_in_a_row + 1);
                if late_in_a_row > MAX_LATE_CYCLES {
                    break Ending::Stalled(self.laggards().map(|seat| seat.to_string()).collect());
                }
            } else {
                late_in_a_row = 0;
            }
        };
        let Host { stadium, recorder, dropouts, protocol_errors, .. } = self.host;
        recorder.map_or(Ok(()), Recorder::finish)?;
        let outcome = stadium.outcome();
        Ok(Report {
            ending,
            outcome,
            names: stadium.squads.map(|squad| squad.name),
            dropouts,
            protocol_errors,
            late_cycles,
        })
    }

    fn laggards(&self) -> impl Iterator<Item = Seat> {
        self.host.connected().filter(|(_, client)| client.is_thinking).map(|(seat, _)| seat)
    }

    /// In real time, answers clients up to the last tick of sight before `end`. False if told to stop.
    fn serve_ticks(
        &mut self,
        start: Instant,
        end: Instant,
        watch: &mut impl FnMut(&Stadium) -> bool,
    ) -> io::Result<bool> {
        let server = &self.host.stadium.settings.server;
        let (is_real_time, slowness) = (!server.synch_mode, server.slow_down_factor as u32);
        while let Some(offset) = self.host.next_tick().filter(|_| is_real_time) {
            let due = end.min(start + offset * slowness);
            if !self.serve_until(due, due, watch)? {
                return Ok(false);
            }
            self.host.tick_until(offset);
            self.flush();
        }
        Ok(true)
    }

    /// Answers clients until `earliest`, and on until `latest` while any is thinking. False if told to stop.
    fn serve_until(
        &mut self,
        earliest: Instant,
        latest: Instant,
        watch: &mut impl FnMut(&Stadium) -> bool,
    ) -> io::Result<bool> {
        let mut next_watch = Instant::now();
        loop {
            let now = Instant::now();
            if now >= next_watch {
                if !watch(&self.host.stadium) {
                    return Ok(false);
                }
                next_watch = now + CYCLE;
            }
            let is_awaited = self.laggards().next().is_some();
            let end = if is_awaited { latest } else { earliest };
            self.read_ready(end.min(next_watch).saturating_duration_since(now))?;
            let is_answered = is_awaited && self.laggards().next().is_none();
            if Instant::now() >= if is_answered { earliest } else { end } {
                break;
            }
        }
        // On a busy machine, commands that came in time may still be waiting to be read.
        for _ in 0..BACKLOG {
            if !self.read_ready(Duration::ZERO)? {
                break;
            }
        }
        Ok(true)
    }

    /// Waits up to `timeout` for datagrams, and handles one from each socket, so that no client can hog the server.
    /// Says whether there were any.
    fn read_ready(&mut self, timeout: Duration) -> io::Result<bool> {
        let sockets =
            self.entrances.iter().map(|entrance| &entrance.socket).chain(self.links.values().map(|link| &link.socket));
        let mut polled: Vec<_> = sockets.map(|socket| PollFd::new(socket.as_fd(), PollFlags::POLLIN)).collect();
        match poll(&mut polled, timeout.as_micros().div_ceil(1000) as u16) {
            Ok(_) | Err(Errno::EINTR) => {}
            Err(error) => return Err(error.into()),
        }
        let is_ready: Vec<bool> = polled.iter().map(|socket| socket.any().unwrap_or(true)).collect();
        let ready = self.links.keys().zip(&is_ready[self.entrances.len()..]).filter(|(_, is_ready)| **is_ready);
        let mut seats: Vec<Seat> = ready.map(|(seat, _)| *seat).collect();
        self.host.shuffle(&mut seats);
        let mut buffer = [0; DATAGRAM_BYTES];
        for seat in seats {
            match self.links[&seat].socket.recv(&mut buffer) {
                Ok(length) => self.host.receive(seat, &buffer[..length])?,
                Err(error) => self.note_failure(seat, &error),
            }
        }
        self.flush();
        for door in (0..self.entrances.len()).filter(|door| is_ready[*door]) {
            if let Ok((length, peer)) = self.entrances[door].socket.recv_from(&mut buffer) {
                self.answer_door(door, peer, &buffer[..length])?;
                self.flush();
            }
        }
        Ok(is_ready.contains(&true))
    }

    fn answer_door(&mut self, door: usize, peer: SocketAddr, datagram: &[u8]) -> io::Result<()> {
        if let Some((&seat, _)) = self.links.iter().find(|(_, link)| link.peer == peer) {
            // Before protocol 8, a client need not move to the port that answered it.
            if self.host.client(seat).version < 8 && !matches!(seat, Seat::Monitor(_)) {
                return self.host.receive(seat, datagram);
            }
            self.host.send(seat, "(error only_init_allowed_on_init_port)");
            return Ok(());
        }
        let text = &dispatch::text_of(datagram);
        let socket = bind(self.entrances[door].address.ip(), 0).ok().map(|(socket, _)| socket);
        let socket = socket.filter(|socket| socket.connect(peer).is_ok()).ok_or("connection_failed");
        match socket.and_then(|socket| Ok((self.host.admit(text, self.entrances[door].door)?, socket))) {
            Ok((seat, socket)) => {
                self.links.insert(seat, Link { socket, peer });
                self.host.log_command(seat, text)?;
            }
            Err(word) => {
                self.explain_refusal(word, text);
                // If the refusal cannot be delivered, there is nobody to tell.
                let _ = self.entrances[door].socket.send_to(format!("(error {word})\0").as_bytes(), peer);
            }
        }
        Ok(())
    }

    fn explain_refusal(&mut self, word: &'static str, text: &str) {
        let text = printable(text.as_bytes());
        let cure = match word {
            "illegal_client_version" => {
                Some("this server speaks protocols 7 to 19, and 4, 5 and -1 (JSON) to monitors")
            }
            "connected_offline_coach_without_coach_mode" => {
                Some("a trainer needs --set server::coach_w_referee=on, or server::coach=on for no referee")
            }
            _ => None,
        };
        match cure.filter(|_| !self.explained.contains(&word)) {
            Some(cure) => {
                self.explained.push(word);
                tracing::warn!("refused `{text:.100}`: {cure}");
            }
            None => tracing::info!("refused `{text:.100}`: {word}"),
        }
    }

    /// Sends what the host has to say, and closes the links of those who have left.
    fn flush(&mut self) {
        for (seat, mut message) in std::mem::take(&mut self.host.outbox) {
            message.push('\0');
            if let Some(Err(error)) = self.links.get(&seat).map(|link| link.socket.send(message.as_bytes())) {
                self.note_failure(seat, &error);
            }
        }
        self.links.retain(|seat, _| self.host.is_connected(*seat));
    }

    /// Any other failure is only a lost datagram.
    fn note_failure(&mut self, seat: Seat, error: &io::Error) {
        if matches!(
            error.kind(),
            ErrorKind::ConnectionRefused | ErrorKind::HostUnreachable | ErrorKind::NetworkUnreachable
        ) {
            self.host.dismiss(seat);
        }
    }
}
