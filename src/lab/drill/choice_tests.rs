//! Whom a defender marks, where a pass may go, and how a player far from the ball looks round.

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
