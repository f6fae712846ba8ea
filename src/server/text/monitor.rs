//! What monitors are sent, in text or in JSON.

use serde_json::json;

use super::messages::Number;
use super::parameters::Entries;
use crate::server::stadium::Event;
use crate::soccer::gamelog::{Frame, Moment, PlayerFrame, Version, board_message, write_monitor_show};
use crate::soccer::protocol::Side;

/// The protocol of a monitor that asks for version -1.
pub(in crate::server) const JSON_MONITOR: u32 = -1_i32 as u32;

/// The parameters that JSON gives as `true` or `false`.
const SWITCHES: &str = "allow_mult_default_type auto_mode back_passes coach coach_w_referee forbid_kick_off_offside \
    free_kick_faults fullstate_l fullstate_r game_log_dated game_log_fixed game_logging golden_goal keepaway \
    keepaway_log_dated keepaway_log_fixed keepaway_logging log_times old_coach_hear pen_allow_mult_kicks \
    pen_coach_moves_players pen_random_winner penalty_shoot_outs profile proper_goal_kicks record_messages send_comms \
    synch_mode team_actuator_noise text_log_dated text_log_fixed text_logging use_offside verbose wind_none wind_random";

pub(super) fn json_parameters(head: &str, entries: Entries) -> String {
    let member = |(name, value): (&str, String)| {
        let is_switch = SWITCHES.split(' ').any(|switch| switch == name);
        format!("\"{name}\":{}", if is_switch { (value != "0").to_string() } else { value })
    };
    format!("{{\"{head}\":{{{}}}}}", entries.into_iter().map(member).collect::<Vec<_>>().join(","))
}

/// Of all events, a monitor is told only of substitutions.
pub(in crate::server) fn monitor_news(protocol: u32, moment: Moment, event: &Event) -> Option<String> {
    let text = match event {
        Event::Substitution { side, number, type_id } => format!("(change_player_type {side} {number} {type_id})"),
        Event::NewGoalie { side, number } => format!("(change_player_type {side} {number} goalie)"),
        _ => return None,
    };
    Some(match protocol {
        JSON_MONITOR => format!(r#"{{"msg":{{{},"board":1,"message":"{text}"}}}}"#, json_time(moment)),
        _ => board_message(moment.time, &text),
    })
}

pub(in crate::server) fn monitor_show(protocol: u32, frame: &Frame) -> String {
    let mut text = String::new();
    match protocol {
        JSON_MONITOR => return json_show(frame),
        4 => write_monitor_show(&mut text, frame, Version::Five),
        _ => write_monitor_show(&mut text, frame, Version::Six),
    }
    text
}

fn json_time(Moment { time, stoppage }: Moment) -> String {
    if stoppage == 0 { format!(r#""time":{time}"#) } else { format!(r#""time":{time},"stime":{stoppage}"#) }
}

/// `"name":value` for each of the names, which are separated by spaces.
fn json_numbers(names: &str, values: &[f64]) -> String {
    let member = |(name, value): (&str, &f64)| format!("\"{name}\":{}", Number((value * 1e4).round() / 1e4));
    names.split(' ').zip(values).map(member).collect::<Vec<_>>().join(",")
}

/// The members are in rcssserver's order, for readers that take them as they come.
fn json_show(frame: &Frame) -> String {
    let team = |side: Side| {
        let (name, score) = (&frame.names[side.index()], frame.scores[side.index()]);
        let name = if name.is_empty() { json!(null) } else { json!(name) };
        let mut text = format!(r#""{side}":{{"name":{name},"score":{}"#, score.goals);
        if score.penalties_scored + score.penalties_missed > 0 {
            append!(text, r#","pen_score":{},"pen_miss":{}"#, score.penalties_scored, score.penalties_missed);
        }
        text + "}"
    };
    let ball = json_numbers("x y vx vy", &[frame.ball.x, frame.ball.y, frame.ball_velocity.x, frame.ball_velocity.y]);
    let players: Vec<_> = frame.players.iter().enumerate().map(json_player).collect();
    let (time, mode, teams) = (json_time(frame.moment), frame.mode, Side::BOTH.map(team).join(","));
    let players = players.join(",");
    format!(r#"{{"show":{{{time},"mode":"{mode}","team":{{{teams}}},"ball":{{{ball}}},"players":[{players}]}}}}"#)
}

fn json_player((slot, player): (usize, &PlayerFrame)) -> String {
    let ((side, number), PlayerFrame { position, velocity, .. }) = (Frame::identity(slot), player);
    let mut text = format!(r#"{{"side":"{side}","unum":{number},"type":{},"state":{}"#, player.type_id, player.flags.0);
    let motion = [position.x, position.y, velocity.x, velocity.y, player.body_degrees, player.neck_degrees];
    append!(text, ",{}", json_numbers("x y vx vy body neck", &motion));
    if let Some(point) = player.pointing_at {
        append!(text, ",{}", json_numbers("px py", &[point.x, point.y]));
    }
    let view = json_numbers("vw fdist fdir", &[player.view_degrees, player.focus_distance, player.focus_degrees]);
    append!(text, r#","vq":"{}",{view}"#, if player.has_low_view_quality { 'l' } else { 'h' });
    let fitness = [player.stamina, player.effort, player.recovery, player.capacity];
    append!(text, ",{}", json_numbers("stamina effort recovery capacity", &fitness));
    if let Some((side, number)) = player.attention {
        append!(text, r#","fside":"{side}","fnum":{number}"#);
    }
    text + "}"
}
