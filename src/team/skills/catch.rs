//! Catch: the goalie takes the ball in its hands, unless that would be a back pass.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Angle;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::BodyCommand;
use crate::team::world::World;

/// To each side of straight ahead.
const DIRECTIONS: i32 = 45;
/// How far inside the catching rectangle a sure catch is, and how far outside a last chance may be.
const SURE_METRES: f64 = 0.05;
const DOUBTFUL_METRES: f64 = 0.01;
/// A catch outside the area is a fault, so the ball must be this far inside.
const AREA_INSET_METRES: f64 = 0.15;
/// With an opponent this near the ball, there will be no better chance.
const LAST_CHANCE_CYCLES: f64 = 2.0;

#[derive(Default)]
pub(super) struct Catch;

impl Skill for Catch {
    fn declaration() -> Declaration {
        Declaration::new("Catch", "Catches the ball")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if catching(situation.world).is_some() {
            offers.push(situation.run(situation.ball(), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        catching(situation.world).map_or_else(|| situation.face_play(), Intent::from)
    }
}

/// The catch that has the ball deepest inside its rectangle, if any has it inside.
pub(super) fn catching(world: &World) -> Option<BodyCommand> {
    let (server, kind) = (&world.server, &world.athlete().kind);
    let is_near = world.ball.age == 0 && world.ball_distance() < kind.longest_catch_reach(server) + SURE_METRES;
    if !is_near || !world.may_catch() || !pitch::in_far_penalty_area(-world.ball.position, AREA_INSET_METRES) {
        return None;
    }
    let ball = world.me.motion.pose.to_body(world.ball.position);
    // The doubtful end of the reach is used only when there will be no better chance.
    let is_last_chance = world.is_goal_bound() || world.race.opponent.cycles < LAST_CHANCE_CYCLES;
    let stretch = if is_last_chance { kind.catchable_area_l_stretch } else { 2.0 - kind.catchable_area_l_stretch };
    let depth = |direction: &Angle| {
        let turned = ball.rotated(-*direction);
        (server.catchable_area_l * stretch - turned.x).min(turned.x).min(server.catchable_area_w / 2.0 - turned.y.abs())
    };
    let directions = (-DIRECTIONS..=DIRECTIONS)
        .map(|step| Angle::from_degrees(f64::from(step) / f64::from(DIRECTIONS) * server.max_catch_angle));
    directions
        .max_by(|a, b| depth(a).total_cmp(&depth(b)))
        .filter(|best| depth(best) > if is_last_chance { -DOUBTFUL_METRES } else { SURE_METRES })
        .map(|direction| BodyCommand::Catch { direction })
}
