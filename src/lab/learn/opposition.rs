//! Whom a learning team spars with, and against whom its result is confirmed.

use std::sync::Arc;

use super::WORKINGS;
use crate::lab::drill::Drill;
use crate::lab::runner::{Experiment, say};
use crate::lab::scout::Scouted;
use crate::lab::{Budget, Entrant, Programme, Runner};
use crate::team::files::Team;

/// A double is fitted in a game for each minute or each ten games of the budget, up to this.
const MOST_GAMES_FOR_A_DOUBLE: u64 = 64;

pub(super) struct Opposition {
    /// Teams that play in process.
    partners: Vec<Entrant>,
    foreign: Vec<Entrant>,
    scouted: Option<Scouted>,
}

impl Opposition {
    pub(super) fn new(opponents: Vec<Entrant>, scouted: Option<Scouted>) -> Self {
        let (foreign, partners) = opponents.into_iter().partition(|team| team.files().is_none());
        Self { partners, foreign, scouted }
    }

    /// How many series against foreign teams there may be.
    pub(super) fn foreign_checks(&self) -> usize {
        if self.foreign.is_empty() { 0 } else { 1 + usize::from(self.scouted.is_some()) }
    }

    /// The matches against the partners, and then any drills and matches against foreign teams. It fits the double.
    pub(super) fn programmes(
        mut self,
        team: &Entrant,
        runner: &Runner,
        experiment: &mut Experiment,
        budget: Budget,
    ) -> anyhow::Result<Vec<Programme>> {
        let mut drills: Vec<Drill> = Vec::new();
        if let Some(scouted) = &mut self.scouted {
            self.partners.push(double(scouted, team, runner, experiment, budget)?);
            drills = scouted.drills_of_its_attacks()?;
        } else if !self.foreign.is_empty() {
            say(
                "A foreign team is too slow to learn against, so it only confirms the result. With --log, its double spars.",
            );
        }
        let mut programmes =
            vec![Programme::new(if self.partners.is_empty() { vec![team.clone()] } else { self.partners }, Vec::new())];
        if !self.foreign.is_empty() {
            programmes.extend((!drills.is_empty()).then(|| Programme::new(self.foreign.clone(), drills)));
            programmes.push(Programme::new(self.foreign, Vec::new()));
        }
        Ok(programmes)
    }
}

fn double(
    scouted: &mut Scouted,
    team: &Entrant,
    runner: &Runner,
    experiment: &mut Experiment,
    budget: Budget,
) -> anyhow::Result<Entrant> {
    let affordable = match budget {
        Budget::Games(games) => games / 10,
        Budget::Minutes(minutes) => minutes as u64,
    };
    // The stored games were played against the double as it was first fitted, whatever the budget is now.
    let games = experiment.remember("double_games", None)?.unwrap_or(affordable.clamp(1, MOST_GAMES_FOR_A_DOUBLE));
    experiment.remember("double_games", Some(games))?;
    let (folder, runner) = (experiment.folder.join(WORKINGS).join("scouting"), runner.with_seed(experiment.seed));
    let opponent = Arc::new(team.clone().named_apart_from(&["candidate", "double"]));
    let programme = Programme { opponents: vec![opponent], drills: Vec::new() };
    let files = scouted.open(&runner, &folder, Vec::new())?.fit_double(scouted, &programme, games)?;
    Ok(Entrant::ours("their-double", "the double".into(), &Team::from_files(&files)?))
}
