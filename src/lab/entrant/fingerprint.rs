//! Short codes that change when a foreign team, or this program, does.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};

use crate::system::is_executable;

/// Teams write logs in their own folders. A path with one of these words anywhere in it is a log's.
const LOG_WORDS: &str = "log logs logfile logfiles rcg rcl ocl dcl stdout stderr debug tmp pid pycache";
/// These mark a log only as a whole name or an extension: `output7.txt` is one, and `output_layer.txt` is not.
const LOG_NAMES: &str = "out output err error errors trace traces dump temp lock result results";
/// These count whatever they are called, and so do programs.
const DECISIVE_EXTENSIONS: &str = "conf cfg ini yml yaml toml adl heuristics tactics py js sh so jar class";
const MOST_FILES: usize = 200_000;
/// Beyond this, a file's size and date stand for its content.
const MOST_BYTES_READ: u64 = 1 << 29;

fn is_listed(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(word))
}

/// `within` is the file's path from the team's folder.
fn is_log(file: &Path, within: &Path) -> bool {
    let is_decisive = is_listed(DECISIVE_EXTENSIONS, &file.extension().unwrap_or_default().to_string_lossy());
    let (text, is_no_letter) = (within.to_string_lossy(), |letter: char| !letter.is_alphabetic());
    let has_log_word = text.split(is_no_letter).any(|word| is_listed(LOG_WORDS, word));
    let has_log_name = text.split(['/', '.']).any(|name| is_listed(LOG_NAMES, name.trim_matches(is_no_letter)));
    let is_left_by_crash = text.trim_end_matches(is_no_letter) == "core";
    !is_decisive && !is_executable(file) && (has_log_word || has_log_name || is_left_by_crash)
}

/// What cannot be read is left out: the team could not read it either.
fn files_below(top: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![top.to_owned()], HashSet::new());
    while let Some(folder) = folders.pop() {
        // Links may lead in a circle, and abc2's own results are known by their lock.
        if !seen.insert(folder.canonicalize().ok()) || folder != top && folder.join(".lock").exists() {
            continue;
        }
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let is_shown = |name: std::ffi::OsString| name == ".env" || !name.as_encoded_bytes().starts_with(b".");
        let mut paths: Vec<_> = entries.filter(|entry| is_shown(entry.file_name())).map(|entry| entry.path()).collect();
        paths.sort();
        folders.extend(paths.iter().filter(|path| path.is_dir()).cloned());
        files.extend(paths.into_iter().filter(|path| path.is_file()));
        ensure!(
            files.len() + seen.len() <= MOST_FILES,
            "{} holds more than {MOST_FILES} files; give the team a folder of its own",
            top.display()
        );
    }
    Ok(files)
}

/// Covers the command, the files that it names by a path, and all in the folder but logs.
pub(super) fn of_foreign_team(folder: &Path, command: &str) -> anyhow::Result<String> {
    let named = command.split([' ', '=', '"', '\'']).filter(|word| word.contains('/')).map(|word| folder.join(word));
    let (mut hash, mut bytes_read) = (Sha256::new_with_prefix(command), 0);
    for file in named.filter(|file| file.is_file()).chain(files_below(folder)?) {
        let within = file.strip_prefix(folder).unwrap_or(Path::new(file.file_name().unwrap_or_default()));
        let Ok(metadata) = file.metadata() else { continue };
        if is_log(&file, within) {
            continue;
        }
        hash.update(format!("{within:?} {}", metadata.len()));
        if bytes_read + metadata.len() > MOST_BYTES_READ {
            hash.update(format!("{:?}", metadata.modified().ok()));
        } else {
            bytes_read += File::open(&file).and_then(|mut file| std::io::copy(&mut file, &mut hash)).unwrap_or(0);
        }
    }
    Ok(short_digest(hash))
}

fn short_digest(hash: Sha256) -> String {
    format!("{:.12x}", hash.finalize())
}

/// The skills are part of the program, so games of two builds must not be mixed.
pub(in crate::lab) fn program_fingerprint() -> anyhow::Result<String> {
    let mut hash = Sha256::new();
    let copied = File::open(super::this_program()?).and_then(|mut file| std::io::copy(&mut file, &mut hash));
    copied.context("cannot read this program")?;
    Ok(short_digest(hash))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_foreign_fingerprint_follows_every_file_but_logs() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("logs");
        let is_changed_by = |file: &str| {
            let (path, fingerprint) = (folder.join(file), || of_foreign_team(&folder, "python ../run.py").unwrap());
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, "a")).unwrap();
            let before = fingerprint();
            fs::write(path, "b").unwrap();
            before != fingerprint()
        };
        let own = "team/team.tactics team/models/pass.json data/a/b/c/d/model output_layer.txt log.conf src/core/a.lua ../run.py";
        own.split(' ').for_each(|file| assert!(is_changed_by(file), "{file}"));
        let logs = "player-3.log logs/7.txt A-1.ocl nohup.out output7.txt debug_7.csv game.rcg.gz core week/.lock week/games.csv";
        logs.split(' ').for_each(|file| assert!(!is_changed_by(file), "{file}"));
    }
}
