//! Plays a drill's runs, each of which its seed fixes.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::judge::{Judge, has_done};
use super::placing::{Foreigners, Mirroring};
use super::{Drill, Placement, Subject};
use crate::lab::agents::Records;
use crate::lab::trial::{Keep, derived_seed};
use crate::server::{Lineup, Match, Network, Observer, Scene, Settings};
use crate::soccer::gamelog::{Flags, Tally};
use crate::soccer::physics::{PlayerType, Random};
use crate::soccer::protocol::Side;
use crate::team::files::Team;
use crate::team::player::Player;

/// A replay in process goes on for this long after the run's end, to show what came of it.
const REPLAY_TAIL_CYCLES: u32 = 10;
/// More than the cycles that pass on a foreign team's clock between two runs.
const CYCLES_BETWEEN_RUNS: u32 = 50;

/// How one run went. The drill says what it means. Pairs are `[us, them]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(super) ending: usize,
    pub(super) cycles: u32,
    /// A bit for each expectation whose skill was played.
    pub(super) skills_played: u64,
    /// As a match's statistics count them.
    pub(crate) passes: [u32; 2],
    pub(crate) passes_completed: [u32; 2],
    /// The cycles until the first kick that hit the ball.
    pub(crate) first_kick_cycles: [Option<u32>; 2],
}

/// Runs of a drill for two teams, of which a foreign one stays connected from each run to the next.
pub(crate) struct Practice {
    /// A foreign team's entry only gives the first guess at its shape, and its twins on the other wing.
    teams: [Arc<Team>; 2],
    is_foreign: [bool; 2],
    seed: u64,
    /// The match that the foreign clients are in.
    last: Option<Match<Player>>,
}

/// The observer that waits for the first kick-off, by which every player has its type.
struct KickOff(bool);

impl Observer<Player> for KickOff {
    fn observe(&mut self, game: &Match<Player>) -> anyhow::Result<()> {
        self.0 = game.stadium().clock.time > 0;
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.0
    }
}

impl Practice {
    /// For `[us, them]`, with nothing for a foreign team.
    pub(in crate::lab) fn new(teams: [Option<Arc<Team>>; 2], seed: u64) -> anyhow::Result<Self> {
        let is_foreign = teams.each_ref().map(Option::is_none);
        let [us, them] = teams.map(|team| team.map_or_else(|| Team::builtin().map(Arc::new), Ok));
        Ok(Self { teams: [us?, them?], is_foreign, seed, last: None })
    }

    /// The drill as these teams can play it. A foreign team chooses its own penalty taker, who must walk to the ball.
    pub(in crate::lab) fn adapt(&self, drill: &Drill) -> Drill {
        let mut drill = drill.clone();
        if let Some(taker) = drill.start.mode().shoot_out_taker().filter(|side| self.is_foreign[side.index()]) {
            let (wait, usual) = (&mut drill.settings.server.pen_setup_wait, Settings::default().server.pen_setup_wait);
            drill.cycles += (usual - *wait).max(0) as u32;
            *wait = usual.max(*wait);
            drill.squads[taker.index()] = [Some(Placement::default()); 11];
        }
        drill
    }

    /// Lets the foreign teams join for these `runs`, at the ports and the pace of `served`. `launcher` starts them.
    pub(in crate::lab) fn gather(
        &mut self,
        drill: &Drill,
        runs: &Range<u32>,
        served: &Settings,
        network: &mut Network,
        launcher: &mut dyn Observer<Player>,
    ) -> anyhow::Result<()> {
        let mut settings = drill.settings.clone().served_as(served);
        // Their clock only runs forward, and must not reach the end of the match that they are told of.
        let cycles = u64::from(drill.cycles + CYCLES_BETWEEN_RUNS) * runs.len() as u64;
        let halves = cycles.div_ceil(10 * settings.server.half_time as u64).clamp(2, 10_000);
        settings.server.nr_normal_halfs = halves as i32;
        let mut game = self.new_match(&settings, &drill.types, derived_seed(self.seed, "types", runs.start.into()));
        game.play(network, &mut [launcher, &mut KickOff(false)])?;
        self.last = Some(game);
        Ok(())
    }

    fn new_match(&self, settings: &Settings, types: &[PlayerType], seed: u64) -> Match<Player> {
        let game = Match::vacant(settings, seed);
        let game = if types.is_empty() { game } else { game.with_types(types) };
        let lineup = |side: usize| Lineup::on_side(side, &self.teams[side], ["Us", "Them"][side], seed);
        game.with_agents([0, 1].map(|side| (!self.is_foreign[side]).then(|| lineup(side))))
    }

