//! The wire: both ends' text agrees, any datagram is survived, and sockets behave as on rcssserver.

use std::net::Ipv4Addr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::*;
use crate::server::stadium::Stream;
use crate::server::tests::{Chaser, Host, new_match};
use crate::server::text::{self, PlayerRequest};
use crate::server::vision::Senses;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Leg;
use crate::soccer::protocol::{
    BodyCommand, CoachCommand, Commands, Message, PlayMode, Side, Sight, Speaker, parse_message,
};

/// Whether two values print alike, apart from what six significant digits lose.
fn assert_alike(read: impl std::fmt::Debug, typed: impl std::fmt::Debug) {
    let (read, typed) = (format!("{read:?}"), format!("{typed:?}"));
    let words = |text: &str| text.split([' ', ',', '(', ')']).map(str::to_owned).collect::<Vec<_>>();
    let is_close = |(one, other): (String, String)| match (one.parse::<f64>(), other.parse::<f64>()) {
        (Ok(one), Ok(other)) => (one - other).abs() <= 1e-5 * other.abs() + 1e-8,
        _ => one == other,
    };
    let (one, other) = (words(&read), words(&typed));
    assert!(one.len() == other.len() && one.into_iter().zip(other).all(is_close), "read {read}\ntyped {typed}");
}

#[test]
fn our_client_reads_the_text_as_the_typed_messages() {
    let mut game = new_match::<Chaser>(&["kick_off_wait=1"], 2);
    for cycle in 0..300 {
        game.step();
        let (stadium, slot) = (game.stadium(), cycle % 22);
        let (player, time) = (&stadium.players[slot], stadium.clock.time);
        let name = stadium.team_name(player.side);
        let read = |text: String| parse_message(text.as_bytes(), name).unwrap_or_else(|| panic!("cannot read {text}"));
        assert_alike(read(text::sense_body(stadium, slot)), Message::Body(player.body_sense(time)));

        let mut sight = Sight { time, ..Sight::default() };
        Senses::new(&stadium.settings, 4).look(stadium, slot, &mut sight);
        let mut seen =
            read(text::see(stadium, slot, &mut Senses::new(&stadium.settings, 4), &mut Stream::Senses.random(0)));
        if let Message::See(seen) = &mut seen {
            seen.landmarks.sort_by_key(|(index, _)| *index);
        }
        assert_alike(seen, Message::See(sight));

        let view = parse_message(text::global_view(stadium, 19).as_bytes(), name);
        assert_alike(view, Some(Message::GlobalSee(stadium.global_sight(player.side))));
        for (moment, event) in game.events() {
            let typed = crate::server::agents::message_for(player.side, *moment, event);
            assert_eq!(text::news(player.side, *moment, event).map(read), typed);
        }
    }
    let (stadium, messages) = (game.stadium(), text::parameter_messages(game.stadium(), 19));
    let read = |index: usize| parse_message(messages[index].as_bytes(), "Home").unwrap();
    assert_eq!(read(0), Message::ServerParameters(Box::new(stadium.settings.server.clone())));
    assert_eq!(read(5), Message::PlayerType(text::announced_types(stadium)[3].clone()));
    let decay = stadium.types[3].player_decay;
    assert!(messages[5].contains(&format!("(player_decay {})", (decay * 1e6).round() / 1e6)), "{}", messages[5]);
}

#[test]
fn the_server_reads_our_commands_as_they_were_meant() {
    let direction = Angle::from_degrees(-33.5);
    let (leg, other) = (Leg { power: 80.25, direction }, Leg { power: 0.0, direction: Angle::HALF_TURN });
    for body in [
        BodyCommand::Dash(leg),
        BodyCommand::Turn { moment: -170.125 },
        BodyCommand::Kick { power: 55.5, direction },
        BodyCommand::Tackle { direction, foul: true },
        BodyCommand::Catch { direction },
        BodyCommand::Move(Vector::new(-20.0, 0.5)),
    ] {
        let commands = Commands { body: Some(body), say: Some("a (b".into()), ..Commands::default() }.to_string();
        let read: Vec<_> = text::player_requests(&commands).collect();
        assert_eq!(read, [Some(PlayerRequest::Body(body)), Some(PlayerRequest::Say("a (b"))]);
    }
    let dash = BodyCommand::TwoLegDash([leg, other]).to_string();
    assert_eq!(text::player_requests(&dash).collect::<Vec<_>>(), [Some(PlayerRequest::Legs([Some(leg), Some(other)]))]);
}

