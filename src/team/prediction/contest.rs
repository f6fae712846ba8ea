//! What becomes of a kicked ball: who gets to it first, and how surely.

use std::cell::OnceCell;

use arrayvec::ArrayVec;

use super::logistic;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::vocabulary::{Tactics, parameters};
use crate::team::world::{Racer, Track, World};

parameters! {
    [Races]
    OPPONENT_HEAD_START: Cycles -1.0..=2.0 .main(), "Cycles granted to every opponent";
    UNSEEN_HEAD_START: Cycles 0.0..=1.0, "Cycles granted for each cycle that an opponent has not been seen";
    OPPONENT_EXTRA_REACH: Metres -0.5..=1.5, "Metres added to an opponent's reach";
    TACKLE_THREAT: Chance 0.0..=1.0, "The chance that an opponent who can only just not kick the ball tackles it";
    RACE_DOUBT: Metres 0.05..=1.5, "Metres of margin that change the odds of an interception by a factor of e";
    RACE_DOUBT_GROWTH: Metres 0.0..=0.2, "What each cycle of flight adds to that doubt";
    RECEIVER_DELAY: Cycles -1.0..=3.0, "Cycles that a receiver is expected to lose";
    RECEIVER_MARGIN: Metres 0.0..=1.5, "Metres that a receiver must have to spare";
    PASS_TO_GOALIE: YesNo 0.0..=1.0, "Whether a pass may go back to our goalie, who must play it with its feet";
    SET_UP_DELAY: Cycles 0.0..=1.5, "Cycles that opponents gain while a kick is set up";
    TRAP_FEAR: MetresPerCycle 0.0..=0.6, "How fast a passer fears that a defender whom it has not seen is stepping up";
}

/// No kick is followed for longer than this.
pub(crate) const LONGEST_FLIGHT_CYCLES: usize = 36;
/// A margin this many doubts short is no threat.
const HARMLESS_MARGIN: f64 = -4.5;
/// And one this many doubts clear is a certain interception.
const CERTAIN_MARGIN: f64 = 3.0;
/// An opponent unseen for longer than this is granted no more.
const LONGEST_UNSEEN_CYCLES: u32 = 8;
/// A team-mate unseen for longer than this is not passed to, nor one less likely than this to be onside.
const RECEIVER_MEMORY_CYCLES: u32 = 10;
const LEAST_ONSIDE_CHANCE: f64 = 0.2;
/// The cycles that a receiver is expected to lose for each that it has gone unseen.
const UNSEEN_RECEIVER_DELAY: f64 = 0.2;
/// Doubt about who is onside, in metres: at least, for each metre of sighting error, and for each cycle unseen.
const ONSIDE_DOUBT: [f64; 3] = [0.1, 0.35, 0.05];
/// The team-mate looks along the line and judges it better than the passer, so it gets this many doubts' benefit.
const ONSIDE_BENEFIT: f64 = 1.5;
/// No player reaches a ball from further than this.
const LONGEST_KICK_REACH_METRES: f64 = 1.2;
const LONGEST_REACH_METRES: f64 = 1.5;
/// What a receiver must have to spare for each metre of doubt about its place, and for each that the ball rolls.
const BLUR_MARGIN: f64 = 0.3;
const ROLL_MARGIN: f64 = 0.015;
/// The share of the doubt about an opponent's place that counts in a race.
pub(super) const BLUR_DOUBT: f64 = 0.4;
/// An opponent is passed over when it falls short by this share of the harmless margin.
const SIFTING_SHARE: f64 = 0.8;
/// In the quick estimate of a lane: how far behind the ball an opponent still counts, how far beyond the nearest
/// point it cuts the ball out for each metre aside, and the cycles that it loses in seeing and turning.
const BEHIND_LANE_METRES: f64 = 1.0;
const CUT_OUT_LEAD: f64 = 0.4;
const REACTION_CYCLES: f64 = 1.6;
/// The doubt in that estimate, in metres: at least, and for each metre that the ball has rolled.
const LANE_DOUBT: [f64; 2] = [0.45, 0.03];
/// A series that stands in for the logarithm in the time that a slowing ball takes.
const SLOWING_TERMS: [f64; 2] = [0.5, 0.8];
/// How much further a tackle reaches than a kick.
const TACKLE_METRES: f64 = 0.6;

