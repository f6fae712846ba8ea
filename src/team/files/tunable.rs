//! Where each number that a tuner may change is written, so that it can be changed in place.

use std::collections::HashSet;
use std::ops::Range;

use super::Team;
use crate::soccer::geometry::Vector;
use crate::team::formation::Point;
use crate::team::vocabulary::Vocabulary;
use crate::text::Number;

/// A number in one of [`Team::files`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Written {
    pub(crate) file: String,
    pub(crate) line: usize,
    /// Within the file's text. Any number with a decimal point can stand there.
    pub(crate) bytes: Range<usize>,
    pub(crate) value: f64,
}

impl From<&Number> for Written {
    fn from(Number { value, span }: &Number) -> Self {
        Self { file: span.source.path.clone(), line: span.line, bytes: span.bytes.clone(), value: *value }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tunable {
    Priority {
        skill: String,
        number: Written,
    },
    Parameter {
        name: &'static str,
        range: (f64, f64),
        number: Written,
    },
    /// A number that a rule compares with or concludes, or a place, a moment or a chance in a set piece.
    /// One without a range adds to a weight.
    InRule {
        subject: String,
        range: Option<(f64, f64)>,
        number: Written,
    },
    /// A label that some rule uses. Its corners ascend and must go on doing so; an output's must keep some width.
    Trapezoid {
        /// All that share the label; one at least.
        variables: Vec<String>,
        label: String,
        /// An input's; an output has none.
        range: Option<(f64, f64)>,
        corners: [Written; 4],
    },
    /// One player's x and y in one sample of a formation.
    Position {
        number: u8,
        ball: Vector,
        point: [Written; 2],
        /// Should keep the same x and the opposite y. It equals `point` for a player who should stay on the axis.
        mirror: Option<[Written; 2]>,
    },
}

impl Tunable {
    /// The first of its numbers.
    pub(crate) fn first(&self) -> &Written {
        match self {
            Self::Priority { number, .. } | Self::Parameter { number, .. } | Self::InRule { number, .. } => number,
            Self::Trapezoid { corners, .. } => &corners[0],
            Self::Position { point, .. } => &point[0],
        }
    }
}

impl Team {
    /// Every number in force in the team's own files, once each however many roles share it, in file order.
    pub(crate) fn tunables_in(&self, vocabulary: &Vocabulary) -> Vec<Tunable> {
        let (mut tunables, mut seen_formations, input_names) = (Vec::new(), HashSet::new(), vocabulary.input_names());
        let is_own = |number: &Number| self.owns(&number.span.source);
        for role in &self.roles {
            let skills = role.definition.skills.iter().filter(|skill| is_own(&skill.priority));
            tunables.extend(
                skills.map(|skill| Tunable::Priority {
                    skill: skill.name.text().into(),
                    number: (&skill.priority).into(),
                }),
            );
            for (index, number) in role.written_parameters.iter().filter(|(_, number)| is_own(number)) {
                let term = vocabulary.parameters[*index];
                // Switches and codes have nothing between their values.
                tunables.extend((!term.unit.is_whole()).then(|| Tunable::Parameter {
                    name: term.name,
                    range: term.range,
                    number: number.into(),
                }));
            }
            let rules = role.definition.rules();
            // An input that is not in the vocabulary tells a skill's state, which is a yes or no.
            let range = |name: &str| input_names.get(name).map_or((0.0, 1.0), |input| vocabulary.inputs[input].range);
            let inputs = rules.input_variables().iter().map(|variable| (variable, Some(range(variable.name.text()))));
            for (variable, range) in inputs.chain(rules.output_variables().iter().map(|variable| (variable, None))) {
                let labels = variable.labels.iter().filter(|label| label.is_used && is_own(&label.corners[0]));
                tunables.extend(labels.map(|label| Tunable::Trapezoid {
                    variables: vec![variable.name.text().into()],
                    label: label.name.text().into(),
                    range,
                    corners: label.corners.each_ref().map(Written::from),
                }));
            }
            tunables.extend(
                role.playbook
                    .tunables
                    .iter()
                    .filter(|(span, _)| self.owns(&span.source))
                    .map(|(_, tunable)| tunable.clone()),
            );
            let formations =
                role.all_formations().map(|(_, formation)| formation).filter(|formation| self.owns(formation.source()));
            for formation in formations.filter(|formation| seen_formations.insert(std::sync::Arc::as_ptr(formation))) {
                let written = |point: Point| [(&point.x).into(), (&point.y).into()];
                tunables.extend(formation.placements().into_iter().map(|placement| Tunable::Position {
                    number: placement.number,
                    ball: placement.ball,
                    point: written(placement.point),
                    mirror: placement.mirror.map(written),
                }));
            }
        }
        tunables.extend(
            self.routines
                .iter()
                .filter(|routine| self.owns(&routine.source))
                .flat_map(|routine| routine.tunables.clone()),
        );
        let place = |tunable: &Tunable| (tunable.first().file.clone(), tunable.first().bytes.start);
        tunables.sort_by_cached_key(place);
        tunables.dedup_by(|again, kept| {
            let is_same = place(again) == place(kept);
            if is_same
                && let (Tunable::Trapezoid { variables: more, .. }, Tunable::Trapezoid { variables, .. }) =
                    (again, kept)
            {
                more.retain(|variable| !variables.contains(variable));
                variables.append(more);
            }
            is_same
        });
        tunables
    }
}
