//! What rules do to the decisions of players on the pitch.

use std::sync::Arc;

use super::Drill;
use crate::server::Match;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::{Files, LAYER_FILE, Team};
use crate::team::player::{Account, Player, Weighed};
use crate::team::skills::vocabulary;

/// Number 6 is hard pressed, and has 9 and 10 free on the wings.
const PRESSED: &str = "* Ball\nat 0 0\n* Our players\n6 by_ball -0.6 0\n9 at 12 -15\n10 at 2 15\n\
                       * Their players\n1 at 50 0\n2 at 25 0\n6 at 2.2 0\n";
pub(super) const DEFENDING: &str =
    "* Ball\nat 5 20\n* Our players\nrest\n* Their players\n7 by_ball 0.6 0\n11 at -8 -28\nrest\n";

pub(super) fn game(drill: &str, rules: &str, cycles: u32) -> Match<Player> {
    game_with(drill, rules, cycles, Files::new())
}

/// The layer has these `files` beside its rules.
pub(super) fn game_with(drill: &str, rules: &str, cycles: u32, mut files: Files) -> Match<Player> {
    files.insert(LAYER_FILE.into(), format!("* Extends\nbuiltin\n* Rules\n{rules}"));
    let teams = [Team::from_files(&files).unwrap(), Team::builtin().unwrap()].map(Arc::new);
    let (mut game, _) = Drill::from_text("test.drill", drill).unwrap().0.set_up(&teams, 1, 0);
    (1..=11).for_each(|number| game.agent_mut(Side::Left, number).into_iter().for_each(Player::explain_itself));
    (0..cycles).for_each(|_| _ = game.step());
    game
}

pub(super) fn account(game: &Match<Player>, number: u8) -> &Account {
    game.agent(Side::Left, number).unwrap().account().unwrap()
}

pub(super) fn chosen(account: &Account) -> &Weighed {
    account.candidates.iter().find(|weighed| weighed.is_chosen).unwrap()
}

pub(super) fn act(weighed: &Weighed) -> (&'static str, Option<u8>) {
    (vocabulary().skills[weighed.skill].name, weighed.candidate.player)
}

#[test]
fn with_its_best_pass_forbidden_a_player_plays_the_next_best() {
    let free = game(PRESSED, "if Pass.Receiver is 2 => Pass is Forbidden", 1);
    let (skill, Some(favourite)) = act(chosen(account(&free, 6))) else { panic!("{:?}", account(&free, 6)) };
    let others = account(&free, 6).candidates.iter().filter(|weighed| act(weighed) != (skill, Some(favourite)));
    let second = others.max_by(|one, other| one.weight.unwrap().total_cmp(&other.weight.unwrap())).unwrap();

    let bound = game(PRESSED, &format!("if Pass.Receiver is {favourite} => Pass is Forbidden"), 1);
    let account = account(&bound, 6);
    assert_eq!((skill, chosen(account).candidate), ("Pass", second.candidate));
    assert_ne!(act(second).0, "Clear");
    assert!(account.deciding_rules.contains(&(account.strengths.len() - 1)));
}

#[test]
fn a_rule_that_fires_at_a_tenth_has_a_tenth_of_its_effect() {
    // Number 6 is a tenth of the way up the first label.
    let labels = "* Inputs\n{ Number  Faintly 5 15 15 15  Fully 6 }\n* Rules\n";
    let hold_weight = |rule: &str| {
        let game = game(PRESSED, &format!("{labels}{rule}"), 1);
        account(&game, 6).candidates.iter().find(|weighed| act(weighed).0 == "Hold").unwrap().weight.unwrap()
    };
    for conclusion in ["Hold is Strongly_Up", "Hold_Share is Lowest"] {
        let [faint, full] = ["Faintly", "Fully"]
            .map(|label| hold_weight(&format!("if Number is {label} => {conclusion}")) - hold_weight(""));
        assert!(full.abs() > 0.1 && (faint / full - 0.1).abs() < 1e-6, "{conclusion}: {faint} of {full}");
    }
}

#[test]
fn a_rule_that_changes_nothing_is_told_from_one_that_does() {
    let game = game(PRESSED, "always => Clear is Slightly_Down\nalways => Hold up 9", 1);
    let account = account(&game, 6);
    let [idle, deciding] = [2, 1].map(|back| account.strengths.len() - back);
    assert_eq!((account.strengths[idle], act(chosen(account)).0), (1.0, "Hold"));
    assert!(!account.deciding_rules.contains(&idle) && account.deciding_rules.contains(&deciding));
}

