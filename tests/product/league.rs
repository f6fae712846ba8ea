//! `abc2 league`.

use std::fs;

use nix::sys::signal::{Signal, kill};
use serde_json::Value;

use crate::arena::{Desk, json, success, wait_until};

const GROUPS: [&str; 2] = ["robotics-course-2026-group-a", "robotics-course-2026-group-b"];

fn column<'a>(result: &'a Value, list: &str, key: &str) -> Vec<&'a Value> {
    result[list].as_array().unwrap().iter().map(|row| &row[key]).collect()
}

fn row<'a>(result: &'a Value, team: &str) -> &'a Value {
    result["table"].as_array().unwrap().iter().find(|row| row["team"] == team).unwrap()
}

fn stored_games(desk: &Desk) -> usize {
    let files = fs::read_dir(desk.path().join("out/games")).into_iter().flatten().flatten();
    files.filter(|file| file.path().extension().is_some()).count()
}

/// The result, and how many games were played for it.
fn play(desk: &Desk, words: &str, more: &[&str]) -> (Value, usize) {
    let output = desk.start(words, more).wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    (json(str::from_utf8(&output.stdout).unwrap()), said.lines().filter(|line| line.starts_with("Game ")).count())
}

#[test]
fn six_teams_end_with_the_right_table_through_a_kill() {
    let desk = Desk::new();
    for team in GROUPS.into_iter().chain(["=1+1"]) {
        desk.run("init --", &[team]);
    }
    desk.write_script("foreign/start.sh", r#"exec "$ABC2" team builtin --host "$2" --port "$4" --name "$6""#);
    desk.write_script("broken/start.sh", "echo no such library; exit 3");
    let league = "league builtin foreign broken =1+1 --games 1 --jobs 1 --json --out out";
    let mut killed = desk.start(league, &GROUPS);
    wait_until("three games", || stored_games(&desk) >= 3);
    killed.kill().and_then(|()| killed.wait()).unwrap();
    desk.wait_until_nothing_runs();
    let before = stored_games(&desk);
    let (result, played) = play(&desk, league, &GROUPS);
    assert!(before < 15 && before + played == 15, "{before} + {played}");

    // Nobody scores in 20 cycles, so five teams draw four games and win one by forfeit.
    assert_eq!(column(&result, "table", "team"), ["=1+1", "builtin", "foreign", GROUPS[0], GROUPS[1], "broken"]);
    assert_eq!(column(&result, "table", "points"), [7, 7, 7, 7, 7, 0]);
    assert_eq!(column(&result, "table", "played"), [5; 6]);
    assert_eq!(column(&result, "table", "forfeited"), [0, 0, 0, 0, 0, 5]);
    assert!(row(&result, "broken")["reason"].as_str().unwrap().contains("it last said `no such library`"));
    let names = GROUPS.map(|team| row(&result, team)["server_name"].as_str().unwrap());
    assert!(names[0].contains("-a_") && names[1].contains("-b_"), "{names:?}");
    assert!(desk.read("out/table.csv").contains("\n1,1,'=1+1,5,1,4,0,0,0,0,7,"));
    let replays: Vec<&str> = column(&result, "games", "replay").into_iter().filter_map(Value::as_str).collect();
    assert_eq!(replays.len(), 10);
    assert!(replays.iter().all(|page| desk.read("out/index.html").contains(page)));
    assert!(replays.iter().all(|page| desk.read(&format!("out/{page}")).contains("<canvas")));
}

#[test]
fn a_team_that_is_added_edited_moved_or_removed_changes_only_its_own_games() {
    let desk = Desk::new();
    for team in ["class/a", "class/b", "class/c"] {
        desk.run("init --", &[team]);
    }
    let run = |teams: &str| play(&desk, &format!("league --seed 4 --json --no-replays --out out {teams}"), &[]);
    let (first, played) = run("class/a class/b");
    assert_eq!((played, column(&first, "games", "left")[0]), (2, column(&first, "games", "right")[1]));
    let (whole, played) = run("class/c class/b class/a out");
    assert_eq!((played, column(&whole, "table", "played")), (4, vec![&Value::from(4); 3]));

    let file = desk.path().join("class/b/formations/attack.conf");
    let original = fs::read(&file).unwrap();
    fs::write(&file, "nonsense").unwrap();
    let (broken, played) = run("class/a class/b class/c");
    assert_eq!((played, &row(&broken, "b")["forfeited"], &row(&broken, "a")["points"]), (0, &4.into(), &8.into()));
    assert!(row(&broken, "b")["reason"].as_str().unwrap().contains("attack.conf"));
    fs::copy(file.with_file_name("defence.conf"), &file).unwrap();
    let (edited, played) = run("class/a class/b class/c");
    assert_eq!((played, &row(&edited, "b")["played"], &row(&edited, "b")["server_name"]), (4, &4.into(), &"b".into()));

    fs::write(&file, original).unwrap();
    fs::rename(desk.path().join("class"), desk.path().join("moved")).unwrap();
    assert_eq!(run("moved/a moved/b"), (first, 0));
    assert_eq!(run("moved/c moved/b moved/a"), (whole, 0));
    assert_eq!(run("moved/a moved/b --games 3").1, 1);
}

#[test]
fn a_team_that_dies_forfeits_until_it_is_given_another_try() {
    let desk = Desk::new();
    let team = r#".::test -e mended.log || exec "$ABC2" team builtin --port {port} --name {name}; exit 4"#;
    let league = "league --games 1 --set=server::half_time=10 --json --out out builtin";
    let child = desk.start(league, &[team]);
    let has_begun = |number| {
        let files = fs::read_dir(desk.path().join(format!("out/logs/{number:05}"))).into_iter().flatten().flatten();
        files.filter_map(|file| fs::read_to_string(file.path()).ok()).any(|log| log.contains("(show 2 "))
    };
    wait_until("the kick-off", || has_begun(1));
    let is_theirs = |line: String| line.contains("--number=7") && !line.contains("--name=builtin");
    let mut players = desk.processes().into_iter();
    let player = players.find(|pid| fs::read_to_string(format!("/proc/{pid}/cmdline")).is_ok_and(is_theirs));
    kill(player.unwrap(), Signal::SIGKILL).unwrap();
    let result = json(&success(child));
    assert_eq!((&result["table"][0]["team"], &result["table"][0]["points"]), (&"builtin".into(), &3.into()));
    assert!(result["table"][1]["reason"].as_str().unwrap().contains("player 7 of m"), "{result}");

    fs::write(desk.path().join("mended.log"), "").unwrap();
    assert_eq!(play(&desk, league, &[team]), (result, 0));
    let (retried, played) = play(&desk, league, &[team, "--retry-forfeits"]);
    assert!(played == 1 && retried["table"][1]["reason"].as_str().unwrap().contains("exit status: 4"));
}

#[test]
fn a_league_that_cannot_be_is_refused() {
    let desk = Desk::new();
    assert!(desk.refusal(2, "league builtin", &[]).contains("at least two teams"));
    assert!(desk.refusal(1, "league builtin nowhere", &[]).contains("there is no folder nowhere"));
    let league = "league builtin builtin --no-replays --out out --set --server::ball_rand=0";
    desk.run(league, &[]);
    assert!(desk.refusal(1, league, &["--set=server::half_time=2"]).contains("cannot be mixed"));
    assert!(desk.refusal(1, "match --out out", &[]).contains("holds other files"));
    let draw = desk.read("out/draw.json");
    fs::write(desk.path().join("out/draw.json"), draw.replace(r#""version":1"#, r#""version":2"#)).unwrap();
    assert!(desk.refusal(1, league, &[]).contains("draw.json: it is of version 2"));
    fs::write(desk.path().join("out/draw.json"), draw).unwrap();
    let game = desk.read("out/games/00001.json").replace(r#""fingerprints":[""#, r#""fingerprints":["other"#);
    fs::write(desk.path().join("out/games/00001.json"), game).unwrap();
    assert!(desk.refusal(1, league, &[]).contains("is not the one that this command calls for"));
}
