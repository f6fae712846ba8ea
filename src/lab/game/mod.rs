//! Plays one game, on whichever server its teams and conditions call for.

mod embedded;
mod logs;
mod private;
mod rcssserver;
mod synch_watch;
mod teams;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, anyhow, ensure};

use super::expectations::{Conduct, Inquiries};
use super::fit::Notebook;
use super::process::last_words;
use super::runner::store::Store;
use super::stop::Stop;
use super::trial::{BALL_ERROR, Outcome, Played, Status, Task, Trial};
use super::{Conditions, Entrant, Server};
use crate::soccer::gamelog::{MEASURES, Statistics};
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::Side;
pub(super) use logs::log_in;
pub(crate) use private::run_in_private_network;
pub(super) use rcssserver::{Seconds, check_options as check_rcssserver_options};

/// The name, without extension, of a game's logs and page.
pub(super) const LOG_STEM: &str = "game";
/// Within a game's folder, what only the running processes need.
const SCRATCH: &str = "scratch";
/// A signal that kills a game's processes may reach this one a moment later.
const SIGNAL_DELAY: Duration = Duration::from_millis(200);

/// A game as the server sees it.
struct Game<'a> {
    conditions: &'a Conditions,
    trial: &'a Trial,
    /// `[left, right]`.
    sides: [&'a Entrant; 2],
    /// The folder of the whole series, and that of this game.
    series: &'a Path,
    folder: &'a Path,
    stop: &'a Stop,
}

/// A failure that one team is to blame for.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
struct Fault {
    side: usize,
    reason: String,
}

/// `reason` as an error, which blames a side if one is known.
fn fault(side: Option<usize>, reason: String) -> anyhow::Error {
    match side {
        Some(side) => Fault { side, reason }.into(),
        None => anyhow!(reason),
    }
}

pub(super) fn is_in_process<'a>(conditions: &Conditions, teams: impl IntoIterator<Item = &'a Entrant>) -> bool {
    conditions.server == Server::Embedded && teams.into_iter().all(|team| team.files().is_some())
}

/// Gives nothing if it was stopped. The game's folder is emptied first, and is left only if it holds logs or signs of trouble.
pub(super) fn play(conditions: &Conditions, trial: &Trial, store: &Store, stop: &Stop) -> Option<Outcome> {
    let folder = &store.logs(trial.number);
    let game = Game::new(conditions, trial, &store.folder, folder, stop);
    let outcome = game.play().unwrap_or_else(|error| game.outcome(Err(error), Notebook::default()));
    let is_invalid = !outcome.is_valid();
    if is_invalid && !stop.is_requested() {
        std::thread::sleep(SIGNAL_DELAY);
    }
    let is_abandoned = is_invalid && stop.is_requested();
    game.tidy(is_abandoned || (!is_invalid && !trial.keep.logs));
    (!is_abandoned).then_some(outcome)
}

/// What cannot be removed costs only space, so failures are not reported.
pub(super) fn remove_logs(folder: &Path) {
    let is_log = |name: &str| [".rcg", ".rcl"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end));
    for file in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_log(&file.file_name().to_string_lossy()) {
            let _ = fs::remove_file(file.path());
        }
    }
}

impl<'a> Game<'a> {
    fn new(conditions: &'a Conditions, trial: &'a Trial, series: &'a Path, folder: &'a Path, stop: &'a Stop) -> Self {
        let sides = trial.swap_for_sides(trial.teams.each_ref().map(|team| &**team));
        Self { conditions, trial, sides, series, folder, stop }
    }

    fn play(&self) -> anyhow::Result<Outcome> {
        self.tidy(true);
        let (is_in_process, began) = (is_in_process(self.conditions, self.sides), SystemTime::now());
        if self.wants_logs() || !is_in_process {
            let scratch = self.folder.join(SCRATCH);
            fs::create_dir_all(&scratch).with_context(|| format!("cannot create {}", scratch.display()))?;
        }
        let is_private = !is_in_process && private::is_used(self.conditions)?;
        let outcome = if is_private { private::play(self)? } else { self.play_here() };
        if self.wants_logs() && outcome.played().is_some() {
            logs::deliver(self.conditions, self.folder, began)?;
        }
        Ok(outcome)
    }

