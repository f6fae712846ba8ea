//! Says what a state of play is worth, so that a choice is judged by the next few seconds and not by the final score.

use rayon::prelude::*;

use crate::lab::fit::descent;
use crate::server::Stadium;
use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::model::Model;
use crate::team::world::World;

const SIGNS: usize = 25;
/// A state is its signs, then 1 or -1 for which team has the ball, and the first team's lead in goals since the last.
pub(super) const STATE_BYTES: usize = SIGNS + 2;
const CYCLES_PER_STATE: usize = 2;
/// From one state to the next: the share of a later goal that counts toward a state's worth, and how far its worth
/// is taken from what followed and not from the critic's own view of the next state.
const DISCOUNT: f32 = 0.992;
const HINDSIGHT: f32 = 0.93;
/// The share of a surprise that is put down to a choice, for each state since its end.
const CREDIT: f32 = 0.75;
const MOST_EXAMPLES: usize = 80_000;
const STEPS: u64 = 50;

/// Follows a match, and tells its states as the critic reads them.
#[derive(Clone, Debug)]
pub(super) struct Onlooker {
    first: Side,
    world: World,
    before: Frame,
    lead: i64,
    /// How many it has observed.
    pub(super) cycles: usize,
}

impl Onlooker {
    /// `first` is the side of the team whose view is taken.
    pub(super) fn new(first: Side) -> Self {
        let world = World::new(Side::Left, 0, false, PlayMode::BeforeKickOff);
        Self { first, world, before: Frame::default(), lead: 0, cycles: 0 }
    }

    /// Call it in every cycle.
    pub(super) fn observe(&mut self, stadium: &Stadium, states: &mut Vec<u8>) {
        if self.cycles.is_multiple_of(CYCLES_PER_STATE) {
            let (frame, first) = (stadium.frame(), self.first);
            self.world.witness(&self.before, &frame);
            let [scored, conceded] = [first, first.other()].map(|side| i64::from(frame.scores[side.index()].goals));
            let goals = scored - conceded - std::mem::replace(&mut self.lead, scored - conceded);
            states.extend(state(&self.world, &frame, first, goals as i8));
            self.before = frame;
        }
        self.cycles += 1;
    }
}

