//! The online coach: it picks the line-up, tells the players the opponents' types, replaces the exhausted, and follows its rules.

mod fatigue;
mod line_up;
mod rules;
#[cfg(test)]
mod tests;
mod touchline;
mod type_guess;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::fatigue::Fatigue;
use self::line_up::{TypeChoice, Wishes, choosing_order};
use self::rules::CoachRules;
use self::touchline::Touchline;
use self::type_guess::TypeGuess;
use crate::soccer::physics::{PlayerType, ServerParameters};
use crate::soccer::protocol::{
    Call, Calls, CoachCommand, GlobalSight, Message, OpponentTypes, PlayMode, Side, encode_opponent_types,
};
use crate::team::files::Team;
use crate::team::world::Timetable;

/// Cycles to wait for the server to confirm a change of type.
const CONFIRMATION_CYCLES: u32 = 5;
/// How often one change of the line-up is asked for, in case datagrams are lost.
const LINE_UP_ATTEMPTS: u32 = 4;
/// The fewest cycles between two freeform messages, of which a match allows few.
const SPEECH_GAP: u32 = 20;
/// Cycles after which the same news is told again, for a player that missed it.
const REMINDER_GAP: u32 = 600;
/// An opponent whose type is known is checked only once in so many cycles.
const SECOND_LOOK_GAP: u32 = 4;
/// A substitution is not spent when a rest is fewer cycles away than this: stamina in hand lasts about as long.
const SHORTEST_SPELL: u32 = 100;

/// One of our own players.
#[derive(Clone, Copy)]
struct OwnPlayer {
    /// Nothing until the server has announced a change from type 0.
    type_id: Option<u8>,
    fatigue: Fatigue,
    line_up_attempts: u32,
}

#[derive(Clone)]
pub(crate) struct Coach {
    wishes: [Wishes; 11],
    side: Side,
    server: ServerParameters,
    types: BTreeMap<u8, PlayerType>,
    /// How often one type may be fielded.
    most_uses: usize,
    is_default_unlimited: bool,
    substitutions_left: usize,
    /// The types of players that have been taken off, which still count as used.
    retired: Vec<u8>,
    players: [OwnPlayer; 11],
    type_guesses: [TypeGuess; 11],
    touchline: Touchline,
    sight: Option<GlobalSight>,
    /// Counts sights, and so runs on while the clock is stopped.
    cycle: u32,
    next_change_cycle: u32,
    /// What was last told, and in which cycle.
    told: (OpponentTypes, u32),
    speeches: i32,
    rules: Option<CoachRules>,
    /// What it last told of those.
    told_calls: (Calls, u32),
}

impl Coach {
    pub(crate) fn new(team: Arc<Team>) -> Self {
        let wishes = std::array::from_fn(|index| Wishes::of(team.role(index as u8 + 1).parameters()));
        Self { rules: CoachRules::new(team), ..Self::with_wishes(wishes) }
    }

    fn with_wishes(wishes: [Wishes; 11]) -> Self {
        let server = ServerParameters::default();
        let fatigue = Fatigue::fresh(&server);
        Self {
            wishes,
            side: Side::Left,
            server,
            types: BTreeMap::new(),
            most_uses: 1,
            is_default_unlimited: false,
            substitutions_left: 3,
            retired: Vec::new(),
            players: [OwnPlayer { type_id: None, fatigue, line_up_attempts: 0 }; 11],
            type_guesses: Default::default(),
            touchline: Touchline::default(),
            sight: None,
            cycle: 0,
            next_change_cycle: 0,
            told: ([None; 11], 0),
            speeches: 0,
            rules: None,
            told_calls: (Calls::default(), 0),
        }
    }

