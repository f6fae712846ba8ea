//! What the names in a rule stand for: inputs and outputs, with their ready-made and redrawn labels.

use super::named::Definitions;
use super::script::{Script, Section};
use super::{Change, Playbook, Source};
use crate::engines::agenda::{ATTRIBUTES, Attribute, EFFECTS, Names, Veto};
use crate::engines::fuzzy::{Label, Trapezoid, Variables, parse_variables};
use crate::team::files::migration::is_retired;
use crate::team::files::routine::Routine;
use crate::team::files::{Tunable, Written};
use crate::team::terms::LANDMARKS;
use crate::team::vocabulary::{END, Term, Unit, Vocabulary};
use crate::text::{Number, Problem, Problems, Span, name_key, suggestion};

/// What a rule adds to a weight. A weight of 1 is a tenth of a goal.
pub(crate) const WEIGHT_LABELS: [(&str, f64); 6] = [
    ("Strongly_Down", -1.0),
    ("Down", -0.3),
    ("Slightly_Down", -0.1),
    ("Slightly_Up", 0.1),
    ("Up", 0.3),
    ("Strongly_Up", 1.0),
];
/// The share of the way to an end of its range that a rule takes a parameter.
pub(crate) const PARAMETER_LABELS: [(&[&str], f64); 8] = [
    (&["Lowest", "Off", "No"], -1.0),
    (&["Very_Low", "Strongly_Down"], -0.8),
    (&["Low", "Down"], -0.4),
    (&["Slightly_Down"], -0.15),
    (&["Slightly_Up"], 0.15),
    (&["High", "Up"], 0.4),
    (&["Very_High", "Strongly_Up"], 0.8),
    (&["Highest", "On", "Yes"], 1.0),
];
pub(super) const FORBIDDEN: &str = "Forbidden";
const FORMATION: &str = "Formation";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Output {
    Weight(usize),
    Veto(usize, Veto),
    Parameter(usize),
    Formation,
}

pub(crate) fn attribute_term(attribute: Attribute) -> Term {
    const YOUTH: &[crate::team::vocabulary::Label] =
        &[("New", [-END, -END, 2.0, 6.0]), ("Old", [10.0, 20.0, END, END])];
    match attribute {
        Attribute::Priority => Term::new("Priority", Unit::Number, (-100.0, 100.0), ""),
        Attribute::Age => Term::new("Age", Unit::Cycles, (0.0, 10_000.0), "").labelled(YOUTH),
        Attribute::Called => Term::new("Called", Unit::Count, (0.0, 30.0), ""),
        Attribute::Ready => Term::new("Ready", Unit::YesNo, (0.0, 1.0), ""),
        Attribute::Requester => Term::new("Requester", Unit::OurShirt, (0.0, 11.0), ""),
    }
}

/// A label that the files draw, with what it belongs to and that thing's name.
type Drawn<Owner> = (Owner, Span, Label);

pub(super) struct Words<'a> {
    pub(super) vocabulary: &'a Vocabulary,
    directory: &'a [(u8, String)],
    routines: &'a [Routine],
    pub(super) definitions: Definitions,
    skills: Names,
    inputs: Names,
    parameters: Names,
    /// In the order of the files, so the last of a name counts.
    input_labels: Vec<Drawn<Source>>,
    output_labels: Vec<Drawn<Output>>,
    pub(super) playbook: Playbook,
}

impl<'a> Words<'a> {
    pub(super) fn new(
        script: &Script,
        vocabulary: &'a Vocabulary,
        directory: &'a [(u8, String)],
        routines: &'a [Routine],
        problems: &mut Problems,
    ) -> Self {
        let mut words = Self {
            vocabulary,
            directory,
            routines,
            definitions: Definitions::default(),
            skills: vocabulary.skill_names(),
            inputs: vocabulary.input_names(),
            parameters: vocabulary.parameter_names(),
            input_labels: Vec::new(),
            output_labels: Vec::new(),
            playbook: Playbook::default(),
        };
        words.declare_terms(script, problems);
        words.input_labels = drawn(script, Section::Inputs, |name| words.source(name), problems);
        words.output_labels = drawn(script, Section::Outputs, |name| words.output(name), problems);
        words
    }

    pub(super) fn finish(mut self) -> Playbook {
        let inputs = self.input_labels.into_iter().map(|(_, name, label)| (name, label));
        self.playbook.drawn_labels =
            inputs.chain(self.output_labels.into_iter().map(|(_, name, label)| (name, label))).collect();
        self.playbook
    }

