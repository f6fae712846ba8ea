//! `abc2 tune`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::value_parser;

use super::playing::{Playing, bad_usage, positive_number};
use crate::lab::{self, Budget, DrillTuning, Entrant, Subject, Tuning, Venue};

/// Search for better numbers in a team's files, and write the result as a new team
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 tune my-team --against builtin --out tuned --minutes 30
  abc2 tune my-team --against builtin --out tuned --only heuristics --only Pass
  abc2 tune my-team --polish --against a --against b --out tuned --minutes 120
  abc2 tune my-team --drill drills/our-corner.drill --only corner --out tuned
  abc2 tune my-team --only heuristics --list            what would be tuned
  abc2 tune --against a --against b --out tuned --games 50000 --on slurm --sbatch=--time=30")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<OsString>,
    /// An opponent, as for `abc2 match`; repeat it for a pool
    #[arg(long, value_name = "TEAM", required_unless_present_any = ["list", "drill"])]
    against: Vec<OsString>,
    /// Tune for the successes of this drill and not in matches, with 25 runs for a game; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["self_play", "split", "round", "set", "server", "on"])]
    drill: Vec<PathBuf>,
    /// A new folder for the tuned team; a tuning that is there already is resumed
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// The budget in full games, the final series included
    #[arg(long, short = 'n', value_name = "N", default_value_t = 1200)]
    games: u32,
    /// The budget in time instead
    #[arg(long, conflicts_with = "games", value_parser = positive_number)]
    minutes: Option<f64>,
    /// Tune only where this is part of the file's path or of a name; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Leave alone what matches in that way; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// Move many numbers a little, for a team that is good already; otherwise it looks for a few large gains
    #[arg(long)]
    polish: bool,
    /// List what would be tuned, and play nothing
    #[arg(long)]
    list: bool,
    /// The share of the search in which candidates play each other [default: 90 for games in process, else 0]
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u64).range(..=100))]
    self_play: Option<u64>,
    /// Short games that the search plays in place of a full one [default: 5 for usual games in process, else 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=30))]
    split: Option<u64>,
    /// Games for each team in the final series [default: a twelfth of the budget]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(2..=1_000_000))]
    final_games: Option<u64>,
    /// Games planned at a time, which bounds how many run at once [default: 40; on Slurm, 400]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(4..=10_000))]
    round: Option<u64>,
    #[command(flatten)]
    playing: Playing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let team = Entrant::resolve(arguments.team.as_deref())?;
    let usual = (arguments.against.is_empty()).then(|| OsString::from("builtin"));
    let against = arguments.against.iter().chain(&usual).filter(|_| !arguments.list);
    let opponents: Vec<_> = against.map(|team| Entrant::resolve(Some(team))).collect::<Result<_, _>>()?;
    Entrant::show_warnings(opponents.iter().chain([&team]));
    let mut subject = Subject::new(team)?;
    subject.narrow(&arguments.only, &arguments.skip).map_err(bad_usage)?;
    if arguments.polish {
        subject.polish();
    }
    let Some(folder) = arguments.out.filter(|_| !arguments.list) else {
        subject.list().for_each(|line| println!("{line}"));
        return Ok(());
    };
    let input = Path::new(arguments.team.as_deref().unwrap_or(".".as_ref()));
    if folder.canonicalize().is_ok_and(|folder| input.canonicalize().is_ok_and(|input| input == folder)) {
        return Err(bad_usage("--out must be another folder than the team's, which is never overwritten"));
    }
    let venue = arguments.playing.venue()?;
    let budget = arguments.minutes.map_or(Budget::Games(arguments.games.into()), Budget::Minutes);
    if let (Venue::Local { jobs }, false) = (&venue, arguments.drill.is_empty()) {
        let (drills, seed, final_games) = (arguments.drill, arguments.playing.seed, arguments.final_games);
        lab::catch_signals()?;
        let report = DrillTuning { subject, drills, opponents, budget, seed, jobs: *jobs, final_games }.run(&folder)?;
        println!("{report}The team is in {}, with changes.txt", folder.display());
        return Ok(());
    }
    let tuning = Tuning {
        subject,
        opponents,
        conditions: arguments.playing.conditions()?,
        budget,
        seed: arguments.playing.seed,
        round: arguments.round.unwrap_or(if matches!(venue, Venue::Slurm(_)) { 400 } else { 40 }),
        self_play_percent: arguments.self_play,
        split: arguments.split,
        final_games: arguments.final_games,
    };
    tuning.check().map_err(bad_usage)?;
    lab::catch_signals()?;
    let report = tuning.run(&venue, &folder)?;
    println!("{report}The team is in {}, with changes.txt and progress.svg", folder.display());
    Ok(())
}
