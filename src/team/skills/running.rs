//! Going places: the pace that stamina allows, the areas to keep out of, and which way to face on arriving.

use arrayvec::ArrayVec;

use super::{Intent, Movement, Situation};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{Leg, direction_rate};
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::prediction::chase::{COMFORTABLE_METRES, Interception, Legs};
use crate::team::prediction::value::aim_from;
use crate::team::steering::{Area, Mover, Run, Runner, Steering};
use crate::team::vocabulary::parameters;
use crate::team::world::{TeamTracks, World};

parameters! {
    [Stamina]
    ATTACK_RESERVE: Share 0.3..=1.0 .main(), "The share of stamina left by taking position when we have the ball";
    DEFENCE_RESERVE: Share 0.3..=1.0 .main(), "The share of stamina left by taking position when they have it";
    RETREAT_RESERVE: Share 0.25..=1.0, "The share of stamina left by getting back toward our goal";
    STOPPAGE_RESERVE: Share 0.3..=1.1, "The share of stamina left by taking position at a restart";
    BLOCK_RESERVE: Share 0.2..=1.0, "The share of stamina left by blocking the carrier, and by keeping goal";
    THRIFT: Share 0.0..=1.0, "The share of a coming shortfall in stamina capacity that a player saves for";
    [Shape]
    PLACE_SLACK: Metres 0.0..=0.2, "Metres from its place that count as there, for each metre from the ball";
    ATTACKING_STANCE_DEGREES: Degrees 0.0..=110.0, "How far a waiting player turns from the ball toward their goal";
    DEFENDING_STANCE_DEGREES: Degrees 0.0..=110.0, "How far a waiting player turns from the ball toward ours";
    [Chasing]
    EXACT_CHASE_CYCLES: Cycles 1.0..=50.0, "From this many cycles out, the exact model steers an interception and not the maps";
}

/// Players further away than this are not yet in the way.
pub(super) const TRAFFIC_METRES: f64 = 8.0;
/// Nor are those that have gone unseen for this long.
const TRAFFIC_MEMORY_CYCLES: u32 = 8;
/// A forbidden area is taken to be this much larger than it is, and a place is this much further outside it.
const AREA_MARGIN_METRES: f64 = 0.5;
const PLACE_MARGIN_METRES: f64 = 0.3;
/// The way out of the circle round their restart leans this far toward our goal.
const GOAL_SIDE_METRES: f64 = 2.0;
/// Players wait this far inside our half for a kick-off.
const KICK_OFF_X: f64 = -1.0;
/// The share of its stamina income that a player expects to need until the break.
const EXPECTED_USE: f64 = 0.85;
/// The power for each full tank of stamina to spare, and the least power as a share of the income.
const POWER_PER_TANK: f64 = 600.0;
const LEAST_INCOME_SHARE: f64 = 0.5;
/// A defender whose place is this far behind it is caught upfield.
const UPFIELD_METRES: f64 = 1.5;
/// Further round than these, the neck could not keep the ball in view: while shuffling, and while waiting for it.
const SHUFFLE_VIEW_DEGREES: f64 = 110.0;
const WAITING_VIEW_DEGREES: f64 = 95.0;
/// A ball this near needs no more watching, and one met this near needs no maps.
const NEAR_BALL_METRES: f64 = 4.0;
/// A player that would drift nearer to the ball than this runs into it; one further than its reach less this may miss.
pub(super) const BODY_GAP_METRES: f64 = 0.45;
const REACH_MARGIN_METRES: f64 = 0.25;
/// Far enough to stand for a direction.
const FACING_METRES: f64 = 10.0;

pub(crate) fn runner(world: &World) -> Runner<'_> {
    let (fitness, motion, has_two_leg_dash) = (world.me.fitness, world.me.motion, world.has_two_leg_dash);
    Runner { server: &world.server, kind: &world.athlete().kind, fitness, motion, has_two_leg_dash }
}

/// A squad's players within `metres` of `centre`.
pub(super) fn movers(squad: &TeamTracks, centre: Vector, metres: f64) -> ArrayVec<Mover, 11> {
    let fresh = squad.known().filter(|track| track.age < TRAFFIC_MEMORY_CYCLES);
    let near = fresh.filter(|track| track.position.distance_squared(centre) < metres * metres);
    near.map(|track| Mover { position: track.position, velocity: track.velocity }).collect()
}

