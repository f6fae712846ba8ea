//! Warnings about a team that loads: whatever can have no effect, or is almost surely a slip.
//!
//! A line in a shared file gets no warning if any role uses it, nor if it is a default that every role overrides. A
//! file of centroid rules that is checked by itself may use any names, and those that a team would refuse are warnings.

mod files;
mod overrides;
mod playbooks;
mod roles;
mod rules;
#[cfg(test)]
mod tests;

pub(super) use rules::warn_of_inputs;

use std::sync::Arc;

use super::Role;
use crate::team::vocabulary::Vocabulary;
use crate::text::{FileSet, Problems, Source, Span};

/// A team under examination.
pub(super) struct Examined<'a> {
    pub(super) roles: &'a [Role],
    pub(super) routines: &'a [super::routine::Routine],
    /// If not, its shared files may serve roles that are not here, so less can be said of them.
    pub(super) is_whole: bool,
    pub(super) vocabulary: &'a Vocabulary,
    /// The files that it reads from its own folder.
    pub(super) own_sources: &'a [Arc<Source>],
}

impl Examined<'_> {
    /// This opens files that the team does not use, so ask the file set what was used first.
    pub(super) fn warn(&self, is_layer: bool, file_set: &mut FileSet, problems: &mut Problems) {
        if self.is_whole {
            files::warn_of_unread(is_layer, file_set, problems);
        }
        super::migration::warn_of_retired_parameters(self.own_sources, problems);
        roles::warn(self, problems);
        rules::warn(self, problems);
        playbooks::warn(self, problems);
        overrides::warn(self, file_set, problems);
    }

    fn is_own(&self, span: &Span) -> bool {
        self.owns(&span.source)
    }

    fn owns(&self, source: &Arc<Source>) -> bool {
        self.own_sources.iter().any(|own| Arc::ptr_eq(own, source))
    }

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
    fn has_skill(&self, skill: usize) -> bool {
        self.definition.skills.iter().any(|declaration| declaration.skill == skill)
    }
}
