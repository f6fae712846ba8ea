//! One cycle's movement: dashes, noise, goal posts and collisions.

use super::footballer::SLOTS;
use super::stadium::Stadium;
use crate::soccer::gamelog::Flags;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{displacement, stride};
use crate::soccer::physics::pitch::{GOAL_HALF_WIDTH, HALF_LENGTH};
use crate::soccer::protocol::PlayMode;

pub(super) const POST_RADIUS: f64 = 0.06;
/// The gap left between things that have been parted, so that they do not count as touching.
const HAIR: f64 = 1e-9;
const COLLISION_PASSES: usize = 10;
/// What a collision multiplies a velocity by.
pub(super) const REBOUND: f64 = -0.1;
/// The ball's place, after the players', in the tables of a collision pass.
const BALL: usize = SLOTS;

impl Stadium {
    pub(super) fn move_everything(&mut self) {
        let is_frozen = self.mode == PlayMode::BeforeKickOff;
        for slot in 0..SLOTS {
            if self.players[slot].is_playing {
                let acceleration = self.dash_and_turn(slot);
                if is_frozen {
                    self.players[slot].motion.velocity = Vector::ZERO;
                } else {
                    self.move_player(slot, acceleration);
                }
            }
        }
        if is_frozen {
            return;
        }
        self.move_ball();
        self.resolve_collisions();
        if let Some(goalie) = self.catcher.map(|slot| &self.players[slot]) {
            let reach = goalie.kind.player_size + self.settings.server.ball_size;
            self.ball.position = goalie.position() + Vector::polar(reach, goalie.heading());
            self.ball.velocity = Vector::ZERO;
        }
    }

    /// Pays for the player's dash, turns its body and neck, and returns its acceleration.
    fn dash_and_turn(&mut self, slot: usize) -> Vector {
        let (server, player) = (&self.settings.server, &mut self.players[slot]);
        let mut acceleration = Vector::ZERO;
        if player.intent.has_dashed() {
            let legs = player.intent.legs.map(Option::unwrap_or_default);
            let stride = stride(server, &player.kind, &player.fitness, player.heading(), legs);
            player.counts.dash += 1;
            player.fitness.stamina = (player.fitness.stamina - stride.stamina_cost).max(0.0);
            acceleration = stride.acceleration;
            // rcssserver asks only whether the left leg dashed.
            if player.intent.legs[0].is_some() && stride.stamina_cost > 0.0 {
                let degrees = self.noise.wobble(slot, stride.rotation_degrees, server.player_rand);
                player.intent.heading = Some(player.heading() + Angle::from_degrees(degrees));
            }
        }
        player.motion.pose.heading = player.intent.heading.unwrap_or(player.heading());
        player.neck_radians = player.intent.neck_radians.unwrap_or(player.neck_radians);
        acceleration
    }

    fn move_player(&mut self, slot: usize, acceleration: Vector) {
        let (server, player) = (&self.settings.server, &mut self.players[slot]);
        let (motion, kind) = (&mut player.motion, &player.kind);
        let velocity = displacement(motion.velocity, acceleration, server.player_accel_max, kind.player_speed_max);
        motion.velocity = self.noise.drift(Some(slot), velocity, server.player_rand * velocity.length());
        if travel(&mut motion.pose.position, &mut motion.velocity, kind.player_size) {
            player.intent.deeds |= Flags::POST_COLLIDE;
        }
        motion.velocity = motion.velocity * kind.player_decay;
    }

    fn move_ball(&mut self) {
        let (server, ball) = (&self.settings.server, &mut self.ball);
        let acceleration = std::mem::take(&mut ball.acceleration);
        let velocity = displacement(ball.velocity, acceleration, server.ball_accel_max, server.ball_speed_max);
        ball.velocity = self.noise.drift(None, velocity, server.ball_rand * velocity.length());
        travel(&mut ball.position, &mut ball.velocity, server.ball_size);
        ball.velocity = ball.velocity * server.ball_decay;
    }

    /// Parts whatever overlaps. Each thing goes to the mean of the places that its collisions ask for.
    pub(super) fn resolve_collisions(&mut self) {
        let mut has_collided = [false; SLOTS + 1];
        for _ in 0..COLLISION_PASSES {
            let mut wishes = self.ball_collisions();
            wishes.extend(self.player_collisions());
            if wishes.is_empty() {
                break;
            }
            let mut sums = [(Vector::ZERO, 0.0); SLOTS + 1];
            for (thing, place) in wishes {
                sums[thing] = (sums[thing].0 + place, sums[thing].1 + 1.0);
                has_collided[thing] = true;
            }
            for (thing, (sum, count)) in sums.into_iter().enumerate().filter(|(_, (_, count))| *count > 0.0) {
                *self.position_and_velocity(thing).0 = sum / count;
            }
        }
        for thing in (0..=BALL).filter(|thing| has_collided[*thing]) {
            let velocity = self.position_and_velocity(thing).1;
            *velocity = *velocity * REBOUND;
        }
    }

