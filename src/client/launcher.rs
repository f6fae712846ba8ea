//! Runs a team as child processes, brings back any that dies, and leaves none behind.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};

use super::link::Route;
use super::notice::{Departure, Notice};
use super::{LONGEST_WAIT, Place};
use crate::system;

/// Long enough for the server to clear the old place, and for all the others to notice if the server itself has gone.
const RESTART_DELAY: Duration = Duration::from_secs(2);
/// How long a child has to say goodbye before it is killed.
const FAREWELL_TIME: Duration = Duration::from_secs(2);

/// The command line of a supervised client for a place, given the protocol that the server has accepted, if any.
type ClientCommand<'a> = &'a dyn Fn(Place, Option<u8>) -> Command;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Joining,
    Playing,
    Returning,
    Gone,
}

struct ClientProcess {
    /// The place to ask for at the next start.
    place: Place,
    state: State,
    child: Option<Child>,
    route: Option<Route>,
    /// When to start it again, and why.
    restart: Option<(Instant, String)>,
}

impl ClientProcess {
    /// Closing its input asks the child to leave. If it cannot say goodbye to the server, that is done for it.
    fn end(&mut self, deadline: Instant) -> Option<ExitStatus> {
        let mut child = self.child.take()?;
        drop(child.stdin.take());
        while matches!(child.try_wait(), Ok(None)) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
        let status = child.kill().and_then(|()| child.wait()).ok()?;
        if let (Some(route), None) = (self.route.take(), status.code()) {
            route.close();
        }
        Some(status)
    }
}

struct Launcher<'a> {
    command: ClientCommand<'a>,
    places: &'a [Place],
    clients: Vec<ClientProcess>,
    protocol: Option<u8>,
    /// Takes a child's index and its notice, or none if its output ends before a last one.
    sender: mpsc::Sender<(usize, Option<Notice>)>,
}

/// Returns once every child has ended: at the end of the match, on a signal, or when the team cannot play.
pub(crate) fn launch(places: &[Place], command: ClientCommand) -> anyhow::Result<()> {
    system::catch_signals()?;
    let (sender, notices) = mpsc::channel();
    let mut launcher = Launcher { command, places, clients: Vec::new(), protocol: None, sender };
    launcher.start_next()?;
    loop {
        let notice = notices.recv_timeout(LONGEST_WAIT);
        if system::is_interrupted() {
            return Ok(());
        }
        if let Ok((index, notice)) = notice
            && !launcher.take(index, notice)?
        {
            return Ok(());
        }
        launcher.restart_those_due()?;
    }
}

impl Launcher<'_> {
    /// False once there is nothing more to do.
    fn take(&mut self, index: usize, notice: Option<Notice>) -> anyhow::Result<bool> {
        let client = &mut self.clients[index];
        let (place, state) = (client.place, client.state);
        if let Some(Notice::Joined(admission, route)) = notice {
            client.place = if place == Place::Coach { place } else { Place::Returning(admission.number) };
            (client.state, client.route, self.protocol) = (State::Playing, Some(route), Some(admission.protocol));
            if state == State::Joining {
                self.start_next()?;
            }
            return Ok(true);
        }
        client.state = State::Gone;
        let status =
            client.end(Instant::now() + FAREWELL_TIME).map(|status| format!(" ({status})")).unwrap_or_default();
        let is_first_try = state == State::Joining && place != Place::Coach;
        match notice {
            Some(Notice::Left(Departure::MatchOver)) => return Ok(false),
            Some(Notice::Left(Departure::PolicyFailed)) => bail!("the policy of {place} has failed"),
            Some(Notice::Left(Departure::SentOff)) if self.places.len() == 1 => return Ok(false),
            Some(Notice::Left(Departure::SentOff)) => tracing::info!("{place} has been sent off"),
            Some(Notice::Failed(reason)) if is_first_try || !self.has_player(|state| state == State::Playing) => {
                bail!(reason)
            }
            Some(Notice::Failed(_)) if state == State::Playing => {
                self.plan_restart(index, format!("{place} was cut off"))
            }
            Some(Notice::Failed(reason)) => tracing::warn!("{reason}; the team plays on without {place}"),
            _ if is_first_try => bail!("{place} ended early{status}"),
            _ => self.plan_restart(index, format!("{place} ended early{status}")),
        }
        ensure!(self.has_player(|state| state != State::Gone), "no player is left on the pitch");
        Ok(true)
    }

    fn has_player(&self, test: impl Fn(State) -> bool) -> bool {
        self.clients.iter().any(|client| client.place != Place::Coach && test(client.state))
    }

    /// Each starts only when the one before has joined, because the server numbers players as they arrive.
    fn start_next(&mut self) -> anyhow::Result<()> {
        let Some(&place) = self.places.get(self.clients.len()) else { return Ok(()) };
        self.clients.push(ClientProcess { place, state: State::Joining, child: None, route: None, restart: None });
        self.start(self.clients.len() - 1)
    }

    fn plan_restart(&mut self, index: usize, cause: String) {
        let client = &mut self.clients[index];
        (client.state, client.restart) = (State::Returning, Some((Instant::now() + RESTART_DELAY, cause)));
    }

    fn restart_those_due(&mut self) -> anyhow::Result<()> {
        for index in 0..self.clients.len() {
            if let Some((_, cause)) = self.clients[index].restart.take_if(|(due, _)| *due <= Instant::now()) {
                tracing::warn!("{cause}; starting it again, to rejoin as soon as the server allows");
                if let Err(error) = self.start(index) {
                    self.take(index, Some(Notice::Failed(format!("{error:#}"))))?;
                }
            }
        }
        Ok(())
    }

    fn start(&mut self, index: usize) -> anyhow::Result<()> {
        let (place, sender) = (self.clients[index].place, self.sender.clone());
        let child = (self.command)(place, self.protocol).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let child = self.clients[index].child.insert(child.with_context(|| format!("cannot start {place}"))?);
        let output = BufReader::new(child.stdout.take().context("the child has no output")?);
        std::thread::spawn(move || {
            let mut last = None;
            // Nobody listens once the launcher has ended.
            for notice in output.split(b'\n').map_while(Result::ok).filter_map(|line| Notice::read(&line)) {
                match notice {
                    Notice::Joined(..) => drop(sender.send((index, Some(notice)))),
                    _ => last = Some(notice),
                }
            }
            drop(sender.send((index, last)));
        });
        Ok(())
    }
}

impl Drop for Launcher<'_> {
    fn drop(&mut self) {
        let deadline = Instant::now() + FAREWELL_TIME;
        self.clients.iter_mut().filter_map(|client| client.child.as_mut()).for_each(|child| drop(child.stdin.take()));
        for client in &mut self.clients {
            client.end(deadline);
        }
    }
}
