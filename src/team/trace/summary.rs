//! What a team's traces add up to: each skill's share of the decisions, and what each rule did.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Rule, Trace, TraceError};

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct SkillShare {
    pub(crate) skill: String,
    pub(crate) decisions: u64,
    pub(crate) percent: f64,
}

/// Counted in decisions, over all the players that have the rule.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct RuleUse {
    #[serde(flatten)]
    pub(crate) rule: Rule,
    pub(crate) fired: u64,
    /// How often the decision would have been another without it. A trace of version 1 does not say.
    pub(crate) changed: Option<u64>,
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
    /// All of them, by file and line.
    pub(crate) rules: Vec<RuleUse>,
}

impl Summary {
    pub(crate) fn of(traces: &[&Trace]) -> Result<Self, TraceError> {
        let mut wins: BTreeMap<&String, u64> = BTreeMap::new();
        let mut rules = BTreeMap::new();
        for trace in traces {
            let header = &trace.header;
            let (mut own_wins, mut counts) = (vec![0; header.skills.len()], vec![(0, 0); header.rules.len()]);
            let mut tells_changes = true;
            for chunk in &trace.chunks {
                for record in trace.records(chunk)? {
                    record.acts.iter().filter(|act| act.is_winner).for_each(|act| own_wins[act.skill] += 1);
                    counts
                        .iter_mut()
                        .zip(&record.strengths)
                        .for_each(|((fired, _), strength)| *fired += u64::from(*strength > 0.0));
                    record.deciding_rules.iter().flatten().for_each(|rule| counts[*rule].1 += 1);
                    tells_changes &= record.deciding_rules.is_some();
                }
            }
            for (skill, count) in header.skills.iter().zip(own_wins) {
                *wins.entry(skill).or_default() += count;
            }
            for (rule, (fired, changed)) in header.rules.iter().zip(counts) {
                let unused = || RuleUse { rule: rule.clone(), fired: 0, changed: Some(0) };
                let total = rules.entry((&rule.file, rule.line, &rule.text)).or_insert_with(unused);
                total.fired += fired;
                total.changed = total.changed.filter(|_| tells_changes).map(|total| total + changed);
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
        let rules: Vec<RuleUse> = rules.into_values().collect();
        let never_fired = rules.iter().filter(|used| used.fired == 0).map(|used| used.rule.clone()).collect();
        Ok(Self { players: traces.len(), decisions: total, skills, rule_count: rules.len(), never_fired, rules })
    }
}