/// `world` is an onlooker's on the left.
fn state(world: &World, frame: &Frame, first: Side, goals: i8) -> [u8; STATE_BYTES] {
    let race = &world.race;
    let (left, right, end) = (race.our_cycles(), race.opponent.cycles, race.ball_after(f64::MAX));
    let is_over_the_line =
        !pitch::contains(end + frame.ball_velocity * 0.5, 0.0) && end.x.abs() > pitch::HALF_LENGTH - 3.0;
    let is_shot = is_over_the_line && end.y.abs() < pitch::GOAL_HALF_WIDTH;
    let after_goal = if let PlayMode::AfterGoal(side) = frame.mode { Some(side.other()) } else { None };
    let restarter = frame.mode.restart_taker().or(frame.mode.offender().map(Side::other)).or(after_goal);
    let is_beaten = is_shot && left.min(right) >= race.path.len() as f64 - 1.0;
    let is_left = if is_beaten { end.x > 0.0 } else { left <= right };
    let holder = restarter.unwrap_or(if is_left { Side::Left } else { Side::Right });
    let (sign, is_open) = (holder.sign(), f64::from(frame.mode == PlayMode::PlayOn));
    let spot = if after_goal.is_some() { Vector::ZERO } else { race.meeting_point() * sign };

    let squad = |side: Side| frame.players[11 * side.index()..][..11].iter().filter(|player| player.is_playing());
    let outfield =
        |side| squad(side).filter(|player| !player.flags.has(Flags::GOALIE)).map(|player| player.position * sign);
    let (ours, theirs): (Vec<Vector>, Vec<Vector>) = (outfield(holder).collect(), outfield(holder.other()).collect());
    let goalie = squad(holder.other()).find(|player| player.flags.has(Flags::GOALIE));
    let goalie = goalie.map_or(pitch::OUR_GOAL, |player| player.position * sign);
    let near = |metres: f64, scale: f64| (-metres / scale).exp();
    let room = |place: Vector| theirs.iter().map(|rival| rival.distance(place)).fold(50.0, f64::min);
    let off_the_way = |place: Vector| place.distance(place.nearest_on_segment(spot, pitch::THEIR_GOAL));
    let (to_goal, line) = (spot.distance(pitch::THEIR_GOAL), theirs.iter().map(|rival| rival.x).fold(0.0, f64::max));
    let goal_side = || theirs.iter().filter(|rival| rival.distance(pitch::THEIR_GOAL) < to_goal);
    let outlets = || ours.iter().filter(|mate| mate.x < line.max(spot.x) && mate.distance(spot) > 3.0);
    let best = |worth: &dyn Fn(Vector) -> f64| {
        outlets().map(|mate| worth(*mate) * near(mate.distance(spot), 40.0)).fold(0.0, f64::max)
    };
    let freshness =
        |side| squad(side).map(|player| (player.stamina / world.server.stamina_max).sqrt()).sum::<f64>() / 11.0;
    let margin = (left - right).abs();
    let signs: [f64; SIGNS] = [
        near(to_goal, 12.0),
        spot.x / pitch::HALF_LENGTH,
        spot.y.abs() / pitch::HALF_WIDTH,
        near(spot.distance(pitch::OUR_GOAL), 15.0),
        is_open * near(margin, 1.5),
        is_open * near(margin, 6.0),
        is_open * left.min(right) / 20.0,
        1.0 - is_open,
        is_open * f64::from(is_beaten),
        is_open * f64::from(is_shot && end.x * sign < 0.0),
        frame.ball_velocity.length() / 3.0,
        near(goal_side().count() as f64, 2.5),
        near(goal_side().map(|rival| near(off_the_way(*rival), 4.0)).sum(), 1.0),
        (line - spot.x) / 40.0,
        line / pitch::HALF_LENGTH,
        near(room(spot), 4.0),
        near(goalie.distance(spot), 5.0),
        near(to_goal, 15.0) * (1.0 - near(off_the_way(goalie), 2.0)),
        3.0 * best(&|mate| near(mate.distance(pitch::THEIR_GOAL), 12.0) * (1.0 - near(room(mate), 3.0))),
        2.0 * best(&|mate| {
            near(line - mate.x, 4.0).min(1.0) * (1.0 - near(room(mate), 4.0)) * (1.0 - line / pitch::HALF_LENGTH)
        }),
        theirs.iter().map(|rival| near(rival.distance(spot), 8.0)).sum::<f64>() / 3.0,
        ours.iter().map(|mate| near(mate.distance(spot), 12.0)).sum::<f64>() / 4.0,
        near(ours.iter().filter(|mate| mate.x < spot.x).count() as f64, 4.0),
        4.0 * (freshness(holder) - freshness(holder.other())),
        f64::from(holder == first),
    ];
    let mut bytes = signs
        .iter()
        .map(|sign| (sign * f64::from(i8::MAX)).round() as i8)
        .chain([if holder == first { 1 } else { -1 }, goals]);
    std::array::from_fn(|_| bytes.next().unwrap_or(0) as u8)
}

fn signs(state: &[u8]) -> [f32; SIGNS] {
    std::array::from_fn(|index| f32::from(state[index] as i8) / f32::from(i8::MAX))
}

fn holder(state: &[u8]) -> f32 {
    (state[SIGNS] as i8).into()
}

fn goals(state: &[u8]) -> f32 {
    (state[SIGNS + 1] as i8).into()
}

/// Its model gives the chance that the team with the ball scores next, where no goal soon counts as a half.
pub(super) struct Critic(Model);

impl Default for Critic {
    fn default() -> Self {
        Self(descent::untrained(SIGNS))
    }
}

impl Critic {
    /// In goals for the first team.
    fn worths(&self, states: &[u8]) -> Vec<f32> {
        let worth = |state| holder(state) * (2.0 * self.0.chance(&signs(state)) as f32 - 1.0);
        states.chunks_exact(STATE_BYTES).map(worth).collect()
    }

