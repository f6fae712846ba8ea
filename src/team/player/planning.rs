//! The first stage of the rules: they set the parameters and choose the formation, before any skill searches.

use std::sync::Arc;

use super::casting::{self, Cast};
use super::judge::Judge;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::files::{Conclusion, Rule, Team};
use crate::team::formation::Formation;
use crate::team::skills::MARK_RADIUS;
use crate::team::skills::shape::{Brief, FORMATION_CHANGE_CYCLES, is_kick_off, usual_formation};
use crate::team::vocabulary::Scope;

/// A formation that rules can choose, and how far each of the eleven has gone over to it.
#[derive(Clone, Debug)]
struct Blend {
    formation: Option<Arc<Formation>>,
    shares: [f64; 11],
    /// What the rules ask for in this cycle.
    wanted: [f64; 11],
    /// The layer of the rule that last chose it.
    layer: usize,
    /// Metres by which it stands further forward than the usual formation, summed over the eleven.
    pull: f64,
}

/// The team's plan as one player works it out. A rule that half holds has half its effect, so players who see the
/// world a little differently stand only a little differently.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) brief: Brief,
    cast: Cast,
    /// By the playbook's formations.
    blends: Vec<Blend>,
    /// By rule of the player's own playbook, in this cycle.
    own_strengths: Vec<f64>,
    /// The same, for the most that it could hold for any team-mate.
    ceilings: Vec<f64>,
    /// When it was last worked out.
    cycle: Option<u32>,
}

impl Plan {
    pub(super) fn new(team: &Team, number: u8) -> Self {
        let (role, playbook) = (team.role(number), team.role(number).playbook());
        let blend = |name| Blend {
            formation: role.formation_called(name).cloned(),
            shares: [0.0; 11],
            wanted: [0.0; 11],
            layer: 0,
            pull: 0.0,
        };
        Self {
            brief: Brief::new(team, number),
            cast: Cast::new(team, number),
            blends: playbook.formations.iter().map(blend).collect(),
            own_strengths: vec![0.0; playbook.rules.len()],
            ceilings: vec![0.0; playbook.rules.len()],
            cycle: None,
        }
    }

    pub(super) fn update(&mut self, judge: &mut Judge) {
        let own = judge.world.number;
        self.blends.iter_mut().for_each(|blend| blend.wanted = [0.0; 11]);
        casting::keep_up(&self.brief, judge);
        self.cast.update(&mut self.brief, judge);
        let playbook = judge.playbook(own);
        for &index in playbook.team_planning.iter().filter(|index| playbook.rules[**index].is_personal) {
            self.ceilings[index] = judge.ceiling(&playbook.rules[index].condition, &self.brief);
        }
        for number in std::iter::once(own).chain((1..=11).filter(|number| *number != own)) {
            self.apply_rules(judge, number);
        }
        let places = self.places(judge);
        self.brief.stand(judge.world, places);
        if !self.brief.routines.is_empty() {
            super::routine::follow(&mut self.brief, judge);
            self.guard();
        }
    }

    /// A part in a defending routine is a home and a radius to mark in. The usual skills do the rest.
    fn guard(&mut self) {
        let Some((&piece, _)) = self.brief.under_way().filter(|(_, routine)| !routine.is_ours) else { return };
        let routines = self.brief.routines.clone();
        for (part, holder) in routines[usize::from(piece.call.routine)].parts.iter().zip(piece.call.holders) {
            if let Some(place) = part.place
                && holder > 0
            {
                let seat = usize::from(holder) - 1;
                self.brief.homes[seat] = piece.point(place);
                self.brief.tactics[seat][&MARK_RADIUS] = part.marking_metres;
            }
        }
    }

