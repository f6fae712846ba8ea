//! What clients feel, see and hear, as rcssserver writes it for each protocol, without the closing NUL.

use std::fmt::{self, Display};
use std::sync::LazyLock;

use crate::server::actions::Complaint;
use crate::server::footballer::Footballer;
use crate::server::hearing::Utterance;
use crate::server::stadium::{Event, Stadium};
use crate::server::vision::{Clarity, SIGHT_LIMIT, Senses, SightSink, gaussian, whole_degrees};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::pitch::{LANDMARKS, Line};
use crate::soccer::physics::vision::quantise;
use crate::soccer::protocol::{Card, Side, Sighting};

/// The order in which a `see` lists the landmarks.
const LANDMARK_ORDER: &str = "f c, f c t, f c b, f r t, f r b, f l t, f l b, f g r b, g r, f g r t, f g l b, g l, f g l t, \
    f p r b, f p r c, f p r t, f p l b, f p l c, f p l t, f t 0, f t r 10, f t r 20, f t r 30, \
    f t r 40, f t r 50, f t l 10, f t l 20, f t l 30, f t l 40, f t l 50, f b 0, f b r 10, \
    f b r 20, f b r 30, f b r 40, f b r 50, f b l 10, f b l 20, f b l 30, f b l 40, f b l 50, \
    f r 0, f r t 10, f r t 20, f r t 30, f r b 10, f r b 20, f r b 30, f l 0, f l t 10, f l t 20, \
    f l t 30, f l b 10, f l b 20, f l b 30";

/// Each landmark's place in that order, by its index.
static LANDMARK_RANKS: LazyLock<Vec<Option<usize>>> = LazyLock::new(|| {
    LANDMARKS.iter().map(|landmark| LANDMARK_ORDER.split(", ").position(|name| name == landmark.name)).collect()
});

/// A number to six significant digits.
pub(super) struct Number(pub(super) f64);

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
pub(super) struct Pair(pub(super) Vector);

impl Display for Pair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", Number(self.0.x), Number(self.0.y))
    }
}

/// A player's full name in a protocol: `(p "TEAM" 1 goalie)`, or before 7 `(player TEAM 1)`.
pub(super) struct Name<'a>(pub(super) &'a Stadium, pub(super) &'a Footballer, pub(super) u32);

impl Display for Name<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(stadium, player, protocol) = self;
        if *protocol < 7 {
            return write!(out, "(player {} {})", stadium.team_name(player.side), player.number);
        }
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

/// The quality and the width of the view.
pub(super) fn view_mode(player: &Footballer) -> String {
    format!("{} {}", if player.has_low_quality { "low" } else { "high" }, player.view)
}

/// Later protocols only add to it.
pub(in crate::server) fn sense_body(stadium: &Stadium, slot: usize) -> String {
    let player = &stadium.players[slot];
    let (body, protocol) = (player.body_sense(stadium.told_time()), player.protocol);
    let mut text = String::with_capacity(512);
    append!(text, "(sense_body {} (view_mode {})", body.time, view_mode(player));
    append!(text, " (stamina {} {}", Number(body.stamina), Number(body.effort));
    if protocol >= 13 {
        append!(text, " {}", Number(body.capacity));
    }
    append!(text, ") (speed {} {})", Number(body.speed), Number(body.speed_degrees));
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
    ] {
        append!(text, " ({name} {count})");
    }
    match protocol {
        ..8 => return text + ")",
        18.. => append!(text, " (change_focus {})", player.focus_count),
        _ => {}
    }
    let (expires, distance, degrees) = player.pointing().unwrap_or_default();
    append!(text, " (arm (movable {}) (expires {expires})", player.arm.locked_cycles);
    append!(text, " (target {} {})", Number(quantise(distance, 0.1)), Number(degrees.round()));
    append!(text, " (count {}))", player.arm.count);
    match player.attention.map(Frame::identity) {
        Some((side, number)) => append!(text, " (focus (target {side} {number})"),
        None => text.push_str(" (focus (target none)"),
    }
    append!(text, " (count {}))", player.attention_count);
    append!(text, " (tackle (expires {}) (count {}))", body.tackle_cycles, counts.tackle);
    if protocol < 12 {
        return text + ")";
    }
    text.push_str(" (collision");
    let hits =
        [(body.collisions.ball, " (ball)"), (body.collisions.player, " (player)"), (body.collisions.post, " (post)")];
    text.extend(hits.iter().filter(|(has_hit, _)| *has_hit).map(|(_, word)| *word));
    if hits.iter().all(|(has_hit, _)| !has_hit) {
        text.push_str(" none");
    }
    if protocol < 14 {
        return text + "))";
    }
    let card = match body.card {
        Card::None => "none",
        Card::Yellow => "yellow",
        Card::Red => "red",
    };
    append!(text, ") (foul (charged {}) (card {card}))", body.fouled_cycles);
    if protocol >= 18 {
        append!(text, " (focus_point {} {})", Number(player.focus_distance), Number(player.focus_degrees));
    }
    text + ")"
}

