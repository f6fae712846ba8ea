//! What the correction and the learned fields do to a decision, and what a curious player tries.

use super::tactics_tests::{DEFENDING, account, act, chosen, game, game_with};
use crate::soccer::protocol::{BodyCommand, Side};
use crate::team::files::Files;
use crate::team::model::Topic;

const ATTACKING: &str = "* Ball\nat 0 0\n* Our players\n6 by_ball -0.6 0\nrest\n* Their players\nrest\n";

fn model(topic: Topic, body: &str) -> Files {
    Files::from([(topic.path(), format!(r#"{{"version": 1, {body}}}"#))])
}

#[test]
fn a_correction_turns_the_choice_as_far_as_it_is_heeded() {
    let skill = |weight: f64, rules| {
        let body = format!(
            r#""bias": [0], "inputs": {{"is_hold": [{weight}], "place_is_pass": [{}]}}, "outputs": []"#,
            -weight
        );
        act(chosen(account(&game_with(ATTACKING, rules, 1, model(Topic::Correction, &body)), 6))).0
    };
    assert_eq!([skill(6.0, ""), skill(-6.0, "")], ["Hold", "Pass"]);
    let deaf = "always => Correction_Share is 0";
    assert_eq!(skill(6.0, deaf), skill(-6.0, deaf));
}

#[test]
fn a_learned_field_moves_those_who_defend_and_nobody_else() {
    // The first field points at their goal line, and only defenders feel it.
    let target = |drill, number, metres: f64, rules| {
        let body = format!(r#""bias": [0, 0], "inputs": {{"is_defender": [0, {metres}]}}, "outputs": [1]"#);
        account(&game_with(drill, rules, 1, model(Topic::Fields, &body)), number).target
    };
    let moved = |drill, number, rules| {
        target(drill, number, 3.0, rules).unwrap_or_default() - target(drill, number, 0.0, rules).unwrap_or_default()
    };
    let step = moved(DEFENDING, 3, "");
    assert!(step.x > 1.0 && step.x < 3.0 && step.y.abs() < 1e-9, "{step:?}");
    for still in
        [moved(DEFENDING, 7, ""), moved(ATTACKING, 3, ""), moved(DEFENDING, 3, "always => Learned_Field_Share is 0")]
    {
        assert_eq!(still.length(), 0.0);
    }
}

#[test]
fn only_a_curious_team_tries_things_and_it_notes_every_input_that_the_models_name() {
    let tries = |drill, rules| {
        let (mut game, mut draws, mut detours) = (game(drill, rules, 0), Vec::new(), Vec::new());
        for _ in 0..100 {
            game.step();
            for player in (1..=11).filter_map(|number| game.agent(Side::Left, number)) {
                draws.extend(player.draw().cloned());
                detours.extend(player.detour());
            }
        }
        (draws, detours)
    };
    assert!(tries(ATTACKING, "").0.is_empty() && tries(DEFENDING, "").1.is_empty());
    let draws = tries(ATTACKING, "always => Curiosity is 0.1").0;
    let detours = tries(DEFENDING, "always => Wander_Metres is 2").1;
    assert!(draws.len() > 3 && detours.len() > 3, "{} and {}", draws.len(), detours.len());
    assert!(detours.iter().all(|detour| detour.inputs.len() == Topic::Fields.inputs().len()));
    for tickets in draws.iter().map(|draw| &draw.tickets) {
        assert!(tickets.iter().map(|ticket| ticket.surprise).sum::<f64>().abs() < 1e-9);
        assert_eq!(tickets.iter().filter(|ticket| ticket.surprise > 0.0).count(), 1);
        let mut inputs = tickets.iter().flat_map(|ticket| &ticket.inputs);
        assert!(inputs.all(|inputs| inputs.len() == Topic::Correction.inputs().len()));
    }
    assert!(draws.iter().any(|draw| draw.tickets[0].surprise < 0.0), "the heaviest was drawn every time");
}

#[test]
fn a_tackle_keeps_the_ball_in_play_if_the_wait_for_a_restart_is_dear() {
    let drill =
        "* Ball\nat 30 -27\n* Our players\n9 at 28.75 -27\n* Their players\n1 at 50 0\n2 at 38 -12\n3 at 22 -16";
    let degrees_inward = |cost: f64| {
        let game =
            game(drill, &format!("always => Tackle up 9 & Restart_Cost_Share is 0 & Stoppage_Cost is {cost}"), 1);
        match game.commands().find(|(side, number, _)| (*side, *number) == (Side::Left, 9)).unwrap().2.body {
            Some(BodyCommand::Tackle { direction, .. }) => direction.degrees(),
            other => panic!("{other:?}"),
        }
    };
    let [free, dear] = [0.0, 0.1].map(degrees_inward);
    assert!(free < 30.0 && dear > 45.0, "{free} and {dear}");
}
