//! The language L: what one player believes about the match. It always attacks toward +x.

mod abilities;
mod athlete;
mod ball;
mod deeds;
mod depth;
mod eye;
mod filter;
mod foresight;
mod history;
pub(crate) mod looks;
mod myself;
mod picture;
mod players;
mod race;
mod referee;
mod timetable;
mod update;

pub(crate) use athlete::{Athlete, HORIZON};
pub(crate) use deeds::{Deed, Event, Shirt};
pub(crate) use foresight::{Arrived, Movements};
pub(crate) use picture::Picture;
pub(crate) use players::{TeamTracks, Track};
pub(crate) use race::Racer;
pub(crate) use timetable::Timetable;
pub(crate) use update::HeardFact;

use crate::soccer::geometry::Vector;
use crate::soccer::physics::vision::Blur;
use crate::soccer::physics::{PlayerType, ServerParameters, pitch};
use crate::soccer::protocol::{Call, Message, PlayMode, Side};
use ball::Ball;
use deeds::Deeds;
use history::History;
use looks::{Looks, SECTORS};
use myself::Myself;
use race::Race;
use referee::Referee;

/// The age of something that has not been seen at all.
pub(crate) const NEVER: u32 = 1000;
/// A ball that has been out of sight and hearing for longer than this has to be looked for.
const BALL_MEMORY_CYCLES: u32 = 12;

#[derive(Clone, Debug)]
pub(crate) struct World {
    pub(crate) server: ServerParameters,
    pub(crate) side: Side,
    pub(crate) number: u8,
    pub(crate) is_goalie: bool,
    /// Whether the server takes a power for each leg.
    pub(crate) has_two_leg_dash: bool,
    /// Whether its role has a skill for passing. A goalie without one can only catch.
    pub(crate) can_pass: bool,
    /// The server's clock, which stands still in stoppages.
    pub(crate) time: u32,
    /// Cycles sensed so far, stoppages included.
    pub(crate) cycle: u32,
    pub(crate) referee: Referee,
    pub(crate) me: Myself,
    pub(crate) ball: Ball,
    pub(crate) team_mates: TeamTracks,
    pub(crate) opponents: TeamTracks,
    pub(crate) race: Race,
    pub(crate) history: History,
    pub(crate) deeds: Deeds,
    pub(crate) looks: Looks,
    /// A team-mate beyond this x is offside.
    pub(crate) offside_line: f64,
    /// Whether the ball is ours, or is on its way to being so.
    pub(crate) is_attacking: bool,
    last_touch: update::Touch,
    /// The cycle of the player's last attempt at a catch.
    pub(crate) last_catch_cycle: Option<u32>,
    athletes: Vec<Athlete>,
    unknown_athlete: Athlete,
    /// Of the ball and the players.
    blur: Blur,
    /// 1 while this frame is the server's, and -1 while it is turned half round.
    frame_sign: f64,
    senses: update::Memory,
}

impl World {
    pub(crate) fn new(side: Side, number: u8, is_goalie: bool, mode: PlayMode) -> Self {
        let server = ServerParameters::default();
        Self {
            side,
            number,
            is_goalie,
            has_two_leg_dash: true,
            can_pass: true,
            time: 0,
            cycle: 0,
            referee: Referee::new(mode),
            me: Myself::new(&server),
            ball: Ball::unknown(),
            team_mates: TeamTracks::new(pitch::OUR_GOAL, Some(number)),
            opponents: TeamTracks::new(pitch::THEIR_GOAL, None),
            race: Race::default(),
            history: History::default(),
            deeds: Deeds::default(),
            looks: [0; SECTORS],
            offside_line: 0.0,
            is_attacking: false,
            last_touch: update::Touch::default(),
            last_catch_cycle: None,
            athletes: vec![Athlete::new(&server, PlayerType::default())],
            unknown_athlete: Athlete::unknown(&server),
            blur: Blur::new(server.quantize_step),
            frame_sign: side.sign(),
            senses: update::Memory::default(),
            server,
        }
    }

