//! Warnings about a team that loads: whatever can have no effect, or is almost surely a slip.

mod files;
mod outline;
mod overrides;
mod roles;
mod rules;
#[cfg(test)]
mod tests;

pub(super) use rules::warn_of_inputs;

use super::Role;
use crate::text::{Problems, Shelf};
use crate::vocabulary::Vocabulary;

/// A team under examination.
struct Subject<'a> {
    roles: &'a [Role],
    /// If not, its shared files may serve roles that are not here, so less can be said of them.
    is_whole: bool,
    vocabulary: &'a Vocabulary,
}

/// This opens files that the team does not use, so ask the shelf what was used first.
pub(super) fn warn(
    roles: &[Role],
    is_whole: bool,
    vocabulary: &Vocabulary,
    shelf: &mut Shelf,
    problems: &mut Problems,
) {
    let team = Subject { roles, is_whole, vocabulary };
    if is_whole {
        files::warn_of_unread(shelf, problems);
    }
    roles::warn(&team, problems);
    rules::warn(&team, problems);
    overrides::warn(&team, shelf, problems);
}

impl Subject<'_> {
    /// Those that the team's own files define.
    fn own_roles(&self) -> impl Iterator<Item = &Role> {
        self.roles.iter().filter(|role| role.file.is_some())
    }

    /// The skills that some yellow pages say that `role` can be asked for.
    fn requested_skills(&self, role: &Role) -> Vec<usize> {
        let pages = self.roles.iter().flat_map(|mate| &mate.definition.yellow_pages);
        let about_it = pages.filter(|page| role.names().any(|name| page.is_about(role.number, name)));
        about_it.flat_map(|page| &page.skills).copied().collect()
    }

    /// The skills that can enter the agenda of `role`.
    fn reached_skills(&self, role: &Role) -> Vec<usize> {
        let mut called = self.requested_skills(role);
        called.extend(&role.definition.initial_skills);
        let mut reached = Vec::new();
        for declaration in &role.definition.skills {
            if called.contains(&declaration.skill) {
                called.extend(declaration.needs.iter().map(|(skill, _)| skill));
                reached.push(declaration.skill);
            }
        }
        reached
    }

    fn skill_list(&self, skills: &[usize]) -> String {
        skills.iter().map(|&skill| self.vocabulary.skills[skill].name).collect::<Vec<_>>().join(", ")
    }
}

impl Role {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.directory.iter().filter(|(number, _)| *number == self.number).map(|(_, name)| name.as_str())
    }

    fn has_skill(&self, skill: usize) -> bool {
        self.definition.skills.iter().any(|declaration| declaration.skill == skill)
    }
}