    fn position_and_velocity(&mut self, thing: usize) -> (&mut Vector, &mut Vector) {
        match self.players.get_mut(thing) {
            Some(player) => (&mut player.motion.pose.position, &mut player.motion.velocity),
            None => (&mut self.ball.position, &mut self.ball.velocity),
        }
    }

    fn ball_collisions(&mut self) -> Vec<(usize, Vector)> {
        let mut wishes = Vec::new();
        for slot in 0..SLOTS {
            let player = &mut self.players[slot];
            let gap = player.kind.player_size + self.settings.server.ball_size;
            let overlaps = player.position().distance_squared(self.ball.position) < gap * gap;
            if !overlaps || !player.is_playing || self.catcher == Some(slot) {
                continue;
            }
            player.intent.deeds |= Flags::BALL_COLLIDE | Flags::BALL_TO_PLAYER;
            self.judge_touch(slot);
            let (ball, player) = (self.ball.position, self.players[slot].position());
            let apart = self.parting(ball, player, gap);
            // A dead ball stays where the referee put it.
            let ball = if self.mode == PlayMode::PlayOn { (ball + player - apart) / 2.0 } else { ball };
            wishes.extend([(BALL, ball), (slot, ball + apart)]);
        }
        wishes
    }

    fn player_collisions(&mut self) -> Vec<(usize, Vector)> {
        let mut wishes = Vec::new();
        for first in 0..SLOTS {
            for second in first + 1..SLOTS {
                let (one, other) = (&self.players[first], &self.players[second]);
                let (from, to, gap) = (one.position(), other.position(), one.kind.player_size + other.kind.player_size);
                if from.distance_squared(to) < gap * gap && one.is_playing && other.is_playing {
                    let apart = self.parting(from, to, gap);
                    wishes.extend([(first, (from + to - apart) / 2.0), (second, (from + to + apart) / 2.0)]);
                    self.players[first].intent.deeds |= Flags::PLAYER_COLLIDE;
                    self.players[second].intent.deeds |= Flags::PLAYER_COLLIDE;
                }
            }
        }
        wishes
    }

    /// The vector from one thing to another once they are `gap` apart.
    fn parting(&mut self, from: Vector, to: Vector, gap: f64) -> Vector {
        if from.distance(to) < HAIR {
            Vector::polar(gap + HAIR, self.noise.direction())
        } else {
            (to - from).with_length(gap + HAIR)
        }
    }
}

fn nearest_post(point: Vector) -> Vector {
    Vector::new((HALF_LENGTH - POST_RADIUS).copysign(point.x), (GOAL_HALF_WIDTH + POST_RADIUS).copysign(point.y))
}

fn reflect(vector: Vector, unit_normal: Vector) -> Vector {
    vector - unit_normal * (2.0 * vector.dot(unit_normal))
}

/// Moves a round thing by its velocity, bouncing off a goal post anywhere on the way. Says whether it hit one.
fn travel(position: &mut Vector, velocity: &mut Vector, size: f64) -> bool {
    let (post, radius) = (nearest_post(*position), POST_RADIUS + size);
    let offset = *position - post;
    if offset.length_squared() < radius * radius {
        *velocity = reflect(*velocity, offset.with_length(1.0));
        *position = post + offset.with_length(radius + HAIR);
        travel_from_outside(position, velocity, post, radius);
        return true;
    }
    travel_from_outside(position, velocity, post, radius)
}

fn travel_from_outside(position: &mut Vector, velocity: &mut Vector, post: Vector, radius: f64) -> bool {
    let offset = *position - post;
    let (speed_squared, approach) = (velocity.length_squared(), -offset.dot(*velocity));
    let discriminant = approach * approach - speed_squared * (offset.length_squared() - radius * radius);
    // The speed of a thing at rest decays for ever, and its square underflows first.
    if speed_squared > HAIR * HAIR && approach > 0.0 && discriminant > 0.0 {
        let share = (approach - discriminant.sqrt()) / speed_squared;
        if share <= 1.0 {
            let contact = *position + *velocity * share;
            *velocity = reflect(*velocity, (contact - post).with_length(1.0));
            *position = contact + *velocity * (1.0 - share);
            return true;
        }
    }
    *position += *velocity;
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ball_comes_straight_back_off_a_post() {
        let (mut position, mut velocity) = (Vector::new(51.295, 7.07), Vector::new(3.0, 0.0));
        assert!(travel(&mut position, &mut velocity, 0.085));
        assert!(position.distance(Vector::new(50.295, 7.07)) < 1e-9 && velocity.x < -2.999);

        let (mut position, mut velocity) = (Vector::new(51.295, 6.9), Vector::new(3.0, 0.0));
        assert!(!travel(&mut position, &mut velocity, 0.085));
    }
}
