//! A match in one process: the agents get typed messages, and a seed fixes everything.

use std::io;

use rand::seq::SliceRandom;

use super::actions::Complaint;
use super::bench::freeform_text;
use super::footballer::SLOTS;
use super::stadium::{Event, Stadium, Stream};
use super::vision::Senses;
use super::{Recorder, Settings};
use crate::gamelog::{Frame, Moment};
use crate::physics::Random;
use crate::protocol::{CoachCommand, CoachMessage, Commands, Message, Side, Sight, Speaker};
#[cfg(test)]
use crate::{
    geometry::Vector,
    physics::body::Motion,
    protocol::{Call, PlayMode},
};

/// A player's state machine. It gets a cycle's messages, and is then asked once what it does.
pub(crate) trait PlayerAgent {
    fn receive(&mut self, message: &Message);
    fn decide(&mut self) -> Commands;
}

/// An online coach's state machine, driven in the same way.
pub(crate) trait CoachAgent {
    fn receive(&mut self, message: &CoachMessage);
    fn decide(&mut self) -> Vec<CoachCommand>;
}

/// One team's agents.
pub(crate) struct Lineup<P> {
    pub(crate) name: String,
    /// In number order from the goalie, who is 1. Any beyond eleven are left out.
    pub(crate) players: Vec<P>,
    pub(crate) coach: Option<Box<dyn CoachAgent>>,
}

/// A moment to start from. Positions are as the left team sees them.
#[cfg(test)]
#[derive(Clone, Debug)]
pub(crate) struct Situation {
    pub(crate) time: u32,
    pub(crate) mode: PlayMode,
    pub(crate) ball_position: Vector,
    pub(crate) ball_velocity: Vector,
    /// Side, number and state. Whoever is not listed takes no part.
    pub(crate) players: Vec<(Side, u8, Motion)>,
}

#[cfg(test)]
impl Default for Situation {
    fn default() -> Self {
        let still = Vector::ZERO;
        Self { time: 1, mode: PlayMode::PlayOn, ball_position: still, ball_velocity: still, players: Vec::new() }
    }
}

struct Dugout {
    coach: Box<dyn CoachAgent>,
    side: Side,
    is_watching: bool,
    commands: Vec<CoachCommand>,
}

pub(crate) struct Match<P> {
    stadium: Stadium,
    senses: Senses,
    /// By slot.
    agents: Vec<Option<P>>,
    dugouts: Vec<Dugout>,
    /// This cycle's commands, in the order in which they reach the server.
    commands: Vec<(usize, Commands)>,
    order: Random,
    events: Vec<(Moment, Event)>,
    /// Kept for its buffers.
    sight: Sight,
    has_begun: bool,
    cycles_before_kick_off: i32,
}

impl<P: PlayerAgent> Match<P> {
    /// Connects `[left, right]`. The match kicks off by itself, whatever `auto_mode` says.
    pub(crate) fn new(settings: &Settings, seed: u64, lineups: [Lineup<P>; 2]) -> Self {
        let mut game = Self {
            stadium: Stadium::new(settings, seed),
            senses: Senses::new(seed),
            agents: (0..SLOTS).map(|_| None).collect(),
            dugouts: Vec::new(),
            commands: Vec::new(),
            order: Stream::CommandOrder.random(seed),
            events: Vec::new(),
            sight: Sight::default(),
            has_begun: false,
            cycles_before_kick_off: 0,
        };
        for (side, lineup) in Side::BOTH.into_iter().zip(lineups) {
            game.connect(side, lineup);
        }
        game
    }

    fn connect(&mut self, side: Side, lineup: Lineup<P>) {
        let Settings { server, types: ranges, .. } = self.stadium.settings.clone();
        let ranges: Vec<_> = ranges.entries().into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        for (place, mut agent) in lineup.players.into_iter().enumerate() {
            let Some(slot) = self.stadium.join(side, &lineup.name, place == 0) else { break };
            agent.receive(&Message::Init { side, number: self.stadium.players[slot].number, mode: self.stadium.mode });
            agent.receive(&Message::ServerParameters(Box::new(server.clone())));
            agent.receive(&Message::PlayerParameters(ranges.clone()));
            self.stadium.types.iter().for_each(|kind| agent.receive(&Message::PlayerType(kind.clone())));
            self.agents[slot] = Some(agent);
        }
        if let Some(mut coach) = lineup.coach {
            coach.receive(&CoachMessage::Init { side });
            coach.receive(&CoachMessage::ServerParameters(Box::new(server)));
            coach.receive(&CoachMessage::PlayerParameters(ranges));
            self.stadium.types.iter().for_each(|kind| coach.receive(&CoachMessage::PlayerType(kind.clone())));
            self.dugouts.push(Dugout { coach, side, is_watching: false, commands: Vec::new() });
        }
    }

