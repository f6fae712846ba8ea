//! What the page is given. page/match.js and page/trace.js describe the same shapes.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde_json::{Value, json};

use crate::soccer::gamelog::{Event, EventKind, Flags, Frame, MEASURES, Moment, Statistics, Tally};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::PlayMode;
use crate::team::trace::{Trace, columns};

const FRAMES_PER_CHUNK: usize = 500;
/// An own goal this soon after an attacker's kick is that kick, deflected.
const DEFLECTION_FRAMES: usize = 15;

/// A match so far.
#[derive(Default)]
pub(crate) struct MatchData {
    tally: Tally,
    modes: Vec<PlayMode>,
    moments: Vec<Moment>,
    rows: Vec<Vec<i32>>,
    last: Frame,
    /// The last kick of the shoot-out's penalty that is under way.
    penalty_kick: Option<PageEvent>,
    penalties: Vec<PageEvent>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
struct PageEvent {
    kind: &'static str,
    frame: usize,
    side: usize,
    player: Option<usize>,
    from: [f64; 2],
    to: [f64; 2],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_deflected: bool,
}

impl MatchData {
    pub(crate) fn observe(&mut self, frame: &Frame) {
        self.tally.observe(frame);
        self.follow_shoot_out(frame);
        if !self.modes.contains(&frame.mode) {
            self.modes.push(frame.mode);
        }
        self.moments.push(frame.moment);
        self.rows.push(row(frame, &self.modes));
        self.last.clone_from(frame);
    }

    /// With the frames from `first` on.
    pub(crate) fn to_json(&self, first: usize, traces: &[Trace]) -> std::io::Result<Value> {
        let statistics = self.tally.clone().finish();
        let chunks = self.rows.get(first..).unwrap_or_default().chunks(FRAMES_PER_CHUNK).map(pack);
        Ok(json!({
            "names": self.last.names,
            "isFinished": statistics.is_finished,
            "modes": self.modes.iter().map(PlayMode::to_string).collect::<Vec<_>>(),
            "frames": chunks.collect::<Result<Vec<_>, _>>()?,
            "measures": measures(&statistics),
            "events": self.events(&statistics),
            "traces": traces.iter().map(trace).collect::<Vec<_>>(),
        }))
    }

    fn follow_shoot_out(&mut self, frame: &Frame) {
        let Some(side) = frame.mode.shoot_out_taker().or(self.last.mode.shoot_out_taker()) else { return };
        let (side, from, to) = (side.index(), metres(self.last.ball), metres(frame.ball));
        let player = (11 * side..11 * (side + 1)).find(|player| frame.players[*player].flags.has(Flags::KICK));
        let frame_index = self.rows.len().saturating_sub(1);
        let here = PageEvent { kind: "", frame: frame_index, side, player, from, to, is_deflected: false };
        if player.is_some() {
            self.penalty_kick = Some(here);
        }
        let [before, score] = [&self.last, frame].map(|frame| frame.scores[side]);
        if !self.rows.is_empty() && score != before {
            let kind = if score.penalties_scored > before.penalties_scored { "penalty" } else { "penalty-miss" };
            self.penalties.push(PageEvent { kind, to, ..self.penalty_kick.take().unwrap_or(here) });
        }
    }

    fn events(&self, statistics: &Statistics) -> Vec<PageEvent> {
        let mut events: Vec<PageEvent> = Vec::new();
        for mut event in statistics.events.iter().filter_map(|each| event(each, &self.moments)) {
            let is_its_kick = |kick: &&PageEvent| {
                let is_own_goal = event.kind == "goal" && event.player.is_none();
                is_own_goal
                    && kick.side == event.side
                    && kick.kind != "goal"
                    && event.frame <= kick.frame + DEFLECTION_FRAMES
            };
            if let Some(&kick) = events.last().filter(is_its_kick) {
                events.retain(|other| other.frame != kick.frame);
                event = PageEvent { kind: "goal", to: event.to, is_deflected: true, ..kick };
            }
            events.push(event);
        }
        events.extend(&self.penalties);
        events
    }
}

fn metres(point: Vector) -> [f64; 2] {
    centimetres(point).map(|value| f64::from(value) / 100.0)
}

fn centimetres(point: Vector) -> [i32; 2] {
    [point.x, point.y].map(|metres| (metres * 100.0).round() as i32)
}

fn row(frame: &Frame, modes: &[PlayMode]) -> Vec<i32> {
    let mode = modes.iter().position(|mode| *mode == frame.mode).unwrap_or(0);
    let mut row = vec![frame.moment.time as i32, frame.moment.stoppage as i32, mode as i32];
    row.extend(frame.scores.map(|score| score.goals as i32));
    row.extend(frame.scores.map(|score| score.penalties_scored as i32));
    row.extend(centimetres(frame.ball));
    for player in &frame.players {
        row.push(if player.is_playing() { player.flags.0 as i32 } else { 0 });
        row.extend(centimetres(player.position));
        let whole = [player.body_degrees, player.neck_degrees, player.view_degrees, player.stamina / 10.0];
        row.extend(whole.map(|value| value.round() as i32));
    }
    row
}

fn pack(rows: &[Vec<i32>]) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    columns::write_number(&mut bytes, rows.len() as i32);
    columns::write(&mut bytes, rows);
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes)?;
    Ok(BASE64_STANDARD.encode(encoder.finish()?))
}

fn measures(statistics: &Statistics) -> Vec<Value> {
    let values = |value| statistics.figures.each_ref().map(value);
    MEASURES.iter().map(|measure| json!({ "label": measure.label, "values": values(measure.value) })).collect()
}

fn event(event: &Event, moments: &[Moment]) -> Option<PageEvent> {
    let kind = match event.kind {
        // The shot stands for the goal, since its cycle holds the decision.
        EventKind::Goal if event.number.is_some() => return None,
        EventKind::Goal | EventKind::Shot { is_goal: true, .. } => "goal",
        EventKind::Shot { is_on_target: true, .. } => "shot",
        EventKind::Shot { .. } => "miss",
        EventKind::Pass { receiver: Some(_) } => "pass",
        EventKind::Pass { receiver: None } => "stray",
        EventKind::BallLost => "lost",
    };
    Some(PageEvent {
        kind,
        frame: moments.partition_point(|moment| *moment < event.moment),
        side: event.side.index(),
        player: event.number.and_then(|number| Frame::index(event.side, number)),
        from: metres(event.from),
        to: metres(event.to),
        is_deflected: false,
    })
}

fn trace(trace: &Trace) -> Value {
    let chunks = trace.chunks.iter().map(|chunk| {
        json!({ "time": chunk.first.time, "stoppage": chunk.first.stoppage, "data": BASE64_STANDARD.encode(&chunk.packed) })
    });
    json!({
        "player": Frame::index(trace.header.side(), trace.header.number),
        "header": trace.header,
        "chunks": chunks.collect::<Vec<_>>(),
    })
}
