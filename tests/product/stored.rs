//! What users have stored: the files of the first release, frozen as it wrote them, and folders of logs.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::arena::{Desk, json};

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1");

fn desk_with_released_files() -> Desk {
    let desk = Desk::new();
    assert!(Command::new("cp").arg("-R").arg(format!("{RELEASED}/.")).arg(desk.path()).status().unwrap().success());
    desk
}

fn released(file: &str) -> String {
    fs::read_to_string(format!("{RELEASED}/{file}")).unwrap()
}

/// The release took Student's t from a table of three decimals.
fn to_three_decimals(value: &Value) -> Value {
    match value {
        Value::Number(number) if number.is_f64() => format!("{:.3}", number.as_f64().unwrap()).into(),
        Value::Array(items) => items.iter().map(to_three_decimals).collect(),
        Value::Object(keys) => keys.iter().map(|(key, value)| (key, to_three_decimals(value))).collect(),
        other => other.clone(),
    }
}

/// A sheet may gain columns at its end.
fn assert_has_columns_of(sheet: &str, released: &str) {
    let is_whole = sheet.lines().zip(released.lines()).all(|(now, then)| now.starts_with(&format!("{then},")));
    assert!(is_whole && sheet.lines().count() == released.lines().count(), "{sheet}");
}

#[test]
fn a_released_series_is_reported_whole() {
    let desk = desk_with_released_files();
    // The release called this folder `my_team`.
    fs::rename(desk.path().join("team"), desk.path().join("my+team")).unwrap();
    fs::remove_file(desk.path().join("results/summary.json")).unwrap();
    desk.run("match my+team my+team --games 2 --set=server::half_time=30 --out results", &[]);
    let summary = json(&desk.read("results/summary.json"));
    for (key, value) in json(&released("results/summary.json")).as_object().unwrap() {
        assert_eq!(to_three_decimals(&summary[key]), to_three_decimals(value), "{key}");
    }
    assert_has_columns_of(&desk.read("results/games.csv"), &released("results/games.csv"));
}

#[test]
fn a_series_of_the_released_built_in_team_is_still_reported() {
    let desk = desk_with_released_files();
    // The released folder is that release's built-in team, so only the names differ.
    let manifest = released("results/series.json").replace("my_team", "builtin");
    fs::write(desk.path().join("results/series.json"), manifest).unwrap();
    fs::remove_file(desk.path().join("results/games.csv")).unwrap();
    let command = "match builtin builtin --set=server::half_time=30 --out results";
    let output = desk.start(command, &["--games=2"]).wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && said.contains("other versions of these teams"), "{said}");
    assert_has_columns_of(&desk.read("results/games.csv"), &released("results/games.csv"));
    assert!(desk.refusal(1, command, &["--games=3"]).contains("another build"));
}

