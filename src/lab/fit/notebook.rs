//! What each play of the ball looked like to the models, and what became of it.

use serde::{Deserialize, Serialize};

use super::tries::Recorder;
use crate::lab::learn::Journal;
use crate::server::Match;
use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::model::Topic;
use crate::team::player::Player;
use crate::team::prediction::judging::Evidence;

/// What became of a play.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Sequel {
    Scored,
    /// The same team played the ball next, in the play with this index.
    Kept(usize),
    Lost,
    /// The half or the drill ended first.
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::lab) struct Play {
    /// Counted in open play only.
    pub(super) cycle: u32,
    /// Nothing for a play that no model judges, such as a clearance.
    pub(super) evidence: Option<Evidence>,
    pub(super) sequel: Sequel,
}

impl Play {
    /// Whether it came off, if that is known.
    pub(super) fn success(&self, topic: Topic) -> Option<bool> {
        let is_success = self.sequel == Sequel::Scored || (self.sequel != Sequel::Lost && topic != Topic::Shot);
        (self.sequel != Sequel::Unknown).then_some(is_success)
    }
}

/// One game's plays, in order.
#[derive(Clone, Debug, Default)]
pub(in crate::lab) struct Notebook {
    pub(in crate::lab) plays: Vec<Play>,
    /// Of a game in which teams explore.
    pub(in crate::lab) journal: Option<Journal>,
    /// Of a game whose random tries are kept in place of its plays.
    pub(in crate::lab) recorder: Option<Recorder>,
    goals: [u32; 2],
    /// By side: the plays whose sequel is still open, each with the frames since it.
    open: [Vec<(usize, u32)>; 2],
    cycle: u32,
}

impl Notebook {
    /// Notes what the player at `index` of the last frame does with the ball.
    pub(super) fn note(&mut self, index: usize, evidence: Option<Evidence>) {
        let (side, next) = (Frame::identity(index).0, self.plays.len());
        // A tackle is only an attempt to get the ball, so it settles nothing about an earlier play.
        if evidence.as_ref().is_none_or(|evidence| evidence.topic != Topic::Tackle) {
            self.close(side, Sequel::Kept(next));
        }
        self.plays.push(Play { cycle: self.cycle, evidence, sequel: Sequel::Unknown });
        self.open[side.index()].push((next, 0));
    }

    /// Leaves open plays unknown, for the start of another run.
    pub(in crate::lab) fn begin_afresh(&mut self) {
        self.open = Default::default();
    }

    fn close(&mut self, side: Side, sequel: Sequel) {
        for (index, _) in self.open[side.index()].drain(..) {
            self.plays[index].sequel = sequel;
        }
    }

    pub(super) fn observe(&mut self, frame: &Frame) {
        self.cycle += u32::from(frame.mode == PlayMode::PlayOn);
        for side in Side::BOTH {
            let goals = frame.scores[side.index()].goals;
            let has_scored = std::mem::replace(&mut self.goals[side.index()], goals) < goals;
            self.open[side.index()].iter_mut().for_each(|(_, frames)| *frames += 1);
            let Some((_, frames)) = self.open[side.index()].first() else { continue };
            // An opponent's kick in the same cycle as ours settles nothing yet.
            let mut opponents = frame.players[11 * side.other().index()..][..11].iter();
            let is_touched = *frames > 1 && opponents.any(|player| has_kicked(player.flags));
            if has_scored {
                self.close(side, Sequel::Scored);
            } else if matches!(frame.mode, PlayMode::BeforeKickOff | PlayMode::TimeOver) {
                self.close(side, Sequel::Unknown);
            } else if is_touched
                || frame.mode.restart_taker() == Some(side.other())
                || frame.mode.offender() == Some(side)
                || matches!(frame.mode, PlayMode::AfterGoal(_))
            {
                self.close(side, Sequel::Lost);
            }
        }
    }

    /// Call it after each step. Only the plays of the sides that `count` are noted.
    pub(in crate::lab) fn watch(&mut self, game: &Match<Player>, count: [bool; 2]) {
        if count == [false; 2] {
            return;
        }
        if let Some(recorder) = &mut self.recorder {
            let slots = (0..22).map(|slot| (slot, Frame::identity(slot)));
            let counted = slots.filter(|(_, (side, _))| count[side.index()]);
            let players = counted.filter_map(|(slot, (side, number))| Some((slot, game.agent(side, number)?)));
            return recorder.observe(game, players);
        }
        let frame = game.stadium().frame();
        self.observe(&frame);
        if frame.mode.shoot_out_taker().is_some() {
            return;
        }
        for (side, number, commands) in game.commands().filter(|(side, ..)| count[side.index()]) {
            let Some((player, index)) = game.agent(side, number).zip(Frame::index(side, number)) else { continue };
            let evidence = commands.body.and_then(|command| player.evidence(command));
            if evidence.is_some() || player.plays_the_ball() {
                self.note(index, evidence);
            }
        }
    }
}

pub(super) fn has_kicked(flags: Flags) -> bool {
    flags.has(Flags::KICK) && !flags.has(Flags::KICK_FAULT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_play_ends_with_the_next_touch_or_whistle() {
        let (mut notebook, quiet) = (Notebook::default(), Frame { mode: PlayMode::PlayOn, ..Frame::default() });
        let mut rival_kick = quiet.clone();
        rival_kick.players[12].flags = Flags::KICK;
        let whistle = |mode| Frame { mode, ..quiet.clone() };
        let mut goal = whistle(PlayMode::AfterGoal(Side::Left));
        goal.scores[0].goals = 1;
        for frames in [
            vec![&rival_kick, &quiet],
            vec![&quiet, &rival_kick],
            vec![&whistle(PlayMode::KickIn(Side::Left))],
            vec![&whistle(PlayMode::Offside(Side::Left))],
            vec![&whistle(PlayMode::BeforeKickOff)],
            vec![&quiet, &goal],
        ] {
            notebook.note(3, None);
            frames.into_iter().for_each(|frame| notebook.observe(frame));
        }
        use Sequel::*;
        let sequels: Vec<_> = notebook.plays.iter().map(|play| play.sequel).collect();
        assert_eq!(sequels, [Kept(1), Lost, Kept(3), Lost, Unknown, Scored]);
    }
}
