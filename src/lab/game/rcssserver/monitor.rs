//! Before the kick-off rcssserver logs nothing, so only a monitor can see its cycles go by. A monitor also kicks off
//! where a server would not by itself.
//!
//! A monitor that leaves can crash the server, which may still write to its closed stream. So ours stays to the end,
//! and since any monitor slows the server down, it comes only when it is needed.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};

use crate::lab::conditions::{Conditions, FULL_TEAM};

/// The servers' own `kick_off_wait`.
pub(super) const KICK_OFF_CYCLES: f64 = 100.0;

pub(super) struct Monitor {
    socket: UdpSocket,
    /// The port that the server keeps for us, once it has sent something.
    peer: Option<SocketAddr>,
    cycles: u64,
    /// The cycle in which to kick off, if that is still to do.
    kick_off: Option<u64>,
}

/// Left alone, a server kicks off only if there is time to play, and both teams are full.
pub(super) fn must_kick_off(conditions: &Conditions) -> bool {
    conditions.players < FULL_TEAM || conditions.has_no_halves()
}

/// In cycles. It lets the coaches join.
pub(super) fn kick_off_wait(conditions: &Conditions) -> u32 {
    conditions.number("kick_off_wait").unwrap_or(KICK_OFF_CYCLES).max(1.0) as u32
}

impl Monitor {
    pub(super) fn connect(server: SocketAddr, conditions: &Conditions) -> io::Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.set_nonblocking(true)?;
        socket.send_to(b"(dispinit version 4)\0", server)?;
        let kick_off = must_kick_off(conditions).then(|| kick_off_wait(conditions).into());
        Ok(Self { socket, peer: None, cycles: 0, kick_off })
    }

    /// Kicks off if that is due, and says how many cycles the server has shown so far.
    pub(super) fn follow(&mut self) -> u64 {
        let mut start = [0; 6];
        while let Ok((_, source)) = self.socket.recv_from(&mut start) {
            self.peer = Some(source);
            self.cycles += u64::from(&start == b"(show ");
        }
        if let Some(peer) = self.peer
            && self.kick_off.take_if(|due| self.cycles >= *due).is_some()
        {
            // If it does not arrive, the game's own time limits take over.
            let _ = self.socket.send_to(b"(dispstart)\0", peer);
        }
        self.cycles
    }
}
