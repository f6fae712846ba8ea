//! `abc2 drill`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use clap::{ArgGroup, value_parser};
use indicatif::ProgressBar;
use serde_json::json;

use super::playing::bad_usage;
use crate::app::viewer;
use crate::lab::drill::{CutPoint, Drill, MOST_RUNS, Report, Run, cut};
use crate::lab::{self, Entrant};
use crate::team::files::Team;
use crate::text::{name_key, suggestion};

/// How many runs `--replay OUTCOME` shows.
const REPLAYS_OF_AN_OUTCOME: usize = 3;

/// Play one situation many times, and count how it ends
#[derive(clap::Args)]
#[command(group = ArgGroup::new("cut").args(["cycle", "goal"]))]
#[command(after_help = "A TEAM is `builtin` or a team folder. The status is 1 if an expectation of the file fails.

Examples:
  abc2 drill drills/our-corner.drill --runs 500                    how often does a corner score?
  abc2 drill drills/our-corner.drill my-team --compare builtin     did my edit help?
  abc2 drill drills/one-on-one.drill --replay caught               pages that show why
  abc2 drill game.rcg my-team --goal 2                             defend the match's second goal again
  abc2 drill game.rcg --cycle 2310 --us right --save counter.drill --no-play")]
pub(super) struct Arguments {
    /// A .drill file, or with --cycle or --goal a game log
    file: PathBuf,
    /// Our team
    #[arg(value_name = "TEAM", default_value = "builtin")]
    first: OsString,
    /// The opponent
    #[arg(value_name = "TEAM", default_value = "builtin")]
    second: OsString,
    /// How many runs to play [default: 100, or more if the file asks for more]
    #[arg(long, short = 'n', value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MOST_RUNS)))]
    runs: Option<u32>,
    /// Fixes every run
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many runs are played at once [default: one for each core]
    #[arg(long, short, value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Let this team play our part too, from the same seeds, and say which does better
    #[arg(long, value_name = "TEAM")]
    compare: Option<OsString>,
    /// Write replay pages with traces: for runs by number, or for the first three runs of an outcome
    #[arg(long, value_name = "RUN|OUTCOME", value_delimiter = ',')]
    replay: Vec<String>,
    /// Where the replays go [default: a new folder in ./results]
    #[arg(long, value_name = "DIR", requires = "replay")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Start from this cycle of the log
    #[arg(long, value_name = "N", help_heading = CUTTING)]
    cycle: Option<u32>,
    /// Start 50 cycles before the match's Nth goal
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = CUTTING)]
    goal: Option<u32>,
    /// Whose part we play: left, right or a team's name [default: with --goal the team that conceded, else left]
    #[arg(long, value_name = "SIDE", requires = "cut", help_heading = CUTTING)]
    us: Option<String>,
    /// Keep the drill in this new file
    #[arg(long, value_name = "FILE", requires = "cut", help_heading = CUTTING)]
    save: Option<PathBuf>,
    /// Only cut: save the drill, or without --save print it
    #[arg(long, requires = "cut", conflicts_with_all = ["runs", "compare", "replay", "json"], help_heading = CUTTING)]
    no_play: bool,
}

const CUTTING: &str = "Cutting a drill from a game log";

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let Some(drill) = read_drill(&arguments)? else { return Ok(()) };
    let total = arguments.runs.unwrap_or(drill.runs());
    let wishes: Vec<Wish> =
        arguments.replay.iter().map(|word| Wish::read(word, &drill, total)).collect::<Result<_, _>>()?;
    let arguments_of_teams = [&arguments.first, &arguments.second].into_iter().chain(&arguments.compare);
    let entrants = arguments_of_teams.map(|team| Entrant::resolve(Some(team))).collect::<Result<Vec<_>, _>>()?;
    Entrant::show_warnings(&entrants);
    let ((our_name, us), (their_name, them)) = (team(&entrants[0])?, team(&entrants[1])?);
    let rival = entrants.get(2).map(team).transpose()?;

    let jobs = arguments.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let progress = ProgressBar::new(u64::from(total) * (1 + u64::from(rival.is_some())));
    let play = |teams: &[Arc<Team>; 2]| drill.play(teams, arguments.seed, 1..total + 1, jobs, || progress.inc(1));
    let teams = [us, Arc::clone(&them)];
    let runs = play(&teams);
    let rival =
        rival.map(|(name, team)| (if name == our_name { format!("{name}-2") } else { name }, play(&[team, them])));
    progress.finish_and_clear();

    let numbers: BTreeSet<u32> = wishes.iter().flat_map(|wish| wish.numbers(&drill, &runs)).collect();
    let pages = write_replays(
        &arguments,
        &drill,
        &teams,
        numbers.into_iter().map(|number| (number, runs[number as usize - 1])),
    )?;
    let rival = rival.as_ref().map(|(name, runs)| (name.as_str(), runs.as_slice()));
    let report = Report { drill: &drill, seed: arguments.seed, names: [&our_name, &their_name], runs: &runs, rival };
    if arguments.json {
        let mut object = report.to_json();
        object["pages"] = json!(pages.iter().map(|page| page.to_string_lossy()).collect::<Vec<_>>());
        println!("{object}");
    } else {
        print!("{report}");
        pages.iter().for_each(|page| println!("To watch a run, open {}", page.display()));
    }
    let failed = report.failed_expectations();
    ensure!(failed == 0, "expectations that failed: {failed}");
    Ok(())
}

