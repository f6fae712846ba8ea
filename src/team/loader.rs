//! Turns a shelf of files into a team.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::check::check_motor_map;
use super::role::{SLOT_NAMES, slot_names};
use super::{Error, Role, Team, folder, lint};
use crate::agenda::{Names, Reader};
use crate::formation::{Formation, PLAYERS};
use crate::text::{Number, Problem, Problems, Shelf, Span, is_blank};
use crate::vocabulary::{Term, Vocabulary};

const LAST_NUMBER: u8 = PLAYERS as u8;

/// A role as its file has it: without a number, and without the parameters that it leaves out.
struct Draft {
    role: Role,
    claim: Option<(u8, Span)>,
}

pub(super) struct Loader<'a> {
    shelf: Shelf,
    vocabulary: &'a Vocabulary,
    /// Supplies what the files leave out. The built-in team itself has none. It is read only if something is
    /// left out, because every player process would pay for it in memory.
    builtin: &'a dyn Fn() -> Option<&'a Team>,
    has_borrowed: bool,
    reader: Reader,
    formations: HashMap<String, Option<Arc<Formation>>>,
    problems: Problems,
}

impl<'a> Loader<'a> {
    pub(super) fn new(shelf: Shelf, vocabulary: &'a Vocabulary, builtin: &'a dyn Fn() -> Option<&'a Team>) -> Self {
        Self {
            shelf,
            vocabulary,
            builtin,
            has_borrowed: false,
            reader: Reader::new(vocabulary.skill_names(), vocabulary.input_names()),
            formations: HashMap::new(),
            problems: Problems::default(),
        }
    }

    pub(super) fn team(mut self) -> Result<Team, Error> {
        let (files, players_folder) = (folder::role_files(&self.shelf), self.shelf.shown("players"));
        if files.is_empty() {
            let cause = "there is no .adl file here, so this is not a team folder; `abc2 init` writes one";
            return Err(Problem::in_file(&players_folder, cause).into());
        }
        let drafts = files.iter().filter_map(|file| self.draft(file)).collect();
        let (mut roles, mut missing) = (Vec::new(), Vec::new());
        for (number, seated) in (1..).zip(self.seat(drafts)) {
            if let Some(role) = seated {
                roles.push(self.complete(role, number));
            } else {
                missing.push(number.to_string());
                roles.extend((self.builtin)().map(|builtin| Role { file: None, ..builtin.role(number).clone() }));
            }
        }
        // After an error a number may be missing only because its file could not be read.
        if !missing.is_empty() && self.problems.error_count() == 0 {
            let cause = format!("no file plays number {}", missing.join(", "));
            self.has_borrowed = true;
            match (self.builtin)() {
                Some(_) => self.problems.warn(Problem::in_file(&players_folder, cause + "; built-in roles fill in")),
                None => self.problems.error(Problem::in_file(&players_folder, cause)),
            }
        }
        let directory = directory(&roles);
        self.finish(roles, &directory, true)
    }

    /// Its team-mates go by the names of the built-in team's roles.
    pub(super) fn one_role(mut self, file: &str) -> Result<Team, Error> {
        let roles = match self.draft(file) {
            Some(draft) => (1..=LAST_NUMBER).map(|number| self.complete(draft.role.clone(), number)).collect(),
            None => Vec::new(),
        };
        let directory = directory((self.builtin)().map_or(&roles, |builtin| &builtin.roles));
        self.finish(roles, &directory, false)
    }

    fn finish(mut self, mut roles: Vec<Role>, directory: &Arc<[(u8, String)]>, is_whole: bool) -> Result<Team, Error> {
        roles.iter_mut().for_each(|role| role.directory = directory.clone());
        if self.shelf.list("players").iter().any(|path| path == folder::MOTOR_MAP) {
            self.problems.keep(self.shelf.open(folder::MOTOR_MAP).and_then(|source| check_motor_map(&source)));
        }
        let fingerprint = self.fingerprint();
        let files = self.shelf.sources().map(|source| (source.path.clone(), source.text.clone())).collect();
        if self.problems.error_count() == 0 {
            lint::warn(&roles, is_whole, self.vocabulary, &mut self.shelf, &mut self.problems);
        }
        let (roles, warnings) = self.problems.finish(Some(roles))?;
        Ok(Team { roles, files, fingerprint, warnings })
    }

    fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        for source in self.shelf.used() {
            hash.update(format!("{}\0{}\0", source.path, source.text.replace("\r\n", "\n").replace('\r', "\n")));
        }
        if let Some(builtin) = self.has_borrowed.then(self.builtin).flatten() {
            hash.update(&builtin.fingerprint);
        }
        hash.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn draft(&mut self, file: &str) -> Option<Draft> {
        let source = self.problems.keep(self.shelf.open(file))?;
        let (definition, [numbers, shirt_numbers, parameters, formations]) = self.reader.read(
            &source,
            ["Number", "Shirt number", "Parameters", "Formations"],
            &mut self.shelf,
            &mut self.problems,
        );
        let mut claim = None;
        for line in numbers.into_iter().chain(shirt_numbers) {
            let number = self.problems.keep(line.whole_number("a shirt number", 1, LAST_NUMBER.into()));
            claim = number.map(|number| (number as u8, line)).or(claim);
        }
        let written_parameters = self.parameters(&parameters);
        let formations = self.formations(&formations);
        let role = Role {
            number: 0,
            definition: Arc::new(definition?),
            parameters: Vec::new(),
            written_parameters,
            formations,
            directory: Arc::default(),
            file: Some(file.into()),
        };
        Some(Draft { role, claim })
    }

