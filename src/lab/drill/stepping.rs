//! A run that its caller plays a step at a time.

use std::sync::Arc;

use super::judge::Judge;
use super::placing::Mirroring;
use super::{Drill, Who};
use crate::server::Match;
use crate::soccer::protocol::Side;
use crate::team::files::Team;
use crate::team::player::Player;

pub(in crate::lab) struct SteppedRun {
    drill: Arc<Drill>,
    mirroring: Mirroring,
    /// From the run's first cycle on.
    judge: Option<Judge<Arc<Drill>>>,
}

impl SteppedRun {
    pub(in crate::lab) fn new(drill: &Arc<Drill>, teams: &[Arc<Team>; 2], seed: u64) -> (Self, Match<Player>) {
        let (game, mirroring) = drill.set_up(teams, seed, 0);
        (Self { drill: drill.clone(), mirroring, judge: None }, game)
    }

    /// The shirt that plays the part of one of the file's numbers.
    pub(in crate::lab) fn shirt(&self, side: Side, number: u8) -> u8 {
        self.mirroring.numbers(Who { side, number: Some(number) })[0]
    }

    /// After each step: if this is the end, its name and whether it is a success.
    pub(in crate::lab) fn ending(&mut self, game: &Match<Player>) -> Option<(String, bool)> {
        let Some(judge) = &mut self.judge else {
            self.judge = Some(Judge::new(self.drill.clone(), self.mirroring, game.stadium()));
            return None;
        };
        let ending = judge.ending(game.stadium(), game.events())?;
        Some((self.drill.endings[ending].name.clone(), self.drill.successes.contains(&ending)))
    }
}

impl Drill {
    /// Whether the file has a player with that number.
    pub(in crate::lab) fn fields(&self, side: Side, number: u8) -> bool {
        self.squads[side.index()][usize::from(number - 1)].is_some()
    }
}
