//! Learning rules for the edited team, as with `abc2 learn`.

use serde_json::{Value, json};

use super::Comparison;
use crate::lab::{Budget, Conditions, Learning, USUAL_LEARNING_ROUND};

pub(super) fn play(comparison: &Comparison, conditions: Conditions) -> anyhow::Result<Value> {
    let [team, opponent] = comparison.teams.clone();
    let budget = Some(Budget::Minutes(comparison.count.into()));
    let learning =
        Learning { team, opponents: vec![opponent], scouting: None, ideas: None, budget, round: USUAL_LEARNING_ROUND };
    let lesson = learning.run(&comparison.runner(conditions), &comparison.folder)?;
    Ok(json!({
        "verdict": lesson.summary["verdict"],
        "conclusion": lesson.summary["conclusion"],
        "report": lesson.report,
        "learned": lesson.summary,
        "evidence": comparison.evidence(&[])?,
    }))
}
