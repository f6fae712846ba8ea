use std::sync::Arc;

use super::playbook::Playbook;
use super::playbook::script::Script;
use crate::engines::agenda::{Agenda, Definition, Names};
use crate::engines::fuzzy::Label;
use crate::soccer::geometry::Vector;
use crate::team::formation::Formation;
use crate::team::skills::PASS;
use crate::team::skills::orders::OrderKind;
use crate::team::vocabulary::{Tactics, Vocabulary};
use crate::text::{Number, Problems, Source, Span, name_key};

/// The sections that a soccer role has beyond those of any agent.
pub(super) const EXTRA_HEADINGS: [&str; 4] = ["Number", "Shirt number", "Parameters", "Formations"];

/// When a formation applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormationSlot {
    Attack,
    Defence,
    KickOff,
    GoalKick,
    TheirGoalKick,
    Corner,
    TheirCorner,
    KickIn,
    TheirKickIn,
    FreeKick,
    TheirFreeKick,
}

impl FormationSlot {
    pub(crate) const ALL: [Self; SLOT_NAMES.len()] = {
        use FormationSlot::*;
        [
            Attack,
            Defence,
            KickOff,
            GoalKick,
            TheirGoalKick,
            Corner,
            TheirCorner,
            KickIn,
            TheirKickIn,
            FreeKick,
            TheirFreeKick,
        ]
    };

    pub(crate) fn name(self) -> &'static str {
        SLOT_NAMES[self as usize][0]
    }
}

/// The spellings of each slot, in the order of the enum.
pub(super) const SLOT_NAMES: [&[&str]; 11] = [
    &["attack"],
    &["defence", "defense"],
    &["kick_off", "kickoff"],
    &["goal_kick", "our_goal_kick"],
    &["their_goal_kick"],
    &["corner", "our_corner"],
    &["their_corner"],
    &["kick_in", "our_kick_in"],
    &["their_kick_in"],
    &["free_kick", "our_free_kick"],
    &["their_free_kick"],
];

pub(super) fn slot_names() -> Names {
    Names::new("formation slot", SLOT_NAMES.map(|spellings| spellings.iter().copied()))
}

/// All that one player takes from the team's files.
#[derive(Clone, Debug)]
pub(crate) struct Role {
    pub(super) number: u8,
    pub(super) definition: Arc<Definition>,
    pub(super) parameters: Tactics,
    /// Those that the team's own files set, by their place in the vocabulary.
    pub(super) written_parameters: Arc<Vec<(usize, Number)>>,
    pub(super) formations: [Option<Arc<Formation>>; SLOT_NAMES.len()],
    /// Those that only a rule can choose.
    pub(super) named_formations: Vec<(Span, Arc<Formation>)>,
    pub(super) script: Arc<Script>,
    pub(super) playbook: Arc<Playbook>,
    /// The names that the yellow pages may use, with their numbers.
    pub(super) directory: Arc<[(u8, String)]>,
    /// The ADL file, or nothing for a role that another team supplies.
    pub(super) file: Option<String>,
}

impl Role {
    pub(crate) fn number(&self) -> u8 {
        self.number
    }

    pub(crate) fn name(&self) -> &str {
        self.definition.name()
    }

    /// Goes by the role's name.
    pub(crate) fn is_goal_keeper(&self) -> bool {
        let key = name_key(self.name());
        key.contains("goalie") || key.contains("goalkeeper") || key.split('_').any(|word| word == "keeper")
    }

    /// The position under `* Initial parameters`.
    pub(crate) fn home(&self) -> Vector {
        let [x, y] = self.definition.position();
        Vector::new(x, y)
    }

    /// Its orientation, tolerance and rules.
    pub(crate) fn definition(&self) -> &Definition {
        &self.definition
    }

    /// A fresh agenda, in which skills and inputs are indices into the vocabulary, and agents are shirt numbers.
    pub(crate) fn agenda<Payload: Copy>(&self) -> Agenda<Payload> {
        let team: Vec<(u8, &str)> = self.directory.iter().map(|(number, name)| (*number, name.as_str())).collect();
        Agenda::new(&self.definition, self.number, &team)
    }

    /// The parameters while no rule changes them.
    pub(crate) fn parameters(&self) -> &Tactics {
        &self.parameters
    }

    pub(super) fn set_parameter(&mut self, index: usize, number: Number) {
        self.parameters.0[index] = number.value;
        let written = Arc::make_mut(&mut self.written_parameters);
        written.retain(|(earlier, _)| *earlier != index);
        written.push((index, number));
    }

    /// Adds the skills that its rules' orders need. An ordered pass is level with any other, and a goalie stays in goal.
    pub(super) fn learn_to_obey(&mut self, vocabulary: &Vocabulary, problems: &mut Problems) {
        let declared = |skill: usize| self.definition.skills.iter().find(|declaration| declaration.skill == skill);
        let line = |kind: OrderKind| {
            let is_needed =
                self.playbook.by_skill.get(kind.skill())?.weighings.iter().any(|weighing| weighing.order.is_some());
            let priority = if kind == OrderKind::Pass {
                declared(PASS)?.priority.value
            } else {
                Some(0.0).filter(|_| !self.is_goal_keeper())?
            };
            (is_needed && declared(kind.skill()).is_none())
                .then(|| format!("{} {priority}\n", vocabulary.skills[kind.skill()].name))
        };
        let lines =
            Source::named("added for an order", &OrderKind::ALL.into_iter().filter_map(line).collect::<String>())
                .lines();
        if !lines.is_empty() {
            self.definition = self.definition.with_skills(&lines, &vocabulary.skill_names(), problems).into();
        }
    }

    pub(crate) fn playbook(&self) -> &Playbook {
        &self.playbook
    }

    /// Each label that its files draw, with the name of its input or output.
    pub(super) fn drawn_labels(&self) -> impl Iterator<Item = (&Span, &Label)> {
        let variables = self.definition.rules().variables();
        let centroid = variables.flat_map(|variable| variable.labels.iter().map(|label| (&variable.name, label)));
        centroid.chain(self.playbook.drawn_labels.iter().map(|(owner, label)| (owner, label)))
    }

    /// Whether a file may call it by this `name_key`.
    pub(super) fn is_called(&self, key: &str) -> bool {
        key.parse() == Ok(self.number) || key == name_key(self.name()) || self.names().any(|name| name_key(name) == key)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.directory.iter().filter(|(number, _)| *number == self.number).map(|(_, name)| name.as_str())
    }

    /// Each formation with its name or its slot's.
    pub(crate) fn all_formations(&self) -> impl Iterator<Item = (&str, &Arc<Formation>)> {
        let slots = SLOT_NAMES
            .iter()
            .zip(&self.formations)
            .filter_map(|(names, formation)| Some((names[0], formation.as_ref()?)));
        slots.chain(self.named_formations.iter().map(|(name, formation)| (name.text(), formation)))
    }

    /// The formation that a rule calls `name`.
    pub(crate) fn formation_called(&self, name: &Span) -> Option<&Arc<Formation>> {
        let named =
            self.named_formations.iter().find(|(known, _)| known.key() == name.key()).map(|(_, formation)| formation);
        named.or_else(|| self.formations[slot_names().get(name.text())?].as_ref())
    }

    pub(crate) fn formation(&self, slot: FormationSlot) -> Option<&Formation> {
        self.formations[slot as usize].as_deref()
    }
}
