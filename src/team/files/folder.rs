//! A team's files on disk and in the binary.

use std::fs;
use std::path::Path;

use anyhow::Context;
use include_dir::{Dir, include_dir};

use super::Team;
use crate::system::output::DraftFolder;
use crate::text::FileSet;

pub(crate) const SUBFOLDERS: [&str; 5] =
    ["players", "heuristics", "formations", super::routine::FOLDER, crate::team::model::FOLDER];
pub(super) const MOTOR_MAP: &str = "players/motor-map.json";

static BUILTIN: [Dir; 5] = [
    include_dir!("$CARGO_MANIFEST_DIR/players"),
    include_dir!("$CARGO_MANIFEST_DIR/heuristics"),
    include_dir!("$CARGO_MANIFEST_DIR/formations"),
    include_dir!("$CARGO_MANIFEST_DIR/set-pieces"),
    include_dir!("$CARGO_MANIFEST_DIR/models"),
];

pub(super) fn builtin_file_set() -> FileSet {
    let mut files = Vec::new();
    let mut folders: Vec<_> = SUBFOLDERS.iter().zip(&BUILTIN).collect();
    while let Some((top, folder)) = folders.pop() {
        folders.extend(folder.dirs().map(|inner| (top, inner)));
        let texts = folder.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)));
        files.extend(texts.map(|(path, text)| (format!("{top}/{path}"), text)));
    }
    FileSet::in_memory("builtin", files.iter().map(|(path, text)| (path.as_str(), *text)))
}

/// Each by the name that messages give it, such as `builtin/formations/attack.conf`.
pub(crate) fn builtin_files() -> super::Files {
    builtin_file_set().sources().map(|source| (source.shown.clone(), source.text.clone())).collect()
}

/// Also takes in the text files that no role uses, such as a spare formation, so that a copy of the team has them.
pub(super) fn with_spare_files(mut file_set: FileSet) -> FileSet {
    for subfolder in SUBFOLDERS.into_iter().chain(["players/shared"]) {
        for path in file_set.list(subfolder) {
            // A file that cannot be read is reported if a role turns out to use it.
            drop(file_set.fetch(&path));
        }
    }
    file_set
}

/// The ADL files of `players/`, or else those at the top, as the paper's goalie has it.
pub(super) fn role_files(file_set: &FileSet) -> Vec<String> {
    let in_folder = |folder| file_set.list(folder).into_iter().filter(|path| path.to_lowercase().ends_with(".adl"));
    let lists = ["players", ""].into_iter().map(|folder| in_folder(folder).collect::<Vec<_>>());
    lists.into_iter().find(|files| !files.is_empty()).unwrap_or_default()
}

pub(crate) fn is_team_folder(folder: &Path) -> bool {
    let mut file_set = FileSet::on_disk(folder);
    !role_files(&file_set).is_empty() || super::layer::find(&mut file_set).is_some()
}

impl Team {
    /// Writes the team's files as UTF-8, making `folder` if need be. If any of them is there already, writes nothing.
    pub(crate) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        let draft = DraftFolder::new(folder, None)?;
        for (path, text) in self.files.iter() {
            let file = draft.path().join(path);
            let written = fs::create_dir_all(file.parent().unwrap_or(folder)).and_then(|()| fs::write(&file, text));
            written.with_context(|| format!("cannot write {}", folder.join(path).display()))?;
        }
        draft.finish()
    }
}
