//! Tactics as a coach would say them, and whether the players then do them.

use std::sync::Arc;

use super::Drill;
use super::tactics_tests::{account, act, chosen, game};
use crate::server::{Lineup, Match, Settings};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::{Files, LAYER_FILE, Team};
use crate::team::player::Player;

/// Their 7 has the ball at the halfway line, on our right.
const DEFENDING: &str = "* Ball\nat 5 20\n* Our players\nrest\n* Their players\n7 by_ball 0.6 0\nrest\n";
/// Our 10 has it on the wing, and they have only a goalie and one defender.
const ATTACKING: &str =
    "* Ball\nat 15 22\n* Our players\n10 by_ball -0.6 0\nrest\n* Their players\n1 at 50 0\n2 at 45 -5\n";
/// Keeps everybody to the formation, so that a target shows a home.
const AT_HOME: &str = "always => Go_Position up 9 & Place_Slack is 0\n";

fn place(game: &Match<Player>, side: Side, number: u8) -> Vector {
    game.stadium().player(side, number).unwrap().position()
}

fn skill(game: &Match<Player>, number: u8) -> &'static str {
    act(chosen(account(game, number))).0
}

fn doers(game: &Match<Player>, wanted: &str) -> Vec<u8> {
    (2..=11).filter(|number| skill(game, *number) == wanted).collect()
}

fn homes(drill: &str, rules: &str, cycles: u32) -> impl Fn(u8) -> Vector + use<> {
    let game = game(drill, &format!("{AT_HOME}{rules}"), cycles);
    move |number| account(&game, number).target.unwrap()
}

#[test]
fn the_nearest_three_press_and_nobody_else() {
    let game = game(DEFENDING, "if rank(Me in Outfield by distance to Ball) <= 3 => Press the ball weight 9", 1);
    let mut nearest: Vec<u8> = (2..=11).collect();
    let gap = |number: &u8| place(&game, Side::Left, *number).distance(game.stadium().ball.position);
    nearest.sort_by(|one, other| gap(one).total_cmp(&gap(other)));
    nearest[..3].sort_unstable();
    assert_eq!(doers(&game, "Ordered_Press"), nearest[..3]);
}

#[test]
fn a_rule_for_one_player_fires_for_one_and_its_run_mirrors_with_the_wing() {
    for (drill, wing) in [(ATTACKING.to_owned(), 1.0), (ATTACKING.replace("15 22", "15 -22"), -1.0)] {
        let game = game(&drill, "if Number is 5 => Run to Ball + 8 4", 1);
        assert_eq!(doers(&game, "Ordered_Run"), [5]);
        assert!(account(&game, 5).target.unwrap().distance(Vector::new(23.0, 26.0 * wing)) < 3.5);
        let fired = (2..=11).filter(|number| account(&game, *number).strengths.last() > Some(&0.0));
        assert_eq!(fired.count(), 1);
    }
}

#[test]
fn an_order_is_outweighed_like_any_candidate_and_the_player_keeps_count() {
    let game = game(ATTACKING, "if Number is 5 => Run to 0 0 weight -5\nif Number is 5 => Run to who(they score)", 3);
    let counts: Vec<_> = game
        .agent(Side::Left, 5)
        .unwrap()
        .obedience()
        .map(|(_, it)| (it.given() > 0, it.done, it.impossible == it.given()))
        .collect();
    assert_eq!(counts, [(true, 0, false), (true, 0, true)]);
}

#[test]
fn a_pass_is_ordered_to_a_player_to_a_group_and_into_space() {
    let pass = |order: &str| {
        chosen(account(&game(ATTACKING, &format!("always => Pass to {order} weight 9"), 1), 10)).candidate
    };
    assert_eq!(pass("5").player, Some(5));
    assert!(matches!(pass("Midfielders behind Ball").player, Some(6..=8)));
    assert!(pass("Ball + 9 -9").target.distance(Vector::new(24.0, 13.0)) < 6.0, "{:?}", pass("Ball + 9 -9"));
}

#[test]
fn the_holding_midfielder_screens_their_striker_and_the_far_winger_tucks_in() {
    let rules = "if Number is 6 => Run to between(their 11 and Ball, 0.25)\n\
                 if Line is Forward & Me is Far_Side => Run to point(Ball_X, 0) weight 4";
    let game = game(DEFENDING, rules, 1);
    let (striker, ball) = (place(&game, Side::Right, 11), game.stadium().ball.position);
    assert!(account(&game, 6).target.unwrap().distance(striker + (ball - striker) * 0.25) < 2.0);
    assert_eq!(doers(&game, "Ordered_Run"), [6, 9]);
}

