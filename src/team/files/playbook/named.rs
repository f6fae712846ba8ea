//! The names under `* Terms`, and the one copy that a playbook keeps of each measure and each watch.

use std::collections::HashMap;

use super::measures::{Quantity, Value, is_reserved, unbounded};
use super::parse::{Needs, Parser, cursor, with_signs_apart};
use super::script::Script;
use super::words::Words;
use super::{Defined, Source};
use crate::engines::fuzzy::Token;
use crate::team::terms::{Measure, Watch};
use crate::team::vocabulary::Unit;
use crate::text::{Problem, Problems, Span};

const MOST_TERMS: usize = 200;
const MOST_MEASURES: usize = 2000;
const MOST_WATCHES: usize = 100;
/// The longest chain of terms of which each uses the next.
const GREATEST_HEIGHT: usize = 10;

/// A term is read when it is first used, so the files may give terms in any order.
enum Progress {
    Unread,
    Reading,
    Read(Result<Box<(Value, Needs)>, Problem>),
}

#[derive(Default)]
pub(super) struct Definitions {
    /// The words of each term. The playbook's first measures are kept for them.
    terms: Vec<(Vec<Token>, Progress)>,
    by_key: HashMap<String, usize>,
    /// How many are being read.
    open: usize,
    /// By their words.
    measures: HashMap<String, usize>,
    watches: HashMap<String, usize>,
}

impl Definitions {
    pub(super) fn find(&self, name: &Span) -> Option<usize> {
        self.by_key.get(&name.key()).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().map(|(tokens, _)| tokens[0].span.text())
    }
}

impl Words<'_> {
    /// An upper layer's term replaces a lower one's of the same name.
    pub(super) fn declare_terms(&mut self, script: &Script, problems: &mut Problems) {
        for tokens in script.terms() {
            let (name, text) = (&tokens[0].span, tokens[0].span.text());
            let earlier = self.definitions.find(name);
            let twin =
                earlier.map(|index| &self.definitions.terms[index].0[0].span).filter(|twin| twin.is_in_file_of(name));
            let cause = if problems.is_full() {
                return;
            } else if !tokens.get(1).is_some_and(|second| second.span.is("=")) {
                "expected a name, `=` and what it stands for, as in `Crowd = count(Opponents within 10 of Ball)`".into()
            } else if !text.starts_with(char::is_alphabetic)
                || text.contains(|it: char| !it.is_alphanumeric() && it != '_')
            {
                format!("a term's name starts with a letter and has only letters, digits and `_`, unlike `{text}`")
            } else if let Some(kind) = self.taken(name).or(is_reserved(name).then_some("a word of the language")) {
                format!("`{text}` is {kind} already; choose another name")
            } else if let Some(twin) = twin {
                format!("line {} already has a term called `{text}`", twin.line)
            } else if let Some(index) = earlier {
                self.definitions.terms[index].0 = tokens;
                continue;
            } else if self.definitions.terms.len() == MOST_TERMS {
                return problems.error(name.problem(format!("more terms than the limit of {MOST_TERMS}")));
            } else {
                let unread = Quantity { measure: Measure::Number(f64::NAN), term: unbounded(Unit::Number) };
                self.playbook.measures.push(defined(unread, text.into(), &Needs::default()));
                self.definitions.by_key.insert(name.key(), self.definitions.terms.len());
                self.definitions.terms.push((tokens, Progress::Unread));
                continue;
            };
            problems.error(name.problem(cause));
        }
    }
}

fn defined(Quantity { measure, term }: Quantity, text: String, needs: &Needs) -> Defined {
    let is_steady = needs.search.is_none() && needs.member.is_none();
    Defined { measure, text, term, is_personal: needs.is_personal, is_steady }
}

/// Finds the mistakes in terms that nothing uses.
pub(super) fn read_unused(words: &mut Words, problems: &mut Problems) {
    for index in 0..words.definitions.terms.len() {
        if let (tokens, Progress::Unread) = &words.definitions.terms[index] {
            let name = tokens[0].span.clone();
            let value = Parser::new(words, problems).named(index, &name);
            problems.keep(value);
        }
    }
}