    fn stage(
        &mut self,
        drill: &Drill,
        number: u32,
        network: &mut Network,
    ) -> anyhow::Result<(Match<Player>, Mirroring)> {
        let seed = derived_seed(self.seed, "run", number.into());
        let draw = |foreigners: &Foreigners| -> (Scene, Mirroring) {
            drill.draw_scene(&self.teams, foreigners, &mut Random::seed_from_u64(derived_seed(seed, "scene", 0)))
        };
        let (mut game, (scene, mirroring)) = match self.last.take() {
            None => (self.new_match(&drill.settings, &drill.types, seed), draw(&Foreigners::default())),
            Some(mut last) => {
                let mut foreigners = Foreigners::of(&last);
                last.let_clients_take_position(&draw(&foreigners).0, network)?;
                foreigners.note_places(&last);
                let (stadium, (scene, mirroring)) = (last.stadium(), draw(&foreigners));
                let mut game =
                    self.new_match(&drill.settings.clone().served_as(&stadium.settings), &stadium.types, seed);
                last.hand_clients_over(&mut game, &scene, network)?;
                (game, (scene, mirroring))
            }
        };
        game.stage(&scene, network)?;
        Ok((game, mirroring))
    }

    /// Plays the run with this `number` for these `others` to observe too, and writes at `stem` what is to be kept of it.
    pub(in crate::lab) fn play(
        &mut self,
        drill: &Drill,
        number: u32,
        (stem, keep): (&Path, Keep),
        network: &mut Network,
        others: &mut [&mut dyn Observer<Player>],
    ) -> anyhow::Result<Run> {
        let (mut game, mirroring) = self.stage(drill, number, network)?;
        let mut records = Records::new(&mut game, stem, keep)?;
        let mut scorer = Scorer {
            drill,
            mirroring: &mirroring,
            judge: None,
            tally: Tally::default(),
            run: Run::default(),
            has_ended: false,
        };
        let mut others = |game: &Match<Player>| others.iter_mut().try_for_each(|other| other.observe(game));
        game.play(network, &mut [&mut scorer, &mut records, &mut others])?;
        for _ in 0..if keep.logs && game.is_in_process() { REPLAY_TAIL_CYCLES } else { 0 } {
            game.step();
            records.observe(&game)?;
        }
        records.finish(&game)?;
        self.last = (!game.is_in_process()).then_some(game);
        Ok(scorer.finish())
    }
}

/// The observer that makes a run's record.
struct Scorer<'a> {
    drill: &'a Drill,
    mirroring: &'a Mirroring,
    /// From the run's first cycle on.
    judge: Option<Judge<&'a Drill>>,
    tally: Tally,
    run: Run,
    has_ended: bool,
}

impl Observer<Player> for Scorer<'_> {
    fn observe(&mut self, game: &Match<Player>) -> anyhow::Result<()> {
        let (stadium, frame) = (game.stadium(), game.stadium().frame());
        self.tally.observe(&frame);
        for (wanted, bit) in self.drill.expectations.iter().zip(0..) {
            if let Subject::Skill(who, skill) = wanted.subject {
                let mut players = self.mirroring.numbers(who).iter().filter_map(|number| game.agent(who.side, *number));
                self.run.skills_played |= u64::from(players.any(|player| player.chosen_skill() == Some(skill))) << bit;
            }
        }
        let Some(judge) = &mut self.judge else {
            self.judge = Some(Judge::new(self.drill, *self.mirroring, stadium));
            return Ok(());
        };
        self.run.cycles += 1;
        for side in Side::BOTH.into_iter().filter(|side| has_done(&frame, *side, Flags::KICK, Flags::KICK_FAULT)) {
            self.run.first_kick_cycles[side.index()].get_or_insert(self.run.cycles);
        }
        if let Some(ending) = judge.ending(stadium, game.events()) {
            (self.run.ending, self.has_ended) = (ending, true);
        }
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.has_ended
    }
}

impl Scorer<'_> {
    fn finish(self) -> Run {
        let figures = self.tally.finish().figures;
        let passes = figures.each_ref().map(|figures| figures.passes);
        Run { passes, passes_completed: figures.map(|figures| figures.passes_completed), ..self.run }
    }
}

impl Drill {
    /// The start of a run between two of our teams.
    pub(super) fn set_up(&self, teams: &[Arc<Team>; 2], seed: u64, number: u32) -> (Match<Player>, Mirroring) {
        let mut practice = Practice { teams: teams.clone(), is_foreign: [false; 2], seed, last: None };
        practice.stage(self, number, &mut Network::closed(&|| false)).expect("only a network can fail")
    }
}

#[cfg(test)]
impl Drill {
    pub(super) fn play(&self, teams: &[Arc<Team>; 2], seed: u64, numbers: Range<u32>) -> Vec<Run> {
        numbers.map(|number| self.record(teams, seed, number, None)).collect()
    }

    /// With a `stem`, it keeps the logs and the traces.
    pub(super) fn record(&self, teams: &[Arc<Team>; 2], seed: u64, number: u32, stem: Option<&Path>) -> Run {
        let keep = Keep { logs: stem.is_some(), traces: stem.is_some(), ..Keep::default() };
        let (mut practice, kept) =
            (Practice::new(teams.clone().map(Some), seed).unwrap(), (stem.unwrap_or(Path::new("")), keep));
        practice.play(self, number, kept, &mut Network::closed(&|| false), &mut []).unwrap()
    }
}
