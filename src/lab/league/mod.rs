//! A round robin. Its games are played and stored as those of a series are.

mod draw;
mod member;
mod rating;
mod report;
mod table;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde_json::json;

use super::entrant::program_fingerprint;
use super::progress::Progress;
use super::store::{Claim, Store};
use super::trial::{Keep, Outcome as GameResult, Status as Ending, Trial as Fixture};
use super::{Conditions, Series, Venue, sheet};
use crate::soccer::gamelog::printable;
use draw::Draw;
pub(crate) use member::Member;
pub(crate) use table::{Meeting, Outcome, Row, Standings};

const MANIFEST: &str = "league.json";

/// Writes the replay of a game log, the first path, to the second.
pub(crate) type Projector = fn(&Path, &Path) -> anyhow::Result<()>;

pub(crate) struct League {
    pub(crate) members: Vec<Member>,
    pub(crate) conditions: Conditions,
    /// For each pairing.
    pub(crate) games: u64,
    /// Left out, it is the one stored in the folder, or else random.
    pub(crate) seed: Option<u64>,
    pub(crate) keep: Keep,
    pub(crate) projector: Option<Projector>,
    /// Whether stored forfeits are dropped, and their games tried again.
    pub(crate) retries_forfeits: bool,
}

impl League {
    /// Plays whichever games `folder` does not hold yet. The standings are also written, and handed to `publish`,
    /// if the league is stopped early.
    pub(crate) fn play(
        mut self,
        venue: &Venue,
        folder: &Path,
        publish: impl FnOnce(&Standings) -> anyhow::Result<()>,
    ) -> anyhow::Result<Standings> {
        let Conditions { server, options, .. } = &self.conditions;
        let manifest = json!({ "server": server, "options": options, "program": program_fingerprint()? });
        let claim = Claim::new(folder, MANIFEST, manifest, self.seed)?;
        let store = Store { folder: folder.to_owned(), is_sealed: claim.is_sealed };
        let mut draw = Draw::read(folder)?;
        if store.is_sealed {
            draw.recall(&mut self.members).iter().for_each(|warning| eprintln!("{warning}"));
        }
        let (entries, news) = draw.enter(&mut self.members);
        let mut meetings = draw.meetings(&self.members, &entries, self.games, claim.seed);
        let due = self.resume(&store, &mut meetings)?;
        if !due.is_empty() {
            store.check_open()?;
            draw.write(folder)?;
        }

        let total = meetings.iter().filter(|meeting| meeting.number.is_some()).count() as u64;
        let done_before = total - due.len() as u64;
        let mut done = done_before;
        let progress = Progress::new(done, total);
        self.members.iter().map(Member::introduction).chain(news).for_each(|line| progress.say(&line));
        let (seed, shown) = (claim.seed, folder.display());
        progress.say(&format!("Seed {seed}; results go to {shown}, which holds {done} of {total} games"));
        let places: HashMap<u64, usize> =
            meetings.iter().enumerate().filter_map(|(place, meeting)| Some((meeting.number?, place))).collect();
        let outcome =
            venue.play_with(GameResult::is_mishap, &self.conditions, &store, due.into_iter(), &mut |result| {
                let meeting = &mut meetings[places[&result.number]];
                self.take(meeting, &result, folder, !self.keep.logs);
                done += 1;
                progress.advance_to(done);
                let story = printable(&meeting.story(|team| &self.members[team].label));
                let news = format!("Game {done} of {total}{}: {story}", progress.time_left_in_words(done_before));
                if result.played().is_some() {
                    progress.status(news)
                } else {
                    progress.say(&news)
                }
                Ok(true)
            });
        drop(progress);

        let standings = Standings::new(&self.members, meetings, self.games, claim.seed);
        standings.write(folder)?;
        let numbers = standings.meetings.iter().filter_map(|meeting| meeting.number);
        sheet::write(&folder.join("statistics.csv"), numbers.filter_map(|number| store.load(number).transpose()))?;
        publish(&standings)?;
        outcome.with_context(|| format!("the league is unfinished; the same command with --out {shown} resumes it"))?;
        Ok(standings)
    }

    /// Fills in the results that are stored, and gives the games that are still to be played.
    fn resume(&self, store: &Store, meetings: &mut [Meeting]) -> anyhow::Result<Vec<Fixture>> {
        let keep = Keep { logs: self.keep.logs || self.projector.is_some(), ..self.keep };
        let mut due = Vec::new();
        for meeting in meetings {
            let teams = meeting.teams.map(|team| self.members[team].entrant.clone());
            let (Some(number), [Ok(first), Ok(second)]) = (meeting.number, teams) else { continue };
            let mut stored = store.load(number)?;
            let is_retried = |result: &mut GameResult| {
                (result.is_mishap() && !store.is_sealed) || (self.retries_forfeits && result.played().is_none())
            };
            if stored.take_if(is_retried).is_some() {
                store.check_open().and_then(|()| store.remove(number))?;
            }
            let fixture =
                Fixture { number, seed: meeting.seed, teams: [first, second], keep, task: Default::default() };
            match stored {
                Some(result) => {
                    let fingerprints = fixture.teams.each_ref().map(|team| &team.fingerprint);
                    ensure!(
                        result.seed == fixture.seed && result.fingerprints.each_ref() == fingerprints,
                        "game {number} in {} is not the one that {} lists; restore that file, or give another --out",
                        store.folder.display(),
                        draw::FILE,
                    );
                    // An earlier run may have been asked to keep its logs.
                    self.take(meeting, &result, &store.folder, false);
                }
                None => due.push(fixture),
            }
        }
        Ok(due)
    }

    fn take(&self, meeting: &mut Meeting, result: &GameResult, folder: &Path, drops_logs: bool) {
        meeting.outcome = match &result.status {
            Ending::Played(played) => Outcome::Played(played.goals),
            Ending::Invalid { invalid, at_fault: Some(team @ (0 | 1)) } => {
                Outcome::Forfeited([0, 1].map(|each| (each == *team).then(|| invalid.clone())))
            }
            Ending::Drilled { .. } => Outcome::Unplayed,
            Ending::Invalid { invalid, .. } => Outcome::Invalid(invalid.clone()),
        };
        if result.played().is_some() {
            meeting.replay = self.replay(folder, result.number, drops_logs).unwrap_or_else(|error| {
                tracing::warn!("game {} gets no replay: {error:#}", result.number);
                None
            });
        }
    }

    /// The game's page, from within `folder`. It is made if it is wanted and missing.
    fn replay(&self, folder: &Path, number: u64, drops_logs: bool) -> anyhow::Result<Option<PathBuf>> {
        let within = Series::game_log(Path::new(""), number).with_extension("html");
        let (log, page) = (Series::game_log(folder, number), folder.join(&within));
        if let Some(project) = self.projector.filter(|_| log.exists() && !page.exists()) {
            let draft = page.with_file_name(".draft.html");
            project(&log, &draft)?;
            fs::rename(draft, &page)?;
            if drops_logs {
                // What cannot be removed costs only space.
                let _ = [log.with_extension("rcl"), log].map(fs::remove_file);
            }
        }
        Ok(page.exists().then_some(within))
    }
}
