//! The belief that a player expects to hold, or a team-mate to, once a kick has arrived and everybody has moved.

use super::history::History;
use super::referee::Referee;
use super::{NEVER, Track, World};
use crate::soccer::geometry::{Pose, Vector, ramp};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;

/// A player keeps its present step for this many cycles, and reacts to a kick after that many.
const MOMENTUM_CYCLES: f64 = 2.0;
const REACTION_CYCLES: f64 = 1.5;
/// An opponent goes for the ball if a sprint would bring it this near, and not at all from the second distance.
const CHASING_METRES: [f64; 2] = [3.0, 9.0];
/// It makes for this far goal-side of the ball, and gets no nearer than that, since the kick is taken to come off.
const GOAL_SIDE_METRES: f64 = 1.0;
const NEAREST_METRES: f64 = 1.4;
/// The share of a sprint at which a team shifts with the ball, and at which a goalie gets across.
const SHIFTING_SHARE: f64 = 0.7;
/// A team-mate runs at goal if it is this near the offside line, and not at all from the second distance.
const RUNNER_METRES: [f64; 2] = [6.0, 16.0];
const ONSIDE_METRES: f64 = 0.7;
/// The carrier has the ball this far in front of it, and faces the way that it came if it ran further than that.
const CARRY_METRES: f64 = 0.6;
const RUN_METRES: f64 = 1.5;
/// By then the carrier will have looked round, so nobody has gone unseen for longer than this.
const OLDEST_CYCLES: u32 = 2;

/// A kick that has come off.
pub(crate) struct Arrived {
    /// Who has the ball.
    pub(crate) number: u8,
    pub(crate) point: Vector,
    pub(crate) velocity: Vector,
    pub(crate) cycles: usize,
}

/// How players are expected to move while a kick travels.
pub(crate) struct Movements {
    /// The shares of a sprint with which near opponents close in, and our forwards run at goal.
    pub(crate) closing: f64,
    pub(crate) running: f64,
    /// The share of the ball's travel by which everybody else shifts.
    pub(crate) shifting: f64,
}

impl World {
    pub(crate) fn foreseen(&self, kick: &Arrived, movements: &Movements) -> Self {
        let (mut world, cycles) = (self.clone(), kick.cycles as f64);
        let sprint = |track: &Track| {
            self.athlete_of(track.type_id).sprint(cycles - REACTION_CYCLES - f64::from(track.frozen_cycles))
        };
        let drifted =
            |track: &Track| track.position + (track.next_position() - track.position) * cycles.min(MOMENTUM_CYCLES);
        let shift = |track: &Track| {
            ((kick.point - self.ball.position) * movements.shifting).capped(SHIFTING_SHARE * sprint(track))
        };
        let goal_side = kick.point + (pitch::THEIR_GOAL - kick.point).with_length(GOAL_SIDE_METRES);
        for track in world.opponents.tracks.iter_mut().filter(|track| track.is_known()) {
            let start = drifted(track);
            let step = if track.number == self.opponents.goalie {
                let place = start.nearest_on_segment(kick.point, pitch::THEIR_GOAL);
                (place - start).capped(SHIFTING_SHARE * sprint(track))
            } else {
                let [near, far] = CHASING_METRES;
                let zeal = ramp(start.distance(kick.point) - sprint(track), [far, near]);
                (goal_side - start).capped(movements.closing * sprint(track)) * zeal + shift(track) * (1.0 - zeal)
            };
            let offset = start + step - kick.point;
            let place = kick.point + offset.with_length(offset.length().max(NEAREST_METRES));
            track.move_to(place, kick.cycles, OLDEST_CYCLES);
        }
        world.ball.place(kick.point, self.ball.position_error());
        (world.ball.velocity, world.ball.age, world.ball.misses) = (kick.velocity, 0, 0);
        (world.referee, world.history) = (Referee::new(PlayMode::PlayOn), History::default());

        if let Some(own) = world.team_mates.get_mut(self.number) {
            (own.position, own.velocity, own.age, own.is_lost) = (self.me.position(), Vector::ZERO, 0, false);
        }
        let (start, onside_x) =
            (world.team_mates.get(kick.number).map_or(kick.point, |it| it.position), world.offside_line_after(0.0));
        for track in world.team_mates.tracks.iter_mut().filter(|track| track.is_known()) {
            let [near, far] = RUNNER_METRES;
            let zeal = ramp(self.offside_line - track.position.x, [far, near]);
            let run = (pitch::THEIR_GOAL - track.position).with_length(movements.running * sprint(track));
            let place = drifted(track) + run * zeal + shift(track) * (1.0 - zeal);
            let furthest_x = (onside_x - ONSIDE_METRES).max(track.position.x - sprint(track));
            track.move_to(Vector::new(place.x.min(furthest_x), place.y), kick.cycles, OLDEST_CYCLES);
        }

        world.team_mates.get_mut(kick.number).into_iter().for_each(|carrier| carrier.age = NEVER);
        (world.number, world.is_goalie, world.me.frozen_cycles) = (kick.number, false, 0);
        let run = kick.point - start;
        let way = if run.length() > RUN_METRES { run } else { pitch::THEIR_GOAL - kick.point };
        world.me.motion = Motion {
            pose: Pose { position: kick.point - way.with_length(CARRY_METRES), heading: way.direction() },
            velocity: (run / cycles.max(1.0)).capped(1.0) * world.athlete().kind.player_decay,
        };
        world.draw_conclusions();
        world
    }
}
