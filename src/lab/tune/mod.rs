//! Tuning: rounds of games choose changes to a team's numbers, and a final series judges them.

mod drills;
mod knob;
mod optimiser;
mod output;
mod plan;
mod plot;
mod polish;
mod report;
mod rounds;
mod search;
mod split;
mod survey;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde_json::json;

use super::entrant::program_fingerprint;
use super::progress::Progress;
use super::store::{Claim, Store};
use super::summary::Margin;
use super::trial::{Keep, Trial as Fixture, derived_seed};
use super::{Conditions, Entrant, Venue, game};
use crate::team::files::Team;
pub(crate) use drills::DrillTuning;
use knob::Panel;
use report::{Comparison, Report};
use search::Level;
use split::Split;

/// Below the output folder, everything that is not the result.
const WORKINGS: &str = "tuning";
/// The search has this many full games for each that either team plays in the final series.
const SEARCH_PER_FINAL: u64 = 10;
const DEFAULT_SELF_PLAY_PERCENT: u64 = 90;

/// The budget of the search and the final series together.
#[derive(Clone, Copy)]
pub(crate) enum Budget {
    Games(u64),
    Minutes(f64),
}

/// A team, and which of its numbers may change.
pub(crate) struct Subject {
    team: Entrant,
    panel: Panel,
}

impl Subject {
    pub(crate) fn new(team: Entrant) -> anyhow::Result<Self> {
        let files = team.files().with_context(|| format!("{} has no rule files to tune", team.description))?;
        Ok(Self { panel: survey::survey(&Team::from_files(files)?), team })
    }

    /// Keeps the knobs that match any of `only`, if there are any such patterns, and none of `skip`.
    pub(crate) fn narrow(&mut self, only: &[String], skip: &[String]) -> anyhow::Result<()> {
        let knobs = &mut self.panel.knobs;
        if let Some(idle) = only.iter().chain(skip).find(|pattern| !knobs.iter().any(|knob| knob.matches(pattern))) {
            bail!("`{idle}` matches no file or name that can be tuned; --list shows them");
        }
        knobs.retain(|knob| {
            let matches = |patterns: &[String]| patterns.iter().any(|pattern| knob.matches(pattern));
            (only.is_empty() || matches(only)) && !matches(skip)
        });
        ensure!(!knobs.is_empty(), "there is nothing left to tune");
        Ok(())
    }

    /// Has every knob moved a little, where a tuning would otherwise look for a few large gains.
    pub(crate) fn polish(&mut self) {
        self.panel.knobs.iter_mut().for_each(knob::Knob::prepare_for_polish);
    }

    fn is_polished(&self) -> bool {
        self.panel.knobs.iter().any(|knob| knob.nudge.is_some())
    }

    /// A line for each knob.
    pub(crate) fn list(&self) -> impl Iterator<Item = String> {
        self.panel.knobs.iter().map(|knob| {
            let [down, up] = [knob.levels().start(), knob.levels().end()].map(|level| knob.offset(*level) + 0.0);
            let nudge = knob.nudge.map_or(String::new(), |_| format!(", in nudges of {}", knob.offset(polish::NUDGE)));
            format!("{}: {}, by {down:+} to {up:+}{nudge}", knob.places(), knob.title)
        })
    }

    fn variant(&self, name: &str, levels: &[Level]) -> anyhow::Result<Arc<Entrant>> {
        let team = Team::from_files(&self.panel.turn(levels));
        let team = team.context("a change made the team invalid; --skip leaves a file out")?;
        Ok(Arc::new(Entrant::ours(name, String::new(), &team)))
    }
}

pub(crate) struct Tuning {
    pub(crate) subject: Subject,
    pub(crate) opponents: Vec<Entrant>,
    pub(crate) conditions: Conditions,
    pub(crate) budget: Budget,
    pub(crate) seed: Option<u64>,
    /// How many games are planned at a time, at least.
    pub(crate) round: u64,
    pub(crate) self_play_percent: Option<u64>,
    /// How many short games the search plays in place of a full one.
    pub(crate) split: Option<u64>,
    /// For each of the two teams.
    pub(crate) final_games: Option<u64>,
}

