//! Turns a set of files into a team.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::check::{read_model, read_motor_map};
use super::layer::{self, Base};
use super::playbook::Playbook;
use super::playbook::script::{Script, Section, is_script};
use super::role::{EXTRA_HEADINGS, SLOT_NAMES, slot_names};
use super::routine::{self, Routine};
use super::{Error, Files, Role, Team, folder, lint, migration};
use crate::engines::agenda::{self, Names, Reader};
use crate::team::formation::{Formation, PLAYERS, Shape};
use crate::team::model::{self, Models, Topic};
use crate::team::vocabulary::{Tactics, Vocabulary};
use crate::text::{FileSet, Problem, Problems, Span, is_blank, suggestion, with_line_feeds};

const LAST_NUMBER: u8 = PLAYERS as u8;

/// A role as its file has it: without a number, and without the parameters that it leaves out.
pub(super) struct UnnumberedRole {
    pub(super) role: Role,
    claim: Option<(u8, Span)>,
}

pub(super) struct Loader<'a> {
    pub(super) file_set: FileSet,
    pub(super) vocabulary: &'a Vocabulary,
    /// Supplies what the files leave out. The built-in team itself has none.
    pub(super) builtin: Option<&'a Team>,
    has_borrowed: bool,
    reader: Reader,
    pub(super) parameter_names: Names,
    formations: HashMap<String, Option<Arc<Formation>>>,
    scripts: HashMap<Vec<String>, Arc<Script>>,
    /// How many layers lie on top of this team.
    pub(super) depth: usize,
    pub(super) problems: Problems,
}

impl<'a> Loader<'a> {
    pub(super) fn new(file_set: FileSet, vocabulary: &'a Vocabulary, builtin: Option<&'a Team>) -> Self {
        Self {
            file_set,
            vocabulary,
            builtin,
            has_borrowed: false,
            reader: Reader::new(vocabulary.skill_names(), vocabulary.input_names(), is_script),
            parameter_names: vocabulary.parameter_names(),
            scripts: HashMap::new(),
            depth: 0,
            formations: HashMap::new(),
            problems: Problems::default(),
        }
    }

    pub(super) fn team(mut self) -> Result<Team, Error> {
        let layer_file = layer::find(&mut self.file_set);
        let sources = layer_file.iter().map(|file| self.file_set.open(file)).collect::<Result<Vec<_>, _>>()?;
        let layer = Script::read(&sources, &mut self.file_set, &mut self.problems);
        let (base, files) = (self.base(&layer)?, folder::role_files(&self.file_set));
        let mut roles = match &base {
            Some(base) => base.team.roles.iter().map(|role| Role { file: None, ..role.clone() }).collect(),
            None if files.is_empty() => {
                self.problems.error(self.not_a_team(layer_file.as_deref()));
                Vec::new()
            }
            None => self.own_roles(&files),
        };
        if roles.len() == PLAYERS {
            // The layer may call a role by name, and may then replace it.
            introduce(&mut roles);
            self.apply(&layer, &mut roles);
            introduce(&mut roles);
        }
        self.finish(roles, &layer, base.as_ref(), true)
    }

    fn own_roles(&mut self, files: &[String]) -> Vec<Role> {
        let players_folder = self.file_set.shown("players");
        let drafts = files.iter().filter_map(|file| self.draft(file)).collect();
        let (mut roles, mut missing) = (Vec::new(), Vec::new());
        for (number, seated) in (1..).zip(self.seat(drafts)) {
            if let Some(role) = seated {
                roles.push(self.complete(role, number));
            } else {
                missing.push(number.to_string());
                roles.extend(self.builtin.map(|builtin| Role { file: None, ..builtin.role(number).clone() }));
            }
        }
        // After an error a number may be missing only because its file could not be read.
        if !missing.is_empty() && self.problems.error_count() == 0 {
            let cause = format!("no file plays number {}", missing.join(", "));
            self.has_borrowed = true;
            match self.builtin {
                Some(_) => self.problems.warn(Problem::in_file(&players_folder, cause + "; built-in roles fill in")),
                None => self.problems.error(Problem::in_file(&players_folder, cause)),
            }
        }
        roles
    }

