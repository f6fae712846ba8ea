//! The second stage of the rules: the skills offer candidates, and the rules weigh each for the agenda.

use std::ops::Range;

use super::account::Weighed;
use super::codec::Note;
use super::judge::{Judge, effect};
use super::thought::Readings;
use crate::engines::agenda::{Act, Acts, Mind, Veto};
use crate::team::files::{DECISIVE_STRENGTH, Playbook, Source, Target, Weighing};
use crate::team::prediction::WORTHLESS;
use crate::team::skills::orders::{Aim, OrderKind};
use crate::team::skills::settings::COUNT_WORTH;
use crate::team::skills::{Candidate, Offers, Reading, Request, Situation, Skill, WEIGHT_PER_GOAL, look_ahead};

/// What one skill has offered in this cycle, and which candidate is the heaviest.
#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    pub(super) offers: Offers,
    pub(super) is_searched: bool,
    pub(super) heaviest: usize,
    /// The orders that the skill was given, each with the candidates that came of it.
    pub(super) orders: Vec<(usize, Range<usize>)>,
}

pub(super) struct Weigher<'a, 'b> {
    pub(super) situation: &'a Situation<'a>,
    pub(super) playbook: &'a Playbook,
    pub(super) skills: &'a [Box<dyn Skill>],
    pub(super) searches: &'a mut [Search],
    pub(super) judge: &'a mut Judge<'b>,
    /// Every candidate with what the rules did to it, if the player is explaining itself.
    pub(super) weighed: Option<&'a mut Vec<Weighed>>,
}

impl Weigher<'_, '_> {
    /// A skill's offers. It searches once a cycle, when the agenda or a rule first asks.
    fn offers(&mut self, skill: usize) -> &Offers {
        let Search { offers, is_searched, orders, .. } = &mut self.searches[skill];
        if !std::mem::replace(is_searched, true) {
            offers.candidates.clear();
            orders.clear();
            offers.activity = None;
            match OrderKind::ALL.into_iter().find(|kind| kind.skill() == skill) {
                Some(kind) => self.give_orders(kind),
                None => self.skills[skill].offer(self.situation, offers),
            }
            if self.searches[skill].offers.wants_outlook && self.situation.prediction.foot.is_some() {
                let offered =
                    self.searches.iter().filter(|search| search.is_searched).flat_map(|it| &it.offers.candidates);
                let best =
                    offered.filter_map(|candidate| candidate.play).map(|play| play.worth).fold(WORTHLESS, f64::max);
                look_ahead(self.situation, &mut self.searches[skill].offers.candidates, best);
            }
        }
        &self.searches[skill].offers
    }

    /// Points the skill at the target of each order whose rule may hold.
    fn give_orders(&mut self, kind: OrderKind) {
        let (skill, situation, playbook) = (kind.skill(), self.situation, self.playbook);
        let view = self.judge.view(situation.number(), situation.brief);
        for weighing in playbook.by_skill[skill].weighings.iter().filter(|_| kind.concerns(situation.world)) {
            let Some(order) = weighing.order.filter(|_| self.strength(weighing.rule, skill, None, None) > 0.0) else {
                continue;
            };
            let senses = &mut |source| self.sense(source, skill, None, None);
            let aim = match &playbook.orders[order].target {
                Target::Ball => Some(Aim::Ball),
                Target::Place(place) => view.place(place, senses).map(Aim::Spot),
                Target::Group(group) => {
                    let shirts = view.members(group, senses).into_iter().filter_map(|member| member.shirt);
                    Some(Aim::Shirts(shirts.map(|shirt| 1 << shirt.number).sum()))
                }
            };
            let Search { offers, orders, .. } = &mut self.searches[skill];
            let first = offers.candidates.len();
            offers.aim = aim;
            self.skills[skill].offer(situation, offers);
            orders.push((order, first..offers.candidates.len()));
        }
    }

