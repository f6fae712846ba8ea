//! The search. In each round the team explores, with about half of the proposals so far in force in each game. So the
//! same games yield new proposals, and show what the old ones do to a whole match.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::experience::Experience;
use super::induction::{guesses, insights};
use super::lever::Lever;
use super::shortlist::{Shortlist, layer};
use super::{MOST_RULES, WORKINGS};
use crate::lab::budget::Purse;
use crate::lab::runner::{Experiment, Stage, say};
use crate::lab::trial::{Task, Trial, derived_seed};
use crate::lab::{Entrant, Ideas, Programme};
use crate::soccer::physics::Random;
use crate::team::files::Team;

/// All their journals are held in memory.
const MOST_GAMES: u64 = 5000;
/// The first round is this many times smaller than the user's, since it is played without knowing what to try.
const FIRST_ROUND_DIVISOR: u64 = 4;
/// A round grows to this share of the games before it, to keep many cores busy. But a bad guess lasts a whole round.
const ROUND_GROWTH: u64 = 16;
/// The moments are searched anew once the games have grown by this share, since a few more change little.
const STUDY_GROWTH: u64 = 3;
/// One rule may pay only beside another, as closing down does beside tackling. So a settled proposal is mostly in force
/// for both teams, and stays on trial in this share of the games.
const SETTLED_TRIAL_CHANCE: f64 = 0.25;
/// A round whose margins spread by more goals than this had a wrecker on trial. It counts for less, or it would drown
/// all that the other rounds have shown.
const WIDEST_SPREAD: f64 = 4.0;
/// A game against itself teaches a team twice as much, and tells two versions of it apart four times as fast. So only
/// one pair of games in so many is against a partner.
const PAIRS_FOR_EACH_PARTNER: u64 = 3;

/// The games of the round that follows so many games `before`. Sides are swapped in pairs.
fn round_size(round: u64, before: u64) -> u64 {
    before.clamp(round.div_ceil(FIRST_ROUND_DIVISOR), round).max(before / ROUND_GROWTH).next_multiple_of(2)
}

pub(super) struct Search<'a> {
    team: &'a Team,
    pub(super) shortlist: Shortlist<'a>,
    experience: Experience,
    pub(super) games: u64,
    /// After how many of them the moments were last searched.
    studied: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(team: &'a Team, ideas: Option<&Ideas>) -> anyhow::Result<Self> {
        let (shortlist, experience) = (Shortlist::new(team, ideas)?, Experience::new(Lever::all(team)));
        Ok(Self { team, shortlist, experience, games: 0, studied: 0 })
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
            let Shortlist { proposals, records, .. } = &mut self.shortlist;
            let on_trial = Vec::from_iter(proposals.iter().filter(|(_, it)| !records[*it].is_refuted()));
            let settled = Vec::from_iter(on_trial.iter().map(|(_, it)| records[*it].is_settled()));
            // Whether the candidate alone has each, or its rival alone, or else both.
            let ways = |turn: u64| -> Vec<Option<bool>> {
                let mut random = Random::seed_from_u64(derived_seed(seed, "proposals", turn));
                let way = |is_settled: &bool| {
                    (!is_settled || random.random_bool(SETTLED_TRIAL_CHANCE)).then(|| random.random())
                };
                settled.iter().map(way).collect()
            };
            let trial = |turn: u64| {
                let candidate = |name, way: bool| {
                    let chosen = on_trial.iter().zip(ways(turn)).filter(|(_, it)| *it != Some(!way));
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

            let mut margins = BTreeMap::<_, Vec<_>>::new();
            for outcome in &outcomes {
                let turn = outcome.number - 1;
                margins.entry(partner(turn)).or_default().extend(outcome.played().map(|it| (turn, it.margin())));
            }
            for (partner, margins) in &margins {
                // Between opposites, neither is ahead but for the proposals, whose effects are there twice over.
                let mean = || margins.iter().map(|(_, margin)| margin).sum::<f64>() / margins.len() as f64;
                let (share, usual) = partner.map_or((1.0, 0.0), |_| (0.5, mean()));
                let squares: f64 = margins.iter().map(|(_, margin)| (margin - usual).powi(2)).sum();
                let weight = (WIDEST_SPREAD / (squares / margins.len() as f64).sqrt()).min(1.0);
                for (turn, margin) in margins {
                    for ((_, record), way) in on_trial.iter().zip(ways(*turn)) {
                        let Some(is_on) = way else { continue };
                        records[*record].note(weight * if is_on { share } else { -share }, weight * (margin - usual));
                    }
                }
            }
            self.games += outcomes.len() as u64;
            outcomes.into_iter().filter_map(|outcome| outcome.journal).for_each(|journal| self.experience.add(journal));
            let is_last = self.games < before + size;
            self.take_stock(is_last)?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Settles the proposals after a round.
    fn take_stock(&mut self, is_last: bool) -> anyhow::Result<()> {
        if self.games > self.studied + if is_last { 0 } else { self.studied / STUDY_GROWTH } {
            self.experience.reflect()?;
            let findings = insights(&self.experience, self.team, MOST_RULES + 2);
            self.shortlist.enter(findings, guesses(&self.experience, self.team));
            self.studied = self.games;
        }
        self.shortlist.propose(&self.experience.levers);
        let kept =
            Vec::from_iter(self.shortlist.assess().into_iter().filter(|it| it.is_kept).map(|it| it.proposal.name));
        say(format!(
            "{} games; rules so far: {}",
            self.games,
            if kept.is_empty() { "none".into() } else { kept.join(", ") }
        ));
        Ok(())
    }
}
