//! A game between two of our teams, with no socket or process.

use super::{Game, LOG_STEM, Measured, Notebook, played};
use crate::lab::agents::Tracers;
use crate::lab::trial::{Status, Task};
use crate::server::{Lineup, Match, Recorder};
use crate::soccer::gamelog::{Statistics, Tally};
use crate::soccer::protocol::PlayMode;
use crate::team::player::Player;

pub(super) fn play(game: &Game, notebook: &mut Notebook) -> anyhow::Result<Status> {
    let seed = game.trial.seed;
    let [left, right] = game.sides;
    let noted = game.trial.swap_for_sides(game.trial.keep.plays);
    if let Task::Drill { drill, runs } = &game.trial.task {
        let teams = [left.team()?, right.team()?];
        let play = |run| {
            game.stop.check()?;
            if game.trial.keep.logs {
                return drill.record(&teams, seed, run, &game.folder.join(format!("run-{run}")));
            }
            notebook.begin_afresh();
            Ok(drill.watch(&teams, seed, run, |contest| notebook.watch(contest, noted)))
        };
        return Ok(Status::Drilled { runs: runs.clone().map(play).collect::<anyhow::Result<_>>()? });
    }
    let lineups = Lineup::both(&[left.team()?, right.team()?], [&left.name, &right.name], seed);
    let mut contest = Match::new(&game.conditions.settings([])?, seed, lineups);
    let recorder = game.wants_logs().then(|| Recorder::create(&game.folder.join(LOG_STEM), contest.stadium()));
    let mut recorder = recorder.transpose()?;
    let (mut tally, mut errors) = (Tally::default(), BallErrors::default());
    let mut tracers = game.traces().map(|folder| Tracers::new(&mut contest, folder)).transpose()?;
    let mut goes_on = true;
    while goes_on {
        game.stop.check()?;
        goes_on = match &mut recorder {
            Some(recorder) => contest.step_recorded(recorder)?,
            None => contest.step(),
        };
        tally.observe(&contest.stadium().frame());
        errors.observe(&contest);
        notebook.watch(&contest, noted);
        tracers.as_mut().map(|tracers| tracers.record(&contest)).transpose()?;
    }
    tracers.map(Tracers::finish).transpose()?;
    recorder.map(Recorder::finish).transpose()?;
    let statistics = Statistics { toss_winner: contest.stadium().outcome().toss_winner, ..tally.finish() };
    Ok(Status::Played(played(game.trial, &Measured { statistics, ball_errors: Some(errors.means()) })))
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
