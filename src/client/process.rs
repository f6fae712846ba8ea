//! The life of one player's or coach's process.

use std::path::PathBuf;

use super::agent::Agent;
use super::join::{Admission, Joined, Request, Seat, join};
use super::link::Link;
use super::recording::{self, Recorder};
use super::report::Report;
use super::session::Session;
use super::{block_on, stop};

/// The ways to leave the pitch that are no failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    MatchOver,
    SentOff,
    /// By a signal, or by the launcher.
    Stopped,
}

pub(crate) struct Client {
    pub(crate) request: Request,
    /// The folder to record datagrams in.
    pub(crate) record: Option<PathBuf>,
    /// The agent's seed, which a recording must give to be replayed.
    pub(crate) seed: u64,
    /// Whether a launcher holds our standard input and reads our reports.
    pub(crate) is_supervised: bool,
}

impl Client {
    /// Joins, makes the agent for the place that the server gave, and plays to the end.
    pub(crate) fn run<A: Agent>(self, make_agent: impl FnOnce(Admission) -> anyhow::Result<A>) -> anyhow::Result<()> {
        let outcome = block_on(async {
            let stop = stop::watch(self.is_supervised)?;
            // Stopping drops the session, which says goodbye to the server and finishes its files.
            tokio::select! {
                biased;
                _ = stop => Ok(Ending::Stopped),
                outcome = self.play(make_agent) => outcome,
            }
        });
        match outcome {
            Ok(ending) if self.is_supervised => Report::Ended(ending).send(),
            Ok(Ending::SentOff) => tracing::warn!("{} has been sent off", self.request.seat),
            Ok(_) => {}
            // Twelve clients tend to fail together, so the launcher speaks for them all.
            Err(error) if self.is_supervised => {
                Report::Failed(format!("{error:#}")).send();
                std::process::exit(1);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    async fn play<A: Agent>(&self, make_agent: impl FnOnce(Admission) -> anyhow::Result<A>) -> anyhow::Result<Ending> {
        let Request { server, ref team_name, seat, .. } = self.request;
        self.record.as_deref().map(recording::prepare).transpose()?;
        let mut link = Link::open(server, seat)?;
        let Joined::Yes(admission, greeting) = join(&mut link, self.request.clone()).await? else {
            return Ok(Ending::SentOff);
        };
        if self.is_supervised {
            Report::Joined(admission, link.route()?).send();
        }
        let Admission { number, protocol } = admission;
        let place = if seat == Seat::Coach { "coach".to_owned() } else { number.to_string() };
        tracing::info!("{team_name} {place}: joined {server} with protocol {protocol}");
        if matches!(seat, Seat::Player(asked) if asked != number) {
            tracing::warn!("{seat} plays its role in shirt {number}; team-mates know it best if all join in order");
        }
        let stem = format!("{team_name}-{place}");
        let record = |folder| Recorder::create(folder, &stem, team_name, protocol, self.seed);
        let recorder = self.record.as_deref().map(record).transpose()?;
        let mut session = Session::new(make_agent(admission)?, format!("{team_name} {place}"), link, recorder);
        session.play(server, greeting).await
    }
}
