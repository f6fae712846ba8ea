//! Linux and macOS.

pub(super) mod files;
pub(super) mod network;
pub(super) mod process;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// Calls `answer`, on a thread of its own, for each request to stop. SIGHUP is left alone, so that `nohup` works.
pub(super) fn on_stop_signal(mut answer: impl FnMut() + Send + 'static) -> std::io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| answer())).map(drop)
}

pub(super) fn host_name() -> String {
    nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned()
}
