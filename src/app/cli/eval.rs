use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::engines::fuzzy::{Evaluator, Firing, Rules};
use crate::soccer::geometry::Vector;
use crate::team::files::{Conclusion, DECISIVE_STRENGTH, LoneFile, Playbook, Team};
use crate::team::formation::Formation;
use crate::team::skills::labels::LINES;
use crate::team::skills::{catalogue, vocabulary};
use crate::text::{name_key, parse_number, suggestion, table};

/// Show what a rule file or a formation makes of given inputs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 eval my-team/team.tactics Pass.Receiver=9 Ball_X=20
  abc2 eval goalie.heuristics DB=12 DG=5
  abc2 eval my-team/formations/attack.conf x=20 y=-10 --json")]
pub(super) struct Arguments {
    /// A rule file or a formation file
    file: PathBuf,
    /// A rule input's value, or the ball's x and y. A rule does not fire if it depends on an input that is left out
    #[arg(value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, f64)>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as DB=12")?;
    let number = parse_number(value.trim()).filter(|number| number.is_finite());
    Ok((name.trim().into(), number.ok_or_else(|| format!("`{value}` is not a number such as -2.5"))?))
}

fn bad_usage(message: String) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::InvalidValue, message + "\n").into()
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    if arguments.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("adl")) {
        return Err(bad_usage("give the rule file that this ADL file names under `* Heuristic definition`".into()));
    }
    match LoneFile::load(&arguments.file, &catalogue().language)?.0 {
        LoneFile::Rules(rules) => show_rules(&rules, &arguments),
        LoneFile::Playbook(playbook) => show_playbook(&playbook, &arguments),
        LoneFile::Formation(formation) => show_formation(&formation, &arguments),
    }
}

/// The keys of all the names by which the input called `name` goes.
fn spellings(name: &str) -> Vec<String> {
    let vocabulary = vocabulary();
    let others: Vec<String> = match name.split_once('.') {
        Some((skill, member)) => vocabulary
            .skill_names()
            .get(skill)
            .iter()
            .map(|&skill| format!("{}.{member}", vocabulary.skills[skill].name))
            .collect(),
        None => vocabulary
            .input_names()
            .get(name)
            .iter()
            .flat_map(|&input| vocabulary.inputs[input].spellings())
            .map(String::from)
            .collect(),
    };
    others.iter().map(String::as_str).chain([name]).map(name_key).collect()
}

/// The given values, in the order of `names`. An input of the team may go by any of its spellings.
fn arrange(given: &[(String, f64)], names: &[&str]) -> anyhow::Result<Vec<Option<f64>>> {
    let mut values = vec![None; names.len()];
    for (name, value) in given {
        let spellings: Vec<String> = spellings(name);
        let places: Vec<usize> =
            (0..names.len()).filter(|&place| spellings.contains(&name_key(names[place]))).collect();
        if places.is_empty() {
            let (listed, hint) = (names.join(", "), suggestion(name, names.iter().copied()));
            return Err(bad_usage(format!("the file has no input `{name}`, only {listed}{hint}")));
        }
        for place in places {
            if values[place].replace(*value).is_some() {
                return Err(bad_usage(format!("`{}` is given twice", names[place])));
            }
        }
    }
    Ok(values)
}

/// A rule that fired: its strength, file, line, text and comment.
type Fired<'a> = (f64, &'a str, usize, &'a str, &'a str);

fn show_rules(rules: &Rules, arguments: &Arguments) -> anyhow::Result<()> {
    let names: Vec<&str> = rules.inputs().collect();
    let (values, mut left_out) = (arrange(&arguments.values, &names)?, Vec::new());
    let mut fetch = |input: usize| {
        left_out.extend(values[input].is_none().then_some(names[input]));
        values[input].unwrap_or(f64::NAN)
    };
    let mut evaluator = Evaluator::new(rules);
    let outputs =
        rules.outputs().enumerate().map(|(index, name)| (name.into(), evaluator.output(index, &mut fetch))).collect();
    let fired = evaluator
        .fired()
        .map(|Firing { strength, rule, .. }| (strength, rule.file(), rule.line(), rule.text(), rule.comment()));
    report(outputs, fired.collect(), left_out, arguments);
    Ok(())
}

