use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sexp::{Atom, Sexp};

use super::*;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{LANDMARKS, Line};
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::physics::{PlayerType, ServerParameters};
use crate::soccer::protocol::{BodySense, Card, Change, Collisions, CommandCounts, Sight, Sighting};

const TEAM: &str = "ab-c_2";
const SEE: &str = "(see 41 ((f c) 12.3 -4 -0 0.1) ((F) 1.5 170) ((g r) 60.3 7) ((b) 6 12 -1.2e-05 -2.5) \
    ((p \"ab-c_2\" 7) 8.2 30 0.164 -1 -45 10 k) ((p \"them\" 1 goalie) 20.1 -3 0 0 90 0 15 t) ((p \"them\") 40.4 9 33) \
    ((p) 60 1) ((P) 2 -120) ((l r) 58 -83))";
const BODY: &str = "(sense_body 41 (view_mode high narrow) (stamina 7945.5 0.98 130555) (speed 0.24 -12) \
    (head_angle -30) (kick 1) (dash 2) (turn 3) (say 4) (turn_neck 5) (catch 6) (move 7) (change_view 8) \
    (change_focus 0) (arm (movable 0) (expires 0) (target 0 0) (count 0)) (focus (target l 9) (count 1)) \
    (tackle (expires 3) (count 10)) (collision (ball) (post)) (foul (charged 2) (card yellow)) (focus_point 12.5 0))";
const SEE_GLOBAL: &str = "(see_global 9 ((g r) 52.5 0) ((g l) -52.5 0) ((b) 1 2 0.5 -0.25) \
    ((p \"ab-c_2\" 1 goalie) -50 0 0.1 0 90 0 k y) ((p \"them\" 11) 3 -4 0 1e-07 -180 10 45 t))";
const SERVER: &str = "(server_param (ball_decay 0.9)(minneckang -90)(game_log_dir \"C:\\a (b;\\\")(new (a (b)))\
    (landmark_file \"\")(synch_mode 1)(stamina_capacity -1))";
const OTHERS: [&str; 8] = [
    "(init l 3 before_kick_off)",
    "(reconnect r free_kick_l)",
    "(hear 5 -30 our 4 \"a)(b\")",
    "(hear 5 referee red_card_l_4)",
    "(hear 0 online_coach_left (freeform \"go (on)\"))",
    "(hear 5 (p \"them\" 2) \"hi\")",
    "(player_type (id 3)(player_decay 0.45))",
    "(change_player_type 2 17)",
];

fn read(text: &str) -> Option<Message> {
    parse_message(format!("{text}\0").as_bytes(), TEAM)
}

fn sight(text: &str) -> Sight {
    match read(text) {
        Some(Message::See(sight)) => sight,
        other => panic!("{text} gave {other:?}"),
    }
}

fn samples() -> impl Iterator<Item = &'static str> {
    [SEE, BODY, SEE_GLOBAL, SERVER].into_iter().chain(OTHERS)
}

#[test]
fn reads_every_kind_of_thing_seen() {
    let sight = sight(SEE);
    assert_eq!(sight.time, 41);
    let names: Vec<_> = sight.landmarks.iter().map(|(index, _)| LANDMARKS[*index].name.as_str()).collect();
    assert_eq!(names, ["f c", "g r"]);
    assert_eq!(sight.lines, [(Line::Right, Sighting { distance: 58.0, degrees: -83.0, change: None })]);
    assert_eq!(sight.ball.unwrap().change, Some(Change { distance: -1.2e-5, degrees: -2.5 }));
    let players = sight.players.iter().map(|seen| {
        (seen.is_team_mate, seen.number, seen.is_goalie, seen.body_degrees, seen.is_tackling, seen.has_kicked)
    });
    let nameless = (None, None, false, None, false, false);
    let expected = [
        (Some(true), Some(7), false, Some(-45.0), false, true),
        (Some(false), Some(1), true, Some(90.0), true, false),
        (Some(false), None, false, None, false, false),
        nameless,
        nameless,
    ];
    assert_eq!(players.collect::<Vec<_>>(), expected);
    assert_eq!(sight.players[2].sighting.change, None, "a third number is a pointing arm");
}

#[test]
fn knows_every_landmark() {
    for (index, landmark) in LANDMARKS.iter().enumerate() {
        assert_eq!(sight(&format!("(see 0 (({}) 1 2))", landmark.name)).landmarks[0].0, index);
    }
}

