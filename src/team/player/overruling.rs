//! Lays a decision open, and plays another in its place.

use super::Player;
use super::account::Weighed;
use super::thought::{Decision, DryRun, Given, Readings};
use crate::soccer::protocol::BodyCommand;
use crate::team::skills::Situation;

/// What is played in place of the rules' choice.
#[derive(Clone, Copy)]
pub(super) enum Alternative<'a> {
    Candidate(&'a Weighed),
    Command(BodyCommand),
}

impl Player {
    /// The rules' decision, and all the candidates that they weighed.
    pub(super) fn decide_openly(&mut self, readings: Option<&mut Readings>) -> (Decision, Vec<Weighed>) {
        let mut weighed = Vec::new();
        let notes = DryRun { weighed: Some(&mut weighed), readings, ..DryRun::default() };
        let Self { world, team, catalogue, steering, setup, .. } = self;
        let given = Given { world, team, catalogue, steering, seed: setup.seed };
        let decision = self.thought.decide_noting(given, &mut self.skills.0, notes, false);
        Weighed::complete(&mut weighed, &self.thought, &decision);
        (decision, weighed)
    }

    /// The skills must have forgotten the rules' choice.
    pub(super) fn overrule(&mut self, choice: Alternative) -> Decision {
        let Self { world, team, catalogue, steering, setup, skills, .. } = self;
        let make = |situation: &Situation| match choice {
            Alternative::Candidate(&Weighed { skill, candidate, .. }) => {
                let intent = skills.0[skill].intent(situation, &candidate);
                skills.0[skill].remember(situation, &candidate);
                Decision { choice: Some((skill, candidate)), intent }
            }
            Alternative::Command(command) => Decision { choice: None, intent: command.into() },
        };
        self.thought.overruled(Given { world, team, catalogue, steering, seed: setup.seed }, make)
    }
}
