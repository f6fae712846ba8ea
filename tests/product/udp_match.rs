//! Two whole teams of processes on the embedded server.

use std::fs::{self, File};
use std::process::Command;

use serde_json::{Value, json};

use crate::mock_server::{Program, eventually};

#[test]
fn twenty_two_processes_and_two_coaches_play_a_short_match_without_a_fault() {
    let folder = tempfile::tempdir().unwrap();
    let (result, logs) = (folder.path().join("result.json"), folder.path().join("the logs"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_abc2"));
    command.args(["serve", "--host", "localhost", "--port", "0", "--seed", "3", "--json", "--out"]).arg(&logs);
    // The long waits leave room for a slow machine to start everybody. The kick-off wait lets the coaches in.
    for setting in [
        "synch_mode=true",
        "half_time=12",
        "nr_extra_halfs=0",
        "penalty_shoot_outs=false",
        "connect_wait=100000",
        "kick_off_wait=60",
        "game_over_wait=5",
    ] {
        command.args(["--set", &format!("server::{setting}")]);
    }
    let mut server = Program::start(command.stdout(File::create(&result).unwrap()));
    let port = eventually("the port", || Some(server.log().split_once("port ")?.1.split_once(' ')?.0.to_owned()));
    let left = Program::abc2(&["team", "builtin", "--port", &port, "--name", "A_1"]);
    eventually("the first team", || server.log().contains("A_1 has joined").then_some(()));
    let right = Program::abc2(&["team", "builtin", "--port", &port, "--name", "b-2"]);

    for team in [left, right] {
        assert_eq!(team.finish(), (Some(0), String::new()), "a team must end well, and hear of no error");
    }
    assert_eq!(server.finish().0, Some(0));
    let result: Value = serde_json::from_str(&fs::read_to_string(result).unwrap()).unwrap();
    let summary = ["teams", "finished", "cycles", "dropouts", "protocol_errors"].map(|key| result[key].clone());
    assert_eq!(summary, [json!(["A_1", "b-2"]), json!(true), json!(240), json!([]), json!(0)]);

    let commands = fs::read_to_string(logs.join("match-1.rcl")).unwrap();
    let count = |sender: &str, command: &str| {
        commands.lines().filter(|line| line.contains(&format!("Recv {sender}")) && line.contains(command)).count()
    };
    for team in ["A_1", "b-2"] {
        assert!(count(team, "(kick ") > 0, "{team} never kicked");
        assert!((1..=11).all(|number| count(&format!("{team}_{number}:"), "(dash ") > 0), "one of {team} never ran");
        assert_eq!(count(&format!("{team}_Coach"), "(change_player_type "), 11, "the line-up of {team}");
    }
}
