//! The mean of each figure over many matches.

use super::Estimate;
use crate::soccer::gamelog::{MEASURES, Statistics};

/// One team's means, in the order of `MEASURES`.
#[derive(Debug, PartialEq)]
pub(crate) struct TeamMeans {
    pub(crate) name: String,
    pub(crate) games: usize,
    pub(crate) means: Vec<Option<Estimate>>,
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
        TeamMeans { name: name.clone(), games: games.len(), means: samples.map(|each| Estimate::of(&each)).collect() }
    });
    team_means.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::gamelog::Figures;

    #[test]
    fn a_team_is_followed_across_sides() {
        let played = |names: [&str; 2], goals: [u32; 2]| Statistics {
            names: names.map(String::from),
            figures: goals.map(|goals| Figures { goals, ..Figures::default() }),
            ..Statistics::default()
        };
        let teams = means_by_team(&[played(["A", "B"], [3, 0]), played(["B", "A"], [0, 1])]);
        assert_eq!((teams[0].name.as_str(), teams[0].games), ("A", 2));
        assert_eq!(teams[0].means[0].unwrap().in_short(3), "2.000 ± 12.706");
        assert_eq!(teams[1].means[0].unwrap().in_short(0), "0 ± 0");
    }
}
