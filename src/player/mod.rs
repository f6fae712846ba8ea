//! One player: sensor messages in, commands out. It has no socket, clock or thread, and no other source of knowledge.

#[cfg(test)]
mod accuracy;
mod codec;
mod explain;
mod gaze;
mod laws;
mod radio;
mod thought;

use std::sync::Arc;

use crate::agenda::Agenda;
use crate::geometry::Vector;
use crate::protocol::{Attention, Commands, Message, PlayMode, Side, Speaker, decode_opponent_types};
use crate::skills::{LineUp, Mind, SKILLS, Tactics};
use crate::steering::{MotorMap, Settings, Steering};
use crate::team::Team;
use crate::world::World;
use codec::Note;
pub(crate) use explain::Tracer;
use gaze::Gaze;
use thought::{Listed, Thought};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup {
    /// The role to play, until the server gives a number.
    pub(crate) number: u8,
    pub(crate) seed: u64,
    pub(crate) has_two_leg_dash: bool,
}

pub(crate) struct Player {
    team: Arc<Team>,
    setup: Setup,
    thought: Thought,
    agenda: Agenda<Note>,
    skills: Vec<Listed>,
    gaze: Gaze,
    /// The team-mate that the server has this player listening to.
    attention: Option<u8>,
    /// What a team-mate said in this cycle.
    heard: Option<(u8, String)>,
}

fn steering(team: &Team, tactics: &Tactics) -> Steering {
    let settings = Settings {
        use_maps: tactics.use_maps >= 0.5,
        target_field_degrees: tactics.target_field_degrees,
        obstacle_field_metres: tactics.obstacle_field_metres,
        kin_field_metres: tactics.kin_field_metres,
        learning_rate: tactics.map_learning_rate,
    };
    // The team's loader has refused any map that does not parse.
    Steering::new(
        settings,
        team.motor_map().and_then(|text| MotorMap::parse(text).ok()).unwrap_or_else(MotorMap::builtin),
    )
}

impl Player {
    pub(crate) fn new(team: Arc<Team>, setup: Setup) -> Self {
        Self::admitted(team, setup, Side::Left, PlayMode::BeforeKickOff)
    }

    fn admitted(team: Arc<Team>, setup: Setup, side: Side, mode: PlayMode) -> Self {
        let number = setup.number.clamp(1, 11);
        let role = team.role(number);
        let mut world = World::new(side, number, role.is_goal_keeper(), mode);
        world.team_mates.goalie =
            team.roles().iter().find(|role| role.is_goal_keeper()).map_or(0, |role| role.number());
        let line_up = Arc::new(LineUp::new(team.clone()));
        let steering = steering(&team, line_up.tactics(number));
        let mut agenda = role.agenda();
        // News that misses its cycle is stale.
        agenda.set_message_lifetime(1);
        Self {
            thought: Thought::new(Mind::new(world, line_up, steering, setup.has_two_leg_dash, setup.seed)),
            agenda,
            skills: (0..SKILLS.len()).map(Listed).collect(),
            gaze: Gaze::new(),
            attention: None,
            heard: None,
            team,
            setup,
        }
    }

    fn world(&self) -> &World {
        &self.thought.mind.world
    }

    pub(crate) fn receive(&mut self, message: &Message) {
        let mind = &mut self.thought.mind;
        match message {
            &Message::Init { side, number, mode } => {
                *self = Self::admitted(self.team.clone(), Setup { number, ..self.setup }, side, mode)
            }
            &Message::Reconnect { side, mode } => *self = Self::admitted(self.team.clone(), self.setup, side, mode),
            Message::Body(body) => {
                // A cycle that passed without a decision still moved everything.
                self.thought.awake();
                (self.thought.body, self.thought.has_sight) = (Some(*body), false);
                (self.attention, self.heard) = (body.attention, None);
            }
            Message::See(sight) => {
                let kept = &mut self.thought.sight;
                kept.landmarks.clone_from(&sight.landmarks);
                kept.lines.clone_from(&sight.lines);
                kept.players.clone_from(&sight.players);
                (kept.time, kept.ball, self.thought.has_sight) = (sight.time, sight.ball, true);
            }
            Message::Speech { speaker: Speaker::TeamMate(sender), text, .. } if mind.tactics.use_radio >= 0.5 => {
                radio::hear(&mut self.agenda, *sender, text);
                self.heard = Some((*sender, text.clone()));
            }
            Message::Speech { speaker: Speaker::Coach(side), text, .. } if *side == mind.world.side => {
                for (track, type_id) in
                    mind.world.opponents.tracks.iter_mut().zip(decode_opponent_types(text).unwrap_or_default())
                {
                    track.type_id = type_id.or(track.type_id);
                }
            }
            _ => mind.world.learn(message),
        }
    }

    /// This cycle's commands. There is always one for the body, unless the body cannot obey.
    pub(crate) fn decide(&mut self) -> Commands {
        let has_seen = self.thought.has_sight;
        if self.thought.body.is_none() {
            return Commands::default();
        }
        self.agenda.cycle(u64::from(self.world().cycle) + 1, &mut self.skills, &mut self.thought);
        let mind = self.thought.awake();
        laws::obey(mind);
        if mind.command.is_none() || mind.world.me.frozen_cycles > 0 {
            mind.play = None;
            mind.face_play();
        }
        self.gaze.note(&mind.world, has_seen);
        let look = self.gaze.choose(mind);
        let mut commands = Commands {
            body: mind.command,
            turn_neck_degrees: Some(look.neck_turn_degrees).filter(|degrees| *degrees != 0.0),
            view: Some(look.view).filter(|view| *view != mind.world.me.view),
            ..Commands::default()
        };
        if mind.tactics.use_radio >= 0.5 && mind.world.referee.shoot_out_goal.is_none() {
            commands.say = radio::speak(&mut self.agenda, mind);
            let present = self.attention.map_or(Attention::Off, Attention::TeamMate);
            commands.attention = Some(radio::attention(mind)).filter(|wanted| *wanted != present);
        }
        mind.world.remember(&commands);
        commands
    }

    /// Whether a `see` is still due in this cycle.
    pub(crate) fn expects_sight(&self) -> bool {
        !self.thought.has_sight && self.thought.body.is_some_and(|body| self.gaze.is_sight_due(body.view))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.world().referee.mode == PlayMode::TimeOver
    }

    /// The skill that the last decision chose.
    pub(crate) fn chosen_skill(&self) -> Option<&str> {
        self.agenda.winner().map(|act| SKILLS[act.skill].term.name)
    }

    /// Where the player takes the ball to be, in its team's frame.
    pub(crate) fn believed_ball(&self) -> Option<Vector> {
        let world = self.world();
        (world.ball.age < crate::world::NEVER).then(|| world.ball.position * world.usual_frame_sign())
    }
}
