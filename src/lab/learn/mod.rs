//! Learns rules. A team tries other ways than its own at random, a critic says what each try gained, a search finds
//! the conditions under which they pay, and fresh games confirm the result.

mod appetite;
mod clue;
mod confirmation;
mod experience;
mod induction;
mod journal;
mod lever;
mod opposition;
mod proposal;
mod report;
mod rounds;
mod shortlist;
mod tally;
#[cfg(test)]
mod tests;
mod track_record;

use std::path::Path;

use anyhow::{Context, ensure};
use serde_json::{Value, json};

use super::budget::{Budget, Purse};
use super::programme::digest;
use super::runner::store::{read_json, write_json, write_text};
use super::scout::{Scouted, Scouting};
use super::team_output::TeamOutput;
use super::{Entrant, Ideas, Runner, Server};
use crate::team::files::{Team, layer_over};
use confirmation::Confirmation;
pub(super) use journal::{Exploration, Guide, Journal};
use opposition::Opposition;
use report::Learned;
use rounds::Search;
use shortlist::layer;

/// Below the output folder, everything that is not the result.
const WORKINGS: &str = "learning";
const REPORT: &str = "report.txt";
const SUMMARY: &str = "summary.json";
pub(crate) const USUAL_LEARNING_ROUND: u64 = 20;
const MOST_RULES: usize = 12;
const USUAL_BUDGET: Budget = Budget::Minutes(30.0);
/// The share of the budget that fresh games against the sparring partners take, and that each further check does.
const CONFIRMING_SHARES: [f64; 2] = [0.16, 0.07];

pub(crate) struct Learning {
    pub(crate) team: Entrant,
    /// With none and no logs, it is the team itself.
    pub(crate) opponents: Vec<Entrant>,
    /// The logs of an opponent, of which a double is made.
    pub(crate) scouting: Option<Scouting>,
    pub(crate) ideas: Option<Ideas>,
    /// Left out, it is what was last asked of the folder, or else the usual one.
    pub(crate) budget: Option<Budget>,
    /// How many games are planned at a time, once the search is under way.
    pub(crate) round: u64,
}

/// The result, as `--json` prints it and in words.
pub(crate) struct Lesson {
    pub(crate) summary: Value,
    pub(crate) report: String,
}

impl Learning {
    /// Carries on from whatever `folder` holds, and leaves the learned team there.
    pub(crate) fn run(self, runner: &Runner, folder: &Path) -> anyhow::Result<Lesson> {
        ensure!(
            runner.conditions.server == Server::Embedded,
            "rules are learned on the embedded server; `abc2 match --compare` then tries them on rcssserver"
        );
        let files =
            self.team.files().with_context(|| format!("{} has no rule files to build on", self.team.description))?;
        let (team, output) = (Team::from_files(files)?, TeamOutput::new(folder, WORKINGS));
        Team::from_files(&layer_over(files, "")).context("no further layer can be put on this team")?;
        let mut search = Search::new(&team, self.ideas.as_ref())?;
        let scouted = self.scouting.map(Scouting::read).transpose()?.map(|(scouted, _)| scouted);
        let manifest = json!({
            "team": self.team.fingerprint,
            "against": self.opponents.iter().map(|team| &team.fingerprint).collect::<Vec<_>>(),
            "scouted_logs": scouted.as_ref().map(Scouted::digest),
            "ideas": digest(&self.ideas),
            "round": self.round,
        });
        let mut experiment = runner.open(folder, "learning.json", manifest)?;
        if experiment.is_sealed {
            let report = experiment.stored_report(self.budget, REPORT)?;
            let mut summary: Value =
                read_json(&folder.join(SUMMARY))?.with_context(|| format!("{} has no {SUMMARY}", folder.display()))?;
            summary.as_object_mut().and_then(|keys| keys.shift_remove("version"));
            return Ok(Lesson { summary, report });
        }
        let budget = experiment.remember("budget", self.budget)?.unwrap_or(USUAL_BUDGET);
        output.check_unedited(&layer_over(files, ""))?;
        experiment.announce([&self.team].into_iter().chain(&self.opponents).map(Entrant::introduction));

        let opposition = Opposition::new(self.opponents, scouted);
        let share = 1.0 - CONFIRMING_SHARES[0] - CONFIRMING_SHARES[1] * opposition.foreign_checks() as f64;
        let purse = Purse::open(&mut experiment, "seconds", budget.share(share))?;
        let programmes = opposition.programmes(&self.team, runner, &mut experiment, budget)?;
        search.run(&mut experiment, &programmes[0], self.round, &purse)?;

        let mut learned =
            Learned { games: search.games, proposals: search.shortlist.assess(), confirmations: Vec::new() };
        let candidate = layer(&team, learned.kept().map(|it| &it.proposal));
        for (index, programme) in programmes.iter().enumerate() {
            if learned.kept().next().is_some() {
                let budget = budget.share(CONFIRMING_SHARES[index.min(1)]);
                let confirmation =
                    Confirmation::play(&mut experiment, index, programme, [&candidate, files], budget, self.round)?;
                learned.confirmations.push(confirmation);
                learned.drop_if_refuted();
            }
        }
        let lesson = Lesson { summary: learned.to_json(), report: learned.to_string() };
        output.write(&layer_over(files, &learned.layer()))?;
        write_json(&folder.join(SUMMARY), &lesson.summary)?;
        write_text(&folder.join(REPORT), &lesson.report).map(|()| lesson)
    }
}
