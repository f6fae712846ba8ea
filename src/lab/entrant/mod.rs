//! A team that takes part: ours, held in memory, or a foreign one that a command starts.

mod fingerprint;
mod name;
mod script;
mod start;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::server::COACH_PORT_OFFSET;
use crate::team::files::{Choice, Files, Team, is_team_folder};
use crate::text::Problem;
pub(super) use fingerprint::program_fingerprint;
pub(super) use name::safe_name;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Makeup {
    /// Read once, so that editing the folder does not disturb a series under way.
    Ours(Files),
    Foreign {
        folder: PathBuf,
        command: String,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entrant {
    /// Fit for the server, a shell and a file name.
    pub(super) name: String,
    pub(super) description: String,
    pub(super) fingerprint: String,
    pub(super) kind: Makeup,
    /// The team whose expectations are counted in the games where this one is the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) expecting: Option<Box<Entrant>>,
    /// Its whole path, or a title. The name is made from it.
    #[serde(skip)]
    origin: PathBuf,
    /// About the files as they lie in the user's folder.
    #[serde(skip)]
    warnings: Vec<Problem>,
    /// One of our teams, once it has been loaded to play.
    #[serde(skip)]
    pub(super) loaded: OnceLock<Arc<Team>>,
}

impl Entrant {
    /// Reads a command line's `TEAM`.
    pub(crate) fn resolve(argument: Option<&OsStr>) -> anyhow::Result<Self> {
        let choice = Choice::resolve(argument.map(Path::new));
        let Choice::Path(path) = &choice else { return Ok(Self::ours("builtin", choice.to_string(), &choice.load()?)) };
        if let Some((folder, command)) = folder_and_command(path) {
            ensure!(!command.trim().is_empty(), "`{}` has no command after the `::`", path.display());
            return Self::foreign(folder, folder, command);
        }
        if is_team_folder(path) {
            let found = choice.load()?;
            let team =
                Team::from_files(found.files()).with_context(|| format!("{choice} is not whole in that folder"))?;
            let entrant = Self::ours(path.canonicalize()?, choice.to_string(), &team);
            Ok(Self { warnings: found.warnings().into(), ..entrant })
        } else if path.is_file() && path.extension().is_some_and(|extension| extension == "py") {
            Self::policy(path)
        } else if let Some((home, command)) = start::find(path) {
            Self::foreign(path, &home, &command)
        } else if path.is_dir() {
            bail!("{} is no team: it has no players/*.adl, start.sh or start; try FOLDER::COMMAND", path.display())
        } else {
            bail!("there is no folder {}; a team is `builtin`, a folder, or FOLDER::COMMAND", path.display())
        }
    }

    fn new(origin: PathBuf, description: String, fingerprint: String, kind: Makeup) -> Self {
        let name = name::name_of(&origin, 0);
        Self {
            name,
            origin,
            description,
            fingerprint,
            kind,
            expecting: None,
            warnings: Vec::new(),
            loaded: OnceLock::new(),
        }
    }

    pub(crate) fn ours(origin: impl Into<PathBuf>, description: String, team: &Team) -> Self {
        Self::new(origin.into(), description, team.fingerprint(), Makeup::Ours(team.files().clone()))
    }

    /// A team that a design has made up. Whether its files load shows when it plays.
    pub(super) fn candidate(name: &str, files: Files) -> Self {
        Self::new(name.into(), String::new(), super::programme::digest(&files), Makeup::Ours(files))
    }

    /// Prints the teams' warnings on standard error, each once however often its team takes part.
    pub(crate) fn show_warnings<'a>(teams: impl IntoIterator<Item = &'a Self>) {
        let warnings: BTreeSet<&Problem> = teams.into_iter().flat_map(|team| &team.warnings).collect();
        warnings.iter().for_each(|warning| eprintln!("{warning}"));
    }

    /// `command` runs in `home`, which is `given` or a folder within it.
    fn foreign(given: &Path, home: &Path, command: &str) -> anyhow::Result<Self> {
        crate::system::need_unix("a foreign team's start script")?;
        ensure!(given.is_dir(), "there is no folder {}", given.display());
        script::check(home, command)?;
        let origin = given.canonicalize()?;
        let fingerprint = fingerprint::of_foreign_team(&origin, command)?;
        let kind = Makeup::Foreign { folder: home.canonicalize()?, command: command.to_owned() };
        Ok(Self::new(origin, format!("the foreign team in {}", given.display()), fingerprint, kind))
    }

    /// A file that the Python package plays by.
    fn policy(file: &Path) -> anyhow::Result<Self> {
        crate::system::need_unix("starting a policy's team for a match")?;
        let whole = file.canonicalize()?;
        let (folder, name) =
            whole.parent().zip(whole.file_name().and_then(OsStr::to_str)).context("its name is no text")?;
        // The braces of a name must not pass for a placeholder.
        let name = name.replace('\'', r"'\''").replace('{', "{''");
        let command = format!("exec python3 -m abc2 './{name}' --host {{host}} --port {{port}} --name {{name}}");
        let (fingerprint, description) =
            (fingerprint::of_foreign_team(folder, &command)?, format!("the policy in {}", file.display()));
        Ok(Self::new(
            whole.with_extension(""),
            description,
            fingerprint,
            Makeup::Foreign { folder: folder.into(), command },
        ))
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn files(&self) -> Option<&Files> {
        match &self.kind {
            Makeup::Ours(files) => Some(files),
            Makeup::Foreign { .. } => None,
        }
    }

    /// Whether it can be told a `{port}` or a `{host}`.
    pub(super) fn takes(&self, placeholder: &str) -> bool {
        match &self.kind {
            Makeup::Ours(_) => true,
            Makeup::Foreign { command, .. } => command.contains(placeholder),
        }
    }

    /// The command that starts the whole team. Ours is first written out below `scratch`.
    pub(super) fn launcher(
        &self,
        server: SocketAddr,
        players: u8,
        seed: u64,
        scratch: &Path,
        traces: Option<PathBuf>,
    ) -> anyhow::Result<Command> {
        match &self.kind {
            Makeup::Ours(files) => {
                let folder = scratch.join(&self.name);
                Team::from_files(files)?.write(&folder)?;
                let mut launcher = Command::new(this_program()?);
                launcher.arg("team").args([format!("--host={}", server.ip()), format!("--port={}", server.port())]);
                launcher.arg(format!("--players={players}"));
                if let Some(traces) = traces {
                    launcher.arg("--trace").arg(std::path::absolute(traces)?);
                }
                launcher.args([format!("--name={}", self.name), format!("--seed={seed}")]).arg("--").arg(folder);
                Ok(launcher)
            }
            Makeup::Foreign { folder, command } => {
                let others: Vec<String> = (2..=players).map(|number| number.to_string()).collect();
                // No value can hold a character that means anything to a shell.
                let filled = command
                    .replace("{others}", &others.join(" "))
                    .replace("{host}", &server.ip().to_string())
                    .replace("{port}", &server.port().to_string())
                    .replace("{coach_port}", &(server.port() + COACH_PORT_OFFSET).to_string())
                    .replace("{name}", &safe_name(&self.name));
                let mut shell = Command::new("/bin/sh");
                shell.args(["-c", &filled]).current_dir(folder);
                Ok(shell)
            }
        }
    }

    /// The end of a sentence about why the team may have failed to start, or nothing.
    pub(super) fn suspicion(&self) -> String {
        match &self.kind {
            Makeup::Ours(_) => String::new(),
            Makeup::Foreign { folder, .. } => script::suspicion(folder),
        }
    }

    pub(super) fn introduction(&self) -> String {
        format!("{} is {} ({})", self.name, self.description, self.fingerprint)
    }
}

/// The parts of `FOLDER::COMMAND`, unless a folder has that very name.
pub(super) fn folder_and_command(team: &Path) -> Option<(&Path, &str)> {
    let (folder, command) = team.to_str().filter(|_| !team.is_dir())?.split_once("::")?;
    Some((Path::new(if folder.is_empty() { "." } else { folder }), command))
}

pub(super) fn this_program() -> anyhow::Result<PathBuf> {
    std::env::current_exe().context("cannot find this program")
}