    /// Goes on from what it has learned, by Sutton's TD(λ).
    pub(super) fn study(&mut self, games: &[&[u8]]) -> anyhow::Result<()> {
        let stride = games.iter().map(|states| states.len() / STATE_BYTES).sum::<usize>() / MOST_EXAMPLES + 1;
        let examples_of = |states: &&[u8]| {
            let (mut later, mut examples) = (0.0, Vec::new());
            for (index, (state, worth)) in states.chunks_exact(STATE_BYTES).zip(self.worths(states)).enumerate().rev() {
                if index % stride == 0 {
                    examples.push((signs(state), 0.5 + 0.5 * (holder(state) * later).clamp(-1.0, 1.0)));
                }
                later = if goals(state) == 0.0 {
                    DISCOUNT * (HINDSIGHT * later + (1.0 - HINDSIGHT) * worth)
                } else {
                    goals(state)
                };
            }
            examples
        };
        let examples: Vec<([f32; SIGNS], f32)> = games.par_iter().flat_map(examples_of).collect();
        let examples: Vec<_> = examples.iter().map(|(signs, target)| (&signs[..], *target)).collect();
        self.0 = descent::fit(&self.0, &descent::curve(SIGNS), &examples, STEPS)?;
        Ok(())
    }

    pub(super) fn review(&self, states: &[u8]) -> Review {
        let mut standings = self.worths(states);
        let mut lead = 0.0;
        for (standing, state) in standings.iter_mut().zip(states.chunks_exact(STATE_BYTES)) {
            lead += goals(state);
            *standing += lead;
        }
        // The drift of a one-sided game is no choice's doing.
        let drift = lead / standings.len() as f32;
        standings.iter_mut().enumerate().for_each(|(index, standing)| *standing -= drift * index as f32);
        let mut outlooks = standings.clone();
        (1..outlooks.len())
            .rev()
            .for_each(|next| outlooks[next - 1] += CREDIT * (outlooks[next] - standings[next - 1]));
        Review { standings, outlooks }
    }
}

/// How a game went for the first team, by state.
pub(super) struct Review {
    /// Its lead, with what the state is worth.
    standings: Vec<f32>,
    /// The same, averaged over the states that follow.
    outlooks: Vec<f32>,
}

impl Review {
    /// The goals that were gained from just before a choice that was made in `cycle` and lasted so many `cycles`.
    pub(super) fn gain(&self, cycle: usize, cycles: usize) -> f32 {
        let at = |all: &[f32], cycle: usize| all.get(cycle / CYCLES_PER_STATE).or(all.last()).copied().unwrap_or(0.0);
        at(&self.outlooks, cycle + cycles + 1) - at(&self.standings, cycle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first team has the ball throughout. Every other attack that gets near the goal scores.
    fn game() -> Vec<u8> {
        let state = |index: usize| {
            let mut state = [0; STATE_BYTES];
            (state[1], state[SIGNS]) = (if index % 200 >= 195 { 127 } else { 0 }, 1);
            state[SIGNS + 1] = u8::from(index.is_multiple_of(400) && index > 0);
            state
        };
        (0..4001).flat_map(state).collect()
    }

    #[test]
    fn it_learns_which_states_lead_to_goals_and_credits_the_choice_that_led_there() {
        let (mut critic, game) = (Critic::default(), game());
        // Each study builds on the last one's view of the next state.
        (0..8).for_each(|_| critic.study(&[&game]).unwrap());
        let worths = critic.worths(&game);
        assert!((worths[197] - 0.5).abs() < 0.15 && worths[100] < worths[197] / 2.0, "{} {}", worths[197], worths[100]);
        let gain = |state: usize| critic.review(&game).gain(state * CYCLES_PER_STATE, 3);
        assert!(gain(50).abs() < 0.03 && gain(393) > 0.2 && gain(198) < -0.2, "{:?}", [50, 393, 198].map(gain));
    }
}
