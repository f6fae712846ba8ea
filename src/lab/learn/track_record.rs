//! What a proposal did to whole matches, and whether it is to be kept.

use super::induction::Insight;
use super::proposal::Proposal;
use crate::lab::Estimate;

/// What a proposal is expected to gain in a match before any is played with it, in goals: for each standard error by
/// which its moments gained. The second number is the doubt about that, and the third about a coach's idea.
const EXPECTATION: [f64; 3] = [0.06, 0.3, 0.5];
/// A proposal is kept if it is expected to gain at least this.
const LEAST_GAIN: f64 = 0.1;
/// An idea has no other evidence than the games, and must gain there by so many standard errors.
const SHOWN: f64 = 1.5;
/// A proposal that has done harm by so many standard errors is not kept, and by the second number is played no more.
const HARMFUL: [f64; 2] = [2.0, 3.0];
/// So many games show a rule that wrecks the team.
const FEWEST_GAMES: usize = 10;

/// The sums from which a proposal's effect on a match is found by least squares.
#[derive(Default)]
pub(super) struct TrackRecord {
    /// The latest that it was played for. A coach's idea has none.
    insight: Option<Insight>,
    games: usize,
    leverage: f64,
    products: f64,
    squares: f64,
}

/// A proposal at the end of the search.
pub(super) struct Assessed {
    pub(super) proposal: Proposal,
    /// In how many exploring games it was on trial, and the goals a game that it made there.
    pub(super) matches: Option<(usize, Estimate)>,
    pub(super) is_kept: bool,
    pub(super) expected_gain: f64,
}

/// The place in `records` for `insight`, other than those that are `taken`. Each round words its rules anew, so one
/// that is much like an earlier one carries on with that one's record.
pub(super) fn enter(records: &mut Vec<TrackRecord>, insight: Insight, taken: &[usize]) -> usize {
    let is_like = |record: &TrackRecord| record.insight.as_ref().is_some_and(|earlier| insight.is_much_like(earlier));
    let place = (0..records.len()).find(|place| !taken.contains(place) && is_like(&records[*place]));
    let place = place.unwrap_or_else(|| {
        records.push(TrackRecord::default());
        records.len() - 1
    });
    records[place].insight = Some(insight);
    place
}

impl TrackRecord {
    /// A game that ended with this `lead` over the usual margin, which has `share` times the proposal's effect in it.
    pub(super) fn note(&mut self, share: f64, lead: f64) {
        self.games += 1;
        self.leverage += share * share;
        self.products += share * lead;
        self.squares += lead * lead;
    }

    /// With its standard error.
    fn effect(&self) -> Option<(f64, f64)> {
        let gain = (self.games > 2).then(|| self.products / self.leverage)?;
        // Equal scores do not make a gain certain.
        let spread = ((self.squares - gain * self.products) / (self.games - 2) as f64).max(1.0);
        Some((gain, (spread / self.leverage).sqrt()))
    }

    fn lost_by(&self, errors: f64) -> bool {
        self.effect().is_some_and(|(gain, error)| gain < -errors * error)
    }

    pub(super) fn is_refuted(&self) -> bool {
        self.lost_by(HARMFUL[1])
    }

    /// Fresh games judge all the rules together, so one that does harm takes the good ones out with it. A doubtful one
    /// must therefore have been played, unless it `is_alone`.
    pub(super) fn assess(&self, proposal: &Proposal, is_alone: bool) -> Assessed {
        let (prior, doubt) =
            self.insight.as_ref().map_or((0.0, EXPECTATION[2]), |it| (EXPECTATION[0] * it.sureness, EXPECTATION[1]));
        let effect = self.effect();
        let expected_gain = effect
            .map_or(prior, |(gain, error)| prior + (gain - prior) * doubt * doubt / (doubt * doubt + error * error));
        let is_shown = match &self.insight {
            Some(insight) => is_alone || insight.is_proven() || self.games >= FEWEST_GAMES,
            None => effect.is_some_and(|(gain, error)| gain > SHOWN * error),
        };
        Assessed {
            proposal: proposal.clone(),
            matches: effect.map(|(gain, error)| (self.games, Estimate::around(gain, error, self.games - 2))),
            is_kept: is_shown && !self.lost_by(HARMFUL[0]) && expected_gain >= LEAST_GAIN,
            expected_gain,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::learn::experience::Subject;
    use crate::lab::learn::proposal::RuleNames;

    const UP: Subject = Subject::Skill { skill: 0, is_up: true };

    #[test]
    fn a_record_passes_to_a_rule_that_acts_at_much_the_same_moments() {
        let mut records = vec![TrackRecord::default()];
        let mut place = |subject, places, taken| enter(&mut records, Insight::acting_at(subject, places, 1.0), taken);
        assert_eq!(place(UP, 100..200, &[]), 1);
        // The moments after 200 are of later games.
        assert_eq!(place(UP, 80..900, &[]), 1);
        assert_eq!(place(UP, 80..900, &[1]), 2);
        assert_eq!(place(UP, 80..200, &[]), 3);
        assert_eq!(place(Subject::Skill { skill: 0, is_up: false }, 80..900, &[]), 4);
    }

    #[test]
    fn a_doubtful_rule_joins_others_only_once_it_was_played_and_none_that_wrecks_the_team_is_kept() {
        let is_kept = |merit: f64, is_alone: bool, games: u8, gain: f64| {
            let insight = Insight::acting_at(UP, 0..9, merit);
            let proposal = Proposal::of(&insight, &[], &mut RuleNames::default()).unwrap();
            let mut record = TrackRecord { insight: Some(insight), ..TrackRecord::default() };
            (0..games).for_each(|game| record.note(1.0, gain + if game % 2 == 0 { 5.0 } else { -5.0 }));
            record.assess(&proposal, is_alone).is_kept
        };
        assert!(!is_kept(1.0, false, 4, 0.0));
        assert!(is_kept(1.0, false, 10, 0.0) && is_kept(1.0, true, 0, 0.0) && is_kept(20.0, false, 0, 0.0));
        assert!(!is_kept(20.0, true, 4, -9.0));
    }
}
