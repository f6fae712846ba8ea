//! Going places: the pace that stamina allows, the areas to keep out of, and the call to the maps.

use super::value::aim_from;
use crate::geometry::{Angle, Vector};
use crate::physics::body::{Leg, direction_rate, moment_for};
use crate::physics::pitch;
use crate::protocol::{BodyCommand, PlayMode};
use crate::skills::Mind;
use crate::steering::{Area, Mover, Run, Runner};
use crate::world::{Squad, World};

/// Players further away than this are not yet in the way.
const TRAFFIC_METRES: f64 = 8.0;

pub(crate) fn runner(world: &World, has_two_leg_dash: bool) -> Runner<'_> {
    let (fitness, motion) = (world.me.fitness, world.me.motion);
    Runner { server: &world.server, kind: &world.athlete().kind, fitness, motion, has_two_leg_dash }
}

/// A squad's players within `metres` of `centre`, and how many they are.
pub(crate) fn movers(squad: &Squad, centre: Vector, metres: f64) -> ([Mover; 11], usize) {
    let (mut all, mut count) = ([Mover::default(); 11], 0);
    for track in
        squad.known().filter(|track| track.age < 8 && track.position.distance_squared(centre) < metres * metres)
    {
        all[count] = Mover { position: track.position, velocity: track.velocity };
        count += 1;
    }
    (all, count)
}

/// Where the laws forbid this player to be.
fn forbidden_area(world: &World) -> Option<Area> {
    let theirs = world.side.other();
    if world.referee.mode == PlayMode::GoalKick(theirs) {
        let min = Vector::new(pitch::PENALTY_AREA_X - 0.5, -pitch::PENALTY_AREA_HALF_WIDTH - 0.5);
        return Some(Area::Rectangle { min, max: Vector::new(pitch::HALF_LENGTH + pitch::MARGIN, -min.y) });
    }
    let is_kept_away = world.referee.restart_side() == Some(theirs);
    is_kept_away.then_some(Area::Circle { centre: world.ball.position, radius: pitch::CLEARANCE + 0.5 })
}

impl Mind {
    /// The nearest point to `point` at which the laws let this player stand.
    pub(crate) fn legal(&self, point: Vector) -> Vector {
        let point = match forbidden_area(&self.world) {
            Some(Area::Circle { centre, radius }) if point.distance(centre) < radius + 0.3 => {
                // Goal-side of the ball is the useful way out, when there is room for it.
                let out =
                    centre + (point - centre + (pitch::OUR_GOAL - centre).with_length(2.0)).with_length(radius + 0.3);
                pitch::clamp(out, 0.0)
            }
            Some(Area::Rectangle { min, .. }) => Vector::new(point.x.min(min.x - 0.5), point.y),
            _ => point,
        };
        if matches!(self.world.referee.mode, PlayMode::KickOff(_)) {
            Vector::new(point.x.min(-1.0), point.y)
        } else {
            point
        }
    }

    /// The most power that does no lasting harm to recovery.
    pub(crate) fn sprint_power(&self) -> f64 {
        let (server, fitness) = (&self.world.server, self.world.me.fitness);
        let is_nothing_to_save = fitness.capacity == 0.0 || self.world.cycles_to_refill() < 60.0;
        let floor = if is_nothing_to_save { 0.0 } else { server.recover_dec_thr * server.stamina_max + 20.0 };
        (fitness.stamina - floor).max(20.0).min(server.max_dash_power)
    }

    /// The power for a run that is worth going down to `reserve` of the stamina for, as a share of the full tank.
    pub(crate) fn pace(&self, reserve: f64) -> f64 {
        let (server, fitness) = (&self.world.server, self.world.me.fitness);
        let income = self.world.athlete().kind.stamina_inc_max;
        // Stamina that the capacity cannot replace before the break is as good as spent.
        let deficit = if server.stamina_capacity < 0.0 {
            0.0
        } else {
            0.85 * income * self.world.cycles_to_refill() - fitness.capacity
        };
        let spare = (fitness.stamina - 0.3 * deficit.max(0.0)) / server.stamina_max.max(1.0) - reserve;
        (income + 600.0 * spare).max(0.5 * income).min(self.sprint_power())
    }

