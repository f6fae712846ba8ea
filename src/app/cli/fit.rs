//! `abc2 fit`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::playing::{Playing, bad_usage, team_and_programme};
use crate::lab::{Conditions, Fitting};
use crate::soccer::gamelog::find_logs;
use crate::team::model::Topic;

const USUAL_GAMES: u16 = 100;
const USUAL_ROUNDS: u16 = 3;

/// Learn the chances of kicks and the worth of places from games, and write the result as a new team
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 fit my-team --out fitted                        from games against itself
  abc2 fit my-team --against rival --out fitted        from games against any other team
  abc2 fit my-team --only correction --only fields --out fitted   by trying kicks and places at random
  abc2 fit my-team --log logs --facing Rival --out fitted   from the kicks that anybody made against Rival")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<OsString>,
    /// A new folder for the fitted team; a fit that is unfinished there is resumed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// An opponent, as for `abc2 match`; repeat it for a pool [default: the team itself]
    #[arg(long, value_name = "TEAM")]
    against: Vec<OsString>,
    /// Learn from this drill too; may be repeated
    #[arg(long, value_name = "FILE")]
    drill: Vec<PathBuf>,
    /// Learn from a game log of any two teams, or a folder of logs; may be repeated
    #[arg(long, value_name = "PATH")]
    log: Vec<PathBuf>,
    /// In the logs, count only the kicks made against the team of this name
    #[arg(long, value_name = "NAME", requires = "log")]
    facing: Option<String>,
    /// Fit only this model; may be repeated [default: all but the correction and the fields]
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
    #[command(flatten)]
    playing: Playing,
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
    let (forecasts, others): (Vec<Topic>, Vec<_>) = arguments.only.iter().partition(|topic| topic.is_forecast());
    if !others.is_empty() && (is_given_material || !forecasts.is_empty() || arguments.whim == 0) {
        return Err(bad_usage(
            "the correction and the fields learn from what is tried in matches, with the other models held still; \
            leave out --log, --drill, --whim 0 and any other --only",
        ));
    }
    let runner = arguments.playing.runner(Conditions { options: arguments.set, ..Conditions::default() })?;
    let (team, programme) = team_and_programme(arguments.team.as_ref(), &arguments.against, None, &arguments.drill)?;
    let plays = games > 0 || !arguments.drill.is_empty();
    let fitting = Fitting {
        team,
        programme,
        logs: if arguments.log.is_empty() { Vec::new() } else { find_logs(arguments.log)? },
        facing: arguments.facing,
        topics: if arguments.only.is_empty() { Topic::FORECASTS.into() } else { arguments.only },
        is_afresh: arguments.afresh,
        rounds: arguments.rounds.unwrap_or(if plays { USUAL_ROUNDS } else { 1 }).into(),
        games: games.into(),
        runs: arguments.runs,
        whim: f64::from(arguments.whim) / 100.0,
    };
    let report = fitting.run(&runner, &arguments.out)?;
    println!("{report}The team is in {}, with calibration.svg.", arguments.out.display());
    Ok(())
}
