//! A progress bar on a terminal, and plain lines in a log file.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::trial::Outcome;

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new(done: u64, total: u64) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {percent:>3}%, {eta} left  {wide_msg}");
        let bar = ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let bar = bar.with_position(done);
        bar.reset_eta();
        bar.enable_steady_tick(Duration::from_secs(1));
        Self(bar)
    }

    pub(super) fn advance_to(&self, done: u64) {
        self.0.set_position(done);
    }

    /// The end of a phrase, where there is no bar to show it. `done_before` were done when this run began.
    pub(super) fn time_left_in_words(&self, done_before: u64) -> String {
        let (done, total) = (self.0.position(), self.0.length().unwrap_or(0));
        if !self.0.is_hidden() || done <= done_before || done >= total {
            return String::new();
        }
        let left = self.0.elapsed().mul_f64((total - done) as f64 / (done - done_before) as f64);
        format!(", about {} left", HumanDuration(left))
    }

    /// News that the next replaces.
    pub(super) fn status(&self, text: String) {
        if self.0.is_hidden() { self.say(&text) } else { self.0.set_message(text) }
    }

    pub(super) fn tell_if_invalid(&self, result: &Outcome) {
        if result.played().is_none() {
            self.say(&format!("Game {}: {result}", result.number));
        }
    }

    /// News that stays.
    pub(super) fn say(&self, text: &str) {
        // The games do not depend on anybody reading this.
        let _ = self.0.suspend(|| writeln!(io::stderr(), "{text}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
