//! One cycle's senses, turned into belief.

use super::eye::Eye;
use super::myself::Bearings;
use super::players::Drift;
use super::race::Race;
use super::{Track, World, looks, players};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::{BodyCommand, BodySense, CommandCounts, Commands, PlayMode, Sight};

/// The flow of play is measured from where the ball was about this long ago, and is at its fullest from this far.
const FLOW_CYCLES: f64 = 5.0;
const FULL_FLOW_METRES: f64 = 8.0;
/// Further than this from the ball, a player with no news of it takes the race to be going as it foresaw.
const BYSTANDER_METRES: f64 = 20.0;
/// A back line steps up for no longer than this.
const LONGEST_STEP_CYCLES: u32 = 8;

/// Something that a team-mate said about the last cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HeardFact {
    /// The ball as it is this cycle, by the speaker's reckoning, and the error of that in metres.
    Ball {
        position: Vector,
        velocity: Vector,
        error: f64,
    },
    Opponent {
        number: u8,
        position: Vector,
        error: f64,
    },
    /// The speaker itself, as it is this cycle.
    TeamMate {
        number: u8,
        position: Vector,
        heading: Angle,
        is_running: bool,
    },
    /// This team-mate has just kicked the ball.
    Kick {
        number: u8,
    },
}

/// Who played the ball, as far as the laws on catching care.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Touch {
    /// It was probably one of us, which makes a catch a back pass.
    pub(super) is_ours: bool,
    /// One of us was near enough to have tackled it.
    pub(super) may_be_our_tackle: bool,
}

/// What one update leaves for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    counts: CommandCounts,
    command: Option<BodyCommand>,
    neck_turn_degrees: f64,
    mode: Option<PlayMode>,
    /// What a deflection would be, going by who was nearest when somebody last had the ball in reach.
    likely_touch: Touch,
    ball_lately: Vector,
}

impl World {
    /// Notes what the player has sent, so that the next update can allow for it.
    pub(crate) fn remember(&mut self, commands: &Commands) {
        self.senses.command = commands.body;
        self.senses.neck_turn_degrees = commands.turn_neck_degrees.unwrap_or(0.0);
        match commands.body {
            Some(BodyCommand::Catch { .. }) => self.last_catch_cycle = Some(self.cycle),
            Some(BodyCommand::Kick { .. }) if self.is_our_restart() => self.referee.note_restart_by(self.number),
            _ => {}
        }
    }

    /// Moves on one cycle. Returns the last body command, if the server carried it out.
    pub(crate) fn update(
        &mut self,
        body: &BodySense,
        sight: Option<&Sight>,
        reports: &[HeardFact],
    ) -> Option<BodyCommand> {
        self.cycle = self.cycle.saturating_add(1);
        self.time = body.time;
        self.referee.advance();
        self.face_the_goal_in_play();
        let command = self.command_carried_out(&body.counts);
        self.roll_ball(command);

        let kind = self.athlete().kind.clone();
        let bearings = Bearings { server: &self.server, kind: &kind, frame_sign: self.frame_sign };
        let neck_turn = std::mem::take(&mut self.senses.neck_turn_degrees);
        let shift = self.me.advance(&bearings, body, command, neck_turn, sight);
        if self.ball_distance() < self.server.visible_distance && shift.length() < 0.5 {
            self.ball.position += shift;
        }
        if body.collisions.ball {
            self.ball.bounce(self.me.position(), kind.player_size + self.server.ball_size);
        }
        self.team_mates.advance();
        self.opponents.advance();
        self.follow_stoppage();
        reports.iter().for_each(|report| self.hear(report));
        if let Some(sight) = sight
            && self.me.age < super::NEVER
        {
            self.see(sight);
        }
        let is_ball_news = |report: &HeardFact| matches!(report, HeardFact::Ball { .. } | HeardFact::Kick { .. });
        let is_quiet = sight.is_none() && !reports.iter().any(is_ball_news) && self.referee.mode_age > 1;
        if is_quiet && self.ball_distance() > BYSTANDER_METRES {
            self.race.roll_on();
            self.look_back_and_ahead();
        } else {
            self.draw_conclusions();
        }
        self.deeds = self.deeds.after(self, self.believed_touch());
        command
    }

