//! How much of the goal a goalie leaves open: to a shot by the carrier, and to one by a forward after a cross.

use arrayvec::ArrayVec;

use super::Situation;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::prediction::logistic;
use crate::team::vocabulary::parameters;
use crate::team::world::Track;

parameters! {
    [KeepingGoal]
    KEEPER_ROAM_METRES: Metres 0.0..=6.0, "How far from its usual place the goalie looks for one that covers more; 0 for not at all";
    KEEPER_CROSS_FEAR: Share 0.0..=3.0, "How much a shot after a cross counts in that, against one by the carrier";
    KEEPER_ROAM_COST: Goals 0.0..=0.1, "What each metre from its usual place is taken to cost";
    KEEPER_SHIFT_SPEED: MetresPerCycle 0.0..=1.0, "How fast it expects to get across while a cross travels";
}

/// The search tries so many places to each side of the usual one, along the pitch and across it.
const STEPS: i32 = 3;
/// Half of all open shots score from this distance, and the odds change by a factor of e over the second.
const SHOT_METRES: [f64; 2] = [17.0, 2.5];
const FURTHEST_SHOOTER_METRES: f64 = 24.0;
const INSIDE_POST_METRES: f64 = 0.7;
/// In metres a cycle.
const SHOT_SPEED: f64 = 2.6;
const CROSS_SPEED: f64 = 2.1;
const DIVE_SPEED: f64 = 0.55;
const REACH_METRES: f64 = 1.3;
const DOUBT_METRES: f64 = 0.6;
/// A goalie moves this long after a kick.
const REACTION_CYCLES: f64 = 1.2;
/// A forward meets a cross this far nearer to the goal line than it stands.
const RUN_METRES: f64 = 1.5;
/// A defender this near a cross's way stops half of them, but never more than all but this share.
const GUARD_METRES: f64 = 1.6;
const LEAST_OPENNESS: f64 = 0.25;
const LINE_METRES: f64 = 0.5;

/// A forward that a cross could reach.
struct Forward {
    point: Vector,
    cycles: f64,
    weight: f64,
}

/// The point of the goal line from which the posts are equally hard to reach for a shot from `ball`.
pub(super) fn bisector_foot(ball: Vector, half_width: f64) -> Vector {
    let [top, bottom] = [-half_width, half_width].map(|y| ball.distance(Vector::new(-pitch::HALF_LENGTH, y)));
    Vector::new(-pitch::HALF_LENGTH, half_width * (top - bottom) / (top + bottom).max(0.1))
}

/// The chance that a ball from `start` to `end` at `speed` gets past a goalie at `keeper`.
fn passing_chance(keeper: Vector, start: Vector, end: Vector, speed: f64) -> f64 {
    let nearest = keeper.nearest_on_segment(start, end);
    let reach = REACH_METRES + DIVE_SPEED * (nearest.distance(start) / speed - REACTION_CYCLES).max(0.0);
    logistic((keeper.distance(nearest) - reach) / DOUBT_METRES)
}

fn in_range(shooter: Vector) -> f64 {
    logistic((SHOT_METRES[0] - shooter.distance(pitch::OUR_GOAL)) / SHOT_METRES[1])
}

/// The place near `usual` that leaves least open, with the ball about to be played at `ball`.
pub(super) fn safest_place(situation: &Situation, usual: Vector, ball: Vector) -> Vector {
    let (world, tactics) = (situation.world, situation.tactics);
    let (roam, half_width) = (tactics[&KEEPER_ROAM_METRES], world.server.goal_width / 2.0);
    if roam == 0.0 || world.is_attacking || ball.x > -pitch::HALF_LENGTH + FURTHEST_SHOOTER_METRES {
        return usual;
    }
    let forward = |track: &Track| {
        let point =
            Vector::new((track.position.x - RUN_METRES).max(-pitch::HALF_LENGTH + RUN_METRES), track.position.y);
        let gaps = world
            .team_mates
            .known()
            .map(|guard| guard.position.distance(guard.position.nearest_on_segment(ball, point)));
        let openness = logistic((gaps.fold(f64::INFINITY, f64::min) - GUARD_METRES) / DOUBT_METRES).max(LEAST_OPENNESS);
        let weight = tactics[&KEEPER_CROSS_FEAR] * openness * in_range(point);
        Forward { point, cycles: ball.distance(point) / CROSS_SPEED, weight }
    };
    let is_near = |track: &&Track| {
        track.number != world.race.opponent.number && track.position.distance(pitch::OUR_GOAL) < FURTHEST_SHOOTER_METRES
    };
    let forwards: ArrayVec<Forward, 11> = world.opponents.known().filter(is_near).map(forward).collect();
    let shot = |keeper: Vector, shooter: Vector| {
        let at = |side: f64| Vector::new(-pitch::HALF_LENGTH, side * (half_width - INSIDE_POST_METRES));
        passing_chance(keeper, shooter, at(1.0), SHOT_SPEED).max(passing_chance(keeper, shooter, at(-1.0), SHOT_SPEED))
    };
    let danger = |place: Vector| {
        let after_cross = |forward: &Forward| {
            let wanted = place.nearest_on_segment(forward.point, bisector_foot(forward.point, half_width));
            let shift =
                (wanted - place).capped(tactics[&KEEPER_SHIFT_SPEED] * (forward.cycles - REACTION_CYCLES).max(0.0));
            forward.weight
                * passing_chance(place, ball, forward.point, CROSS_SPEED)
                * shot(place + shift, forward.point)
        };
        // The carrier takes its best chance, so the worst counts for most.
        let squares: f64 =
            forwards.iter().map(after_cross).chain([in_range(ball) * shot(place, ball)]).map(|it| it * it).sum();
        squares.sqrt()
            + tactics[&KEEPER_ROAM_COST] * (place.distance(usual) + place.distance(situation.position()) / 2.0)
    };
    let grid = (-STEPS..=STEPS).flat_map(|x| (-STEPS..=STEPS).map(move |y| Vector::new(x.into(), y.into())));
    let places = grid
        .map(|step| usual + step * (roam / f64::from(STEPS)))
        .filter(|place| place.x > -pitch::HALF_LENGTH + LINE_METRES);
    places.map(|place| (place, danger(place))).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(usual, |(place, _)| place)
}
