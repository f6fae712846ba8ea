//! Reaching a moving ball, by the exact model of the player's own legs.

use super::contest::Field;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{Leg, direction_rate, turn_degrees};
use crate::soccer::physics::pitch;
use crate::soccer::protocol::BodyCommand;
use crate::team::vocabulary::parameters;
use crate::team::world::{Athlete, HORIZON, World};

parameters! {
    [Chasing]
    INTERCEPTION_MARGIN: Metres 0.03..=0.8, "The most metres of reach kept in hand against the ball's noise";
    LET_RUN_CYCLES: Cycles 0.0..=15.0, "How much longer a player lets a ball run, if it rolls somewhere better";
    LET_RUN_LEAD: Cycles 0.0..=10.0, "Cycles by which a player that lets the ball run must still beat the first opponent";
}

/// How far from the ball a player likes to arrive: clear of a collision, and close enough for a strong kick.
pub(crate) const COMFORTABLE_METRES: f64 = 0.55;
/// A less useful way of facing must end this much nearer to be preferred.
const PREFERENCE_METRES: f64 = 0.01;
/// What is left of a turn beyond these takes another cycle.
const TURN_SLACK_DEGREES: f64 = 12.0;
const VEER_SLACK_RADIANS: f64 = 0.25;
/// The share of a sprint that counts after a turn, and after a veer, since neither is exact.
const TURNED_SHARE: f64 = 0.98;
const VEERED_SHARE: f64 = 0.99;
/// The ball's noise, in metres: at least, and for each metre that it rolls at its present speed.
const BALL_DOUBT: [f64; 2] = [0.06, 0.02];
/// A place that a straight sprint misses by more is not looked at closely.
const HOPELESS_METRES: f64 = 1.5;
/// The reach kept in hand when an opponent is about to get there, and a touch that may fail is better than none.
const URGENT_MARGIN_METRES: f64 = 0.03;
/// A ball is not let run this near a line.
const LET_RUN_INSET_METRES: f64 = 2.0;
/// A goalie counts on its hands only this far inside the area.
const CATCH_INSET_METRES: f64 = 0.3;

/// A way to be at a point in so many cycles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub(crate) first_command: BodyCommand,
    /// How far from the point it ends.
    pub(crate) miss: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interception {
    pub(crate) approach: Approach,
    pub(crate) point: Vector,
    pub(crate) cycles: usize,
}

/// A sprinting dash whose inner leg gives this share of the outer one's push. Below 0 it pushes backward.
pub(crate) fn veering_dash(world: &World, inner_share: f64, is_to_the_right: bool) -> BodyCommand {
    let outer = Leg { power: world.sprint_power(), direction: Angle::ZERO };
    let inner = if inner_share >= 0.0 {
        Leg { power: outer.power * inner_share, ..outer }
    } else {
        Leg { power: -outer.power * inner_share / world.server.back_dash_rate.max(0.01), direction: Angle::HALF_TURN }
    };
    BodyCommand::TwoLegDash(if is_to_the_right { [outer, inner] } else { [inner, outer] })
}

/// The player's legs as they are this cycle.
pub(crate) struct Legs<'a> {
    world: &'a World,
    athlete: &'a Athlete,
    facing: Vector,
    max_power: f64,
    /// Of a straight dash at `max_power`.
    pub(crate) acceleration: f64,
}

impl<'a> Legs<'a> {
    pub(crate) fn new(world: &'a World) -> Self {
        let (athlete, max_power) = (world.athlete(), world.sprint_power());
        Self {
            world,
            athlete,
            facing: Vector::polar(1.0, world.me.motion.pose.heading),
            max_power,
            acceleration: (max_power * athlete.kind.dash_power_rate * world.me.fitness.effort).max(1e-3),
        }
    }

    /// Where the player would be after `cycles` without a dash.
    pub(crate) fn drift(&self, cycles: usize) -> Vector {
        let motion = self.world.me.motion;
        motion.pose.position + motion.velocity * self.athlete.coast[cycles.min(HORIZON)]
    }

    /// The best way to be within `comfort` metres of `point` after `cycles`, or as near as can be.
    pub(crate) fn approach(&self, point: Vector, cycles: usize, comfort: f64) -> Approach {
        let cycles = cycles.clamp(1, HORIZON);
        let offset = point - self.drift(cycles);
        let (ahead, aside) = (self.facing.dot(offset), self.facing.cross(offset));
        let distance = offset.length();
        let bearing = Angle::from_radians(aside.atan2(ahead));
        let run = |dashes: usize| self.acceleration * self.athlete.dashes[dashes];
        let dash = |needed: f64, possible: f64, direction: Angle| {
            BodyCommand::Dash(Leg { power: self.max_power * (needed / possible).clamp(0.0, 1.0), direction })
        };

        let wanted_ahead = ahead - (comfort * comfort - aside * aside).max(0.0).sqrt();
        let straight = Approach {
            first_command: dash(wanted_ahead, run(cycles), Angle::ZERO),
            miss: Vector::new(ahead - ahead.clamp(0.0, run(cycles)), aside).length(),
        };
        let sideways_run = run(cycles) * direction_rate(&self.world.server, bearing);
        let sideways =
            Approach { first_command: dash(distance - comfort, sideways_run, bearing), miss: distance - sideways_run };
        // The list runs from the most to the least useful way of facing, and the first that is near enough wins.
        let ways = [
            Some(straight),
            self.veer(ahead, aside, cycles),
            Some(self.turn(distance, bearing, cycles)),
            Some(sideways),
        ];
        let shortfall = |way: &Approach| way.miss.max(comfort);
        ways.into_iter()
            .flatten()
            .fold(straight, |best, way| if shortfall(&way) < shortfall(&best) - PREFERENCE_METRES { way } else { best })
    }

