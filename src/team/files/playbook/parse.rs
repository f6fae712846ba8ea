//! Reads `Name: if A is X or Y & B > 3 => Pass is Up & Run to Ball + 8 4`, and keeps account of what it reads.

use std::collections::BTreeSet;

use super::conditions::is_operator;
use super::words::Words;
use super::{Conclusion, Rule, Source, script};
use crate::engines::fuzzy::{Condition, Cursor, Token, Trapezoid};
use crate::team::formation::Shape;
use crate::team::vocabulary::Scope;
use crate::text::{Problem, Problems, Span};

/// The most work that one rule, term or question may take. A step is one look at an input or a player.
const MOST_STEPS: usize = 20_000;

pub(super) fn rule(tokens: &[Token], words: &mut Words, problems: &mut Problems) -> Result<Rule, Problem> {
    let (is_for_the_coach, name_length) = (script::is_for_the_coach(tokens), script::name(tokens).map_or(0, |_| 2));
    let tokens = [&tokens[..name_length], &with_signs_apart(&tokens[name_length..], words)].concat();
    let (mut cursor, mut parser) = (cursor(&tokens), Parser::new(words, problems));
    if name_length > 0 {
        cursor.name("the rule's name")?;
        cursor.expect(&[":"])?;
    }
    let has_if = cursor.accept(&["if"]);
    let condition = match cursor.accept(&["always"]) {
        true => Condition::All(Vec::new()),
        false if has_if => parser.condition(&mut cursor)?,
        false => return Err(cursor.unexpected("`if` or `always`")),
    };
    cursor.expect(script::ARROWS)?;
    let mut conclusions = Vec::new();
    while conclusions.is_empty() || cursor.accept(&["&", "and", ","]) {
        conclusions.push(if is_for_the_coach {
            parser.coach_conclusion(&mut cursor)?
        } else {
            parser.conclusion(&mut cursor)?
        });
    }
    let Token { span, comment } = &tokens[0];
    parser.needs.check_is_present()?;
    parser.needs.check_is_whole(span)?;
    Ok(Rule {
        condition,
        conclusions,
        is_personal: parser.needs.is_personal,
        skills_read: parser.needs.skills,
        layer: 0,
        start: span.clone(),
        text: cursor.finish()?,
        comment: comment.clone(),
    })
}

/// The rule that a line such as `4-4-2` or `attack 3-5-2` under `* Formations` stands for, if it is one.
pub(super) fn shape_line(line: &Span, words: &mut Words) -> Option<Result<Rule, Problem>> {
    let (shape, parts) = (Shape::named_by(line)?, line.words(&[]));
    let while_attacking = |is_attacking: bool, words: &mut Words| {
        let input = words.index(words.fixed_input("Attacking"));
        Condition::Is { input, shape: Trapezoid([is_attacking.into(); 4]), is_negated: false }
    };
    let condition = match &parts[..] {
        [_] => Condition::All(Vec::new()),
        [slot, _] if slot.is("attack") => while_attacking(true, words),
        [slot, _] if slot.is("defence") || slot.is("defense") => while_attacking(false, words),
        _ => {
            let cause =
                "a shape stands alone, or after `attack` or `defence`; at other times let a rule say `Formation is`";
            return Some(Err(line.problem(format!("{cause} `{}`", shape.text()))));
        }
    };
    Some(Ok(Rule {
        condition,
        conclusions: vec![Conclusion::Formation(words.formation(&shape))],
        is_personal: false,
        skills_read: BTreeSet::new(),
        layer: 0,
        start: line.clone(),
        text: line.single_spaced(),
        comment: "".into(),
    }))
}

/// Reads what follows the `if` of a set piece. With no words, it always holds.
pub(super) fn routine_condition(
    tokens: &[Token],
    words: &mut Words,
    problems: &mut Problems,
) -> Result<Condition, Problem> {
    if tokens.is_empty() {
        return Ok(Condition::All(Vec::new()));
    }
    let tokens = with_signs_apart(tokens, words);
    let (mut cursor, mut parser) = (cursor(&tokens), Parser::new(words, problems));
    let condition = parser.condition(&mut cursor)?;
    parser.needs.check_is_early("decide whether a routine applies")?;
    parser.needs.check_is_present()?;
    parser.needs.check_is_whole(&tokens[0].span)?;
    cursor.peek(0).map_or(Ok(condition), |_| Err(cursor.unexpected("`&`, `or` or the end of the line")))
}

pub(super) fn cursor(tokens: &[Token]) -> Cursor<'_> {
    Cursor::with_operators(tokens, is_operator)
}

