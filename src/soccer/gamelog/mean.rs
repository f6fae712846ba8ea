//! The mean of each figure over many matches.

use serde::Serialize;

use super::{MEASURES, Statistics};

/// A mean, and how far it may lie from the true one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Mean {
    pub(crate) mean: f64,
    /// Half the width of Student's 95% interval; `None` for a single sample.
    pub(crate) margin: Option<f64>,
}

impl Mean {
    pub(crate) fn of(samples: &[f64]) -> Option<Self> {
        let freedom = samples.len().checked_sub(1)?;
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        let margin = (freedom > 0).then(|| student_95(freedom) * (squares / freedom as f64 / count).sqrt());
        Some(Self { mean, margin })
    }
}

/// The two-sided 95% point of Student's t: from a table where the series in 1/freedom is poor.
pub(crate) fn student_95(freedom: usize) -> f64 {
    let inverse = 1.0 / freedom as f64;
    let series = 1.959964 + inverse * (2.372272 + inverse * (2.822499 + inverse * 2.55585));
    [12.706, 4.303, 3.182, 2.776, 2.571].get(freedom - 1).copied().unwrap_or(series)
}

/// One team's means, in the order of `MEASURES`.
#[derive(Debug, PartialEq)]
pub(crate) struct TeamMeans {
    pub(crate) name: String,
    pub(crate) games: usize,
    pub(crate) means: Vec<Option<Mean>>,
}

/// Teams are told apart by name, since a series swaps sides. They come in the order of first appearance.
pub(crate) fn means_by_team(matches: &[Statistics]) -> Vec<TeamMeans> {
    let mut teams: Vec<(&String, Vec<_>)> = Vec::new();
    for (name, figures) in matches.iter().flat_map(|played| played.names.iter().zip(&played.figures)) {
        match teams.iter_mut().find(|(known, _)| *known == name) {
            Some((_, games)) => games.push(figures),
            None => teams.push((name, vec![figures])),
        }
    }
    let team_means = teams.into_iter().map(|(name, games)| {
        let samples =
            MEASURES.iter().map(|measure| games.iter().copied().filter_map(measure.value).collect::<Vec<_>>());
        TeamMeans { name: name.clone(), games: games.len(), means: samples.map(|each| Mean::of(&each)).collect() }
    });
    team_means.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::gamelog::Figures;

    #[test]
    fn the_t_values_are_the_published_ones() {
        for (freedom, published) in [(1, 12.706), (6, 2.447), (9, 2.262), (30, 2.042), (1000, 1.962)] {
            assert!((student_95(freedom) - published).abs() < 0.002, "{freedom}");
        }
    }

    #[test]
    fn a_team_is_followed_across_sides() {
        let played = |names: [&str; 2], goals: [u32; 2]| Statistics {
            names: names.map(String::from),
            figures: goals.map(|goals| Figures { goals, ..Figures::default() }),
            ..Statistics::default()
        };
        let teams = means_by_team(&[played(["A", "B"], [3, 0]), played(["B", "A"], [0, 1])]);
        assert_eq!((teams[0].name.as_str(), teams[0].games), ("A", 2));
        assert_eq!(teams[0].means[0], Some(Mean { mean: 2.0, margin: Some(12.706) }));
        assert_eq!(teams[1].means[0], Some(Mean { mean: 0.0, margin: Some(0.0) }));
    }
}
