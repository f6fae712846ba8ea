//! The search plays each game of its budget as several short ones.
//!
//! Luck averages out over playing time, however that is cut up. The effects of the other knobs that moved in a game
//! average out only over games, and a ruinous move shows within a minute.

use crate::lab::Conditions;
use crate::lab::trial::Played;
use crate::soccer::physics::ServerParameters;

/// In shorter halves, too much of the play is the aftermath of a kick-off.
const SHORTEST_HALF_SECONDS: f64 = 60.0;

/// What a lead of one in each statistic counts for. Together they come to about the goal margin, with less luck in them.
const COUNT_WEIGHTS: [(&str, f64); 3] = [("goals", 0.35), ("shots", 0.12), ("penalty_area_entries", 0.06)];
const TERRITORY_WEIGHT: f64 = 0.025;

/// How many short games stand for a full one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Split(pub(super) u64);

fn half_seconds(conditions: &Conditions) -> f64 {
    conditions.number("half_time").unwrap_or(ServerParameters::default().half_time.into())
}

impl Split {
    pub(super) fn finest(conditions: &Conditions) -> Self {
        Self(((half_seconds(conditions) / SHORTEST_HALF_SECONDS) as u64).max(1))
    }

    /// For the server. Stamina shrinks with the halves, or the search would learn to squander it.
    pub(super) fn options(self, full: &Conditions) -> Vec<String> {
        let capacity = full.number("stamina_capacity").unwrap_or(ServerParameters::default().stamina_capacity);
        // A negative value has no limit.
        let limited = [("half_time", half_seconds(full)), ("stamina_capacity", capacity)]
            .into_iter()
            .filter(|(_, value)| self.0 > 1 && *value > 0.0);
        limited.map(|(name, value)| format!("server::{name}={}", (value / self.0 as f64).ceil())).collect()
    }

    /// How the first team did in a short game, in goals of a full one.
    pub(super) fn score(self, game: &Played) -> f64 {
        let counts: f64 = COUNT_WEIGHTS.iter().map(|(key, weight)| weight * game.lead(key)).sum();
        self.0 as f64 * counts + TERRITORY_WEIGHT * game.lead("territory_percent")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn conditions(options: &[&str]) -> Conditions {
        let options = options.iter().map(|option| format!("server::{option}")).collect();
        Conditions { options, ..Conditions::default() }
    }

    #[test]
    fn halves_and_stamina_shrink_together_from_what_the_user_set() {
        for (options, split, half_time, capacity) in [
            (&[][..], 5, 60, 26120.0),
            (&["half_time=600", "half_time='150'", "stamina_capacity=9000"], 2, 75, 4500.0),
            (&["stamina_capacity=-1"], 5, 60, -1.0),
            (&["half_time=20"], 1, 20, 130600.0),
        ] {
            let mut full = conditions(options);
            assert_eq!(Split::finest(&full), Split(split));
            full.options.extend(Split(split).options(&full));
            let server = full.settings([]).unwrap().server;
            assert_eq!((server.half_time, server.stamina_capacity), (half_time, capacity));
        }
    }

    #[test]
    fn a_short_game_scores_as_the_full_one_that_it_is_a_part_of() {
        let game = |goals: f64| {
            let statistics =
                [("goals", [goals, 0.0]), ("shots", [3.0 * goals, goals]), ("territory_percent", [60.0, 40.0])];
            let statistics = statistics.map(|(key, pair)| (key.to_owned(), pair.map(Some))).into();
            Played {
                conduct: Default::default(),
                goals: [goals as u32, 0],
                shoot_out: None,
                toss_winner: None,
                statistics,
            }
        };
        assert!((Split(1).score(&game(5.0)) - 3.45).abs() < 1e-9);
        assert!((Split(5).score(&game(1.0)) - 3.45).abs() < 1e-9);
    }
}
