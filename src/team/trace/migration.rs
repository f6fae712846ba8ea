//! Turns the chunks of version 1 into today's. They listed passes in place of candidates, and no deciding rules.

use super::sections::{FINE, PERCENT, SCORE_STEPS, unpack_to_texts};
use super::{Candidate, Header, Record};

const PASSES_SECTION: usize = 8;

/// `None` if the bytes are damaged.
pub(super) fn records_of_version_1(mut bytes: &[u8], header: &Header) -> Option<Vec<Record>> {
    let (mut records, sections) = unpack_to_texts(&mut bytes, header)?;
    let Some(skill) = header.skills.iter().position(|name| name == "Pass") else { return Some(records) };
    for (record, passes) in records.iter_mut().zip(&sections[PASSES_SECTION]) {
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
    Some(records)
}