    /// Jumps to `situation`, which the next step shows to the agents. Before the first kick-off all are of type 0.
    #[cfg(test)]
    pub(crate) fn start_from(&mut self, situation: &Situation) {
        let stadium = &mut self.stadium;
        for slot in 0..SLOTS {
            stadium.leave(slot);
        }
        for &(side, number, motion) in &situation.players {
            if let Some(slot) = Frame::index(side, number).filter(|slot| self.agents[*slot].is_some()) {
                (stadium.players[slot].is_playing, stadium.players[slot].motion) = (true, motion);
            }
        }
        let time = situation.time.min(stadium.settings.full_time());
        stadium.clock = Moment { time, stoppage: 0 };
        stadium.referee.halves_played =
            (1..).take_while(|half| stadium.settings.end_of_half(*half) <= time).count() as u32;
        stadium.referee.previous_ball = situation.ball_position;
        stadium.award(situation.mode, situation.ball_position);
        stadium.ball.velocity = situation.ball_velocity;
        if let PlayMode::AfterGoal(side) = situation.mode {
            stadium.call(Call::Goal { side, total: stadium.squads[side.index()].goals });
        }
        self.commands.clear();
        self.has_begun = false;
    }

    /// Plays one cycle, and says whether the match goes on.
    ///
    /// Afterwards the agents have sensed, and decided on, the very state that [`Self::stadium`] shows.
    pub(crate) fn step(&mut self) -> bool {
        if self.has_begun {
            if self.stadium.is_over() {
                return false;
            }
            self.carry_out_commands();
            self.stadium.step();
            self.stadium.kick_off_when_due(&mut self.cycles_before_kick_off);
        }
        self.has_begun = true;
        self.events = std::mem::take(&mut self.stadium.events);
        self.consult_players();
        self.consult_coaches();
        !self.stadium.is_over()
    }

    /// As [`Self::step`], adding the cycle to the logs.
    pub(crate) fn step_recorded(&mut self, recorder: &mut Recorder) -> io::Result<bool> {
        if !self.has_begun {
            self.record_greetings(recorder)?;
        }
        let goes_on = self.step();
        recorder.events(&self.events)?;
        recorder.frame(&self.stadium.frame())?;
        for (side, command) in self.coach_commands() {
            recorder.command(&self.stadium, side, None, &command.to_string())?;
        }
        for (side, number, commands) in self.commands().filter(|(.., commands)| **commands != Commands::default()) {
            recorder.command(&self.stadium, side, Some(number), &commands.to_string())?;
        }
        Ok(goes_on)
    }

    /// A command log opens with each client's first message.
    fn record_greetings(&self, recorder: &mut Recorder) -> io::Result<()> {
        let players = self.stadium.players.iter().filter(|player| player.is_playing);
        let players = players.map(|player| (player.side, Some(player.number), player.is_goalie));
        for (side, number, is_goalie) in players.chain(self.dugouts.iter().map(|dugout| (dugout.side, None, false))) {
            let (team, goalie) = (self.stadium.team_name(side), if is_goalie { " (goalie)" } else { "" });
            recorder.command(&self.stadium, side, number, &format!("(init {team} (version 19){goalie})"))?;
        }
        Ok(())
    }

    /// The truth.
    pub(crate) fn stadium(&self) -> &Stadium {
        &self.stadium
    }

    #[cfg(test)]
    pub(super) fn stadium_mut(&mut self) -> &mut Stadium {
        &mut self.stadium
    }

    pub(crate) fn agent(&self, side: Side, number: u8) -> Option<&P> {
        self.agents[Frame::index(side, number)?].as_ref()
    }

    #[cfg(test)]
    pub(crate) fn agent_mut(&mut self, side: Side, number: u8) -> Option<&mut P> {
        self.agents[Frame::index(side, number)?].as_mut()
    }

    /// The calls and substitutions of the last step.
    #[cfg(test)]
    pub(crate) fn events(&self) -> &[(Moment, Event)] {
        &self.events
    }

