//! Speech between players: one short message from each team a cycle, within earshot.

use compact_str::CompactString;
use rand::Rng;

use super::actions::Complaint;
use super::stadium::Stadium;
use crate::soccer::physics::Random;
use crate::soccer::protocol::{Side, is_speakable};

/// Keeps a client that floods the server from filling its memory.
const MAX_UTTERANCES: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct Utterance {
    pub(super) speaker: usize,
    side: Side,
    pub(super) text: CompactString,
    /// A bit for the slot of each other player who was within earshot.
    audience: u32,
}

impl Utterance {
    pub(super) fn reaches(&self, listener: usize) -> bool {
        self.audience >> listener & 1 == 1
    }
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
            let side = self.players[speaker].side;
            self.speech.push(Utterance { speaker, side, text: text.into(), audience });
            self.players[speaker].counts.say += 1;
        }
        Ok(())
    }

    /// Calls `hear` with what reaches `listener` this cycle, its own words first, and whether the text came through.
    pub(super) fn listen(&self, listener: usize, random: &mut Random, mut hear: impl FnMut(&Utterance, bool)) {
        let player = &self.players[listener];
        // For each side, the indices of what was said in range. Gathering them takes no branch, for speed.
        let (mut in_range, mut counts) = ([[0; MAX_UTTERANCES]; 2], [0; 2]);
        for (index, utterance) in self.audible.iter().enumerate().take(MAX_UTTERANCES) {
            if utterance.speaker == listener {
                hear(utterance, true);
            }
            let side = utterance.side.index();
            in_range[side][counts[side]] = index as u16;
            counts[side] += usize::from(utterance.reaches(listener));
        }
        for ((indices, count), ear) in in_range.iter().zip(counts).zip(player.ears) {
            if count == 0 || !ear.complete {
                continue;
            }
            let at = |place: usize| &self.audible[usize::from(indices[place])];
            let attended = player.attention.and_then(|wanted| (0..count).find(|place| at(*place).speaker == wanted));
            let chosen = attended.unwrap_or_else(|| random.random_range(0..count as u32) as usize);
            for place in if ear.partial { 0..count } else { chosen..chosen + 1 } {
                hear(at(place), place == chosen);
            }
        }
    }
}
