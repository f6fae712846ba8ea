use std::sync::Arc;

use crate::agenda::{Agenda, Definition, Names};
use crate::formation::Formation;
use crate::geometry::Vector;
use crate::text::{Number, name_key};

/// When a formation applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormationSlot {
    Attack,
    Defence,
    KickOff,
    GoalKick,
    TheirGoalKick,
}

/// The spellings of each slot, in the order of the enum.
pub(super) const SLOT_NAMES: [&[&str]; 5] =
    [&["attack"], &["defence", "defense"], &["kick_off", "kickoff"], &["goal_kick"], &["their_goal_kick"]];

pub(super) fn slot_names() -> Names {
    Names::new("formation slot", SLOT_NAMES.map(|spellings| spellings.iter().copied()))
}

/// All that one player takes from the team's files.
#[derive(Clone, Debug)]
pub(crate) struct Role {
    pub(super) number: u8,
    pub(super) definition: Arc<Definition>,
    /// In vocabulary order.
    pub(super) parameters: Vec<f64>,
    /// Those that the team's own files set, by their place in the vocabulary.
    pub(super) written_parameters: Vec<(usize, Number)>,
    pub(super) formations: [Option<Arc<Formation>>; SLOT_NAMES.len()],
    /// The names that the yellow pages may use, with their numbers.
    pub(super) directory: Arc<[(u8, String)]>,
    /// The ADL file, or nothing for a role that the team lacks and the built-in team supplies.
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

    /// A value for each of the vocabulary's parameters, in its order.
    pub(crate) fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    pub(crate) fn formation(&self, slot: FormationSlot) -> Option<&Formation> {
        self.formations[slot as usize].as_deref()
    }
}
