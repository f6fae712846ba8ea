//! A change to a team's rules, as the lines of a layer and in plain words.

use std::collections::BTreeSet;

use serde::Serialize;

use super::experience::Subject;
use super::induction::Insight;
use super::lever::Lever;
use crate::lab::Estimate;
use crate::lab::screen::section_of;
use crate::team::player::GAPS;
use crate::team::skills::labels::LINES;
use crate::team::skills::vocabulary;
use crate::text::name_key;

/// What was seen of a proposal at the moments where it would have had its say.
#[derive(Clone, Serialize)]
pub(super) struct Sighting {
    pub(super) tries: u32,
    /// In goals for each.
    pub(super) gain: Estimate,
}

#[derive(Clone, Serialize)]
pub(super) struct Proposal {
    pub(super) name: String,
    pub(super) words: String,
    /// Each with its section.
    pub(super) lines: Vec<(&'static str, String)>,
    /// The text of the rule that it removes or replaces.
    pub(super) displaced: Option<String>,
    /// None for a coach's idea.
    pub(super) moments: Option<Sighting>,
}

/// The names of rules that are in use, in small letters.
#[derive(Clone, Default)]
pub(super) struct RuleNames(pub(super) BTreeSet<String>);

impl RuleNames {
    fn fresh(&mut self, stem: &str) -> String {
        let mut names = (1..).map(|count| if count == 1 { stem.to_owned() } else { format!("{stem}_{count}") });
        names.find(|name| self.0.insert(name.to_lowercase())).unwrap_or_default()
    }
}

/// `rule` for where `condition` fails. Its text is `Name: if ... => ...` or `Name: always => ...`.
fn narrowed(rule: &str, condition: &str) -> Option<String> {
    let (name, rest) = rule.split_once(':')?;
    let arrow = ["=>", "⇒", " then "].iter().filter_map(|arrow| rest.to_ascii_lowercase().find(arrow)).min()?;
    let (old, conclusions) = (rest[..arrow].trim(), rest[arrow..].trim());
    let old = old.get(..2).filter(|word| word.eq_ignore_ascii_case("if")).map_or(old, |_| old[2..].trim());
    let old = if old.eq_ignore_ascii_case("always") { String::new() } else { format!("({old}) & ") };
    Some(format!("{name}: if {old}not ({condition}) {conclusions}"))
}

impl Proposal {
    pub(super) fn of(insight: &Insight, levers: &[Lever], names: &mut RuleNames) -> Option<Self> {
        let skill = match insight.subject {
            // The paper's names for these two are not what a coach would say.
            Subject::Skill { skill, .. } => vocabulary().skills[skill]
                .spellings()
                .find(|name| ["Shoot", "Dribble"].contains(name))
                .unwrap_or(vocabulary().skills[skill].name),
            Subject::Lever { .. } => "",
        };
        let (mut tests, mut words, mut lines) = (Vec::new(), Vec::new(), Vec::new());
        for (test, is_feature) in &insight.tests {
            let name =
                if *is_feature { format!("{skill}.{}", test.clue.term.name) } else { test.clue.term.name.into() };
            lines.extend(test.drawing(&name).map(|line| ("Inputs", line)));
            tests.push(test.text(&name));
            words.push(test.words());
        }
        let rule = |name: &str, tests: &[String], conclusion: String| match tests {
            [] => ("Rules", format!("{name}: always => {conclusion}")),
            _ => ("Rules", format!("{name}: if {} => {conclusion}", tests.join(" & "))),
        };
        let mut displaced = None;
        let (name, deed, line) = match insight.subject {
            Subject::Skill { is_up, .. } => {
                let [verb, way] = if is_up { ["Favour", "up"] } else { ["Avoid", "down"] };
                let name = names.fresh(&format!("{verb}_{skill}"));
                let line = rule(&name, &tests, format!("{skill} {way} {}", GAPS[usize::from(insight.gap)]));
                (name, format!("{verb} {}", deed_of(skill)), line)
            }
            Subject::Lever { lever, setting } => match &levers[lever] {
                Lever::Parameter(shift, deeds) => {
                    let ([verb, way], parameter) = (
                        if setting > 0 { ["Raise", "up"] } else { ["Lower", "down"] },
                        vocabulary().parameters[shift.parameter].name,
                    );
                    let [label, phase] = if shift.while_attacking { ["Yes", "we"] } else { ["No", "they"] };
                    tests.insert(0, format!("Attacking is {label}"));
                    words.insert(0, format!("{phase} have the ball"));
                    tests.extend(shift.line.map(|line| format!("Line is {}", LINES[usize::from(line)].0)));
                    let name = names.fresh(&format!("{verb}_{parameter}"));
                    let line = rule(&name, &tests, format!("{parameter} {way} {}", shift.step));
                    (name, deeds[usize::from(setting > 0)].clone(), line)
                }
                Lever::Rule(name, text) => {
                    displaced = Some(text.clone());
                    let line = if tests.is_empty() {
                        ("Remove", name.clone())
                    } else {
                        ("Replace", narrowed(text, &tests.join(" & "))?)
                    };
                    (name.clone(), format!("Do without the rule {name}"), line)
                }
            },
        };
        lines.push(line);
        let words =
            if words.is_empty() { format!("{deed}.") } else { format!("{deed} when {}.", words.join(", and ")) };
        let moments = Some(Sighting { tries: insight.tries, gain: insight.gain });
        Some(Self { name, words, lines, displaced, moments })
    }

