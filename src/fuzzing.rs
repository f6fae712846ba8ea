//! Seeded mutation fuzzing for the crate's parsers.
//!
//! A run is quick by default. `ABC2_FUZZ_SECONDS=600 cargo test fuzz` gives each parser ten minutes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const QUICK_ROUNDS: u64 = 1500;

/// Fragments that parsers tend to trip over, separated by `~`.
const AWKWARD: &str = "(~)~{~}~[~]~\"~\\~,~;~:~*~#~ ~\n~\r~\0~-~.~0~-1~12~255~256~1e308~1e-320~nan~inf~4294967296~\
                       99999999999999999999~é~−~⇒~\u{a0}~\u{feff}~((((((((";

/// Calls `parse` on many damaged copies of `samples`. If it panics, the input that did it is shown.
pub(crate) fn fuzz(samples: &[impl AsRef<[u8]>], mut parse: impl FnMut(&[u8])) {
    let seconds = std::env::var("ABC2_FUZZ_SECONDS").ok();
    let budget = seconds.map(|text| Duration::from_secs(text.parse().expect("ABC2_FUZZ_SECONDS is a whole number")));
    let fragments: Vec<&str> = AWKWARD.split('~').collect();
    let start = Instant::now();
    let is_within_budget = |round: &u64| match budget {
        Some(budget) => !round.is_multiple_of(100) || start.elapsed() < budget,
        None => *round < QUICK_ROUNDS,
    };
    let mut rounds = 0;
    for round in (0..).take_while(is_within_budget) {
        rounds += 1;
        let mut random = Pcg64Mcg::seed_from_u64(round);
        let mut input = samples.choose(&mut random).expect("at least one sample").as_ref().to_vec();
        for _ in 0..random.random_range(1..=4) {
            let donor = samples.choose(&mut random).expect("at least one sample").as_ref();
            let fragment = fragments.choose(&mut random).expect("fragments").as_bytes();
            mutate(&mut input, donor, fragment, &mut random);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| parse(&input)));
        assert!(outcome.is_ok(), "round {round} panicked on b\"{}\"", input.escape_ascii());
    }
    println!("{rounds} inputs in {:.0?}", start.elapsed());
}

/// As [`fuzz`], for a parser that takes text.
pub(crate) fn fuzz_text(samples: &[impl AsRef<[u8]>], mut parse: impl FnMut(&str)) {
    fuzz(samples, |bytes| parse(&String::from_utf8_lossy(bytes)));
}

fn mutate(input: &mut Vec<u8>, donor: &[u8], fragment: &[u8], random: &mut Pcg64Mcg) {
    let start = random.random_range(0..=input.len());
    let end = input.len().min(start + random.random_range(1..=16));
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
    let word_start = start - input[..start].iter().rev().take_while(is_word).count();
    let word_end = start + input[start..].iter().take_while(is_word).count();
    let (replaced, replacement) = match random.random_range(0..10) {
        0 => (start..input.len(), Vec::new()),
        1 => (start..end, Vec::new()),
        2 => (start..input.len().min(start + 1), vec![random.random()]),
        3 => (start..start, input[start..end].repeat(random.random_range(1..40))),
        4 => {
            let from = random.random_range(0..=donor.len());
            (start..start, donor[from..donor.len().min(from + random.random_range(1..80))].to_vec())
        }
        5 | 6 => (start..start, fragment.to_vec()),
        _ => (word_start..word_end, fragment.to_vec()),
    };
    input.splice(replaced, replacement);
}
