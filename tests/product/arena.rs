//! `abc2 match` and `abc2 tune`. Games last 20 cycles unless a test needs more.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_abc2");

/// A folder to work in, with a space in its path.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::with_prefix("my matches ").unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    /// `words` are split at spaces, and `more` are not.
    pub(crate) fn start(&self, words: &str, more: &[&str]) -> Child {
        self.command(words, more).spawn().unwrap()
    }

    pub(crate) fn command(&self, words: &str, more: &[&str]) -> Command {
        let (subcommand, words) = words.split_once(' ').unwrap();
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.path()).env("ABC2", PROGRAM).arg(subcommand);
        if ["match", "league", "tune", "screen"].contains(&subcommand) && !words.contains("--drill") {
            command.args(["--set=server::half_time=1", "--set=server::kick_off_wait=3"]);
        }
        command.args(words.split(' ')).args(more).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, words: &str, more: &[&str]) -> String {
        success(self.start(words, more))
    }

    pub(crate) fn refusal(&self, status: i32, words: &str, more: &[&str]) -> String {
        failure(status, self.start(words, more))
    }

    pub(crate) fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path().join(file)).unwrap()
    }

    pub(crate) fn wait_for(&self, file: &str) {
        wait_until(file, || self.path().join(file).exists());
    }

    /// The running processes whose working folder is within the desk.
    pub(crate) fn processes(&self) -> Vec<Pid> {
        let is_ours =
            |entry: &fs::DirEntry| entry.path().join("cwd").read_link().is_ok_and(|cwd| cwd.starts_with(self.path()));
        let entries = fs::read_dir("/proc").unwrap().flatten().filter(is_ours);
        entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).map(Pid::from_raw).collect()
    }

    pub(crate) fn wait_until_nothing_runs(&self) {
        wait_until("every process to end", || self.processes().is_empty());
    }

    pub(crate) fn write_script(&self, file: &str, text: &str) {
        // A shell writes it, since a file that one of our threads has open for writing cannot be run.
        let script = r#"mkdir -p "$(dirname "$1")" && printf '#!/bin/sh\n%s\n' "$2" >"$1" && chmod +x "$1""#;
        assert!(
            Command::new("sh")
                .args(["-c", script, "sh", file, text])
                .current_dir(self.path())
                .status()
                .unwrap()
                .success()
        );
    }
}

