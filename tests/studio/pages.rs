//! `abc2 view`: what it takes, and what it may replace.

use crate::scratch::Scratch;

/// Plays a short traced match, and gives its log's path without the extension.
fn traced(scratch: &Scratch, seed: &str) -> String {
    let result = scratch.output(&["match", "--trace", "--seed", seed, "--set", "server::half_time=8", "--json"]);
    let result: serde_json::Value = serde_json::from_str(&result).unwrap();
    result["page"].as_str().unwrap().replace(".html", "")
}

fn error(scratch: &Scratch, arguments: &[&str]) -> String {
    let output = scratch.abc2(arguments).output().unwrap();
    assert!(!output.status.success(), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn traces_of_another_match_are_refused() {
    let scratch = Scratch::with(&[]);
    let (own, other) = (traced(&scratch, "1"), traced(&scratch, "2"));
    let log = format!("{own}.rcg");
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/trace");
    for traces in [&format!("{other}.traces"), &format!("{other}.traces/r7.trace"), stored] {
        let error = error(&scratch, &["view", &log, "--trace", traces, "--out", "page.html"]);
        assert!(error.contains("is of another match") && !scratch.path("page.html").exists(), "{error}");
    }
    scratch.output(&["view", &log, "--trace", &format!("{own}.traces/r7.trace"), "--out", "page.html"]);

    std::fs::copy(scratch.path(&format!("{other}.traces/l9.trace")), scratch.path(&format!("{own}.traces/l9.trace")))
        .unwrap();
    for command in ["view", "explain"] {
        assert!(error(&scratch, &[command, &log]).contains("l9 is not where the log has it"));
    }
}

#[test]
fn a_page_replaces_only_a_page() {
    let log = "ULG6\n(playmode 1 play_on)\n(show 1 ((b) 0 0 0 0))\n";
    let mine = [("report.html", "<!doctype html><title>mine</title>"), ("team.tactics", "* Rules"), ("other.rcg", log)];
    let scratch = Scratch::with(&mine);
    scratch.write("report.rcg", log);
    assert!(error(&scratch, &["view", "report.rcg"]).contains("report.html"));
    for (path, text) in mine.into_iter().chain([("report.rcg", log)]) {
        assert!(error(&scratch, &["view", "report.rcg", "--out", path]).contains(path));
        assert_eq!(scratch.read(path), text);
    }
    for _ in 0..2 {
        scratch.output(&["view", "report.rcg", "--out", "new/page.html"]);
    }
}

#[test]
fn a_gzipped_log_answers_to_its_plain_name() {
    let scratch = Scratch::with(&[]);
    let log = format!("{}.rcg", traced(&scratch, "1"));
    let commands =
        [&["explain", &log][..], &["stats", &log], &["view", &log], &["drill", &log, "--cycle=9", "--runs=1"]];
    let before = commands.map(|command| scratch.output(command));
    assert!(std::process::Command::new("gzip").arg(scratch.path(&log)).status().unwrap().success());
    assert_eq!(commands.map(|command| scratch.output(command)), before);
}

#[test]
fn a_live_match_has_the_guards_and_plays_as_an_unwatched_one() {
    let scratch = Scratch::with(&[]);
    let log = format!("{}.rcg", traced(&scratch, "1"));
    let command =
        scratch.abc2(&["match", "--watch", "--no-open", "--seed=1", "--set=server::half_time=8", "--out=live"]);
    let scratch = scratch.start(command);
    let (host, line) = (format!("Host: {}\r\n", scratch.host), format!("POST /{}/news", scratch.token));
    let request = r#"{"frames": 0, "chunks": {}}"#;
    assert_eq!(scratch.send("POST /news", &host, request).status, 403);
    assert_eq!(scratch.send(&line, "Host: other.invalid\r\n", request).status, 403);
    assert_eq!(scratch.send(&line, &format!("{host}Origin: http://other.invalid\r\n"), request).status, 403);
    let ask = || serde_json::from_str::<serde_json::Value>(&scratch.send(&line, &host, request).body).unwrap();
    let news = std::iter::repeat_with(ask).find(|news| !news["ending"].is_null()).unwrap();
    assert!(news["isFinished"] == true && news["traces"].as_array().unwrap().len() == 22);
    assert!(scratch.read("live/logs/00001/game.rcg") == scratch.read(&log));
    assert!(error(&scratch, &["match", "--watch", "--games=2"]).contains("--watch shows one match"));
}
