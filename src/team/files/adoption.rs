//! Turns an edit of a file that a layer inherits into lines and files of the layer's own, which have the same effect.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::playbook::script::{self, FORMAT, SYMBOLS, Section};
use super::{Files, Role, Team, layer, routine};
use crate::engines::agenda::ADL_VERSION;
use crate::engines::fuzzy::{Token, split_rules, stretches};
use crate::text::{Entry, FileSet, Format, Problems, Source, Span, file_name, with_line_feeds};

/// The headings of rule files and of roles, each with the section of a layer that stands for it, if any does.
const INHERITED: Format<Option<Section>> = Format {
    headings: &[
        ("Rules", Some(Section::Rules)),
        ("Replace", Some(Section::Rules)),
        ("Inputs", Some(Section::Inputs)),
        ("Outputs", Some(Section::Outputs)),
        ("Parameters", Some(Section::Parameters)),
        ("Skills", Some(Section::Skills)),
        ("Terms", Some(Section::Terms)),
        ("Expect", None),
        ("Extends", None),
        ("Formations", None),
        ("Roles", None),
        ("Remove", None),
        ("Number", None),
        ("Shirt number", None),
        ("Initial parameters", None),
        ("Initial Skill", None),
        ("Initial Skills", None),
        ("Skills of team-mates", None),
        ("Skills of teammates", None),
        ("Heuristic definition", None),
    ],
    include_folder: "",
    newest_version: ADL_VERSION,
};

#[derive(serde::Serialize)]
pub(crate) struct Adoption {
    /// The new text of each file that changes.
    files: Files,
    /// Where the edit now ends.
    path: String,
    line: usize,
    /// What of the edit was left out, and why.
    notes: Vec<String>,
}

/// What a layer is to gain.
#[derive(Default)]
struct Additions {
    lines: Vec<(Section, String)>,
    notes: Vec<String>,
}

impl Team {
    /// `text` is the edited text of the file that messages call `file`. `file_set` is the one that the team was read from.
    pub(crate) fn adopt(&self, file_set: &mut FileSet, file: &str, text: &str) -> Result<Adoption, String> {
        let layer = layer::find(file_set).and_then(|path| file_set.fetch(&path).ok());
        let layer = layer.ok_or("this team extends no other, so it has no layer to write to")?;
        let old = self.inherited_sources().find(|source| source.shown == file);
        let old = old.ok_or_else(|| format!("nothing in {file} is in force"))?;
        let (mut additions, mut folder) = (Additions::default(), None);
        if let Some(routine) = self.routines.iter().find(|routine| routine.source.shown == file) {
            additions.lines.push((Section::Remove, routine.name.clone()));
            folder = Some(routine::FOLDER);
        } else if let Some(lines) = self.formation_lines(file) {
            additions.lines.push((Section::Formations, lines));
            folder = Some("formations");
        } else {
            let [old, new] = [old, &Source::named(file, text)].map(|source| INHERITED.own_entries(source));
            self.adopt_rules(file, &old, &new, &mut additions)?;
            self.adopt_settings(file, &old, &new, &mut additions)?;
        }
        let Additions { lines, mut notes } = additions;
        notes.dedup();
        if lines.is_empty() {
            let usual = "this file is inherited, so only its rules, labels, parameters and skills can be changed";
            return Err(notes.pop().unwrap_or(usual.into()));
        }
        let (mut path, mut written, mut line) = (layer.path.clone(), with_line_feeds(&layer.text), 0);
        for (section, lines) in lines {
            (written, line) = FORMAT.with_lines(&Source::named(&path, &written), section, &lines);
            line += lines.matches('\n').count();
        }
        let mut files = Files::from([(path.clone(), written)]);
        if let Some(folder) = folder {
            path = format!("{folder}/{}", file_name(file));
            if file_set.list(folder).contains(&path) {
                return Err(format!("the team has a {path} already, which a copy would overwrite; rename that first"));
            }
            files.insert(path.clone(), text.into());
        }
        Ok(Adoption { files, path, line, notes })
    }