pub(crate) fn success(child: Child) -> String {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

pub(crate) fn failure(code: i32, child: Child) -> String {
    let Output { status, stderr, .. } = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(stderr).unwrap();
    assert_eq!(status.code(), Some(code), "{stderr}");
    stderr
}

pub(crate) fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub(crate) fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

pub(crate) fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

const OURS_AS_FOREIGN: &str = r#".::"$ABC2" team builtin --port {port} --name {name}"#;

#[test]
fn a_single_match_leaves_its_logs_and_a_page() {
    let desk = Desk::new();
    let said = desk.run("match --seed 1 --set=server::half_time=4", &[]);
    let page = "results/001-builtin-vs-builtin/logs/00001/game.html";
    assert!(said.starts_with("builtin ") && said.contains("Ball belief error") && said.contains(page));
    assert!(desk.read(page).contains("<html"));
}

#[test]
fn a_seed_fixes_a_series_whatever_the_jobs_and_through_a_kill() {
    let desk = Desk::new();
    let series = "match --games 4 --keep-logs --json";
    let whole = json(&desk.run(series, &["--seed=5", "--jobs=3", "--out=whole"]));
    let mut killed = desk.start(series, &["--seed=5", "--jobs=1", "--out=resumed"]);
    desk.wait_for("resumed/games/00001.json");
    killed.kill().unwrap();
    killed.wait().unwrap();
    let written = || desk.path().join("resumed/games/00001.json").metadata().unwrap().modified().unwrap();
    let first_written = written();
    assert_eq!(json(&desk.run(series, &["--jobs=1", "--out=resumed"]))["games"], whole["games"]);
    assert_eq!(written(), first_written);

    let lefts: Vec<&Value> = whole["games"].as_array().unwrap().iter().map(|game| &game["left"]).collect();
    assert_eq!(lefts, ["builtin", "builtin-2", "builtin", "builtin-2"]);
    for file in ["games.csv", "logs/00001/game.rcg", "logs/00004/game.rcg", "logs/00004/game.rcl"] {
        assert!(desk.read(&format!("whole/{file}")) == desk.read(&format!("resumed/{file}")), "{file}");
    }
    assert!(desk.read("whole/logs/00001/game.rcg") != desk.read("whole/logs/00003/game.rcg"));
    desk.run("match --out again --seed", &[&whole["games"][2]["seed"].to_string()]);
    assert!(desk.read("again/logs/00001/game.rcg") == desk.read("whole/logs/00003/game.rcg"));
    let refusal = desk.refusal(1, series, &["--out=whole", "--set=server::ball_rand=0"]);
    assert!(refusal.contains("cannot be mixed"), "{refusal}");
}

#[test]
fn a_sequential_test_ends_a_series_early() {
    let desk = Desk::new();
    let result = json(&desk.run("match --games 500 --stop-early=1 --seed 1 --json --out out", &[]));
    assert_eq!((result["games"].as_array().unwrap().len(), &result["verdict"]), (10, &"close".into()));
    assert!(!desk.path().join("out/logs").exists());
}

#[test]
fn twenty_two_processes_play_on_udp_from_a_start_script() {
    let desk = Desk::new();
    desk.write_script("their team/start.sh", r#""$ABC2" team builtin --host "$2" --port "$4" --name "$6" &"#);
    let result = json(&desk.run("match builtin --json --out out", &["their team"]));
    assert_eq!((&result["teams"][1], &result["games"][0]["goals"][1]), (&"their_team".into(), &0.into()));
    let commands = desk.read("out/logs/00001/game.rcl");
    assert!(commands.contains("Recv their_team_11: (dash") && commands.contains("Recv builtin_11: (dash"));
    desk.wait_until_nothing_runs();
}

#[test]
fn a_team_that_fails_to_start_gives_invalid_games_and_its_own_words() {
    let desk = Desk::new();
    let said = desk.refusal(1, "match --json --out out", &[".::echo no such library; exit 3 # {port}"]);
    assert!(said.contains("exit status: 3); it last said `no such library`"), "{said}");
    let summary = json(&desk.read("out/summary.json"));
    assert_eq!((&summary["games"], &summary["invalid"][0]["number"]), (&json("[]"), &1.into()));
    let said = desk.refusal(1, "match --games 100 --patience 1 --jobs 5", &[".::sleep 600 # {port}"]);
    assert!(said.contains("fielded 0 of 11 players") && said.contains("gave up after 5"), "{said}");
    desk.wait_until_nothing_runs();
}

fn spoil_a_game_by_killing_a_player(more: &[&str]) {
    let desk = Desk::new();
    let child =
        desk.start("match --set=server::half_time=10 --out out", &[&["builtin", OURS_AS_FOREIGN], more].concat());
    let log_has_grown = || {
        let files = fs::read_dir(desk.path().join("out/logs/00001")).into_iter().flatten().flatten();
        files.filter_map(|file| fs::read_to_string(file.path()).ok()).any(|log| log.contains("(show 2 "))
    };
    wait_until("the kick-off", log_has_grown);
    let is_seven =
        |pid: &Pid| fs::read_to_string(format!("/proc/{pid}/cmdline")).is_ok_and(|line| line.contains("--number=7"));
    kill(desk.processes().into_iter().find(is_seven).unwrap(), Signal::SIGKILL).unwrap();
    let said = failure(1, child);
    assert!(said.contains("invalid: player 7 of "), "{said}");
    desk.wait_until_nothing_runs();
}

#[test]
fn a_crashed_player_makes_a_game_invalid() {
    spoil_a_game_by_killing_a_player(&[]);
}

#[test]
fn no_process_outlives_an_interrupt_or_a_kill() {
    for signal in [Signal::SIGINT, Signal::SIGKILL] {
        let desk = Desk::new();
        let child = desk.start("match --out out", &[".::sleep 600 & sleep 600 & touch started # {port}"]);
        desk.wait_for("started");
        assert!(desk.processes().len() >= 3);
        send(&child, signal);
        let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert_eq!(said.contains("--out out resumes it: interrupted"), signal == Signal::SIGINT, "{said}");
        desk.wait_until_nothing_runs();
        assert!(!desk.path().join("out/games/00001.json").exists());
    }
}

#[test]
fn a_hung_server_makes_a_game_invalid() {
    let desk = Desk::new();
    desk.write_script("server", "exec sleep 600");
    let mut command = Command::new(PROGRAM);
    command
        .args(["match", "--server=rcssserver", "--patience=1"])
        .env("RCSSSERVER", "./server")
        .current_dir(desk.path());
    let said = failure(1, command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    assert!(said.contains("invalid: rcssserver hung"), "{said}");
    desk.wait_until_nothing_runs();
}

#[test]
#[ignore = "needs rcssserver"]
fn rcssserver_plays_games_side_by_side_and_shows_a_crash() {
    let desk = Desk::new();
    let result = json(&desk.run("match --server rcssserver --games 2 --jobs 2 --json", &[]));
    assert_eq!(result["games"].as_array().unwrap().len(), 2);
    desk.wait_until_nothing_runs();
    spoil_a_game_by_killing_a_player(&["--server=rcssserver"]);
}

#[test]
#[ignore = "needs rcssserver 18 or 19"]
fn rcssserver_sees_normal_play_with_short_halves_and_a_slow_clock() {
    let slowed = ["--set=server::half_time=6", "--set=server::synch_mode=false", "--set=server::slow_down_factor=2"];
    for options in [&["--set=server::half_time=40"][..], &slowed] {
        let result = json(&Desk::new().run("match --server rcssserver --json", options));
        let both = |key: &str| (0..2).map(|team| result["means"][key][team].as_f64().unwrap()).sum::<f64>();
        assert!(both("passes_completed") >= 2.0 && both("idle_cycles") <= 20.0, "{result}");
    }
}

#[test]
fn mistakes_are_named_before_anything_is_played() {
    let desk = Desk::new();
    desk.run("init team", &[]);
    for (status, words, cause) in [
        (1, "match nowhere", "there is no folder nowhere"),
        (1, "match team/formations", "is no team"),
        (2, "match --set server::half_tim=3", "did you mean `half_time`"),
        (2, "match --set server::port=7000", "set for each game"),
        (2, "match --set server::half_time=0", "for penalties only"),
        (2, "match --set server::nr_normal_halfs=0 --set server::penalty_shoot_outs=off", "nothing to play"),
        (2, "match --sbatch=--time=5", "need --on slurm"),
        (2, "tune team --against builtin --out team/", "never overwritten"),
        (1, "tune builtin --against builtin --out team", "holds other files"),
        (2, "tune --against builtin --out new --only nonsense", "`nonsense` matches no file or name"),
        (2, "tune --against builtin --out new --games 4", "final series"),
        (1, "tune .::true --against builtin --out new", "no rule files"),
    ] {
        let said = desk.refusal(status, words, &[]);
        assert!(said.contains(cause), "{words}: {said}");
    }
    assert_eq!(fs::read_dir(desk.path()).unwrap().count(), 1);
}

#[test]
fn tuning_against_a_drill_mends_a_spoiled_number_and_resumes() {
    let desk = Desk::new();
    let drill = "* Ball\nat 42 -3..3\n* Our players\n11 by_ball -0.6 0\n* Endings\ncycles 8\n";
    std::fs::write(desk.path().join("shot.drill"), drill).unwrap();
    std::fs::create_dir(desk.path().join("team")).unwrap();
    let shy = "* Extends\nbuiltin\n* Rules\nif Ball_X < 43.5 => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden\n";
    std::fs::write(desk.path().join("team/team.tactics"), shy).unwrap();
    let tune = "tune team --drill shot.drill --games 48 --seed 1 --out tuned";
    let [first, again] = [(); 2].map(|()| desk.start(tune, &[]).wait_with_output().unwrap().stdout);
    let said = String::from_utf8(first).unwrap();
    assert!(
        said.contains("Ball_X bound on line 4: 43.5 -> ")
            && said.contains("is better than the original in these drills"),
        "{said}"
    );
    assert_eq!(said.into_bytes(), again);
    assert!(!desk.read("tuned/team.tactics").contains("43.5"));
}

#[test]
fn a_polish_moves_a_number_by_degrees_and_is_not_resumed_as_a_search() {
    let desk = Desk::new();
    fs::write(
        desk.path().join("shot.drill"),
        "* Ball\nat 36..46 0\n* Our players\n11 by_ball -0.6 0\n* Endings\ncycles 10\n",
    )
    .unwrap();
    fs::create_dir(desk.path().join("team")).unwrap();
    let shy = "* Extends\nbuiltin\n* Rules\nif Ball_X < 43.5 => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden\n";
    fs::write(desk.path().join("team/team.tactics"), shy).unwrap();
    let tune = "tune team --drill shot.drill --games 48 --seed 1 --out tuned";
    let said = desk.run(tune, &["--polish"]);
    assert!(
        said.contains("Ball_X bound on line 4: 43.5 -> ")
            && said.contains("is better than the original in these drills"),
        "{said}"
    );
    assert!(desk.refusal(1, tune, &[]).contains("`polish` was true"));
}

#[test]
fn a_tuning_plays_pairs_from_one_seed_and_spares_later_edits() {
    let desk = Desk::new();
    desk.run("init team", &[]);
    let tune = "tune team --against builtin --against team --games 12 --round 4 --self-play 0 --seed 3 --only Pass";
    let said = desk.run(tune, &["--out=whole"]);
    assert!(said.contains("in 8 games") && said.contains("it is not better"), "{said}");
    let [first, second] =
        [1, 2].map(|number| json(&desk.read(&format!("whole/tuning/search/games/0000{number}.json"))));
    assert!(first["seed"] == second["seed"] && first["fingerprints"][0] != second["fingerprints"][0]);

    fs::write(desk.path().join("whole/players/goalie.adl"), "* my notes").unwrap();
    assert!(desk.refusal(1, tune, &["--out=whole"]).contains("goalie.adl has been edited"));
}

#[test]
fn a_split_search_plays_more_games_and_resumes_only_as_it_began() {
    let desk = Desk::new();
    let tune = "tune --against builtin --games 6 --round 4 --split 2 --seed 3 --only Pass --set=server::half_time=2";
    let said = desk.run(tune, &["--out=out"]);
    assert!(said.contains("in 4 games"), "{said}");
    assert!(desk.refusal(1, &tune.replace("--split 2", "--split 3"), &["--out=out"]).contains("split"));
}

#[test]
fn another_builds_games_are_reported_but_not_added_to() {
    let desk = Desk::new();
    let tune = "tune --against builtin --final-games 2 --round 4 --seed 3 --only Pass --out=tuned";
    for (command, manifest, report) in [
        ("match --seed 3 --out=series", "series/series.json", "series/games.csv"),
        (tune, "tuned/tuning.json", "tuned/changes.txt"),
    ] {
        let (said, written) = (desk.run(command, &["--games=8"]), desk.read(report));
        let mut run = json(&desk.read(manifest));
        run["program"] = "an older one".into();
        fs::write(desk.path().join(manifest), run.to_string()).unwrap();
        assert!(desk.refusal(1, command, &["--games=10"]).contains("another build"));
        assert_eq!((desk.run(command, &["--games=8"]), desk.read(report)), (said, written));
    }
}

#[test]
fn a_stored_game_of_other_candidates_is_named() {
    let desk = Desk::new();
    let tune = "tune --against builtin --games 8 --final-games 2 --round 4 --seed 3 --only Pass --out=out";
    desk.run(tune, &[]);
    let file = "out/tuning/search/games/00002.json";
    fs::write(desk.path().join(file), desk.read(file).replace(r#""fingerprints":[""#, r#""fingerprints":["other"#))
        .unwrap();
    assert!(desk.refusal(1, tune, &[]).contains("game 2 in out/tuning/search is not the one"));
}
