use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::condition::Condition;
use super::trapezoid::Trapezoid;
use super::{Error, parse_rules, parse_variables, split_rules};
use crate::text::{Entry, FileSet, Format, Number, Problems, Source, Span, name_key};

const SYMBOLS: &[&str] = &["{", "}", "(", ")", "&", "|", ",", "=>", "⇒"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Section {
    Inputs,
    Outputs,
    Rules,
}

pub(crate) const FORMAT: Format<Section> = Format {
    headings: &[("Inputs", Section::Inputs), ("Outputs", Section::Outputs), ("Rules", Section::Rules)],
    include_folder: "heuristics",
    newest_version: 1,
};

/// A word of a rule file, with the comment on its line.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) comment: Arc<str>,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) name: Span,
    /// Ascending, however they are written.
    pub(crate) corners: [Number; 4],
    pub(crate) is_used: bool,
}

impl Label {
    pub(crate) fn shape(&self) -> Trapezoid {
        Trapezoid(self.corners.each_ref().map(|corner| corner.value))
    }
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub(crate) name: Span,
    pub(crate) labels: Vec<Label>,
    /// Its definition had an error, so a label that it lacks is no news.
    pub(super) is_damaged: bool,
}

/// The inputs, or the outputs.
#[derive(Debug, Default)]
pub(crate) struct Variables {
    pub(crate) list: Vec<Variable>,
    pub(crate) by_key: HashMap<String, usize>,
    /// Whether a label may be one number instead of four.
    pub(crate) takes_points: bool,
}

/// One `if … => …` of a rule file.
#[derive(Debug)]
pub struct Rule {
    pub(super) condition: Condition,
    /// Pairs of an output and one of its labels.
    pub(super) conclusions: Vec<(usize, usize)>,
    pub(crate) start: Span,
    pub(super) text: String,
    pub(super) comment: Arc<str>,
}

impl Rule {
    /// The file that holds the rule, relative to the folder that was loaded.
    pub fn file(&self) -> &str {
        &self.start.source.path
    }

    /// The line on which the rule starts, counted from 1.
    pub fn line(&self) -> usize {
        self.start.line
    }

    /// The rule as written, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The comment at the end of its first line, else the one above its paragraph. It may be empty.
    pub fn comment(&self) -> &str {
        &self.comment
    }

    /// The indices of the outputs that the rule acts on.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        self.conclusions.iter().map(|&(output, _)| output)
    }
}

/// An output's label, with the rules that conclude it.
#[derive(Debug)]
pub(super) struct Conclusion {
    pub(super) shape: Trapezoid,
    pub(super) rules: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct RuleBase {
    inputs: Variables,
    outputs: Variables,
    pub(super) rules: Vec<Rule>,
    /// By output.
    pub(super) conclusions: Vec<Vec<Conclusion>>,
}

/// A rule file with all that it includes. Cloning it is cheap.
///
/// Inputs, outputs and rules are numbered from 0 in the order of their definition.
#[derive(Clone, Debug, Default)]
pub struct Rules(pub(super) Arc<RuleBase>);

impl Rules {
    /// Reads a rule file and the files that it includes.
    pub fn load(file: impl AsRef<Path>) -> Result<Self, Error> {
        let (file_set, path) = FileSet::around(file.as_ref(), &[FORMAT.include_folder, "players"]);
        Self::from_file_set(file_set, &path)
    }

    /// Reads rules that include nothing. `name` stands for the file in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::from_file_set(FileSet::in_memory("", [(name, text)]), name)
    }

    pub(crate) fn from_file_set(mut file_set: FileSet, path: &str) -> Result<Self, Error> {
        let mut problems = Problems::default();
        let rules = Self::read(&[file_set.open(path)?], &mut file_set, &mut problems);
        Ok(problems.finish(Some(rules))?.0)
    }

    /// Reads all that can be read, so that later checks can find their errors too.
    pub(crate) fn read(sources: &[Arc<Source>], file_set: &mut FileSet, problems: &mut Problems) -> Self {
        let entries = FORMAT.read(sources, file_set, problems);
        let (mut inputs, mut outputs, mut rules) = (Variables::default(), Variables::default(), Vec::new());
        for tokens in stretches(&entries, Section::Inputs, SYMBOLS) {
            parse_variables::parse(&tokens, &mut inputs, problems);
        }
        for tokens in stretches(&entries, Section::Outputs, SYMBOLS) {
            parse_variables::parse(&tokens, &mut outputs, problems);
        }
        for label in outputs.list.iter().flat_map(|output| &output.labels) {
            if label.corners[0].value == label.corners[3].value {
                problems.error(label.name.problem("an output's label needs some width, or it has no centroid"));
            }
        }
        for tokens in stretches(&entries, Section::Rules, SYMBOLS) {
            for tokens in split_rules(&tokens, |tokens, index| tokens[index].span.is("if"), rules.len(), problems) {
                if problems.is_full() {
                    break;
                }
                let rule = parse_rules::rule(tokens, &mut inputs, &mut outputs, problems);
                rules.extend(problems.keep(rule));
            }
        }
        let conclusions = conclusions_by_output(&outputs.list, &rules);
        Self(Arc::new(RuleBase { inputs, outputs, rules, conclusions }))
    }

    /// The inputs' names, as the file spells them.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.input_variables().iter().map(|input| input.name.text())
    }

    /// The outputs' names, as the file spells them.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.output_variables().iter().map(|output| output.name.text())
    }

    /// The index of an input, named in any letter case.
    pub fn input_index(&self, name: &str) -> Option<usize> {
        self.0.inputs.by_key.get(&name_key(name)).copied()
    }

    /// The index of an output, named in any letter case.
    pub fn output_index(&self, name: &str) -> Option<usize> {
        self.0.outputs.by_key.get(&name_key(name)).copied()
    }

    /// Every rule.
    pub fn rules(&self) -> &[Rule] {
        &self.0.rules
    }

    /// The inputs, and then the outputs.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.input_variables().iter().chain(self.output_variables())
    }

    pub(crate) fn input_variables(&self) -> &[Variable] {
        &self.0.inputs.list
    }

    pub(crate) fn output_variables(&self) -> &[Variable] {
        &self.0.outputs.list
    }
}

/// The words of each unbroken run of one section in one file, so that a missing brace spoils nothing beyond it.
pub(crate) fn stretches<Section: PartialEq>(
    entries: &[Entry<Section>],
    section: Section,
    symbols: &[&str],
) -> impl Iterator<Item = Vec<Token>> {
    let runs = entries.chunk_by(|one, next| one.section == next.section && one.line.is_in_file_of(&next.line));
    let tokens = move |entry: &Entry<Section>| {
        let comment = entry.comment.clone();
        entry.line.words(symbols).into_iter().map(move |span| Token { span, comment: comment.clone() })
    };
    runs.filter(move |run| run[0].section == section).map(move |run| run.iter().flat_map(tokens).collect())
}

fn conclusions_by_output(outputs: &[Variable], rules: &[Rule]) -> Vec<Vec<Conclusion>> {
    let unconcluded = |label: &Label| Conclusion { shape: label.shape(), rules: Vec::new() };
    let mut conclusions: Vec<Vec<_>> =
        outputs.iter().map(|output| output.labels.iter().map(unconcluded).collect()).collect();
    for (index, rule) in rules.iter().enumerate() {
        for &(output, label) in &rule.conclusions {
            conclusions[output][label].rules.push(index);
        }
    }
    conclusions.iter_mut().for_each(|labels| labels.retain(|label| !label.rules.is_empty()));
    conclusions
}
