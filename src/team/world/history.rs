//! What the player remembers of the last few moves.

use super::World;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::PlayMode;

/// Moving the ball this far counts as getting somewhere.
const PROGRESS_METRES: f64 = 3.0;
/// A player leaves the ball only when it was clearly offside, since it may misjudge the line.
const CLEARLY_OFFSIDE_METRES: f64 = 1.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub(crate) cycles_on_ball: u32,
    /// Cycles since the ball last got somewhere.
    pub(crate) dwelling_cycles: u32,
    dwelling_place: Vector,
    /// This player was offside when a team-mate last played the ball, and must leave it.
    pub(crate) is_marked_offside: bool,
    /// Who has won the contract for our restart.
    pub(crate) restart_award: Option<u8>,
    /// Cycles since `is_attacking` last changed, so that the two always tell of the same spell.
    pub(crate) possession_cycles: u32,
    was_attacking: bool,
    /// Whether we were the last to reach the ball.
    is_ours: bool,
    /// The last of us to have had the ball in reach, and the one before, in this spell of possession.
    pub(crate) carriers: [Option<u8>; 2],
}

impl History {
    pub(super) fn after(mut self, world: &World) -> Self {
        let race = &world.race;
        if !world.is_our_restart() {
            self.restart_award = None;
        }
        self.cycles_on_ball = if world.has_ball() { self.cycles_on_ball + 1 } else { 0 };
        if world.referee.is_open_play() && world.ball.position.distance(self.dwelling_place) < PROGRESS_METRES {
            self.dwelling_cycles += 1;
        } else {
            (self.dwelling_place, self.dwelling_cycles) = (world.ball.position, 0);
        }
        if world.referee.mode != PlayMode::PlayOn || race.opponent.cycles == 0.0 {
            self.is_marked_offside = false;
        } else if race.team_mate.cycles == 0.0 && world.referee.mode_age > 1 {
            self.is_marked_offside = world.me.position().x > world.offside_line + CLEARLY_OFFSIDE_METRES;
        }
        let is_same_spell = std::mem::replace(&mut self.was_attacking, world.is_attacking) == world.is_attacking;
        self.possession_cycles = if is_same_spell { self.possession_cycles.saturating_add(1) } else { 0 };
        // A pass that looks lost for a moment keeps its passer: the other team has to reach the ball.
        let winner_cycles = if world.is_attacking { race.our_cycles() } else { race.opponent.cycles };
        if world.is_attacking != self.is_ours && (winner_cycles < 1.0 || !world.referee.is_open_play()) {
            (self.is_ours, self.carriers) = (world.is_attacking, [None; 2]);
        }
        if race.our_cycles() < 1.0 && self.carriers[0] != Some(world.first_of_us()) {
            self.carriers = [Some(world.first_of_us()), self.carriers[0]];
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::protocol::Side;

    #[test]
    fn a_spell_ends_in_the_cycle_that_attacking_changes() {
        let (mut world, mut history) = (World::new(Side::Left, 7, false, PlayMode::PlayOn), History::default());
        // Nobody has reached the ball yet.
        (world.race.own_cycles, world.race.team_mate.cycles, world.race.opponent.cycles) = (9.0, 9.0, 5.0);
        let counts = [true, true, true, false, false, true].map(|is_attacking| {
            world.is_attacking = is_attacking;
            history = history.clone().after(&world);
            history.possession_cycles
        });
        assert_eq!(counts, [0, 1, 2, 0, 1, 0]);
    }
}
