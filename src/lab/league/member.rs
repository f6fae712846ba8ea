//! A team as a league knows it: by a name of any length, and even if it cannot play.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;

use crate::lab::Entrant;
use crate::lab::entrant::folder_and_command;
use crate::soccer::gamelog::printable;
use crate::team::files::is_team_folder;

const DOCUMENT_EXTENSIONS: &str =
    "txt md pdf doc docx odt ppt pptx odp xls xlsx ods csv html png jpg jpeg svg rcg rcl drill";
const DEEPEST_DOCUMENT: usize = 4;

pub(crate) struct Member {
    /// Its folder's name, with as many of the folders above as it takes to tell it from the others.
    pub(super) label: String,
    /// Its whole path, or `builtin`.
    pub(super) folder: PathBuf,
    /// Or why it cannot play.
    pub(super) entrant: Result<Arc<Entrant>, String>,
}

impl Member {
    /// Reads a command line's teams. A `*` may have caught the league's own folder and other things, which are left out.
    pub(crate) fn resolve_all(arguments: &[OsString], out: Option<&Path>) -> anyhow::Result<Vec<Self>> {
        let out = out.and_then(|out| out.canonicalize().ok());
        let is_out = |argument: &OsStr| out.is_some() && Path::new(argument).canonicalize().ok() == out;
        let mut members = Vec::new();
        for argument in arguments.iter().filter(|argument| !is_out(argument)) {
            let member = Self::resolve(argument)?;
            match why_no_hand_in(Path::new(argument)) {
                Some(reason) if member.entrant.is_err() => {
                    eprintln!("{} is left out: {reason}", printable(&argument.to_string_lossy()));
                }
                _ => members.push(member),
            }
        }
        Entrant::name_apart(members.iter_mut().filter_map(|member| member.entrant.as_mut().ok().map(Arc::make_mut)));
        let labels = labels(&members.iter().map(|member| member.folder.as_path()).collect::<Vec<_>>());
        members.iter_mut().zip(labels).for_each(|(member, label)| member.label = label);
        Entrant::show_warnings(members.iter().filter_map(|member| member.entrant.as_deref().ok()));
        Ok(members)
    }

    fn resolve(argument: &OsStr) -> anyhow::Result<Self> {
        let given = folder_and_command(Path::new(argument)).map_or(Path::new(argument), |(folder, _)| folder);
        let entrant = Entrant::resolve(Some(argument)).map(Arc::new).map_err(|error| format!("{error:#}"));
        let is_builtin = argument == "builtin";
        // A name that is not even a link is a slip in the command, not a broken team.
        ensure!(
            is_builtin || given.symlink_metadata().is_ok(),
            "there is no folder {}; a team is `builtin`, a folder, or FOLDER::COMMAND",
            given.display()
        );
        // A link keeps its own name, which is the one that the user chose.
        let whole = if given.file_name().is_some() { std::path::absolute(given) } else { given.canonicalize() };
        let folder = if is_builtin { given.to_owned() } else { whole?.components().collect() };
        Ok(Self { label: String::new(), folder, entrant })
    }

    pub(super) fn introduction(&self) -> String {
        match &self.entrant {
            Ok(entrant) => printable(&entrant.introduction()),
            Err(reason) => {
                let lines: Vec<String> = reason.lines().map(printable).collect();
                format!("{} forfeits its games: {}", self.label, lines.join("\n"))
            }
        }
    }
}

/// Any other folder is somebody's team, however broken, and forfeits.
fn why_no_hand_in(path: &Path) -> Option<&'static str> {
    if path.is_file() {
        Some("it is a file, and a team is a folder")
    } else if path.ends_with("__MACOSX") || path.ends_with("__pycache__") {
        Some("another program made it")
    } else if holds_results(path) || entries(path).any(|inside| holds_results(&inside)) {
        Some("it holds results")
    } else if entries(path).next().is_some() && holds_only_documents(path, DEEPEST_DOCUMENT) {
        Some("it holds only documents")
    } else {
        None
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")).map(|entry| entry.path())
}

/// A broken team may have results within it, so those count only where there is nothing else of a team.
fn holds_results(folder: &Path) -> bool {
    let is_team = |folder: &Path| is_team_folder(folder) || entries(folder).any(|file| file.ends_with("start.sh"));
    folder.join(".lock").exists() && !is_team(folder) && !folder.parent().is_some_and(is_team)
}

fn holds_only_documents(folder: &Path, depth: usize) -> bool {
    entries(folder).all(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        // An editor may have saved a team's file as `team.tactics.txt`.
        let is_misnamed = [".tactics", ".adl", "start", "team.txt"].iter().any(|part| name.contains(part));
        match path.is_dir() {
            true => depth > 0 && holds_only_documents(&path, depth - 1),
            false => !is_misnamed && DOCUMENT_EXTENSIONS.split(' ').any(|end| name.rsplit('.').next() == Some(end)),
        }
    })
}

fn labels(folders: &[&Path]) -> Vec<String> {
    let ending = |folder: &Path, parts: usize| {
        let skipped = folder.components().count().saturating_sub(parts);
        printable(&folder.components().skip(skipped).collect::<PathBuf>().to_string_lossy())
    };
    let mut labels: Vec<String> = Vec::new();
    for folder in folders {
        let is_own = |parts: &usize| {
            folders.iter().all(|other| other == folder || ending(other, *parts) != ending(folder, *parts))
        };
        let stem = ending(folder, (1..folder.components().count()).find(is_own).unwrap_or(usize::MAX));
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        labels.extend(std::iter::once(stem.clone()).chain(numbered).find(|label| !labels.contains(label)));
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_as_short_as_tells_the_teams_apart() {
        let folders = ["/class/ann/team", "/class/bo/team", "/class/cy", "builtin", "builtin"].map(Path::new);
        assert_eq!(labels(&folders), ["ann/team", "bo/team", "cy", "builtin", "builtin-2"]);
    }
}
