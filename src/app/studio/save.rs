//! Saving: each file is replaced whole or not at all, and only if it is still as the page last saw it.

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, anyhow, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::encoding::encode_like;
use super::{Studio, folder};
use crate::system::output::{DraftFile, Replace};
use crate::text::{Fence, decode, read_bytes, with_line_feeds};

/// Two tabs must not both find a file unchanged, and then both write it.
static SAVING: Mutex<()> = Mutex::new(());

/// A file as the page holds it, with LF for line endings.
#[derive(Deserialize, Serialize)]
pub(super) struct PageFile {
    path: String,
    /// Nothing if there is no such file, or is to be none.
    text: Option<String>,
    /// A digest of the bytes on disk that the text is, or that it was edited from. Nothing if there is no such file.
    version: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Request {
    files: Vec<PageFile>,
}

pub(super) fn version_of(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Where the file really is, and its bytes if it exists.
fn locate(fence: &Fence, path: &str) -> anyhow::Result<(PathBuf, Option<Vec<u8>>)> {
    let place = fence.place(path).with_context(|| format!("{path} is outside the team's folder"))?;
    let Ok(real) = place.canonicalize() else { return Ok((place, None)) };
    let bytes = read_bytes(&real).map_err(|cause| anyhow!("{path}: {cause}"))?;
    Ok((real, Some(bytes)))
}

fn page_file(path: &str, bytes: Option<&[u8]>) -> anyhow::Result<PageFile> {
    let text = bytes.map(decode).transpose().map_err(|cause| anyhow!("{path}: {cause}"))?;
    Ok(PageFile { path: path.into(), text: text.as_deref().map(with_line_feeds), version: bytes.map(version_of) })
}

pub(super) fn stored(fence: &Fence, path: &str) -> anyhow::Result<Option<PageFile>> {
    locate(fence, path)?.1.map(|bytes| page_file(path, Some(&bytes))).transpose()
}

/// If any of the files has changed on disk, none is written, and the answer has those files as they now are.
pub(super) fn save(studio: &Studio, Request { files }: Request) -> anyhow::Result<Value> {
    let _turn = SAVING.lock().unwrap_or_else(PoisonError::into_inner);
    let (fence, mut conflicts, mut writes) = (studio.folder.fence()?, Vec::new(), Vec::new());
    for PageFile { path, text, version } in files {
        ensure!(folder::is_own(&path), "{path} is not a name that the studio can give one of the team's own files");
        if let Some(text) = &text {
            ensure!(!text.contains('\0'), "{path} holds a zero byte, which no text file may");
            folder::check_size(&path, text)?;
        }
        let (place, old) = locate(&fence, &path)?;
        if old.as_deref().map(version_of) != version {
            conflicts.push(page_file(&path, old.as_deref())?);
        }
        let bytes = text.map(|text| encode_like(old.as_deref().unwrap_or_default(), &with_line_feeds(&text)));
        writes.push((page_file(&path, bytes.as_deref())?, place, bytes));
    }
    if !conflicts.is_empty() {
        return Ok(json!({ "saved": [], "conflicts": conflicts }));
    }
    // All are written out before any is put in place, so that a full disk leaves the team as it was.
    let mut drafts = Vec::new();
    for (file, place, bytes) in &writes {
        let Some(bytes) = bytes else {
            Replace::Anything.check(place)?;
            continue;
        };
        let mut draft = DraftFile::new(place, Replace::Anything)?;
        draft.write_all(bytes).and_then(|()| draft.flush()).with_context(|| format!("cannot write {}", file.path))?;
        drafts.push(draft);
    }
    drafts.into_iter().try_for_each(DraftFile::finish)?;
    // A link goes, and not the file that it leads to.
    for (PageFile { path, .. }, ..) in writes.iter().filter(|(_, place, bytes)| bytes.is_none() && place.exists()) {
        std::fs::remove_file(fence.folder().join(path)).with_context(|| format!("cannot delete {path}"))?;
    }
    Ok(json!({ "saved": writes.iter().map(|(file, ..)| file).collect::<Vec<_>>(), "conflicts": [] }))
}