    pub(crate) fn receive(&mut self, message: &Message) {
        self.rules.iter_mut().for_each(|rules| rules.receive(message, self.side, &self.server));
        match message {
            Message::CoachInit { side } => self.side = *side,
            Message::ServerParameters(server) => {
                self.server = (**server).clone();
                self.refresh(0);
            }
            Message::PlayerParameters(entries) => {
                let value = |name: &str| entries.iter().find(|entry| entry.0 == name)?.1.parse().ok();
                self.most_uses = value("pt_max").unwrap_or(self.most_uses);
                self.is_default_unlimited = value("allow_mult_default_type") == Some(1);
                self.substitutions_left = value("subs_max").unwrap_or(self.substitutions_left);
            }
            Message::PlayerType(kind) => self.types.extend(u8::try_from(kind.id).map(|id| (id, kind.clone()))),
            Message::ChangePlayerType { number: number @ 1..=11, type_id } => {
                self.note_change(usize::from(number - 1), *type_id);
            }
            Message::GlobalSee(sight) => self.watch(sight),
            Message::Referee { time, call } => {
                if self.touchline.is_interval() && matches!(call, Call::Mode(PlayMode::KickOff(_))) {
                    self.refresh(*time);
                }
                self.touchline.hear(*time, call);
            }
            // A coach that joined late does not know how many substitutions were made before.
            Message::Warning(reason) if reason == "no_subs_left" => self.substitutions_left = 0,
            _ => {}
        }
    }

    /// Once a cycle, after that cycle's messages.
    pub(crate) fn decide(&mut self) -> Vec<CoachCommand> {
        let Some(sight) = self.sight.take() else { return vec![CoachCommand::Watch] };
        let mut commands = Vec::new();
        let is_stoppage = self.touchline.is_stoppage(&self.server, self.side, &sight);
        if self.cycle >= self.next_change_cycle {
            if sight.time == 0 {
                commands = self.line_up(&sight);
            } else if is_stoppage {
                commands.extend(self.substitution(&sight));
            }
            if !commands.is_empty() {
                self.next_change_cycle = self.cycle + CONFIRMATION_CYCLES;
            }
        }
        if is_stoppage || self.touchline.is_speech_window(&self.server, sight.time) {
            commands.extend(self.calls().or_else(|| self.news()));
        }
        self.sight = Some(sight);
        commands
    }

    /// The start of a normal half restores everything, and that of extra time the capacity alone.
    fn refresh(&mut self, time: u32) {
        let (normal_end, fresh) = (Timetable::new(&self.server).normal_end, Fatigue::fresh(&self.server));
        for own in &mut self.players {
            if time < normal_end {
                own.fatigue = fresh;
            } else if time == normal_end {
                own.fatigue.fitness.capacity = fresh.fitness.capacity;
            }
        }
    }

    fn note_change(&mut self, index: usize, type_id: Option<u8>) {
        if type_id.is_none() {
            self.type_guesses[index] = TypeGuess::default();
            return;
        }
        let own = self.players[index];
        if own.type_id != type_id && self.sight.as_ref().is_some_and(|sight| sight.time > 0) {
            self.retired.push(own.type_id.unwrap_or(0));
            self.substitutions_left = self.substitutions_left.saturating_sub(1);
        }
        self.players[index] = OwnPlayer { type_id, fatigue: Fatigue::fresh(&self.server), ..own };
    }

    fn watch(&mut self, sight: &GlobalSight) {
        self.cycle += 1;
        self.touchline.tick();
        let earlier = self.sight.as_ref().map_or(&[][..], |sight| &sight.players);
        for player in sight.players.iter().filter(|player| (1..=11).contains(&player.number)) {
            let same = earlier.iter().rfind(|it| it.number == player.number && it.is_team_mate == player.is_team_mate);
            let Some(before) = same.map(|it| it.motion) else { continue };
            let index = usize::from(player.number - 1);
            let own = &mut self.players[index];
            if !player.is_team_mate {
                let guess = &mut self.type_guesses[index];
                if guess.verdict.is_none() || self.cycle.is_multiple_of(SECOND_LOOK_GAP) {
                    guess.watch(before, player.motion, &self.types);
                }
            } else if let Some(kind) = self.types.get(&own.type_id.unwrap_or(0)) {
                own.fatigue.follow(&self.server, kind, before, player.motion);
            }
        }
        if sight.time % 500 == 499 {
            let capacities = self.players.map(|own| own.fatigue.fitness.capacity.round());
            tracing::debug!("coach: at {} the stamina capacities are reckoned at {capacities:?}", sight.time);
        }
        self.sight = Some(sight.clone());
    }

