//! Joins the skills and the world model to the agenda engine.

use super::codec::Note;
use super::radio;
use crate::agenda::{self, Act, Agenda};
use crate::protocol::{BodySense, Sight};
use crate::skills::{INPUTS, Mind, PASS, RECEIVE, SKILLS, TAKE_RESTART, runner};
use crate::world::{Report, Senses};

/// A team-mate's request lasts this long: about the flight of a pass, or the call of a moment.
const RECEIVE_CYCLES: u64 = 25;
const CALL_CYCLES: u64 = 2;

/// The mind, and the senses that it has yet to take in. It waits until the agenda has
/// evaluated the cycle's INFORMED acts, so that what was heard and what was seen go in together.
pub(super) struct Thought {
    pub(super) mind: Mind,
    pub(super) body: Option<BodySense>,
    pub(super) sight: Sight,
    pub(super) has_sight: bool,
    reports: Vec<Report>,
}

impl Thought {
    pub(super) fn new(mind: Mind) -> Self {
        Self { mind, body: None, sight: Sight::default(), has_sight: false, reports: Vec::new() }
    }

    /// The mind, up to date with this cycle's senses.
    pub(super) fn awake(&mut self) -> &mut Mind {
        if let Some(body) = self.body.take() {
            let mind = &mut self.mind;
            let (motion, fitness) = (mind.world.me.motion, mind.world.me.fitness);
            let was_sure = mind.world.me.age == 0;
            let senses = Senses { body: &body, sight: self.has_sight.then_some(&self.sight), reports: &self.reports };
            let command = mind.world.update(&senses);
            self.reports.clear();
            let is_clean = was_sure && mind.world.me.age == 0 && body.collisions == Default::default();
            if let Some(command) = command.filter(|_| is_clean && mind.world.referee.is_open_play()) {
                let before = crate::steering::Runner { motion, fitness, ..runner(&mind.world, mind.has_two_leg_dash) };
                mind.steering.learn(&before, command, mind.world.me.motion);
            }
            mind.begin_cycle();
        }
        &mut self.mind
    }
}

impl agenda::Context for Thought {
    type Payload = Note;

    fn input(&mut self, input: usize) -> f64 {
        INPUTS[input].read(self.awake())
    }

    fn inform(&mut self, sender: u8, note: Note) {
        if note == Note::Taker {
            self.mind.restart_award = Some(sender);
        }
        radio::reports(&self.mind.world, sender, note, &mut self.reports);
    }
}

/// A skill, by its place in `SKILLS`.
pub(super) struct Listed(pub(super) usize);

impl agenda::Skill<Thought> for Listed {
    fn ready(&mut self, thought: &mut Thought, act: &Act<Note>) -> bool {
        let mind = thought.awake();
        match (self.0, act.requester, act.payload) {
            (RECEIVE, Some(_), Some(Note::Pass { point, .. })) => mind.expect_pass(point),
            (PASS, Some(caller), _) => mind.favour_pass_to(caller),
            (TAKE_RESTART, Some(_), _) if mind.world.is_our_restart() => mind.restart_award = Some(mind.world.number),
            _ => {}
        }
        (SKILLS[self.0].ready)(mind)
    }

    fn execute(&mut self, thought: &mut Thought, _: &Act<Note>, agenda: &mut Agenda<Note>) {
        let mind = thought.awake();
        (SKILLS[self.0].execute)(mind);
        if mind.world.has_ball() || !mind.world.is_attacking {
            agenda.withdraw(RECEIVE);
        }
    }

    fn bid(&mut self, thought: &mut Thought, _: Option<Note>) -> Option<f64> {
        let mind = thought.awake();
        let is_possible = self.0 == TAKE_RESTART && mind.world.is_our_restart() && mind.world.ball_distance() < 30.0;
        is_possible.then(|| -mind.restart_cost(mind.world.number, mind.world.me.position()))
    }

    fn request_lifetime(&self) -> u64 {
        if self.0 == RECEIVE { RECEIVE_CYCLES } else { CALL_CYCLES }
    }
}
