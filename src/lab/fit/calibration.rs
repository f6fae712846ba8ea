//! How well the new models foretell games that they have not seen, beside the team's present ones.

use std::fmt;

use maud::{Markup, html};

use super::descent::log_loss;
use super::lessons::examples;
use super::{Game, experiments, model_or_default};
use crate::lab::critic::Critic;
use crate::lab::{Estimate, Verdict};
use crate::team::model::{Model, Models, Topic};
use crate::text::table;

const BINS: usize = 10;
/// A bin with fewer examples is left out of the plot.
const FEWEST_EXAMPLES: f64 = 20.0;
/// What a try gains is plotted as if it were a chance: a half, plus so many times its share of the stake.
const GAIN_SCALE: f32 = 5.0;
const PANEL_PIXELS: f64 = 170.0;
const GAP_PIXELS: f64 = 50.0;
/// Of the present model and of the new one.
const COLOURS: [&str; 2] = ["#c4501b", "#1f6fb2"];

/// One topic's. Triples are `[present model, new model, hand-set curve]`.
struct Score {
    topic: Topic,
    count: usize,
    losses: [f64; 3],
    /// The present model's loss less the new one's, for each example, with each game as one sample.
    gain: Option<Estimate>,
    /// By tenth of the chance foretold: the count, and the sums of that chance and of what happened.
    bins: [[[f64; 3]; BINS]; 3],
}

pub(super) struct Calibration {
    games: usize,
    scores: Vec<Score>,
}

/// What each of three models foretold in one game, and what happened.
fn forecasts(topic: Topic, models: [&Model; 3], game: &Game, patience: f64, critic: &Critic) -> Vec<([f64; 3], f64)> {
    if !topic.is_forecast() {
        let plotted = |share: f32| f64::from(0.5 + GAIN_SCALE * share);
        let forecasts = experiments::forecasts(topic, models, &game.tries, critic).into_iter();
        return forecasts.map(|(foretold, gain)| (foretold.map(plotted), plotted(gain))).collect();
    }
    let examples = examples(&game.plays, topic, patience, None).into_iter();
    examples.map(|(inputs, target)| (models.map(|model| model.chance(inputs)), target.into())).collect()
}

impl Score {
    fn new(topic: Topic, forecasters: [&Model; 3], games: &[&Game], patience: f64, critic: &Critic) -> Self {
        let mut score = Self { topic, count: 0, losses: [0.0; 3], gain: None, bins: Default::default() };
        let mut gains = Vec::new();
        for game in games {
            let before = score.losses[0] - score.losses[1];
            for (chances, target) in forecasts(topic, forecasters, game, patience, critic) {
                score.count += 1;
                for (index, chance) in chances.into_iter().enumerate() {
                    score.losses[index] +=
                        if topic.is_forecast() { log_loss(chance, target) } else { (chance - target).powi(2) };
                    let bin = &mut score.bins[index][((chance * BINS as f64) as usize).min(BINS - 1)];
                    *bin = [bin[0] + 1.0, bin[1] + chance, bin[2] + target];
                }
            }
            gains.push(score.losses[0] - score.losses[1] - before);
        }
        let count = score.count.max(1) as f64;
        gains.iter_mut().for_each(|gain| *gain *= games.len() as f64 / count);
        Self { losses: score.losses.map(|loss| loss / count), gain: Estimate::of(&gains), ..score }
    }

    fn panel(&self, left: f64) -> Markup {
        let size = PANEL_PIXELS;
        let points = |bins: &[[f64; 3]]| -> Vec<[String; 2]> {
            let full = bins.iter().filter(|bin| bin[0] >= FEWEST_EXAMPLES);
            full.map(|[count, said, seen]| {
                [said / count, 1.0 - seen / count].map(|share| format!("{:.1}", size * share))
            })
            .collect()
        };
        html! {
            g transform={ "translate(" (left) " 70)" } {
                rect width=(size) height=(size) fill="none" stroke="#999" {}
                path d={ "M0 " (size) "L" (size) " 0" } stroke="#ccc" {}
                text y="-8" { (self.topic.name()) }
                text x="-12" y="10" { "1" }
                text x="-12" y=(size + 14.0) { "0" }
                text x=(size - 6.0) y=(size + 14.0) { "1" }
                @for (points, colour) in self.bins.iter().map(|bins| points(bins)).zip(COLOURS) {
                    polyline points=(points.concat().join(" ")) fill="none" stroke=(colour) stroke-width="2" {}
                    @for [x, y] in points { circle cx=(x) cy=(y) r="3" fill=(colour) {} }
                }
            }
        }
    }
}

impl Calibration {
    pub(super) fn new(
        [present, new]: [&Models; 2],
        topics: &[Topic],
        games: &[&Game],
        patience: f64,
        critic: &Critic,
    ) -> Self {
        let score = |topic: Topic| {
            let [present, curve] = [present, &Models::default()].map(|models| model_or_default(models, topic));
            Some(Score::new(topic, [&present, new.get(topic)?, &curve], games, patience, critic))
        };
        let scores = topics.iter().copied().filter_map(score).filter(|score| score.count > 0);
        Self { games: games.len(), scores: scores.collect() }
    }

    pub(super) fn plot(&self) -> String {
        let left = |index: usize| GAP_PIXELS / 2.0 + index as f64 * (PANEL_PIXELS + GAP_PIXELS);
        let width = left(Topic::FORECASTS.len());
        let plot = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " 270" } font-family="sans-serif" font-size="14" {
                title { "Calibration on unseen games" }
                rect width=(width) height="270" fill="white" {}
                text x="25" y="26" {
                    "What happened (up) against what was foretold (across), in " (self.games) " unseen games. "
                    "The diagonal is perfect. "
                    tspan fill=(COLOURS[0]) { "Orange: the model before. " }
                    tspan fill=(COLOURS[1]) { "Blue: the new one." }
                }
                @for (index, score) in self.scores.iter().enumerate() { (score.panel(left(index))) }
            }
        };
        plot.into_string()
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scores.is_empty() {
            return writeln!(out, "They are not judged, since that takes every fifth game and there were too few.");
        }
        let row = |score: &Score| {
            let [present, new, curve] = score.losses.map(|loss| format!("{loss:.4}"));
            let gain = score.gain.map(|gain| gain.in_short(4)).unwrap_or_default();
            let verdict = format!("{:?}", Verdict::of(score.gain)).to_lowercase();
            vec![score.topic.name().into(), score.count.to_string(), curve, present, new, gain, verdict]
        };
        writeln!(out, "Loss in {} games that no model has seen; less is better.", self.games)?;
        let header = ["", "examples", "curve", "before", "new", "gain, with its 95% interval", "the new one is"];
        writeln!(out, "{}", table(header, self.scores.iter().map(row)))
    }
}
