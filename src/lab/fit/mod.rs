//! Fitting: a team plays, its models learn from what happened, and it plays again by them.

mod calibration;
mod descent;
mod lessons;
mod logs;
mod notebook;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};

use super::Conditions;
use super::drill::Drill;
use super::progress::Progress;
use super::threads::in_parallel;
use super::trial::derived_seed;
use crate::server::{Lineup, Match};
use crate::team::files::Team;
use crate::team::model::{self, Models, Topic};
use crate::team::prediction::judging::WHIM;
use crate::team::prediction::value::PATIENCE;
use calibration::Calibration;
use notebook::Notebook;

/// One game in this many is kept from the models, to judge them by.
const UNSEEN_EVERY: usize = 5;
/// The team's play changes as it learns, so games older than this many rounds are forgotten.
const REMEMBERED_ROUNDS: usize = 3;
/// So many runs of a drill take about as long as a game.
const RUNS_PER_GAME: u32 = 50;

pub(crate) struct Fitting {
    pub(crate) team: Team,
    /// With none, it plays itself.
    pub(crate) opponents: Vec<Team>,
    pub(crate) drills: Vec<Drill>,
    pub(crate) logs: Vec<PathBuf>,
    /// Of the logs, only the kicks against this team count.
    pub(crate) facing: Option<String>,
    pub(crate) topics: Vec<Topic>,
    /// The team's present models are set aside.
    pub(crate) is_afresh: bool,
    pub(crate) rounds: usize,
    /// Matches in each round.
    pub(crate) games: usize,
    /// Of each drill in each round.
    pub(crate) runs: u32,
    pub(crate) whim: f64,
    pub(crate) conditions: Conditions,
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
}

impl Fitting {
    /// Writes a copy of the team to `folder`, with its new models after each round. Gives the report.
    pub(crate) fn run(&self, folder: &Path) -> anyhow::Result<String> {
        let read = in_parallel(self.logs.len(), self.jobs, |index| {
            logs::read(&self.logs[index], &self.team, self.facing.as_deref())
        });
        let logged = read.into_iter().collect::<Result<Vec<_>, _>>()?;
        let has_kicks = logged.is_empty() || logged.iter().any(|game| !game.entries.is_empty());
        ensure!(has_kicks, "the logs hold no kick that counts; --facing takes a team's name as a log has it");
        self.team.write(folder)?;

        let mut priors = (**self.team.models()).clone();
        self.topics.iter().filter(|_| self.is_afresh).for_each(|topic| priors.0[*topic as usize] = None);
        let patience = self.team.role(11).parameters()[&PATIENCE];
        let (mut models, mut rounds, mut report) = (priors.clone(), Vec::new(), String::new());
        let progress = Progress::new(0, self.rounds as u64);
        for round in 0..self.rounds {
            rounds.push(self.play(&models, round)?);
            rounds.drain(..rounds.len().saturating_sub(REMEMBERED_ROUNDS));
            let is_unseen = |index: usize| index % UNSEEN_EVERY == UNSEEN_EVERY - 1;
            let games = rounds.iter().chain([&logged]).flat_map(|games| games.iter().enumerate());
            let (unseen, seen): (Vec<_>, Vec<_>) = games.partition(|(index, _)| is_unseen(*index));
            let [unseen, seen] =
                [unseen, seen].map(|games| games.into_iter().map(|(_, game)| game).collect::<Vec<_>>());
            models = lessons::learn(models, &priors, &self.topics, &seen, patience)?;
            let calibration = Calibration::new(&models, &unseen, patience);
            report = format!("The models learnt from {} games. {calibration}", seen.len());
            self.write(folder, &models, &calibration)?;
            progress.advance_to(round as u64 + 1);
            progress.status(format!("Round {} of {} is written", round + 1, self.rounds));
        }
        Ok(report)
    }

    fn write(&self, folder: &Path, models: &Models, calibration: &Calibration) -> anyhow::Result<()> {
        let fitted = self.topics.iter().filter_map(|topic| Some((topic.path(), models.get(*topic)?.to_json(*topic))));
        std::fs::create_dir_all(folder.join(model::FOLDER))?;
        for (path, text) in fitted.chain([("calibration.svg".into(), calibration.plot())]) {
            let file = folder.join(path);
            std::fs::write(&file, text).with_context(|| format!("cannot write {}", file.display()))?;
        }
        Ok(())
    }

    /// One round's matches, and then its drills.
    fn play(&self, models: &Models, round: usize) -> anyhow::Result<Vec<Notebook>> {
        // An opponent that had the team's models is a style of the same team, so it learns too and its kicks count.
        let learns = |team: &Team| team.models() == self.team.models();
        let prepared = |team: &Team| match learns(team) {
            true => (Arc::new(team.clone().with_models(models.clone()).with_parameter(&WHIM, self.whim)), true),
            false => (Arc::new(team.clone()), false),
        };
        let (team, _) = prepared(&self.team);
        let pool = if self.opponents.is_empty() { std::slice::from_ref(&self.team) } else { &self.opponents };
        let pool: Vec<_> = pool.iter().map(prepared).collect();
        let (settings, batches) = (self.conditions.settings([])?, self.runs.div_ceil(RUNS_PER_GAME) as usize);
        Ok(in_parallel(self.games + self.drills.len() * batches, self.jobs, |index| {
            let (opponent, counts) = &pool[index % pool.len()];
            let (teams, count) = ([team.clone(), opponent.clone()], [true, *counts]);
            let (seed, mut notebook) =
                (derived_seed(self.seed, &format!("round {round}"), index as u64), Notebook::default());
            if let Some(batch) = index.checked_sub(self.games) {
                let runs = (self.runs - (batch % batches) as u32 * RUNS_PER_GAME).min(RUNS_PER_GAME);
                for run in 0..runs {
                    notebook.begin_afresh();
                    self.drills[batch / batches].watch(&teams, seed, run, |game| notebook.watch(game, count));
                }
                return notebook;
            }
            let mut game = Match::new(&settings, seed, Lineup::both(&teams, ["Left", "Right"], seed));
            while game.step() {
                notebook.watch(&game, count);
            }
            notebook
        }))
    }
}
