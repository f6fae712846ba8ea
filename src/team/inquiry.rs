//! Counts the answers to a playbook's questions through a match.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::files::{DECISIVE_STRENGTH, Playbook, Question, Statistic, Team};
use super::terms::{LOOK_AHEAD_CYCLES, Witness};
use super::world::World;
use crate::soccer::gamelog::Frame;
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::Side;

/// The answers to one question, in one match or several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answers {
    /// Those that count. Where the question is about each player, each one's count.
    pub(crate) cycles: u64,
    /// Of a measure, or of 1 for each cycle in which a condition held.
    pub(crate) sum: f64,
    /// How often a condition began to hold.
    pub(crate) times: u64,
    pub(crate) games: u64,
}

impl Answers {
    pub(crate) fn total(all: &[Self]) -> Self {
        all.iter().fold(Self::default(), |total, next| Self {
            cycles: total.cycles + next.cycles,
            sum: total.sum + next.sum,
            times: total.times + next.times,
            games: total.games + next.games,
        })
    }

    /// The numerator and the denominator of a statistic.
    pub(crate) fn fraction(&self, statistic: Statistic) -> (f64, f64) {
        if statistic == Statistic::Times {
            (self.times as f64, self.games as f64)
        } else {
            (self.sum, self.cycles as f64)
        }
    }
}

impl Question {
    pub(crate) fn is_personal(&self) -> bool {
        self.is_when_personal || self.subject.is_personal
    }

    /// Calls `note` with each answer of this cycle and its viewpoint. A condition about a player holds if it holds for
    /// any, unless the `when` has picked the players.
    pub(crate) fn answer(&self, witness: &Witness, mut note: impl FnMut(u8, f64)) {
        let (subject, value) = (self.subject, |viewpoint| witness.value(self.subject.source, viewpoint));
        for asked in witness.viewpoints(self.is_when_personal).filter(|viewpoint| witness.holds(&self.when, *viewpoint))
        {
            let mut about =
                witness.viewpoints(self.is_personal()).filter(|viewpoint| asked == 0 || *viewpoint == asked);
            if subject.is_condition {
                note(asked, about.any(|viewpoint| value(viewpoint) >= DECISIVE_STRENGTH).into());
            } else {
                about.map(value).filter(|value| !value.is_nan()).for_each(|value| note(asked, value));
            }
        }
    }
}

/// A second witness that runs ahead of the first, to tell it what is to come.
struct Lookout {
    witness: Witness,
    /// The frames that only the lookout has seen.
    frames: VecDeque<Frame>,
    /// A viewpoint, a watch, and the cycles in which it held for the lookout.
    sightings: Vec<(usize, usize, VecDeque<u32>)>,
}

/// Takes one match frame by frame, for the team on one side.
pub(crate) struct Inquiry {
    witness: Witness,
    lookout: Option<Lookout>,
    answers: Vec<Answers>,
    /// By question and viewpoint, the last cycle in which a condition held.
    last_held: Vec<[Option<u32>; 12]>,
}

impl Inquiry {
    pub(crate) fn new(team: &Team, playbook: &Arc<Playbook>, side: Side, server: &ServerParameters) -> Self {
        let (questions, watches) = (&playbook.questions, &playbook.watches);
        let is_personal =
            questions.iter().any(Question::is_personal) || playbook.coach_rules.iter().any(|rule| rule.is_personal);
        let witness = Witness::new(team, playbook.clone(), side, server, is_personal);
        let awaited = (0..watches.len()).filter(|watch| watches[*watch].is_awaited);
        let sightings = awaited.flat_map(|watch| {
            (0..witness.memories().count()).map(move |viewpoint| (viewpoint, watch, VecDeque::new()))
        });
        let sightings: Vec<_> = sightings.collect();
        Self {
            lookout: (!sightings.is_empty()).then(|| Lookout {
                witness: witness.clone(),
                frames: VecDeque::new(),
                sightings,
            }),
            witness,
            answers: vec![Answers { games: 1, ..Answers::default() }; questions.len()],
            last_held: vec![Default::default(); questions.len()],
        }
    }

    /// So far. They lag behind the match if a question looks ahead, and so does [`Self::world`].
    pub(crate) fn answers(&self) -> &[Answers] {
        &self.answers
    }

    pub(crate) fn world(&self) -> &World {
        self.witness.world()
    }

    pub(crate) fn observe(&mut self, frame: &Frame) {
        if !frame.is_in_match() {
            return;
        }
        let Some(Lookout { witness, frames, sightings }) = &mut self.lookout else { return self.count(frame) };
        witness.see(frame);
        let (cycle, memories): (_, Vec<_>) = (witness.world().cycle, witness.memories().collect());
        for (viewpoint, watch, cycles) in sightings {
            cycles.extend(memories[*viewpoint].has_held(*watch, cycle).then_some(cycle));
        }
        frames.push_back(frame.clone());
        if frames.len() > LOOK_AHEAD_CYCLES as usize {
            self.catch_up();
        }
    }

    /// Counts the oldest frame that the lookout has seen, and says whether there was one.
    fn catch_up(&mut self) -> bool {
        let Some(Lookout { frames, sightings, .. }) = &mut self.lookout else { return false };
        let Some(frame) = frames.pop_front() else { return false };
        let (cycle, memories): (_, Vec<_>) = (self.witness.world().cycle + 1, self.witness.memories().collect());
        for (viewpoint, watch, cycles) in sightings {
            while cycles.front().is_some_and(|next| *next <= cycle) {
                cycles.pop_front();
            }
            memories[*viewpoint].foresee(*watch, cycles.front().copied());
        }
        self.count(&frame);
        true
    }

    fn count(&mut self, frame: &Frame) {
        self.witness.see(frame);
        let (cycle, questions) = (self.witness.world().cycle, &self.witness.playbook().questions);
        for ((question, answers), last_held) in questions.iter().zip(&mut self.answers).zip(&mut self.last_held) {
            question.answer(&self.witness, |viewpoint, value| {
                (answers.cycles, answers.sum) = (answers.cycles + 1, answers.sum + value);
                if question.subject.is_condition && value > 0.0 {
                    answers.times += u64::from(last_held[usize::from(viewpoint)].replace(cycle) != Some(cycle - 1));
                }
            });
        }
    }

    /// By question.
    pub(crate) fn finish(mut self) -> Vec<Answers> {
        while self.catch_up() {}
        self.answers
    }
}
