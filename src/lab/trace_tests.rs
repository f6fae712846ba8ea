//! A trace against the game log of the same match.

use std::sync::Arc;

use crate::server::{Lineup, LogWriter, Match, Observer, Settings, Snapshot};
use crate::soccer::gamelog::{GameLogReader, Statistics, Tally};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::Team;
use crate::team::trace::{Trace, Tracer};

/// The match has two halves and starts with a goal, so that the clock stops in both of its ways.
#[test]
fn a_trace_lines_up_with_the_game_log() {
    let folder = tempfile::tempdir().unwrap();
    let options = ["half_time=6", "nr_extra_halfs=0", "penalty_shoot_outs=false"];
    let settings = Settings::with(options.map(|option| format!("server::{option}"))).unwrap();
    let team = Arc::new(Team::builtin().unwrap());
    let mut game = Match::new(&settings, 1, [Lineup::of(&team, "A", 1), Lineup::of(&team, "B", 2)]);
    while game.step() && game.stadium().frame().moment.time == 0 {}
    let players = game.stadium().players.iter().map(|player| (player.side, player.number, player.motion)).collect();
    let (ball_position, ball_velocity) = (Vector::new(51.0, 6.0), Vector::new(1.0, 0.0));
    game.start_from(&Snapshot { time: 2, ball_position, ball_velocity, players, ..Snapshot::default() });

    game.agent_mut(Side::Right, 7).unwrap().explain_itself();
    let mut recorder = LogWriter::create(&folder.path().join("game"), game.stadium()).unwrap();
    let (mut tracer, mut tally) = (Tracer::new(folder.path().join("traces")).unwrap(), Tally::default());
    let mut goes_on = true;
    while goes_on {
        goes_on = game.step();
        recorder.observe(&game).unwrap();
        tally.observe(&game.stadium().frame());
        let (.., commands) = game.commands().find(|(side, number, _)| (*side, *number) == (Side::Right, 7)).unwrap();
        tracer.record(game.agent(Side::Right, 7).unwrap(), commands).unwrap();
    }
    recorder.finish(&game).unwrap();
    tracer.finish().unwrap();

    let trace = Trace::open_all(&folder.path().join("traces/r7.trace")).unwrap().remove(0);
    let records: Vec<_> = trace.chunks.iter().flat_map(|chunk| trace.records(chunk).unwrap()).collect();
    let log = folder.path().join("game.rcg");
    let (mut reader, mut errors) = (GameLogReader::open(&log).unwrap(), Vec::new());
    while let Some(frame) = reader.next_frame().unwrap().filter(|frame| frame.mode != PlayMode::TimeOver) {
        let record = records.iter().find(|record| record.moment == frame.moment).unwrap();
        assert_eq!(record.acts.iter().filter(|act| act.is_winner).count(), 1);
        errors.push(frame.players[17].position.distance(Vector::new(record.position[0], record.position[1])));
    }
    // The log lacks only the cycle in which the second half is called.
    assert_eq!(records.len(), errors.len() + 1);
    assert!(records.iter().any(|record| record.moment.stoppage > 40), "the clock never stopped");
    assert!(errors.iter().sum::<f64>() < 0.5 * errors.len() as f64, "the belief is not in the log's frame");

    let (live, logged) = (tally.finish(), Statistics::of_log(&log).unwrap());
    assert_eq!((live.figures[0].goals, live.events.len()), (1, logged.events.len()));
    assert_eq!(live.figures[0].possession_percent, logged.figures[0].possession_percent);
}
