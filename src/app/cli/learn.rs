//! `abc2 learn`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::value_parser;

use super::playing::{Playing, Refereeing, Results, positive_number, resolve_teams, team_name};
use crate::lab::scout::{Profile, Scouting};
use crate::lab::{Budget, Ideas, Learning, TeamLogs, USUAL_LEARNING_ROUND};

/// Learn rules that make a team better, and write them as a layer over it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 learn my-team --against builtin --minutes 30 --out better
  abc2 learn my-team --against rivals --log logs/ --facing Rivals --minutes 60 --out rematch
  abc2 learn my-team --idea 'if Shoot.Chance > 0.2 => Shoot is Up' --out better")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<OsString>,
    /// An opponent, as for `abc2 match`; repeat it for a pool [default: the double, or else the team itself]
    #[arg(long, value_name = "TEAM")]
    against: Vec<OsString>,
    /// Game logs of the opponent, archives or folders of them, from which a double is made to spar with
    #[arg(long, value_name = "PATH", num_args = 1..)]
    log: Vec<PathBuf>,
    /// The opponent's name in those logs
    #[arg(long, value_name = "NAME", requires = "log")]
    facing: Option<String>,
    /// A rule of your own, to be judged with the rest; may be repeated
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    idea: Vec<String>,
    /// A file of such ideas, as for `abc2 screen`
    #[arg(long, value_name = "FILE", conflicts_with = "idea")]
    ideas: Option<PathBuf>,
    /// The budget in time, the fresh games included [default: 30, or as before when resuming]
    #[arg(long, value_parser = positive_number)]
    minutes: Option<f64>,
    /// The budget in games instead; with --seed, it fixes the result
    #[arg(long, short = 'n', value_name = "N", conflicts_with = "minutes", value_parser = value_parser!(u64).range(1..=6000))]
    games: Option<u64>,
    /// Games planned at a time, which bounds how many run at once; the first rounds have fewer [default: 20; on Slurm, 200]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(2..=10_000))]
    round: Option<u64>,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    playing: Playing,
    #[command(flatten)]
    refereeing: Refereeing,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let mut opponents = resolve_teams([arguments.team.as_ref()].into_iter().chain(arguments.against.iter().map(Some)))?;
    let scouting = |logs: TeamLogs| {
        let name = team_name("--facing", arguments.facing.as_deref(), &logs)?.to_owned();
        anyhow::Ok(Scouting { name, logs, unseen: None, usual: Profile::usual() })
    };
    let learning = Learning {
        team: opponents.remove(0),
        opponents,
        scouting: (!arguments.log.is_empty()).then(|| scouting(TeamLogs::find(arguments.log.clone())?)).transpose()?,
        ideas: match &arguments.ideas {
            Some(file) => Some(Ideas::load(file)?),
            None => (!arguments.idea.is_empty()).then(|| Ideas::given(&arguments.idea)),
        },
        budget: arguments.minutes.map(Budget::Minutes).or(arguments.games.map(Budget::Games)),
        round: arguments.round.unwrap_or(if arguments.playing.is_on_slurm() { 200 } else { USUAL_LEARNING_ROUND }),
    };
    let runner = arguments.playing.runner(arguments.refereeing.conditions()?)?;
    let folder = arguments.results.folder("learn")?;
    let lesson = learning.run(&runner, &folder)?;
    if arguments.results.json {
        println!("{}", lesson.summary);
    } else {
        println!("{}The team is in {}", lesson.report, folder.display());
    }
    Ok(())
}
