//! Warnings about rule files that load.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::Condition;
use super::rules::Label;
use super::{Rule, Rules, Variable};
use crate::text::{Problem, Problems};

/// A label that never holds more than this within its input's range was drawn for another scale.
const FAINT: f64 = 0.1;
/// So was one that starts with the range, and falls only this many times its width beyond it.
const FAR_WIDTHS: f64 = 5.0;

/// A label that several variables or rule files share counts as used if any of them uses it.
///
/// Unless `all_rules` is the whole team's, a file that is included may serve others too, and so may one with no rules.
pub(crate) fn warn_of_unused_labels(all_rules: &[&Rules], is_whole: bool, problems: &mut Problems) {
    let variables = all_rules.iter().flat_map(|rules| rules.variables());
    let labels = variables.clone().flat_map(|variable| &variable.labels);
    let used: HashSet<_> = labels.clone().filter(|label| label.is_used).map(|label| label.name.place()).collect();
    let top_files: HashSet<_> = all_rules.iter().filter_map(|rules| Some(rules.rules().last()?.file())).collect();
    let is_in_doubt = |path: &str| is_whole || top_files.contains(path);
    for label in labels.filter(|label| !used.contains(&label.name.place()) && is_in_doubt(&label.name.source.path)) {
        problems.warn(label.name.problem(format!("no rule uses the label `{}`", label.name.text())));
    }
    let is_used = |variable: &&Variable| variable.labels.iter().any(|label| label.is_used);
    let used_variables: HashSet<_> = variables.clone().filter(is_used).map(|variable| variable.name.place()).collect();
    for Variable { name, labels, .. } in variables {
        let has_no_warning = labels.iter().all(|label| used.contains(&label.name.place()));
        if has_no_warning && !used_variables.contains(&name.place()) && is_in_doubt(&name.source.path) {
            problems.warn(name.problem(format!("no rule uses `{}`", name.text())));
        }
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

impl Rules {
    /// Warns of labels that miss their input's range, and of rules that cannot fire or that say a thing twice.
    /// Both slices are by input.
    pub(crate) fn warn_of_idle_parts(
        &self,
        ranges: &[Option<(f64, f64)>],
        yes_or_no: &[bool],
        problems: &mut Problems,
    ) {
        let mut probes = Vec::new();
        for ((input, &range), &is_yes_or_no) in self.input_variables().iter().zip(ranges).zip(yes_or_no) {
            let corners = input.labels.iter().flat_map(|label| &label.corners).map(|corner| corner.value);
            let values = if is_yes_or_no { vec![0.0, 1.0] } else { telling_values(corners, range) };
            if let Some(range) = range {
                let used = input.labels.iter().filter(|label| label.is_used);
                used.filter_map(|label| misfit(input, label, range, &values)).for_each(|it| problems.warn(it));
            }
            probes.push(values);
        }
        for rule in self.rules() {
            if let Err(input) = possible_values(&rule.condition, &probes) {
                let name = self.input_variables()[input].name.text();
                let cause = format!("this rule can never fire: no value of `{name}` passes its tests");
                problems.warn(rule.start.problem(cause));
            }
        }
        self.warn_of_repeats(problems);
    }

    fn warn_of_repeats(&self, problems: &mut Problems) {
        let mut said: HashMap<String, HashMap<usize, (usize, &Rule)>> = HashMap::new();
        for rule in self.rules() {
            let conclusions = said.entry(rule.condition.canonical()).or_default();
            for &(output, label) in &rule.conclusions {
                let Some((earlier_label, earlier)) = conclusions.insert(output, (label, rule)) else { continue };
                let name = self.output_variables()[output].name.text();
                let place = format!("{}:{}", earlier.file(), earlier.line());
                problems.warn(rule.start.problem(if earlier_label == label {
                    format!("this repeats what {place} says of `{name}`; saying it twice adds nothing")
                } else {
                    format!(
                        "{place} gives `{name}` another label on the same condition, so they pull against each other"
                    )
                }));
            }
        }
    }
}

/// A value at every corner of an input's labels and between each two, so that every overlap of labels holds one.
fn telling_values(corners: impl Iterator<Item = f64>, range: Option<(f64, f64)>) -> Vec<f64> {
    let (low, high) = range.unwrap_or((f64::MIN, f64::MAX));
    let mut values: Vec<f64> = corners.chain([low, high]).map(|value| value.clamp(low, high)).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let middles: Vec<f64> = values.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    values.extend(middles);
    values.sort_by(f64::total_cmp);
    values
}

fn misfit(input: &Variable, label: &Label, (low, high): (f64, f64), values: &[f64]) -> Option<Problem> {
    let shape = label.shape();
    let ([start, _, top_end, end], width) = (shape.0, high - low);
    // A lone label that spans the range is the way to write "always".
    let is_for_another_scale = start >= low - width && top_end > high + FAR_WIDTHS * width && end > top_end;
    let verdict = if values.iter().all(|&value| shape.membership(value) == 0.0) {
        "never holds"
    } else if values.iter().all(|&value| shape.membership(value) < FAINT) {
        "hardly ever holds"
    } else if values.iter().all(|&value| shape.membership(value) == 1.0) && is_for_another_scale {
        "always holds"
    } else {
        return None;
    };
    let range = match values {
        [_, _] => "0 or 1".into(),
        _ if high.is_infinite() => format!("{low} or more"),
        _ => format!("from {low} to {high}"),
    };
    let (name, input) = (label.name.text(), input.name.text());
    Some(label.name.problem(format!("the label `{name}` {verdict}, since `{input}` is {range}")))
}

/// Stretches of an input's ascending probes, which do not overlap. So a long condition costs little more than its length.
type Stretches = Vec<Range<usize>>;

/// By input, which of its `probes` leave the condition a chance. The error is an input that has none.
fn possible_values(condition: &Condition, probes: &[Vec<f64>]) -> Result<BTreeMap<usize, Stretches>, usize> {
    let (parts, needs_all) = match condition {
        Condition::Is { input, shape, is_negated } => {
            let (values, [_, top_start, top_end, _]) = (&probes[*input], shape.0);
            let is_within =
                |value| if *is_negated { shape.membership(value) == 1.0 } else { shape.membership(value) > 0.0 };
            let start = values.partition_point(|&value| value < top_start && !is_within(value));
            let end = values.partition_point(|&value| value <= top_end || is_within(value));
            return Ok(match is_negated {
                true => BTreeMap::from([(*input, vec![0..start, end..values.len()])]),
                false if start < end => BTreeMap::from([(*input, std::iter::once(start..end).collect())]),
                // A label that never holds has a warning of its own.
                false => BTreeMap::new(),
            });
        }
        Condition::Compare { .. } => return Ok(BTreeMap::new()),
        Condition::All(parts) => (parts, true),
        Condition::Any(parts) => (parts, false),
    };
    let (mut by_input, mut possible_parts, mut impossible) = (BTreeMap::<usize, Vec<Stretches>>::new(), 0, None);
    for part in parts {
        match possible_values(part, probes) {
            Ok(found) => {
                possible_parts += 1;
                found.into_iter().for_each(|(input, stretches)| by_input.entry(input).or_default().push(stretches));
            }
            Err(input) => impossible = Some(input),
        }
    }
    if let Some(input) = impossible
        && (needs_all || possible_parts == 0)
    {
        return Err(input);
    }
    let mut joined = BTreeMap::new();
    // One branch of an `or` that does not test an input leaves all its values possible.
    for (input, tests) in by_input.into_iter().filter(|(_, tests)| needs_all || tests.len() == possible_parts) {
        let stretches = covered(&tests, if needs_all { tests.len() } else { 1 });
        if needs_all && stretches.is_empty() {
            return Err(input);
        }
        joined.insert(input, stretches);
    }
    Ok(joined)
}

/// What at least `least` of the tests let through.
fn covered(tests: &[Stretches], least: usize) -> Stretches {
    let mut ends: Vec<(usize, isize)> = tests.iter().flatten().flat_map(|it| [(it.start, 1), (it.end, -1)]).collect();
    ends.sort_unstable();
    let (mut stretches, mut depth) = (Stretches::new(), 0);
    for pair in ends.windows(2) {
        depth += pair[0].1;
        if depth >= least as isize && pair[0].0 < pair[1].0 {
            match stretches.last_mut() {
                Some(last) if last.end == pair[0].0 => last.end = pair[1].0,
                _ => stretches.push(pair[0].0..pair[1].0),
            }
        }
    }
    stretches
}

impl Condition {
    /// The same text for conditions that differ only in the order of their parts.
    pub(crate) fn canonical(&self) -> String {
        let joined = |parts: &[Self], operator| {
            let mut parts: Vec<String> = parts.iter().map(Self::canonical).collect();
            parts.sort();
            format!("({})", parts.join(operator))
        };
        match self {
            Self::All(parts) => joined(parts, "&"),
            Self::Any(parts) => joined(parts, "|"),
            _ => format!("{self:?}"),
        }
    }

    /// An input whose tests contradict each other. `values` gives an input's range, and whether it is a whole number.
    pub(crate) fn impossible_input(&self, values: impl Fn(usize) -> ((f64, f64), bool)) -> Option<usize> {
        let mut probes: Vec<Vec<f64>> = Vec::new();
        self.visit(&mut |input, shape| {
            probes.resize(probes.len().max(input + 1), Vec::new());
            probes[input].extend(shape.into_iter().flat_map(|shape| shape.0));
        });
        for (input, probes) in probes.iter_mut().enumerate().filter(|(_, corners)| !corners.is_empty()) {
            *probes = match values(input) {
                ((low, high), true) => (low as i32..=high as i32).take(MOST_WHOLE_PROBES).map(f64::from).collect(),
                (range, false) => telling_values(probes.iter().copied(), Some(range)),
            };
        }
        possible_values(self, &probes).err()
    }
}

const MOST_WHOLE_PROBES: usize = 10_000;
