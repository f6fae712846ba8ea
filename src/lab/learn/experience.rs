//! All that the teams have tried so far, with what each try gained in the critic's eyes.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::appetite::{self, Appetites, Seen};
use super::clue::CLUES;
use super::journal::{Exploration, Journal, Record};
use super::lever::Lever;
use super::tally::Tally;
use crate::lab::critic::{Critic, Review};
use crate::team::player::ForkKind;
use crate::team::skills::{MARK, vocabulary};

/// A spell is judged as if it lasted so many cycles, since its real length depends on how well it went.
const SPELL_CYCLES: usize = 30;
/// A fork that was tried with less appetite than this weighs more, but no more than the second number, or a single goal
/// could outweigh a thousand moments.
const USUAL_APPETITE: f32 = 0.15;
const GREATEST_WEIGHT: f32 = 12.0;

/// What a rule could do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Skill {
        skill: usize,
        is_up: bool,
    },
    /// With the setting that is tried.
    Lever {
        lever: usize,
        setting: i8,
    },
}

/// A moment at which a rule on some subject would have had its say.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub(super) inputs: &'a [u8],
    /// Of the candidate that the rule would weigh.
    pub(super) features: &'a [u8],
    /// Of the one that it vies with, if the rule would weigh that too.
    pub(super) rival_features: Option<&'a [u8]>,
    /// The least weight that would turn the choice, as an index in `GAPS`.
    pub(super) gap: u8,
    pub(super) tally: Tally,
    /// Among all forks, or all spells.
    pub(super) place: usize,
}

struct Game {
    journal: Journal,
    /// How many of the two explored.
    teams: usize,
    appetites: Arc<Appetites>,
}

pub(super) struct Experience {
    pub(super) levers: Vec<Lever>,
    games: Vec<Game>,
    critic: Critic,
    /// By game.
    reviews: Vec<Review>,
    by_kind: BTreeMap<ForkKind, Seen>,
    /// Those of the games that are being played.
    appetites: Arc<Appetites>,
    lever_appetites: Vec<f32>,
}

fn tally_of(fork: Record, review: &Review, weight: f32) -> Tally {
    Tally::of(fork.is_taken(), fork.sign() * review.gain(fork.cycle(), fork.kind().cycles() as usize), weight)
}

impl Experience {
    pub(super) fn new(levers: Vec<Lever>) -> Self {
        let lever_appetites = vec![appetite::for_silencing(&Tally::default()); levers.len()];
        Self {
            levers,
            games: Vec::new(),
            critic: Critic::default(),
            reviews: Vec::new(),
            by_kind: BTreeMap::new(),
            appetites: Arc::default(),
            lever_appetites,
        }
    }

    pub(super) fn exploration(&self, is_mutual: bool) -> Exploration {
        Exploration {
            is_mutual,
            appetites: (*self.appetites).clone(),
            levers: self.levers.iter().cloned().zip(self.lever_appetites.iter().copied()).collect(),
        }
    }

    pub(super) fn add(&mut self, journal: Journal) {
        let teams = 1 + usize::from(journal.forks().any(|fork| fork.sign() < 0.0));
        self.games.push(Game { journal, teams, appetites: Arc::clone(&self.appetites) });
    }

    /// Judges every game anew, and settles what the next ones try.
    pub(super) fn reflect(&mut self) -> anyhow::Result<()> {
        self.critic.study(&self.games.iter().map(|game| &game.journal.states[..]).collect::<Vec<_>>())?;
        self.reviews = self.games.par_iter().map(|game| self.critic.review(&game.journal.states)).collect();
        let mut by_kind = BTreeMap::<ForkKind, Seen>::new();
        for (fork, game, review) in self.forks() {
            let seen = by_kind.entry(fork.kind()).or_default();
            seen.tally += tally_of(fork, review, 1.0);
            seen.forks += 1;
            seen.possible += f64::from(game.appetites.of(fork.kind()).recip());
        }
        self.appetites = Arc::new(Appetites::after(&by_kind, self.teams()));
        self.by_kind = by_kind;
        let of_lever = |lever: usize| {
            let tallies = self.spells().map(|(spell, gain)| Tally::of(spell.setting(lever) != 0, gain, 1.0));
            appetite::for_silencing(&tallies.sum())
        };
        self.lever_appetites = (0..self.levers.len()).map(of_lever).collect();
        Ok(())
    }

