//! Plays a drill's runs, each of which its seed fixes.

use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::casting::Cast;
use super::judge::Judge;
use super::{Drill, Subject};
use crate::lab::agents::Tracers;
use crate::lab::trial::derived_seed;
use crate::server::{Lineup, Match, Recorder};
use crate::soccer::physics::Random;
use crate::team::files::Team;
use crate::team::player::Player;

/// A replay goes on for this long after the run's end, to show what came of it.
const REPLAY_TAIL_CYCLES: u32 = 10;

/// How one run went. The drill says what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(super) ending: usize,
    pub(super) cycles: u32,
    /// A bit for each expectation whose skill was played.
    pub(super) skills_played: u64,
}

impl Drill {
    #[cfg(test)]
    pub(super) fn play(&self, teams: &[Arc<Team>; 2], seed: u64, numbers: std::ops::Range<u32>) -> Vec<Run> {
        numbers.map(|number| self.watch(teams, seed, number, |_| ())).collect()
    }

    /// Plays one run, and shows `watcher` each cycle.
    pub(crate) fn watch(
        &self,
        teams: &[Arc<Team>; 2],
        seed: u64,
        number: u32,
        mut watcher: impl FnMut(&Match<Player>),
    ) -> Run {
        let (mut game, cast) = self.set_up(teams, seed, number);
        self.play_out(&mut game, &cast, |game| {
            game.step();
            watcher(game);
        })
    }

    /// Plays one run again, and keeps `STEM.rcg`, `STEM.rcl` and the players' traces beside them.
    pub(crate) fn record(&self, teams: &[Arc<Team>; 2], seed: u64, number: u32, stem: &Path) -> anyhow::Result<Run> {
        let (mut game, cast) = self.set_up(teams, seed, number);
        let mut recorder = Recorder::create(stem, game.stadium())?;
        let mut tracers = Tracers::new(&mut game, crate::team::trace::folder_beside(stem))?;
        let mut outcome: anyhow::Result<()> = Ok(());
        let mut step = |game: &mut Match<Player>| {
            let written =
                game.step_recorded(&mut recorder).map_err(anyhow::Error::from).and_then(|_| Ok(tracers.record(game)?));
            outcome = std::mem::replace(&mut outcome, Ok(())).and(written);
        };
        let run = self.play_out(&mut game, &cast, &mut step);
        (0..REPLAY_TAIL_CYCLES).for_each(|_| step(&mut game));
        outcome?;
        tracers.finish()?;
        recorder.finish()?;
        Ok(run)
    }

    pub(super) fn set_up(&self, teams: &[Arc<Team>; 2], seed: u64, number: u32) -> (Match<Player>, Cast) {
        let seed = derived_seed(seed, "run", number.into());
        let (scene, cast) = self.cast(teams, &mut Random::seed_from_u64(derived_seed(seed, "scene", 0)));
        let mut game = Match::new(&self.settings, seed, Lineup::both(teams, ["Us", "Them"], seed));
        game.stage(&scene);
        (game, cast)
    }

    fn play_out(&self, game: &mut Match<Player>, cast: &Cast, mut step: impl FnMut(&mut Match<Player>)) -> Run {
        step(game);
        let mut judge = Judge::new(self, cast, game.stadium());
        let (mut cycles, mut skills_played) = (0, self.skills_played(game, cast));
        loop {
            step(game);
            (cycles, skills_played) = (cycles + 1, skills_played | self.skills_played(game, cast));
            if let Some(ending) = judge.ending(game.stadium(), game.events()) {
                return Run { ending, cycles, skills_played };
            }
        }
    }

    fn skills_played(&self, game: &Match<Player>, cast: &Cast) -> u64 {
        let is_played = |subject: &Subject| match *subject {
            Subject::Skill(who, skill) => {
                let mut players = cast.numbers(who).iter().filter_map(|number| game.agent(who.side, *number));
                players.any(|player| player.chosen_skill() == Some(skill))
            }
            Subject::Endings(_) => false,
        };
        self.expectations.iter().zip(0..).map(|(wanted, bit)| u64::from(is_played(&wanted.subject)) << bit).sum()
    }
}
