//! The JSON forms of a game log: one array, read an element at a time.

use serde::Deserialize;

use super::reader::{Entry, bounded, play_mode};
use super::{Flags, Frame, Lines, LogError, PlayerFrame, Score};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{CommandCounts, Side};

/// Replaces `text` with the array's next object, however it is spread over lines. `false` means that none is left.
pub(super) fn read_element(lines: &mut Lines<'_>, text: &mut Vec<u8>) -> Result<bool, LogError> {
    text.clear();
    let (mut depth, mut is_quoted, mut is_escaped, mut scanned) = (0, false, false, 0);
    while lines.append_until(b'}', text)? {
        for byte in &text[scanned..] {
            match byte {
                _ if is_escaped => is_escaped = false,
                b'\\' => is_escaped = is_quoted,
                b'"' => is_quoted = !is_quoted,
                b'{' if !is_quoted => depth += 1,
                b'}' if !is_quoted => depth -= 1,
                _ => {}
            }
        }
        scanned = text.len();
        if depth <= 0 && !is_quoted {
            let start = text.iter().position(|byte| !b"[, \t\r\n".contains(byte)).unwrap_or(0);
            text.drain(..start);
            return Ok(true);
        }
    }
    Ok(false)
}

/// Server 19 wraps an element in an object named for its kind. Servers 17 and 18 have its fields at the top.
#[derive(Deserialize)]
struct Element {
    show: Option<Show>,
    playmode: Option<Mode>,
    team: Option<Teams>,
    time: Option<u32>,
    ball: Option<Object>,
    players: Option<Vec<Object>>,
    mode: Option<String>,
    teams: Option<[Team; 2]>,
}

#[derive(Deserialize)]
struct Mode {
    mode: String,
}

#[derive(Deserialize)]
struct Teams {
    l: Team,
    r: Team,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Team {
    name: Option<String>,
    score: u32,
    pen_score: u32,
    pen_miss: u32,
}

#[derive(Deserialize)]
struct Show {
    time: u32,
    ball: Object,
    players: Vec<Object>,
}

/// The ball or a player, under the server's names.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Object {
    side: String,
    unum: u8,
    r#type: i32,
    state: u32,
    x: f64,
    y: f64,
    vx: f64,
    vy: f64,
    body: f64,
    neck: f64,
    px: Option<f64>,
    py: Option<f64>,
    vq: char,
    vw: f64,
    fdist: f64,
    fdir: f64,
    stamina: f64,
    effort: f64,
    recovery: f64,
    capacity: f64,
    fside: String,
    fnum: u8,
    kick: u32,
    dash: u32,
    turn: u32,
    catch: u32,
    r#move: u32,
    turn_neck: u32,
    change_view: u32,
    say: u32,
    tackle: u32,
    pointto: u32,
    attentionto: u32,
    change_focus: u32,
    /// Where servers 17 and 18 keep the counts.
    count: Option<Box<Object>>,
}

/// Applies one element to `frame`.
pub(super) fn apply(text: &[u8], frame: &mut Frame) -> Result<Entry, String> {
    // The server copies a coach's words into a string as they are, line breaks and all.
    let text: Vec<u8> = text.iter().map(|&byte| byte.max(b' ')).collect();
    let element: Element = serde_json::from_str(&String::from_utf8_lossy(&text)).map_err(|error| {
        // The error's own line and column count from the element's start, which would mislead.
        let message = error.to_string();
        format!("bad JSON: {}", message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
    })?;
    if let Some(mode) = element.playmode.map(|wrapped| wrapped.mode).or(element.mode) {
        frame.mode = play_mode(&mode)?;
    }
    let teams = element.team.map(|teams| [teams.l, teams.r]).or(element.teams);
    for (index, team) in teams.into_iter().flatten().enumerate() {
        frame.names[index] = team.name.unwrap_or_default();
        frame.scores[index] =
            Score { goals: team.score, penalties_scored: team.pen_score, penalties_missed: team.pen_miss };
    }
    let unwrapped = || Some(Show { time: element.time?, ball: element.ball?, players: element.players? });
    let Some(Show { time, ball, players }) = element.show.or_else(unwrapped) else { return Ok(Entry::Other) };
    (frame.ball, frame.ball_velocity) = (vector(ball.x, ball.y)?, vector(ball.vx, ball.vy)?);
    frame.players = Default::default();
    for object in players {
        let index = Side::parse(&object.side).and_then(|side| Frame::index(side, object.unum));
        let index = index.ok_or_else(|| format!("there is no player {:?} {}", object.side, object.unum))?;
        frame.players[index] = player(&object)?;
    }
    Ok(Entry::Show { time })
}

fn vector(x: f64, y: f64) -> Result<Vector, String> {
    Ok(Vector::new(bounded(x)?, bounded(y)?))
}

fn player(object: &Object) -> Result<PlayerFrame, String> {
    let counts = object.count.as_deref().unwrap_or(object);
    Ok(PlayerFrame {
        type_id: object.r#type,
        flags: Flags(object.state),
        position: vector(object.x, object.y)?,
        velocity: vector(object.vx, object.vy)?,
        body_degrees: bounded(object.body)?,
        neck_degrees: bounded(object.neck)?,
        pointing_at: object.px.zip(object.py).map(|(x, y)| vector(x, y)).transpose()?,
        has_low_view_quality: object.vq == 'l',
        view_degrees: bounded(object.vw)?,
        focus_distance: bounded(object.fdist)?,
        focus_degrees: bounded(object.fdir)?,
        stamina: bounded(object.stamina)?,
        effort: bounded(object.effort)?,
        recovery: bounded(object.recovery)?,
        capacity: bounded(object.capacity)?,
        attention: Side::parse(&object.fside).map(|side| (side, object.fnum)),
        counts: CommandCounts {
            kick: counts.kick,
            dash: counts.dash,
            turn: counts.turn,
            catch: counts.catch,
            moves: counts.r#move,
            turn_neck: counts.turn_neck,
            change_view: counts.change_view,
            say: counts.say,
            tackle: counts.tackle,
            point_to: counts.pointto,
            attention_to: counts.attentionto,
            change_focus: counts.change_focus,
        },
    })
}
