//! `abc2 bundle`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::connection::{DEFAULT_TEAM_NAME, team_name};
use crate::system::output::{DraftFolder, FolderKind, is_draft};
use crate::system::{IS_LINUX, make_executable};
use crate::team::files::{Choice, Team};

/// Each script's name and text.
const SCRIPTS: [(&str, &str); 3] = [
    ("start", include_str!("bundle/start")),
    ("start.sh", include_str!("bundle/start.sh")),
    ("kill", include_str!("bundle/kill")),
];

static BUNDLE: FolderKind = FolderKind {
    name: "bundle",
    files: &["abc2", "team/", "team.yml", "start", "start.sh", "kill"],
    starts_like: |_, _| false,
};
/// Tournaments run Ubuntu 22.04, whose C library is version 2.35, on this kind of processor.
const LEAGUE_C_LIBRARY: u32 = 35;
const LEAGUE_PROCESSOR: &str = "x86_64";

/// Write a self-contained folder that the league's tournament software can start
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 bundle my-team --name Falcons --country Spain --out Falcons
  Falcons/start.sh -h pitch              the whole team
  Falcons/start pitch Falcons 1          one agent: 1 is the goalie, 12 the coach
  Falcons/kill")]
pub(super) struct Arguments {
    /// A team folder or `builtin` [default: the current folder if it is a team, else builtin]
    team: Option<PathBuf>,
    /// The folder to write, which must be new, empty, or a bundle that nobody has edited
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The name that the team plays under: up to 15 letters, digits and signs such as `_`, `-` and `+`
    #[arg(long, default_value = DEFAULT_TEAM_NAME, value_parser = team_name)]
    name: String,
    /// The team's country, which tournament software shows
    #[arg(long, default_value = "unknown")]
    country: String,
}

pub(super) fn run(Arguments { team, out, name, country }: Arguments) -> anyhow::Result<()> {
    ensure!(IS_LINUX, "a bundle holds this program and tournaments run Linux, so make it on Linux");
    let choice = Choice::resolve(team.as_deref());
    let is_lone_file = matches!(&choice, Choice::Path(path) if path.is_file());
    ensure!(!is_lone_file, "{} is a single file, and a bundle needs a team folder", choice.argument().display());
    let team = choice.load()?;
    team.warnings().iter().for_each(|warning| eprintln!("{warning}"));
    let is_used = fs::read_dir(&out).is_ok_and(|entries| entries.flatten().any(|entry| !is_draft(&entry.file_name())));
    ensure!(
        !is_used || BUNDLE.has_written_in(&out),
        "{} is not empty, and nothing was written; choose another folder",
        out.display()
    );
    let draft = DraftFolder::new(&out, Some(&BUNDLE))?;
    write(&team, &name, &country, draft.path())
        .with_context(|| format!("cannot write the bundle in {}", out.display()))?;
    draft.finish()?;
    println!("Bundled {choice} ({}) as {name} in {}", team.fingerprint(), out.display());
    match why_unfit(&fs::read(out.join("abc2"))?, std::env::consts::ARCH) {
        Some(cause) => eprintln!(
            "warning: this bundle will not run on a tournament's Ubuntu 22.04: {cause}. Build abc2 on that system, or \
             in a container of it, and pack again"
        ),
        None => println!("Its program needs nothing that Ubuntu 22.04 lacks"),
    }
    Ok(())
}

/// A program lists the versions of the C library that it needs, as `GLIBC_2.39` and a zero byte.
fn why_unfit(program: &[u8], processor: &str) -> Option<String> {
    let minor = |text: &[u8]| str::from_utf8(text.strip_prefix(b"GLIBC_2.")?).ok()?.parse::<u32>().ok();
    match program.split(|byte| *byte == 0).filter_map(minor).max() {
        _ if processor != LEAGUE_PROCESSOR => Some(format!("it is for {processor}, and not {LEAGUE_PROCESSOR}")),
        Some(needed) if needed > LEAGUE_C_LIBRARY => {
            Some(format!("it needs version 2.{needed} of the C library, and that has 2.{LEAGUE_C_LIBRARY}"))
        }
        _ => None,
    }
}

fn write(team: &Team, name: &str, country: &str, out: &Path) -> anyhow::Result<()> {
    team.write(&out.join("team"))?;
    // It is better to learn now than at the tournament that a file from outside the team's folder is missing.
    Team::load(&out.join("team"))?;
    fs::copy(std::env::current_exe()?, out.join("abc2"))?;
    // A string in JSON is one in YAML too.
    fs::write(out.join("team.yml"), format!("---\ncountry: {}\n", serde_json::json!(country)))?;
    for (file, text) in SCRIPTS {
        // The scripts have it in single quotes, and a team's name holds none.
        fs::write(out.join(file), text.replace("@NAME@", name))?;
        make_executable(&out.join(file))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_unfit_for_a_newer_library_or_another_processor() {
        let needing = |newest: &str| format!("\x7fELF\0GLIBC_2.2.5\0GLIBC_{newest}\0GLIBC_2.4\0").into_bytes();
        assert_eq!(why_unfit(&needing("2.35"), "x86_64"), None);
        assert!(why_unfit(&needing("2.39"), "x86_64").unwrap().contains("version 2.39"));
        assert!(why_unfit(&needing("2.17"), "aarch64").unwrap().contains("aarch64"));
    }
}
