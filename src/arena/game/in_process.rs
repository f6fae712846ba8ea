//! A game between two of our teams, with no socket or process.

use std::sync::Arc;

use anyhow::Context;

use super::{Game, LOG_STEM, Measured};
use crate::arena::Entrant;
use crate::arena::fixture::derived_seed;
use crate::gamelog::{Frame, Tally};
use crate::player::{Player, Tracer};
use crate::protocol::{PlayMode, Side};
use crate::sim::{Lineup, Match, Recorder};
use crate::team::Team;

fn lineup(entrant: &Entrant, side: Side, seed: u64) -> anyhow::Result<Lineup<Player>> {
    let team = Arc::new(Team::from_files(entrant.files().context("a foreign team cannot play in process")?)?);
    Ok(Lineup::of(&team, &entrant.name, derived_seed(seed, "team", side.index() as u64)))
}

pub(super) fn play(game: &Game) -> anyhow::Result<Measured> {
    let seed = game.fixture.seed;
    let lineups = [lineup(game.sides[0], Side::Left, seed)?, lineup(game.sides[1], Side::Right, seed)?];
    let mut contest = Match::new(&game.conditions.settings([])?, seed, lineups);
    let recorder = game.fixture.keep.logs.then(|| Recorder::create(&game.folder.join(LOG_STEM), contest.stadium()));
    let mut recorder = recorder.transpose()?;
    let (mut tally, mut errors) = (Tally::default(), BallErrors::default());
    // One for each place in a frame, or none at all.
    let tracers = game.traces().into_iter().flat_map(|folder| std::iter::repeat_n(folder, 22).map(Tracer::new));
    let mut tracers = tracers.collect::<Result<Vec<_>, _>>()?;
    let mut goes_on = true;
    while goes_on {
        game.stop.check()?;
        goes_on = match &mut recorder {
            Some(recorder) => contest.step_recorded(recorder)?,
            None => contest.step(),
        };
        tally.observe(&contest.stadium().frame());
        errors.observe(&contest);
        if !tracers.is_empty() {
            trace(&contest, &mut tracers)?;
        }
    }
    tracers.iter_mut().try_for_each(Tracer::finish)?;
    recorder.map(Recorder::finish).transpose()?;
    Ok(Measured { statistics: tally.finish(), ball_errors: Some(errors.means()) })
}

fn trace(contest: &Match<Player>, tracers: &mut [Tracer]) -> anyhow::Result<()> {
    for (side, number, commands) in contest.commands() {
        if let Some((index, player)) = Frame::index(side, number).zip(contest.agent(side, number)) {
            tracers[index].record(player, commands)?;
        }
    }
    Ok(())
}

/// For each side, the sum of metres and the number of beliefs.
#[derive(Default)]
struct BallErrors([(f64, u32); 2]);

impl BallErrors {
    fn observe(&mut self, contest: &Match<Player>) {
        let stadium = contest.stadium();
        if stadium.mode != PlayMode::PlayOn {
            return;
        }
        for player in stadium.players.iter().filter(|player| player.is_playing) {
            if let Some(believed) = contest.agent(player.side, player.number).and_then(Player::believed_ball) {
                let (metres, count) = &mut self.0[player.side.index()];
                *metres += believed.distance(stadium.ball.position * player.side.sign());
                *count += 1;
            }
        }
    }

    fn means(&self) -> [Option<f64>; 2] {
        self.0.map(|(metres, count)| (count > 0).then(|| metres / f64::from(count)))
    }
}
