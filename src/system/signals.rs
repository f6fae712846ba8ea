//! The one handler of requests to stop, such as Ctrl-C.

use std::io::{self, Read};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::platform;

/// Signals this close together are one request: `timeout`, for one, signals both a process and its group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

static IS_INTERRUPTED: LazyLock<watch::Sender<bool>> = LazyLock::new(watch::Sender::default);

/// From now on SIGINT and SIGTERM ask for a stop, and a second one ends the program at once.
pub(crate) fn catch_signals() -> io::Result<()> {
    static CAUGHT: Once = Once::new();
    let (mut outcome, mut first) = (Ok(()), None);
    CAUGHT.call_once(|| {
        outcome = platform::on_stop_signal(move || {
            IS_INTERRUPTED.send_replace(true);
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                std::process::exit(1);
            }
        });
    });
    outcome
}

/// For a child whose parent holds its standard input and writes no more, so that even the parent's sudden death counts.
pub(crate) fn interrupt_when_input_ends() {
    std::thread::spawn(|| {
        let _ = io::stdin().read(&mut [0]);
        IS_INTERRUPTED.send_replace(true);
    });
}

pub(crate) fn is_interrupted() -> bool {
    *IS_INTERRUPTED.borrow()
}

/// Ends once [`is_interrupted`] holds.
pub(crate) async fn interrupted() {
    // The sender is never dropped.
    let _ = IS_INTERRUPTED.subscribe().wait_for(|is_interrupted| *is_interrupted).await;
}