#[test]
fn a_league_of_version_1_is_reported_whole() {
    let desk = desk_with_released_files();
    let frozen = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/league-1");
    for (from, to) in [("team", "a"), ("team", "b"), (frozen, "league")] {
        assert!(Command::new("cp").args(["-R", from, to]).current_dir(desk.path()).status().unwrap().success());
    }
    // A team that leans on the built-in one changes with each release.
    fs::write(desk.path().join("b/team.tactics"), "* Parameters\nWidth 1.1\n").unwrap();
    desk.write_script("c/start.sh", "echo no such library; exit 3");
    let mut league = Command::new(env!("CARGO_BIN_EXE_abc2"));
    league.args("league a b c --games 1 --set server::half_time=10 --out league".split(' '));
    let output = league.current_dir(desk.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    for file in ["table.csv", "games.csv"] {
        assert_eq!(desk.read(&format!("league/{file}")), fs::read_to_string(format!("{frozen}/{file}")).unwrap());
    }
}

#[test]
fn a_released_tuning_gives_its_report_again() {
    let desk = desk_with_released_files();
    let tune = "tune team --against team --games 8 --final-games 2 --round 4 --only Pass_Edge --out tuning";
    assert!(desk.run(tune, &[]).starts_with(&released("tuning/changes.txt")));
    fs::remove_file(desk.path().join("tuning/changes.txt")).unwrap();
    assert!(desk.refusal(1, tune, &[]).contains("finish with that build"));
}

#[test]
fn a_series_and_a_drill_tuning_of_the_second_release_are_reported_whole() {
    let (desk, frozen) = (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-2/evidence/."));
    assert!(Command::new("cp").args(["-R", frozen]).arg(desk.path()).status().unwrap().success());
    let (sheet, changes) = (desk.read("series/games.csv"), desk.read("drill-tuning/changes.txt"));
    assert!(desk.run("match high-press-version-2 builtin --out series", &[]).contains("against builtin, 2 games"));
    assert_has_columns_of(&desk.read("series/games.csv"), &sheet);
    assert!(desk.run("tune high-press-version-2 --drill shot.drill --out drill-tuning", &[]).starts_with(&changes));
}

#[test]
fn a_released_trace_is_explained_as_it_was() {
    let desk = desk_with_released_files();
    let explained = json(&desk.run("explain trace/l11.trace --cycle 5 --json", &[]));
    for (key, value) in json(&released("trace/cycle-5.json")).as_object().unwrap() {
        assert_eq!(&explained[key], value, "{key}");
    }
}

#[test]
fn a_bad_log_is_named_and_the_others_are_counted() {
    let desk = Desk::new();
    desk.run("match --games 2 --keep-logs --out out", &[]);
    let bad = [("empty.rcg", &b""[..]), ("a.rcg", b"\0\x05\x16\x07\0"), ("torn.RCG", b"ULG6\n(show x)\n")];
    bad.iter().for_each(|(name, bytes)| fs::write(desk.path().join("out").join(name), bytes).unwrap());
    let output = desk.start("stats out --json", &[]).wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && bad.iter().all(|(name, _)| said.contains(name)), "{said}");
    assert_eq!(json(str::from_utf8(&output.stdout).unwrap())["logs"].as_array().unwrap().len(), 2);
    assert!(desk.refusal(1, "stats out/empty.rcg", &[]).contains("the file is empty"));
    assert!(desk.refusal(1, "stats out/empty.rcg out/a.rcg", &[]).contains("none of the logs"));
}

#[test]
fn stats_tells_apart_two_teams_of_one_name_and_leaves_out_an_empty_side() {
    let desk = Desk::new();
    fs::create_dir(desk.path().join("mine")).unwrap();
    for (out, width) in [("all/first", 1.0), ("all/second", 1.1)] {
        let layer = format!("* Extends\nbuiltin\n* Parameters\nWidth {width}\n");
        fs::write(desk.path().join("mine/team.tactics"), layer).unwrap();
        desk.run("match mine builtin --keep-logs --out", &[out]);
    }
    fs::write(
        desk.path().join("all/alone.rcg"),
        "ULG6\n(playmode 1 play_on)\n(team 1 A null 0 0)\n(show 1 ((b) 0 0 0 0))\n",
    )
    .unwrap();
    let report = json(&desk.run("stats all --json", &[]));
    let teams = report["means"].as_array().unwrap().iter();
    let games =
        teams.map(|team| (team["team"].as_str().unwrap().split(' ').next().unwrap(), team["games"].as_u64().unwrap()));
    let mut games: Vec<_> = games.collect();
    games.sort_unstable();
    assert_eq!(games, [("A", 1), ("builtin", 2), ("mine", 1), ("mine", 1)]);
    assert!(desk.run("stats all/alone.rcg", &[]).contains("(no team)"));
}

#[test]
fn a_trace_of_version_2_is_explained_as_it_was() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-2/trace");
    let explained = json(&Desk::new().run("explain --cycle 12 --json", &[folder]));
    for (key, value) in json(&fs::read_to_string(format!("{folder}/cycle-12.json")).unwrap()).as_object().unwrap() {
        assert_eq!(&explained[key], value, "{key}");
    }
}
