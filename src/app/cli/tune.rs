//! `abc2 tune`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::value_parser;

use super::playing::{Playing, Refereeing, bad_usage, positive_number, team_and_programme};
use crate::lab::{Budget, TunableTeam, Tuning};

/// Search for better numbers in a team's files, and write the result as a new team
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 tune my-team --against builtin --out tuned --minutes 30
  abc2 tune my-team --against builtin --out tuned --only heuristics --only Pass
  abc2 tune my-team --against a --against b --out tuned --minutes 120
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
    #[arg(long, value_name = "FILE", conflicts_with_all = ["self_play", "split", "set", "server"])]
    drill: Vec<PathBuf>,
    /// A new folder for the tuned team; a tuning that is there already is resumed
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// The budget in full games, the final series included [default: 1200, or as before when resuming]
    #[arg(long, short = 'n', value_name = "N")]
    games: Option<u32>,
    /// The budget in time instead
    #[arg(long, conflicts_with = "games", value_parser = positive_number)]
    minutes: Option<f64>,
    /// Tune only where this is part of the file's path or of a name; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Leave alone what matches in that way; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// Only move many numbers a little, and do not look for large gains first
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
    /// Games planned at a time, which bounds how many run at once [default: 40; in drills, 20; on Slurm, 400]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(4..=10_000))]
    round: Option<u64>,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let (team, programme) =
        team_and_programme(arguments.team.as_ref(), &arguments.against, Some("builtin"), &arguments.drill)?;
    let mut subject = TunableTeam::new(team)?;
    subject.narrow(&arguments.only, &arguments.skip).map_err(bad_usage)?;
    let Some(folder) = arguments.out.filter(|_| !arguments.list) else {
        subject.list().for_each(|line| println!("{line}"));
        return Ok(());
    };
    let input = Path::new(arguments.team.as_deref().unwrap_or(".".as_ref()));
    if folder.canonicalize().is_ok_and(|folder| input.canonicalize().is_ok_and(|input| input == folder)) {
        return Err(bad_usage("--out must be another folder than the team's, which is never overwritten"));
    }
    let runner = arguments.playing.runner(arguments.refereeing.conditions()?)?;
    let usual_round = match (arguments.playing.is_on_slurm(), arguments.drill.is_empty()) {
        (true, _) => 400,
        (false, true) => 40,
        (false, false) => 20,
    };
    let budget = arguments.minutes.map(Budget::Minutes).or(arguments.games.map(|games| Budget::Games(games.into())));
    let tuning = Tuning {
        subject,
        programme,
        budget,
        only_polishes: arguments.polish,
        round: arguments.round.unwrap_or(usual_round),
        self_play_percent: arguments.self_play,
        split: arguments.split,
        final_games: arguments.final_games,
    };
    budget.map_or(Ok(()), |budget| tuning.check(budget)).map_err(bad_usage)?;
    let report = tuning.run(&runner, &folder)?;
    println!("{report}The team is in {}, with changes.txt and progress.svg", folder.display());
    Ok(())
}