    pub(super) fn source(&self, name: &Span) -> Result<Source, Problem> {
        let Some((skill, member)) = name.split_once(|character| character == '.') else {
            let found =
                self.inputs.get(name.text()).map(Source::Input).or(self.definitions.find(name).map(Source::Measure));
            return found.ok_or_else(|| self.misplaced(name).unwrap_or_else(|| self.unknown(name)));
        };
        let (key, owner, skill) = (member.key(), skill.text(), self.skills.find(&skill)?);
        let features = || self.vocabulary.features_of(skill);
        let feature = features().find(|(_, term)| name_key(term.name) == key);
        let attribute = ATTRIBUTES.iter().find(|(known, _)| member.is(known));
        let feature = feature.map(|(feature, _)| Source::Feature { skill, feature });
        feature.or(attribute.map(|&(_, attribute)| Source::Act { skill, attribute })).ok_or_else(|| {
            let known = features().map(|(_, term)| term.name).chain(ATTRIBUTES.iter().map(|(name, _)| *name));
            member.problem(format!("`{owner}` has no `{}`{}", member.text(), choices(member.text(), known.collect())))
        })
    }

    fn unknown(&self, name: &Span) -> Problem {
        let (text, inputs) = (name.text(), self.vocabulary.inputs.iter().flat_map(Term::spellings));
        let fixed = super::PLACES.iter().map(|place| place.0).chain(super::GROUPS.iter().map(|group| group.0));
        let known = inputs.chain(fixed).chain(LANDMARKS.map(|landmark| landmark.0)).map(|known| -> &str { known });
        let hint = match suggestion(text, known.chain(self.definitions.names())) {
            _ if text.trim_end_matches(|it: char| it.is_ascii_digit()).ends_with('-') => {
                "; to subtract, put spaces round the `-`".into()
            }
            hint if hint.is_empty() => "; a name of your own goes under `* Terms`".into(),
            hint => hint + " A name of your own goes under `* Terms`",
        };
        name.problem(format!("there is no input called `{text}`{hint}"))
    }

    /// An input that the language itself leans on.
    pub(super) fn fixed_input(&self, name: &str) -> Source {
        Source::Input(self.inputs.get(name).expect("a shipped input"))
    }

    pub(super) fn fixed_parameter(&self, name: &str) -> usize {
        self.parameters.get(name).expect("a shipped parameter")
    }

    pub(super) fn feature(&self, skill: &Span, name: &str) -> Option<Source> {
        let skill = self.skills.get(skill.text())?;
        let (feature, _) = self.vocabulary.features_of(skill).find(|(_, term)| term.name == name)?;
        Some(Source::Feature { skill, feature })
    }

