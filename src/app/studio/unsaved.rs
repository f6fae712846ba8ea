//! Keeps the page's unsaved edits in a hidden file in the team's folder, so that they outlive the page and the studio.

use std::sync::{Mutex, PoisonError};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Studio;
use super::save::version_of;
use crate::system::output::{Replace, write_file};
use crate::text::Fence;

const FILE: &str = ".studio-drafts.json";

/// Two tabs must not both find the file unchanged, and then both write it.
static KEEPING: Mutex<()> = Mutex::new(());

#[derive(Default, Deserialize, Serialize)]
pub(super) struct Unsaved {
    /// As page/team.js lays it out.
    state: Value,
    /// A digest of the file as the page last saw it.
    version: Option<String>,
}

pub(super) fn read(fence: &Fence) -> anyhow::Result<Unsaved> {
    let Some(place) = fence.place(FILE).filter(|place| place.is_file()) else { return Ok(Unsaved::default()) };
    let bytes = std::fs::read(&place).with_context(|| format!("cannot read {}", place.display()))?;
    let state = serde_json::from_slice(&bytes);
    let state = state.with_context(|| format!("the unsaved edits in {} are damaged; delete it", place.display()))?;
    Ok(Unsaved { state, version: Some(version_of(&bytes)) })
}

pub(super) fn keep(studio: &Studio, Unsaved { state, version }: Unsaved) -> anyhow::Result<Value> {
    let _turn = KEEPING.lock().unwrap_or_else(PoisonError::into_inner);
    let fence = studio.folder.fence()?;
    let (place, kept) = (fence.place(FILE).context("the file of unsaved edits is a link")?, read(&fence)?.version);
    ensure!(
        kept.is_none() || kept == version,
        "another page has unsaved edits of this team, so these are only on this page until you save them"
    );
    if state.is_null() {
        kept.map(|_| std::fs::remove_file(&place)).transpose()?;
        return Ok(json!({ "version": null }));
    }
    let text = state.to_string();
    write_file(&place, Replace::Anything, &text).context("your edits are only on this page")?;
    Ok(json!({ "version": version_of(text.as_bytes()) }))
}
