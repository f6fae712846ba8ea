//! How well the models and the hand-set curves foretell games that no model has seen.

use std::fmt;

use super::descent::{curve, log_loss};
use super::lessons::examples;
use super::notebook::Notebook;
use crate::soccer::gamelog::Mean;
use crate::team::model::{Model, Models, Topic};

const BINS: usize = 10;
/// A bin with fewer examples is left out of the plot.
const FEWEST_EXAMPLES: f64 = 20.0;
const PANEL_PIXELS: f64 = 170.0;
const GAP_PIXELS: f64 = 50.0;
const COLOURS: [&str; 2] = ["#c4501b", "#1f6fb2"];

/// One topic's. Pairs are `[curve, model]`.
struct Score {
    topic: Topic,
    count: usize,
    losses: [f64; 2],
    /// The model's loss less the curve's, for each example, with each game as one sample.
    change: Option<Mean>,
    /// By tenth of the chance foretold: the count, and the sums of that chance and of what happened.
    bins: [[[f64; 3]; BINS]; 2],
}

pub(super) struct Calibration {
    games: usize,
    scores: Vec<Score>,
}

impl Score {
    fn new(topic: Topic, model: &Model, games: &[&Notebook], patience: f64) -> Self {
        let (forecasters, mut changes) = ([&curve(topic), model], Vec::new());
        let mut score = Self { topic, count: 0, losses: [0.0; 2], change: None, bins: Default::default() };
        for game in games {
            let mut losses = [0.0; 2];
            for (inputs, target) in examples(game, topic, patience, None) {
                score.count += 1;
                for (index, forecaster) in forecasters.iter().enumerate() {
                    let chance = forecaster.chance(inputs);
                    losses[index] += log_loss(chance, target.into());
                    let bin = &mut score.bins[index][((chance * BINS as f64) as usize).min(BINS - 1)];
                    *bin = [bin[0] + 1.0, bin[1] + chance, bin[2] + f64::from(target)];
                }
            }
            score.losses = [0, 1].map(|index| score.losses[index] + losses[index]);
            changes.push(losses[1] - losses[0]);
        }
        let count = score.count.max(1) as f64;
        changes.iter_mut().for_each(|change| *change *= games.len() as f64 / count);
        Self { losses: score.losses.map(|loss| loss / count), change: Mean::of(&changes), ..score }
    }

    fn panel(&self, left: f64) -> String {
        let (size, name) = (PANEL_PIXELS, self.topic.name());
        let mut shapes = vec![format!(
            r##"<g transform="translate({left} 70)"><rect width="{size}" height="{size}" fill="none" stroke="#999"/><path d="M0 {size}L{size} 0" stroke="#ccc"/><text y="-8">{name}</text><text x="-12" y="10">1</text><text x="-12" y="{0}">0</text><text x="{1}" y="{0}">1</text>"##,
            size + 14.0,
            size - 6.0
        )];
        for (bins, colour) in self.bins.iter().zip(COLOURS) {
            let full = bins.iter().filter(|bin| bin[0] >= FEWEST_EXAMPLES);
            let points: Vec<_> =
                full.map(|[count, said, seen]| (size * said / count, size * (1.0 - seen / count))).collect();
            let line: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            shapes.push(format!(
                r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
                line.join(" ")
            ));
            shapes.extend(
                points.iter().map(|(x, y)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)),
            );
        }
        shapes.join("\n") + "</g>\n"
    }
}

impl Calibration {
    pub(super) fn new(models: &Models, games: &[&Notebook], patience: f64) -> Self {
        let score = |topic| Some(Score::new(topic, models.get(topic)?, games, patience));
        Self {
            games: games.len(),
            scores: Topic::ALL.into_iter().filter_map(score).filter(|it| it.count > 0).collect(),
        }
    }

    pub(super) fn plot(&self) -> String {
        let left = |index: usize| GAP_PIXELS / 2.0 + index as f64 * (PANEL_PIXELS + GAP_PIXELS);
        let panels: String = self.scores.iter().enumerate().map(|(index, score)| score.panel(left(index))).collect();
        let (width, [curve, model]) = (left(Topic::ALL.len()), COLOURS);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 270" font-family="sans-serif" font-size="14">
<title>Calibration on unseen games</title><rect width="{width}" height="270" fill="white"/>
<text x="25" y="26">What happened (up) against what was foretold (across), in {} unseen games. The diagonal is perfect. <tspan fill="{curve}">Orange: the hand-set curve.</tspan> <tspan fill="{model}">Blue: the model.</tspan></text>
{panels}</svg>
"#,
            self.games
        )
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Log loss in {} games that no model has seen; less is better.", self.games)?;
        writeln!(out, "{:<9}{:>9}{:>9}{:>9}  change, with its 95% interval", "", "examples", "curve", "model")?;
        for Score { topic, count, losses: [curve, model], change, .. } in &self.scores {
            let margin =
                change.and_then(|change| change.margin).map_or(String::new(), |margin| format!(" ± {margin:.4}"));
            writeln!(out, "{:<9}{count:>9}{curve:>9.4}{model:>9.4}  {:+.4}{margin}", topic.name(), model - curve)?;
        }
        Ok(())
    }
}
