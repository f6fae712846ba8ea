//! `abc2 drill`, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The status, standard output and standard error.
fn drill(folder: &Path, arguments: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_abc2"));
    let output = command.current_dir(folder).arg("drill").args(arguments.split(' ')).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

const OPEN_GOAL: &str =
    "* Ball\nat 45 5\n* Our players\n11 at 44.3 5\n* Their players\n1 at 51 -6\n* Endings\ncycles 80\n* Expectations\n";

#[test]
fn outcomes_are_counted_and_a_failed_expectation_fails_the_command() {
    let folder = tempfile::tempdir().unwrap();
    for (expectation, status) in [("goal at least 80%", 0), ("goal at most 20%", 1)] {
        fs::write(folder.path().join("a.drill"), format!("{OPEN_GOAL}{expectation}")).unwrap();
        let (code, output, _) = drill(folder.path(), "a.drill --runs 10 --seed 3 --json");
        let result: Value = serde_json::from_str(&output).unwrap();
        assert_eq!((code, &result["runs"], &result["outcomes"]["conceded"]), (Some(status), &10.into(), &0.into()));
        let counts = result["outcomes"].as_object().unwrap().values().filter_map(Value::as_u64);
        assert_eq!(counts.sum::<u64>(), 10);
    }
    for arguments in ["a.drill --runs 0", "a.drill --replay gaol", "a.drill --replay 101", "a.drill --us left", "a.rcg"]
    {
        assert_eq!(drill(folder.path(), arguments).0, Some(2), "{arguments}");
    }
}

#[test]
fn a_team_that_cannot_kick_is_found_worse() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.drill"), OPEN_GOAL).unwrap();
    let made = Command::new(env!("CARGO_BIN_EXE_abc2")).arg("init").arg(folder.path().join("shy")).output();
    assert!(made.unwrap().status.success());
    let role = folder.path().join("shy/players/centre-forward.adl");
    let gazing = "* Skills\nLook_for_Team_mate 8\n* Initial Skill\nLook_for_Team_mate\n";
    fs::write(&role, fs::read_to_string(&role).unwrap().replace("* End_of_File", "") + gazing).unwrap();
    for (arguments, verdict) in [
        ("shy --compare builtin", "shy is worse than builtin"),
        ("builtin --compare shy", "builtin is better than shy"),
        ("builtin --compare builtin", "do not tell builtin from builtin-2: its lead in goal, in points, is +0.0 ("),
    ] {
        let (_, output, errors) = drill(folder.path(), &format!("a.drill {arguments} --runs 20"));
        assert!(output.contains(verdict), "{output}{errors}");
    }
}

#[test]
fn a_goal_is_replayed_and_then_cut_into_an_exercise_for_the_team_that_conceded() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.drill"), OPEN_GOAL).unwrap();
    let (_, output, errors) = drill(folder.path(), "a.drill --runs 5 --replay goal,1 --out pages --json");
    let result: Value = serde_json::from_str(&output).expect(&errors);
    assert_eq!(result["pages"].as_array().unwrap().len(), 3);
    assert!(
        ["run-1-goal.html", "run-1-goal.traces/l11.trace"].iter().all(|name| folder
            .path()
            .join("pages")
            .join(name)
            .is_file())
    );

    let cutting = "pages/run-1-goal.rcg --goal 1 --save cut.drill --runs 5 --json";
    let (_, output, errors) = drill(folder.path(), cutting);
    let result: Value = serde_json::from_str(&output).expect(&errors);
    assert_eq!(result["outcomes"]["conceded"], 5);
    assert_eq!(drill(folder.path(), "cut.drill --runs 5 --json").1, output);
    let (code, _, errors) = drill(folder.path(), cutting);
    assert!(code == Some(1) && errors.contains("cannot save the drill as cut.drill"), "{errors}");
}

#[test]
fn a_foreign_team_is_started_once_and_plays_every_run_on_either_side() {
    let folder = tempfile::tempdir().unwrap();
    let start = format!("echo >>starts; exec '{}' team --host $1 --port $2 --name $3", env!("CARGO_BIN_EXE_abc2"));
    fs::write(folder.path().join("go.sh"), start).unwrap();
    let play = |text: &str, teams: [&str; 2]| {
        fs::write(folder.path().join("a.drill"), format!("{text}\n* Server options\nkick_off_wait=5")).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_abc2"));
        command.current_dir(folder.path()).args(["drill", "a.drill", "--runs", "4", "--jobs", "1", "--json"]);
        let output = command.args(teams).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["outcomes"].clone()
    };
    let foreign = ".::sh go.sh {host} {port} {name}";
    let open_goal = "* Situation\nmirror\n* Ball\nat -47 4\n* Their players\n10 at -46.3 4\n* Our players\n1 at 0 0";
    assert_eq!(play(open_goal, ["builtin", foreign])["conceded"], 4);
    assert_eq!(fs::read_to_string(folder.path().join("starts")).unwrap(), "\n");
    // Each run ends with the final whistle, at which a client would leave.
    let last_cycles = "* Situation\ntime 5997\n* Ball\nat 0 30\n* Our players\n1\n2\n* Their players\n1";
    assert_eq!(play(last_cycles, [foreign, foreign])["time_up"], 4);
}