    /// Its team-mates go by the names of the built-in team's roles.
    pub(super) fn one_role(mut self, file: &str) -> Result<Team, Error> {
        let mut roles: Vec<Role> = match self.draft(file) {
            Some(draft) => (1..=LAST_NUMBER).map(|number| self.complete(draft.role.clone(), number)).collect(),
            None => Vec::new(),
        };
        let directory = directory(self.builtin.map_or(&roles, |builtin| &builtin.roles));
        roles.iter_mut().for_each(|role| role.directory = directory.clone());
        self.finish(roles, &Script::default(), None, false)
    }

    fn finish(
        mut self,
        mut roles: Vec<Role>,
        layer: &Script,
        base: Option<&Base>,
        is_whole: bool,
    ) -> Result<Team, Error> {
        let inherited = base.map_or(&[][..], |base| &base.team.routines);
        let removed: Vec<Span> = layer.lines(Section::Remove).flat_map(Span::list).collect();
        let is_kept = |routine: &Routine| !removed.iter().any(|word| routine.is_called(word));
        let mut routines: Vec<Routine> = inherited.iter().filter(|routine| is_kept(routine)).cloned().collect();
        routine::read_folder(&mut routines, &mut self.file_set, &mut self.problems);
        // Without a team below, it is the folder's own routines that the layer speaks of.
        let removable = if base.is_some() { inherited.into() } else { routines.clone() };
        routines.retain(|routine| base.is_some() || is_kept(routine));
        self.write_playbooks(&mut roles, layer, &routines, &removable);
        let mut motor_map = base.and_then(|base| base.team.motor_map.clone());
        if self.file_set.list("players").iter().any(|path| path == folder::MOTOR_MAP) {
            motor_map = self
                .problems
                .keep(self.file_set.open(folder::MOTOR_MAP).and_then(|source| read_motor_map(&source)))
                .map(Arc::new);
        }
        let models = Arc::new(self.models(base));
        let own_sources: Vec<_> = self.file_set.used().cloned().collect();
        let copied =
            |source: &Arc<crate::text::Source>| base.map_or_else(|| source.text.clone(), |base| base.copied(source));
        let mut files: Files = self.file_set.sources().map(|source| (source.path.clone(), copied(source))).collect();
        let fingerprint = self.fingerprint(&files, base);
        files.extend(base.map(Base::files).unwrap_or_default());
        if self.problems.error_count() == 0 {
            let subject = lint::Examined {
                roles: &roles,
                routines: &routines,
                is_whole,
                vocabulary: self.vocabulary,
                own_sources: &own_sources,
            };
            subject.warn(base.is_some(), &mut self.file_set, &mut self.problems);
        }
        let (roles, warnings) = self.problems.finish(Some(roles))?;
        Ok(Team {
            roles,
            files: files.into(),
            own_sources,
            routines: routines.into(),
            motor_map,
            models,
            fingerprint,
            warnings,
        })
    }

    fn models(&mut self, base: Option<&Base>) -> Models {
        let mut models = base.map_or_else(Models::default, |base| (*base.team.models).clone());
        let paths = self.file_set.list(model::FOLDER);
        for topic in Topic::ALL.into_iter().filter(|topic| paths.contains(&topic.path())) {
            let model = self.file_set.open(&topic.path()).and_then(|source| read_model(&source, topic));
            models.0[topic as usize] = self.problems.keep(model);
        }
        models
    }

