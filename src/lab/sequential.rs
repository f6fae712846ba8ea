//! Wald's sequential probability ratio test on the goal margin, run once in each direction.

use super::summary::Verdict;

/// The chance of calling two equal teams different, and of missing a difference of the size looked for.
const FALSE_ALARM: f64 = 0.05;
const MISS: f64 = 0.05;
/// The variance is estimated from the games, which takes a few.
const FEWEST_GAMES: u32 = 10;

pub(super) struct SequentialTest {
    /// The least difference that matters, in goals a game.
    goals: f64,
    games: u32,
    sum: f64,
    squares: f64,
}

impl SequentialTest {
    pub(super) fn new(goals: f64) -> Self {
        Self { goals, games: 0, sum: 0.0, squares: 0.0 }
    }

    pub(super) fn add(&mut self, margin: f64) {
        (self.games, self.sum, self.squares) = (self.games + 1, self.sum + margin, self.squares + margin * margin);
    }

    /// The log-likelihood ratio of a true margin of `mean` against one of 0, each with the variance that suits it best.
    fn evidence(&self, mean: f64) -> f64 {
        let games = f64::from(self.games);
        // One more goal of spread keeps a run of equal scores from proving anything at once.
        let spread = |mean: f64| 1.0 + self.squares - 2.0 * mean * self.sum + games * mean * mean;
        games / 2.0 * (spread(0.0) / spread(mean)).ln()
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        let (better, worse) = (self.evidence(self.goals), self.evidence(-self.goals));
        let (accept, reject) = (((1.0 - MISS) / (FALSE_ALARM / 2.0)).ln(), (MISS / (1.0 - FALSE_ALARM / 2.0)).ln());
        match better.max(worse) {
            _ if self.games < FEWEST_GAMES => None,
            most if most >= accept => Some(if better > worse { Verdict::Better } else { Verdict::Worse }),
            most if most <= reject => Some(Verdict::Close),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::physics::Random;
    use rand::{Rng, SeedableRng};

    /// Each team has 20 chances, and the first scores `lead` more of them on average.
    fn share_of(verdict: Verdict, lead: f64) -> f64 {
        let mut random = Random::seed_from_u64(1);
        let mut goals = |mean: f64| (0..20).filter(|_| random.random_bool(mean / 20.0)).count() as f64;
        let mut series = || {
            let mut test = SequentialTest::new(1.0);
            while test.verdict().is_none() {
                test.add(goals(2.0 + lead) - goals(2.0));
            }
            test.verdict()
        };
        (0..1000).filter(|_| series() == Some(verdict)).count() as f64 / 1000.0
    }

    #[test]
    fn it_errs_no_more_often_than_it_says() {
        assert!(share_of(Verdict::Close, 0.0) >= 1.0 - FALSE_ALARM);
        assert!(share_of(Verdict::Better, 1.0) >= 1.0 - MISS);
        assert!(share_of(Verdict::Worse, -1.0) >= 1.0 - MISS);
    }
}
