//! Whatever depends on the operating system, with one module for each platform behind these names.

pub(crate) mod output;
mod signals;
mod sockets;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::path::Path;

pub(crate) use platform::files::{is_executable, make_executable};
pub(crate) use platform::network::{enter_private_network, is_network_private};
pub(crate) use platform::process::{Guard, Supervised, shield_from_interrupts};
pub(crate) use signals::{catch_signals, interrupt_when_input_ends, interrupted, is_interrupted};
pub(crate) use sockets::wait_for_datagrams;
#[cfg(unix)]
use unix as platform;
#[cfg(windows)]
use windows as platform;

/// The start of the command that shows a file as a click on it would.
pub(crate) const OPENER: &[&str] = if cfg!(windows) {
    &["rundll32", "url.dll,FileProtocolHandler"]
} else if cfg!(target_os = "macos") {
    &["open"]
} else {
    &["xdg-open"]
};

pub(crate) const IS_LINUX: bool = cfg!(target_os = "linux");
/// Whether 127.0.0.2 and the addresses after it lead to this machine too.
pub(crate) const HAS_SPARE_LOOPBACKS: bool = IS_LINUX;

/// Refuses, on Windows, `what` takes a shell or process groups.
pub(crate) fn need_unix(what: &str) -> anyhow::Result<()> {
    anyhow::ensure!(cfg!(unix), "{what} needs Linux or macOS; on Windows, run abc2 in WSL for it");
    Ok(())
}

/// Empty if the file cannot be read.
pub(crate) fn read_lossy(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}
