use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn place() -> impl Strategy<Value = Vector> {
    let (x, y) = (prop_oneof![Just(55.0), Just(-55.0), -55.0..55.0], prop_oneof![Just(37.0), -37.0..37.0]);
    (x, y).prop_map(|(x, y)| Vector::new(x, y))
}

fn ball() -> impl Strategy<Value = BallNote> {
    (place(), -3.0..=3.0, -3.0..=3.0).prop_map(|(position, x, y)| BallNote { position, velocity: Vector::new(x, y) })
}

fn speaker() -> impl Strategy<Value = SelfNote> {
    (place(), -180.0..=180.0, any::<bool>()).prop_map(|(position, degrees, is_running)| SelfNote {
        position,
        heading: Angle::from_degrees(degrees),
        is_running,
    })
}

fn opponent() -> impl Strategy<Value = Option<OpponentNote>> {
    prop::option::of((1..=11u8, place()).prop_map(|(number, position)| OpponentNote { number, position }))
}

/// Sends a message over the air, checking that the server would carry it.
fn relay(receiver: Option<u8>, content: Content<Note>) -> Content<Note> {
    let words = encode(&Message::new(4, receiver, content)).unwrap();
    assert_eq!(words.len(), 10);
    assert!(words.chars().all(|letter| letter.is_ascii_alphanumeric() || " .+-*/?<>_".contains(letter)));
    let heard = decode(4, &words).unwrap();
    assert_eq!((heard.sender, heard.receiver), (4, receiver));
    heard.content
}

fn assert_within(said: Vector, heard: Vector, precision: f64) {
    assert!((said.x - heard.x).abs().max((said.y - heard.y).abs()) <= precision + 1e-9, "{said:?} became {heard:?}");
}

fn assert_ball(said: BallNote, heard: BallNote) {
    assert_within(said.position, heard.position, 0.05);
    assert_within(said.velocity, heard.velocity, 0.02);
}

fn assert_speaker(said: SelfNote, heard: SelfNote) {
    assert_within(said.position, heard.position, 0.15);
    assert!((said.heading - heard.heading).abs_degrees() <= 11.25 + 1e-9);
    assert_eq!(said.is_running, heard.is_running);
}

fn assert_opponent(said: Option<OpponentNote>, heard: Option<OpponentNote>) {
    assert_eq!(said.map(|note| note.number), heard.map(|note| note.number));
    if let (Some(said), Some(heard)) = (said, heard) {
        assert_within(said.position, heard.position, 0.375);
    }
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_ball_report_survives(said in ball(), said_error in 0..4usize, said_opponent in opponent()) {
        let heard = relay(None, Content::Information(Note::Ball { ball: said, error: said_error, opponent: said_opponent }));
        let Content::Information(Note::Ball { ball, error, opponent }) = heard else { panic!("{heard:?}") };
        assert_ball(said, ball);
        assert_eq!(said_error, error);
        assert_opponent(said_opponent, opponent);
    }

    #[test]
    fn a_report_of_players_survives(said in speaker(), first in opponent(), second in opponent()) {
        let heard = relay(None, Content::Information(Note::Players { speaker: said, opponents: [first, second] }));
        let Content::Information(Note::Players { speaker, opponents }) = heard else { panic!("{heard:?}") };
        assert_speaker(said, speaker);
        assert_opponent(first, opponents[0]);
        assert_opponent(second, opponents[1]);
    }

    #[test]
    fn a_request_to_receive_survives(receiver in 1..=11u8, said_point in place(), said in ball(), said_set_up: bool) {
        let payload = Some(Note::Pass { point: said_point, ball: said, is_set_up: said_set_up });
        let heard = relay(Some(receiver), Content::Request { skill: RECEIVE, payload });
        let Content::Request { skill: RECEIVE, payload: Some(Note::Pass { point, ball, is_set_up }) } = heard else { panic!("{heard:?}") };
        assert_within(said_point, point, 0.375);
        assert_ball(said, ball);
        assert_eq!(said_set_up, is_set_up);
    }

    #[test]
    fn a_request_to_pass_survives(receiver in 1..=11u8, said in speaker(), told in opponent()) {
        let heard = relay(Some(receiver), Content::Request { skill: PASS, payload: Some(Note::Call { speaker: said, opponent: told }) });
        let Content::Request { skill: PASS, payload: Some(Note::Call { speaker, opponent }) } = heard else { panic!("{heard:?}") };
        assert_opponent(told, opponent);
        assert_speaker(said, speaker);
    }

    #[test]
    fn the_contract_net_survives(receiver in 1..=11u8, cycles_left in 0..32u64, said in -400.0..400.0f64) {
        for (receiver, content) in [
            (None, Content::Announcement { skill: TAKE_RESTART, payload: None, cycles_left }),
            (Some(receiver), Content::Award { skill: TAKE_RESTART, payload: None }),
            (None, Content::Information(Note::Taker)),
        ] {
            assert_eq!(relay(receiver, content), content);
        }
        let heard = relay(Some(receiver), Content::Bid { skill: TAKE_RESTART, value: said });
        let Content::Bid { skill: TAKE_RESTART, value } = heard else { panic!("{heard:?}") };
        assert!((said - value).abs() <= 0.125 + 1e-9);
    }

    #[test]
    fn words_of_the_wrong_length_or_alphabet_are_ignored(words in "\\PC{0,9}#|[a-z]{0,9}|[a-z]{11,20}") {
        assert_eq!(decode(4, &words), None);
    }
}

#[test]
fn most_garbled_messages_are_ignored() {
    let words = encode(&Message::new(4, Some(9), Content::Award { skill: TAKE_RESTART, payload: None })).unwrap();
    let garbled = (0..LENGTH).flat_map(|at| ALPHABET.map(|letter| (at, letter))).map(|(at, letter)| {
        let mut bytes = words.as_bytes().to_vec();
        bytes[at] = letter;
        String::from_utf8(bytes).unwrap()
    });
    let accepted = garbled.filter(|garbled| *garbled != words && decode(4, garbled).is_some()).count();
    assert!(accepted < LENGTH * ALPHABET.len() / 20, "{accepted} were taken for messages");
}

#[test]
fn a_call_with_every_field_at_its_greatest_fits_and_comes_back() {
    for call in [
        Call { routine: MOST_ROUTINES as u8 - 1, is_mirrored: true, holders: [11; MOST_PARTS], cycles_to_kick: 255 },
        Call { routine: 0, is_mirrored: false, holders: [9, 7, 0, 2, 0, 0, 0, 0, 0, 10], cycles_to_kick: 0 },
    ] {
        let content = Content::Request { skill: SET_PIECE_RUN, payload: Some(Note::Routine(call)) };
        assert_eq!(relay(None, content), content);
    }
}

#[test]
fn the_fullest_report_of_players_fits() {
    let corner = Vector::new(56.0, 38.0);
    let speaker = SelfNote { position: corner, heading: Angle::from_degrees(-22.5), is_running: true };
    let opponents = [Some(OpponentNote { number: 11, position: corner }); 2];
    let heard = relay(None, Content::Information(Note::Players { speaker, opponents }));
    let Content::Information(Note::Players { opponents: [_, last], .. }) = heard else { panic!("{heard:?}") };
    assert_opponent(Some(OpponentNote { number: 11, position: Vector::new(55.0, 37.0) }), last);
}
