//! What a client tells its launcher, one line of standard output each.

use std::io::{self, Write};

use super::client::Ending;
use super::join::Admission;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Report {
    Joined(Admission),
    Ended(Ending),
    Failed(String),
}

impl Report {
    fn line(&self) -> String {
        match self {
            Self::Joined(Admission { number, protocol }) => format!("joined {number} {protocol}"),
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
                let (number, protocol) = rest.split_once(' ')?;
                Self::Joined(Admission { number: number.parse().ok()?, protocol: protocol.parse().ok()? })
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
        let others = [Report::Joined(Admission { number: 7, protocol: 18 }), Report::Failed("no server".into())];
        for report in endings.into_iter().chain(others) {
            assert_eq!(Report::read(&report.line()), Some(report));
        }
    }
}
