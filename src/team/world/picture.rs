//! A belief made from a game log and not from senses: for learning from other teams' kicks, and for asking what happened.

use super::race::Race;
use super::{NEVER, Shirt, World};
use crate::soccer::gamelog::{Flags, Frame, PlayerFrame};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::protocol::{Call, PlayMode, Side};

/// About what a player makes of another's place at a passing distance.
const SEEN_ERROR_METRES: f64 = 0.2;

/// Where an onlooker stands, so that it is in no race for the ball.
const STANDS: Vector = Vector::new(0.0, 1000.0);

/// In the player's frame.
pub(crate) struct Picture {
    pub(crate) me: Motion,
    pub(crate) stamina: f64,
    pub(crate) ball: Vector,
    pub(crate) ball_velocity: Vector,
    /// Ours and theirs by shirt, each with whether it is a goalie.
    pub(crate) squads: [[Option<(Motion, bool)>; 11]; 2],
}

impl Picture {
    /// All that `frame` shows, as the player with that shirt would have it.
    pub(crate) fn of(frame: &Frame, side: Side, number: u8) -> Self {
        let (sign, turn) = (side.sign(), if side == Side::Left { Angle::ZERO } else { Angle::HALF_TURN });
        let motion = |player: &PlayerFrame| Motion {
            pose: Pose { position: player.position * sign, heading: Angle::from_degrees(player.body_degrees) + turn },
            velocity: player.velocity * sign,
        };
        let squad = |side: Side| {
            std::array::from_fn(|seat| {
                let player = &frame.players[11 * side.index() + seat];
                player.is_playing().then(|| (motion(player), player.flags.has(Flags::GOALIE)))
            })
        };
        let own = Frame::index(side, number).map(|index| &frame.players[index]).filter(|own| own.is_playing());
        Self {
            me: own.map_or(Motion { pose: Pose { position: STANDS, ..Pose::default() }, ..Motion::default() }, motion),
            stamina: own.map_or(f64::NAN, |own| own.stamina),
            ball: frame.ball * sign,
            ball_velocity: frame.ball_velocity * sign,
            squads: [squad(side), squad(side.other())],
        }
    }
}

impl World {
    pub(crate) fn take_for_granted(&mut self, picture: &Picture) {
        self.place_all(picture);
        self.draw_conclusions();
    }

    /// Moves on one cycle, knowing all that `frame` shows. The ball is with the team that touched it last, or that
    /// has the restart. A world with the number 0 is an onlooker's.
    pub(crate) fn witness(&mut self, before: &Frame, frame: &Frame) {
        (self.cycle, self.time) = (self.cycle + 1, frame.moment.time);
        self.referee.advance();
        self.referee.goals = frame.scores.map(|score| score.goals);
        if frame.mode != self.referee.mode {
            let is_catch =
                |player: &PlayerFrame| player.flags.has(Flags::CATCH) && !player.flags.has(Flags::CATCH_FAULT);
            self.referee.hear(&Call::Mode(frame.mode));
            if let (PlayMode::FreeKick(side), true) = (frame.mode, frame.players.iter().any(is_catch)) {
                self.referee.hear(&Call::GoalieCatch(side));
            }
        }
        self.place_all(&Picture::of(frame, self.side, self.number));
        for (squad, side) in [(&mut self.team_mates, self.side), (&mut self.opponents, self.side.other())] {
            for (track, player) in squad.tracks.iter_mut().zip(&frame.players[11 * side.index()..]) {
                (track.is_sent_off, track.is_booked) = (!player.is_playing(), player.flags.has(Flags::YELLOW_CARD));
                track.age = if player.is_playing() { track.age } else { NEVER };
            }
        }
        self.is_goalie = self.number == 0 || self.number == self.team_mates.goalie;
        self.race = Race::run(self);
        let touch = frame.toucher(before).map(|(side, number)| Shirt { is_ours: side == self.side, number });
        self.deeds = self.deeds.after(self, touch);
        let restarter = self.referee.restart_side().map(|side| side == self.side);
        self.is_attacking = restarter.or(self.deeds.holder().map(|holder| holder.is_ours)).unwrap_or(false);
        self.offside_line = self.offside_line_after(0.0);
        self.history = self.history.clone().after(self);
    }

    fn place_all(&mut self, picture: &Picture) {
        (self.me.motion, self.me.fitness.stamina, self.me.age) = (picture.me, picture.stamina, 0);
        self.ball.place(picture.ball, 0.02);
        (self.ball.velocity, self.ball.age) = (picture.ball_velocity, 0);
        let own_numbers = [Some(self.number), None];
        let squads = [&mut self.team_mates, &mut self.opponents].into_iter().zip(picture.squads).zip(own_numbers);
        for ((squad, players), own_number) in squads {
            for (track, player) in squad.tracks.iter_mut().zip(players) {
                let Some((motion, is_goalie)) = player else { continue };
                squad.goalie = if is_goalie { track.number } else { squad.goalie };
                if Some(track.number) == own_number {
                    continue;
                }
                (track.position, track.velocity) = (motion.pose.position, motion.velocity);
                (track.age, track.seen_error, track.type_id) = (0, SEEN_ERROR_METRES, None);
                track.facing = Some(Vector::polar(1.0, motion.pose.heading));
            }
        }
    }
}
