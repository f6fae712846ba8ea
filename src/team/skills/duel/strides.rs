//! The player's own moves, by the exact model of its legs.

use crate::soccer::geometry::Angle;
use crate::soccer::physics::body::{Leg, Motion};
use crate::soccer::protocol::BodyCommand;
use crate::team::prediction::chase::veering_dash;
use crate::team::world::World;

/// A dash at `degrees` from the heading, with this share of a sprint's power.
pub(crate) fn dash(world: &World, degrees: f64, share: f64) -> BodyCommand {
    BodyCommand::Dash(Leg { power: share * world.sprint_power(), direction: Angle::from_degrees(degrees) })
}

/// Turns by `angle`: with unequal legs, which push as well, if they can turn so far.
pub(crate) fn veer(world: &World, motion: Motion, angle: Angle) -> BodyCommand {
    let (kind, power, back_rate) = (&world.athlete().kind, world.sprint_power(), world.server.back_dash_rate);
    let push = (power * kind.dash_power_rate * world.me.fitness.effort).max(1e-3);
    let inner_share = 1.0 - angle.radians().abs() * 2.0 * kind.player_size / push;
    if angle == Angle::ZERO {
        return dash(world, 0.0, 1.0);
    }
    if !world.has_two_leg_dash || inner_share <= -back_rate {
        return world.turn(motion, angle);
    }
    veering_dash(world, inner_share, angle.degrees() > 0.0)
}
