//! What the curves and the other models get wrong about a kick, as shown by games in which players drew kicks by lot.
//!
//! Those models learn what follows the kicks that are played. This one learns how kicks of the same moment differ,
//! which is all that a choice depends on.

use arrayvec::ArrayVec;

use super::inputs::step;
use super::judging::Stakes;
use super::value::{aim_from, place_value};
use super::{Play, Prediction};
use crate::soccer::geometry::Vector;
use crate::team::model::{Model, Topic, listed, nearness};
use crate::team::vocabulary::Tactics;

/// How much is at stake far from their goal, in goals, beyond what the ball is worth there.
const LEAST_STAKE: f64 = 0.17;
/// The share of the stake that each unit of the model's total stands for. It is part of what a model file means.
pub(crate) const STAKE_PER_UNIT: f32 = 0.033;
/// The total is held within this, since a model knows nothing of kicks that were too poor to be drawn.
const MOST_UNITS: f32 = 6.0;
const VALUE_INPUT_COUNT: usize = 36;

pub(crate) type CorrectionInputs = ArrayVec<f32, 98>;

/// The size of what can be won or lost with the ball at `point`, in goals. Errors grow with it.
pub(crate) fn stake(tactics: &Tactics, point: Vector) -> f64 {
    LEAST_STAKE + place_value(tactics, point)
}

impl Prediction<'_> {
    pub(crate) fn stake(&self) -> f64 {
        stake(self.field.tactics, self.field.world.ball.position)
    }

    /// In goals.
    pub(super) fn correction(&self, model: &Model, inputs: &CorrectionInputs) -> f64 {
        self.stake() * f64::from(STAKE_PER_UNIT * model.total(&model.sums(inputs)).clamp(-MOST_UNITS, MOST_UNITS))
    }

    /// Of a play that has been judged.
    pub(crate) fn inputs_to_correct(&self, play: &Play) -> Option<CorrectionInputs> {
        let stakes = play.stakes?;
        let place = (stakes.topic != Topic::Shot).then(|| self.value_inputs(play, &stakes));
        Some(self.correction_inputs(play, &stakes, &self.kick_inputs(play, &stakes), place.as_deref()))
    }

    /// `kick` and `place` are what the other models read. A shot leads to no place.
    pub(super) fn correction_inputs(
        &self,
        play: &Play,
        stakes: &Stakes,
        kick: &[f32],
        place: Option<&[f32]>,
    ) -> CorrectionInputs {
        let (world, point, stake) = (self.field.world, play.point, self.stake());
        let (receiver, way) = (self.receiver(play), (aim_from(point) - point).with_length(1.0));
        let facing = receiver.facing.unwrap_or_default();
        let outfield = self.field.opponents.iter().filter(|racer| racer.catch_reach == 0.0);
        let chaser =
            outfield.min_by(|a, b| a.position.distance_squared(point).total_cmp(&b.position.distance_squared(point)));
        let chaser = chaser.and_then(|racer| world.opponents.get(racer.number));
        let behind = |x: f64| step(stakes.start.x.min(point.x) - x, 4.0);
        let own = listed([
            f64::from(stakes.topic == Topic::Shot),
            f64::from(play.is_set_up),
            5.0 * (1.0 - play.chance),
            1.5 * play.chance * stakes.fitted_value / stake,
            (20.0 * (stakes.favour - 1.0)).max(-3.0),
            3.0 * (stakes.value + stakes.follow_up - stakes.fitted_value) / stake,
            10.0 * (stakes.chance - play.chance),
            50.0 * (1.0 - play.chance) * stakes.loss,
            stakes.start.x / 50.0,
            nearness(world.nearest_opponent_distance(stakes.start), 5.0),
            (f64::from(world.history.cycles_on_ball) / 3.0).min(2.0),
            facing.dot((point - receiver.position).capped(1.0)),
            facing.dot(way),
            2.5 * receiver.velocity.dot(way),
            8.0 * (receiver.athlete.top_speed - 0.95),
            stakes.velocity.with_length(1.0).dot(way),
            chaser.and_then(|track| track.facing).map_or(0.0, |facing| facing.dot(way)),
            chaser.map_or(0.0, |track| f64::from(track.frozen_cycles) / 5.0),
            world.team_mates.known().map(|track| behind(track.position.x)).sum::<f64>() / 4.0,
        ]);
        let mut inputs = CorrectionInputs::new();
        [kick, place.unwrap_or(&[0.0; VALUE_INPUT_COUNT]), &own]
            .iter()
            .for_each(|part| inputs.extend(part.iter().copied()));
        inputs
    }
}
