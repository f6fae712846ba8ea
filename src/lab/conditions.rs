//! The server that games are played on, and its options.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::server::{Assignment, SettingError, Settings, read_options};
use crate::system::is_executable;

/// A draw stays a draw, as in the league's group games. `--set` comes after these and can undo them.
pub(super) const DEFAULT_OPTIONS: [&str; 2] = ["server::nr_extra_halfs=0", "server::penalty_shoot_outs=false"];
/// The `server::` options that are set for each game, or that running and reading one depends on.
const RESERVED_OPTIONS: [&str; 9] = [
    "port",
    "coach_port",
    "olcoach_port",
    "auto_mode",
    "connect_wait",
    "random_seed",
    "game_logging",
    "team_l_start",
    "team_r_start",
];
pub(super) const FULL_TEAM: u8 = 11;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Server {
    Embedded,
    Rcssserver(PathBuf),
}

impl Server {
    /// Looks at `RCSSSERVER`, and then along `PATH`.
    pub(crate) fn find_rcssserver() -> anyhow::Result<Self> {
        crate::system::need_unix("starting rcssserver")?;
        let named = std::env::var_os("RCSSSERVER").filter(|name| !name.is_empty());
        let name = Path::new(named.as_deref().unwrap_or("rcssserver".as_ref()));
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let places = std::env::split_paths(&folders).map(|folder| folder.join(name));
        let found = named.iter().map(PathBuf::from).chain(places).find(|path| is_executable(path));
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
    /// How many each side fields.
    pub(crate) players: u8,
    /// Games get no private network, so that programs outside can reach them.
    pub(crate) is_network_shared: bool,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            server: Server::Embedded,
            options: Vec::new(),
            patience_seconds: 60,
            players: FULL_TEAM,
            is_network_shared: false,
        }
    }
}

/// The options for logs never reach a server: `game::logs` honours them after the game.
fn is_for_logs(option: &str) -> bool {
    let Some(("server", name, _)) = parts(option) else { return false };
    let setting = name.strip_prefix("game_log_").or(name.strip_prefix("text_log_"));
    setting.is_some_and(|setting| ["dir", "fixed", "fixed_name", "dated", "compression"].contains(&setting))
}

/// Whether the option is reserved, and asks for something other than what is done anyway.
fn is_reserved(option: &str) -> bool {
    let Some(("server", name, value)) = parts(option) else { return false };
    let is_so_anyway = ["auto_mode", "game_logging"].contains(&name) && read_switch(value) == Some(true);
    RESERVED_OPTIONS.contains(&name) && !is_so_anyway
}

fn spelled(Assignment { group, name, value, .. }: &Assignment) -> String {
    match value.is_empty() || value.contains(|letter: char| !letter.is_ascii_alphanumeric() && !".-".contains(letter)) {
        true => format!("{group}::{name}='{}'", value.replace('\'', "\\'")),
        false => format!("{group}::{name}={value}"),
    }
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
    /// Refuses what cannot be played. Each `include=FILE` gives way to the file's options, so that its content is
    /// read once, and is what a resumed run compares.
    pub(crate) fn checked(mut self) -> anyhow::Result<Self> {
        let mut origins = Vec::new();
        for given in std::mem::take(&mut self.options) {
            let assignments = read_options(&given).map_err(|reason| anyhow!("cannot set `{given}`: {reason}"))?;
            if matches!(&assignments[..], [only] if only.origin.is_empty()) {
                self.options.push(given);
                continue;
            }
            for assignment in assignments {
                let option = spelled(&assignment);
                // A tournament's file sets these as a matter of course.
                if is_reserved(&option) && !assignment.origin.is_empty() {
                    tracing::warn!("{}`{option}` is passed over, since abc2 sets it for each game", assignment.origin);
                    continue;
                }
                origins.push((format!("`{option}`"), assignment.origin));
                self.options.push(option);
            }
        }
        let Err(error) = self.check() else { return Ok(self) };
        let message = format!("{error:#}");
        let origin = origins.iter().rfind(|(option, _)| message.contains(option));
        bail!("{}{message}", origin.map_or("", |(_, origin)| origin))
    }

    fn check(&self) -> anyhow::Result<()> {
        for option in &self.options {
            let (_, name, value) = parts(option).with_context(|| format!("write `{option}` as server::NAME=VALUE"))?;
            ensure!(
                !is_reserved(option),
                "cannot set `{option}`: ports, seeds, kick-off, the teams' commands and the game log are set for each game"
            );
            match name.split_once("_log_").map_or("", |(_, setting)| setting) {
                "fixed" | "dated" => ensure!(read_switch(value).is_some(), "`{option}` must be true or false"),
                "compression" => ensure!(matches!(value.parse(), Ok(0..=9)), "`{option}` must be from 0 to 9"),
                _ => {}
            }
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
        let given = self.options.iter().map(String::as_str).filter(|option| !is_for_logs(option));
        DEFAULT_OPTIONS.into_iter().chain(shoot_out).chain(defaults).chain(given)
    }

    pub(super) fn settings<'a>(
        &'a self,
        defaults: impl IntoIterator<Item = &'a str>,
    ) -> Result<Settings, SettingError> {
        Settings::with(self.all_options(defaults))
    }
}
