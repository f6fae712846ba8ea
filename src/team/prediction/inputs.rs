//! The numbers that the fitted models read, in the order in which `model` names them.
//!
//! Each is scaled to about 1. The scales are part of what a model file means, so they cannot change within a version.

use super::contest::{Flight, LONGEST_FLIGHT_CYCLES};
use super::judging::Stakes;
use super::kicking::keeping_risk;
use super::value::{SHOOTING_SPOT, aim_from, place_value};
use super::{Play, Prediction};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::BodyCommand;
use crate::team::model::{Inputs, Topic, listed, nearness};
use crate::team::world::looks::sector_toward;
use crate::team::world::{Racer, TeamTracks, Track};

/// An opponent that falls short by this much is no threat, and one with this much to spare is a sure one.
const MARGIN_METRES: [f64; 2] = [-3.0, 1.5];
const LONGEST_UNSEEN_CYCLES: u32 = 8;

fn log_odds(chance: f64) -> f64 {
    let chance = chance.clamp(0.003, 0.997);
    (chance / (1.0 - chance)).ln()
}

/// From 0 to 1, as `metres` goes from `-width` to `width`.
pub(super) fn step(metres: f64, width: f64) -> f64 {
    (0.5 + 0.5 * metres / width).clamp(0.0, 1.0)
}

fn unseen(track: Option<&Track>) -> f64 {
    f64::from(track.map_or(0, |track| track.age.min(LONGEST_UNSEEN_CYCLES))) / 4.0
}

fn near_line(point: Vector) -> f64 {
    nearness((pitch::HALF_LENGTH - point.x.abs()).min(pitch::HALF_WIDTH - point.y.abs()), 1.5)
}

