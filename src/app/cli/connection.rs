//! The options that `team`, `player` and `coach` share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;

use crate::client::{self, Client, Place, Request};
use crate::server::COACH_PORT_OFFSET;
use crate::team::files::{Choice, Team};

pub(super) const DEFAULT_TEAM_NAME: &str = "abc2";

#[derive(clap::Args)]
pub(super) struct Connection {
    /// The server's name or address
    #[arg(long, default_value = "127.0.0.1")]
    pub(super) host: String,
    /// The server's port for players
    #[arg(long, default_value_t = 6000, value_parser = clap::value_parser!(u16).range(1..))]
    pub(super) port: u16,
    /// The server's port for online coaches [default: two above --port]
    #[arg(long, value_name = "PORT", value_parser = clap::value_parser!(u16).range(1..))]
    pub(super) coach_port: Option<u16>,
    /// The team's name: up to 15 letters, digits and signs such as `_`, `-` and `+`
    #[arg(long, default_value = DEFAULT_TEAM_NAME, value_parser = team_name)]
    pub(super) name: String,
    /// How long to wait for a server that does not answer
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    pub(super) wait: u32,
    /// The newest protocol to ask for; 18 is tried when 19 is refused
    #[arg(long, value_name = "VERSION", default_value_t = 19, value_parser = clap::value_parser!(u8).range(18..=19))]
    pub(super) protocol: u8,
    /// The seed of the players' random choices
    #[arg(long, default_value_t = 1)]
    pub(super) seed: u64,
    /// Write the datagrams that each client receives and sends to a text file in this folder
    #[arg(long, value_name = "DIR")]
    pub(super) record: Option<PathBuf>,
}

pub(super) fn team_name(text: &str) -> Result<String, &'static str> {
    // The server's pattern has `+-_`, which it reads as the range of all that lies between the two.
    let is_allowed = |byte: u8| byte.is_ascii_lowercase() || (b'+'..=b'_').contains(&byte);
    if (1..=15).contains(&text.len()) && text.bytes().all(is_allowed) {
        Ok(text.to_owned())
    } else {
        Err(r"the server takes a name of 1 to 15 letters, digits and signs from _-+.,/:;<=>?@[\]^")
    }
}

impl Connection {
    /// Checks the team before anybody connects, and says which was taken unless a launcher has said so already.
    pub(super) fn load_team(&self, argument: Option<&Path>, is_supervised: bool) -> anyhow::Result<(Choice, Team)> {
        let choice = Choice::resolve(argument);
        let team = choice.load()?;
        if !is_supervised {
            team.warnings().iter().for_each(|warning| drop(writeln!(io::stderr(), "{warning}")));
            // The match does not depend on anybody reading this.
            let _ = writeln!(io::stdout(), "Playing {choice} ({}) as {}", team.fingerprint(), self.name);
        }
        Ok((choice, team))
    }

    pub(super) fn coach_port(&self) -> anyhow::Result<u16> {
        let usual = self.port.checked_add(COACH_PORT_OFFSET);
        self.coach_port.or(usual).context("there is no port two above --port, so give --coach-port")
    }

    pub(super) fn client(&self, place: Place, is_supervised: bool) -> anyhow::Result<Client> {
        let port = if place == Place::Coach { self.coach_port()? } else { self.port };
        let request = Request {
            server: client::resolve(&self.host, port)?,
            team_name: self.name.clone(),
            place,
            protocol: self.protocol,
            patience: Duration::from_secs(self.wait.into()),
        };
        Ok(Client { request, record: self.record.clone(), seed: self.seed, is_supervised })
    }
}
