//! The proposals that are on trial: the coach's ideas, what the moments have shown, and some guesses.

#[cfg(test)]
mod tests;

use anyhow::{Context, ensure};

use super::MOST_RULES;
use super::induction::{Guess, Insight};
use super::lever::Lever;
use super::proposal::{Proposal, RuleNames, layer_text};
use super::track_record::{Assessed, Origin, TrackRecord};
use crate::lab::Ideas;
use crate::team::files::{Files, Team, layer_over};

/// Each is in force in half of the games, so more would leave little of the team.
const MOST_IDEAS: usize = 30;
/// So many guesses are open at a time. Most do a little harm, which is luck to all the other proposals.
const MOST_GUESSES: usize = 12;
/// A guess is played only while it may well gain this much.
const LEAST_HOPE: f64 = 0.3;

pub(super) fn layer<'a>(team: &Team, proposals: impl Iterator<Item = &'a Proposal>) -> Files {
    layer_over(team.files(), &layer_text(proposals.map(|proposal| (proposal, Vec::new()))))
}

pub(super) struct Shortlist<'a> {
    team: &'a Team,
    names: RuleNames,
    /// How many of the proposals are the coach's.
    ideas: usize,
    /// The places in `records` of what the moments last showed, the surest first.
    findings: Vec<usize>,
    /// The ideas, the findings and the present guesses. Each has a place in `records`.
    pub(super) proposals: Vec<(Proposal, usize)>,
    pub(super) records: Vec<TrackRecord>,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(team: &'a Team, ideas: Option<&Ideas>) -> anyhow::Result<Self> {
        let rules =
            team.roles().iter().flat_map(|role| role.playbook().rules.iter().chain(&role.playbook().coach_rules));
        let mut names = RuleNames(rules.filter_map(|rule| Some(rule.name()?.to_lowercase())).collect());
        let ways: Vec<_> = ideas.into_iter().flat_map(Ideas::ways).collect();
        ensure!(
            ways.len() <= MOST_IDEAS,
            "there are more ideas than the limit of {MOST_IDEAS}; `abc2 screen` takes many"
        );
        ideas.map(|ideas| ideas.check(team.files())).transpose()?;
        let ideas: Vec<_> =
            ways.iter().map(|(title, lines)| Proposal::of_idea(title, lines.iter().copied(), &mut names)).collect();
        // Any of them may be in force without the others.
        for (idea, (title, _)) in ideas.iter().zip(&ways) {
            Team::from_files(&layer(team, [idea].into_iter()))
                .with_context(|| format!("the idea `{title}` gives no valid layer by itself"))?;
        }
        Team::from_files(&layer(team, ideas.iter())).context("the ideas give no valid layer together")?;
        Ok(Self {
            team,
            names,
            ideas: ideas.len(),
            findings: Vec::new(),
            records: ideas.iter().map(|_| TrackRecord::default()).collect(),
            proposals: ideas.into_iter().zip(0..).collect(),
        })
    }

    /// Takes in what the moments say now. Its findings are worded anew each time, so one that is much like an earlier
    /// one carries on with that one's record.
    pub(super) fn enter(&mut self, findings: Vec<Insight>, guesses: Vec<Guess>) {
        self.findings.clear();
        for finding in findings {
            let place = self.enter_one(Origin::Finding(finding));
            self.findings.push(place);
        }
        guesses.into_iter().for_each(|guess| _ = self.enter_one(Origin::Guess(guess)));
    }

    fn enter_one(&mut self, origin: Origin) -> usize {
        let is_its_own = |place: &usize| match (&origin, &self.records[*place].origin) {
            (Origin::Finding(new), Origin::Finding(old)) => !self.findings.contains(place) && new.is_much_like(old),
            (Origin::Guess(new), Origin::Guess(old)) => new.is_same(old),
            _ => false,
        };
        let place = (0..self.records.len()).find(is_its_own).unwrap_or_else(|| {
            self.records.push(TrackRecord::default());
            self.records.len() - 1
        });
        self.records[place].origin = origin;
        place
    }

    /// The places of the guesses that won, and of the others that might gain most, one for each subject. So a guess that
    /// does well is played on, and one that does not makes way.
    fn guesses_to_play(&self) -> Vec<usize> {
        let mut hopeful = Vec::from_iter(self.records.iter().zip(0..).filter(|(it, _)| it.hope() >= LEAST_HOPE));
        hopeful.sort_by(|(one, _), (other, _)| other.hope().total_cmp(&one.hope()));
        let mut open = Vec::new();
        hopeful.retain(|(record, _)| {
            let Origin::Guess(Guess { insight, .. }) = &record.origin else { return false };
            let is_open = !record.has_won() && open.len() < MOST_GUESSES && !open.contains(&insight.subject);
            open.extend(is_open.then_some(insight.subject));
            is_open || record.has_won()
        });
        hopeful.into_iter().map(|(_, place)| place).collect()
    }

    /// Settles what the next round plays.
    pub(super) fn propose(&mut self, levers: &[Lever]) {
        self.proposals.truncate(self.ideas);
        let mut names = self.names.clone();
        for place in [self.findings.clone(), self.guesses_to_play()].concat() {
            let (Origin::Finding(insight) | Origin::Guess(Guess { insight, .. })) = &self.records[place].origin else {
                continue;
            };
            let Some(proposal) = Proposal::of(insight, levers, &mut names) else { continue };
            if self.proposals.iter().any(|(earlier, _)| earlier.removes_the_same(&proposal)) {
                continue;
            }
            // The team's own words may stand in its way, as when an idea has removed the rule that it replaces.
            let together = self.proposals.iter().map(|(proposal, _)| proposal).chain([&proposal]);
            match Team::from_files(&layer(self.team, together)) {
                Ok(_) => self.proposals.push((proposal, place)),
                Err(error) => tracing::info!("a proposal is left out: {error}"),
            }
        }
    }

    /// The proposals, the most promising first, but for the guesses that came to nothing.
    pub(super) fn assess(&self) -> Vec<Assessed> {
        let mut all: Vec<Assessed> = Vec::new();
        let has_winner = self.proposals.iter().any(|(_, record)| self.records[*record].has_won());
        for (proposal, record) in &self.proposals {
            let assessed = self.records[*record].assess(proposal, !has_winner && all.iter().all(|it| !it.is_kept));
            let is_guess = matches!(self.records[*record].origin, Origin::Guess(_));
            all.extend((assessed.is_kept || !is_guess).then_some(assessed));
        }
        all.sort_by(|one, other| {
            other.is_kept.cmp(&one.is_kept).then(other.expected_gain.total_cmp(&one.expected_gain))
        });
        all.iter_mut().skip(MOST_RULES).for_each(|it| it.is_kept = false);
        all
    }
}
