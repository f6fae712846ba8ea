//! One player: sensor messages in, commands out. It has no socket, clock or thread, and no other source of knowledge.

mod account;
mod casting;
mod codec;
mod curiosity;
mod duel_gaze;
mod exploration;
mod gaze;
mod judge;
mod laws;
mod learner;
mod obedience;
mod overruling;
mod planning;
mod radio;
mod routine;
#[cfg(test)]
mod tests;
mod thought;
mod weighing;

use std::sync::Arc;

use crate::engines::agenda::Act;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::{
    Attention, BodyCommand, BodySense, Calls, Commands, Message, PlayMode, Side, Sight, Speaker, decode_opponent_types,
};
use crate::team::files::routine::Routine;
use crate::team::files::{Role, Team};
use crate::team::prediction::judging::Evidence;
use crate::team::prediction::{Play, Prediction};
use crate::team::skills::learned_fields::Post;
use crate::team::skills::set_piece::SetPiece;
use crate::team::skills::settings::{USE_RADIO, steering_settings};
use crate::team::skills::shape::Brief;
use crate::team::skills::{Catalogue, Intent, Movement, PASS, RECEIVE, Skills, TAKE_RESTART, catalogue, runner, steer};
use crate::team::steering::{MotorMap, Runner, Steering};
use crate::team::world::{Deed, Event, HeardFact, World};
pub(crate) use account::{Account, Weighed};
use codec::Note;
pub(crate) use codec::gloss;
pub(crate) use curiosity::Draw;
#[cfg(test)]
pub(crate) use curiosity::Ticket;
use exploration::Explorer;
pub(crate) use exploration::{Appetite, Fork, ForkKind, GAPS, Shift, TAKEN_CHANCE};
use gaze::Gaze;
use learner::Pending;
pub use learner::{Action, MOST_CANDIDATES, Observation, Waking};
pub(crate) use obedience::Obedience;
use thought::{Decision, Given, Thought};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup {
    /// The role to play, until the server gives a number.
    pub(crate) number: u8,
    pub(crate) seed: u64,
    pub(crate) has_two_leg_dash: bool,
}

/// A clone plays on exactly as the original does.
#[derive(Clone)]
pub(crate) struct Player {
    team: Arc<Team>,
    catalogue: &'static Catalogue,
    setup: Setup,
    world: World,
    /// The senses of this cycle, which wait for the news so that what was heard and what was seen go in together.
    body: Option<BodySense>,
    sight: Option<Sight>,
    reports: Vec<HeardFact>,
    thought: Thought,
    skills: Skills,
    steering: Steering,
    gaze: Gaze,
    /// The team-mate that the server has this player listening to.
    attention: Option<u8>,
    /// What a team-mate said in this cycle, if the player is explaining itself.
    heard: Option<(u8, String)>,
    /// Of the last decision, if the player is explaining itself.
    account: Option<Account>,
    /// What it meant to do with the ball in the last decision.
    play: Option<Play>,
    /// What the coach called last.
    calls: Calls,
    /// Only in the games that rules are learned from.
    explorer: Option<Explorer>,
    /// Of the last decision, for the games that a correction or the fields are fitted to.
    draw: Option<Draw>,
    post: Option<Post>,
    /// Only for a learner.
    waking: Option<Waking>,
    pending: Option<Pending>,
    /// What the rules' last choice was worth, if it played the ball.
    ball_worth: Option<f64>,
}

/// What the body is about to do, which the eyes and the radio allow for.
struct Doing<'a> {
    world: &'a World,
    brief: &'a Brief,
    intent: Intent,
    /// The player's pose and velocity next cycle.
    next: Motion,
    /// A team-mate has announced a pass to it.
    expects_pass: bool,
}

impl Player {
    pub(crate) fn new(team: Arc<Team>, setup: Setup) -> Self {
        Self::admitted(team, setup, Side::Left, PlayMode::BeforeKickOff)
    }

