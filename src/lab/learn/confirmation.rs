//! Fresh games, which alone say whether the learned team is better.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::WORKINGS;
use crate::lab::budget::{Budget, Purse};
use crate::lab::programme::Pairs;
use crate::lab::runner::{Experiment, Stage, say};
use crate::lab::trial::derived_seed;
use crate::lab::{Entrant, Estimate, Programme, Verdict};
use crate::team::files::Files;

/// Whatever the budget, so many trials are played.
const FEWEST_TRIALS: u64 = 4;
/// Only a clock ends a series this long.
const ENDLESS: u64 = u32::MAX as u64;

#[derive(Serialize)]
pub(super) struct Confirmation {
    pub(super) against: String,
    pub(super) is_of_drills: bool,
    /// The games or runs of each team.
    pub(super) count: usize,
    /// In goals a game, or in successes for each 100 runs. None if no game was valid.
    pub(super) gain: Option<Estimate>,
    pub(super) verdict: Verdict,
}

impl Confirmation {
    /// `teams` are the learned one and the original. They play from the same seeds, which belong to that learned team
    /// and to this `index` alone. If the original is the only opponent, they just play each other.
    pub(super) fn play(
        experiment: &mut Experiment,
        index: usize,
        programme: &Programme,
        teams: [&Files; 2],
        budget: Budget,
        round: u64,
    ) -> anyhow::Result<Self> {
        let is_of_drills = !programme.drills.is_empty();
        let is_direct = !is_of_drills && programme.opponents.iter().all(|team| team.files() == Some(teams[1]));
        let teams = [("learned", teams[0]), ("original", teams[1])]
            .map(|(name, files)| Arc::new(Entrant::candidate(name, files.clone())));
        let name = format!("confirm-{}-{index}", teams[0].fingerprint);
        let (folder, teams) = (format!("{WORKINGS}/{name}"), &teams[..if is_direct { 1 } else { 2 }]);
        let (purse, store) = (Purse::open(experiment, &name, budget)?, experiment.store(&folder));
        let against = programme.opponent_names();
        say(format!("Confirming in fresh {} against {against}", if is_of_drills { "drills" } else { "games" }));
        // Once one team has begun a turn, the other plays it too.
        let is_due = |number: u64| {
            number <= FEWEST_TRIALS
                || (teams.len() == 2 && number.is_multiple_of(2))
                || purse.allows(number - 1, store.has(number))
        };
        let mut trials = programme.trials(teams, ENDLESS, derived_seed(experiment.seed, &folder, 0));
        let (mut pairs, mut margins, mut done) = (Pairs::default(), Vec::new(), 0);
        // A cluster takes at once all that it is offered, so the clock is asked again after each round.
        for end in (1..).map(|rounds| rounds * round) {
            let stage = Stage::new(&folder, done..purse.expected(done).max(end));
            let due = trials.by_ref().take(round as usize).take_while(|trial| is_due(trial.number));
            let played = experiment.play(&stage, due, |outcome| {
                done += 1;
                if is_direct {
                    margins.extend(programme.scores(0, &outcome));
                } else {
                    margins.extend(pairs.add(programme, &outcome).iter().map(|[learned, original]| learned - original));
                }
                Ok(true)
            });
            purse.remember(experiment)?;
            played?;
            if done < end {
                break;
            }
        }
        let gain = Estimate::of_scores(&margins).map(|gain| if is_of_drills { gain.in_percent() } else { gain });
        Ok(Self { against, is_of_drills, count: margins.len(), gain, verdict: Verdict::of(gain) })
    }
}

impl fmt::Display for Confirmation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { against, count, .. } = self;
        let [played, unit] =
            if self.is_of_drills { ["runs of its attacks", "stopped in 100"] } else { ["games", "goals a game"] };
        let Some(gain) = self.gain else {
            return write!(out, "Against {against}, no fresh game was played to its end.");
        };
        let verdict = match self.verdict {
            Verdict::Better => "The gain is real",
            Verdict::Worse => "The rules do harm",
            _ => "That may be luck",
        };
        write!(out, "Against {against}, in {count} fresh {played}: {gain} {unit}. {verdict}.")
    }
}
