//! The team's folder, which the studio never leaves, and the files that the team inherits.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, ensure};
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde_json::{Value, json};

use super::scoutings::SCOUTED;
use super::{Studio, save, unsaved};
use crate::team::files::{self, BASE_FOLDER, Choice, SUBFOLDERS, Team};
use crate::team::skills::catalogue;
use crate::text::{Fence, FileSet, LARGEST_FILE_BYTES, OuterFolder, with_line_feeds};

/// The page can write only these kinds of file, and so never a script that a later command would run.
const EXTENSIONS: [&str; 9] = ["tactics", "adl", "heuristics", "routine", "drill", "conf", "csv", "json", "txt"];
const DRILL_FOLDER: &str = "drills";
const DEEPEST_FOLDER: usize = 3;

static DRILLS: Dir = include_dir!("$CARGO_MANIFEST_DIR/drills");

pub(super) struct Folder {
    path: PathBuf,
    outer: Option<OuterFolder>,
}

/// The page's unsaved edits: by path, each file's text, or nothing if it is to be deleted.
pub(super) type Drafts = BTreeMap<String, Option<String>>;

#[derive(Deserialize)]
pub(super) struct OnlyDrafts {
    #[serde(default)]
    pub(super) drafts: Drafts,
}

impl Folder {
    /// For `builtin`, it is a folder that does not exist yet.
    pub(super) fn new(team: &Choice) -> anyhow::Result<Self> {
        let names = std::iter::once("my-team".into()).chain((2..).map(|copy: u32| format!("my-team-{copy}").into()));
        let path = match team {
            Choice::Path(path) => path.clone(),
            Choice::Builtin => {
                names.into_iter().find(|path: &PathBuf| path.symlink_metadata().is_err()).unwrap_or_default()
            }
        };
        ensure!(path.is_dir() || !path.exists(), "{} is a file; give the studio a team's folder", path.display());
        let outer = Fence::around(&path).ok().map(|fence| outer_base(&fence)).transpose()?.flatten();
        Ok(Self { path, outer })
    }