fn host_with_two_players_and_a_coach() -> Host {
    let mut host = Host::vacant(&Settings::with(["server::half_time=30", "server::connect_wait=20"]).unwrap(), 1);
    for (text, kind) in [
        ("(init A (version 19) (goalie))", Port::Players),
        ("(init B (version 18))", Port::Players),
        ("(init A (version 19))", Port::Coaches),
    ] {
        host.admit(text, kind).unwrap();
    }
    host.clients.outbox.clear();
    host
}

#[test]
fn advice_reaches_only_the_coach_s_own_team() {
    let mut host = host_with_two_players_and_a_coach();
    for slot in [0, 11] {
        host.receive(Seat::Player(slot), b"(clang (ver 7 8))\0");
    }
    host.receive(Seat::Coach(0), format!("{}\0", CoachCommand::Freeform("go (left)".into())).as_bytes());
    host.step();
    let advice = Message::Speech { time: 0, speaker: Speaker::Coach(Side::Left), text: "go (left)".into() };
    let told =
        host.clients.outbox.iter().filter(|(_, text)| parse_message(text.as_bytes(), "A").as_ref() == Some(&advice));
    assert_eq!(told.map(|(seat, _)| *seat).collect::<Vec<_>>(), [Seat::Player(0)]);
}

#[test]
fn a_coach_hears_speech_before_the_next_cycle_s_calls() {
    let mut host = host_with_two_players_and_a_coach();
    host.stadium.kick_off();
    host.announce();
    host.clients.outbox.clear();
    host.stadium.clock.time = 299;
    host.receive(Seat::Player(11), b"(say \"hi\")\0");
    host.step();
    let told: Vec<_> =
        host.clients.outbox.iter().filter(|(seat, _)| *seat == Seat::Coach(0)).map(|(_, text)| text).collect();
    assert_eq!(told[..2], ["(hear 299 (p \"B\" 1) \"hi\")", "(hear 300 referee half_time)"]);
}