/// Parts `Ball_X+5` into three words. A number, and a name that the files give, stay whole.
pub(super) fn with_signs_apart(tokens: &[Token], words: &Words) -> Vec<Token> {
    const SIGNS: &[&str] = &["+", "*", "/", "%", "×"];
    let mut parted = Vec::new();
    for (index, Token { span, comment }) in tokens.iter().enumerate() {
        let is_whole = !SIGNS.iter().any(|sign| span.text().contains(sign))
            || span.number().is_ok()
            || words.is_given_name(span)
            || index.checked_sub(2).is_some_and(|name| tokens[name].span.is("Formation"));
        let spans = if is_whole { vec![span.clone()] } else { span.words(SIGNS) };
        parted.extend(spans.into_iter().map(|span| Token { span, comment: comment.clone() }));
    }
    parted
}

/// What it takes to work out a part of a rule. A span is the first word that has that need.
#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    /// It differs from one player to the next.
    pub(super) is_personal: bool,
    pub(super) search: Option<Span>,
    /// Whose candidates it reads.
    pub(super) skills: BTreeSet<usize>,
    /// A `Player` for some group to supply.
    pub(super) member: Option<Span>,
    pub(super) future: Option<Span>,
    pub(super) steps: usize,
    /// The longest chain of named terms under it.
    pub(super) height: usize,
}

impl Needs {
    pub(super) fn add(&mut self, other: &Self) {
        self.is_personal |= other.is_personal;
        self.search = self.search.take().or_else(|| other.search.clone());
        self.skills.extend(&other.skills);
        self.member = self.member.take().or_else(|| other.member.clone());
        self.future = self.future.take().or_else(|| other.future.clone());
        self.steps = self.steps.saturating_add(other.steps);
        self.height = self.height.max(other.height);
    }

    /// Much is settled before any search, and so cannot wait for the result of one.
    pub(super) fn check_is_early(&self, purpose: &str) -> Result<(), Problem> {
        let Some(input) = &self.search else { return Ok(()) };
        Err(input.problem(format!(
            "`{}` is worked out from the parameters and the formation, so it cannot {purpose}; it can only weigh a skill or give an order",
            input.text()
        )))
    }

    pub(super) fn check_is_present(&self) -> Result<(), Problem> {
        let cause = "only a log knows what comes next, so `cycles until` belongs under `* Expect` or in `abc2 count`, and cannot be remembered";
        self.future.as_ref().map_or(Ok(()), |word| Err(word.problem(cause)))
    }

    /// Checks that it can be worked out by itself.
    pub(super) fn check_is_whole(&self, start: &Span) -> Result<(), Problem> {
        if let Some(word) = &self.member {
            return Err(word.problem(
                "`Player` is each member of a group, after `where` or `by`; the one who reads the rule is `Me`",
            ));
        }
        self.check_steps(start)
    }

    pub(super) fn check_steps(&self, start: &Span) -> Result<(), Problem> {
        let cause = || {
            format!(
                "this takes more than the limit of {MOST_STEPS} steps to work out; a group within a group takes many"
            )
        };
        if self.steps > MOST_STEPS { Err(start.problem(cause())) } else { Ok(()) }
    }
}

pub(super) struct Parser<'a, 'b> {
    pub(super) words: &'a mut Words<'b>,
    pub(super) problems: &'a mut Problems,
    /// Of all that it has read.
    pub(super) needs: Needs,
    /// Whether an input about a player is about a group's member, and not about the rule's reader.
    pub(super) is_in_group: bool,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub(super) fn new(words: &'a mut Words<'b>, problems: &'a mut Problems) -> Self {
        Self { words, problems, needs: Needs::default(), is_in_group: false }
    }

    /// Reads a part, and gives its own needs without adding them to the rest.
    pub(super) fn apart<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Problem>,
    ) -> Result<(T, Needs), Problem> {
        let outer = std::mem::take(&mut self.needs);
        let part = read(self);
        let needs = std::mem::replace(&mut self.needs, outer);
        Ok((part?, needs))
    }

    /// Notes that `word` reads an input, a feature or an act, and gives its index.
    pub(super) fn sense(&mut self, word: &Span, source: Source) -> usize {
        let scope = self.words.term(source).scope;
        self.needs.is_personal |= scope != Scope::Team;
        self.needs.steps = self.needs.steps.saturating_add(1);
        if scope == Scope::Search {
            self.needs.search.get_or_insert_with(|| word.clone());
        }
        if let Source::Feature { skill, .. } = source {
            self.needs.skills.insert(skill);
        }
        self.words.index(source)
    }
}
