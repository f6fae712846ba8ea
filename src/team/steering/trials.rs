//! Seeded runs that measure a steering, on an open pitch or through a crowd.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};

use super::athlete::{TestBody, any_direction, any_type, scatter};
use super::{Mover, Run, Runner, Steering};
use crate::soccer::geometry::{Pose, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::body::Motion;

const TOLERANCE: f64 = 0.5;
const GIVE_UP_CYCLES: usize = 300;
/// The crowd keeps within this many metres of the middle of the run.
const CROWD_RADIUS: f64 = 8.0;

/// The conditions of a series of runs of 2 to 30 m, each by a random type from a random heading and speed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestRun {
    pub(crate) runs: u64,
    pub(crate) opponents: usize,
    pub(crate) max_power: f64,
    pub(crate) has_two_leg_dash: bool,
    /// How often each run is replayed to time it. The quickest counts, as the one least disturbed by other work.
    pub(crate) replays: usize,
}

/// Sums over a trial's runs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) cycles: u32,
    pub(crate) stamina: f64,
    pub(crate) collisions: u32,
    pub(crate) unfinished: u32,
    /// Spent in `run` and `learn`.
    pub(crate) steering_time: Duration,
}

/// What the steering was given in one cycle.
struct RunMoment {
    before: Motion,
    after: Motion,
    opponents: Vec<Mover>,
}

impl TestRun {
    /// Every run starts from its own copy of `steering`, which has not yet adapted to the runner's type.
    pub(crate) fn measure(&self, steering: &Steering) -> Totals {
        let mut totals = Totals::default();
        for seed in 0..self.runs {
            self.run_once(steering, seed, &mut totals);
        }
        totals
    }

    fn run_once(&self, original: &Steering, seed: u64, totals: &mut Totals) {
        let mut random = Random::seed_from_u64(seed);
        let kind = any_type(&mut random);
        let pose = Pose { position: Vector::ZERO, heading: any_direction(&mut random) };
        let velocity = Vector::polar(random.random_range(0.0..kind.player_decay), pose.heading);
        let mut athlete =
            TestBody { has_two_leg_dash: self.has_two_leg_dash, ..TestBody::new(kind, Motion { pose, velocity }) };
        let target = Vector::polar(random.random_range(2.0..30.0), any_direction(&mut random));
        let mut crowd = Crowd::new(self.opponents, target / 2.0, Random::from_rng(&mut random));
        let run = Run { target, max_power: self.max_power, tolerance: TOLERANCE, ..Run::default() };

        let (mut steering, mut moments) = (original.clone(), Vec::new());
        let mut before = athlete.belief(&mut random);
        while athlete.motion.pose.position.distance(target) > TOLERANCE {
            if moments.len() == GIVE_UP_CYCLES {
                totals.unfinished += 1;
                break;
            }
            let (start, opponents) = (athlete.clone(), crowd.seen());
            let runner = Runner { motion: before, ..start.runner() };
            let command = steering.run(&runner, &Run { opponents: &opponents, ..run });
            totals.stamina += athlete.obey(command, &mut random);
            crowd.advance();
            totals.collisions +=
                crowd.movers.iter().map(|mover| u32::from(athlete.collide(mover.position))).sum::<u32>();
            let after = athlete.belief(&mut random);
            steering.learn(&runner, command, after);
            moments.push(RunMoment { before, after, opponents });
            before = after;
        }
        totals.cycles += moments.len() as u32;

        // A call is too short for the clock, so the whole run is timed in a replay.
        let replay = |_| {
            let started = Instant::now();
            for RunMoment { before, after, opponents } in &moments {
                let runner = Runner { motion: *before, ..athlete.runner() };
                let command = black_box(steering.run(&runner, &Run { opponents, ..run }));
                steering.learn(&runner, command, *after);
            }
            started.elapsed()
        };
        totals.steering_time += (0..self.replays).map(replay).min().unwrap_or_default();
    }
}

/// Opponents that stand, jog or sprint, change course about every ten cycles, and take no notice of the runner.
struct Crowd {
    /// Here a velocity is the whole step of a cycle.
    movers: Vec<Mover>,
    centre: Vector,
    random: Random,
}

impl Crowd {
    fn new(count: usize, centre: Vector, mut random: Random) -> Self {
        let mut movers = Vec::new();
        while movers.len() < count {
            let position = centre + scatter(CROWD_RADIUS, &mut random);
            if position.length() > 2.0 {
                movers.push(Mover { position, velocity: scatter(1.0, &mut random) });
            }
        }
        Self { movers, centre, random }
    }

    fn advance(&mut self) {
        for mover in &mut self.movers {
            if self.random.random_bool(0.1) {
                let destination = self.centre + scatter(CROWD_RADIUS, &mut self.random);
                mover.velocity = (destination - mover.position).with_length(self.random.random());
            }
            mover.position += mover.velocity;
        }
    }

    /// The crowd as the runner believes it, with velocities decayed as the server reports them.
    fn seen(&mut self) -> Vec<Mover> {
        let blur = |mover: &Mover| Mover {
            position: mover.position + scatter(0.2, &mut self.random),
            velocity: mover.velocity * 0.4 + scatter(0.04, &mut self.random),
        };
        self.movers.iter().map(blur).collect()
    }
}
