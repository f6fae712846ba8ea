//! Our own players and coach, as the agents of an in-process match.

use std::sync::Arc;

use anyhow::Context;
use rand::{Rng, SeedableRng};

use super::Entrant;
use crate::coach::Coach;
use crate::physics::Random;
use crate::player::{Player, Setup};
use crate::protocol::{CoachCommand, CoachMessage, Commands, Message};
use crate::sim::{CoachAgent, Lineup, PlayerAgent};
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
            players: (1..=11).map(player).collect(),
            coach: Some(Box::new(Coach::new(Arc::clone(team)))),
        }
    }
}

impl Entrant {
    /// The team, ready to play in process.
    pub(crate) fn team(&self) -> anyhow::Result<Arc<Team>> {
        let files = self.files().with_context(|| format!("{} is a foreign team", self.name()))?;
        Ok(Arc::new(Team::from_files(files)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::Side;
    use crate::sim::{Event, Match, Settings};

    #[test]
    fn a_drawn_match_is_settled_by_a_shoot_out_without_a_foul() {
        let team = Arc::new(Team::builtin().unwrap());
        let settings = Settings::with(["server::half_time=1", "server::extra_half_time=1"]).unwrap();
        let mut game = Match::new(&settings, 4, [Lineup::of(&team, "left", 4), Lineup::of(&team, "right", !4)]);
        while game.step() {
            let is_foul =
                |event: &Event| matches!(event, Event::Call(call) if call.to_string().starts_with("penalty_foul"));
            assert!(!game.events().iter().any(|(_, event)| is_foul(event)), "{:?}", game.events());
        }
        let [left, right] = game.stadium().outcome().penalties.unwrap();
        assert!(left > 0 && right > 0, "{left}-{right}");
        assert!(game.agent(Side::Left, 1).unwrap().is_finished());
    }
}
