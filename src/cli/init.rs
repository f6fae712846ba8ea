use std::path::PathBuf;

use crate::team::{Team, is_team_folder};

/// Write the built-in team into a folder, for editing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 init my-team
  abc2 check my-team            after editing its files
  abc2 match my-team builtin    to see whether the edit helped")]
pub(super) struct Arguments {
    /// The folder to write to. It is made if need be, and no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: Arguments) -> anyhow::Result<()> {
    let shown = folder.display();
    anyhow::ensure!(!is_team_folder(&folder), "{shown} holds a team already, and nothing was written");
    let team = Team::builtin()?;
    team.write(&folder)?;
    println!("Wrote the built-in team's {} files to {shown}", team.files().len());
    println!("  players/     each role's skills, priorities and parameters");
    println!("  heuristics/  the fuzzy rules that choose between skills");
    println!("  formations/  where the players stand");
    Ok(())
}
