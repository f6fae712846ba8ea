//! Foreign teams: how they are started and kept apart, and what is said of those that cannot play.

use std::fs;
use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::arena::{Desk, failure, json};

#[test]
fn a_team_that_says_why_and_ends_is_quoted() {
    let desk = Desk::new();
    desk.write_script("them/start.sh", r"printf 'usage: -H HOST\n\033[31mbad port\n\033[0m\n'");
    let said = desk.refusal(1, "match them --patience 30", &[]);
    assert!(
        said.contains("has ended, and fielded 0 of 11 players; it last said `usage: -H HOST`, `bad port`\n"),
        "{said}"
    );
}

#[test]
fn a_script_that_cannot_run_is_told_why() {
    let desk = Desk::new();
    let script = desk.path().join("start.sh");
    for (text, mode, team, cause) in [
        ("#!/bin/sh\r\nexit 0\r\n", 0o755, ".", "start.sh has Windows (CRLF) line endings"),
        ("#!/bin/sh\r\nfalse\r\n", 0o755, ".::sh start.sh {port}", "start.sh has Windows (CRLF) line endings"),
        ("#!/bin/sh\n", 0o644, ".", "start.sh is not executable"),
        ("#!/no/such/shell\n", 0o755, ".", "its interpreter \"/no/such/shell\" is not installed"),
    ] {
        fs::write(&script, text).unwrap();
        fs::set_permissions(&script, fs::Permissions::from_mode(mode)).unwrap();
        let said = desk.refusal(1, "match --seed 1", &[team]);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_team_without_synch_mode_is_told_of_the_flag() {
    let desk = Desk::new();
    let team = ".::echo {port} >draft; mv draft port; sleep 600";
    let child = desk.start("match --shared-network --patience 20 --set=server::kick_off_wait=100 builtin", &[team]);
    desk.wait_for("port");
    let players = [(); 11].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    for player in &players {
        player.send_to(b"(init mute (version 18))\0", format!("127.0.0.1:{}", desk.read("port").trim())).unwrap();
    }
    let said = failure(1, child);
    assert!(said.contains("invalid: a client does not answer") && said.contains("server::synch_mode=false"), "{said}");
}

fn has_private_networks() -> bool {
    Command::new("unshare").args(["--net", "--map-root-user", "true"]).output().is_ok_and(|run| run.status.success())
}

#[test]
fn a_small_team_with_a_fixed_port_plays_side_by_side_in_private_networks() {
    let desk = Desk::new();
    let start = r#"readlink /proc/self/ns/net >>networks.log
for number in 1 2; do "$ABC2" player builtin --number $number --name Owls & sleep 0.2; done"#;
    desk.write_script("owls/bin/start.sh", start);
    let series = "match builtin owls --players 2 --games 2 --jobs 2 --json --out out";
    assert_eq!(json(&desk.run(series, &[]))["games"].as_array().unwrap().len(), 2);
    let (networks, own) = (desk.read("owls/bin/networks.log"), fs::read_link("/proc/self/ns/net").unwrap());
    assert_eq!(networks.contains(own.to_str().unwrap()), !has_private_networks(), "{networks}");
    // Its log is no edit, and a file that it may read is one.
    desk.run(series, &[]);
    fs::write(desk.path().join("owls/weights.txt"), "1").unwrap();
    assert!(desk.refusal(1, series, &[]).contains("cannot be mixed"));
    let said = desk.refusal(1, "match owls builtin --players 3 --patience 8", &[]);
    assert!(said.contains("fielded 2 of 3 players") && said.contains("--players 2"), "{said}");
    desk.wait_until_nothing_runs();
}

#[test]
fn without_private_networks_rcssserver_is_refused_unless_the_risk_is_accepted() {
    let desk = Desk::new();
    desk.write_script("server", "touch \"$STARTED\"; exit 1");
    let play = |words: &str| {
        // A user whom the system does not know may make no namespace.
        let mut command = Command::new(if has_private_networks() { "unshare" } else { "env" });
        command.args(has_private_networks().then_some("--user")).arg(env!("CARGO_BIN_EXE_abc2"));
        command.args(words.split(' ')).current_dir(desk.path()).env("RCSSSERVER", "./server");
        command.env("STARTED", desk.path().join("started")).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().unwrap()
    };
    assert!(failure(2, play("match --server rcssserver --set server::half_time=1")).contains("--shared-network"));
    assert!(!desk.path().join("started").exists());
    assert!(failure(1, play("match --server rcssserver --shared-network")).contains("rcssserver would not start"));
    crate::arena::success(play("match --players 1 --set server::half_time=1 --set server::kick_off_wait=3"));
}

#[test]
fn an_included_file_names_the_logs_and_counts_when_resuming() {
    let desk = Desk::new();
    let include = |more: &str| {
        let text = "server::auto_mode = true\nserver::port = 6000\nserver::game_log_compression = 1\n";
        fs::write(desk.path().join("cup.conf"), format!("{text}server::game_log_dir = 'all logs'\n{more}")).unwrap();
    };
    let series = "match --set include=cup.conf --games 2 --jobs 2 --keep-logs --out out";
    include("");
    desk.run(series, &[]);
    for (folder, count) in [("all logs", 2), ("out/logs/00001", 1)] {
        let names = fs::read_dir(desk.path().join(folder)).unwrap().map(|file| file.unwrap().file_name());
        let logs: Vec<_> = names.map(|name| name.into_string().unwrap()).filter(|name| name.contains(".rcg")).collect();
        let is_named = |log: &String| {
            log[..14].parse::<u64>().is_ok() && log.ends_with("_0.rcg.gz") && log.contains("_0-vs-builtin")
        };
        assert!(logs.len() == count && logs.iter().all(is_named), "{logs:?}");
    }
    assert_eq!(json(&desk.run("stats out --json", &[]))["logs"].as_array().unwrap().len(), 2);
    include("server::ball_rand = 0");
    assert!(desk.refusal(1, series, &[]).contains("cannot be mixed"));
    include("server::ball_rnad = 0");
    assert!(desk.refusal(2, series, &[]).contains("cup.conf:5: "));
}

#[test]
fn a_league_leaves_out_what_is_no_hand_in() {
    let desk = Desk::new();
    for file in
        ["README.txt", "slides/week.pdf", "__MACOSX/._a", "week-1/.lock", "ann/team.tactics.txt", "bo/Main.java"]
    {
        let path = desk.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, "")).unwrap();
    }
    let table = json(&desk.run("league README.txt slides __MACOSX week-1 ann bo builtin --json", &[]))["table"].clone();
    let rows: Vec<_> =
        table.as_array().unwrap().iter().map(|row| format!("{} {}", row["team"], row["forfeited"])).collect();
    assert_eq!(rows, [r#""builtin" 0"#, r#""ann" 4"#, r#""bo" 4"#]);
}
