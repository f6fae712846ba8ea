//! The logs hold the lines that rcssserver's do, however a match ends.

use std::time::{Duration, UNIX_EPOCH};

use super::{Port, Seat};
use crate::server::tests::Host;
use crate::server::{LogWriter, Observer, Settings};
use crate::soccer::gamelog::Statistics;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};

const BOTH: [&str; 2] = ["Team+2026", "b.c@d"];

/// The game log without its parameters, with each run of `show` lines as one word, and the command log.
fn logs(options: &str, teams: &[&str], cycles: u32, mut meddle: impl FnMut(&mut Host)) -> (Vec<String>, String) {
    let folder = tempfile::tempdir().unwrap();
    let quick = "connect_wait=3 kick_off_wait=1 half_time=1 extra_half_time=1 pen_setup_wait=1 pen_nr_kicks=1";
    let options = quick.split(' ').chain(options.split_whitespace()).map(|option| format!("server::{option}"));
    let mut host = Host::vacant(&Settings::with(options).unwrap(), 1);
    let mut recorder = LogWriter::create(&folder.path().join("log"), &host.stadium).unwrap();
    recorder.start = UNIX_EPOCH + Duration::from_secs(1_709_251_140);
    for team in teams {
        host.admit(&format!("(init {team} (version 19))"), Port::Players).unwrap();
    }
    for _ in 0..cycles {
        meddle(&mut host);
        host.step();
        recorder.observe(&host).unwrap();
    }
    recorder.finish(&host).unwrap();
    if let Ok(statistics) = Statistics::of_log(&folder.path().join("log.rcg")) {
        assert_eq!(statistics.toss_winner, host.stadium.scoreline().toss_winner);
    }
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let shorten = |line: &str| if line.starts_with("(show") { "show".to_owned() } else { line.to_owned() };
    let mut lines: Vec<_> = read("log.rcg").lines().skip(21).map(shorten).collect();
    lines.dedup_by(|one, other| one == "show" && other == "show");
    (lines, read("log.rcl"))
}

fn result(time: u32, score: &str) -> String {
    format!("(msg {time} 1 \"(result 202402292359 {score})\")")
}

#[test]
fn every_ending_closes_the_log_with_the_result_and_the_teams() {
    let (level, named) = ("Team+2026_0-vs-b.c@d_0", "Team+2026 b.c@d 0 0");
    let only_penalties = "nr_normal_halfs=0 nr_extra_halfs=0 pen_max_extra_kicks=0";
    for (options, teams, cycles, call, time, score, teams_line) in [
        ("nr_extra_halfs=0 penalty_shoot_outs=off", &BOTH[..], 99, "time_up", 20, level, named),
        ("penalty_shoot_outs=off", &BOTH, 99, "time_up", 40, level, named),
        ("extra_half_time=0 penalty_shoot_outs=off", &BOTH, 99, "time_up", 20, level, named),
        ("start_goal_r=2", &BOTH, 99, "time_up", 20, "Team+2026_0-vs-b.c@d_2", "Team+2026 b.c@d 0 2"),
        ("", &BOTH[..1], 99, "time_up_without_a_team", 20, "Team+2026_0-vs-null", "Team+2026 null 0 0"),
        (only_penalties, &BOTH, 99, "penalty_draw", 62, "Team+2026_0_0-vs-b.c@d_0_0", ""),
        // Stopped in play, and before anybody came.
        ("", &BOTH, 8, "kick_off_l", 5, level, named),
        ("", &[], 8, "", 0, "null-vs-null", "null null 0 0"),
    ] {
        let (lines, commands) = logs(options, teams, cycles, |_| {});
        let [.., last_but_one, last] = &lines[..] else { panic!("{lines:?}") };
        assert_eq!(*last_but_one, result(time, score), "{options}");
        assert!(last.starts_with(&format!("(team {time} {teams_line}")), "{options}: {last}");
        assert_eq!(lines.contains(&format!("(playmode {time} time_over)")), cycles == 99, "{lines:?}");
        assert_eq!(commands.contains(&format!("\t(referee {call})\n")), !teams.is_empty(), "{commands}");
    }
}

