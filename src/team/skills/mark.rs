//! Mark: stands goal-side of the opponent that the team's plan gives to this player.

use super::inputs::{SHIRTS, shirt};
use super::learned_fields::PostKind;
use super::running::PLACE_SLACK;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::{Vector, ramp};
use crate::soccer::physics::pitch;
use crate::team::vocabulary::{Term, Unit, parameters};
use crate::team::world::Track;

parameters! {
    [Marking]
    MARK_NEAR_GAP: Metres 0.0..=4.0, "Metres goal-side of the opponent, near our goal";
    MARK_FAR_GAP: Metres 0.0..=8.0, "Metres goal-side of the opponent, further out";
    MARK_BALL_SIDE: Metres 0.0..=4.0, "Metres toward the ball from there";
    MARK_CROSS_SIDE: Metres 0.0..=4.0, "Further metres toward a ball that is out wide, when the opponent is near our goal";
    MARK_LEAD_CYCLES: Cycles 0.0..=6.0, "How many cycles ahead a marker reads its opponent's run";
    MARK_DROP: Metres 0.0..=30.0, "The most metres that a marker drops behind home";
    MARK_STEP_UP: Metres 0.0..=30.0 .main().pushing_up(), "The most metres that a marker steps ahead of home";
    MARK_SLACK_SHARE: Share 0.0..=2.0, "The share of Place_Slack that a marker allows itself";
    MAN_MARKING_METRES: Metres 0.6..=6.0, "The furthest that a player stands from an opponent whom it follows anywhere";
    [Stamina]
    MARK_RESERVE: Share 0.25..=1.0, "The share of stamina left by marking near the ball, or man to man";
}

/// An opponent is near our goal up to the first x, and out in the open from the second.
const OPENING_X: [f64; 2] = [-40.0, -25.0];
/// A ball starts to be a cross this far from the middle, and is fully one at the second distance.
const CROSSING_METRES: [f64; 2] = [8.0, 16.0];
/// Nobody is offside behind the ball, so a marker may always drop to this far ahead of it, but not beyond that x.
const AHEAD_OF_BALL_METRES: f64 = 2.0;
const DEEPEST_X: f64 = -51.5;
/// Within this of the ball, marking is worth a sprint.
const NEAR_PLAY_METRES: f64 = 25.0;
const TOLERANCE_METRES: f64 = 0.3;
const SHUFFLE_METRES: f64 = 1.5;

#[derive(Default)]
pub(super) struct Mark;

impl Skill for Mark {
    fn declaration() -> Declaration {
        Declaration::new("Mark", "Stands goal-side of an opponent; its target is that opponent")
            .parameters(PARAMETERS)
            .reads(Term::new("Opponent", Unit::TheirShirt, SHIRTS, "Who is to be marked"), |_, mark| shirt(mark.player))
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if let Some(mark) = situation.duties.mark {
            offers.push(mark.candidate);
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (world, tactics) = (situation.world, situation.tactics);
        let Some(track) = candidate.player.and_then(|number| world.opponents.get(number)) else {
            return situation.face_play();
        };
        let is_man_to_man = situation.duties.mark.is_some_and(|mark| mark.is_man_to_man);
        let point = situation.legal(marking_point(situation, track, is_man_to_man));
        let is_urgent = is_man_to_man || world.ball_distance() < NEAR_PLAY_METRES;
        let power =
            situation.positioning_pace(point).max(if is_urgent { situation.pace(tactics[&MARK_RESERVE]) } else { 0.0 });
        let slack = if is_man_to_man {
            0.0
        } else {
            tactics[&MARK_SLACK_SHARE] * tactics[&PLACE_SLACK] * world.ball_distance()
        };
        let go = |point| situation.take_place(point, power, TOLERANCE_METRES + slack, SHUFFLE_METRES);
        // A coach who orders man-marking has said where to stand.
        let intent = if is_man_to_man { go(point) } else { situation.defend(PostKind::Mark, point, go) };
        Intent { watched_opponent: candidate.player, ..intent }
    }
}

/// Goal-side of the opponent and toward the ball: tight near goal, and looser where a ball behind is the danger.
fn marking_point(situation: &Situation, track: &Track, is_man_to_man: bool) -> Vector {
    let (tactics, ball) = (situation.tactics, situation.world.race.meeting_point());
    let opponent = track.position + (track.next_position() - track.position) * tactics[&MARK_LEAD_CYCLES];
    let openness = ramp(opponent.x, OPENING_X);
    let behind = tactics[&MARK_NEAR_GAP] + openness * (tactics[&MARK_FAR_GAP] - tactics[&MARK_NEAR_GAP]);
    let crossing = (1.0 - openness) * ramp(ball.y.abs(), CROSSING_METRES);
    let point = opponent
        + (pitch::OUR_GOAL - opponent).with_length(behind)
        + (ball - opponent).with_length(tactics[&MARK_BALL_SIDE] + crossing * tactics[&MARK_CROSS_SIDE]);
    if is_man_to_man {
        return opponent + (point - opponent).capped(tactics[&MAN_MARKING_METRES]);
    }
    // Nobody else follows a runner far out of the line: too deep plays the others onside, and too high opens a hole.
    let home = situation.home();
    let deepest = (home.x - tactics[&MARK_DROP]).min(ball.x + AHEAD_OF_BALL_METRES).max(DEEPEST_X);
    Vector::new(point.x.max(deepest).min(home.x + tactics[&MARK_STEP_UP]), point.y)
}
