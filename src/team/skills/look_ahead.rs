//! Prices a kick by what follows it: the next carrier's shots and passes, once everybody has moved.

use super::hold::Hold;
use super::kick_goal::KickGoal;
use super::pass::Pass;
use super::{Candidate, Offers, Situation, Skill};
use crate::team::model::Topic;
use crate::team::prediction::Play;
use crate::team::prediction::value::PATIENCE;
use crate::team::vocabulary::parameters;
use crate::team::world::{Arrived, Movements};

parameters! {
    [LookingAhead]
    LOOK_AHEAD_KICKS: Count 0.0..=12.0 .or(4.0), "How many of a skill's best kicks are followed to the next, if a rule reads their Outlook";
    LOOK_AHEAD_GAP: Goals 0.0..=0.5 .or(0.04), "A kick that is worth this much less than the best is not followed";
    FORESEEN_CLOSING: Share 0.0..=1.2 .or(0.95), "The share of a sprint with which near opponents are expected to close in meanwhile";
    FORESEEN_RUNNING: Share 0.0..=1.2 .or(0.35), "The same for our forwards' runs at goal";
    FORESEEN_SHIFTING: Share 0.0..=1.0 .or(0.55), "The share of the ball's travel by which everybody else is expected to shift";
}

impl Candidate {
    /// Whether the two are much the same.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.player == other.player
            && self.target.distance(other.target) < 0.5 + 0.25 * self.start.distance(self.target)
    }
}

/// Gives the most promising `candidates` an outlook, and the rest that of one like them. `rival_worth` is the most
/// that another skill has offered. The work is counted in searches and not in time, so a seed still fixes a match.
pub(crate) fn look_ahead(situation: &Situation, candidates: &mut [Candidate], rival_worth: f64) {
    let best = candidates.iter().map(|candidate| candidate.worth).fold(rival_worth, f64::max);
    let mut order = Vec::from_iter(0..candidates.len());
    order.sort_by(|one, other| candidates[*other].worth.total_cmp(&candidates[*one].worth));
    let mut followed: Vec<Candidate> = Vec::new();
    for index in order {
        let candidate = &mut candidates[index];
        let is_promising = (followed.len() as f64) < situation.tactics[&LOOK_AHEAD_KICKS]
            && candidate.worth > best - situation.tactics[&LOOK_AHEAD_GAP];
        if let Some(like) = followed.iter().find(|other| other.is_like(candidate)) {
            candidate.outlook = like.outlook;
        } else if let Some(play) = candidate.play.filter(|_| is_promising) {
            candidate.outlook = outlook(situation, &play).unwrap_or(0.0);
            followed.push(*candidate);
        }
    }
}

/// The goals by which `play` is worth more than its skill took it to be.
fn outlook(situation: &Situation, play: &Play) -> Option<f64> {
    let (stakes, tactics) = (play.stakes.filter(|stakes| stakes.topic != Topic::Shot)?, situation.tactics);
    let kick = Arrived {
        number: play.receiver.unwrap_or(situation.number()),
        point: play.point,
        velocity: stakes.velocity * situation.world.server.ball_decay.powi(play.cycles as i32),
        cycles: play.cycles,
    };
    let movements = Movements {
        closing: tactics[&FORESEEN_CLOSING],
        running: tactics[&FORESEEN_RUNNING],
        shifting: tactics[&FORESEEN_SHIFTING],
    };
    let world = situation.world.foreseen(&kick, &movements);
    let (next, mut offers) = (situation.in_world(&world), Offers::default());
    // Holding stands for dribbling too, whose search is dear and foretells no more.
    let skills: [&dyn Skill; 3] = [&KickGoal, &Pass::default(), &Hold];
    skills.iter().for_each(|skill| skill.offer(&next, &mut offers));
    Some(play.chance * (tactics[&PATIENCE].powi(play.cycles as i32) * offers.best()?.worth - stakes.fitted_value))
}