/// The ball's places after a kick, one a cycle, for as long as it stays on the pitch.
pub(crate) struct Flight {
    points: ArrayVec<Vector, LONGEST_FLIGHT_CYCLES>,
    start: Vector,
    direction: Vector,
    speed: f64,
}

impl Flight {
    pub(crate) fn new(world: &World, start: Vector, velocity: Vector, most_cycles: usize) -> Self {
        Self::within(world, start, velocity, most_cycles, f64::INFINITY)
    }

    /// The part of a flight that stays within `metres` of its start.
    #[inline(always)]
    pub(crate) fn within(world: &World, start: Vector, mut velocity: Vector, most_cycles: usize, metres: f64) -> Self {
        let (direction, speed) = (velocity.with_length(1.0), velocity.length());
        let mut flight = Self { points: ArrayVec::new(), start, direction, speed };
        let mut point = start + velocity;
        while flight.points.len() < most_cycles.min(LONGEST_FLIGHT_CYCLES)
            && pitch::contains(point, -0.05)
            && point.distance_squared(start) < metres * metres
        {
            flight.points.push(point);
            velocity = velocity * world.server.ball_decay;
            point += velocity;
        }
        flight
    }

    /// The first is the ball one cycle after the kick, when players can first react to it.
    #[inline]
    pub(crate) fn points(&self) -> &[Vector] {
        &self.points
    }
}

/// The opponents' hold on a flight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threat {
    /// The chance that none of them gets the ball.
    pub(crate) safety: f64,
    /// Where the likeliest of them would.
    pub(crate) point: Vector,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reception {
    pub(crate) number: u8,
    /// An index in the flight's points.
    pub(crate) index: usize,
}

/// The other players, as they will stand when a kick first shows.
pub(crate) struct Field<'a> {
    pub(crate) world: &'a World,
    pub(crate) tactics: &'a Tactics,
    pub(crate) opponents: Racers<'a>,
    /// Where the offside line is if the defenders have stepped up unseen. Most cycles never ask.
    feared_line: OnceCell<f64>,
    /// Parameters of the innermost loop, in metres.
    least_doubt: f64,
    doubt_growth: f64,
    extra_reach: f64,
}

pub(crate) type Racers<'a> = ArrayVec<Racer<'a>, 11>;

fn one_cycle_on<'a>(racer: Racer<'a>, track: &Track) -> Racer<'a> {
    Racer { position: track.next_position(), velocity: track.next_velocity(), ..racer }
}

impl<'a> Field<'a> {
    pub(crate) fn new(world: &'a World, tactics: &'a Tactics) -> Self {
        let is_shoot_out = world.referee.shoot_out_goal.is_some();
        // A goalie that has not been seen for a while is still somewhere near its goal.
        let counts = |track: &&Track| {
            (track.number == world.opponents.goalie && !track.is_sent_off) || (track.is_known() && !is_shoot_out)
        };
        let racer = |track: &Track| {
            let unseen = tactics[&UNSEEN_HEAD_START] * f64::from(track.age.min(LONGEST_UNSEEN_CYCLES));
            one_cycle_on(world.opponent_racer(track, tactics[&OPPONENT_HEAD_START] + unseen), track)
        };
        let mut opponents: Racers = world.opponents.tracks.iter().filter(counts).map(racer).collect();
        // The nearest are the likeliest to stop a kick, and one that does ends the search.
        if world.has_ball() {
            let gap = |racer: &Racer| racer.position.distance_squared(world.ball.position);
            opponents.sort_unstable_by(|a, b| gap(a).total_cmp(&gap(b)));
        }
        Self {
            world,
            tactics,
            opponents,
            feared_line: OnceCell::new(),
            least_doubt: tactics[&RACE_DOUBT],
            doubt_growth: tactics[&RACE_DOUBT_GROWTH],
            extra_reach: tactics[&OPPONENT_EXTRA_REACH],
        }
    }