#[test]
fn reads_the_body() {
    let counts = CommandCounts {
        kick: 1,
        dash: 2,
        turn: 3,
        say: 4,
        turn_neck: 5,
        catch: 6,
        moves: 7,
        change_view: 8,
        tackle: 10,
        ..Default::default()
    };
    let expected = BodySense {
        time: 41,
        view: ViewWidth::Narrow,
        stamina: 7945.5,
        effort: 0.98,
        capacity: 130555.0,
        speed: 0.24,
        speed_degrees: -12.0,
        neck_degrees: -30.0,
        counts,
        attention: Some(9),
        tackle_cycles: 3,
        fouled_cycles: 2,
        collisions: Collisions { ball: true, player: false, post: true },
        card: Card::Yellow,
        focus_metres: Some(12.5),
    };
    assert_eq!(read(BODY), Some(Message::Body(expected)));
    let calm = BODY.replace("(target l 9)", "(target none)").replace("(ball) (post)", "none");
    let expected = BodySense { attention: None, collisions: Collisions::default(), ..expected };
    assert_eq!(read(&calm), Some(Message::Body(expected)));
}

#[test]
fn reads_the_short_messages() {
    let speech = |speaker, text: &str| Message::Speech { time: 5, speaker, text: text.into() };
    for (text, expected) in [
        ("(init r 11 goal_l)", Message::Init { side: Side::Right, number: 11, mode: PlayMode::AfterGoal(Side::Left) }),
        ("(reconnect l before_kick_off)", Message::Reconnect { side: Side::Left, mode: PlayMode::BeforeKickOff }),
        ("(hear 5 referee play_on)", Message::Referee { time: 5, call: Call::Mode(PlayMode::PlayOn) }),
        ("(hear 5 -30 our 4 \")) (see 1\")", speech(Speaker::TeamMate(4), ")) (see 1")),
        ("(hear 5 12 opp \"x\")", speech(Speaker::Opponent, "x")),
        ("(hear 5 self \"x\")", speech(Speaker::Myself, "x")),
        ("(hear 5 coach \"x\")", speech(Speaker::Trainer, "x")),
        ("(hear 5 online_coach_right (freeform \"a (b\"))", speech(Speaker::Coach(Side::Right), "a (b")),
        ("(hear 5 online_coach_left (info (6000 (true) \"x\")))", Message::Other),
        ("(hear 5 our 4)", Message::Other),
        ("(change_player_type 2 17)", Message::ChangePlayerType { number: 2, type_id: Some(17) }),
        ("(change_player_type 2)", Message::ChangePlayerType { number: 2, type_id: None }),
        ("(change_player_type 2 goalie)", Message::Other),
        ("(think)", Message::Think),
        ("(ok clang (ver 7 8))", Message::Other),
        ("(fullstate 1 (pmode play_on) ((b) 0 0 0 0))", Message::Other),
        ("(error no team \x1bwith name)", Message::Error("no team ~with name".into())),
        ("(warning too_many_moves)", Message::Warning("too_many_moves".into())),
    ] {
        assert_eq!(read(text), Some(expected), "{text}");
    }
}

#[test]
fn reads_what_a_coach_is_told() {
    let Some(Message::GlobalSee(sight)) = read(SEE_GLOBAL) else { panic!("not read") };
    assert_eq!((sight.time, sight.ball_position), (9, Vector::new(1.0, 2.0)));
    assert_eq!(sight.ball_velocity, Vector::new(0.5, -0.25));
    let [ours, theirs] = sight.players[..] else { panic!("not two players") };
    assert!(ours.is_team_mate && ours.is_goalie && ours.has_kicked && !theirs.is_team_mate && theirs.is_tackling);
    assert_eq!((ours.motion.pose.heading.degrees(), ours.motion.velocity), (90.0, Vector::new(0.1, 0.0)));
    assert_eq!((theirs.number, theirs.motion.pose.position), (11, Vector::new(3.0, -4.0)));
    for (text, expected) in [
        ("(init r ok)", Message::CoachInit { side: Side::Right }),
        ("(hear 5 referee goal_l_2)", Message::Referee { time: 5, call: Call::parse("goal_l_2") }),
        (OTHERS[5], Message::Other),
        ("(clang (ver (p \"ab-c_2\" 1 goalie) 7 8))", Message::Other),
        ("(ok change_player_type 2 3)", Message::Other),
    ] {
        assert_eq!(read(text), Some(expected), "{text}");
    }
}

