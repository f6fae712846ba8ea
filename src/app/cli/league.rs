//! `abc2 league`.

use std::ffi::OsString;

use serde_json::json;

use super::playing::{Playing, Refereeing, Results, bad_usage, check_all_valid};
use crate::app::viewer;
use crate::lab::{Keep, League, Member, Projector};

/// Play a round robin, and write its table and a page that leads to every replay
#[derive(clap::Args)]
#[command(
    after_help = "A TEAM is anything that `abc2 match` takes. One that does not load, fails to start or dies forfeits.
The same --out resumes a league; a team that is new or has been edited plays only its own games.

Examples:
  abc2 league class/* builtin --out week-1
  abc2 league class/* builtin --out week-1 --games 10      adds eight games to each pairing
  abc2 league class/* --set server::half_time=60 --on slurm"
)]
pub(super) struct Arguments {
    /// Two teams or more
    #[arg(value_name = "TEAM", required = true)]
    teams: Vec<OsString>,
    /// How many games each pair of teams plays; sides swap after each [default: 2, or as before when resuming]
    #[arg(long, short = 'n', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    games: Option<u16>,
    /// Keep every game's logs beside its replay, for `abc2 stats` and `abc2 export`
    #[arg(long)]
    keep_logs: bool,
    /// Record why each of our players did what it did, for the replays; keeps the logs too
    #[arg(long)]
    trace: bool,
    /// Write no replays, which saves time and space
    #[arg(long)]
    no_replays: bool,
    /// Play the games again that were forfeited in earlier runs
    #[arg(long, requires = "out")]
    retry_forfeits: bool,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let runner = arguments.playing.runner(arguments.refereeing.conditions()?)?;
    let members = Member::resolve_all(&arguments.teams, arguments.results.out.as_deref())?;
    if members.len() < 2 {
        return Err(bad_usage("a league needs at least two teams; for all those in a folder, write FOLDER/*"));
    }
    let folder = arguments.results.folder("league")?;
    let projector: Projector = |log, page| viewer::write_page(log, None, page);
    let league = League {
        members,
        games: arguments.games.map(u64::from),
        keep: Keep { logs: arguments.keep_logs || arguments.trace, traces: arguments.trace, ..Keep::default() },
        projector: (!arguments.no_replays).then_some(projector),
        retries_forfeits: arguments.retry_forfeits,
    };
    let page = folder.join("index.html");
    let standings = league.play(&runner, &folder, |standings| viewer::write_league_page(standings, &page))?;

    if arguments.results.json {
        let places = json!({ "folder": folder.to_string_lossy(), "page": page.to_string_lossy() });
        serde_json::to_writer(std::io::stdout(), &standings.to_json(places))?;
        println!();
    } else {
        println!("{standings}\nFor the cross table and the replays, open {}", page.display());
    }
    check_all_valid(standings.invalid_games(), &folder)
}
