//! Ratings by least squares: a game's goal margin is taken to be the difference of two ratings, plus chance.

use crate::lab::Estimate;

/// Goals are whole, so a margin is uncertain by at least its rounding. Else a run of 0-0 draws would be a certainty.
const LEAST_VARIANCE: f64 = 1.0 / 12.0;

/// Two teams, and the goals by which the first won.
pub(super) type Margin = ([usize; 2], f64);

/// In goals a game against the average team. Only teams that games link can be compared, so the largest such group
/// is rated.
pub(super) fn rate(teams: usize, games: &[Margin]) -> Vec<Option<Estimate>> {
    let group = largest_group(teams, games);
    let place = |team: usize| group.binary_search(&team).ok();
    let games: Vec<Margin> =
        games.iter().filter_map(|&([one, other], margin)| Some(([place(one)?, place(other)?], margin))).collect();
    if games.is_empty() {
        return vec![None; teams];
    }
    // The normal equations fix only differences. The same share added to every cell fixes the mean at 0.
    let share = 1.0 / group.len() as f64;
    let (mut matrix, mut totals) = (vec![vec![share; group.len()]; group.len()], vec![0.0; group.len()]);
    for &([one, other], margin) in &games {
        for (team, opponent, margin) in [(one, other, margin), (other, one, -margin)] {
            matrix[team][team] += 1.0;
            matrix[team][opponent] -= 1.0;
            totals[team] += margin;
        }
    }
    invert(&mut matrix);
    let ratings: Vec<f64> =
        matrix.iter().map(|row| row.iter().zip(&totals).map(|(weight, total)| weight * total).sum()).collect();
    let squares: f64 =
        games.iter().map(|&([one, other], margin)| (margin - ratings[one] + ratings[other]).powi(2)).sum();
    let freedom = games.len() + 1 - group.len();
    let variance = (squares / freedom as f64).max(LEAST_VARIANCE);
    let rating =
        |team: usize| Estimate::around(ratings[team], (variance * (matrix[team][team] - share)).sqrt(), freedom);
    (0..teams).map(|team| place(team).map(rating)).collect()
}

/// In order.
fn largest_group(teams: usize, games: &[Margin]) -> Vec<usize> {
    let mut groups: Vec<usize> = (0..teams).collect();
    for ([one, other], _) in games {
        let (kept, merged) = (groups[*one], groups[*other]);
        if kept != merged {
            groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
    }
    let members = |group: usize| (0..teams).filter(|team| groups[*team] == group).collect::<Vec<_>>();
    (0..teams).map(members).max_by_key(Vec::len).unwrap_or_default()
}

/// Gauss-Jordan in place. The matrix is positive definite, so no pivot is 0.
fn invert(matrix: &mut [Vec<f64>]) {
    for pivot in 0..matrix.len() {
        let mut lead = std::mem::take(&mut matrix[pivot]);
        let divisor = std::mem::replace(&mut lead[pivot], 1.0);
        lead.iter_mut().for_each(|cell| *cell /= divisor);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[pivot]);
            row.iter_mut().zip(&lead).for_each(|(cell, lead)| *cell -= factor * lead);
        }
        matrix[pivot] = lead;
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::physics::Random;

    #[test]
    fn two_teams_share_the_margin_and_the_interval_of_a_series() {
        let margins = [3.0, -1.0, 2.0, 0.0, 4.0];
        let series = Estimate::of(&margins).unwrap();
        let ratings = rate(3, &margins.map(|margin| ([2, 0], margin)));
        let (winner, loser) = (ratings[2].unwrap(), ratings[0].unwrap());
        assert!((winner.mean - 0.8).abs() < 1e-9 && (loser.mean + 0.8).abs() < 1e-9 && ratings[1].is_none());
        assert!((2.0 * winner.reach().unwrap() - series.reach().unwrap()).abs() < 1e-9);
    }

    #[test]
    fn too_few_games_give_no_interval_and_teams_apart_no_rating() {
        let ratings = rate(5, &[([0, 1], 3.0), ([1, 2], 0.0), ([3, 4], 9.0)]);
        assert!((ratings[0].unwrap().mean - 2.0).abs() < 1e-9 && ratings[0].unwrap().reach().is_none());
        assert_eq!(ratings[3..], [None, None]);
        assert_eq!(rate(2, &[]), [None, None]);
    }

    #[test]
    fn nineteen_intervals_in_twenty_hold_the_truth_even_with_games_missing() {
        let truth = [-1.5, -0.6, -0.1, 0.2, 0.5, 1.5];
        let mut random = Random::seed_from_u64(1);
        let mut goals = |mean: f64| (0..90).filter(|_| random.random_bool(mean / 90.0)).count() as f64;
        let pairs = (0..6).flat_map(|one| (0..6).map(move |other| [one, other]));
        let pairs: Vec<_> = pairs.filter(|[one, other]| one != other && one + other != 4).collect();
        let mut held = 0;
        for _ in 0..500 {
            let mut margin = |edge: f64| goals(2.0 + edge / 2.0) - goals(2.0 - edge / 2.0);
            let games: Vec<_> = pairs.iter().map(|&pair| (pair, margin(truth[pair[0]] - truth[pair[1]]))).collect();
            let ratings = rate(6, &games).into_iter().flatten().zip(truth);
            held += ratings.filter(|(rating, truth)| (rating.mean - truth).abs() <= rating.reach().unwrap()).count();
        }
        assert!((2800..2900).contains(&held), "{held} of 3000");
    }
}
