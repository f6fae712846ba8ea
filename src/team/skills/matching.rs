//! The pairing of markers with opponents that gains most in total, by the Hungarian method.

const SIZE: usize = 11;

/// For each row, the column that it takes. A pair whose gain is not above 0 is no pair.
pub(crate) fn best_pairs(gains: &[[f64; SIZE]; SIZE]) -> [Option<usize>; SIZE] {
    let cost = |row: usize, column: usize| -gains[row][column].max(0.0);
    let (mut row_price, mut column_price) = ([0.0; SIZE], [0.0; SIZE]);
    let mut owner: [Option<usize>; SIZE] = [None; SIZE];
    for newcomer in (0..SIZE).filter(|row| gains[*row].iter().any(|gain| *gain > 0.0)) {
        // Grow the cheapest chain of exchanges until it ends at a free column.
        let (mut slack, mut came_from, mut is_reached) = ([f64::INFINITY; SIZE], [None; SIZE], [false; SIZE]);
        let (mut row, mut last) = (newcomer, None);
        loop {
            let mut nearest = (f64::INFINITY, 0);
            for column in (0..SIZE).filter(|column| !is_reached[*column]) {
                let reduced = cost(row, column) - row_price[row] - column_price[column];
                if reduced < slack[column] {
                    (slack[column], came_from[column]) = (reduced, last);
                }
                if slack[column] <= nearest.0 {
                    nearest = (slack[column], column);
                }
            }
            let (step, column) = nearest;
            row_price[newcomer] += step;
            for other in 0..SIZE {
                match owner[other].filter(|_| is_reached[other]) {
                    Some(holder) => {
                        (row_price[holder], column_price[other]) =
                            (row_price[holder] + step, column_price[other] - step)
                    }
                    None => slack[other] -= step,
                }
            }
            (is_reached[column], last) = (true, Some(column));
            match owner[column] {
                Some(holder) => row = holder,
                None => break,
            }
        }
        while let Some(column) = last {
            last = came_from[column];
            owner[column] = last.map_or(Some(newcomer), |previous| owner[previous]);
        }
    }
    std::array::from_fn(|row| (0..SIZE).find(|&column| owner[column] == Some(row) && gains[row][column] > 0.0))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn best_total(gains: &[[f64; SIZE]], taken: u32) -> f64 {
        let Some((row, rest)) = gains.split_first() else { return 0.0 };
        let free = (0..SIZE).filter(|column| taken & (1 << column) == 0 && row[*column] > 0.0);
        free.map(|column| row[column] + best_total(rest, taken | (1 << column))).fold(best_total(rest, taken), f64::max)
    }

    #[test]
    fn no_other_pairing_gains_more() {
        let mut random = crate::soccer::physics::Random::seed_from_u64(1);
        for _ in 0..200 {
            let gains = std::array::from_fn(|_| std::array::from_fn(|_| random.random_range(-30.0..8.0)));
            let pairs = best_pairs(&gains);
            let total: f64 = gains.iter().zip(pairs).filter_map(|(row, column)| Some(row[column?])).sum();
            assert!((total - best_total(&gains, 0)).abs() < 1e-9);
        }
    }
}