#[test]
fn takes_known_parameters_and_passes_over_the_rest() {
    let expected = ServerParameters { ball_decay: 0.9, synch_mode: true, stamina_capacity: -1.0, ..Default::default() };
    assert_eq!(read(SERVER), Some(Message::ServerParameters(Box::new(expected))));
    let expected = PlayerType { id: 3, player_decay: 0.45, ..PlayerType::default() };
    assert_eq!(read(OTHERS[6]), Some(Message::PlayerType(expected)));
    let deep = format!("(player_param (a 1){}{}(b 2.5))", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(
        read(&deep),
        Some(Message::PlayerParameters(vec![("a".into(), "1".into()), ("b".into(), "2.5".into())]))
    );
}

#[test]
fn keeps_the_usual_value_where_the_servers_would_break_prediction() {
    let text = "(server_param (ball_decay 1)(player_decay -0.4)(kick_power_rate 0)(simulator_step 0)(ball_rand nan)\
        (tackle_cycles -3)(quantize_step 0))";
    assert_eq!(read(text), Some(Message::ServerParameters(Box::default())));
}

#[test]
fn refuses_what_is_cut_short_or_garbled() {
    for text in samples() {
        assert!(read(text).is_some(), "{text}");
        for end in 0..text.len() {
            assert_eq!(read(&text[..end]), None, "{}", &text[..end]);
        }
    }
    for text in [
        "(weather 3)",
        "(think)(think)",
        "(init l 12 play_on)",
        "(see -1)",
        "(see 1 ((b) nan 0))",
        "(see 1 ((b) 1e999 0))",
        "(see 1 ((p \"them\" 0) 1 1))",
        "(sense_body 1)",
        "(hear 1 0 opp \"a\"b\")",
        "(hear 1 0 opp \"a\") (hear 1 referee time_over\")",
        "(hear 1 referee red_card_l_12)",
        "(player_type (id 4000))",
    ] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn fuzzed_datagrams_cause_no_panic() {
    crate::fuzzing::fuzz(&samples().collect::<Vec<_>>(), |datagram| {
        let shown = format!("{:?}", parse_message(datagram, TEAM));
        assert!(!shown.contains(": NaN") && !shown.contains(": inf") && !shown.contains(": -inf"), "{shown}");
    });
}

fn real(item: &Sexp) -> f64 {
    match item {
        Sexp::Atom(Atom::I(whole)) => *whole as f64,
        Sexp::Atom(Atom::F(real)) => *real,
        _ => panic!("{item} is not a number"),
    }
}

/// A number in one of the ways that the server may print it.
fn printed(range: std::ops::Range<f64>) -> impl Strategy<Value = String> {
    (range, 0..20_usize, any::<bool>()).prop_map(|(value, decimals, has_exponent)| {
        if has_exponent { format!("{value:.decimals$e}") } else { format!("{value:.decimals$}") }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

    #[test]
    fn agrees_with_a_general_reader_of_s_expressions(
        objects in prop::collection::vec(
            (0..LANDMARKS.len(), printed(0.0..130.0), printed(-180.0..180.0), printed(-3.0..3.0), printed(-90.0..90.0)),
            0..12,
        )
    ) {
        let written = objects.iter().map(|(index, a, b, c, d)| format!(" (({}) {a} {b} {c} {d})", LANDMARKS[*index].name));
        let text = format!("(see 7{})", written.collect::<String>());
        let Ok(Sexp::List(items)) = sexp::parse(&text) else { panic!("{text}") };
        let landmarks = sight(&text).landmarks;
        prop_assert_eq!(landmarks.len(), items.len() - 2);
        for (item, (index, sighting)) in items[2..].iter().zip(landmarks) {
            let Sexp::List(parts) = item else { panic!("{item}") };
            prop_assert_eq!(parts[0].to_string(), format!("({})", LANDMARKS[index].name));
            let change = sighting.change.unwrap();
            let numbers: Vec<_> = parts[1..].iter().map(real).collect();
            prop_assert_eq!(numbers, [sighting.distance, sighting.degrees, change.distance, change.degrees]);
        }
    }
}
