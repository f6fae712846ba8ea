//! `abc2 scout`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::value_parser;

use super::playing::{Playing, Refereeing, Results, resolve_teams, team_name};
use crate::app::viewer::{REPORT_FILE, write_replays, write_report};
use crate::lab::scout::{DOUBLE_FOLDER, Profile, Scouting};
use crate::lab::{Programme, TeamLogs};

/// Say from its logs how a team plays, cut its attacks as drills, and make a double of it to spar with
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 scout logs/ --team HELIOS2022 --out helios     then open helios/index.html
  abc2 match my-team helios/double --games 40         spar with its double
  abc2 scout results/ --team my-team --no-double      how do we concede?")]
pub(super) struct Arguments {
    /// Game logs, archives or folders of them
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// The team to scout, by its name in the logs
    #[arg(long, value_name = "NAME")]
    team: Option<String>,
    /// The folder of an earlier scouting, whose team is then what counts as usual [default: builtin against itself]
    #[arg(long, value_name = "DIR")]
    usual: Option<PathBuf>,
    /// Write only the report and the drills, which takes seconds
    #[arg(long, conflicts_with_all = ["games", "against", "unseen"], help_heading = DOUBLE)]
    no_double: bool,
    /// How many games are played to fit it and judge it
    #[arg(long, short = 'n', value_name = "N", default_value_t = 64, value_parser = value_parser!(u64).range(1..=10_000), help_heading = DOUBLE)]
    games: u64,
    /// Whom it plays in them, which is best the team's opponent in the logs; repeat it for a pool
    #[arg(long, value_name = "TEAM", default_value = "builtin", help_heading = DOUBLE)]
    against: Vec<OsString>,
    /// Logs to judge it on; may be repeated [default: the last quarter of the logs, which it is then not fitted to]
    #[arg(long, value_name = "LOG", help_heading = DOUBLE)]
    unseen: Vec<PathBuf>,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

const DOUBLE: &str = "The double";

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let logs = TeamLogs::find(arguments.logs)?;
    let programme = Programme::new(resolve_teams(arguments.against.iter().map(Some))?, Vec::new());
    let scouting = Scouting {
        name: team_name("--team", arguments.team.as_deref(), &logs)?.to_owned(),
        logs,
        unseen: (!arguments.unseen.is_empty()).then(|| TeamLogs::find(arguments.unseen)).transpose()?,
        usual: arguments.usual.as_deref().map_or_else(|| Ok(Profile::usual()), Profile::load)?,
    };
    let (mut scouted, unseen) = scouting.read()?;
    let (runner, folder) =
        (arguments.playing.runner(arguments.refereeing.conditions()?)?, arguments.results.folder("scout")?);
    let dossier = scouted.open(&runner, &folder, unseen)?;
    write_replays(&scouted, &folder)?;
    write_report(&scouted, &folder)?;
    if !arguments.no_double {
        eprintln!("The report is ready in {}. The double comes next.", folder.join(REPORT_FILE).display());
        dossier.fit_double(&mut scouted, &programme, arguments.games)?;
        write_report(&scouted, &folder)?;
    }
    if arguments.results.json {
        println!("{}", scouted.to_json());
        return Ok(());
    }
    println!("{scouted}\nTo read the report, open {}", folder.join(REPORT_FILE).display());
    if scouted.has_double {
        println!("The double is the team {}", folder.join(DOUBLE_FOLDER).display());
    }
    Ok(())
}
