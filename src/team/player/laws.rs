//! What the laws leave no choice about, whatever the agenda says: lining up, and standing aside in a shoot-out.

use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::skills::{ATTACK_RESERVE, Intent, Situation, shoot_out_taker};

/// `intent`, unless the laws or a fall decide what the body does.
pub(super) fn obeyed(situation: &Situation, intent: Intent) -> Intent {
    let forced = match situation.world.referee.mode {
        _ if situation.world.me.frozen_cycles > 0 => Some(situation.face_play()),
        PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) => Some(line_up(situation)),
        mode if mode.shoot_out_taker().is_some() => shoot_out_part(situation),
        _ => None,
    };
    forced.map_or(intent, |forced| Intent { movement: forced.movement, target: forced.target, play: None, ..intent })
}

fn line_up(situation: &Situation) -> Intent {
    let world = situation.world;
    let home = pitch::clamp(Vector::new(situation.home().x.min(-0.5), situation.home().y), 0.0);
    // Only after their goal is it sure that the kick-off is ours.
    let is_our_kick_off = world.referee.mode == PlayMode::AfterGoal(world.side.other());
    let place = if is_our_kick_off { home } else { home.with_length(home.length().max(pitch::CLEARANCE + 0.5)) };
    if world.me.position().distance(place) > 1.0 || world.cycle == 1 {
        BodyCommand::Move(place).into()
    } else {
        situation.turn_toward(Vector::ZERO)
    }
}

/// Nothing for a player who is free to play.
fn shoot_out_part(situation: &Situation) -> Option<Intent> {
    let (world, mode) = (situation.world, situation.world.referee.mode);
    let is_our_turn = mode.shoot_out_taker() == Some(world.side);
    let is_playing = if is_our_turn { shoot_out_taker(world) == Some(world.number) } else { world.is_goalie };
    let (ball, power) = (world.ball.position, world.sprint_power());
    Some(match (is_playing, mode) {
        (true, PlayMode::PenaltyTaken(_)) => return None,
        (true, PlayMode::PenaltyReady(_)) if is_our_turn && world.has_ball() => return None,
        (true, PlayMode::PenaltySetup(_) | PlayMode::PenaltyReady(_)) if is_our_turn => {
            situation.take_place(ball - Vector::new(0.7, 0.0), power, 0.15, 1.5)
        }
        (true, PlayMode::PenaltySetup(_) | PlayMode::PenaltyReady(_)) => {
            let furthest_out = world.server.pen_max_goalie_dist_x - pitch::HALF_LENGTH;
            situation.take_place(Vector::new(furthest_out - 1.0, 0.0), power, 0.5, 1.5)
        }
        (false, _) if !world.is_goalie => {
            // The same spot in the centre circle, whichever way round the frame is.
            let spot = Vector::new(3.0, 1.3 * (f64::from(world.number) - 6.0)) * -world.usual_frame_sign();
            situation.take_place(spot, situation.pace(situation.tactics[&ATTACK_RESERVE]), 1.0, 0.0)
        }
        _ => situation.turn_toward(ball),
    })
}
