//! `abc2 stats`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use crate::lab::{Estimate, TeamMeans, means_by_team, read_each};
use crate::soccer::gamelog::{MEASURES, Statistics, find_logs, printable};
use crate::text::table;

/// Print a match's figures from its game log, or each team's means over many
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 stats game.rcg
  abc2 stats results/ --json     every game log below a folder")]
pub(crate) struct Arguments {
    /// Game logs (.rcg, gzipped or not), .tar.gz archives of them, or folders to search for them
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let paths = find_logs(arguments.logs)?;
    let read = |index: usize| {
        Ok((paths[index].clone(), Statistics { events: Vec::new(), ..Statistics::of_log(&paths[index])? }))
    };
    let (read, matches): (Vec<PathBuf>, Vec<Statistics>) = read_each(&paths, read)?.into_iter().unzip();
    for (path, played) in read.iter().zip(&matches).filter(|(_, played)| !played.is_finished) {
        tracing::warn!("{} is unfinished: it ends at cycle {}", path.display(), played.cycles);
    }
    let mut teams = means_by_team(&told_apart(&read, &matches));
    teams.retain(|team| !team.name.is_empty());
    match (matches.as_slice(), arguments.json) {
        ([played], true) => println!("{}", played.to_json()),
        ([played], false) => print_match(played),
        (_, true) => println!("{}", many_to_json(&read, &matches, &teams)),
        (_, false) => print_means(&teams),
    }
    Ok(())
}

/// The matches, with a fingerprint after each name that stands for more than one team.
fn told_apart(paths: &[PathBuf], matches: &[Statistics]) -> Vec<Statistics> {
    let stored: Vec<_> = paths.iter().map(|path| stored_fingerprints(path).unwrap_or_default()).collect();
    let mut versions = BTreeMap::<&String, BTreeSet<_>>::new();
    for (played, fingerprints) in matches.iter().zip(&stored) {
        played.names.iter().for_each(|name| _ = versions.entry(name).or_default().insert(fingerprints.get(name)));
    }
    let renamed = matches.iter().zip(&stored).map(|(played, fingerprints)| {
        let names = played.names.each_ref().map(|name| match fingerprints.get(name) {
            Some(fingerprint) if versions[name].len() > 1 => format!("{name} ({fingerprint})"),
            _ => name.clone(),
        });
        Statistics { names, ..played.clone() }
    });
    renamed.collect()
}

/// A log has only names. A results folder says in `games/N.json` which teams played in `logs/N/`.
fn stored_fingerprints(log: &Path) -> Option<BTreeMap<String, String>> {
    #[derive(serde::Deserialize)]
    struct Game {
        teams: [String; 2],
        fingerprints: [Option<String>; 2],
    }
    let folder = log.canonicalize().ok()?.parent()?.to_owned();
    let file = folder.parent()?.with_file_name("games").join(folder.file_name()?).with_extension("json");
    let Game { teams, fingerprints } = serde_json::from_slice(&crate::text::read_bytes(&file).ok()?).ok()?;
    Some(teams.into_iter().zip(fingerprints).filter_map(|(name, fingerprint)| Some((name, fingerprint?))).collect())
}

fn many_to_json(paths: &[PathBuf], matches: &[Statistics], teams: &[TeamMeans]) -> Value {
    let to_json = |mean: Estimate| json!({ "mean": mean.mean, "margin": mean.reach() });
    let means = teams.iter().map(|team| {
        let mut object = Map::from_iter([("team".into(), json!(team.name)), ("games".into(), json!(team.games))]);
        object.extend(
            MEASURES.iter().zip(&team.means).map(|(measure, mean)| (measure.key.into(), json!(mean.map(to_json)))),
        );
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
    let heading = |name: &String| if name.is_empty() { "(no team)".into() } else { printable(name) };
    let (names, mut rows) = (played.names.each_ref().map(heading), Vec::new());
    for measure in &MEASURES {
        let decimals = usize::from(measure.key.ends_with("percent"));
        let cell = |figures| (measure.value)(figures).map_or("-".into(), |value| format!("{value:.decimals$}"));
        rows.push(row(measure.label, played.figures.iter().map(cell)));
    }
    rows.extend(played.shoot_out.map(|scored| row("Shoot-out", scored.map(|goals| goals.to_string()))));
    let toss = |winner: usize| [0, 1].map(|team| if team == winner { "won" } else { "lost" }.to_owned());
    rows.extend(played.toss_winner.map(|side| row("Coin toss", toss(side.index()))));
    println!("{}", table(["", &names[0], &names[1]], rows));
}

fn row(label: &str, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(label.into()).chain(cells).collect()
}

fn print_means(teams: &[TeamMeans]) {
    let heading = row("", teams.iter().map(|team| printable(&team.name)));
    let mut rows = vec![row("Games", teams.iter().map(|team| team.games.to_string()))];
    for (index, measure) in MEASURES.iter().enumerate() {
        let cell = |team: &TeamMeans| match team.means[index].map(|mean| (mean.mean, mean.reach())) {
            Some((mean, Some(margin))) => format!("{mean:.1} ± {margin:.1}"),
            Some((mean, None)) => format!("{mean:.1}"),
            None => "-".into(),
        };
        rows.push(row(measure.label, teams.iter().map(cell)));
    }
    println!("{}", table(heading.iter().map(String::as_str), rows));
    println!("\nMeans for one game, ± half the width of the 95% interval.");
}
