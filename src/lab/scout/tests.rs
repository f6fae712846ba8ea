use rand::{Rng, SeedableRng};

use super::finding::findings;
use super::habit::{Figure, HABITS, Profile, asking_team, habit_called, questionnaire};
use crate::soccer::physics::Random;

/// Eight games that differ from each other as the usual ones do, with `lead` added to one habit.
fn eight_games(random: &mut Random, habit: &str, lead: f64) -> Profile {
    let mut profile = Profile::usual();
    for (name, figure) in &mut profile.habits {
        let (share, normal) = (8.0 / figure.games as f64, (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0);
        let (error, lead) = (figure.error / share.sqrt(), if name == habit { lead } else { 0.0 });
        *figure = Figure { mean: figure.mean + lead + normal * error, error, games: 8, whole: figure.whole * share };
    }
    profile
}

#[test]
fn every_habit_is_one_question_about_the_present_cycle_and_has_a_usual_figure() {
    let (playbook, usual) = (questionnaire(&asking_team("").unwrap()).unwrap(), Profile::usual());
    assert_eq!(playbook.questions.len(), HABITS.len());
    assert!(playbook.watches.iter().all(|watch| !watch.is_awaited));
    for (index, (habit, question)) in HABITS.iter().zip(&playbook.questions).enumerate() {
        let is_condition = habit.statistic() != crate::team::files::Statistic::Mean;
        assert!(question.subject.is_condition == is_condition && !question.is_personal(), "{}", habit.name);
        assert!(habit_called(&habit.name) == index && usual.get(habit).is_some(), "{}", habit.name);
    }
}

#[test]
fn luck_seldom_makes_a_finding_and_a_habit_comes_first() {
    let (mut random, usual) = (Random::seed_from_u64(1), Profile::usual());
    let false_alarms = (0..200).filter(|_| !findings(&eight_games(&mut random, "", 0.0), &usual, &[]).is_empty());
    assert!(false_alarms.count() <= 10);
    for (habit, lead, headline) in [
        ("left wing", -0.4, "It attacks down its right wing: "),
        ("passes to 10", 0.12, "It feeds number 10: "),
        ("2 on 9", 0.4, "Number 2 man-marks the opponents' number 9: "),
    ] {
        let sentence = findings(&eight_games(&mut random, habit, lead), &usual, &[])[0].sentence();
        assert!(sentence.starts_with(headline), "{sentence}");
    }
}

#[test]
fn a_few_events_in_a_short_game_are_no_finding() {
    let habits = [("fouls", 12.0, 0.1), ("shots by 2", 1.0, 2.0), ("corner length", 40.0, 1.0)];
    let habits = habits.map(|(name, mean, whole)| (name.to_owned(), Figure { mean, error: 0.0, games: 1, whole }));
    let profile = Profile { team: "short".into(), games: 1, habits: habits.into() };
    assert!(findings(&profile, &Profile::usual(), &[]).is_empty());
}
