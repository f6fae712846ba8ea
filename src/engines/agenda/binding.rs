//! Ties the names in a rule file to a program's inputs and skills.

use super::{Names, Veto};
use crate::engines::fuzzy::Rules;
use crate::text::{Problem, Problems, Span, suggestion};

/// What a rule can read about an act, as `Skill.Age`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Attribute {
    Priority,
    Age,
    Called,
    Ready,
    Requester,
}

pub(crate) const ATTRIBUTES: &[(&str, Attribute)] = &[
    ("Priority", Attribute::Priority),
    ("Age", Attribute::Age),
    ("Called", Attribute::Called),
    ("Ready", Attribute::Ready),
    ("Requester", Attribute::Requester),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum InputSource {
    Context(usize),
    Act { skill: usize, attribute: Attribute },
}

/// What an output does to an act, as `Skill.Purge`. One that is no veto is its weight, and so is a bare skill name.
pub(crate) const EFFECTS: &[(&str, Option<Veto>)] =
    &[("Priority", None), ("Purge", Some(Veto::Purge)), ("Refuse", Some(Veto::Refuse))];

/// The rule outputs that bear on one skill.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outputs {
    pub(super) weight: Option<usize>,
    /// By [`Veto`].
    pub(super) vetoes: [Option<usize>; 2],
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub(crate) rules: Rules,
    /// By rule input. Only rules with an error have an input without a source.
    pub(crate) inputs: Vec<Option<InputSource>>,
    /// By skill.
    pub(super) outputs: Vec<Outputs>,
}

impl Binding {
    /// The skill that a rule output bears on.
    pub(crate) fn skill_of(&self, output: usize) -> Option<usize> {
        self.outputs.iter().position(|outputs| outputs.weight == Some(output) || outputs.vetoes.contains(&Some(output)))
    }

    pub(crate) fn new(rules: Rules, skills: &Names, inputs: &Names, problems: &mut Problems) -> Self {
        let sources = rules.input_variables().iter().map(|input| problems.keep(source(&input.name, skills, inputs)));
        let inputs = sources.collect();
        let mut outputs = vec![Outputs::default(); skills.count()];
        for (index, output) in rules.output_variables().iter().enumerate() {
            let Some((skill, veto)) = problems.keep(target(&output.name, skills)) else { continue };
            let Outputs { weight, vetoes } = &mut outputs[skill];
            let place = veto.map_or(weight, |veto| &mut vetoes[veto as usize]);
            if let Some(other) = place.replace(index) {
                let (name, other) = (output.name.text(), rules.output_variables()[other].name.text());
                problems
                    .error(output.name.problem(format!("`{name}` and `{other}` are the same output; use one name")));
            }
        }
        Self { rules, inputs, outputs }
    }
}

fn source(name: &Span, skills: &Names, inputs: &Names) -> Result<InputSource, Problem> {
    match name.split_once(|character| character == '.') {
        Some((skill, attribute)) if inputs.get(name.text()).is_none() => {
            Ok(InputSource::Act { skill: skills.find(&skill)?, attribute: member(&attribute, ATTRIBUTES)? })
        }
        _ => inputs.find(name).map(InputSource::Context),
    }
}

fn target(name: &Span, skills: &Names) -> Result<(usize, Option<Veto>), Problem> {
    match name.split_once(|character| character == '.') {
        Some((skill, effect)) => Ok((skills.find(&skill)?, member(&effect, EFFECTS)?)),
        None => Ok((skills.find(name)?, None)),
    }
}

fn member<T: Copy>(name: &Span, members: &[(&str, T)]) -> Result<T, Problem> {
    members.iter().find(|(known, _)| name.is(known)).map(|&(_, member)| member).ok_or_else(|| {
        let known: Vec<&str> = members.iter().map(|&(known, _)| known).collect();
        let (listed, hint) = (known.join(", "), suggestion(name.text(), known));
        name.problem(format!("after a skill's name expected one of {listed}, found `{}`{hint}", name.text()))
    })
}
