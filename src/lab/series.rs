//! One match, or many between the same two teams.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use serde_json::json;

use super::entrant::program_fingerprint;
use super::game::LOG_STEM;
use super::progress::Progress;
use super::sequential::SequentialTest;
use super::store::{Claim, Store, read_json, write_json};
use super::summary::{Summary, Verdict};
use super::trial::{Keep, Outcome, Played, Trial, derived_seed};
use super::{Conditions, Entrant, Venue, sheet};

const MANIFEST: &str = "series.json";

pub(crate) struct Series {
    pub(crate) teams: [Entrant; 2],
    pub(crate) conditions: Conditions,
    pub(crate) games: u64,
    /// Left out, it is the one stored in the folder, or else random.
    pub(crate) seed: Option<u64>,
    /// The difference in goals a game that a sequential test looks for.
    pub(crate) stop_early_goals: Option<f64>,
    pub(crate) keep: Keep,
}

/// The results so far. The test takes them in order of number, so that where it stops depends on the seed alone.
struct Standing {
    finished: u64,
    /// The margins that the test has yet to take, by number; none for an invalid game.
    waiting: BTreeMap<u64, Option<f64>>,
    test: Option<SequentialTest>,
    tested: u64,
    verdict: Option<Verdict>,
}

impl Standing {
    fn add(&mut self, result: &Outcome) {
        self.finished += 1;
        let Some(test) = &mut self.test else { return };
        self.waiting.insert(result.number, result.played().map(Played::margin));
        while let Some(next) = self.waiting.remove(&(self.tested + 1)).filter(|_| self.verdict.is_none()) {
            next.inspect(|margin| test.add(*margin));
            self.tested += 1;
            // Only after both teams have had each side equally often.
            self.verdict = test.verdict().filter(|_| self.tested.is_multiple_of(2));
        }
    }
}

impl Series {
    /// Plays whichever games `folder` does not hold yet.
    pub(crate) fn play(self, venue: &Venue, folder: &Path) -> anyhow::Result<Summary> {
        // A series that began when `+` was no part of a name keeps the names that it had.
        let stored = read_json::<serde_json::Value>(&folder.join(MANIFEST))?;
        let is_plain = stored.is_some_and(|manifest| !manifest["teams"].to_string().contains('+'));
        let [first, second] = self.teams.map(|team| if is_plain { team.named_without_plus() } else { team });
        let second = second.named_apart_from(&[&first.name]);
        let teams = [first, second].map(Arc::new);
        let names = teams.each_ref().map(|team| team.name.clone());
        let manifest = json!({
            "teams": names,
            "fingerprints": teams.each_ref().map(|team| &team.fingerprint),
            "server": self.conditions.server,
            "options": self.conditions.options,
            "program": program_fingerprint()?,
        });
        let claim = Claim::new(folder, MANIFEST, manifest, self.seed)?;
        let (store, sheet) =
            (Store { folder: folder.to_owned(), is_sealed: claim.is_sealed }, folder.join("games.csv"));

        let test = self.stop_early_goals.map(SequentialTest::new);
        let mut standing = Standing { finished: 0, waiting: BTreeMap::new(), test, tested: 0, verdict: None };
        let mut done = Vec::new();
        for number in store.numbers().filter(|number| (1..=self.games).contains(number)).collect::<BTreeSet<_>>() {
            if let Some(result) = store.resume(number)? {
                standing.add(&result);
                done.push(number);
            }
        }
        if standing.verdict.is_none() && standing.finished < self.games {
            store.check_open()?;
        }
        sheet::write(&sheet, store.results(done.last().copied().unwrap_or(0)))?;
        let progress = Progress::new(done.len() as u64, self.games);
        teams.iter().for_each(|team| progress.say(&team.introduction()));
        let resumed = if done.is_empty() { String::new() } else { format!(", which holds {} games", done.len()) };
        progress.say(&format!("Seed {}; results go to {}{resumed}", claim.seed, folder.display()));

        // The first game has the series' own seed, so that any game can be played again as a single match.
        let seed = |number| if number == 1 { claim.seed } else { derived_seed(claim.seed, "game", number) };
        let numbers = 1..=if standing.verdict.is_some() { 0 } else { self.games };
        let numbers = numbers.filter(|number| done.binary_search(number).is_err());
        let trials = numbers.map(|number| Trial {
            number,
            seed: seed(number),
            teams: teams.clone(),
            keep: self.keep,
            task: Default::default(),
        });
        let outcome = venue.play(&self.conditions, &store, trials, &mut |result| {
            sheet::append(&sheet, &result)?;
            let news = format!("Game {} of {}: {result}", result.number, self.games);
            if result.played().is_some() {
                progress.status(news)
            } else {
                progress.say(&news)
            }
            standing.add(&result);
            progress.advance_to(standing.finished);
            Ok(standing.verdict.is_none())
        });
        outcome.with_context(|| {
            format!("the series is unfinished; the same command with --out {} resumes it", folder.display())
        })?;

        let last = if standing.verdict.is_some() { standing.tested } else { self.games };
        let sequential = self.stop_early_goals.map(|goals| (goals, standing.verdict.unwrap_or(Verdict::Unclear)));
        sheet::write(&sheet, store.results(last))?;
        let summary = Summary::read(names, store, last, sequential)?;
        write_json(&folder.join("summary.json"), &summary.to_json(json!({})))?;
        Ok(summary)
    }

    /// How many results `folder` holds so far.
    pub(crate) fn games_played(folder: &Path) -> u64 {
        Store::new(folder.to_owned()).numbers().count() as u64
    }

    /// The game log of a game in `folder`, if logs were kept.
    pub(crate) fn game_log(folder: &Path, number: u64) -> PathBuf {
        Store::new(folder.to_owned()).logs(number).join(LOG_STEM).with_extension("rcg")
    }
}
