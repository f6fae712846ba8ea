//! Why a player did what it did. A player that explains itself thinks each decision through again without each rule
//! that fired, to see whether the rule mattered. One that does not pays nothing.

use super::thought::{Decision, DryRun, Given, Thought};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::BodyCommand;
use crate::team::files::Source;
use crate::team::skills::settings::{USE_RADIO, steering_settings};
use crate::team::skills::{Candidate, MARK, Movement, Skill, steer};

/// Decisions that differ by less than these count as the same.
const SAME_METRES: f64 = 0.5;
const SAME_POWER: f64 = 5.0;
const SAME_DEGREES: f64 = 5.0;

/// A candidate, and what the rules did to it.
#[derive(Clone, Debug)]
pub(crate) struct Weighed {
    pub(crate) skill: usize,
    pub(crate) candidate: Candidate,
    /// Nothing if it is forbidden.
    pub(crate) weight: Option<f64>,
    pub(crate) is_chosen: bool,
    /// Each rule that bore on it, with what that added; nothing for one that forbade it.
    pub(crate) effects: Vec<(usize, Option<f64>)>,
}

impl Weighed {
    /// Gives the `candidates` of a dry run their whole weights, and marks the one that was chosen.
    pub(super) fn complete(candidates: &mut [Self], whole: &Thought, decision: &Decision) {
        for group in candidates.chunk_by_mut(|one, next| one.skill == next.skill) {
            // So far the weights lack what all of a skill's candidates have in common.
            let skill = group[0].skill;
            let weight = whole.agenda.acts().find(|act| act.skill == skill).and_then(|act| act.weight);
            let common = weight
                .zip(group.get(whole.searches[skill].heaviest).and_then(|it| it.weight))
                .map(|(all, own)| all - own);
            for (index, weighed) in group.iter_mut().enumerate() {
                weighed.weight = weighed.weight.zip(common).map(|(own, common)| own + common);
                weighed.is_chosen = index == whole.searches[skill].heaviest
                    && decision.choice.is_some_and(|(chosen, _)| chosen == skill);
            }
        }
    }
}

/// One decision. Rules and inputs are counted through the role's `.heuristics` files and then its `.tactics` files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pub(crate) candidates: Vec<Weighed>,
    /// By rule: the most that it held.
    pub(crate) strengths: Vec<f64>,
    /// The rules without each of which the decision would have been another. One may have held only for a team-mate.
    pub(crate) deciding_rules: Vec<usize>,
    /// By input; nothing for one that was not read, is unknown, or is a candidate's.
    pub(crate) inputs: Vec<Option<f64>>,
    pub(crate) target: Option<Vector>,
    /// The places and activities of the neurons, if the maps were used.
    pub(crate) field: Vec<(Vector, f64)>,
}

impl Account {
    /// Of the decision that `thought` is about to make.
    pub(super) fn of(thought: &Thought, given: Given, skills: &mut [Box<dyn Skill>]) -> Self {
        let role = given.team.role(given.world.number);
        let (centroid_rules, playbook) = (role.definition().rules(), role.playbook());
        let (mut log, mut candidates) = (vec![None; playbook.rules.len()], Vec::new());
        let mut whole = thought.clone();
        let dry_run = DryRun { log: Some(&mut log), weighed: Some(&mut candidates), ..DryRun::default() };
        let decision = whole.decide(given, skills, Some(dry_run));

        let first_adding = centroid_rules.rules().len();
        let mut strengths = vec![0.0; first_adding];
        strengths.extend(log.iter().map(|strength| strength.unwrap_or(0.0)));
        whole.agenda.evaluator().fired().for_each(|firing| strengths[firing.index] = firing.strength);
        let is_deciding = |rule: &usize| {
            let (mut other, muted) = (thought.clone(), rule.checked_sub(first_adding));
            other.agenda.evaluator.muted = Some(*rule);
            let moves_searches = muted.map(|rule| &playbook.rules[rule]).is_some_and(|rule| {
                rule.is_planning() || rule.conclusions.iter().any(|conclusion| conclusion.skill() == Some(MARK))
            });
            let dry_run = DryRun { muted, searched: (!moves_searches).then_some(&whole.searches), ..DryRun::default() };
            let without = other.decide(given, skills, Some(dry_run));
            !is_same(given, [(&whole, decision), (&other, without)])
        };
        let has_held =
            |rule: &usize| rule.checked_sub(first_adding).map_or(strengths[*rule] > 0.0, |rule| log[rule].is_some());
        let deciding_rules = (0..strengths.len()).filter(has_held).filter(is_deciding).collect();

        Weighed::complete(&mut candidates, &whole, &decision);
        candidates.iter_mut().flat_map(|it| &mut it.effects).for_each(|(rule, _)| *rule += first_adding);
        let activity = decision.choice.and_then(|(skill, _)| whole.searches[skill].offers.activity.as_ref());
        let field = activity.map(|activity| activity.picture(given.steering)).unwrap_or_default();
        Self {
            candidates,
            strengths,
            deciding_rules,
            inputs: inputs(&whole, given),
            target: decision.intent.target,
            field,
        }
    }
}

