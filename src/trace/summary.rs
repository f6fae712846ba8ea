//! What a team's traces add up to: each skill's share of the decisions, and the rules that never fired.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Rule, Trace, TraceError};

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct SkillShare {
    pub(crate) skill: String,
    pub(crate) decisions: u64,
    pub(crate) percent: f64,
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    pub(crate) players: usize,
    /// The cycles in which an act won, over all the players.
    pub(crate) decisions: u64,
    /// The most used first.
    pub(crate) skills: Vec<SkillShare>,
    pub(crate) rule_count: usize,
    /// The rules that fired for none of the players that have them, by file and line.
    pub(crate) never_fired: Vec<Rule>,
}

impl Summary {
    pub(crate) fn of(traces: &[&Trace]) -> Result<Self, TraceError> {
        let mut wins: BTreeMap<&String, u64> = BTreeMap::new();
        let mut rules = BTreeMap::new();
        for trace in traces {
            let header = &trace.header;
            let (mut own_wins, mut has_fired) = (vec![0; header.skills.len()], vec![false; header.rules.len()]);
            for chunk in &trace.chunks {
                for record in trace.records(chunk)? {
                    record.acts.iter().filter(|act| act.is_winner).for_each(|act| own_wins[act.skill] += 1);
                    for (has_fired, strength) in has_fired.iter_mut().zip(&record.strengths) {
                        *has_fired |= *strength > 0.0;
                    }
                }
            }
            for (skill, count) in header.skills.iter().zip(own_wins) {
                *wins.entry(skill).or_default() += count;
            }
            for (rule, has_fired) in header.rules.iter().zip(has_fired) {
                rules.entry((&rule.file, rule.line, &rule.text)).or_insert((rule, false)).1 |= has_fired;
            }
        }
        let total: u64 = wins.values().sum();
        let share = |(skill, decisions): (&String, u64)| SkillShare {
            skill: skill.clone(),
            decisions,
            percent: 100.0 * decisions as f64 / total.max(1) as f64,
        };
        let mut skills: Vec<_> = wins.into_iter().map(share).collect();
        skills.sort_by_key(|share| std::cmp::Reverse(share.decisions));
        let never_fired = rules.values().filter(|(_, has_fired)| !has_fired).map(|(rule, _)| (*rule).clone()).collect();
        Ok(Self { players: traces.len(), decisions: total, skills, rule_count: rules.len(), never_fired })
    }
}
