//! Tuning against drills. The optimiser is the one for matches, with a batch of runs in place of each game.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::ensure;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::optimiser::Optimiser;
use super::report::describe_move;
use super::search::Level;
use super::{Budget, SEARCH_PER_FINAL, Subject, WORKINGS, output};
use crate::lab::Entrant;
use crate::lab::drill::Drill;
use crate::lab::entrant::program_fingerprint;
use crate::lab::progress::Progress;
use crate::lab::stop::is_interrupted;
use crate::lab::store::{Claim, read_json, write_json, write_whole};
use crate::lab::summary::{Margin, Verdict};
use crate::lab::trial::derived_seed;
use crate::soccer::physics::Random;
use crate::team::files::Team;

/// So many runs cost about what a game does, and their successes have about as much luck in them as its goals.
const RUNS_PER_GAME: u32 = 25;
const PAIRS_PER_ROUND: usize = 10;
const FEWEST_FINAL_RUNS: u64 = 100;

pub(crate) struct DrillTuning {
    pub(crate) subject: Subject,
    pub(crate) drills: Vec<PathBuf>,
    pub(crate) opponents: Vec<Entrant>,
    pub(crate) budget: Budget,
    pub(crate) seed: Option<u64>,
    pub(crate) jobs: usize,
    /// For each of the two teams.
    pub(crate) final_games: Option<u64>,
}

/// Two candidates that played the same runs, and how many more the first won.
#[derive(Serialize, Deserialize)]
struct Pair {
    candidates: [Vec<Level>; 2],
    lead: f64,
}

#[derive(Serialize, Deserialize)]
struct Round {
    pairs: Vec<Pair>,
    seconds: f64,
}

struct Ground<'a> {
    tuning: &'a DrillTuning,
    /// Each drill with each opponent. Batches take them in turn.
    exercises: Vec<(&'a Drill, Arc<Team>)>,
}

impl Ground<'_> {
    /// For each run of a batch, whether each of two variants won it.
    fn play(&self, levels: [&[Level]; 2], seed: u64, batch: u64) -> anyhow::Result<Vec<[f64; 2]>> {
        ensure!(!is_interrupted(), "stopped; the same command resumes the tuning");
        let (drill, opponent) = &self.exercises[batch as usize % self.exercises.len()];
        let successes = |levels: &[Level]| {
            let teams = [self.tuning.subject.variant("candidate", levels)?.team()?, opponent.clone()];
            let runs =
                drill.play(&teams, derived_seed(seed, "batch", batch), 0..RUNS_PER_GAME, self.tuning.jobs, || ());
            anyhow::Ok(runs.into_iter().map(|run| f64::from(drill.is_success(&run))))
        };
        Ok(successes(levels[0])?.zip(successes(levels[1])?).map(Into::into).collect())
    }
}

impl DrillTuning {
    /// Carries on from whatever `folder` holds, and leaves the tuned team there. Gives the report.
    pub(crate) fn run(&self, folder: &Path) -> anyhow::Result<String> {
        let drills = self.drills.iter().map(|file| Ok(Drill::load(file)?.0)).collect::<anyhow::Result<Vec<_>>>()?;
        let opponents = self.opponents.iter().map(Entrant::team).collect::<anyhow::Result<Vec<_>>>()?;
        let exercises = drills.iter().flat_map(|drill| opponents.iter().map(move |team| (drill, team.clone())));
        let ground = Ground { tuning: self, exercises: exercises.collect() };
        let digest = |text: &str| format!("{:012x}", derived_seed(0, text, 0));
        let texts = self.drills.iter().map(|file| Ok(digest(&String::from_utf8_lossy(&std::fs::read(file)?))));
        let manifest = json!({
            "team": self.subject.team.fingerprint,
            "against": self.opponents.iter().map(|team| &team.fingerprint).collect::<Vec<_>>(),
            "knobs": digest(&self.subject.list().collect::<String>()),
            "drills": texts.collect::<anyhow::Result<Vec<_>>>()?,
            "program": program_fingerprint()?,
        });
        let claim = Claim::new(folder, "drill-tuning.json", manifest, self.seed)?;
        output::check_unedited(folder, &self.subject.panel.files)?;
        let (search, batches) = self.search(&ground, &claim, folder)?;
        self.report(&ground, &search, batches, claim.seed, folder)
    }

