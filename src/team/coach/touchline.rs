//! When the server lets a coach speak or substitute. A restart can be taken in the very cycle that our command
//! travels, and speech would then draw an error, so a stoppage counts only while it is sure to last.

use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{Call, GlobalSight, PlayMode, Side};

/// Cycles kept in hand at either end of a chance.
const MARGIN: u32 = 4;
/// The stoppages after goals and offences last at least this many cycles.
const SHORTEST_STOPPAGE: u32 = 30;
/// From further than this, in metres, nobody kicks the ball within the next two cycles.
const SAFE_DISTANCE: f64 = 3.5;

#[derive(Clone, Default)]
pub(super) struct Touchline {
    /// The server does not tell a coach the mode on joining.
    mode: Option<PlayMode>,
    called_at: u32,
    cycles_since_call: u32,
}

impl Touchline {
    pub(super) fn hear(&mut self, time: u32, call: &Call) {
        let mode = match *call {
            Call::Mode(mode) => mode,
            Call::Goal { side, .. } => PlayMode::AfterGoal(side),
            _ => return,
        };
        *self = Self { mode: Some(mode), called_at: time, cycles_since_call: 0 };
    }

    pub(super) fn tick(&mut self) {
        self.cycles_since_call = self.cycles_since_call.saturating_add(1);
    }

    pub(super) fn is_interval(&self) -> bool {
        self.mode == Some(PlayMode::BeforeKickOff)
    }

    pub(super) fn is_stoppage(&self, server: &ServerParameters, our_side: Side, sight: &GlobalSight) -> bool {
        let Some(mode) = self.mode else { return false };
        let age = self.cycles_since_call.saturating_add(MARGIN);
        if let Some(taker) = mode.restart_taker() {
            let mut takers = sight.players.iter().filter(|player| player.is_team_mate == (taker == our_side));
            let is_dropped_soon = u32::try_from(server.drop_ball_time).is_ok_and(|limit| limit > 0 && age >= limit);
            return !is_dropped_soon
                && sight.ball_velocity.length() < 1e-3
                && takers.all(|player| player.motion.pose.position.distance(sight.ball_position) > SAFE_DISTANCE);
        }
        let is_clock_stopped = mode.offender().is_some() || matches!(mode, PlayMode::AfterGoal(_));
        sight.time == self.called_at && (self.is_interval() || (is_clock_stopped && age < SHORTEST_STOPPAGE))
    }

    /// In a long spell of open play, the server allows speech for a moment now and then.
    pub(super) fn is_speech_window(&self, server: &ServerParameters, time: u32) -> bool {
        let (wait, window) = (server.freeform_wait_period.unsigned_abs(), server.freeform_send_period.unsigned_abs());
        let played = time.saturating_sub(self.called_at);
        let is_open = |phase| (MARGIN..window.saturating_sub(MARGIN)).contains(&phase);
        self.mode == Some(PlayMode::PlayOn) && played > wait && played.checked_rem(wait).is_some_and(is_open)
    }
}
