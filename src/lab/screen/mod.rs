//! Tries many ideas in one series. Each candidate takes the first way of some ideas and the second of the others, by
//! the rows of a Hadamard matrix, so each idea is judged on all the games.

mod ideas;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use rand::seq::index;
use rand::{Rng, SeedableRng};
use serde::Serialize;
use serde_json::json;

use super::programme::digest;
use super::runner::Stage;
use super::runner::store::write_json;
use super::trial::{Keep, Outcome, Status, Task, Trial, derived_seed};
use super::{Entrant, Estimate, Programme, Runner};
use crate::soccer::physics::Random;
use crate::text::table;
pub(crate) use ideas::Ideas;
pub(super) use ideas::section_of;

const MATCH_MEASURES: [&str; 3] = ["goals", "shots", "penalty_area_entries"];
const DRILL_ENDINGS: [&str; 2] = ["goal", "conceded"];

pub(crate) struct Screening {
    pub(crate) team: Entrant,
    pub(crate) ideas: Ideas,
    /// Without one, each candidate plays its opposite.
    pub(crate) programme: Option<Programme>,
    /// Left out, it is as many as were last asked of the folder, or else one.
    pub(crate) blocks: Option<u64>,
}

/// What each idea's second way adds to each measure.
#[derive(Serialize)]
pub(crate) struct Effects {
    games: u64,
    measures: Vec<&'static str>,
    /// The largest gain in the first measure first.
    ideas: Vec<Effect>,
}

#[derive(Serialize)]
struct Effect {
    name: String,
    effects: BTreeMap<&'static str, Estimate>,
}

/// Whether each candidate takes each idea's second way. Any two ideas meet in each of their four combinations equally
/// often, and at least one degree of freedom is left over to measure luck by.
fn block(ideas: usize, random: &mut Random) -> Vec<Vec<bool>> {
    let size = (ideas + 2).next_power_of_two();
    let columns: Vec<(usize, bool)> =
        index::sample(random, size - 1, ideas).into_iter().map(|column| (column + 1, random.random())).collect();
    let row =
        |row: usize| columns.iter().map(|(column, flip)| ((row & column).count_ones() % 2 == 1) != *flip).collect();
    (0..size).map(row).collect()
}

/// For each idea, half of what its second way adds to the score.
fn slopes(rows: &[Vec<bool>], scores: &[f64]) -> Vec<Estimate> {
    let (count, ideas) = (rows.len() as f64, rows[0].len());
    let signed = |idea: usize| rows.iter().zip(scores).map(move |(row, score)| if row[idea] { *score } else { -score });
    let slopes: Vec<f64> = (0..ideas).map(|idea| signed(idea).sum::<f64>() / count).collect();
    let mean = scores.iter().sum::<f64>() / count;
    let variance = scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / count;
    let unexplained = (variance - slopes.iter().map(|slope| slope * slope).sum::<f64>()).max(0.0);
    let freedom = rows.len() - ideas - 1;
    slopes.iter().map(|slope| Estimate::around(*slope, (unexplained / freedom as f64).sqrt(), freedom)).collect()
}

