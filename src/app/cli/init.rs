use std::path::PathBuf;

use crate::system::output::DraftFolder;
use crate::team::files::{LAYER_FILE, Team, is_team_folder, starting_files};

/// Start a team of your own in a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 init my-team --layer     one short file that extends the built-in team
  abc2 init my-copy             a copy of all the built-in team's files
  abc2 match my-team builtin    to see whether an edit helped")]
pub(super) struct Arguments {
    /// The folder to write to. It is made if need be, and no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write one file that says only how the team differs from the built-in one
    #[arg(long)]
    layer: bool,
}

pub(super) fn run(Arguments { folder, layer }: Arguments) -> anyhow::Result<()> {
    let shown = folder.display();
    anyhow::ensure!(!is_team_folder(&folder), "{shown} holds a team already, and nothing was written");
    let team = if layer { Team::from_files(&starting_files())? } else { Team::builtin()? };
    let draft = DraftFolder::new(&folder, None)?;
    team.write(draft.path())?;
    draft.finish()?;
    if layer {
        println!("Wrote {}, which extends the built-in team", folder.join(LAYER_FILE).display());
        return Ok(());
    }
    println!("Wrote the built-in team's {} files to {shown}", team.files().len());
    println!("  players/     each role's skills, priorities and parameters");
    println!("  heuristics/  the fuzzy rules that weigh what the skills offer");
    println!("  formations/  where the players stand");
    println!("  set-pieces/  the routines for restarts");
    println!("  models/      the chances of kicks and the worth of places, as `abc2 fit` learnt them");
    Ok(())
}
