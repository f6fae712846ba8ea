//! Stands in for `crate::skills::vocabulary`, as do the `stand-in*` team files for the real team.

use crate::vocabulary::{Term, Vocabulary};

pub(super) fn vocabulary() -> Vocabulary {
    let skills = vec![
        Term::skill("Go_Position", "Runs home."),
        Term::skill("Look_for_Ball", "Turns until the ball is seen."),
        Term::skill("Look_Ball_at_Position", "Faces the ball.").also(&["Keep_Looking_at_Ball"]),
        Term::skill("Come_Out", "Leaves the goal.").also(&["Get_Out", "GO"]),
        Term::skill("Clear", "Kicks the ball away.").also(&["Kick_off"]),
        Term::skill("Pass", "Passes."),
        Term::skill("Receive", "Receives a pass."),
        Term::skill("Win_Match", "Is never ready before the end."),
    ];
    let inputs = vec![
        Term::new("Ball_Distance", (0.0, 130.0), "Metres to the ball.").also(&["DB"]),
        Term::new("Goal_Distance", (0.0, 130.0), "Metres to the own goal.").also(&["DG"]),
    ];
    Vocabulary { skills, inputs, parameters: vec![Term::new("Dash_Power", (0.0, 100.0), "Power of a jog.")] }
}
