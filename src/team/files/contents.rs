//! What a loaded team has in force, and where each thing is written.

use std::collections::BTreeSet;

use super::playbook::Change;
use super::playbook::script::is_script;
use super::{Conclusion, Role, Rule, Team};
use crate::team::skills::settings::LINE;
use crate::team::vocabulary::Vocabulary;

impl Team {
    /// The file, line and text of each rule, as a trace gives them.
    pub(crate) fn rules(&self) -> BTreeSet<(&str, usize, &str)> {
        let rules = self.roles.iter().flat_map(|role| {
            let centroid = role.definition.rules().rules().iter().map(|rule| (&rule.start, rule.text()));
            centroid.chain(
                role.playbook
                    .rules
                    .iter()
                    .chain(&role.playbook.coach_rules)
                    .map(|rule| (&rule.start, rule.text.as_str())),
            )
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

    /// A sentence for each line under the layer's `* Parameters` that an inherited rule undoes whenever it holds.
    pub(crate) fn overruled(&self, vocabulary: &Vocabulary) -> BTreeSet<String> {
        let mut notes = BTreeSet::new();
        for role in &self.roles {
            let known = |source: usize| match role.playbook.sources[source].1.as_str() {
                "Number" | "Role" => Some(role.number.into()),
                "Line" => Some(role.parameters[&LINE]),
                _ => None,
            };
            let may_hold =
                |rule: &&Rule| !self.owns(&rule.start.source) && rule.condition.strength(&mut { known }) > 0.0;
            let own = role
                .written_parameters
                .iter()
                .filter(|(_, number)| self.owns(&number.span.source) && is_script(&number.span.source.path));
            for (index, number) in own {
                let sets_it = |it: &Conclusion| matches!(it, Conclusion::Parameter { parameter, change: Change::To(_), .. } if parameter == index);
                for rule in
                    role.playbook.rules.iter().filter(may_hold).filter(|rule| rule.conclusions.iter().any(sets_it))
                {
                    let (place, name) = (&number.span, vocabulary.parameters[*index].name);
                    notes.insert(format!(
                        "{}:{}: note: this inherited rule sets `{name}` too, and has the last word while it holds; a rule of yours would beat it\n    {}:{}  {}",
                        place.source.shown, place.line, rule.start.source.shown, rule.start.line, rule.text
                    ));
                }
            }
        }
        notes
    }

    /// The files of the teams below from which something is in force, as messages name them.
    pub(crate) fn inherited_files(&self) -> BTreeSet<&str> {
        self.inherited_sources().map(|source| source.shown.as_str()).collect()
    }
}
