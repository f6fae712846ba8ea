//! Far from the play, a decision stands for a few cycles. The player still sees, speaks and steers in each.

use crate::protocol::{BodyCommand, PlayMode};
use crate::skills::settings::RETHINK_METRES;
use crate::skills::shape::Orders;
use crate::skills::{Intent, Movement};
use crate::world::World;

const LONGEST_CYCLES: u32 = 4;
/// Once the other team's restart has lasted this long, the ball counts as so much further off.
const SETTLING_CYCLES: u32 = 10;
const STOPPAGE_METRES: f64 = 30.0;
/// A player that is within this many cycles of being our first to the ball decides in every cycle.
const CONTENDING_CYCLES: f64 = 3.0;

/// A decision that can be carried on without thought.
#[derive(Clone, Copy, Debug)]
pub(super) struct Habit {
    intent: Intent,
    cycle: u32,
    state: (PlayMode, bool),
}

impl Habit {
    /// Only a run or standing still can be kept up.
    pub(super) fn of(intent: Intent, world: &World) -> Option<Self> {
        let movement = match intent.movement {
            Movement::Command(BodyCommand::Turn { .. }) => Movement::Command(BodyCommand::Turn { moment: 0.0 }),
            Movement::Command(_) => return None,
            run @ Movement::Run { .. } => run,
        };
        let state = (world.referee.mode, world.is_attacking);
        (intent.play.is_none() && intent.call.is_none()).then_some(Self {
            intent: Intent { movement, ..intent },
            cycle: world.cycle,
            state,
        })
    }

    /// The intent, if nothing calls for a new decision.
    pub(super) fn kept(&self, world: &World, orders: &Orders) -> Option<Intent> {
        let is_waiting =
            world.referee.restart_side() == Some(world.side.other()) && world.referee.mode_age > SETTLING_CYCLES;
        let nearest = world.ball_distance().min(world.me.position().distance(world.race.meeting_point()));
        let metres = nearest + if is_waiting { STOPPAGE_METRES } else { 0.0 };
        let cycles = ((metres / orders.tactics_of(world.number)[&RETHINK_METRES]) as u32).min(LONGEST_CYCLES - 1);
        let is_free = is_waiting
            || (world.referee.mode == PlayMode::PlayOn
                && orders.set_piece.is_none()
                && world.race.own_cycles > world.race.team_mate.cycles + CONTENDING_CYCLES);
        let is_unchanged = self.state == (world.referee.mode, world.is_attacking) && world.knows_ball();
        (is_free && is_unchanged && world.cycle - self.cycle <= cycles).then_some(self.intent)
    }
}
