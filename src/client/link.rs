//! A client's socket.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::Instant;

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::LONGEST_WAIT;
use crate::system;

/// The server's longest datagram.
pub(super) const LONGEST_DATAGRAM: usize = 8192;

/// Prefers IPv4, the only kind that rcssserver listens on.
pub(crate) fn resolve(host: &str, port: u16) -> anyhow::Result<SocketAddr> {
    let find = || (host, port).to_socket_addrs()?.min_by_key(SocketAddr::is_ipv6).context("it has no address");
    find().with_context(|| format!("cannot find the host `{host}`"))
}

const FAREWELL: &[u8] = b"(bye)\0";

/// The two addresses between which a client and the server talk.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Route {
    pub(super) local: SocketAddr,
    pub(super) peer: SocketAddr,
}

impl Route {
    /// Says goodbye for a client that was killed. In real time rcssserver does not notice by itself: it would keep a
    /// ghost on the pitch, and enter a player that reconnects in its lists twice.
    pub(super) fn close(self) {
        if let Err(error) = UdpSocket::bind(self.local).and_then(|socket| socket.send_to(FAREWELL, self.peer)) {
            tracing::debug!("cannot say goodbye from {}: {error}", self.local);
        }
    }
}

pub(super) struct Link {
    socket: UdpSocket,
    /// The port of our own that the server answered from.
    pub(super) peer: Option<SocketAddr>,
}

impl Link {
    /// Listens on loopback alone when the server is there.
    pub(super) fn open(server: SocketAddr) -> anyhow::Result<Self> {
        let local = match (server.is_ipv4(), server.ip().is_loopback()) {
            (true, true) => IpAddr::from(Ipv4Addr::LOCALHOST),
            (true, false) => Ipv4Addr::UNSPECIFIED.into(),
            (false, true) => Ipv6Addr::LOCALHOST.into(),
            (false, false) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let socket = UdpSocket::bind((local, 0)).context("cannot open a UDP socket")?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket, peer: None })
    }

    pub(super) fn route(&self) -> anyhow::Result<Route> {
        Ok(Route { local: self.socket.local_addr()?, peer: self.peer.context("the server has not answered")? })
    }

    /// Waits for a datagram, at most until `deadline`. It may return sooner.
    pub(super) fn wait(&self, deadline: Instant) -> io::Result<()> {
        let time = deadline.saturating_duration_since(Instant::now()).min(LONGEST_WAIT);
        system::wait_for_datagrams(std::iter::once(&self.socket), time).map(drop)
    }

    /// The next datagram that has come.
    pub(super) fn receive<'a>(&self, buffer: &'a mut [u8]) -> io::Result<Option<(&'a [u8], SocketAddr)>> {
        match self.socket.recv_from(buffer) {
            // Windows tells so of a datagram of ours that found no server. The silence will tell that too.
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::ConnectionReset) => {
                Ok(None)
            }
            found => found.map(|(length, source)| Some((&buffer[..length], source))),
        }
    }

    /// A datagram that cannot be sent is one more that UDP has lost. If none gets through, the silence will tell.
    pub(super) fn send_to(&self, datagram: &[u8], address: SocketAddr) {
        if let Err(error) = self.socket.send_to(datagram, address) {
            tracing::debug!("cannot send to {address}: {error}");
        }
    }

    /// Tells the server that we are leaving, so that no ghost stays on the pitch.
    pub(super) fn leave(&mut self) {
        if let Some(peer) = self.peer.take() {
            self.send_to(FAREWELL, peer);
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.leave();
    }
}
