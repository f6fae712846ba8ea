//! `abc2 steering`: trains the motor map, and benchmarks the maps against turn-then-dash.

use std::path::PathBuf;

use anyhow::Context;
use clap::{Args, Subcommand};

use crate::team::steering::{MotorMap, Settings, Steering, TestRun};
use crate::text::{read_text, table};

/// Train the players' motor map, or benchmark the steering
#[derive(Args)]
#[command(after_help = "Examples:
  abc2 steering train > players/motor-map.json
  abc2 steering bench
  abc2 steering bench --map players/motor-map.json --runs 200")]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Train a map from nothing and print it; the default seed gives the shipped one
    Train {
        /// Chooses the random dashes and the server's noise
        #[arg(long, default_value_t = MotorMap::SHIPPED_SEED)]
        seed: u64,
    },
    /// Compare the maps with turn-then-dash over seeded runs of 2 to 30 m
    Bench {
        /// A motor map to try instead of the shipped one
        #[arg(long, value_name = "FILE")]
        map: Option<PathBuf>,
        /// Runs for each row
        #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
        runs: u64,
    },
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    match arguments.action {
        Action::Train { seed } => print!("{}", MotorMap::train(seed).to_json()),
        Action::Bench { map: None, runs } => bench(&MotorMap::builtin(), runs),
        Action::Bench { map: Some(path), runs } => {
            let text = &read_text(&path).map_err(crate::Error::from)?;
            bench(&MotorMap::from_json(text).with_context(|| format!("{} is not a motor map", path.display()))?, runs);
        }
    }
    Ok(())
}

fn bench(map: &MotorMap, runs: u64) {
    let open = TestRun { runs, opponents: 0, max_power: 100.0, has_two_leg_dash: true, replays: 3 };
    let trials = [
        ("open pitch", open),
        ("jogging", TestRun { max_power: 50.0, ..open }),
        ("no two-leg dash", TestRun { has_two_leg_dash: false, ..open }),
        ("crowd of 11", TestRun { opponents: 11, ..open }),
        ("crowd, no two-leg", TestRun { opponents: 11, has_two_leg_dash: false, ..open }),
    ];
    println!("The maps against turn-then-dash (maps/plain), {runs} runs a row. CPU is for `run` and `learn` a cycle.");
    let row = |(name, trial): (&str, TestRun)| {
        let [maps, plain] = [true, false]
            .map(|use_maps| trial.measure(&Steering::new(Settings { use_maps, ..Settings::default() }, map.clone())));
        let [maps_time, plain_time] =
            [maps, plain].map(|totals| totals.steering_time.as_secs_f64() / f64::from(totals.cycles));
        vec![
            name.to_owned(),
            format!("{:.3}", f64::from(maps.cycles) / f64::from(plain.cycles)),
            format!("{:.3}", maps.stamina / plain.stamina),
            format!("{}/{}", maps.collisions, plain.collisions),
            format!("{}/{}", maps.unfinished, plain.unfinished),
            format!("{:.1}", maps_time / plain_time),
            format!("{:.0}", maps_time * 1e9),
        ]
    };
    println!("{}", table(["", "cycles", "stamina", "collisions", "unfinished", "CPU", "maps ns"], trials.map(row)));
}
