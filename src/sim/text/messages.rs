//! Messages as rcssserver writes them for protocols 18 and 19, without the closing NUL.

use std::fmt::{self, Display, Write};

use crate::gamelog::{Frame, Moment, board_message};
use crate::geometry::{Angle, Vector};
use crate::physics::Random;
use crate::physics::pitch::{LANDMARKS, Line};
use crate::physics::vision::{ViewWidth, quantise};
use crate::protocol::{Card, Side, Sighting};
use crate::sim::actions::Complaint;
use crate::sim::footballer::Footballer;
use crate::sim::hearing::Utterance;
use crate::sim::stadium::{Event, Stadium};
use crate::sim::vision::{Clarity, DETAIL_RANGE, Retina, SIGHT_LIMIT, Senses, gaussian, whole_degrees};

/// Appends to a string, which cannot fail.
macro_rules! append {
    ($text:expr, $($format:tt)*) => {{
        let _ = write!($text, $($format)*);
    }};
}

/// A number to six significant digits.
struct Number(f64);

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if !(1e-9..1e6).contains(&size) || size.fract() == 0.0 {
            return (self.0.round() as i64).fmt(out);
        }
        let mut scale = 1.0;
        while size * scale < 1e5 {
            scale *= 10.0;
        }
        ((self.0 * scale).round() / scale).fmt(out)
    }
}

/// The two coordinates of a vector.
struct Pair(Vector);

impl Display for Pair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", Number(self.0.x), Number(self.0.y))
    }
}

/// A player's full name: `(p "TEAM" 1 goalie)`.
struct Name<'a>(&'a Stadium, &'a Footballer);

impl Display for Name<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(stadium, player) = self;
        let goalie = if player.is_goalie { " goalie" } else { "" };
        write!(out, "(p \"{}\" {}{goalie})", stadium.team_name(player.side), player.number)
    }
}

impl Display for Complaint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Warning(word) => write!(out, "(warning {word})"),
            Self::Error(word) => write!(out, "(error {word})"),
        }
    }
}

/// `server_param`, `player_param`, and one `player_type` for each type.
pub(in crate::sim) fn parameter_messages(stadium: &Stadium, version: u32) -> Vec<String> {
    let message = |head: &str, entries: Vec<(&str, String)>| {
        let pairs: String = entries.iter().map(|(name, value)| format!("({name} {value})")).collect();
        format!("({head} {pairs})")
    };
    let is_known = |name: &str| version >= 19 || !name.ends_with("_noise_rate");
    let mut server = stadium.settings.server_entries();
    server.retain(|(name, _)| is_known(name));
    let noise_rates = server.iter().filter(|(name, _)| name.ends_with("_noise_rate")).cloned();
    let (near, far) = DETAIL_RANGE;
    let eyesight: Vec<_> = [
        ("unum_far_length", near),
        ("unum_too_far_length", far),
        ("team_far_length", SIGHT_LIMIT),
        ("team_too_far_length", SIGHT_LIMIT),
        ("player_max_observation_length", SIGHT_LIMIT),
        ("ball_vel_far_length", near),
        ("ball_vel_too_far_length", far),
        ("ball_max_observation_length", SIGHT_LIMIT),
        ("flag_chg_far_length", near),
        ("flag_chg_too_far_length", far),
        ("flag_max_observation_length", SIGHT_LIMIT),
    ]
    .into_iter()
    .map(|(name, length)| (name, length.to_string()))
    .chain(noise_rates)
    .collect();
    let types = stadium.types.iter().map(|kind| message("player_type", [kind.entries(), eyesight.clone()].concat()));
    [message("server_param", server), message("player_param", stadium.settings.types.entries())]
        .into_iter()
        .chain(types)
        .collect()
}

