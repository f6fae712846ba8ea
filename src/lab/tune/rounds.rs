//! The search, a round at a time. Resuming goes through the stored rounds again, and plays what they lack.

use std::time::Instant;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::optimiser::Optimiser;
use super::plan::{self, Opponent, Trial, fixture};
use super::search::Finding;
use super::{Budget, Run, SEARCH_PER_FINAL};
use crate::lab::progress::Progress;
use crate::lab::store::{Store, read_json, write_json};
use crate::lab::trial::Trial as Fixture;

/// How the search went.
#[derive(Default)]
pub(super) struct Course {
    pub(super) games: u64,
    pub(super) invalid_games: u64,
    /// After each round, the games so far and the goals a game that the changes kept are expected to gain.
    pub(super) estimates: Vec<(u64, f64)>,
    pub(super) findings: Vec<Finding>,
}

#[derive(Default, Serialize, Deserialize)]
struct Clock {
    seconds: f64,
}

/// The search's part of the budget, over this and all earlier sittings.
struct Allowance {
    games: u64,
    seconds: Option<f64>,
    seconds_before: f64,
    began: Instant,
}

impl Allowance {
    fn new(run: &Run, clock: Clock) -> Self {
        let (games, seconds) = match run.tuning.budget {
            Budget::Games(games) => (run.split.0 * games.saturating_sub(2 * run.tuning.final_games(0)), None),
            Budget::Minutes(minutes) => {
                (u64::MAX, Some(minutes * 60.0 * SEARCH_PER_FINAL as f64 / (SEARCH_PER_FINAL + 2) as f64))
            }
        };
        Self { games, seconds, seconds_before: clock.seconds, began: Instant::now() }
    }

    fn seconds_spent(&self) -> f64 {
        self.seconds_before + self.began.elapsed().as_secs_f64()
    }

    fn has_time(&self) -> bool {
        self.seconds.is_none_or(|seconds| self.seconds_spent() < seconds)
    }

    /// How much is used and how much there is, in the budget's own unit.
    fn used(&self, games: u64) -> (u64, u64) {
        self.seconds.map_or((games, self.games), |seconds| (self.seconds_spent() as u64, seconds as u64))
    }
}

/// The games of a round that are still to be played. A round that was finished stays as it was, invalid games and all.
fn unplayed(run: &Run, store: &Store, trials: &[Trial]) -> anyhow::Result<Vec<Fixture>> {
    let stored = trials.iter().map(|trial| store.load(trial.number)).collect::<anyhow::Result<Vec<_>>>()?;
    if let Some((trial, game)) = trials.iter().zip(&stored).find_map(|(trial, game)| Some((trial, game.as_ref()?))) {
        let is_as_planned = fixture(run, trial)?.teams[0].fingerprint == game.fingerprints[0];
        ensure!(
            is_as_planned,
            "game {} is not the one that the games before it call for; give another --out",
            game.number
        );
    }
    let mut fixtures = Vec::new();
    if stored.contains(&None) {
        for trial in trials {
            if store.resume(trial.number)?.is_none() {
                store.check_open()?;
                fixtures.push(fixture(run, trial)?);
            }
        }
    }
    Ok(fixtures)
}

pub(super) fn search(run: &Run) -> anyhow::Result<Course> {
    let (subject, store) = (&run.tuning.subject, run.store("search"));
    let clock_file = store.folder.join("clock.json");
    let allowance = Allowance::new(run, read_json(&clock_file)?.unwrap_or_default());
    let mut stored = store.numbers().count() as u64;
    let progress = Progress::new(allowance.used(stored).0, allowance.used(stored).1);
    progress.say(&format!("Tuning {} knobs: {}", subject.panel.knobs.len(), subject.team.introduction()));
    run.opponents.iter().for_each(|team| progress.say(&format!("Opponent: {}", team.introduction())));
    if run.split.0 > 1 {
        progress.say(&format!("The search plays short games, {} in the time of a full one", run.split.0));
    }
    progress.say(&format!("Seed {}; {} holds {stored} games so far", run.seed, run.folder.display()));

    let mut search = Optimiser::new(subject, run.split.0);
    let conditions = run.split.shorten(&run.tuning.conditions);
    let mut course = Course::default();
    loop {
        let mut trials = plan::round(run, &store, &search, course.games)?;
        let round_end = course.games + trials.len() as u64;
        trials.retain(|trial| trial.number <= allowance.games);
        let fixtures = if allowance.has_time() { unplayed(run, &store, &trials)? } else { Vec::new() };
        let in_time = fixtures.into_iter().take_while(|_| allowance.has_time());
        let save_clock = || write_json(&clock_file, &Clock { seconds: allowance.seconds_spent() });
        run.venue.play(&conditions, &store, in_time, &mut |result| {
            stored += 1;
            progress.advance_to(allowance.used(stored).0);
            progress.tell_if_invalid(&result);
            save_clock().map(|()| true)
        })?;
        save_clock()?;

        let before = course.games;
        for trial in &trials {
            let Some(game) = store.load(trial.number)? else { continue };
            course.games += 1;
            match (game.played(), &trial.opponent) {
                (None, _) => course.invalid_games += 1,
                (Some(game), Opponent::Rival(rival)) => {
                    search.record(&trial.candidate, Some(rival), 0, run.split.score(game))
                }
                (Some(game), Opponent::Pool(index)) => {
                    search.record(&trial.candidate, None, 1 + index, run.split.score(game))
                }
            }
        }
        if course.games > before {
            search.learn();
            course.findings = search.findings();
            let gain = course.findings.iter().fold(0.0, |sum, finding| sum + finding.gain);
            course.estimates.push((course.games, gain));
            let kept = course.findings.len();
            progress
                .status(format!("{} games; changes kept: {kept}, estimated at {gain:+.2} goals a game", course.games));
        }
        if course.games < round_end {
            return Ok(course);
        }
    }
}
