//! The search. In each round the team explores, with about half of the proposals so far in force in each game. So the
//! same games yield new proposals, and show what the old ones do to a whole match.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, ensure};
use rand::{Rng, SeedableRng};

use super::experience::Experience;
use super::induction::insights;
use super::lever::Lever;
use super::proposal::{Proposal, RuleNames, layer_text};
use super::track_record::{Assessed, TrackRecord, enter};
use super::{MOST_RULES, WORKINGS};
use crate::lab::budget::Purse;
use crate::lab::runner::{Experiment, Stage, say};
use crate::lab::trial::{Task, Trial, derived_seed};
use crate::lab::{Entrant, Ideas, Programme};
use crate::soccer::physics::Random;
use crate::team::files::{Files, Team, layer_over};

/// Each is in force in half of the games, so more would leave little of the team.
const MOST_IDEAS: usize = 30;
/// All their journals are held in memory.
const MOST_GAMES: u64 = 5000;
/// The first round is this many times smaller than the user's, since it is played without knowing what to try.
const FIRST_ROUND_DIVISOR: u64 = 4;
/// A round grows to this share of the games before it, since by then a few games change little.
const ROUND_GROWTH: u64 = 3;
/// A game against itself teaches a team twice as much, and tells two versions of it apart four times as fast. So only
/// one pair of games in so many is against a partner.
const PAIRS_FOR_EACH_PARTNER: u64 = 3;

/// The games of the round that follows so many games `before`. Sides are swapped in pairs.
fn round_size(round: u64, before: u64) -> u64 {
    before.clamp(round.div_ceil(FIRST_ROUND_DIVISOR), round).max(before / ROUND_GROWTH).next_multiple_of(2)
}

fn layer<'a>(team: &Team, proposals: impl Iterator<Item = &'a Proposal>) -> Files {
    layer_over(team.files(), &layer_text(proposals.map(|proposal| (proposal, Vec::new()))))
}

pub(super) struct Search<'a> {
    team: &'a Team,
    names: RuleNames,
    /// How many of the proposals are the coach's.
    ideas: usize,
    /// The ideas, and then what the last round's moments showed, the surest first. Each has a place in `records`.
    proposals: Vec<(Proposal, usize)>,
    experience: Experience,
    records: Vec<TrackRecord>,
    pub(super) games: u64,
}

