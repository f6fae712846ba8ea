//! What a tuning changed, and whether that helped.

use std::fmt;
use std::path::Path;

use serde_json::json;

use super::knob::{Kind, Knob, plain_number};
use super::optimiser::Change;
use super::rounds::Course;
use super::{Tuning, plot};
use crate::lab::programme::{Pairs, RUNS_PER_GAME};
use crate::lab::runner::store::{write_json, write_text};
use crate::lab::{Estimate, Verdict};

pub(super) const FILE: &str = "changes.txt";

pub(super) struct TuningReport<'a> {
    pub(super) tuning: &'a Tuning,
    pub(super) course: Course,
    /// The scores of the tuned and the original team in the final series. None if no change was kept.
    pub(super) finals: Pairs,
}

/// What figures are given in.
struct Units {
    played: &'static str,
    /// How many of those make a game of the budget.
    per_game: u64,
    score: &'static str,
    /// What a gain of 1 in a game of the budget comes to.
    scale: f64,
}

const MATCHES: Units = Units { played: "games", per_game: 1, score: "goals a game", scale: 1.0 };
const DRILLS: Units = Units {
    played: "runs",
    per_game: RUNS_PER_GAME as u64,
    score: "successes in 100 runs",
    scale: 100.0 / RUNS_PER_GAME as f64,
};

fn describe_move(knob: &Knob, offset: f64) -> String {
    let count = match knob.kind {
        Kind::Position => return format!("{:+} m, and its mirror image with it", (offset * 1e3).round() / 1e3),
        Kind::Priority | Kind::Parameter | Kind::Amount => 1,
        Kind::InputEdge => 2,
        Kind::OutputLabel => 4,
    };
    let [before, after] = [0.0, offset].map(|offset| {
        let values = knob.parts.iter().take(count).map(|part| plain_number(part.number.value + offset));
        values.collect::<Vec<_>>().join(" ")
    });
    format!("{before} -> {after}")
}

impl TuningReport<'_> {
    fn is_of_drills(&self) -> bool {
        !self.tuning.programme.drills.is_empty()
    }

    fn units(&self) -> Units {
        if self.is_of_drills() { DRILLS } else { MATCHES }
    }

    fn changes(&self) -> impl Iterator<Item = (Change, &Knob, String)> {
        self.course.changes.iter().map(|change| {
            let knob = &self.tuning.subject.panel.knobs[change.knob];
            (Change { gain: self.units().scale * change.gain, ..*change }, knob, describe_move(knob, change.offset))
        })
    }

    /// The tuned team's score, the original's, and the gain.
    fn estimates(&self) -> Option<[Estimate; 3]> {
        self.finals.estimates().map(|all| if self.is_of_drills() { all.map(Estimate::in_percent) } else { all })
    }

    pub(super) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let (Units { played, per_game, score, scale }, gain) = (self.units(), self.estimates().map(|[.., gain]| gain));
        let changes = self.changes().map(|(change, knob, words)| {
            json!({ "where": knob.places(), "what": knob.title, "change": words, "estimated_gain": change.gain })
        });
        let last = self.estimates().map(|[tuned, original, gain]| {
            json!({ played: self.finals.scores.len(), "tuned": tuned, "original": original, "gain": gain })
        });
        let summary = json!({
            format!("search_{played}"): self.course.games * per_game,
            "invalid_games": self.course.invalid_games,
            "changes": changes.collect::<Vec<_>>(),
            "final": last,
            "verdict": Verdict::of(gain),
        });
        write_json(&folder.join("summary.json"), &summary)?;
        let estimates: Vec<_> =
            self.course.estimates.iter().map(|(games, gain)| (games * per_game, gain * scale)).collect();
        write_text(&folder.join("progress.svg"), &plot::draw(&estimates, gain, played, score))?;
        write_text(&folder.join(FILE), &self.to_string())
    }
}

impl fmt::Display for TuningReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Units { played, per_game, score, .. }, subject, course) =
            (self.units(), &self.tuning.subject, &self.course);
        let (knobs, count) = (subject.panel.knobs.len(), course.games * per_game);
        writeln!(out, "Tuned {knobs} knobs of {} in {count} {played}.", subject.team.description)?;
        if let Some(from) = course.polish_from.filter(|from| (1..course.games).contains(from)) {
            writeln!(out, "After {} it found no more large gains, and polished.", from * per_game)?;
        }
        if course.invalid_games > 0 {
            writeln!(out, "Invalid, and not counted: {}", course.invalid_games)?;
        }
        for (Change { gain, confidence, .. }, knob, words) in self.changes() {
            writeln!(out, "\n{}\n  {}: {words}", knob.places(), knob.title)?;
            writeln!(out, "  estimated at {gain:+.2} {score}; {:.0}% likely to help", (100.0 * confidence).min(99.0))?;
        }
        let Some([tuned, original, gain]) = self.estimates() else {
            return writeln!(
                out,
                "\nNo change had enough evidence, so the result is the same team: it is not better.\n\
                 A larger budget, or fewer knobs (--only), can find smaller gains."
            );
        };
        let (opponents, count) = (self.tuning.programme.opponent_names(), self.finals.scores.len());
        writeln!(out, "\nAgainst {opponents}, in {score}, over {count} {played} each on fresh seeds")?;
        writeln!(out, "  original  {original}\n  tuned     {tuned}\n  gain      {gain}\n")?;
        let verdict = Verdict::of(Some(gain));
        let ending = match verdict {
            Verdict::Better if self.is_of_drills() => " in these drills. Play a series to see what it costs elsewhere.",
            Verdict::Better => ": the gain is real.",
            Verdict::Worse => ". Keep the original.",
            _ => ": the difference may be luck.",
        };
        writeln!(out, "{}{ending}", verdict.in_words(["`tuned`", "the original"], played))
    }
}
