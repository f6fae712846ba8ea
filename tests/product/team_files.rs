//! `abc2 init`, `check` and `eval`.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const GOALIE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/goalie");

/// The status, standard output and standard error.
fn run(folder: impl AsRef<Path>, arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_abc2")).current_dir(folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn init_writes_a_team_that_check_accepts_and_never_overwrites_it() {
    let scratch = tempfile::tempdir().unwrap();
    let team = scratch.path().join("my team");
    assert!(run(&scratch, &["check"]).1.contains("the built-in team"));
    assert_eq!(run(&scratch, &["init", "my team"]).0, 0);
    let (status, output, _) = run(&team, &["check"]);
    assert!(status == 0 && output.contains("the team in the current folder"), "{output}");
    for entry in ["players", "heuristics", "formations"].iter().flat_map(|name| team.join(name).read_dir().unwrap()) {
        let file = entry.unwrap().path();
        if file.extension().is_some_and(|extension| ["adl", "conf"].iter().any(|known| extension == *known)) {
            let (status, _, errors) =
                run(file.parent().unwrap(), &["check", file.file_name().unwrap().to_str().unwrap()]);
            assert_eq!(status, 0, "{errors}");
        }
    }

    std::fs::write(team.join("players/extra.adl"), "* Skills\nGo_Postion 1").unwrap();
    assert_eq!(run(&scratch, &["init", "my team"]).0, 1);
    let (status, output, errors) = run(&scratch, &["check", "my team"]);
    assert_eq!((status, output.as_str()), (1, ""));
    let message =
        "my team/players/extra.adl:2: error: there is no skill called `Go_Postion`; did you mean `Go_Position`?";
    assert!(errors.contains(message), "{errors}");
}

#[test]
fn eval_gives_the_outputs_and_the_rules_that_fired() {
    let (_, output, _) = run(GOALIE, &["eval", "goalie.heuristics", "db=12", "DG=5", "--json"]);
    let result: Value = serde_json::from_str(&output).unwrap();
    assert!((result["outputs"]["GO"].as_f64().unwrap() - 0.6914).abs() < 1e-3);
    assert_eq!((&result["fired"][1]["line"], &result["fired"][1]["strength"]), (&json!(23), &json!(0.6)));
    let (status, output, notes) = run(GOALIE, &["eval", "goalie.heuristics", "DB=12"]);
    assert!(status == 0 && output.starts_with("GO =  1.0000") && notes.contains("no value for DG"), "{output}{notes}");
    for values in [["DB=1", "DX=1"], ["DB=1", "DB=2"], ["DB=1", "DG=nan"], ["DB=1", "DG"]] {
        assert_eq!(run(GOALIE, &[&["eval", "goalie.heuristics"], &values[..]].concat()).0, 2, "{values:?}");
    }
}

#[test]
fn a_lone_rule_file_may_use_any_names() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/box_pushing");
    assert_eq!(run(folder, &["check", "robot.heuristics"]).0, 0);
    assert!(run(folder, &["eval", "robot.heuristics", "Cycles_since_Asking=2"]).1.contains("Get_Partner = -1.0000"));
}

#[test]
fn eval_places_the_ball_in_a_formation() {
    let scratch = tempfile::tempdir().unwrap();
    let rows = format!("Method;DelaunayTriangulation\n0;0;0{}\n1;10;0{}", ";0;1,5".repeat(11), ";4;1,5".repeat(11));
    std::fs::write(scratch.path().join("line.csv"), rows).unwrap();
    let (_, output, _) = run(&scratch, &["eval", "line.csv", "x=5", "y=-3", "--json"]);
    assert_eq!(serde_json::from_str::<Value>(&output).unwrap(), json!({ "positions": vec![[2.0, 1.5]; 11] }));
    assert_eq!(run(&scratch, &["eval", "line.csv", "x=5"]).0, 2);
}

#[test]
fn the_shipped_and_example_teams_check_without_a_warning() {
    for team in [".", "examples/teams/defensive", "examples/teams/pressing"] {
        let mut check = std::process::Command::new(env!("CARGO_BIN_EXE_abc2"));
        let output = check.args(["check", team]).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).to_lowercase();
        assert!(output.status.success() && !said.contains("warning"), "{team}: {said}");
    }
}

#[test]
fn commands_that_play_a_team_show_its_warnings_once() {
    let scratch = tempfile::tempdir().unwrap();
    run(&scratch, &["init", "mine"]);
    std::fs::create_dir(scratch.path().join("mine/formation")).unwrap();
    std::fs::write(scratch.path().join("mine/formation/wide.conf"), "Formation Static").unwrap();
    for command in ["match mine mine --set server::half_time=1", "tune mine --list"] {
        let (status, _, errors) = run(&scratch, &command.split(' ').collect::<Vec<_>>());
        let count = errors.matches("mine/formation/wide.conf:1: warning: this file is never read").count();
        assert_eq!((status, count), (0, 1), "{command}: {errors}");
    }
}

#[test]
fn names_lists_what_a_rule_can_use_and_finds_one_by_its_words() {
    let all = run(".", &["names"]).1;
    assert!(
        ["Kick_Goal, Shoot", "Pass.Kind", "Ball_X (metres", "rank(", "Far_Post", "Mark_Radius"]
            .iter()
            .all(|name| all.contains(name))
    );
    let (status, found, _) = run(".", &["names", "keeper-depth"]);
    assert!(status == 0 && found.contains("Keeper_Depth (metres, 0.5 to 10)") && !found.contains("Ball_X"), "{found}");
    let (status, _, error) = run(".", &["names", "moon"]);
    assert!(status == 1 && error.contains("no name"), "{error}");
}
