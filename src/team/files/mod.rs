//! Reads, checks and writes a team folder.

mod adoption;
mod check;
mod choice;
mod contents;
mod folder;
mod layer;
mod lint;
mod loader;
mod merged;
pub(crate) mod migration;
mod playbook;
mod role;
pub(crate) mod routine;
#[cfg(test)]
mod tests;
mod tunable;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) use check::LoneFile;
pub(crate) use choice::Choice;
pub(crate) use folder::{SUBFOLDERS, builtin_files, is_team_folder};
pub(crate) use layer::{BASE_FOLDER, LAYER_FILE, extended_folder, layer_over, starting_files};
use loader::Loader;
pub(crate) use playbook::{Asked, Bar, Question, Statistic};
pub(crate) use playbook::{Conclusion, DECISIVE_STRENGTH, Playbook, Rule, Source, Target, Weighing};
pub(crate) use playbook::{EVENTS, FUNCTIONS, GROUPS, PARAMETER_LABELS, PLACES, WEIGHT_LABELS, attribute_term};
pub(crate) use role::{FormationSlot, Role};

pub(crate) use tunable::{Tunable, Written};

use crate::engines::ekm::MotorMap;
use crate::team::model::Models;
use crate::team::vocabulary::Vocabulary;
pub(crate) use crate::text::Error;
use crate::text::{self, FileSet, Problem, Span};

/// The text of each file, by its path within the team folder.
pub(crate) type Files = BTreeMap<String, String>;

/// Eleven roles that have passed every check.
#[derive(Clone, Debug)]
pub(crate) struct Team {
    /// In number order.
    roles: Vec<Role>,
    files: Arc<Files>,
    /// Those of its own folder, and not of a team that it extends.
    own_sources: Vec<Arc<text::Source>>,
    routines: Arc<[routine::Routine]>,
    motor_map: Option<Arc<MotorMap>>,
    models: Arc<Models>,
    fingerprint: String,
    warnings: Vec<Problem>,
}

/// Reads teams that use one vocabulary.
#[derive(Default)]
pub(crate) struct Language {
    pub(crate) vocabulary: Vocabulary,
    builtin: OnceLock<Result<Team, Error>>,
}

impl Language {
    pub(crate) fn new(vocabulary: Vocabulary) -> Self {
        Self { vocabulary, builtin: OnceLock::new() }
    }

    /// The team that is compiled into the program.
    pub(crate) fn builtin(&self) -> Result<&Team, Error> {
        let load = || Loader::new(folder::builtin_file_set(), &self.vocabulary, None).team();
        self.builtin.get_or_init(load).as_ref().map_err(Error::clone)
    }

    /// Reads a team folder, its layer file, or a single ADL file whose role then goes to whichever number plays.
    pub(crate) fn load(&self, path: &Path) -> Result<Team, Error> {
        if let Some(folder) = Some(path).filter(|path| path.is_dir()).or_else(|| layer::folder_of(path)) {
            return self.read_file_set(FileSet::on_disk(folder));
        }
        if !path.exists() {
            return Err(Problem::in_file(&path.display().to_string(), "no such file or folder").into());
        }
        let (file_set, file) = FileSet::around(path, &folder::SUBFOLDERS);
        Loader::new(file_set, &self.vocabulary, self.builtin().ok()).one_role(&file)
    }

    pub(crate) fn read_file_set(&self, file_set: FileSet) -> Result<Team, Error> {
        Loader::new(folder::with_spare_files(file_set), &self.vocabulary, self.builtin().ok()).team()
    }

