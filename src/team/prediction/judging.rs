//! The last word on a play. The searches go by quick hand-set curves, and the team's fitted models judge what they keep.

use std::cell::LazyCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Play, Prediction};
use crate::soccer::geometry::{Vector, ramp};
use crate::soccer::physics::ball;
use crate::soccer::protocol::PlayMode;
use crate::team::model::{Inputs, Topic};
use crate::team::vocabulary::parameters;

parameters! {
    [Models]
    CHANCE_MODEL_SHARE: Share 0.0..=1.0, "How far the chances of kicks and tackles are the fitted models', and not the curves'";
    VALUE_MODEL_SHARE: Share 0.0..=1.0, "How far the worth of where a kick leads is the fitted model's, and not the curve's";
    CORRECTION_SHARE: Share 0.0..=1.0, "How much of the fitted correction to a kick's worth is heeded";
    CURIOSITY: Share 0.0..=0.2 .or(0.0), "Kicks are drawn by lot, and one that is worse by this share of what is at stake a third as often; 0 for never";
    WHIM: Share 0.0..=1.0 .or(0.0), "The most by which a kick's gain is misjudged on purpose, so that the player tries new things";
}

/// A misjudgement lasts this long, so that a kick which has been set up is still wanted, and covers a square of this size.
const MISJUDGEMENT_CYCLES: u32 = 8;
const MISJUDGEMENT_METRES: f64 = 6.0;

/// The value and the correction have seen only whole teams. They count for nothing with this few opponents known, and fully with that many.
const FAMILIAR_OPPONENTS: [f64; 2] = [4.0, 8.0];
/// No place is as good as a sure shot, or a player in front of an open goal would never take it.
const MOST_VALUE: f64 = 0.88;

/// What a search knows of a play, beyond its chance and its worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stakes {
    /// The model of its chance.
    pub(crate) topic: Topic,
    pub(crate) is_hold: bool,
    /// Where the ball sets off, how fast, and the cycles that opponents get before it does.
    pub(crate) start: Vector,
    pub(crate) velocity: Vector,
    pub(crate) delay: f64,
    /// The chance of losing it before then.
    pub(crate) risk: f64,
    /// By the curves: its chance, the worth of where it leads, and what the next pass from there adds.
    pub(crate) chance: f64,
    pub(crate) value: f64,
    pub(crate) follow_up: f64,
    /// The worth of where it leads, once the models have had their say.
    pub(crate) fitted_value: f64,
    /// What the correction has added to its worth.
    pub(crate) correction: f64,
    /// What the skill multiplies that worth by.
    pub(crate) favour: f64,
    /// What a failure costs.
    pub(crate) loss: f64,
}

impl Stakes {
    /// Of a kick that is made now, and that the skill neither favours nor follows up.
    pub(crate) fn new(topic: Topic, start: Vector, velocity: Vector, value: f64, loss: f64) -> Self {
        Self {
            topic,
            is_hold: false,
            start,
            velocity,
            delay: 0.0,
            risk: 0.0,
            chance: 0.0,
            value,
            follow_up: 0.0,
            fitted_value: value,
            correction: 0.0,
            favour: 1.0,
            loss,
        }
    }
}

/// What the models read of one play.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Evidence {
    pub(crate) topic: Topic,
    pub(crate) chance: Inputs,
    /// Nothing for a shot or a tackle.
    pub(crate) value: Option<Inputs>,
}

