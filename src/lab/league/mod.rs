//! A round robin. Its games are played and stored as those of a series are.

mod draw;
mod member;
mod rating;
mod report;
mod table;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::game::{LOG_STEM, remove_logs};
use super::runner::store::{Store, read_json};
use super::runner::{Stage, say};
use super::trial::{Keep, Outcome, Status, Task, Trial};
use super::{Runner, Series, sheet};
use draw::Draw;
pub(crate) use member::Member;
pub(crate) use table::{GameResult, Meeting, Row, Standings};

const USUAL_GAMES: u64 = 2;

/// Writes the replay of a game log, the first path, to the second.
pub(crate) type Projector = fn(&Path, &Path) -> anyhow::Result<()>;

pub(crate) struct League {
    pub(crate) members: Vec<Member>,
    /// For each pairing. Left out, it is as many as were last asked of the folder.
    pub(crate) games: Option<u64>,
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
        runner: &Runner,
        folder: &Path,
        publish: impl FnOnce(&Standings) -> anyhow::Result<()>,
    ) -> anyhow::Result<Standings> {
        let mut experiment = runner.open(folder, "league.json", json!({}))?;
        let games = match experiment.remember("games", self.games)? {
            Some(games) => games,
            None => read_json(&folder.join("summary.json"))?
                .and_then(|last: Value| last["games_per_pairing"].as_u64())
                .unwrap_or(USUAL_GAMES),
        };
        let (mut draw, store, seed) = (Draw::read(folder)?, experiment.store(""), experiment.seed);
        if self.retries_forfeits {
            experiment.check_open()?;
        }
        if experiment.is_sealed {
            draw.recall(&mut self.members).into_iter().for_each(say);
        }
        let (entries, news) = draw.enter(&mut self.members);
        let mut meetings = draw.meetings(&self.members, &entries, games, seed);
        let plan: Vec<_> =
            meetings.iter().filter_map(|meeting| Some((meeting.number?, meeting.seed, meeting.teams))).collect();
        let earlier: BTreeSet<u64> = store.numbers().collect();
        if plan.iter().any(|(number, ..)| !earlier.contains(number)) {
            experiment.check_open().and_then(|()| draw.write(folder))?;
        }
        experiment.announce(self.members.iter().map(Member::introduction).chain(news));

        let keep = Keep { logs: self.keep.logs || self.projector.is_some(), ..self.keep };
        let trials = plan.iter().filter_map(|&(number, seed, teams)| {
            let [first, second] = teams.map(|team| self.members[team].entrant.clone().ok());
            Some(Trial {
                number,
                seed,
                teams: [first?, second?],
                keep,
                task: Task::Match { is_swapped: number % 2 == 0 },
            })
        });
        let mut stage = Stage { tells_each: true, required: self.keep, ..Stage::new("", 0..plan.len() as u64) };
        // A forfeit is a result.
        stage.is_failure = Outcome::is_mishap;
        if !self.retries_forfeits {
            stage.is_retried = Outcome::is_mishap;
        }
        let mut untold = meetings.iter_mut();
        let played = experiment.play(&stage, trials, |outcome| {
            if let Some(meeting) = untold.find(|meeting| meeting.number == Some(outcome.number)) {
                // An earlier sitting may have been asked to keep its logs.
                self.take(meeting, &outcome, folder, !self.keep.logs && !earlier.contains(&outcome.number));
            }
            Ok(true)
        });

        let standings = Standings::new(&self.members, meetings, games, seed);
        standings.write(folder)?;
        let played_games = standings.meetings.iter().filter(|meeting| meeting.outcome != GameResult::Unplayed);
        sheet::write(
            &folder.join("statistics.csv"),
            played_games.filter_map(|meeting| Some(store.load(meeting.number?))),
        )?;
        publish(&standings)?;
        played.map(|()| standings)
    }

    fn take(&self, meeting: &mut Meeting, result: &Outcome, folder: &Path, drops_logs: bool) {
        meeting.outcome = match &result.status {
            Status::Played(played) => GameResult::Played(played.goals),
            Status::Invalid { invalid, at_fault: Some(team @ (0 | 1)) } => {
                GameResult::Forfeited([0, 1].map(|each| (each == *team).then(|| invalid.clone())))
            }
            Status::Drilled { .. } => GameResult::Unplayed,
            Status::Invalid { invalid, .. } => GameResult::Invalid(invalid.clone()),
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
        let within = Store { folder: PathBuf::new() }.logs(number).join(LOG_STEM).with_extension("html");
        let (log, page) = (Series::game_log(folder, number), folder.join(&within));
        if let Some(project) = self.projector.filter(|_| log.exists() && !page.exists()) {
            project(&log, &page)?;
            if drops_logs {
                remove_logs(&page.with_file_name(""));
            }
        }
        // It goes into a page and a table, which are read on other systems too.
        Ok(page.exists().then(|| within.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").into()))
    }
}