    fn adopt_rules(&self, file: &str, old: &[Line], new: &[Line], additions: &mut Additions) -> Result<(), String> {
        let (old, new, in_force) = (rules_in(old), rules_in(new), self.rules());
        for (rule, successor) in changed_rules(&old, &new)? {
            let line = rule[0].span.line;
            if !in_force.iter().any(|(other, start, _)| (*other, *start) == (file, line)) {
                additions.notes.push(format!("The rule on line {line} is not in force, and was left as it is."));
                continue;
            }
            let name = script::name(rule).map(Span::text).ok_or_else(|| {
                let name = file_name(file);
                format!("only a rule with a name can be changed; put `{name}` under `* Remove` and write your own")
            })?;
            let Some(successor) = successor else {
                additions.lines.push((Section::Remove, name.into()));
                continue;
            };
            let new_name = script::name(successor).map(Span::text);
            let body = &successor[if new_name.is_some() { 2 } else { 0 }..];
            if new_name == Some(name) {
                additions.lines.push((Section::Replace, text_of(successor)));
                continue;
            }
            additions.notes.push("An inherited rule keeps its name.".into());
            if !has_same_words(body, &rule[2..]) {
                additions.lines.push((Section::Replace, format!("{name}: {}", text_of(body))));
            }
        }
        Ok(())
    }

    fn adopt_settings(&self, file: &str, old: &[Line], new: &[Line], additions: &mut Additions) -> Result<(), String> {
        let (mut gone, added) = (only_in(old, new), only_in(new, old));
        let refusal = |entry: &Line| {
            let line = entry.line.line;
            format!(
                "a layer cannot make that change to line {line}; it can give a parameter, skill or label other values"
            )
        };
        for (index, entry) in added.iter().enumerate() {
            let (section, text) = (entry.section.ok_or_else(|| refusal(entry))?, entry.line.text());
            let (address, setting) = split_address(&entry.line);
            let subject = |line: &Span| split_address(line).1.words(&[]).first().map(Span::key);
            let namesake = gone.iter().position(|old| subject(&old.line) == subject(&setting));
            let is_typed_over = gone.len() == added.len() - index;
            let earlier = namesake.or(is_typed_over.then_some(0)).map(|place| gone.remove(place));
            if section == Section::Terms {
                additions.lines.push((section, text.into()));
                continue;
            } else if matches!(section, Section::Inputs | Section::Outputs) {
                if !text.starts_with('{') || !text.ends_with('}') {
                    return Err("to redraw this label, write it whole in your own layer".into());
                }
                additions.lines.push((section, text.into()));
                continue;
            }
            let line = earlier.map(|earlier| earlier.line.line);
            let is_there = |span: &Span| span.source.shown == file && line.is_none_or(|line| line == span.line);
            let users = self.roles.iter().filter(|role| role.settings().any(is_there));
            let numbers: Vec<u8> = users.map(Role::number).collect();
            if line.is_none() && (address.is_some() || script::is_script(file)) {
                additions.lines.push((section, text.into()));
            } else if numbers.is_empty() {
                let line = entry.line.line;
                additions.notes.push(format!("Line {line} is in force for nobody, and was left as it is."));
            } else {
                additions.lines.push((section, self.address(&numbers) + setting.text()));
            }
        }
        gone.first().map_or(Ok(()), |entry| Err(refusal(entry)))
    }

    /// What a layer's line starts with, to be for just these players.
    fn address(&self, numbers: &[u8]) -> String {
        let outfield = self.roles.iter().filter(|role| !role.is_goal_keeper()).map(Role::number);
        match numbers {
            _ if numbers.len() == self.roles.len() => String::new(),
            _ if outfield.eq(numbers.iter().copied()) => "Outfield: ".into(),
            _ => numbers.iter().map(u8::to_string).collect::<Vec<_>>().join(", ") + ": ",
        }
    }

    /// If `file` is a formation, the lines that give a copy of it to the players that have it.
    fn formation_lines(&self, file: &str) -> Option<String> {
        let mut users = BTreeMap::<&str, Vec<u8>>::new();
        for role in &self.roles {
            for (name, _) in role.all_formations().filter(|(_, formation)| formation.source().shown == file) {
                users.entry(name).or_default().push(role.number);
            }
        }
        let lines = users.iter().map(|(name, numbers)| format!("{}{name} {}", self.address(numbers), file_name(file)));
        lines.reduce(|all, line| all + "\n" + &line)
    }

