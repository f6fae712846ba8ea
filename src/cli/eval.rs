use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::formation::Formation;
use crate::fuzzy::{Evaluator, Rules};
use crate::geometry::Vector;
use crate::team::{LoneFile, input_spellings};
use crate::text::{name_key, parse_number, suggestion};

/// Show what a rule file or a formation makes of given inputs
#[derive(clap::Args)]
#[command(after_help = "Examples:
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
    match LoneFile::load(&arguments.file)?.0 {
        LoneFile::Rules(rules) => show_rules(&rules, &arguments),
        LoneFile::Formation(formation) => show_formation(&formation, &arguments),
    }
}

/// The given values, in the order of `names`. An input of the team may go by any of its spellings.
fn arrange(given: &[(String, f64)], names: &[&str]) -> anyhow::Result<Vec<Option<f64>>> {
    let mut values = vec![None; names.len()];
    for (name, value) in given {
        let spellings: Vec<String> = input_spellings(name).into_iter().chain([name.as_str()]).map(name_key).collect();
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

fn show_rules(rules: &Rules, arguments: &Arguments) -> anyhow::Result<()> {
    let names: Vec<&str> = rules.inputs().collect();
    let values = arrange(&arguments.values, &names)?;
    let mut left_out = Vec::new();
    let mut fetch = |input: usize| {
        left_out.extend(values[input].is_none().then_some(names[input]));
        values[input].unwrap_or(f64::NAN)
    };
    let mut evaluator = Evaluator::new(rules);
    let outputs: Vec<(&str, f64)> =
        rules.outputs().enumerate().map(|(index, name)| (name, evaluator.output(index, &mut fetch))).collect();
    if !left_out.is_empty() {
        eprintln!("note: no value for {}, so rules that depend on that do not fire", left_out.join(", "));
    }
    if arguments.json {
        let outputs: Map<String, Value> =
            outputs.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        let fired = evaluator.fired().map(|firing| {
            let rule = firing.rule;
            json!({
                "strength": firing.strength,
                "file": rule.file(),
                "line": rule.line(),
                "text": rule.text(),
                "comment": rule.comment(),
            })
        });
        println!("{}", json!({ "outputs": outputs, "fired": fired.collect::<Vec<_>>(), "left_out": left_out }));
        return Ok(());
    }
    let width = outputs.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    // Adding zero turns the -0 of a rounded rounding error into 0.
    outputs.iter().for_each(|(name, value)| println!("{name:width$} = {:7.4}", (value * 1e4).round() / 1e4 + 0.0));
    println!("\n{}", if evaluator.fired().next().is_some() { "Rules that fired:" } else { "No rule fired." });
    for firing in evaluator.fired() {
        println!("  {:.3}  {}:{}  {}", firing.strength, firing.rule.file(), firing.rule.line(), firing.rule.text());
    }
    Ok(())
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
        println!("number        x        y");
        (1..).zip(positions).for_each(|(number, [x, y])| println!("{number:6} {x:8.2} {y:8.2}"));
    }
    Ok(())
}
