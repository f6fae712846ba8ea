//! What a trace holds. Places are `[x, y]` in metres, in the left team's frame, as in the game log.

use serde::{Deserialize, Serialize};

use crate::soccer::gamelog::Moment;
use crate::soccer::protocol::Side;

/// What stays the same for one player all match.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) is_left: bool,
    pub(crate) number: u8,
    pub(crate) role: String,
    /// Of the team's files.
    pub(crate) fingerprint: String,
    pub(crate) skills: Vec<String>,
    pub(crate) inputs: Vec<String>,
    /// All of them, so that those that never fired can be told.
    pub(crate) rules: Vec<Rule>,
}

impl Header {
    pub(crate) fn side(&self) -> Side {
        if self.is_left { Side::Left } else { Side::Right }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) comment: String,
    /// The skills whose weights it moves, by index in the header.
    pub(crate) skills: Vec<usize>,
}

/// One entry of the agenda.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Act {
    /// An index in the header's skills.
    pub(crate) skill: usize,
    pub(crate) is_ready: bool,
    pub(crate) is_winner: bool,
    /// The rules threw it out of the agenda.
    pub(crate) is_purged: bool,
    pub(crate) priority: f64,
    /// The priority plus what the rules added. Only an act that could be chosen has one.
    pub(crate) weight: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct BelievedPlayer {
    pub(crate) is_team_mate: bool,
    pub(crate) number: Option<u8>,
    pub(crate) position: [f64; 2],
}

/// One thing that a skill offered.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Candidate {
    /// An index in the header's skills.
    pub(crate) skill: usize,
    pub(crate) target: [f64; 2],
    /// The receiver, or the opponent.
    pub(crate) player: Option<u8>,
    pub(crate) chance: f64,
    /// In goals.
    pub(crate) worth: f64,
    /// Its skill's priority, its worth and the rules' effects together. A forbidden one has none.
    pub(crate) weight: Option<f64>,
    pub(crate) is_chosen: bool,
    pub(crate) effects: Vec<Effect>,
}

/// What one rule did to one candidate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Effect {
    /// An index in the header's rules.
    pub(crate) rule: usize,
    /// What it added to the weight; nothing if it forbade the candidate.
    pub(crate) amount: Option<f64>,
}

/// A place that a set piece gives a player. Those of one player follow each other: where it waits, then its runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct PlannedPlace {
    pub(crate) number: u8,
    pub(crate) point: [f64; 2],
}

/// One neuron of the steering field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Neuron {
    /// Ahead of the body and to its right.
    pub(crate) offset: [f64; 2],
    /// From -1 (shunned) to 1 (sought).
    pub(crate) activity: f64,
}

/// One decision. A file keeps the numbers rounded.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Record {
    pub(crate) moment: Moment,
    pub(crate) acts: Vec<Act>,
    /// One for each of the header's rules; 0 if it did not fire.
    pub(crate) strengths: Vec<f64>,
    /// The rules without each of which the decision would have been another. `None` if that is not known.
    pub(crate) deciding_rules: Option<Vec<usize>>,
    /// One for each of the header's inputs; `None` if no rule needed it, or if it was unknown.
    pub(crate) inputs: Vec<Option<f64>>,
    pub(crate) position: [f64; 2],
    pub(crate) body_degrees: f64,
    pub(crate) ball: Option<[f64; 2]>,
    pub(crate) players: Vec<BelievedPlayer>,
    pub(crate) target: Option<[f64; 2]>,
    /// Skill by skill, the heaviest first.
    pub(crate) candidates: Vec<Candidate>,
    /// The routine under way, or the one that has just ended and why; empty if there is none.
    pub(crate) set_piece: String,
    pub(crate) plan: Vec<PlannedPlace>,
    pub(crate) field: Vec<Neuron>,
    pub(crate) command: String,
    pub(crate) said: String,
    pub(crate) heard: String,
}

impl Record {
    /// The inputs that the rules read.
    pub(crate) fn inputs_read<'a>(&self, header: &'a Header) -> impl Iterator<Item = (&'a String, f64)> {
        header.inputs.iter().zip(&self.inputs).filter_map(|(name, value)| Some((name, (*value)?)))
    }

    /// The rules that fired, the strongest first.
    pub(crate) fn fired<'a>(&self, header: &'a Header) -> Vec<(&'a Rule, f64)> {
        let strengths = self.strengths.iter().copied();
        let mut fired: Vec<_> = header.rules.iter().zip(strengths).filter(|(_, strength)| *strength > 0.0).collect();
        fired.sort_by(|one, other| other.1.total_cmp(&one.1));
        fired
    }
}