    /// Puts the layer's rules on top of each role's own. Roles that had the same rules share the result.
    fn write_playbooks(&mut self, roles: &mut [Role], layer: &Script, routines: &[Routine], removable: &[Routine]) {
        let mut written: Vec<(Arc<Script>, Arc<Script>, Arc<Playbook>)> = Vec::new();
        for role in roles.iter_mut() {
            let place = written.iter().position(|(below, ..)| Arc::ptr_eq(below, &role.script)).unwrap_or_else(|| {
                let script = role.script.under(layer);
                let playbook = Playbook::new(&script, self.vocabulary, &role.directory, routines, &mut self.problems);
                written.push((role.script.clone(), script.into(), playbook.into()));
                written.len() - 1
            });
            (_, role.script, role.playbook) = written[place].clone();
            role.learn_to_obey(self.vocabulary, &mut self.problems);
        }
        if !roles.is_empty() {
            layer.check_targets(
                &written.iter().map(|(below, ..)| &**below).collect::<Vec<_>>(),
                removable,
                &mut self.problems,
            );
        }
        for name in written.iter().flat_map(|(.., playbook)| &playbook.formations) {
            if roles.iter().any(|role| role.formation_called(name).is_some()) {
                continue;
            } else if Shape::named_by(name).is_some() {
                self.problems.keep(Shape::read(name));
            } else {
                let hint = suggestion(name.text(), roles.iter().flat_map(Role::all_formations).map(|(name, _)| name));
                self.problems.error(
                    name.problem(format!("there is no formation called `{}` under `* Formations`{hint}", name.text())),
                );
            }
        }
    }