#[test]
fn we_keep_one_more_back_than_they_leave_up() {
    let rules =
        "if rank(Me in Defenders by x) <= count(Their_Outfield behind Ball) + 1 => Run to point(-10, Own_Y) weight 4";
    let drill = ATTACKING.replace("rest", "2 at -30 0\n3 at -20 5\n4 at -10 -5\n5 at 0 5");
    let doers =
        |game: &Match<Player>, wanted| (2..=5).filter(|number| skill(game, *number) == wanted).collect::<Vec<_>>();
    let with_forwards = |forwards: &str| doers(&game(&format!("{drill}{forwards}"), rules, 1), "Ordered_Run").len();
    assert_eq!([with_forwards(""), with_forwards("9 at 0 0\n11 at 0 10\n")], [1, 3]);
}

#[test]
fn a_full_back_goes_into_midfield_and_the_other_three_close_up() {
    let centred = "* Ball\nat 5 0\n* Our players\nrest\n* Their players\n7 by_ball 0.6 0\nrest\n";
    for conclusion in ["Line is Midfielder", "Role is Holding_Midfielder"] {
        let home = homes(centred, &format!("if Number is 4 => {conclusion}\nif Line is Midfielder => Shift is 0"), 1);
        let [left, middle, right] = [2, 3, 5].map(&home);
        assert!(
            middle.y.abs() < 1.5 && (left.y + right.y).abs() < 2.0 && right.y > 6.0,
            "{left:?} {middle:?} {right:?}"
        );
        assert!(home(4).x > middle.x + 3.0);
        let game =
            game(centred, &format!("if Number is 4 => {conclusion}\nif Line is Midfielder => Run to 0 0 weight 9"), 1);
        assert_eq!(doers(&game, "Ordered_Run"), [4, 6, 7, 8]);
    }
}

#[test]
fn a_shape_gives_each_line_its_players() {
    for (shape, sizes) in [("4-4-2", [4, 4, 2]), ("3-5-2", [3, 5, 2]), ("4-2-3-1", [4, 5, 1]), ("5-3-2", [5, 3, 2])] {
        let size = |line: &str| {
            let rules = format!("if Line is {line} => Run to Home weight 9\n* Formations\n{shape}");
            doers(&game(DEFENDING, &rules, 1), "Ordered_Run").len()
        };
        assert_eq!(["Defender", "Midfielder", "Forward"].map(size), sizes, "{shape}");
    }
}

#[test]
fn a_press_is_set_off_by_a_trigger_and_lasts_until_it_is_left() {
    let rules = "if Time < 1002 & Ball is Wide => Enter Trap\nif Time > 1004 => Leave Trap\n\
                 if Phase is Trap & Number is 11 => Run to 0 0 weight 9";
    assert_eq!([3, 8].map(|cycles| skill(&game(DEFENDING, rules, cycles), 11) == "Ordered_Run"), [true, false]);
}

#[test]
fn the_line_follows_a_measure() {
    let home = homes(DEFENDING, "if Line is Defender => Furthest_Forward is Ball_X - 40", 1);
    assert!((home(2).x + 35.0).abs() < 2.0, "{:?}", home(2));
}

#[test]
fn a_tactical_foul_is_committed_only_to_order() {
    let duel = "* Ball\nat 0 0\n* Our players\n6 at -1.3 0 facing 0\n* Their players\n7 by_ball 0.5 0\n";
    let fouls = |rules| {
        game(duel, rules, 1).commands().any(|(side, _, commands)| {
            side == Side::Left
                && commands
                    .body
                    .is_some_and(|body| matches!(body, crate::soccer::protocol::BodyCommand::Tackle { foul: true, .. }))
        })
    };
    assert_eq!(
        ["if count(Outfield behind Ball) < 3 => Foul weight 20", "always => Never foul"].map(fouls),
        [true, false]
    );
}

#[test]
fn a_low_block_drops_the_team_though_an_inherited_rule_presses() {
    let high = "* Ball\nat 30 0\n* Our players\nrest\n* Their players\n7 by_ball 0.6 0\nrest\n";
    let mean_target = |rules: &str| {
        let game = game(high, rules, 12);
        (6..=11).map(|number| account(&game, number).target.unwrap().x).sum::<f64>() / 6.0
    };
    let (usual, dropped) = (mean_target(""), mean_target("always => Formation is low_block"));
    assert!(dropped < usual - 8.0, "{usual} to {dropped}");
}

fn layer(text: &str, routine: &str) -> Arc<Team> {
    let mut files = Files::from([(LAYER_FILE.into(), format!("* Extends\nbuiltin\n{text}"))]);
    files.extend((!routine.is_empty()).then(|| ("set-pieces/play.routine".into(), routine.into())));
    Arc::new(Team::from_files(&files).unwrap())
}

/// How many of 12 runs end as `done`.
fn runs_done(drill: &str, team: Arc<Team>) -> usize {
    let drill = Drill::from_text("test.drill", drill).unwrap_or_else(|error| panic!("{error}")).0;
    let mut practice = super::Practice::new([Some(team), Some(layer("", ""))], 1).unwrap();
    let mut play = |run| {
        let keep = (std::path::Path::new(""), Default::default());
        practice.play(&drill, run, keep, &mut crate::server::Network::closed(&|| false), &mut []).unwrap()
    };
    (0..12).filter(|run| drill.outcome(&play(*run)) == "done").count()
}

