//! The true state of a match, and one step of it. There is no I/O here.

use rand::SeedableRng;

use super::bench::Bench;
use super::footballer::{Footballer, SLOTS, TEAM_SIZE, slots_of};
use super::hearing::Utterance;
use super::noise::Noise;
use super::referee::Referee;
use super::{Seat, Settings, player_types};
use crate::soccer::gamelog::{Frame, Moment};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::{PlayerType, Random};
use crate::soccer::protocol::{Call, Card, PlayMode, Side};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ball {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    /// The sum of this cycle's kicks.
    pub(super) acceleration: Vector,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TeamState {
    /// `None` until its first player joins.
    pub(crate) name: Option<String>,
    pub(crate) goals: u32,
    pub(crate) penalties_scored: u32,
    pub(crate) penalties_missed: u32,
    /// How many have joined. A number is never given out twice.
    pub(crate) size: usize,
    pub(super) bench: Bench,
    /// Empty unless the coach gave one.
    pub(super) coach_name: String,
}

/// Something that the clients or the logs must be told.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Event {
    Call(Call),
    Substitution {
        side: Side,
        number: u8,
        type_id: u8,
    },
    NewGoalie {
        side: Side,
        number: u8,
    },
    /// A coach's message to its team, brackets and all: `(freeform "text")`.
    Advice {
        side: Side,
        message: String,
    },
    /// What a client sent, for the command log.
    Datagram(Seat, String),
    /// A tile of a team's logo, as the game log has it.
    Logo(String),
}

/// How a match stands, or how it ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scoreline {
    /// `[left, right]`, without the shoot-out.
    pub(crate) goals: [u32; 2],
    /// The shoot-out's goals, if there was one.
    pub(crate) penalties: Option<[u32; 2]>,
    /// If a coin decided the shoot-out.
    pub(crate) toss_winner: Option<Side>,
    pub(crate) time: u32,
}

/// Positions are as the left team sees them.
#[derive(Clone)]
pub(crate) struct Stadium {
    pub(crate) settings: Settings,
    pub(crate) types: Vec<PlayerType>,
    pub(crate) clock: Moment,
    /// What is added, with wrapping, to the time that clients are told. It keeps their clocks running from scene to scene.
    pub(super) clock_shift: u32,
    pub(crate) mode: PlayMode,
    pub(crate) ball: Ball,
    /// All 22, by [`Frame::index`].
    pub(crate) players: Vec<Footballer>,
    pub(crate) squads: [TeamState; 2],
    /// The slot of the goalie who holds the ball.
    pub(super) catcher: Option<usize>,
    pub(super) referee: Referee,
    /// False when the trainer has the match to itself: nothing is called, and the match has no end.
    pub(super) has_referee: bool,
    pub(super) noise: Box<dyn Noise>,
    /// What has yet to be announced, oldest first.
    pub(super) events: Vec<(Moment, Event)>,
    /// What has been said since the last step.
    pub(super) speech: Vec<Utterance>,
    /// What was said before the last step, and is heard now.
    pub(super) audible: Vec<Utterance>,
}

/// Independent generators for the parts of one match.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Types,
    Play,
    Senses,
    CommandOrder,
    Interference,
}

