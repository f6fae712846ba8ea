//! Our own players and coach, as the agents of an in-process match.

use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::footballer::TEAM_SIZE;
use super::{CoachAgent, Lineup, PlayerAgent};
use crate::coach::Coach;
use crate::physics::Random;
use crate::player::{Player, Setup};
use crate::protocol::{CoachCommand, CoachMessage, Commands, Message};
use crate::team::Team;

impl PlayerAgent for Player {
    fn receive(&mut self, message: &Message) {
        Player::receive(self, message);
    }

    fn decide(&mut self) -> Commands {
        Player::decide(self)
    }
}

impl CoachAgent for Coach {
    fn receive(&mut self, message: &CoachMessage) {
        Coach::receive(self, message);
    }

    fn decide(&mut self) -> Vec<CoachCommand> {
        Coach::decide(self)
    }
}

impl Lineup<Player> {
    /// All of a team's agents. Give the two teams of a match different seeds.
    pub(crate) fn of(team: &Arc<Team>, name: &str, seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let player =
            |number| Player::new(Arc::clone(team), Setup { number, seed: random.random(), has_two_leg_dash: true });
        Self {
            name: name.to_owned(),
            players: (1..=TEAM_SIZE as u8).map(player).collect(),
            coach: Some(Box::new(Coach::new(Arc::clone(team)))),
        }
    }
}
