use arrayvec::ArrayVec;

use super::centroid::{Clipped, centroid};
use super::parse_variables::MOST_LABELS;
use super::rules::{Rule, Rules};

/// Works out outputs on demand, without allocating.
///
/// Inputs come from a callback that is given the input's index. Between two calls of [`reset`](Self::reset) it
/// is asked for each input at most once, and only for those that the result can depend on. NaN stands for
/// an unknown value, which fails every test, with or without `not`.
#[derive(Clone, Debug)]
pub struct Evaluator {
    rules: Rules,
    inputs: Vec<Option<f64>>,
    /// By rule; negative until worked out.
    strengths: Vec<f64>,
    /// A rule that is taken never to fire, to see what difference it makes.
    pub(crate) muted: Option<usize>,
}

/// A rule whose condition holds to some degree.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Firing<'a> {
    /// The rule's place in [`Rules::rules`].
    pub index: usize,
    /// Its file, line, text and comment.
    pub rule: &'a Rule,
    /// Above 0, and at most 1.
    pub strength: f64,
}

impl Evaluator {
    /// An evaluator that knows no input yet.
    pub fn new(rules: &Rules) -> Self {
        Self {
            rules: rules.clone(),
            inputs: vec![None; rules.inputs().len()],
            strengths: vec![-1.0; rules.rules().len()],
            muted: None,
        }
    }

    /// Forgets the inputs, for a new situation.
    pub fn reset(&mut self) {
        self.inputs.fill(None);
        self.strengths.fill(-1.0);
        if let Some(strength) = self.muted.and_then(|rule| self.strengths.get_mut(rule)) {
            *strength = 0.0;
        }
    }

    /// The value of one output: the centroid of its fired labels, or 0 if none fires.
    ///
    /// # Panics
    /// If the rules have no such output.
    pub fn output(&mut self, output: usize, fetch: &mut impl FnMut(usize) -> f64) -> f64 {
        let base = &*self.rules.0;
        let mut fired = ArrayVec::<_, MOST_LABELS>::new();
        for conclusion in &base.conclusions[output] {
            let mut height = 0.0;
            for &rule in &conclusion.rules {
                if self.strengths[rule] < 0.0 {
                    let read = &mut |input: usize| Some(*self.inputs[input].get_or_insert_with(|| fetch(input)));
                    self.strengths[rule] = base.rules[rule].condition.strength(read);
                }
                height = self.strengths[rule].max(height);
            }
            if height > 0.0 {
                fired.push(Clipped::new(&conclusion.shape, height));
            }
        }
        centroid(&fired)
    }

    /// The rules that fired for the outputs asked for since the last reset, in the files' order.
    pub fn fired(&self) -> impl Iterator<Item = Firing<'_>> {
        let all = self.rules.rules().iter().zip(&self.strengths).enumerate();
        all.map(|(index, (rule, &strength))| Firing { index, rule, strength }).filter(|firing| firing.strength > 0.0)
    }

    /// The name and value of each input that was fetched since the last reset.
    pub fn inputs_read(&self) -> impl Iterator<Item = (&str, f64)> {
        self.rules.inputs().zip(&self.inputs).filter_map(|(name, value)| Some((name, (*value)?)))
    }
}
