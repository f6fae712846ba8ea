//! What the page is given. page/match.js and page/trace.js describe the same shapes.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::soccer::gamelog::{Event, EventKind, Frame, GameLogReader, MEASURES, Moment, Statistics, Tally};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::trace::{Trace, columns};

const FRAMES_PER_CHUNK: usize = 500;

pub(super) fn gather(mut log: GameLogReader<'_>, traces: &[Trace]) -> anyhow::Result<Value> {
    let (mut tally, mut modes, mut moments) = (Tally::default(), Vec::new(), Vec::new());
    let (mut rows, mut chunks) = (Vec::new(), Vec::new());
    while let Some(frame) = log.next_frame()? {
        tally.observe(frame);
        moments.push(frame.moment);
        if !modes.contains(&frame.mode) {
            modes.push(frame.mode);
        }
        if rows.len() == FRAMES_PER_CHUNK {
            chunks.push(pack(&std::mem::take(&mut rows))?);
        }
        rows.push(row(frame, &modes));
    }
    chunks.push(pack(&rows)?);
    let statistics = tally.finish();
    Ok(json!({
        "names": statistics.names,
        "isFinished": statistics.is_finished,
        "modes": modes.iter().map(PlayMode::to_string).collect::<Vec<_>>(),
        "frames": chunks,
        "measures": measures(&statistics),
        "events": statistics.events.iter().filter_map(|each| event(each, &moments)).collect::<Vec<_>>(),
        "traces": traces.iter().map(trace).collect::<Vec<_>>(),
    }))
}

/// A match of one frame.
pub(crate) fn still(frame: &Frame, traces: &[Trace]) -> std::io::Result<Value> {
    Ok(json!({
        "names": frame.names,
        "isFinished": false,
        "modes": [frame.mode.to_string()],
        "frames": [pack(&[row(frame, &[frame.mode])])?],
        "measures": [],
        "events": [],
        "traces": traces.iter().map(trace).collect::<Vec<_>>(),
    }))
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

fn event(event: &Event, moments: &[Moment]) -> Option<Value> {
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
    let metres = |point| centimetres(point).map(|value| f64::from(value) / 100.0);
    Some(json!({
        "kind": kind,
        "frame": moments.partition_point(|moment| *moment < event.moment),
        "side": usize::from(event.side == Side::Right),
        "player": event.number.and_then(|number| Frame::index(event.side, number)),
        "from": metres(event.from),
        "to": metres(event.to),
    }))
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