    /// What each player has just decided, with its side and number. The next step carries it out.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (Side, u8, &Commands)> {
        let players = &self.stadium.players;
        self.commands.iter().map(|(slot, commands)| (players[*slot].side, players[*slot].number, commands))
    }

    pub(crate) fn coach_commands(&self) -> impl Iterator<Item = (Side, &CoachCommand)> {
        self.dugouts.iter().flat_map(|dugout| dugout.commands.iter().map(|command| (dugout.side, command)))
    }

    fn carry_out_commands(&mut self) {
        for Dugout { coach, side, is_watching, commands } in &mut self.dugouts {
            for command in commands.drain(..) {
                let outcome = match command {
                    CoachCommand::Watch => {
                        *is_watching = true;
                        Ok(())
                    }
                    CoachCommand::ChangePlayerType { number, type_id } => {
                        self.stadium.substitute(*side, number, type_id)
                    }
                    CoachCommand::Freeform(text) => self.stadium.advise(*side, &format!("(freeform \"{text}\")")),
                };
                match outcome {
                    Ok(()) => {}
                    Err(Complaint::Warning(word)) => coach.receive(&CoachMessage::Warning(word.to_owned())),
                    Err(Complaint::Error(word)) => coach.receive(&CoachMessage::Error(word.to_owned())),
                }
            }
        }
        for (slot, commands) in self.commands.drain(..) {
            if let (Err(complaint), Some(agent)) = (self.stadium.obey(slot, &commands), &mut self.agents[slot]) {
                agent.receive(&match complaint {
                    Complaint::Warning(word) => Message::Warning(word.to_owned()),
                    Complaint::Error(word) => Message::Error(word.to_owned()),
                });
            }
        }
    }

    fn consult_players(&mut self) {
        let (stadium, time) = (&self.stadium, self.stadium.clock.time);
        for (slot, (player, agent)) in stadium.players.iter().zip(&mut self.agents).enumerate() {
            let Some(agent) = agent else { continue };
            for message in self.events.iter().filter_map(|(clock, event)| tell_player(player.side, *clock, event)) {
                agent.receive(&message);
            }
            if !player.is_playing {
                continue;
            }
            agent.receive(&Message::Body(player.body_sense(time)));
            stadium.listen(slot, &mut self.senses.random, |utterance, _| {
                let speaker = match &stadium.players[utterance.speaker] {
                    _ if utterance.speaker == slot => Speaker::Myself,
                    mate if mate.side == player.side => Speaker::TeamMate(mate.number),
                    _ => Speaker::Opponent,
                };
                agent.receive(&Message::Speech { time, speaker, text: utterance.text.clone() });
            });
            if self.senses.is_sight_due(stadium, slot) {
                let mut sight = std::mem::take(&mut self.sight);
                (sight.time, sight.ball) = (time, None);
                sight.landmarks.clear();
                sight.lines.clear();
                sight.players.clear();
                self.senses.look(stadium, slot, &mut sight);
                let message = Message::See(sight);
                agent.receive(&message);
                if let Message::See(sight) = message {
                    self.sight = sight;
                }
            }
            self.commands.push((slot, agent.decide()));
        }
        // Who is first matters when a kick and a catch meet, and must favour neither team.
        self.commands.shuffle(&mut self.order);
    }

    fn consult_coaches(&mut self) {
        let stadium = &self.stadium;
        for Dugout { coach, side, is_watching, commands } in &mut self.dugouts {
            for utterance in &stadium.audible {
                coach.receive(&CoachMessage::Speech {
                    time: utterance.clock.time,
                    is_team_mate: stadium.players[utterance.speaker].side == *side,
                    number: stadium.players[utterance.speaker].number,
                    text: utterance.text.clone(),
                });
            }
            for message in self.events.iter().filter_map(|(clock, event)| tell_coach(*side, *clock, event)) {
                coach.receive(&message);
            }
            if *is_watching {
                coach.receive(&CoachMessage::See(stadium.global_sight(*side)));
            }
            *commands = coach.decide();
        }
    }
}

pub(super) fn tell_player(own: Side, Moment { time, .. }: Moment, event: &Event) -> Option<Message> {
    match event {
        Event::Call(call) => Some(Message::Referee { time, call: call.clone() }),
        &Event::Substitution { side, number, type_id } => {
            Some(Message::ChangePlayerType { number, type_id: (side == own).then_some(type_id) })
        }
        Event::Advice { side, message } if *side == own => {
            Some(Message::Speech { time, speaker: Speaker::Coach(own), text: freeform_text(message)?.to_owned() })
        }
        Event::Advice { .. } | Event::NewGoalie { .. } | Event::TossWon(_) => None,
    }
}

pub(super) fn tell_coach(own: Side, clock: Moment, event: &Event) -> Option<CoachMessage> {
    match tell_player(own, clock, event)? {
        Message::Referee { time, call } => Some(CoachMessage::Referee { time, call }),
        Message::ChangePlayerType { number, type_id } => Some(CoachMessage::ChangePlayerType { number, type_id }),
        _ => None,
    }
}
