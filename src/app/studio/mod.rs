//! The studio: a page, served on loopback, on which a team is edited and tried.
//!
//! The team's files are the only truth. The page holds the edits that are not saved yet, as *drafts*, and sends them
//! with each request. The server stores them for the next page, and otherwise remembers only the last trial.

mod board;
mod comparison;
mod diagnosis;
mod encoding;
mod folder;
mod moment;
mod replays;
mod routes;
mod save;
mod scoutings;
mod unsaved;
mod words;

use std::path::PathBuf;
use std::sync::Arc;

use super::site::Site;
use crate::lab::Entrant;
use crate::system;
use crate::team::files::Choice;
use comparison::Comparisons;
use folder::Folder;
use scoutings::Scouting;

pub(crate) struct Studio {
    folder: Folder,
    results: PathBuf,
    /// The page can only choose among these, so it never names a folder or a command.
    rivals: Vec<Entrant>,
    scoutings: Vec<Scouting>,
    jobs: usize,
    comparisons: Comparisons,
}

impl Studio {
    pub(crate) fn new(
        team: &Choice,
        results: PathBuf,
        mut rivals: Vec<Entrant>,
        scoutings: &[PathBuf],
        jobs: usize,
    ) -> anyhow::Result<Self> {
        let scoutings = scoutings::open(scoutings, &results, &mut rivals)?;
        Ok(Self { folder: Folder::new(team)?, results, rivals, scoutings, jobs, comparisons: Comparisons::default() })
    }
}

/// Serves until it is interrupted. Port 0 is any free one.
pub(crate) fn serve(studio: Studio, port: u16, opens_browser: bool) -> anyhow::Result<()> {
    system::catch_signals()?;
    let (studio, site) = (Arc::new(studio), Site::open(port, opens_browser)?);
    eprintln!("The studio is open at that address. Press Ctrl+C here to close it.");
    let outcome = site.serve(routes::all(), Arc::clone(&studio), system::interrupted());
    // A foreign team's processes must not outlive the studio.
    studio.comparisons.stop_and_wait();
    outcome
}
