//! What follows from the referee's calls.

use crate::soccer::protocol::{Call, PlayMode, Side};

/// A restart's taker is presumed free to play again after this many cycles, if no touch was noticed.
const LONGEST_BAR_CYCLES: u32 = 60;

#[derive(Clone, Debug, Default)]
pub(crate) struct Referee {
    pub(crate) mode: PlayMode,
    /// Cycles since the mode began.
    pub(crate) mode_age: u32,
    /// Left's goals, then right's.
    pub(crate) goals: [u32; 2],
    /// The team whose goalie has the ball in its hands.
    pub(crate) catcher: Option<Side>,
    /// The side whose goal the shoot-out uses.
    pub(crate) shoot_out_goal: Option<Side>,
    /// Shoot-out attempts begun by left, then right.
    pub(crate) attempts: [u32; 2],
    /// The last restart was indirect, and nobody else has touched the ball yet.
    pub(crate) is_indirect: bool,
    /// Our player who took the last restart, and the cycles since.
    bar: Option<(u8, u32)>,
}

impl Referee {
    pub(super) fn new(mode: PlayMode) -> Self {
        Self { mode, ..Self::default() }
    }

    pub(super) fn hear(&mut self, call: &Call) {
        match *call {
            Call::Mode(mode) => self.begin(mode),
            Call::Goal { side, total } => {
                self.goals[side.index()] = total;
                self.begin(PlayMode::AfterGoal(side));
            }
            Call::GoalieCatch(side) => self.catcher = Some(side),
            Call::ShootOutGoal(side) => self.shoot_out_goal = Some(side),
            _ => {}
        }
    }

    fn begin(&mut self, mode: PlayMode) {
        if !matches!(mode, PlayMode::FreeKick(_)) {
            self.catcher = None;
        }
        if let PlayMode::PenaltySetup(side) = mode {
            self.attempts[side.index()] += 1;
        }
        if mode != PlayMode::PlayOn {
            self.bar = None;
            self.is_indirect = matches!(mode, PlayMode::IndirectFreeKick(_));
        }
        (self.mode, self.mode_age) = (mode, 0);
    }

    pub(super) fn advance(&mut self) {
        self.mode_age = self.mode_age.saturating_add(1);
        self.bar = self.bar.map(|(number, age)| (number, age + 1)).filter(|(_, age)| *age < LONGEST_BAR_CYCLES);
    }

    /// Our player who may not run to the ball, having taken the restart that put it in play.
    pub(crate) fn barred_taker(&self) -> Option<u8> {
        self.bar.map(|(number, _)| number)
    }

    pub(super) fn note_restart_by(&mut self, number: u8) {
        self.bar = Some((number, 0));
    }

    pub(super) fn note_touch(&mut self) {
        // The restart's own kick looks like a touch for a cycle or two.
        if self.mode == PlayMode::PlayOn && self.mode_age > 2 {
            (self.bar, self.is_indirect) = (None, false);
        }
    }

    /// The team that takes the restart now under way, or the one that will when the clock runs again.
    pub(crate) fn restart_side(&self) -> Option<Side> {
        self.mode.restart_taker().or(self.mode.offender().map(Side::other))
    }

    /// Whether the ball is free for anybody who is on the pitch to play.
    pub(crate) fn is_open_play(&self) -> bool {
        matches!(self.mode, PlayMode::PlayOn | PlayMode::PenaltyTaken(_))
    }
}