fn inputs(thought: &Thought, given: Given) -> Vec<Option<f64>> {
    let role = given.team.role(given.world.number);
    // Both lists are in the order of the rule files.
    let mut read = thought.agenda.evaluator().inputs_read().peekable();
    let centroid =
        role.definition().rules().inputs().map(|name| read.next_if(|(next, _)| *next == name).map(|(_, value)| value));
    let adding = role.playbook().sources[..role.playbook().player_sources].iter().map(|(source, _)| match source {
        Source::Input(input) => thought.values[*input],
        Source::Measure(measure) => thought.memory.value(*measure),
        _ => None,
    });
    centroid.chain(adding).map(|value| value.filter(|value| !value.is_nan())).collect()
}

fn is_same(given: Given, [(one_thought, one), (other_thought, other)]: [(&Thought, Decision); 2]) -> bool {
    let tactics = [one_thought, other_thought].map(|thought| thought.plan.brief.tactics_of(given.world.number));
    let (settings, movements) = (tactics.map(steering_settings), [one.intent.movement, other.intent.movement]);
    let is_same_movement = match movements {
        [Movement::Command(one), Movement::Command(other)] => is_same_command(one, other),
        [Movement::Run { max_power, .. }, Movement::Run { max_power: other_power, .. }] => {
            let command = |index: usize| {
                let mut steering = given.steering.clone();
                steering.settings = settings[index];
                steer(movements[index], given.world, &mut steering)
            };
            (max_power - other_power).abs() < SAME_POWER
                && (settings[0] == settings[1] || is_same_command(command(0), command(1)))
        }
        _ => false,
    };
    let [subject, other_subject] =
        [one, other].map(|it| it.choice.map(|(skill, candidate)| (skill, candidate.player, candidate.call)));
    let is_same_target =
        one.intent.target.zip(other.intent.target).is_none_or(|(one, other)| one.distance(other) < SAME_METRES);
    subject == other_subject
        && is_same_target
        && is_same_movement
        && tactics[0].is_on(&USE_RADIO) == tactics[1].is_on(&USE_RADIO)
}

fn is_same_command(one: BodyCommand, other: BodyCommand) -> bool {
    use BodyCommand::*;
    let is_near = |(power, direction): (f64, crate::soccer::geometry::Angle), (other_power, other_direction)| {
        f64::abs(power - other_power) < SAME_POWER && (direction - other_direction).abs_degrees() < SAME_DEGREES
    };
    match (one, other) {
        (Dash(one), Dash(other)) => is_near((one.power, one.direction), (other.power, other.direction)),
        (TwoLegDash(one), TwoLegDash(other)) => (0..2).all(|leg| is_same_command(Dash(one[leg]), Dash(other[leg]))),
        (Turn { moment }, Turn { moment: other }) => (moment - other).abs() < SAME_DEGREES,
        (Kick { power, direction }, Kick { power: other_power, direction: other_direction }) => {
            is_near((power, direction), (other_power, other_direction))
        }
        _ => one == other,
    }
}
