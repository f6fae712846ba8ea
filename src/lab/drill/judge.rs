//! Watches a run, and says when and how it has ended.

use std::ops::Deref;

use super::placing::Mirroring;
use super::{Drill, Incident, THEM, Trigger, US};
use crate::server::{Event, Stadium};
use crate::soccer::gamelog::{Flags, Frame, Moment};
use crate::soccer::physics::pitch::{self, GOAL_HALF_WIDTH, HALF_LENGTH, THEIR_GOAL};
use crate::soccer::protocol::{Call, PlayMode, Side};
use crate::team::files::Question;
use crate::team::terms::Witness;

const LONGEST_SHOT_METRES: f64 = 35.0;
/// In metres a cycle, after the ball's first step.
const SLOWEST_SHOT: f64 = 1.5;

/// `D` is a reference to the drill, of any kind.
pub(super) struct Judge<D> {
    drill: D,
    mirroring: Mirroring,
    /// The team that has the ball, if either has had it yet.
    holder: Option<Side>,
    /// Whether each team could kick the ball in the cycle before.
    could_kick: [bool; 2],
    cycles: u32,
    /// Sees the run as the file has it, if some ending is a condition.
    witness: Option<Witness>,
}

fn can_kick(stadium: &Stadium, side: Side) -> bool {
    let mut players = (1..=11).filter_map(|number| stadium.player(side, number));
    players.any(|player| player.can_kick(&stadium.settings.server, stadium.ball.position))
}

/// Whether a player of `side` tried something in the last step, and did not fail.
pub(super) fn has_done(frame: &Frame, side: Side, attempt: Flags, fault: Flags) -> bool {
    let mut players = (1..=11).filter_map(|number| Frame::index(side, number)).map(|index| frame.players[index].flags);
    players.any(|flags| flags.has(attempt) && !flags.has(fault))
}

fn either(side: Side, ours: Incident, theirs: Incident) -> Incident {
    if side == US { ours } else { theirs }
}

impl<D: Deref<Target = Drill>> Judge<D> {
    /// `stadium` shows the run's first cycle.
    pub(super) fn new(drill: D, mirroring: Mirroring, stadium: &Stadium) -> Self {
        let could_kick = Side::BOTH.map(|side| can_kick(stadium, side));
        let alone = Side::BOTH.into_iter().find(|side| could_kick[side.index()] && !could_kick[side.other().index()]);
        let witness = drill.questions.as_ref().map(|(team, playbook)| {
            let is_personal = playbook.questions.iter().any(Question::is_personal);
            let mut witness = Witness::new(team, playbook.clone(), US, &stadium.settings.server, is_personal);
            witness.see(&mirroring.as_written(&stadium.frame()));
            witness
        });
        Self { holder: drill.start.taker().or(alone), drill, mirroring, could_kick, cycles: 0, witness }
    }

    /// After each further step, the index of the ending if this is the end.
    pub(super) fn ending(&mut self, stadium: &Stadium, events: &[(Moment, Event)]) -> Option<usize> {
        self.cycles += 1;
        let frame = stadium.frame();
        self.witness.iter_mut().for_each(|witness| witness.see(&self.mirroring.as_written(&frame)));
        let index_of =
            |incident| self.drill.endings.iter().position(|ending| ending.trigger == Trigger::Incident(incident));
        let kicker = Side::BOTH.into_iter().filter(|side| has_done(&frame, *side, Flags::KICK, Flags::KICK_FAULT));
        let (mut shot, mut turnover) = (None, None);
        for side in kicker.filter(|side| !self.could_kick[side.other().index()] || is_shot(stadium, *side)) {
            if is_shot(stadium, side) {
                shot = index_of(either(side, Incident::Shot, Incident::ShotAgainst));
            }
            if self.holder.replace(side) != Some(side) {
                turnover = index_of(either(side, Incident::BallWon, Incident::BallLost));
            }
        }
        self.could_kick = Side::BOTH.map(|side| can_kick(stadium, side));
        let time_up = || if self.cycles >= self.drill.cycles { index_of(Incident::TimeUp) } else { None };
        let stoppage = stoppage(&frame, events).and_then(index_of);
        stoppage.or(shot).or(turnover).or_else(|| self.place_reached(stadium)).or_else(time_up)
    }

