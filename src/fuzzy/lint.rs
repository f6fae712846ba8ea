//! Warnings about rule files that load.

use std::collections::HashSet;

use super::{Rules, Variable};
use crate::text::Problems;

/// A label that several variables or rule files share counts as used if any of them uses it.
///
/// Unless `all_rules` is the whole team's, a file that is included may serve others too, and so may one with no rules.
pub(crate) fn warn_of_unused_labels(all_rules: &[&Rules], is_whole: bool, problems: &mut Problems) {
    let variables = all_rules.iter().flat_map(|rules| rules.input_variables().iter().chain(rules.output_variables()));
    let labels = variables.flat_map(|variable| &variable.labels);
    let used: HashSet<_> = labels.clone().filter(|label| label.is_used).map(|label| label.name.place()).collect();
    let top_files: HashSet<_> = all_rules.iter().filter_map(|rules| Some(rules.rules().last()?.file())).collect();
    let is_in_doubt = |path: &str| is_whole || top_files.contains(path);
    for label in labels.filter(|label| !used.contains(&label.name.place()) && is_in_doubt(&label.name.source.path)) {
        problems.warn(label.name.problem(format!("no rule uses the label `{}`", label.name.text())));
    }
}

/// Warns of values between an input's labels, or within its `range`, that no label covers.
/// A lone label is a deliberate test for one case, and is let be.
pub(crate) fn warn_of_gaps(input: &Variable, range: Option<(f64, f64)>, problems: &mut Problems) {
    let mut covers: Vec<_> =
        input.labels.iter().map(|label| (label.corners[0].value, label.corners[3].value)).collect();
    if covers.len() < 2 {
        return;
    }
    covers.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut reached, highest) = range.unwrap_or((covers[0].0, covers[covers.len() - 1].0));
    for (start, end) in covers.into_iter().chain([(highest, highest)]) {
        let gap_end = start.min(highest);
        if gap_end > reached {
            let cause = format!("no label of `{}` covers {reached} to {gap_end}", input.name.text());
            problems.warn(input.name.problem(cause));
        }
        reached = reached.max(end);
    }
}
