//! A match in one process: the agents get typed messages, and a seed fixes everything.

use std::io;

use rand::Rng;
use rand::seq::SliceRandom;

use super::actions::Complaint;
use super::bench::freeform_text;
use super::footballer::SLOTS;
use super::stadium::{Event, Stadium, Stream};
use super::vision::Senses;
use super::{Recorder, Settings};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::physics::Random;
use crate::soccer::protocol::{CoachCommand, CoachMessage, Commands, Message, Side, Sight, Speaker};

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

pub(super) struct Dugout {
    coach: Box<dyn CoachAgent>,
    side: Side,
    is_watching: bool,
    commands: Vec<CoachCommand>,
}

pub(crate) struct Match<P> {
    pub(super) stadium: Stadium,
    senses: Senses,
    /// By slot.
    pub(super) agents: Vec<Option<P>>,
    pub(super) dugouts: Vec<Dugout>,
    /// This cycle's commands, in the order in which they reach the server.
    pub(super) commands: Vec<(usize, Commands)>,
    order: Random,
    events: Vec<(Moment, Event)>,
    /// Kept for its buffers.
    sight: Sight,
    pub(super) has_begun: bool,
    cycles_before_kick_off: i32,
    /// The chance that a listener misses what another player says, and the generator that decides it.
    pub(super) lost_message_share: f64,
    interference: Random,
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
            lost_message_share: 0.0,
            interference: Stream::Interference.random(seed),
        };
        for (side, lineup) in Side::BOTH.into_iter().zip(lineups) {
            game.connect(side, lineup);
        }
        game
    }

    fn connect(&mut self, side: Side, lineup: Lineup<P>) {
        let Settings { server, types: ranges, .. } = self.stadium.settings.clone();
        let ranges: Vec<_> = ranges.entries().into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let types = super::text::announced_types(&self.stadium);
        for (place, mut agent) in lineup.players.into_iter().enumerate() {
            let Some(slot) = self.stadium.join(side, &lineup.name, place == 0) else { break };
            agent.receive(&Message::Init { side, number: self.stadium.players[slot].number, mode: self.stadium.mode });
            agent.receive(&Message::ServerParameters(Box::new(server.clone())));
            agent.receive(&Message::PlayerParameters(ranges.clone()));
            types.iter().for_each(|kind| agent.receive(&Message::PlayerType(kind.clone())));
            self.agents[slot] = Some(agent);
        }
        if let Some(mut coach) = lineup.coach {
            coach.receive(&CoachMessage::Init { side });
            coach.receive(&CoachMessage::ServerParameters(Box::new(server)));
            coach.receive(&CoachMessage::PlayerParameters(ranges));
            types.iter().for_each(|kind| coach.receive(&CoachMessage::PlayerType(kind.clone())));
            self.dugouts.push(Dugout { coach, side, is_watching: false, commands: Vec::new() });
        }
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

    pub(crate) fn agent_mut(&mut self, side: Side, number: u8) -> Option<&mut P> {
        self.agents[Frame::index(side, number)?].as_mut()
    }

    /// The calls and substitutions of the last step.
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

    pub(super) fn carry_out_commands(&mut self) {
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
                let may_be_lost = self.lost_message_share > 0.0 && utterance.speaker != slot;
                if !(may_be_lost && self.interference.random::<f64>() < self.lost_message_share) {
                    agent.receive(&Message::Speech { time, speaker, text: utterance.text.clone() });
                }
            });
            if self.senses.is_sight_due(stadium, slot) {
                send_sight(stadium, slot, &mut self.senses, &mut self.sight, agent);
            }
            self.commands.push((slot, agent.decide()));
        }
        // Who is first matters when a kick and a catch meet, and must favour neither team.
        self.commands.shuffle(&mut self.order);
    }

    /// Gives a player a `see`, due or not.
    pub(super) fn show(&mut self, slot: usize) {
        if let Some(agent) = &mut self.agents[slot] {
            send_sight(&self.stadium, slot, &mut self.senses, &mut self.sight, agent);
        }
    }

    pub(super) fn consult_coaches(&mut self) {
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

/// `buffers` is lent to the message, and comes back with its room kept.
fn send_sight(stadium: &Stadium, slot: usize, senses: &mut Senses, buffers: &mut Sight, agent: &mut impl PlayerAgent) {
    let mut sight = Sight { time: stadium.clock.time, ..buffers.emptied() };
    senses.look(stadium, slot, &mut sight);
    let message = Message::See(sight);
    agent.receive(&message);
    if let Message::See(sight) = message {
        *buffers = sight;
    }
}

pub(super) fn tell_player(own: Side, Moment { time, .. }: Moment, event: &Event) -> Option<Message> {
    match event {
        Event::Call(call) => Some(Message::Referee { time, call: call.clone() }),
        &Event::Substitution { side, number, type_id } => {
            Some(Message::ChangePlayerType { number, type_id: (side == own).then_some(type_id) })
        }
        Event::Advice { side, message } if *side == own => {
            Some(Message::Speech { time, speaker: Speaker::Coach(own), text: freeform_text(message)?.into() })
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