/// `arm_noise` blurs the directions in which players point, which only text clients are shown.
pub(in crate::server) fn see(stadium: &Stadium, slot: usize, senses: &mut Senses, arm_noise: &mut Random) -> String {
    let is_low = stadium.players[slot].has_low_quality;
    let mut sink = TextSight { stadium, is_low, arm_noise, landmarks: Vec::new(), text: String::new() };
    senses.look(stadium, slot, &mut sink);
    let rest = std::mem::replace(&mut sink.text, String::with_capacity(2048));
    append!(sink.text, "(see {}", stadium.told_time());
    let mut landmarks = std::mem::take(&mut sink.landmarks);
    landmarks.sort_by_key(|(index, ..)| LANDMARK_RANKS[*index]);
    for (index, clarity, sighting) in landmarks {
        let name = LANDMARKS[index].name.as_str();
        let nameless = if name.starts_with('g') { "G" } else { "F" };
        sink.object(if clarity == Clarity::Felt { nameless } else { name }, sighting);
    }
    sink.text + &rest + ")"
}

struct TextSight<'a> {
    stadium: &'a Stadium,
    /// A view of low quality gives directions only.
    is_low: bool,
    arm_noise: &'a mut Random,
    landmarks: Vec<(usize, Clarity, Sighting)>,
    text: String,
}

