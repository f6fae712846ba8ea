//! What a whole team can try for a spell of a few seconds: a parameter moved, or one of its rules silenced.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::team::files::{Rule, Team};
use crate::team::player::Shift;
use crate::team::skills::labels::LINES;
use crate::team::skills::vocabulary;

/// Each lever takes a byte in the record of every spell.
const MOST_SILENCED_RULES: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Lever {
    /// With the words for a step down, and for a step up.
    Parameter(Shift, [String; 2]),
    /// With the rule's name and text.
    Rule(String, String),
}

impl Lever {
    /// Those of `levers.toml`, and then one for each named rule of `team`, the latest first.
    pub(super) fn all(team: &Team) -> Vec<Self> {
        let phases: BTreeMap<String, BTreeMap<String, (f64, String, String)>> =
            toml::from_str(include_str!("levers.toml")).expect("a test reads levers.toml");
        let mut levers = Vec::new();
        for (phase, entries) in phases {
            for (key, (step, less, more)) in entries {
                let (line, name) = key.split_once(' ').unwrap_or(("", &key));
                let parameter = vocabulary().parameter_names().get(name).expect("a test reads levers.toml");
                let line = LINES.iter().position(|(known, _)| *known == line).map(|line| line as u8);
                levers.push(Self::Parameter(
                    Shift { parameter, step, while_attacking: phase == "attack", line },
                    [less, more],
                ));
            }
        }
        let mut named: Vec<(&str, &Rule)> = Vec::new();
        for rule in team.roles().iter().rev().flat_map(|role| role.playbook().rules.iter().rev()) {
            if let Some(name) = rule.name().filter(|name| named.iter().all(|(known, _)| known != name))
                && named.len() < MOST_SILENCED_RULES
            {
                named.push((name, rule));
            }
        }
        levers.extend(named.into_iter().map(|(name, rule)| Self::Rule(name.into(), rule.text.clone())));
        levers
    }
}