    fn place_reached(&self, stadium: &Stadium) -> Option<usize> {
        self.drill.endings.iter().position(|ending| match ending.trigger {
            Trigger::Incident(_) => false,
            Trigger::Holds(question) => self.witness.as_ref().is_some_and(|witness| {
                let mut holds = false;
                witness.playbook().questions[question].answer(witness, |_, value| holds |= value > 0.0);
                holds
            }),
            Trigger::Reached(None, area) => area.contains(self.mirroring.mirrored(stadium.ball.position)),
            Trigger::Reached(Some(who), area) => {
                let mut players =
                    self.mirroring.numbers(who).iter().filter_map(|number| stadium.player(who.side, *number));
                players.any(|player| area.contains(self.mirroring.mirrored(player.position())))
            }
        })
    }
}

/// Whether the ball, just kicked by `side`, is fast and would roll into the other goal.
fn is_shot(stadium: &Stadium, side: Side) -> bool {
    let (ball, velocity) = (stadium.ball.position * side.sign(), stadium.ball.velocity * side.sign());
    let steps = (HALF_LENGTH - ball.x) / velocity.x;
    velocity.length() >= SLOWEST_SHOT
        && ball.distance(THEIR_GOAL) <= LONGEST_SHOT_METRES
        && (0.0..=1.0 / (1.0 - stadium.settings.server.ball_decay)).contains(&steps)
        && (ball.y + velocity.y * steps).abs() <= GOAL_HALF_WIDTH
}

/// Why the referee has stopped play in the last step, if it has.
fn stoppage(frame: &Frame, events: &[(Moment, Event)]) -> Option<Incident> {
    let calls = || events.iter().filter_map(|(_, event)| if let Event::Call(call) = event { Some(call) } else { None });
    calls().find_map(|call| match *call {
        Call::Goal { side, .. } | Call::Mode(PlayMode::PenaltyScore(side)) => {
            Some(either(side, Incident::Goal, Incident::Conceded))
        }
        Call::Mode(PlayMode::PenaltyMiss(taker)) => {
            // A dive counts whether it held the ball or parried it.
            let has_saved = has_done(frame, taker.other(), Flags::CATCH, Flags::default())
                || has_done(frame, taker.other(), Flags::KICK, Flags::KICK_FAULT)
                || has_done(frame, taker.other(), Flags::TACKLE, Flags::TACKLE_FAULT);
            Some(if !pitch::contains(frame.ball, 0.0) {
                Incident::BallOut
            } else if has_saved {
                Incident::Caught
            } else if calls().any(|call| call.to_string().starts_with("penalty_foul")) {
                either(taker, Incident::Foul, Incident::Fouled)
            } else {
                Incident::TimeUp
            })
        }
        Call::Mode(PlayMode::KickIn(_) | PlayMode::CornerKick(_) | PlayMode::GoalKick(_)) => Some(Incident::BallOut),
        // Any other free kick comes only after an offence.
        Call::Mode(PlayMode::FreeKick(_)) => Some(Incident::Caught),
        Call::Mode(PlayMode::Offside(_)) => Some(Incident::Offside),
        Call::Mode(PlayMode::DropBall) if !pitch::contains(frame.ball, 1e-6) => Some(Incident::BallOut),
        Call::Mode(PlayMode::DropBall) => Some(Incident::DropBall),
        Call::Mode(PlayMode::BeforeKickOff | PlayMode::TimeOver) => Some(Incident::TimeUp),
        Call::Mode(mode) => mode.offender().map(|side| if side == THEM { Incident::Fouled } else { Incident::Foul }),
        _ => None,
    })
}
