//! Whom a defender marks, where a pass may go and what may follow it, and where the laws let a defender stand.

use super::tactics_tests::{account, act, chosen, game};

/// Whom number 5 marks when it is the only one of us near two opponents. `plain` takes away what sets them apart.
fn marked(drill: &str, plain: &str) -> [Option<u8>; 2] {
    ["", plain].map(|rules| {
        let alone = "always => Mark_Outlet_Worth is 0\nif Number is not 5 => Mark_Radius is 0";
        let game = game(drill, &format!("{alone}\n{rules}"), 1);
        let marks = account(&game, 5).candidates.iter().map(act).find(|(skill, _)| *skill == "Mark");
        marks.and_then(|(_, opponent)| opponent)
    })
}

#[test]
fn a_runner_on_our_back_line_is_marked_before_a_nearer_opponent() {
    let drill = "* Ball\nat 12 0\n* Our players\n5 at -4 18\n11 at 10 0\n\
                 * Their players\n6 by_ball 0.6 0\n7 at 0 17\n9 at -8 28";
    assert_eq!(marked(drill, "always => Mark_Runner_Worth is 0"), [Some(9), Some(7)]);
}

#[test]
fn an_opponent_in_front_of_our_goal_is_marked_before_a_nearer_one() {
    let drill = "* Ball\nat -46 -22\n* Our players\n5 at -44 12\n4 at -47 -20\n\
                 * Their players\n6 by_ball 0.6 0\n7 at -44 14\n9 at -44 -1";
    let plain = "always => Mark_Shooter_Worth is 0 & Mark_Danger_Weight is 0";
    assert_eq!(marked(drill, plain), [Some(9), Some(7)]);
}

#[test]
fn an_opponent_within_an_easy_pass_is_marked_before_a_nearer_one() {
    let drill = "* Ball\nat 30 0\n* Our players\n5 at 6 18\n11 at 28 0\n\
                 * Their players\n6 by_ball 0.6 0\n7 at 7 24\n9 at 16 12";
    let rules = "always => Mark_Runner_Worth is 0 & Mark_Worth is 40 & Mark_Outlet_Worth is";
    assert_eq!([60, 0].map(|worth| marked(drill, &format!("{rules} {worth}"))[1]), [Some(9), Some(7)]);
}

#[test]
fn a_pass_goes_back_to_the_goalie_only_if_allowed_and_never_at_the_goal() {
    let drill =
        "* Ball\nat -34 14\n* Our players\n1 at -47 8\n3 by_ball 0.6 0 facing 180\n* Their players\n9 at -30 14";
    let passes = |allowed: u8| {
        let rules = format!("always => Pass_To_Goalie is {allowed}\nif Pass.Receiver is 1 => Pass up 3");
        let game = game(drill, &rules, 1);
        let to_goalie = account(&game, 3).candidates.iter().filter(|weighed| act(weighed) == ("Pass", Some(1)));
        let crossings = to_goalie.map(|weighed| {
            let (start, way) = (weighed.candidate.start, weighed.candidate.target - weighed.candidate.start);
            start.y + way.y * (-52.5 - start.x) / way.x
        });
        (act(chosen(account(&game, 3))).1, crossings.map(f64::abs).reduce(f64::min))
    };
    assert_eq!(passes(0), (None, None));
    assert!(matches!(passes(1), (Some(1), Some(nearest)) if nearest > 7.5), "{:?}", passes(1));
}

#[test]
fn a_pass_that_opens_a_shot_for_a_third_player_has_the_better_outlook() {
    // Number 9 is hidden from the passer, and has an open goal if 10 can find it.
    let drill = |nine: &str| {
        format!(
            "* Ball\nat 40 -28\n* Our players\n7 by_ball -0.6 0\n10 at 33 -14\n9 at {nine}\n\
             * Their players\n1 at 51 -7\n2 at 42 -24\n3 at 48 -22\n4 at 42 -19"
        )
    };
    let outlook = |nine: &str, rules: &str| {
        let game = game(&drill(nine), rules, 1);
        let passes = account(&game, 7).candidates.iter().filter(|weighed| act(weighed) == ("Pass", Some(10)));
        passes.map(|weighed| weighed.candidate.outlook).reduce(f64::max).unwrap()
    };
    let reading = "always => Look_Ahead_Gap is 0.5 & Look_Ahead_Kicks is 12\nif Pass.Outlook > 0 => Pass is Up";
    let (open, behind) = (outlook("46 3", reading), outlook("0 20", reading));
    assert!(open > behind + 0.1, "{open} against {behind}");
    assert_eq!(outlook("46 3", &reading.replace("is 12", "is 0")), 0.0);
}

#[test]
fn the_area_is_not_packed_where_that_is_illegal() {
    let packed_cycles = |most: u8| {
        let drill = format!(
            "* Situation\nmode corner_kick them\n* Our players\nrest\n* Their players\nrest\n\
             * Server options\nillegal_defense_number={most}"
        );
        let mut game = game(&drill, "always => Line_Height is -25", 25);
        let is_packed = |_: &u32| {
            game.step();
            let back = (1..=11).filter_map(|number| game.stadium().player(super::US, number));
            back.filter(|player| player.position().x < -36.0 && player.position().y.abs() < 20.16).count() >= 7
        };
        (0..60).filter(is_packed).count()
    };
    assert!(packed_cycles(0) > 20 && packed_cycles(7) == 0, "{} and {}", packed_cycles(0), packed_cycles(7));
}