    fn command_carried_out(&mut self, counts: &CommandCounts) -> Option<BodyCommand> {
        let before = std::mem::replace(&mut self.senses.counts, *counts);
        self.senses.command.take().filter(|command| match command {
            BodyCommand::Dash(_) | BodyCommand::TwoLegDash(_) => counts.dash > before.dash,
            BodyCommand::Turn { .. } => counts.turn > before.turn,
            BodyCommand::Kick { .. } => counts.kick > before.kick,
            BodyCommand::Tackle { .. } => counts.tackle > before.tackle,
            BodyCommand::Catch { .. } => counts.catch > before.catch,
            BodyCommand::Move(_) => counts.moves > before.moves,
        })
    }

    /// A shoot-out uses one goal. Turning the frame round lets every skill attack +x and defend -x as ever.
    fn face_the_goal_in_play(&mut self) {
        let (Some(goal), Some(taker)) = (self.referee.shoot_out_goal, self.referee.mode.shoot_out_taker()) else {
            return;
        };
        let sign = if taker == self.side { -goal.sign() } else { goal.sign() };
        if sign != self.frame_sign {
            self.frame_sign = sign;
            self.me.turn_frame();
            self.ball.place(-self.ball.position, 5.0);
            for track in self.team_mates.tracks.iter_mut().chain(&mut self.opponents.tracks) {
                track.turn_frame();
            }
        }
    }

    fn roll_ball(&mut self, command: Option<BodyCommand>) {
        let ball_position = self.ball.position;
        let doubt = self.ball.position_error().min(1.5);
        let nearest = |tracks: &[Track]| {
            let gaps = tracks.iter().filter(|track| track.age < 10 && !track.is_lost).map(|track| {
                track.position.distance(ball_position) - track.seen_error - 0.3 * f64::from(track.age.min(3))
            });
            gaps.fold(f64::INFINITY, f64::min) - doubt
        };
        let (ours, theirs) = (nearest(&self.team_mates.tracks), nearest(&self.opponents.tracks));
        let is_in_reach = ours.min(theirs) < self.unknown_athlete.kick_reach + 0.1;
        if ours.min(theirs) < self.server.tackle_dist {
            self.senses.likely_touch =
                Touch { is_ours: ours < theirs + 0.3, may_be_our_tackle: ours < self.server.tackle_dist };
        }
        self.last_touch.is_ours |= ours < self.unknown_athlete.kick_reach;
        match command {
            Some(BodyCommand::Kick { power, direction }) => {
                let (kind, pose) = (&self.athlete().kind, self.me.motion.pose);
                let relative = pose.to_body(ball_position);
                let push =
                    Vector::polar(power * ball::kick_rate(&self.server, kind, relative), pose.heading + direction);
                let noise = ball::kick_noise(&self.server, kind, relative, self.ball.velocity.length(), power);
                self.ball.push(&self.server, push, noise);
                (self.last_touch.is_ours, self.senses.likely_touch.is_ours) = (true, true);
            }
            Some(BodyCommand::Tackle { .. }) => {
                self.ball.unwatched_cycles += 1;
                (self.last_touch.is_ours, self.senses.likely_touch.is_ours) = (true, true);
            }
            _ => {}
        }
        self.ball.roll(&self.server, is_in_reach);
    }

