//! What the skills would have made of a kick that somebody else chose.

use super::{advance_towards_goal, kick_goal};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::model::Models;
use crate::team::prediction::contest::{Flight, LONGEST_FLIGHT_CYCLES};
use crate::team::prediction::judging::Evidence;
use crate::team::prediction::kicking::Foot;
use crate::team::prediction::{Prediction, passing};
use crate::team::vocabulary::Tactics;
use crate::team::world::World;

/// A kick at goal is a shot from this speed, in metres a cycle, and within this distance.
const SHOT_SPEED: f64 = 1.9;
const SHOT_METRES: f64 = 25.0;

/// A kick at `velocity` is a shot, or else a dribble or a pass by who is first to it. Nothing if it looks hopeless.
pub(crate) fn evidence_of_kick(world: &World, tactics: &Tactics, velocity: Vector) -> Option<Evidence> {
    let (models, foot, start) = (Models::default(), Foot::new(world, tactics), world.ball.position);
    let prediction = Prediction::new(world, tactics, &models, 0);
    let (field, flight) = (&prediction.field, Flight::new(world, start, velocity, LONGEST_FLIGHT_CYCLES));
    let crossing = start + velocity * ((pitch::HALF_LENGTH - start.x) / velocity.x.max(1e-3));
    let is_at_goal = velocity.x > 0.0 && crossing.y.abs() < world.server.goal_width / 2.0;
    let kicker = world.own_racer();
    let own_index = flight.points().iter().enumerate().position(|(index, point)| kicker.surplus(*point, index) >= 0.0);
    let reception = field.reception(&flight, &prediction.receivers);
    let play = match own_index.filter(|index| reception.is_none_or(|reception| *index <= reception.index)) {
        _ if is_at_goal && velocity.length() > SHOT_SPEED && start.distance(crossing) < SHOT_METRES => {
            kick_goal::weigh(field, &foot, &foot.now, crossing, velocity.length())
        }
        Some(index) => advance_towards_goal::weigh_touch(field, &foot, velocity, index + 1),
        None => passing::weigh_kick(field, &foot, &prediction.receivers, velocity),
    };
    prediction.evidence(&prediction.judged(play?))
}
