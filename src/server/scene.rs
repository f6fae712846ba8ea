//! Starting a match from any moment, with agents who know what they could have sensed of it.

use super::agents::{PlayerAgent, message_for};
use super::footballer::{SLOTS, slots_of};
use super::stadium::Event;
use super::{Match, Network, Seat};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::{Call, Message, PlayMode, Side, encode_opponent_types};

/// From this time on, a coach is taken to have told its players the opponents' types.
const SCOUTED_TIME: u32 = 500;
/// The cycles before a scene, in which each player looks left, looks right, and then twice at the ball.
const LOOKS: [Look; 4] = [Look::Aside(-1.0), Look::Aside(1.0), Look::AtBall, Look::AtBall];
/// The cycles for which whatever moves is wound back along its path.
pub(super) const RUN_UP_CYCLES: u32 = LOOKS.len() as u32;
/// The body goes this far with a look aside, which leaves no blind line straight behind.
const SHOULDER_DEGREES: f64 = 5.0;

#[derive(Clone, Copy)]
enum Look {
    /// With the sign of the neck's angle.
    Aside(f64),
    AtBall,
}

/// A moment to start from. Positions are as the left team sees them.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) time: u32,
    pub(crate) mode: PlayMode,
    pub(crate) ball_position: Vector,
    pub(crate) ball_velocity: Vector,
    /// Side, number and state. Whoever is not listed takes no part.
    pub(crate) players: Vec<(Side, u8, Motion)>,
}

impl Default for Snapshot {
    fn default() -> Self {
        let still = Vector::ZERO;
        Self { time: 1, mode: PlayMode::PlayOn, ball_position: still, ball_velocity: still, players: Vec::new() }
    }
}

/// A situation with what led up to it. `PlayMode::PenaltySetup` begins a shoot-out at the goal that the taker attacks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub(crate) situation: Snapshot,
    pub(crate) goals: [u32; 2],
    /// Side, number and share of a full tank.
    pub(crate) stamina: Vec<(Side, u8, f64)>,
    /// Side, number and type, for those whose coach does not choose.
    pub(crate) types: Vec<(Side, u8, u8)>,
    /// Those whose place is only a guess at what their formation says.
    pub(crate) unplaced: Vec<(Side, u8)>,
    /// Those who have not looked round.
    pub(crate) unaware: Vec<(Side, u8)>,
    /// Whether the free kick is that of a goalie who has caught the ball.
    pub(crate) is_ball_held: bool,
    /// Before a restart, the cycles for which the clock stands and everybody takes position.
    pub(crate) wait_cycles: u32,
    /// The chance that a listener misses what another player says.
    pub(crate) lost_message_share: f64,
}

impl<P: PlayerAgent> Match<P> {
    /// Leaves on the pitch those whom `situation` lists, as it has them.
    pub(super) fn field(&mut self, situation: &Snapshot) {
        let stadium = &mut self.stadium;
        for slot in 0..SLOTS {
            stadium.leave(slot);
        }
        for &(side, number, motion) in &situation.players {
            let is_seated =
                |slot: &usize| self.agents.players[*slot].is_some() || self.clients.is_connected(Seat::Player(*slot));
            if let Some(slot) = Frame::index(side, number).filter(is_seated) {
                (stadium.players[slot].is_playing, stadium.players[slot].motion) = (true, motion);
            }
        }
    }

    /// Jumps to `situation`, which the next step shows to the agents. Before the first kick-off all are of type 0.
    pub(crate) fn start_from(&mut self, situation: &Snapshot) {
        self.field(situation);
        let stadium = &mut self.stadium;
        let time = situation.time.min(stadium.settings.full_time());
        stadium.clock = Moment { time, stoppage: 0 };
        stadium.referee.halves_played = (1..=stadium.settings.halves())
            .take_while(|half| stadium.settings.end_of_half(*half) <= time)
            .count() as u32;
        stadium.referee.previous_ball = situation.ball_position;
        stadium.award(situation.mode, situation.ball_position);
        stadium.ball.velocity = situation.ball_velocity;
        if let PlayMode::AfterGoal(side) = situation.mode {
            stadium.call(Call::Goal { side, total: stadium.squads[side.index()].goals });
        }
        self.agents.commands.clear();
        self.is_sensed = false;
    }

    /// Takes a new match to `scene`. The coaches in process pick the player types, and then leave.
    pub(crate) fn stage(&mut self, scene: &Scene, network: &mut Network) -> anyhow::Result<()> {
        self.pick_line_ups();
        self.impose_types(scene);
        self.senses.lost_message_share = scene.lost_message_share;
        for (side, total) in Side::BOTH.into_iter().zip(scene.goals) {
            self.stadium.squads[side.index()].goals = total;
            if total > 0 {
                self.stadium.call(Call::Goal { side, total });
            }
        }
        self.start_from(&Snapshot { mode: PlayMode::PlayOn, ..scene.situation.clone() });
        for &(side, number, share) in &scene.stamina {
            if let Some(slot) = Frame::index(side, number) {
                self.stadium.players[slot].fitness.stamina = share * self.stadium.settings.server.stamina_max;
            }
        }
        self.tell_the_story_so_far();
        self.look_round(scene);
        self.begin(scene, network)
    }

    pub(super) fn impose_types(&mut self, scene: &Scene) {
        for &(side, number, type_id) in &scene.types {
            let slot =
                Frame::index(side, number).filter(|slot| self.stadium.players[*slot].kind.id != i32::from(type_id));
            slot.into_iter().for_each(|slot| self.stadium.change_type(slot, type_id));
        }
    }