impl<'a> Search<'a> {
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
            records: ideas.iter().map(|_| TrackRecord::default()).collect(),
            proposals: ideas.into_iter().zip(0..).collect(),
            experience: Experience::new(Lever::all(team)),
            games: 0,
        })
    }

    /// Plays rounds of about `round` games for as long as `purse` allows, and says how it goes.
    pub(super) fn run(
        &mut self,
        experiment: &mut Experiment,
        partners: &Programme,
        round: u64,
        purse: &Purse,
    ) -> anyhow::Result<()> {
        let folder = format!("{WORKINGS}/search");
        loop {
            let (before, seed, store) = (self.games, experiment.seed, experiment.store(&folder));
            let size = round_size(round, before);
            let partner_turn = |turn: u64| turn / (2 * PAIRS_FOR_EACH_PARTNER) * 2 + turn % 2;
            let partner = |turn: u64| {
                let partner = partners.opponent(partner_turn(turn));
                let is_other = partners.opponents[partner].files() != Some(self.team.files());
                (is_other && (turn / 2).is_multiple_of(PAIRS_FOR_EACH_PARTNER)).then_some(partner)
            };
            let is_mutual = |turn| partner(turn).is_none();
            let on_trial = Vec::from_iter(self.proposals.iter().filter(|(_, it)| !self.records[*it].is_refuted()));
            let ways = |turn: u64| -> Vec<bool> {
                let mut random = Random::seed_from_u64(derived_seed(seed, "proposals", turn));
                on_trial.iter().map(|_| random.random()).collect()
            };
            let trial = |turn: u64| {
                let candidate = |name, way: bool| {
                    let chosen = on_trial.iter().zip(ways(turn)).filter(|(_, it)| *it == way);
                    Arc::new(Entrant::candidate(name, layer(self.team, chosen.map(|((proposal, _), _)| proposal))))
                };
                let mut trial = partners.trial(
                    turn + 1,
                    derived_seed(seed, "search", turn),
                    partner_turn(turn),
                    &candidate("candidate", true),
                );
                if is_mutual(turn) {
                    trial.teams[1] = candidate("rival", false);
                }
                let exploration = Box::new(self.experience.exploration(is_mutual(turn)));
                Trial { task: Task::Exploring { is_swapped: turn % 2 == 1, exploration }, ..trial }
            };
            let turns = (before..before + size)
                .take_while(|turn| *turn < MOST_GAMES && purse.allows(*turn, store.has(turn + 1)));
            let mut stage = Stage::new(&folder, before..purse.expected(before).max(before + size));
            // The next round was drawn from this one as it stood, invalid games and all.
            if store.has(before + size + 1) {
                stage.is_retried = |_| false;
            }
            let mut outcomes = Vec::new();
            let played = experiment.play(&stage, turns.map(trial), |outcome| {
                outcomes.push(outcome);
                Ok(true)
            });
            purse.remember(experiment)?;
            played?;
            if outcomes.is_empty() {
                return Ok(());
            }

            let mut margins = BTreeMap::<_, Vec<_>>::new();
            for outcome in &outcomes {
                let turn = outcome.number - 1;
                margins.entry(partner(turn)).or_default().extend(outcome.played().map(|it| (turn, it.margin())));
            }
            for (partner, margins) in &margins {
                // Between opposites, neither is ahead but for the proposals, whose effects are there twice over.
                let mean = || margins.iter().map(|(_, margin)| margin).sum::<f64>() / margins.len() as f64;
                let (share, usual) = partner.map_or((1.0, 0.0), |_| (0.5, mean()));
                for (turn, margin) in margins {
                    for ((_, record), is_on) in on_trial.iter().zip(ways(*turn)) {
                        self.records[*record].note(if is_on { share } else { -share }, margin - usual);
                    }
                }
            }
            self.games += outcomes.len() as u64;
            outcomes.into_iter().filter_map(|outcome| outcome.journal).for_each(|journal| self.experience.add(journal));
            self.propose()?;
            let kept: Vec<_> = self.assess().into_iter().filter(|it| it.is_kept).map(|it| it.proposal.name).collect();
            say(format!(
                "{} games; rules so far: {}",
                self.games,
                if kept.is_empty() { "none".into() } else { kept.join(", ") }
            ));
            if self.games < before + size {
                return Ok(());
            }
        }
    }

    fn propose(&mut self) -> anyhow::Result<()> {
        self.experience.reflect()?;
        self.proposals.truncate(self.ideas);
        let mut names = self.names.clone();
        for insight in insights(&self.experience, self.team, MOST_RULES + 2) {
            let Some(proposal) = Proposal::of(&insight, &self.experience.levers, &mut names) else { continue };
            // The team's own words may stand in its way, as when an idea has removed the rule that it replaces.
            let together = self.proposals.iter().map(|(proposal, _)| proposal).chain([&proposal]);
            if let Err(error) = Team::from_files(&layer(self.team, together)) {
                tracing::info!("a proposal is left out: {error}");
                continue;
            }
            let taken = Vec::from_iter(self.proposals.iter().map(|(_, record)| *record));
            self.proposals.push((proposal, enter(&mut self.records, insight, &taken)));
        }
        Ok(())
    }

    /// All the proposals, the most promising first.
    pub(super) fn assess(&self) -> Vec<Assessed> {
        let mut all: Vec<Assessed> = Vec::new();
        for (proposal, record) in &self.proposals {
            all.push(self.records[*record].assess(proposal, all.iter().all(|it| !it.is_kept)));
        }
        all.sort_by(|one, other| {
            other.is_kept.cmp(&one.is_kept).then(other.expected_gain.total_cmp(&one.expected_gain))
        });
        all.iter_mut().skip(MOST_RULES).for_each(|it| it.is_kept = false);
        all
    }
}