    pub(super) fn removes_the_same(&self, other: &Self) -> bool {
        let removed = |it: &Self| {
            Vec::from_iter(it.lines.iter().filter(|(section, _)| *section == "Remove").map(|(_, name)| name_key(name)))
        };
        removed(self).iter().any(|name| removed(other).contains(name))
    }

    /// A coach's idea, whose `lines` are as in a file of ideas.
    pub(super) fn of_idea<'a>(title: &str, lines: impl Iterator<Item = &'a str>, names: &mut RuleNames) -> Self {
        let mut name: Option<String> = None;
        let mut line = |line: &str| match section_of(line) {
            ("Rules", rule) if !rule.contains(':') => {
                let fresh = names.fresh("Idea");
                name.get_or_insert(fresh.clone());
                ("Rules", format!("{fresh}: {rule}"))
            }
            (section, rest) => {
                let own =
                    if section == "Rules" { rest.split(':').next() } else { (section == "Remove").then_some(rest) };
                name = name.take().or(own.map(|own| own.trim().to_owned()));
                (section, rest.to_owned())
            }
        };
        let lines: Vec<_> = lines.map(&mut line).collect();
        let title = title.split_whitespace().collect::<Vec<_>>().join(" ");
        let words = format!("The coach's idea `{title}`.");
        Self { name: name.unwrap_or(title), words, lines, displaced: None, moments: None }
    }
}

fn deed_of(skill: &str) -> String {
    let deed = match skill {
        "Pass" => "a pass",
        "Shoot" => "a shot",
        "Dribble" => "a dribble",
        "Hold" => "holding the ball",
        "Clear" => "a clearance",
        "Tackle" => "a tackle",
        "Block" => "getting in the carrier's way",
        "Go_Ball" => "going for the ball",
        "Get_Free" => "a run into room",
        "Cover" => "covering a lane",
        "Go_Position" => "going back to the formation",
        "Look_Ball_at_Position" => "waiting in place",
        "Come_Out" => "coming out of goal",
        "Keep_Goal" => "staying in goal",
        "Receive" => "running onto a pass",
        _ => return format!("the skill {skill}"),
    };
    deed.into()
}

/// The sections of a layer with these proposals, each below its lines of comment.
pub(super) fn layer_text<'a>(proposals: impl Iterator<Item = (&'a Proposal, Vec<String>)>) -> String {
    let mut sections =
        ["Inputs", "Parameters", "Remove", "Replace", "Rules"].map(|section| (section, Vec::<String>::new()));
    for (proposal, mut comments) in proposals {
        for (section, line) in &proposal.lines {
            let Some((_, entries)) = sections.iter_mut().find(|(name, _)| name == section) else { continue };
            let comments = if *section == "Inputs" { Vec::new() } else { std::mem::take(&mut comments) };
            let gap = if comments.is_empty() || entries.is_empty() { "" } else { "\n" };
            let entry =
                format!("{gap}{}{line}\n", comments.iter().map(|words| format!("* {words}\n")).collect::<String>());
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
    }
    let written = sections.iter().filter(|(_, entries)| !entries.is_empty());
    written.map(|(section, entries)| format!("\n* {section}\n{}", entries.concat())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_narrowed_however_it_was_written() {
        for (rule, expected) in [
            ("A: if X is Y or Z > 1 => Pass up 1", "A: if (X is Y or Z > 1) & not (C) => Pass up 1"),
            ("A : IF(X is Y) THEN Pass is Up", "A : if ((X is Y)) & not (C) THEN Pass is Up"),
            ("A: always ⇒ Width is Wide", "A: if not (C) ⇒ Width is Wide"),
        ] {
            assert_eq!(narrowed(rule, "C").unwrap(), expected);
        }
    }
}