impl Prediction<'_> {
    /// `play`, with the next pass and an opponent's kick in the same cycle allowed for, as the models see it.
    pub(crate) fn judged(&self, play: Play) -> Play {
        let (play, tactics) = (self.followed(play), self.field.tactics);
        let Some(stakes) = play.stakes else { return play };
        let kick = LazyCell::new(|| self.kick_inputs(&play, &stakes));
        let place = LazyCell::new(|| (stakes.topic != Topic::Shot).then(|| self.value_inputs(&play, &stakes)));
        let model = |topic, share: f64| self.models.get(topic).filter(|_| share > 0.0).map(|model| (model, share));
        let chance = model(stakes.topic, tactics[&CHANCE_MODEL_SHARE]).map_or(play.chance, |(model, share)| {
            play.chance + share * ((1.0 - stakes.risk) * model.chance(&kick) - play.chance)
        });
        let gain = stakes.favour * stakes.value + stakes.follow_up;
        let familiarity = ramp(self.field.opponents.len() as f64, FAMILIAR_OPPONENTS);
        let fitted_gain = model(Topic::Value, familiarity * tactics[&VALUE_MODEL_SHARE])
            .and_then(|(model, share)| {
                Some(share * (stakes.favour * model.chance(place.as_ref()?).min(MOST_VALUE) - gain))
            })
            .map_or(gain, |change| gain + change);
        let worth = play.worth + chance * fitted_gain * self.misjudgement(&play, stakes.topic) - play.chance * gain
            + (chance - play.chance) * stakes.loss;
        let (play, stakes) = (Play { chance, ..play }, Stakes { fitted_value: fitted_gain / stakes.favour, ..stakes });
        // It has learnt from open play only.
        let heed = if self.field.world.referee.mode == PlayMode::PlayOn { familiarity } else { 0.0 };
        let correction = model(Topic::Correction, heed * tactics[&CORRECTION_SHARE]).map_or(0.0, |(model, share)| {
            share * self.correction(model, &self.correction_inputs(&play, &stakes, &kick, place.as_deref()))
        });
        Play { worth: worth + correction, stakes: Some(Stakes { correction, ..stakes }), ..play }
    }

    fn followed(&self, mut play: Play) -> Play {
        if let Some(stakes) = play.stakes.filter(|stakes| stakes.topic != Topic::Shot && !stakes.is_hold) {
            let follow_up = self.field.follow_up_gain(&play, &self.receivers);
            (play.worth, play.stakes) = (play.worth + play.chance * follow_up, Some(Stakes { follow_up, ..stakes }));
        }
        let contested = self.field.against_a_rival_kick(play);
        Play { stakes: play.stakes.map(|stakes| Stakes { chance: contested.chance, ..stakes }), ..contested }
    }

    fn misjudgement(&self, play: &Play, topic: Topic) -> f64 {
        let most = self.field.tactics[&WHIM];
        if most == 0.0 {
            return 1.0;
        }
        let square = [play.point.x, play.point.y].map(|metres| (metres / MISJUDGEMENT_METRES).floor() as i32);
        let mut hasher = DefaultHasher::new();
        (self.seed, self.field.world.cycle / MISJUDGEMENT_CYCLES, topic as u8, play.receiver, square).hash(&mut hasher);
        // The cube makes most misjudgements slight.
        1.0 + most * (2.0 * hasher.finish() as f64 / u64::MAX as f64 - 1.0).powi(3)
    }

    /// Of a play that has been judged, unless it only sets a kick up.
    pub(crate) fn evidence(&self, play: &Play) -> Option<Evidence> {
        let stakes = play.stakes.filter(|_| !play.is_set_up)?;
        let value = (stakes.topic != Topic::Shot).then(|| self.value_inputs(play, &stakes));
        Some(Evidence { topic: stakes.topic, chance: self.kick_inputs(play, &stakes), value })
    }

    /// The chance that a tackle now leads to our team playing the ball next. `curve` is that of reaching the ball.
    pub(crate) fn tackle_win_chance(&self, curve: f64, is_hard: bool) -> f64 {
        self.models.get(Topic::Tackle).filter(|_| curve > 0.0).map_or(curve, |model| {
            let fitted = model.chance(&self.tackle_inputs(is_hard)).min(curve);
            curve + self.field.tactics[&CHANCE_MODEL_SHARE] * (fitted - curve)
        })
    }

    /// The chance that a tackle now reaches the ball.
    pub(crate) fn tackle_chance(&self, is_hard: bool) -> f64 {
        let world = self.field.world;
        let exponent = if is_hard { world.server.foul_exponent } else { world.server.tackle_exponent };
        ball::tackle_chance(&world.server, world.me.motion.pose.to_body(world.ball.position), exponent)
    }

    pub(crate) fn tackle_evidence(&self, is_hard: bool) -> Evidence {
        Evidence { topic: Topic::Tackle, chance: self.tackle_inputs(is_hard), value: None }
    }
}
