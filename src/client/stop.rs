//! Requests to stop.

use std::io;
use std::os::fd::AsFd;

use tokio::io::AsyncReadExt;
use tokio::net::unix::pipe;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinHandle;

/// A task that ends on SIGINT or SIGTERM, or, in a launcher's child, when standard input closes. The launcher holds
/// the other end of that pipe, so even its sudden death is noticed.
pub(super) fn watch(is_supervised: bool) -> io::Result<JoinHandle<()>> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let lifeline = is_supervised.then(|| pipe::Receiver::from_owned_fd(io::stdin().as_fd().try_clone_to_owned()?));
    let lifeline = lifeline.transpose()?;
    let cut = async {
        let Some(mut lifeline) = lifeline else { return std::future::pending().await };
        // Nothing is ever written, so any outcome is the end.
        let _ = lifeline.read_u8().await;
    };
    Ok(tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            () = cut => {}
        }
    }))
}
