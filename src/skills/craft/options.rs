//! The best that each skill can do with the ball this cycle, in one currency so that the rules can compare them.

use super::contest::Field;
use super::kicking::Foot;
use crate::geometry::Vector;
use crate::protocol::BodyCommand;
use crate::skills::{Mind, advance_towards_goal, clear, hold, kick_goal, pass};

/// One thing to do with the ball.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Play {
    pub(crate) command: BodyCommand,
    /// The ball's first step after the command.
    pub(crate) ball_step: Vector,
    /// Where the ball is meant to end up.
    pub(crate) point: Vector,
    pub(crate) cycles: usize,
    pub(crate) receiver: Option<u8>,
    /// The command is only a touch that sets up the kick.
    pub(crate) is_set_up: bool,
    pub(crate) chance: f64,
    /// The goals to expect from it, less those to fear.
    pub(crate) worth: f64,
}

/// The worth of an option that does not exist.
pub(crate) const WORTHLESS: f64 = -1.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) shot: Option<Play>,
    /// The best first.
    pub(crate) passes: Vec<Play>,
    pub(crate) dribble: Option<Play>,
    pub(crate) hold: Option<Play>,
    pub(crate) clearance: Option<Play>,
}

pub(crate) fn worth(play: Option<&Play>) -> f64 {
    play.map_or(WORTHLESS, |play| play.worth)
}

/// Keeps whichever is worth more.
pub(crate) fn keep_best(best: &mut Option<Play>, play: Play) {
    if best.is_none_or(|best| play.worth > best.worth) {
        *best = Some(play);
    }
}

impl Options {
    pub(crate) fn weigh(mind: &mut Mind) -> Self {
        if !mind.world.has_ball() {
            return Self::default();
        }
        let way = mind.dribbling_way();
        let field = Field::new(&mind.world, &mind.tactics);
        let foot = Foot::new(&mind.world);
        Self {
            shot: kick_goal::search(&field, &foot),
            passes: pass::search(mind, &field, &foot),
            dribble: advance_towards_goal::search(mind, &field, &foot, way),
            hold: hold::search(mind, &field, &foot),
            clearance: clear::search(&field, &foot),
        }
    }

    /// The worth of shot, pass, dribble, hold and clearance, in that order.
    pub(crate) fn worths(&self) -> [f64; 5] {
        [self.shot.as_ref(), self.passes.first(), self.dribble.as_ref(), self.hold.as_ref(), self.clearance.as_ref()]
            .map(worth)
    }
}

impl Mind {
    pub(crate) fn make_play(&mut self, play: Option<Play>) {
        let Some(play) = play else { return };
        self.command = Some(play.command);
        self.target = Some(play.point);
        self.play = Some(play);
    }
}
