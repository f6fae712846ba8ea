//! The goalie's best step toward the ball, counting on its feet, its hands and a tackle.

use super::keeper::{Keeper, Reach};
use super::strides::{dash, veer};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::BodyCommand;
use crate::team::world::World;

const DASH_DIRECTIONS: u32 = 16;
const TURNS_DEGREES: [f64; 10] = [15.0, -15.0, 35.0, -35.0, 60.0, -60.0, 90.0, -90.0, 130.0, -130.0];
pub(crate) const CHASE_CYCLES: usize = 30;
/// A touch a cycle later is worth this share, since the ball may stray.
const LATER_SHARE: f64 = 0.985;
/// What is left of a touch for each cycle that the taker may be there before it.
const BEATEN_SHARE: f64 = 0.3;
/// The standard error of where the ball will be: at least, and for each metre that it rolls.
const BALL_DOUBT: [f64; 2] = [0.08, 0.025];

/// Every step worth trying from `motion`.
pub(crate) fn steps(world: &World, motion: Motion) -> impl Iterator<Item = BodyCommand> {
    let degrees = (0..DASH_DIRECTIONS).map(|index| f64::from(index * 360) / f64::from(DASH_DIRECTIONS));
    let dashes = degrees.flat_map(move |degrees| [1.0, 0.5].map(|share| dash(world, degrees, share)));
    let turns = TURNS_DEGREES.map(Angle::from_degrees).into_iter();
    dashes
        .chain(turns.flat_map(move |angle| [world.turn(motion, angle), veer(world, motion, angle)]))
        .chain([world.turn(motion, Angle::ZERO)])
}

/// The step that gives the best chance of a touch before an opponent's, and that chance.
pub(crate) fn best_chase(world: &World) -> (f64, BodyCommand) {
    let (athlete, motion) = (world.athlete(), world.me.motion);
    let reach = Reach {
        server: &world.server,
        athlete,
        acceleration: world.sprint_power() * athlete.kind.dash_power_rate * world.me.fitness.effort,
        catch_metres: if world.may_catch() { athlete.kind.sure_catch_reach(&world.server) } else { 0.0 },
        doubt: BALL_DOUBT,
    };
    let path = (1..=CHASE_CYCLES).map(|cycles| (cycles, world.race.ball_after(cycles as f64)));
    let path = path.take_while(|(_, point)| point.x > -pitch::HALF_LENGTH - world.server.ball_size);
    let path: Vec<_> = path.collect();
    let chance_after = |command: BodyCommand| {
        let next = world.after(motion, command);
        // The model has the goal at +x.
        let keeper = Keeper {
            position: -next.pose.position,
            velocity: -next.velocity,
            facing: -Vector::polar(1.0, next.pose.heading),
        };
        let chances = path.iter().map(|&(cycles, point)| {
            let share = LATER_SHARE.powi(cycles as i32)
                * BEATEN_SHARE.powf((cycles as f64 - world.race.opponent.cycles.ceil()).max(0.0));
            share * reach.touch_chance(&keeper, -point, cycles - 1, point.distance(world.ball.position))
        });
        // Further chances break ties, so that the goalie keeps something in hand.
        let (best, total) = chances.fold((0.0_f64, 0.0), |(best, total), chance| (best.max(chance), total + chance));
        (best, best + 1e-3 * total)
    };
    let bearings = path
        .iter()
        .map(|(_, point)| (*point - motion.pose.position - motion.velocity).direction() - motion.pose.heading);
    let commands =
        steps(world, motion).chain(bearings.flat_map(|angle| [world.turn(motion, angle), veer(world, motion, angle)]));
    let best =
        commands.map(|command| (chance_after(command), command)).max_by(|one, other| one.0.1.total_cmp(&other.0.1));
    best.map_or((0.0, BodyCommand::Turn { moment: 0.0 }), |((chance, _), command)| (chance, command))
}
