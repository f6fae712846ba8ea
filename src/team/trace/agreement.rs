//! Whether traces are of the match in a game log. Neither names the other, so they are compared: a player knows well
//! where it stands and faces, and in another match it soon stands and faces otherwise.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{bail, ensure};

use super::{Record, Trace};
use crate::soccer::gamelog::{Frame, GameLogReader};
use crate::soccer::geometry::{Angle, Vector};

/// A player is further out than these in about one cycle of a hundred.
const LARGEST_ERROR_METRES: f64 = 0.5;
const LARGEST_ERROR_DEGREES: f64 = 7.0;
/// A player that is moved, or misses a sight, is wrong for a few cycles, but not for most of this many.
const STRETCH_CYCLES: usize = 40;

/// The traces in `path`, a file or a folder, which must be of the match in `log`.
pub(crate) fn open_for(log: &Path, path: &Path) -> anyhow::Result<Vec<Trace>> {
    let traces = Trace::open_all(path)?;
    let (mut reader, mut truth) = (GameLogReader::open(log)?, HashMap::new());
    while let Some(frame) = reader.next_frame()? {
        // While the clock stands, a player on a slow machine may count the cycles otherwise than the log.
        if frame.moment.stoppage == 0 {
            truth.insert(frame.moment, frame.players.each_ref().map(|player| (player.position, player.body_degrees)));
        }
    }
    let (path, log, mut compared) = (path.display(), log.display(), 0);
    for trace in &traces {
        let (side, number) = (trace.header.side(), trace.header.number);
        let mut cycles = Vec::new();
        // The page says which chunks are damaged, and shows the rest.
        for record in trace.chunks.iter().flat_map(|chunk| trace.records(chunk).unwrap_or_default()) {
            if let (Some(poses), Some(player)) = (truth.get(&record.moment), Frame::index(side, number)) {
                cycles.push((record.moment, fits(poses[player], &record)));
            }
        }
        compared += cycles.len();
        for stretch in cycles.windows(cycles.len().clamp(1, STRETCH_CYCLES)) {
            let misfits: Vec<_> = stretch.iter().filter(|(_, fits)| !fits).collect();
            if misfits.len() * 4 > stretch.len() * 3 {
                bail!(
                    "{path} is of another match than {log}: from cycle {} on, {side}{number} is not where the log has it",
                    misfits[0].0
                );
            }
        }
    }
    let is_empty = traces.iter().all(|trace| trace.chunks.is_empty());
    ensure!(compared > 0 || is_empty, "{path} is of another match than {log}: they have no cycle in common");
    Ok(traces)
}

fn fits((position, body_degrees): (Vector, f64), record: &Record) -> bool {
    let ([x, y], turn) = (record.position, Angle::from_degrees(record.body_degrees - body_degrees));
    position.distance(Vector::new(x, y)) <= LARGEST_ERROR_METRES && turn.degrees().abs() <= LARGEST_ERROR_DEGREES
}
