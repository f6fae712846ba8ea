//! All that a scout takes from one log.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;

use super::habit::{HABITS, Profile};
use super::shapes::Stance;
use super::stretch::Stretches;
use crate::lab::drill::Cutter;
use crate::lab::programme::digest;
use crate::soccer::gamelog::{Attack, Attacks, Frame, GameLogReader, Moment, Statistics, Tally};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::{FormationSlot, Playbook, Statistic, Team};
use crate::team::inquiry::{Answers, Inquiry};
use crate::team::skills::shape::restart_slot;
use crate::team::world::World;

/// A match with extra time and its stoppages has about 10,000.
const MOST_FRAMES: usize = 50_000;
/// Neighbouring cycles show much the same places.
const STANCE_CYCLES: usize = 3;
/// Players have reached their places for a restart only this near to its end.
const SETTLED_CYCLES: usize = 10;

/// One of the team's restarts, in its frame.
pub(crate) struct Restart {
    pub(crate) slot: FormationSlot,
    pub(crate) moment: Moment,
    pub(crate) from: Vector,
    /// Where the ball was next touched, or else where play stopped.
    pub(crate) to: Vector,
    pub(crate) is_kept: bool,
}

pub(crate) struct Game {
    pub(crate) log: PathBuf,
    /// That of the scouted team.
    pub(crate) side: Side,
    pub(crate) statistics: Statistics,
    /// Those of both teams, each with the text of its drill.
    pub(crate) attacks: Vec<(Attack, String)>,
    pub(crate) restarts: Vec<Restart>,
    /// The same for two logs of one game.
    pub(super) digest: String,
    /// By the clock.
    pub(super) cycles: u32,
    /// By habit.
    pub(super) answers: Vec<Answers>,
    pub(super) stretches: Vec<Stretches>,
    pub(super) stances: Vec<Stance>,
}

/// What is the same for every log.
pub(super) struct Reader<'a> {
    pub(super) team: Team,
    pub(super) questionnaire: Arc<Playbook>,
    pub(super) usual: &'a Profile,
}

impl Game {
    /// The post, from 0, that the player with this shirt held at about that time.
    pub(crate) fn post_of(&self, number: u8, moment: Moment) -> usize {
        let stance = self.stances.get(self.stances.partition_point(|stance| stance.time < moment.time));
        let shirt = usize::from(number) - 1;
        stance.or(self.stances.last()).map_or(shirt, |stance| stance.posts[shirt])
    }
}

fn slot_of(world: &World) -> Option<FormationSlot> {
    match world.referee.mode {
        PlayMode::PlayOn if world.is_attacking => Some(FormationSlot::Attack),
        PlayMode::PlayOn => Some(FormationSlot::Defence),
        PlayMode::KickOff(side) if side != world.side => Some(FormationSlot::KickOff),
        PlayMode::KickOff(_) => None,
        mode => mode.restart_taker().and(restart_slot(world)),
    }
}

impl Reader<'_> {
    pub(super) fn read(&self, log: &Path, side: Side) -> anyhow::Result<Game> {
        let (mut reader, mut frames) = (GameLogReader::open(log)?, Vec::new());
        let (mut tally, mut attacks) = (Tally::default(), Attacks::default());
        while let Some(frame) = reader.next_frame()? {
            tally.observe(frame);
            frames.extend(frame.is_in_match().then(|| frame.clone()));
            ensure!(frames.len() <= MOST_FRAMES, "{} has more cycles than the limit of {MOST_FRAMES}", log.display());
        }
        ensure!(frames.iter().any(|frame| frame.mode == PlayMode::PlayOn), "{} shows no play", log.display());

        let mut inquiry = Inquiry::new(&self.team, &self.questionnaire, side, reader.timing());
        let usual = self.usual_answers();
        let (mut stretches, mut slots) = (vec![Stretches::default(); HABITS.len()], Vec::new());
        let mut before = inquiry.answers().to_vec();
        for frame in &frames {
            attacks.observe(frame);
            inquiry.observe(frame);
            for (habit, (now, before)) in inquiry.answers().iter().zip(&mut before).enumerate() {
                let answer = (now.cycles > before.cycles).then_some(now.sum - before.sum);
                stretches[habit].note(frame.moment, answer.map(|answer| answer - usual[habit]));
                *before = *now;
            }
            slots.push(slot_of(inquiry.world()));
        }
        let cutter = Cutter::new(log)?;
        let with_drill = |attack: Attack| {
            let start = frames.iter().find(|frame| frame.moment == attack.start).unwrap_or(&frames[0]);
            cutter.text(start, attack.side.other(), Some(&attack)).map(|text| (attack, text))
        };
        Ok(Game {
            log: log.to_owned(),
            side,
            statistics: tally.finish(),
            attacks: attacks.finish().into_iter().map(with_drill).collect::<Result<_, _>>()?,
            restarts: restarts(&frames, &slots, side),
            digest: digest(&frames.iter().map(|frame| [frame.ball.x, frame.ball.y]).collect::<Vec<_>>()),
            cycles: frames[frames.len() - 1].moment.time.saturating_sub(frames[0].moment.time) + 1,
            answers: inquiry.finish(),
            stretches,
            stances: stances(&frames, &slots, side),
        })
    }

    /// By habit, what one cycle's answer is measured from.
    fn usual_answers(&self) -> Vec<f64> {
        let usual = |habit| self.usual.get(habit).filter(|_| habit.statistic() != Statistic::Times);
        // Every event is above this, and every cycle without one a little below.
        HABITS.iter().map(|habit| usual(habit).map_or(0.01, |usual| usual.mean)).collect()
    }
}

fn stances(frames: &[Frame], slots: &[Option<FormationSlot>], side: Side) -> Vec<Stance> {
    let stance = |index: usize| {
        let (slot, frame) = (slots[index]?, &frames[index]);
        let is_settled = frames.get(index + SETTLED_CYCLES).is_some_and(|later| later.mode != frame.mode);
        (frame.mode == PlayMode::PlayOn || is_settled).then(|| Stance::of(frame, side, slot))
    };
    (0..frames.len()).step_by(STANCE_CYCLES).filter_map(stance).collect()
}

fn restarts(frames: &[Frame], slots: &[Option<FormationSlot>], side: Side) -> Vec<Restart> {
    let restart = |last: usize| {
        let is_taken = frames[last].mode.restart_taker() == Some(side) && frames[last + 1].mode == PlayMode::PlayOn;
        let slot = slots[last].filter(|_| is_taken)?;
        // A goal kick lasts until the ball has left the area.
        let same = frames[..=last].iter().rev().take_while(|frame| frame.mode == frames[last].mode);
        let still = same.reduce(|found, earlier| if found.ball_velocity == Vector::ZERO { found } else { earlier })?;
        let mut next = frames[last + 1..].windows(2).map(|pair| (&pair[0], pair[1].toucher(&pair[0]), pair[1].mode));
        let (end, toucher, _) = next.find(|(_, toucher, mode)| toucher.is_some() || *mode != PlayMode::PlayOn)?;
        let is_kept = toucher.is_some_and(|(toucher, _)| toucher == side);
        Some(Restart {
            slot,
            moment: still.moment,
            from: still.ball * side.sign(),
            to: end.ball * side.sign(),
            is_kept,
        })
    };
    (0..frames.len() - 1).filter_map(restart).collect()
}
