//! The optimiser on a made-up team: hundreds of knobs, a few of them spoiled, and scores as noisy as a match.

use super::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// Goals a game that the spoiled team loses by.
const DEFICIT: f64 = 2.4;
const ROUND: usize = 40;

/// Each knob costs up to `depth` goals as it leaves `best`, over about `widths` steps below and above.
struct Valley {
    best: f64,
    depth: f64,
    widths: [f64; 2],
    /// 2 is a smooth bowl, and 6 a plateau with cliffs.
    sharpness: i32,
}

impl Valley {
    fn cost(&self, steps: f64) -> f64 {
        let reach = ((steps - self.best) / self.widths[usize::from(steps > self.best)]).powi(self.sharpness);
        self.depth * reach / (1.0 + reach)
    }
}

struct Landscape {
    valleys: Vec<Valley>,
    random: Pcg64,
}

impl Landscape {
    /// The last `spoiled` knobs are 3 to 6 steps out. Of the rest, which are at their best, one in 25 can cost two
    /// goals, one in 5 can cost 0.3, and the others next to nothing.
    fn new(knobs: usize, spoiled: usize, seed: u64) -> Self {
        let mut random = Pcg64::seed_from_u64(seed);
        let valley = |knob: usize| {
            let sharpness = if random.random() { 2 } else { 6 };
            if knob + spoiled >= knobs {
                let distance = random.random_range(3.0..6.0);
                let best = if random.random() { distance } else { -distance };
                let mut valley = Valley { best, depth: 1.0, widths: [0.6 * distance; 2], sharpness };
                valley.depth = DEFICIT / spoiled as f64 / valley.cost(0.0);
                return valley;
            }
            let depth = if knob.is_multiple_of(25) {
                2.0
            } else if knob.is_multiple_of(5) {
                0.3
            } else {
                0.02
            };
            Valley { best: 0.0, depth, widths: [(); 2].map(|()| random.random_range(2.0..10.0)), sharpness }
        };
        Self { valleys: (0..knobs).map(valley).collect(), random }
    }

    fn cost(&self, position: impl IntoIterator<Item = f64>) -> f64 {
        self.valleys.iter().zip(position).map(|(valley, steps)| valley.cost(steps)).sum()
    }

    /// The difference of two Poisson counts: a deviation of 2 goals between equals, and more between unequals.
    fn play(&mut self, advantage: f64) -> f64 {
        let total = advantage.hypot(4.0);
        let mut goals = |mean: f64| {
            let mut clock = 0.0;
            let mut is_in_time = || {
                clock -= self.random.random::<f64>().ln();
                clock < mean
            };
            (0..).take_while(|_| is_in_time()).count() as f64
        };
        goals((total + advantage) / 2.0) - goals((total - advantage) / 2.0)
    }

    /// Goals a game that the tuned team still loses by.
    fn tune(&mut self, games: usize, self_play_percent: usize) -> f64 {
        let knobs = self.valleys.len();
        let mut search = Search::new((0..knobs).map(|knob| Dimension { kind: knob % 3, levels: levels() }).collect());
        let duels = ROUND * self_play_percent / 100;
        for _ in 0..games / ROUND {
            for (index, pair) in search.propose(duels + (ROUND - duels) / 2, &mut self.random).iter().enumerate() {
                let costs = pair.each_ref().map(|levels| self.cost(levels.iter().copied().map(steps)));
                if index < duels {
                    search.record(&pair[0], Some(&pair[1]), 0, self.play(costs[1] - costs[0]));
                } else {
                    pair.iter().zip(costs).for_each(|(levels, cost)| search.record(levels, None, 1, self.play(-cost)));
                }
            }
            search.learn();
        }
        let mut position = vec![0.0; knobs];
        search.findings().iter().for_each(|finding| position[finding.knob] = steps(finding.level));
        self.cost(position)
    }
}

fn share_won_back(runs: u64, knobs: usize, spoiled: usize, tune: impl Fn(&mut Landscape) -> f64) -> f64 {
    let left: f64 = (0..runs).map(|seed| tune(&mut Landscape::new(knobs, spoiled, seed))).sum();
    1.0 - left / runs as f64 / DEFICIT
}

#[test]
fn three_quarters_of_a_spoiled_team_are_won_back() {
    let share = share_won_back(3, 200, 2, |landscape| landscape.tune(1000, 80));
    assert!(share > 0.75, "{share}");
}

#[test]
fn a_sound_team_is_not_harmed() {
    let lost = Landscape::new(200, 0, 1).tune(1000, 80);
    assert!(lost < 0.05, "{lost}");
}

#[test]
fn proposals_keep_to_the_levels_allowed_and_oppose_each_other() {
    let search = Search::new(vec![Dimension { kind: 0, levels: 0..=2 }, Dimension { kind: 0, levels: levels() }]);
    let pairs = search.propose(200, &mut Pcg64::seed_from_u64(1));
    assert!(pairs.iter().flatten().all(|levels| (0..=2).contains(&levels[0])));
    assert!(pairs.iter().all(|[first, second]| first[1] == -second[1]));
    assert!(pairs.iter().any(|[first, _]| first[1] != 0));
}

#[test]
#[ignore = "prints the table in docs/tuning.md"]
fn table_of_shares_won_back() {
    for (knobs, spoiled) in [(100, 3), (300, 1), (300, 3), (300, 6), (600, 3)] {
        let share = |percent| 100.0 * share_won_back(10, knobs, spoiled, |landscape| landscape.tune(1000, percent));
        println!("| {knobs} | {spoiled} | {:.0}% | {:.0}% | {:.0}% |", share(0), share(80), share(100));
    }
}
