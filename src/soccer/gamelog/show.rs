//! The text of a `show` line, which game logs and monitors share.

use std::fmt::Write;

use super::{Frame, PlayerFrame};
use crate::soccer::geometry::Vector;

/// The rcg versions that we write. Monitor protocol 4 matches `Five`, and 5 matches `Six`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Version {
    Five,
    /// Adds the focus point.
    #[default]
    Six,
}

/// The play modes in the order in which the monitor protocol numbers them, from 1.
const MODE_WORDS: &str = "before_kick_off time_over play_on kick_off_l kick_off_r kick_in_l kick_in_r \
    free_kick_l free_kick_r corner_kick_l corner_kick_r goal_kick_l goal_kick_r goal_l goal_r drop_ball \
    offside_l offside_r penalty_kick_l penalty_kick_r first_half_over pause human_judge \
    foul_charge_l foul_charge_r foul_push_l foul_push_r foul_multiple_attack_l foul_multiple_attack_r \
    foul_ballout_l foul_ballout_r back_pass_l back_pass_r free_kick_fault_l free_kick_fault_r \
    catch_fault_l catch_fault_r indirect_free_kick_l indirect_free_kick_r penalty_setup_l penalty_setup_r \
    penalty_ready_l penalty_ready_r penalty_taken_l penalty_taken_r penalty_miss_l penalty_miss_r \
    penalty_score_l penalty_score_r illegal_defense_l illegal_defense_r";

/// Appends the `show` message for a monitor, which also holds the play mode and the score.
pub(crate) fn write_monitor_show(out: &mut String, frame: &Frame, version: Version) {
    let word = frame.mode.to_string();
    let mode_number = MODE_WORDS.split(' ').position(|known| known == word).map_or(0, |index| index + 1);
    let _ = write!(out, "(show {} (pm {mode_number}) (tm", frame.moment.time);
    write_teams(out, frame);
    out.push(')');
    write_objects(out, frame, version);
    out.push(')');
}

/// Appends both names and scores, after a space.
pub(super) fn write_teams(out: &mut String, frame: &Frame) {
    for name in &frame.names {
        out.push(' ');
        out.push_str(if name.is_empty() { "null" } else { name });
    }
    write_counts(out, &frame.scores.map(|score| score.goals));
    let penalties = frame.scores.map(|score| [score.penalties_scored, score.penalties_missed]);
    if frame.has_shoot_out() {
        write_counts(out, penalties.as_flattened());
    }
}

/// Appends the ball and every player, after a space.
pub(super) fn write_objects(out: &mut String, frame: &Frame, version: Version) {
    out.push_str(" ((b)");
    write_vector(out, frame.ball);
    write_vector(out, frame.ball_velocity);
    out.push(')');
    for (index, player) in frame.players.iter().enumerate() {
        let (side, number) = Frame::identity(index);
        let _ = match player.flags.0 {
            0 => write!(out, " (({side} {number}) {} 0", player.type_id),
            flags => write!(out, " (({side} {number}) {} {flags:#x}", player.type_id),
        };
        write_player(out, player, version);
    }
}

fn write_player(out: &mut String, player: &PlayerFrame, version: Version) {
    write_vector(out, player.position);
    write_vector(out, player.velocity);
    write_number(out, player.body_degrees, 3);
    write_number(out, player.neck_degrees, 3);
    if let Some(point) = player.pointing_at {
        write_vector(out, point);
    }
    out.push_str(if player.has_low_view_quality { " (v l" } else { " (v h" });
    write_number(out, player.view_degrees, 3);
    if version == Version::Six {
        out.push_str(") (fp");
        write_number(out, player.focus_distance, 4);
        write_number(out, player.focus_degrees, 4);
    }
    out.push_str(") (s");
    for (value, decimals) in [(player.stamina, 2), (player.effort, 6), (player.recovery, 6), (player.capacity, 1)] {
        write_number(out, value, decimals);
    }
    if let Some((side, number)) = player.attention {
        let _ = write!(out, ") (f {side} {number}");
    }
    out.push_str(") (c");
    let counts = &player.counts;
    write_counts(out, &[counts.kick, counts.dash, counts.turn, counts.catch, counts.moves, counts.turn_neck]);
    write_counts(out, &[counts.change_view, counts.say, counts.tackle, counts.point_to, counts.attention_to]);
    if version == Version::Six {
        write_counts(out, &[counts.change_focus]);
    }
    out.push_str("))");
}

fn write_counts(out: &mut String, counts: &[u32]) {
    for count in counts {
        let _ = write!(out, " {count}");
    }
}

fn write_vector(out: &mut String, vector: Vector) {
    write_number(out, vector.x, 4);
    write_number(out, vector.y, 4);
}

/// Whole-number arithmetic, because a match has two million numbers and formatting floats is slow.
fn write_number(out: &mut String, value: f64, mut decimals: usize) {
    let mut scale = 10_u64.pow(decimals as u32);
    let mut units = (value.abs() * scale as f64).round() as u64;
    out.push_str(if value < 0.0 && units > 0 { " -" } else { " " });
    while decimals > 0 && units.is_multiple_of(10) {
        (units, scale, decimals) = (units / 10, scale / 10, decimals - 1);
    }
    let _ = match decimals {
        0 => write!(out, "{units}"),
        _ => write!(out, "{}.{:0decimals$}", units / scale, units % scale),
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::protocol::{PlayMode, Side};

    #[test]
    fn numbers_are_as_short_as_they_can_be() {
        let mut text = String::new();
        for value in [0.0, -0.00001, -0.05, 12.30004, 100.0, -7.99996] {
            write_number(&mut text, value, 4);
        }
        assert_eq!(text, " 0 0 -0.05 12.3 100 -8");
    }

    #[test]
    fn monitors_get_the_number_of_the_mode() {
        let mut text = String::new();
        let frame = Frame { mode: PlayMode::IllegalDefense(Side::Right), ..Frame::default() };
        write_monitor_show(&mut text, &frame, Version::Six);
        assert!(text.starts_with("(show 0 (pm 51) (tm null null 0 0) ((b) 0 0 0 0) ((l 1) 0 0 0 0 "), "{text}");
        assert!(MODE_WORDS.split(' ').all(|word| PlayMode::parse(word).is_some()));
    }
}
