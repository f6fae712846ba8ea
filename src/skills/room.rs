//! The fields of getting free: where a pass would be worth most excites, and opponents and team-mates inhibit.

use arrayvec::ArrayVec;

use super::Situation;
use super::get_free::{BLIND_HOPE, CARRIER_SPACE_METRES, ROAM_COST, ROAM_RADIUS, TEAM_MATE_SPACE_METRES};
use super::settings::{KIN_FIELD, OPPONENT_FIELD};
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::prediction::value::{aim_from, place_value};
use crate::steering::{Ridge, Survey};
use crate::vocabulary::parameters;

parameters! {
    GOAL_PULL: Share 0.0..=5.0, "How strongly a place that is worth more draws a player who looks for room";
    PRESS_FIELD: Share 0.0..=1.0, "The share of a place's pull that an opponent on top of it takes away";
    PRESS_FIELD_METRES: Metres 0.1..=12.0, "The width of that field";
    LANE_FIELD_SHARE: Share 0.0..=0.6, "Metres of width that an opponent's shadow has for each metre from the ball";
    THROUGH_PULL: Share 0.0..=5.0, "The pull of a place from which a through ball could be run onto";
    THROUGH_METRES: Metres 2.0..=20.0, "How far ahead that ball is expected";
    THROUGH_RACE_SHARE: Share 0.1..=2.0, "An opponent spoils it from this share of the runner's own distance";
    SPACING_FIELD: Share 0.0..=1.0, "The share of a place's pull that a team-mate on top of it takes away";
    KIN_SEEN_SHARE: Share 0.0..=1.0, "x";
    CARRY_RADIUS: Metres 2.0..=20.0, "x";
    CARRY_PULL: Share 0.0..=10.0, "x";
    CARRY_FIELD_SHARE: Share 0.0..=1.0, "x";
    HOME_COST: Share 0.0..=0.1, "The pull lost for each metre from home";
    MOMENTUM_CYCLES: Cycles 0.0..=20.0, "Running is counted from where the player's velocity would take it in this time";
}

const INSET_METRES: f64 = 1.5;
/// An opponent cuts out a ball this near without a step.
const REACH_METRES: f64 = 1.0;
const LANE_SHADOW_METRES: f64 = 40.0;
/// A through ball ends short of this x.
const FURTHEST_RUN_X: f64 = 49.0;
const FULL_SHADE: f64 = 0.95;
const KIN_WIDTH_SHARE: f64 = 0.5;

/// The sheet round home, with every field raised.
pub(super) fn survey(situation: &Situation) -> Survey {
    let (world, tactics, home) = (situation.world, situation.tactics, situation.home());
    let allowed = |point| pitch::clamp(situation.onside(point), INSET_METRES);
    let mut survey = situation.maps.survey(home, tactics[&ROAM_RADIUS], allowed);
    let (ball, radius) = (world.race.meeting_point(), tactics[&ROAM_RADIUS]);
    let opponents = || situation.field().opponents.iter().map(|racer| racer.position);
    let (rivalry, kinship) = (tactics[&OPPONENT_FIELD], tactics[&KIN_FIELD]);

    let lane_width = |opponent: Vector| REACH_METRES + tactics[&LANE_FIELD_SHARE] * opponent.distance(ball);
    let lanes: ArrayVec<Ridge, 11> =
        opponents().map(|opponent| Ridge::shadow(ball, opponent, lane_width(opponent), LANE_SHADOW_METRES)).collect();
    let mates = (1..=11).filter(|number| *number != world.number).map(|number| {
        let home = situation.orders.home_of(number);
        let place = home + (situation.place_of(number) - home) * tactics[&KIN_SEEN_SHARE];
        Ridge::hill(place, KIN_WIDTH_SHARE * tactics[&TEAM_MATE_SPACE_METRES])
    });
    let kin = mates.chain([Ridge::hill(ball, KIN_WIDTH_SHARE * tactics[&CARRIER_SPACE_METRES])]);
    let kin: ArrayVec<_, 11> = kin.map(|ridge| (ridge, kinship * tactics[&SPACING_FIELD])).collect();

    // Within a few metres of home, the worth of a place is nearly a plane.
    let at_home = place_value(tactics, home).max(1e-3);
    let plane = |lead: Vector| {
        let worth = |x: f64, y: f64| place_value(tactics, home + lead + Vector::new(x, y)) / at_home;
        let step = radius / 2.0;
        let slope = Vector::new(worth(step, 0.0) - worth(-step, 0.0), worth(0.0, step) - worth(0.0, -step)) / radius;
        let (level, slope) = (worth(0.0, 0.0), slope * tactics[&GOAL_PULL]);
        move |point: Vector| (level + slope.dot(point - home)).max(0.0)
    };

    let (aim, hope) = (aim_from(home), tactics[&BLIND_HOPE]);
    let pressing = opponents().map(|at| (Ridge::hill(at, tactics[&PRESS_FIELD_METRES]), rivalry * tactics[&PRESS_FIELD]));
    let shadows = lanes.iter().map(|lane| (*lane, rivalry / (1.0 + hope)));
    survey.excite(plane(Vector::ZERO), shadows.chain(pressing).chain(kin.clone()));

    // The fields that bear on the end of a run are moved back to its start.
    let lead = (Vector::new(FURTHEST_RUN_X, aim.y) - home).capped(tactics[&THROUGH_METRES]);
    let races = opponents().map(|at| Ridge::hill(at, tactics[&THROUGH_RACE_SHARE] * lead.length()));
    let shades = lanes.iter().copied().chain(races).map(|ridge| (ridge.moved(-lead), rivalry * FULL_SHADE));
    let ahead = plane(lead);
    survey.excite(|point| tactics[&THROUGH_PULL] * ahead(point), shades.chain(kin));

    survey.tether(situation.position() + world.me.motion.velocity * tactics[&MOMENTUM_CYCLES], tactics[&ROAM_COST]);
    survey.tether(home, tactics[&HOME_COST]);
    survey
}

/// The sheet round a dribbler. An opponent's field is the ground that it can reach first.
pub(super) fn ahead(situation: &Situation) -> Survey {
    let (tactics, position) = (situation.tactics, situation.position());
    let radius = tactics[&CARRY_RADIUS];
    let mut survey = situation.maps.survey(position, radius, |point| pitch::clamp(point, INSET_METRES));
    let way = (aim_from(position) - position).with_length(1.0);
    let reaches = situation.field().opponents.iter().map(|racer| {
        let width = REACH_METRES + tactics[&CARRY_FIELD_SHARE] * racer.position.distance(position);
        (Ridge::shadow(position, racer.position, width, radius), tactics[&OPPONENT_FIELD] * FULL_SHADE)
    });
    let worth = |point: Vector| (point.distance(position) + tactics[&CARRY_PULL] * way.dot(point - position)) / radius;
    survey.excite(|point| worth(point).max(0.0), reaches);
    survey
}
