//! The ways in which the taker can next have the ball at its feet: after a touch and a run, or a run alone.

use super::strides::{dash, veer};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::BodyCommand;
use crate::team::prediction::kicking::{CLEAR_METRES, Lie, STAGE_DIRECTIONS, stage_radii};
use crate::team::world::World;

const LONGEST_CYCLES: usize = 14;
/// The lengths of a touch and its run.
const TOUCH_CYCLES: [usize; 7] = [2, 3, 4, 5, 7, 10, LONGEST_CYCLES];
const TURNS_DEGREES: [f64; 12] = [0.0, 20.0, -20.0, 45.0, -45.0, 70.0, -70.0, 95.0, -95.0, 135.0, -135.0, 180.0];
const SIDE_STEPS_DEGREES: [f64; 7] = [45.0, -45.0, 90.0, -90.0, 135.0, -135.0, 180.0];
const SIDE_STEP_CYCLES: usize = 2;
/// Where a run is to find the ball: metres ahead of the player and to its right. A long run tries only the first.
const CARRIES: [(f64, f64); 3] = [(0.65, 0.0), (0.2, 0.65), (0.2, -0.65)];
const SHORT_CYCLES: usize = 4;
/// The reach kept in hand: at least, and for each cycle of the run.
const REACH_MARGIN: [f64; 2] = [0.12, 0.015];
const LINE_MARGIN_METRES: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dribble {
    /// Nothing if it begins with a touch.
    pub(crate) first_move: Option<BodyCommand>,
    pub(crate) ball_step: Vector,
    pub(crate) cycles: usize,
    /// The taker and the ball when it is over.
    pub(crate) taker: Motion,
    pub(crate) lie: Lie,
}

pub(crate) fn coasted(world: &World, motion: Motion) -> Motion {
    world.after(motion, BodyCommand::Turn { moment: 0.0 })
}

/// Those that begin with a touch of the ball as it `lies`.
pub(crate) fn touches(world: &World, lies: &Lie) -> Vec<Dribble> {
    let (mut found, kicked) = (Vec::new(), coasted(world, world.me.motion));
    let mut aim = |path: &[Motion], point: Vector| {
        let step = (point - lies.position) / ball::roll_factor(&world.server, path.len() as u32);
        if lies.allows(step) {
            found.extend(along(world, None, step, path));
        }
    };
    for index in 0..STAGE_DIRECTIONS {
        let direction = kicked.pose.heading + Angle::from_degrees(f64::from(index * 360) / f64::from(STAGE_DIRECTIONS));
        for radius in stage_radii(world) {
            aim(&[kicked], kicked.pose.position + Vector::polar(radius, direction));
        }
    }
    for (_, run) in runs(world, kicked, TURNS_DEGREES.map(Angle::from_degrees)) {
        let path: Vec<_> = std::iter::once(kicked).chain(run).collect();
        for path in TOUCH_CYCLES.iter().filter_map(|cycles| path.get(..*cycles)) {
            let pose = path[path.len() - 1].pose;
            for (ahead, aside) in CARRIES.into_iter().take(if path.len() > SHORT_CYCLES { 1 } else { CARRIES.len() }) {
                aim(path, pose.position + Vector::new(ahead, aside).rotated(pose.heading));
            }
        }
    }
    found
}

/// Those that let the ball roll on.
pub(crate) fn runs_on(world: &World) -> Vec<Dribble> {
    let motion = world.me.motion;
    let toward_ball = TOUCH_CYCLES.map(|cycles| {
        (world.race.ball_after(cycles as f64) - motion.pose.position - motion.velocity * 2.0).direction()
            - motion.pose.heading
    });
    let turns = TURNS_DEGREES.map(Angle::from_degrees);
    let mut paths = runs(world, motion, turns.into_iter().chain(toward_ball));
    let pauses = turns.map(|angle| world.turn(motion, angle)).into_iter().chain([dash(world, 0.0, 0.5)]);
    paths.extend(pauses.map(|command| (command, vec![world.after(motion, command)])));
    let meetings = paths.iter().flat_map(|(command, path)| {
        let ends =
            (1..=path.len()).filter_map(|cycles| along(world, Some(*command), world.ball.velocity, &path[..cycles]));
        ends.take(SHORT_CYCLES)
    });
    meetings.collect()
}

/// Each run's first command and its path: a turn and a sprint, or a few steps without turning.
fn runs(world: &World, start: Motion, turns: impl IntoIterator<Item = Angle>) -> Vec<(BodyCommand, Vec<Motion>)> {
    let path = |first, then, cycles| {
        let steps = std::iter::successors(Some(world.after(start, first)), |motion| Some(world.after(*motion, then)));
        (first, steps.take(cycles).collect())
    };
    let sprints = turns.into_iter().map(|angle| path(veer(world, start, angle), dash(world, 0.0, 1.0), LONGEST_CYCLES));
    let side_steps = SIDE_STEPS_DEGREES.map(|degrees| dash(world, degrees, 1.0));
    sprints.chain(side_steps.map(|step| path(step, step, SIDE_STEP_CYCLES))).collect()
}

/// The dribble, if `path` ends in reach of the ball and never runs into it.
fn along(world: &World, first_move: Option<BodyCommand>, ball_step: Vector, path: &[Motion]) -> Option<Dribble> {
    let (athlete, taker, cycles) = (world.athlete(), *path.last()?, path.len());
    let contact = athlete.kind.player_size + world.server.ball_size + CLEAR_METRES;
    let (mut position, mut velocity) = (world.ball.position, ball_step);
    for motion in path {
        (position, velocity) = (position + velocity, velocity * world.server.ball_decay);
        if position.distance_squared(motion.pose.position) < contact * contact {
            return None;
        }
    }
    let reach = athlete.kick_reach - REACH_MARGIN[0] - REACH_MARGIN[1] * cycles as f64;
    (position.distance(taker.pose.position) < reach && pitch::contains(position, LINE_MARGIN_METRES)).then(|| Dribble {
        first_move,
        ball_step,
        cycles,
        taker,
        lie: Lie::new(world, taker, position, velocity),
    })
}
