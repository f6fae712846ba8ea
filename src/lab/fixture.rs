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
use crate::server::{SettingError, Settings};
use crate::soccer::physics::Random;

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

/// The group, name and value of `server::NAME=VALUE`, in any of the spellings that rcssserver takes.
pub(super) fn parts(option: &str) -> Option<(&str, &str, &str)> {
    let (group, setting) = option.split_once("::")?;
    let (name, value) = setting.split_once('=')?;
    Some((group.trim().trim_start_matches('-'), name.trim(), value.trim().trim_matches(['\'', '"'])))
}

pub(super) fn read_switch(value: &str) -> Option<bool> {
    match value.to_lowercase().as_str() {
        "true" | "on" | "1" => Some(true),
        "false" | "off" | "0" => Some(false),
        _ => None,
    }
}

impl Conditions {
    pub(crate) fn check(&self) -> anyhow::Result<()> {
        for option in &self.options {
            let (group, name, _) = parts(option).with_context(|| format!("write `{option}` as server::NAME=VALUE"))?;
            let is_reserved =
                group == "server" && RESERVED_OPTIONS.iter().any(|start| format!("{name}=").starts_with(start));
            ensure!(
                !is_reserved,
                "cannot set `{option}`: ports, seeds, kick-off and the game log are set for each game"
            );
        }
        ensure!(
            self.switch("coach") != Some(true) || self.switch("coach_w_referee") == Some(true),
            "`server::coach` hands the refereeing to a trainer, so no game would end; use server::coach_w_referee"
        );
        let is_shoot_out = self.has_no_halves() && self.switch("penalty_shoot_outs") != Some(false);
        ensure!(is_shoot_out || !self.has_no_halves(), "with no halves and no shoot-out there is nothing to play");
        // The server cuts off the fraction, and takes a negative length for a half without end.
        let seconds = self.number("half_time").map_or(1.0, f64::trunc);
        ensure!(
            seconds > 0.0 || (seconds < 0.0 && is_shoot_out),
            "`half_time` must be at least 1 second; for penalties only, use --set server::nr_normal_halfs=0"
        );
        match &self.server {
            Server::Embedded => _ = self.settings([])?,
            Server::Rcssserver(program) => super::game::check_rcssserver_options(self, program)?,
        }
        Ok(())
    }

    /// What the user last gave for a `server::` option.
    pub(super) fn value(&self, name: &str) -> Option<&str> {
        let mut given = self.options.iter().rev().filter_map(|option| parts(option));
        given.find(|&(group, own, _)| (group, own) == ("server", name)).map(|(.., value)| value)
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        self.value(name)?.parse().ok()
    }

    pub(super) fn switch(&self, name: &str) -> Option<bool> {
        read_switch(self.value(name)?)
    }

    /// Whether a shoot-out is all that there can be to the game.
    pub(super) fn has_no_halves(&self) -> bool {
        let is_zero = |name, usual: f64| self.number(name).unwrap_or(usual).trunc() == 0.0;
        is_zero("nr_normal_halfs", 2.0) && (is_zero("nr_extra_halfs", 0.0) || is_zero("extra_half_time", 100.0))
    }

    /// Every option for the server, each overriding those before it.
    pub(super) fn all_options<'a>(
        &'a self,
        defaults: impl IntoIterator<Item = &'a str>,
    ) -> impl Iterator<Item = &'a str> {
        let shoot_out = self.has_no_halves().then_some("server::penalty_shoot_outs=true");
        DEFAULT_OPTIONS.into_iter().chain(shoot_out).chain(defaults).chain(self.options.iter().map(String::as_str))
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
    Invalid {
        invalid: String,
        /// The team that spoiled the game, 0 or 1, if that is known. In a league it forfeits.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at_fault: Option<usize>,
    },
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

    /// Whether the game failed, and neither team is to blame.
    pub(super) fn is_mishap(&self) -> bool {
        matches!(self.ending, Ending::Invalid { at_fault: None, .. })
    }
}

impl std::fmt::Display for GameResult {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.ending {
            Ending::Invalid { invalid, .. } => write!(out, "invalid: {invalid}"),
            Ending::Played(Played { goals, shoot_out, .. }) => {
                write!(out, "{} {} - {} {}", self.teams[0], goals[0], goals[1], self.teams[1])?;
                shoot_out.map_or(Ok(()), |[first, second]| write!(out, " ({first} - {second} on penalties)"))
            }
        }
    }
}
