//! One moment of a drill, with what each of our players decides in it.

use std::sync::Arc;

use super::{Area, Drill, Placement, Spread, US};
use crate::soccer::gamelog::Frame;
use crate::team::files::Team;
use crate::team::trace::{Trace, last_decision};

impl Spread {
    fn middle(self) -> Self {
        let middle = self.least.midpoint(self.greatest);
        Self { least: middle, greatest: middle }
    }
}

impl Placement {
    fn centre(&mut self) {
        self.place = self.place.map(|area| Area(area.0.map(Spread::middle)));
        self.scatter_metres = 0.0;
    }
}

impl Drill {
    /// The state after `cycles` of a run in which all start in the middle of their ranges, on the wing that the file
    /// names. After 0 cycles it is the layout as written, before any wait.
    pub(crate) fn still(&self, teams: &[Arc<Team>; 2], cycles: u32) -> (Frame, Vec<Trace>) {
        let wait_cycles = if cycles == 0 { 0 } else { self.wait_cycles };
        let mut drill = Self { is_mirrored_at_random: false, wait_cycles, ..self.clone() };
        drill.squads.iter_mut().flatten().flatten().chain([&mut drill.ball]).for_each(Placement::centre);
        let (mut game, _) = drill.set_up(teams, 1, 1);
        (0..cycles).for_each(|_| _ = game.step());
        for number in 1..=11 {
            game.agent_mut(US, number).into_iter().for_each(|player| player.explain_itself());
        }
        game.step();
        let frame = game.stadium().frame();
        let ours = game.commands().filter(|(side, ..)| *side == US);
        let traces =
            ours.filter_map(|(_, number, commands)| last_decision(game.agent(US, number)?, commands, frame.moment));
        let traces = traces.collect();
        (frame, traces)
    }
}
