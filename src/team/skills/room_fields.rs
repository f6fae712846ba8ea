//! The fields of getting free: where a pass would be worth most excites, and opponents and team-mates inhibit.

use arrayvec::ArrayVec;

use super::Situation;
use super::settings::{KIN_FIELD, OPPONENT_FIELD};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::prediction::value::{SHOOTING_SPOT, aim_from, place_value};
use crate::team::steering::{Ridge, Survey};
use crate::team::vocabulary::parameters;

parameters! {
    [GettingFree]
    ROAM_RADIUS: Metres 0.0..=20.0 .main(), "How far from home Get_Free looks; 0 for not at all";
    GOAL_PULL: Share 0.0..=5.0, "How strongly a place that is worth more draws a player who looks for room";
    THROUGH_PULL: Share 0.0..=5.0, "The pull of a place from which a through ball could be run onto";
    THROUGH_METRES: Metres 2.0..=20.0, "How far ahead that ball is expected";
    THROUGH_RACE_SHARE: Share 0.1..=2.0, "An opponent spoils it from this share of the runner's own distance";
    SHOT_PULL: Share 0.0..=6.0, "The pull of a place from which a pass could be shot at once";
    SHOT_FIELD_METRES: Metres 3.0..=20.0, "How far from the front of their goal that pull is halved";
    SHOT_SHADE: Share 0.0..=1.0, "The share of it that an opponent in the way of the shot takes";
    PRESS_FIELD: Share 0.0..=1.0, "The share of a place's pull that an opponent on top of it takes away";
    PRESS_FIELD_METRES: Metres 0.1..=12.0, "The width of that field";
    LANE_FIELD_SHARE: Share 0.0..=0.6, "Metres of width that an opponent's shadow has for each metre from the ball";
    BLIND_HOPE: Chance 0.0..=2.0, "How much a place in that shadow counts, though no pass could reach it now";
    SPACING_FIELD: Share 0.0..=1.0, "The share of a place's pull that a team-mate on top of it takes away";
    TEAM_MATE_SPACE_METRES: Metres 1.0..=20.0, "How far that field reaches from a team-mate";
    CARRIER_SPACE_METRES: Metres 1.0..=20.0, "How far it reaches from the ball";
    KIN_SEEN_SHARE: Share 0.0..=1.0, "Where a team-mate's field lies: 0 at its home, and 1 where it was seen";
    HOME_COST: Share 0.0..=0.1, "The pull lost for each metre from home";
    ROAM_COST: Share 0.0..=0.1, "The pull lost for each metre of running";
    MOMENTUM_CYCLES: Cycles 0.0..=20.0, "Running is counted from where the player's velocity would take it in this time";
}

const INSET_METRES: f64 = 1.5;
/// An opponent cuts out a ball this near without a step.
const REACH_METRES: f64 = 1.0;
const LANE_SHADOW_METRES: f64 = 40.0;
/// A through ball ends short of this x.
const FURTHEST_RUN_X: f64 = 49.0;
/// The share of a through ball's pull that an opponent in its way takes.
const THROUGH_SHADE: f64 = 0.95;
/// The width of an opponent's shadow from the goal.
const SHOT_SHADOW_METRES: f64 = 1.5;
/// A field has all but faded at two widths.
const WIDTH_PER_REACH: f64 = 0.5;

