//! Copies something that a layer inherits into the layer's own files, where it can be changed.
//! The team plays the same afterwards.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::playbook::script::{self, FORMAT, Section};
use super::{Files, Role, Team, layer, routine};
use crate::text::{FileSet, Problems, Source, Span, file_name, with_line_feeds};

pub(crate) struct Adoption {
    /// The new text of each file that changes.
    pub(crate) files: Files,
    /// What was copied, and the line of the inherited file on which it starts.
    pub(crate) copied: String,
    pub(crate) from_line: usize,
    /// The file and the line that hold the copy.
    pub(crate) path: String,
    pub(crate) line: usize,
}

impl Team {
    /// Adopts the formation or set piece that messages call `file`, or else the rule, parameter or skill on its `line`.
    /// `file_set` is the one that the team was read from.
    pub(crate) fn adopt(&self, file_set: &mut FileSet, file: &str, line: usize) -> Result<Adoption, String> {
        let layer = layer::find(file_set).and_then(|path| file_set.fetch(&path).ok());
        let layer = layer.ok_or("this team extends no other, so it has no layer to write to")?;
        let is_there = |span: &Span| span.source.shown == file && span.line == line;

        if let Some(routine) = self.routines.iter().find(|routine| routine.source.shown == file) {
            return whole_file(file_set, &routine.source, routine::FOLDER, &layer, Section::Remove, &routine.name);
        }
        if let Some((source, lines)) = self.formation_lines(file) {
            return whole_file(file_set, source, "formations", &layer, Section::Formations, &lines);
        }
        let parameter =
            |role: &Role| role.written_parameters.iter().map(|(_, number)| number.span.clone()).find(is_there);
        let skill = |role: &Role| role.definition.skills.iter().map(|skill| skill.priority.span.clone()).find(is_there);
        let (section, address, copied) = if let Some((address, setting)) = self.setting(parameter) {
            (Section::Parameters, address, setting)
        } else if let Some((address, setting)) = self.setting(skill) {
            (Section::Skills, address, setting)
        } else {
            (Section::Replace, String::new(), self.rule_at(file, line)?)
        };
        let (text, line) = FORMAT.with_lines(&layer, section, &format!("{address}{}", with_line_feeds(copied.text())));
        Ok(Adoption {
            files: Files::from([(layer.path.clone(), text)]),
            copied: with_line_feeds(copied.text()),
            from_line: copied.line,
            path: layer.path.clone(),
            line,
        })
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

    /// The formation in `file`, and the lines that give a copy of it to the players that have it.
    fn formation_lines(&self, file: &str) -> Option<(&Arc<Source>, String)> {
        let (mut source, mut users) = (None, BTreeMap::<&str, Vec<u8>>::new());
        for role in &self.roles {
            for (name, formation) in role.all_formations().filter(|(_, formation)| formation.source().shown == file) {
                source = Some(formation.source());
                users.entry(name).or_default().push(role.number);
            }
        }
        let line = |(name, numbers): (&&str, &Vec<u8>)| format!("{}{name} {}", self.address(numbers), file_name(file));
        Some((source?, users.iter().map(line).collect::<Vec<_>>().join("\n")))
    }

    /// Whom the line with the number that `find` gives is in force for, and that line without any address of its own.
    fn setting(&self, find: impl Fn(&Role) -> Option<Span>) -> Option<(String, Span)> {
        let numbers: Vec<u8> = self.roles.iter().filter(|role| find(role).is_some()).map(Role::number).collect();
        let number = self.roles.iter().find_map(find)?;
        let line = number.source.lines().get(number.line - 1)?.uncommented();
        Some((self.address(&numbers), line.split_once(|letter| letter == ':').map_or(line, |(_, rest)| rest)))
    }

    fn rule_at(&self, file: &str, line: usize) -> Result<Span, String> {
        let mut rules = self.roles.iter().flat_map(|role| role.script.rules(&mut Problems::default()));
        let rule = rules.find(|rule| {
            let (first, last) = (&rule[0].span, &rule[rule.len() - 1].span);
            first.source.shown == file && (first.line..=last.line).contains(&line)
        });
        let rule = rule.ok_or(
            "this file is inherited. Type in one of its rules, parameters or skills that is in force, and that goes into \
             your own layer; write anything new there",
        )?;
        if script::name(&rule).is_none() {
            let name = file_name(file);
            return Err(format!(
                "only a rule with a name can be replaced; put `{name}` under `* Remove` and write your own"
            ));
        }
        Ok(rule[0].span.through(&rule[rule.len() - 1].span))
    }
}

/// Copies `source` into `folder`, and adds to the layer the `lines` that put the copy in its place.
fn whole_file(
    file_set: &FileSet,
    source: &Source,
    folder: &str,
    layer: &Arc<Source>,
    section: Section,
    lines: &str,
) -> Result<Adoption, String> {
    let (path, copied) = (format!("{folder}/{}", file_name(&source.path)), with_line_feeds(&source.text));
    if file_set.list(folder).contains(&path) {
        return Err(format!("the team has a {path} already, which a copy would overwrite; give that another name"));
    }
    let files = [(layer.path.clone(), FORMAT.with_lines(layer, section, lines).0), (path.clone(), copied.clone())];
    Ok(Adoption { files: files.into(), copied, from_line: 1, path, line: 1 })
}