impl Stream {
    fn seed(self, match_seed: u64) -> u64 {
        match_seed ^ (self as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    pub(super) fn random(self, match_seed: u64) -> Random {
        Random::seed_from_u64(self.seed(match_seed))
    }
}

impl Stadium {
    pub(super) fn new(settings: &Settings, seed: u64) -> Self {
        let types = player_types::draw(settings, Stream::Types.seed(seed));
        let goals = [settings.rules.start_goal_l, settings.rules.start_goal_r];
        Self {
            settings: settings.clone(),
            clock: Moment::default(),
            clock_shift: 0,
            mode: PlayMode::BeforeKickOff,
            ball: Ball::default(),
            players: (0..SLOTS).map(|slot| Footballer::new(slot, &settings.server, &types[0])).collect(),
            types,
            squads: goals.map(|goals| TeamState { goals: goals as u32, ..TeamState::default() }),
            catcher: None,
            referee: Referee::new(),
            has_referee: true,
            noise: Box::new(Stream::Play.random(seed)),
            events: Vec::new(),
            speech: Vec::new(),
            audible: Vec::new(),
        }
    }

    /// The player with this number, if it is on the pitch.
    pub(crate) fn player(&self, side: Side, number: u8) -> Option<&Footballer> {
        Some(&self.players[Frame::index(side, number)?]).filter(|player| player.is_playing)
    }

    /// The slots and players of one team that are on the pitch.
    pub(super) fn team(&self, side: Side) -> impl Iterator<Item = (usize, &Footballer)> {
        slots_of(side).map(|slot| (slot, &self.players[slot])).filter(|(_, player)| player.is_playing)
    }

    pub(crate) fn team_name(&self, side: Side) -> &str {
        self.squads[side.index()].name.as_deref().unwrap_or("null")
    }

    /// The time as clients are told it.
    pub(super) fn told_time(&self) -> u32 {
        self.clock.time.wrapping_add(self.clock_shift)
    }

    pub(super) fn side_named(&self, name: &str) -> Option<Side> {
        Side::BOTH.into_iter().find(|side| self.squads[side.index()].name.as_deref() == Some(name))
    }

    /// Gives out the team's next number. `None` if the team is full, or would have two goalies.
    pub(super) fn join(&mut self, side: Side, name: &str, is_goalie: bool) -> Option<usize> {
        let squad = &mut self.squads[side.index()];
        if squad.size == TEAM_SIZE || is_goalie && self.players[slots_of(side)].iter().any(|player| player.is_goalie) {
            return None;
        }
        let slot = slots_of(side).start + squad.size;
        squad.size += 1;
        squad.name.get_or_insert_with(|| name.to_owned());
        self.players[slot].is_playing = true;
        self.players[slot].is_goalie = is_goalie;
        Some(slot)
    }

    pub(super) fn leave(&mut self, slot: usize) {
        self.catcher.take_if(|catcher| *catcher == slot);
        self.players[slot].go_to_bench();
    }

    pub(super) fn send_off(&mut self, slot: usize) {
        let player = &mut self.players[slot];
        player.card = Card::Red;
        let call = Call::RedCard { side: player.side, number: player.number };
        self.call(call);
        self.leave(slot);
    }

    pub(super) fn call(&mut self, call: Call) {
        self.events.push((self.clock, Event::Call(call)));
    }

    pub(super) fn announce(&mut self, word: impl Into<String>) {
        self.call(Call::Other(word.into()));
    }

    /// Whether a goal or an offence has stopped the clock. Players can still run.
    pub(super) fn is_interrupted(&self) -> bool {
        match self.mode {
            PlayMode::AfterGoal(_) => true,
            // Only a trainer calls these.
            PlayMode::FoulMultipleAttack(_) | PlayMode::FoulBallOut(_) => false,
            mode => mode.offender().is_some(),
        }
    }

    pub(super) fn is_clock_stopped(&self) -> bool {
        self.is_interrupted() || matches!(self.mode, PlayMode::BeforeKickOff | PlayMode::TimeOver)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.mode == PlayMode::TimeOver
    }

    /// Carries out the commands given since the last step, and lets the referee judge the result.
    pub(super) fn step(&mut self) {
        std::mem::swap(&mut self.speech, &mut self.audible);
        self.speech.clear();
        self.pass_on_advice();
        let mode = self.mode;
        if self.is_over() {
            self.clock.stoppage += 1;
        } else if self.is_clock_stopped() {
            self.catcher = None;
            self.move_everything();
            self.clock.stoppage += 1;
            self.judge();
            if mode != PlayMode::BeforeKickOff && self.mode != mode {
                self.tick();
            }
        } else {
            self.move_everything();
            self.tick();
            self.judge();
        }
        for player in &mut self.players {
            if player.is_playing {
                player.fitness.recover(&self.settings.server, &player.kind);
            }
            player.finish_cycle();
        }
    }

    fn tick(&mut self) {
        self.clock = Moment { time: self.clock.time + 1, stoppage: 0 };
    }

    pub(crate) fn scoreline(&self) -> Scoreline {
        let goals = [self.squads[0].goals, self.squads[1].goals];
        let had_shoot_out = self.squads.iter().any(|squad| squad.penalties_scored + squad.penalties_missed > 0);
        Scoreline {
            goals,
            penalties: had_shoot_out.then(|| [self.squads[0].penalties_scored, self.squads[1].penalties_scored]),
            toss_winner: self.referee.toss_winner,
            time: self.clock.time,
        }
    }
}
