//! Output that is several files in a folder, which may hold the user's files too.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};

use super::draft::{Draft, parent_of, remove_abandoned};
use super::{CHANGED, Replace, TAKEN, is_taken, refusal, start_of, write_file};
use crate::system::{Guard, read_lossy};

/// A kind of folder that a later run may write again. It gains `abc2-NAME.sha256`, the checksums of its files.
pub(crate) struct FolderKind {
    /// The command that writes it.
    pub(crate) name: &'static str,
    /// The path of every file that it can hold. One that ends in `/` is a folder, with all that is in it.
    pub(crate) files: &'static [&'static str],
    /// Whether an earlier release, which kept no checksums, wrote the file of this path that starts with these bytes.
    pub(crate) starts_like: fn(&str, &[u8]) -> bool,
}

impl FolderKind {
    fn checksums_file(&self, folder: &Path) -> PathBuf {
        folder.join(format!("abc2-{}.sha256", self.name))
    }

    /// Whether this command has written in `folder` before.
    pub(crate) fn has_written_in(&self, folder: &Path) -> bool {
        self.checksums_file(folder).is_file()
    }

    /// The checksums of the earlier output in `folder`, or a refusal if anything else has one of its names.
    fn check(&self, folder: &Path) -> anyhow::Result<String> {
        let (list, mut lines) = (self.checksums_file(folder), String::new());
        let stored = read_lossy(&list);
        let not_own = |path: &Path| refusal(path, &format!("is not a file that `abc2 {}` wrote", self.name));
        let is_checksum = |line: &str| line.split_once("  ").is_some_and(|(sum, _)| sum.len() == 64);
        ensure!(stored.lines().all(is_checksum), not_own(&list));
        for name in self.files.iter().filter(|name| is_taken(&folder.join(name))) {
            let path = folder.join(name);
            let is_listed = stored.lines().any(|line| line.ends_with(&format!("  {name}")));
            let is_older = || stored.is_empty() && start_of(&path).is_ok_and(|start| (self.starts_like)(name, &start));
            ensure!(path.is_file() != name.ends_with('/') && (is_listed || is_older()), not_own(&path));
            let line = checksum_line(folder, name).with_context(|| format!("cannot read {}", path.display()))?;
            ensure!(!is_listed || stored.contains(&line), refusal(&path, CHANGED));
            lines += &line;
        }
        Ok(lines)
    }
}

/// Of a file, as `sha256sum` prints it. That of a folder is the checksum of its entries' lines.
fn checksum_line(folder: &Path, name: &str) -> io::Result<String> {
    let (path, mut digest) = (folder.join(name), Sha256::new());
    if path.symlink_metadata()?.is_dir() {
        let mut names = fs::read_dir(&path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort();
        for name in names {
            digest.update(checksum_line(&path, &name.to_string_lossy())?);
        }
    } else {
        io::copy(&mut File::open(path)?, &mut digest)?;
    }
    Ok(format!("{:x}  {name}\n", digest.finalize()))
}

/// A hidden folder to fill, whose files reach their place at [`finish`](Self::finish). Until then, dropping it or
/// killing the program leaves nothing.
pub(crate) struct DraftFolder {
    draft: Draft,
    /// Without one, a later writer removes what a kill has left.
    _guard: Option<Guard>,
    target: PathBuf,
    kind: Option<&'static FolderKind>,
}

impl DraftFolder {
    /// With no `kind`, it replaces no file. Files of other names in `target` are always left alone.
    pub(crate) fn new(target: &Path, kind: Option<&'static FolderKind>) -> anyhow::Result<Self> {
        ensure!(target.is_dir() || !is_taken(target), refusal(target, "is not a folder"));
        kind.map(|kind| kind.check(target)).transpose()?;
        remove_abandoned(parent_of(target));
        // A folder that exists stays the same folder: it may be a mount, or where a shell stands.
        let home = if target.is_dir() { target } else { parent_of(target) };
        let draft = Draft::new(home, |path| fs::create_dir(path));
        let (draft, ()) = draft.with_context(|| format!("cannot write in {}", home.display()))?;
        let _guard = Guard::new(r#"rm -rf -- "$1""#, &[&draft.path]).ok();
        Ok(Self { draft, _guard, target: target.to_owned(), kind })
    }

    /// Where to write the files, in any way.
    pub(crate) fn path(&self) -> &Path {
        &self.draft.path
    }

    pub(crate) fn finish(self) -> anyhow::Result<()> {
        let (draft, target) = (self.path(), &self.target);
        let cannot_write = || format!("cannot write in {}", target.display());
        let mut checksums = String::new();
        for name in self.kind.iter().flat_map(|kind| kind.files).filter(|name| draft.join(name).exists()) {
            checksums += &checksum_line(draft, name).with_context(cannot_write)?;
        }
        let own: Vec<PathBuf> = self.kind.iter().flat_map(|kind| kind.files).map(|name| target.join(name)).collect();
        let mut moves = Vec::new();
        plan_moves(draft, target, &own, &mut moves).with_context(cannot_write)?;
        if let Some((_, taken)) = moves.iter().find(|(_, place)| is_taken(place) && !own.contains(place)) {
            return Err(refusal(taken, TAKEN));
        }
        let move_all = || moves.iter().try_for_each(|(from, to)| fs::rename(from, to)).with_context(cannot_write);
        let Some(kind) = self.kind else { return move_all() };
        if !target.exists() {
            write_file(&kind.checksums_file(draft), Replace::Nothing, checksums)?;
            return move_all();
        }
        // With both lists in place, a kill among the moves leaves nothing that the next run would refuse.
        write_file(&kind.checksums_file(target), Replace::Anything, kind.check(target)? + &checksums)?;
        // An old folder goes whole or not at all, into the draft, which is about to be removed.
        let remove = |(index, path): (usize, &PathBuf)| fs::rename(path, draft.join(format!(".old-{index}")));
        own.iter().filter(|path| path.exists()).enumerate().try_for_each(remove).with_context(cannot_write)?;
        move_all()?;
        write_file(&kind.checksums_file(target), Replace::Anything, checksums)
    }
}

/// The fewest renames that bring all of `from` to `to`. For a new folder that is one, as for any of those `replaced`.
fn plan_moves(from: &Path, to: &Path, replaced: &[PathBuf], moves: &mut Vec<(PathBuf, PathBuf)>) -> io::Result<()> {
    if !(from.is_dir() && to.is_dir()) || replaced.iter().any(|path| path == to) {
        moves.push((from.to_owned(), to.to_owned()));
        return Ok(());
    }
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        plan_moves(&from.join(&name), &to.join(&name), replaced, moves)?;
    }
    Ok(())
}
