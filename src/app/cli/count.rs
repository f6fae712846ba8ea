//! `abc2 count`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use serde_json::json;

use super::playing::{bad_usage, team_name};
use crate::lab::TeamLogs;
use crate::lab::expectations::{estimate, in_words};
use crate::soccer::gamelog::{GameLogReader, is_there};
use crate::soccer::protocol::Side;
use crate::team::files::{Asked, Choice, Playbook, Question, Statistic, Team};
use crate::team::inquiry::{Answers, Inquiry};
use crate::team::skills::vocabulary;
use crate::text::Span;

/// Ask game logs how often a condition holds, or what a measure is on average, in the language of the rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 count results/ --team my-team --when 'Our_Carrier is 10' 'our 5 is ahead of Ball'
  abc2 count game.rcg --team HELIOS --when 'Open_Play & Attacking is No' 'mean(x of Outfield)'
  abc2 count results/ --team my-team --layer my-team      the layer's own expectations")]
pub(super) struct Arguments {
    /// Game logs, archives or folders of them, and last the condition or measure, in quotes
    #[arg(required = true, value_name = "LOG... QUESTION")]
    words: Vec<String>,
    /// The team that `we` means, by its name in the logs
    #[arg(long, value_name = "NAME")]
    team: Option<String>,
    /// Count only the cycles in which this holds
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    when: Option<String>,
    /// A line as under `* Terms`; give it once for each
    #[arg(long = "term", value_name = "NAME = ...")]
    terms: Vec<String>,
    /// Take terms, labels and lines from this team; with no question, count its expectations [default: builtin]
    #[arg(long, value_name = "TEAM")]
    layer: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(mut arguments: Arguments) -> anyhow::Result<()> {
    let team = arguments.layer.as_ref().map_or_else(Team::builtin, |layer| Choice::resolve(Some(layer)).load())?;
    let has_question =
        arguments.words.len() > 1 && arguments.words.last().is_some_and(|last| !is_there(Path::new(last)));
    let playbook = match arguments.words.pop_if(|_| has_question) {
        Some(question) => {
            let asked = Asked {
                when: arguments.when.as_ref().map(|when| Span::of_text("--when", when)),
                subject: Span::of_text("the question", &question),
            };
            let terms: Vec<Span> = arguments.terms.iter().map(|term| Span::of_text("--term", term)).collect();
            team.asked(&[asked], &terms, vocabulary())?
        }
        None if arguments.when.is_none() && !team.playbook().questions.is_empty() => team.playbook().clone(),
        None => return Err(bad_usage("after the logs, give a condition or a measure in quotes, such as 'Ball_X > 0'")),
    };
    let logs = TeamLogs::find(arguments.words.iter().map(PathBuf::from).collect())?;
    let games = logs
        .read(team_name("--team", arguments.team.as_deref(), &logs)?, |log, side| count(log, side, &team, &playbook))?;
    let answers = |index: usize| games.iter().map(|game| game[index]).collect::<Vec<_>>();
    let questions = playbook.questions.iter().enumerate().map(|(index, question)| (question, answers(index)));
    if arguments.json {
        let mut all: Vec<_> = questions.map(|(question, games)| to_json(question, &games)).collect();
        println!("{}", if has_question { all.remove(0) } else { json!({ "expectations": all }) });
    } else {
        questions.for_each(|(question, games)| print(question, &games));
    }
    Ok(())
}

fn count(log: &Path, side: Side, team: &Team, playbook: &Arc<Playbook>) -> anyhow::Result<Vec<Answers>> {
    let (mut reader, mut inquiry) = (GameLogReader::open(log)?, None);
    // The server's parameters are known once the first frame has been read.
    while let Some(frame) = reader.next_frame()?.cloned() {
        inquiry.get_or_insert_with(|| Inquiry::new(team, playbook, side, reader.timing())).observe(&frame);
    }
    inquiry.map(Inquiry::finish).with_context(|| format!("{} shows no cycle", log.display()))
}

fn to_json(question: &Question, games: &[Answers]) -> serde_json::Value {
    let (total, is_condition) = (Answers::total(games), question.subject.is_condition);
    let figure = estimate(games, if is_condition { Statistic::Share } else { Statistic::Mean });
    let mut object = json!({ "question": question.text, "games": total.games, "cycles": total.cycles, "interval": figure.and_then(|it| it.interval) });
    object[if is_condition { "share" } else { "mean" }] = json!(figure.map(|it| it.mean));
    if is_condition {
        (object["held"], object["times"]) = (json!(total.sum as u64), json!(total.times));
    }
    object
}

fn print(question: &Question, games: &[Answers]) {
    let total = Answers::total(games);
    let words = |statistic| in_words(estimate(games, statistic), statistic);
    let plural = if total.games == 1 { "" } else { "s" };
    println!("{}\n  Cycles that count  {} in {} game{plural}", question.text, total.cycles, total.games);
    if question.subject.is_condition {
        println!("  Holds in           {}\n  Times a match      {}", words(Statistic::Share), words(Statistic::Times));
    } else {
        println!("  Mean               {}", words(Statistic::Mean));
    }
}
