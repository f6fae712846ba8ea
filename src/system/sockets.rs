//! Waiting on many sockets at once.

use std::io;
use std::net::UdpSocket;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// Waits up to `timeout` until any has a datagram or an error to read. Says which have.
pub(crate) fn wait_for_datagrams<'a>(
    sockets: impl Iterator<Item = &'a UdpSocket>,
    timeout: Duration,
) -> io::Result<Vec<bool>> {
    let mut polled: Vec<_> = sockets.map(|socket| PollFd::new(socket, PollFlags::IN)).collect();
    match poll(&mut polled, Some(&Timespec::try_from(timeout).map_err(io::Error::other)?)) {
        Ok(_) | Err(Errno::INTR) => Ok(polled.iter().map(|socket| !socket.revents().is_empty()).collect()),
        Err(error) => Err(error.into()),
    }
}
