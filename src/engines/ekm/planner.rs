//! A coarse planner: it cuts the free space into a few large cells, and names the gates between them as checkpoints.
//! Getting from one checkpoint to the next is left to the maps.

/// A rectangle with sides parallel to the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    min: [f64; 2],
    max: [f64; 2],
}

impl Rectangle {
    /// From two opposite corners, each `[x, y]`.
    pub fn new(corner: [f64; 2], opposite: [f64; 2]) -> Self {
        Self {
            min: [0, 1].map(|axis| corner[axis].min(opposite[axis])),
            max: [0, 1].map(|axis| corner[axis].max(opposite[axis])),
        }
    }

    fn grown(self, margin: f64) -> Self {
        Self { min: self.min.map(|low| low - margin), max: self.max.map(|high| high + margin) }
    }

    fn contains(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.min[axis]..=self.max[axis]).contains(&point[axis]))
    }

    /// The middle of the upright side that two cells share.
    fn gate_to(&self, other: &Self) -> Option<[f64; 2]> {
        let (x, low, high) =
            (self.min[0].max(other.min[0]), self.min[1].max(other.min[1]), self.max[1].min(other.max[1]));
        (x == self.max[0].min(other.max[0]) && low < high).then_some([x, (low + high) / 2.0])
    }
}

/// The checkpoints from `start` to `goal`, ending with the goal, for a robot of `radius` among known `obstacles`.
/// `None` if the robot does not fit at either end or there is no way through.
pub fn checkpoints(
    bounds: Rectangle,
    obstacles: &[Rectangle],
    radius: f64,
    start: [f64; 2],
    goal: [f64; 2],
) -> Option<Vec<[f64; 2]>> {
    let grown: Vec<_> = obstacles.iter().map(|obstacle| obstacle.grown(radius)).collect();
    let cells = free_cells(bounds.grown(-radius), &grown);
    let first = cells.iter().position(|cell| cell.contains(start))?;

    // Dijkstra's search, in which a cell is entered once, by the gate with the shortest way to it.
    let mut is_entered = vec![false; cells.len()];
    let mut frontier = vec![(0.0, first, vec![start])];
    loop {
        let nearest =
            (0..frontier.len()).min_by(|&one, &other| f64::total_cmp(&frontier[one].0, &frontier[other].0))?;
        let (length, cell, mut route) = frontier.swap_remove(nearest);
        if std::mem::replace(&mut is_entered[cell], true) {
            continue;
        }
        if cells[cell].contains(goal) {
            route.push(goal);
            return Some(route.split_off(1));
        }
        let [x, y] = route[route.len() - 1];
        for next in (0..cells.len()).filter(|&next| !is_entered[next]) {
            if let Some(gate) = cells[cell].gate_to(&cells[next]) {
                frontier.push((length + (gate[0] - x).hypot(gate[1] - y), next, [&route[..], &[gate]].concat()));
            }
        }
    }
}

/// Cuts the space into upright strips at the obstacles' sides, and joins neighbouring gaps of the same extent.
fn free_cells(bounds: Rectangle, obstacles: &[Rectangle]) -> Vec<Rectangle> {
    let mut cuts: Vec<_> = obstacles.iter().chain([&bounds]).flat_map(|shape| [shape.min[0], shape.max[0]]).collect();
    cuts.retain(|x| (bounds.min[0]..=bounds.max[0]).contains(x));
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let mut cells: Vec<Rectangle> = Vec::new();
    for (&left, &right) in cuts.iter().zip(cuts.iter().skip(1)) {
        let crossing = obstacles.iter().filter(|obstacle| obstacle.min[0] < right && obstacle.max[0] > left);
        let mut blocked: Vec<_> = crossing.map(|obstacle| (obstacle.min[1], obstacle.max[1])).collect();
        blocked.push((bounds.max[1], f64::INFINITY));
        blocked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut low = bounds.min[1];
        for (high, resumes) in blocked {
            if low < high {
                match cells.iter_mut().find(|cell| cell.max == [left, high] && cell.min[1] == low) {
                    Some(cell) => cell.max[0] = right,
                    None => cells.push(Rectangle { min: [left, low], max: [right, high] }),
                }
            }
            low = low.max(resumes);
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    fn across_a_wall(radius: f64, goal: [f64; 2]) -> Option<Vec<[f64; 2]>> {
        // A slit of 1 straight ahead, and a door of 2 further off.
        let wall = [(0.0, 1.0), (2.0, 7.0), (9.0, 10.0)].map(|(low, high)| Rectangle::new([4.0, low], [6.0, high]));
        checkpoints(Rectangle::new([0.0, 0.0], [10.0, 10.0]), &wall, radius, [2.0, 2.0], goal)
    }

    #[test]
    fn takes_the_nearest_door_that_the_robot_fits() {
        assert_eq!(across_a_wall(0.25, [8.0, 2.0]), Some(vec![[3.75, 1.5], [6.25, 1.5], [8.0, 2.0]]));
        assert_eq!(across_a_wall(0.75, [8.0, 2.0]), Some(vec![[3.25, 8.0], [6.75, 8.0], [8.0, 2.0]]));
        assert_eq!(across_a_wall(0.75, [1.0, 9.0]), Some(vec![[1.0, 9.0]]));
    }

    #[test]
    fn says_when_there_is_no_way() {
        assert_eq!(across_a_wall(1.25, [8.0, 2.0]), None);
        assert_eq!(across_a_wall(0.25, [5.0, 5.0]), None);
        assert_eq!(across_a_wall(f64::NAN, [8.0, 2.0]), None);
    }
}