impl TextSight<'_> {
    fn numbers(&mut self, sighting: Sighting) {
        if self.is_low {
            return append!(self.text, " {}", Number(sighting.degrees));
        }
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

impl SightSink for TextSight<'_> {
    fn landmark(&mut self, index: usize, clarity: Clarity, sighting: Sighting) {
        self.landmarks.push((index, clarity, sighting));
    }

    fn ball(&mut self, clarity: Clarity, sighting: Sighting) {
        self.object(if clarity == Clarity::Felt { "B" } else { "b" }, sighting);
    }

    fn player(&mut self, seer: &Footballer, seen: &Footballer, clarity: Clarity, sighting: Sighting) {
        match clarity {
            Clarity::Felt => return self.object("P", sighting),
            Clarity::Distant => append!(self.text, " ((p \"{}\")", self.stadium.team_name(seen.side)),
            Clarity::Detailed => append!(self.text, " ({}", Name(self.stadium, seen, seer.protocol)),
        }
        self.numbers(sighting);
        if self.is_low {
            return self.text.push(')');
        }
        let relative = |direction: Angle| Number(whole_degrees(direction - seer.gaze()));
        if clarity == Clarity::Detailed {
            append!(self.text, " {} {}", relative(seen.heading()), relative(seen.gaze()));
        }
        if let Some((point, _)) = seen.arm.target
            && seer.protocol >= 8
        {
            const LEAST_DEGREES: f64 = 1.25;
            let farness = (seer.position().distance(seen.position()) / SIGHT_LIMIT).powi(4);
            let noise = (LEAST_DEGREES + farness * (180.0 - LEAST_DEGREES)) * gaussian(self.arm_noise);
            append!(self.text, " {}", relative((point - seen.position()).direction() + Angle::from_degrees(noise)));
        }
        self.text.extend([action_mark(seen, seer.protocol), ")"]);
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

pub(super) fn action_mark(player: &Footballer, protocol: u32) -> &'static str {
    if player.tackle_cycles > 0 && protocol >= 8 {
        " t"
    } else if player.last.has_kicked && protocol >= 13 {
        " k"
    } else {
        ""
    }
}

/// Speech as a player hears it. Without its text, all that comes through is that somebody spoke.
pub(in crate::server) fn hear(stadium: &Stadium, slot: usize, utterance: &Utterance, has_text: bool) -> String {
    let (listener, speaker) = (&stadium.players[slot], &stadium.players[utterance.speaker]);
    let (time, text) = (stadium.told_time(), &utterance.text);
    let bearing = listener.motion.pose.bearing(speaker.position());
    let degrees = Number(bearing.degrees().trunc());
    match (speaker.side == listener.side, has_text) {
        _ if utterance.speaker == slot => format!("(hear {time} self \"{text}\")"),
        _ if listener.protocol == 7 => format!("(hear {time} {} \"{text}\")", Number(whole_degrees(bearing))),
        (true, true) => format!("(hear {time} {degrees} our {} \"{text}\")", speaker.number),
        (false, true) => format!("(hear {time} {degrees} opp \"{text}\")"),
        (true, false) => format!("(hear {time} our {})", speaker.number),
        (false, false) => format!("(hear {time} opp)"),
    }
}

/// The trainer's speech as a player hears it.
pub(in crate::server) fn hear_trainer(time: u32, speech: &str) -> String {
    format!("(hear {time} coach \"{speech}\")")
}

/// Anybody's words as they are heard beside the pitch.
pub(in crate::server) fn hear_aside(protocol: u32, time: u32, speaker: impl Display, words: &str) -> String {
    match protocol {
        ..7 => format!("(hear {speaker} {time} {words})"),
        _ => format!("(hear {time} {speaker} \"{words}\")"),
    }
}

/// A player's speech as a coach or the trainer hears it.
pub(in crate::server) fn overhear(stadium: &Stadium, utterance: &Utterance, protocol: u32) -> String {
    let name = Name(stadium, &stadium.players[utterance.speaker], protocol);
    hear_aside(protocol, stadium.told_time(), name, &utterance.text)
}

/// Tells a coach which versions of CLang a player understands.
pub(in crate::server) fn clang_versions(stadium: &Stadium, slot: usize, (oldest, newest): (i32, i32)) -> String {
    let player = &stadium.players[slot];
    format!("(clang (ver {} {oldest} {newest}))", Name(stadium, player, player.protocol))
}

/// What a client of the team `own` is told about an event.
pub(in crate::server) fn news(own: Side, Moment { time, .. }: Moment, event: &Event) -> Option<String> {
    Some(match event {
        Event::Call(call) => format!("(hear {time} referee {call})"),
        Event::Substitution { side, number, type_id } if *side == own => {
            format!("(change_player_type {number} {type_id})")
        }
        Event::Substitution { number, .. } => format!("(change_player_type {number})"),
        Event::NewGoalie { side, number } => format!("(change_player_type {side} {number} goalie)"),
        Event::Advice { side, message } => format!("(hear {time} {} {message})", coach_name(*side)),
        Event::Datagram(..) | Event::Logo(_) => return None,
    })
}

fn coach_name(side: Side) -> &'static str {
    if side == Side::Left { "online_coach_left" } else { "online_coach_right" }
}

/// What the trainer hears of an event. In every protocol a call has the time after the speaker.
pub(in crate::server) fn trainer_news(protocol: u32, Moment { time, .. }: Moment, event: &Event) -> Option<String> {
    match event {
        Event::Call(call) => Some(format!("(hear referee {time} {call})")),
        Event::Advice { side, message } => Some(hear_aside(protocol, time, coach_name(*side), message)),
        _ => None,
    }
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
