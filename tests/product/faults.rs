//! What the clients and the launcher do when things go wrong.

use nix::sys::signal::{Signal, kill};
use rand::{Rng, SeedableRng};

use crate::mock_server::{Line, Port, Program, Server, are_gone, eventually};

const TEAM: [&str; 2] = ["team", "builtin"];
const GOALIE_REQUEST: &str = "(init abc2 (version 19) (goalie))";
const FULL: &str = "(error no_more_player_or_goalie_or_illegal_client_version)";

fn body(time: u32) -> String {
    format!(
        "(sense_body {time} (view_mode high narrow) (stamina 8000 1 130600) (speed 0 0) (head_angle 0) (turn {time}))"
    )
}

fn sight(time: u32) -> String {
    format!("(see {time} ((f c) 20.1 0) ((g r) 72.2 0) ((f p r t) 59.7 -20) ((b) 20.1 0) ((l r) 72.2 -90))")
}

fn cycle(time: u32) -> [String; 3] {
    [body(time), sight(time), "(think)".into()]
}

/// A lone player in open play.
fn lone_player(server: &Server, parameters: &str, options: &[&str]) -> (Program, Line) {
    let player = server.start(&[&["player", "builtin", "--number", "7"], options].concat());
    let line = Line::greet(server.players.expect("(init abc2 (version 19))"), "(init l 7 play_on)");
    line.send(&format!("(server_param {parameters})"));
    (player, line)
}

/// The log, which must be one line.
fn only_message(log: &str) -> &str {
    assert_eq!(log.lines().count(), 1, "{log}");
    log
}

fn assert_quiet_success(program: Program) {
    assert_eq!(program.finish(), (Some(0), String::new()));
}

#[test]
fn a_team_joins_in_order_and_leaves_with_status_0_when_one_player_hears_the_end() {
    let server = Server::open();
    let team = server.start(&["team", "builtin", "--name=-a_2-"]);
    let lines = server.admit("-a_2-", 12);
    let children = team.children();
    assert_eq!(children.len(), 12);
    lines[4].end_match();
    assert_quiet_success(team);
    assert!(are_gone(&children));
    lines.iter().for_each(|line| drop(line.until_bye()));
}

#[test]
fn a_team_that_starts_before_the_server_waits_says_so_and_joins() {
    let server = Server::open();
    let mut team = server.start(&TEAM);
    eventually("word of the wait", || team.log().contains("waiting").then_some(()));
    server.admit("abc2", 12)[0].end_match();
    let (status, log) = team.finish();
    assert_eq!(status, Some(0));
    assert!(log.contains(&format!("127.0.0.1:{}", server.players.number())), "{log}");
}

#[test]
fn it_gives_up_after_the_time_set_and_names_the_address() {
    let server = Server::open();
    let (status, log) = server.start(&["team", "builtin", "--wait", "1"]).finish();
    assert_eq!(status, Some(1));
    assert!(only_message(&log).contains(&format!("at 127.0.0.1:{} within 1 s", server.players.number())), "{log}");
}

#[test]
fn when_the_server_dies_all_leave_with_one_message() {
    let server = Server::open();
    let team = server.start(&TEAM);
    let lines = server.admit("abc2", 12);
    let children = team.children();
    // The last word reaches them all together, as a server's does.
    lines.iter().for_each(|line| line.send("(server_param (simulator_step 100))"));
    let (status, log) = team.finish();
    assert_eq!(status, Some(1));
    assert!(only_message(&log).contains("has stopped answering"), "{log}");
    assert!(are_gone(&children));
}

#[test]
fn a_refusal_gets_one_message_that_says_why() {
    for (refusal, words) in [("(error no_more_team)", "two other teams"), ("(error illegal_teamname)", "--name")] {
        let server = Server::open();
        let team = server.start(&TEAM);
        server.players.send(refusal, server.players.expect(GOALIE_REQUEST));
        let (status, log) = team.finish();
        assert_eq!(status, Some(1));
        assert!(only_message(&log).contains(words), "{log}");
    }
}

#[test]
fn a_team_that_fills_up_half_way_takes_its_players_off_again() {
    let server = Server::open();
    let team = server.start(&TEAM);
    let lines = server.admit("abc2", 3);
    for version in [19, 18] {
        server.players.send(FULL, server.players.expect(&format!("(init abc2 (version {version}))")));
    }
    let (status, log) = team.finish();
    assert_eq!(status, Some(1));
    assert!(only_message(&log).contains("refused player 4") && log.contains("the team is full"), "{log}");
    lines.iter().for_each(|line| drop(line.until_bye()));
}

