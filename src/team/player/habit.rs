//! Far from the play, a decision stands for a few cycles, and the player takes fewer and wider looks.

use crate::soccer::physics::pitch;
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::skills::settings::{RETHINK_LESS_IN_FLIGHT, RETHINK_METRES};
use crate::team::skills::shape::Orders;
use crate::team::skills::{Intent, Movement};
use crate::team::world::World;

const LONGEST_CYCLES: u32 = 6;
/// Once the other team's restart has lasted this long, the ball counts as so much further off.
const SETTLING_CYCLES: u32 = 10;
const STOPPAGE_METRES: f64 = 70.0;
/// With the ball this near our goal, the goalie is never remote, and no restart is a rest.
const SHOOTING_METRES: f64 = 30.0;
/// A player that is within this many cycles of being our first to the ball decides in every cycle.
const CONTENDING_CYCLES: f64 = 3.0;
/// The ball is travelling while nobody can play it this soon.
const TRAVELLING_CYCLES: f64 = 1.0;

/// A decision that can be carried on without thought.
#[derive(Clone, Copy, Debug)]
pub(super) struct Habit {
    intent: Intent,
    cycle: u32,
    state: (PlayMode, bool),
    was_travelling: bool,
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
            was_travelling: is_ball_travelling(world),
        })
    }

    /// The intent, if nothing calls for a new decision.
    pub(super) fn kept(&self, world: &World, orders: &Orders) -> Option<Intent> {
        let metres = remoteness_metres(world, orders);
        // Little changes while the ball travels, so then a decision stands a cycle longer.
        let is_travelling = metres > 0.0 && self.was_travelling && is_ball_travelling(world);
        let tactics = orders.tactics_of(world.number);
        let extra = u32::from(is_travelling && tactics.is_on(&RETHINK_LESS_IN_FLIGHT));
        let cycles = ((metres / tactics[&RETHINK_METRES]) as u32 + extra).min(LONGEST_CYCLES - 1);
        let is_unchanged = self.state == (world.referee.mode, world.is_attacking);
        // A decision that is due waits for the next look.
        let cycles = if cycles > 0 && world.me.age > 0 { LONGEST_CYCLES } else { cycles };
        (is_unchanged && world.cycle - self.cycle <= cycles).then_some(self.intent)
    }
}

fn is_ball_travelling(world: &World) -> bool {
    world.race.our_cycles().min(world.race.opponent.cycles) > TRAVELLING_CYCLES
}

/// Whether the referee has paused play, or the other team is taking its time over a restart that is no danger.
fn is_waiting(world: &World) -> bool {
    let is_paused = matches!(world.referee.mode, PlayMode::BeforeKickOff | PlayMode::AfterGoal(_))
        || world.referee.mode.offender().is_some();
    let is_theirs = is_paused || world.referee.restart_side() == Some(world.side.other());
    is_theirs && world.referee.mode_age > SETTLING_CYCLES && !is_shot_possible(world)
}

fn is_shot_possible(world: &World) -> bool {
    world.ball.position.distance(pitch::OUR_GOAL) < SHOOTING_METRES
}

/// How far the player is from having to act: 0 if it may have to at once, and else about its distance from the ball.
pub(super) fn remoteness_metres(world: &World, orders: &Orders) -> f64 {
    let is_spare = world.referee.mode == PlayMode::PlayOn
        && orders.set_piece.is_none()
        && !(world.is_goalie && is_shot_possible(world))
        && world.race.own_cycles > world.race.team_mate.cycles + CONTENDING_CYCLES;
    let nearest = world.ball_distance().min(world.me.position().distance(world.race.meeting_point()));
    match (world.knows_ball(), is_waiting(world), is_spare) {
        (true, true, _) => nearest + STOPPAGE_METRES,
        (true, _, true) => nearest,
        _ => 0.0,
    }
}
