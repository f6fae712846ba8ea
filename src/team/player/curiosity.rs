//! A player that draws its kicks by lot and strays from its place, in the games that teach the correction and the fields.

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::Player;
use super::account::Weighed;
use super::overruling::Alternative;
use super::thought::Decision;
use crate::soccer::physics::Random;
use crate::soccer::protocol::PlayMode;
use crate::team::prediction::Prediction;
use crate::team::prediction::correction::CorrectionInputs;
use crate::team::prediction::judging::CURIOSITY;
use crate::team::skills::WEIGHT_PER_GOAL;
use crate::team::skills::learned_fields::Detour;

/// Only so many of the heaviest kicks are in a draw, and none with less than this share of the heaviest's odds.
const MOST_KICKS: usize = 8;
const LEAST_ODDS: f64 = 0.02;

/// One of the kicks that a player drew from.
#[derive(Clone, Debug)]
pub(crate) struct Ticket {
    /// 1 if it was drawn and else 0, less the chance that it had.
    pub(crate) surprise: f64,
    /// Its weight in goals, without the correction.
    pub(crate) worth: f64,
    /// Nothing for a kick that no model judges, such as a clearance.
    pub(crate) inputs: Option<CorrectionInputs>,
}

#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub(crate) stake: f64,
    pub(crate) tickets: Vec<Ticket>,
}

impl Player {
    /// The one that began with the last decision, if any did.
    pub(crate) fn detour(&self) -> Option<Detour> {
        self.post?.detour(&self.world, &self.thought.plan.brief, self.setup.seed)
    }

    /// That of the last decision, if there was one.
    pub(crate) fn draw(&self) -> Option<&Draw> {
        self.draw.as_ref()
    }

    pub(super) fn draws_a_kick(&self) -> bool {
        let curiosity = self.thought.plan.brief.tactics_of(self.world.number)[&CURIOSITY];
        curiosity > 0.0 && self.world.has_ball() && self.world.referee.mode == PlayMode::PlayOn
    }

    pub(super) fn draw_a_kick(&mut self) -> Decision {
        let memories = self.skills.clone();
        let (decision, mut weighed) = self.decide_openly(None);
        let Self { world, setup, .. } = self;
        let goals = |weighed: &Weighed| weighed.weight.map_or(f64::MIN, |weight| weight / WEIGHT_PER_GOAL);
        weighed.retain(|weighed| weighed.candidate.play.is_some());
        weighed.sort_by(|one, other| goals(other).total_cmp(&goals(one)));
        let Some(best) = weighed.iter().find(|weighed| weighed.is_chosen).map(goals) else { return decision };

        let brief = &self.thought.plan.brief;
        let tactics = brief.tactics_of(world.number);
        let prediction = Prediction::new(world, tactics, &brief.models, setup.seed);
        let stake = prediction.stake();
        let odds = |weighed: &Weighed| ((goals(weighed) - best).min(0.0) / (tactics[&CURIOSITY] * stake)).exp();
        weighed.truncate(weighed.partition_point(|weighed| odds(weighed) >= LEAST_ODDS).min(MOST_KICKS));
        let random = &mut Random::seed_from_u64(setup.seed ^ u64::from(world.cycle) << 32);
        let (Ok(drawn), 2..) = (weighed.choose_weighted(random, odds), weighed.len()) else { return decision };
        let total: f64 = weighed.iter().map(odds).sum();
        let ticket = |weighed: &Weighed| {
            let play = weighed.candidate.play;
            Ticket {
                surprise: f64::from(std::ptr::eq(weighed, drawn)) - odds(weighed) / total,
                worth: goals(weighed)
                    - best
                    - play.and_then(|play| play.stakes).map_or(0.0, |stakes| stakes.correction),
                inputs: play.and_then(|play| prediction.inputs_to_correct(&play)),
            }
        };
        let draw = Draw { stake, tickets: weighed.iter().map(ticket).collect() };
        drop(prediction);
        (self.draw, self.skills) = (Some(draw), memories);
        self.overrule(Alternative::Candidate(drawn))
    }
}