#[test]
fn a_man_marker_takes_its_man_and_its_team_mates_know_it() {
    let markers = |rules: &str| {
        let game = game(DEFENDING, rules, 2);
        (2..=11).filter(|number| act(chosen(account(&game, *number))) == ("Mark", Some(11))).collect::<Vec<u8>>()
    };
    assert!(!markers("").contains(&3));
    assert_eq!(markers("if Number is 3 & Mark.Opponent is 11 => Mark is Strongly_Up"), [3]);
    assert_eq!(markers("if Mark.Opponent is 11 => Mark is Forbidden"), [0; 0]);
}

#[test]
fn a_formation_comes_in_gradually_and_a_parameter_at_once() {
    // Nobody gets to the ball in these cycles, so the rule is all that differs.
    let drill = "* Ball\nat 5 20\n* Our players\n2 at 30 0\n* Their players\n7 at 15 10\n";
    let home_x = |rules: &str, cycles| {
        let rules = format!("always => Go_Position up 9 & Place_Slack is 0 & Learned_Field_Share is 0\n{rules}");
        account(&game(drill, &rules, cycles), 2).target.unwrap().x
    };
    let drop = |rules: &str, cycles| home_x("", cycles) - home_x(rules, cycles);
    assert!((drop("always => Line_Height is Deep", 1) - 7.0).abs() < 1e-9);
    let [first, later] = [1, 9].map(|cycles| drop("always => Formation is low_block", cycles));
    assert!((0.5..3.0).contains(&first) && later > 9.0, "{first}, {later}");
}

#[test]
fn explaining_itself_does_not_change_how_a_player_plays() {
    let teams = [(); 2].map(|()| Arc::new(Team::builtin().unwrap()));
    let (mut silent, _) = Drill::from_text("test.drill", DEFENDING).unwrap().0.set_up(&teams, 1, 0);
    (0..80).for_each(|_| _ = silent.step());
    assert_eq!(game(DEFENDING, "", 80).stadium().ball.position, silent.stadium().ball.position);
}

#[test]
fn with_many_messages_lost_every_restart_is_still_taken_in_time() {
    let teams = [(); 2].map(|()| Arc::new(Team::builtin().unwrap()));
    for (mode, ball) in [
        ("kick_off", ""),
        ("corner_kick", ""),
        ("goal_kick", ""),
        ("kick_in", "* Ball\nat -45..45 34"),
        ("free_kick", "* Ball\nat -35..35 0..30"),
    ] {
        let text = format!(
            "* Situation\nmode {mode} us\nmirror yes\nlost_messages 30%\n{ball}\n* Our players\nrest scatter 1\n* Their players\nrest\n"
        );
        let drill = Drill::from_text("test.drill", &text).unwrap().0;
        for run in 0..6 {
            let (mut game, _) = drill.set_up(&teams, 1, run);
            let mut events = Vec::new();
            for cycle in 0.. {
                game.step();
                events.extend(game.events().iter().map(|(_, event)| format!("{event:?}")));
                if game.stadium().mode == PlayMode::PlayOn {
                    break;
                }
                assert!(cycle < 99, "{mode}, run {run}");
            }
            assert!(!events.iter().any(|event| event.contains("DropBall")), "{mode}, run {run}");
        }
    }
}

#[test]
fn all_who_hear_a_call_agree_on_it_and_take_their_places() {
    let drill = "* Situation\nmode corner_kick us\nwait 30\n* Our players\nrest\n* Their players\nrest\n";
    let mut game = game(drill, "", 1);
    let piece =
        |game: &Match<Player>, number| game.agent(Side::Left, number).unwrap().set_piece().map(|(piece, _)| *piece);
    while game.stadium().mode != PlayMode::PlayOn {
        game.step();
    }
    let called = (2..=11).find_map(|number| piece(&game, number)).unwrap();
    let team = Team::builtin().unwrap();
    let routine = &team.routines()[usize::from(called.call.routine)];
    assert_eq!(routine.name, "corner");
    // Those who pass the call on are not mistaken for the taker, who would then kick at once.
    assert_eq!(game.agent(Side::Left, called.call.holders[0]).unwrap().set_piece().unwrap().0.ending, None);
    for (part, holder) in routine.parts.iter().zip(called.call.holders).skip(1) {
        assert_eq!(piece(&game, holder).unwrap().call.holders, called.call.holders);
        let place = game.stadium().players[usize::from(holder) - 1].motion.pose.position;
        assert!(place.distance(called.point(part.place.unwrap())) < 3.0, "{:?} is at {place:?}", part.name);
    }
}
