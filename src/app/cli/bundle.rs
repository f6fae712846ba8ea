//! `abc2 bundle`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::connection::{DEFAULT_TEAM_NAME, team_name};
use crate::team::files::{Choice, Team};

const EXECUTABLE: u32 = 0o755;
/// Each file's name, text and permissions.
const FILES: [(&str, &str, u32); 4] = [
    ("start", include_str!("bundle/start"), EXECUTABLE),
    ("start.sh", include_str!("bundle/start.sh"), EXECUTABLE),
    ("kill", include_str!("bundle/kill"), EXECUTABLE),
    ("team.yml", include_str!("bundle/team.yml"), 0o644),
];

/// Write a self-contained folder that the league's tournament software can start
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 bundle my-team --name Falcons --out Falcons
  Falcons/start.sh -h pitch              the whole team
  Falcons/start pitch Falcons 1          one agent: 1 is the goalie, 12 the coach
  Falcons/kill")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// The folder to write, which must be new or empty
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The name that the team plays under: up to 15 letters, digits and signs such as `_`, `-` and `+`
    #[arg(long, default_value = DEFAULT_TEAM_NAME, value_parser = team_name)]
    name: String,
}

pub(super) fn run(Arguments { team, out, name }: Arguments) -> anyhow::Result<()> {
    let choice = Choice::resolve(team.as_deref());
    let is_lone_file = matches!(&choice, Choice::Path(path) if path.is_file());
    ensure!(!is_lone_file, "{} is a single file, and a bundle needs a team folder", choice.argument().display());
    let team = choice.load()?;
    team.warnings().iter().for_each(|warning| eprintln!("{warning}"));
    let is_used = fs::read_dir(&out).is_ok_and(|mut entries| entries.next().is_some());
    ensure!(!is_used, "{} is not empty, and nothing was written; choose another folder", out.display());
    write(&team, &name, &out).with_context(|| format!("cannot write the bundle in {}", out.display()))?;
    println!("Bundled {choice} ({}) as {name} in {}", team.fingerprint(), out.display());
    Ok(())
}

fn write(team: &Team, name: &str, out: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(out)?;
    team.write(&out.join("team"))?;
    // It is better to learn now than at the tournament that a file from outside the team's folder is missing.
    Team::load(&out.join("team"))?;
    fs::copy(std::env::current_exe()?, out.join("abc2"))?;
    for (file, text, mode) in FILES {
        // The scripts have it in single quotes, and a team's name holds none.
        fs::write(out.join(file), text.replace("@NAME@", name))?;
        fs::set_permissions(out.join(file), fs::Permissions::from_mode(mode))?;
    }
    Ok(())
}
