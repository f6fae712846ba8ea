//! Take_Penalty: keeps the ball from the goalie until a shot is likely to score, and looks for the dribble that opens one.

use super::duel::dribbles::{self, Dribble, coasted};
use super::duel::guesses::{GUESSES, Guess, KeeperHistory};
use super::duel::keeper::{Keeper, Reach};
use super::duel::shots::Shot;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::prediction::Play;
use crate::team::prediction::kicking::{Lie, kick, stage_radii};
use crate::team::vocabulary::{Tactics, parameters};
use crate::team::world::World;

parameters! {
    [Penalties]
    PENALTY_HOPE: Chance 0.0..=1.0 .or(0.75), "The chance of scoring that a taker sees in keeping the ball near goal, so the least that it shoots for";
    PENALTY_HURRY_CYCLES: Cycles 1.0..=150.0 .or(70.0), "That hope fades over the last so many cycles in which a shot would arrive";
    PENALTY_METRE_COST: Share 0.0..=0.02 .or(0.005), "The share of that hope lost for each metre from goal";
    PENALTY_WIDTH_COST: Share 0.0..=0.02 .or(0.004), "The share lost for each metre from the middle of the pitch";
    PENALTY_ROOM_METRES: Metres 2.0..=8.0 .or(3.0), "A taker feels crowded by a goalie that is nearer than this";
    PENALTY_CROWDING_COST: Share 0.0..=0.5 .or(0.1), "The share of its hope lost for each metre of that";
    PENALTY_DAWDLING_COST: Share 0.0..=0.1 .or(0.02), "The share of a dribble's worth lost for each cycle that the ball has stayed in one place, unless it takes the ball away";
    PENALTY_LAG_WORTH: Share 0.0..=0.5 .or(0.05), "The share gained for each metre by which their goalie is left off the line of a shot";
    PENALTY_PLAN_TRUST: Share 0.5..=1.0 .or(0.93), "The share of a planned shot's chance that is left for each cycle until it";
    PENALTY_MEMORY: Share 0.0..=1.0 .or(0.8), "The weight that their goalie's earlier steps keep, each cycle, in guessing its next";
    PENALTY_OPEN_MIND: Share 0.0..=1.0 .or(0.3), "The chance that its next step has nothing to do with those";
    PENALTY_CAUTION: Share 0.0..=1.0 .or(0.3), "How far the risk of a dribble is that of the worst guess, and not of the likely ones";
    PENALTY_LAPSE_CHANCE: Chance 0.0..=1.0 .or(0.15), "The chance that their goalie is a cycle late for a shot";
    PENALTY_KEEPER_PACE: Share 0.5..=1.2 .or(0.95), "The share of a perfect sprint that their goalie is expected to make";
    PENALTY_KEEPER_DOUBT: Metres 0.02..=0.6 .or(0.13), "The standard error of where their goalie will be";
}

/// To each side of the middle of the goal, for a shot now.
const AIMS: i32 = 14;
/// The shares of the way to a post that a later shot is tried at.
const LATER_AIMS: [f64; 5] = [0.85, -0.85, 0.65, -0.65, 0.0];
/// The directions from the body in which a later touch may set the ball up, as metres ahead and aside of a unit circle.
const LATER_STAGES: [(f64, f64); 7] =
    [(1.0, 0.0), (0.7, 0.7), (0.7, -0.7), (0.0, 1.0), (0.0, -1.0), (-0.7, 0.7), (-0.7, -0.7)];
/// The ball's noise across its way, for each metre that it rolls.
const ROLL_DOUBT: f64 = 0.02;
/// The mean speed of a shot, in metres a cycle.
const SHOT_SPEED: f64 = 1.6;
/// Each cycle costs as much hope as this many metres, so that the taker does not dawdle.
const CYCLE_METRES: f64 = 0.35;
/// A shot that is not yet good enough adds this share of its chance, which leads toward better ones.
const PROMISE_SHARE: f64 = 0.05;
/// A dribble this long takes the ball away, and dawdling for longer than that costs no more.
const AWAY_METRES: f64 = 4.0;
const LONGEST_DAWDLING_CYCLES: u32 = 30;
const LONGEST_LAG_METRES: f64 = 2.0;

#[derive(Clone, Default)]
pub(super) struct TakePenalty {
    record: KeeperHistory,
}

