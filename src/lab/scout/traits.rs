//! The rules that a double may have, and the search for their numbers.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::finding::Finding;
use super::habit::{HABITS, Profile, Shirts, habit_called};

/// Of one trait that is about shirts, a double has at most so many rules.
const MOST_SHIRTS: usize = 3;
/// A step shrinks when the figure has crossed its target, and otherwise grows back, since the other traits move it too.
const DAMPING: f64 = 0.6;
const RECOVERY: f64 = 1.2;
/// A rule whose number is nearer to its start than this share of a step is left out.
const SLIGHT_SHARE: f64 = 0.4;

/// traits.toml explains the fields.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    name: String,
    why: String,
    rule: String,
    habit: String,
    start: f64,
    step: f64,
    range: [f64; 2],
}

pub(super) struct Trait {
    written: Written,
    /// Its place among the habits.
    pub(super) habit: usize,
    target: f64,
    /// Those that it has had, the latest last.
    values: Vec<f64>,
    /// What is left of the step.
    pace: f64,
    last_miss: f64,
}

/// Those for which the team has a figure. A trait about a shirt needs a finding that the team does more of it.
pub(super) fn traits_for(profile: &Profile, findings: &[Finding]) -> Vec<Trait> {
    let mut file: BTreeMap<String, Vec<Written>> =
        toml::from_str(include_str!("traits.toml")).expect("a test reads the traits that are compiled in");
    let mut all = Vec::new();
    for written in file.remove("traits").unwrap_or_default() {
        if !written.habit.contains("{n}") {
            all.push(written);
            continue;
        }
        let shown = findings.iter().filter(|finding| finding.figure.mean > finding.usual).filter_map(|finding| {
            let shirts = Shirts::all_for(&written.habit).find(|it| it.fill(&written.habit) == finding.habit.name)?;
            let [name, why, rule, habit] =
                [&written.name, &written.why, &written.rule, &written.habit].map(|text| shirts.fill(text));
            Some(Written { name, why, rule, habit, ..written })
        });
        all.extend(shown.take(MOST_SHIRTS));
    }
    let aimed = |written: Written| {
        let habit = habit_called(&written.habit);
        let target = profile.get(&HABITS[habit])?.mean;
        Some(Trait { habit, target, values: vec![written.start], pace: 1.0, last_miss: 0.0, written })
    };
    all.into_iter().filter_map(aimed).collect()
}

impl Trait {
    fn value(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// Takes the figure that the latest number gave. Every game tells of every trait, since each has a figure of its own.
    pub(super) fn adjust(&mut self, figure: Option<f64>) {
        // A miss that a coach would care about takes nearly a whole step.
        let miss = figure.map_or(0.0, |figure| (2.0 * (self.target - figure) / HABITS[self.habit].least).tanh());
        let has_crossed = std::mem::replace(&mut self.last_miss, miss) * miss < 0.0;
        self.pace = (self.pace * if has_crossed { DAMPING } else { RECOVERY }).min(1.0);
        let [least, most] = self.written.range;
        self.values.push((self.value() + self.written.step * self.pace * miss).clamp(least, most));
    }

    /// Evens out the luck of the last rounds.
    pub(super) fn settle(&mut self) {
        let last = &self.values[self.values.len() * 2 / 3..];
        self.values = vec![last.iter().sum::<f64>() / last.len() as f64];
    }

    /// The rule with its comment, unless it would hardly matter.
    pub(super) fn text(&self) -> Option<String> {
        let (Written { name, why, rule, start, step, .. }, habit) = (&self.written, &HABITS[self.habit]);
        let decimals = (1.0 - step.abs().log10().floor()).max(0.0) as usize;
        let moved = |by: f64| format!("{} {:.decimals$}", if by < 0.0 { "down" } else { "up" }, by.abs());
        let (value, seen) = (self.value(), habit.figure.replace("{}", &habit.in_words(self.target)));
        let rule = rule.replace("{value}", &format!("{value:.decimals$}"));
        let rule = rule.replace("{up}", &moved(value)).replace("{down}", &moved(-value));
        ((value - start).abs() >= SLIGHT_SHARE * step.abs())
            .then(|| format!("\n* {why} In the logs, {seen}.\n{name}: {rule}\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::scout::habit::asking_team;

    #[test]
    fn a_trait_finds_its_number_whatever_its_effect_and_writes_nothing_for_the_usual() {
        for effect in [0.5, 3.0, 20.0] {
            let mut found = traits_for(&Profile::usual(), &[]).remove(0);
            let (least, Written { start, step, .. }) = (HABITS[found.habit].least, found.written.clone());
            assert!(found.text().is_none());
            for _ in 0..16 {
                found.adjust(Some(found.target + effect * least * ((found.value() - start) / step - 2.5)));
            }
            found.settle();
            assert!(((found.value() - start) / step - 2.5).abs() < 0.2, "{effect}: {}", found.value());
            assert!(found.text().is_some());
        }
    }

    #[test]
    fn every_rule_loads_without_a_warning_at_both_ends_of_its_range() {
        let mut file: BTreeMap<String, Vec<Written>> = toml::from_str(include_str!("traits.toml")).unwrap();
        let all = file.remove("traits").unwrap();
        for end in 0..2 {
            let rules = all.iter().filter_map(|written| {
                let shirts = Shirts::all_for(&written.habit).last().unwrap();
                let [name, rule] = [&written.name, &written.rule].map(|text| shirts.fill(text));
                let (habit, values) = (habit_called(&shirts.fill(&written.habit)), vec![written.range[end]]);
                let written = Written { name, rule, ..written.clone() };
                Trait { written, habit, target: 0.0, values, pace: 1.0, last_miss: 0.0 }.text()
            });
            let team = asking_team(&format!("* Rules\n{}", rules.collect::<String>())).unwrap();
            let about_rules = team.warnings().iter().filter(|warning| !warning.cause().contains("term"));
            assert_eq!(about_rules.map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
        }
    }
}
