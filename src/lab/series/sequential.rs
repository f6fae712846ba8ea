//! Wald's sequential probability ratio test on the goal margin, run once in each direction.

use crate::lab::Verdict;

/// The chance of calling two equal teams different, and of missing a difference of the size looked for.
const FALSE_ALARM: f64 = 0.05;
const MISS: f64 = 0.05;
/// The variance is estimated from the games, which takes a few.
const FEWEST_GAMES: u32 = 10;
/// The differences looked for are the least that matters and its doubles, this many in all.
const SIZES: i32 = 16;

pub(super) struct SequentialTest {
    /// The least difference that matters, in goals a game.
    pub(super) goals: f64,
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

    /// The same for any lead of `least` or more, each size being taken for half as likely as the one before. Against
    /// the least alone, a rout would pass for a wide spread, and prove little.
    fn evidence_of_lead(&self, least: f64) -> f64 {
        (0..SIZES).map(|size| self.evidence(least * 2_f64.powi(size)).exp() / 2_f64.powi(size + 1)).sum::<f64>().ln()
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        let (accept, reject) = (((1.0 - MISS) / (FALSE_ALARM / 2.0)).ln(), (MISS / (1.0 - FALSE_ALARM / 2.0)).ln());
        if self.games < FEWEST_GAMES {
            None
        } else if self.evidence_of_lead(self.goals) >= accept {
            Some(Verdict::Better)
        } else if self.evidence_of_lead(-self.goals) >= accept {
            Some(Verdict::Worse)
        } else {
            (self.evidence(self.goals).max(self.evidence(-self.goals)) <= reject).then_some(Verdict::Close)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::physics::Random;
    use rand::{Rng, SeedableRng};

    /// The verdicts and lengths of 1000 series. Each team has 40 chances, and the first scores `lead` more of them.
    fn series(goals_looked_for: f64, lead: f64) -> Vec<(Verdict, u32)> {
        let mut random = Random::seed_from_u64(1);
        let mut goals = |mean: f64| (0..40).filter(|_| random.random_bool(mean / 40.0)).count() as f64;
        let mut one = || {
            let mut test = SequentialTest::new(goals_looked_for);
            loop {
                test.add(goals(2.0 + lead) - goals(2.0));
                if let Some(verdict) = test.verdict() {
                    return (verdict, test.games);
                }
            }
        };
        (0..1000).map(|_| one()).collect()
    }

    #[test]
    fn it_errs_no_more_often_than_it_says() {
        let share_of = |verdict, lead| series(1.0, lead).iter().filter(|end| end.0 == verdict).count() as f64 / 1000.0;
        assert!(share_of(Verdict::Close, 0.0) >= 1.0 - FALSE_ALARM);
        assert!(share_of(Verdict::Better, 1.0) >= 1.0 - MISS);
        assert!(share_of(Verdict::Worse, -1.0) >= 1.0 - MISS);
    }

    #[test]
    fn a_larger_margin_stops_sooner() {
        let games = [1.0, 3.0, 10.0, 30.0].map(|lead| series(0.5, lead).iter().map(|end| end.1).sum::<u32>() / 1000);
        assert!(games[0] > games[1] && games[1] < 20 && games[2..] == [FEWEST_GAMES; 2], "{games:?}");
    }
}
