//! A belief made from a game log and not from senses, for learning from other teams' kicks.

use super::World;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Motion;

/// About what a player makes of another's place at a passing distance.
const SEEN_ERROR_METRES: f64 = 0.2;

/// In the player's frame.
pub(crate) struct Picture {
    pub(crate) me: Motion,
    pub(crate) stamina: f64,
    pub(crate) ball: Vector,
    pub(crate) ball_velocity: Vector,
    /// Ours and theirs by shirt, each with whether it is a goalie.
    pub(crate) squads: [[Option<(Motion, bool)>; 11]; 2],
}

impl World {
    pub(crate) fn take_for_granted(&mut self, picture: &Picture) {
        (self.me.motion, self.me.fitness.stamina, self.me.age) = (picture.me, picture.stamina, 0);
        self.ball.place(picture.ball, 0.02);
        (self.ball.velocity, self.ball.age) = (picture.ball_velocity, 0);
        let own_numbers = [Some(self.number), None];
        let squads = [&mut self.team_mates, &mut self.opponents].into_iter().zip(picture.squads).zip(own_numbers);
        for ((squad, players), own_number) in squads {
            for (track, player) in squad.tracks.iter_mut().zip(players) {
                let Some((motion, is_goalie)) = player.filter(|_| Some(track.number) != own_number) else { continue };
                (track.position, track.velocity) = (motion.pose.position, motion.velocity);
                (track.age, track.seen_error, track.type_id) = (0, SEEN_ERROR_METRES, None);
                track.facing = Some(Vector::polar(1.0, motion.pose.heading));
                squad.goalie = if is_goalie { track.number } else { squad.goalie };
            }
        }
        self.draw_conclusions();
    }
}
