//! Where the fields send a player who is off the ball.

use super::tactics_tests::{account, act, game};
use crate::soccer::geometry::Vector;

/// The place that `skill` offers player `number` first.
fn place(drill: &str, rules: &str, number: u8, skill: &str) -> Vector {
    let game = game(drill, rules, 2);
    let offer = account(&game, number).candidates.iter().find(|weighed| act(weighed).0 == skill);
    offer.unwrap_or_else(|| panic!("{number} is not offered {skill}")).candidate.target
}

/// Number 6 holds the ball at the centre spot, and 11 looks for room ahead of it.
fn room(ours: &str, theirs: &str, rules: &str) -> Vector {
    let drill = format!(
        "* Ball\nat 0 0\n* Our players\n6 by_ball -0.6 0\n11 at 18 0\n{ours}\n\
         * Their players\n1 at 50 0\n2 at 45 30\n{theirs}"
    );
    let free_to_roam = "always => Hold up 9 & Roam_Cost is 0.005 & Home_Cost is 0.012 & Kin_Seen_Share is 1";
    place(&drill, &format!("{free_to_roam}\n{rules}"), 11, "Get_Free")
}

fn distance_from_lane(point: Vector, start: Vector, end: Vector) -> f64 {
    let way = (end - start).with_length(1.0);
    (point - start - way * (point - start).dot(way)).length()
}

#[test]
fn a_forward_steps_out_of_an_opponents_shadow() {
    let blocker = room("", "", "always => Opponent_Field is 0") * 0.6;
    let theirs = format!("5 at {} {}", blocker.x, blocker.y);
    let clearance = |rules| distance_from_lane(blocker, Vector::ZERO, room("", &theirs, rules));
    let [heeded, ignored] = ["", "always => Opponent_Field is 0"].map(clearance);
    assert!(heeded > 3.0 && ignored < 1.0, "{heeded}, {ignored}");
}

#[test]
fn a_forward_leaves_a_gap_that_a_team_mate_has_taken() {
    let gap = room("", "", "");
    let ours = format!("9 at {} {}", gap.x, gap.y);
    let [heeded, ignored] = ["", "always => Kin_Field is 0"].map(|rules| room(&ours, "", rules).distance(gap));
    assert!(heeded > 3.0 && ignored < 1.5, "{heeded}, {ignored}");
}

#[test]
fn a_spare_defender_stands_in_a_passing_lane_unless_a_team_mate_does() {
    let (ball, attacker) = (Vector::new(-30.0, 20.0), Vector::new(-30.0, -12.0));
    let miss = |ours: &str, rules: &str| {
        let drill = format!(
            "* Ball\nat -30 20\n* Our players\n1 at -50 0\n2 at -36 0\n5 at -33 20\n{ours}\n\
             * Their players\n9 by_ball 0.6 0\n11 at -30 -12"
        );
        let rules = format!(
            "always => Mark_Radius is 0 & Cover_Radius is 12 & Cover_Through_Pull is 0 & Cover_Kin_Share is 1\n\
             if Number is 2 => Shift is -5 & Mark_Step_Up is 12 & Cover_Feet_Pull is 0.8 & Cover_Cost is 0.08\n{rules}"
        );
        distance_from_lane(place(&drill, &rules, 2, "Cover"), ball, attacker)
    };
    let in_lane = "6 at -30 -8";
    let [alone, relieved, heedless] = [miss("", ""), miss(in_lane, ""), miss(in_lane, "always => Kin_Field is 0")];
    assert!(alone < 1.5 && heedless < 1.5 && relieved > 3.0, "{alone}, {relieved}, {heedless}");
}

#[test]
fn with_the_ball_at_the_goal_line_a_midfielder_comes_in_for_the_cut_back() {
    let drill =
        "* Ball\nat 49 18\n* Our players\n10 by_ball -0.6 0\n8 at 36 10\n* Their players\n1 at 51 4\n2 at 51 -30";
    let to_goal = |pull: f64| {
        let rules = format!(
            "always => Hold up 9 & Roam_Radius is 8 & Goal_Pull is 0 & Through_Pull is 0 & Kin_Field is 0 & Shot_Pull is {pull}"
        );
        place(drill, &rules, 8, "Get_Free").distance(Vector::new(46.0, 0.0))
    };
    assert!(to_goal(2.0) < to_goal(0.0) - 3.0, "{}, {}", to_goal(2.0), to_goal(0.0));
}
