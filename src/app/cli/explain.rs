//! `abc2 explain`.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde_json::{Map, Value, json};

use crate::soccer::gamelog::{GameLogReader, Moment, printable};
use crate::soccer::protocol::Side;
use crate::team::trace::{self, Header, Record, Summary, Trace};
use crate::text::table;

/// Say why a player did what it did, or sum up the decisions of a match played with --trace
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 explain game.rcg                           each skill's share, and how often each rule fired and mattered
  abc2 explain game.rcg --player l7               the same for the left team's number 7
  abc2 explain traces/ --player 7 --cycle 1200    one decision")]
pub(crate) struct Arguments {
    /// A folder of traces, one player's .trace file, or a game log that has its traces beside it
    traces: PathBuf,
    /// A number from 1 to 11, after `l` or `r` if both teams were traced
    #[arg(long, value_parser = parse_player)]
    player: Option<(Option<Side>, u8)>,
    /// A cycle, such as 1200, or 1200+3 while the clock is stopped
    #[arg(long, value_parser = parse_moment)]
    cycle: Option<Moment>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn parse_player(text: &str) -> Result<(Option<Side>, u8), &'static str> {
    let side = text.get(..1).and_then(|letter| Side::parse(&letter.to_lowercase()));
    let number = text[usize::from(side.is_some())..].parse().ok().filter(|number| (1..=11).contains(number));
    Ok((side, number.ok_or("expected a number from 1 to 11, such as 7, l7 or r7")?))
}

fn parse_moment(text: &str) -> Result<Moment, &'static str> {
    let (time, stoppage) = text.split_once('+').unwrap_or((text, "0"));
    let moment = time.parse().ok().zip(stoppage.parse().ok()).map(|(time, stoppage)| Moment { time, stoppage });
    moment.ok_or("expected a cycle, such as 1200 or 1200+3")
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let mut traces = open(&arguments.traces)?;
    if let Some((side, number)) = arguments.player {
        traces.retain(|trace| trace.header.number == number && side.is_none_or(|side| side == trace.header.side()));
        ensure!(!traces.is_empty(), "{} has no trace of that player", arguments.traces.display());
    }
    let Some(moment) = arguments.cycle else { return summarise(&traces, arguments.json) };
    let [trace] = traces.as_slice() else {
        let number = arguments.player.map_or(7, |(_, number)| number);
        bail!("{} players were traced; name one, as in --player l{number} or --player r{number}", traces.len())
    };
    let record = trace.record_at(moment)?.with_context(|| format!("the trace has no decision in cycle {moment}"))?;
    if arguments.json {
        println!("{}", decision_to_json(&trace.header, &record));
    } else {
        print_lines(describe(&trace.header, &record));
    }
    Ok(())
}

fn open(path: &Path) -> anyhow::Result<Vec<Trace>> {
    if path.is_dir() || path.extension().is_none_or(|extension| extension == "trace") {
        return Ok(Trace::open_all(path)?);
    }
    let folder = trace::folder_beside(path);
    if !folder.is_dir() {
        // What is no game log at all gets a message that says so.
        GameLogReader::open(path)?;
        bail!("there are no traces in {}; play the match with --trace", folder.display());
    }
    trace::open_for(path, &folder)
}

fn print_lines(lines: Vec<String>) {
    lines.iter().flat_map(|text| text.split('\n')).for_each(|line| println!("{}", printable(line.trim_end())));
}

fn side_word(side: Side) -> &'static str {
    ["left", "right"][side.index()]
}