impl Prediction<'_> {
    /// Who is to have the ball, as it stands when the kick first shows.
    pub(super) fn receiver(&self, play: &Play) -> Racer<'_> {
        let team_mate = self.receivers.iter().find(|racer| Some(racer.number) == play.receiver);
        team_mate.copied().unwrap_or_else(|| self.field.world.own_racer())
    }

    fn arrival_speed(&self, play: &Play, stakes: &Stakes) -> f64 {
        stakes.velocity.length() * self.field.world.server.ball_decay.powi(play.cycles as i32)
    }

    pub(super) fn kick_inputs(&self, play: &Play, stakes: &Stakes) -> Inputs {
        let (world, end) = (self.field.world, play.point);
        let flight = Flight::new(world, stakes.start, stakes.velocity, (play.cycles + 2).min(LONGEST_FLIGHT_CYCLES));
        let (points, later) = flight.points().split_at(play.cycles.min(flight.points().len()));
        let (last, length) = (points.len().saturating_sub(1), stakes.start.distance(end));
        let rival = if !play.is_set_up { world.opponents.get(world.race.opponent.number) } else { None };
        let rival_tackle = rival.filter(|track| track.frozen_cycles == 0).map_or(0.0, |track| {
            let offset = stakes.start - track.position;
            let facing = track.facing.unwrap_or(offset.with_length(1.0));
            let relative = Vector::in_frame(facing.dot(offset), facing.cross(offset));
            ball::tackle_chance(&world.server, relative, world.server.tackle_exponent)
        });
        let is_kick = matches!(play.command, BodyCommand::Kick { .. });
        let kick = [
            log_odds(stakes.chance / (1.0 - stakes.risk).max(1e-3)),
            stakes.velocity.length() / 2.0,
            length / 20.0,
            play.cycles as f64 / 10.0,
            self.arrival_speed(play, stakes),
            end.x / 50.0,
            end.y.abs() / if stakes.topic == Topic::Shot { 7.0 } else { 30.0 },
            (end.x - stakes.start.x) / length.max(1.0),
            near_line(end),
            stakes.velocity.distance(if play.is_set_up { play.ball_step } else { world.ball.velocity }) / 2.0,
            f64::from(world.race.opponent.cycles == 0.0 && !play.is_set_up),
            rival_tackle,
            nearness(world.nearest_opponent_distance(stakes.start), 1.5),
            (5.0 * world.ball.velocity_error()).min(2.0),
            keeping_risk(world, self.field.tactics, stakes.start + stakes.velocity),
            f64::from(!world.referee.is_open_play()),
            f64::from(stakes.is_hold),
            f64::from(!is_kick),
            11_usize.saturating_sub(self.field.opponents.len()).min(4) as f64 / 3.0,
            f64::from((world.cycle - world.looks[sector_toward(stakes.velocity)]).min(12)) / 6.0,
        ];
        let (receiver, track) = (self.receiver(play), play.receiver.and_then(|number| world.team_mates.get(number)));
        let slack = |point: Vector, index: usize| receiver.surplus(point, index).clamp(-2.0, 3.0);
        let reception = [
            slack(end, last),
            later.last().map_or(-2.0, |point| slack(*point, last + later.len())),
            unseen(track),
            track.map_or(1.0, |track| step(world.offside_line - track.position.x, 2.0)),
            receiver.position.distance(end) / 10.0,
        ];
        let reception = if stakes.topic == Topic::Shot { [0.0; 5] } else { reception };
        let rivals = self.two_nearest_misses(points, stakes).map(|miss| {
            let Some((racer, index, margin)) = miss else { return [-1.5, -1.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0] };
            [
                margin.min(MARGIN_METRES[1]) / 2.0,
                racer.surplus(points[last], last).clamp(MARGIN_METRES[0], MARGIN_METRES[1]) / 2.0,
                (index + 1) as f64 / points.len() as f64,
                (index as f64 / 5.0).sqrt(),
                unseen(world.opponents.get(racer.number)),
                racer.blur.min(3.0),
                f64::from(racer.facing.is_some()),
                racer.facing.map_or(0.0, |facing| facing.dot((points[index] - racer.position).with_length(1.0))),
                f64::from(racer.catch_reach > 0.0),
            ]
        });
        listed(kick.into_iter().chain(reception).chain(rivals.into_iter().flatten()))
    }

    /// The two opponents that come nearest to a flight, each with where it does, and the metres that it has to spare.
    fn two_nearest_misses(&self, points: &[Vector], stakes: &Stakes) -> [Option<(Racer<'_>, usize, f64)>; 2] {
        let mut misses: [Option<(Racer, usize, f64)>; 2] = [None; 2];
        let end = points.last().copied().unwrap_or(stakes.start);
        for racer in &self.field.opponents {
            let racer = Racer { head_start: racer.head_start + stakes.delay, ..*racer };
            let (mut best, mut bar) = (None, misses[1].map_or(MARGIN_METRES[0], |miss| miss.2));
            if !racer.may_reach(racer.position.nearest_on_segment(stakes.start, end), points.len(), bar - 1.0) {
                continue;
            }
            for (index, &point) in points.iter().enumerate() {
                let margin = if racer.may_reach(point, index, bar) { racer.surplus(point, index) } else { bar };
                if margin > bar {
                    (best, bar) = (Some((racer, index, margin)), margin);
                }
            }
            if best.is_some() {
                misses =
                    if misses[0].is_none_or(|first| bar > first.2) { [best, misses[0]] } else { [misses[0], best] };
            }
        }
        misses
    }

    pub(super) fn tackle_inputs(&self, is_hard: bool) -> Inputs {
        let (world, pose) = (self.field.world, self.field.world.me.motion.pose);
        let (ball, facing) = (pose.to_body(world.ball.position), Vector::polar(1.0, pose.heading));
        let rival = world.opponents.get(world.race.opponent.number).map_or(pose.position, |track| track.position);
        let ahead = |squad: &TeamTracks| {
            let landing = world.ball.position + facing * 9.0;
            squad.known().map(|track| nearness(track.position.distance(landing), 7.0)).sum()
        };
        listed([
            log_odds(self.tackle_chance(is_hard)),
            ball.x,
            ball.y.abs(),
            world.ball.velocity.length(),
            f64::from(is_hard),
            f64::from(world.race.opponent.cycles == 0.0),
            nearness(world.race.opponent.cycles, 3.0),
            facing.dot((rival - world.ball.position).capped(1.0)),
            nearness(rival.distance(rival.nearest_on_segment(pose.position, world.ball.position)), 0.5),
            nearness(world.race.own_cycles, 3.0),
            nearness(world.race.team_mate.cycles, 5.0),
            world.ball.position.x / 50.0,
            facing.x,
            ahead(&world.opponents),
            ahead(&world.team_mates),
        ])
    }

    pub(super) fn value_inputs(&self, play: &Play, stakes: &Stakes) -> Inputs {
        let (field, world, point) = (&self.field, self.field.world, play.point);
        let (way, goal_metres) = ((aim_from(point) - point).with_length(1.0), point.distance(pitch::THEIR_GOAL));
        let place = [
            log_odds(stakes.value + stakes.follow_up),
            10.0 * stakes.follow_up,
            point.x / 50.0,
            point.y.abs() / 30.0,
            goal_metres / 50.0,
            nearness(goal_metres, 15.0),
            near_line(point),
            play.cycles as f64 / 10.0,
            self.arrival_speed(play, stakes),
            f64::from(stakes.topic == Topic::Pass),
            f64::from(stakes.is_hold),
            f64::from(!world.referee.is_open_play()),
            f64::from(world.history.dwelling_cycles.min(30)) / 15.0,
            if play.receiver.is_none() {
                1.0 - world.me.fitness.stamina / world.server.stamina_max.max(1.0)
            } else {
                0.0
            },
        ];

        let in_box = |position: Vector| nearness(position.distance(SHOOTING_SPOT), 9.0);
        let (mut rooms, mut nearest, mut goalie) = ([10.0_f64; 2], (Vector::new(20.0, 0.0), 0.0), pitch::THEIR_GOAL);
        let (mut goal_side, mut crowd, mut opponents_in_box) = (0.0, 0.0, 0.0);
        for racer in &field.opponents {
            if racer.catch_reach > 0.0 {
                goalie = racer.position;
                continue;
            }
            let offset = racer.position - point;
            let (metres, along) = (offset.length(), offset.dot(way));
            let room = metres - racer.athlete.sprint(play.cycles as f64 - 1.5);
            if room < rooms[0] {
                nearest = (offset, racer.velocity.dot(way));
            }
            rooms = [rooms[0].min(room), rooms[1].min(room.max(rooms[0]))];
            goal_side += step(along, 3.0) * nearness(offset.cross(way), 6.0 + 0.4 * along.abs());
            crowd += nearness(metres, 7.0);
            opponents_in_box += in_box(racer.position);
        }
        let nearest_metres = nearest.0.length();
        let opposition = [
            rooms[0].max(-2.0) / 4.0,
            rooms[1].max(-2.0) / 4.0,
            nearness(nearest_metres, 3.0),
            nearest.0.dot(way) / nearest_metres.max(1.0),
            3.0 * nearest.1,
            (field.free_run(point, play.cycles).0.min(25.0) / 10.0).sqrt(),
            field.next_shot(point, play.cycles),
            nearness(goalie.distance(point), 6.0),
            (goalie.distance(goalie.nearest_on_segment(point, pitch::THEIR_GOAL)) / 3.0).min(2.0)
                * nearness(goal_metres, 15.0),
            ((world.offside_line - point.x) / 10.0).clamp(-1.5, 2.5),
            world.offside_line / 40.0,
            goal_side / 3.0,
            crowd / 2.0,
        ];

        let receiver = self.receiver(play);
        let others = world.team_mates.known().filter(|track| Some(track.number) != play.receiver);
        let passer = play.receiver.map(|_| (world.me.position(), world.me.motion.velocity));
        let (mut support, mut ahead, mut team_mates_in_box, mut best_free, mut runner) =
            (0.0, 0.0, 0.0, 0.0_f64, 0.0_f64);
        let line = world.offside_line.max(point.x);
        for (position, velocity) in others.map(|track| (track.position, track.velocity)).chain(passer) {
            let (metres, onside) = (position.distance(point), step(line + 1.0 - position.x, 1.0));
            support += nearness(metres, 12.0);
            ahead += onside * step(position.x - point.x + 2.0, 5.0);
            team_mates_in_box += in_box(position);
            if metres < 30.0 && position.x > point.x - 15.0 {
                let gaps = field.opponents.iter().map(|racer| racer.position.distance_squared(position));
                let freedom = onside * (1.0 - 1.0 / (1.0 + gaps.fold(400.0, f64::min) / 16.0)) * nearness(metres, 25.0);
                best_free = best_free.max(freedom * place_value(field.tactics, position));
                runner = runner.max(freedom * nearness(line - position.x, 3.0) * (1.0 + 2.0 * velocity.x));
            }
        }
        let run = point - receiver.position;
        let team = [
            support / 2.0,
            ahead / 3.0,
            team_mates_in_box,
            opponents_in_box / 2.0,
            5.0 * best_free,
            runner,
            run.dot(way) / run.length().max(3.0),
            receiver.surplus(point, play.cycles.saturating_sub(1)).clamp(-1.0, 3.0) / 2.0,
            (point.x - stakes.start.x) / 15.0,
        ];
        listed(place.into_iter().chain(opposition).chain(team))
    }
}
