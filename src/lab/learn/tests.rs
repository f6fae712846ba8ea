use std::sync::Arc;

use super::clue::CLUES;
use super::experience::{Experience, Subject};
use super::induction::Insight;
use super::journal::{Guide, Journal};
use super::lever::Lever;
use super::proposal::{Proposal, RuleNames, layer_text};
use crate::lab::critic;
use crate::server::{Lineup, Match, Network, Observer, Settings};
use crate::soccer::protocol::Side;
use crate::team::files::{Team, layer_over};

fn over_builtin(text: &str) -> Team {
    Team::from_files(&layer_over(Team::builtin().unwrap().files(), text)).unwrap()
}

#[test]
fn whatever_can_be_proposed_is_a_sound_layer() {
    let builtin = Team::builtin().unwrap();
    let experience = Experience::new(Lever::all(&builtin));
    let (mut names, mut proposals) = (RuleNames::default(), Vec::new());
    for (index, subject) in experience.subjects().into_iter().enumerate() {
        let (inputs, features) = match subject {
            Subject::Skill { skill: 0, .. } => (CLUES.inputs.iter().collect(), CLUES.features.iter().collect()),
            Subject::Skill { .. } => continue,
            Subject::Lever { .. } => (
                CLUES.inputs.iter().filter(|it| it.is_shared()).skip(2 + index % 20).take(1).collect::<Vec<_>>(),
                Vec::new(),
            ),
        };
        let clues = inputs.into_iter().map(|clue| (clue, false)).chain(features.into_iter().map(|clue| (clue, true)));
        let mut conditions: Vec<_> = clues
            .map(|(clue, is_feature)| vec![(clue.tests(&[clue.code(0.3), clue.code(2.0)]).pop().unwrap(), is_feature)])
            .collect();
        conditions.extend(conditions.is_empty().then(Vec::new));
        for tests in conditions {
            proposals.push(Proposal::of(&Insight::example(subject, tests), &experience.levers, &mut names).unwrap());
        }
    }
    for section in ["Inputs", "Remove", "Replace", "Rules"] {
        assert!(proposals.iter().any(|it| it.lines.iter().any(|line| line.0 == section)), "{section}");
    }
    let team = over_builtin(&layer_text(proposals.iter().map(|it| (it, vec![it.words.clone()]))));
    // These conditions are made up, so one may well undo the rule that it narrows.
    let is_about_the_words = |warning: &&crate::text::Problem| {
        !["no rule uses", "can never fire"].iter().any(|it| warning.to_string().contains(it))
    };
    assert_eq!(team.warnings().iter().find(is_about_the_words), None);
}

/// The journal of a short match.
fn explored(layer: &str, is_mutual: bool) -> Journal {
    let team = Arc::new(over_builtin(layer));
    let exploration = Experience::new(Lever::all(&Team::builtin().unwrap())).exploration(is_mutual);
    let options = ["half_time=15", "kick_off_wait=3", "nr_extra_halfs=0", "penalty_shoot_outs=false"];
    let settings = Settings::with(options.map(|option| format!("server::{option}"))).unwrap();
    let mut game = Match::new(&settings, 1, [Lineup::of(&team, "A", 1), Lineup::of(&team, "B", 2)]);
    let mut guide = Guide::new(&exploration, [Side::Right, Side::Left], 1);
    loop {
        guide.direct(&mut game);
        game.play(&mut Network::closed(&|| false), &mut [&mut guide]).unwrap();
        if !guide.has_seen_enough() {
            return guide.journal;
        }
    }
}

#[test]
fn a_seed_fixes_what_is_tried_and_only_the_teams_that_explore_try_anything() {
    let (both, one) = (explored("", true), explored("", false));
    assert_eq!(both, explored("", true));
    assert_eq!(serde_json::from_value::<Journal>(serde_json::json!(both)).unwrap(), both);
    assert!(both.states.len() >= 150 * critic::STATE_BYTES);
    let count = |journal: &Journal, sign, is_taken| {
        journal.forks().filter(|it| it.sign() == sign && it.is_taken() == is_taken).count()
    };
    assert!(
        [(1.0, true), (1.0, false), (-1.0, true)].iter().all(|(sign, is_taken)| count(&both, *sign, *is_taken) > 3)
    );
    assert!(count(&one, 1.0, true) > 3 && count(&one, -1.0, true) == 0);
}

#[test]
fn no_fork_is_made_where_a_rule_on_trial_has_a_say() {
    let has_dribble = |journal: Journal| journal.forks().any(|fork| fork.kind().skills.contains(&4));
    assert!(has_dribble(explored("", true)));
    assert!(!has_dribble(explored("* Rules\nalways => Dribble up 0.001\n", true)));
}