#[test]
fn a_one_two_starts_in_open_play() {
    let routine = "* When\nour open_play\n* Roles\nWall by_ball -6 -7\nTaker then by_ball 7 0 after 1\n\
                   * Steps\nTaker must pass to Wall\nWall must pass to Taker after 8\n* Give up\nafter 40";
    let drill = "* Ball\nat 15 22\n* Our players\n10 by_ball -0.6 0\n8 at 9 15\n* Their players\n1 at 50 0\n2 at 45 -5\n\
                 * Endings\ncycles 40\ndone: if who(we pass) is 8 & who(we receive) is 10 & Ball_X > 19";
    let [with, without] = [routine, ""].map(|routine| runs_done(drill, layer("", routine)));
    assert!(with >= 9 && with >= without + 3, "{with} and {without}");
}

#[test]
fn the_far_post_corner_plays_all_three_kicks() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/teams/far-post-corner");
    let text = include_str!("../../../drills/corner-and-back.drill");
    let corner = include_str!("../../../drills/our-corner.drill");
    let drill = corner.to_owned() + &text[text.find("* Terms").unwrap()..].replace("crossed", "done");
    let team = crate::team::skills::catalogue().language.load(folder.as_ref()).unwrap();
    assert!(runs_done(&drill, Arc::new(team)) >= 6);
}

/// The layer plays on the right, with its coach.
fn match_with(text: &str, options: &[&str]) -> Match<Player> {
    let settings = Settings::with(options.iter().chain(&["server::kick_off_wait=20"])).unwrap();
    let mut game =
        Match::new(&settings, 3, [Lineup::of(&layer("", ""), "left", 1), Lineup::of(&layer(text, ""), "right", 2)]);
    game.agent_mut(Side::Right, 6).unwrap().explain_itself();
    game
}

fn right_six_chose(game: &Match<Player>) -> Option<(&'static str, Option<u8>)> {
    game.agent(Side::Right, 6)?.account()?.candidates.iter().find(|weighed| weighed.is_chosen).map(act)
}

#[test]
fn whoever_scored_last_is_marked() {
    let rules = "* Rules\nif Number is 6 & Mark.Opponent is who(they score) => Mark up 3\nif Number is 1 => Go_Position up 99\n\
                 * Skills\nGoalie: Go_Position 99";
    let mut game = match_with(rules, &[]);
    let (mut before, mut scorer) = (game.stadium().frame(), 0);
    while game.stadium().scoreline().goals[0] == 0 {
        assert!(game.step());
        let frame = game.stadium().frame();
        scorer = frame.toucher(&before).filter(|(side, _)| *side == Side::Left).map_or(scorer, |(_, number)| number);
        before = frame;
    }
    let mut marked = Vec::new();
    while marked.len() < 20 && game.step() && game.stadium().scoreline().goals[0] == 1 {
        let is_in_play = game.stadium().mode == PlayMode::PlayOn;
        marked.extend(right_six_chose(&game).filter(|(skill, _)| is_in_play && *skill == "Mark").map(|(_, man)| man));
    }
    assert!(!marked.is_empty() && marked.iter().all(|man| *man == Some(scorer)), "{scorer}: {marked:?}");
}

#[test]
fn the_coach_calls_a_shift_toward_the_wing_that_they_came_down() {
    let rules = "* Terms\nTheir_Wing = mean(Ball_Y when Period is First_Half & Open_Play & not Attacking)\n* Rules\n\
                 if Period is Second_Half & Their_Wing < 0 => Call Left\nif Period is Second_Half & Their_Wing > 0 => Call Right\n\
                 if Phase is Left => Shift is Left & Run to 0 -30 weight 9\nif Phase is Right => Shift is Right & Run to 0 30 weight 9";
    let mut game = match_with(rules, &["server::half_time=25"]);
    let (mut their_y, mut before, mut holder) = (0.0, game.stadium().frame(), Side::Right);
    while game.stadium().clock.time < 250 {
        game.step();
        let frame = game.stadium().frame();
        holder = frame.toucher(&before).map_or(holder, |(side, _)| side);
        their_y -= if holder == Side::Left && frame.mode == PlayMode::PlayOn { frame.ball.y } else { 0.0 };
        assert!(
            game.stadium().clock.time == 250 || right_six_chose(&game).is_none_or(|(skill, _)| skill != "Ordered_Run")
        );
        before = frame;
    }
    while right_six_chose(&game).is_none_or(|(skill, _)| skill != "Ordered_Run") {
        assert!(game.step());
    }
    let target = game.agent(Side::Right, 6).unwrap().account().unwrap().target.unwrap();
    assert!(target.y * their_y > 0.0, "{their_y}: {target:?}");
}