    /// What `name` means already, if a term cannot have it.
    pub(super) fn taken(&self, name: &Span) -> Option<&'static str> {
        let lists = [(&self.inputs, "an input"), (&self.skills, "a skill"), (&self.parameters, "a parameter")];
        lists.into_iter().find(|(names, _)| names.get(name.text()).is_some()).map(|(_, kind)| kind)
    }

    /// The number of the team-mate whose role has this name.
    pub(super) fn role(&self, name: &Span) -> Result<u8, Problem> {
        let found = self.directory.iter().find(|(_, known)| name_key(known) == name.key());
        found.map(|(number, _)| *number).ok_or_else(|| {
            let hint = suggestion(name.text(), self.directory.iter().map(|(_, known)| known.as_str()));
            name.problem(format!("there is no role called `{}`{hint}", name.text()))
        })
    }

    /// Whether a word is a name that the files give, and so is whole whatever signs it holds.
    pub(super) fn is_given_name(&self, word: &Span) -> bool {
        let inputs = self.input_labels.iter().map(|(.., label)| label.name.text());
        let labels = inputs.chain(self.output_labels.iter().map(|(.., label)| label.name.text()));
        let others =
            self.directory.iter().map(|(_, name)| name).chain(self.routines.iter().map(|routine| &routine.name));
        labels.chain(others.map(String::as_str)).any(|name| name_key(name) == word.key())
    }

    pub(super) fn term(&self, source: Source) -> Term {
        self.playbook.term(source, self.vocabulary)
    }

    /// Why a name that is known cannot be an input.
    fn misplaced(&self, name: &Span) -> Option<Problem> {
        let (text, key) = (name.text(), name.key());
        let feature = self.vocabulary.features.iter().find(|(_, term)| name_key(term.name) == key);
        let cause = match feature {
            Some((owner, term)) => {
                let skill = self.vocabulary.skills[owner.unwrap_or(0)].name;
                format!("`{text}` belongs to a candidate, so say whose, as in `{skill}.{}`", term.name)
            }
            None if self.skills.get(text).is_some() => {
                format!("`{text}` is a skill; test one of its features, such as `{text}.Chance`")
            }
            None => self
                .parameters
                .get(text)
                .map(|_| format!("`{text}` is a parameter, which rules can set but not test"))?,
        };
        Some(name.problem(cause))
    }

    /// The index by which conditions know a source.
    pub(super) fn index(&mut self, source: Source) -> usize {
        let name = self.term(source).name;
        let Playbook { sources, measures, .. } = &mut self.playbook;
        sources.iter().position(|(known, _)| *known == source).unwrap_or_else(|| {
            sources.push(match source {
                Source::Input(_) => (source, name.into()),
                Source::Measure(index) => (source, measures[index].text.clone()),
                Source::Feature { skill, .. } | Source::Act { skill, .. } => {
                    (source, format!("{}.{name}", self.vocabulary.skills[skill].name))
                }
            });
            sources.len() - 1
        })
    }

    pub(super) fn formation(&mut self, name: &Span) -> usize {
        let formations = &mut self.playbook.formations;
        formations.iter().position(|known| known.key() == name.key()).unwrap_or_else(|| {
            formations.push(name.clone());
            formations.len() - 1
        })
    }

    /// The shape of an input's label. The error lists the labels that it has.
    pub(super) fn shape(&mut self, source: Source, input: &str, label: &Span) -> Result<Trapezoid, Problem> {
        let (term, key) = (self.term(source), label.key());
        if let Some(found) = use_drawn(&mut self.input_labels, source, &key) {
            let corners = found.corners.each_ref().map(Written::from);
            if corners[0].bytes != corners[3].bytes {
                let (variables, label) = (vec![input.into()], found.name.text().into());
                let tunable = Tunable::Trapezoid { variables, label, range: term.bounds(), corners };
                self.playbook.tunables.push((found.name.clone(), tunable));
            }
            return Ok(found.shape());
        }
        let roles = self.directory.iter().filter(|_| term.unit == Unit::OurShirt);
        let roles = roles.map(|(number, name)| (name.as_str(), [f64::from(*number); 4]));
        let routines = (0..).zip(self.routines).filter(|_| term.unit == Unit::Routine);
        let routines = routines.map(|(index, routine)| (routine.name.as_str(), [f64::from(index); 4]));
        let ready: Vec<_> = term.input_labels().into_iter().chain(roles).chain(routines).collect();
        let found = ready.iter().find(|(name, _)| name_key(name) == key).map(|(_, corners)| Trapezoid(*corners));
        if found.is_none() && term.unit == Unit::Routine && is_retired(label) {
            return Ok(Trapezoid([term.range.1 + 1.0; 4]));
        }
        found.ok_or_else(|| {
            let drawn =
                self.input_labels.iter().filter(|(owner, ..)| *owner == source).map(|(.., label)| label.name.text());
            let hint = choices(label.text(), ready.iter().map(|(name, _)| *name).chain(drawn).collect());
            label.problem(format!("`{input}` has no label `{}`{hint}", label.text()))
        })
    }

    pub(super) fn output(&self, name: &Span) -> Result<Output, Problem> {
        if let Some((skill, member)) = name.split_once(|character| character == '.') {
            let (owner, skill) = (skill.text(), self.skills.find(&skill)?);
            let effect = EFFECTS.iter().find(|(known, _)| member.is(known));
            let output = effect.map(|(_, veto)| veto.map_or(Output::Weight(skill), |veto| Output::Veto(skill, veto)));
            return output.ok_or_else(|| {
                let text = name.text();
                name.problem(format!(
                    "a rule cannot set `{text}`; to favour some candidates write `if {text} is ... => {owner} is Up`"
                ))
            });
        }
        let text = name.text();
        let found = self.skills.get(text).map(Output::Weight).or(self.parameters.get(text).map(Output::Parameter));
        found.or(name.is(FORMATION).then_some(Output::Formation)).ok_or_else(|| {
            let terms = self.vocabulary.skills.iter().chain(&self.vocabulary.parameters);
            let hint = match self.inputs.get(text) {
                Some(_) => "; that is an input, which rules can test but not set".into(),
                None => suggestion(text, terms.flat_map(Term::spellings).chain([FORMATION])),
            };
            name.problem(format!("there is no skill or parameter called `{text}`{hint}"))
        })
    }

    /// The value of a label that the files draw for an output: its number, or the mean of its corners.
    fn drawn_value(&mut self, output: Output, name: &Span, label: &Span) -> Option<f64> {
        let corners = use_drawn(&mut self.output_labels, output, &label.key())?.corners.clone();
        if corners[0].span.bytes == corners[3].span.bytes {
            self.note_number(output, format!("{} {}", name.text(), label.text()), &corners[0]);
        }
        Some(corners.iter().map(|corner| corner.value).sum::<f64>() / 4.0)
    }

    fn unknown_label(&self, output: Output, name: &Span, label: &Span, ready: Vec<&str>) -> Problem {
        let drawn =
            self.output_labels.iter().filter(|(owner, ..)| *owner == output).map(|(.., label)| label.name.text());
        let hint = choices(label.text(), ready.into_iter().chain(drawn).collect());
        label.problem(format!("`{}` cannot be `{}`{hint}", name.text(), label.text()))
    }

    /// What a label adds to a skill's weight; nothing if it forbids.
    pub(super) fn amount(&mut self, skill: usize, name: &Span, label: &Span) -> Result<Option<f64>, Problem> {
        let (output, key) = (Output::Weight(skill), label.key());
        let ready = WEIGHT_LABELS.iter().find(|(known, _)| name_key(known) == key).map(|(_, amount)| *amount);
        let known = WEIGHT_LABELS.iter().map(|label| label.0).chain([FORBIDDEN]);
        match self.drawn_value(output, name, label).or(ready) {
            None if !label.is(FORBIDDEN) => Err(self.unknown_label(output, name, label, known.collect())),
            amount => Ok(amount),
        }
    }

    pub(super) fn change(&mut self, parameter: usize, name: &Span, label: &Span) -> Result<Change, Problem> {
        let (output, key, own) =
            (Output::Parameter(parameter), label.key(), self.vocabulary.parameters[parameter].labels);
        let value = own.iter().find(|(known, _)| name_key(known) == key).map(|(_, corners)| corners[0]);
        let general = PARAMETER_LABELS.iter().flat_map(|(names, share)| names.iter().map(move |name| (*name, *share)));
        let share = general.clone().find(|(known, _)| name_key(known) == key).map(|(_, share)| Change::Toward(share));
        let change = self.drawn_value(output, name, label).or(value).map(Change::To).or(share);
        let known = own.iter().map(|label| label.0).chain(general.map(|label| label.0));
        change.ok_or_else(|| self.unknown_label(output, name, label, known.collect()))
    }

    /// Lets the tuner move a number that a conclusion uses.
    pub(super) fn note_number(&mut self, output: Output, subject: String, number: &Number) {
        let term = match output {
            Output::Parameter(parameter) => Some(self.vocabulary.parameters[parameter]),
            _ => None,
        };
        if !term.is_some_and(|term| term.unit.is_whole()) {
            self.note_in_range(subject, term.map(|term| term.range), number);
        }
    }

    pub(super) fn note_in_range(&mut self, subject: String, range: Option<(f64, f64)>, number: &Number) {
        self.playbook.tunables.push((number.span.clone(), Tunable::InRule { subject, range, number: number.into() }));
    }
}