    fn admitted(team: Arc<Team>, setup: Setup, side: Side, mode: PlayMode) -> Self {
        let (number, catalogue) = (setup.number.clamp(1, 11), catalogue());
        let role = team.role(number);
        let mut world = World::new(side, number, role.is_goal_keeper(), mode);
        world.has_two_leg_dash = setup.has_two_leg_dash;
        world.team_mates.goalie = team.roles().iter().find(|role| role.is_goal_keeper()).map_or(0, Role::number);
        let thought = Thought::new(&team, number, catalogue);
        world.can_pass = thought.agenda.has_skill(PASS);
        let map = team.motor_map().cloned().unwrap_or_else(MotorMap::builtin);
        Self {
            world,
            body: None,
            sight: None,
            reports: Vec::new(),
            thought,
            skills: catalogue.fresh_skills(),
            steering: Steering::new(steering_settings(role.parameters()), map),
            gaze: Gaze::default(),
            attention: None,
            heard: None,
            account: None,
            play: None,
            calls: Calls::default(),
            explorer: None,
            draw: None,
            post: None,
            waking: None,
            pending: None,
            ball_worth: None,
            team,
            catalogue,
            setup,
        }
    }

    fn readmit(&mut self, setup: Setup, side: Side, mode: PlayMode) {
        let (account, explorer) = (self.account.take(), self.explorer.take());
        *self = Self { account, explorer, waking: self.waking, ..Self::admitted(self.team.clone(), setup, side, mode) };
    }

    pub(crate) fn receive(&mut self, message: &Message) {
        match message {
            &Message::Init { side, number, mode } => self.readmit(Setup { number, ..self.setup }, side, mode),
            &Message::Reconnect { side, mode } => self.readmit(self.setup, side, mode),
            Message::Body(body) => {
                // A cycle that passed without a decision still moved everything.
                self.perceive();
                (self.body, self.sight) = (Some(*body), None);
                (self.attention, self.heard) = (body.attention, None);
            }
            Message::See(sight) => self.sight = Some(sight.clone()),
            Message::Speech { speaker: Speaker::TeamMate(sender), text, .. } if self.uses_radio() => {
                radio::hear(&mut self.thought.agenda, *sender, text);
                self.heard = self.account.as_ref().map(|_| (*sender, text.to_string()));
            }
            Message::Speech { speaker: Speaker::Coach(side), text, .. } if *side == self.world.side => {
                Calls::decoded(text).into_iter().for_each(|calls| self.heed(calls));
                let types = decode_opponent_types(text).unwrap_or_default();
                for (track, type_id) in self.world.opponents.tracks.iter_mut().zip(types) {
                    track.type_id = type_id.or(track.type_id);
                }
            }
            _ => self.world.learn(message),
        }
    }

    /// Only a change counts, so that a reminder does not undo what the player's own rules have done since.
    fn heed(&mut self, calls: Calls) {
        let (playbook, changed) = (
            self.team.role(self.world.number).playbook(),
            std::mem::replace(&mut self.calls, calls).phases ^ calls.phases,
        );
        for (bit, phase) in playbook.calls.iter().enumerate().filter(|(bit, _)| changed >> bit & 1 == 1) {
            (1..=11).for_each(|number| self.thought.memory.set_phase(number, *phase, calls.phases >> bit & 1 == 1));
        }
        for (is_ours, scorer) in [true, false].into_iter().zip(calls.scorers).filter(|(_, scorer)| *scorer > 0) {
            self.world.deeds.correct(Event { deed: Deed::Score, is_ours }, scorer);
        }
    }

    fn uses_radio(&self) -> bool {
        self.thought.plan.brief.tactics_of(self.world.number).is_on(&USE_RADIO)
    }

    /// Brings the world model up to date, and lets the motor map learn from what the last command did.
    fn perceive(&mut self) {
        let Some(body) = self.body.take() else { return };
        let world = &mut self.world;
        let (motion, fitness, was_sure) = (world.me.motion, world.me.fitness, world.me.age == 0);
        let command = world.update(&body, self.sight.as_ref(), &self.reports);
        self.reports.clear();
        let is_clean = was_sure && world.me.age == 0 && body.collisions == Default::default();
        if let Some(command) = command
            && is_clean
            && world.referee.is_open_play()
        {
            self.steering.learn(&Runner { motion, fitness, ..runner(world) }, command, world.me.motion);
        }
    }

