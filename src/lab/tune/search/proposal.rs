//! Chooses which moves the next games try.

use super::curves::Curve;
use super::{Level, Search, rung};
use rand::Rng;

/// How much worse than the best known team a candidate may be expected to be, in goals a game.
/// Bold pairs try many moves in each game. Careful ones still tell something if bold ones wreck the team.
const HARM_ALLOWED: [f64; 3] = [2.0, 2.0, 1.0];
/// What any move is taken to cost at least, so that harmless ones share the games too.
const LEAST_HARM: f64 = 0.04;
/// What any move costs besides, because some that are harmless alone are ruinous together.
const CLASH_HARM: f64 = 0.1;
/// A move that looks like a gain keeps being undone now and then, so that one which was only lucky is found out.
const RETEST_APPEAL: f64 = 0.03;
/// That fades after about this many games, since undoing a sure gain crowds out the moves that may still teach something.
const RETEST_GAMES: f64 = 500.0;
/// The most often that a knob is moved off its best level, in one direction and in all.
const MOST_ONE_WAY: f64 = 0.5;
const MOST_OFTEN: f64 = 0.8;
/// How strongly, within one direction, the most promising level is preferred.
const FOCUS: i32 = 10;

/// What playing a level in place of the best known one may be expected to bring.
struct Prospect {
    level: Level,
    /// Its hope of gain against its risk.
    appeal: f64,
    loss: f64,
}

/// A knob's levels below and above its best known one.
struct Outlook {
    best: Level,
    sides: [Vec<Prospect>; 2],
}

impl Outlook {
    /// The chance of playing each level, in order of level, and the loss expected of that.
    fn chances(&self, boldness: f64) -> (Vec<(Level, f64)>, f64) {
        let tops = self.sides.each_ref().map(|side| side.iter().map(|each| each.appeal).fold(1e-30, f64::max));
        let wanted = tops.map(|top| (boldness * top).min(MOST_ONE_WAY));
        let moved = (wanted[0] + wanted[1]).min(MOST_OFTEN);
        let (mut chances, mut loss) = (Vec::new(), 0.0);
        for (index, side) in self.sides.iter().enumerate() {
            let weight = |prospect: &Prospect| (prospect.appeal / tops[index]).powi(FOCUS);
            let total = side.iter().map(weight).sum::<f64>().max(1.0);
            for prospect in side {
                let chance = moved * wanted[index] / (wanted[0] + wanted[1]) * weight(prospect) / total;
                chances.push((prospect.level, chance));
                loss += chance * (prospect.loss + CLASH_HARM);
            }
        }
        let stays = 1.0 - chances.iter().map(|(_, chance)| chance).sum::<f64>();
        chances.insert(self.sides[0].len(), (self.best, stays));
        (chances, loss)
    }
}

/// For each knob, the chances of its levels that use up the harm allowed.
fn plan(outlooks: &[Outlook], harm_allowed: f64) -> Vec<Vec<(Level, f64)>> {
    let (mut low, mut high) = (-5.0_f64, 20.0_f64);
    for _ in 0..10 {
        let middle = (low + high) / 2.0;
        let harm: f64 = outlooks.iter().map(|outlook| outlook.chances(middle.exp()).1).sum();
        *(if harm > harm_allowed { &mut high } else { &mut low }) = middle;
    }
    outlooks.iter().map(|outlook| outlook.chances(low.exp()).0).collect()
}

fn level_at(chances: &[(Level, f64)], mut quantile: f64) -> Level {
    let reached = chances.iter().find(|(_, chance)| {
        quantile -= chance;
        quantile < 0.0
    });
    reached.map_or(0, |(level, _)| *level)
}

impl Search {
    fn prospect(&self, knob: usize, best: Level, level: Level) -> Prospect {
        let at = |curve: &Curve, level: Level| rung(level).map_or(0.0, |rung| curve.effects[usize::from(rung)]);
        // The two directions are independent, so across them the best level is taken at its expected worth.
        let across = (level.signum() * best.signum() < 0).then(|| self.effect(knob, best));
        let direction = &self.directions[knob][usize::from(if level == 0 { best > 0 } else { level > 0 })];
        let (mut gain, mut loss) = (0.0, 0.0);
        for (curve, chance) in self.curves.iter().zip(&direction.chances) {
            let difference = at(curve, level) - across.unwrap_or_else(|| at(curve, best));
            *(if difference > 0.0 { &mut gain } else { &mut loss }) += chance * difference.abs();
        }
        let appeal = gain * gain / (loss + LEAST_HARM);
        let retest = RETEST_APPEAL * (-(direction.trials() as f64) / RETEST_GAMES).exp();
        Prospect { level, appeal: if level == 0 { appeal.max(retest) } else { appeal }, loss }
    }

    fn outlook(&self, knob: usize) -> Outlook {
        let best = self.best_level(knob);
        let others = self.dimensions[knob].levels.clone().filter(|level| *level != best);
        let prospects = others.map(|level| self.prospect(knob, best, level));
        Outlook { best, sides: prospects.partition::<Vec<_>, _>(|prospect| prospect.level < best).into() }
    }

    /// Pairs of candidates, in which a knob that goes up in one goes down, or stays, in the other.
    pub(crate) fn propose(&self, pairs: usize, random: &mut impl Rng) -> Vec<[Vec<Level>; 2]> {
        let outlooks: Vec<Outlook> = (0..self.dimensions.len()).map(|knob| self.outlook(knob)).collect();
        let plans = HARM_ALLOWED.map(|harm| plan(&outlooks, harm));
        let pair = |plan: &Vec<Vec<(Level, f64)>>| {
            let opposites = plan.iter().map(|chances| {
                let quantile: f64 = random.random();
                (level_at(chances, quantile), level_at(chances, 1.0 - quantile))
            });
            opposites.collect::<(Vec<Level>, Vec<Level>)>().into()
        };
        plans.iter().cycle().take(pairs).map(pair).collect()
    }
}
