//! The player and the coach, as a session sees them.

use super::notice::Departure;
use crate::soccer::protocol::{Call, CoachCommand, Commands, Message, PlayMode, Side};
use crate::team::coach::Coach;
use crate::team::player::{Action, Observation, Player, Waking};
use crate::team::trace::Tracer;

#[derive(Default)]
pub(crate) struct Decision {
    /// Commands that need a datagram each.
    pub(super) alone: Vec<CoachCommand>,
    /// Commands that share a datagram with `(done)`.
    pub(super) together: Commands,
}

pub(crate) trait Agent {
    /// The command that follows the handshake.
    const OPENING: &str;

    fn receive(&mut self, message: Message);
    fn decide(&mut self) -> Decision;
    /// Work that can wait until the commands are on their way.
    fn after_sending(&mut self, _commands: &Commands) {}
    fn expects_sight(&self) -> bool;
    fn departure(&self) -> Option<Departure>;
}

/// Makes the choices of some of a team's players.
pub struct Policy {
    /// The numbers of the roles that it plays.
    pub learners: Vec<u8>,
    /// In which cycles it is asked.
    pub waking: Waking,
    /// Nothing if it has failed, which ends the team's match.
    pub choose: Box<dyn FnMut(Observation) -> Option<Action>>,
}

pub(crate) struct PlayerAgent {
    player: Player,
    policy: Option<Policy>,
    has_policy_failed: bool,
    number: u8,
    side: Option<Side>,
    is_sent_off: bool,
    tracer: Option<Tracer>,
}

impl PlayerAgent {
    pub(crate) fn new(mut player: Player, number: u8, tracer: Option<Tracer>, policy: Option<Policy>) -> Self {
        policy.iter().for_each(|policy| player.learn_when(policy.waking));
        if tracer.is_some() {
            player.explain_itself();
        }
        Self { player, policy, has_policy_failed: false, number, side: None, is_sent_off: false, tracer }
    }
}

impl Agent for PlayerAgent {
    /// Without it the server keeps the coach's words from the player.
    // Opponents' speech is ignored anyway.
    const OPENING: &str = "(clang (ver 7 8))(ear (off opp))";

    fn receive(&mut self, message: Message) {
        self.player.receive(&message);
        match message {
            Message::Init { side, .. } | Message::Reconnect { side, .. } => self.side = Some(side),
            Message::Referee { call: Call::RedCard { side, number }, .. } => {
                self.is_sent_off |= Some(side) == self.side && number == self.number;
            }
            _ => {}
        }
    }

    fn decide(&mut self) -> Decision {
        let mut together = self.player.decide();
        if let Some(policy) = &mut self.policy
            && self.player.is_awake()
        {
            let action = (policy.choose)(self.player.observation());
            self.has_policy_failed |= action.is_none();
            together = self.player.act(action.unwrap_or(Action::Rules)).unwrap_or(together);
        }
        Decision { together, ..Decision::default() }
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
        if self.has_policy_failed {
            Some(Departure::PolicyFailed)
        } else if self.is_sent_off {
            Some(Departure::SentOff)
        } else {
            self.player.is_finished().then_some(Departure::MatchOver)
        }
    }
}

pub(crate) struct CoachAgent {
    coach: Coach,
    is_over: bool,
}

impl CoachAgent {
    pub(crate) fn new(coach: Coach) -> Self {
        Self { coach, is_over: false }
    }
}

impl Agent for CoachAgent {
    /// A coach's cycles begin with what it sees, so this cannot wait for its first decision.
    const OPENING: &str = "(eye on)";

    fn receive(&mut self, message: Message) {
        self.is_over |= matches!(message, Message::Referee { call: Call::Mode(PlayMode::TimeOver), .. });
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
