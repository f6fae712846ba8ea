//! What the other side's goalie may do next. Nobody knows its style, so a plan is tried against several.

use super::keeper::{Keeper, Reach};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;

/// A goalie dashes on without turning while its way is within this cosine of its heading.
const STRAIGHT_COSINE: f64 = 0.9;
/// It shuffles this far without turning.
const SHUFFLE_METRES: f64 = 0.8;
/// A goalie that blocks comes no nearer to the ball than this.
const BLOCKING_METRES: f64 = 3.0;
/// A guess whose velocity is out by this many metres a cycle loses a factor of e, and no step costs it more than so many.
const VELOCITY_ERROR: f64 = 0.15;
const WORST_MISFIT: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Guess {
    /// It runs at the ball.
    Charges,
    /// It gets between the ball and the goal.
    Blocks,
    /// It repeats its last step, and then blocks.
    CarriesOn,
    /// It stops, and then blocks.
    Waits,
}

pub(crate) const GUESSES: [Guess; 4] = [Guess::Charges, Guess::Blocks, Guess::CarriesOn, Guess::Waits];

/// How well each guess has foretold this goalie's steps of late.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeeperHistory {
    misfits: [f64; GUESSES.len()],
    /// The cycle that was last foretold, and the goalie that each guess made for it.
    foretold: Option<(u32, [Keeper; GUESSES.len()])>,
}

impl KeeperHistory {
    /// The record with the goalie as it is `seen` in `cycle`. Older steps keep `memory_share` of their weight.
    pub(crate) fn after_seeing(mut self, cycle: u32, seen: &Keeper, memory_share: f64) -> Self {
        if let Some((_, keepers)) = self.foretold.take().filter(|(foretold, _)| *foretold == cycle) {
            for (misfit, keeper) in self.misfits.iter_mut().zip(keepers) {
                let error =
                    keeper.velocity.distance(seen.velocity) / VELOCITY_ERROR + 1.0 - keeper.facing.dot(seen.facing);
                *misfit = memory_share * *misfit + error.min(WORST_MISFIT);
            }
        }
        self
    }

    pub(crate) fn foretelling(self, cycle: u32, keepers: [Keeper; GUESSES.len()]) -> Self {
        Self { foretold: Some((cycle, keepers)), ..self }
    }

    /// The chance of each guess. `open_share` is spread evenly, whatever the record.
    pub(crate) fn chances(&self, open_share: f64) -> [f64; GUESSES.len()] {
        let least = self.misfits.into_iter().fold(f64::INFINITY, f64::min);
        let odds = self.misfits.map(|misfit| (least - misfit).exp());
        let total: f64 = odds.iter().sum();
        odds.map(|odds| (1.0 - open_share) * odds / total + open_share / GUESSES.len() as f64)
    }
}

impl Guess {
    /// The goalie one cycle on. It sees the ball at `ball`, about to make `step`.
    pub(crate) fn next(self, reach: &Reach, keeper: &Keeper, ball: Vector, step: Vector, is_first: bool) -> Keeper {
        let (decay, ball) = (reach.athlete.kind.player_decay, ball + step);
        let target = match self {
            Self::CarriesOn if is_first => {
                let step = (keeper.velocity / decay.max(0.1)).capped(reach.athlete.top_speed);
                return Keeper { position: keeper.position + step, ..*keeper };
            }
            Self::Waits if is_first => keeper.position + keeper.velocity,
            Self::Charges => ball,
            _ => {
                let nearest = ball + (pitch::THEIR_GOAL - ball).capped(BLOCKING_METRES);
                keeper.position.nearest_on_segment(nearest, pitch::THEIR_GOAL)
            }
        };
        let offset = target - keeper.position - keeper.velocity;
        let (distance, way) = (offset.length(), offset.with_length(1.0));
        let cosine = way.dot(keeper.facing);
        let (push, facing) = if cosine > STRAIGHT_COSINE {
            (keeper.facing * reach.acceleration.min(distance), keeper.facing)
        } else if distance < SHUFFLE_METRES {
            (way * distance.min(reach.acceleration * reach.dash_share(cosine)), keeper.facing)
        } else if cosine < -STRAIGHT_COSINE && !matches!(self, Self::Charges) {
            (way * (reach.acceleration * reach.dash_share(cosine)), keeper.facing)
        } else {
            (Vector::ZERO, way)
        };
        let moved = keeper.velocity + push;
        Keeper { position: keeper.position + moved, velocity: moved * decay, facing }
    }
}