/// The command for a movement. A run goes through the maps.
pub(crate) fn steer(movement: Movement, world: &World, steering: &mut Steering) -> BodyCommand {
    match movement {
        Movement::Command(command) => command,
        Movement::Run { point, max_power, tolerance } => {
            let [opponents, team_mates] =
                &[&world.opponents, &world.team_mates].map(|squad| movers(squad, world.me.position(), TRAFFIC_METRES));
            let forbidden = forbidden_area(world);
            let run =
                Run { target: point, max_power, tolerance, opponents, team_mates, forbidden: forbidden.as_slice() };
            steering.run(&runner(world), &run)
        }
    }
}

/// Where the laws forbid this player to be.
fn forbidden_area(world: &World) -> Option<Area> {
    let theirs = world.side.other();
    if world.referee.mode == PlayMode::GoalKick(theirs) {
        let min = Vector::new(
            pitch::PENALTY_AREA_X - AREA_MARGIN_METRES,
            -pitch::PENALTY_AREA_HALF_WIDTH - AREA_MARGIN_METRES,
        );
        return Some(Area::Rectangle { min, max: Vector::new(pitch::HALF_LENGTH + pitch::MARGIN, -min.y) });
    }
    let is_kept_away = world.referee.restart_side() == Some(theirs);
    is_kept_away.then_some(Area::Circle { centre: world.ball.position, radius: pitch::CLEARANCE + AREA_MARGIN_METRES })
}

