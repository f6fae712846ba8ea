use super::*;
use crate::engines::agenda::Content;

#[test]
fn an_opponents_words_are_ignored() {
    let text =
        codec::encode(&crate::engines::agenda::Message::new(4, None, Content::Information(Note::Taker))).unwrap();
    for (speaker, is_heard) in [(Speaker::Opponent, false), (Speaker::TeamMate(4), true)] {
        let mut player =
            Player::new(Arc::new(Team::builtin().unwrap()), Setup { number: 7, seed: 1, has_two_leg_dash: true });
        player.receive(&Message::Body(Default::default()));
        player.receive(&Message::Speech { time: 0, speaker, text: text.clone() });
        player.decide();
        assert_eq!(player.thought.agenda.speech().any(|speech| speech.name() == "INFORMED"), is_heard);
    }
}

#[test]
fn a_clone_plays_on_as_the_original_does() {
    let file = std::fs::File::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/senses/player-7.txt.gz"));
    let recording = std::io::read_to_string(flate2::read::GzDecoder::new(file.unwrap())).unwrap();
    let setup = Setup { number: 7, seed: 1, has_two_leg_dash: true };
    let [mut original, mut copied] = [(); 2].map(|()| Player::new(Arc::new(Team::builtin().unwrap()), setup));
    let mut decisions = 0;
    for datagram in recording.lines().filter_map(|line| line.get(line.find('(')?..)) {
        let Some(message) = crate::soccer::protocol::parse_message(datagram.as_bytes(), "A") else { continue };
        if matches!(message, Message::Body(_)) {
            copied = copied.clone();
            assert_eq!(copied.decide(), original.decide());
            decisions += 1;
        }
        original.receive(&message);
        copied.receive(&message);
    }
    assert!(decisions > 100, "{decisions}");
}
