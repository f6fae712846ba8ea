//! Runs a whole team as child processes, brings back any that dies, and leaves none behind.

use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, bail};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use super::process::Ending;
use super::report::Report;
use super::{Seat, block_on, stop};

/// Long enough for the server to clear the old place, and for all the others to notice if the server itself has gone.
const RESTART_DELAY: Duration = Duration::from_secs(2);
/// How long a child has to say goodbye before it is killed.
const FAREWELL_TIME: Duration = Duration::from_secs(2);

pub(crate) struct Launch<'a> {
    /// The command line of a supervised client for a seat, given the protocol that the server has accepted, if any.
    pub(crate) command: &'a dyn Fn(Seat, Option<u8>) -> Command,
    /// In the order in which they join.
    pub(crate) seats: Vec<Seat>,
}

impl Launch<'_> {
    /// Returns once every child has ended: at the end of the match, on a signal, or when the team cannot play.
    pub(crate) fn run(self) -> anyhow::Result<()> {
        block_on(async {
            let stop = stop::watch(false)?;
            let (sender, events) = mpsc::unbounded_channel();
            let (dismissal, _) = watch::channel(());
            let (members, tasks) = (Vec::new(), JoinSet::new());
            let mut squad = Squad { launch: self, members, protocol: None, tasks, sender, dismissal };
            let outcome = tokio::select! {
                biased;
                _ = stop => Ok(()),
                outcome = squad.supervise(events) => outcome,
            };
            squad.dismissal.send_replace(());
            while squad.tasks.join_next().await.is_some() {}
            outcome
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Joining,
    Playing,
    Returning,
    Gone,
}

struct Member {
    /// The seat to ask for at the next start.
    seat: Seat,
    state: State,
}

enum Event {
    Reported(Report),
    /// The process ended with no report of its own, or was stopped by somebody else.
    Died(String),
}

struct Squad<'a> {
    launch: Launch<'a>,
    members: Vec<Member>,
    protocol: Option<u8>,
    tasks: JoinSet<()>,
    sender: mpsc::UnboundedSender<(usize, Event)>,
    dismissal: watch::Sender<()>,
}

impl Squad<'_> {
    async fn supervise(&mut self, mut events: mpsc::UnboundedReceiver<(usize, Event)>) -> anyhow::Result<()> {
        self.field_next();
        while let Some((index, event)) = events.recv().await {
            let Member { seat, state } = self.members[index];
            match event {
                Event::Reported(Report::Joined(admission, _)) => {
                    let seat = if seat == Seat::Coach { seat } else { Seat::Returning(admission.number) };
                    self.members[index] = Member { seat, state: State::Playing };
                    self.protocol = Some(admission.protocol);
                    if state == State::Joining {
                        self.field_next();
                    }
                }
                Event::Reported(Report::Ended(Ending::MatchOver)) => return Ok(()),
                Event::Reported(Report::Ended(_)) if self.launch.seats.len() == 1 => return Ok(()),
                Event::Reported(Report::Ended(_)) => {
                    tracing::info!("{seat} has been sent off");
                    self.members[index].state = State::Gone;
                }
                Event::Reported(Report::Failed(reason)) | Event::Died(reason)
                    if state == State::Joining && seat != Seat::Coach =>
                {
                    bail!(reason)
                }
                Event::Reported(Report::Failed(reason)) => {
                    self.members[index].state = State::Gone;
                    if !self.any_player(|state| state == State::Playing) {
                        bail!(reason);
                    } else if state == State::Playing {
                        self.restart(index, format!("{seat} was cut off"));
                    } else {
                        tracing::warn!("{reason}; the team plays on without {seat}");
                    }
                }
                Event::Died(how) => self.restart(index, how),
            }
            if !self.any_player(|state| state != State::Gone) {
                bail!("no player is left on the pitch");
            }
        }
        Ok(())
    }

    fn any_player(&self, test: impl Fn(State) -> bool) -> bool {
        self.members.iter().any(|member| member.seat != Seat::Coach && test(member.state))
    }

    /// Each starts only when the one before has joined, because the server numbers players as they arrive.
    fn field_next(&mut self) {
        let index = self.members.len();
        let Some(&seat) = self.launch.seats.get(index) else { return };
        self.members.push(Member { seat, state: State::Joining });
        self.start(index, None);
    }

    fn restart(&mut self, index: usize, cause: String) {
        self.members[index].state = State::Returning;
        self.start(index, Some(cause));
    }

    fn start(&mut self, index: usize, cause_of_restart: Option<String>) {
        let seat = self.members[index].seat;
        let command = (self.launch.command)(seat, self.protocol);
        let (sender, mut dismissal) = (self.sender.clone(), self.dismissal.subscribe());
        self.tasks.spawn(async move {
            if let Some(cause) = cause_of_restart {
                if timeout(RESTART_DELAY, dismissal.changed()).await.is_ok() {
                    return;
                }
                tracing::warn!("{cause}; starting it again, to rejoin as soon as the server allows");
            }
            // Nobody listens once the squad is dismissed.
            let tell = |event| drop(sender.send((index, event)));
            if let Err(error) = attend(command, seat, dismissal, &tell).await {
                tell(Event::Reported(Report::Failed(format!("{error:#}"))));
            }
        });
    }
}

/// Runs one child to its end, passing on its reports.
async fn attend(
    command: Command,
    seat: Seat,
    mut dismissal: watch::Receiver<()>,
    tell: &(impl Fn(Event) + Sync),
) -> anyhow::Result<()> {
    let mut command = tokio::process::Command::from(command);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true);
    let mut child = command.spawn().with_context(|| format!("cannot start {seat}"))?;
    let lifeline = child.stdin.take();
    let mut lines = BufReader::new(child.stdout.take().context("the child has no output")?).lines();
    let (mut route, mut last_word) = (None, None);
    loop {
        let line = tokio::select! {
            line = lines.next_line() => line?,
            _ = dismissal.changed() => None,
        };
        match line.as_deref().map(Report::read) {
            Some(Some(joined @ Report::Joined(_, taken))) => {
                route = Some(taken);
                tell(Event::Reported(joined));
            }
            Some(Some(Report::Ended(Ending::Stopped)) | None) => {}
            Some(report) => last_word = report,
            None => break,
        }
    }
    drop(lifeline);
    tokio::select! {
        _ = child.wait() => {}
        () = sleep(FAREWELL_TIME) => child.kill().await?,
    }
    let status = child.wait().await?;
    if let Some(route) = route.filter(|_| status.code().is_none()) {
        route.close();
    }
    tell(last_word.map_or_else(|| Event::Died(format!("{seat} ended early ({status})")), Event::Reported));
    Ok(())
}