#[test]
fn a_coin_toss_marks_its_winner() {
    let options = "nr_normal_halfs=0 nr_extra_halfs=0 pen_max_extra_kicks=0 pen_random_winner=on";
    let (lines, commands) = logs(options, &BOTH, 99, |_| {});
    let [left, right] =
        ["l", "r"].map(|side| if commands.contains(&format!("penalty_winner_{side}")) { "w" } else { "" });
    assert_ne!(left, right);
    assert!(lines.contains(&result(62, &format!("Team+2026_0_0{left}-vs-b.c@d_0_0{right}"))), "{lines:?}");
}

#[test]
fn a_golden_goal_ends_the_log_at_once() {
    let (lines, _) = logs("golden_goal=on", &BOTH, 99, |host| {
        if host.stadium.clock.time == 25 && !host.stadium.is_over() {
            host.stadium.award(PlayMode::PlayOn, Vector::new(52.0, 0.0));
            host.stadium.ball.velocity = Vector::new(2.0, 0.0);
        }
    });
    let teams = "(team 26 Team+2026 b.c@d 1 0)";
    assert_eq!(
        lines[lines.len() - 5..],
        ["(playmode 26 time_over)", teams, "show", &result(26, "Team+2026_1-vs-b.c@d_0"), teams]
    );
}

/// rcssserver shows the last attempt's verdict for a cycle, unless the right team has won in the regular rounds.
#[test]
fn a_won_shoot_out_ends_as_on_rcssserver() {
    for (winner, score, is_verdict_shown) in
        [(Side::Left, "Team+2026_0_1-vs-b.c@d_0_0", true), (Side::Right, "Team+2026_0_0-vs-b.c@d_0_1", false)]
    {
        let (lines, _) = logs("nr_normal_halfs=0 nr_extra_halfs=0", &BOTH, 99, |host| {
            if host.stadium.mode == PlayMode::PenaltyReady(winner) {
                let sign = host.stadium.ball.position.x.signum();
                host.stadium.ball.position = Vector::new(52.0 * sign, 0.0);
                host.stadium.ball.velocity = Vector::new(2.0 * sign, 0.0);
            }
        });
        assert!(lines[lines.len() - 2].contains(score), "{lines:?}");
        let verdicts = lines.iter().filter(|line| line.contains("penalty_score") || line.contains("penalty_miss"));
        assert_eq!(verdicts.count(), 1 + usize::from(is_verdict_shown), "{lines:?}");
    }
}

#[test]
fn a_coach_s_name_and_logo_reach_the_log_and_the_monitors() {
    let rows = " \"aaaaaaaa\"".repeat(8);
    let tile = format!("(msg 0 1 \"(team_graphic_r (3 1 \"8 8 1 1\" \"a c #00FF00\"{rows})\")");
    let xpm = format!(r#"["8 8 1 1","a c #00FF00"{}]"#, rows.replace(' ', ","));
    let json_tile = format!(r#"{{"team_graphic":{{"side":"r","x":3,"y":1,"xpm":{xpm}}}}}"#);
    let mut told = Vec::new();
    let (lines, _) = logs("", &BOTH, 6, |host| {
        if host.stadium.clock == Default::default() {
            host.admit("(init b.c@d Boss (version 19))", Port::Coaches).unwrap();
            for place in ["3 1", "32 0"] {
                let text = format!("(team_graphic ({place} \"8 8 1 1\" \"a\tc #00FF00\"{rows}))\0");
                host.receive(Seat::Coach(1), text.as_bytes());
            }
            host.admit("(dispinit version 5)", Port::Players).unwrap();
            host.admit("(dispinit version -1)", Port::Players).unwrap();
            host.receive(Seat::Coach(1), b"(change_player_type 1 4)\0");
            told = host.clients.outbox.clone();
        }
    });
    let start = [&tile, "(playmode 1 kick_off_l)", "(team 1 Team+2026 b.c@d 0 0)", "show"];
    assert_eq!(lines[..4], start);
    assert_eq!(lines[4], result(3, "Team+2026_0-vs-b.c@d_Boss_0"));
    for (seat, message) in [
        (Seat::Coach(1), "(ok team_graphic 3 1)"),
        (Seat::Coach(1), "(warning invalid_tile_location)"),
        (Seat::Monitor(0), &tile),
        (Seat::Monitor(0), "(msg 0 1 \"(change_player_type r 1 4)\")"),
        (Seat::Monitor(1), r#"{"msg":{"time":0,"board":1,"message":"(change_player_type r 1 4)"}}"#),
        (Seat::Monitor(1), &json_tile),
    ] {
        assert!(told.contains(&(seat, message.to_owned())), "{message}");
    }
}