/// A tuning under way.
struct Run<'a> {
    tuning: &'a Tuning,
    opponents: Vec<Arc<Entrant>>,
    self_play_percent: u64,
    split: Split,
    seed: u64,
    is_sealed: bool,
    venue: &'a Venue,
    folder: &'a Path,
}

/// The names of our own variants on the server.
const CANDIDATES: [&str; 2] = ["candidate", "rival"];
const FINALISTS: [&str; 2] = ["tuned", "original"];

/// For the game at `index` of a block of pairs: which pair, and which of its two. The two are two games apart, so that
/// they play on the same side.
fn pair_and_member(index: u64) -> (u64, usize) {
    (index / 4 * 2 + index % 2, (index / 2 % 2) as usize)
}

impl Tuning {
    /// Carries on from whatever `folder` holds, and leaves the tuned team there. Gives the report.
    pub(crate) fn run(&self, venue: &Venue, folder: &Path) -> anyhow::Result<String> {
        let taken = [CANDIDATES, FINALISTS].concat();
        let opponents: Vec<_> =
            self.opponents.iter().map(|team| Arc::new(team.clone().named_apart_from(&taken))).collect();
        // What beats ourselves says less about a foreign team, or about the real server.
        let is_in_process = game::is_in_process(&self.conditions, &self.opponents);
        let self_play_percent =
            self.self_play_percent.unwrap_or(if is_in_process { DEFAULT_SELF_PLAY_PERCENT } else { 0 });
        // Starting two dozen processes would eat up what a short game saves.
        // And a polish would learn from short games to run too much.
        let usual_split =
            if is_in_process && !self.subject.is_polished() { Split::finest(&self.conditions) } else { Split(1) };
        let split = self.split.map_or(usual_split, Split);
        let list: String = self.subject.list().collect();
        let manifest = json!({
            "team": self.subject.team.fingerprint,
            "against": opponents.iter().map(|team| &team.fingerprint).collect::<Vec<_>>(),
            "knobs": format!("{} ({:012x})", self.subject.panel.knobs.len(), derived_seed(0, &list, 0)),
            "round": self.round,
            "self_play": self_play_percent,
            "split": split.0,
            "server": self.conditions.server,
            "options": self.conditions.options,
            "program": program_fingerprint()?,
        });
        let claim = Claim::new(folder, "tuning.json", manifest, self.seed)?;
        output::check_unedited(folder, &self.subject.panel.files)?;
        let Claim { seed, is_sealed, .. } = claim;
        let outcome = Run { tuning: self, opponents, self_play_percent, split, seed, is_sealed, venue, folder }.tune();
        if is_sealed { outcome } else { outcome.context("the tuning is unfinished; the same command resumes it") }
    }

    /// An even number, so that each team has each side equally often.
    fn final_games(&self, search_games: u64) -> u64 {
        let share = match self.budget {
            Budget::Games(games) => games / (SEARCH_PER_FINAL + 2),
            Budget::Minutes(_) => search_games / SEARCH_PER_FINAL,
        };
        self.final_games.unwrap_or(share).max(2).next_multiple_of(2)
    }

    pub(crate) fn check(&self) -> anyhow::Result<()> {
        let taken = 2 * self.final_games(0);
        let is_enough = !matches!(self.budget, Budget::Games(games) if games <= taken);
        ensure!(is_enough, "--games must be more than the {taken} that the final series takes");
        Ok(())
    }
}

