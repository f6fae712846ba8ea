//! A client's socket.

use std::io::{self, IoSliceMut};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::os::fd::AsRawFd;
use std::time::Duration;

use anyhow::Context;
use nix::errno::Errno;
use nix::sys::socket::{MsgFlags, SockaddrStorage, recvmsg};
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use super::Seat;
use super::wakings::filter_speech;

/// The server's longest datagram.
pub(super) const LONGEST_DATAGRAM: usize = 8192;

/// The longest that `Link::receive_soon` holds the thread.
const LONGEST_BLOCK: Duration = Duration::from_millis(100);

/// Prefers IPv4, the only kind that rcssserver listens on.
pub(crate) fn resolve(host: &str, port: u16) -> anyhow::Result<SocketAddr> {
    let found = (host, port).to_socket_addrs().map(|all| all.min_by_key(SocketAddr::is_ipv6));
    found
        .map_err(anyhow::Error::from)
        .and_then(|best| best.context("it has no address"))
        .with_context(|| format!("cannot find the host `{host}`"))
}

const FAREWELL: &[u8] = b"(bye)\0";

/// The two addresses between which a client and the server talk.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// Not tokio's `UdpSocket`, which also wakes whenever there is room to write, and which trusts its memory that
    /// the socket is empty.
    socket: AsyncFd<UdpSocket>,
    /// The port of our own that the server answered from.
    pub(super) peer: Option<SocketAddr>,
}

impl Link {
    /// Listens on loopback alone when the server is there.
    pub(super) fn open(server: SocketAddr, seat: Seat) -> anyhow::Result<Self> {
        let local = match (server.is_ipv4(), server.ip().is_loopback()) {
            (true, true) => IpAddr::from(Ipv4Addr::LOCALHOST),
            (true, false) => Ipv4Addr::UNSPECIFIED.into(),
            (false, true) => Ipv6Addr::LOCALHOST.into(),
            (false, false) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let socket = UdpSocket::bind((local, 0)).context("cannot open a UDP socket")?;
        filter_speech(&socket, seat);
        socket.set_read_timeout(Some(LONGEST_BLOCK))?;
        // Its `unsafe` successor asks for a promise that the descriptor stays open. An owned socket keeps that itself.
        #[allow(deprecated)]
        let socket = AsyncFd::with_interest(socket, Interest::READABLE)?;
        Ok(Self { socket, peer: None })
    }

    pub(super) fn route(&self) -> anyhow::Result<Route> {
        Ok(Route {
            local: self.socket.get_ref().local_addr()?,
            peer: self.peer.context("the server has not answered")?,
        })
    }

    /// Waits for news. The caller must then call `receive` until it gives nothing.
    pub(super) async fn readable(&self) -> io::Result<()> {
        self.socket.readable().await.map(|mut guard| guard.clear_ready())
    }

    pub(super) fn receive<'a>(&self, buffer: &'a mut [u8]) -> io::Result<Option<(&'a [u8], SocketAddr)>> {
        let (mut parts, flags) = ([IoSliceMut::new(buffer)], MsgFlags::MSG_DONTWAIT);
        let (length, source) = match recvmsg::<SockaddrStorage>(self.socket.as_raw_fd(), &mut parts, None, flags) {
            Ok(received) => (received.bytes, received.address),
            Err(Errno::EAGAIN | Errno::EINTR) => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        let source = source.and_then(|source| {
            let version_4 = source.as_sockaddr_in().map(|address| SocketAddr::from(*address));
            version_4.or_else(|| source.as_sockaddr_in6().map(|address| SocketAddr::from(*address)))
        });
        Ok(source.map(|source| (&buffer[..length], source)))
    }

    /// As `receive`, but holds the thread for a moment if nothing has come yet. That takes one system call,
    /// where a wait in the runtime takes three.
    pub(super) fn receive_soon<'a>(&self, buffer: &'a mut [u8]) -> io::Result<Option<(&'a [u8], SocketAddr)>> {
        match self.socket.get_ref().recv_from(buffer) {
            Ok((length, source)) => Ok(Some((&buffer[..length], source))),
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// A datagram that cannot be sent is one more that UDP has lost. If none gets through, the silence will tell.
    pub(super) fn send_to(&self, datagram: &[u8], address: SocketAddr) {
        if let Err(error) = self.socket.get_ref().send_to(datagram, address) {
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