    /// Gives the optimiser when the budget is spent, and the number of batches that it has seen.
    fn search(&self, ground: &Ground, claim: &Claim, folder: &Path) -> anyhow::Result<(Optimiser, u64)> {
        let knobs = &self.subject.panel.knobs;
        let share = SEARCH_PER_FINAL as f64 / (SEARCH_PER_FINAL + 2) as f64;
        let used = |batches: u64, seconds: f64| match self.budget {
            Budget::Games(games) => (batches, (games as f64 * share) as u64),
            Budget::Minutes(minutes) => (seconds as u64, (minutes * 60.0 * share) as u64),
        };
        let (mut search, mut batches, mut seconds) = (Optimiser::new(&self.subject, 1), 0, 0.0);
        let progress = Progress::new(0, used(0, 0.0).1);
        progress.say(&format!("Tuning {} knobs: {}", knobs.len(), self.subject.team.introduction()));
        for number in 1.. {
            let file = folder.join(WORKINGS).join(format!("drills/{number:05}.json"));
            let (done, all) = used(batches, seconds);
            let round = match read_json::<Round>(&file)? {
                Some(round) => round,
                None if done >= all || claim.is_sealed => break,
                None => {
                    let (began, mut pairs) = (Instant::now(), Vec::new());
                    let mut random = Random::seed_from_u64(derived_seed(claim.seed, "round", number));
                    for (batch, candidates) in (batches / 2..).zip(search.propose(PAIRS_PER_ROUND, &mut random)) {
                        let runs = ground.play([&candidates[0], &candidates[1]], claim.seed, batch)?;
                        pairs.push(Pair { candidates, lead: runs.iter().map(|[first, second]| first - second).sum() });
                    }
                    let round = Round { pairs, seconds: began.elapsed().as_secs_f64() };
                    write_json(&file, &round).map(|()| round)?
                }
            };
            let fits = |levels: &Vec<Level>| {
                levels.len() == knobs.len()
                    && knobs.iter().zip(levels).all(|(knob, level)| knob.levels().contains(level))
            };
            let is_sound = !round.pairs.is_empty() && round.pairs.iter().flat_map(|pair| &pair.candidates).all(fits);
            ensure!(is_sound, "{} does not fit this tuning; remove it to have it played again", file.display());
            round
                .pairs
                .iter()
                .for_each(|Pair { candidates: [one, other], lead }| search.record(one, Some(other), 0, *lead));
            search.learn();
            (batches, seconds) = (batches + 2 * round.pairs.len() as u64, seconds + round.seconds);
            progress.advance_to(used(batches, seconds).0);
            progress.status(format!(
                "{} runs; changes kept: {}",
                batches * u64::from(RUNS_PER_GAME),
                search.findings().len()
            ));
        }
        Ok((search, batches))
    }

    fn report(
        &self,
        ground: &Ground,
        search: &Optimiser,
        batches: u64,
        seed: u64,
        folder: &Path,
    ) -> anyhow::Result<String> {
        let (panel, runs) = (&self.subject.panel, batches * u64::from(RUNS_PER_GAME));
        let mut text =
            format!("Tuned {} knobs of {} in {runs} runs.\n", panel.knobs.len(), self.subject.team.description);
        let (mut levels, mut changes) = (vec![0; panel.knobs.len()], Vec::new());
        for finding in search.findings() {
            levels[finding.knob] = finding.level;
            let (knob, points) = (&panel.knobs[finding.knob], 100.0 * finding.gain / f64::from(RUNS_PER_GAME));
            let change = describe_move(knob, knob.offset(finding.level));
            writeln!(
                text,
                "\n{}\n  {}: {change}\n  estimated at {points:+.1} successes in 100 runs",
                knob.places(),
                knob.title
            )?;
            changes.push(
                json!({ "where": knob.places(), "what": knob.title, "change": change, "estimated_gain": points }),
            );
        }
        output::write_team(folder, &panel.turn(&levels))?;

        let final_batches =
            self.final_games.unwrap_or(batches / SEARCH_PER_FINAL).max(FEWEST_FINAL_RUNS / u64::from(RUNS_PER_GAME));
        let mut finals = Vec::new();
        for batch in (0..final_batches).filter(|_| !changes.is_empty()) {
            finals.extend(ground.play([&levels, &[]], derived_seed(seed, "final", 0), batch)?);
        }
        let percent = |of: fn(&[f64; 2]) -> f64| {
            let Margin { mean, interval } = Margin::of(&finals.iter().map(of).collect::<Vec<_>>())?;
            Some(Margin { mean: 100.0 * mean, interval: interval.map(|ends| ends.map(|end| 100.0 * end)) })
        };
        let [tuned, original, gain] =
            [percent(|pair| pair[0]), percent(|pair| pair[1]), percent(|pair| pair[0] - pair[1])];
        let verdict = gain.map_or(Verdict::Unclear, |gain| gain.verdict());
        if let (Some(tuned), Some(original), Some(gain)) = (tuned, original, gain) {
            writeln!(text, "\nSuccesses in 100 runs, over {} runs each on fresh seeds", finals.len())?;
            writeln!(text, "  original  {original}\n  tuned     {tuned}\n  gain      {gain}")?;
        }
        text += match verdict {
            _ if changes.is_empty() => {
                "\nNo change had enough evidence, so the result is the same team: it is not better.\n"
            }
            Verdict::Better => {
                "\nThe tuned team is better in these drills. Play a series to see what it costs elsewhere.\n"
            }
            Verdict::Worse => "\nThe tuned team is worse. Keep the original.\n",
            _ => "\nThe tuned team is not shown to be better: the difference may be luck.\n",
        };
        let last = json!({ "runs": finals.len(), "tuned": tuned, "original": original, "gain": gain });
        write_json(
            &folder.join("summary.json"),
            &json!({ "search_runs": runs, "changes": changes, "final": last, "verdict": verdict }),
        )?;
        write_whole(&folder.join("changes.txt"), text.as_bytes())?;
        Ok(text)
    }
}
