//! Turns the chunks of version 1 into today's. They listed passes in place of candidates, and no deciding rules.

use super::sections::{FINE, PERCENT, SCORE_STEPS, unpack_to_texts, write_later_sections};
use super::{Candidate, Header};

const PASSES_SECTION: usize = 8;

/// `None` if the bytes are damaged.
pub(super) fn from_version_1(mut bytes: Vec<u8>, header: &Header) -> Option<Vec<u8>> {
    let (mut records, sections) = unpack_to_texts(&mut &bytes[..], header)?;
    let passing = header.skills.iter().position(|name| name == "Pass");
    for (record, passes) in records.iter_mut().zip(&sections[PASSES_SECTION]) {
        let Some(skill) = passing else { break };
        let act = record.acts.iter().find(|act| act.skill == skill);
        for (rank, &[x, y, receiver, chance, score]) in passes.as_chunks().0.iter().enumerate() {
            record.candidates.push(Candidate {
                skill,
                target: [x, y].map(|steps| f64::from(steps) / FINE),
                player: receiver.try_into().ok(),
                chance: f64::from(chance) / PERCENT,
                worth: f64::from(score) / SCORE_STEPS,
                // The rules weighed the skill as a whole, and it played the best pass, which is the first.
                weight: Some(act.map_or(0.0, |act| act.weight.unwrap_or(act.priority))),
                is_chosen: rank == 0 && act.is_some_and(|act| act.is_winner),
                effects: Vec::new(),
            });
        }
    }
    write_later_sections(&mut bytes, &records);
    Some(bytes)
}