fn summarise(traces: &[Trace], is_json: bool) -> anyhow::Result<()> {
    let (mut object, mut lines) = (Map::new(), Vec::new());
    for side in Side::BOTH {
        let team: Vec<_> = traces.iter().filter(|trace| trace.header.side() == side).collect();
        if team.is_empty() {
            continue;
        }
        let summary = Summary::of(&team)?;
        let who = match team.as_slice() {
            [only] => format!("number {}", only.header.number),
            _ => format!("{} players", summary.players),
        };
        lines.extend((!lines.is_empty()).then(String::new));
        lines.push(format!("The {} team, {who}: {} decisions", side_word(side), summary.decisions));
        let shares = summary
            .skills
            .iter()
            .map(|share| vec![share.skill.clone(), share.decisions.to_string(), format!("{:.1}%", share.percent)]);
        lines.push(table(["skill", "decisions", "share"], shares));
        lines.push(format!("{:>8}{:>9}  rule", "fired", "changed"));
        for used in &summary.rules {
            let (rule, changed) = (&used.rule, used.changed.map_or("?".into(), |count| count.to_string()));
            lines.push(format!("{:>8}{changed:>9}  {}:{}  {}", used.fired, rule.file, rule.line, rule.text));
        }
        lines.push(format!("Rules that never fired: {} of {}", summary.never_fired.len(), summary.rule_count));
        lines.extend(summary.never_fired.iter().map(|rule| format!("  {}:{}  {}", rule.file, rule.line, rule.text)));
        object.insert(side_word(side).into(), json!(summary));
    }
    if is_json {
        println!("{}", Value::from(object));
    } else {
        print_lines(lines);
    }
    Ok(())
}

fn decision_to_json(header: &Header, record: &Record) -> Value {
    let agenda = record.acts.iter().map(|act| {
        let mut object = json!(act);
        object["skill"] = json!(header.skills[act.skill]);
        object
    });
    let rules = record.fired(header).into_iter().map(|(rule, strength)| {
        json!({ "strength": strength, "file": rule.file, "line": rule.line, "text": rule.text, "comment": rule.comment })
    });
    let candidates = record.candidates.iter().map(|candidate| {
        let effects = candidate.effects.iter().map(|effect| {
            json!({ "file": header.rules[effect.rule].file, "line": header.rules[effect.rule].line, "amount": effect.amount })
        });
        let mut object = json!(candidate);
        (object["skill"], object["effects"]) = (json!(header.skills[candidate.skill]), effects.collect());
        object
    });
    let passes = record.candidates.iter().filter(|pass| header.skills[pass.skill] == "Pass").filter_map(|pass| {
        Some(json!({ "point": pass.target, "receiver": pass.player?, "chance": pass.chance, "score": pass.worth }))
    });
    let place_of = |rule: &usize| json!({ "file": header.rules[*rule].file, "line": header.rules[*rule].line });
    let deciding = record.deciding_rules.as_ref().map(|rules| rules.iter().map(place_of));
    let inputs = record.inputs_read(header).map(|(name, value)| (name.clone(), json!(value)));
    json!({
        "player": format!("{}{}", header.side(), header.number),
        "role": header.role,
        "fingerprint": header.fingerprint,
        "cycle": record.moment,
        "command": record.command,
        "said": record.said,
        "heard": record.heard,
        "agenda": agenda.collect::<Vec<_>>(),
        "rules": rules.collect::<Vec<_>>(),
        "deciding_rules": deciding.map(Iterator::collect::<Vec<_>>),
        "inputs": inputs.collect::<Map<_, _>>(),
        "position": record.position,
        "body_degrees": record.body_degrees,
        "ball": record.ball,
        "players": record.players,
        "target": record.target,
        "passes": passes.collect::<Vec<_>>(),
        "candidates": candidates.collect::<Vec<_>>(),
        "set_piece": record.set_piece,
        "plan": record.plan,
        "field": record.field,
    })
}

fn candidates(header: &Header, record: &Record) -> Vec<Vec<String>> {
    let rows = record.candidates.iter().map(|candidate| {
        let (mark, skill) = (if candidate.is_chosen { '>' } else { ' ' }, &header.skills[candidate.skill]);
        let subject = candidate.player.map_or_else(|| skill.clone(), |number| format!("{skill} {number}"));
        let weight = candidate.weight.map_or("forbidden".into(), |weight| format!("{weight:.2}"));
        let effects = candidate.effects.iter().map(|effect| {
            let (rule, amount) =
                (&header.rules[effect.rule], effect.amount.map_or("no".into(), |amount| format!("{amount:+.2}")));
            format!("{amount} {}:{}", rule.file.rsplit('/').next().unwrap_or_default(), rule.line)
        });
        let (target, percent, worth) = (place(candidate.target), candidate.chance * 100.0, candidate.worth);
        let (subject, chance) = (format!("{mark} {subject}"), format!("{percent:.0}%"));
        vec![subject, target, chance, format!("{worth:.3}"), weight, effects.collect::<Vec<_>>().join("  ")]
    });
    rows.collect()
}