    pub(super) fn readings(&mut self) -> Readings {
        let inputs = (0..self.judge.catalogue.inputs.len()).map(|input| self.input(input)).collect();
        let features = |weighed: &Weighed| {
            let owners = self.judge.catalogue.language.vocabulary.features.iter().map(|(owner, _)| owner);
            let read = |(feature, owner): (usize, &Option<usize>)| match owner {
                Some(owner) if *owner != weighed.skill => f64::NAN,
                _ => self.judge.feature(feature, self.situation, &weighed.candidate),
            };
            owners.enumerate().map(read).collect()
        };
        Readings { inputs, features: self.weighed.iter().flat_map(|all| all.iter()).map(features).collect() }
    }

    fn best_worth(&mut self, skill: usize) -> f64 {
        self.offers(skill).best().map_or(WORTHLESS, |best| best.worth)
    }

    fn edge(&mut self, skill: usize) -> f64 {
        let edges = self.judge.catalogue.inputs.iter().filter(|(_, input)| matches!(input.reading, Reading::Edge));
        let rivals = edges.filter_map(|(owner, _)| owner.filter(|owner| *owner != skill));
        let best_rival = rivals.map(|rival| self.best_worth(rival)).fold(WORTHLESS, f64::max);
        100.0 * (self.best_worth(skill) - best_rival)
    }

    /// What a rule on `skill` reads. Without a candidate its features are left open, and without `acts` so are those.
    fn sense(
        &mut self,
        source: Source,
        skill: usize,
        candidate: Option<&Candidate>,
        acts: Option<&Acts<Note>>,
    ) -> Option<f64> {
        match source {
            Source::Input(input) => Some(self.input(input)),
            Source::Act { skill, attribute } => acts.map(|acts| acts.read(skill, attribute)),
            Source::Feature { skill: owner, feature } if owner == skill => {
                candidate.map(|candidate| self.judge.feature(feature, self.situation, candidate))
            }
            Source::Feature { skill, feature } => {
                let best = self.offers(skill).best().copied();
                Some(best.map_or(f64::NAN, |best| self.judge.feature(feature, self.situation, &best)))
            }
            Source::Measure(_) => None,
        }
    }

    /// How far a rule on `skill` holds. Tests of what is left open pass.
    fn strength(&mut self, rule: usize, skill: usize, candidate: Option<&Candidate>, acts: Option<&Acts<Note>>) -> f64 {
        let view = self.judge.view(self.situation.number(), self.situation.brief);
        view.strength(&view.playbook.rules[rule].condition, &mut |source| self.sense(source, skill, candidate, acts))
    }

    /// `merits` has each candidate's, or nothing once it is forbidden.
    fn apply(&mut self, weighing: &Weighing, skill: usize, merits: &mut [Option<f64>], acts: &Acts<Note>) {
        let (acts, view) = (Some(acts), self.judge.view(self.situation.number(), self.situation.brief));
        let ceiling = self.strength(weighing.rule, skill, None, acts);
        let given = weighing.order.map(|order| self.searches[skill].orders.iter().find(|(given, _)| *given == order));
        let weighed = match given {
            Some(given) => given.map_or(0..0, |(_, candidates)| candidates.clone()),
            None => 0..if ceiling > 0.0 { merits.len() } else { 0 },
        };
        for index in weighed {
            let candidate = weighing.reads_candidate.then(|| self.searches[skill].offers.candidates[index]);
            let strength =
                candidate.map_or(ceiling, |candidate| self.strength(weighing.rule, skill, Some(&candidate), acts));
            let scale = weighing.scale.map_or(Some(1.0), |scale| {
                view.value(scale, &mut |source| self.sense(source, skill, candidate.as_ref(), acts))
            });
            let strength = self.judge.heed(self.situation.number(), weighing.rule, strength);
            let effect = effect(weighing, strength, scale).filter(|_| weighing.order.is_none() || strength > 0.0);
            merits[index] = merits[index].zip(effect).map(|(merit, effect)| merit + effect);
            if let Some(weighed) = self.weighed.as_mut()
                && effect != Some(0.0)
            {
                let first = weighed.len() - merits.len();
                weighed[first + index].effects.push((weighing.rule, effect));
            }
        }
    }
}