impl Screening {
    pub(crate) fn run(&self, runner: &Runner, folder: &Path) -> anyhow::Result<Effects> {
        let files = self.team.files().with_context(|| format!("{} has no rule files", self.team.description))?;
        self.ideas.check(files)?;
        let mut manifest =
            json!({ "team": self.team.fingerprint, "ideas": digest(&self.ideas), "against": [], "drill_digests": [] });
        if let Some(programme) = &self.programme {
            manifest = programme.manifest(manifest);
        }
        let mut experiment = runner.open(folder, "screen.json", manifest)?;
        let blocks = experiment.remember("blocks", self.blocks)?.unwrap_or(1);
        let (seed, count) = (experiment.seed, self.ideas.names().count());
        let draw = |index| block(count, &mut Random::seed_from_u64(derived_seed(seed, "block", index)));
        let rows: Vec<Vec<bool>> = (0..blocks).flat_map(draw).collect();
        let turns = self.programme.as_ref().map_or(2, Programme::turns);
        let games = rows.len() as u64 * turns;
        experiment.announce([self.team.introduction()].into_iter());

        let trial = |index: u64| {
            let (row, turn, seed) = (&rows[(index / turns) as usize], index % turns, derived_seed(seed, "game", index));
            let candidate = |name, is_opposite: bool| {
                Arc::new(Entrant::candidate(name, self.ideas.layer(files, |idea| Some(row[idea] != is_opposite))))
            };
            if let Some(programme) = &self.programme {
                return programme.trial(index + 1, seed, turn, &candidate("candidate", false));
            }
            let teams = [candidate("candidate", false), candidate("rival", true)];
            Trial { number: index + 1, seed, teams, keep: Keep::default(), task: Task::Match { is_swapped: turn == 1 } }
        };
        // A slope is half the way from the first to the second, but a margin between opposites has both ways in it.
        let weight = if self.programme.is_some() { 2.0 } else { 1.0 } / turns as f64;
        let (mut scores, mut measures, mut invalid) = (vec![vec![0.0; rows.len()]; 3], Vec::new(), 0);
        experiment.play(&Stage { tells_each: true, ..Stage::new("", 0..games) }, (0..games).map(trial), |outcome| {
            let index = outcome.number - 1;
            let figures = self.measure(index % turns, &outcome);
            invalid += u64::from(figures.is_empty());
            measures = figures.iter().map(|(name, _)| *name).collect();
            scores
                .iter_mut()
                .zip(figures)
                .for_each(|(scores, (_, figure))| scores[(index / turns) as usize] += weight * figure);
            Ok(true)
        })?;
        ensure!(
            invalid == 0,
            "invalid games: {invalid}; the same command with --out {} plays them again",
            folder.display()
        );

        let slopes: Vec<_> = scores.iter().map(|scores| slopes(&rows, scores)).collect();
        let effect = |(idea, name): (usize, &str)| Effect {
            name: name.to_owned(),
            effects: measures.iter().zip(&slopes).map(|(measure, slopes)| (*measure, slopes[idea])).collect(),
        };
        let mut ideas: Vec<Effect> = self.ideas.names().enumerate().map(effect).collect();
        ideas.sort_by(|one, other| other.effects[measures[0]].mean.total_cmp(&one.effects[measures[0]].mean));
        let effects = Effects { games, measures, ideas };
        write_json(&folder.join("summary.json"), &effects).map(|()| effects)
    }

    /// The candidate's leads in a match, or its counts in 100 runs of a drill.
    fn measure(&self, turn: u64, outcome: &Outcome) -> Vec<(&'static str, f64)> {
        match (&outcome.status, self.programme.as_ref().and_then(|programme| programme.drill(turn))) {
            (Status::Played(played), _) => MATCH_MEASURES.map(|key| (key, played.lead(key))).into(),
            (Status::Drilled { runs }, Some(drill)) => {
                let percent = |hits: usize| 100.0 * hits as f64 / runs.len() as f64;
                let ending = |name| (name, percent(runs.iter().filter(|run| drill.outcome(run) == name).count()));
                let successes = percent(runs.iter().filter(|run| drill.is_success(run)).count());
                [("success", successes)].into_iter().chain(DRILL_ENDINGS.map(ending)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl fmt::Display for Effects {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |idea: &Effect| {
            let cells = self.measures.iter().map(|measure| idea.effects[measure].in_short(2));
            [crate::soccer::gamelog::printable(&idea.name)].into_iter().chain(cells).collect()
        };
        writeln!(
            out,
            "{}",
            table(["second way less first"].iter().chain(&self.measures).copied(), self.ideas.iter().map(row))
        )?;
        writeln!(out, "\nThe ± gives the 95% interval, so one idea in twenty will seem to matter by luck alone.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_effect_is_told_apart_from_the_others() {
        let mut random = Random::seed_from_u64(1);
        for count in [1, 6, 7, 30] {
            let truth: Vec<f64> = (0..count).map(|_| random.random_range(-2.0..2.0)).collect();
            let rows = block(count, &mut random);
            let score =
                |row: &Vec<bool>| 5.0 + truth.iter().zip(row).map(|(gain, way)| gain * f64::from(*way)).sum::<f64>();
            for (found, truth) in slopes(&rows, &rows.iter().map(score).collect::<Vec<_>>()).iter().zip(&truth) {
                assert!((2.0 * found.mean - truth).abs() + found.reach().unwrap() < 1e-5, "{found} for {truth}");
            }
        }
    }

    #[test]
    fn the_interval_is_that_of_the_luck() {
        let mut random = Random::seed_from_u64(1);
        let rows: Vec<_> = (0..50).flat_map(|_| block(20, &mut random)).collect();
        let scores: Vec<f64> =
            rows.iter().map(|row| 6.0 * f64::from(row[0]) + random.random_range(-6.0..6.0)).collect();
        let expected = 1.96 * (12.0 / rows.len() as f64).sqrt();
        assert!((slopes(&rows, &scores)[0].reach().unwrap() - expected).abs() < 0.01);
    }
}
