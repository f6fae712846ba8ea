//! One decision, from the world model to an intent.

use super::account::Weighed;
use super::codec::Note;
use super::exploration::Deviation;
use super::judge::Judge;
use super::obedience::Obedience;
use super::planning::Plan;
use super::weighing::{Search, Weigher};
use super::{laws, routine};
use crate::engines::agenda::Agenda;
use crate::team::files::routine::TAKER;
use crate::team::files::{Source, Team};
use crate::team::skills::{Candidate, Catalogue, Intent, OUTLOOK, SET_PIECE_KICK, SET_PIECE_RUN, Situation, Skill};
use crate::team::steering::Steering;
use crate::team::terms::Memory;
use crate::team::world::World;

/// What a decision is made from.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub(super) world: &'a World,
    pub(super) team: &'a Team,
    pub(super) catalogue: &'static Catalogue,
    pub(super) steering: &'a Steering,
    pub(super) seed: u64,
}

/// A decision that is made only to be looked at. The skills remember nothing of it.
#[derive(Default)]
pub(super) struct DryRun<'a> {
    /// A rule of the player's playbook that is taken never to fire.
    pub(super) muted: Option<usize>,
    /// Searches that are known to come out the same.
    pub(super) searched: Option<&'a [Search]>,
    pub(super) log: Option<&'a mut Vec<Option<f64>>>,
    pub(super) weighed: Option<&'a mut Vec<Weighed>>,
    pub(super) readings: Option<&'a mut Readings>,
}

/// All that a rule could have read, whether or not one did.
#[derive(Default)]
pub(super) struct Readings {
    pub(super) inputs: Vec<f64>,
    /// Of each candidate that was weighed.
    pub(super) features: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Decision {
    pub(super) choice: Option<(usize, Candidate)>,
    pub(super) intent: Intent,
}

/// All that a decision changes, apart from the skills' memories.
#[derive(Clone, Debug)]
pub(super) struct Thought {
    pub(super) agenda: Agenda<Note>,
    pub(super) plan: Plan,
    /// By skill.
    pub(super) searches: Vec<Search>,
    /// By input, as the last decision read them.
    pub(super) values: Vec<Option<f64>>,
    pub(super) memory: Memory,
    /// By order.
    pub(super) obedience: Vec<Obedience>,
    pub(super) deviation: Deviation,
}

impl Thought {
    pub(super) fn new(team: &Team, number: u8, catalogue: &Catalogue) -> Self {
        let role = team.role(number);
        let mut agenda = role.agenda();
        // News that misses its cycle is stale.
        agenda.set_message_lifetime(1);
        let mut searches = vec![Search::default(); catalogue.skills.len()];
        for (skill, (search, rules)) in searches.iter_mut().zip(&role.playbook().by_skill).enumerate() {
            let outlook = Source::Feature { skill, feature: OUTLOOK };
            search.offers.wants_outlook = role.playbook().sources.iter().any(|(source, _)| *source == outlook);
            search.offers.wants_spread = rules.weighings.iter().any(|weighing| weighing.reads_candidate);
        }
        let (memory, obedience) =
            (Memory::new(role.playbook()), vec![Obedience::default(); role.playbook().orders.len()]);
        Self {
            agenda,
            plan: Plan::new(team, number),
            searches,
            values: vec![None; catalogue.inputs.len()],
            memory,
            obedience,
            deviation: Deviation::default(),
        }
    }

    /// Notes what a decision does to the set piece, and keeps its run on the agenda for just as long as it lasts.
    pub(super) fn keep_to_the_routine(&mut self, world: &World, decision: &Decision) {
        let kicks = &self.searches[SET_PIECE_KICK];
        routine::note(&mut self.plan.brief, world, decision, kicks.is_searched && !kicks.offers.candidates.is_empty());
        match self.plan.brief.under_way() {
            Some((piece, _)) if piece.call.holders[TAKER] == world.number => {
                _ = self.agenda.insert(SET_PIECE_RUN, None, 1)
            }
            Some(_) => {}
            None => self.agenda.withdraw(SET_PIECE_RUN),
        }
    }

    /// The decision that `make` comes to in the present situation, in place of the one just made.
    pub(super) fn overruled(&mut self, given: Given, make: impl FnOnce(&Situation) -> Decision) -> Decision {
        let Given { world, steering, seed, .. } = given;
        let mut judge = Judge::new(given, &mut self.values, &self.memory, &self.deviation);
        let situation = &Situation::new(world, &self.plan.brief, steering, seed, &mut judge);
        let decision = make(situation);
        Decision { intent: laws::obeyed(situation, decision.intent), ..decision }
    }

    /// Ends the cycle that the agenda has begun.
    pub(super) fn decide(&mut self, given: Given, skills: &mut [Box<dyn Skill>], dry_run: Option<DryRun>) -> Decision {
        let is_dry_run = dry_run.is_some();
        self.decide_noting(given, skills, dry_run.unwrap_or_default(), is_dry_run)
    }

    /// With all the `notes` of a dry run, whether or not it is one.
    pub(super) fn decide_noting(
        &mut self,
        given: Given,
        skills: &mut [Box<dyn Skill>],
        notes: DryRun,
        is_dry_run: bool,
    ) -> Decision {
        let Given { world, team, steering, seed, .. } = given;
        let DryRun { muted, searched, log, weighed, readings } = notes;
        self.values.fill(None);
        self.searches.iter_mut().for_each(|search| (search.is_searched, search.offers.request) = (false, None));
        searched.into_iter().for_each(|searched| self.searches.clone_from_slice(searched));

        let mut judge = Judge { muted, log, ..Judge::new(given, &mut self.values, &self.memory, &self.deviation) };
        self.plan.update(&mut judge);
        let situation = &Situation::new(world, &self.plan.brief, steering, seed, &mut judge);
        let (playbook, searches) = (team.role(world.number).playbook(), &mut self.searches);
        let mut weigher = Weigher { situation, playbook, skills, searches, judge: &mut judge, weighed };
        self.agenda.choose(&mut weigher);
        readings.into_iter().for_each(|readings| *readings = weigher.readings());

        let heaviest = |skill: usize| (skill, self.searches[skill].offers.candidates[self.searches[skill].heaviest]);
        let choice = self.agenda.winner().map(|act| heaviest(act.skill));
        let intent =
            choice.map_or_else(|| situation.face_play(), |(skill, chosen)| skills[skill].intent(situation, &chosen));
        if let Some((skill, chosen)) = choice
            && !is_dry_run
        {
            skills[skill].remember(situation, &chosen);
            Obedience::note(&mut self.obedience, &self.searches, skill);
        }
        Decision { choice, intent: laws::obeyed(situation, intent) }
    }
}
