//! A team that takes part: ours, held in memory, or a foreign one that a command starts.

mod script;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::net::SocketAddr;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::server::COACH_PORT_OFFSET;
use crate::team::files::{Choice, Files, Team, is_team_folder};
use crate::text::Problem;

/// `-P` is last because a script that does not know it reads no further.
const HELIOS_COMMAND: &str = "./start.sh -h {host} -p {port} -t {name} -P {coach_port}";
/// The goalie must be first to connect, to get number 1.
const LEAGUE_COMMAND: &str = "./start {host} . 1 & sleep 1; \
    for number in 2 3 4 5 6 7 8 9 10 11 12; do ./start {host} . $number & sleep 0.1; done; wait";
/// Beside programs, the files of a foreign team that are taken to decide how it plays. Teams also write logs there.
const SETTINGS_EXTENSIONS: [&str; 7] = ["conf", "cfg", "ini", "adl", "heuristics", "py", "so"];
const FINGERPRINT_DEPTH: usize = 3;
const LONGEST_NAME: usize = 15;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Kind {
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
    pub(super) kind: Kind,
    /// About the files as they lie in the user's folder.
    #[serde(skip)]
    warnings: Vec<Problem>,
}

impl Entrant {
    /// Reads a command line's `TEAM`.
    pub(crate) fn resolve(argument: Option<&OsStr>) -> anyhow::Result<Self> {
        let choice = Choice::resolve(argument.map(Path::new));
        let Choice::Path(path) = &choice else { return Ok(Self::ours("builtin", choice.to_string(), &choice.load()?)) };
        if let Some((folder, command)) = folder_and_command(path) {
            ensure!(!command.trim().is_empty(), "`{}` has no command after the `::`", path.display());
            return Self::foreign(folder, command);
        }
        if is_team_folder(path) {
            let found = choice.load()?;
            let team =
                Team::from_files(found.files()).with_context(|| format!("{choice} is not whole in that folder"))?;
            let entrant = Self::ours(&folder_name(&path.canonicalize()?), choice.to_string(), &team);
            Ok(Self { warnings: found.warnings().into(), ..entrant })
        } else if path.join("start.sh").is_file() {
            Self::foreign(path, HELIOS_COMMAND)
        } else if path.join("start").is_file() {
            Self::foreign(path, LEAGUE_COMMAND)
        } else if path.is_dir() {
            bail!("{} is no team: it has no players/*.adl, start.sh or start; try FOLDER::COMMAND", path.display())
        } else {
            bail!("there is no folder {}; a team is `builtin`, a folder, or FOLDER::COMMAND", path.display())
        }
    }

    pub(crate) fn ours(name: &str, description: String, team: &Team) -> Self {
        Self {
            name: safe_name(name),
            description,
            fingerprint: team.fingerprint(),
            kind: Kind::Ours(team.files().clone()),
            warnings: Vec::new(),
        }
    }

