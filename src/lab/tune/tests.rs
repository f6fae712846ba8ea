//! The optimiser on a made-up team: hundreds of knobs, some of them wrong, and scores as noisy as a match.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::knob::{Kind, Knob, Part};
use super::optimiser::{Optimiser, offsets_of};
use crate::team::files::Written;

#[derive(Clone, Copy, PartialEq)]
enum Schedule {
    SearchAlone,
    PolishAlone,
    ByItself,
}

/// Goals a game that the spoiled team loses by.
const DEFICIT: f64 = 2.4;
const ROUND: usize = 40;

/// Short games in the time of a full one.
const SPLIT: usize = 5;
/// The deviation of a full game's score between equals.
const NOISE: f64 = 1.4;
/// Kinds of knob like the shipped team's: how many, and the goals that they can cost, in turn.
/// The first three are those of the rules.
const KINDS: [(Kind, usize, [f64; 5]); 5] = [
    (Kind::Priority, 12, [10.0, 3.0, 3.0, 1.0, 0.3]),
    (Kind::OutputLabel, 5, [10.0, 3.0, 1.0, 0.3, 0.0]),
    (Kind::InputEdge, 27, [15.0, 3.0, 1.0, 0.0, 0.0]),
    (Kind::Parameter, 122, [3.0, 0.8, 0.4, 0.1, 0.0]),
    (Kind::Position, 88, [0.8, 0.3, 0.2, 0.1, 0.0]),
];
const RULE_KNOBS: usize = 44;
const ALL_KNOBS: usize = 254;

/// A knob costs up to `depth` goals as it leaves `best`, over about `widths` steps below and above.
struct Valley {
    kind: Kind,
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
            .flat_map(|(kind, count, depths)| depths.iter().cycle().take(*count).map(move |depth| (*kind, *depth)));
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

    /// Besides, every number that is no priority or label lies a little way from its best, which costs `DEFICIT` in all.
    fn drifted(mut self) -> Self {
        let drifting = &mut self.valleys[RULE_KNOBS..];
        for valley in drifting.iter_mut().filter(|valley| valley.best == 0.0) {
            (valley.best, valley.sharpness) = (self.random.random_range(-1.0..1.0), 2);
        }
        let small = |valley: &&mut Valley| valley.sharpness == 2;
        let cost: f64 = drifting.iter_mut().filter(small).map(|valley| valley.cost(0.0)).sum();
        drifting.iter_mut().filter(small).for_each(|valley| valley.best *= (DEFICIT / cost).sqrt());
        self
    }

    fn cost(&self, position: &[f64]) -> f64 {
        let alone: f64 = self.valleys.iter().zip(position).map(|(valley, steps)| valley.cost(*steps)).sum();
        // As with two priorities that swap places, some moves are harmless alone and ruinous together.
        let clashes = position[30..RULE_KNOBS].chunks(2).filter(|pair| pair[0] > 2.0 && pair[1] < -2.0).count();
        alone + 8.0 * clashes as f64
    }

    /// Bad moves hurt less in a team that is already bad, and unequal teams' scores vary more.
    fn play(&mut self, costs: [f64; 2], split: usize) -> f64 {
        let [first, second] = costs.map(|cost| 18.0 * (1.0 - (-cost / 18.0).exp()));
        let luck: f64 = (0..12).map(|_| self.random.random::<f64>() - 0.5).sum();
        second - first + luck * (split as f64).sqrt() * NOISE.hypot(0.15 * (second - first))
    }

    fn knobs(&self) -> Vec<Knob> {
        let number = Written { file: String::new(), line: 0, bytes: 0..0, value: 0.0 };
        let knob = |valley: &Valley| {
            let parts = vec![Part { number: number.clone(), share: 1.0, limits: (-8.0, 8.0) }];
            Knob { kind: valley.kind, names: Vec::new(), title: String::new(), parts, step: 1.0, reach: [8.0; 2] }
        };
        self.valleys.iter().map(knob).collect()
    }

    /// Goals a game that the tuned team has won back after the time of `games` full ones, and the most that the
    /// candidates of a round cost on average.
    fn tune(mut self, games: usize, method: Schedule) -> (f64, f64) {
        let (knobs, mut spent, mut worst) = (self.knobs(), 0.0, 0.0_f64);
        let mut optimiser = Optimiser::new(&knobs, SPLIT as u64);
        while spent < games as f64 {
            let has_stalled = method == Schedule::ByItself && optimiser.has_stalled(spent, spent / games as f64);
            if has_stalled || (method == Schedule::PolishAlone && spent == 0.0) {
                optimiser.begin_polish();
            }
            let (split, mut total) = (if optimiser.is_polishing() { 1 } else { SPLIT }, 0.0);
            let size = ROUND.max(spent as usize * split / 25);
            for pair in optimiser.propose(size, &mut self.random) {
                let costs = pair.each_ref().map(|levels| self.cost(&optimiser.offsets(levels)));
                optimiser.record(&pair, self.play(costs, split));
                total += costs[0];
            }
            (spent, worst) = (spent + size as f64 / split as f64, worst.max(total / size as f64));
            optimiser.learn(spent);
        }
        (self.cost(&vec![0.0; knobs.len()]) - self.cost(&offsets_of(&optimiser.changes(), knobs.len())), worst)
    }
}

fn won_back(runs: u64, games: usize, method: Schedule, landscape: impl Fn(u64) -> Landscape) -> Vec<f64> {
    (0..runs).map(|seed| landscape(seed).tune(games, method).0).collect()
}

fn mean(goals: &[f64]) -> f64 {
    goals.iter().sum::<f64>() / goals.len() as f64
}

#[test]
fn three_quarters_of_a_spoiled_team_are_won_back() {
    let goals = won_back(8, 480, Schedule::ByItself, |seed| Landscape::new(RULE_KNOBS, 3, RULE_KNOBS, seed));
    assert!(mean(&goals) > 0.75 * DEFICIT, "{goals:?}");
}

#[test]
fn a_sound_team_is_not_harmed() {
    let goals = won_back(8, 480, Schedule::ByItself, |seed| Landscape::new(ALL_KNOBS, 0, ALL_KNOBS, seed));
    assert!(mean(&goals) > -0.1, "{goals:?}");
}

#[test]
fn a_team_with_many_small_faults_is_polished_unasked() {
    let goals = won_back(2, 1000, Schedule::ByItself, |seed| Landscape::new(ALL_KNOBS, 0, ALL_KNOBS, seed).drifted());
    assert!(mean(&goals) > 0.1 * DEFICIT, "{goals:?}");
}

#[test]
fn candidates_stay_playable_though_some_moves_cause_routs() {
    let (_, worst) = Landscape::new(ALL_KNOBS, 0, ALL_KNOBS, 2).tune(96, Schedule::SearchAlone);
    assert!(worst < 4.0, "{worst}");
}

#[test]
#[ignore = "slow: prints what each optimiser wins back of a made-up objective"]
fn table_of_goals_won_back() {
    for (spoiled, is_drifted) in [(3, false), (0, true), (3, true), (0, false)] {
        let landscape = |seed| {
            let landscape = Landscape::new(ALL_KNOBS, spoiled, RULE_KNOBS, seed);
            if is_drifted { landscape.drifted() } else { landscape }
        };
        let cells = [Schedule::SearchAlone, Schedule::PolishAlone, Schedule::ByItself]
            .map(|method| crate::lab::Estimate::of(&won_back(8, 1000, method, landscape)).unwrap().in_short(2));
        println!("| {spoiled} large, many small: {is_drifted} | {} |", cells.join(" | "));
    }
}
