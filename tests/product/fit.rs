//! `abc2 fit`, and the models in a team's folder.

use std::fs;

use crate::arena::Desk;

/// Believes that no shot ever scores.
const HOPELESS_SHOTS: &str = r#"{"version": 1, "bias": [-6], "inputs": {}, "outputs": []}"#;
const OPEN_GOAL: &str = "* Ball\nat 42 -3..3\n* Our players\n11 by_ball -0.6 0\n* Endings\ncycles 12\n";

fn desk_with_a_shy_team() -> Desk {
    let desk = Desk::new();
    desk.run("init team --layer", &[]);
    fs::create_dir(desk.path().join("team/models")).unwrap();
    fs::write(desk.path().join("team/models/shot.json"), HOPELESS_SHOTS).unwrap();
    fs::write(desk.path().join("shot.drill"), OPEN_GOAL).unwrap();
    desk
}

#[test]
fn a_team_plays_by_its_models_and_a_fit_mends_a_wrong_one() {
    let desk = desk_with_a_shy_team();
    let goals = |team: &str| {
        let report = desk.run(&format!("drill shot.drill {team} builtin --runs 40 --seed 1 --json"), &[]);
        serde_json::from_str::<serde_json::Value>(&report).unwrap()["outcomes"]["goal"].as_u64().unwrap()
    };
    let fit = "fit team --drill shot.drill --only shot --afresh --runs 250 --rounds 1 --seed 1";
    let said = desk.run(fit, &["--out=fitted", "--jobs=1"]);
    assert!(said.contains("from 4 games") && said.contains("in 1 games that no model has seen"), "{said}");
    assert!(goals("team") < 15 && goals("fitted") > 30, "{} and {}", goals("team"), goals("fitted"));
    assert!(
        desk.read("fitted/calibration.svg").contains("<circle")
            && !desk.path().join("fitted/models/pass.json").exists()
    );
    assert!(
        ["fitted", "shot.drill"].iter().all(|path| desk.run(&format!("check {path}"), &[]).starts_with("No errors in"))
    );

    desk.run(fit, &["--out=again", "--jobs=3"]);
    assert_eq!(desk.read("again/models/shot.json"), desk.read("fitted/models/shot.json"));
    assert!(desk.refusal(1, fit, &["--out=team"]).contains("holds other files"));
    // The new model is judged against the hopeless one that the team had.
    let losses = said.lines().find(|line| line.starts_with("shot")).unwrap().split_whitespace().skip(2).take(3);
    let [curve, before, new] = losses.map(|loss| loss.parse::<f64>().unwrap()).collect::<Vec<_>>()[..] else {
        panic!("{said}")
    };
    assert!(before > 3.0 && curve < 2.0 && new < 1.0, "{said}");
    assert_eq!(desk.read("team/models/shot.json"), HOPELESS_SHOTS);
}

#[test]
fn matches_and_logs_both_teach_the_models() {
    let desk = Desk::new();
    desk.run("init team", &[]);
    desk.run("fit team --games 2 --rounds 2 --seed 1 --set server::half_time=15 --out played", &[]);
    desk.run("match --games 1 --seed 1 --keep-logs --set server::half_time=20 --out logs", &[]);
    desk.run("fit team --log logs --out read", &[]);
    for file in ["played/models/pass.json", "played/models/value.json", "read/models/pass.json"] {
        assert_ne!(desk.read(file), desk.read(&format!("team/{}", file.split_once('/').unwrap().1)), "{file}");
    }
    assert_eq!(desk.read("read/models/tackle.json"), desk.read("team/models/tackle.json"));
    assert!(desk.refusal(1, "fit team --log logs --facing Nobody --out none", &[]).contains("no kick that counts"));
    assert!(desk.refusal(2, "fit team --games 0 --out none", &[]).contains("nothing to learn from"));
}

#[test]
fn a_team_that_is_curious_by_its_own_files_still_teaches_the_forecasts() {
    let desk = Desk::new();
    fs::create_dir(desk.path().join("team")).unwrap();
    fs::write(desk.path().join("team/team.tactics"), "* Extends\nbuiltin\n* Parameters\nWander_Metres 1\n").unwrap();
    let said =
        desk.run("fit team --only pass --games 5 --rounds 1 --seed 1 --set server::half_time=8 --out fitted", &[]);
    let judged = said.lines().find_map(|line| line.strip_prefix("pass")?.split_whitespace().next()?.parse().ok());
    assert!(judged > Some(0_u32), "{said}");
}

#[test]
fn tries_teach_the_correction_and_the_fields_and_leave_the_other_models() {
    let desk = Desk::new();
    desk.run("init team", &[]);
    let fit = "fit team --only correction --only fields --games 5 --rounds 1 --seed 1 --set server::half_time=12";
    let said = desk.run(fit, &["--out=tried", "--jobs=1"]);
    assert!(["correction", "fields"].iter().all(|name| said.lines().any(|line| line.starts_with(name))), "{said}");
    desk.run(fit, &["--out=again", "--jobs=3"]);
    for (model, is_new) in [("correction", true), ("fields", true), ("pass", false)] {
        let [before, after, again] =
            ["team", "tried", "again"].map(|team| desk.read(&format!("{team}/models/{model}.json")));
        assert!((before != after) == is_new && after == again, "{model}");
    }
    assert!(desk.run("check tried", &[]).starts_with("No errors in"));
    for other in ["--only pass", "--whim 0", "--drill drills/shoot.drill"] {
        assert!(desk.refusal(2, &format!("fit team --only fields {other} --out none"), &[]).contains("held still"));
    }
}

#[test]
fn a_bad_or_misplaced_model_is_named() {
    let desk = desk_with_a_shy_team();
    fs::write(desk.path().join("team/models/shots.json"), HOPELESS_SHOTS).unwrap();
    assert!(desk.run("check team", &[]).contains("the models are read from models/pass.json"));
    fs::write(desk.path().join("team/models/shot.json"), HOPELESS_SHOTS.replace("{}", "\n{\"sped\": [1]}")).unwrap();
    for checked in ["team", "team/models/shot.json"] {
        let said = desk.refusal(1, &format!("check {checked}"), &[]);
        assert!(
            said.contains("shot.json") && said.contains("no input called `sped`") && said.contains("`speed`"),
            "{said}"
        );
    }
}
