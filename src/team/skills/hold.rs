//! Hold: keeps the ball at the feet and away from opponents, turning to face goal when that is safe.

use super::inputs::{BEST_RISK, Reading, edge, risk};
use super::running::BODY_GAP_METRES;
use super::{Declaration, Offers, Situation, Skill};
use crate::team::model::Topic;
use crate::team::prediction::Play;
use crate::team::prediction::contest::Field;
use crate::team::prediction::judging::Stakes;
use crate::team::prediction::kicking::{Foot, Lie, keeping_risk};
use crate::team::prediction::value::{aim_from, loss_cost};
use crate::team::vocabulary::parameters;

parameters! {
    [OnTheBall]
    HOLD_SHARE: Share 0.5..=1.0, "The share of a place's worth that standing on the ball keeps";
}

/// The risk that a metre of touch is as bad as, and that a metre of room makes up for, up to so many metres.
const TOUCH_COST: f64 = 0.01;
const ROOM_WORTH: f64 = 0.02;
const AMPLE_ROOM_METRES: f64 = 4.0;
const REACH_MARGIN_METRES: f64 = 0.15;
/// A player further than this from facing goal turns, if that adds no more than this to the risk.
const FACING_DEGREES: f64 = 20.0;
const TURNING_RISK: f64 = 0.01;
/// Opponents close in for this long on a player that stands still.
const CLOSING_CYCLES: usize = 3;

#[derive(Default)]
pub(super) struct Hold;

impl Skill for Hold {
    fn declaration() -> Declaration {
        Declaration::new("Hold", "Shields the ball")
            .parameters(PARAMETERS)
            .finds(risk("Hold_Risk", "The chance of losing the ball by holding it for a cycle"), BEST_RISK)
            .finds(edge("Hold_Edge", "The same as Pass_Edge, for holding"), Reading::Edge)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        offers.push_kicks(situation, held(situation));
    }
}

pub(super) fn held(situation: &Situation) -> Option<Play> {
    search(situation.field(), situation.prediction.foot.as_ref()?)
}

fn search(field: &Field, foot: &Foot) -> Option<Play> {
    let (world, tactics) = (field.world, field.tactics);
    let motion = world.me.motion;
    let next = motion.pose.position + motion.velocity;
    // Among safe places, the one that needs the gentlest touch leaves the ball stillest.
    let trouble = |lie: &Lie| {
        let room = world.nearest_opponent_distance(lie.position).min(AMPLE_ROOM_METRES);
        lie.risk + TOUCH_COST * lie.position.distance(foot.now.position) - ROOM_WORTH * room
    };
    let lie = foot.stages.iter().min_by(|a, b| trouble(a).total_cmp(&trouble(b)))?;
    let (mut command, mut ball_step) = foot.command(world, lie, lie.position);
    let mut risk = lie.risk;

    let untouched = world.ball.position + world.ball.velocity;
    let turn = motion.pose.bearing(aim_from(next));
    let stays_in_reach =
        (BODY_GAP_METRES..world.athlete().kick_reach - REACH_MARGIN_METRES).contains(&untouched.distance(next));
    if stays_in_reach
        && turn.abs_degrees() > FACING_DEGREES
        && keeping_risk(world, tactics, untouched) < risk + TURNING_RISK
    {
        command = world.turn(motion, turn);
        (ball_step, risk) = (world.ball.velocity, keeping_risk(world, tactics, untouched));
    }
    let chance = 1.0 - risk;
    let (favour, value) = (tactics[&HOLD_SHARE] * field.freshness(), field.value(next, CLOSING_CYCLES));
    let loss = loss_cost(tactics, next);
    let worth = chance * favour * value - risk * loss;
    let stakes =
        Stakes { is_hold: true, favour, ..Stakes::new(Topic::Dribble, foot.now.position, ball_step, value, loss) };
    Some(Play { stakes: Some(stakes), ..Play::new(command, ball_step, lie.position, 1, chance, worth) })
}
