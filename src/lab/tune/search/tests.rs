//! The search on a few made-up knobs.

use super::*;
use rand::SeedableRng;
use rand_pcg::Pcg64;

#[test]
fn a_narrow_peak_beside_a_cliff_is_found_exactly() {
    let effect = |level: Level| [0.0, 0.0, 0.1, 0.5, 2.0, -2.5, -3.0][level.max(0) as usize];
    let mut search = Search::new(vec![Dimension { kind: 0, levels: levels() }], 1);
    for level in levels().cycle().take(390) {
        search.record(&[level], &[0], effect(level));
    }
    search.learn();
    assert_eq!(search.findings()[0].level, 4);
}

#[test]
fn a_move_that_pays_only_after_another_is_tried_again() {
    let mut search = Search::new((0..2).map(|_| Dimension { kind: 0, levels: 0..=1 }).collect(), 1);
    let play = |search: &mut Search, games, candidate: [Level; 2], rival: [Level; 2], score| {
        (0..games).for_each(|game| match game % 2 {
            0 => search.record(&candidate, &rival, score),
            _ => search.record(&rival, &candidate, -score),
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
fn proposals_keep_to_the_levels_allowed_and_oppose_each_other() {
    let search = Search::new(vec![Dimension { kind: 0, levels: 0..=2 }, Dimension { kind: 0, levels: levels() }], 1);
    let pairs = search.propose(200, &mut Pcg64::seed_from_u64(1));
    assert!(pairs.iter().flatten().all(|levels| (0..=2).contains(&levels[0])));
    assert!(pairs.iter().all(|[first, second]| first[1] == -second[1]));
    assert!(pairs.iter().any(|[first, _]| first[1] != 0));
}