impl Parser<'_, '_> {
    /// What the term stands for, where `word` uses it.
    pub(super) fn named(&mut self, index: usize, word: &Span) -> Result<Value, Problem> {
        let too_high =
            || word.problem(format!("terms are built on each other more deeply than the limit of {GREATEST_HEIGHT}"));
        let definitions = &mut self.words.definitions;
        match &definitions.terms[index].1 {
            Progress::Reading => Err(word.problem(format!("`{}` is defined by way of itself", word.text()))),
            Progress::Read(Err(problem)) => Err(problem.clone()),
            Progress::Read(Ok(read)) if read.1.height > GREATEST_HEIGHT => Err(too_high()),
            Progress::Read(Ok(read)) => {
                let (value, needs) = &**read;
                self.needs.add(needs);
                Ok(value.clone())
            }
            Progress::Unread if definitions.open == GREATEST_HEIGHT => Err(too_high()),
            Progress::Unread => {
                (definitions.terms[index].1, definitions.open) = (Progress::Reading, definitions.open + 1);
                let read = Parser::new(self.words, self.problems).definition(index).map(Box::new);
                let definitions = &mut self.words.definitions;
                (definitions.terms[index].1, definitions.open) = (Progress::Read(read), definitions.open - 1);
                self.named(index, word)
            }
        }
    }

    fn definition(mut self, index: usize) -> Result<(Value, Needs), Problem> {
        let tokens = with_signs_apart(&self.words.definitions.terms[index].0, self.words);
        let (name, mut cursor) = (&tokens[0].span, cursor(&tokens));
        cursor.name("a name")?;
        cursor.expect(&["="])?;
        let mut value = self.value_or_condition(&mut cursor)?;
        cursor.peek(0).map_or(Ok(()), |_| Err(cursor.unexpected("the end of the term")))?;
        self.needs.steps = self.needs.steps.max(tokens.len());
        self.needs.check_steps(name)?;
        self.needs.height += 1;
        let term = if let Value::Quantity(quantity) = &value { Some(quantity.term) } else { None };
        self.words.playbook.terms.push((name.clone(), cursor.text_since(2), term));
        if let Value::Quantity(quantity) = &mut value {
            self.words.playbook.measures[index] = defined(quantity.clone(), name.text().into(), &self.needs);
            quantity.measure = Measure::Source(self.words.index(Source::Measure(index)));
        }
        Ok((value, self.needs))
    }

    /// The index of the source by which a test reads `quantity`, which is written as `text` at `start`.
    pub(super) fn keep(
        &mut self,
        quantity: Quantity,
        text: String,
        needs: &Needs,
        start: &Span,
    ) -> Result<usize, Problem> {
        if let Measure::Source(source) = quantity.measure {
            // A plain test costs no more than it takes to write, so a condition may have any number of them.
            let is_plain = !self.is_in_group && !matches!(self.words.playbook.sources[source].0, Source::Measure(_));
            self.needs.add(&Needs { steps: if is_plain { 0 } else { needs.steps }, ..needs.clone() });
            return Ok(source);
        }
        self.needs.add(needs);
        let (key, Words { definitions, playbook, .. }) = (self.key_of(&text), &mut *self.words);
        if playbook.measures.len() == MOST_MEASURES && !definitions.measures.contains_key(&key) {
            return Err(start.problem(format!("more different measures than the limit of {MOST_MEASURES}")));
        }
        let index = *definitions.measures.entry(key).or_insert_with(|| {
            playbook.measures.push(defined(quantity, text, needs));
            playbook.measures.len() - 1
        });
        Ok(self.words.index(Source::Measure(index)))
    }

    /// The index of the watch that is written as `text` at `start`.
    pub(super) fn keep_watch(&mut self, watch: Watch, text: &str, start: &Span) -> Result<usize, Problem> {
        let (key, Words { definitions, playbook, .. }) = (text.to_lowercase(), &mut *self.words);
        if playbook.watches.len() == MOST_WATCHES && !definitions.watches.contains_key(&key) {
            return Err(start.problem(format!("more different things to remember than the limit of {MOST_WATCHES}")));
        }
        Ok(*definitions.watches.entry(key).or_insert_with(|| {
            playbook.watches.push(watch);
            playbook.watches.len() - 1
        }))
    }

    /// The same words mean another player within a group.
    fn key_of(&self, text: &str) -> String {
        format!("{} {}", self.is_in_group, text.to_lowercase())
    }
}
