//! What a tuning changed, and whether that helped.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

use super::knob::{Kind, Knob, plain_number};
use super::rounds::Course;
use super::search::Finding;
use super::{Subject, plot};
use crate::lab::Entrant;
use crate::lab::store::{write_json, write_whole};
use crate::lab::summary::{Margin, Verdict};

/// The final series. Margins are against the opponents.
#[derive(Serialize)]
pub(super) struct Comparison {
    /// For each of the two teams.
    pub(super) games: usize,
    pub(super) tuned: Margin,
    pub(super) original: Margin,
    pub(super) gain: Margin,
}

pub(super) struct Report<'a> {
    pub(super) subject: &'a Subject,
    pub(super) opponents: &'a [Arc<Entrant>],
    pub(super) course: Course,
    /// Nothing if no change was kept.
    pub(super) comparison: Option<Comparison>,
}

pub(super) fn describe_move(knob: &Knob, offset: f64) -> String {
    let count = match knob.kind {
        Kind::Position => return format!("{offset:+} m, and its mirror image with it"),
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

impl Report<'_> {
    fn changes(&self) -> impl Iterator<Item = (&Finding, &Knob, String)> {
        self.course.findings.iter().map(|finding| {
            let knob = &self.subject.panel.knobs[finding.knob];
            (finding, knob, describe_move(knob, knob.offset(finding.level)))
        })
    }

    pub(super) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let gain = self.comparison.as_ref().map(|comparison| comparison.gain);
        let changes = self.changes().map(|(finding, knob, change)| {
            json!({ "where": knob.places(), "what": knob.title, "change": change, "estimated_gain": finding.gain })
        });
        let summary = json!({
            "search_games": self.course.games,
            "invalid_games": self.course.invalid_games,
            "changes": changes.collect::<Vec<_>>(),
            "final": self.comparison,
            "verdict": gain.map_or(Verdict::Unclear, |gain| gain.verdict()),
        });
        write_json(&folder.join("summary.json"), &summary)?;
        write_whole(&folder.join("changes.txt"), self.to_string().as_bytes())?;
        write_whole(&folder.join("progress.svg"), plot::draw(&self.course.estimates, gain).as_bytes())
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (team, knobs) = (&self.subject.team, self.subject.panel.knobs.len());
        writeln!(out, "Tuned {knobs} knobs of {} in {} games.", team.description, self.course.games)?;
        if self.course.invalid_games > 0 {
            writeln!(out, "Invalid, and not counted: {}", self.course.invalid_games)?;
        }
        for (finding, knob, change) in self.changes() {
            writeln!(out, "\n{}\n  {}: {change}", knob.places(), knob.title)?;
            let sure = (100.0 * finding.confidence).min(99.0);
            writeln!(out, "  estimated at {:+.2} goals a game; {sure:.0}% likely to help", finding.gain)?;
        }
        let Some(Comparison { games, tuned, original, gain }) = &self.comparison else {
            return writeln!(
                out,
                "\nNo change had enough evidence, so the result is the same team: it is not better.\n\
                 A larger budget, or fewer knobs (--only), can find smaller gains."
            );
        };
        let opponents: Vec<&str> = self.opponents.iter().map(|team| team.name()).collect();
        writeln!(out, "\nGoal margin against {}, in {games} games each on fresh seeds", opponents.join(", "))?;
        writeln!(out, "  original  {original}\n  tuned     {tuned}\n  gain      {gain}\n")?;
        out.write_str(match gain.verdict() {
            Verdict::Better => "The tuned team is better: the gain is real.\n",
            Verdict::Worse => "The tuned team is worse. Keep the original.\n",
            _ => "The tuned team is not shown to be better: the difference may be luck.\n",
        })
    }
}
