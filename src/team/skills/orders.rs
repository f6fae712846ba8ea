//! The four skills that carry out a rule's orders. Each offers only what an order points it at.

use super::catalogue::FIRST_ORDERED;
use super::get_free::CALLING_CHANCE;
use super::pass::Pass;
use super::set_piece_kick::SET_PIECE_AIM_METRES;
use super::shape::is_kick_off;
use super::tackle::{reach_chance, slide};
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::prediction::aiming::aimed_pass;
use crate::team::prediction::passing::passes;
use crate::team::prediction::{Play, WITHIN_PLAY_METRES};
use crate::team::terms::Spot;
use crate::team::vocabulary::parameters;
use crate::team::world::{Shirt, World};

parameters! {
    [Orders]
    ORDER_RESERVE: Share 0.2..=1.0 .or(0.35), "The share of stamina left by running or pressing to order";
    ORDER_PASS_CHANCE: Chance 0.0..=1.0 .or(0.5), "An ordered pass that is less likely than this is not offered";
    ORDER_FOUL_CHANCE: Chance 0.0..=1.0 .or(0.6), "The same for the chance that an ordered foul reaches the ball";
    PRESS_GAP: Metres 0.0..=6.0 .or(1.0), "How far goal-side of the ball, or of its man, a presser makes for";
}

const TOLERANCE_METRES: f64 = 0.7;
const SHUFFLE_METRES: f64 = 1.5;
const INSET_METRES: f64 = 0.5;
/// A presser that can reach the ball this soon goes straight for it.
const CHALLENGE_CYCLES: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrderKind {
    Run,
    Press,
    Pass,
    Foul,
}

impl OrderKind {
    pub(crate) const ALL: [Self; 4] = [Self::Run, Self::Press, Self::Pass, Self::Foul];

    pub(crate) fn skill(self) -> usize {
        FIRST_ORDERED + self as usize
    }

    /// The weight of an order that names none. A run or a press outweighs marking but not winning the ball.
    pub(crate) fn usual_weight(self) -> f64 {
        match self {
            Self::Run => 1.5,
            Self::Press => 2.0,
            Self::Pass => 1.0,
            Self::Foul => 5.0,
        }
    }

    /// Whether such an order is meant for a player in this state. If not, it is not even read.
    pub(crate) fn concerns(self, world: &World) -> bool {
        match self {
            Self::Run => !world.has_ball() && world.knows_ball() && !is_kick_off(world),
            Self::Press => !world.has_ball() && world.knows_ball() && world.referee.is_open_play(),
            Self::Pass => world.has_ball(),
            Self::Foul => world.referee.mode == PlayMode::PlayOn && world.ball_distance() <= WITHIN_PLAY_METRES,
        }
    }
}

/// What an order points at in this cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    Ball,
    Spot(Spot),
    /// Any of ours, with a bit for each shirt.
    Shirts(u16),
}

#[derive(Default)]
pub(super) struct OrderedRun;

impl Skill for OrderedRun {
    fn declaration() -> Declaration {
        Declaration::new("Ordered_Run", "Carries out `Run to`").parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let point = match offers.aim {
            Some(Aim::Ball) => situation.ball(),
            Some(Aim::Spot(spot)) => pitch::clamp(spot.point, INSET_METRES),
            _ => return,
        };
        offers.push(
            situation.run(situation.legal(if situation.is_attacking() { situation.onside(point) } else { point }), 0.0),
        );
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (point, ball) = (candidate.target, situation.world.race.meeting_point());
        let is_there = situation.is_attacking() && situation.position().distance(point) < SHUFFLE_METRES;
        Intent {
            wants_ball: is_there && situation.lane_chance(ball, point) > CALLING_CHANCE,
            ..hurry(situation, point)
        }
    }
}

fn hurry(situation: &Situation, point: Vector) -> Intent {
    situation.take_place(point, situation.pace(situation.tactics[&ORDER_RESERVE]), TOLERANCE_METRES, SHUFFLE_METRES)
}

#[derive(Default)]
pub(super) struct OrderedPress;

impl Skill for OrderedPress {
    fn declaration() -> Declaration {
        Declaration::new("Ordered_Press", "Carries out `Press`")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let race = &situation.world.race;
        let (point, player) = match offers.aim {
            Some(Aim::Ball) if !situation.is_attacking() => (race.meeting_point(), Some(race.opponent.number)),
            Some(Aim::Spot(spot)) => (spot.point, spot.shirt.map(|shirt| shirt.number)),
            _ => return,
        };
        let goal_side = (pitch::OUR_GOAL - point).with_length(situation.tactics[&PRESS_GAP]);
        offers.push(Candidate { player, ..situation.run(pitch::clamp(point + goal_side, 0.0), 0.0) });
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        if situation.interception().is_some()
            && !situation.is_attacking()
            && situation.world.race.own_cycles <= CHALLENGE_CYCLES
        {
            return situation.chase_ball();
        }
        Intent { watched_opponent: candidate.player, ..hurry(situation, candidate.target) }
    }
}

/// It keeps a pass's memory, for a kick that takes a touch to set up.
#[derive(Clone, Default)]
pub(super) struct OrderedPass(Pass);

impl Skill for OrderedPass {
    fn declaration() -> Declaration {
        Declaration::new("Ordered_Pass", "Carries out `Pass to`")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (Some(aim), planned, tactics) = (offers.aim, self.0.planned(situation), situation.tactics) else { return };
        let is_meant = |pass: &Play| match aim {
            Aim::Ball => false,
            Aim::Shirts(shirts) => pass.receiver.is_some_and(|number| shirts >> number & 1 == 1),
            Aim::Spot(Spot { shirt: Some(Shirt { number, .. }), .. }) => pass.receiver == Some(number),
            Aim::Spot(Spot { point, .. }) => point.distance(pass.point) < tactics[&SET_PIECE_AIM_METRES],
        };
        let mut plays = passes(&situation.prediction, planned, true);
        plays.retain(is_meant);
        if let (Aim::Spot(Spot { point, shirt }), true) = (aim, plays.is_empty()) {
            let point = pitch::clamp(point, INSET_METRES);
            let gaps =
                situation.prediction.receivers.iter().map(|racer| (racer.position.distance(point), racer.number));
            let nearest = gaps.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, number)| number);
            let receiver = shirt.map(|shirt| shirt.number).or(nearest);
            plays.extend(receiver.and_then(|receiver| aimed_pass(&situation.prediction, receiver, point, planned)));
        }
        plays.retain(|pass| pass.chance >= tactics[&ORDER_PASS_CHANCE]);
        plays.into_iter().for_each(|play| offers.push(situation.play(play)));
    }

    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        Some(Box::new(self.clone()))
    }

    fn remember(&mut self, situation: &Situation, candidate: &Candidate) {
        self.0.remember(situation, candidate);
    }
}

#[derive(Default)]
pub(super) struct OrderedFoul;

impl Skill for OrderedFoul {
    fn declaration() -> Declaration {
        Declaration::new("Ordered_Foul", "Carries out `Foul`: brings the carrier down, with or without a card")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (carrier, chance) = (situation.world.race.opponent, reach_chance(situation, true));
        if offers.aim.is_some() && carrier.cycles == 0.0 && chance >= situation.tactics[&ORDER_FOUL_CHANCE].max(1e-9) {
            offers.push(Candidate { chance, player: Some(carrier.number), ..situation.run(situation.ball(), 0.0) });
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        slide(situation, true)
    }
}
