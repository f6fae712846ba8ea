//! The lines of `.tactics` files, and the rules that are left once upper layers have removed and replaced some.

use std::collections::HashMap;
use std::sync::Arc;

use crate::engines::fuzzy::{Token, split_rules, stretches};
use crate::team::files::migration::is_retired;
use crate::team::files::routine::Routine;
use crate::text::{Entry, FileSet, Format, Problems, Source, Span, file_name, suggestion};

pub(crate) const EXTENSION: &str = ".tactics";

pub(crate) const SYMBOLS: &[&str] =
    &["{", "}", "(", ")", "&", "|", ",", "=>", "⇒", "<=", ">=", "==", "!=", "≤", "≥", "≠", "<", ">", "=", ":"];

pub(super) const ARROWS: &[&str] = &["=>", "⇒", "then"];
/// After one of these, the first word of a conclusion is a name and not a verb.
pub(super) const SETTINGS: &[&str] = &["is", "are", "=", "==", "up", "down"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Rules,
    Terms,
    Expect,
    Inputs,
    Outputs,
    Extends,
    Parameters,
    Formations,
    Skills,
    Roles,
    Remove,
    Replace,
}

pub(crate) const FORMAT: Format<Section> = Format {
    headings: &[
        ("Rules", Section::Rules),
        ("Terms", Section::Terms),
        ("Expect", Section::Expect),
        ("Inputs", Section::Inputs),
        ("Outputs", Section::Outputs),
        ("Extends", Section::Extends),
        ("Parameters", Section::Parameters),
        ("Formations", Section::Formations),
        ("Skills", Section::Skills),
        ("Roles", Section::Roles),
        ("Remove", Section::Remove),
        ("Replace", Section::Replace),
    ],
    include_folder: "heuristics",
    newest_version: 1,
};

pub(crate) fn is_script(path: &str) -> bool {
    path.to_lowercase().ends_with(EXTENSION)
}

/// The lines of one or more files, the lowest layer's first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    entries: Vec<Entry<Section>>,
    /// Where each layer but the lowest starts among them.
    layer_starts: Vec<usize>,
}

impl Script {
    pub(crate) fn read(sources: &[Arc<Source>], file_set: &mut FileSet, problems: &mut Problems) -> Self {
        Self { entries: FORMAT.read(sources, file_set, problems), layer_starts: Vec::new() }
    }

    pub(crate) fn of_terms(lines: &[Span]) -> Self {
        Self {
            entries: lines.iter().map(|line| Entry::bare(Section::Terms, line.clone())).collect(),
            ..Self::default()
        }
    }

    /// A role's own rule files hold terms, labels and rules, and nothing about the whole team.
    pub(crate) fn check_is_only_rules(&self, problems: &mut Problems) {
        let is_rules =
            |section| matches!(section, Section::Rules | Section::Terms | Section::Inputs | Section::Outputs);
        let home = format!("belongs in team{EXTENSION}, at the top of the team's folder");
        for run in
            self.entries.chunk_by(|one, next| one.section == next.section).filter(|run| !is_rules(run[0].section))
        {
            problems.error(run[0].line.problem(format!("`* {:?}` {home}", run[0].section)));
        }
        for rule in self.rules(&mut Problems::default()).iter().filter(|rule| is_for_the_coach(rule)) {
            problems.error(rule[0].span.problem(format!("a rule for the coach {home}")));
        }
    }

    pub(crate) fn under(&self, layer: &Self) -> Self {
        Self {
            entries: self.entries.iter().chain(&layer.entries).cloned().collect(),
            layer_starts: self.layer_starts.iter().copied().chain([self.entries.len()]).collect(),
        }
    }

    fn layers(&self) -> impl DoubleEndedIterator<Item = &[Entry<Section>]> + ExactSizeIterator {
        let bound = |layer: usize| self.layer_starts.get(layer).copied().unwrap_or(self.entries.len());
        (0..self.layer_starts.len() + 1)
            .map(move |layer| &self.entries[layer.checked_sub(1).map_or(0, bound)..bound(layer)])
    }

    /// Gives the layer that a word is written in, counted from the lowest.
    pub(super) fn layer_finder(&self) -> impl Fn(&Span) -> usize + use<> {
        let files = self
            .layers()
            .enumerate()
            .flat_map(|(layer, entries)| entries.iter().map(move |entry| (Arc::as_ptr(&entry.line.source), layer)));
        let layers: HashMap<_, _> = files.collect();
        move |word| layers.get(&Arc::as_ptr(&word.source)).copied().unwrap_or(0)
    }

    /// The words of each term. A line that does not start with `Name =` goes on with the one before.
    pub(super) fn terms(&self) -> Vec<Vec<Token>> {
        statements(&self.entries, Section::Terms, |_, next| next.get(1).is_some_and(|second| second.span.is("=")))
    }

    /// The words of each expectation of the top layer. One runs on to the line that gives its bar.
    pub(super) fn expectations(&self) -> Vec<Vec<Token>> {
        let has_bar = |line: &[Token]| line.iter().any(|token| token.span.is("at"));
        statements(self.layers().next_back().unwrap_or_default(), Section::Expect, |last, _| has_bar(last))
    }

    pub(crate) fn lines(&self, section: Section) -> impl Iterator<Item = &Span> {
        self.entries.iter().filter(move |entry| entry.section == section).map(|entry| &entry.line)
    }

    pub(super) fn stretches(&self, section: Section) -> impl Iterator<Item = Vec<Token>> {
        stretches(&self.entries, section, SYMBOLS)
    }

