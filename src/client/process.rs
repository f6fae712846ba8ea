//! The life of one player's or coach's process.

use std::path::PathBuf;

use super::agent::Agent;
use super::join::{Admission, Joined, Place, Request, join};
use super::link::Link;
use super::notice::{Departure, Notice};
use super::recording::{self, RecordingWriter};
use super::session::Session;
use crate::system;

pub(crate) struct Client {
    pub(crate) request: Request,
    /// The folder to record datagrams in.
    pub(crate) record: Option<PathBuf>,
    /// The agent's seed, which a recording must give to be replayed.
    pub(crate) seed: u64,
    /// Whether a launcher holds our standard input and reads our notices.
    pub(crate) is_supervised: bool,
}

impl Client {
    /// Joins, makes the agent for the place that the server gave, and plays to the end.
    pub(crate) fn run<A: Agent>(self, make_agent: impl FnOnce(Admission) -> anyhow::Result<A>) -> anyhow::Result<()> {
        system::catch_signals()?;
        if self.is_supervised {
            system::interrupt_when_input_ends();
        }
        match self.play(make_agent) {
            Ok(departure) if self.is_supervised => Notice::Left(departure).send(),
            Ok(Departure::SentOff) => tracing::warn!("{} has been sent off", self.request.place),
            Ok(_) => {}
            // Twelve clients tend to fail together, so the launcher speaks for them all.
            Err(error) if self.is_supervised => {
                Notice::Failed(format!("{error:#}")).send();
                std::process::exit(1);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn play<A: Agent>(&self, make_agent: impl FnOnce(Admission) -> anyhow::Result<A>) -> anyhow::Result<Departure> {
        let Request { server, ref team_name, place, .. } = self.request;
        self.record.as_deref().map(recording::prepare).transpose()?;
        let mut link = Link::open(server)?;
        let (admission, greeting) = match join(&mut link, self.request.clone())? {
            Joined::Yes(admission, greeting) => (admission, greeting),
            Joined::No(departure) => return Ok(departure),
        };
        if self.is_supervised {
            Notice::Joined(admission, link.route()?).send();
        }
        let Admission { number, protocol } = admission;
        let shirt = if place == Place::Coach { "coach".to_owned() } else { number.to_string() };
        tracing::info!("{team_name} {shirt}: joined {server} with protocol {protocol}");
        if matches!(place, Place::Player(asked) if asked != number) {
            tracing::warn!("{place} plays its role in shirt {number}; team-mates know it best if all join in order");
        }
        let stem = format!("{team_name}-{shirt}");
        let record = |folder| RecordingWriter::create(folder, &stem, team_name, protocol, self.seed);
        let recorder = self.record.as_deref().map(record).transpose()?;
        let mut session = Session::new(make_agent(admission)?, team_name, &shirt, link, recorder)?;
        session.play(server, greeting)
    }
}