    fn pick_line_ups(&mut self) {
        // A coach first asks to watch, and then names its types.
        for _ in 0..2 {
            self.consult_coaches();
            self.carry_out_commands();
        }
        self.stadium.assign_remaining_types();
        self.agents.coaches.clear();
    }

    /// Only agents are told. The protocol has only one way to say that a player is absent, which is a red card.
    fn tell_the_story_so_far(&mut self) {
        let stadium = &mut self.stadium;
        for (side, number) in (0..SLOTS).map(Frame::identity) {
            if stadium.player(side, number).is_none() {
                stadium.call(Call::RedCard { side, number });
            }
        }
        if stadium.clock.time >= SCOUTED_TIME {
            for side in Side::BOTH {
                let opponents = &stadium.players[slots_of(side.other())];
                let types = std::array::from_fn(|index| u8::try_from(opponents[index].kind.id).ok());
                let message = format!("(freeform \"{}\")", encode_opponent_types(&types));
                stadium.events.push((stadium.clock, Event::Advice { side, message }));
            }
        }
        let events = std::mem::take(&mut stadium.events);
        for (player, agent) in stadium.players.iter().zip(&mut self.agents.players) {
            agent.take_if(|_| !player.is_playing);
            let Some(agent) = agent else { continue };
            let news = events.iter().filter_map(|(clock, event)| message_for(player.side, *clock, event));
            news.for_each(|message| agent.receive(&message));
        }
    }

    /// Shows the agents the cycles before the scene, with all that moves wound back. They decide nothing.
    fn look_round(&mut self, scene: &Scene) {
        let time = self.stadium.clock.time;
        let slots: Vec<_> = (0..SLOTS).filter(|slot| self.agents.players[*slot].is_some()).collect();
        for (cycles_back, look) in (1..=RUN_UP_CYCLES).rev().zip(LOOKS) {
            self.wind_back(&scene.situation, cycles_back);
            self.stadium.clock.time = time.saturating_sub(cycles_back);
            for &slot in &slots {
                let is_aware = !scene.unaware.contains(&Frame::identity(slot));
                if is_aware {
                    self.turn_head(slot, look);
                }
                let body = self.stadium.players[slot].body_sense(self.stadium.clock.time);
                if let Some(agent) = &mut self.agents.players[slot] {
                    agent.receive(&Message::Body(body));
                }
                if is_aware {
                    self.show(slot);
                }
            }
        }
        self.wind_back(&scene.situation, 0);
        self.stadium.clock.time = time;
        // A narrow view sees in every cycle, and so in the first.
        slots.into_iter().for_each(|slot| self.stadium.players[slot].view = ViewWidth::Narrow);
    }

    /// Puts everything where it was so many cycles before. A ball that cannot have been any faster lay still until it
    /// was kicked.
    pub(super) fn wind_back(&mut self, situation: &Snapshot, cycles: u32) {
        for &(side, number, motion) in &situation.players {
            let Some(slot) = Frame::index(side, number) else { continue };
            let player = &mut self.stadium.players[slot];
            if player.is_playing {
                player.motion = motion;
                player.shift_to(motion.pose.position - motion.velocity / player.kind.player_decay * f64::from(cycles));
            }
        }
        let (server, mut position, mut velocity) =
            (&self.stadium.settings.server, situation.ball_position, situation.ball_velocity);
        for _ in 0..cycles {
            let step = velocity / server.ball_decay;
            position = position - step;
            velocity = if step.length() > server.ball_speed_max * server.ball_decay { Vector::ZERO } else { step };
        }
        (self.stadium.ball.position, self.stadium.ball.velocity) = (position, velocity);
    }

    fn turn_head(&mut self, slot: usize, look: Look) {
        let (settings, player) = (&self.stadium.settings, &mut self.stadium.players[slot]);
        let (degrees, view) = match look {
            Look::Aside(sign) => {
                player.motion.pose.heading = player.heading() + Angle::from_degrees(SHOULDER_DEGREES * sign);
                (180.0 * sign, ViewWidth::Wide)
            }
            Look::AtBall => (player.motion.pose.bearing(self.stadium.ball.position).degrees(), ViewWidth::Normal),
        };
        let degrees = degrees.round().clamp(settings.rules.minneckang, settings.server.maxneckang);
        // The player did not turn its neck itself, so the truncated reading must be the true angle.
        (player.neck_radians, player.view) = ((degrees * (1.0 + 1e-12)).to_radians(), view);
    }

    fn begin(&mut self, scene: &Scene, network: &mut Network) -> anyhow::Result<()> {
        let Snapshot { mode, ball_position, ball_velocity, .. } = scene.situation;
        if let PlayMode::PenaltySetup(taker) = mode {
            self.stadium.begin_shoot_out(taker.other(), taker);
        }
        let Some(taker) = mode.restart_taker() else { return Ok(()) };
        if scene.wait_cycles > 0 {
            // The stoppage after a foul is the one in which teams run to their places for a restart.
            self.stadium.award(PlayMode::FoulCharge(taker.other()), ball_position);
            for _ in 0..scene.wait_cycles {
                network.serve(self)?;
                self.stadium.referee.waited = 0;
                self.step();
            }
        }
        let goalie = self.stadium.team(taker).find(|(_, player)| player.is_goalie && scene.is_ball_held);
        let goalie = goalie.map(|(slot, _)| slot);
        if goalie.is_some() {
            self.stadium.call(Call::GoalieCatch(taker));
        }
        self.stadium.award(mode, ball_position);
        (self.stadium.ball.velocity, self.stadium.catcher) = (ball_velocity, goalie);
        Ok(())
    }
}
