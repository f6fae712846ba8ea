//! Clear: kicks the ball as hard as one kick can, to wherever losing it costs least.

use super::inputs::{Reading, edge};
use super::{Declaration, Offers, Situation, Skill};
use crate::soccer::geometry::{Angle, Vector};
use crate::team::prediction::Play;
use crate::team::prediction::kicking::KICK_TO_COME;

const DIRECTIONS: usize = 24;
/// A spread has the best clearance in each of these.
const SECTORS: usize = 6;
/// In metres a cycle.
const SLOWEST_SPEED: f64 = 0.5;
const FLIGHT_CYCLES: usize = 10;

#[derive(Default)]
pub(super) struct Clear;

impl Skill for Clear {
    fn declaration() -> Declaration {
        Declaration::new("Clear", "Hits the ball to safety")
            .also(&["Kick_off"])
            .finds(edge("Clear_Edge", "The same as Pass_Edge, for clearing"), Reading::Edge)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, Some(foot)) = (situation.world, &situation.prediction.foot) else { return };
        let mut best = [None::<Play>; SECTORS];
        for step in 0..DIRECTIONS {
            let direction = Vector::polar(1.0, Angle::from_degrees((step * 360 / DIRECTIONS) as f64));
            let velocity = direction * foot.now.top_speed(direction).min(world.server.ball_speed_max);
            if velocity.length() < SLOWEST_SPEED || foot.now.hits_kicker(velocity) {
                continue;
            }
            let best = &mut best[if offers.wants_spread { step * SECTORS / DIRECTIONS } else { 0 }];
            let to_beat = best.map_or(f64::MIN, |best| best.worth);
            let Some((point, chance, worth)) = situation.field().weigh_clearance(foot.now.position, velocity, to_beat)
            else {
                continue;
            };
            Play::new(KICK_TO_COME, velocity, point, FLIGHT_CYCLES, chance, worth).contend(best);
        }
        offers.push_kicks(situation, best.into_iter().flatten().map(|play| play.kicked(world)));
    }
}
