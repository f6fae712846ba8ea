//! Before the kick-off rcssserver logs nothing, so only a monitor can see its cycles go by.
//!
//! A monitor that leaves can crash the server, which may still write to its closed stream. So ours stays to the end,
//! and since any monitor slows the server down, it comes only when it is needed.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};

pub(super) struct Monitor {
    socket: UdpSocket,
    /// The port that the server keeps for us, once it has sent something.
    peer: Option<SocketAddr>,
    cycles: u64,
}

impl Monitor {
    pub(super) fn connect(port: u16) -> io::Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.set_nonblocking(true)?;
        socket.send_to(b"(dispinit version 4)\0", (Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { socket, peer: None, cycles: 0 })
    }

    /// How many the server has shown so far.
    pub(super) fn cycles(&mut self) -> u64 {
        let mut start = [0; 6];
        while let Ok((_, source)) = self.socket.recv_from(&mut start) {
            self.peer = Some(source);
            self.cycles += u64::from(&start == b"(show ");
        }
        self.cycles
    }

    /// If it does not arrive, the game's own time limits take over.
    pub(super) fn kick_off(&self) {
        let _ = self.peer.map(|peer| self.socket.send_to(b"(dispstart)\0", peer));
    }
}
