//! A progress bar on a terminal, and plain lines in a log file.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::soccer::gamelog::printable;

/// A line on standard error. The games do not depend on anybody reading it.
pub(in crate::lab) fn say(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub(super) struct Progress {
    bar: ProgressBar,
    /// In this sitting.
    played: u32,
}

impl Progress {
    pub(super) fn new(span: Range<u64>) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {percent:>3}%  {wide_msg}");
        let bar = ProgressBar::new(span.end).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let bar = bar.with_position(span.start).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_secs(1));
        Self { bar, played: 0 }
    }

    /// Counts a trial that needed no playing.
    pub(super) fn skip(&self) {
        self.bar.inc(1);
    }

    /// Counts a trial that has been played, and says how far that is.
    pub(super) fn advance(&mut self) -> String {
        self.bar.inc(1);
        self.played += 1;
        let (done, total) = (self.bar.position(), self.bar.length().unwrap_or(0));
        if done >= total {
            return format!("Game {done} of {done}");
        }
        let left = self.bar.elapsed().mul_f64((total - done) as f64 / f64::from(self.played));
        format!("Game {done} of {total}, about {} left", HumanDuration(left))
    }

    /// News that the next replaces. Where there is no bar, it is printed only if it `is_logged`.
    pub(super) fn status(&self, text: String, is_logged: bool) {
        if self.bar.is_hidden() && is_logged { self.say(&text) } else { self.bar.set_message(text) }
    }

    /// News that stays.
    pub(super) fn say(&self, text: &str) {
        self.bar.suspend(|| say(printable(text)));
    }
}