impl Mind for Weigher<'_, '_> {
    type Payload = Note;

    /// The world model has taken in the news already, since the situation depends on it.
    fn inform(&mut self, _: u8, _: Note) {}

    fn ready(&mut self, act: &Act<Note>) -> bool {
        let point = act.payload.and_then(|note| if let Note::Pass { point, .. } = note { Some(point) } else { None });
        let (request, search) = (act.requester.map(|sender| Request { sender, point }), &mut self.searches[act.skill]);
        search.is_searched &= std::mem::replace(&mut search.offers.request, request) == request;
        !self.offers(act.skill).candidates.is_empty()
    }

    fn bid(&mut self, skill: usize, _: Option<Note>) -> Option<f64> {
        (self.judge.catalogue.skills[skill].declaration.bid)(self.situation)
    }

    fn request_lifetime(&self, skill: usize) -> u64 {
        self.judge.catalogue.skills[skill].declaration.request_cycles
    }

    fn input(&mut self, input: usize) -> f64 {
        if let Some(value) = self.judge.values[input] {
            return value;
        }
        let (owner, declared) = &self.judge.catalogue.inputs[input];
        let value = declared.term.held(match (declared.reading, *owner) {
            (Reading::Situation(read), _) => read(self.situation),
            (Reading::Offers(read), Some(skill)) => read(self.offers(skill)),
            (Reading::Edge, Some(skill)) => self.edge(skill),
            _ => return self.judge.early_input(input, self.situation.number(), self.situation.brief),
        });
        *self.judge.values[input].insert(value)
    }

    fn may_refuse(&self, skill: usize) -> bool {
        self.playbook.by_skill[skill].vetoes.iter().any(|(_, veto)| *veto == Veto::Refuse)
    }

    fn vetoes(&mut self, veto: Veto, skill: usize, acts: &Acts<Note>) -> bool {
        let mut rules = self.playbook.by_skill[skill].vetoes.iter().filter(|(_, kind)| *kind == veto);
        rules.any(|&(rule, _)| {
            // A veto is of the whole act, so its own skill's features too are those of the best candidate.
            let strength = self.strength(rule, usize::MAX, None, Some(acts));
            self.judge.heed(self.situation.number(), rule, strength) >= DECISIVE_STRENGTH
        })
    }

    fn merit(&mut self, skill: usize, acts: &Acts<Note>) -> Option<f64> {
        let level = if self.situation.tactics.is_on(&COUNT_WORTH) { 0.0 } else { self.best_worth(skill) };
        let candidates = &self.searches[skill].offers.candidates;
        let mut merits: Vec<_> = candidates.iter().map(|it| Some(WEIGHT_PER_GOAL * (it.worth - level))).collect();
        if self.judge.deviation.has_detour() {
            for (merit, candidate) in merits.iter_mut().flatten().zip(candidates) {
                *merit += self.judge.deviation.weight_of(skill, candidate);
            }
        }
        if let Some(weighed) = &mut self.weighed {
            let unweighed = |&candidate| Weighed { skill, candidate, weight: None, is_chosen: false, effects: vec![] };
            weighed.extend(candidates.iter().map(unweighed));
        }
        for weighing in &self.playbook.by_skill[skill].weighings {
            self.apply(weighing, skill, &mut merits, acts);
        }
        let allowed = merits.iter().enumerate().filter_map(|(index, merit)| Some((index, (*merit)?)));
        let heaviest = allowed.reduce(|best, next| if next.1 > best.1 { next } else { best });
        if let Some(weighed) = &mut self.weighed {
            weighed.iter_mut().rev().zip(merits.iter().rev()).for_each(|(weighed, merit)| weighed.weight = *merit);
        }
        self.searches[skill].heaviest = heaviest?.0;
        heaviest.map(|(_, merit)| merit)
    }
}
