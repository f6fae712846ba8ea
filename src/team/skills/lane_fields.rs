//! The fields of covering: the passes that they could play excite, and team-mates inhibit those that they already cut.

use arrayvec::ArrayVec;

use super::mark::{MARK_DROP, MARK_STEP_UP};
use super::settings::KIN_FIELD;
use super::{Situation, believed_place};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::prediction::value::{aim_from, place_value};
use crate::team::steering::{Ridge, Survey};
use crate::team::vocabulary::parameters;

parameters! {
    [Covering]
    COVER_RADIUS: Metres 0.0..=15.0 .main(), "How far from home Cover goes; 0 for not at all";
    COVER_FEET_PULL: Share 0.0..=5.0, "The pull of the lane to an attacker's feet";
    COVER_THROUGH_PULL: Share 0.0..=5.0, "The pull of the lane of a ball played ahead of an attacker";
    COVER_THROUGH_METRES: Metres 2.0..=20.0, "How far ahead that ball is expected";
    COVER_WIDENING: Share 0.0..=0.6, "Metres of width that a lane gains for each metre from the ball";
    COVER_GREED: Number 0.0..=5.0, "The power to which a pass's gain in worth is raised, to give its pull";
    COVER_COST: Share 0.0..=1.0, "The pull lost for each metre from home";
    COVER_RUN_COST: Share 0.0..=1.0, "The pull lost for each metre of running";
    COVER_KIN_SHARE: Share 0.0..=1.0, "The share of a lane's pull that a team-mate in it takes away";
}

/// A ball this near is cut out without a step.
const REACH_METRES: f64 = 1.0;
const LONGEST_PASS_METRES: f64 = 38.0;
/// A lane to feet is no wider than this, and ends this far short of the attacker.
const WIDEST_AT_FEET_METRES: f64 = 2.5;
/// An attacker this far behind our line gets no pass.
const OFFSIDE_METRES: f64 = 1.5;
/// No pass counts as making the ball worth more than this many times as much.
const GREATEST_GAIN: f64 = 2.0;

/// The sheet round home, with every field raised. Like a marker, the player stays near its line.
pub(super) fn survey(situation: &Situation) -> Survey {
    let (world, tactics, home) = (situation.world, situation.tactics, situation.home());
    let (deepest_x, highest_x) = (home.x - tactics[&MARK_DROP], home.x + tactics[&MARK_STEP_UP]);
    let allowed = |point: Vector| pitch::clamp(Vector::new(point.x.max(deepest_x).min(highest_x), point.y), 0.0);
    let mut survey = situation.maps.survey(home, tactics[&COVER_RADIUS], allowed);
    let ball = world.race.meeting_point();
    let outfield = (1..=11).filter(|number| *number != world.number && *number != world.team_mates.goalie);
    let team_mates: ArrayVec<Vector, 11> = outfield.filter_map(|number| believed_place(world, number)).collect();
    let line_x = team_mates.iter().map(|mate| mate.x).fold(ball.x.min(situation.position().x).min(0.0), f64::min);
    let at_ball = place_value(tactics, -ball).max(1e-3);

    let attackers = world.opponents.known().filter(|track| {
        track.number != world.race.opponent.number
            && track.number != world.opponents.goalie
            && track.position.x > line_x - OFFSIDE_METRES
            && track.position.distance_squared(ball) < LONGEST_PASS_METRES.powi(2)
    });
    for attacker in attackers.map(|track| track.next_position()) {
        let width = |end: Vector| REACH_METRES + tactics[&COVER_WIDENING] * end.distance(ball);
        let at_feet = width(attacker).min(WIDEST_AT_FEET_METRES);
        let short_of_feet = attacker + (ball - attacker).capped(at_feet);
        let ahead = attacker + (-aim_from(-attacker) - attacker).capped(tactics[&COVER_THROUGH_METRES]);
        for (lane, end, pull) in [
            (Ridge::between(ball, short_of_feet, [REACH_METRES, at_feet]), attacker, &COVER_FEET_PULL),
            (Ridge::between(ball, ahead, [REACH_METRES, width(ahead)]), ahead, &COVER_THROUGH_PULL),
        ] {
            if survey.is_reached_by(&lane) {
                let kinship = tactics[&KIN_FIELD] * tactics[&COVER_KIN_SHARE];
                let open: f64 =
                    team_mates.iter().map(|mate| 1.0 - (kinship * lane.height_at(*mate)).min(1.0)).product();
                let gain = (place_value(tactics, -end) / at_ball).clamp(0.0, GREATEST_GAIN);
                survey.raise(&lane, tactics[pull] * open * gain.powf(tactics[&COVER_GREED]));
            }
        }
    }
    survey.tether(home, tactics[&COVER_COST]);
    survey.tether(situation.position(), tactics[&COVER_RUN_COST]);
    survey
}
