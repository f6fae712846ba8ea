//! Fitting: a team plays, its models learn from what happened, and it plays again by them.

mod adam;
mod calibration;
pub(super) mod descent;
mod experiments;
mod lessons;
mod logs;
mod notebook;
mod tries;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde_json::json;

use super::critic::Critic;
use super::programme::digest;
use super::runner::store::write_text;
use super::runner::{Experiment, Stage, say};
use super::team_output::TeamOutput;
use super::trial::{Keep, Task, Trial, derived_seed};
use super::{Entrant, Programme, Runner};
use crate::team::files::{Files, Team, layer_over};
use crate::team::model::{Model, Models, Topic};
use crate::team::prediction::judging::{CURIOSITY, WHIM};
use crate::team::prediction::value::PATIENCE;
use crate::team::skills::learned_fields::WANDER_METRES;
use calibration::Calibration;
pub(super) use notebook::{Notebook, Play};
pub(super) use tries::Tries;

/// One game in this many is kept from the models, to judge them by.
const UNSEEN_EVERY: usize = 5;
/// The team's play changes as it learns, so games older than this many rounds are forgotten.
const REMEMBERED_ROUNDS: usize = 3;
/// For each unit of whim: the `Curiosity` of a team that learns a correction, and the `Wander_Metres` for the fields.
const CURIOSITY_PER_WHIM: f64 = 0.12;
const METRES_PER_WHIM: f64 = 6.8;
/// So many runs of a drill take about as long as a game.
const RUNS_PER_BATCH: u32 = 50;
/// Below the output folder: the games, until the fit is finished.
const WORKINGS: &str = "fitting";
/// It is written last, and so shows that the fit is finished.
const REPORT: &str = "calibration.txt";

/// What one game has to teach: its plays, or for the correction and the fields its tries.
#[derive(Default)]
struct Game {
    plays: Vec<Play>,
    tries: Tries,
}

pub(crate) struct Fitting {
    pub(crate) team: Entrant,
    /// Its opponents play the matches as well as the drills.
    pub(crate) programme: Programme,
    pub(crate) logs: Vec<PathBuf>,
    /// Of the logs, only the kicks against this team count.
    pub(crate) facing: Option<String>,
    /// Either all of them are forecasts or none is, since the others mend what the forecasts leave.
    pub(crate) topics: Vec<Topic>,
    /// The team's present models are set aside.
    pub(crate) is_afresh: bool,
    pub(crate) rounds: usize,
    /// Matches in each round.
    pub(crate) games: u64,
    /// Of each drill in each round.
    pub(crate) runs: u32,
    pub(crate) whim: f64,
}

impl Fitting {
    /// Carries on from whatever `folder` holds, and leaves a copy of the team there with its new models. Gives the report.
    pub(crate) fn run(&self, runner: &Runner, folder: &Path) -> anyhow::Result<String> {
        let team = self.team.team().with_context(|| format!("{} has no models to fit", self.team.description))?;
        let logged = logs::read_all(&self.logs, &team, self.facing.as_deref())?;
        let has_kicks = logged.is_empty() || logged.iter().any(|game| !game.is_empty());
        ensure!(has_kicks, "the logs hold no kick that counts; --facing takes a team's name as a log has it");
        let manifest = self.programme.manifest(json!({
            "team": self.team.fingerprint,
            "logs": digest(&logged.iter().map(digest).collect::<Vec<_>>()),
            "only": self.topics,
            "afresh": self.is_afresh,
            "rounds": self.rounds,
            "games": self.games,
            "runs": self.runs,
            "whim": self.whim,
        }));
        let experiment = runner.open(folder, "fit.json", manifest)?;
        if let Ok(report) = fs::read_to_string(folder.join(REPORT)) {
            return Ok(report);
        }
        experiment.check_open()?;
        experiment.announce(self.programme.introductions(&self.team));

        let mut priors = (**team.models()).clone();
        if self.is_afresh {
            self.topics.iter().for_each(|topic| priors.0[*topic as usize] = None);
        }
        let patience = team.role(11).parameters()[&PATIENCE];
        let logged = Vec::from_iter(logged.into_iter().map(|plays| Game { plays, ..Game::default() }));
        let (mut models, mut rounds, mut critic) = (priors.clone(), Vec::new(), Critic::default());
        for round in 1..=self.rounds {
            rounds.push(self.play(&experiment, &team, &models, round)?);
            rounds.drain(..rounds.len().saturating_sub(REMEMBERED_ROUNDS));
            let seen = games(&rounds, &logged, false);
            if self.learns_from_tries() {
                let tries = Vec::from_iter(seen.iter().map(|game| &game.tries));
                experiments::study(&mut critic, &tries)?;
                for &topic in &self.topics {
                    let prior = model_or_default(&priors, topic);
                    models.0[topic as usize] = Some(experiments::learn(topic, &prior, &tries, &critic));
                }
            } else {
                let plays = Vec::from_iter(seen.iter().map(|game| &game.plays[..]));
                models = lessons::learn(models, &priors, &self.topics, &plays, patience)?;
            }
            say(format!("Round {round} of {} is learnt", self.rounds));
        }
        let calibration =
            Calibration::new([team.models(), &models], &self.topics, &games(&rounds, &logged, true), patience, &critic);
        let mut files = team.files().clone();
        files.extend(self.topics.iter().filter_map(|topic| Some((topic.path(), models.get(*topic)?.to_json(*topic)))));
        TeamOutput::new(folder, WORKINGS).write(&files)?;
        write_text(&folder.join("calibration.svg"), &calibration.plot())?;
        let (seen, seed) = (games(&rounds, &logged, false).len(), experiment.seed);
        let report = format!("The models learnt from {seen} games, with the seed {seed}. {calibration}");
        write_text(&folder.join(REPORT), &report)?;
        // A game's plays take about a megabyte. If they cannot be removed, they cost only space.
        let _ = fs::remove_dir_all(folder.join(WORKINGS));
        Ok(report)
    }

