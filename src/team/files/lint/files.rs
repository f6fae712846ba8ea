//! Files that lie in a team's folder and that nothing reads.

use std::collections::BTreeSet;

use crate::team::files::folder::{MOTOR_MAP, SUBFOLDERS};
use crate::team::files::routine;
use crate::team::model::{self, Topic};
use crate::text::{FileSet, Problem, Problems, suggestion};

/// Folders below the team's own are searched this deep.
const DEEPEST_FOLDER: usize = 3;
const TEAM_EXTENSIONS: [&str; 5] = [".routine", ".adl", ".heuristics", ".tactics", ".conf"];

pub(super) fn warn_of_unread(is_layer: bool, file_set: &mut FileSet, problems: &mut Problems) {
    let used: BTreeSet<String> = file_set.used().map(|source| source.path.clone()).collect();
    let mut paths: BTreeSet<String> = file_set.sources().map(|source| source.path.clone()).collect();
    for path in file_set.list("") {
        // A misspelt folder is searched too. Anything else at the top may be the owner's business.
        if !suggestion(&path, SUBFOLDERS).is_empty() {
            gather(file_set, path, DEEPEST_FOLDER, &mut paths);
        } else if TEAM_EXTENSIONS.iter().any(|extension| path.to_lowercase().contains(extension)) {
            paths.insert(path);
        }
    }
    let is_base = |path: &str| is_layer && path.starts_with("base/");
    for path in paths.difference(&used).filter(|path| !is_for_people(path) && !is_base(path)) {
        // What is no text, such as a picture, was not meant to be read.
        let Ok(source) = file_set.fetch(path) else { continue };
        let cause = format!("this file is never read: {}", reason(path, &used, is_layer));
        let first = source.lines().into_iter().map(|line| line.trimmed()).find(|line| !line.is_empty());
        problems.warn(first.map_or_else(|| Problem::in_file(&source.shown, &cause), |line| line.problem(&cause)));
    }
}

fn gather(file_set: &FileSet, path: String, depth: usize, paths: &mut BTreeSet<String>) {
    if depth > 0 {
        file_set.list(&path).into_iter().for_each(|inner| gather(file_set, inner, depth - 1, paths));
    }
    paths.insert(path);
}

fn file_name(path: &str) -> String {
    crate::text::file_name(path).to_lowercase()
}

/// Notes, and what editors and file managers leave behind.
fn is_for_people(path: &str) -> bool {
    let name = file_name(path);
    ["readme", "license", "licence", "notes"].iter().any(|start| name.starts_with(start))
        || name.ends_with(".md")
        || crate::text::is_litter(name.as_ref())
}

fn reason(path: &str, used: &BTreeSet<String>, is_layer: bool) -> String {
    let name = file_name(path);
    let stem = |name: &str| name.split(['.', ' ']).next().unwrap_or_default().to_owned();
    let is_original = |other: &&String| {
        let other = file_name(other);
        stem(&other) == stem(&name) && other.split('.').skip(1).all(|extension| name.contains(extension))
    };
    if let Some(original) = used.iter().find(is_original) {
        format!("the team reads {original} instead")
    } else if name.contains("motor") {
        format!("the steering map is read from {MOTOR_MAP}")
    } else if path.starts_with(model::FOLDER) {
        format!("the models are read from {}", Topic::ALL.map(Topic::path).join(", "))
    } else if name.contains(".routine") || path.starts_with(routine::FOLDER) {
        format!("a set piece is read from {}/, and its name ends in `.routine`", routine::FOLDER)
    } else if is_layer {
        "this team extends another, and reads only what it names under `* Include`, `* Formations` or `* Roles`".into()
    } else if path.matches('/').count() == 1 && path.starts_with("players/") {
        "a role's file must end in `.adl`, and no role includes this one".into()
    } else {
        "no role names it under `* Include`, `* Heuristic definition` or `* Formations`".into()
    }
}
