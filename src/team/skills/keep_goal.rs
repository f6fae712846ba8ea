//! Keep_Goal: stands where it covers most of the goal, near the line that halves the shooting angle.

use super::goal_threats::{self, bisector_foot, safest_place};
use super::running::{BLOCK_RESERVE, DEFENCE_RESERVE};
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::{Vector, ramp};
use crate::soccer::physics::pitch;
use crate::team::vocabulary::parameters;
use crate::team::world::Track;

parameters! {
    [KeepingGoal]
    KEEPER_DEPTH: Metres 0.5..=10.0 .main(), "Metres that the goalie stands out from its goal";
    KEEPER_ADVANCE: Metres 0.0..=8.0, "Metres further out when an opponent is clean through";
    KEEPER_SWEEP: Metres 0.0..=0.5, "Metres further out for each metre that the ball is beyond 30";
    KEEPER_CROSS_SHARE: Share 0.0..=1.0, "How far the goalie leaves its near post for the middle when the ball is far out wide";
    KEEPER_SHUFFLE_METRES: Metres 0.0..=6.0, "The goalie moves this far without turning from the ball";
}

const BALL_INSET_METRES: f64 = 0.5;
/// An opponent is clean through within this of goal, if no team-mate is so near the line of its shot.
const THROUGH_METRES: f64 = 22.0;
const COVERING_METRES: f64 = 2.0;
const SWEEP_FROM_METRES: f64 = 30.0;
const FURTHEST_METRES: f64 = 13.0;
/// The goalie stays this far inside its post and its line, and may go wider by this share of each metre beyond that x.
const POST_METRES: f64 = 0.8;
const WIDENING: f64 = 0.3;
const WIDENING_X: f64 = -48.0;
/// A ball starts to be far out wide when it is this much further from the middle than from the goal line, and is
/// fully so at the second difference.
const WIDE_METRES: [f64; 2] = [9.0, 15.0];
const CROSS_DEPTH_METRES: f64 = 2.5;
/// With the ball nearer than this, the right place is worth a sprint.
const URGENT_METRES: f64 = 35.0;
/// Metres from its place that count as there: at least, and for each metre to the ball.
const TOLERANCE: [f64; 2] = [0.15, 0.012];

#[derive(Default)]
pub(super) struct KeepGoal;

impl Skill for KeepGoal {
    fn declaration() -> Declaration {
        Declaration::new("Keep_Goal", "Halves the shooting angle")
            .parameters(PARAMETERS)
            .parameters(goal_threats::PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if situation.world.knows_ball() {
            offers.push(situation.run(place(situation), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (tactics, point) = (situation.tactics, candidate.target);
        let distance = situation.world.race.meeting_point().distance(pitch::OUR_GOAL);
        let power = situation.pace(tactics[if distance < URGENT_METRES { &BLOCK_RESERVE } else { &DEFENCE_RESERVE }]);
        situation.take_place(point, power, TOLERANCE[0] + TOLERANCE[1] * distance, tactics[&KEEPER_SHUFFLE_METRES])
    }
}

fn place(situation: &Situation) -> Vector {
    let (world, tactics) = (situation.world, situation.tactics);
    let ball = pitch::clamp(world.race.meeting_point(), BALL_INSET_METRES);
    let half_width = world.server.goal_width / 2.0;
    let foot = bisector_foot(ball, half_width);
    let distance = ball.distance(foot);
    let is_covering =
        |track: &Track| track.position.distance(track.position.nearest_on_segment(ball, foot)) < COVERING_METRES;
    let is_clean_through =
        !world.is_attacking && distance < THROUGH_METRES && !world.team_mates.known().any(is_covering);
    let advance = if is_clean_through { tactics[&KEEPER_ADVANCE] } else { 0.0 };
    let depth = (tactics[&KEEPER_DEPTH] + advance + tactics[&KEEPER_SWEEP] * (distance - SWEEP_FROM_METRES).max(0.0))
        .min(distance / 2.0)
        .min(FURTHEST_METRES);
    let on_line = foot + (ball - foot).with_length(depth);
    // Beyond the post, a ball across the goal would find it empty.
    let widest = half_width - POST_METRES + WIDENING * (on_line.x - WIDENING_X).max(0.0);
    let point = Vector::new(on_line.x.max(-pitch::HALF_LENGTH + POST_METRES), on_line.y.min(widest).max(-widest));
    // From far out wide a cross is likelier than a shot.
    let is_wide = ramp(ball.y.abs() - (ball.x + pitch::HALF_LENGTH), WIDE_METRES);
    let middle = Vector::new(-pitch::HALF_LENGTH + CROSS_DEPTH_METRES, foot.y);
    let point = point + (middle - point) * (is_wide * tactics[&KEEPER_CROSS_SHARE]);
    safest_place(situation, point, ball)
}