fn team(entrant: &Entrant) -> anyhow::Result<(String, Arc<Team>)> {
    Ok((entrant.name().to_owned(), entrant.team().context("a drill is played in process, by abc2 teams only")?))
}

/// Nothing if the drill was only to be cut.
fn read_drill(arguments: &Arguments) -> anyhow::Result<Option<Drill>> {
    let file = &arguments.file;
    let (drill, warnings) = match arguments.cycle.map(CutPoint::Cycle).or(arguments.goal.map(CutPoint::BeforeGoal)) {
        Some(point) => {
            let text = cut(file, point, arguments.us.as_deref())?;
            let loaded = Drill::from_text(&format!("the drill cut from {}", file.display()), &text)?;
            if let Some(path) = &arguments.save {
                let saved = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
                saved.with_context(|| format!("cannot save the drill as {}", path.display()))?;
                eprintln!("The drill is in {}", path.display());
            } else if arguments.no_play {
                print!("{text}");
            }
            loaded
        }
        None if [".rcg", ".rcg.gz"].iter().any(|end| file.to_string_lossy().ends_with(end)) => {
            return Err(bad_usage(format!(
                "{} is a game log; say where to cut it, with --cycle or --goal",
                file.display()
            )));
        }
        None => Drill::load(file)?,
    };
    warnings.iter().for_each(|warning| eprintln!("{warning}"));
    Ok((!arguments.no_play).then_some(drill))
}

/// One value of `--replay`.
enum Wish {
    Run(u32),
    Outcome(String),
}

impl Wish {
    fn read(word: &str, drill: &Drill, total: u32) -> anyhow::Result<Self> {
        match word.parse() {
            Ok(number) if (1..=total).contains(&number) => Ok(Self::Run(number)),
            Ok(number) => Err(bad_usage(format!("cannot replay run {number}: the runs are 1 to {total}"))),
            Err(_) if drill.outcomes().any(|name| name == name_key(word)) => Ok(Self::Outcome(name_key(word))),
            Err(_) => Err(bad_usage(format!(
                "cannot replay `{word}`: it is neither a run's number nor one of {}{}",
                drill.outcomes().collect::<Vec<_>>().join(", "),
                suggestion(word, drill.outcomes())
            ))),
        }
    }

    fn numbers(&self, drill: &Drill, runs: &[Run]) -> Vec<u32> {
        let outcome = match self {
            Self::Run(number) => return vec![*number],
            Self::Outcome(outcome) => outcome,
        };
        let found = (1..).zip(runs).filter(|(_, run)| drill.outcome(run) == outcome).map(|(number, _)| number);
        let numbers: Vec<u32> = found.take(REPLAYS_OF_AN_OUTCOME).collect();
        if numbers.is_empty() {
            eprintln!("No run ended in {outcome}, so there is none to replay");
        }
        numbers
    }
}

fn write_replays(
    arguments: &Arguments,
    drill: &Drill,
    teams: &[Arc<Team>; 2],
    runs: impl ExactSizeIterator<Item = (u32, Run)>,
) -> anyhow::Result<Vec<PathBuf>> {
    if runs.len() == 0 {
        return Ok(Vec::new());
    }
    let folder = arguments.out.clone().map_or_else(|| lab::fresh_folder(Path::new("results"), "drill"), Ok)?;
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let write = |(number, run): (u32, Run)| {
        // Earlier replays in the folder are never overwritten.
        let name = format!("run-{number}-{}", drill.outcome(&run));
        let names = std::iter::once(name.clone()).chain((2..u32::MAX).map(|copy| format!("{name}-{copy}")));
        let is_free =
            |stem: &PathBuf| ["rcg", "rcl", "html", "traces"].iter().all(|end| !stem.with_extension(end).exists());
        let stem = names.map(|name| folder.join(name)).find(is_free).context("the folder is full")?;
        drill.record(teams, arguments.seed, number, &stem)?;
        let log = stem.with_extension("rcg");
        let page = viewer::page_beside(&log);
        viewer::write_page(&log, None, &page)?;
        Ok(page)
    };
    runs.map(write).collect()
}