    /// A team that a design has made up. Whether its files load shows when it plays.
    pub(super) fn candidate(name: &str, files: Files) -> Self {
        let fingerprint = super::programme::digest(&files);
        Self {
            name: name.into(),
            description: String::new(),
            fingerprint,
            kind: Kind::Ours(files),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn named_apart(teams: Vec<Self>) -> Vec<Self> {
        let mut named: Vec<Self> = Vec::new();
        for team in teams {
            named.push(team.named_apart_from(&named.iter().map(Self::name).collect::<Vec<_>>()));
        }
        named
    }

    /// Prints the teams' warnings on standard error, each once however often its team takes part.
    pub(crate) fn show_warnings<'a>(teams: impl IntoIterator<Item = &'a Self>) {
        let warnings: BTreeSet<&Problem> = teams.into_iter().flat_map(|team| &team.warnings).collect();
        warnings.iter().for_each(|warning| eprintln!("{warning}"));
    }

    fn foreign(given: &Path, command: &str) -> anyhow::Result<Self> {
        let folder = given.canonicalize().ok().filter(|folder| folder.is_dir());
        let folder = folder.with_context(|| format!("there is no folder {}", given.display()))?;
        script::check(given, command)?;
        let mut hash = Sha256::new_with_prefix(command);
        hash_folder(&folder, FINGERPRINT_DEPTH, &mut hash);
        Ok(Self {
            name: safe_name(&folder_name(&folder)),
            description: format!("the foreign team in {}", given.display()),
            fingerprint: short_digest(hash),
            kind: Kind::Foreign { folder, command: command.to_owned() },
            warnings: Vec::new(),
        })
    }

    /// A title that is too long keeps both its ends, since alike names tend to differ at one of them.
    pub(super) fn named_after(self, title: &str) -> Self {
        let letters: Vec<char> = title.chars().collect();
        let (half, count) = (LONGEST_NAME / 2, letters.len());
        let ends = || letters[..half].iter().chain(&['-']).chain(&letters[count - half..]).collect();
        Self { name: safe_name(&if count > LONGEST_NAME { ends() } else { title.to_owned() }), ..self }
    }

    /// Changes the name until it is none of `taken`, since the server tells teams apart by name.
    pub(crate) fn named_apart_from(mut self, taken: &[&str]) -> Self {
        let stem = self.name.clone();
        for number in 2.. {
            if !taken.contains(&self.name.as_str()) {
                break;
            }
            let suffix = format!("-{number}");
            self.name = format!("{stem:.room$}{suffix}", room = LONGEST_NAME - suffix.len());
        }
        self
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn files(&self) -> Option<&Files> {
        match &self.kind {
            Kind::Ours(files) => Some(files),
            Kind::Foreign { .. } => None,
        }
    }

    /// Whether it can be told a `{port}` or a `{host}`.
    pub(super) fn takes(&self, placeholder: &str) -> bool {
        match &self.kind {
            Kind::Ours(_) => true,
            Kind::Foreign { command, .. } => command.contains(placeholder),
        }
    }

    /// The command that starts the whole team. Ours is first written out below `scratch`.
    pub(super) fn launcher(
        &self,
        server: SocketAddr,
        seed: u64,
        scratch: &Path,
        traces: Option<PathBuf>,
    ) -> anyhow::Result<Command> {
        match &self.kind {
            Kind::Ours(files) => {
                let folder = scratch.join(&self.name);
                Team::from_files(files)?.write(&folder)?;
                let mut launcher = Command::new(this_program()?);
                launcher.arg("team").args([format!("--host={}", server.ip()), format!("--port={}", server.port())]);
                if let Some(traces) = traces {
                    launcher.arg("--trace").arg(std::path::absolute(traces)?);
                }
                launcher.args([format!("--name={}", self.name), format!("--seed={seed}")]).arg("--").arg(folder);
                Ok(launcher)
            }
            Kind::Foreign { folder, command } => {
                // None of the four can hold a character that means anything to a shell.
                let filled = command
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
            Kind::Ours(_) => String::new(),
            Kind::Foreign { folder, .. } => script::suspicion(folder),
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

fn folder_name(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn safe_name(text: &str) -> String {
    let plain = text.replace(|letter: char| !letter.is_ascii_alphanumeric() && !['-', '+'].contains(&letter), "_");
    match plain.trim_matches(['-', '_']) {
        "" => "team".to_owned(),
        name => format!("{name:.LONGEST_NAME$}"),
    }
}

/// What cannot be read is left out: the team could not read it either.
fn hash_folder(folder: &Path, depth: usize, hash: &mut Sha256) {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths.iter().filter(|path| !folder_name(path).starts_with('.')) {
        let Ok(metadata) = path.metadata() else { continue };
        let is_settings = SETTINGS_EXTENSIONS.iter().any(|extension| path.extension() == Some(extension.as_ref()));
        if metadata.is_dir() && depth > 1 {
            hash_folder(path, depth - 1, hash);
        } else if metadata.is_file() && (is_settings || metadata.permissions().mode() & 0o111 != 0) {
            hash.update(folder_name(path));
            let _ = File::open(path).and_then(|mut file| std::io::copy(&mut file, hash));
        }
    }
}

fn short_digest(hash: Sha256) -> String {
    format!("{:.12x}", hash.finalize())
}

pub(super) fn this_program() -> anyhow::Result<PathBuf> {
    std::env::current_exe().context("cannot find this program")
}

/// The skills are part of the program, so games of two builds must not be mixed.
pub(super) fn program_fingerprint() -> anyhow::Result<String> {
    let mut hash = Sha256::new();
    let copied = File::open(this_program()?).and_then(|mut file| std::io::copy(&mut file, &mut hash));
    copied.context("cannot read this program")?;
    Ok(short_digest(hash))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_folder_name_becomes_plain_and_distinct() {
        for (folder, name) in [("my team", "my_team"), ("-$(x);`y`", "x___y"), ("=…", "team"), ("a-1_b+", "a-1_b+")] {
            assert_eq!(safe_name(folder), name);
        }
        let long = Entrant::ours("abcdefghijklmnopq", String::new(), &Team::builtin().unwrap());
        assert_eq!(long.named_apart_from(&["abcdefghijklmno", "abcdefghijklm-2"]).name, "abcdefghijklm-3");
    }

    #[test]
    fn a_foreign_fingerprint_follows_settings_and_not_logs() {
        let folder = tempfile::tempdir().unwrap();
        let after_writing = |file: &str| {
            fs::write(folder.path().join(file), "text").unwrap();
            Entrant::resolve(Some(folder.path().as_os_str())).unwrap().fingerprint
        };
        let script = folder.path().join("start.sh");
        fs::write(&script, "").and_then(|()| fs::set_permissions(&script, fs::Permissions::from_mode(0o755))).unwrap();
        let first = after_writing("start.sh");
        assert_eq!((first.len(), &first), (12, &after_writing("player-3.log")));
        assert_ne!(first, after_writing("player.conf"));
    }
}