    fn parameters(&mut self, lines: &[Span]) -> Vec<(usize, Number)> {
        let mut written = Vec::with_capacity(self.vocabulary.parameters.len());
        for (index, value) in settings(lines, &self.vocabulary.parameter_names(), "a value", &mut self.problems) {
            let term = self.vocabulary.parameters[index];
            let Some(number) = self.problems.keep(value.number()) else { continue };
            let Term { name, range: (least, most), meaning, .. } = term;
            if !(least..=most).contains(&number.value) {
                let cause = format!("`{name}` must be from {least} to {most}, not {} ({meaning})", number.value);
                self.problems.error(value.problem(cause));
            }
            written.retain(|(earlier, _)| *earlier != index);
            written.push((index, number));
        }
        written
    }

    fn formations(&mut self, lines: &[Span]) -> [Option<Arc<Formation>>; SLOT_NAMES.len()] {
        let mut formations: [_; SLOT_NAMES.len()] = Default::default();
        for (slot, file) in settings(lines, &slot_names(), "a file", &mut self.problems) {
            for source in self.shelf.open_all([&file].into_iter(), "formations", &mut self.problems) {
                let known = self.formations.entry(source.path.clone());
                formations[slot] =
                    known.or_insert_with(|| Formation::read(&source, &mut self.problems).map(Arc::new)).clone();
            }
        }
        formations
    }

    /// Those that name their number go first, then a goal keeper takes 1, then the others what is free.
    fn seat(&mut self, mut drafts: Vec<Draft>) -> [Option<Role>; PLAYERS] {
        drafts.sort_by_key(|draft| (draft.claim.is_none(), !draft.role.is_goal_keeper()));
        let mut seats: [Option<Role>; PLAYERS] = Default::default();
        for Draft { role, claim } in drafts {
            // Number 1 is kept for a goal keeper for as long as there is another.
            let free = (2..=LAST_NUMBER).chain([1]).find(|&number| seats[usize::from(number) - 1].is_none());
            let wanted = claim.as_ref().map(|(number, _)| *number).or(role.is_goal_keeper().then_some(1));
            let problem = |cause| match &claim {
                Some((_, line)) => line.problem(cause),
                None => role.definition.problem(cause),
            };
            let Some(number) = wanted.or(free) else {
                let cause = "all eleven numbers are taken; a file that is only included belongs in players/shared/";
                self.problems.error(problem(cause.into()));
                continue;
            };
            match &mut seats[usize::from(number) - 1] {
                Some(holder) => {
                    let holder = holder.file.as_deref().unwrap_or_default();
                    self.problems.error(problem(format!("number {number} is already played by {holder}")));
                }
                seat => *seat = Some(role),
            }
        }
        seats
    }

    fn complete(&mut self, mut role: Role, number: u8) -> Role {
        role.number = number;
        for (index, term) in self.vocabulary.parameters.iter().enumerate() {
            let written = role.written_parameters.iter().find(|(other, _)| *other == index);
            match (written, written.is_none().then(self.builtin).flatten()) {
                (Some((_, number)), _) => role.parameters.push(number.value),
                (None, Some(builtin)) => {
                    self.has_borrowed = true;
                    role.parameters.push(builtin.role(number).parameters[index]);
                }
                (None, None) => {
                    let cause = format!("every built-in role must set the parameter `{}`", term.name);
                    self.problems.error(Problem::in_file(&self.shelf.shown("players"), cause));
                }
            }
        }
        role
    }
}

/// Reads lines of a name and one more thing, giving the name's index and the rest of the line.
fn settings(lines: &[Span], names: &Names, wanted: &str, problems: &mut Problems) -> Vec<(usize, Span)> {
    let mut last_names = HashMap::new();
    let mut settings = Vec::new();
    for line in lines {
        let Some((name, value)) = line.split_once(is_blank) else {
            problems.error(line.problem(format!("expected a name and {wanted}")));
            continue;
        };
        if let Some(index) = problems.keep(names.find(&name)) {
            if let Some(earlier) = last_names.insert(index, name.clone()) {
                problems.warn_if_repeated(&earlier, &name);
            }
            settings.push((index, value));
        }
    }
    settings
}

/// A team-mate can be called by its role's name or by its file's.
fn directory(roles: &[Role]) -> Arc<[(u8, String)]> {
    let names = roles.iter().map(|role| (role.number, role.name().into()));
    let stem = |role: &Role| Some((role.number, Path::new(role.file.as_ref()?).file_stem()?.to_str()?.into()));
    names.chain(roles.iter().filter_map(stem)).collect()
}
