//! The experiments of Low, Leow and Ang's two papers on Cooperative Extended Kohonen Maps.
//! `cargo run --release --example robots` prints their tables and draws the paths. See README.md.

mod arenas;
mod controllers;
mod coverage;
mod drawing;
mod navigation;
mod tuning;
mod world;

use std::fs;
use std::path::{Path, PathBuf};

use abc2::ekm::MotorMap;
use anyhow::Context;
use arenas::Arena;
use clap::Parser;
use controllers::{Controller, Maps};
use coverage::{Deployment, Setting, coverage};
use navigation::{Tally, journey};
use tuning::{NAVIGATION_GAINS, NAVIGATION_WIDTHS, TRACKING_GAINS, TRACKING_WIDTHS, maps, potential_field};

const NAVIGATION_SEEDS: u64 = 100;
const DRAWN_SEEDS: u64 = 4;
const COVERAGE_SEEDS: u64 = 30;
/// Student's t for a 95% interval from that many seeds.
const T_95: f64 = 2.045;

/// Repeat the papers' experiments with a simulated two-wheeled robot
#[derive(Parser)]
struct Arguments {
    /// The folder for the drawings
    #[arg(long, default_value = "target/robots")]
    out: PathBuf,
    /// Search for both controllers' constants instead, and print them
    #[arg(long)]
    tune: bool,
}

fn main() -> anyhow::Result<()> {
    let arguments = Arguments::parse();
    let map = controllers::trained_map();
    if arguments.tune {
        tuning::tune(&map);
        return Ok(());
    }
    draw_journeys(&map, &arguments.out).with_context(|| format!("cannot draw in {}", arguments.out.display()))?;
    eprintln!("The drawings are in {}.", arguments.out.display());
    navigation_table(&map);
    coverage_tables(&map);
    Ok(())
}

fn draw_journeys(map: &MotorMap, folder: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    for (arena, gains) in Arena::all().iter().zip(NAVIGATION_GAINS) {
        let by_maps: Vec<_> = (0..DRAWN_SEEDS).map(|seed| journey(arena, maps(map, NAVIGATION_WIDTHS), seed)).collect();
        let baseline: Vec<_> = (0..DRAWN_SEEDS).map(|seed| journey(arena, potential_field(gains), seed)).collect();
        fs::write(
            folder.join(format!("{}.svg", arena.name.replace(' ', "-"))),
            drawing::draw(arena, &by_maps, &baseline),
        )?;
    }
    Ok(())
}

fn navigation_table(map: &MotorMap) {
    println!("Of {NAVIGATION_SEEDS} seeds: reached the goal (without a touch), and in how many steps on average.\n");
    println!("| arena | maps | maps without persistence | potential field |\n|---|---|---|---|");
    let show = |Tally { arrived, untouched, steps }| match steps.checked_div(arrived) {
        Some(mean) => format!("{arrived} ({untouched}), {mean}"),
        None => "0".into(),
    };
    let with = maps(map, NAVIGATION_WIDTHS);
    let without = maps(map, tuning::WIDTHS_WITHOUT_PERSISTENCE);
    for (arena, gains) in Arena::all().iter().zip(NAVIGATION_GAINS) {
        let [with, without] = [&with, &without].map(|maps| show(Tally::of(arena, maps, 0..NAVIGATION_SEEDS)));
        let baseline = show(Tally::of(arena, &potential_field(gains), 0..NAVIGATION_SEEDS));
        println!("| {} | {with} | {without} | {baseline} |", arena.name);
    }
}

fn coverage_tables(map: &MotorMap) {
    let by_maps = Deployment::Tracking(maps(map, TRACKING_WIDTHS));
    println!("\nPercentage of 10 targets in sight over 1000 steps, with 95% intervals from {COVERAGE_SEEDS} seeds.\n");
    println!("| arena (m²) | maps | potential field | fixed | random |\n|---|---|---|---|---|");
    for square_metres in [0.8, 1.6, 3.2, 6.4] {
        let setting = Setting { square_metres, robots: 5, sensing_range: 0.3 };
        let baseline = interval(setting, &Deployment::Tracking(potential_field(TRACKING_GAINS)));
        let [maps, fixed, random] =
            [&by_maps, &Deployment::<Maps>::Fixed, &Deployment::Random].map(|how| interval(setting, how));
        println!("| {square_metres} | {maps} | {baseline} | {fixed} | {random} |");
    }
    println!("\n| maps in 6.4 m² | range 0.2 m | 0.3 m | 0.4 m |\n|---|---|---|---|");
    for robots in [2, 5, 8] {
        let row = [0.2, 0.3, 0.4]
            .map(|sensing_range| interval(Setting { square_metres: 6.4, robots, sensing_range }, &by_maps));
        println!("| {robots} robots | {} |", row.join(" | "));
    }
}

fn interval(setting: Setting, deployment: &Deployment<impl Controller>) -> String {
    let samples: Vec<_> = (0..COVERAGE_SEEDS).map(|seed| coverage(setting, deployment, seed)).collect();
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / (count - 1.0);
    format!("{mean:.1} ± {:.1}", T_95 * (variance / count).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_maps_reach_the_goal_on_95_of_100_seeds_in_every_arena() {
        let maps = maps(&controllers::trained_map(), NAVIGATION_WIDTHS);
        for arena in Arena::all() {
            let tally = Tally::of(&arena, &maps, 0..100);
            assert!(tally.arrived >= 95, "{}: {tally:?}", arena.name);
        }
    }

    #[test]
    fn tracking_covers_a_large_arena_better_than_standing_or_wandering() {
        let setting = Setting { square_metres: 6.4, robots: 5, sensing_range: 0.3 };
        let tracking = Deployment::Tracking(maps(&controllers::trained_map(), TRACKING_WIDTHS));
        let [maps, fixed, random] = [tracking, Deployment::Fixed, Deployment::Random]
            .map(|deployment| (0..3).map(|seed| coverage(setting, &deployment, seed)).sum::<f64>());
        assert!(maps > 1.5 * fixed.max(random), "{maps} {fixed} {random}");
    }
}
