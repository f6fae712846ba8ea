//! Speech between players: one short message from each team a cycle, within earshot.

use rand::Rng;

use super::actions::Complaint;
use super::stadium::Stadium;
use crate::gamelog::Moment;
use crate::physics::Random;
use crate::protocol::Side;

/// Keeps a client that floods the server from filling its memory.
const MAX_UTTERANCES: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct Utterance {
    pub(super) clock: Moment,
    pub(super) speaker: usize,
    pub(super) text: String,
    /// A bit for the slot of each other player who was within earshot.
    audience: u32,
}

pub(super) fn is_speakable(character: char) -> bool {
    character.is_ascii_alphanumeric() || " ().+-*/?<>_".contains(character)
}

impl Stadium {
    /// An overlong message vanishes without a word, as on rcssserver.
    pub(super) fn say(&mut self, speaker: usize, text: &str) -> Result<(), Complaint> {
        if text.is_empty() || !text.chars().all(is_speakable) {
            return Err(Complaint::Error("illegal_command_form"));
        }
        let server = &self.settings.server;
        if text.len() <= server.say_msg_size as usize && self.speech.len() < MAX_UTTERANCES {
            let (source, range_squared) = (self.players[speaker].position(), server.audio_cut_dist.powi(2));
            let near = |slot: &usize| self.players[*slot].position().distance_squared(source) <= range_squared;
            let others = (0..self.players.len()).filter(|slot| *slot != speaker);
            let audience = others.filter(near).map(|slot| 1 << slot).sum();
            self.speech.push(Utterance { clock: self.clock, speaker, text: text.to_owned(), audience });
            self.players[speaker].counts.say += 1;
        }
        Ok(())
    }

    /// Calls `hear` with what reaches `listener` this cycle, its own words first, and whether the text came through.
    pub(super) fn listen(&self, listener: usize, random: &mut Random, mut hear: impl FnMut(&Utterance, bool)) {
        self.audible.iter().filter(|utterance| utterance.speaker == listener).for_each(|own| hear(own, true));
        let player = &self.players[listener];
        for side in Side::BOTH {
            let ear = player.ears[side.index()];
            let in_range = self.audible.iter().filter(|utterance| {
                utterance.audience & 1 << listener != 0 && self.players[utterance.speaker].side == side
            });
            let count = in_range.clone().count();
            if count == 0 || !ear.complete {
                continue;
            }
            let attended = in_range.clone().position(|utterance| Some(utterance.speaker) == player.attention);
            let chosen = attended.unwrap_or_else(|| random.random_range(0..count as u32) as usize);
            for (place, utterance) in in_range.enumerate().filter(|(place, _)| *place == chosen || ear.partial) {
                hear(utterance, place == chosen);
            }
        }
    }
}
