//! The studio: a page, served on loopback, on which a team is edited and tried.
//!
//! The team's files are the only truth. The page holds the edits that are not saved yet, as *drafts*, and sends them
//! with each request. So apart from a trial under way, the server remembers nothing.

mod board;
mod diagnosis;
mod encoding;
mod folder;
mod guard;
mod moment;
mod replays;
mod routes;
mod save;
mod trial;
mod words;

use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use tokio::net::TcpListener;

use crate::lab::Entrant;
use crate::system;
use crate::team::files::Choice;
use folder::Folder;
use guard::Guard;
use trial::Trials;

pub(crate) struct Studio {
    folder: Folder,
    results: PathBuf,
    /// The page can only choose among these, so it never names a folder or a command.
    rivals: Vec<Entrant>,
    jobs: usize,
    trials: Trials,
}

impl Studio {
    pub(crate) fn new(team: &Choice, results: PathBuf, rivals: Vec<Entrant>, jobs: usize) -> anyhow::Result<Self> {
        Ok(Self { folder: Folder::new(team)?, results, rivals, jobs, trials: Trials::default() })
    }
}

/// Serves until it is interrupted. Port 0 is any free one.
pub(crate) fn serve(studio: Studio, port: u16, opens_browser: bool) -> anyhow::Result<()> {
    system::catch_signals()?;
    let studio = Arc::new(studio);
    let outcome = tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await;
        let listener = listener.with_context(|| format!("cannot listen on port {port}; choose another with --port"))?;
        let mut guard = Guard::new(listener.local_addr()?.port());
        println!("{}", guard.address());
        eprintln!("The studio is open at that address. Press Ctrl+C here to close it.");
        if opens_browser {
            guard.open_browser();
        }
        tokio::select! {
            served = axum::serve(listener, routes::router(Arc::clone(&studio), guard)) => served?,
            () = system::interrupted() => {}
        }
        Ok(())
    });
    // A foreign team's processes must not outlive the studio.
    studio.trials.stop_and_wait();
    outcome
}
