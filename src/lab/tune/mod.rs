//! Tuning: rounds of games choose changes to a team's numbers, and a final series judges them.

mod knob;
mod optimiser;
mod plot;
mod polish;
mod report;
mod rounds;
mod search;
mod split;
mod survey;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde_json::json;

use super::programme::{Pairs, digest};
use super::runner::{Experiment, Stage};
use super::team_output::TeamOutput;
use super::trial::derived_seed;
use super::{Budget, Entrant, Programme, Runner, game};
use crate::team::files::Team;
use knob::Panel;
use report::TuningReport;
use rounds::Rounds;
use split::Split;

/// Below the output folder, everything that is not the result.
const WORKINGS: &str = "tuning";
/// The search has this many full games for each that either team plays in the final series.
const SEARCH_PER_FINAL: u64 = 10;
const USUAL_SELF_PLAY_PERCENT: u64 = 90;
const USUAL_BUDGET: Budget = Budget::Games(1200);

/// A team, and which of its numbers may change.
pub(crate) struct TunableTeam {
    team: Entrant,
    panel: Panel,
}

impl TunableTeam {
    pub(crate) fn new(team: Entrant) -> anyhow::Result<Self> {
        let files = team.files().with_context(|| format!("{} has no rule files to tune", team.description))?;
        Ok(Self { panel: survey::survey(&Team::from_files(files)?), team })
    }

    /// Keeps the knobs that match any of `only`, if there are any such patterns, and none of `skip`.
    pub(crate) fn narrow(&mut self, only: &[String], skip: &[String]) -> anyhow::Result<()> {
        let knobs = &mut self.panel.knobs;
        if let Some(idle) = only.iter().chain(skip).find(|pattern| !knobs.iter().any(|knob| knob.matches(pattern))) {
            bail!("`{idle}` matches no file or name that can be tuned; --list shows them");
        }
        knobs.retain(|knob| {
            let matches = |patterns: &[String]| patterns.iter().any(|pattern| knob.matches(pattern));
            (only.is_empty() || matches(only)) && !matches(skip)
        });
        ensure!(!knobs.is_empty(), "there is nothing left to tune");
        Ok(())
    }

    /// A line for each knob.
    pub(crate) fn list(&self) -> impl Iterator<Item = String> {
        self.panel.knobs.iter().map(|knob| {
            let [down, up] = [knob.levels().start(), knob.levels().end()].map(|level| knob.leap(*level) + 0.0);
            format!(
                "{}: {}, by {down:+} to {up:+}, in nudges of {}",
                knob.places(),
                knob.title,
                knob.nudged(polish::NUDGE)
            )
        })
    }
}

pub(crate) struct Tuning {
    pub(crate) subject: TunableTeam,
    pub(crate) programme: Programme,
    /// Left out, it is what was last asked of the folder, or else the usual one.
    pub(crate) budget: Option<Budget>,
    pub(crate) only_polishes: bool,
    /// How many games are planned at a time, at least.
    pub(crate) round: u64,
    pub(crate) self_play_percent: Option<u64>,
    /// How many short games are played in place of a full one.
    pub(crate) split: Option<u64>,
    /// For each of the two teams.
    pub(crate) final_games: Option<u64>,
}

impl Tuning {
    /// Carries on from whatever `folder` holds, and leaves the tuned team there. Gives the report.
    pub(crate) fn run(mut self, runner: &Runner, folder: &Path) -> anyhow::Result<String> {
        // What beats ourselves says less about a foreign team or the real server, and starting two dozen processes
        // would eat up what a short game saves.
        let opponents = self.programme.opponents.iter().map(|team| &**team);
        let is_quick = self.programme.drills.is_empty() && game::is_in_process(&runner.conditions, opponents);
        let self_play_percent = self.self_play_percent.unwrap_or(if is_quick { USUAL_SELF_PLAY_PERCENT } else { 0 });
        // A polish would learn from short games to run too much.
        let usual_splits = [if is_quick { Split::finest(&runner.conditions) } else { Split(1) }, Split(1)];
        let splits = self.split.map_or(usual_splits, |split| [Split(split); 2]);
        let manifest = self.programme.manifest(json!({
            "team": self.subject.team.fingerprint,
            "knobs": format!("{} ({})", self.subject.panel.knobs.len(), digest(&self.subject.list().collect::<String>())),
            "polish": self.only_polishes,
            "round": self.round,
            "self_play": self_play_percent,
            "splits": splits.map(|split| split.0),
        }));
        let name = if self.programme.drills.is_empty() { "tuning.json" } else { "drill-tuning.json" };
        let mut experiment = runner.open(folder, name, manifest)?;
        if experiment.is_sealed {
            return experiment.stored_report(self.budget, report::FILE);
        }
        let budget = experiment.remember("budget", self.budget)?.unwrap_or(USUAL_BUDGET);
        self.final_games = experiment.remember("final_games", self.final_games)?;
        self.check(budget)?;
        let (TunableTeam { team, panel }, output) = (&self.subject, TeamOutput::new(folder, WORKINGS));
        output.check_unedited(&panel.files)?;
        experiment.announce(self.programme.introductions(team));

        let course = Rounds { tuning: &self, self_play_percent, splits }.play(&mut experiment, budget)?;
        let files = panel.turn(&optimiser::offsets_of(&course.changes, panel.knobs.len()));
        let tuned = Team::from_files(&files).context("a change made the team invalid; --skip leaves a file out")?;
        let games = if course.changes.is_empty() { 0 } else { self.final_games(budget, course.full_games) };
        let finals = self.compare(&experiment, &tuned, games)?;
        output.write(&files)?;
        let report = TuningReport { tuning: &self, course, finals };
        report.write(folder).map(|()| report.to_string())
    }

    /// An even number, so that each team has each side equally often.
    fn final_games(&self, budget: Budget, search_games: f64) -> u64 {
        let share = match budget {
            Budget::Games(games) => games / (SEARCH_PER_FINAL + 2),
            Budget::Minutes(_) => search_games as u64 / SEARCH_PER_FINAL,
        };
        self.final_games.unwrap_or(share).max(2).next_multiple_of(2)
    }

    pub(crate) fn check(&self, budget: Budget) -> anyhow::Result<()> {
        let taken = 2 * self.final_games(budget, 0.0);
        let is_enough = !matches!(budget, Budget::Games(games) if games <= taken);
        ensure!(is_enough, "--games must be more than the {taken} that the final series takes");
        Ok(())
    }

    /// Both teams play `games` from the same seeds, which belong to this tuned team alone.
    fn compare(&self, experiment: &Experiment, tuned: &Team, games: u64) -> anyhow::Result<Pairs> {
        let folder = format!("{WORKINGS}/final-{}", tuned.fingerprint());
        let teams = [("tuned", tuned.files()), ("original", &self.subject.panel.files)];
        let teams = teams.map(|(name, files)| Arc::new(Entrant::candidate(name, files.clone())));
        let trials = self.programme.trials(&teams, games, derived_seed(experiment.seed, &folder, 0));
        let mut pairs = Pairs::default();
        experiment.play(&Stage::new(&folder, 0..2 * games), trials, |outcome| {
            pairs.add(&self.programme, &outcome);
            Ok(true)
        })?;
        ensure!(games == 0 || !pairs.scores.is_empty(), "the final series has no valid pair of games");
        Ok(pairs)
    }
}
