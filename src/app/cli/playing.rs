//! The options of every command that plays: on which machines, and on which server.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::error::ErrorKind;
use clap::{ValueEnum, value_parser};

use crate::lab::drill::Drill;
use crate::lab::{Conditions, Entrant, Programme, Runner, Server, Slurm, TeamLogs, Venue, fresh_folder};

#[derive(Clone, Copy, ValueEnum)]
enum ServerName {
    /// Built in, fast, and fixed by the seed
    Embedded,
    /// The league's own, found through RCSSSERVER or PATH
    Rcssserver,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Place {
    Local,
    Slurm,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Playing the games")]
pub(super) struct Playing {
    /// How many games are played at once [default: one for each core; on Slurm, no limit]
    #[arg(long, short, value_parser = value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// Fixes all play between abc2 teams on the embedded server [default: as before when resuming, else random; for `drill`, 1]
    #[arg(long)]
    pub(super) seed: Option<u64>,
    /// Give games no private network, so that a monitor or a container can reach them; rcssserver then listens on
    /// every network interface, where anybody can join or disturb a game
    #[arg(long)]
    shared_network: bool,
    /// How long a team may take to connect, or rcssserver stand still, before the game is invalid
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = value_parser!(u32).range(1..))]
    patience: u32,
    /// Play on this machine, or as Slurm job arrays; the nodes must share --out, the teams and this program
    #[arg(long, value_enum, default_value = "local", value_name = "PLACE")]
    on: Place,
    /// An option for sbatch, such as --sbatch=--partition=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// How many games one Slurm task plays, one after the other [default: 4]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    games_per_task: Option<u16>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Playing the games")]
pub(super) struct Refereeing {
    /// The server that referees
    #[arg(long, value_enum, default_value = "embedded")]
    server: ServerName,
    /// An option of rcssserver, or include=FILE for a file of them; halves are in seconds.
    /// server::game_log_fixed=false names logs as rcssserver does, by date, teams and score
    #[arg(long, value_name = "server::NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
    /// How many players each side fields
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = value_parser!(u8).range(1..=11))]
    players: u8,
}

#[derive(clap::Args)]
pub(super) struct Results {
    /// Where results go; what is there already is resumed [default: a new folder in ./results]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
}

impl Results {
    pub(super) fn folder(&self, title: &str) -> anyhow::Result<PathBuf> {
        self.out.clone().map_or_else(|| fresh_folder("results".as_ref(), title), Ok)
    }
}

pub(super) fn check_all_valid(invalid_games: usize, folder: &Path) -> anyhow::Result<()> {
    let shown = folder.display();
    ensure!(invalid_games == 0, "invalid games: {invalid_games}; the same command with --out {shown} plays them again");
    Ok(())
}

pub(super) fn bad_usage(cause: impl std::fmt::Display) -> anyhow::Error {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{cause:#}\n")).into()
}

/// The value of `option`, without which the names to choose from are listed.
pub(super) fn team_name<'a>(option: &str, given: Option<&'a str>, logs: &TeamLogs) -> anyhow::Result<&'a str> {
    given.ok_or_else(|| bad_usage(format!("say with {option} which team is meant: {}", logs.names().join(", "))))
}

pub(super) fn positive_number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number > 0.0 && *number < 1e9).ok_or("it must be a number above 0")
}

pub(super) fn jobs_or_cores(jobs: Option<u16>) -> usize {
    jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

/// Also shows their warnings.
pub(super) fn resolve_teams<'a>(teams: impl IntoIterator<Item = Option<&'a OsString>>) -> anyhow::Result<Vec<Entrant>> {
    let teams = teams.into_iter().map(|team| Entrant::resolve(team.map(OsString::as_os_str)));
    teams.collect::<anyhow::Result<Vec<_>>>().inspect(|teams| Entrant::show_warnings(teams))
}

/// A team and what it is tried on. With no team `against` it, it plays the `usual` one, or else itself.
pub(super) fn team_and_programme(
    team: Option<&OsString>,
    against: &[OsString],
    usual: Option<&str>,
    drills: &[PathBuf],
) -> anyhow::Result<(Entrant, Programme)> {
    let usual = usual.map(OsString::from);
    let opponents = if against.is_empty() { vec![usual.as_ref().or(team)] } else { against.iter().map(Some).collect() };
    let mut teams = resolve_teams([team].into_iter().chain(opponents))?;
    let drills = drills.iter().map(|file| Ok(Drill::load(file)?.0)).collect::<anyhow::Result<_>>()?;
    Ok((teams.remove(0), Programme::new(teams, drills)))
}

impl Refereeing {
    pub(super) fn conditions(&self) -> anyhow::Result<Conditions> {
        let server = match self.server {
            ServerName::Embedded => Server::Embedded,
            ServerName::Rcssserver => Server::find_rcssserver()?,
        };
        Ok(Conditions { server, options: self.set.clone(), players: self.players, ..Conditions::default() })
    }
}

impl Playing {
    pub(super) fn is_on_slurm(&self) -> bool {
        self.on == Place::Slurm
    }

    /// From now on, Ctrl-C stops the runner in good order.
    pub(super) fn runner(&self, conditions: Conditions) -> anyhow::Result<Runner> {
        let conditions =
            Conditions { patience_seconds: self.patience.into(), is_network_shared: self.shared_network, ..conditions };
        let conditions = conditions.checked().map_err(bad_usage)?;
        let venue = if self.is_on_slurm() {
            let (jobs, games_per_task) = (self.jobs.map(usize::from), self.games_per_task.unwrap_or(4).into());
            Venue::Slurm(Slurm { options: self.sbatch.clone(), games_per_task, jobs })
        } else if !self.sbatch.is_empty() || self.games_per_task.is_some() {
            return Err(bad_usage("--sbatch and --games-per-task need --on slurm"));
        } else {
            Venue::Local { jobs: jobs_or_cores(self.jobs) }
        };
        crate::system::catch_signals()?;
        Ok(Runner::new(venue, conditions, self.seed))
    }
}
