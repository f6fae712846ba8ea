//! What players tried at random in one match, and how the play went on.

use serde::{Deserialize, Serialize};

use crate::lab::critic::Onlooker;
use crate::server::Match;
use crate::soccer::gamelog::Frame;
use crate::soccer::protocol::Side;
use crate::team::player::{Draw, Player};
use crate::team::skills::learned_fields::Detour;

/// A number is kept in a byte, in steps of this.
const STEP: f32 = 1.0 / 21.0;
/// A detour is charged with the running of so many cycles, which includes the way back.
const RUNNING_CYCLES: usize = 20;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::lab) struct Tries {
    /// As the critic reads them, from the left team's view.
    #[serde(with = "crate::lab::bytes")]
    pub(super) states: Vec<u8>,
    pub(super) draws: Vec<KeptDraw>,
    pub(super) detours: Vec<KeptDetour>,
}

/// Numbers of about the size of 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Packed(#[serde(with = "crate::lab::bytes")] Vec<u8>);

impl Packed {
    fn of(numbers: impl IntoIterator<Item = f32>) -> Self {
        Self(numbers.into_iter().map(|number| (number / STEP).round() as i8 as u8).collect())
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f32> {
        self.0.iter().map(|byte| f32::from(*byte as i8) * STEP)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct KeptDraw {
    pub(super) cycle: usize,
    /// 1 for the left team, and -1 for the right.
    pub(super) sign: f32,
    pub(super) stake: f32,
    /// How much more the drawn kick was taken to be worth than the others, without a correction.
    pub(super) edge: f32,
    /// Of each kick that the models judged: 1 if it was drawn and else 0, less the chance that it had.
    pub(super) surprises: Vec<f32>,
    /// Those kicks' inputs, end to end.
    pub(super) inputs: Packed,
}

impl KeptDraw {
    pub(super) fn new(cycle: usize, side: Side, draw: &Draw) -> Self {
        let judged = || draw.tickets.iter().filter_map(|ticket| Some((ticket.surprise, ticket.inputs.as_ref()?)));
        Self {
            cycle,
            sign: side.sign() as f32,
            stake: draw.stake as f32,
            edge: draw.tickets.iter().map(|ticket| ticket.surprise * ticket.worth).sum::<f64>() as f32,
            surprises: judged().map(|(surprise, _)| surprise as f32).collect(),
            inputs: Packed::of(judged().flat_map(|(_, inputs)| inputs).copied()),
        }
    }
}

/// A [`Detour`], with what it cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct KeptDetour {
    pub(super) cycle: usize,
    pub(super) sign: f32,
    pub(super) stake: f32,
    pub(super) inputs: Packed,
    pub(super) along_fields: Packed,
    pub(super) along_shift: f32,
    pub(super) stamina_used: f32,
}

impl KeptDetour {
    pub(super) fn new(cycle: usize, side: Side, detour: &Detour) -> Self {
        Self {
            cycle,
            sign: side.sign() as f32,
            stake: detour.stake as f32,
            inputs: Packed::of(detour.inputs.iter().copied()),
            along_fields: Packed::of(detour.along_fields.map(|along| along as f32)),
            along_shift: detour.along_shift as f32,
            stamina_used: 0.0,
        }
    }
}

/// Follows a match, and keeps its tries.
#[derive(Clone, Debug)]
pub(in crate::lab) struct Recorder {
    onlooker: Onlooker,
    /// The detours that are still running: each one's index, its player's slot, and all the stamina that it had left.
    running: Vec<(usize, usize, f64)>,
    pub(in crate::lab) tries: Tries,
}

impl Default for Recorder {
    fn default() -> Self {
        Self { onlooker: Onlooker::new(Side::Left), running: Vec::new(), tries: Tries::default() }
    }
}

impl Recorder {
    /// Call it after each step, with the slots of the players that count.
    pub(super) fn observe<'a>(&mut self, game: &Match<Player>, players: impl Iterator<Item = (usize, &'a Player)>) {
        let (stadium, cycle, Tries { states, draws, detours }) =
            (game.stadium(), self.onlooker.cycles, &mut self.tries);
        let left = |slot: usize| stadium.players[slot].fitness.stamina + stadium.players[slot].fitness.capacity;
        for (slot, player) in players.filter(|(slot, _)| stadium.players[*slot].is_playing) {
            let side = Frame::identity(slot).0;
            draws.extend(player.draw().map(|draw| KeptDraw::new(cycle, side, draw)));
            if let Some(detour) = player.detour() {
                self.running.push((detours.len(), slot, left(slot)));
                detours.push(KeptDetour::new(cycle, side, &detour));
            }
        }
        self.running.retain(|&(index, slot, at_first)| {
            // A break or a substitution fills the tank, and then what was used before it stands.
            detours[index].stamina_used = detours[index].stamina_used.max((at_first - left(slot)) as f32);
            cycle < detours[index].cycle + RUNNING_CYCLES
        });
        self.onlooker.observe(stadium, states);
    }
}
