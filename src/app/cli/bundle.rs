//! `abc2 bundle`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::connection::{DEFAULT_TEAM_NAME, team_name};
use crate::system::make_executable;
use crate::system::output::{DraftFolder, is_draft};
use crate::team::files::{Choice, Team};

/// Each script's name and text.
const SCRIPTS: [(&str, &str); 3] = [
    ("start", include_str!("bundle/start")),
    ("start.sh", include_str!("bundle/start.sh")),
    ("kill", include_str!("bundle/kill")),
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
    let is_used = fs::read_dir(&out).is_ok_and(|entries| entries.flatten().any(|entry| !is_draft(&entry.file_name())));
    ensure!(!is_used, "{} is not empty, and nothing was written; choose another folder", out.display());
    let draft = DraftFolder::new(&out, None)?;
    write(&team, &name, draft.path()).with_context(|| format!("cannot write the bundle in {}", out.display()))?;
    draft.finish()?;
    println!("Bundled {choice} ({}) as {name} in {}", team.fingerprint(), out.display());
    Ok(())
}

fn write(team: &Team, name: &str, out: &Path) -> anyhow::Result<()> {
    team.write(&out.join("team"))?;
    // It is better to learn now than at the tournament that a file from outside the team's folder is missing.
    Team::load(&out.join("team"))?;
    fs::copy(std::env::current_exe()?, out.join("abc2"))?;
    fs::write(out.join("team.yml"), include_str!("bundle/team.yml"))?;
    for (file, text) in SCRIPTS {
        // The scripts have it in single quotes, and a team's name holds none.
        fs::write(out.join(file), text.replace("@NAME@", name))?;
        make_executable(&out.join(file))?;
    }
    Ok(())
}