    /// This cycle's commands. There is always one for the body, once the body has been sensed, unless a learner wakes.
    pub(crate) fn decide(&mut self) -> Commands {
        if self.body.is_none() {
            return Commands::default();
        }
        self.thought.agenda.begin(u64::from(self.world.cycle) + 1);
        let mut call = None;
        self.thought.agenda.take_information(|sender, note| {
            radio::take_in(&mut self.world, sender, note, &mut self.reports);
            call = if let Note::Routine(call) = note { Some(call) } else { call };
        });
        self.perceive();
        call.into_iter().for_each(|call| routine::hear(&mut self.thought.plan.brief, &self.world, call));

        self.draw = None;
        if self.wakes() {
            self.lay_out_the_choice();
            return Commands::default();
        }
        let decision = self.think();
        self.ball_worth = decision.intent.play.map(|play| play.worth);
        self.carry_out(decision)
    }

    fn carry_out(&mut self, decision @ Decision { intent, .. }: Decision) -> Commands {
        self.thought.keep_to_the_routine(&self.world, &decision);
        self.steering.settings = steering_settings(self.thought.plan.brief.tactics_of(self.world.number));
        let command = steer(intent.movement, &self.world, &mut self.steering);
        if let (Some(account), Movement::Run { .. }) = (&mut self.account, intent.movement)
            && account.field.is_empty()
        {
            account.field = self.steering.picture(&self.steering.fields);
        }
        (self.play, self.post) = (intent.play, intent.post);
        let commands = self.accompany(intent, command);
        self.world.remember(&commands);
        commands
    }

    fn think(&mut self) -> Decision {
        let given = Given {
            world: &self.world,
            team: &self.team,
            catalogue: self.catalogue,
            steering: &self.steering,
            seed: self.setup.seed,
        };
        if let Some(explorer) = &mut self.explorer {
            explorer.consider(&mut self.thought, given, &mut self.skills.0);
        }
        if let Some(account) = &mut self.account {
            *account = Account::of(&self.thought, given, &mut self.skills.0);
        }
        if self.draws_a_kick() { self.draw_a_kick() } else { self.thought.decide(given, &mut self.skills.0, None) }
    }

    /// Adds the neck, the view and the radio to the body's command.
    fn accompany(&mut self, intent: Intent, command: BodyCommand) -> Commands {
        let is_requested = |skill: usize| self.thought.searches[skill].offers.request.is_some();
        let (expects_pass, uses_radio) = (is_requested(RECEIVE), self.uses_radio());
        if is_requested(TAKE_RESTART) && self.world.is_our_restart() {
            self.world.history.restart_award = Some(self.world.number);
        }
        let (world, Thought { agenda, plan, .. }) = (&self.world, &mut self.thought);
        if world.has_ball() || !world.is_attacking {
            agenda.withdraw(RECEIVE);
        }
        let doing =
            Doing { world, brief: &plan.brief, intent, next: world.after(world.me.motion, command), expects_pass };
        self.gaze.note(self.sight.is_some());
        let look = self.gaze.choose(&doing);
        let mut commands = Commands {
            body: Some(command),
            turn_neck_degrees: Some(look.neck_turn_degrees).filter(|degrees| *degrees != 0.0),
            view: Some(look.view).filter(|view| *view != world.me.view),
            refocus_metres: world.me.focus_metres.map(|now| look.focus_metres - now).filter(|step| step.abs() > 0.01),
            ..Commands::default()
        };
        // Between the looks of a widened view there is nothing new to tell, unless a pass may come this way.
        let is_idle =
            self.sight.is_none() && look.view != ViewWidth::Narrow && !intent.wants_ball && !world.is_our_restart();
        if uses_radio && !is_idle && world.referee.shoot_out_goal.is_none() {
            commands.say = radio::speak(agenda, &doing);
            let present = self.attention.map_or(Attention::Off, Attention::TeamMate);
            commands.attention = Some(radio::attention(&doing)).filter(|wanted| *wanted != present);
        }
        commands
    }

    /// Whether a `see` is still due in this cycle.
    pub(crate) fn expects_sight(&self) -> bool {
        self.sight.is_none() && self.body.is_some_and(|body| self.gaze.is_sight_due(body.view))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.world.referee.mode == PlayMode::TimeOver
    }

    /// Where the player takes the ball to be, in its team's frame.
    pub(crate) fn believed_ball(&self) -> Option<Vector> {
        (self.world.ball.age < crate::team::world::NEVER)
            .then(|| self.world.ball.position * self.world.usual_frame_sign())
    }
}

