//! What a client tells its launcher, as one line of JSON on standard output each.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::join::Admission;
use super::link::Route;

/// The ways to leave the pitch that another start would not mend.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Departure {
    MatchOver,
    SentOff,
    PolicyFailed,
    /// By a signal, or by the launcher.
    Stopped,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Notice {
    Joined(Admission, Route),
    Left(Departure),
    Failed(String),
}

impl Notice {
    pub(super) fn send(&self) {
        // A launcher that is gone needs no notice.
        let _ = writeln!(io::stdout(), "{}", serde_json::json!(self));
    }

    pub(super) fn read(line: &[u8]) -> Option<Self> {
        serde_json::from_slice(line).ok()
    }
}
