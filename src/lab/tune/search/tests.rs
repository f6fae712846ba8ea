//! The optimiser on a made-up team: hundreds of knobs, a few of them spoiled, and scores as noisy as a match.

use super::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// Goals a game that the spoiled team loses by.
const DEFICIT: f64 = 2.4;
const ROUND: usize = 60;

/// Short games in the time of a full one.
const SPLIT: usize = 5;
/// The deviation of a full game's score between equals.
const NOISE: f64 = 1.4;
/// Kinds of knob like the shipped team's: how many, and the goals that they can cost, in turn.
/// The first three are those of the rules.
const KINDS: [(usize, [f64; 5]); 5] = [
    (12, [10.0, 3.0, 3.0, 1.0, 0.3]),
    (5, [10.0, 3.0, 1.0, 0.3, 0.0]),
    (27, [15.0, 3.0, 1.0, 0.0, 0.0]),
    (122, [3.0, 0.8, 0.4, 0.1, 0.0]),
    (88, [0.8, 0.3, 0.2, 0.1, 0.0]),
];
const RULE_KNOBS: usize = 44;
const ALL_KNOBS: usize = 254;

/// A knob costs up to `depth` goals as it leaves `best`, over about `widths` steps below and above.
struct Valley {
    kind: usize,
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
    /// Of the first `among` knobs, `spoiled` are 3 to 6 steps from their best.
    fn new(knobs: usize, spoiled: usize, among: usize, seed: u64) -> Self {
        let mut random = Pcg64::seed_from_u64(seed);
        let depths = KINDS
            .iter()
            .enumerate()
            .flat_map(|(kind, (count, depths))| depths.iter().cycle().take(*count).map(move |depth| (kind, *depth)));
        let valley = |(kind, depth)| {
            let (widths, sharpness) =
                ([(); 2].map(|()| random.random_range(3.0..12.0)), random.random_range(2..=3) * 2);
            Valley { kind, best: 0.0, depth, widths, sharpness }
        };
        let mut valleys: Vec<Valley> = depths.take(knobs).map(valley).collect();
        for knob in rand::seq::index::sample(&mut random, among, spoiled) {
            let (valley, distance) = (&mut valleys[knob], random.random_range(3.0..6.0));
            valley.best = if random.random() { distance } else { -distance };
            (valley.widths, valley.depth) = ([0.6 * distance; 2], 1.0);
            valley.depth = DEFICIT / spoiled as f64 / valley.cost(0.0);
        }
        Self { valleys, random }
    }

    fn cost(&self, position: impl IntoIterator<Item = f64>) -> f64 {
        let position: Vec<f64> = position.into_iter().collect();
        let alone: f64 = self.valleys.iter().zip(&position).map(|(valley, steps)| valley.cost(*steps)).sum();
        // As with two priorities that swap places, some moves are harmless alone and ruinous together.
        let clashes = position[30..RULE_KNOBS].chunks(2).filter(|pair| pair[0] > 2.0 && pair[1] < -2.0).count();
        alone + 8.0 * clashes as f64
    }

    /// Bad moves hurt less in a team that is already bad, and unequal teams' scores vary more.
    fn play(&mut self, costs: [f64; 2]) -> f64 {
        let [first, second] = costs.map(|cost| 18.0 * (1.0 - (-cost / 18.0).exp()));
        let luck: f64 = (0..12).map(|_| self.random.random::<f64>() - 0.5).sum();
        second - first + luck * (SPLIT as f64).sqrt() * NOISE.hypot(0.15 * (second - first))
    }

    /// Goals a game that the tuned team still loses by, after the time of `games` full ones.
    fn tune(&mut self, games: usize, self_play_percent: usize) -> f64 {
        let dimensions = self.valleys.iter().map(|valley| Dimension { kind: valley.kind, levels: levels() });
        let mut search = Search::new(dimensions.collect(), SPLIT as u64);
        let duels = ROUND * self_play_percent / 100;
        for _ in 0..SPLIT * games / ROUND {
            for (index, pair) in search.propose(duels + (ROUND - duels) / 2, &mut self.random).iter().enumerate() {
                let costs = pair.each_ref().map(|levels| self.cost(levels.iter().copied().map(steps)));
                if index < duels {
                    search.record(&pair[0], Some(&pair[1]), 0, self.play(costs));
                } else {
                    for (levels, cost) in pair.iter().zip(costs) {
                        search.record(levels, None, 1, self.play([cost, 0.0]));
                    }
                }
            }
            search.learn();
        }
        let mut position = vec![0.0; self.valleys.len()];
        search.findings().iter().for_each(|finding| position[finding.knob] = steps(finding.level));
        self.cost(position)
    }
}

