//! A team with its layers and includes merged, for a person to read.

use super::{Role, Team};
use crate::team::vocabulary::Vocabulary;
use crate::text::Span;

/// The width at which notes on a line start.
const NOTE_COLUMN: usize = 56;

/// A line, and where it comes from.
type Row = (String, String);

impl Team {
    /// Its sections, for all eleven or for one `number`. A line that is not for all starts with whom it is for.
    pub(crate) fn merged(&self, vocabulary: &Vocabulary, number: Option<u8>) -> Vec<String> {
        let roles: Vec<&Role> =
            self.roles.iter().filter(|role| number.is_none_or(|number| number == role.number)).collect();
        let place = |span: &Span| format!("{}:{}", self.file_of(span), span.line);
        let mut lines = vec![String::new(), "* Roles".into()];
        lines.extend(roles.iter().map(|role| format!("{} {}", role.number, role.name())));
        let mut section = |heading: &str, is_sorted: bool, rows_of: &dyn Fn(&Role) -> Vec<Row>| {
            let mut rows: Vec<(Row, Vec<String>)> = Vec::new();
            let mut places = std::collections::HashMap::new();
            for (role, row) in roles.iter().rev().flat_map(|role| rows_of(role).into_iter().map(move |row| (role, row)))
            {
                let place = *places.entry(row.clone()).or_insert(rows.len());
                rows.extend((place == rows.len()).then_some((row, Vec::new())));
                rows[place].1.insert(0, role.number.to_string());
            }
            if is_sorted {
                rows.sort_by_key(|((text, _), shirts)| {
                    (text.split(' ').next().map(String::from), usize::MAX - shirts.len())
                });
            }
            if !rows.is_empty() {
                lines.extend(format!("\n* {heading}").split('\n').map(String::from));
            }
            for ((text, origin), shirts) in rows {
                let text = if shirts.len() == roles.len() { text } else { format!("{}: {text}", shirts.join(", ")) };
                lines.push(format!("{text:NOTE_COLUMN$} # {origin}"));
            }
        };
        section("Skills", false, &|role| {
            let rows = role.definition.skills.iter().rev().map(|skill| {
                let needs: String = skill.needs.iter().map(|(_, need)| format!(" {}", need.text())).collect();
                (format!("{} {}{needs}", skill.name.text(), skill.priority.value), place(&skill.priority.span))
            });
            rows.collect()
        });
        let main: Vec<&str> =
            vocabulary.current_parameters().filter(|term| term.is_main).map(|term| term.name).collect();
        let mut heading = format!("Parameters\n* Try these first: {}.\n\n* ", main.join(", "));
        for (group, terms) in vocabulary.parameter_groups() {
            section(&format!("{}---- {} ----", std::mem::take(&mut heading), group.title()), true, &|role| {
                let rows = terms.iter().map(|&(index, term)| {
                    let written = role.written_parameters.iter().find(|(other, _)| *other == index);
                    let origin = written.map_or("by default".into(), |(_, number)| place(&number.span));
                    (format!("{} {}", term.name, role.parameters.0[index]), origin)
                });
                rows.collect()
            });
        }
        section("Formations", false, &|role| {
            role.all_formations().map(|(name, formation)| (name.into(), formation.source().shown.clone())).collect()
        });
        section("Set pieces", false, &|_| {
            self.routines.iter().map(|routine| (routine.name.clone(), routine.source.shown.clone())).collect()
        });
        section("Labels that the files draw", true, &|role| {
            let rows = role.drawn_labels().map(|(variable, label)| {
                let corners: String = label.corners.iter().map(|corner| format!(" {}", corner.value)).collect();
                (format!("{} {}{corners}", variable.text(), label.name.text()), place(&label.name))
            });
            rows.collect()
        });
        section("Terms", false, &|role| {
            role.playbook
                .terms
                .iter()
                .map(|(name, text, _)| (format!("{} = {text}", name.text()), place(name)))
                .collect()
        });
        section("Rules joined by their centroid", false, &|role| {
            role.definition.rules().rules().iter().map(|rule| (rule.text().into(), place(&rule.start))).collect()
        });
        section("Rules", false, &|role| {
            role.playbook
                .rules
                .iter()
                .chain(&role.playbook.coach_rules)
                .map(|rule| (rule.text.clone(), place(&rule.start)))
                .collect()
        });
        section("Expect", false, &|role| {
            role.playbook.questions.iter().map(|question| (question.text.clone(), place(&question.start))).collect()
        });
        lines
    }
}