    /// The files of the teams below from which something is in force, each perhaps more than once.
    pub(super) fn inherited_sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        let sources = self.roles.iter().flat_map(|role| {
            let spans = role.settings().chain(role.playbook.rules.iter().map(|rule| &rule.start));
            spans.map(|span| &span.source).chain(role.all_formations().map(|(_, formation)| formation.source()))
        });
        sources.chain(self.routines.iter().map(|routine| &routine.source)).filter(|source| !self.owns(source))
    }
}

impl Role {
    /// Where each of its parameters and skills has its number.
    pub(crate) fn settings(&self) -> impl Iterator<Item = &Span> {
        let parameters = self.written_parameters.iter().map(|(_, number)| &number.span);
        parameters.chain(self.definition.skills.iter().map(|skill| &skill.priority.span))
    }
}

type Line = Entry<Option<Section>>;

/// But for rules, which may run over several lines.
fn only_in<'a>(lines: &'a [Line], others: &[Line]) -> Vec<&'a Line> {
    let is_known =
        |line: &Line| others.iter().any(|other| other.section == line.section && other.line.text() == line.line.text());
    lines.iter().filter(|line| line.section != Some(Section::Rules) && !is_known(line)).collect()
}

fn split_address(line: &Span) -> (Option<Span>, Span) {
    line.split_once(|letter| letter == ':').map_or((None, line.clone()), |(address, rest)| (Some(address), rest))
}

fn rules_in(lines: &[Line]) -> Vec<Vec<Token>> {
    let split = |tokens: Vec<Token>| -> Vec<Vec<Token>> {
        split_rules(&tokens, script::starts_rule, 0, &mut Problems::default()).into_iter().map(Vec::from).collect()
    };
    stretches(lines, Some(Section::Rules), SYMBOLS).flat_map(split).collect()
}

fn has_same_words(one: &[Token], other: &[Token]) -> bool {
    one.iter().map(|token| token.span.text()).eq(other.iter().map(|token| token.span.text()))
}

fn text_of(rule: &[Token]) -> String {
    rule.first().zip(rule.last()).map_or(String::new(), |(first, last)| first.span.through(&last.span).text().into())
}

/// An old rule, and what it has become; nothing if it has gone.
type RuleChange<'a> = (&'a [Token], Option<&'a [Token]>);

/// The new text may be half typed. Words that start no rule then run on from the rule above, and are cut off again.
fn changed_rules<'a>(old: &'a [Vec<Token>], new: &'a [Vec<Token>]) -> Result<Vec<RuleChange<'a>>, String> {
    let starts_line = |rule: &[Token], index: usize| rule[index].span.line > rule[index - 1].span.line;
    let (mut fresh, mut changes): (Vec<&[Token]>, Vec<RuleChange>) = (new.iter().map(Vec::as_slice).collect(), vec![]);
    for rule in old {
        let end = rule.len();
        let is_kept = |new: &[Token]| {
            new.get(..end).is_some_and(|start| has_same_words(start, rule))
                && new.get(end).is_none_or(|next| starts_line(new, end) && !next.span.is("&"))
        };
        match fresh.iter_mut().find(|new| is_kept(new)) {
            Some(new) => *new = &new[end..],
            None => changes.push((rule, None)),
        }
    }
    // Taking out a rule's first line takes out the rule.
    let is_remainder = |words: &[Token], rule: &[Token]| {
        (1..rule.len()).any(|index| starts_line(rule, index) && has_same_words(&rule[index..], words))
    };
    fresh.retain(|words| !words.is_empty() && !changes.iter().any(|(rule, _)| is_remainder(words, rule)));
    let name = |rule| script::name(rule).map(Span::key);
    for (rule, successor) in &mut changes {
        let namesake = fresh.iter().position(|new| name(new).is_some() && name(new) == name(rule));
        *successor = namesake.map(|place| fresh.remove(place));
    }
    let orphans: Vec<_> = changes.iter_mut().filter(|(_, successor)| successor.is_none()).collect();
    if !fresh.is_empty() && fresh.len() != orphans.len() {
        return Err("this file is inherited; write a new rule in your own layer".into());
    }
    orphans.into_iter().zip(fresh).for_each(|(change, new)| change.1 = Some(new));
    Ok(changes)
}
