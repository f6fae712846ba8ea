//! The true state, as coaches, the trainer and players with `fullstate` are shown it.

use super::messages::{Name, Number, Pair, action_mark, view_mode};
use crate::server::footballer::Footballer;
use crate::server::stadium::Stadium;
use crate::server::vision::whole_degrees;
use crate::soccer::physics::pitch::{self, GOAL_HALF_WIDTH, HALF_LENGTH};
use crate::soccer::physics::vision::quantise;
use crate::soccer::protocol::{Call, Card, PlayMode, Side};

const GOAL_DEPTH: f64 = 2.44;
const HALF_POST_RADIUS: f64 = 0.03;

/// What a coach or the trainer sees in each cycle.
pub(in crate::server) fn global_view(stadium: &Stadium, protocol: u32) -> String {
    overview(stadium, if protocol < 7 { "see" } else { "see_global" }, protocol)
}

/// The answer to `(look)`, which shows players as an earlier protocol does.
pub(in crate::server) fn look(stadium: &Stadium, protocol: u32) -> String {
    overview(stadium, "ok look", if protocol >= 13 { 8 } else { protocol.min(7) })
}

fn overview(stadium: &Stadium, head: &str, protocol: u32) -> String {
    let (goal, ball) = if protocol < 7 { ("goal", "ball") } else { ("g", "b") };
    let mut text = format!("({head} {} (({goal} r) 52.5 0) (({goal} l) -52.5 0)", stadium.told_time());
    append!(text, " (({ball}) {} {})", Pair(stadium.ball.position), Pair(stadium.ball.velocity));
    for player in stadium.players.iter().filter(|player| player.is_playing) {
        append!(text, " ({} {}", Name(stadium, player, protocol), Pair(player.position()));
        let velocity = Pair(player.motion.velocity);
        let (body, neck) = (whole_degrees(player.heading()), player.neck_degrees().round_ties_even());
        match protocol {
            ..7 => append!(text, " {} {} {velocity}", Number(body), Number(neck)),
            _ => append!(text, " {velocity} {} {}", Number(body), Number(neck)),
        }
        if let Some((point, _)) = player.arm.target
            && protocol >= 8
        {
            append!(text, " {}", Number(whole_degrees((point - player.position()).direction())));
        }
        text.extend(marks(player, protocol, player.arm.target.is_none()));
        text.push(')');
    }
    text + ")"
}

/// What a player is doing, and its card.
fn marks(player: &Footballer, protocol: u32, shows_fall: bool) -> [&'static str; 2] {
    let action = action_mark(player, protocol);
    let is_down = protocol >= 14 && shows_fall && action.is_empty() && player.fouled_cycles > 0;
    [if is_down { " f" } else { action }, if protocol >= 14 && player.card == Card::Yellow { " y" } else { "" }]
}

pub(in crate::server) fn check_ball(stadium: &Stadium) -> String {
    let (ball, size) = (stadium.ball.position, stadium.settings.server.ball_size);
    let is_in_goal = (0.0..=GOAL_DEPTH).contains(&(ball.x.abs() - HALF_LENGTH - size))
        && ball.y.abs() <= GOAL_HALF_WIDTH + HALF_POST_RADIUS;
    let place = match is_in_goal {
        true if ball.x < 0.0 => "goal_l",
        true => "goal_r",
        false if pitch::contains(ball, -size) => "in_field",
        false => "out_of_field",
    };
    format!("(ok check_ball {} {place})", stadium.told_time())
}

/// The line break is rcssserver's.
pub(in crate::server) fn team_names(stadium: &Stadium) -> String {
    let named = |side: Side| Some(format!(" (team {side} {})", stadium.squads[side.index()].name.as_ref()?));
    format!("(ok team_names{})\n", Side::BOTH.into_iter().filter_map(named).collect::<String>())
}

pub(in crate::server) fn full_state(stadium: &Stadium, slot: usize) -> String {
    let own = &stadium.players[slot];
    let mode = match stadium.mode {
        PlayMode::FreeKick(side) if stadium.catcher.is_some() => Call::GoalieCatch(side),
        mode => Call::Mode(mode),
    };
    let mut text = format!("(fullstate {} (pmode {mode}) (vmode {})", stadium.told_time(), view_mode(own));
    if own.protocol == 7 {
        return text + &oldest_state(stadium);
    }
    let counts = own.counts;
    append!(text, " (count {} {} {} {}", counts.kick, counts.dash, counts.turn, counts.catch);
    append!(text, " {} {} {} {}", counts.moves, counts.turn_neck, counts.change_view, counts.say);
    if own.protocol >= 18 {
        append!(text, " {}", own.focus_count);
    }
    let (expires, distance, degrees) = own.pointing().unwrap_or_default();
    append!(text, ") (arm (movable {}) (expires {expires})", own.arm.locked_cycles);
    append!(text, " (target {} {}) (count {}))", Number(distance), Number(degrees.round()), own.arm.count);
    let [ours, theirs] = [own.side, own.side.other()].map(|side| stadium.squads[side.index()].goals);
    append!(text, " (score {ours} {theirs}) ((b) {} {})", Pair(stadium.ball.position), Pair(stadium.ball.velocity));
    for player in stadium.players.iter().filter(|player| player.is_playing) {
        text += &player_state(player, own.protocol);
    }
    text + ")"
}

fn player_state(player: &Footballer, protocol: u32) -> String {
    let mut text = format!(" ((p {} {}{}", player.side, player.number, if player.is_goalie { " g" } else { "" });
    if protocol >= 14 || !player.is_goalie {
        append!(text, " {}", player.kind.id);
    }
    append!(text, ") {} {}", Pair(player.position()), Pair(player.motion.velocity));
    append!(text, " {} {}", Number(player.heading().degrees()), Number(player.neck_degrees()));
    if let Some((_, distance, degrees)) = player.pointing() {
        // The one angle that rcssserver gives in radians.
        append!(text, " {} {}", Number(distance), Number(degrees.to_radians()));
    }
    if protocol >= 18 {
        append!(text, " (focus_point {} {})", Number(player.focus_distance), Number(player.focus_degrees));
    }
    let fitness = player.fitness;
    append!(text, " (stamina {} {} {}", Number(fitness.stamina), Number(fitness.effort), Number(fitness.recovery));
    if protocol >= 13 {
        append!(text, " {}){}", Number(fitness.capacity), marks(player, protocol, true).concat());
    } else {
        text.push(')');
    }
    text + ")"
}

/// The rest of a `fullstate` of protocol 7.
fn oldest_state(stadium: &Stadium) -> String {
    let rounded = |values: &[f64], step| -> String {
        values.iter().map(|value| format!(" {}", Number(quantise(*value, step)))).collect()
    };
    let (place, velocity) = (stadium.ball.position, stadium.ball.velocity);
    let mut text = format!(" (score {} {})", stadium.squads[0].goals, stadium.squads[1].goals);
    append!(text, " (ball{})", rounded(&[place.x, place.y, velocity.x, velocity.y], 1e-3));
    for player in stadium.players.iter().filter(|player| player.is_playing) {
        let (place, velocity, fitness) = (player.position(), player.motion.velocity, player.fitness);
        let motion = [place.x, place.y, velocity.x, velocity.y, player.heading().degrees(), player.neck_degrees()];
        append!(text, " ({}_{}{}", player.side, player.number, rounded(&motion, 1e-3));
        append!(text, "{})", rounded(&[fitness.stamina.trunc(), fitness.effort, fitness.recovery], 1e-4));
    }
    text + ")"
}
