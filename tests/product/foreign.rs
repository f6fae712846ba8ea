//! Foreign teams that cannot play, and what is said of them.

use std::fs;
use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;

use crate::arena::{Desk, failure};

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
    let child = desk.start("match --patience 20 --set=server::kick_off_wait=100 builtin", &[team]);
    desk.wait_for("port");
    let players = [(); 11].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    for player in &players {
        player.send_to(b"(init mute (version 18))\0", format!("127.0.0.1:{}", desk.read("port").trim())).unwrap();
    }
    let said = failure(1, child);
    assert!(said.contains("invalid: a client does not answer") && said.contains("server::synch_mode=false"), "{said}");
}
