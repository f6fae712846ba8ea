//! What a proposal did to whole matches, and whether it is to be kept.

use super::experience::Subject;
use super::induction::{Guess, Insight};
use super::proposal::Proposal;
use crate::lab::Estimate;

/// What a finding is expected to gain in a match before any is played with it, in goals: for each standard error by
/// which its moments gained. The second number is the doubt about that, and the third about an idea or a lever.
const EXPECTATION: [f64; 3] = [0.06, 0.3, 0.5];
/// The doubt about a guess that weighs a skill, which changes far more choices than a lever.
const SKILL_DOUBT: f64 = 1.0;
/// A proposal is kept if it is expected to gain at least this.
const LEAST_GAIN: f64 = 0.1;
/// An idea has no other evidence than the games, and must gain there by so many standard errors.
const SHOWN: f64 = 1.5;
/// In times the doubt about it, the gain that must be expected to keep a guess, which is one of hundreds, and to call
/// any proposal settled.
const CLEAR: [f64; 2] = [2.0, 2.5];
/// A guess is hoped to gain so many times its doubt more than is expected, so that the untried ones get their turn.
const OPTIMISM: f64 = 1.5;
/// A proposal that has done harm by so many standard errors is not kept, and by the second number is played no more.
const HARMFUL: [f64; 2] = [2.0, 3.0];
/// So many games show a rule that wrecks the team.
const FEWEST_GAMES: usize = 10;

/// With the latest that the moments say of it.
#[derive(Default)]
pub(super) enum Origin {
    #[default]
    Idea,
    Finding(Insight),
    Guess(Guess),
}

/// The sums from which a proposal's effect on a match is found by least squares.
#[derive(Default)]
pub(super) struct TrackRecord {
    pub(super) origin: Origin,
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

/// What two measures of one gain say together. Each has its standard error.
fn pooled((one, doubt): (f64, f64), (other, error): (f64, f64)) -> (f64, f64) {
    let share = doubt * doubt / (doubt * doubt + error * error);
    (one + share * (other - one), share.sqrt() * error)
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

    /// The gain in a match, all told, and the doubt about it.
    fn expectation(&self) -> (f64, f64) {
        let before = match &self.origin {
            Origin::Idea => (0.0, EXPECTATION[2]),
            Origin::Finding(insight) => (EXPECTATION[0] * insight.sureness, EXPECTATION[1]),
            Origin::Guess(Guess { insight, goals, .. }) => match insight.subject {
                Subject::Skill { .. } => pooled((0.0, SKILL_DOUBT), *goals),
                Subject::Lever { .. } => pooled((0.0, EXPECTATION[2]), *goals),
            },
        };
        self.effect().map_or(before, |effect| pooled(before, effect))
    }

    /// What it may well gain. A guess that might wreck the team has no hope, unless games have already tried it.
    pub(super) fn hope(&self) -> f64 {
        let (gain, doubt) = self.expectation();
        let is_rash = matches!(&self.origin, Origin::Guess(guess) if guess.is_rash());
        if is_rash && self.games < FEWEST_GAMES { 0.0 } else { gain + OPTIMISM * doubt }
    }

    fn has_won_by(&self, doubts: f64) -> bool {
        let (gain, doubt) = self.expectation();
        self.games >= FEWEST_GAMES && gain > doubts * doubt
    }

    pub(super) fn has_won(&self) -> bool {
        self.has_won_by(CLEAR[0])
    }

    pub(super) fn is_settled(&self) -> bool {
        self.has_won_by(CLEAR[1])
    }

    /// Fresh games judge all the rules together, so one that does harm takes the good ones out with it. A doubtful one
    /// must therefore have been played, unless it `is_alone`.
    pub(super) fn assess(&self, proposal: &Proposal, is_alone: bool) -> Assessed {
        let (effect, (expected_gain, _)) = (self.effect(), self.expectation());
        let is_shown = match &self.origin {
            Origin::Idea => effect.is_some_and(|(gain, error)| gain > SHOWN * error),
            Origin::Finding(insight) => is_alone || insight.is_proven() || self.games >= FEWEST_GAMES,
            Origin::Guess(_) => self.has_won(),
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
    use crate::lab::learn::proposal::RuleNames;

    const UP: Subject = Subject::Skill { skill: 0, is_up: true };

    #[test]
    fn a_doubtful_rule_joins_others_only_once_it_was_played_and_none_that_wrecks_the_team_is_kept() {
        let is_kept = |merit: f64, is_alone: bool, games: u8, gain: f64| {
            let insight = Insight::acting_at(UP, 0..9, merit);
            let proposal = Proposal::of(&insight, &[], &mut RuleNames::default()).unwrap();
            let mut record = TrackRecord { origin: Origin::Finding(insight), ..TrackRecord::default() };
            (0..games).for_each(|game| record.note(1.0, gain + if game % 2 == 0 { 5.0 } else { -5.0 }));
            record.assess(&proposal, is_alone).is_kept
        };
        assert!(!is_kept(1.0, false, 4, 0.0));
        assert!(is_kept(1.0, false, 10, 0.0) && is_kept(1.0, true, 0, 0.0) && is_kept(20.0, false, 0, 0.0));
        assert!(!is_kept(20.0, true, 4, -9.0));
    }
}
