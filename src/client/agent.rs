//! The player and the coach, as a session sees them.

use super::notice::Departure;
use super::pace::Timing;
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{
    Call, CoachCommand, CoachMessage, CommandCounts, Commands, Message, PlayMode, Side, Sight, parse_coach_message,
    parse_message_into,
};
use crate::team::coach::Coach;
use crate::team::player::Player;
use crate::team::trace::Tracer;

/// What a session itself needs to know of a message.
pub(crate) enum Meaning<'a> {
    Timing(Timing),
    Parameters(&'a ServerParameters),
    Error(&'a str),
    Warning(&'a str),
}

#[derive(Default)]
pub(crate) struct Decision {
    /// Commands that need a datagram each.
    pub(super) alone: Vec<CoachCommand>,
    /// Commands that share a datagram with `(done)`.
    pub(super) together: Commands,
    pub(super) has_body_command: bool,
}

pub(crate) trait Agent {
    type Message;
    /// The command that follows the handshake.
    const OPENING: &str;

    fn parse(&mut self, datagram: &[u8]) -> Option<Self::Message>;
    fn meaning(message: &Self::Message) -> Meaning<'_>;
    fn receive(&mut self, message: Self::Message);
    fn decide(&mut self) -> Decision;
    /// Work that can wait until the commands are on their way.
    fn after_sending(&mut self, _commands: &Commands) {}
    fn expects_sight(&self) -> bool;
    fn departure(&self) -> Option<Departure>;
}

pub(crate) struct PlayerAgent {
    player: Player,
    team_name: String,
    number: u8,
    side: Option<Side>,
    is_sent_off: bool,
    tracer: Option<Tracer>,
    /// The lists of the last `see`, whose room the next one takes.
    spare_sight: Sight,
}

impl PlayerAgent {
    pub(crate) fn new(mut player: Player, team_name: &str, number: u8, tracer: Option<Tracer>) -> Self {
        if tracer.is_some() {
            player.explain_itself();
        }
        let (team_name, spare_sight) = (team_name.into(), Sight::default());
        Self { player, team_name, number, side: None, is_sent_off: false, tracer, spare_sight }
    }
}

impl Agent for PlayerAgent {
    type Message = Message;
    /// Without it the server keeps the coach's words from the player.
    // Opponents' speech is ignored anyway.
    const OPENING: &str = "(clang (ver 7 8))(ear (off opp))";

    fn parse(&mut self, datagram: &[u8]) -> Option<Message> {
        parse_message_into(datagram, &self.team_name, &mut self.spare_sight)
    }

    fn meaning(message: &Message) -> Meaning<'_> {
        match message {
            Message::Body(body) => {
                let CommandCounts { kick, dash, turn, catch, moves, tackle, .. } = body.counts;
                let body_commands = [kick, dash, turn, catch, moves, tackle].map(u64::from).iter().sum();
                Meaning::Timing(Timing::Cycle { time: body.time, body_commands })
            }
            Message::See(sight) => Meaning::Timing(Timing::Sight { time: sight.time }),
            Message::Think => Meaning::Timing(Timing::Think),
            Message::ServerParameters(server) => Meaning::Parameters(server),
            Message::Error(reason) => Meaning::Error(reason),
            Message::Warning(reason) => Meaning::Warning(reason),
            _ => Meaning::Timing(Timing::Other),
        }
    }

    fn receive(&mut self, message: Message) {
        self.player.receive(&message);
        match message {
            Message::See(sight) => self.spare_sight = sight,
            Message::Init { side, .. } | Message::Reconnect { side, .. } => self.side = Some(side),
            Message::Referee { call: Call::RedCard { side, number }, .. } => {
                self.is_sent_off |= Some(side) == self.side && number == self.number;
            }
            _ => {}
        }
    }

    fn decide(&mut self) -> Decision {
        let together = self.player.decide();
        Decision { has_body_command: together.body.is_some(), together, ..Decision::default() }
    }

    fn after_sending(&mut self, commands: &Commands) {
        // A full disk is no reason to leave the pitch.
        if let Some(Err(error)) = self.tracer.as_mut().map(|tracer| tracer.record(&self.player, commands)) {
            tracing::warn!("playing on without a trace: {error}");
            self.tracer = None;
        }
    }

    fn expects_sight(&self) -> bool {
        self.player.expects_sight()
    }

    fn departure(&self) -> Option<Departure> {
        if self.is_sent_off {
            Some(Departure::SentOff)
        } else {
            self.player.is_finished().then_some(Departure::MatchOver)
        }
    }
}

pub(crate) struct CoachAgent {
    coach: Coach,
    team_name: String,
    is_over: bool,
}

impl CoachAgent {
    pub(crate) fn new(coach: Coach, team_name: &str) -> Self {
        Self { coach, team_name: team_name.to_owned(), is_over: false }
    }
}

impl Agent for CoachAgent {
    type Message = CoachMessage;
    /// A coach's cycles begin with what it sees, so this cannot wait for its first decision.
    const OPENING: &str = "(eye on)";

    fn parse(&mut self, datagram: &[u8]) -> Option<CoachMessage> {
        parse_coach_message(datagram, &self.team_name)
    }

    fn meaning(message: &CoachMessage) -> Meaning<'_> {
        match message {
            CoachMessage::See(sight) => Meaning::Timing(Timing::Cycle { time: sight.time, body_commands: 0 }),
            CoachMessage::Think => Meaning::Timing(Timing::Think),
            CoachMessage::ServerParameters(server) => Meaning::Parameters(server),
            CoachMessage::Error(reason) => Meaning::Error(reason),
            CoachMessage::Warning(reason) => Meaning::Warning(reason),
            _ => Meaning::Timing(Timing::Other),
        }
    }

    fn receive(&mut self, message: CoachMessage) {
        self.is_over |= matches!(message, CoachMessage::Referee { call: Call::Mode(PlayMode::TimeOver), .. });
        self.coach.receive(&message);
    }

    fn decide(&mut self) -> Decision {
        Decision { alone: self.coach.decide(), ..Decision::default() }
    }

    fn expects_sight(&self) -> bool {
        false
    }

    fn departure(&self) -> Option<Departure> {
        self.is_over.then_some(Departure::MatchOver)
    }
}