impl Run<'_> {
    fn store(&self, name: &str) -> Store {
        Store { folder: self.folder.join(WORKINGS).join(name), is_sealed: self.is_sealed }
    }

    fn tune(&self) -> anyhow::Result<String> {
        let subject = &self.tuning.subject;
        let course = rounds::search(self)?;
        let mut levels = vec![0; subject.panel.knobs.len()];
        course.findings.iter().for_each(|finding| levels[finding.knob] = finding.level);
        let finalists = [subject.variant(FINALISTS[0], &levels)?, subject.variant(FINALISTS[1], &[])?];
        output::write_team(self.folder, &subject.panel.turn(&levels))?;
        let games = self.tuning.final_games(course.games / self.split.0);
        let comparison = if course.findings.is_empty() { None } else { Some(self.compare(&finalists, games)?) };
        let report = Report { subject, opponents: &self.opponents, course, comparison };
        report.write(self.folder)?;
        Ok(format!("{report}"))
    }

    /// Both play `games` on the same seeds, which belong to this tuned team alone.
    fn compare(&self, finalists: &[Arc<Entrant>; 2], games: u64) -> anyhow::Result<Comparison> {
        let title = format!("final-{}", finalists[0].fingerprint);
        let store = self.store(&title);
        let mut fixtures = Vec::new();
        for index in 0..2 * games {
            let (pair, member) = pair_and_member(index);
            let teams = [finalists[member].clone(), self.opponents[(pair / 2) as usize % self.opponents.len()].clone()];
            if store.resume(index + 1)?.is_none() {
                let seed = derived_seed(self.seed, &title, pair);
                fixtures.push(Fixture {
                    number: index + 1,
                    seed,
                    teams,
                    keep: Keep::default(),
                    task: Default::default(),
                });
            }
        }
        if !fixtures.is_empty() {
            store.check_open()?;
        }
        let mut done = 2 * games - fixtures.len() as u64;
        let progress = Progress::new(done, 2 * games);
        progress.say(&format!("The final series: {games} games for the tuned team, and {games} for the original"));
        self.venue.play(&self.tuning.conditions, &store, fixtures.into_iter(), &mut |result| {
            done += 1;
            progress.advance_to(done);
            progress.tell_if_invalid(&result);
            Ok(true)
        })?;

        let mut pairs = vec![[None; 2]; games as usize];
        for index in 0..2 * games {
            let (pair, member) = pair_and_member(index);
            pairs[pair as usize][member] = store.load(index + 1)?.and_then(|game| Some(game.played()?.margin()));
        }
        let pairs: Vec<(f64, f64)> = pairs.into_iter().filter_map(|[tuned, original]| tuned.zip(original)).collect();
        let margin = |of: fn(&(f64, f64)) -> f64| {
            Margin::of(&pairs.iter().map(of).collect::<Vec<_>>()).context("the final series has no valid pair of games")
        };
        Ok(Comparison {
            games: pairs.len(),
            tuned: margin(|pair| pair.0)?,
            original: margin(|pair| pair.1)?,
            gain: margin(|pair| pair.0 - pair.1)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::Server;
    use crate::lab::summary::Verdict;
    use crate::lab::trial::{Outcome as GameResult, Played, Status as Ending};

    #[test]
    fn the_final_series_compares_games_that_share_a_seed_and_a_side() {
        let builtin = || Entrant::resolve(Some("builtin".as_ref())).unwrap();
        let tuning = Tuning {
            subject: Subject::new(builtin()).unwrap(),
            opponents: Vec::new(),
            conditions: Conditions { server: Server::Embedded, options: Vec::new(), patience_seconds: 1 },
            budget: Budget::Games(0),
            seed: None,
            round: 4,
            self_play_percent: None,
            split: None,
            final_games: None,
        };
        let (folder, venue, team) = (tempfile::tempdir().unwrap(), Venue::Local { jobs: 1 }, Arc::new(builtin()));
        let opponents = vec![team.clone()];
        let run = Run {
            tuning: &tuning,
            opponents,
            self_play_percent: 0,
            split: Split(1),
            seed: 1,
            is_sealed: false,
            venue: &venue,
            folder: folder.path(),
        };
        // The pairs differ widely, and within each the tuned team scores two more.
        for (number, goals) in (1..).zip([2, 9, 0, 7, 12, 3, 10, 1]) {
            let ending = Ending::Played(Played {
                goals: [goals, 1],
                shoot_out: None,
                toss_winner: None,
                statistics: Default::default(),
            });
            let (teams, fingerprints, left) = Default::default();
            let result = GameResult { number, seed: 0, teams, fingerprints, left, status: ending };
            run.store(&format!("final-{}", team.fingerprint)).save(&result).unwrap();
        }
        let Comparison { games, tuned, original, gain } = run.compare(&[team.clone(), team], 4).unwrap();
        assert_eq!((games, tuned.mean, original.mean, gain.mean), (4, 5.5, 3.5, 2.0));
        assert_eq!((tuned.verdict(), gain.verdict()), (Verdict::Unclear, Verdict::Better));
    }
}
