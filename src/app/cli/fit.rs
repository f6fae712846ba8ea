//! `abc2 fit`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::playing::{bad_usage, jobs_or_cores};
use crate::lab::drill::Drill;
use crate::lab::{Conditions, Fitting, Server, fresh_seed};
use crate::soccer::gamelog::find_logs;
use crate::team::files::Choice;
use crate::team::model::Topic;

const USUAL_GAMES: u16 = 100;
const USUAL_ROUNDS: u16 = 3;

/// Learn the chances of kicks and the worth of places from games, and write the result as a new team
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 fit my-team --out fitted                        from games against itself
  abc2 fit my-team --against rival --out fitted        from games against another team folder
  abc2 fit my-team --log logs --facing Rival --out fitted   from the kicks that anybody made against Rival")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// A new folder for the fitted team
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A team folder or `builtin` to play; repeat it for a pool [default: the team itself]
    #[arg(long, value_name = "TEAM")]
    against: Vec<PathBuf>,
    /// Learn from this drill too; may be repeated
    #[arg(long, value_name = "FILE")]
    drill: Vec<PathBuf>,
    /// Learn from a game log of any two teams, or a folder of logs; may be repeated
    #[arg(long, value_name = "PATH")]
    log: Vec<PathBuf>,
    /// In the logs, count only the kicks made against the team of this name
    #[arg(long, value_name = "NAME", requires = "log")]
    facing: Option<String>,
    /// Fit only this model; may be repeated
    #[arg(long, value_name = "MODEL", value_parser = topic_parser())]
    only: Vec<Topic>,
    /// Start from the hand-set curves, and not from the team's models
    #[arg(long)]
    afresh: bool,
    /// Matches in each round [default: 100; with --log or --drill, 0]
    #[arg(long, short = 'n', value_name = "N", value_parser = value_parser!(u16).range(..=2000))]
    games: Option<u16>,
    /// Runs of each drill in each round
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = value_parser!(u32).range(1..=100_000))]
    runs: u32,
    /// Each round plays by the models of the last [default: 3; with only logs, 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    rounds: Option<u16>,
    /// The most by which players misjudge a kick's gain on purpose, so that they try new things
    #[arg(long, value_name = "PERCENT", default_value_t = 25, value_parser = value_parser!(u8).range(..=100))]
    whim: u8,
    /// An option of rcssserver for the matches; halves are in seconds
    #[arg(long, value_name = "server::NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
    /// Fixes every game, and so the models [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// How many games are played at once [default: one for each core]
    #[arg(long, short, value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

fn topic_parser() -> impl TypedValueParser<Value = Topic> {
    let named = |name: String| Topic::ALL.into_iter().find(|topic| topic.name() == name).ok_or("no such model");
    PossibleValuesParser::new(Topic::ALL.map(Topic::name)).try_map(named)
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let is_given_material = !arguments.log.is_empty() || !arguments.drill.is_empty();
    let games = arguments.games.unwrap_or(if is_given_material { 0 } else { USUAL_GAMES });
    if games == 0 && !is_given_material {
        return Err(bad_usage("with --games 0 there is nothing to learn from; add --log or --drill"));
    }
    let conditions = Conditions { server: Server::Embedded, options: arguments.set, patience_seconds: 0 };
    conditions.check().map_err(bad_usage)?;
    let plays = games > 0 || !arguments.drill.is_empty();
    let fitting = Fitting {
        team: Choice::resolve(arguments.team.as_deref()).load()?,
        opponents: arguments.against.iter().map(|team| Choice::resolve(Some(team)).load()).collect::<Result<_, _>>()?,
        drills: arguments
            .drill
            .iter()
            .map(|file| Drill::load(file).map(|(drill, _)| drill))
            .collect::<Result<_, _>>()?,
        logs: if arguments.log.is_empty() { Vec::new() } else { find_logs(arguments.log)? },
        facing: arguments.facing,
        topics: if arguments.only.is_empty() { Topic::ALL.into() } else { arguments.only },
        is_afresh: arguments.afresh,
        rounds: arguments.rounds.unwrap_or(if plays { USUAL_ROUNDS } else { 1 }).into(),
        games: games.into(),
        runs: arguments.runs,
        whim: f64::from(arguments.whim) / 100.0,
        conditions,
        seed: arguments.seed.unwrap_or_else(fresh_seed),
        jobs: jobs_or_cores(arguments.jobs),
    };
    let report = fitting.run(&arguments.out)?;
    println!(
        "{report}The team is in {}, with calibration.svg. The seed was {}.",
        arguments.out.display(),
        fitting.seed
    );
    Ok(())
}
