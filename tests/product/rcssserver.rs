//! How rcssserver is started: on a script that stands in for it, and on the real one.

use std::collections::BTreeSet;
use std::fs;

use crate::arena::{Desk, failure, json, success};

/// Writes its settings as the server does, notes how it was started, and fails.
const STAND_IN: &str = r#"printf 'server::%s\n' 'half_time = 300' 'kick_off_wait = 100' 'game_log_version = 6' \
    'coach = false' 'send_step = 150' >"$RCSS_CONF_DIR/server.conf"
[ "$1" = help ] && exit 1
echo "[$USER$USERNAME] $RCSS_CONF_DIR" >>"$NOTES"
printf '%s\n' 'cmd line args: 1: error: no good' 'Usage: rcssserver' 'help, and more help'; exit 1"#;

#[test]
fn the_users_settings_stay_out_and_bad_options_are_named_before_a_game() {
    let desk = Desk::new();
    desk.write_script("server", STAND_IN);
    let start = |more: &[&str]| {
        let mut command = desk.command("match --server rcssserver --out out", more);
        command.envs([("RCSSSERVER", "./server"), ("USER", "me"), ("USERNAME", "me"), ("RCSS_CONF_DIR", "mine")]);
        command.env("NOTES", desk.path().join("notes")).spawn().unwrap()
    };
    for (option, cause) in [
        ("server::half_tim=3", "did you mean `server::half_time`?"),
        ("sever::half_time=3", "did you mean `server::half_time`?"),
        ("server::half_time=long", "must be a number"),
        ("server::half_time=0.5", "for penalties only"),
        ("server::half_time=-1", "at least 1 second"),
        ("server::coach=yes", "must be true or false"),
        ("server::coach=on", "no game would end"),
        ("server::send_step=0", "at least 1"),
        ("server::game_log_version=3", "1 to 3 are binary"),
        ("--server::port=7000", "set for each game"),
    ] {
        let said = failure(2, start(&[&format!("--set={option}")]));
        assert!(said.contains(cause), "{option}: {said}");
    }
    assert!(!desk.path().join("out").exists());
    let said = failure(1, start(&[]));
    assert!(said.contains("would not start: cmd line args: 1: error: no good"), "{said}");
    let notes = desk.read("notes");
    assert!(notes.starts_with("[] /") && notes.ends_with("out/logs/00001/scratch\n"), "{notes}");
}

#[test]
#[ignore = "needs rcssserver"]
fn rcssserver_gives_each_game_its_own_noise_and_none_of_the_users_settings() {
    let desk = Desk::new();
    fs::create_dir(desk.path().join("mine")).unwrap();
    fs::write(desk.path().join("mine/server.conf"), "server::nonsense = 1").unwrap();
    let mut series = desk.command("match --server rcssserver --games 3 --jobs 3 --keep-logs --out out", &[]);
    success(series.env("RCSS_CONF_DIR", desk.path().join("mine")).env_remove("USER").spawn().unwrap());
    let seed = |game| {
        let output = desk.read(&format!("out/logs/0000{game}/server.out"));
        output.lines().find(|line| line.starts_with("Simulator Random Seed")).unwrap().to_owned()
    };
    assert_eq!(BTreeSet::from([1, 2, 3].map(seed)).len(), 3);
    assert!(!desk.path().join("out/logs/00001/~").exists());
}

#[test]
#[ignore = "needs rcssserver"]
fn rcssserver_plays_penalties_only() {
    let options = ["nr_normal_halfs=0", "pen_nr_kicks=1", "pen_max_extra_kicks=0", "game_log_version=-1"];
    let options = options.map(|option| format!("--set=server::{option}"));
    let result = json(&Desk::new().run("match --server rcssserver --json", &options.each_ref().map(String::as_str)));
    assert!(result["games"][0]["shoot_out"].is_array(), "{result}");
}