/// For the games that rules are learned from.
impl Player {
    /// Has it now and then play another candidate than its rules choose.
    pub(crate) fn explore(&mut self, appetite: Appetite, seed: u64) {
        self.explorer = Some(Explorer::new(appetite, seed));
    }

    /// Until the next call, it plays with these parameters moved, and without the rules that have these names.
    pub(crate) fn deviate(&mut self, shifts: &[Shift], silenced: &[&str]) {
        let rules = self.team.role(self.world.number).playbook().rules.iter().enumerate();
        let silenced = rules.filter(|(_, rule)| rule.name().is_some_and(|name| silenced.contains(&name)));
        self.thought.deviation.silenced = silenced.map(|(index, _)| index).collect();
        self.thought.deviation.shifts = shifts.into();
    }

    pub(crate) fn fork(&self) -> Option<&Fork> {
        self.explorer.as_ref()?.fork.as_ref()
    }

    /// An input as it is now, or NaN if it needs a search.
    pub(crate) fn read(&self, input: usize) -> f64 {
        self.catalogue.inputs[input].1.read_early(&self.world, &self.thought.plan.brief, self.world.number)
    }
}

/// What a trace or a drill may see of a player's mind.
impl Player {
    /// Has it give an account of every decision from now on. It plays just as it would without.
    pub(crate) fn explain_itself(&mut self) {
        self.account.get_or_insert_default();
    }

    pub(crate) fn account(&self) -> Option<&Account> {
        self.account.as_ref()
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }

    /// Each order of its rules, by its file, line and words, with what has come of it.
    pub(crate) fn obedience(&self) -> impl Iterator<Item = (String, &Obedience)> {
        let orders = self.team.role(self.world.number).playbook().orders.iter();
        orders
            .map(|order| format!("{}:{} {}", self.team.file_of(&order.start), order.start.line, order.text))
            .zip(&self.thought.obedience)
    }

    pub(crate) fn plays_the_ball(&self) -> bool {
        self.play.is_some()
    }

    /// What the models read of the kick or the tackle that it has just decided on, which is `command`.
    pub(crate) fn evidence(&self, command: BodyCommand) -> Option<Evidence> {
        let brief = &self.thought.plan.brief;
        let prediction = || Prediction::new(&self.world, brief.tactics_of(self.world.number), &brief.models, 0);
        match command {
            BodyCommand::Tackle { foul, .. } => Some(prediction().tackle_evidence(foul)),
            _ => self.play.and_then(|play| prediction().evidence(&play)),
        }
    }

    pub(crate) fn team(&self) -> &Team {
        &self.team
    }

    /// The set piece that it is playing or has just ended, with its routine.
    pub(crate) fn set_piece(&self) -> Option<(&SetPiece, &Routine)> {
        let piece = self.thought.plan.brief.set_piece.as_ref()?;
        Some((piece, self.team.routines().get(usize::from(piece.call.routine))?))
    }

    pub(crate) fn heard(&self) -> Option<&(u8, String)> {
        self.heard.as_ref()
    }

    /// The last cycle's acts, each with whether it won.
    pub(crate) fn acts(&self) -> impl Iterator<Item = (&Act<Note>, bool)> {
        let winner = self.thought.agenda.winner().map(|act| act.skill);
        self.thought.agenda.acts().map(move |act| (act, winner == Some(act.skill)))
    }

    pub(crate) fn chosen_skill(&self) -> Option<&str> {
        self.thought.agenda.winner().map(|act| self.catalogue.skills[act.skill].declaration.term.name)
    }

    /// Makes the last decision once more, and forgets it.
    #[cfg(feature = "benchmarks")]
    pub(crate) fn think_again(&mut self) -> Intent {
        let given = Given {
            world: &self.world,
            team: &self.team,
            catalogue: self.catalogue,
            steering: &self.steering,
            seed: self.setup.seed,
        };
        self.thought.agenda.begin(u64::from(self.world.cycle));
        self.thought.decide(given, &mut self.skills.0, Some(Default::default())).intent
    }

    /// Replays a recording: the player is told what it sent then, in place of what it would send now.
    #[cfg(test)]
    pub(crate) fn relive(&mut self, sent: &Commands) -> bool {
        let has_decided = self.decide().body.is_some();
        if has_decided {
            self.world.remember(sent);
        }
        has_decided
    }
}