    /// How many times a team has explored a whole game.
    fn teams(&self) -> usize {
        self.games.iter().map(|game| game.teams).sum()
    }

    fn forks(&self) -> impl Iterator<Item = (Record<'_>, &Game, &Review)> {
        self.games
            .iter()
            .zip(&self.reviews)
            .flat_map(|(game, review)| game.journal.forks().map(move |fork| (fork, game, review)))
    }

    fn spells(&self) -> impl Iterator<Item = (Record<'_>, f32)> {
        self.games.iter().zip(&self.reviews).flat_map(|(game, review)| {
            game.journal
                .spells(self.levers.len())
                .map(|spell| (spell, spell.sign() * review.gain(spell.cycle(), SPELL_CYCLES)))
        })
    }

    pub(super) fn subjects(&self) -> Vec<Subject> {
        // A weight on a mark changes the whole team's plan, which one player's detour does not try.
        let skills = (0..vocabulary().skills.len()).filter(|skill| *skill != MARK);
        let mut subjects: Vec<_> =
            skills.flat_map(|skill| [true, false].map(|is_up| Subject::Skill { skill, is_up })).collect();
        for (lever, kind) in self.levers.iter().enumerate() {
            let settings = if matches!(kind, Lever::Parameter(..)) { &[1, -1][..] } else { &[1] };
            subjects.extend(settings.iter().map(|&setting| Subject::Lever { lever, setting }));
        }
        subjects
    }

    /// In the order of their gaps.
    pub(super) fn moments(&self, subject: Subject) -> Vec<Moment<'_>> {
        let (mut moments, teams) = (Vec::new(), self.teams() as f32);
        match subject {
            Subject::Skill { skill, is_up } => {
                let way = usize::from(is_up);
                for (place, (fork, _, review)) in
                    self.forks().enumerate().filter(|(_, (fork, ..))| usize::from(fork.kind().skills[way]) == skill)
                {
                    let kind = fork.kind();
                    // A rule would also act at the moments that were passed over as too costly or too far off.
                    let like_it = self.by_kind[&kind].moments_for_each();
                    let weight = (fork.rarity() * (USUAL_APPETITE * like_it).max(1.0)).min(GREATEST_WEIGHT);
                    moments.push(Moment {
                        inputs: fork.inputs(),
                        features: fork.features(way),
                        rival_features: (kind.skills[0] == kind.skills[1]).then(|| fork.features(1 - way)),
                        gap: kind.gap,
                        tally: tally_of(fork, review, weight).in_a_match(fork.rarity() * like_it / teams),
                        place,
                    });
                }
                moments.sort_by_key(|moment| moment.gap);
            }
            Subject::Lever { lever, setting } => {
                let attacking = CLUES.inputs.iter().position(|clue| clue.term.name == "Attacking").unwrap_or(0);
                let is_its_turn = |spell: Record| match &self.levers[lever] {
                    Lever::Parameter(shift, _) => spell.inputs()[attacking] == u8::from(shift.while_attacking),
                    Lever::Rule(..) => true,
                };
                // A step the other way may do harm though this one gains nothing, so it is no measure for it.
                for (place, (spell, gain)) in self
                    .spells()
                    .enumerate()
                    .filter(|(_, (spell, _))| is_its_turn(*spell) && spell.setting(lever) != -setting)
                {
                    let tally = Tally::of(spell.setting(lever) == setting, gain, 1.0).in_a_match(teams.recip());
                    moments.push(Moment {
                        inputs: spell.inputs(),
                        features: &[],
                        rival_features: None,
                        gap: 0,
                        tally,
                        place,
                    });
                }
            }
        }
        moments
    }
}
