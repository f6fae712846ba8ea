//! `abc2 match`.

use std::ffi::OsString;
use std::path::Path;

use anyhow::ensure;
use serde_json::json;

use super::playing::{Playing, Refereeing, Results, bad_usage, check_all_valid, positive_number, resolve_teams};
use crate::app::viewer::{self, LivePage};
use crate::lab::{Keep, Series};

/// Play one match or a series, and say which team is better
#[derive(clap::Args)]
#[command(after_help = "A TEAM is `builtin`, a team folder, a foreign team's folder with a start.sh or start, or
FOLDER::COMMAND with {host}, {port}, {coach_port} and {name} filled in.

Examples:
  abc2 match                                             one match, and a page to watch it on
  abc2 match --trace                                     the page also shows why each player acted
  abc2 match --watch                                     the same, shown while it is played
  abc2 match my-team builtin --games 200                 did my edit help?
  abc2 match my-team builtin --games 2000 --stop-early   stop as soon as that is known
  abc2 match my-team a b --compare builtin --games 40    which does better against these two?
  abc2 match builtin ~/helios-base/src --games 10 --server rcssserver
  abc2 match builtin 'rivals::./run --port {port} --name {name}'")]
pub(super) struct Arguments {
    /// [default: the current folder if it is a team, else builtin]
    #[arg(value_name = "TEAM")]
    first: Option<OsString>,
    /// The opponent, with the same default, or several that take turns
    #[arg(value_name = "TEAM")]
    opponents: Vec<OsString>,
    /// Let this team play the same games too, and say which does better
    #[arg(long, value_name = "TEAM")]
    compare: Option<OsString>,
    /// How many games to play; sides swap after each [default: 1, or as before when resuming]
    #[arg(long, short = 'n', value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    games: Option<u32>,
    /// Stop once a sequential test finds a difference, or rules out one of this many goals a game
    #[arg(long, value_name = "GOALS", num_args = 0..=1, require_equals = true, default_missing_value = "0.5")]
    #[arg(value_parser = positive_number, requires = "games")]
    stop_early: Option<f64>,
    /// Keep every game's logs, as a single match does anyway
    #[arg(long)]
    keep_logs: bool,
    /// Record why each of our players did what it did, for the page and `abc2 explain`; keeps the logs too
    #[arg(long)]
    trace: bool,
    /// Show the match in the browser while it is played, with our players' reasons; its address is the first line printed
    #[arg(long, conflicts_with_all = ["compare", "stop_early"])]
    watch: bool,
    /// With --watch, do not open a browser
    #[arg(long, requires = "watch")]
    no_open: bool,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let runner = arguments.playing.runner(arguments.refereeing.conditions()?)?;
    let opponents = (0..arguments.opponents.len().max(1)).map(|index| arguments.opponents.get(index));
    let given = [arguments.first.as_ref()].into_iter().chain(opponents).chain(arguments.compare.as_ref().map(Some));
    let mut teams = resolve_teams(given)?;
    let can_trace = teams.iter().any(|team| team.files().is_some());
    ensure!(!arguments.trace || can_trace, "only an abc2 team can be traced, and all these teams are foreign");
    let traces = arguments.trace || (arguments.watch && can_trace);
    if arguments.watch && (arguments.games > Some(1) || teams.len() > 2 || arguments.playing.is_on_slurm()) {
        return Err(bad_usage("--watch shows one match, which is played on this machine"));
    }
    let title = format!("{}-vs-{}", teams[0].name(), teams[1].name());
    let folder = arguments.results.folder(&title)?;
    let series = Series {
        compared: arguments.compare.and_then(|_| teams.pop()),
        team: teams.remove(0),
        opponents: teams,
        games: arguments.games.map(u64::from),
        stop_early_goals: arguments.stop_early,
        keep: Keep { logs: arguments.keep_logs || traces || arguments.watch, traces, ..Keep::default() },
        kept_games: u64::MAX,
    };
    let game_folder = Series::game_log(&folder, 1).with_file_name("");
    let live = arguments.watch.then(|| LivePage::open(game_folder, !arguments.no_open)).transpose()?;
    let summary = series.play(&runner, &folder)?;

    let log = Series::game_log(&folder, 1);
    let page =
        (summary.is_single_match() && summary.invalid_games() == 0 && log.exists()).then(|| viewer::page_beside(&log));
    if let Some(page) = &page {
        viewer::write_page(&log, None, page)?;
    }
    if arguments.results.json {
        let places = json!({ "folder": folder.to_string_lossy(), "page": page.as_deref().map(Path::to_string_lossy) });
        serde_json::to_writer(std::io::stdout(), &summary.to_json(places))?;
        println!();
    } else if let Some(page) = &page {
        println!(
            "{summary}\nThe logs are in {}\nTo watch the match, open {}",
            log.with_file_name("").display(),
            page.display()
        );
    } else {
        println!("{summary}The results are in {}", folder.display());
    }
    if let Some(live) = live {
        live.finish(
            page.map_or(summary.to_string(), |page| format!("The match is over. Its page is {}", page.display())),
        );
    }
    check_all_valid(summary.invalid_games(), &folder)
}
