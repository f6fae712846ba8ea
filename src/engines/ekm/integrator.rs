//! Neural integration: the fields cooperate and compete, and the most active neuron wins.

use super::{Field, MotorMap, Polar, gaussian};

/// A neighbour whose activity is this share below the winner's counts 1/e as much in the blend.
const BLEND_WIDTH: f64 = 0.1;

/// Where the maps have decided to go.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// A lone target's own place if its neuron won, and otherwise a blend of the winner and its neighbours.
    pub aim: Polar,
    /// The winner's activity. At or below 0, no target outweighs the inhibition anywhere.
    pub activity: f64,
}

/// The fields of three sensors. Each stays active until its own sensor next reports, so they may run at any rates.
#[derive(Clone, Debug, Default)]
pub struct Integrator {
    targets: Vec<Field>,
    obstacles: Vec<Field>,
    kin: Vec<Field>,
}

impl Integrator {
    /// Replaces the exciting fields.
    pub fn sense_targets(&mut self, fields: impl IntoIterator<Item = Field>) {
        self.targets.clear();
        self.targets.extend(fields);
    }

    /// Replaces the obstacles' inhibiting fields.
    pub fn sense_obstacles(&mut self, fields: impl IntoIterator<Item = Field>) {
        self.obstacles.clear();
        self.obstacles.extend(fields);
    }

    /// Replaces the other robots' inhibiting fields.
    pub fn sense_kin(&mut self, fields: impl IntoIterator<Item = Field>) {
        self.kin.clear();
        self.kin.extend(fields);
    }

    /// Each neuron's excitation less its inhibition, in the order of [`MotorMap::neurons`].
    pub fn activities(&self, map: &MotorMap) -> Vec<f64> {
        let mut activities = vec![0.0; map.matrices.len()];
        for field in &self.targets {
            field.on_nearest_ring(map).add_to(&mut activities, map, 1.0);
        }
        for field in self.obstacles.iter().chain(&self.kin) {
            field.add_to(&mut activities, map, -1.0);
        }
        activities
    }

    /// The place to make for, or `None` without a target. [`MotorMap::control`] turns it into motor signals.
    pub fn choose(&mut self, map: &MotorMap) -> Option<Choice> {
        let first_target = self.targets.first()?.place;
        let activities = self.activities(map);
        let (mut winner, mut activity) = (0, f64::NEG_INFINITY);
        for (neuron, &candidate) in activities.iter().enumerate() {
            if candidate > activity {
                (winner, activity) = (neuron, candidate);
            }
        }
        let is_unopposed = self.targets.len() == 1 && winner == map.winner(first_target);
        let aim = if is_unopposed { first_target } else { blend(map, &activities, winner) };
        (aim.direction.is_finite() && aim.distance.is_finite()).then_some(Choice { aim, activity })
    }
}

/// The mean place of the winner and its neighbours, each weighted by how near its activity is to the winner's.
fn blend(map: &MotorMap, activities: &[f64], winner: usize) -> Polar {
    let ring_count = map.ring_count();
    let width = (BLEND_WIDTH * activities[winner].abs()).max(1e-9);
    let (mut direction, mut distance, mut total) = (0.0, 0.0, 0.0);
    for column in map.columns.around(winner / ring_count, 1) {
        for ring in map.rings.around(winner % ring_count, 1) {
            let weight = gaussian((activities[winner] - activities[column * ring_count + ring]) / width);
            direction += weight * map.columns.weights()[column];
            distance += weight * map.rings.weights()[ring];
            total += weight;
        }
    }
    Polar { direction: direction / total, distance: distance / total }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn map() -> MotorMap {
        MotorMap::untrained(33, 6, 1.0)
    }

    fn target(direction: f64, distance: f64) -> Field {
        Field::target(Polar::new(direction, distance), 1.0, 0.15)
    }

    fn aim(integrator: &mut Integrator) -> Polar {
        integrator.choose(&map()).unwrap().aim
    }

    #[test]
    fn an_unopposed_target_is_aimed_at_exactly() {
        let mut integrator = Integrator::default();
        assert_eq!(integrator.choose(&map()), None);
        integrator.sense_targets([target(0.33, 7.0)]);
        assert_eq!(aim(&mut integrator), Polar::new(0.33, 7.0));
    }

    #[test]
    fn an_obstacle_shadows_what_is_behind_it_but_not_what_is_before_it() {
        let mut integrator = Integrator::default();
        integrator.sense_obstacles([Field::shadow(Polar::new(0.05, 0.5), 0.25, 0.05)]);
        integrator.sense_targets([target(0.0, 0.9)]);
        assert!(aim(&mut integrator).direction < -0.25 && aim(&mut integrator).distance > 0.8);
        integrator.sense_targets([target(0.0, 0.25)]);
        assert_eq!(aim(&mut integrator), Polar::new(0.0, 0.25));
    }

    #[test]
    fn a_field_lasts_until_its_own_sensor_reports_again() {
        let mut integrator = Integrator::default();
        integrator.sense_targets([target(0.0, 0.9)]);
        integrator.sense_kin([Field::shadow(Polar::new(0.05, 0.5), 0.4, 0.05)]);
        integrator.sense_obstacles([]);
        assert!(aim(&mut integrator).direction < -0.25);
        integrator.sense_kin([]);
        assert_eq!(aim(&mut integrator).direction, 0.0);
    }

    #[test]
    fn a_group_of_targets_beats_a_single_one_unless_kin_has_it() {
        let mut integrator = Integrator::default();
        integrator.sense_targets([target(-1.5, 0.6), target(1.3, 0.6), target(1.7, 0.6)]);
        assert!((aim(&mut integrator).direction - 1.5).abs() < 0.1);
        integrator.sense_kin([Field::shadow(Polar::new(1.5, 0.5), 1.2, 0.1).with_strength(1.5)]);
        assert!((aim(&mut integrator).direction + 1.5).abs() < 0.1);
    }

    #[test]
    fn fields_wrap_round_behind_the_robot() {
        let mut integrator = Integrator::default();
        integrator.sense_targets([target(3.1, 0.9)]);
        let activities = integrator.activities(&map());
        assert!(activities[map().winner(Polar::new(-3.1, 0.9))] > 0.9);
    }
}
