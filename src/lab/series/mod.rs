//! One match or many, against one opponent or a pool, and perhaps beside another team that plays the same games.

mod sequential;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;
use serde::Deserialize;
use serde_json::json;

use super::runner::Stage;
use super::runner::store::{Store, write_json};
use super::trial::{Keep, Trial};
use super::{Entrant, Programme, Runner, sheet};
pub(crate) use summary::Summary;

pub(crate) struct Series {
    pub(crate) team: Entrant,
    pub(crate) opponents: Vec<Entrant>,
    /// Plays each game too, in the place of `team`.
    pub(crate) compared: Option<Entrant>,
    /// For each of the two. Left out, it is as many as were last asked of the folder, or else one.
    pub(crate) games: Option<u64>,
    /// The difference in goals a game that a sequential test looks for.
    pub(crate) stop_early_goals: Option<f64>,
    pub(crate) keep: Keep,
    /// The games after so many keep nothing.
    pub(crate) kept_games: u64,
}

impl Series {
    /// Plays whichever games `folder` does not hold yet.
    pub(crate) fn play(self, runner: &Runner, folder: &Path) -> anyhow::Result<Summary> {
        let (is_compared, pool) = (self.compared.is_some(), self.opponents.len());
        let mut all: Vec<Entrant> = [self.team].into_iter().chain(self.opponents).chain(self.compared).collect();
        Entrant::name_apart(&mut all);
        let playbook =
            all[0].files().map(|_| all[0].team()).transpose()?.map(|team| team.playbook().clone()).unwrap_or_default();
        let expecting = (!playbook.questions.is_empty()).then(|| Box::new(all[0].clone()));
        all.iter_mut().step_by(pool + 1).for_each(|team| team.expecting.clone_from(&expecting));
        let mut teams: Vec<Arc<Entrant>> = all.into_iter().map(Arc::new).collect();
        let manifest = json!({
            "teams": teams.iter().map(|team| &team.name).collect::<Vec<_>>(),
            "fingerprints": teams.iter().map(|team| &team.fingerprint).collect::<Vec<_>>(),
            "compared": is_compared,
        });
        let mut experiment = runner.open(folder, "series.json", manifest)?;
        // Another build may have called the same teams otherwise.
        let names = Vec::<String>::deserialize(&experiment.manifest["teams"])?;
        let is_alike = names.len() == teams.len() && (experiment.manifest["compared"] == true) == is_compared;
        ensure!(is_alike, "{} holds a series of other teams; give another --out", folder.display());

        let (store, members) = (experiment.store(""), 1 + u64::from(is_compared));
        let asked = self.games.map(|games| (games, self.stop_early_goals));
        let last_stored = store.numbers().max();
        let (games, stop_early_goals) =
            experiment.remember("asked", asked)?.unwrap_or((last_stored.unwrap_or(1).div_ceil(members), None));
        experiment.announce(teams.iter().map(|team| team.introduction()));

        let programme = Programme { opponents: teams.drain(1..=pool).collect(), drills: Vec::new() };
        let total = games * members;
        let keep = |number| match number <= self.kept_games {
            true => Keep { logs: self.keep.logs || total == 1, ..self.keep },
            false => Keep::default(),
        };
        let trials = programme.trials(&teams, games, experiment.seed);
        let trials = trials.map(|trial| Trial { keep: keep(trial.number), ..trial });
        let mut summary = Summary::new(names, pool, playbook, store.clone(), stop_early_goals);
        let stage = Stage { tells_each: true, required: self.keep, ..Stage::new("", 0..total) };
        let played = experiment.play(&stage, trials, |outcome| Ok(summary.add(&programme, outcome)));

        // The sheet has all that the folder holds, but for the games that ended after the sequential test did.
        let last = if summary.has_stopped_early() { summary.last } else { store.numbers().max().unwrap_or(0) };
        sheet::write(&folder.join("games.csv"), store.outcomes(last))?;
        played?;
        write_json(&folder.join("summary.json"), &summary.to_json(json!({})))?;
        Ok(summary)
    }

    /// The game log of a game in `folder`, if logs were kept.
    pub(crate) fn game_log(folder: &Path, number: u64) -> PathBuf {
        Store { folder: folder.to_owned() }.game_log(number)
    }
}
