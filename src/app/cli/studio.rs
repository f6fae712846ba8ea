//! `abc2 studio`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::value_parser;

use crate::app::studio::{self, Studio};
use crate::lab::Entrant;
use crate::team::files::Choice;

/// Edit a team in the browser, see what it would do, and learn whether an edit helped
#[derive(clap::Args)]
#[command(
    after_help = "The first line of standard output is the studio's address. It holds a secret token, and works only on this machine.

Examples:
  abc2 studio my-team                        offers to start the team if there is none yet
  abc2 studio my-team --against rivals       series can also be played against that team
  abc2 studio my-team --scouting helios      with what `abc2 scout --out helios` found"
)]
pub(super) struct Arguments {
    /// A team folder, a new folder, or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "P")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
    /// A further team to compare with, of any kind that `abc2 match` takes; may be repeated
    #[arg(long, value_name = "TEAM")]
    against: Vec<OsString>,
    /// A folder that `abc2 scout` wrote, for its report, its drills and its double; may be repeated [default: the last five in --out]
    #[arg(long, value_name = "DIR")]
    scouting: Vec<PathBuf>,
    /// Where results and replays go
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// How many games or runs are played at once [default: one for each core]
    #[arg(long, short, value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let rivals = arguments.against.iter().map(|team| Entrant::resolve(Some(team))).collect::<Result<Vec<_>, _>>()?;
    Entrant::show_warnings(&rivals);
    let jobs = arguments.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let studio =
        Studio::new(&Choice::resolve(arguments.team.as_deref()), arguments.out, rivals, &arguments.scouting, jobs)?;
    studio::serve(studio, arguments.port.unwrap_or(0), !arguments.no_open)
}
