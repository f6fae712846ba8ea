//! A match in which teams explore, and the record of what they tried and how the play went on.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

use super::appetite::Appetites;
use super::clue::{CLUES, Clue};
use super::lever::Lever;
use crate::lab::critic::Onlooker;
use crate::lab::trial::derived_seed;
use crate::server::{Match, Observer};
use crate::soccer::physics::Random;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::player::{Appetite, Fork, ForkKind, GAPS, Player, Shift};

/// A spell ends when the ball changes hands, but lasts from so many cycles to so many.
const SPELL_CYCLES: [usize; 2] = [6, 45];
/// The chance that a parameter is moved in a spell, and at most that a rule is silenced.
const MOVED_CHANCE: f64 = 0.3;
const SILENCED_CHANCE: f64 = 0.04;
/// A record starts with its cycle, and with 0 for the first team or 1 for the second.
const HEAD_BYTES: usize = 5;
/// A fork goes on with its kind, its rarity, and whether it was taken.
const KIND_BYTES: usize = 8;

/// What the teams of a match are to try.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::lab) struct Exploration {
    /// The second team is another version of the first, so it explores too.
    pub(super) is_mutual: bool,
    pub(super) appetites: Appetites,
    /// Each with how readily it is tried, from 0 to 1.
    pub(super) levers: Vec<(Lever, f32)>,
}

/// Records of fixed sizes, end to end. There are thousands in a game.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::lab) struct Journal {
    #[serde(with = "crate::lab::bytes")]
    pub(super) states: Vec<u8>,
    #[serde(with = "crate::lab::bytes")]
    forks: Vec<u8>,
    #[serde(with = "crate::lab::bytes")]
    spells: Vec<u8>,
}

/// A fork or a spell.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(&'a [u8]);

impl<'a> Record<'a> {
    pub(super) fn cycle(self) -> usize {
        u32::from_le_bytes(std::array::from_fn(|index| self.0[index])) as usize
    }

    /// 1 if it is the first team's, and otherwise -1.
    pub(super) fn sign(self) -> f32 {
        if self.0[HEAD_BYTES - 1] == 0 { 1.0 } else { -1.0 }
    }

    /// By the clues' inputs.
    pub(super) fn inputs(self) -> &'a [u8] {
        &self.0[HEAD_BYTES..][..CLUES.inputs.len()]
    }

    fn rest(self) -> &'a [u8] {
        &self.0[HEAD_BYTES + CLUES.inputs.len()..]
    }

    /// Of a spell, by lever: -1 or 1 for a step down or up, 1 for a rule silenced, and otherwise 0.
    pub(super) fn setting(self, lever: usize) -> i8 {
        self.rest()[lever] as i8
    }

    pub(super) fn kind(self) -> ForkKind {
        let rest = self.rest();
        ForkKind {
            is_at_the_ball: rest[0] == 1,
            skills: [rest[1], rest[2]],
            gap: rest[3].min(GAPS.len() as u8 - 1),
            is_likely: rest[4] == 1,
            is_attacking: rest[5] == 1,
        }
    }

    pub(super) fn rarity(self) -> f32 {
        self.rest()[KIND_BYTES - 2].into()
    }

    pub(super) fn is_taken(self) -> bool {
        self.rest()[KIND_BYTES - 1] == 1
    }

    /// Of a fork: those of the rules' choice for 0, and of the other for 1.
    pub(super) fn features(self, way: usize) -> &'a [u8] {
        &self.rest()[KIND_BYTES + way * CLUES.features.len()..][..CLUES.features.len()]
    }
}

impl Journal {
    pub(super) fn forks(&self) -> impl Iterator<Item = Record<'_>> {
        self.forks.chunks_exact(HEAD_BYTES + CLUES.inputs.len() + KIND_BYTES + 2 * CLUES.features.len()).map(Record)
    }

    pub(super) fn spells(&self, levers: usize) -> impl Iterator<Item = Record<'_>> {
        self.spells.chunks_exact(HEAD_BYTES + CLUES.inputs.len() + levers).map(Record)
    }

    fn head(cycle: usize, team: usize, inputs: impl Fn(&Clue) -> f64) -> impl Iterator<Item = u8> {
        let codes = CLUES.inputs.iter().map(move |clue| clue.code(inputs(clue)));
        (cycle as u32).to_le_bytes().into_iter().chain([team as u8]).chain(codes)
    }

    pub(super) fn note_fork(&mut self, cycle: usize, team: usize, fork: &Fork) {
        let ForkKind { is_at_the_ball, skills, gap, is_likely, is_attacking } = fork.kind;
        self.forks.extend(Self::head(cycle, team, |clue| fork.inputs[clue.index]));
        self.forks.extend([
            is_at_the_ball.into(),
            skills[0],
            skills[1],
            gap,
            is_likely.into(),
            is_attacking.into(),
            fork.rarity.round() as u8,
            fork.is_taken.into(),
        ]);
        for features in &fork.features {
            self.forks.extend(CLUES.features.iter().map(|clue| clue.code(features[clue.index])));
        }
    }

    pub(super) fn note_spell(&mut self, cycle: usize, team: usize, inputs: impl Fn(&Clue) -> f64, settings: &[i8]) {
        self.spells.extend(Self::head(cycle, team, inputs).chain(settings.iter().map(|setting| *setting as u8)));
    }
}

