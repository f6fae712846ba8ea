//! Block: gets between the ball's carrier and our goal, then closes it down.

use super::duties::GOALS_PER_METRE;
use super::inputs::{MARGIN, Reading};
use super::labels;
use super::learned_fields::PostKind;
use super::running::BLOCK_RESERVE;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::team::prediction::chase::Legs;
use crate::team::vocabulary::{Term, Unit, parameters};

parameters! {
    [Blocking]
    CHALLENGE_METRES: Metres 0.0..=8.0 .main(), "A blocker this near the ball goes for it";
}

/// A blocker is in the way when it is this near the carrier's line, up to this far beyond its own point on it.
const ON_LINE_METRES: f64 = 1.0;
const BEYOND_POINT_METRES: f64 = 3.0;
/// A player that cannot dash harder than this would be passed, and stands off.
const CHALLENGE_POWER: f64 = 60.0;
const CHALLENGE_GAP_METRES: f64 = 0.3;
const FEWEST_CHALLENGE_CYCLES: usize = 2;
const TOLERANCE_METRES: f64 = 0.4;
const SHUFFLE_METRES: f64 = 1.5;
/// A lead or a lag beyond this adds nothing to a block's worth.
const TELLING_LEAD_CYCLES: f64 = 10.0;

#[derive(Default)]
pub(super) struct Block;

impl Skill for Block {
    fn declaration() -> Declaration {
        Declaration::new("Block", "Gets in the carrier's way and closes it down").parameters(PARAMETERS).finds(
            Term::new(
                "Block_Lead",
                Unit::Cycles,
                MARGIN,
                "By how much the player is better placed to block than any team-mate",
            )
            .labelled(labels::LEAD),
            Reading::Situation(|situation| situation.duties.block.map_or(MARGIN.0, |block| block.lead)),
        )
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let Some(block) = situation.duties.block else { return };
        // A player runs about a metre a cycle.
        let worth = GOALS_PER_METRE * block.lead.clamp(-TELLING_LEAD_CYCLES, TELLING_LEAD_CYCLES);
        offers.push(Candidate {
            player: Some(situation.world.race.opponent.number),
            ..situation.run(block.point, worth)
        });
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (world, position, point) = (situation.world, situation.position(), candidate.target);
        let ball = world.race.ball_after(world.race.opponent.cycles);
        let on_line = position.nearest_on_segment(ball, point + (point - ball).with_length(BEYOND_POINT_METRES));
        let power = situation.pace(situation.tactics[&BLOCK_RESERVE]);
        let is_near = position.distance(ball) < situation.tactics[&CHALLENGE_METRES];
        if position.distance(on_line) < ON_LINE_METRES && is_near && power > CHALLENGE_POWER {
            // It steps at the ball face on, so that a kick or a tackle is possible as soon as it is in reach.
            let cycles = (position.distance(ball) as usize).max(FEWEST_CHALLENGE_CYCLES);
            Intent::from(Legs::new(world).approach(ball, cycles, CHALLENGE_GAP_METRES).first_command).toward(ball)
        } else {
            situation.defend(PostKind::Block, point, |point| {
                situation.take_place(point, power, TOLERANCE_METRES, SHUFFLE_METRES)
            })
        }
    }
}