    fn turn(&self, distance: f64, bearing: Angle, cycles: usize) -> Approach {
        let world = self.world;
        let speed = world.me.motion.velocity.length();
        let left_over = bearing.abs_degrees() - turn_degrees(&self.athlete.kind, world.server.maxmoment, speed);
        let turns = if left_over > TURN_SLACK_DEGREES { 2 } else { 1 };
        Approach {
            first_command: world.turn(world.me.motion, bearing),
            miss: distance - TURNED_SHARE * self.acceleration * self.athlete.dashes[cycles.saturating_sub(turns)],
        }
    }

    /// One dash with unequal legs, which turns the body as it pushes, and then straight ones.
    fn veer(&self, ahead: f64, aside: f64, cycles: usize) -> Option<Approach> {
        if !self.world.has_two_leg_dash || cycles < 2 {
            return None;
        }
        let back_rate = self.world.server.back_dash_rate;
        let width = 2.0 * self.athlete.kind.player_size;
        let most_radians = self.acceleration * (1.0 + back_rate) / width;
        let rest_after = |radians: f64| {
            let push = self.acceleration - radians.abs().min(most_radians) * width / 2.0;
            Vector::new(ahead - push * self.athlete.coast[cycles], aside)
        };
        let wanted = rest_after(aside.atan2(ahead)).direction().radians();
        let radians = wanted.abs().min(most_radians);
        let still_to_turn = wanted.abs() - radians;
        let dashes = if still_to_turn > VEER_SLACK_RADIANS { cycles - 2 } else { cycles - 1 };
        let inner_share = 1.0 - radians * width / self.acceleration;
        Some(Approach {
            first_command: veering_dash(self.world, inner_share, wanted > 0.0),
            miss: rest_after(radians).length() - VEERED_SHARE * self.acceleration * self.athlete.dashes[dashes],
        })
    }

    /// Where to meet the ball: as soon as the player can, or later if it is rolling somewhere better.
    pub(crate) fn meeting(&self, field: &Field) -> Interception {
        let (world, athlete) = (self.world, self.athlete);
        let catch_reach = if world.may_catch() { athlete.kind.sure_catch_reach(&world.server) } else { 0.0 };
        let reach_at = |point: Vector| {
            let is_in_area = pitch::in_far_penalty_area(-point, CATCH_INSET_METRES);
            athlete.kick_reach.max(if is_in_area { catch_reach } else { 0.0 })
        };
        self.let_run(field, self.intercept(field.tactics[&INTERCEPTION_MARGIN], reach_at))
    }

    /// The first place on the ball's path that the player is sure to reach, or else its best chance.
    fn intercept(&self, most_margin: f64, reach_at: impl Fn(Vector) -> f64) -> Interception {
        let world = self.world;
        let speed = world.ball.velocity.length();
        let last = world.race.ball_after(HORIZON as f64);
        let at = |point: Vector, cycles: usize| Interception {
            approach: self.approach(point, cycles, COMFORTABLE_METRES),
            point,
            cycles,
        };
        let mut nearest = (f64::INFINITY, last, HORIZON);
        for (cycles, &point) in world.race.path.iter().enumerate().skip(1) {
            let doubt = (BALL_DOUBT[0] + BALL_DOUBT[1] * speed * cycles as f64).min(most_margin);
            let reach = reach_at(point);
            let mut shortfall =
                self.drift(cycles).distance(point) - self.acceleration * self.athlete.dashes[cycles] - reach;
            if shortfall < HOPELESS_METRES {
                let interception = at(point, cycles);
                shortfall = interception.approach.miss - reach;
                let is_urgent = world.race.opponent.cycles <= cycles as f64 + 1.0;
                if shortfall < if is_urgent { -URGENT_MARGIN_METRES } else { -doubt } {
                    return interception;
                }
            }
            if shortfall < nearest.0 {
                nearest = (shortfall, point, cycles);
            }
        }
        at(nearest.1, nearest.2)
    }

    /// A later meeting than `first`, if the ball is worth more there and is still safely ours.
    fn let_run(&self, field: &Field, first: Interception) -> Interception {
        let (world, tactics) = (self.world, field.tactics);
        let last = (first.cycles as f64 + tactics[&LET_RUN_CYCLES])
            .min(world.race.opponent.cycles - tactics[&LET_RUN_LEAD]) as usize;
        if last <= first.cycles || world.is_goalie || !world.referee.is_open_play() {
            return first;
        }
        let mut best = (field.value(first.point, first.cycles), first);
        for (cycles, &point) in world.race.path.iter().enumerate().take(last + 1).skip(first.cycles + 1) {
            let approach = self.approach(point, cycles, COMFORTABLE_METRES);
            if approach.miss <= COMFORTABLE_METRES && pitch::contains(point, LET_RUN_INSET_METRES) {
                let value = field.value(point, cycles);
                if value > best.0 {
                    best = (value, Interception { approach, point, cycles });
                }
            }
        }
        best.1
    }
}
