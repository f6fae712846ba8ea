//! What a client tells its launcher, one line of standard output each.

use std::io::{self, Write};

use super::join::Admission;
use super::link::Route;
use super::process::Ending;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Report {
    Joined(Admission, Route),
    Ended(Ending),
    Failed(String),
}

impl Report {
    fn line(&self) -> String {
        match self {
            Self::Joined(Admission { number, protocol }, Route { local, peer }) => {
                format!("joined {number} {protocol} {local} {peer}")
            }
            Self::Ended(Ending::MatchOver) => "over".to_owned(),
            Self::Ended(Ending::SentOff) => "sent-off".to_owned(),
            Self::Ended(Ending::Stopped) => "stopped".to_owned(),
            Self::Failed(reason) => format!("failed {}", reason.replace('\n', " ")),
        }
    }

    pub(super) fn send(&self) {
        // A launcher that is gone needs no report.
        let _ = writeln!(io::stdout(), "{}", self.line());
    }

    pub(super) fn read(line: &str) -> Option<Self> {
        Some(match line.split_once(' ').unwrap_or((line, "")) {
            ("joined", rest) => {
                let [number, protocol, local, peer] = rest.split(' ').collect::<Vec<_>>().try_into().ok()?;
                let route = Route { local: local.parse().ok()?, peer: peer.parse().ok()? };
                Self::Joined(Admission { number: number.parse().ok()?, protocol: protocol.parse().ok()? }, route)
            }
            ("over", _) => Self::Ended(Ending::MatchOver),
            ("sent-off", _) => Self::Ended(Ending::SentOff),
            ("stopped", _) => Self::Ended(Ending::Stopped),
            ("failed", reason) => Self::Failed(reason.to_owned()),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_report_reads_back() {
        let endings = [Ending::MatchOver, Ending::SentOff, Ending::Stopped].map(Report::Ended);
        let route = Route { local: "0.0.0.0:40000".parse().unwrap(), peer: "[::1]:40001".parse().unwrap() };
        let others = [Report::Joined(Admission { number: 7, protocol: 18 }, route), Report::Failed("no server".into())];
        for report in endings.into_iter().chain(others) {
            assert_eq!(Report::read(&report.line()), Some(report));
        }
    }
}
