//! Every command that writes, against a user's file in its way and against a kill.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use nix::sys::signal::Signal;

use crate::arena::{Desk, send, wait_until};

/// Each command, and a file that it writes. They run in a folder of their own, beside `given/`.
const WRITERS: [(&str, &str); 18] = [
    ("init out", "out/players/goalie.adl"),
    ("init out --layer", "out/team.tactics"),
    ("bundle builtin --out out", "out/start"),
    ("export LOG --out out", "out/ball.csv"),
    ("view LOG --out out/page.html", "out/page.html"),
    ("view ./report.rcg", "report.html"),
    ("match --out out SHORT", "out/games.csv"),
    ("match --trace --out out SHORT", "out/logs/00001/game.rcg"),
    ("match --set=server::game_log_dir=logs --set=server::game_log_fixed=true --out out SHORT", "logs/game.rcg"),
    ("league builtin builtin --games 1 --out out SHORT", "out/index.html"),
    (
        "tune builtin --against builtin --games 6 --final-games 2 --round 4 --only Pass --out out SHORT",
        "out/changes.txt",
    ),
    ("learn builtin --games 2 --out out SHORT", "out/team.tactics"),
    ("screen builtin ../given/ideas.toml --out out SHORT", "out/games/00001.json"),
    ("fit builtin --games 4 --rounds 1 --out out SHORT", "out/calibration.svg"),
    ("scout ../given/real.rcg.gz --team A --games 1 --out out SHORT", "out/index.html"),
    ("drill ../given/idle.drill --runs 1 --replay 1 --out out", "out/run-1-time_up.html"),
    ("drill LOG --cycle 5 --save cut.drill --no-play", "cut.drill"),
    ("serve --port 0 --out out", "out/match-1.rcg"),
];
/// These write only for a server or a page, and the tests of recordings, traces and the studio hold them.
const TESTED_ELSEWHERE: [&str; 4] = ["team", "player", "coach", "studio"];
const OPTIONS_THAT_WRITE: [&str; 3] = ["--out ", "--save ", "--record "];
/// The system kills a program in the middle of the write that would pass the shell's `ulimit -f`, which is 0 or 1 block.
const FILE_LIMIT_BYTES: [u64; 3] = [0, 512, 1024];

fn files_below(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_below(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn run(folder: &Path, limit: &str, words: &str) -> Output {
    let words = words.replace("LOG", "../given/logs/00001/game.rcg");
    let words = words.replace("SHORT", "--seed=1 --set=server::half_time=1 --set=server::kick_off_wait=3");
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#"ulimit -c 0; ulimit -f {limit}; exec "$@""#), "sh", env!("CARGO_BIN_EXE_abc2")]);
    shell.args(words.split(' ')).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = shell.spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap());
    let mut stderr = Vec::new();
    while said.read_until(b'\n', &mut stderr).unwrap() > 0 {
        if stderr.starts_with(b"Listening") && stderr.iter().filter(|byte| **byte == b'\n').count() == 1 {
            send(&child, Signal::SIGTERM);
        }
    }
    Output { stderr, ..child.wait_with_output().unwrap() }
}

#[test]
fn no_command_replaces_a_users_file_or_leaves_half_an_output() {
    let (desk, mut faults) = (Desk::new(), Vec::new());
    desk.run("match --seed 1 --out given", &[]);
    let drill = "* Ball\nat 0 0\n* Our players\n11 by_ball -9 0\n* Endings\ncycles 2\n";
    fs::write(desk.path().join("given/idle.drill"), drill).unwrap();
    fs::write(desk.path().join("given/ideas.toml"), r#"width = ["Width 0.9", "Width 1.1"]"#).unwrap();
    let real = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/replay/rcssserver-19.rcg.gz");
    fs::copy(real, desk.path().join("given/real.rcg.gz")).unwrap();
    for (index, (words, file)) in WRITERS.into_iter().enumerate() {
        let [taken, killed] = ["taken", "killed"].map(|name| desk.path().join(format!("{name}-{index}")));
        for folder in [&taken, &killed] {
            fs::create_dir(folder).unwrap();
            if words.contains("report.rcg") {
                fs::copy(desk.path().join("given/logs/00001/game.rcg"), folder.join("report.rcg")).unwrap();
            }
        }
        let mut check = |is_so: bool, fault: &str| faults.extend((!is_so).then(|| format!("`{words}` {fault}")));

        let mine = taken.join(file);
        fs::create_dir_all(mine.parent().unwrap()).and_then(|()| fs::write(&mine, "my own work")).unwrap();
        let status = run(&taken, "unlimited", words).status;
        check(matches!(status.code(), Some(0..=2)), &format!("ends with {status}"));
        check(fs::read(&mine).is_ok_and(|text| text == b"my own work"), "replaces the user's file");

        let was_killed = run(&killed, if words.contains("--layer") { "0" } else { "1" }, words).status.code().is_none();
        let is_hidden =
            |file: &PathBuf| file.strip_prefix(&killed).unwrap().iter().any(|part| part.as_encoded_bytes()[0] == b'.');
        // A trace grows in place, so that a killed player leaves one. It is read up to its last whole part.
        let is_trace = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "trace");
        let is_torn = |file: &PathBuf| {
            !is_hidden(file)
                && !is_trace(file)
                && file.metadata().is_ok_and(|file| FILE_LIMIT_BYTES.contains(&file.len()))
        };
        wait_until("its guards to end", || desk.processes().is_empty());
        check(was_killed, "was not killed");
        check(!files_below(&killed).iter().any(is_torn), "leaves half a file");
        let again = run(&killed, "unlimited", words);
        check(again.status.success(), &format!("cannot be run again: {}", String::from_utf8_lossy(&again.stderr)));
        check(killed.join(file).exists(), &format!("does not write {file}"));
        check(!files_below(&killed).iter().any(|file| is_hidden(file) && !file.ends_with(".lock")), "leaves a draft");
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_command_with_an_option_that_writes_is_tried() {
    let help = |command: &[&str]| {
        let output = Command::new(env!("CARGO_BIN_EXE_abc2")).args(command).arg("--help").output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let list = help(&[]);
    let lines = list.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands = lines.filter_map(|line| line.split_whitespace().next());
    let writes =
        |command: &&str| OPTIONS_THAT_WRITE.iter().any(|option| help(&[command]).contains(&format!("{option}<")));
    let writers: Vec<&str> = commands.filter(writes).collect();
    let is_tried = |command: &str| WRITERS.iter().any(|(words, _)| words.split(' ').next() == Some(command));
    assert!(
        writers.len() > 8 && writers.iter().all(|command| is_tried(command) || TESTED_ELSEWHERE.contains(command)),
        "{writers:?}"
    );
}
