//! "What would it do here?": a drill's layout, with the decisions of the edited team and of the saved one.

use std::sync::Arc;

use anyhow::ensure;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use super::board::Subject;
use crate::app::viewer::MatchData;
use crate::team::files::Team;

const MOST_CYCLES: u32 = 100;

#[derive(Deserialize)]
pub(super) struct Request {
    subject: Subject,
    /// How long after the start.
    cycles: u32,
}

pub(super) fn decide(studio: &Studio, Request { subject, cycles }: Request) -> anyhow::Result<Value> {
    ensure!(cycles <= MOST_CYCLES, "a moment lies at most {MOST_CYCLES} cycles after the start");
    let (drill, opponent) = (subject.drill(studio)?, Arc::new(Team::builtin()?));
    let still = |team: Team| {
        let (frame, traces) = drill.still(&[Arc::new(team), Arc::clone(&opponent)], cycles);
        let mut data = MatchData::default();
        data.observe(&frame);
        data.to_json(0, &traces)
    };
    let edited = studio.folder.team(&subject.drafts)?;
    let saved = (!subject.drafts.is_empty()).then(|| studio.folder.team(&Default::default()).ok()).flatten();
    let saved = saved.filter(|saved| saved.fingerprint() != edited.fingerprint());
    Ok(json!({ "edited": still(edited)?, "saved": saved.map(still).transpose()? }))
}
