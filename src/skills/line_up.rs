//! What a player knows of the whole team before the match: everybody's parameters and places.

use std::sync::Arc;

use super::Tactics;
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::protocol::PlayMode;
use crate::team::{FormationSlot, Team};
use crate::world::World;

pub(crate) struct LineUp {
    team: Arc<Team>,
    tactics: [Tactics; 11],
}

impl LineUp {
    pub(crate) fn new(team: Arc<Team>) -> Self {
        Self { tactics: std::array::from_fn(|index| Tactics::new(team.role(index as u8 + 1).parameters())), team }
    }

    pub(crate) fn tactics(&self, number: u8) -> &Tactics {
        &self.tactics[usize::from(number.clamp(1, 11) - 1)]
    }

    pub(super) fn tolerance(&self, number: u8) -> f64 {
        self.team.role(number).definition().tolerance()
    }

    /// All eleven places for the present state of play. Without a formation, they are the roles' initial positions.
    pub(super) fn homes(&self, world: &World) -> [Vector; 11] {
        let role = self.team.role(world.number);
        let usual = role.formation(if world.is_attacking { FormationSlot::Attack } else { FormationSlot::Defence });
        let has_ball_in_hands = |side| world.referee.catcher == Some(side);
        let formation = match world.referee.mode {
            PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) | PlayMode::KickOff(_) => {
                role.formation(FormationSlot::KickOff)
            }
            mode if mode == PlayMode::GoalKick(world.side) || has_ball_in_hands(world.side) => {
                role.formation(FormationSlot::GoalKick).or(usual)
            }
            mode if matches!(mode, PlayMode::GoalKick(_)) || has_ball_in_hands(world.side.other()) => {
                role.formation(FormationSlot::TheirGoalKick).or(usual)
            }
            _ => usual,
        };
        match formation {
            Some(formation) => formation.positions(pitch::clamp(world.race.meeting_point(), 0.0)),
            None => std::array::from_fn(|index| self.team.role(index as u8 + 1).home()),
        }
    }
}
