//! The seats in process. Their agents get typed messages, and decide at once.

use rand::seq::SliceRandom;

use super::Match;
use super::Settings;
use super::actions::Complaint;
use super::bench::freeform_text;
use super::footballer::{SLOTS, TEAM_SIZE};
use super::stadium::{Event, Stadium};
use super::text::announced_types;
use super::vision::Senses;
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::protocol::{CoachCommand, Commands, Message, Side, Sight, Speaker};

/// A player's state machine. It gets a cycle's messages, and is then asked once what it does.
pub(crate) trait PlayerAgent {
    fn receive(&mut self, message: &Message);
    fn decide(&mut self) -> Commands;
}

/// An online coach's state machine, driven in the same way.
pub(crate) trait CoachAgent: Send {
    fn receive(&mut self, message: &Message);
    fn decide(&mut self) -> Vec<CoachCommand>;
    fn duplicate(&self) -> Box<dyn CoachAgent>;
}

impl Clone for Box<dyn CoachAgent> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// One team's agents.
pub(crate) struct Lineup<P> {
    pub(crate) name: String,
    /// In number order from the goalie, who is 1. Any beyond eleven are left out.
    pub(crate) players: Vec<P>,
    pub(crate) coach: Option<Box<dyn CoachAgent>>,
}

#[derive(Clone)]
pub(super) struct SeatedCoach {
    coach: Box<dyn CoachAgent>,
    pub(super) side: Side,
    is_watching: bool,
    commands: Vec<CoachCommand>,
}

#[derive(Clone)]
pub(super) struct Agents<P> {
    /// By slot.
    pub(super) players: Vec<Option<P>>,
    pub(super) coaches: Vec<SeatedCoach>,
    /// This cycle's commands, in the order in which they reach the server.
    pub(super) commands: Vec<(usize, Commands)>,
}

impl<P> Default for Agents<P> {
    fn default() -> Self {
        Self { players: (0..SLOTS).map(|_| None).collect(), coaches: Vec::new(), commands: Vec::new() }
    }
}

impl<P: PlayerAgent> Match<P> {
    pub(super) fn seat(&mut self, side: Side, lineup: Lineup<P>) {
        let Settings { server, types: ranges, empty_seats, .. } = &self.stadium.settings;
        let ranges = ranges.entries().into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let mut parameters =
            vec![Message::ServerParameters(Box::new(server.clone())), Message::PlayerParameters(ranges)];
        parameters.extend(announced_types(&self.stadium).into_iter().map(Message::PlayerType));
        for (place, mut agent) in lineup.players.into_iter().take(TEAM_SIZE - empty_seats).enumerate() {
            let Some(slot) = self.stadium.join(side, &lineup.name, place == 0) else { break };
            agent.receive(&Message::Init { side, number: self.stadium.players[slot].number, mode: self.stadium.mode });
            parameters.iter().for_each(|message| agent.receive(message));
            self.agents.players[slot] = Some(agent);
        }
        if let Some(mut coach) = lineup.coach {
            coach.receive(&Message::CoachInit { side });
            parameters.iter().for_each(|message| coach.receive(message));
            self.agents.coaches.push(SeatedCoach { coach, side, is_watching: false, commands: Vec::new() });
        }
    }

    pub(crate) fn agent(&self, side: Side, number: u8) -> Option<&P> {
        self.agents.players[Frame::index(side, number)?].as_ref()
    }

    pub(crate) fn agent_mut(&mut self, side: Side, number: u8) -> Option<&mut P> {
        self.agents.players[Frame::index(side, number)?].as_mut()
    }

