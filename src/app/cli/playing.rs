//! The options that `match`, `league` and `tune` share: on which server games are played, and on which machines.

use clap::error::ErrorKind;
use clap::{ValueEnum, value_parser};

use crate::lab::{Conditions, Server, Slurm, Venue};

#[derive(Clone, Copy, ValueEnum)]
enum ServerName {
    /// Built in, fast, and fixed by the seed
    Embedded,
    /// The league's own, found through RCSSSERVER or PATH; it listens on every network interface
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
    /// Fixes every game between our teams on the embedded server [default: random, or as before when resuming]
    #[arg(long)]
    pub(super) seed: Option<u64>,
    /// The server that referees
    #[arg(long, value_enum, default_value = "embedded")]
    server: ServerName,
    /// An option of rcssserver; halves are in seconds
    #[arg(long, value_name = "server::NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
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

pub(super) fn bad_usage(cause: impl std::fmt::Display) -> anyhow::Error {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{cause:#}\n")).into()
}

pub(super) fn positive_number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number > 0.0 && *number < 1e9).ok_or("it must be a number above 0")
}

pub(super) fn jobs_or_cores(jobs: Option<u16>) -> usize {
    jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

impl Playing {
    pub(super) fn conditions(&self) -> anyhow::Result<Conditions> {
        let server = match self.server {
            ServerName::Embedded => Server::Embedded,
            ServerName::Rcssserver => Server::find_rcssserver()?,
        };
        let conditions = Conditions { server, options: self.set.clone(), patience_seconds: self.patience.into() };
        conditions.check().map_err(bad_usage)?;
        Ok(conditions)
    }

    pub(super) fn venue(&self) -> anyhow::Result<Venue> {
        let jobs = self.jobs.map(usize::from);
        if self.on == Place::Slurm {
            let games_per_task = self.games_per_task.unwrap_or(4).into();
            return Ok(Venue::Slurm(Slurm { options: self.sbatch.clone(), games_per_task, jobs }));
        }
        if !self.sbatch.is_empty() || self.games_per_task.is_some() {
            return Err(bad_usage("--sbatch and --games-per-task need --on slurm"));
        }
        Ok(Venue::Local { jobs: jobs_or_cores(self.jobs) })
    }
}
