//! What the laws leave no choice about, whatever the agenda says: lining up, standing aside in a shoot-out,
//! and not packing the area where that is illegal.

use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::skills::{ATTACK_RESERVE, Intent, Situation, shoot_out_taker};

/// A player who must not be in the area keeps this far out of it.
const AREA_MARGIN_METRES: f64 = 1.2;

/// `intent`, unless the laws or a fall decide what the body does.
pub(super) fn obeyed(situation: &Situation, intent: Intent) -> Intent {
    let forced = match situation.world.referee.mode {
        _ if situation.world.me.frozen_cycles > 0 => Some(situation.face_play()),
        PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) => Some(line_up(situation)),
        mode if mode.shoot_out_taker().is_some() => shoot_out_part(situation),
        _ => outside_the_area(situation, &intent),
    };
    forced.map_or(intent, |forced| Intent { movement: forced.movement, target: forced.target, play: None, ..intent })
}

/// Under the rule of illegal defence, those whose usual homes are deepest may defend the area, and so may whoever is
/// first to the ball. One place more is kept free, for the time in which two take turns at that.
fn outside_the_area(situation: &Situation, intent: &Intent) -> Option<Intent> {
    let (world, server) = (situation.world, &situation.world.server);
    let is_at_the_ball = world.has_ball() || (world.first_of_us() == world.number && world.may_play_ball());
    if server.illegal_defense_number == 0 || world.is_goalie || is_at_the_ball {
        return None;
    }
    let on_pitch = world.team_mates.tracks.iter().filter(|track| !track.is_sent_off);
    let deeper = on_pitch.filter(|track| situation.brief.is_deeper(track.number, world.number)).count();
    let edge_x = server.illegal_defense_dist_x - pitch::HALF_LENGTH + AREA_MARGIN_METRES;
    let edge_y = server.illegal_defense_width / 2.0 + AREA_MARGIN_METRES;
    let is_inside = |point: Vector, margin: f64| point.x < edge_x - margin && point.y.abs() < edge_y - margin;
    let (position, target) = (situation.position(), intent.target.unwrap_or(situation.position()));
    let is_trespassing = is_inside(position, AREA_MARGIN_METRES / 2.0);
    if deeper as i32 + 2 < server.illegal_defense_number || !(is_trespassing || is_inside(target, 0.0)) {
        return None;
    }
    let from = if is_trespassing { position } else { target };
    let is_front_nearer = edge_x - from.x < edge_y - from.y.abs() || (!is_trespassing && position.y.abs() < edge_y);
    let place =
        if is_front_nearer { Vector::new(edge_x, from.y) } else { Vector::new(from.x, edge_y.copysign(position.y)) };
    let power = if is_trespassing { world.sprint_power() } else { situation.pace(situation.tactics[&ATTACK_RESERVE]) };
    Some(situation.take_place(place, power, AREA_MARGIN_METRES / 3.0, 1.5))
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