    fn learns_from_tries(&self) -> bool {
        self.topics.iter().any(|topic| !topic.is_forecast())
    }

    /// The layer with which a team plays by `models`, and tries new things.
    fn learner(&self, name: &str, files: &Files, models: &Models) -> Arc<Entrant> {
        let setting = |topic: &Topic| match topic {
            Topic::Correction => format!("{} {:.4}\n", CURIOSITY.term.name, CURIOSITY_PER_WHIM * self.whim),
            Topic::Fields => format!(
                "{} {:.2}\n",
                WANDER_METRES.term.name,
                (METRES_PER_WHIM * self.whim).min(WANDER_METRES.term.range.1)
            ),
            _ => format!("{} {}\n", WHIM.term.name, self.whim),
        };
        let settings = String::from_iter(BTreeSet::from_iter(self.topics.iter().map(setting)));
        let mut files = layer_over(files, &format!("* Parameters\n{settings}"));
        files.extend(self.topics.iter().map(|topic| (topic.path(), model_or_default(models, *topic).to_json(*topic))));
        Arc::new(Entrant::candidate(name, files))
    }

    /// One round's matches, and then its drills.
    fn play(&self, experiment: &Experiment, team: &Team, models: &Models, round: usize) -> anyhow::Result<Vec<Game>> {
        // An opponent that had the team's models is a style of the same team, so it learns too and its kicks count.
        let pool = self.programme.opponents.iter().map(|opponent| match opponent.team() {
            Ok(own) if own.models() == team.models() => (self.learner(opponent.name(), own.files(), models), true),
            _ => (Arc::clone(opponent), false),
        });
        let (pool, learner) = (pool.collect::<Vec<_>>(), self.learner("candidate", team.files(), models));
        let matches = (0..self.games).map(|game| Task::Match { is_swapped: game / pool.len() as u64 % 2 == 1 });
        let batches = self.programme.drills.iter().flat_map(|drill| {
            let batch = |first: u32| Task::Drill {
                drill: Box::new(drill.clone()),
                runs: first..self.runs.min(first + RUNS_PER_BATCH),
            };
            (0..self.runs).step_by(RUNS_PER_BATCH as usize).map(batch)
        });
        let tasks: Vec<Task> = matches.chain(batches).collect();
        let (count, folder) = (tasks.len() as u64, format!("{WORKINGS}/round-{round}"));
        let trials = (1..).zip(tasks).zip(pool.iter().cycle()).map(|((number, task), (opponent, counts))| Trial {
            number,
            seed: derived_seed(experiment.seed, &folder, number),
            teams: [&learner, opponent].map(Arc::clone),
            keep: Keep { plays: [true, *counts], tries: self.learns_from_tries(), ..Keep::default() },
            task,
        });
        let (stage, mut games) =
            (Stage::new(&folder, (round as u64 - 1) * count..self.rounds as u64 * count), Vec::new());
        experiment.play(&stage, trials, |outcome| {
            // The next round follows from this one, so a game that is played again later would not fit.
            if !outcome.is_valid() {
                bail!("game {} of round {round} is {outcome}", outcome.number);
            }
            games.push(Game { plays: outcome.plays, tries: outcome.tries.unwrap_or_default() });
            Ok(true)
        })?;
        Ok(games)
    }
}

/// The games that the models are judged on, or else those that they learn from.
fn games<'a>(rounds: &'a [Vec<Game>], logged: &'a [Game], are_unseen: bool) -> Vec<&'a Game> {
    let games = rounds.iter().map(Vec::as_slice).chain([logged]).flat_map(|games| (1..).zip(games));
    games.filter(|(number, _)| (number % UNSEEN_EVERY == 0) == are_unseen).map(|(_, game)| game).collect()
}

/// What a team with no model for `topic` goes by.
fn model_or_default(models: &Models, topic: Topic) -> Model {
    match models.get(topic) {
        Some(model) => model.clone(),
        None if topic.is_forecast() => descent::curve(topic.inputs().len()),
        None => experiments::neutral(topic),
    }
}
