//! The server that games are played on, and its options.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use crate::server::{SettingError, Settings};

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

impl Default for Conditions {
    fn default() -> Self {
        Self { server: Server::Embedded, options: Vec::new(), patience_seconds: 60 }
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
