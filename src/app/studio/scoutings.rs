//! The folders that `abc2 scout` wrote: their reports, their drills and their doubles.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::folder::is_drill;
use crate::app::viewer::{REPLAY_FOLDER, REPORT_FILE};
use crate::lab::Entrant;
use crate::lab::scout::{DOUBLE_FOLDER, DRILL_FOLDER, MANIFEST_FILE};
use crate::team::files::{Team, is_team_folder};
use crate::text::{Fence, FileSet};

/// The page knows a scouting's drills by paths that start with this.
pub(super) const SCOUTED: &str = "scouted";
const MOST_FOUND: usize = 5;
const MOST_DRILLS: usize = 300;

pub(super) struct Scouting {
    /// That of its folder.
    pub(super) name: String,
    fence: Fence,
    pub(super) drills: BTreeMap<String, String>,
    /// Its place among the studio's rivals.
    pub(super) double: Option<usize>,
}

fn is_scouting(folder: &Path) -> bool {
    [MANIFEST_FILE, REPORT_FILE].iter().all(|file| folder.join(file).is_file())
}

/// Those `given`, or else the last few in `results`. Their doubles join `rivals`.
pub(super) fn open(given: &[PathBuf], results: &Path, rivals: &mut Vec<Entrant>) -> anyhow::Result<Vec<Scouting>> {
    let folders = fs::read_dir(results).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut found: Vec<PathBuf> = folders.filter(|folder| is_scouting(folder) && !folder.is_symlink()).collect();
    found.sort();
    let mut scoutings = Vec::new();
    for path in if given.is_empty() { &found[found.len().saturating_sub(MOST_FOUND)..] } else { given } {
        let folder = if path.ends_with(REPORT_FILE) { &path.with_file_name(".") } else { path };
        ensure!(is_scouting(folder), "{} is not a folder that `abc2 scout` wrote", path.display());
        let fence = Fence::around(folder).with_context(|| format!("cannot open {}", folder.display()))?;
        let name = folder.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let double = Some(folder.join(DOUBLE_FOLDER)).filter(|double| is_team_folder(double));
        let double = match double.map(|double| Team::load(&double)) {
            Some(Ok(team)) => {
                rivals.push(Entrant::ours(format!("{name}-double"), format!("the double in {name}"), &team));
                Some(rivals.len() - 1)
            }
            Some(Err(error)) => {
                tracing::warn!("the double in {name} cannot play, and is left out: {error}");
                None
            }
            None => None,
        };
        scoutings.push(Scouting { name, drills: drills(&fence, scoutings.len()), fence, double });
    }
    Ok(scoutings)
}

impl Scouting {
    /// The report, or one of its replays.
    pub(super) fn page(&self, path: &str) -> anyhow::Result<Vec<u8>> {
        let is_page = path == REPORT_FILE || path.starts_with(&format!("{REPLAY_FOLDER}/")) && path.ends_with(".html");
        let place = self.fence.place(path).filter(|place| is_page && place.is_file());
        Ok(fs::read(place.with_context(|| format!("{} has no page {path}", self.name))?)?)
    }
}

/// A scouting's drills, by paths whose last part says all that their folders did. Goals are taken first.
fn drills(fence: &Fence, index: usize) -> BTreeMap<String, String> {
    let mut paths = fence.files(DRILL_FOLDER, 3);
    paths.retain(|path| is_drill(path));
    paths.sort_by_key(|path| !path.ends_with("goal.drill"));
    let mut file_set = FileSet::fenced(fence, [], None);
    let drill = |path: &String| {
        let name = path.strip_prefix(DRILL_FOLDER)?.trim_start_matches('/').replace('/', "-");
        Some((format!("{SCOUTED}/{index}/{name}"), file_set.fetch(path).ok()?.text.clone()))
    };
    paths.iter().take(MOST_DRILLS).filter_map(drill).collect()
}