fn drawn<T: Copy>(
    script: &Script,
    section: Section,
    resolve: impl Fn(&Span) -> Result<T, Problem>,
    problems: &mut Problems,
) -> Vec<Drawn<T>> {
    let mut labels = Vec::new();
    for tokens in script.stretches(section) {
        let mut variables = Variables { takes_points: true, ..Variables::default() };
        parse_variables(&tokens, &mut variables, problems);
        for variable in variables.list {
            if let Some(owner) = problems.keep(resolve(&variable.name)) {
                labels.extend(variable.labels.into_iter().map(|label| (owner, variable.name.clone(), label)));
            }
        }
    }
    labels
}

/// The last drawing of a label. Those that it hides count as used too, since they are there to be redrawn.
fn use_drawn<'a, T: PartialEq>(labels: &'a mut [Drawn<T>], owner: T, key: &str) -> Option<&'a Label> {
    let found = labels.iter_mut().filter(|(other, _, label)| *other == owner && label.name.key() == key);
    found.fold(None, |_, (.., label)| {
        label.is_used = true;
        Some(&*label)
    })
}

/// The nearest valid name if one is near, and all of them.
fn choices(name: &str, mut known: Vec<&str>) -> String {
    let mut seen = std::collections::HashSet::new();
    known.retain(|name| seen.insert(name_key(name)));
    match (known.join(", "), suggestion(name, known)) {
        (listed, _) if listed.is_empty() => "; it takes a number".into(),
        (listed, hint) => format!(", only {listed}{hint}"),
    }
}