    /// The team-mates that a pass may go to.
    pub(super) fn receivers(&self) -> Racers<'a> {
        let world = self.world;
        let is_available = |track: &&Track| {
            track.age <= RECEIVER_MEMORY_CYCLES
                && (track.number != world.team_mates.goalie || self.tactics.is_on(&PASS_TO_GOALIE))
                && self.onside_chance(track) > LEAST_ONSIDE_CHANCE
        };
        let racer = |track: &Track| {
            let delay = self.tactics[&RECEIVER_DELAY] + UNSEEN_RECEIVER_DELAY * f64::from(track.age);
            Racer { catch_reach: 0.0, ..one_cycle_on(world.team_mate_racer(track, -delay), track) }
        };
        let team_mates = world.team_mates.known().filter(|_| world.referee.shoot_out_goal.is_none());
        team_mates.filter(is_available).map(racer).collect()
    }

    pub(crate) fn onside_chance(&self, track: &Track) -> f64 {
        use PlayMode::{CornerKick, GoalKick, KickIn};
        if matches!(self.world.referee.mode, KickIn(_) | CornerKick(_) | GoalKick(_)) {
            return 1.0;
        }
        let doubt = ONSIDE_DOUBT[0] + ONSIDE_DOUBT[1] * track.seen_error + ONSIDE_DOUBT[2] * f64::from(track.age);
        let line = self.feared_line.get_or_init(|| self.world.offside_line_after(self.tactics[&TRAP_FEAR]));
        logistic((line - track.position.x) / doubt + ONSIDE_BENEFIT)
    }

    /// The first team-mate who is sure to reach the ball.
    pub(crate) fn reception(&self, flight: &Flight, receivers: &[Racer]) -> Option<Reception> {
        let mut first: Option<Reception> = None;
        for racer in receivers {
            let aside = (racer.position - flight.start).cross(flight.direction).abs();
            let along = (racer.position - flight.start).dot(flight.direction);
            // Neither the player nor the two together can close their gap sooner than this.
            let earliest = ((aside - LONGEST_KICK_REACH_METRES)
                .max((along - LONGEST_KICK_REACH_METRES - flight.speed) / (flight.speed + 1.0)))
                as u32;
            let least_margin = self.tactics[&RECEIVER_MARGIN] + BLUR_MARGIN * racer.blur;
            for step in earliest..first.map_or(flight.points.len(), |reception| reception.index) as u32 {
                let (index, margin) = (step as usize, least_margin + ROLL_MARGIN * flight.speed * f64::from(step));
                let point = flight.points[index];
                if racer.may_reach(point, index, margin) && racer.surplus(point, index) >= margin {
                    first = Some(Reception { number: racer.number, index });
                    break;
                }
            }
        }
        first
    }

    /// The doubt, in metres, about how near an opponent gets to a flight's place at `index`.
    #[inline(always)]
    fn doubt(&self, racer: &Racer, index: usize) -> f64 {
        self.least_doubt + BLUR_DOUBT * racer.blur + self.doubt_growth * f64::from(index as u32)
    }

    /// What it has to spare in getting there, counted in doubts.
    #[inline(always)]
    fn margin(&self, racer: &Racer, points: &[Vector], index: usize) -> f64 {
        (racer.surplus(points[index], index) + self.extra_reach) / self.doubt(racer, index)
    }

    /// The threat to a flight up to and including the place at `last`. `delay` is how long the opponents
    /// have before the ball sets off. The search gives up once the safety is below `hopeless`.
    pub(crate) fn threat(&self, flight: &Flight, last: usize, delay: f64, hopeless: f64) -> Threat {
        let points = &flight.points[..flight.points.len().min(last + 1)];
        let mut threat = Threat { safety: 1.0, point: points.last().copied().unwrap_or(flight.start) };
        let Some(end) = points.len().checked_sub(1) else { return threat };
        let mut likeliest = HARMLESS_MARGIN;
        let progress = |point: &Vector| (*point - flight.start).dot(flight.direction);
        let length = progress(&points[end]);
        for racer in &self.opponents {
            let offset = racer.position - flight.start;
            let along = offset.dot(flight.direction);
            let gap = Vector::new(along - along.min(length).max(0.0), offset.cross(flight.direction));
            let furthest =
                racer.athlete.top_speed * (end as f64 + racer.head_start + delay).max(0.0) + LONGEST_REACH_METRES;
            if gap.length_squared() > (furthest - SIFTING_SHARE * HARMLESS_MARGIN * self.doubt(racer, end)).powi(2) {
                continue;
            }
            let racer = Racer { head_start: racer.head_start + delay, ..*racer };
            // The margin has two peaks at most: just past the nearest point, and at the end, where the ball is slowest.
            let passed = points.partition_point(|point| progress(point) < along);
            let mut index = passed.saturating_sub(1);
            let mut best = self.margin(&racer, points, index);
            while index < end && best < CERTAIN_MARGIN {
                let next = self.margin(&racer, points, index + 1);
                if next <= best {
                    break;
                }
                (index, best) = (index + 1, next);
            }
            if index + 1 < end && best < CERTAIN_MARGIN {
                let at_end = self.margin(&racer, points, end);
                if at_end > best {
                    (index, best) = (end, at_end);
                }
            }
            if best > likeliest {
                (likeliest, threat.point) = (best, points[index]);
            }
            let sliding = best + TACKLE_METRES / self.doubt(&racer, index);
            if sliding > HARMLESS_MARGIN {
                let share = self.tactics[&TACKLE_THREAT];
                threat.safety *= (1.0 - share) * logistic(-best) + share * logistic(-sliding);
                if threat.safety < hopeless {
                    break;
                }
            }
        }
        threat
    }

    /// A quick estimate of the chance that a kick at `speed` gets from `start` to `end`, for looking further ahead.
    /// The opponents first get `warning` cycles to close in. The search gives up once the chance is below `hopeless`.
    pub(crate) fn lane_chance(&self, start: Vector, end: Vector, speed: f64, warning: f64, hopeless: f64) -> f64 {
        let length = start.distance(end).max(0.1);
        let direction = (end - start) / length;
        let friction = 1.0 - self.world.server.ball_decay;
        let mut chance = 1.0;
        for racer in &self.opponents {
            let offset = racer.position - start;
            let along = offset.dot(direction);
            if along < -BEHIND_LANE_METRES {
                continue;
            }
            // A ball slows, so the best place to cut it out lies beyond the nearest one.
            let aside = offset.cross(direction).abs();
            let meeting = (along + CUT_OUT_LEAD * aside).clamp(0.0, length);
            let steady_cycles = meeting / speed;
            let slowing = friction * steady_cycles;
            let cycles = steady_cycles * (1.0 + SLOWING_TERMS[0] * slowing + SLOWING_TERMS[1] * slowing * slowing);
            let reach = racer.reach.max(racer.catch_reach) + racer.athlete.sprint(cycles + warning - REACTION_CYCLES);
            let (gap, doubt) = (Vector::new(along - meeting, aside), LANE_DOUBT[0] + LANE_DOUBT[1] * meeting);
            if gap.length_squared() < (reach - HARMLESS_MARGIN * doubt).powi(2) {
                chance *= logistic((gap.length() - reach) / doubt);
                if chance < hopeless {
                    break;
                }
            }
        }
        chance
    }
}
