//! The team's motor map, and the training that makes it.

use std::f64::consts::PI;
use std::sync::LazyLock;

use rand::{Rng, SeedableRng};

use super::athlete::TestBody;
use super::legs;
use crate::engines::ekm::{Learning, MotorMap, Polar};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::{PlayerType, Random};

const COLUMNS: usize = 33;
const RINGS: usize = 6;
/// Rate and neighbourhood: first the whole sheet learns together, then each neuron its own corner.
const SCHEDULE: [(f64, f64); 4] = [(0.2, 10.0), (0.1, 3.0), (0.03, 1.5), (0.005, 1.0)];
const DASHES_PER_STAGE: usize = 20_000;

/// What a player knows of its legs when a match starts.
impl MotorMap {
    /// Training with this seed gives the shipped map.
    pub(crate) const SHIPPED_SEED: u64 = 1;

    /// The shipped map, parsed once.
    pub(crate) fn builtin() -> Self {
        static BUILTIN: LazyLock<MotorMap> = LazyLock::new(|| {
            MotorMap::from_json(include_str!("../../../players/motor-map.json")).expect("a test reads the shipped map")
        });
        BUILTIN.clone()
    }

    pub(super) fn blank() -> Self {
        Self::untrained(COLUMNS, RINGS, 0.6)
    }

    /// Lets a fresh player of the default type try random dashes, under the server's noise.
    pub(crate) fn train(seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let mut map = Self::blank();
        for (rate, neighbourhood) in SCHEDULE {
            let learning = Learning::new(rate, neighbourhood);
            for _ in 0..DASHES_PER_STAGE {
                let command = legs::two_leg_dash([(); 2].map(|()| random.random_range(-100.0..=100.0)));
                let before = TestBody::new(PlayerType::default(), Motion::default());
                let mut after = before.clone();
                after.obey(command, &mut random);
                if let Some((displacement, powers)) = legs::lesson(&before.runner(), command, after.motion) {
                    map.learn(displacement, powers, &learning);
                    // No dash turns a player right round, but targets lie behind it too.
                    map.organise(Polar::new(random.random_range(-PI..PI), random.random_range(0.0..0.6)), &learning);
                }
            }
        }
        map
    }
}