#[test]
fn a_bad_name_or_team_stops_the_launch_before_anybody_connects() {
    let server = Server::open();
    let (status, log) = server.start(&["team", "builtin", "--name", "two words"]).finish();
    assert!(status == Some(2) && log.contains("1 to 15"), "{log}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("players")).unwrap();
    std::fs::write(folder.path().join("players/broken.adl"), "nonsense").unwrap();
    let (status, log) = server.start(&["team", folder.path().to_str().unwrap()]).finish();
    assert!(status == Some(1) && log.contains("broken.adl"), "{log}");
    let marker = Port::open();
    marker.send("first", format!("127.0.0.1:{}", server.players.number()).parse().unwrap());
    assert_eq!(server.players.receive().0, "first");
}

#[test]
fn the_team_plays_on_without_a_coach() {
    let server = Server::open();
    let mut team = server.start(&TEAM);
    let lines = server.admit("abc2", 11);
    server.coaches.send("(error already_have_coach)", server.coaches.receive().1);
    eventually("word of the coach", || team.log().contains("plays on without the coach").then_some(()));
    lines[0].end_match();
    assert_eq!(team.finish().0, Some(0));
}

#[test]
fn a_killed_player_comes_back_at_the_next_stoppage() {
    let server = Server::open();
    let team = server.start(&TEAM);
    let lines = server.admit("abc2", 12);
    let victim = team.children().into_iter().find(|(_, arguments)| arguments.contains("--number=5 ")).unwrap();
    kill(victim.0, Signal::SIGKILL).unwrap();
    lines[4].until_bye();
    for _ in 0..3 {
        server.players.send("(error cannot_reconnect_while_playon)", server.players.expect("(reconnect abc2 5)"));
    }
    let returned = Line::greet(server.players.expect("(reconnect abc2 5)"), "(reconnect l kick_in_r)");
    cycle(900).iter().for_each(|text| returned.send(text));
    while !returned.receive().ends_with("(done)") {}
    returned.end_match();
    let (status, log) = team.finish();
    assert_eq!(status, Some(0));
    assert!(only_message(&log).contains("player 5 ended early"), "{log}");
}

#[test]
fn a_player_that_a_bundle_starts_alone_comes_back_with_its_role_and_its_shirt() {
    let server = Server::open();
    let launcher = server.start(&["team", "builtin", "--only=7"]);
    let line = Line::greet(server.players.expect("(init abc2 (version 19))"), "(init l 3 play_on)");
    line.receive();
    kill(launcher.children()[0].0, Signal::SIGKILL).unwrap();
    let returned = Line::greet(server.players.expect("(reconnect abc2 3)"), "(reconnect l kick_in_r)");
    assert!(launcher.children()[0].1.contains("--number=7 "));
    returned.end_match();
    assert_eq!(launcher.finish().0, Some(0));
}

#[test]
fn a_player_that_is_sent_off_stays_off() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "", &[]);
    line.send("(hear 9 referee red_card_r_7)");
    cycle(9).iter().for_each(|text| line.send(text));
    while !line.receive().ends_with("(done)") {}
    line.send("(hear 9 referee red_card_l_7)");
    let (status, log) = player.finish();
    assert!(status == Some(0) && log.contains("sent off"), "{log}");
}

#[test]
fn a_signal_at_any_moment_leaves_no_process_and_no_ghost() {
    for (signal, admitted) in [(Signal::SIGINT, 0), (Signal::SIGTERM, 4), (Signal::SIGINT, 12), (Signal::SIGKILL, 12)] {
        let server = Server::open();
        let team = server.start(&TEAM);
        let lines = server.admit("abc2", admitted);
        if admitted < 12 {
            server.players.receive();
        }
        let children = team.children();
        assert!(!children.is_empty());
        team.signal(signal);
        assert_eq!(team.finish().0, (signal != Signal::SIGKILL).then_some(0));
        lines.iter().for_each(|line| drop(line.until_bye()));
        eventually("the children to end", || are_gone(&children).then_some(()));
    }
}

#[test]
fn a_paused_player_answers_only_the_newest_cycle() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "(synch_mode 1)", &["-v"]);
    player.signal(Signal::SIGSTOP);
    eventually("the pause", || player.is_paused().then_some(()));
    (1..=20).flat_map(cycle).for_each(|text| line.send(&text));
    std::thread::sleep(std::time::Duration::from_secs(2));
    player.signal(Signal::SIGCONT);
    while !line.receive().ends_with("(done)") {}
    line.end_match();
    let (status, log) = player.finish();
    assert!(status == Some(0) && log.contains(": 1 decisions"), "{log}");
}

#[test]
fn play_goes_on_when_datagrams_are_lost_doubled_or_reordered() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "(synch_mode 1)", &["-v"]);
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(9);
    let mut bodies = 0;
    for time in 1..=40 {
        let mut datagrams = Vec::new();
        for text in cycle(time) {
            let copies = [0, 2, 1, 1, 1, 1, 1, 1, 1, 1][random.random_range(0..10)];
            datagrams.extend(std::iter::repeat_n(text, copies));
        }
        if random.random_bool(0.1) {
            datagrams.reverse();
        }
        datagrams.iter().for_each(|text| line.send(text));
        // A cycle whose `sense_body` came is decided, and any other is at least released.
        let has_body = datagrams.contains(&body(time));
        bodies += usize::from(has_body);
        while !Some(line.receive()).is_some_and(|text| text.ends_with("(done)") && (text != "(done)" || !has_body)) {}
    }
    line.end_match();
    let (status, log) = player.finish();
    assert!(status == Some(0) && log.contains(&format!(": {bodies} decisions")), "{bodies} bodies: {log}");
}

