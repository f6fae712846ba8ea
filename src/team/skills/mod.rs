//! The skills. Each reads a situation and offers candidates; the agenda and the team's files choose among them.

mod advance_towards_goal;
mod block;
mod call_set_piece;
mod catalogue;
mod catch;
mod clear;
mod come_out;
mod cover;
mod duel;
mod duties;
mod face_penalty;
mod features;
mod get_free;
mod go_ball;
mod go_position;
mod goal_threats;
mod hindsight;
mod hold;
mod inputs;
mod intent;
mod keep_goal;
mod kick_goal;
pub(crate) mod labels;
mod lane_fields;
pub(crate) mod learned_fields;
mod look_ahead;
mod look_ball_at_position;
mod look_for_ball;
mod look_for_team_mate;
mod mark;
pub(crate) mod matching;
pub(crate) mod orders;
mod pass;
mod receive;
mod room_fields;
mod running;
pub(crate) mod set_piece;
mod set_piece_kick;
mod set_piece_run;
pub(crate) mod settings;
pub(crate) mod shape;
mod situation;
mod skill;
mod tackle;
mod take_penalty;
mod take_restart;
pub(crate) mod watching;
mod win_match;

pub use catalogue::add_skill;
pub(crate) use catalogue::{
    Catalogue, MARK, PASS, RECEIVE, SET_PIECE_KICK, SET_PIECE_RUN, Skills, TAKE_RESTART, catalogue, vocabulary,
};
use catalogue::{Listed, listed};
pub(crate) use duties::{MARK_RADIUS, MarkRules, believed_place};
pub(crate) use features::OUTLOOK;
pub(crate) use hindsight::evidence_of_kick;
pub(crate) use inputs::{ACROSS, ALONG, METRES, Reading, SHIRTS, Viewpoint, reading_of_any_player, zone};
pub use intent::Intent;
pub(crate) use intent::Movement;
pub(crate) use look_ahead::look_ahead;
pub(crate) use running::{ATTACK_RESERVE, runner, steer};
pub use situation::Situation;
pub use skill::{Candidate, Declaration, Offers, Skill};
pub(crate) use skill::{Request, WEIGHT_PER_GOAL};
pub(crate) use take_penalty::shoot_out_taker;

fn shipped() -> Vec<Listed> {
    vec![
        listed::<pass::Pass>(),
        listed::<receive::Receive>(),
        listed::<take_restart::TakeRestart>(),
        listed::<kick_goal::KickGoal>(),
        listed::<advance_towards_goal::AdvanceTowardsGoal>(),
        listed::<hold::Hold>(),
        listed::<clear::Clear>(),
        listed::<go_ball::GoBall>(),
        listed::<tackle::Tackle>(),
        listed::<block::Block>(),
        listed::<mark::Mark>(),
        listed::<cover::Cover>(),
        listed::<get_free::GetFree>(),
        listed::<go_position::GoPosition>(),
        listed::<look_ball_at_position::LookBallAtPosition>(),
        listed::<look_for_ball::LookForBall>(),
        listed::<look_for_team_mate::LookForTeamMate>(),
        listed::<keep_goal::KeepGoal>(),
        listed::<come_out::ComeOut>(),
        listed::<catch::Catch>(),
        listed::<win_match::WinMatch>(),
        listed::<call_set_piece::CallSetPiece>(),
        listed::<set_piece_run::SetPieceRun>(),
        listed::<set_piece_kick::SetPieceKick>(),
        listed::<take_penalty::TakePenalty>(),
        listed::<face_penalty::FacePenalty>(),
        listed::<orders::OrderedRun>(),
        listed::<orders::OrderedPress>(),
        listed::<orders::OrderedPass>(),
        listed::<orders::OrderedFoul>(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_skills_that_others_name_are_where_the_constants_say() {
        let names = [PASS, RECEIVE, TAKE_RESTART, MARK, SET_PIECE_RUN, SET_PIECE_KICK]
            .map(|skill| vocabulary().skills[skill].name);
        assert_eq!(names, ["Pass", "Receive", "Take_Restart", "Mark", "Set_Piece_Run", "Set_Piece_Kick"]);
        let ordered = orders::OrderKind::ALL.map(|kind| vocabulary().skills[kind.skill()].name);
        assert_eq!(ordered, ["Ordered_Run", "Ordered_Press", "Ordered_Pass", "Ordered_Foul"]);
    }

    #[test]
    fn twenty_parameters_are_marked_and_none_has_two_shipped_values() {
        assert_eq!(vocabulary().current_parameters().filter(|term| term.is_main).count(), 20);
        let shipped = include_str!("../../../players/shared/tactics.adl");
        for term in vocabulary().current_parameters() {
            let is_set = shipped.lines().any(|line| line.split(' ').next() == Some(term.name));
            assert_ne!(is_set, term.default.is_some(), "{}", term.name);
        }
    }

    #[test]
    fn every_shipped_skill_with_a_memory_keeps_it_in_a_copy() {
        for Listed { declaration, make } in shipped() {
            assert_eq!(size_of_val(&*make()) > 0, make().duplicate().is_some(), "{}", declaration.term.name);
        }
    }
}