    fn fingerprint(&self, files: &Files, base: Option<&Base>) -> String {
        let mut hash = Sha256::new();
        for source in self.file_set.used() {
            hash.update(format!("{}\0{}\0", source.path, with_line_feeds(&files[&source.path])));
        }
        hash.update(base.map_or("", |base| &base.team.fingerprint));
        if self.has_borrowed
            && let Some(builtin) = self.builtin
        {
            hash.update(&builtin.fingerprint);
        }
        hash.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    pub(super) fn draft(&mut self, file: &str) -> Option<UnnumberedRole> {
        let source = self.problems.keep(self.file_set.open(file))?;
        let entries = agenda::read_entries(&source, &EXTRA_HEADINGS, &mut self.file_set, &mut self.problems);
        let (definition, entries) = self.reader.read(&source, entries, &mut self.file_set, &mut self.problems);
        let [numbers, shirt_numbers, parameters, formations] =
            EXTRA_HEADINGS.map(|heading| agenda::lines_of(&entries, agenda::Section::Extra(heading)));
        let mut claim = None;
        for line in numbers.into_iter().chain(shirt_numbers) {
            let number = self.problems.keep(line.whole_number("a shirt number", 1, LAST_NUMBER.into()));
            claim = number.map(|number| (number as u8, line)).or(claim);
        }
        let definition = definition.map(Arc::new);
        let rule_files = definition.as_ref().map_or(&[][..], |definition| &definition.other_rule_files);
        let script =
            self.scripts.entry(rule_files.iter().map(|source| source.path.clone()).collect()).or_insert_with(|| {
                let script = Script::read(rule_files, &mut self.file_set, &mut self.problems);
                script.check_is_only_rules(&mut self.problems);
                Arc::new(script)
            });
        let mut role = Role {
            number: 0,
            definition: definition?,
            parameters: Tactics(vec![0.0; self.vocabulary.parameters.len()]),
            written_parameters: Arc::default(),
            formations: Default::default(),
            named_formations: Vec::new(),
            script: script.clone(),
            playbook: Arc::default(),
            directory: Arc::default(),
            file: Some(file.into()),
        };
        self.set_parameters(&parameters, &mut role);
        self.add_formations(&formations, &mut role);
        Some(UnnumberedRole { role, claim })
    }

    /// Reads lines of a parameter and its value.
    pub(super) fn set_parameters(&mut self, lines: &[Span], role: &mut Role) {
        let (mut last_names, mut values) = (HashMap::new(), Vec::new());
        for line in lines {
            let Some((name, value)) = line.split_once(is_blank) else {
                self.problems.error(line.problem("expected a name and a value"));
                continue;
            };
            let Some(index) = self.problems.keep(self.parameter_names.find(&name)) else { continue };
            if let Some(earlier) = last_names.insert(index, name.clone()) {
                self.problems.warn_if_repeated(&earlier, &name);
            }
            values.push((index, value));
        }
        for (index, value) in values {
            let number = self.problems.keep(self.vocabulary.parameters[index].number_in_range(&value));
            number.into_iter().for_each(|number| role.set_parameter(index, number));
        }
    }

    /// Reads lines of a slot, or a name for rules to use, and a file.
    pub(super) fn add_formations(&mut self, lines: &[Span], role: &mut Role) {
        let (slots, mut last_names) = (slot_names(), HashMap::new());
        for line in lines {
            let Some((name, file)) = line.split_once(is_blank) else {
                self.problems.error(line.problem("expected a name and a file"));
                continue;
            };
            let slot = slots.get(name.text());
            if let Some(earlier) =
                last_names.insert(slot.map_or(name.key(), |slot| SLOT_NAMES[slot][0].into()), name.clone())
            {
                self.problems.warn_if_repeated(&earlier, &name);
            }
            let Some(source) = self.file_set.open_all([&file].into_iter(), "formations", &mut self.problems).pop()
            else {
                continue;
            };
            let known = self.formations.entry(source.path.clone());
            let Some(formation) =
                known.or_insert_with(|| Formation::read(&source, &mut self.problems).map(Arc::new)).clone()
            else {
                continue;
            };
            if let Some(slot) = slot {
                role.formations[slot] = Some(formation);
            } else {
                role.named_formations.retain(|(earlier, _)| earlier.key() != name.key());
                role.named_formations.push((name, formation));
            }
        }
    }

    /// Those that name their number go first, then a goal keeper takes 1, then the others what is free.
    fn seat(&mut self, mut drafts: Vec<UnnumberedRole>) -> [Option<Role>; PLAYERS] {
        drafts.sort_by_key(|draft| (draft.claim.is_none(), !draft.role.is_goal_keeper()));
        let mut seats: [Option<Role>; PLAYERS] = Default::default();
        for UnnumberedRole { role, claim } in drafts {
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

    pub(super) fn complete(&mut self, mut role: Role, number: u8) -> Role {
        role.number = number;
        let file = role.file.as_deref().unwrap_or_default();
        let implied = migration::implied_parameters(file, &mut self.file_set, self.vocabulary);
        for (index, term) in self.vocabulary.parameters.iter().enumerate() {
            if role.written_parameters.iter().any(|(other, _)| *other == index) {
                continue;
            }
            match (implied.get(&index).copied().or(term.default), self.builtin) {
                (Some(default), _) => role.parameters.0[index] = default,
                (None, Some(builtin)) => {
                    self.has_borrowed = true;
                    role.parameters.0[index] = builtin.role(number).parameters.0[index];
                }
                (None, None) => {
                    let cause = format!("every built-in role must set the parameter `{}`", term.name);
                    self.problems.error(Problem::in_file(&self.file_set.shown("players"), cause));
                }
            }
        }
        role
    }
}

/// Tells each role what the others are called.
fn introduce(roles: &mut [Role]) {
    let directory = directory(roles);
    roles.iter_mut().for_each(|role| role.directory = directory.clone());
}

/// A team-mate can be called by its role's name or by its file's.
fn directory(roles: &[Role]) -> Arc<[(u8, String)]> {
    let names = roles.iter().map(|role| (role.number, role.name().into()));
    let stem = |role: &Role| Some((role.number, Path::new(role.file.as_ref()?).file_stem()?.to_str()?.into()));
    names.chain(roles.iter().filter_map(stem)).collect()
}