#[test]
fn a_lost_greeting_is_made_good_by_coming_back() {
    let server = Server::open();
    let player = server.start(&["player", "builtin", "--number", "1"]);
    let first = Line::to(server.players.expect(GOALIE_REQUEST));
    first.send(&body(0));
    assert_eq!(first.receive(), "(bye)");
    Line::greet(server.players.expect("(reconnect abc2 1)"), "(reconnect l before_kick_off)").end_match();
    assert_quiet_success(player);
}

#[test]
fn bad_datagrams_are_ignored_and_counted_and_the_servers_errors_are_shown() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "(synch_mode 1)", &["-v"]);
    Port::open().send("(hear 1 referee time_over)", line.client);
    for text in [&sight(1)[..30], "(weather rain)", "(hear 1 0 opp \"\") (hear 1 referee time_over\")", ""] {
        line.send(text);
    }
    line.send("(hear 1 0 opp \"))(think)(\")");
    line.send("(error illegal_command_form)");
    cycle(1).iter().for_each(|text| line.send(text));
    while !line.receive().ends_with("(done)") {}
    line.end_match();
    let (status, log) = player.finish();
    assert!(status == Some(0) && log.contains("4 unreadable, 1 from another address"), "{log}");
    assert!(log.contains("WARN abc2 7: the server reports an error: illegal_command_form"), "{log}");
}

#[test]
fn a_player_that_can_read_nothing_says_so() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "(simulator_step 1)", &[]);
    (0..25).for_each(|_| line.send("(feelings 1)"));
    let (status, log) = player.finish();
    assert!(log.contains("abc2 7 cannot read much that the server sends, such as `(feelings 1)"), "{log}");
    assert!(status == Some(1) && log.contains("could read nothing of the match (datagrams ignored: 25 unr"), "{log}");
}

#[test]
fn in_slowed_real_time_it_waits_for_the_sight_and_acts_once() {
    let server = Server::open();
    let (player, line) = lone_player(&server, "(simulator_step 100)(slow_down_factor 200)", &["-v"]);
    line.send(&body(1));
    std::thread::sleep(std::time::Duration::from_millis(300));
    line.send(&sight(1));
    while line.receive().starts_with("(clang") {}
    line.end_match();
    assert_eq!(line.until_bye(), [""; 0]);
    let (_, log) = player.finish();
    assert!(log.contains(": 1 decisions"), "{log}");
}

#[test]
fn an_older_server_is_joined_with_protocol_18_and_the_datagrams_can_be_recorded() {
    let (server, folder) = (Server::open(), tempfile::tempdir().unwrap());
    let records = folder.path().join("my records");
    let team = server.start(&["team", "builtin", "--record", records.to_str().unwrap()]);
    server.players.send(FULL, server.players.expect(GOALIE_REQUEST));
    let goalie = Line::greet(server.players.expect("(init abc2 (version 18) (goalie))"), "(init r 1 play_on)");
    server.players.expect("(init abc2 (version 18))");
    for time in 1..=30 {
        cycle(time).iter().for_each(|text| goalie.send(text));
        while !goalie.receive().ends_with("(done)") {}
    }
    goalie.end_match();
    assert_eq!(team.finish().0, Some(0));
    let recording = std::fs::read_to_string(records.join("abc2-1.txt")).unwrap();
    assert!(recording.starts_with("abc2 recording 1\nteam abc2\nprotocol 18\nseed 1\n< (init r 1 play_on)\n"));
    assert!(recording.contains("> (dash ") && !recording.contains("(dash (l"), "{recording}");
}

#[test]
fn a_closed_standard_output_is_no_failure() {
    for arguments in [["completions", "bash"], ["check", "builtin"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_abc2"));
        assert_quiet_success(Program::start(command.args(arguments).stdout(writer)));
    }
}

#[test]
fn a_player_keeps_its_role_whichever_shirt_it_gets() {
    let team = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-1/team");
    for (role, shirt, flag, x_range) in [("1", 2, " (goalie)", -52.0..-48.0), ("11", 1, "", -11.0..0.0)] {
        let server = Server::open();
        let _player = server.start(&["player", team, "--number", role, "--name", "Team+2026"]);
        let client = server.players.expect(&format!("(init Team+2026 (version 19){flag})"));
        let line = Line::greet(client, &format!("(init l {shirt} before_kick_off)"));
        cycle(0).iter().for_each(|text| line.send(text));
        let command = eventually("a move", || Some(line.receive()).filter(|text| text.contains("(move ")));
        let x: f64 = command.split("(move ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!(x_range.contains(&x), "role {role}: {command}");
    }
}
