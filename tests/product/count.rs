//! `abc2 count`, and the expectations that `match` reports.

use std::fs;

use crate::arena::{Desk, json};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/teams");

type Point = (f64, f64);

/// One cycle of a log, read here from its text, as the team on the right has it.
struct Cycle {
    is_in_play: bool,
    ball: Point,
    ours: Vec<Point>,
    theirs: Vec<Point>,
    we_kick: bool,
}

fn cycles(log: &str) -> Vec<Cycle> {
    let (mut mode, mut cycles) = ("", Vec::new());
    for line in log.lines() {
        if line.starts_with("(playmode") {
            mode = line.trim_end_matches(')').rsplit(' ').next().unwrap();
        } else if line.starts_with("(show") && !["before_kick_off", "time_over"].contains(&mode) {
            let objects: Vec<Vec<&str>> = line
                .split("((")
                .skip(1)
                .map(|it| it.split([' ', ')']).filter(|word| !word.is_empty()).collect())
                .collect();
            let point = |words: &[&str]| (-words[0].parse::<f64>().unwrap(), -words[1].parse::<f64>().unwrap());
            let team = |side: &'static str| objects.iter().filter(move |words| words[0] == side);
            let kicks = |side| {
                team(side).any(|words| u32::from_str_radix(words[3].trim_start_matches("0x"), 16).unwrap() & 6 == 2)
            };
            cycles.push(Cycle {
                is_in_play: mode == "play_on",
                ball: point(&objects[0][1..]),
                ours: team("r").map(|words| point(&words[4..])).collect(),
                theirs: team("l").map(|words| point(&words[4..])).collect(),
                we_kick: kicks("r") && !kicks("l"),
            });
        }
    }
    cycles
}

fn near(players: &[Point], ball: Point, metres: f64) -> usize {
    players.iter().filter(|place| (place.0 - ball.0).hypot(place.1 - ball.1) <= metres).count()
}

#[test]
fn count_agrees_with_another_reading_of_the_log_and_with_the_verdict() {
    let (desk, overlap) = (Desk::new(), format!("{EXAMPLES}/overlap"));
    let played = json(&desk.run(
        "match --games 2 --seed 3 --keep-logs --json --out series --set server::half_time=60",
        &[&overlap, "builtin"],
    ));
    let log = "series/logs/00002/game.rcg";
    let all = cycles(&fs::read_to_string(desk.path().join(log)).unwrap());
    let count =
        |when: &str, question: &str| json(&desk.run("count --team overlap --json --when", &[when, log, question]));
    let in_play = || all.iter().filter(|cycle| cycle.is_in_play);

    let crowded = count("Mode is Open_Play & Ball_X > -20", "count(Everyone within 12 of Ball) >= 2");
    let counted: Vec<_> = in_play().filter(|cycle| cycle.ball.0 > -20.0).collect();
    let held = counted.iter().filter(|cycle| near(&cycle.ours, cycle.ball, 12.0) >= 2).count();
    assert!(held > 0 && crowded["cycles"] == counted.len() && crowded["held"] == held, "{crowded}");

    let depth = count("Mode is Open_Play", "mean(x of Outfield) - Ball_X / 2")["mean"].as_f64().unwrap();
    let sum: f64 = in_play()
        .map(|cycle| cycle.ours[1..].iter().map(|place| place.0).sum::<f64>() / 10.0 - cycle.ball.0 / 2.0)
        .sum();
    assert!((depth - sum / in_play().count() as f64).abs() < 1e-6);

    let ahead = count("Mode is Open_Play", "our 5 is ahead of Ball & our 5 is outside of Ball");
    let is_ahead = |cycle: &&Cycle| {
        cycle.ours[4].0 > cycle.ball.0 && (cycle.ours[4].1 - cycle.ball.1) * cycle.ball.1.signum() > 0.0
    };
    assert_eq!(ahead["held"], in_play().filter(is_ahead).count());

    let soon =
        count("Mode is Open_Play & count(Opponents within 10 of Ball) >= 1", "cycles until (Ball_Y < -10) <= 40");
    let is_soon = |index: &usize| all[index + 1..].iter().take(40).any(|later| later.ball.1 < -10.0);
    let moments =
        (0..all.len()).filter(|index| all[*index].is_in_play && near(&all[*index].theirs, all[*index].ball, 10.0) >= 1);
    assert_eq!(soon["held"], moments.filter(is_soon).count());

    // A tackle and a catch are touches too.
    let (touches, kicks) = (
        count("Mode is Open_Play", "we kick")["held"].as_u64().unwrap() as usize,
        in_play().filter(|cycle| cycle.we_kick).count(),
    );
    assert!(kicks > 20 && touches.abs_diff(kicks) <= kicks / 10, "{touches} and {kicks}");

    let recounted = json(&desk.run("count series --team overlap --json --layer", &[&overlap]));
    let [in_match, in_logs] = [&played["expectations"][0]["with"]["mean"], &recounted["expectations"][0]["share"]]
        .map(|share| share.as_f64().unwrap_or(0.0));
    assert!((in_match - in_logs).abs() < 0.02 && played["orders"][0]["cycles"]["done"].as_u64() > Some(0), "{played}");
}

#[test]
fn a_wrong_name_or_question_is_answered_with_the_cause() {
    let (desk, log) = (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/replay/rcssserver-19.rcg.gz"));
    let name = json(&desk.run("stats --json", &[log]))["teams"][0].as_str().unwrap().to_owned();
    assert!(desk.refusal(1, "count --team nobody", &[log, "Ball_X > 0"]).contains(&name));
    assert!(desk.refusal(2, "count --json", &[log, "Ball_X > 0"]).contains(&name));
    assert!(desk.refusal(1, "count --team", &[&name, log, "Bal_X > 0"]).contains("Ball_X"));
}
