//! One game to be played, and how it ended.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Entrant;
use crate::physics::Random;
use crate::sim::{SettingError, Settings};

/// Seeds that we make up have this many bits, which spreadsheets and JavaScript hold exactly.
const SEED_BITS: u32 = 48;
/// A draw stays a draw, as in the league's group games. `--set` comes after these and can undo them.
const DEFAULT_OPTIONS: [&str; 2] = ["server::nr_extra_halfs=0", "server::penalty_shoot_outs=false"];
/// Options that running and reading a game depends on, by the start of their names.
const RESERVED_OPTIONS: [&str; 11] = [
    "port=",
    "coach_port=",
    "olcoach_port=",
    "auto_mode=",
    "connect_wait=",
    "random_seed=",
    "game_logging=",
    "game_log_dir=",
    "game_log_dated=",
    "game_log_fixed",
    "game_log_compression=",
];

pub(crate) fn fresh_seed() -> u64 {
    Random::from_os_rng().random::<u32>().into()
}

/// A seed that is unrelated to that of any other `purpose` or `index`, also under a neighbouring `seed`.
pub(super) fn derived_seed(seed: u64, purpose: &str, index: u64) -> u64 {
    let digest = Sha256::digest(format!("{seed} {purpose} {index}"));
    digest.iter().take(SEED_BITS as usize / 8).fold(0, |bits, byte| bits << 8 | u64::from(*byte))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Server {
    Embedded,
    Rcssserver(PathBuf),
}

impl Server {
    /// Looks at `RCSSSERVER`, and then along `PATH`.
    pub(crate) fn find_rcssserver() -> anyhow::Result<Self> {
        let named = std::env::var_os("RCSSSERVER").filter(|name| !name.is_empty());
        let name = Path::new(named.as_deref().unwrap_or("rcssserver".as_ref()));
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let places = std::env::split_paths(&folders).map(|folder| folder.join(name));
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
        let found = named.iter().map(PathBuf::from).chain(places).find(is_program);
        let found = found.with_context(|| match named {
            Some(_) => format!("RCSSSERVER names {}, which is no program", name.display()),
            None => "rcssserver is not on PATH; set RCSSSERVER to it, or use --server embedded".to_owned(),
        })?;
        Ok(Self::Rcssserver(std::path::absolute(found)?))
    }
}

/// What all games of a series have in common.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub(crate) server: Server,
    /// The user's `server::NAME=VALUE` and `player::NAME=VALUE`.
    pub(crate) options: Vec<String>,
    /// How long a team may take to connect, and the server to play a cycle.
    pub(crate) patience_seconds: u64,
}

impl Conditions {
    pub(crate) fn check(&self) -> anyhow::Result<()> {
        for option in &self.options {
            let setting = option.split_once("::").map(|(_, setting)| setting).filter(|setting| setting.contains('='));
            let setting = setting.with_context(|| format!("write `{option}` as server::NAME=VALUE"))?.replace(' ', "");
            let is_reserved =
                option.starts_with("server::") && RESERVED_OPTIONS.iter().any(|name| setting.starts_with(name));
            ensure!(
                !is_reserved,
                "cannot set `{option}`: ports, seeds, kick-off and the game log are set for each game"
            );
        }
        if self.server == Server::Embedded {
            self.settings([])?;
        }
        Ok(())
    }

    /// Every option for the server, each overriding those before it.
    pub(super) fn all_options<'a>(
        &'a self,
        defaults: impl IntoIterator<Item = &'a str>,
    ) -> impl Iterator<Item = &'a str> {
        DEFAULT_OPTIONS.into_iter().chain(defaults).chain(self.options.iter().map(String::as_str))
    }

    pub(super) fn settings<'a>(
        &'a self,
        defaults: impl IntoIterator<Item = &'a str>,
    ) -> Result<Settings, SettingError> {
        Settings::with(self.all_options(defaults))
    }
}

/// What is kept of a game beside its result.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Keep {
    pub(crate) logs: bool,
    /// The decision traces of our own teams. They go beside the logs, so those must be kept too.
    #[serde(default)]
    pub(crate) traces: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Fixture<Team = Arc<Entrant>> {
    /// From 1. The first team plays on the left in odd games.
    pub(super) number: u64,
    pub(super) seed: u64,
    pub(super) teams: [Team; 2],
    pub(super) keep: Keep,
}

impl<Team> Fixture<Team> {
    /// Turns `[first, second]` into `[left, right]`, and back.
    pub(super) fn swap_for_sides<T>(&self, mut pair: [T; 2]) -> [T; 2] {
        if self.number.is_multiple_of(2) {
            pair.reverse();
        }
        pair
    }

    pub(super) fn with_teams<Other>(&self, teams: [Other; 2]) -> Fixture<Other> {
        Fixture { number: self.number, seed: self.seed, teams, keep: self.keep }
    }
}

/// Pairs are `[first team, second team]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct GameResult {
    pub(super) number: u64,
    pub(super) seed: u64,
    pub(super) teams: [String; 2],
    pub(super) fingerprints: [String; 2],
    /// The name of the team that played on the left.
    pub(super) left: String,
    #[serde(flatten)]
    pub(super) ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Ending {
    Played(Played),
    Invalid { invalid: String },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Played {
    pub(super) goals: [u32; 2],
    pub(super) shoot_out: Option<[u32; 2]>,
    /// By the keys of `gamelog::MEASURES`, and `BALL_ERROR`.
    pub(super) statistics: BTreeMap<String, [Option<f64>; 2]>,
}

/// The mean distance in open play between the ball and where a player takes it to be.
pub(super) const BALL_ERROR: &str = "ball_belief_error_metres";

impl Played {
    pub(super) fn margin(&self) -> f64 {
        f64::from(self.goals[0]) - f64::from(self.goals[1])
    }
}

impl GameResult {
    pub(super) fn played(&self) -> Option<&Played> {
        match &self.ending {
            Ending::Played(played) => Some(played),
            Ending::Invalid { .. } => None,
        }
    }
}

impl std::fmt::Display for GameResult {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.ending {
            Ending::Invalid { invalid } => write!(out, "invalid: {invalid}"),
            Ending::Played(Played { goals, shoot_out, .. }) => {
                write!(out, "{} {} - {} {}", self.teams[0], goals[0], goals[1], self.teams[1])?;
                shoot_out.map_or(Ok(()), |[first, second]| write!(out, " ({first} - {second} on penalties)"))
            }
        }
    }
}