    /// Runs toward `point` through the maps.
    pub(crate) fn run_to(&mut self, point: Vector, max_power: f64, tolerance: f64) {
        let world = &self.world;
        let (opponents, opponent_count) = movers(&world.opponents, world.me.position(), TRAFFIC_METRES);
        let (team_mates, team_mate_count) = movers(&world.team_mates, world.me.position(), TRAFFIC_METRES);
        let forbidden = forbidden_area(world);
        let run = Run {
            target: point,
            max_power,
            tolerance,
            opponents: &opponents[..opponent_count],
            team_mates: &team_mates[..team_mate_count],
            forbidden: forbidden.as_slice(),
        };
        self.command = Some(self.steering.run(&runner(world, self.has_two_leg_dash), &run));
        self.target = Some(point);
    }

    /// Takes up a place: runs there, shuffles the last `shuffle_metres` without turning away, then faces the play.
    pub(crate) fn take_place(&mut self, point: Vector, max_power: f64, tolerance: f64, shuffle_metres: f64) {
        let world = &self.world;
        let (kind, motion) = (&world.athlete().kind, world.me.motion);
        let offset = point - motion.pose.position - motion.velocity / (1.0 - kind.player_decay).max(0.01);
        let distance = offset.length();
        if distance <= tolerance {
            self.face_play();
        } else if distance < shuffle_metres && motion.pose.bearing(world.ball.position).abs_degrees() < 110.0 {
            let direction = offset.direction() - motion.pose.heading;
            let rate = kind.dash_power_rate * world.me.fitness.effort * direction_rate(&world.server, direction);
            let power = (distance * (1.0 - kind.player_decay) / rate.max(1e-6)).min(max_power);
            self.command = Some(BodyCommand::Dash(Leg { power, direction }));
        } else {
            self.run_to(point, max_power, tolerance);
        }
        self.target = Some(point);
    }

    /// Stands side-on: the ball within the neck's range, and the body already pointing the way it may have to run.
    pub(crate) fn face_play(&mut self) {
        let world = &self.world;
        let position = world.me.position();
        let to_ball = (world.ball.position + world.ball.velocity - position).direction();
        let (wanted, most) = if world.is_goalie {
            // Either way along the goal line will do, so it keeps to the one that it has.
            let side = 90.0_f64.copysign((world.me.motion.pose.heading - to_ball).degrees());
            (to_ball + Angle::from_degrees(side), self.tactics.defending_stance_degrees)
        } else if world.is_attacking {
            ((aim_from(position) - position).direction(), self.tactics.attacking_stance_degrees)
        } else {
            (Angle::HALF_TURN, self.tactics.defending_stance_degrees)
        };
        self.turn_to(to_ball + Angle::from_degrees((wanted - to_ball).degrees().min(most).max(-most)));
    }

    /// A point to face for a player who is about to get the ball at `point`.
    pub(crate) fn way_forward(&self, point: Vector) -> Vector {
        let position = self.world.me.position();
        let to_ball = (self.world.ball.position - position).direction();
        let turn = ((aim_from(point) - position).direction() - to_ball).degrees();
        // Further round than this, the neck could not keep a ball that is still coming in view.
        let most = if point.distance(position) + self.world.ball_distance() < 4.0 { 180.0 } else { 95.0 };
        position + Vector::polar(10.0, to_ball + Angle::from_degrees(turn.clamp(-most, most)))
    }

    pub(crate) fn turn_toward(&mut self, point: Vector) {
        let motion = self.world.me.motion;
        self.turn_to((point - motion.pose.position - motion.velocity).direction());
    }

    pub(crate) fn turn_to(&mut self, heading: Angle) {
        let (world, motion) = (&self.world, self.world.me.motion);
        let moment =
            moment_for(&world.server, &world.athlete().kind, heading - motion.pose.heading, motion.velocity.length());
        self.command = Some(BodyCommand::Turn { moment });
    }

    /// The way past the nearby opponents that the maps favour, as a unit vector.
    pub(crate) fn dribbling_way(&mut self) -> Vector {
        let (world, position) = (&self.world, self.world.me.position());
        let (opponents, count) = movers(&world.opponents, position, 2.0 * TRAFFIC_METRES);
        let point =
            self.steering.way_past(&runner(world, self.has_two_leg_dash), aim_from(position), &opponents[..count]);
        (point - position).with_length(1.0)
    }
}