impl Situation<'_> {
    /// The nearest point to `point` at which the laws let this player stand.
    pub fn legal(&self, point: Vector) -> Vector {
        let point = match forbidden_area(self.world) {
            Some(Area::Circle { centre, radius }) if point.distance(centre) < radius + PLACE_MARGIN_METRES => {
                let way_out = point - centre + (pitch::OUR_GOAL - centre).with_length(GOAL_SIDE_METRES);
                pitch::clamp(centre + way_out.with_length(radius + PLACE_MARGIN_METRES), 0.0)
            }
            Some(Area::Rectangle { min, .. }) => Vector::new(point.x.min(min.x - AREA_MARGIN_METRES), point.y),
            _ => point,
        };
        let is_kick_off = matches!(self.world.referee.mode, PlayMode::KickOff(_));
        if is_kick_off { Vector::new(point.x.min(KICK_OFF_X), point.y) } else { point }
    }

    /// The power for a run that is worth going down to `reserve` of the stamina for, as a share of the full tank.
    pub(crate) fn pace(&self, reserve: f64) -> f64 {
        let (server, fitness) = (&self.world.server, self.world.me.fitness);
        let income = self.world.athlete().kind.stamina_inc_max;
        // Stamina that the capacity cannot replace before the break is as good as spent.
        let deficit = if server.stamina_capacity < 0.0 {
            0.0
        } else {
            EXPECTED_USE * income * self.world.cycles_to_refill() - fitness.capacity
        };
        let spare =
            (fitness.stamina - self.tactics[&THRIFT] * deficit.max(0.0)) / server.stamina_max.max(1.0) - reserve;
        (income + POWER_PER_TANK * spare).max(LEAST_INCOME_SHARE * income).min(self.world.sprint_power())
    }

    /// How near its place counts as there. A player far from the ball need not be exact.
    pub(super) fn place_tolerance(&self) -> f64 {
        self.brief.tolerance.max(self.tactics[&PLACE_SLACK] * self.world.ball_distance())
    }

    /// The power for a run to `point`: hard when getting back behind the ball, and easy otherwise.
    pub(super) fn positioning_pace(&self, point: Vector) -> f64 {
        let world = self.world;
        let is_caught_upfield = !world.is_attacking && point.x < world.me.position().x - UPFIELD_METRES;
        let reserve = match (world.referee.is_open_play(), is_caught_upfield, world.is_attacking) {
            (false, ..) => &STOPPAGE_RESERVE,
            (_, true, _) => &RETREAT_RESERVE,
            (_, _, true) => &ATTACK_RESERVE,
            _ => &DEFENCE_RESERVE,
        };
        self.pace(self.tactics[reserve])
    }

    /// Takes up a place: runs there, shuffles the last `shuffle_metres` without turning away, then faces the play.
    pub(crate) fn take_place(&self, point: Vector, max_power: f64, tolerance: f64, shuffle_metres: f64) -> Intent {
        let world = self.world;
        let (kind, motion) = (&world.athlete().kind, world.me.motion);
        let offset = point - motion.pose.position - motion.velocity / (1.0 - kind.player_decay).max(0.01);
        let distance = offset.length();
        if distance <= tolerance {
            self.face_play().toward(point)
        } else if distance < shuffle_metres && motion.pose.bearing(self.ball()).abs_degrees() < SHUFFLE_VIEW_DEGREES {
            let direction = offset.direction() - motion.pose.heading;
            let rate = kind.dash_power_rate * world.me.fitness.effort * direction_rate(&world.server, direction);
            let power = (distance * (1.0 - kind.player_decay) / rate.max(1e-6)).min(max_power);
            Intent::from(BodyCommand::Dash(Leg { power, direction })).toward(point)
        } else {
            Intent::run(point, max_power, tolerance)
        }
    }

    /// Goes for the ball: by the maps while it is far, and by the exact model for the last steps.
    pub fn chase_ball(&self) -> Intent {
        let (world, legs) = (self.world, Legs::new(self.world));
        let Interception { approach, point, cycles } = legs.meeting(self.field());
        let gap = legs.drift(cycles).distance(point);
        let easy_reach = BODY_GAP_METRES..world.athlete().kick_reach - REACH_MARGIN_METRES;
        let intent = if easy_reach.contains(&gap) || (gap < BODY_GAP_METRES && cycles > 1) {
            self.turn_toward(if world.is_goalie { self.ball() } else { self.way_forward(point) })
        } else if cycles as f64 > self.tactics[&EXACT_CHASE_CYCLES]
            && point.distance(self.position()) > NEAR_BALL_METRES
        {
            Intent::run(point, world.sprint_power(), COMFORTABLE_METRES)
        } else {
            approach.first_command.into()
        };
        intent.toward(point)
    }

    /// Stands side-on: the ball within the neck's range, and the body already pointing the way it may have to run.
    pub fn face_play(&self) -> Intent {
        let (world, position) = (self.world, self.position());
        let to_ball = (world.ball.position + world.ball.velocity - position).direction();
        let (wanted, stance) = if world.is_goalie {
            // Either way along the goal line will do, so it keeps to the one that it has.
            let side = 90.0_f64.copysign((world.me.motion.pose.heading - to_ball).degrees());
            (to_ball + Angle::from_degrees(side), &DEFENDING_STANCE_DEGREES)
        } else if world.is_attacking {
            ((aim_from(position) - position).direction(), &ATTACKING_STANCE_DEGREES)
        } else {
            (Angle::HALF_TURN, &DEFENDING_STANCE_DEGREES)
        };
        let most = self.tactics[stance];
        self.turn_to(to_ball + Angle::from_degrees((wanted - to_ball).degrees().min(most).max(-most)))
    }

    /// A point to face for a player who is about to get the ball at `point`.
    fn way_forward(&self, point: Vector) -> Vector {
        let position = self.position();
        let to_ball = (self.ball() - position).direction();
        let turn = ((aim_from(point) - position).direction() - to_ball).degrees();
        let is_near = point.distance(position) + self.world.ball_distance() < NEAR_BALL_METRES;
        let most = if is_near { 180.0 } else { WAITING_VIEW_DEGREES };
        position + Vector::polar(FACING_METRES, to_ball + Angle::from_degrees(turn.clamp(-most, most)))
    }

    /// Turns the body toward `point`.
    pub fn turn_toward(&self, point: Vector) -> Intent {
        let motion = self.world.me.motion;
        self.turn_to((point - motion.pose.position - motion.velocity).direction())
    }

    pub(super) fn turn_to(&self, heading: Angle) -> Intent {
        let motion = self.world.me.motion;
        self.world.turn(motion, heading - motion.pose.heading).into()
    }
}
