//! The handshake.

use std::fmt;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::bail;
use serde::{Deserialize, Serialize};

use super::link::{LONGEST_DATAGRAM, Link};
use super::notice::Departure;
use crate::soccer::protocol::{Message, parse_message};
use crate::system::is_interrupted;

const OLDEST_PROTOCOL: u8 = 18;
const ANSWER_TIME: Duration = Duration::from_secs(1);
/// The pause after a refusal, which also swallows any copy of it.
const REFUSAL_PAUSE: Duration = Duration::from_millis(30);
/// Room for the parameters and a second of sensors, should they overtake the greeting.
const MOST_EARLY_DATAGRAMS: usize = 100;

/// The place that a client asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Number 1 asks to be the goalie. The server gives numbers in order of arrival, whatever is asked.
    Player(u8),
    /// A player that has been on the pitch before, and takes its number and type again.
    Returning(u8),
    Coach,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Player(number) | Self::Returning(number) => write!(out, "player {number}"),
            Self::Coach => out.write_str("the coach"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) server: SocketAddr,
    pub(crate) team_name: String,
    pub(crate) place: Place,
    /// The newest version to try.
    pub(crate) protocol: u8,
    /// How long to wait for a server that does not answer.
    pub(crate) patience: Duration,
}

/// What the server granted.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Admission {
    /// 0 for the coach.
    pub(crate) number: u8,
    pub(crate) protocol: u8,
}

pub(super) enum Joined {
    /// With the datagrams received so far, the greeting first.
    Yes(Admission, Vec<Vec<u8>>),
    No(Departure),
}

enum Answer {
    Greeting {
        number: u8,
        datagrams: Vec<Vec<u8>>,
    },
    /// The server treats us as a client, but its greeting was lost.
    Ungreeted,
    Refusal(String),
    Unreadable,
    Silence,
}

pub(super) fn join(link: &mut Link, mut request: Request) -> anyhow::Result<Joined> {
    let mut waiting_since = Instant::now();
    let mut has_said_so = false;
    loop {
        link.send_to(request.datagram().as_bytes(), request.server);
        let Request { server, place, ref team_name, protocol, patience } = request;
        let is_out_of_patience = || waiting_since.elapsed() >= patience;
        match listen(link, &request)? {
            Answer::Greeting { number, datagrams } => {
                return Ok(Joined::Yes(Admission { number, protocol }, datagrams));
            }
            _ if is_interrupted() => return Ok(Joined::No(Departure::Stopped)),
            Answer::Unreadable if is_out_of_patience() => bail!("{place} can read nothing that {server} answers"),
            Answer::Ungreeted => {
                // The greeting cannot be asked for again, but coming back earns a new one.
                link.leave();
                if is_out_of_patience() {
                    bail!("the server at {server} answers, but never with a greeting that can be read");
                }
                std::thread::sleep(ANSWER_TIME / 2);
                while link.receive(&mut [0; 1])?.is_some() {}
                if let Place::Player(number) = place {
                    request.place = Place::Returning(number);
                }
            }
            Answer::Refusal(reason) => match reason.as_str() {
                "cannot_reconnect_while_playon" => waiting_since = Instant::now(),
                "red_carded_player" => return Ok(Joined::No(Departure::SentOff)),
                // The team exists once its first player has joined.
                "no_such_team" if !is_out_of_patience() => {}
                _ if reason.ends_with("illegal_client_version") && protocol > OLDEST_PROTOCOL => request.protocol -= 1,
                _ => bail!("the server at {server} refused {place} of team {team_name}: {}", explain(&reason)),
            },
            Answer::Silence if is_out_of_patience() => {
                bail!("no server answered {place} at {server} within {} s", patience.as_secs())
            }
            Answer::Silence | Answer::Unreadable if has_said_so || matches!(place, Place::Returning(_)) => {}
            Answer::Silence | Answer::Unreadable => {
                tracing::warn!("waiting up to {} s for a server at {server}", patience.as_secs());
                has_said_so = true;
            }
        }
    }
}