fn place([x, y]: [f64; 2]) -> String {
    format!("({x:.1}, {y:.1})")
}

fn describe(header: &Header, record: &Record) -> Vec<String> {
    let side = side_word(header.side());
    let mut lines = vec![format!("Cycle {}, {side} team, number {} ({})", record.moment, header.number, header.role)];
    let facts = [
        ("Command", record.command.clone()),
        ("Target", record.target.map(place).unwrap_or_default()),
        ("Routine", record.set_piece.clone()),
        ("Said", record.said.clone()),
        ("Heard", record.heard.clone()),
    ];
    lines.extend(facts.iter().filter(|(_, text)| !text.is_empty()).map(|(name, text)| format!("  {name:<9}{text}")));

    let acts = record.acts.iter().map(|act| {
        let (mark, ready) = (if act.is_winner { '>' } else { ' ' }, if act.is_ready { "yes" } else { "no" });
        let weight =
            act.weight.map_or(if act.is_purged { "purged" } else { "-" }.into(), |weight| format!("{weight:.2}"));
        vec![format!("{mark} {}", header.skills[act.skill]), ready.into(), format!("{:.2}", act.priority), weight]
    });
    lines.extend([String::new(), table(["Agenda", "ready", "priority", "weight"], acts)]);
    let rules = record.fired(header).into_iter().flat_map(|(rule, strength)| {
        let comment = (!rule.comment.is_empty()).then(|| format!("        * {}", rule.comment));
        let is_deciding = record.deciding_rules.iter().flatten().any(|index| header.rules[*index] == *rule);
        let mark = if is_deciding { '>' } else { ' ' };
        [format!("{mark} {strength:.2}  {}:{}  {}", rule.file, rule.line, rule.text)].into_iter().chain(comment)
    });
    lines.extend(section("Rules that fired (> changed the decision)", rules.collect()));
    if !record.candidates.is_empty() {
        let heading = ["Candidates", "target", "chance", "worth", "weight", "rules"];
        lines.extend([String::new(), table(heading, candidates(header, record))]);
    }
    let inputs = record.inputs_read(header).map(|(name, value)| format!("  {name:<24}{value:>8}"));
    lines.extend(section("Inputs", inputs.collect::<Vec<_>>().chunks(2).map(|pair| pair.join("  ")).collect()));
    lines.extend(section("Believed", beliefs(record)));
    lines
}

fn section(title: &str, rows: Vec<String>) -> Option<String> {
    (!rows.is_empty()).then(|| format!("\n{title}\n{}", rows.join("\n")))
}

fn beliefs(record: &Record) -> Vec<String> {
    let mut lines = vec![format!("  {:<12}{} facing {}°", "itself", place(record.position), record.body_degrees)];
    lines.push(format!("  {:<12}{}", "ball", record.ball.map_or("unknown".into(), place)));
    for (title, is_team_mate) in [("team-mates", true), ("opponents", false)] {
        let players = record.players.iter().filter(|player| player.is_team_mate == is_team_mate).map(|player| {
            let number = player.number.map_or("?".into(), |number| number.to_string());
            format!("{number:>2} {:<16}", place(player.position))
        });
        for (row, players) in players.collect::<Vec<_>>().chunks(4).enumerate() {
            lines.push(format!("  {:<12}{}", if row == 0 { title } else { "" }, players.concat()));
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn players_and_cycles_are_named_as_on_the_page() {
        assert_eq!(parse_player("R11"), Ok((Some(Side::Right), 11)));
        assert_eq!(parse_player("7"), Ok((None, 7)));
        assert!(["", "l", "12", "é7", "l0"].iter().all(|text| parse_player(text).is_err()));
        assert_eq!(parse_moment("1200+3"), Ok(Moment { time: 1200, stoppage: 3 }));
        assert!(parse_moment("12+").is_err());
    }
}
