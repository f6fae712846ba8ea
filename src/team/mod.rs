//! Reads, checks and writes a team folder.

mod check;
mod choice;
mod folder;
mod lint;
mod loader;
mod role;
#[cfg(test)]
mod tests;
mod tunable;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

pub(crate) use check::{LoneFile, check};
pub(crate) use choice::Choice;
pub(crate) use folder::is_team_folder;
use loader::Loader;
pub(crate) use role::{FormationSlot, Role};

pub(crate) use tunable::{Tunable, Written};

use crate::skills::vocabulary;
pub(crate) use crate::text::Error;
use crate::text::{Problem, Shelf};

/// The text of each file, by its path within the team folder.
pub(crate) type Files = BTreeMap<String, String>;

/// Eleven roles that have passed every check.
#[derive(Clone, Debug)]
pub(crate) struct Team {
    /// In number order.
    roles: Vec<Role>,
    files: Files,
    fingerprint: String,
    warnings: Vec<Problem>,
}

impl Team {
    /// The team that is compiled into the program.
    pub(crate) fn builtin() -> Result<Self, Error> {
        builtin().cloned()
    }

    /// Reads a team folder, or a single ADL file whose role then goes to whichever number plays.
    pub(crate) fn load(path: &Path) -> Result<Self, Error> {
        let (vocabulary, builtin) = (vocabulary(), &|| builtin().ok());
        if path.is_dir() {
            return Loader::new(folder::shelf(path), &vocabulary, builtin).team();
        }
        if !path.exists() {
            return Err(Problem::in_file(&path.display().to_string(), "no such file or folder").into());
        }
        let (shelf, file) = Shelf::around(path, &folder::SUBFOLDERS);
        Loader::new(shelf, &vocabulary, builtin).one_role(&file)
    }

    /// Reads a team folder that is held in memory, such as an edited copy of [`files`](Self::files).
    pub(crate) fn from_files(files: &Files) -> Result<Self, Error> {
        let shelf = Shelf::in_memory("", files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
        Loader::new(shelf, &vocabulary(), &|| builtin().ok()).team()
    }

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
            for formation in role.formations.iter_mut().flatten() {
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
    pub(crate) fn files(&self) -> &Files {
        &self.files
    }

    /// The text of `players/motor-map.json`, if the team has one.
    pub(crate) fn motor_map(&self) -> Option<&str> {
        self.files.get(folder::MOTOR_MAP).map(String::as_str)
    }

    pub(crate) fn warnings(&self) -> &[Problem] {
        &self.warnings
    }
}

/// The name and aliases of the rule input that goes by `name`, or none if there is no such input.
pub(crate) fn input_spellings(name: &str) -> Vec<&'static str> {
    let vocabulary = vocabulary();
    vocabulary.input_names().get(name).into_iter().flat_map(|index| vocabulary.inputs[index].spellings()).collect()
}

fn builtin() -> Result<&'static Team, Error> {
    static BUILTIN: OnceLock<Result<Team, Error>> = OnceLock::new();
    BUILTIN
        .get_or_init(|| Loader::new(folder::builtin_shelf(), &vocabulary(), &|| None).team())
        .as_ref()
        .map_err(Error::clone)
}