#[test]
fn a_json_monitor_gets_the_parameters_and_every_cycle() {
    let mut host = host_with_two_players_and_a_coach();
    let monitor = host.admit("(dispinit version -1)", Port::Players).unwrap();
    host.receive(Seat::Player(11), b"(move -10.5 3)(attentionto A 1)(pointto 5 0)\0");
    host.step();
    let told = host.clients.outbox.iter().filter(|(seat, text)| *seat == monitor && text.len() < DATAGRAM_BYTES);
    let told: Vec<serde_json::Value> = told.map(|(_, text)| serde_json::from_str(text).unwrap()).collect();
    for (index, path, value) in [
        (0, "/server_param/half_time", "30"),
        (0, "/server_param/use_offside", "true"),
        (0, "/server_param/game_log_dir", r#""./""#),
        (1, "/player_param/allow_mult_default_type", "false"),
        (19, "/player_type/id", "17"),
        (20, "/show/stime", "1"),
        (20, "/show/mode", r#""before_kick_off""#),
        (20, "/show/team/r", r#"{"name":"B","score":0}"#),
        (20, "/show/players/0/state", "9"),
        (20, "/show/players/11/x", "10.5"),
        (20, "/show/players/11/px", "15.5"),
        (20, "/show/players/11/fside", r#""l""#),
    ] {
        assert_eq!(told[index].pointer(path).unwrap().to_string(), value, "{path}");
    }
    assert!(told[0]["server_param"].get("synch_wait").is_none());
}

#[test]
fn the_neck_and_recovery_read_as_on_rcssserver() {
    let mut host = Host::vacant(&Settings::with(["server::recover_init=0.7"]).unwrap(), 1);
    let seat = host.admit("(init A (version 19))", Port::Players).unwrap();
    for reading in [14, 29, 45, 59] {
        host.clients.outbox.clear();
        host.receive(seat, b"(turn_neck 15)\0");
        host.step();
        assert!(host.clients.outbox[0].1.contains(&format!("(head_angle {reading})")), "{:?}", host.clients.outbox[0]);
    }
    assert_eq!(host.stadium.frame().players[0].recovery, 1.0);
}

#[test]
fn a_refusal_gives_the_reason() {
    let mut host = host_with_two_players_and_a_coach();
    for (text, kind, word) in [
        ("(init A (version 6))", Port::Players, "illegal_client_version"),
        ("(init A)", Port::Players, "illegal_client_version"),
        ("(dispinit version 2)", Port::Players, "illegal_client_version"),
        ("(init C (version 19))", Port::Players, "no_more_team"),
        ("(init A (goalie) (version 19))", Port::Players, "no_more_player_or_goalie_or_illegal_client_version"),
        ("(init SixteenLettersLo (version 19))", Port::Players, "illegal_teamname_or_too_long_teamname"),
        ("(init A{B (version 19))", Port::Players, "illegal_teamname_or_too_long_teamname"),
        ("(init *A (version 19))", Port::Players, "illegal_teamname"),
        ("(init B b%ss (version 19))", Port::Coaches, "illegal_coachname_or_too_long_coachname"),
        ("(reconnect A 2)", Port::Players, "no_such_team_or_player"),
        ("(init A Boss (version 19))", Port::Coaches, "already_have_coach"),
        ("(init C (version 19))", Port::Coaches, "no_such_team"),
    ] {
        assert_eq!(host.admit(text, kind), Err(word), "{text}");
    }
    host.stadium.change_mode(PlayMode::PlayOn);
    assert_eq!(host.admit("(reconnect A 1)", Port::Players), Err("cannot_reconnect_while_playon"));
}

#[test]
fn fuzz_datagrams_to_the_server() {
    let samples = [
        "(dash 100 -30.5)(turn_neck 10)(change_view narrow high)(say \"ab (c\")(done)\0",
        "(dash (l 100 0) (r 50 180))(change_focus 10 -20)(pointto 30 1e2)(attentionto opp 1)\0",
        "(move -0.4 0)(kick 100 20)(gaussian_see)(ear (on our partial))(clang (ver 7 8))(score)(sense_body)\0",
        "(tackle 10 on)(catch -45)(turn 180)(say hello)(attentionto B 1)(pointto off)(compression 3)\0",
        "(say (freeform \"x y\"))\0",
        "(say (define (definerule R direc ((true) (do our {1} (hold))))))\0",
        "(change_player_type 1 12)\0",
        "(change_player_type 1 goalie)(eye on)(look)(check_ball)\0",
        "(team_graphic (0 1 \"1 2 1 1\" \"a c None\" \"a\" \"a\"))\0",
        "(init A (version 19) (goalie))\0",
        "(reconnect A 1)\0",
        "(dispinit version 5)\0",
        "(dispfoul 100 -200 1)\0",
        "(dispplayer -1 1 0 0 90)\0",
        "(dispcard 1 1 yellow)\0",
    ];
    let mut host = host_with_two_players_and_a_coach();
    let mut rounds = 0;
    crate::fuzzing::fuzz(&samples, |datagram| {
        rounds += 1;
        if rounds % 200 == 0 {
            host = host_with_two_players_and_a_coach();
            host.admit("(dispinit version 5)", Port::Players).unwrap();
        }
        for seat in [Seat::Player(0), Seat::Player(11), Seat::Coach(0), Seat::Monitor(0)] {
            host.receive(seat, datagram);
        }
        for kind in [Port::Players, Port::Coaches, Port::Trainer] {
            let _ = host.admit(&dispatch::text_of(datagram), kind);
        }
        host.step();
        let players = host.stadium.players.iter().map(|player| player.position().length() + player.gaze().degrees());
        assert!((players.sum::<f64>() + host.stadium.ball.position.length()).is_finite());
        assert!(host.clients.outbox.drain(..).all(|(_, message)| message.len() < DATAGRAM_BYTES && message.is_ascii()));
    });
}

struct Running {
    port: u16,
    stop: Arc<AtomicBool>,
    /// Gives the clock at the end, too.
    thread: JoinHandle<(Option<Halt>, u32, Clients)>,
}

fn serve(options: &[&str]) -> Running {
    let options = ["port=0", "synch_mode=on"].iter().chain(options).map(|option| format!("server::{option}"));
    let (mut settings, stop) = (Settings::with(options).unwrap(), Arc::new(AtomicBool::new(false)));
    let (flag, (sender, port)) = (Arc::clone(&stop), std::sync::mpsc::channel());
    let thread = std::thread::spawn(move || {
        let is_stopped = || flag.load(Ordering::Relaxed);
        let mut network = Network::bind(&mut settings, Ipv4Addr::LOCALHOST.into(), &is_stopped).unwrap();
        sender.send(settings.rules.port as u16).unwrap();
        let mut game = Host::vacant(&settings, 1);
        (
            game.play(&mut network, &mut []).err().map(|error| error.downcast().unwrap()),
            game.stadium.clock.time,
            game.clients,
        )
    });
    Running { port: port.recv().unwrap(), stop, thread }
}

/// Sends a first message, and returns a socket joined to the port that answered, with the answer.
fn dial(port: u16, greeting: &str) -> (UdpSocket, String) {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    socket.send_to(format!("{greeting}\0").as_bytes(), (Ipv4Addr::LOCALHOST, port)).unwrap();
    let mut buffer = [0; DATAGRAM_BYTES];
    let (length, from) = socket.recv_from(&mut buffer).unwrap();
    socket.connect(from).unwrap();
    (socket, printable(&buffer[..length]))
}

/// Answers every `(think)` until a message contains `wanted`.
fn play_until(socket: &UdpSocket, wanted: &str) {
    let mut buffer = [0; DATAGRAM_BYTES];
    loop {
        let length = socket.recv(&mut buffer).unwrap();
        let message = printable(&buffer[..length]);
        if message.contains(wanted) {
            return;
        } else if message == "(think)" {
            socket.send(b"(turn 10)(done)\0").unwrap();
        }
    }
}

#[test]
fn a_killed_player_is_noticed_and_can_reconnect() {
    let server =
        serve(&["half_time=1", "nr_normal_halfs=1", "nr_extra_halfs=0", "penalty_shoot_outs=off", "auto_mode=off"]);
    let (first, answer) = dial(server.port, "(init A (version 19))");
    assert_eq!(answer, "(init l 1 before_kick_off)");
    assert_ne!(first.peer_addr().unwrap().port(), server.port);
    let (monitor, _) = dial(server.port, "(dispinit version 5)");
    play_until(&monitor, "((l 1) 0 0x1 ");
    drop(first);
    play_until(&monitor, "((l 1) 0 0 ");

    let (second, answer) = dial(server.port, "(reconnect A 1)");
    assert_eq!(answer, "(reconnect l before_kick_off)");
    second.send(b"(turn left)\0").unwrap();
    monitor.send(b"(dispstart)\0").unwrap();
    play_until(&second, "time_over");
    second.send(b"(bye)\0").unwrap();
    let (halt, time, clients) = server.thread.join().unwrap();
    assert_eq!((halt, time, clients.protocol_errors), (None, 10, 1));
    assert_eq!(clients.dropouts, [clients::Dropout { side: Side::Left, number: 1, time: 0, has_returned: true }]);
}

#[test]
fn a_trainer_and_the_oldest_player_meet_in_real_time() {
    let server = serve(&["synch_mode=off", "coach=on", "game_over_wait=10"]);
    let (trainer, answer) = dial(server.port + TRAINER_PORT_OFFSET, "(init (version 19))");
    assert_eq!(answer, "(init ok)");
    // This player keeps to the first port, and ends its text with no NUL.
    let player = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    player.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    for text in ["(init A (version 7))", "(change_view narrow low)"] {
        player.send_to(text.as_bytes(), (Ipv4Addr::LOCALHOST, server.port)).unwrap();
    }
    play_until(&player, "(init l 1");
    for text in ["(move (player A 1) -10 0 0)\0", "(move (ball) 0 1.77)\0", "(change_mode time_over)\0"] {
        trainer.send(text.as_bytes()).unwrap();
    }
    play_until(&player, "((b) 10)");
    assert_eq!(server.thread.join().unwrap().0, None);
}

#[test]
fn synch_mode_gives_up_on_a_silent_client_after_the_wait_that_is_set() {
    let server = serve(&["synch_wait=1", "connect_wait=5"]);
    let (_silent, _) = dial(server.port, "(init A (version 19))");
    assert_eq!(server.thread.join().unwrap().0, Some(Halt::Stalled(vec![Seat::Player(0)])));
}

#[test]
fn a_taken_port_is_named_and_a_server_can_be_stopped() {
    let server = serve(&[]);
    let mut settings = Settings::with([format!("server::port={}", server.port)]).unwrap();
    let error = Network::bind(&mut settings, Ipv4Addr::LOCALHOST.into(), &|| false).err().unwrap();
    assert!(error.to_string().contains(&server.port.to_string()));
    server.stop.store(true, Ordering::Relaxed);
    assert_eq!(server.thread.join().unwrap().0, Some(Halt::Stopped));
}
