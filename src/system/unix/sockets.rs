//! Waiting on many sockets at once.

use std::io;
use std::net::UdpSocket;
use std::os::fd::AsFd;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

/// Waits up to `timeout`, of at most a minute, until any has a datagram or an error to read. Says which have.
pub(crate) fn wait_for_datagrams<'a>(
    sockets: impl Iterator<Item = &'a UdpSocket>,
    timeout: Duration,
) -> io::Result<Vec<bool>> {
    let mut polled: Vec<_> = sockets.map(|socket| PollFd::new(socket.as_fd(), PollFlags::POLLIN)).collect();
    match poll(&mut polled, timeout.as_micros().div_ceil(1000) as u16) {
        Ok(_) | Err(Errno::EINTR) => Ok(polled.iter().map(|socket| socket.any().unwrap_or(true)).collect()),
        Err(error) => Err(error.into()),
    }
}