impl Request {
    fn datagram(&self) -> String {
        let Self { team_name, protocol, .. } = self;
        match self.place {
            Place::Player(1) => format!("(init {team_name} (version {protocol}) (goalie))\0"),
            Place::Player(_) | Place::Coach => format!("(init {team_name} (version {protocol}))\0"),
            Place::Returning(number) => format!("(reconnect {team_name} {number})\0"),
        }
    }

    /// The answer comes from a new port, and on one machine perhaps from another of its loopback addresses.
    fn is_server(&self, source: SocketAddr) -> bool {
        let asked = self.server.ip();
        source.ip() == asked || (source.ip().is_loopback() && (asked.is_loopback() || asked.is_unspecified()))
    }

    /// What one datagram means for the handshake.
    fn read(&self, datagram: &[u8]) -> Answer {
        let greeting = |number| Answer::Greeting { number, datagrams: vec![datagram.to_vec()] };
        match (parse_message(datagram, &self.team_name), self.place) {
            (Some(Message::CoachInit { .. }), Place::Coach) => greeting(0),
            (Some(Message::Init { number, .. }), _) | (Some(Message::Reconnect { .. }), Place::Returning(number)) => {
                greeting(number)
            }
            (Some(Message::Error(reason)), _) => Answer::Refusal(reason),
            (Some(_), _) => Answer::Ungreeted,
            (None, _) => Answer::Unreadable,
        }
    }
}

fn listen(link: &mut Link, request: &Request) -> anyhow::Result<Answer> {
    let mut deadline = Instant::now() + ANSWER_TIME;
    let mut answer = Answer::Silence;
    let mut early: Vec<(Vec<u8>, SocketAddr)> = Vec::new();
    let mut buffer = [0; LONGEST_DATAGRAM];
    let mut is_late = false;
    loop {
        while let Some((datagram, source)) = link.receive(&mut buffer)? {
            if !request.is_server(source) {
                continue;
            }
            match request.read(datagram) {
                Answer::Greeting { number, mut datagrams } => {
                    link.peer = Some(source);
                    datagrams.extend(early.into_iter().filter(|entry| entry.1 == source).map(|entry| entry.0));
                    return Ok(Answer::Greeting { number, datagrams });
                }
                Answer::Refusal(reason) if reason != "only_init_allowed_on_init_port" => {
                    deadline = deadline.min(Instant::now() + REFUSAL_PAUSE);
                    answer = Answer::Refusal(reason);
                }
                // That one refusal answers a repeated `init`, so the first must have got through.
                Answer::Refusal(_) | Answer::Ungreeted => {
                    link.peer = Some(source);
                    answer = Answer::Ungreeted;
                    if early.len() < MOST_EARLY_DATAGRAMS {
                        early.push((datagram.to_vec(), source));
                    }
                }
                Answer::Unreadable if matches!(answer, Answer::Silence) => answer = Answer::Unreadable,
                Answer::Unreadable | Answer::Silence => {}
            }
        }
        if is_late {
            return Ok(answer);
        }
        link.wait(deadline)?;
        is_late = Instant::now() >= deadline || is_interrupted();
    }
}

fn explain(reason: &str) -> String {
    let meaning = match reason {
        "no_more_team" => "two other teams are on the pitch",
        "no_more_player_or_goalie_or_illegal_client_version" => {
            "the team is full or already has its goalie, or the server is older than version 18. \
             If this is a second team, give it another --name"
        }
        "illegal_client_version" => "the server is older than version 18",
        "illegal_teamname" | "illegal_teamname_or_too_long_teamname" => "it does not take that --name",
        "conflict_with_fixed_teamname" => "it keeps that --name for its own use",
        "no_such_team" | "no_such_team_or_player" => "no such player or team has been on the pitch",
        "already_have_coach" => "the team already has a coach",
        _ => return reason.to_owned(),
    };
    format!("{meaning} ({reason})")
}