    /// What each player has just decided, with its side and number. The next step carries it out.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (Side, u8, &Commands)> {
        let players = &self.stadium.players;
        self.agents.commands.iter().map(|(slot, commands)| (players[*slot].side, players[*slot].number, commands))
    }

    /// Lets a player that has just decided think again. If it gives commands, they take the place of the first.
    pub(crate) fn revise(&mut self, side: Side, number: u8, think: impl FnOnce(&mut P) -> Option<Commands>) {
        let decided = self.agents.commands.iter_mut().find(|(slot, _)| Frame::index(side, number) == Some(*slot));
        if let Some((slot, commands)) = decided
            && let Some(revised) = self.agents.players[*slot].as_mut().and_then(think)
        {
            *commands = revised;
        }
    }

    pub(crate) fn coach_commands(&self) -> impl Iterator<Item = (Side, &CoachCommand)> {
        self.agents.coaches.iter().flat_map(|coach| coach.commands.iter().map(|command| (coach.side, command)))
    }

    pub(super) fn carry_out_commands(&mut self) {
        for SeatedCoach { coach, side, is_watching, commands } in &mut self.agents.coaches {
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
                outcome.unwrap_or_else(|complaint| coach.receive(&complaint.into()));
            }
        }
        let earlier = self.stadium.speech.len();
        for (slot, commands) in self.agents.commands.drain(..) {
            if let (Err(complaint), Some(agent)) = (self.stadium.obey(slot, &commands), &mut self.agents.players[slot])
            {
                agent.receive(&complaint.into());
            }
        }
        self.relay_speech(earlier);
    }

    pub(super) fn consult_players(&mut self) {
        let (stadium, time) = (&self.stadium, self.stadium.clock.time);
        for (slot, (player, agent)) in stadium.players.iter().zip(&mut self.agents.players).enumerate() {
            let Some(agent) = agent else { continue };
            for message in self.events.iter().filter_map(|(clock, event)| message_for(player.side, *clock, event)) {
                agent.receive(&message);
            }
            if !player.is_playing {
                continue;
            }
            agent.receive(&Message::Body(player.body_sense(time)));
            self.senses.hear(stadium, slot, |utterance, _| {
                let speaker = match &stadium.players[utterance.speaker] {
                    _ if utterance.speaker == slot => Speaker::Myself,
                    mate if mate.side == player.side => Speaker::TeamMate(mate.number),
                    _ => Speaker::Opponent,
                };
                agent.receive(&Message::Speech { time, speaker, text: utterance.text.clone() });
            });
            if self.senses.is_sight_due(stadium, slot) {
                send_sight(stadium, slot, &mut self.senses, agent);
            }
            self.agents.commands.push((slot, agent.decide()));
        }
        self.agents.commands.shuffle(&mut self.order);
    }

    /// Gives a player a `see`, due or not.
    pub(super) fn show(&mut self, slot: usize) {
        if let Some(agent) = &mut self.agents.players[slot] {
            send_sight(&self.stadium, slot, &mut self.senses, agent);
        }
    }

    pub(super) fn consult_coaches(&mut self) {
        let stadium = &self.stadium;
        for SeatedCoach { coach, side, is_watching, commands } in &mut self.agents.coaches {
            for message in self.events.iter().filter_map(|(clock, event)| message_for(*side, *clock, event)) {
                coach.receive(&message);
            }
            if *is_watching {
                coach.receive(&Message::GlobalSee(stadium.global_sight(*side)));
            }
            *commands = coach.decide();
        }
    }
}

fn send_sight(stadium: &Stadium, slot: usize, senses: &mut Senses, agent: &mut impl PlayerAgent) {
    let mut sight = Sight { time: stadium.clock.time, ..Sight::default() };
    senses.look(stadium, slot, &mut sight);
    agent.receive(&Message::See(sight));
}

pub(super) fn message_for(own: Side, Moment { time, .. }: Moment, event: &Event) -> Option<Message> {
    match event {
        Event::Call(call) => Some(Message::Referee { time, call: call.clone() }),
        &Event::Substitution { side, number, type_id } => {
            Some(Message::ChangePlayerType { number, type_id: (side == own).then_some(type_id) })
        }
        Event::Advice { side, message } if *side == own => {
            Some(Message::Speech { time, speaker: Speaker::Coach(own), text: freeform_text(message)?.into() })
        }
        _ => None,
    }
}

impl From<Complaint> for Message {
    fn from(complaint: Complaint) -> Self {
        match complaint {
            Complaint::Warning(word) => Self::Warning(word.to_owned()),
            Complaint::Error(word) => Self::Error(word.to_owned()),
        }
    }
}