impl Skill for TakePenalty {
    fn declaration() -> Declaration {
        Declaration::new("Take_Penalty", "Dribbles at the goalie in a shoot-out, and shoots when it is likely to score")
            .parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let world = situation.world;
        if !is_taking(world) {
            return;
        }
        let duel = Duel::new(world, situation.tactics, self.record);
        let lie = world.has_ball().then(|| Lie::new(world, world.me.motion, world.ball.position, world.ball.velocity));
        let mut options = lie.map_or_else(Vec::new, |lie| dribbles::touches(world, &lie));
        if world.referee.is_open_play() {
            options.extend(dribbles::runs_on(world));
        }
        for play in [lie.and_then(|lie| duel.best_shot(&lie)), duel.best_dribble(&options)].into_iter().flatten() {
            offers.push(situation.play(play));
        }
        if offers.candidates.is_empty() {
            offers.push(situation.run(world.race.ball_after(world.race.own_cycles), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        candidate.play.map_or_else(|| situation.chase_ball(), Intent::from)
    }

    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        Some(Box::new(self.clone()))
    }

    fn remember(&mut self, situation: &Situation, _: &Candidate) {
        let duel = Duel::new(situation.world, situation.tactics, self.record);
        self.record = duel.record.foretelling(situation.world.cycle + 1, duel.guesses.map(|(.., keeper)| keeper));
    }
}

fn is_taking(world: &World) -> bool {
    let is_ours =
        [PlayMode::PenaltyReady(world.side), PlayMode::PenaltyTaken(world.side)].contains(&world.referee.mode);
    is_ours && world.knows_ball() && shoot_out_taker(world) == Some(world.number)
}

struct Duel<'a> {
    world: &'a World,
    tactics: &'a Tactics,
    reach: Reach<'a>,
    /// Each guess with its chance, and the goalie that it makes for the next cycle.
    guesses: [(Guess, f64, Keeper); GUESSES.len()],
    record: KeeperHistory,
}

impl<'a> Duel<'a> {
    fn new(world: &'a World, tactics: &'a Tactics, record: KeeperHistory) -> Self {
        let track = world.opponents.get(world.opponents.goalie).filter(|track| track.is_known());
        let position = track.map_or(pitch::THEIR_GOAL, |track| track.position);
        let facing = track.and_then(|track| track.facing).unwrap_or((world.ball.position - position).with_length(1.0));
        let keeper = Keeper { position, velocity: track.map_or(Vector::ZERO, |track| track.velocity), facing };
        let athlete = world.athlete_of(track.and_then(|track| track.type_id));
        let reach = Reach {
            server: &world.server,
            athlete,
            acceleration: tactics[&PENALTY_KEEPER_PACE] * athlete.sprint(1.0),
            catch_metres: world.server.catchable_area_l.hypot(world.server.catchable_area_w / 2.0),
            doubt: [tactics[&PENALTY_KEEPER_DOUBT], ROLL_DOUBT],
        };
        let is_seen = track.is_some_and(|track| track.age == 0);
        let record = if is_seen { record.after_seeing(world.cycle, &keeper, tactics[&PENALTY_MEMORY]) } else { record };
        let (ball, chances) = (&world.ball, record.chances(tactics[&PENALTY_OPEN_MIND]));
        let next = |guess: Guess| guess.next(&reach, &keeper, ball.position, ball.velocity, true);
        let guesses = std::array::from_fn(|index| (GUESSES[index], chances[index], next(GUESSES[index])));
        Self { world, tactics, reach, guesses, record }
    }

    fn best_shot(&self, lie: &Lie) -> Option<Play> {
        let mut best = None;
        let aims = (1 - AIMS..AIMS).map(|step| f64::from(step) / f64::from(AIMS));
        for shot in aims.filter_map(|across| Shot::hardest(self.world, lie, across)) {
            let against = |(_, chance, keeper): &(Guess, f64, Keeper)| {
                let against = |lost_moves| shot.chance(&self.reach, keeper, lie.position, lost_moves);
                let lapse = self.tactics[&PENALTY_LAPSE_CHANCE];
                chance * ((1.0 - lapse) * against(0) + lapse * against(1))
            };
            let chance: f64 = self.guesses.iter().map(against).sum();
            let Shot { target: point, velocity: ball_step, cycles, .. } = shot;
            let (command, worth) = (kick(self.world, ball_step), chance * (1.0 + PROMISE_SHARE));
            Play::new(command, ball_step, point, cycles, chance, worth).contend(&mut best);
        }
        best
    }

    fn best_dribble(&self, options: &[Dribble]) -> Option<Play> {
        let mut best: Option<Play> = None;
        for dribble in options {
            let Dribble { ball_step, cycles, lie, .. } = *dribble;
            let risks = self.guesses.map(|(_, chance, keeper)| {
                (chance, self.reach.save_chance(&keeper, self.world.ball.position, ball_step, cycles, 0))
            });
            let likely: f64 = risks.iter().map(|(chance, risk)| chance * risk).sum();
            let worst = risks.iter().map(|(_, risk)| *risk).fold(0.0, f64::max);
            let chance = 1.0 - likely - self.tactics[&PENALTY_CAUTION] * (worst - likely);
            let kept = chance * self.freshness(lie.position);
            let most_lag = 1.0 + self.tactics[&PENALTY_LAG_WORTH] * LONGEST_LAG_METRES;
            let ceiling = (most_lag * self.hope(lie.position, cycles)).max(self.trust(cycles)) + PROMISE_SHARE;
            if best.is_none_or(|best| kept * ceiling > best.worth) {
                let command = dribble.first_move.unwrap_or_else(|| kick(self.world, ball_step));
                let (point, worth) = (lie.position, kept * self.prospect(dribble));
                Play::new(command, ball_step, point, cycles, chance, worth).contend(&mut best);
            }
        }
        best
    }

