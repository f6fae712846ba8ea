//! Turns games into examples for each model.

use anyhow::Context;

use super::descent::{self, Example};
use super::model_or_default;
use super::notebook::{Play, Sequel};
use crate::team::model::{Model, Models, Topic};

/// The worth of a place is learnt from what followed. This share of that is what happened after the next play, and
/// the rest is what the models expected of that play, which has far less luck in it: Sutton's TD(λ).
const HINDSIGHT_SHARE: f64 = 0.85;
/// So the value is fitted this many times over, each time to targets that the last fit improved.
const SWEEPS: usize = 4;
const SWEEP_STEPS: u64 = 40;
const CHANCE_STEPS: u64 = 120;

/// The examples of `topic` in one game. A value is a goal before the ball is lost, times `patience` for each cycle's
/// wait. Without `models` it is what happened and nothing else.
pub(super) fn examples<'a>(game: &'a [Play], topic: Topic, patience: f64, models: Option<&Models>) -> Vec<Example<'a>> {
    match topic {
        Topic::Value => values(game, patience, models),
        _ => {
            let kicks = game.iter().filter_map(|play| Some((play.evidence.as_ref()?, play.success(topic)?)));
            let own = kicks.filter(|(evidence, _)| evidence.topic == topic);
            own.map(|(evidence, is_success)| (&evidence.chance[..], f32::from(is_success))).collect()
        }
    }
}

fn values<'a>(game: &'a [Play], patience: f64, models: Option<&Models>) -> Vec<Example<'a>> {
    let (mut worths, mut examples) = (vec![None; game.len()], Vec::new());
    for (index, play) in game.iter().enumerate().rev() {
        let followed = match play.sequel {
            Sequel::Scored => Some(1.0),
            Sequel::Kept(next) => {
                worths[next].map(|worth: f64| worth * patience.powf(f64::from(game[next].cycle - play.cycle)))
            }
            Sequel::Lost => Some(0.0),
            Sequel::Unknown => None,
        };
        let value_inputs = play.evidence.as_ref().and_then(|evidence| evidence.value.as_deref());
        let expected = play.evidence.as_ref().zip(models).and_then(|(evidence, models)| {
            let value = value_inputs.map_or(Some(1.0), |inputs| Some(models.get(Topic::Value)?.chance(inputs)));
            Some(models.get(evidence.topic)?.chance(&evidence.chance) * value?)
        });
        let blend =
            followed.zip(expected).map(|(followed, expected)| expected + HINDSIGHT_SHARE * (followed - expected));
        worths[index] = blend.or(followed).or(expected);
        if play.sequel != Sequel::Lost {
            examples.extend(value_inputs.zip(followed.map(|worth| worth as f32)));
        }
    }
    examples
}

/// Fits each of `topics`, starting from `models`, and staying near `priors` where the games say little.
pub(super) fn learn(
    mut models: Models,
    priors: &Models,
    topics: &[Topic],
    games: &[&[Play]],
    patience: f64,
) -> anyhow::Result<Models> {
    for topic in Topic::FORECASTS.into_iter().filter(|topic| topics.contains(topic)) {
        let prior = model_or_default(priors, topic);
        let (sweeps, steps) = if topic == Topic::Value { (SWEEPS, SWEEP_STEPS) } else { (1, CHANCE_STEPS) };
        for _ in 0..sweeps {
            let all: Vec<_> = games.iter().flat_map(|game| examples(game, topic, patience, Some(&models))).collect();
            if !all.is_empty() {
                let start: Model =
                    models.get(topic).cloned().unwrap_or_else(|| descent::untrained(topic.inputs().len()));
                models.0[topic as usize] = Some(
                    descent::fit(&start, &prior, &all, steps)
                        .with_context(|| format!("cannot fit the {} model", topic.name()))?,
                );
            }
        }
    }
    Ok(models)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::team::prediction::judging::Evidence;

    #[test]
    fn a_place_is_worth_the_goal_that_came_of_it_less_the_wait() {
        let play = |cycle, topic, sequel| {
            let inputs = || [0.0].into_iter().collect();
            let evidence = Evidence { topic, chance: inputs(), value: (topic != Topic::Shot).then(inputs) };
            Play { cycle, evidence: Some(evidence), sequel }
        };
        let game = vec![
            play(0, Topic::Pass, Sequel::Kept(1)),
            play(1, Topic::Pass, Sequel::Lost),
            play(5, Topic::Dribble, Sequel::Kept(3)),
            play(7, Topic::Shot, Sequel::Scored),
        ];
        let targets = |topic, models| examples(&game, topic, 0.5, models).iter().map(|it| it.1).collect::<Vec<_>>();
        assert_eq!((targets(Topic::Value, None), targets(Topic::Pass, None)), (vec![0.25, 0.0], vec![1.0, 0.0]));
        // These models expect a half of the shot, and a quarter of the pass.
        let models = Models(Topic::ALL.map(|topic| Some(descent::curve(topic.inputs().len()))));
        assert_eq!(targets(Topic::Value, Some(&models)), [0.25 * 0.925, 0.5 * 0.0375]);
    }
}
