use rand::{Rng, SeedableRng};

use super::*;
use crate::soccer::physics::Random;
use crate::team::skills::PASS;

const SUBJECT: Subject = Subject::Skill { skill: PASS, is_up: true };

/// What a search makes of moments with random clues, where a try gains `truth` of the ball's x, the lengths of
/// the two passes, and the gap. The moments are noisier than any gain.
fn found(seed: u64, has_rivals: bool, truth: impl Fn(f64, [f64; 2], u8) -> f32) -> Option<(String, u8)> {
    found_in_matches(200.0, seed, has_rivals, truth)
}

fn wording(insight: &Insight) -> (String, u8) {
    let tests: Vec<_> = insight.tests.iter().map(|(test, _)| test.text(test.clue.term.name)).collect();
    (tests.join(" & "), insight.gap)
}

fn found_in_matches(
    matches: f32,
    seed: u64,
    has_rivals: bool,
    truth: impl Fn(f64, [f64; 2], u8) -> f32,
) -> Option<(String, u8)> {
    searched(matches, seed, has_rivals, truth, |moments| insight(SUBJECT, moments, &[], DOUBT[0])).as_ref().map(wording)
}

fn searched<T>(
    matches: f32,
    seed: u64,
    has_rivals: bool,
    truth: impl Fn(f64, [f64; 2], u8) -> f32,
    search: impl Fn(&[Moment]) -> T,
) -> T {
    let mut random = Random::seed_from_u64(seed);
    let mut rows = Vec::new();
    for index in 0..12_000 {
        let (x, lengths) = (random.random_range(-50.0..50.0), [0, 1].map(|_| random.random_range(3.0..40.0)));
        let mut codes = |clues: &[Clue], name: &str, value: f64| -> Vec<u8> {
            let any = |clue: &Clue, random: &mut Random| random.random_range(clue.term.range.0..=clue.term.range.1);
            clues
                .iter()
                .map(|clue| clue.code(if clue.term.name == name { value } else { any(clue, &mut random) }))
                .collect()
        };
        let (inputs, features) =
            (codes(&CLUES.inputs, "Ball_X", x), lengths.map(|it| codes(&CLUES.features, "Length", it)));
        let (gap, is_tried) = ((index / 4000) as u8, random.random_bool(0.4));
        let gain = random.random_range(-0.4..0.4) + if is_tried { truth(x, lengths, gap) } else { 0.0 };
        rows.push((inputs, features, gap, Tally::of(is_tried, gain, 1.0).in_a_match(matches.recip())));
    }
    let moments = rows.iter().enumerate().map(|(place, (inputs, [own, other], gap, tally))| Moment {
        inputs,
        features: own,
        rival_features: has_rivals.then_some(&other[..]),
        gap: *gap,
        tally: *tally,
        place,
    });
    search(&moments.collect::<Vec<_>>())
}

#[test]
fn a_planted_gain_is_found_with_its_condition_and_its_weight() {
    let truth = |x: f64, [length, _]: [f64; 2], gap| if x > 17.5 && length > 21.0 && gap < 2 { 0.2 } else { -0.05 };
    assert_eq!(found(1, false, truth), Some(("Ball_X is Final_Third & Length is Long".into(), 1)));
}

#[test]
fn a_rule_takes_in_the_moments_that_gain_less() {
    let truth = |x: f64, _, _| {
        if x > 17.5 {
            0.25
        } else if x > -17.5 {
            0.04
        } else {
            -0.1
        }
    };
    let (condition, _) = found(4, false, truth).unwrap();
    assert!(condition.starts_with("Ball_X is Above_Minus_") && !condition.contains('&'), "{condition}");
}

#[test]
fn a_rule_does_not_take_in_a_host_of_moments_that_gain_by_luck() {
    for seed in 5..8 {
        let (condition, _) = found_in_matches(4.0, seed, false, |x, _, _| if x > 17.5 { 0.25 } else { 0.005 }).unwrap();
        assert_eq!(condition, "Ball_X is Final_Third");
    }
}

#[test]
fn between_two_passes_a_rule_must_tell_them_apart() {
    let truth = |_, [own, other]: [f64; 2], _| if own < 10.5 && other >= 10.5 { 0.1 } else { -0.02 };
    assert_eq!(found(2, true, truth), Some(("Length is Short".into(), 2)));
    assert_eq!(found(2, true, |_, _, _| -0.02), None);
}

#[test]
fn a_gain_that_no_match_could_hold_is_not_believed() {
    assert!(found_in_matches(200.0, 3, false, |_, _, _| 0.02).is_some());
    assert_eq!(found_in_matches(1.0, 3, false, |_, _, _| 0.02), None);
}

#[test]
fn luck_alone_seldom_makes_a_rule() {
    assert!((0..10).filter(|seed| found(*seed, false, |_, _, _| 0.0).is_some()).count() <= 1);
}

#[test]
fn a_guess_reads_only_what_its_skill_measures_and_adds_up_its_moments() {
    let truth = |_, _, gap| if gap < 2 { 0.02 } else { -0.1 };
    let all = searched(40.0, 1, false, truth, |moments| guesses::guesses_about(SUBJECT, moments, &[name_key("High")]));
    let conditions = ["", "Pass_Risk is Low"].into_iter().flat_map(|text| (0..3).map(move |gap| (text.into(), gap)));
    assert_eq!(Vec::from_iter(all.iter().map(|guess| wording(&guess.insight))), Vec::from_iter(conditions));
    // Each weight turns another hundred choices in a match.
    for (guess, expected) in all.iter().zip([2.0, 4.0, -6.0]) {
        let (goals, error) = guess.goals;
        assert!((goals - expected).abs() < 3.0 * error && error < 1.5, "{goals} and {error} for {expected}");
    }
}