    /// Changes are free until the clock starts. All go at once, because the kick-off may come at any moment.
    fn line_up(&mut self, sight: &GlobalSight) -> Vec<CoachCommand> {
        let line_up = TypeChoice::new(&self.server, &self.types).line_up(&self.wishes, self.most_uses);
        let mut commands = Vec::new();
        for ((number, own), wanted) in (1..).zip(&mut self.players).zip(line_up) {
            if let Some(type_id) = wanted
                && own.type_id != wanted
                && own.line_up_attempts < LINE_UP_ATTEMPTS
                && is_on_pitch(sight, number)
            {
                own.line_up_attempts += 1;
                commands.push(CoachCommand::ChangePlayerType { number, type_id });
            }
        }
        commands
    }

    fn substitution(&self, sight: &GlobalSight) -> Option<CoachCommand> {
        if self.substitutions_left == 0 || Timetable::new(&self.server).cycles_to_rest(sight.time) < SHORTEST_SPELL {
            return None;
        }
        let type_choice = TypeChoice::new(&self.server, &self.types);
        let fielded = self.players.map(|own| own.type_id.unwrap_or(0));
        let is_free = |id| fielded.iter().chain(&self.retired).filter(|&&used| used == id).count() < self.most_uses;
        // rcssserver announces the replacement of a player that it left with type 0, but does not make it.
        let is_replaceable = |&index: &usize| {
            is_on_pitch(sight, index as u8 + 1) && (self.players[index].type_id.is_some() || self.is_default_unlimited)
        };
        let capacity = |index: usize| self.players[index].fatigue.fitness.capacity;
        // The types left on the bench are the poorer ones, so a tired player stays on if a break will restore it.
        let is_last_half = Timetable::new(&self.server).is_last_half(sight.time);
        let can_tire = self.server.stamina_capacity >= 0.0 && !self.touchline.is_interval() && is_last_half;
        let exhausted = (0..11)
            .filter(|&index| can_tire && capacity(index) < self.wishes[index].least_capacity)
            .filter(is_replaceable)
            .min_by(|&first, &second| capacity(first).total_cmp(&capacity(second)));
        // A coach that missed the kick-off mends the line-up as far as it can, keeping one change for exhaustion.
        let is_ill_suited = |&index: &usize| {
            let worth = |id| type_choice.worth(id, &self.wishes[index]);
            self.players[index].line_up_attempts == 0
                && self.substitutions_left > 1
                && type_choice.best(&self.wishes[index], is_free).is_some_and(|id| worth(id) > worth(fielded[index]))
        };
        let is_wanted_off = |index: &usize| self.rules.as_ref().is_some_and(|rules| rules.wants_off(*index));
        let index = (0..11)
            .filter(is_wanted_off)
            .find(is_replaceable)
            .or(exhausted)
            .or_else(|| choosing_order(&self.wishes).into_iter().filter(is_replaceable).find(is_ill_suited))?;
        let (number, type_id) = (index as u8 + 1, type_choice.best(&self.wishes[index], is_free)?);
        tracing::info!("coach: type {type_id} comes on for player {number} at {}", sight.time);
        Some(CoachCommand::ChangePlayerType { number, type_id })
    }

    fn calls(&mut self) -> Option<CoachCommand> {
        let (calls, (told, told_at)) = (self.rules.as_ref()?.calls(), self.told_calls);
        let is_due = calls != told || (calls != Calls::default() && self.cycle - told_at >= REMINDER_GAP);
        if !is_due
            || self.speeches == self.server.say_coach_cnt_max
            || (told_at > 0 && self.cycle - told_at < SPEECH_GAP)
        {
            return None;
        }
        (self.told_calls, self.speeches) = ((calls, self.cycle), self.speeches + 1);
        Some(CoachCommand::Freeform(calls.encoded()))
    }

    fn news(&mut self) -> Option<CoachCommand> {
        let known = self.type_guesses.each_ref().map(|guess| guess.verdict);
        let (told, told_at) = self.told;
        let gap = if known == told { REMINDER_GAP } else { SPEECH_GAP };
        let is_too_soon = self.speeches > 0 && self.cycle - told_at < gap;
        if known == [None; 11] || is_too_soon || self.speeches == self.server.say_coach_cnt_max {
            return None;
        }
        self.told = (known, self.cycle);
        self.speeches += 1;
        Some(CoachCommand::Freeform(encode_opponent_types(&known)))
    }
}

fn is_on_pitch(sight: &GlobalSight, number: u8) -> bool {
    sight.players.iter().any(|player| player.is_team_mate && player.number == number)
}
