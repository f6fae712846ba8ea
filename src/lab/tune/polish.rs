//! The optimiser for a team that is good already: plain SPSA, which adds up many gains too small to be seen alone.
//!
//! Each pair of candidates has many knobs a nudge up or down, opposite in the two, and all lean toward the winner.

use std::ops::RangeInclusive;

use rand::Rng;

use super::search::{Finding, Level};
use crate::team::prediction::{NORMAL_TO_LOGISTIC, logistic};

/// The levels in one nudge.
pub(super) const NUDGE: Level = 8;
/// The nudges that a knob moves after a game that was won by a usual margin.
const RATE: f64 = 0.03;
/// With more nudged at once, their effects would blur a score more than luck does.
const MOST_AT_ONCE: f64 = 150.0;
/// The result is the mean over this last share of the rounds, which has less luck in it than the last round alone.
const AVERAGED_SHARE: f64 = 0.25;
/// A knob that has moved by fewer standard errors of luck is put back, which keeps the list of changes short.
const LEAST_ERRORS: f64 = 0.8;

#[derive(Clone)]
struct Track {
    levels: RangeInclusive<Level>,
    centre: f64,
    /// The centre after each round.
    path: Vec<f64>,
    /// What this round's games ask for, in levels, and the sum of the squares of all that games have asked for.
    pull: f64,
    squares: f64,
    games: f64,
}

impl Track {
    fn level(&self, place: f64) -> Level {
        (place.round() as Level).clamp(*self.levels.start(), *self.levels.end())
    }
}

pub(super) struct Polish {
    tracks: Vec<Track>,
    /// Of all games: their number, and the sum of their squared scores.
    spread: (f64, f64),
}

impl Polish {
    pub(super) fn new(levels: impl Iterator<Item = RangeInclusive<Level>>) -> Self {
        let track = |levels| Track { levels, centre: 0.0, path: Vec::new(), pull: 0.0, squares: 0.0, games: 0.0 };
        Self { tracks: levels.map(track).collect(), spread: (0.0, 0.0) }
    }

    pub(super) fn propose(&self, pairs: usize, random: &mut impl Rng) -> Vec<[Vec<Level>; 2]> {
        let share = (MOST_AT_ONCE / self.tracks.len() as f64).min(1.0);
        let mut opposites = |track: &Track| {
            let way = f64::from(random.random_bool(share)) * if random.random() { 1.0 } else { -1.0 };
            let level = |way: f64| track.level(track.centre + way * f64::from(NUDGE));
            (level(way), level(-way))
        };
        (0..pairs).map(|_| self.tracks.iter().map(&mut opposites).collect::<(Vec<_>, Vec<_>)>().into()).collect()
    }

    pub(super) fn record(&mut self, candidate: &[Level], rival: &[Level], score: f64) {
        self.spread = (self.spread.0 + 1.0, self.spread.1 + score * score);
        let rate = self.rate();
        for (knob, track) in self.tracks.iter_mut().enumerate() {
            let other = rival[knob];
            let pull = rate * score * (f64::from(candidate[knob]) - f64::from(other)) / 2.0;
            (track.pull, track.squares) = (track.pull + pull, track.squares + pull * pull);
            track.games += f64::from(candidate[knob] != other);
        }
    }

    /// The nudges for each unit of score, so that matches and drills move knobs at a like pace.
    fn rate(&self) -> f64 {
        RATE / ((self.spread.1 + 1.0) / (self.spread.0 + 1.0)).sqrt()
    }

    pub(super) fn learn(&mut self) {
        for track in &mut self.tracks {
            let [least, most] = [track.levels.start(), track.levels.end()].map(|level| f64::from(*level));
            track.centre = (track.centre + std::mem::take(&mut track.pull)).clamp(least, most);
            track.path.push(track.centre);
        }
    }

    /// The moves worth keeping.
    pub(super) fn findings(&self) -> Vec<Finding> {
        let finding = |(knob, track): (usize, &Track)| {
            let last = track.path.iter().rev().take((AVERAGED_SHARE * track.path.len() as f64).ceil() as usize);
            let place = last.clone().sum::<f64>() / last.count().max(1) as f64;
            let (level, errors) = (track.level(place), place.abs() / track.squares.sqrt().max(1e-9));
            // Each game measured the slope over two nudges, and the knob moved by the rate times their sum.
            let gain = (place / f64::from(NUDGE)).powi(2) / (2.0 * self.rate() * track.games.max(1.0));
            let confidence = logistic(NORMAL_TO_LOGISTIC * errors);
            (level != 0 && errors > LEAST_ERRORS).then_some(Finding { knob, level, gain, confidence })
        };
        self.tracks.iter().enumerate().filter_map(finding).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::soccer::physics::Random;

    #[test]
    fn it_wins_back_half_of_many_losses_that_are_each_far_smaller_than_the_luck() {
        // Each of 40 knobs is two nudges from its best, and costs 0.1 goals. Another 40 do nothing.
        let best = |knob: usize| if knob.is_multiple_of(2) { 2.0 } else { -2.0 };
        let cost = |(knob, level): (usize, &Level)| 0.025 * (f64::from(*level) / f64::from(NUDGE) - best(knob)).powi(2);
        let worth = |levels: &[Level]| -levels.iter().enumerate().take(40).map(cost).sum::<f64>();
        let (mut polish, mut random) = (Polish::new((0..80).map(|_| -60..=60)), Random::seed_from_u64(1));
        for _ in 0..40 {
            for [one, other] in polish.propose(25, &mut random) {
                polish.record(&one, &other, worth(&one) - worth(&other) + random.random_range(-4.0..4.0));
            }
            polish.learn();
        }
        let mut levels = [0; 80];
        polish.findings().iter().for_each(|finding| levels[finding.knob] = finding.level);
        assert!(worth(&levels) > -2.0 && worth(&[0; 80]) < -3.9, "{}", worth(&levels));
    }
}
