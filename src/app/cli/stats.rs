//! `abc2 stats`.

use std::path::PathBuf;

use anyhow::ensure;
use serde_json::{Map, Value, json};

use crate::soccer::gamelog::{MEASURES, Statistics, TeamMeans, find_logs, means_by_team, printable};

/// Print a match's figures from its game log, or each team's means over many
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 stats game.rcg
  abc2 stats results/ --json     every game log below a folder")]
pub(crate) struct Arguments {
    /// Game logs (.rcg, gzipped or not), or folders to search for them
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let paths = find_logs(arguments.logs)?;
    let is_single = paths.len() == 1;
    let (mut read, mut matches) = (Vec::new(), Vec::new());
    for path in paths {
        let played = match Statistics::of_log(&path) {
            Ok(played) => Statistics { events: Vec::new(), ..played },
            // A name that is not even a link is a slip in the command, not a bad log.
            Err(error) if is_single || path.symlink_metadata().is_err() => return Err(error.into()),
            Err(error) => {
                tracing::warn!("{}; it is left out", printable(&error.to_string()));
                continue;
            }
        };
        if !played.is_finished {
            tracing::warn!("{} is unfinished: it ends at cycle {}", path.display(), played.cycles);
        }
        matches.push(played);
        read.push(path);
    }
    ensure!(!matches.is_empty(), "none of the logs can be read");
    let teams = means_by_team(&matches);
    match (matches.as_slice(), arguments.json) {
        ([played], true) => println!("{}", played.to_json()),
        ([played], false) => print_match(played),
        (_, true) => println!("{}", many_to_json(&read, &matches, &teams)),
        (_, false) => print_means(&teams),
    }
    Ok(())
}

fn many_to_json(paths: &[PathBuf], matches: &[Statistics], teams: &[TeamMeans]) -> Value {
    let means = teams.iter().map(|team| {
        let mut object = Map::from_iter([("team".into(), json!(team.name)), ("games".into(), json!(team.games))]);
        object.extend(MEASURES.iter().zip(&team.means).map(|(measure, mean)| (measure.key.into(), json!(mean))));
        object
    });
    let logs = paths.iter().zip(matches).map(|(path, played)| {
        let mut object = played.to_json();
        object["log"] = json!(path.to_string_lossy());
        object
    });
    json!({ "means": means.collect::<Vec<_>>(), "logs": logs.collect::<Vec<_>>() })
}

fn print_match(played: &Statistics) {
    let mut rows = vec![("", played.names.iter().map(|name| printable(name)).collect())];
    for measure in &MEASURES {
        let decimals = usize::from(measure.key.ends_with("percent"));
        let cell = |figures| (measure.value)(figures).map_or("-".into(), |value| format!("{value:.decimals$}"));
        rows.push((measure.label, played.figures.iter().map(cell).collect()));
    }
    rows.extend(played.shoot_out.map(|scored| ("Shoot-out", scored.iter().map(u32::to_string).collect())));
    let toss = |winner: usize| [0, 1].map(|team| if team == winner { "won" } else { "lost" }.to_owned()).to_vec();
    rows.extend(played.toss_winner.map(|side| ("Coin toss", toss(side.index()))));
    print_table(&rows);
}

fn print_means(teams: &[TeamMeans]) {
    let mut rows = vec![
        ("", teams.iter().map(|team| printable(&team.name)).collect()),
        ("Games", teams.iter().map(|team| team.games.to_string()).collect()),
    ];
    for (index, measure) in MEASURES.iter().enumerate() {
        let cell = |team: &TeamMeans| match team.means[index].map(|mean| (mean.mean, mean.margin)) {
            Some((mean, Some(margin))) => format!("{mean:.1} ± {margin:.1}"),
            Some((mean, None)) => format!("{mean:.1}"),
            None => "-".into(),
        };
        rows.push((measure.label, teams.iter().map(cell).collect()));
    }
    print_table(&rows);
    println!("\nMeans for one game, ± half the width of the 95% interval.");
}

fn print_table(rows: &[(&str, Vec<String>)]) {
    let longest = rows.iter().flat_map(|(_, cells)| cells).map(|cell| cell.chars().count()).max();
    let width = longest.unwrap_or(0).clamp(6, 40) + 2;
    for (label, cells) in rows {
        println!("{label:<21}{}", cells.iter().map(|cell| format!("{cell:>width$}")).collect::<String>());
    }
}
