//! `abc2 drill`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::{ArgGroup, value_parser};
use serde_json::json;

use super::playing::{Playing, bad_usage, resolve_teams};
use crate::app::viewer;
use crate::lab::drill::{CutPoint, Drill, MOST_RUNS, Run, cut};
use crate::lab::{self, Conditions, DrillSeries};
use crate::system::output::{DraftFolder, Replace, write_file};
use crate::team::trace;
use crate::text::{name_key, suggestion};

/// How many runs `--replay OUTCOME` shows.
const REPLAYS_OF_AN_OUTCOME: usize = 3;

/// Play one situation many times, and count how it ends
#[derive(clap::Args)]
#[command(group = ArgGroup::new("cut").args(["cycle", "goal"]))]
#[command(
    after_help = "A TEAM is anything that `abc2 match` takes. The status is 1 if an expectation of the file fails.

Examples:
  abc2 drill drills/our-corner.drill --runs 500                    how often does a corner score?
  abc2 drill drills/our-corner.drill my-team --compare builtin     did my edit help?
  abc2 drill drills/hold-out.drill my-team ~/helios-base/src       how do we defend against a foreign team?
  abc2 drill drills/one-on-one.drill --replay caught               pages that show why
  abc2 drill game.rcg my-team --goal 2                             defend the match's second goal again
  abc2 drill game.rcg --cycle 2310 --us right --save counter.drill --no-play"
)]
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
    /// Let this team play our part too, from the same seeds, and say which does better
    #[arg(long, value_name = "TEAM")]
    compare: Option<OsString>,
    /// Write replay pages with traces: for runs by number, or for the first three runs of an outcome
    #[arg(long, value_name = "RUN|OUTCOME", value_delimiter = ',')]
    replay: Vec<String>,
    /// Where runs and replays are kept, so that the drill can be resumed [default: if need be, a new folder in ./results]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Start from this cycle of the log
    #[arg(long, value_name = "N", help_heading = CUTTING)]
    cycle: Option<u32>,
    /// Start where the attack began that led to the match's Nth goal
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
    #[command(flatten)]
    playing: Playing,
}

const CUTTING: &str = "Cutting a drill from a game log";

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let Some(drill) = read_drill(&arguments)? else { return Ok(()) };
    let total = arguments.runs.unwrap_or(drill.runs());
    let wishes: Vec<Wish> =
        arguments.replay.iter().map(|word| Wish::read(word, &drill, total)).collect::<Result<_, _>>()?;
    let teams = resolve_teams([&arguments.first, &arguments.second].into_iter().chain(&arguments.compare).map(Some))?;
    let mut runner = arguments.playing.runner(Conditions::default())?;
    runner.seed.get_or_insert(1);
    // Runs in process are so cheap that they are kept only on request.
    let is_kept =
        !wishes.is_empty() || arguments.playing.is_on_slurm() || teams.iter().any(|team| team.files().is_none());
    let out = match arguments.out {
        None if is_kept => Some(lab::fresh_folder(Path::new("results"), "drill")?),
        out => out,
    };
    let series = DrillSeries::new(&drill, teams, !wishes.is_empty(), &runner, out.as_deref())?;
    let report = series.play(&runner, total)?;

    let numbers = BTreeSet::from_iter(wishes.iter().flat_map(|wish| wish.numbers(&drill, &report.runs)));
    let numbers = Vec::from_iter(numbers);
    let name = |number: &u32| format!("run-{number}-{}", drill.outcome(&report.runs[*number as usize - 1]));
    let replays = numbers.iter().map(name).zip(series.logs(&runner, &numbers)?).zip(out.iter().cycle());
    let pages = replays.map(|((name, log), out)| write_replay(&log, out, &name)).collect::<anyhow::Result<Vec<_>>>()?;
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

/// Nothing if the drill was only to be cut.
fn read_drill(arguments: &Arguments) -> anyhow::Result<Option<Drill>> {
    let file = &arguments.file;
    let (drill, warnings) = match arguments.cycle.map(CutPoint::Cycle).or(arguments.goal.map(CutPoint::BeforeGoal)) {
        Some(point) => {
            let text = cut(file, point, arguments.us.as_deref())?;
            let loaded = Drill::from_text(&format!("the drill cut from {}", file.display()), &text)?;
            if let Some(path) = &arguments.save {
                let saved = write_file(path, Replace::Nothing, text.as_bytes());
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

/// Copies a run's logs and traces into `folder`, and gives the page that it makes of them.
fn write_replay(log: &Path, folder: &Path, name: &str) -> anyhow::Result<PathBuf> {
    // Earlier replays in the folder are never overwritten.
    let names = std::iter::once(name.to_owned()).chain((2..u32::MAX).map(|copy| format!("{name}-{copy}")));
    let is_free = |name: &String| {
        ["rcg", "rcl", "html", "traces"].iter().all(|end| !folder.join(name).with_extension(end).exists())
    };
    let name = PathBuf::from(names.into_iter().find(is_free).context("the folder is full")?).with_extension("rcg");
    let draft = DraftFolder::new(folder, None)?;
    let copy = draft.path().join(&name);
    for end in ["rcg", "rcl"] {
        fs::copy(log.with_extension(end), copy.with_extension(end))?;
    }
    for file in trace::folder_beside(log).read_dir().into_iter().flatten().flatten() {
        fs::create_dir_all(trace::folder_beside(&copy))?;
        fs::copy(file.path(), trace::folder_beside(&copy).join(file.file_name()))?;
    }
    viewer::write_page(&copy, None, &viewer::page_beside(&copy))?;
    draft.finish()?;
    Ok(viewer::page_beside(&folder.join(name)))
}