    /// In this process's network.
    fn play_here(&self) -> Outcome {
        let mut notebook = Notebook::default();
        let status = catch_unwind(AssertUnwindSafe(|| self.run(&mut notebook))).unwrap_or_else(|panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(anyhow!("abc2 crashed: {}", cause.unwrap_or("no cause given")))
        });
        self.outcome(status, notebook)
    }

    fn outcome(&self, status: anyhow::Result<Status>, notebook: Notebook) -> Outcome {
        let trial = self.trial;
        Outcome {
            number: trial.number,
            seed: trial.seed,
            teams: trial.teams.each_ref().map(|team| team.name.clone()),
            fingerprints: trial.teams.each_ref().map(|team| team.fingerprint.clone()),
            left: self.sides[0].name.clone(),
            plays: notebook.plays,
            journal: notebook.journal,
            tries: notebook.recorder.map(|recorder| recorder.tries),
            status: status.unwrap_or_else(|error| Status::Invalid {
                invalid: format!("{error:#}"),
                at_fault: error.downcast_ref::<Fault>().map(|fault| trial.swap_for_sides([0, 1])[fault.side]),
            }),
        }
    }

    fn run(&self, notebook: &mut Notebook) -> anyhow::Result<Status> {
        let Server::Rcssserver(program) = &self.conditions.server else { return embedded::play(self, notebook) };
        ensure!(!matches!(self.trial.task, Task::Drill { .. }), "a drill is played on the embedded server only");
        rcssserver::play(self, program)?;
        let (statistics, expectations) = teams::review(self)?;
        Ok(played(self.trial, &statistics, None, Conduct { expectations, ..Conduct::default() }))
    }

    fn inquiries(&self, server: &ServerParameters) -> anyhow::Result<Option<Inquiries>> {
        let team = self.trial.teams[0].expecting.as_ref().map(|team| team.team()).transpose()?;
        Ok(team.map(|team| Inquiries::new(&team, self.trial.swap_for_sides(Side::BOTH), server)))
    }

    fn wants_logs(&self) -> bool {
        self.trial.keep.logs || logs::are_copied(self.conditions)
    }

    /// Whether the server must be on the usual port. In a private network that is always free, and a team that
    /// ignores the port that it is given still finds it.
    fn has_usual_port(&self) -> bool {
        crate::system::is_network_private()
            || !self.sides.iter().all(|team| team.files().is_some() || team.takes("{port}"))
    }

    fn tidy(&self, is_all_unwanted: bool) {
        let _ = fs::remove_dir_all(if is_all_unwanted { self.folder.to_owned() } else { self.folder.join(SCRATCH) });
        if !self.trial.keep.logs {
            remove_logs(self.folder);
        }
    }

    /// The folder for decision traces, if they are wanted.
    fn traces(&self) -> Option<PathBuf> {
        self.trial.keep.traces.then(|| crate::team::trace::folder_beside(&self.folder.join(LOG_STEM)))
    }

    /// The file that takes all that a side's team prints.
    fn output_of(&self, side: usize) -> PathBuf {
        self.folder.join(format!("team-{}.out", self.sides[side].name))
    }

    fn loss(&self, side: usize, number: impl std::fmt::Display, time: u32) -> anyhow::Error {
        let (team, words) = (&self.sides[side].name, last_words(&self.output_of(side)));
        fault(Some(side), format!("player {number} of {team} was gone at cycle {time}{words}"))
    }

    fn excess(&self, side: usize) -> anyhow::Error {
        fault(Some(side), format!("{} fielded more than {} players", self.sides[side].name, self.conditions.players))
    }

    /// The side that holds the server up, if only one can: our own players do know synch mode.
    fn only_foreign_side(&self) -> Option<usize> {
        let is_foreign = self.sides.map(|team| team.files().is_none());
        (is_foreign[0] != is_foreign[1]).then_some(is_foreign[1].into())
    }

    fn is_synchronous(&self) -> bool {
        self.conditions.switch("synch_mode").unwrap_or(true)
    }

    fn patience(&self) -> Duration {
        Duration::from_secs(self.conditions.patience_seconds)
    }
}

/// The statistics and the errors are for `[left, right]`.
fn played(trial: &Trial, statistics: &Statistics, ball_errors: Option<[Option<f64>; 2]>, conduct: Conduct) -> Status {
    let figures = trial.swap_for_sides(statistics.figures.each_ref());
    let measures = MEASURES.iter().map(|measure| (measure.key.to_owned(), figures.map(measure.value)));
    let ball_errors = ball_errors.map(|errors| (BALL_ERROR.to_owned(), trial.swap_for_sides(errors)));
    Status::Played(Played {
        goals: figures.map(|figures| figures.goals),
        shoot_out: statistics.shoot_out.map(|scored| trial.swap_for_sides(scored)),
        toss_winner: statistics.toss_winner.map(|side| trial.swap_for_sides([0, 1])[side.index()]),
        statistics: measures.chain(ball_errors).collect(),
        conduct,
    })
}