/// A parameter starts from the value that the built-in team gives the player with that `Number`, or else number 11.
fn show_playbook(playbook: &Playbook, arguments: &Arguments) -> anyhow::Result<()> {
    let names: Vec<&str> = playbook.sources[..playbook.player_sources].iter().map(|(_, name)| name.as_str()).collect();
    // A player has its own role unless it is given another.
    let is_given = |wanted: &str| arguments.values.iter().find(|(name, _)| name_key(name) == name_key(wanted));
    let mut given = arguments.values.clone();
    if let (Some((_, number)), None, true) = (is_given("Number"), is_given("Role"), names.contains(&"Role")) {
        given.retain(|(name, _)| name_key(name) != "number" || names.contains(&"Number"));
        given.push(("Role".into(), *number));
    }
    let (values, vocabulary, builtin) = (arrange(&given, &names)?, vocabulary(), Team::builtin()?);
    let number = is_given("Role").or(is_given("Number")).map_or(11.0, |(_, number)| *number);
    let scaled = |scale: Option<usize>| scale.map_or(Some(1.0), |scale| values[scale]);
    let (mut outputs, mut fired) = (Vec::<(String, f64)>::new(), Vec::new());
    for rule in &playbook.rules {
        let strength = rule.condition.strength(&mut |input| Some(values[input].unwrap_or(f64::NAN)));
        fired.extend((strength > 0.0).then_some((
            strength,
            &*rule.start.source.path,
            rule.start.line,
            &*rule.text,
            &*rule.comment,
        )));
        for conclusion in rule.conclusions.iter().filter(|_| strength > 0.0) {
            let skill = conclusion.skill().map_or("", |skill| vocabulary.skills[skill].name);
            let (name, start) = match *conclusion {
                Conclusion::Weight { amount: Some(_), .. } => (skill.into(), 0.0),
                Conclusion::Weight { .. } => (format!("{skill} is Forbidden"), 0.0),
                Conclusion::Veto { veto, .. } => (format!("{skill}.{veto:?}"), 0.0),
                Conclusion::Formation(chosen) => (format!("Formation is {}", playbook.formations[chosen].text()), 0.0),
                Conclusion::Order(_, order) => (playbook.orders[order].text.clone(), 0.0),
                Conclusion::Role(number) => (format!("Role is {}", builtin.role(number).name()), 0.0),
                Conclusion::Line(line) => (format!("Line is {}", LINES[usize::from(line)].0), 0.0),
                Conclusion::Phase { phase, is_entered } => {
                    (format!("{} {}", if is_entered { "Enter" } else { "Leave" }, playbook.phases[phase].text()), 0.0)
                }
                Conclusion::Substitute(_) => continue,
                Conclusion::Parameter { parameter, .. } => {
                    (vocabulary.parameters[parameter].name.into(), builtin.role(number as u8).parameters().0[parameter])
                }
            };
            let place = outputs.iter().position(|(known, _)| *known == name).unwrap_or(outputs.len());
            outputs.extend((place == outputs.len()).then_some((name, start)));
            let value = &mut outputs[place].1;
            *value = match *conclusion {
                Conclusion::Weight { amount: Some(amount), scale, .. } => {
                    *value + strength * amount * scaled(scale).unwrap_or(0.0)
                }
                Conclusion::Order(_, order) => value.max(strength * playbook.orders[order].weight),
                Conclusion::Parameter { parameter, change, scale } => scaled(scale).map_or(*value, |scale| {
                    change.scaled(scale).applied(*value, strength, &vocabulary.parameters[parameter])
                }),
                Conclusion::Formation(_) => *value + strength * (1.0 - *value),
                _ => value.max(f64::from(strength >= DECISIVE_STRENGTH)),
            };
        }
    }
    let left_out = names.iter().zip(&values).filter(|(_, value)| value.is_none()).map(|(name, _)| *name);
    report(outputs, fired, left_out.collect(), arguments);
    Ok(())
}

fn report(outputs: Vec<(String, f64)>, fired: Vec<Fired>, left_out: Vec<&str>, arguments: &Arguments) {
    if !left_out.is_empty() {
        eprintln!("note: no value for {}, so rules that depend on that do not fire", left_out.join(", "));
    }
    if arguments.json {
        let outputs: Map<String, Value> = outputs.into_iter().map(|(name, value)| (name, value.into())).collect();
        let fired = fired.iter().map(|(strength, file, line, text, comment)| json!({ "strength": strength, "file": file, "line": line, "text": text, "comment": comment }));
        println!("{}", json!({ "outputs": outputs, "fired": fired.collect::<Vec<_>>(), "left_out": left_out }));
        return;
    }
    let width = outputs.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    // Adding zero turns the -0 of a rounded rounding error into 0.
    outputs.iter().for_each(|(name, value)| println!("{name:width$} = {:7.4}", (value * 1e4).round() / 1e4 + 0.0));
    println!("\n{}", if fired.is_empty() { "No rule fired." } else { "Rules that fired:" });
    fired.iter().for_each(|(strength, file, line, text, _)| println!("  {strength:.3}  {file}:{line}  {text}"));
}

fn show_formation(formation: &Formation, arguments: &Arguments) -> anyhow::Result<()> {
    let ball = match arrange(&arguments.values, &["x", "y"])?[..] {
        [Some(x), Some(y)] => Vector::new(x, y),
        _ if formation.is_static() => Vector::ZERO,
        _ => return Err(bad_usage("place the ball with both x= and y=, such as x=20 y=-10".into())),
    };
    let positions = formation.positions(ball).map(|position| [position.x, position.y]);
    if arguments.json {
        println!("{}", json!({ "positions": positions }));
    } else {
        let rows = (1..)
            .zip(positions)
            .map(|(number, [x, y]): (u8, _)| vec![number.to_string(), format!("{x:.2}"), format!("{y:.2}")]);
        println!("{}", table(["number", "x", "y"], rows));
    }
    Ok(())
}
