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
use super::{MOST_RULES, WORKINGS};
use crate::lab::budget::Purse;
use crate::lab::runner::{Experiment, Stage, say};
use crate::lab::trial::{Task, Trial, derived_seed};
use crate::lab::{Entrant, Estimate, Ideas, Programme};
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
/// What a proposal is expected to gain in a match before any is played with it, in goals: for each standard error by
/// which its moments gained. The second number is the doubt about that, and the third about a coach's idea.
const EXPECTATION: [f64; 3] = [0.06, 0.3, 0.5];
/// A proposal is kept if it is expected to gain at least this.
const LEAST_GAIN: f64 = 0.1;
/// One that has done harm by so many standard errors is played no more.
const REFUTED: f64 = 3.0;

/// The games of the round that follows so many games `before`. Sides are swapped in pairs.
fn round_size(round: u64, before: u64) -> u64 {
    before.clamp(round.div_ceil(FIRST_ROUND_DIVISOR), round).max(before / ROUND_GROWTH).next_multiple_of(2)
}

/// The sums from which a proposal's effect on a match is found by least squares.
#[derive(Clone, Copy, Default)]
struct Matches {
    games: usize,
    leverage: f64,
    products: f64,
    squares: f64,
}

impl Matches {
    /// With its standard error.
    fn effect(&self) -> Option<(f64, f64)> {
        let gain = (self.games > 2).then(|| self.products / self.leverage)?;
        // Equal scores do not make a gain certain.
        let spread = ((self.squares - gain * self.products) / (self.games - 2) as f64).max(1.0);
        Some((gain, (spread / self.leverage).sqrt()))
    }
}

/// A proposal at the end of the search.
pub(super) struct Assessed {
    pub(super) proposal: Proposal,
    /// In how many exploring games it was on trial, and the goals a game that it made there.
    pub(super) matches: Option<(usize, Estimate)>,
    pub(super) is_kept: bool,
    pub(super) expected_gain: f64,
}

pub(super) struct Search<'a> {
    team: &'a Team,
    names: RuleNames,
    ideas: Vec<Proposal>,
    /// The ideas, and then what the last round's moments showed.
    proposals: Vec<Proposal>,
    experience: Experience,
    /// By a proposal's key.
    matches: BTreeMap<String, Matches>,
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
        let experience = Experience::new(Lever::all(team));
        let search =
            Self { team, names, proposals: ideas.clone(), ideas, experience, matches: BTreeMap::new(), games: 0 };
        // Any of them may be in force without the others.
        for (idea, (title, _)) in search.ideas.iter().zip(&ways) {
            Team::from_files(&search.layer([idea].into_iter()))
                .with_context(|| format!("the idea `{title}` gives no valid layer by itself"))?;
        }
        Team::from_files(&search.layer(search.ideas.iter())).context("the ideas give no valid layer together")?;
        Ok(search)
    }

    fn layer<'b>(&self, proposals: impl Iterator<Item = &'b Proposal>) -> Files {
        layer_over(self.team.files(), &layer_text(proposals.map(|proposal| (proposal, Vec::new()))))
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
            let is_refuted = |it: &Proposal| self.effect(it).is_some_and(|(gain, error)| gain < -REFUTED * error);
            let on_trial: Vec<Proposal> = self.proposals.iter().filter(|it| !is_refuted(it)).cloned().collect();
            let ways = |turn: u64| -> Vec<bool> {
                let mut random = Random::seed_from_u64(derived_seed(seed, "proposals", turn));
                on_trial.iter().map(|_| random.random()).collect()
            };
            let trial = |turn: u64| {
                let candidate = |name, way: bool| {
                    let chosen =
                        on_trial.iter().zip(ways(turn)).filter(|(_, it)| *it == way).map(|(proposal, _)| proposal);
                    Arc::new(Entrant::candidate(name, self.layer(chosen)))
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

            let mut scores = BTreeMap::<_, Vec<_>>::new();
            for outcome in &outcomes {
                let turn = outcome.number - 1;
                // Between opposites, the margin has a proposal's effect in it twice over.
                let lever = if is_mutual(turn) { 1.0 } else { 0.5 };
                scores
                    .entry(partner(turn))
                    .or_default()
                    .extend(outcome.played().map(|it| (ways(turn), lever, it.margin())));
            }
            for (partner, scores) in &scores {
                // Between two versions of one team, neither is ahead but for the proposals.
                let mean = scores.iter().map(|(.., margin)| margin).sum::<f64>() / scores.len() as f64;
                self.note(&on_trial, scores, partner.map_or(0.0, |_| mean));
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

    /// Takes the games of one round against one partner: the ways of `proposals`, what a way counts, and the margin.
    fn note(&mut self, proposals: &[Proposal], games: &[(Vec<bool>, f64, f64)], usual_margin: f64) {
        for (ways, lever, margin) in games {
            for (proposal, is_on) in proposals.iter().zip(ways) {
                let (sums, lead) = (self.matches.entry(proposal.key.clone()).or_default(), margin - usual_margin);
                sums.games += 1;
                sums.leverage += lever * lever;
                sums.products += if *is_on { lever * lead } else { -lever * lead };
                sums.squares += lead * lead;
            }
        }
    }

    fn propose(&mut self) -> anyhow::Result<()> {
        self.experience.reflect()?;
        let (mut names, mut proposals) = (self.names.clone(), self.ideas.clone());
        for insight in insights(&self.experience, self.team, MOST_RULES + 2) {
            let Some(mut proposal) = Proposal::of(&insight, &self.experience.levers, &mut names) else { continue };
            while proposals.iter().any(|other| other.key == proposal.key) {
                proposal.key.push('+');
            }
            proposals.push(proposal);
            // The team's own words may stand in its way, as when an idea has removed the rule that it replaces.
            if let Err(error) = Team::from_files(&self.layer(proposals.iter())) {
                tracing::info!("a proposal is left out: {error}");
                proposals.pop();
            }
        }
        self.proposals = proposals;
        Ok(())
    }

    fn effect(&self, proposal: &Proposal) -> Option<(f64, f64)> {
        self.matches.get(&proposal.key)?.effect()
    }

    /// All the proposals, the most promising first.
    pub(super) fn assess(&self) -> Vec<Assessed> {
        let assessed = |proposal: &Proposal| {
            let (prior, doubt) = proposal
                .moments
                .as_ref()
                .map_or((0.0, EXPECTATION[2]), |it| (EXPECTATION[0] * it.sureness, EXPECTATION[1]));
            let (effect, games) = (self.effect(proposal), self.matches.get(&proposal.key).map_or(0, |it| it.games));
            let expected_gain = effect.map_or(prior, |(gain, error)| {
                prior + (gain - prior) * doubt * doubt / (doubt * doubt + error * error)
            });
            // An idea has no other evidence than the games.
            let is_shown = proposal.moments.is_some() || effect.is_some_and(|(gain, error)| gain > 1.5 * error);
            let matches = effect.map(|(gain, error)| (games, Estimate::around(gain, error, games - 2)));
            Assessed {
                proposal: proposal.clone(),
                matches,
                is_kept: is_shown && expected_gain >= LEAST_GAIN,
                expected_gain,
            }
        };
        let mut all: Vec<Assessed> = self.proposals.iter().map(assessed).collect();
        all.sort_by(|one, other| {
            other.is_kept.cmp(&one.is_kept).then(other.expected_gain.total_cmp(&one.expected_gain))
        });
        all.iter_mut().skip(MOST_RULES).for_each(|it| it.is_kept = false);
        all
    }
}