    pub(super) fn name(&self) -> String {
        let path = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(super) fn fence(&self) -> anyhow::Result<Fence> {
        Fence::around(&self.path).with_context(|| format!("cannot open {}", self.path.display()))
    }

    /// The folder as it would be with `drafts` saved.
    pub(super) fn file_set(&self, drafts: &Drafts) -> anyhow::Result<FileSet> {
        let texts = || drafts.iter().filter_map(|(path, text)| Some((path.as_str(), text.as_deref()?)));
        texts().try_for_each(|(path, text)| check_size(path, text))?;
        let deleted = drafts.iter().filter(|(_, text)| text.is_none()).map(|(path, _)| path.clone());
        Ok(FileSet::fenced(&self.fence()?, texts(), self.outer.clone()).without(deleted.collect()))
    }

    /// The same, but for the drills, which are no part of the team.
    pub(super) fn team_file_set(&self, drafts: &Drafts) -> anyhow::Result<FileSet> {
        let mut drafts = drafts.clone();
        drafts.retain(|path, _| !is_drill(path) && !path.starts_with(&format!("{DRILL_FOLDER}/")));
        self.file_set(&drafts)
    }

    pub(super) fn team(&self, drafts: &Drafts) -> anyhow::Result<Team> {
        Ok(catalogue().language.read_file_set(self.team_file_set(drafts)?)?)
    }

    /// Those in the usual places. The top of the folder may hold anything, so only what is surely the team's counts.
    pub(super) fn own_files(&self) -> anyhow::Result<BTreeSet<String>> {
        let fence = self.fence()?;
        let at_top =
            fence.files("", 0).into_iter().filter(|path| ![".json", ".txt"].iter().any(|end| path.ends_with(end)));
        let below = SUBFOLDERS.into_iter().chain([DRILL_FOLDER]).flat_map(|folder| fence.files(folder, DEEPEST_FOLDER));
        Ok(at_top.chain(below).filter(|path| is_own(path)).collect())
    }
}

/// A layer may extend a folder outside its own. That one is read now, once, because the file on disk names it.
fn outer_base(fence: &Fence) -> anyhow::Result<Option<OuterFolder>> {
    let written = files::extended_folder(&mut FileSet::fenced(fence, [], None));
    let is_outside = |written: &String| written.starts_with('/') || written.split('/').any(|part| part == "..");
    let Some(written) = written.filter(is_outside).filter(|written| fence.folder().join(written).is_dir()) else {
        return Ok(None);
    };
    let base =
        Team::load(&fence.folder().join(&written)).with_context(|| format!("cannot read the team in {written}"))?;
    Ok(Some(Arc::new((written, base.files().clone()))))
}

pub(super) fn is_drill(path: &str) -> bool {
    path.to_lowercase().ends_with(".drill")
}

/// Whether the page may write a file of this name.
pub(super) fn is_own(path: &str) -> bool {
    let extension = Path::new(path).extension().unwrap_or_default();
    let is_inherited = path.split_once('/').is_some_and(|(top, _)| ["builtin", BASE_FOLDER, SCOUTED].contains(&top));
    let is_plain = |part: &str| !part.is_empty() && !part.starts_with('.') && !part.contains(char::is_control);
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        && !is_inherited
        && path.split('/').all(is_plain)
}

pub(super) fn check_size(path: &str, text: &str) -> anyhow::Result<()> {
    ensure!(text.len() <= LARGEST_FILE_BYTES, "{path} is larger than the limit of {} MiB", LARGEST_FILE_BYTES >> 20);
    Ok(())
}

/// The team's own files as they are on disk, and all that it can inherit.
pub(super) fn list(studio: &Studio, OnlyDrafts { drafts }: OnlyDrafts) -> anyhow::Result<Value> {
    let folder = &studio.folder;
    let rivals: Vec<&str> = studio.rivals.iter().map(|rival| rival.name()).collect();
    let (mut own, mut inherited) = (Vec::new(), files::builtin_files());
    let is_team = files::is_team_folder(&folder.path);
    if is_team {
        let (fence, mut paths) = (folder.fence()?, folder.own_files()?);
        for (path, text) in folder.team(&drafts).iter().flat_map(Team::files) {
            if is_own(path) {
                paths.insert(path.clone());
            } else {
                inherited.insert(path.clone(), text.clone());
            }
        }
        // What cannot be read is left out here, and `check` says why if the team uses it.
        own.extend(paths.iter().filter_map(|path| save::stored(&fence, path).ok().flatten()));
    }
    let drills = DRILLS.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)));
    inherited.extend(drills.map(|(name, text)| (format!("builtin/{DRILL_FOLDER}/{name}"), text.into())));
    inherited.extend(studio.scoutings.iter().flat_map(|scouting| scouting.drills.clone()));
    inherited.values_mut().for_each(|text| *text = with_line_feeds(text));
    Ok(json!({
        "name": folder.name(),
        "folder": std::path::absolute(&folder.path)?.to_string_lossy(),
        "isTeam": is_team,
        "own": own,
        "inherited": inherited,
        "rivals": rivals,
        "scoutings": Vec::from_iter(studio.scoutings.iter().map(|it| json!({ "name": it.name, "double": it.double }))),
        "unsaved": if is_team { unsaved::read(&folder.fence()?)? } else { Default::default() },
    }))
}

/// Does what `abc2 init --layer` does.
pub(super) fn start(studio: &Studio, _: Value) -> anyhow::Result<Value> {
    let path = &studio.folder.path;
    ensure!(!files::is_team_folder(path), "{} holds a team already, and nothing was written", path.display());
    Team::from_files(&files::starting_files())?.write(path)?;
    Ok(json!({}))
}

#[derive(Deserialize)]
pub(super) struct InheritedEdit {
    drafts: Drafts,
    path: String,
    text: String,
}

pub(super) fn adopt(studio: &Studio, InheritedEdit { drafts, path, text }: InheritedEdit) -> anyhow::Result<Value> {
    check_size(&path, &text)?;
    let team = studio.folder.team(&drafts);
    let team = team.map_err(|_| anyhow!("mend the team's errors before you change what it inherits"))?;
    Ok(json!(team.adopt(&mut studio.folder.file_set(&drafts)?, &path, &text).map_err(anyhow::Error::msg)?))
}