/// The sheet round home, with every field raised. An activity of 1 is the worth of having the ball at home.
pub(super) fn survey(situation: &Situation) -> Survey {
    let (world, tactics, home) = (situation.world, situation.tactics, situation.home());
    let allowed = |point| pitch::clamp(situation.onside(point), INSET_METRES);
    let mut survey = situation.maps.survey(home, tactics[&ROAM_RADIUS], allowed);
    let (ball, rivalry, kin) = (world.race.meeting_point(), tactics[&OPPONENT_FIELD], kin(situation));
    let opponents = || situation.field().opponents.iter().map(|racer| racer.position);
    let lane_width = |opponent: Vector| REACH_METRES + tactics[&LANE_FIELD_SHARE] * opponent.distance(ball);
    let shadows: ArrayVec<Ridge, 11> =
        opponents().map(|opponent| Ridge::shadow(ball, opponent, lane_width(opponent), LANE_SHADOW_METRES)).collect();

    // A pass to feet.
    let hiding = shadows.iter().map(|shadow| (*shadow, rivalry / (1.0 + tactics[&BLIND_HOPE])));
    let press = |opponent| (Ridge::hill(opponent, tactics[&PRESS_FIELD_METRES]), rivalry * tactics[&PRESS_FIELD]);
    let at_feet = hiding.chain(opponents().map(press)).chain(kin.clone());
    survey.excite(pull(situation, Vector::ZERO), at_feet.clone());

    // A cross or a cut-back, to be shot at once. The place must be open toward the goal as well.
    let range = Ridge::hill(SHOOTING_SPOT, tactics[&SHOT_FIELD_METRES]);
    if tactics[&SHOT_PULL] > 0.0 && survey.is_reached_by(&range) {
        let outfield = situation.field().opponents.iter().filter(|racer| racer.catch_reach == 0.0);
        let shadows = outfield
            .map(|racer| Ridge::shadow(pitch::THEIR_GOAL, racer.position, SHOT_SHADOW_METRES, LANE_SHADOW_METRES));
        let screens = shadows.map(|shadow| (shadow, rivalry * tactics[&SHOT_SHADE]));
        survey.excite(|point| tactics[&SHOT_PULL] * range.height_at(point), at_feet.chain(screens));
    }

    // A through ball. The fields that bear on the end of the run are moved back to its start.
    let lead = (Vector::new(FURTHEST_RUN_X, aim_from(home).y) - home).capped(tactics[&THROUGH_METRES]);
    let races = opponents().map(|opponent| Ridge::hill(opponent, tactics[&THROUGH_RACE_SHARE] * lead.length()));
    let shades = shadows.iter().copied().chain(races).map(|ridge| (ridge.moved(-lead), rivalry * THROUGH_SHADE));
    let (ahead, strength) = (pull(situation, lead), tactics[&THROUGH_PULL]);
    survey.excite(|point| strength * ahead(point), shades.chain(kin));

    survey.tether(situation.position() + world.me.motion.velocity * tactics[&MOMENTUM_CYCLES], tactics[&ROAM_COST]);
    survey.tether(home, tactics[&HOME_COST]);
    survey
}

/// The worth of the ball `lead` ahead of a place. Within a few metres of home, that is nearly a plane.
fn pull(situation: &Situation, lead: Vector) -> impl Fn(Vector) -> f64 + use<> {
    let (tactics, home) = (situation.tactics, situation.home());
    let (at_home, span) = (place_value(tactics, home).max(1e-3), tactics[&ROAM_RADIUS]);
    let worth = |x: f64, y: f64| place_value(tactics, home + lead + Vector::new(x, y) * span) / at_home;
    let slope = Vector::new(worth(0.5, 0.0) - worth(-0.5, 0.0), worth(0.0, 0.5) - worth(0.0, -0.5)) / span;
    let (level, slope) = (worth(0.0, 0.0), slope * tactics[&GOAL_PULL]);
    move |point| (level + slope.dot(point - home)).max(0.0)
}

/// The fields of the ten team-mates and of the ball, each with the share of a place's pull that it takes.
fn kin(situation: &Situation) -> ArrayVec<(Ridge, f64), 12> {
    let (world, tactics) = (situation.world, situation.tactics);
    let team_mates = (1..=11).filter(|number| *number != world.number).map(|number| {
        let home = situation.brief.home_of(number);
        let place = home + (situation.place_of(number) - home) * tactics[&KIN_SEEN_SHARE];
        Ridge::hill(place, WIDTH_PER_REACH * tactics[&TEAM_MATE_SPACE_METRES])
    });
    let carrier = Ridge::hill(world.race.meeting_point(), WIDTH_PER_REACH * tactics[&CARRIER_SPACE_METRES]);
    team_mates.chain([carrier]).map(|ridge| (ridge, tactics[&KIN_FIELD] * tactics[&SPACING_FIELD])).collect()
}