    /// The chance of scoring once `dribble` has come off: by a shot, by a touch and a shot, or by playing on.
    fn prospect(&self, dribble: &Dribble) -> f64 {
        let (reach, lie, cycles) = (&self.reach, &dribble.lie, dribble.cycles);
        let shots = self.later_shots(lie);
        let stages: Vec<_> = self.later_stages(dribble).map(|stage| (stage, self.later_shots(&stage))).collect();
        let best_of = |shots: &[Option<Shot>], keeper: &Keeper, start: Vector| {
            shots.iter().flatten().map(|shot| shot.chance(reach, keeper, start, 0)).fold(0.0, f64::max)
        };
        let against = |&(guess, chance, mut keeper): &(Guess, f64, Keeper)| {
            let (mut position, mut step, mut gap) = (self.world.ball.position, dribble.ball_step, 0.0);
            for _ in 0..cycles {
                (position, step) = (position + step, step * reach.server.ball_decay);
                gap = keeper.position.distance(position);
                keeper = guess.next(reach, &keeper, position, step, false);
            }
            let mut shot = self.trust(cycles) * best_of(&shots, &keeper, lie.position);
            for (stage, shots) in &stages {
                let kept = self.trust(cycles + 1) * (1.0 - reach.touch_chance(&keeper, stage.position, 0, 0.0));
                if kept > shot {
                    let keeper = guess.next(reach, &keeper, stage.position, stage.velocity, false);
                    shot = shot.max(kept * best_of(shots, &keeper, stage.position));
                }
            }
            let crowding = self.tactics[&PENALTY_CROWDING_COST] * (self.tactics[&PENALTY_ROOM_METRES] - gap).max(0.0);
            let on_line = keeper.position.nearest_on_segment(lie.position, pitch::THEIR_GOAL);
            let lag = self.tactics[&PENALTY_LAG_WORTH] * keeper.position.distance(on_line).min(LONGEST_LAG_METRES);
            chance * (shot.max(self.hope(lie.position, cycles) * (1.0 - crowding + lag)) + PROMISE_SHARE * shot)
        };
        self.guesses.iter().map(against).sum()
    }

    fn later_shots(&self, lie: &Lie) -> [Option<Shot>; LATER_AIMS.len()] {
        LATER_AIMS.map(|across| Shot::hardest(self.world, lie, across))
    }

    fn later_stages(&self, dribble: &Dribble) -> impl Iterator<Item = Lie> {
        let (world, lie) = (self.world, dribble.lie);
        let (taker, [near, far]) = (coasted(world, dribble.taker), stage_radii(world));
        let facing = Vector::polar(1.0, taker.pose.heading);
        LATER_STAGES.into_iter().filter_map(move |(ahead, aside)| {
            let radius = if aside == 0.0 { near } else { (near + far) / 2.0 };
            let position = taker.pose.position + (facing * ahead + facing.perpendicular() * aside) * radius;
            let step = position - lie.position;
            lie.allows(step).then(|| Lie::new(world, taker, position, step * world.server.ball_decay))
        })
    }

    /// The share of its worth that a dribble to `point` keeps. A goalie that stands its ground makes no mistake until
    /// it is made to move, however near a chance may look.
    fn freshness(&self, point: Vector) -> f64 {
        let staying = (1.0 - point.distance(self.world.ball.position) / AWAY_METRES).max(0.0);
        let dawdled = f64::from(self.world.history.dwelling_cycles.min(LONGEST_DAWDLING_CYCLES));
        (1.0 - self.tactics[&PENALTY_DAWDLING_COST] * dawdled * staying).max(0.0)
    }

    fn trust(&self, cycles: usize) -> f64 {
        self.tactics[&PENALTY_PLAN_TRUST].powi(cycles as i32)
    }

    /// The chance of scoring that lies in merely having the ball at `point`, in so many cycles.
    fn hope(&self, point: Vector, cycles: usize) -> f64 {
        let (world, tactics, metres) = (self.world, self.tactics, point.distance(pitch::THEIR_GOAL));
        let gone = if world.referee.is_open_play() { f64::from(world.referee.mode_age) } else { 0.0 };
        let spare_cycles = f64::from(world.server.pen_taken_wait) - gone - cycles as f64 - metres / SHOT_SPEED;
        let cost = tactics[&PENALTY_METRE_COST] * (metres + CYCLE_METRES * cycles as f64)
            + tactics[&PENALTY_WIDTH_COST] * point.y.abs();
        let time_share = (spare_cycles / tactics[&PENALTY_HURRY_CYCLES]).clamp(0.0, 1.0).sqrt();
        tactics[&PENALTY_HOPE] * (1.0 - cost).max(0.0) * time_share
    }
}

/// Forwards shoot first, and nobody shoots twice until all have.
pub(crate) fn shoot_out_taker(world: &World) -> Option<u8> {
    let on_pitch = world.team_mates.tracks.iter().rev().filter(|track| !track.is_sent_off);
    let attempt = world.referee.attempts[world.side.index()].saturating_sub(1);
    on_pitch.cycle().nth(attempt as usize).map(|track| track.number)
}
