//! What a loaded team has in force, and where each thing is written.

use std::collections::BTreeSet;

use super::{Role, Team};

impl Team {
    /// The file, line and text of each rule, as a trace gives them.
    pub(crate) fn rules(&self) -> BTreeSet<(&str, usize, &str)> {
        let rules = self.roles.iter().flat_map(|role| {
            let centroid = role.definition.rules().rules().iter().map(|rule| (&rule.start, rule.text()));
            centroid.chain(role.playbook.rules.iter().map(|rule| (&rule.start, rule.text.as_str())))
        });
        rules.map(|(start, text)| (self.file_of(start), start.line, text)).collect()
    }

    /// Each label that the files draw: its input or output, its name and its corners. Of two alike, the later counts.
    pub(crate) fn drawn_labels(&self) -> Vec<(&str, &str, [f64; 4])> {
        let mut seen = BTreeSet::new();
        let labels = self.roles.iter().flat_map(Role::drawn_labels);
        let labels = labels.filter(|(owner, label)| seen.insert((owner.key(), label.name.place())));
        labels.map(|(owner, label)| (owner.text(), label.name.text(), label.shape().0)).collect()
    }

    /// The files of the teams below from which something is in force, as messages name them.
    pub(crate) fn inherited_files(&self) -> BTreeSet<&str> {
        self.inherited_sources().map(|source| source.shown.as_str()).collect()
    }
}
