//! The game logs in the results folder, which the page names by their paths in it.

use std::cmp::Reverse;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use crate::app::viewer;
use crate::lab::drill::{self, CutPoint};
use crate::soccer::gamelog::Moment;
use crate::team::trace;
use crate::text::Fence;

const DEEPEST_FOLDER: usize = 3;
const MOST_LISTED: usize = 200;

fn is_log(path: &str) -> bool {
    path.ends_with(".rcg") || path.ends_with(".rcg.gz")
}

fn find(studio: &Studio, log: &str) -> anyhow::Result<(Fence, PathBuf)> {
    let fence = Fence::around(&studio.results).ok();
    let place = fence.as_ref().and_then(|fence| fence.place(log)).filter(|place| is_log(log) && place.is_file());
    fence.zip(place).with_context(|| format!("there is no game log {log} in {}", studio.results.display()))
}

/// The newest first.
pub(super) fn list(studio: &Studio, _: Value) -> anyhow::Result<Value> {
    let Ok(fence) = Fence::around(&studio.results) else { return Ok(json!([])) };
    let mut logs: Vec<String> = fence.files("", DEEPEST_FOLDER).into_iter().filter(|path| is_log(path)).collect();
    logs.sort_by_cached_key(|log| Reverse(fence.folder().join(log).metadata().and_then(|file| file.modified()).ok()));
    logs.truncate(MOST_LISTED);
    Ok(json!(logs))
}

pub(super) fn page(studio: &Studio, log: &str) -> anyhow::Result<String> {
    let (fence, place) = find(studio, log)?;
    let traces = trace::folder_beside(&place);
    let mut files = traces.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_inside = fence.holds(&traces) && files.all(|file| fence.holds(&file) && file.is_file());
    ensure!(is_inside, "the traces of {log} are not all ordinary files in {}", studio.results.display());
    viewer::page_of(&place, None)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct CutRequest {
    log: String,
    cycle: u32,
    #[serde(default)]
    stoppage: u32,
    /// Whose part our team is to play.
    is_left: bool,
}

/// Does what `abc2 drill LOG --cycle N --no-play` does.
pub(super) fn cut(studio: &Studio, request: CutRequest) -> anyhow::Result<Value> {
    let side = if request.is_left { "left" } else { "right" };
    let point = CutPoint::Moment(Moment { time: request.cycle, stoppage: request.stoppage });
    Ok(json!({ "text": drill::cut(&find(studio, &request.log)?.1, point, Some(side))? }))
}