    /// Reads a team folder that is held in memory, such as an edited copy of [`Team::files`].
    pub(crate) fn read_files(&self, files: &Files) -> Result<Team, Error> {
        let file_set = FileSet::in_memory("", files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
        Loader::new(file_set, &self.vocabulary, self.builtin().ok()).team()
    }

    pub(crate) fn choose(&self, choice: &Choice) -> Result<Team, Error> {
        match choice {
            Choice::Builtin => self.builtin().cloned(),
            Choice::Path(path) => self.load(path),
        }
    }
}

impl Team {
    /// The role of shirt `number`, from 1 to 11.
    pub(crate) fn role(&self, number: u8) -> &Role {
        &self.roles[usize::from(number).clamp(1, self.roles.len()) - 1]
    }

    /// All eleven, in number order.
    pub(crate) fn roles(&self) -> &[Role] {
        &self.roles
    }

    /// The same team with two roles in each other's shirts, for a player that was not given the number it asked for.
    pub(crate) fn with_shirts_swapped(mut self, one: u8, other: u8) -> Self {
        if one == other || ![one, other].iter().all(|&number| (1..=self.roles.len()).contains(&number.into())) {
            return self;
        }
        let swapped = |number| {
            if number == one {
                other
            } else if number == other {
                one
            } else {
                number
            }
        };
        for role in &mut self.roles {
            role.number = swapped(role.number);
            // Yellow pages may call a role by its usual number.
            let usual = [one, other].map(|number| (number, number.to_string()));
            let entries = role.directory.iter().cloned().chain(usual);
            role.directory = entries.map(|(number, name)| (swapped(number), name)).collect();
            let named = role.named_formations.iter_mut().map(|(_, formation)| formation);
            for formation in role.formations.iter_mut().flatten().chain(named) {
                *formation = formation.with_players_swapped(one, other).into();
            }
        }
        self.roles.sort_by_key(Role::number);
        self
    }

    /// Twelve hex digits that change with any file that the team uses.
    pub(crate) fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }

    /// Every text file of the team, decoded, with its comments and line ends as they were.
    /// A folder that it extends is among them, as `base`.
    pub(crate) fn files(&self) -> &Files {
        &self.files
    }

    /// From `players/motor-map.json`, if the team or one that it extends has that file.
    pub(crate) fn motor_map(&self) -> Option<&MotorMap> {
        self.motor_map.as_deref()
    }

    /// Those in `models/`, and those that it inherits.
    pub(crate) fn models(&self) -> &Arc<Models> {
        &self.models
    }

    /// Its set pieces, those that it inherits first.
    pub(crate) fn routines(&self) -> &Arc<[routine::Routine]> {
        &self.routines
    }

    /// The rules that every role has from the layers, among them the coach's, and the top layer's expectations.
    pub(crate) fn playbook(&self) -> &Arc<Playbook> {
        &self.roles[self.roles.len() - 1].playbook
    }

    /// That playbook with other questions, which may use more `terms`.
    pub(crate) fn asked(
        &self,
        asked: &[Asked],
        terms: &[Span],
        vocabulary: &Vocabulary,
    ) -> Result<Arc<Playbook>, Error> {
        let (role, mut problems) = (&self.roles[self.roles.len() - 1], text::Problems::default());
        let script = role.script.under(&playbook::script::Script::of_terms(terms));
        let playbook =
            Playbook::with_questions(asked, &script, vocabulary, &role.directory, &self.routines, &mut problems);
        Ok(problems.finish(Some(playbook.into()))?.0)
    }

    fn owns(&self, source: &Arc<text::Source>) -> bool {
        self.own_sources.iter().any(|own| Arc::ptr_eq(own, source))
    }

    /// Whether the rule is written in its own folder, and not inherited.
    pub(crate) fn is_own(&self, rule: &Rule) -> bool {
        self.owns(&rule.start.source)
    }

    /// The file that holds `span`: by its path in the team's folder, unless it comes from another team.
    pub(crate) fn file_of<'a>(&self, span: &'a Span) -> &'a str {
        if self.owns(&span.source) { &span.source.path } else { &span.source.shown }
    }

    pub(crate) fn warnings(&self) -> &[Problem] {
        &self.warnings
    }
}
