//! What the laws leave no choice about, whatever the agenda says: lining up, and standing aside in a shoot-out.

use crate::geometry::Vector;
use crate::physics::pitch;
use crate::protocol::{BodyCommand, PlayMode};
use crate::skills::Mind;

pub(super) fn obey(mind: &mut Mind) {
    match mind.world.referee.mode {
        PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) => line_up(mind),
        mode if mode.shoot_out_taker().is_some() => play_shoot_out_part(mind),
        _ => {}
    }
}

fn line_up(mind: &mut Mind) {
    let world = &mind.world;
    let home = pitch::clamp(Vector::new(mind.home().x.min(-0.5), mind.home().y), 0.0);
    // Only after their goal is it sure that the kick-off is ours.
    let is_our_kick_off = world.referee.mode == PlayMode::AfterGoal(world.side.other());
    let place = if is_our_kick_off { home } else { home.with_length(home.length().max(pitch::CLEARANCE + 0.5)) };
    if world.me.position().distance(place) > 1.0 || world.cycle == 1 {
        mind.command = Some(BodyCommand::Move(place));
    } else {
        mind.turn_toward(Vector::ZERO);
    }
}

/// Forwards shoot first, and nobody shoots twice until all have.
fn shoot_out_taker(mind: &Mind) -> Option<u8> {
    let world = &mind.world;
    let on_pitch = world.team_mates.tracks.iter().rev().filter(|track| !track.is_sent_off);
    let attempt = world.referee.attempts[world.side.index()].saturating_sub(1);
    on_pitch.cycle().nth(attempt as usize).map(|track| track.number)
}

fn play_shoot_out_part(mind: &mut Mind) {
    let world = &mind.world;
    let mode = world.referee.mode;
    let is_our_turn = mode.shoot_out_taker() == Some(world.side);
    let is_playing = if is_our_turn { shoot_out_taker(mind) == Some(world.number) } else { world.is_goalie };
    let (ball, power) = (world.ball.position, mind.sprint_power());
    match (is_playing, mode) {
        (true, PlayMode::PenaltyTaken(_)) => {}
        (true, PlayMode::PenaltyReady(_)) if is_our_turn && world.has_ball() => {}
        (true, PlayMode::PenaltySetup(_) | PlayMode::PenaltyReady(_)) if is_our_turn => {
            mind.take_place(ball - Vector::new(0.7, 0.0), power, 0.15, 1.5);
        }
        (true, PlayMode::PenaltySetup(_) | PlayMode::PenaltyReady(_)) => {
            let furthest_out = world.server.pen_max_goalie_dist_x - pitch::HALF_LENGTH;
            mind.take_place(Vector::new(furthest_out - 5.0, 0.0), power, 0.5, 1.5);
        }
        (false, _) if !world.is_goalie => {
            // The same spot in the centre circle, whichever way round the frame is.
            let spot = Vector::new(3.0, 1.3 * (f64::from(world.number) - 6.0)) * -world.usual_frame_sign();
            mind.take_place(spot, mind.pace(mind.tactics.attack_reserve), 1.0, 0.0);
        }
        _ => mind.turn_toward(ball),
    }
    if !matches!(mind.command, Some(BodyCommand::Kick { .. })) && !is_playing {
        mind.play = None;
    }
}
