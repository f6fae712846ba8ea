use super::*;
use crate::lab::learn::experience::Subject;

const UP: Subject = Subject::Skill { skill: 0, is_up: true };
const DOWN: Subject = Subject::Skill { skill: 0, is_up: false };
/// What moments say that could hide a gain.
const VAGUE: (f64, f64) = (0.0, 1.2);

fn rules(list: &Shortlist) -> Vec<String> {
    list.proposals.iter().map(|(proposal, _)| proposal.lines[0].1.clone()).collect()
}

/// So many games with a luck of three goals, in which the first proposal makes this `gain`.
fn play(list: &mut Shortlist, games: u8, gain: f64) {
    let record = &mut list.records[list.proposals[0].1];
    (0..games).for_each(|game| record.note(1.0, gain + if game % 2 == 0 { 3.0 } else { -3.0 }));
    list.propose(&[]);
}

#[test]
fn a_record_passes_to_a_finding_that_acts_at_much_the_same_moments() {
    let team = Team::builtin().unwrap();
    let mut list = Shortlist::new(&team, None).unwrap();
    // That of a coach's idea, which passes to none.
    list.records.push(TrackRecord::default());
    let mut places = |findings: &[(Subject, usize, usize)]| {
        let finding = |&(subject, first, end): &(Subject, usize, usize)| Insight::acting_at(subject, first..end, 1.0);
        list.enter(findings.iter().map(finding).collect(), Vec::new());
        list.findings.clone()
    };
    assert_eq!(places(&[(UP, 100, 200)]), [1]);
    // The moments after 200 are of later games.
    assert_eq!(places(&[(UP, 80, 900), (UP, 80, 900)]), [1, 2]);
    assert_eq!(places(&[(UP, 80, 200), (DOWN, 80, 900)]), [3, 4]);
}

#[test]
fn a_guess_that_loses_makes_way_and_one_is_kept_only_once_it_has_clearly_won() {
    let team = Team::builtin().unwrap();
    let mut list = Shortlist::new(&team, None).unwrap();
    let guesses = || {
        vec![
            Guess::example(UP, 2, VAGUE),
            Guess::example(UP, 3, (1.0, 2.0)),
            Guess::example(UP, 4, (1.0, 9.0)),
            Guess { choices: 3000.0, ..Guess::example(UP, 5, (3.0, 2.0)) },
            Guess::example(DOWN, 2, (-1.0, 0.2)),
        ]
    };
    list.enter(Vec::new(), guesses());
    list.propose(&[]);
    assert_eq!(rules(&list), ["Favour_Pass: always => Pass up 1"]);
    play(&mut list, 20, -1.0);
    assert_eq!(rules(&list), ["Favour_Pass: always => Pass up 0.3"]);
    play(&mut list, 20, 1.5);
    assert!(list.assess().is_empty());
    list.enter(Vec::new(), guesses());
    play(&mut list, 60, 1.5);
    let [kept] = &list.assess()[..] else { panic!("{:?}", rules(&list)) };
    assert!(kept.is_kept && kept.proposal.lines[0].1.ends_with("up 0.3") && kept.matches.unwrap().0 == 80);
}

#[test]
fn only_a_dozen_guesses_are_open_and_no_rule_is_removed_twice() {
    let team = Team::builtin().unwrap();
    let (mut list, levers) = (Shortlist::new(&team, None).unwrap(), Lever::all(&team));
    let subject = |lever| Subject::Lever { lever, setting: 1 };
    list.enter(Vec::new(), (0..levers.len()).map(|lever| Guess::example(subject(lever), 0, VAGUE)).collect());
    list.propose(&levers);
    assert_eq!(rules(&list).len(), MOST_GUESSES);

    let rule = subject(levers.len() - 1);
    list.enter(vec![Insight::example(rule, Vec::new())], vec![Guess::example(rule, 0, (2.0, 1.0))]);
    list.propose(&levers);
    assert_eq!(list.proposals.iter().filter(|(proposal, _)| proposal.lines[0].0 == "Remove").count(), 1);
}