    /// Applies what the laws say about the ball and the players while play is stopped.
    fn follow_stoppage(&mut self) {
        let mode = self.referee.mode;
        let is_new = self.senses.mode.replace(mode) != Some(mode);
        let spot = pitch::HALF_LENGTH - self.server.pen_dist_x;
        let known_spot = match mode {
            PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) | PlayMode::KickOff(_) => Some(Vector::ZERO),
            PlayMode::PenaltySetup(side) | PlayMode::PenaltyReady(side) => {
                Some(Vector::new(if side == self.side { spot } else { -spot }, 0.0))
            }
            _ => None,
        };
        if let Some(point) = known_spot {
            self.ball.place(point, 0.02);
            (self.ball.age, self.ball.misses) = (0, 0);
            if is_new && matches!(mode, PlayMode::BeforeKickOff | PlayMode::AfterGoal(_)) {
                self.team_mates.forget();
                self.opponents.forget();
            }
        } else if is_new && !self.referee.is_open_play() {
            let last = pitch::clamp(self.ball.position, 0.0);
            let point = match mode {
                PlayMode::GoalKick(side) => {
                    let x = if side == self.side { -pitch::GOAL_AREA_X } else { pitch::GOAL_AREA_X };
                    Vector::new(x, pitch::GOAL_AREA_HALF_WIDTH.copysign(last.y))
                }
                PlayMode::CornerKick(_) => pitch::clamp(Vector::new(last.x * 1e3, last.y * 1e3), 1.0),
                _ => last,
            };
            self.ball.place(point, 3.0);
        } else if !self.referee.is_open_play() && !matches!(mode, PlayMode::GoalKick(_)) {
            self.ball.keep_still();
        }
        if self.is_goalie && self.referee.catcher == Some(self.side) {
            let in_hands = Vector::polar(self.server.player_size + self.server.ball_size, self.me.motion.pose.heading);
            self.ball.place(self.me.position() + in_hands, 0.05);
            (self.ball.age, self.ball.misses) = (0, 0);
        }
        if let Some(side) = self.referee.restart_side() {
            self.last_touch = Touch { is_ours: side == self.side, may_be_our_tackle: false };
            self.senses.likely_touch.is_ours = side == self.side;
        }
    }

    fn hear(&mut self, report: &HeardFact) {
        match *report {
            HeardFact::Ball { position, velocity, error } => self.ball.hear(position, velocity, error),
            HeardFact::Opponent { number, position, error } => {
                self.opponents.hear(number, position, error);
            }
            HeardFact::TeamMate { number, position, heading, is_running } => {
                if let Some(track) = self.team_mates.hear(number, position, 0.12) {
                    let facing = Vector::polar(1.0, heading);
                    (track.facing, track.velocity) = (Some(facing), facing * if is_running { 0.35 } else { 0.0 });
                }
            }
            HeardFact::Kick { number } => {
                (self.last_touch.is_ours, self.senses.likely_touch.is_ours) = (true, true);
                if self.is_our_restart() || (self.referee.mode == PlayMode::PlayOn && self.referee.mode_age <= 1) {
                    self.referee.note_restart_by(number);
                }
            }
        }
    }

    fn see(&mut self, sight: &Sight) {
        let eye = Eye {
            position: self.me.position(),
            velocity: self.me.motion.velocity,
            gaze: Vector::polar(1.0, self.me.face()),
            edge: Vector::polar(1.0, Angle::from_degrees(self.me.view.degrees(&self.server) / 2.0 - 1.0)),
            feel_distance: self.server.visible_distance,
            focus_metres: self.me.focus_metres.unwrap_or(0.0),
            blur: &self.blur,
        };
        match &sight.ball {
            Some(_) if matches!(self.referee.mode, PlayMode::AfterGoal(_)) => {}
            Some(sighting) => self.ball.see(&self.server, &eye.glimpse(sighting)),
            None if eye.way_out(self.ball.position).is_some_and(|way_out| way_out.length() > 0.2) => {
                self.ball.misses += 1
            }
            None => {}
        }
        looks::note(&mut self.looks, self.cycle, self.me.face(), self.me.view.degrees(&self.server));
        let tackle_cycles = self.server.tackle_cycles.max(0).unsigned_abs();
        players::see([&mut self.team_mates, &mut self.opponents], &eye, &sight.players, tackle_cycles);
    }

    pub(super) fn draw_conclusions(&mut self) {
        if self.ball.was_deflected {
            self.last_touch = self.senses.likely_touch;
            self.referee.note_touch();
        }
        self.race = Race::run(self);
        // A near tie leaves the team as it was, so that nobody dithers between two places.
        let lead = self.race.opponent.cycles - self.race.our_cycles();
        self.is_attacking = match self.referee.restart_side() {
            Some(side) => side == self.side,
            None if self.is_attacking => lead > -1.0 && (lead > 0.0 || self.race.opponent.cycles > 0.0),
            None => lead > 1.0,
        };
        self.offside_line = self.offside_line_after(0.0);
        self.look_back_and_ahead();
    }

    fn look_back_and_ahead(&mut self) {
        self.history = self.history.clone().after(self);
        let (is_open, meeting) = (self.referee.is_open_play(), self.race.meeting_point());
        let lately = self.senses.ball_lately + (self.ball.position - self.senses.ball_lately) / FLOW_CYCLES;
        self.senses.ball_lately = if is_open { lately } else { self.ball.position };
        let flow = ((meeting - self.senses.ball_lately) / FULL_FLOW_METRES).capped(1.0);
        let drift = |first, defended_goal| Drift { is_open, meeting, first, flow, defended_goal };
        let ours = drift(self.first_of_us(), (!self.is_attacking).then_some(pitch::OUR_GOAL));
        self.team_mates.foresee(&ours);
        self.opponents.foresee(&drift(self.race.opponent.number, self.is_attacking.then_some(pitch::THEIR_GOAL)));
    }

    /// The offside line, if each defender has stepped up by `step` metres for each cycle that it has gone unseen.
    pub(crate) fn offside_line_after(&self, step: f64) -> f64 {
        if !self.server.use_offside || self.referee.shoot_out_goal.is_some() {
            return pitch::HALF_LENGTH;
        }
        // A goalie that is out of sight is still almost always the last player.
        let outfield = self.opponents.tracks.iter().filter(|track| track.number != self.opponents.goalie);
        let goalie = self.opponents.get(self.opponents.goalie).filter(|track| track.age < 5 && !track.is_lost);
        let mut deepest = [goalie.map_or(pitch::HALF_LENGTH, |track| track.position.x), 0.0];
        let depth = |track: &Track| track.position.x - step * f64::from(track.age.min(LONGEST_STEP_CYCLES));
        for x in outfield.filter(|track| track.is_known()).map(depth) {
            deepest = [deepest[0].max(x), deepest[1].max(x.min(deepest[0]))];
        }
        deepest[1].max(self.ball.position.x)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Picture;
    use super::*;
    use crate::soccer::geometry::Pose;
    use crate::soccer::physics::body::Motion;
    use crate::soccer::protocol::Side;

    #[test]
    fn a_ball_that_leaves_an_opponent_may_have_been_tackled_only_by_a_team_mate_in_range() {
        let last_touch = |team_mate_metres: f64| {
            let at = |x: f64| Motion {
                pose: Pose { position: Vector::new(x, 0.0), ..Pose::default() },
                ..Motion::default()
            };
            let (mut world, mut squads) = (World::new(Side::Left, 1, true, PlayMode::PlayOn), [[None; 11]; 2]);
            (squads[0][3], squads[1][8]) = (Some((at(-team_mate_metres), false)), Some((at(0.5), false)));
            let (ball, ball_velocity) = (Vector::ZERO, Vector::ZERO);
            world.take_for_granted(&Picture { me: at(-48.0), stamina: 8000.0, ball, ball_velocity, squads });
            world.roll_ball(None);
            world.ball.was_deflected = true;
            world.draw_conclusions();
            (world.last_touch.is_ours, world.last_touch.may_be_our_tackle)
        };
        assert_eq!([0.6, 1.8, 4.0].map(last_touch), [(true, true), (false, true), (false, false)]);
    }

    #[test]
    fn a_line_that_has_gone_unseen_may_have_stepped_up_to_the_next_defender() {
        let mut world = World::new(Side::Left, 7, false, PlayMode::PlayOn);
        for (track, (x, age)) in world.opponents.tracks[1..].iter_mut().zip([(30.0, 4), (28.5, 0)]) {
            (track.position.x, track.age) = (x, age);
        }
        assert_eq!([0.0, 0.25, 0.5].map(|step| world.offside_line_after(step)), [30.0, 29.0, 28.5]);
    }
}
