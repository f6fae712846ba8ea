//! What teams are tried on: matches or drills against a pool of opponents, taken in turns.

use std::sync::Arc;

use serde_json::{Value, json};

use super::drill::Drill;
use super::trial::{Keep, Outcome, Status, Task, Trial, derived_seed};
use super::{Entrant, Estimate};

/// So many runs of a drill cost about what a game does, and their successes have about as much luck in them as its goals.
pub(super) const RUNS_PER_GAME: u32 = 25;

pub(crate) struct Programme {
    /// One at least.
    pub(super) opponents: Vec<Arc<Entrant>>,
    /// With none, a turn is a match.
    pub(super) drills: Vec<Drill>,
}

/// What we call the teams that we make up. The server tells teams apart by name.
const OWN_NAMES: [&str; 5] = ["candidate", "rival", "tuned", "learned", "original"];

impl Programme {
    /// For teams that we make up.
    pub(crate) fn new(mut opponents: Vec<Entrant>, drills: Vec<Drill>) -> Self {
        Entrant::name_apart(&mut opponents);
        Self {
            opponents: opponents.into_iter().map(|team| Arc::new(team.named_apart_from(&OWN_NAMES))).collect(),
            drills,
        }
    }

    /// Against each opponent, a team plays on both sides, or else each drill.
    fn turns_per_opponent(&self) -> u64 {
        if self.drills.is_empty() { 2 } else { self.drills.len() as u64 }
    }

    /// After so many turns, it starts again.
    pub(super) fn turns(&self) -> u64 {
        self.turns_per_opponent() * self.opponents.len() as u64
    }

    /// Turns count from 0.
    pub(super) fn opponent(&self, turn: u64) -> usize {
        (turn % self.turns() / self.turns_per_opponent()) as usize
    }

    pub(super) fn drill(&self, turn: u64) -> Option<&Drill> {
        self.drills.get((turn % self.turns_per_opponent()) as usize)
    }

    pub(super) fn trial(&self, number: u64, seed: u64, turn: u64, team: &Arc<Entrant>) -> Trial {
        let task = match self.drill(turn) {
            Some(drill) => Task::Drill { drill: Box::new(drill.clone()), runs: 0..RUNS_PER_GAME },
            None => Task::Match { is_swapped: turn % 2 == 1 },
        };
        let teams = [team, &self.opponents[self.opponent(turn)]].map(Arc::clone);
        Trial { number, seed, teams, keep: Keep::default(), task }
    }

    /// Each of `teams` plays each turn, from the same seed. The first turn has `seed` itself, so that any game can be
    /// played again as a single match.
    pub(super) fn trials(&self, teams: &[Arc<Entrant>], turns: u64, seed: u64) -> impl Iterator<Item = Trial> {
        let count = teams.len() as u64;
        (0..turns * count).map(move |index| {
            let turn = index / count;
            let seed = if turn == 0 { seed } else { derived_seed(seed, "game", turn + 1) };
            self.trial(index + 1, seed, turn, &teams[(index % count) as usize])
        })
    }

    /// The margin of a match, or for each run 1 if it was a success. None if the trial was invalid.
    pub(super) fn scores(&self, turn: u64, outcome: &Outcome) -> Vec<f64> {
        match (&outcome.status, self.drill(turn)) {
            (Status::Played(played), _) => vec![played.margin()],
            (Status::Drilled { runs }, Some(drill)) => runs.iter().map(|run| drill.is_success(run).into()).collect(),
            _ => Vec::new(),
        }
    }

    /// The object `design`, with what tells this programme from any other.
    pub(super) fn manifest(&self, mut design: Value) -> Value {
        design["against"] = json!(self.opponents.iter().map(|team| &team.fingerprint).collect::<Vec<_>>());
        design["drill_digests"] = json!(self.drills.iter().map(digest).collect::<Vec<_>>());
        design
    }

    pub(super) fn introductions(&self, team: &Entrant) -> impl Iterator<Item = String> {
        [team.introduction()].into_iter().chain(self.opponents.iter().map(|team| team.introduction()))
    }

    pub(super) fn opponent_names(&self) -> String {
        self.opponents.iter().map(|team| team.name()).collect::<Vec<_>>().join(", ")
    }
}

/// Twelve hex digits that change with `content`.
pub(super) fn digest(content: &impl serde::Serialize) -> String {
    format!("{:012x}", derived_seed(0, &json!(content).to_string(), 0))
}

/// The scores of two teams that played the same turns.
#[derive(Default)]
pub(super) struct Pairs {
    /// The first team's latest turn.
    waiting: (u64, Vec<f64>),
    pub(super) scores: Vec<[f64; 2]>,
}

impl Pairs {
    /// Takes the trials of [`Programme::trials`] in order. Gives the pairs that this one completes.
    pub(super) fn add(&mut self, programme: &Programme, outcome: &Outcome) -> &[[f64; 2]] {
        let (turn, before) = ((outcome.number - 1) / 2, self.scores.len());
        let scores = programme.scores(turn, outcome);
        if outcome.number % 2 == 1 {
            self.waiting = (turn, scores);
        } else if self.waiting.0 == turn {
            self.scores.extend(self.waiting.1.iter().zip(scores).map(|(first, second)| [*first, second]));
        }
        &self.scores[before..]
    }

    /// The first team's mean, the second's, and the first one's lead.
    pub(super) fn estimates(&self) -> Option<[Estimate; 3]> {
        let of =
            |figure: fn(&[f64; 2]) -> f64| Estimate::of_scores(&self.scores.iter().map(figure).collect::<Vec<_>>());
        Some([of(|pair| pair[0])?, of(|pair| pair[1])?, of(|pair| pair[0] - pair[1])?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::Verdict;

    #[test]
    fn two_teams_are_compared_on_games_that_share_a_seed_a_side_and_an_opponent() {
        let team = |name| Arc::new(Entrant::candidate(name, Default::default()));
        let programme = Programme { opponents: vec![team("x"), team("y")], drills: Vec::new() };
        let teams = [team("a"), team("b")];
        let trials: Vec<Trial> = programme.trials(&teams, 5, 9).collect();
        let sides =
            trials.iter().map(|trial| trial.swap_for_sides(trial.teams.each_ref().map(|team| team.name())).concat());
        assert_eq!(sides.collect::<Vec<_>>(), ["ax", "bx", "xa", "xb", "ay", "by", "ya", "yb", "ax", "bx"]);
        assert!(trials.chunks(2).all(|pair| pair[0].seed == pair[1].seed) && trials[0].seed != trials[8].seed);

        // The pairs differ widely, and within each the first team scores two more. One game is missing.
        let mut pairs = Pairs::default();
        for (number, goals) in [(1, 2), (2, 0), (3, 9), (4, 7), (6, 0), (7, 12), (8, 10), (9, 3), (10, 1)] {
            let game = json!({ "number": number, "seed": 0, "teams": ["", ""], "fingerprints": ["", ""], "left": "",
                "goals": [goals, 1], "statistics": {} });
            pairs.add(&programme, &serde_json::from_value(game).unwrap());
        }
        let [first, second, lead] = pairs.estimates().unwrap();
        assert_eq!((first.mean, second.mean, lead.mean), (5.5, 3.5, 2.0));
        assert_eq!([first, lead].map(Some).map(Verdict::of), [Verdict::Unclear, Verdict::Better]);
    }
}
