use std::path::PathBuf;

use crate::lab::drill::Drill;
use crate::team::files::Choice;
use crate::team::skills::catalogue;

/// Find the errors in a team folder, or in one role, rule file, formation, set piece, model or drill
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 check my-team
  abc2 check my-team/players/goalie.adl

The status is 1 if there is an error. Warnings alone leave it at 0.")]
pub(super) struct Arguments {
    /// `builtin`, a team folder or a file [default: the current folder if it holds a team, else builtin]
    #[arg(value_name = "TEAM|FILE")]
    path: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let (subject, warnings) = match arguments.path {
        Some(file) if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("drill")) => {
            (format!("the drill {}", file.display()), Drill::load(&file)?.1)
        }
        path => {
            let (choice, language) = (Choice::resolve(path.as_deref()), &catalogue().language);
            let checked = language.check(&choice)?;
            language
                .choose(&choice)
                .iter()
                .flat_map(|team| team.overruled(&language.vocabulary))
                .for_each(|note| println!("{note}"));
            checked
        }
    };
    warnings.iter().for_each(|warning| println!("{warning}"));
    match warnings.len() {
        0 => println!("No errors in {subject}."),
        1 => println!("No errors and 1 warning in {subject}."),
        count => println!("No errors and {count} warnings in {subject}."),
    }
    Ok(())
}
