//! The skills. Each knows how to do one thing and when it can; the agenda and the rule files choose among them.

mod advance_towards_goal;
mod block;
mod catch;
mod clear;
mod come_out;
mod cover;
mod craft;
mod get_free;
mod go_ball;
mod go_position;
mod hold;
mod inputs;
mod keep_goal;
mod kick_goal;
mod line_up;
mod look_ball_at_position;
mod look_for_ball;
mod look_for_team_mate;
mod mark;
mod mind;
mod pass;
mod receive;
mod tackle;
mod tactics;
mod take_restart;
mod win_match;

pub(crate) use craft::running::runner;
pub(crate) use inputs::INPUTS;
pub(crate) use line_up::LineUp;
pub(crate) use mind::Mind;
pub(crate) use tactics::Tactics;

use crate::vocabulary::{Term, Vocabulary};

pub(crate) struct Skill {
    pub(crate) term: Term,
    pub(crate) ready: fn(&Mind) -> bool,
    pub(crate) execute: fn(&mut Mind),
}

macro_rules! skill {
    ($module:ident, $name:literal, [$($alias:literal),*], $meaning:literal) => {
        Skill { term: Term::skill($name, $meaning).also(&[$($alias),*]), ready: $module::ready, execute: $module::execute }
    };
}

/// The places in `SKILLS` of those that team-mates can ask for.
pub(crate) const PASS: usize = 0;
pub(crate) const RECEIVE: usize = 1;
pub(crate) const TAKE_RESTART: usize = 2;

pub(crate) const SKILLS: &[Skill] = &[
    skill!(pass, "Pass", [], "Plays the best pass, to feet or into space"),
    skill!(receive, "Receive", [], "Runs onto a pass that has been announced"),
    skill!(take_restart, "Take_Restart", [], "Gets behind a dead ball and looks round"),
    skill!(kick_goal, "Kick_Goal", [], "Shoots"),
    skill!(advance_towards_goal, "Advance_towards_Goal", ["Dribble"], "Dribbles"),
    skill!(hold, "Hold", [], "Shields the ball"),
    skill!(clear, "Clear", ["Kick_off"], "Hits the ball to safety"),
    skill!(go_ball, "Go_Ball", [], "Intercepts the ball"),
    skill!(tackle, "Tackle", [], "Slides in"),
    skill!(block, "Block", [], "Gets in the carrier's way and closes it down"),
    skill!(mark, "Mark", [], "Stands goal-side of an opponent"),
    skill!(cover, "Cover", [], "Moves toward the attackers that nobody marks"),
    skill!(get_free, "Get_Free", [], "Finds room for a pass, and asks for it"),
    skill!(go_position, "Go_Position", [], "Returns to the formation"),
    skill!(look_ball_at_position, "Look_Ball_at_Position", ["Keep_Looking_at_Ball"], "Waits in place, facing the play"),
    skill!(look_for_ball, "Look_for_Ball", [], "Turns until the ball shows"),
    skill!(look_for_team_mate, "Look_for_Team_mate", [], "Turns toward the team-mate longest unseen"),
    skill!(keep_goal, "Keep_Goal", [], "Halves the shooting angle"),
    skill!(come_out, "Come_Out", ["Get_Out", "GO"], "Leaves the goal for the ball, and catches it if that is legal"),
    skill!(catch, "Catch", [], "Catches the ball"),
    skill!(win_match, "Win_Match", [], "Keeps its needs on the agenda until the final whistle"),
];

/// The names that a team's files may use.
pub(crate) fn vocabulary() -> Vocabulary {
    Vocabulary {
        skills: SKILLS.iter().map(|skill| skill.term).collect(),
        inputs: INPUTS.iter().map(|input| input.term).collect(),
        parameters: tactics::PARAMETERS.to_vec(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_skills_that_can_be_asked_for_are_where_the_constants_say() {
        assert_eq!(
            [PASS, RECEIVE, TAKE_RESTART].map(|skill| SKILLS[skill].term.name),
            ["Pass", "Receive", "Take_Restart"]
        );
    }

    #[test]
    fn the_manual_has_one_true_row_for_every_skill_input_and_parameter() {
        let Vocabulary { skills, inputs, parameters } = vocabulary();
        let names = |term: &Term| term.spellings().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        let ranged =
            |term: &Term| format!("| {} | {} to {} | {} |", names(term), term.range.0, term.range.1, term.meaning);
        let mut rows: Vec<String> =
            skills.iter().map(|term| format!("| {} | {} |", names(term), term.meaning)).collect();
        rows.extend(inputs.iter().chain(&parameters).map(ranged));
        let written: Vec<&str> =
            include_str!("../../docs/skills.md").lines().filter(|line| line.starts_with("| `")).collect();
        assert_eq!(written.len(), rows.len());
        for (written, row) in written.into_iter().zip(rows) {
            assert!(written.to_lowercase().starts_with(&row.to_lowercase()), "{written}\nshould begin\n{row}");
        }
    }
}