pub(in crate::sim) fn sense_body(stadium: &Stadium, slot: usize) -> String {
    let player = &stadium.players[slot];
    let body = player.body_sense(stadium.clock.time);
    let view = match body.view {
        ViewWidth::Narrow => "narrow",
        ViewWidth::Normal => "normal",
        ViewWidth::Wide => "wide",
    };
    let mut text = String::with_capacity(512);
    append!(text, "(sense_body {} (view_mode high {view})", body.time);
    append!(text, " (stamina {} {} {})", Number(body.stamina), Number(body.effort), Number(body.capacity));
    append!(text, " (speed {} {})", Number(body.speed), Number(body.speed_degrees));
    append!(text, " (head_angle {})", Number(body.neck_degrees));
    let counts = body.counts;
    for (name, count) in [
        ("kick", counts.kick),
        ("dash", counts.dash),
        ("turn", counts.turn),
        ("say", counts.say),
        ("turn_neck", counts.turn_neck),
        ("catch", counts.catch),
        ("move", counts.moves),
        ("change_view", counts.change_view),
        ("change_focus", player.focus_count),
    ] {
        append!(text, " ({name} {count})");
    }
    let (expires, distance, degrees) = player.arm.target.map_or((0, 0.0, 0.0), |(point, cycles)| {
        (cycles, quantise(point.distance(player.position()), 0.1), player.head().bearing(point).degrees().round())
    });
    append!(text, " (arm (movable {}) (expires {expires})", player.arm.locked_cycles);
    append!(text, " (target {} {}) (count {}))", Number(distance), Number(degrees), player.arm.count);
    match player.attention.map(Frame::identity) {
        Some((side, number)) => append!(text, " (focus (target {side} {number})"),
        None => text.push_str(" (focus (target none)"),
    }
    append!(text, " (count {}))", player.attention_count);
    append!(text, " (tackle (expires {}) (count {})) (collision", body.tackle_cycles, counts.tackle);
    let hits =
        [(body.collisions.ball, " (ball)"), (body.collisions.player, " (player)"), (body.collisions.post, " (post)")];
    text.extend(hits.iter().filter(|(has_hit, _)| *has_hit).map(|(_, word)| *word));
    if hits.iter().all(|(has_hit, _)| !has_hit) {
        text.push_str(" none");
    }
    let card = match body.card {
        Card::None => "none",
        Card::Yellow => "yellow",
        Card::Red => "red",
    };
    append!(text, ") (foul (charged {}) (card {card}))", body.fouled_cycles);
    append!(text, " (focus_point {} {}))", Number(player.focus_distance), Number(player.focus_degrees));
    text
}

/// `arm_noise` blurs the directions in which players point, which only text clients are shown.
pub(in crate::sim) fn see(stadium: &Stadium, slot: usize, senses: &mut Senses, arm_noise: &mut Random) -> String {
    let mut retina = TextRetina { stadium, arm_noise, text: String::with_capacity(2048) };
    append!(retina.text, "(see {}", stadium.clock.time);
    senses.look(stadium, slot, &mut retina);
    retina.text + ")"
}

struct TextRetina<'a> {
    stadium: &'a Stadium,
    arm_noise: &'a mut Random,
    text: String,
}

impl TextRetina<'_> {
    fn numbers(&mut self, sighting: Sighting) {
        append!(self.text, " {} {}", Number(sighting.distance), Number(sighting.degrees));
        if let Some(change) = sighting.change {
            append!(self.text, " {} {}", Number(change.distance), Number(change.degrees));
        }
    }

    fn object(&mut self, name: &str, sighting: Sighting) {
        self.text.extend([" ((", name, ")"]);
        self.numbers(sighting);
        self.text.push(')');
    }
}

impl Retina for TextRetina<'_> {
    fn landmark(&mut self, index: usize, clarity: Clarity, sighting: Sighting) {
        let name = LANDMARKS[index].name.as_str();
        let nameless = if name.starts_with('g') { "G" } else { "F" };
        self.object(if clarity == Clarity::Felt { nameless } else { name }, sighting);
    }

    fn ball(&mut self, clarity: Clarity, sighting: Sighting) {
        self.object(if clarity == Clarity::Felt { "B" } else { "b" }, sighting);
    }

    fn player(&mut self, seer: &Footballer, seen: &Footballer, clarity: Clarity, sighting: Sighting) {
        match clarity {
            Clarity::Felt => return self.object("P", sighting),
            Clarity::Distant => append!(self.text, " ((p \"{}\")", self.stadium.team_name(seen.side)),
            Clarity::Detailed => append!(self.text, " ({}", Name(self.stadium, seen)),
        }
        self.numbers(sighting);
        let relative = |direction: Angle| Number(whole_degrees(direction - seer.gaze()));
        if clarity == Clarity::Detailed {
            append!(self.text, " {} {}", relative(seen.heading()), relative(seen.gaze()));
        }
        if let Some((point, _)) = seen.arm.target {
            const LEAST_DEGREES: f64 = 1.25;
            let farness = (seer.position().distance(seen.position()) / SIGHT_LIMIT).powi(4);
            let noise = (LEAST_DEGREES + farness * (180.0 - LEAST_DEGREES)) * gaussian(self.arm_noise);
            append!(self.text, " {}", relative((point - seen.position()).direction() + Angle::from_degrees(noise)));
        }
        self.text.extend([action_mark(seen), ")"]);
    }

    fn line(&mut self, line: Line, sighting: Sighting) {
        let name = match line {
            Line::Left => "l l",
            Line::Right => "l r",
            Line::Top => "l t",
            Line::Bottom => "l b",
        };
        self.object(name, sighting);
    }
}