    /// The words of each rule in force, in order.
    pub(crate) fn rules(&self, problems: &mut Problems) -> Vec<Vec<Token>> {
        let (mut rules, mut named) = (Vec::<Option<Vec<Token>>>::new(), HashMap::<String, usize>::new());
        let layer_of = self.layer_finder();
        for run in self.entries.chunk_by(|one, next| one.section == next.section && one.line.is_in_file_of(&next.line))
        {
            let section = run[0].section;
            if section == Section::Remove {
                for word in run.iter().flat_map(|entry| entry.line.list()) {
                    rules.iter_mut().for_each(|rule| drop(rule.take_if(|rule| is_called(rule, &word))));
                }
            }
            if !matches!(section, Section::Rules | Section::Replace) {
                continue;
            }
            let Some(tokens) = stretches(run, section, SYMBOLS).next() else { continue };
            for rule in split_rules(&tokens, starts_rule, rules.len(), problems) {
                let place = name(rule).and_then(|name| named.get(&name.key()).copied());
                match (section, place.and_then(|place| rules[place].as_mut())) {
                    (Section::Replace, Some(old)) => *old = rule.into(),
                    (Section::Replace, None) if !name(rule).is_some_and(is_retired) => {}
                    (_, old) => {
                        if let Some(old) = old.map(|old| &old[0].span) {
                            let (word, place) = (&rule[0].span, format!("{}:{}", old.source.shown, old.line));
                            let clash = word.problem(format!(
                                "{place} already has a rule called `{}`; choose another name, or put this under `* Replace`",
                                word.text()
                            ));
                            // A team below may have gained the name since this layer was written, so both are kept.
                            if layer_of(old) == layer_of(word) { problems.error(clash) } else { problems.warn(clash) }
                        }
                        named.extend(name(rule).map(|name| (name.key(), rules.len())));
                        rules.push(Some(rule.into()));
                    }
                }
            }
        }
        rules.into_iter().flatten().collect()
    }

    /// Checks that what this layer removes or replaces is among the rules of some role `below` it, or the `routines` there.
    pub(crate) fn check_targets(&self, below: &[&Self], routines: &[Routine], problems: &mut Problems) {
        let rules: Vec<_> = below.iter().flat_map(|script| script.rules(&mut Problems::default())).collect();
        let names = || rules.iter().filter_map(|rule| name(rule)).map(Span::text);
        let files = rules.iter().map(|rule| file_name(&rule[0].span.source.path));
        for word in self.lines(Section::Remove).flat_map(Span::list) {
            if !problems.is_full()
                && !is_retired(&word)
                && !rules.iter().any(|rule| is_called(rule, &word))
                && !routines.iter().any(|routine| routine.is_called(&word))
            {
                let hint = suggestion(
                    word.text(),
                    names().chain(files.clone()).chain(routines.iter().map(|routine| routine.name.as_str())),
                );
                let cause =
                    format!("there is no rule, {EXTENSION} file or set piece called `{}` to remove{hint}", word.text());
                problems.error(word.problem(cause));
            }
        }
        for tokens in self.stretches(Section::Replace) {
            for rule in split_rules(&tokens, starts_rule, 0, problems).into_iter() {
                let cause = match name(rule) {
                    _ if problems.is_full() => return,
                    Some(word) if is_retired(word) || rules.iter().any(|rule| is_called(rule, word)) => continue,
                    Some(word) => format!(
                        "there is no rule called `{}` to replace{}",
                        word.text(),
                        suggestion(word.text(), names())
                    ),
                    None => "start with the name of the rule to replace, as in `Name: if ...`".into(),
                };
                problems.error(rule[0].span.problem(cause));
            }
        }
    }
}

/// Joins the lines of a section. `is_new` says of two lines whether the second starts a statement.
fn statements(
    entries: &[Entry<Section>],
    section: Section,
    is_new: impl Fn(&[Token], &[Token]) -> bool,
) -> Vec<Vec<Token>> {
    let mut statements = Vec::new();
    for tokens in stretches(entries, section, SYMBOLS) {
        let lines: Vec<&[Token]> = tokens.chunk_by(|one, next| one.span.line == next.span.line).collect();
        statements.extend(lines.chunk_by(|last, next| !is_new(last, next)).map(<[_]>::concat));
    }
    statements
}

pub(super) fn is_for_the_coach(rule: &[Token]) -> bool {
    let mut conclusions =
        rule.iter().map(|token| &token.span).skip_while(|word| !ARROWS.iter().any(|arrow| word.is(arrow))).skip(1);
    conclusions.next().is_some_and(|first| first.is("Call") || first.is("Substitute"))
        && !conclusions.next().is_some_and(|second| SETTINGS.iter().any(|verb| second.is(verb)))
}

/// A rule starts at `Name:`, or at an `if` or `always` that has no name before it.
pub(in crate::team::files) fn starts_rule(tokens: &[Token], index: usize) -> bool {
    let is = |index: usize, word| tokens.get(index).is_some_and(|token| token.span.is(word));
    let is_prefixed = index > 0 && (is(index - 1, ":") || is(index - 1, "if"));
    is(index + 1, ":") || ((is(index, "if") || is(index, "always")) && !is_prefixed)
}

pub(crate) fn name(rule: &[Token]) -> Option<&Span> {
    rule.get(1).filter(|second| second.span.is(":")).map(|_| &rule[0].span)
}

/// Whether `word` names the rule, or its file.
fn is_called(rule: &[Token], word: &Span) -> bool {
    let start = &rule[0].span;
    let is_its_file = word.is(file_name(&start.source.path)) || word.is(&start.source.path);
    !start.is_in_file_of(word) && (is_its_file || name(rule).is_some_and(|name| name.key() == word.key()))
}