    /// Rules act in the order of the files, so of two that set the same thing the later has the last word.
    fn apply_rules(&mut self, judge: &mut Judge, number: u8) {
        let (seat, playbook, terms) =
            (usize::from(number) - 1, judge.playbook(number), &judge.catalogue.language.vocabulary.parameters);
        let (is_own, has_same_rules) = (number == judge.world.number, judge.shares_rules_with(number));
        for &index in if is_own { &playbook.planning } else { &playbook.team_planning } {
            let Rule { condition, conclusions, is_personal, layer, .. } = &playbook.rules[index];
            if !is_own && has_same_rules && *is_personal && self.ceilings[index] == 0.0 {
                continue;
            }
            let strength = if is_own || *is_personal || !has_same_rules {
                let strength = judge.early_strength(condition, number, &self.brief);
                judge.heed(number, index, strength)
            } else {
                self.own_strengths[index]
            };
            if is_own {
                self.own_strengths[index] = strength;
            }
            if strength == 0.0 {
                continue;
            }
            for conclusion in conclusions {
                match *conclusion {
                    Conclusion::Parameter { parameter, change, scale }
                        if is_own || terms[parameter].scope == Scope::Team =>
                    {
                        let scale = scale.map_or(1.0, |scale| judge.early_value(scale, number, &self.brief));
                        let (term, old) = (&terms[parameter], self.brief.tactics[seat].0[parameter]);
                        let new = if scale.is_nan() { old } else { change.scaled(scale).applied(old, strength, term) };
                        let yielded = if term.pushes_up { self.yielded(seat, *layer, new - old) } else { 0.0 };
                        self.brief.tactics[seat].0[parameter] = new + (old - new) * yielded;
                    }
                    Conclusion::Formation(chosen) if has_same_rules && !self.cast.is_shape(chosen) => {
                        self.blends[chosen].layer = *layer;
                        for (other, blend) in self.blends.iter_mut().enumerate() {
                            blend.wanted[seat] += strength * (f64::from(other == chosen) - blend.wanted[seat]);
                        }
                    }
                    _ => {}
                }
            }
        }
        let tactics = &mut self.brief.tactics[seat];
        for shift in judge.deviation.shifts.iter().filter(|it| is_own || terms[it.parameter].scope == Scope::Team) {
            if shift.concerns(judge.world, tactics) {
                tactics.0[shift.parameter] = terms[shift.parameter].held(tactics.0[shift.parameter] + shift.step);
            }
        }
    }

    /// The share of a `push` upfield that a rule gives up, because it pulls against a formation that a higher layer chose.
    fn yielded(&self, seat: usize, layer: usize, push: f64) -> f64 {
        let opposed = self.blends.iter().filter(|blend| blend.layer > layer && blend.pull * push < 0.0);
        opposed.map(|blend| blend.shares[seat]).fold(0.0, f64::max)
    }

    /// The usual formation's places, drawn toward those of the chosen ones. The shares change slowly, so nothing flickers.
    fn places(&mut self, judge: &Judge) -> [Vector; 11] {
        let (world, roles) = (judge.world, judge.team.roles());
        let ball = pitch::clamp(world.race.meeting_point(), 0.0);
        let usual = match usual_formation(judge.team.role(world.number), world) {
            Some(formation) => formation.positions(ball),
            None => std::array::from_fn(|seat| roles[seat].home()),
        };
        // To see what a rule does, the team is taken never to have followed it.
        let is_choice = |rule: usize| {
            judge.playbook(world.number).rules[rule].conclusions.iter().any(|it| matches!(it, Conclusion::Formation(_)))
        };
        let cycles = self.brief.tactics_of(world.number)[&FORMATION_CHANGE_CYCLES];
        let elapsed = self.cycle.replace(world.cycle).map_or(1, |last| world.cycle.saturating_sub(last));
        let most_change = if judge.muted.is_some_and(is_choice) { 1.0 } else { f64::from(elapsed) / cycles };
        let mut places = usual;
        for Blend { formation, shares, wanted, pull, .. } in &mut self.blends {
            shares
                .iter_mut()
                .zip(wanted)
                .for_each(|(share, wanted)| *share += (*wanted - *share).clamp(-most_change, most_change));
            if let Some(formation) =
                formation.as_ref().filter(|_| !is_kick_off(world) && shares.iter().any(|share| *share > 0.0))
            {
                *pull = 0.0;
                for (seat, chosen) in formation.positions(ball).into_iter().enumerate() {
                    places[seat] += (chosen - usual[seat]) * shares[seat];
                    *pull += chosen.x - usual[seat].x;
                }
            }
        }
        if is_kick_off(world) { places } else { self.cast.arranged(places) }
    }
}
