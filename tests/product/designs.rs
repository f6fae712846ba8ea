//! What every design gets from the runner.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::arena::{Desk, json, wait_until};

/// One of each, which takes a second or two.
pub(crate) const DESIGNS: [&str; 10] = [
    "match --games 8",
    "match builtin shy builtin --compare shy --games 4",
    "league builtin shy builtin --games 3 --no-replays",
    "drill shot.drill shy --compare builtin --runs 60 --replay 2",
    "tune shy --against builtin --games 12 --round 4 --self-play 50",
    "tune shy --drill shot.drill --games 12 --round 4 --polish",
    "fit shy --drill shot.drill --games 2 --runs 60 --rounds 2 --only shot --set server::half_time=1",
    "screen builtin ideas.toml",
    "scout real.rcg.gz --team A --games 12 --set server::half_time=3",
    "learn shy --log real.rcg.gz --facing A --ideas ideas.toml --games 14 --round 6 --set server::half_time=2 --set server::kick_off_wait=3",
];

pub(crate) fn desk_for_designs() -> Desk {
    let desk = Desk::new();
    let shy = "* Extends\nbuiltin\n* Rules\nif Ball_X < 43.5 => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden\n";
    fs::create_dir(desk.path().join("shy")).unwrap();
    for (file, text) in [
        ("shy/team.tactics", shy),
        ("shot.drill", "* Ball\nat 40..46 -3..3\n* Our players\n11 by_ball -0.6 0\n* Endings\ncycles 10\n"),
        ("ideas.toml", "wide = ['', 'Width 1.1']\nshy = ['', 'if Ball_X > 0 => Shoot is Forbidden']\n"),
    ] {
        fs::write(desk.path().join(file), text).unwrap();
    }
    let log = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/replay/rcssserver-19.rcg.gz");
    fs::copy(log, desk.path().join("real.rcg.gz")).unwrap();
    desk
}

fn paths_within(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    paths.flat_map(|path| if path.is_dir() { paths_within(&path) } else { vec![path] }).collect()
}

/// Every file but the manifest of a tuning or a learning, which holds the time that it took.
pub(crate) fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = paths_within(folder)
        .into_iter()
        .filter(|path| !["tuning.json", "learning.json"].iter().any(|end| path.to_string_lossy().ends_with(end)));
    paths.map(|path| (path.strip_prefix(folder).unwrap().to_owned(), fs::read(&path).unwrap())).collect()
}

pub(crate) fn assert_alike(design: &str, one: &Path, other: &Path) {
    let [one, other] = [one, other].map(contents);
    let differing: Vec<_> = one.keys().chain(other.keys()).filter(|path| one.get(*path) != other.get(*path)).collect();
    assert!(differing.is_empty() && one.len() > 3, "{design}: {differing:?}");
}

#[test]
fn every_design_that_is_killed_resumes_to_the_end_of_an_unbroken_run() {
    for design in DESIGNS {
        let desk = desk_for_designs();
        let said = desk.run(design, &["--seed=3", "--jobs=2", "--out=out"]);
        let (whole, out) = (desk.path().join("whole"), desk.path().join("out"));
        fs::rename(&out, &whole).unwrap();

        let mut killed = desk.start(design, &["--seed=3", "--jobs=1", "--out=out"]);
        let first_game = || paths_within(&out).into_iter().find(|path| path.ends_with("games/00001.json"));
        wait_until("the first game", || first_game().is_some());
        killed.kill().unwrap();
        assert!(!killed.wait().unwrap().success(), "{design} ended before it was killed");
        assert!(!out.join("team.tactics").exists(), "{design} left something that looks finished");
        let (first, written) =
            (first_game().unwrap(), |file: &Path| file.metadata().and_then(|file| file.modified()).ok());
        let first_written = written(&first);

        assert_eq!(desk.run(design, &["--seed=3", "--out=out"]), said);
        assert_alike(design, &whole, &out);
        // A fit drops its games once it has learnt from them.
        assert!(written(&first) == first_written || design.starts_with("fit"), "{design} played its first game again");
    }
}

#[test]
fn resuming_without_a_length_keeps_the_last_one_and_every_row() {
    let desk = Desk::new();
    let rows = |file: &str| desk.read(file).lines().count() - 1;
    desk.run("match --games 3 --out series", &[]);
    fs::remove_file(desk.path().join("series/games/00003.json")).unwrap();
    assert!(desk.run("match --out series", &[]).contains("3 games"));
    assert!(desk.run("match --games 2 --out series", &[]).contains("2 games"));
    desk.run("league builtin builtin --no-replays --games 3 --out league", &[]);
    desk.run("league builtin builtin --no-replays --out league", &[]);
    assert_eq!(["series/games.csv", "league/games.csv"].map(rows), [3, 3]);
}

#[test]
fn stored_games_are_played_again_for_their_traces_unless_they_would_go_otherwise() {
    let desk = Desk::new();
    desk.run("match --games 2 --out out", &[]);
    let game = desk.read("out/games/00002.json");
    desk.write_script("out/logs/00001/notes.txt", "");
    assert!(desk.refusal(1, "match --trace --out out", &[]).contains("notes.txt is in the way"));
    fs::remove_file(desk.path().join("out/logs/00001/notes.txt")).unwrap();
    desk.run("match --trace --out out", &[]);
    assert!(
        desk.path().join("out/logs/00002/game.traces/l7.trace").exists() && desk.read("out/games/00002.json") == game
    );

    let foreign = [r#".::"$ABC2" team builtin --port {port} --name {name}"#];
    desk.run("match --out foreign builtin", &foreign);
    assert!(
        desk.refusal(1, "match --trace --out foreign builtin", &foreign).contains("played without the logs or traces")
    );
}

#[test]
fn two_teams_are_compared_against_a_pool() {
    let desk = Desk::new();
    desk.run("init meek --layer", &[]);
    let meek = "* Extends\nbuiltin\n* Rules\nalways => Shoot is Forbidden & Pass is Forbidden & Dribble is Forbidden\n";
    fs::write(desk.path().join("meek/team.tactics"), meek).unwrap();
    let compare = "match builtin meek builtin --compare meek --games 4 --seed 1 --json --set=server::half_time=15";
    let result = json(&desk.run(compare, &[]));
    let margin = |game: usize| {
        let goals = &result["games"][game]["goals"];
        goals[0].as_f64().unwrap() - goals[1].as_f64().unwrap()
    };
    let lead = (0..4).map(|pair| margin(2 * pair) - margin(2 * pair + 1)).sum::<f64>() / 4.0;
    let [low, high] = [0, 1].map(|end| result["comparison"]["interval"][end].as_f64().unwrap());
    assert!(result["comparison"]["mean"] == lead && low < lead && lead < high, "{result}");
    assert_eq!((&result["opponents"][0]["team"], &result["comparison"]["games"]), (&"meek".into(), &4.into()));
}

#[test]
fn a_screening_finds_the_idea_that_matters() {
    let desk = desk_for_designs();
    let result = json(&desk.run("screen builtin ideas.toml --drill shot.drill --blocks 2 --seed 1 --json", &[]));
    let high = |idea: usize| result["ideas"][idea]["effects"]["goal"]["interval"][1].as_f64().unwrap();
    assert!(result["ideas"][1]["name"] == "shy" && high(1) < 0.0 && high(0) >= 0.0, "{result}");
}