    /// Takes in a message that is not one of a cycle's senses.
    pub(crate) fn learn(&mut self, message: &Message) {
        match message {
            Message::ServerParameters(server) => {
                self.server = (**server).clone();
                self.unknown_athlete = Athlete::unknown(server);
                self.blur = Blur::new(server.quantize_step.max(depth::FINEST_STEP));
            }
            Message::PlayerType(kind) => {
                let Ok(index) = u8::try_from(kind.id).map(usize::from) else { return };
                if self.athletes.len() <= index {
                    self.athletes.resize(index + 1, self.unknown_athlete.clone());
                }
                self.athletes[index] = Athlete::new(&self.server, kind.clone());
            }
            Message::ChangePlayerType { number, type_id } => {
                let squad = if type_id.is_some() { &mut self.team_mates } else { &mut self.opponents };
                if let Some(track) = squad.get_mut(*number) {
                    (track.type_id, track.is_booked) = (*type_id, false);
                }
            }
            Message::Referee { call, .. } => {
                self.referee.hear(call);
                if let Call::RedCard { side, number } | Call::YellowCard { side, number } = *call {
                    let squad = if side == self.side { &mut self.team_mates } else { &mut self.opponents };
                    if let Some(track) = squad.get_mut(number) {
                        let is_red = matches!(call, Call::RedCard { .. });
                        (track.is_sent_off, track.is_booked) = (track.is_sent_off || is_red, !is_red);
                    }
                }
            }
            _ => {}
        }
    }

    /// The player's own type.
    pub(crate) fn athlete(&self) -> &Athlete {
        self.athlete_of(self.team_mates.get(self.number).and_then(|track| track.type_id))
    }

    pub(crate) fn athlete_of(&self, type_id: Option<u8>) -> &Athlete {
        type_id.and_then(|id| self.athletes.get(usize::from(id))).unwrap_or(&self.unknown_athlete)
    }

    /// The factor that takes a vector between this frame and the team's usual one, which differ only in a shoot-out.
    pub(crate) fn usual_frame_sign(&self) -> f64 {
        self.frame_sign * self.side.sign()
    }

    pub(crate) fn knows_ball(&self) -> bool {
        self.ball.age <= BALL_MEMORY_CYCLES && self.ball.misses < 3
    }

    /// 1 with the ball on our right, and -1 with it on our left.
    pub(crate) fn wing(&self) -> f64 {
        if self.ball.position.y < 0.0 { -1.0 } else { 1.0 }
    }

    pub(crate) fn ball_distance(&self) -> f64 {
        self.me.position().distance(self.ball.position)
    }

    /// The number of the first of us to the ball, who may be this player.
    pub(crate) fn first_of_us(&self) -> u8 {
        if self.race.own_cycles <= self.race.team_mate.cycles { self.number } else { self.race.team_mate.number }
    }

    pub(crate) fn is_our_restart(&self) -> bool {
        self.referee.mode.restart_taker() == Some(self.side)
    }

    /// Whether the laws let this player play the ball now.
    pub(crate) fn may_play_ball(&self) -> bool {
        let is_ours = self.referee.is_open_play()
            || self.is_our_restart()
            || self.referee.mode == PlayMode::PenaltyReady(self.side);
        is_ours && self.knows_ball() && self.referee.barred_taker() != Some(self.number)
    }

    /// Whether a kick now would be both legal and in reach.
    pub(crate) fn has_ball(&self) -> bool {
        let doubt = (0.5 * self.ball.position_error()).min(0.04);
        self.may_play_ball()
            && self.ball.age <= 3
            && self.ball.misses == 0
            && self.ball_distance() < self.athlete().kick_reach - doubt
    }

    pub(crate) fn nearest_opponent_distance(&self, point: Vector) -> f64 {
        self.opponents.known().map(|track| track.position.distance_squared(point)).fold(1e4, f64::min).sqrt()
    }

    pub(crate) fn goal_difference(&self) -> f64 {
        let goals = |side: Side| f64::from(self.referee.goals[side.index()]);
        goals(self.side) - goals(self.side.other())
    }

    pub(crate) fn timetable(&self) -> Timetable {
        Timetable::new(&self.server)
    }

    /// Cycles until stamina capacity is next refilled, or the match ends.
    pub(crate) fn cycles_to_refill(&self) -> f64 {
        self.timetable().cycles_to_rest(self.time).into()
    }
}