/// One exploring team's present spell.
struct Spell {
    side: Side,
    start: usize,
    is_attacking: bool,
    is_over: bool,
}

/// The observer that keeps the journal. It has seen enough whenever a spell is over, so that the next can be drawn.
pub(in crate::lab) struct Guide<'a> {
    exploration: &'a Exploration,
    random: Random,
    /// The first team's, and the second's if it explores.
    spells: Vec<Spell>,
    onlooker: Onlooker,
    pub(in crate::lab) journal: Journal,
}

fn nearest_to_the_ball(game: &Match<Player>, side: Side) -> Option<&Player> {
    let (stadium, ball) = (game.stadium(), game.stadium().ball.position);
    let players = stadium.players.iter().filter(|player| player.side == side && player.is_playing);
    let nearest =
        players.min_by(|one, other| one.position().distance(ball).total_cmp(&other.position().distance(ball)))?;
    game.agent(side, nearest.number)
}

impl<'a> Guide<'a> {
    /// `sides` are those of the first team and the second.
    pub(in crate::lab) fn new(exploration: &'a Exploration, sides: [Side; 2], seed: u64) -> Self {
        let sides = &sides[..=usize::from(exploration.is_mutual)];
        Self {
            exploration,
            random: Random::seed_from_u64(derived_seed(seed, "guide", 0)),
            spells: sides.iter().map(|&side| Spell { side, start: 0, is_attacking: false, is_over: false }).collect(),
            onlooker: Onlooker::new(sides[0]),
            journal: Journal::default(),
        }
    }

    /// Call it before play, and whenever it has seen enough.
    pub(in crate::lab) fn direct(&mut self, game: &mut Match<Player>) {
        let Exploration { appetites, levers, .. } = self.exploration;
        let cycle = self.onlooker.cycles;
        if cycle == 0 {
            let appetites = appetites.clone();
            let appetite: Appetite = Arc::new(move |kind| appetites.of(kind).into());
            for (side, number) in self.spells.iter().flat_map(|spell| (1..=11).map(|number| (spell.side, number))) {
                let seed = self.random.random();
                game.agent_mut(side, number).into_iter().for_each(|player| player.explore(appetite.clone(), seed));
            }
        }
        for (team, spell) in self.spells.iter_mut().enumerate().filter(|(_, spell)| spell.is_over) {
            let mut draw = |(lever, appetite): &(Lever, f32)| match lever {
                Lever::Parameter(..) if self.random.random_bool(MOVED_CHANCE) => {
                    if self.random.random() {
                        1
                    } else {
                        -1
                    }
                }
                Lever::Parameter(..) => 0,
                Lever::Rule(..) => i8::from(self.random.random::<f64>() < SILENCED_CHANCE * f64::from(*appetite)),
            };
            let settings: Vec<i8> = levers.iter().map(&mut draw).collect();
            (spell.start, spell.is_over) = (cycle, false);
            let Some(player) = nearest_to_the_ball(game, spell.side) else { continue };
            spell.is_attacking = player.world().is_attacking;
            self.journal.note_spell(cycle - 1, team, |clue| player.read(clue.index), &settings);
            let (mut shifts, mut silenced) = (Vec::new(), Vec::new());
            for ((lever, _), setting) in levers.iter().zip(settings).filter(|(_, setting)| *setting != 0) {
                match lever {
                    Lever::Parameter(shift, _) => {
                        shifts.push(Shift { step: shift.step * f64::from(setting), ..*shift })
                    }
                    Lever::Rule(name, _) => silenced.push(name.as_str()),
                }
            }
            for number in 1..=11 {
                game.agent_mut(spell.side, number).into_iter().for_each(|player| player.deviate(&shifts, &silenced));
            }
        }
    }
}

impl Observer<Player> for Guide<'_> {
    fn observe(&mut self, game: &Match<Player>) -> anyhow::Result<()> {
        let cycle = self.onlooker.cycles;
        self.onlooker.observe(game.stadium(), &mut self.journal.states);
        let is_paused = matches!(game.stadium().mode, PlayMode::BeforeKickOff | PlayMode::AfterGoal(_));
        for (team, spell) in self.spells.iter_mut().enumerate() {
            let players = (1..=11).filter_map(|number| game.agent(spell.side, number));
            players.filter_map(Player::fork).for_each(|fork| self.journal.note_fork(cycle, team, fork));
            let has_changed_hands =
                nearest_to_the_ball(game, spell.side).is_some_and(|it| it.world().is_attacking != spell.is_attacking);
            spell.is_over = !is_paused && cycle - spell.start >= SPELL_CYCLES[usize::from(!has_changed_hands)];
        }
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.spells.iter().any(|spell| spell.is_over)
    }
}