fn share_won_back(runs: u64, knobs: usize, spoiled: usize, among: usize, games: usize) -> f64 {
    let left: f64 = (0..runs).map(|seed| Landscape::new(knobs, spoiled, among, seed).tune(games, 90)).sum();
    1.0 - left / runs as f64 / DEFICIT
}

#[test]
fn three_quarters_of_a_spoiled_team_are_won_back() {
    let share = share_won_back(8, RULE_KNOBS, 3, RULE_KNOBS, 480);
    assert!(share > 0.75, "{share}");
}

#[test]
fn a_sound_team_is_not_harmed() {
    let lost = DEFICIT * (1.0 - share_won_back(8, ALL_KNOBS, 0, ALL_KNOBS, 480));
    assert!(lost < 0.1, "{lost}");
}

#[test]
fn a_narrow_peak_beside_a_cliff_is_found_exactly() {
    let effect = |level: Level| [0.0, 0.0, 0.1, 0.5, 2.0, -2.5, -3.0][level.max(0) as usize];
    let mut search = Search::new(vec![Dimension { kind: 0, levels: levels() }], 1);
    for level in levels().cycle().take(390) {
        search.record(&[level], Some(&[0]), 0, effect(level));
    }
    search.learn();
    assert_eq!(search.findings()[0].level, 4);
}

#[test]
fn a_move_that_pays_only_after_another_is_tried_again() {
    let mut search = Search::new((0..2).map(|_| Dimension { kind: 0, levels: 0..=1 }).collect(), 1);
    let play = |search: &mut Search, games, candidate: [Level; 2], rival: [Level; 2], score| {
        (0..games).for_each(|game| match game % 2 {
            0 => search.record(&candidate, Some(&rival), 0, score),
            _ => search.record(&rival, Some(&candidate), 0, -score),
        });
        (0..2).for_each(|_| search.learn());
    };
    let tries = |search: &Search| {
        let pairs = search.propose(100, &mut Pcg64::seed_from_u64(1));
        pairs.iter().flatten().filter(|levels| levels[1] == 1).count()
    };
    play(&mut search, 600, [0, 1], [0, 0], -0.2);
    play(&mut search, 100, [1, 0], [0, 0], 1.7);
    assert!(tries(&search) > 20);
    play(&mut search, 60, [1, 1], [1, 0], 1.0);
    assert_eq!(search.findings().iter().map(|finding| finding.knob).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn candidates_stay_playable_though_some_moves_cause_routs() {
    let mut landscape = Landscape::new(ALL_KNOBS, 0, ALL_KNOBS, 2);
    let dimensions = landscape.valleys.iter().map(|valley| Dimension { kind: valley.kind, levels: levels() });
    let mut search = Search::new(dimensions.collect(), SPLIT as u64);
    let mut costs_by_round = Vec::new();
    for _ in 0..8 {
        let mut total = 0.0;
        for pair in search.propose(ROUND, &mut landscape.random) {
            let costs = pair.each_ref().map(|levels| landscape.cost(levels.iter().copied().map(steps)));
            search.record(&pair[0], Some(&pair[1]), 0, landscape.play(costs));
            total += costs[0];
        }
        search.learn();
        costs_by_round.push(total / ROUND as f64);
    }
    assert!(costs_by_round.iter().all(|cost| *cost < 4.0), "{costs_by_round:?}");
}

#[test]
fn proposals_keep_to_the_levels_allowed_and_oppose_each_other() {
    let search = Search::new(vec![Dimension { kind: 0, levels: 0..=2 }, Dimension { kind: 0, levels: levels() }], 1);
    let pairs = search.propose(200, &mut Pcg64::seed_from_u64(1));
    assert!(pairs.iter().flatten().all(|levels| (0..=2).contains(&levels[0])));
    assert!(pairs.iter().all(|[first, second]| first[1] == -second[1]));
    assert!(pairs.iter().any(|[first, _]| first[1] != 0));
}

#[test]
#[ignore = "prints the table in docs/tuning.md"]
fn table_of_shares_won_back() {
    for (knobs, spoiled, among) in
        [(RULE_KNOBS, 3, RULE_KNOBS), (ALL_KNOBS, 1, ALL_KNOBS), (ALL_KNOBS, 3, RULE_KNOBS), (ALL_KNOBS, 3, ALL_KNOBS)]
    {
        let share = |games| 100.0 * share_won_back(20, knobs, spoiled, among, games);
        println!("| {knobs} | {spoiled} of {among} | {:.0}% | {:.0}% |", share(480), share(1000));
    }
}
