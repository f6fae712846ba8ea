//! Whatever depends on the operating system, with one module for each platform behind these names.

pub(crate) mod output;
mod signals;
#[cfg(unix)]
mod unix;

use std::path::Path;

pub(crate) use platform::files::{is_executable, make_executable};
pub(crate) use platform::network::{enter_private_network, is_network_private};
pub(crate) use platform::process::{Guard, Supervised, shield_from_interrupts};
pub(crate) use platform::sockets::wait_for_datagrams;
pub(crate) use signals::{catch_signals, interrupt_when_input_ends, interrupted, is_interrupted};
#[cfg(unix)]
use unix as platform;

/// The program that shows a file as a click on it would.
pub(crate) const OPENER: &str = if cfg!(target_os = "macos") { "open" } else { "xdg-open" };

/// Empty if the file cannot be read.
pub(crate) fn read_lossy(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}
