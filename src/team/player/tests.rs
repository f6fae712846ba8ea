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
