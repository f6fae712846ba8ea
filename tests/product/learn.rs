//! `abc2 learn`, from end to end.

use std::fs;

use crate::arena::{Desk, json};

const IDLE: &str = "Idle: always => Go_Ball is Forbidden & Block is Forbidden & Tackle is Forbidden & Receive is Forbidden \
    & Catch is Forbidden & Come_Out is Forbidden & Mark is Forbidden & Keep_Goal is Forbidden & Cover is Forbidden";
const SHORT: [&str; 2] = ["--set=server::half_time=1", "--set=server::kick_off_wait=3"];

#[test]
fn the_coachs_good_idea_is_kept_and_confirmed_and_the_other_is_left_out() {
    let desk = Desk::new();
    desk.write_script("idle/team.tactics", &format!("* Extends\nbuiltin\n* Rules\n{IDLE}\n"));
    let learn =
        "learn idle --games 32 --seed 1 --set=server::half_time=15 --set=server::kick_off_wait=3 --out out --json";
    let ideas = ["--idea=-Idle", "--idea=always => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden"];
    let result = json(&desk.run(learn, &ideas));
    assert_eq!(
        (&result["verdict"], &result["rules"][0]["lines"][0][1]),
        (&"better".into(), &"Idle".into()),
        "{result}"
    );
    assert_eq!(result["confirmations"][0]["against"], "idle");
    assert!(result["left_out"].as_array().unwrap().iter().any(|it| it["name"] == "Idea"), "{result}");
    assert!(desk.read("out/team.tactics").contains("The gain is real"));
    assert!(desk.run("show idle", &[]).contains("Idle:") && !desk.run("show out", &[]).contains("Idle:"));

    fs::write(desk.path().join("out/team.tactics"), "* Extends\nbase\n").unwrap();
    assert!(desk.refusal(1, learn, &ideas).contains("has been edited"));
}

#[test]
fn with_nothing_to_find_the_result_is_the_same_team_and_another_build_reports_it() {
    let desk = Desk::new();
    let learn = "learn builtin --games 6 --seed 1 --out out";
    let said = desk.run(learn, &SHORT);
    assert!(said.contains("Nothing found") && !desk.read("out/team.tactics").contains("=>"), "{said}");
    let mut manifest = json(&desk.read("out/learning.json"));
    manifest["program"] = "an older one".into();
    fs::write(desk.path().join("out/learning.json"), manifest.to_string()).unwrap();
    assert_eq!(desk.run(learn, &SHORT), said);
    assert!(desk.refusal(1, "learn builtin --games 8 --out out", &SHORT).contains("another build"));
}

#[test]
fn a_stored_learning_opens() {
    let desk = Desk::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/learning-1");
    assert!(
        std::process::Command::new("cp").args(["-R", stored]).arg(desk.path().join("out")).status().unwrap().success()
    );
    assert!(desk.run("learn builtin --out out", &SHORT).starts_with(&desk.read("out/report.txt")));
    assert_eq!(json(&desk.run("learn builtin --out out --json", &SHORT))["search_games"], 5);
}

#[test]
fn mistakes_are_named_before_anything_is_played() {
    let desk = crate::designs::desk_for_designs();
    for (status, more, cause) in [
        (1, &["--idea=if Ball_Z > 1 => Pass is Up"][..], "Ball_Z"),
        (1, &["--idea={ Ball_X Odd 1 2 3 4 }", "--idea=if Ball_X is Odd => Pass is Up"], "by itself"),
        (2, &["--log=real.rcg.gz"], "--facing which team is meant: A"),
        (2, &["--minutes=0"], "above 0"),
    ] {
        let said = desk.refusal(status, "learn builtin --out out", more);
        assert!(said.contains(cause) && !desk.path().join("out").exists(), "{said}");
    }
}
