//! What was learned, for the terminal, for programs, and as the layer itself.

use std::fmt;

use serde_json::{Value, json};

use super::confirmation::Confirmation;
use super::proposal::layer_text;
use super::track_record::Assessed;
use crate::lab::{Estimate, Verdict};

/// What the search's evidence is worth beside fresh games: the goals that it promises, over the variance of that.
const SEARCH_TRUST: f64 = 1.0;

/// Whether a loss is the likelier, all told. A few games lose often by luck, so they must lose by more.
fn outweighs_the_search(gain: Estimate) -> bool {
    let error = gain.reach().unwrap_or(0.0) / 2.0;
    gain.mean + SEARCH_TRUST * error * error <= 0.0
}

pub(super) struct Learned {
    pub(super) games: u64,
    pub(super) proposals: Vec<Assessed>,
    /// The one against the sparring partners first, and the one that the user asked about last.
    pub(super) confirmations: Vec<Confirmation>,
}

impl Assessed {
    fn evidence(&self) -> Vec<String> {
        let moments = self
            .proposal
            .moments
            .iter()
            .map(|it| format!("In {} tries it gained {:.3} goals each.", it.tries, it.gain));
        let matches =
            self.matches.map_or("Too few whole games were played with it to judge by.".into(), |(games, gain)| {
                format!("In {games} games with or without it, it made {gain} goals a game.")
            });
        moments.chain([matches]).collect()
    }

    fn comments(&self) -> Vec<String> {
        [vec![self.proposal.words.clone()], self.evidence()].concat()
    }

    /// As the sections of a layer.
    fn text(&self) -> String {
        layer_text([(&self.proposal, self.comments())].into_iter())
    }
}

impl Learned {
    pub(super) fn kept(&self) -> impl Iterator<Item = &Assessed> {
        self.proposals.iter().filter(|it| it.is_kept)
    }

    /// Rules that fresh games speak against are not left in force.
    pub(super) fn drop_if_refuted(&mut self) {
        let is_no_gain = self.confirmations.first().is_some_and(|first| first.gain.is_none_or(outweighs_the_search));
        if is_no_gain || self.confirmations.iter().any(|it| it.verdict == Verdict::Worse) {
            self.proposals.iter_mut().for_each(|it| it.is_kept = false);
        }
    }

    fn verdict(&self) -> Verdict {
        self.confirmations.last().filter(|_| self.kept().next().is_some()).map_or(Verdict::Unclear, |last| last.verdict)
    }

    fn conclusions(&self) -> Vec<String> {
        let mut lines = vec![format!("The search played {} games.", self.games)];
        lines.extend(self.confirmations.iter().map(Confirmation::to_string));
        lines.push(match (self.kept().count(), self.verdict()) {
            (0, _) if self.confirmations.is_empty() => {
                "Nothing found: no rule had enough evidence, so this is the same team.".into()
            }
            (0, _) => "Nothing found: fresh games did not bear the rules out, so this is the same team.".into(),
            (_, Verdict::Better) => "The learned team is better.".to_owned(),
            _ => "The learned team is not shown to be better. A longer series can tell.".into(),
        });
        lines
    }

    /// What follows `* Extends` in the learned team's layer.
    pub(super) fn layer(&self) -> String {
        let conclusions: String = self.conclusions().iter().map(|line| format!("* {line}\n")).collect();
        format!("\n{conclusions}{}", layer_text(self.kept().map(|it| (&it.proposal, it.comments()))))
    }

    pub(super) fn to_json(&self) -> Value {
        let proposal = |it: &Assessed| {
            let mut object = json!(it.proposal);
            object["text"] = it.text().into();
            object["evidence"] = it.evidence().into();
            object["matches"] = json!(it.matches.map(|(games, gain)| json!({ "games": games, "gain": gain })));
            object
        };
        json!({
            "search_games": self.games,
            "rules": self.kept().map(proposal).collect::<Vec<_>>(),
            "left_out": self.proposals.iter().filter(|it| !it.is_kept).map(proposal).collect::<Vec<_>>(),
            "confirmations": self.confirmations,
            "verdict": self.verdict(),
            "conclusion": self.conclusions().join(" "),
        })
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for it in &self.proposals {
            writeln!(out, "{}{}", if it.is_kept { "" } else { "Left out: " }, it.proposal.words)?;
            for (section, line) in it.proposal.lines.iter().filter(|(section, _)| *section != "Inputs") {
                writeln!(out, "  {}{line}", if *section == "Remove" { "Remove " } else { "" })?;
            }
            it.evidence().iter().try_for_each(|line| writeln!(out, "  {line}"))?;
            writeln!(out)?;
        }
        if self.kept().next().is_some() {
            writeln!(out, "Those figures flatter, since the search kept what looked best. Trust the fresh games.\n")?;
        }
        self.conclusions().iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::learn::proposal::{Proposal, RuleNames};

    #[test]
    fn only_the_last_check_can_claim_a_gain_and_any_can_take_the_rules_out() {
        let outcome = |gains: &[f64]| {
            let proposal =
                Proposal::of_idea("wide", ["always => Width is Wide"].into_iter(), &mut RuleNames::default());
            let confirmation = |gain: &f64| {
                let gain = Some(Estimate::around(*gain, 0.5, 50));
                Confirmation {
                    against: "them".into(),
                    is_of_drills: false,
                    count: 51,
                    gain,
                    verdict: Verdict::of(gain),
                }
            };
            let proposals = vec![Assessed { proposal, matches: None, is_kept: true, expected_gain: 1.0 }];
            let mut learned = Learned { games: 1, proposals, confirmations: gains.iter().map(confirmation).collect() };
            learned.drop_if_refuted();
            (learned.layer().contains("Width"), learned.verdict() == Verdict::Better)
        };
        assert_eq!(
            [&[2.0][..], &[0.5], &[-0.2], &[-0.3]].map(outcome),
            [(true, true), (true, false), (true, false), (false, false)]
        );
        assert_eq!(
            [[2.0, -0.5], [0.5, 2.0], [2.0, -2.0]].map(|it| outcome(&it)),
            [(true, false), (true, true), (false, false)]
        );
    }
}
