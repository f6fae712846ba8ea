//! A client's socket.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::Duration;

use anyhow::Context;
use arrayvec::ArrayVec;
use rustix::io::Errno;
use rustix::net::{RecvFlags, SendFlags, recvfrom, sendto};
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use super::Seat;
use super::wakings::{bell_beside, filter_speech};

/// The server's longest datagram.
pub(super) const LONGEST_DATAGRAM: usize = 8192;
/// Room for `(think)`, and enough more that a longer datagram is still unreadable.
const LONGEST_THINK: usize = 32;

/// The longest that `Link::await_bell` holds the thread.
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
    /// Where the system offers it, a second socket that gets `(think)` and nothing else.
    bell: Option<AsyncFd<UdpSocket>>,
    /// What the bell got. It waits for the datagrams that were sent before it.
    rung: Option<(ArrayVec<u8, LONGEST_THINK>, SocketAddr)>,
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
        let bell = bell_beside(&socket).map(watched).transpose()?;
        Ok(Self { socket: watched(socket)?, bell, rung: None, peer: None })
    }

    pub(super) fn route(&self) -> anyhow::Result<Route> {
        Ok(Route {
            local: self.socket.get_ref().local_addr()?,
            peer: self.peer.context("the server has not answered")?,
        })
    }

    /// Waits for news. The caller must then call `receive` until it gives nothing.
    pub(super) async fn readable(&self) -> io::Result<()> {
        let bell = self.bell.as_ref().unwrap_or(&self.socket);
        let guard = tokio::select! {
            guard = self.socket.readable() => guard,
            guard = bell.readable() => guard,
        };
        guard.map(|mut guard| guard.clear_ready())
    }

    /// The next datagram that has come, with every `(think)` behind those that were sent before it.
    pub(super) fn receive<'a>(&mut self, buffer: &'a mut [u8]) -> io::Result<Option<(&'a [u8], SocketAddr)>> {
        let mut found = read(&self.socket, buffer, RecvFlags::DONTWAIT)?;
        if found.is_none() && self.rung.is_none() && self.listen_for_bell(RecvFlags::DONTWAIT)? {
            found = read(&self.socket, buffer, RecvFlags::DONTWAIT)?;
        }
        let found = found.or_else(|| {
            let (think, source) = self.rung.take()?;
            buffer.get_mut(..think.len())?.copy_from_slice(&think);
            Some((think.len(), source))
        });
        Ok(found.map(|(length, source)| (&buffer[..length], source)))
    }

    /// Holds the thread for a moment, and says whether `(think)` has come. That wakes the process once for a whole
    /// cycle's datagrams, and takes one system call where a wait in the runtime takes three.
    pub(super) fn await_bell(&mut self) -> io::Result<bool> {
        Ok(self.rung.is_some() || self.listen_for_bell(RecvFlags::empty())?)
    }

    fn listen_for_bell(&mut self, flags: RecvFlags) -> io::Result<bool> {
        let (Some(bell), mut think) = (&self.bell, [0; LONGEST_THINK]) else { return Ok(false) };
        let found = read(bell, &mut think, flags)?;
        self.rung = found.map(|(length, source)| (think.into_iter().take(length).collect(), source));
        Ok(self.rung.is_some())
    }

    /// A datagram that cannot be sent is one more that UDP has lost. If none gets through, the silence will tell.
    pub(super) fn send_to(&self, datagram: &[u8], address: SocketAddr) {
        if let Err(error) = sendto(&self.socket, datagram, SendFlags::empty(), &address) {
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

fn watched(socket: UdpSocket) -> io::Result<AsyncFd<UdpSocket>> {
    socket.set_read_timeout(Some(LONGEST_BLOCK))?;
    // Its `unsafe` successor asks for a promise that the descriptor stays open. An owned socket keeps that itself.
    #[allow(deprecated)]
    AsyncFd::with_interest(socket, Interest::READABLE)
}

/// A datagram's length and source. rustix calls the kernel directly, which after a sleep is cheaper than the C library.
fn read(socket: &AsyncFd<UdpSocket>, buffer: &mut [u8], flags: RecvFlags) -> io::Result<Option<(usize, SocketAddr)>> {
    match recvfrom(socket, buffer, flags) {
        Ok((length, _, source)) => Ok(source.and_then(|source| Some((length, source.try_into().ok()?)))),
        Err(Errno::AGAIN | Errno::INTR) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.leave();
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[tokio::test]
    async fn only_think_rings_the_bell_and_it_never_overtakes_a_datagram() {
        let server = UdpSocket::bind("127.0.0.1:0").unwrap();
        let mut link = Link::open(server.local_addr().unwrap(), Seat::Player(7)).unwrap();
        server.connect(link.socket.get_ref().local_addr().unwrap()).unwrap();
        let datagrams = ["(sense_body 1)\0", "(", "(see 1)\0", "(think)\0"];
        for is_awaited in [true, false] {
            for datagram in datagrams {
                server.send(datagram.as_bytes()).unwrap();
                assert!(!is_awaited || link.await_bell().unwrap() == datagram.starts_with("(think"), "{datagram}");
            }
            let mut buffer = [0; LONGEST_DATAGRAM];
            let mut next = || link.receive(&mut buffer).unwrap().map(|(bytes, _)| bytes.to_vec());
            assert_eq!(datagrams.map(|_| next()), datagrams.map(|datagram| Some(datagram.into())));
            assert_eq!(next(), None);
        }
    }
}