fn action_mark(player: &Footballer) -> &'static str {
    if player.tackle_cycles > 0 {
        " t"
    } else if player.last.has_kicked {
        " k"
    } else {
        ""
    }
}

/// Speech as a player hears it. Without its text, all that comes through is that somebody spoke.
pub(in crate::sim) fn hear(stadium: &Stadium, slot: usize, utterance: &Utterance, has_text: bool) -> String {
    let (listener, speaker) = (&stadium.players[slot], &stadium.players[utterance.speaker]);
    let (time, text) = (stadium.clock.time, &utterance.text);
    let degrees = Number(listener.motion.pose.bearing(speaker.position()).degrees().trunc());
    match (speaker.side == listener.side, has_text) {
        _ if utterance.speaker == slot => format!("(hear {time} self \"{text}\")"),
        (true, true) => format!("(hear {time} {degrees} our {} \"{text}\")", speaker.number),
        (false, true) => format!("(hear {time} {degrees} opp \"{text}\")"),
        (true, false) => format!("(hear {time} our {})", speaker.number),
        (false, false) => format!("(hear {time} opp)"),
    }
}

/// Speech as a coach hears it.
pub(in crate::sim) fn overhear(stadium: &Stadium, utterance: &Utterance) -> String {
    let name = Name(stadium, &stadium.players[utterance.speaker]);
    format!("(hear {} {name} \"{}\")", utterance.clock.time, utterance.text)
}

/// Tells a coach which versions of CLang a player understands.
pub(in crate::sim) fn clang_versions(stadium: &Stadium, slot: usize, (oldest, newest): (i32, i32)) -> String {
    format!("(clang (ver {} {oldest} {newest}))", Name(stadium, &stadium.players[slot]))
}

/// What a client of the team `own` is told about an event.
pub(in crate::sim) fn news(own: Side, Moment { time, .. }: Moment, event: &Event) -> Option<String> {
    Some(match event {
        Event::Call(call) => format!("(hear {time} referee {call})"),
        Event::Substitution { side, number, type_id } if *side == own => {
            format!("(change_player_type {number} {type_id})")
        }
        Event::Substitution { number, .. } => format!("(change_player_type {number})"),
        Event::NewGoalie { side, number } => format!("(change_player_type {side} {number} goalie)"),
        Event::Advice { side: Side::Left, message } => format!("(hear {time} online_coach_left {message})"),
        Event::Advice { side: Side::Right, message } => format!("(hear {time} online_coach_right {message})"),
        Event::TossWon(_) => return None,
    })
}

/// Of all events, a monitor is told only of substitutions.
pub(in crate::sim) fn monitor_news(Moment { time, .. }: Moment, event: &Event) -> Option<String> {
    let change = match event {
        Event::Substitution { side, number, type_id } => format!("{side} {number} {type_id}"),
        Event::NewGoalie { side, number } => format!("{side} {number} goalie"),
        _ => return None,
    };
    Some(board_message(time, &format!("(change_player_type {change})")))
}

/// `head` is `see_global` or `ok look`.
pub(in crate::sim) fn global_view(stadium: &Stadium, head: &str) -> String {
    let mut text = format!("({head} {} ((g r) 52.5 0) ((g l) -52.5 0)", stadium.clock.time);
    append!(text, " ((b) {} {})", Pair(stadium.ball.position), Pair(stadium.ball.velocity));
    for player in stadium.players.iter().filter(|player| player.is_playing) {
        append!(text, " ({} {} {}", Name(stadium, player), Pair(player.position()), Pair(player.motion.velocity));
        append!(text, " {} {}", Number(whole_degrees(player.heading())), Number(player.neck_degrees.round_ties_even()));
        if let Some((point, _)) = player.arm.target {
            append!(text, " {}", Number(whole_degrees((point - player.position()).direction())));
        }
        let action = action_mark(player);
        let is_down = action.is_empty() && player.fouled_cycles > 0 && player.arm.target.is_none();
        text.extend([if is_down { " f" } else { action }, if player.card == Card::Yellow { " y" } else { "" }, ")"]);
    }
    text + ")"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_six_significant_digits() {
        for (value, text) in [
            (4.300000000000001, "4.3"),
            (-0.0, "0"),
            (130600.0, "130600"),
            (7954.99961, "7955"),
            (-0.012345678, "-0.0123457"),
        ] {
            assert_eq!(Number(value).to_string(), text);
        }
    }
}
