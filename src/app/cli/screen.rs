//! `abc2 screen`.

use std::ffi::OsString;
use std::path::PathBuf;

use serde_json::json;

use super::playing::{Playing, Refereeing, Results, team_and_programme};
use crate::lab::{Ideas, Screening};

/// Try many ideas for a team in one series, and say what each is worth
#[derive(clap::Args)]
#[command(
    after_help = r#"Each line of IDEAS gives two ways to play, as in: slack = ["Place_Slack 0.07", "Place_Slack 0.17"]

Examples:
  abc2 screen my-team ideas.toml --blocks 16           each candidate plays its opposite
  abc2 screen my-team ideas.toml --against rival --drill drills/hold-out.drill"#
)]
pub(super) struct Arguments {
    /// A team folder or `builtin`
    team: OsString,
    /// A TOML file
    ideas: PathBuf,
    /// Each has a candidate or two for every idea [default: 1, or as before when resuming]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1000))]
    blocks: Option<u64>,
    /// An opponent, as for `abc2 match`; repeat it for a pool [default: each candidate's opposite; in drills, builtin]
    #[arg(long, value_name = "TEAM")]
    against: Vec<OsString>,
    /// Play 25 runs of this drill in place of matches; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["set", "server"])]
    drill: Vec<PathBuf>,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let runner = arguments.playing.runner(arguments.refereeing.conditions()?)?;
    let (team, programme) =
        team_and_programme(Some(&arguments.team), &arguments.against, Some("builtin"), &arguments.drill)?;
    let has_opponents = !arguments.against.is_empty() || !arguments.drill.is_empty();
    let ideas = Ideas::load(&arguments.ideas)?;
    let screening = Screening { team, ideas, programme: has_opponents.then_some(programme), blocks: arguments.blocks };
    let folder = arguments.results.folder("screen")?;
    let effects = screening.run(&runner, &folder)?;
    if arguments.results.json {
        println!("{}", json!(effects));
    } else {
        println!("{effects}The results are in {}", folder.display());
    }
    Ok(())
}
