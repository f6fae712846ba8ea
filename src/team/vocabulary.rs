//! The names that a team's files may use. The skills declare them, and `team` checks files against them.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::engines::agenda::Names;
use crate::text::{Number, Problem, Span};

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A length or a coordinate.
    Metres,
    /// A speed, in metres a cycle.
    MetresPerCycle,
    /// A time. A cycle is a tenth of a second.
    Cycles,
    /// An angle.
    Degrees,
    /// Goals to expect, less goals to fear.
    Goals,
    /// A part of a whole, where 1 is all of it.
    Share,
    /// A probability, from 0 to 1.
    Chance,
    /// 1 for yes, and 0 for no.
    YesNo,
    /// A whole number.
    Count,
    /// A team-mate's shirt number.
    OurShirt,
    /// An opponent's shirt number.
    TheirShirt,
    /// One of a few named cases.
    Name,
    /// One of the team's set pieces.
    Routine,
    /// Any other number.
    Number,
}

impl Unit {
    /// Whether a rule may ask if it is exactly some number.
    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::YesNo | Self::Count | Self::OurShirt | Self::TheirShirt | Self::Name | Self::Routine)
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Metres => "metres",
            Self::MetresPerCycle => "metres a cycle",
            Self::Cycles => "cycles",
            Self::Degrees => "degrees",
            Self::Goals => "goals",
            Self::Share => "share",
            Self::Chance => "chance",
            Self::YesNo => "yes or no",
            Self::Count => "count",
            Self::OurShirt => "our shirt",
            Self::TheirShirt => "their shirt",
            Self::Name => "name",
            Self::Routine => "routine",
            Self::Number => "number",
        }
    }
}

/// A ready-made label: its name, and the corners of its trapezoid. A parameter's has all four at one value.
pub(crate) type Label = (&'static str, [f64; 4]);

/// The corner of a label that goes on for ever.
pub(crate) const END: f64 = f64::INFINITY;

/// A label for one value.
pub(crate) const fn exactly(name: &'static str, value: f64) -> Label {
    (name, [value; 4])
}

/// When an input is known, or who must know a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// An input that is the same for all eleven, or a parameter that team-mates allow for in a shared plan.
    Team,
    /// It differs from player to player.
    Player,
    /// An input that depends on the parameters, the formation or a search, and so cannot decide the first two.
    Search,
    /// A parameter that is read once, and so cannot be a rule's conclusion.
    Fixed,
}

/// What a parameter is about. A person sees the parameters group by group, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Shape,
    Worth,
    OnTheBall,
    Races,
    Models,
    LookingAhead,
    Chasing,
    GettingFree,
    Blocking,
    Marking,
    Covering,
    Orders,
    KeepingGoal,
    Stamina,
    Restarts,
    Penalties,
    Seeing,
    Steering,
    Speech,
    Coach,
    Added,
    /// Files may set these, but nothing reads them and nobody is shown them.
    Unused,
}

impl Group {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Shape => "The shape",
            Self::Worth => "What the ball is worth",
            Self::OnTheBall => "Passing, dribbling and shooting",
            Self::Races => "Races for a kicked ball",
            Self::Models => "The fitted models",
            Self::LookingAhead => "Looking ahead",
            Self::Chasing => "Going for the ball",
            Self::GettingFree => "Getting free",
            Self::Blocking => "Blocking and tackling",
            Self::Marking => "Marking",
            Self::Covering => "Covering",
            Self::Orders => "Orders",
            Self::KeepingGoal => "Keeping goal",
            Self::Stamina => "Stamina",
            Self::Restarts => "Restarts",
            Self::Penalties => "Penalties",
            Self::Seeing => "Seeing",
            Self::Steering => "Steering",
            Self::Speech => "Speech",
            Self::Coach => "The coach",
            Self::Added => "Of added skills",
            Self::Unused => "Unused",
        }
    }
}

/// A skill, a rule input, a candidate's feature or a parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) name: &'static str,
    pub(crate) aliases: &'static [&'static str],
    pub(crate) unit: Unit,
    /// The least and greatest value. A skill's is not used.
    pub(crate) range: (f64, f64),
    pub(crate) meaning: &'static str,
    pub(crate) labels: &'static [Label],
    pub(crate) scope: Scope,
    /// The value of a parameter that the built-in team's files do not set.
    pub(crate) default: Option<f64>,
    pub(crate) group: Group,
    /// Whether it is one of the few parameters to try first.
    pub(crate) is_main: bool,
    /// Whether more of this parameter takes a player upfield of its place in the formation.
    pub(crate) pushes_up: bool,
}

impl Term {
    pub(crate) const fn new(name: &'static str, unit: Unit, range: (f64, f64), meaning: &'static str) -> Self {
        Self {
            name,
            aliases: &[],
            unit,
            range,
            meaning,
            labels: &[],
            scope: Scope::Player,
            default: None,
            group: Group::Added,
            is_main: false,
            pushes_up: false,
        }
    }

    pub(crate) const fn skill(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Unit::Number, (0.0, 0.0), meaning)
    }

    pub(crate) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) const fn labelled(self, labels: &'static [Label]) -> Self {
        Self { labels, ..self }
    }

    pub(crate) const fn scoped(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub(crate) const fn or(self, default: f64) -> Self {
        Self { default: Some(default), ..self }
    }

    pub(crate) const fn grouped(self, group: Group) -> Self {
        Self { group, ..self }
    }

    pub(crate) const fn main(self) -> Self {
        Self { is_main: true, ..self }
    }

    pub(crate) const fn pushing_up(self) -> Self {
        Self { pushes_up: true, ..self }
    }

    pub(crate) fn spellings(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// An input's or a feature's labels. One that declares none gets the thirds of its range.
    pub(crate) fn input_labels(&self) -> Vec<Label> {
        let at = |share: f64| self.range.0 + share * (self.range.1 - self.range.0);
        match self.unit {
            _ if !self.labels.is_empty() => self.labels.into(),
            Unit::YesNo => vec![exactly("No", 0.0), exactly("Yes", 1.0)],
            Unit::OurShirt | Unit::TheirShirt | Unit::Routine => Vec::new(),
            _ if self.bounds().is_none() => Vec::new(),
            _ => vec![
                ("Low", [-END, -END, at(0.2), at(0.4)]),
                ("Medium", [at(0.2), at(0.4), at(0.6), at(0.8)]),
                ("High", [at(0.6), at(0.8), END, END]),
            ],
        }
    }

    /// Its range, unless that goes on for ever.
    pub(crate) fn bounds(&self) -> Option<(f64, f64)> {
        Some(self.range).filter(|(least, most)| (most - least).is_finite())
    }

    /// Reads a parameter's value.
    pub(crate) fn number_in_range(&self, value: &Span) -> Result<Number, Problem> {
        let (number, Self { name, range: (least, most), meaning, .. }) = (value.number()?, self);
        if (least..=most).contains(&&number.value) {
            return Ok(number);
        }
        Err(value.problem(format!("`{name}` must be from {least} to {most}, not {} ({meaning})", number.value)))
    }

    /// A value held to the range, so that a label need cover no more. An unknown one stays unknown.
    pub(crate) fn held(&self, value: f64) -> f64 {
        value.clamp(self.range.0, self.range.1)
    }
}

/// A number that a team's files can set, and its rules can change from cycle to cycle. Keep it in a `static`.
#[derive(Debug)]
pub struct Parameter {
    pub(crate) term: Term,
    /// Its place in the vocabulary, once it is declared. Places never change.
    index: AtomicUsize,
}

impl Parameter {
    /// A parameter that has the value `default` where the files give it none. `meaning` is one sentence.
    pub const fn new(
        name: &'static str,
        unit: Unit,
        range: RangeInclusive<f64>,
        default: f64,
        meaning: &'static str,
    ) -> Self {
        Self::of(Term::new(name, unit, (*range.start(), *range.end()), meaning).or(default))
    }

    pub(crate) const fn of(term: Term) -> Self {
        Self { term, index: AtomicUsize::new(usize::MAX) }
    }

    #[inline(always)]
    pub(crate) fn index(&self) -> usize {
        self.index.load(Ordering::Relaxed)
    }
}

/// Declares a module's parameters as statics, each below its `[Group]`, and lists them as `PARAMETERS`.
/// `HOLD_SHARE` is `Hold_Share` in files.
macro_rules! parameters {
    ($([$group:ident] $($name:ident: $unit:ident $low:literal..=$high:literal $(.$method:ident($($argument:expr),*))*, $meaning:literal;)*)*) => {
        $($(
            #[doc = $meaning]
            pub(crate) static $name: $crate::team::vocabulary::Parameter = $crate::team::vocabulary::Parameter::of(
                $crate::team::vocabulary::Term::new(stringify!($name), $crate::team::vocabulary::Unit::$unit, ($low, $high), $meaning)
                    .grouped($crate::team::vocabulary::Group::$group)
                    $(.$method($($argument),*))*,
            );
        )*)*
        pub(crate) static PARAMETERS: &[&$crate::team::vocabulary::Parameter] = &[$($(&$name,)*)*];
    };
}
pub(crate) use parameters;

/// A value for each parameter of a vocabulary.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tactics(pub(crate) Vec<f64>);

impl Tactics {
    pub(crate) fn is_on(&self, switch: &Parameter) -> bool {
        self[switch] >= 0.5
    }
}

impl Index<&Parameter> for Tactics {
    type Output = f64;

    #[inline(always)]
    fn index(&self, parameter: &Parameter) -> &f64 {
        &self.0[parameter.index()]
    }
}

impl IndexMut<&Parameter> for Tactics {
    fn index_mut(&mut self, parameter: &Parameter) -> &mut f64 {
        &mut self.0[parameter.index()]
    }
}

/// Everywhere else a skill, input, feature or parameter is its index in these lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub(crate) skills: Vec<Term>,
    pub(crate) inputs: Vec<Term>,
    /// Each with the skill whose candidates have it, or none if all have.
    pub(crate) features: Vec<(Option<usize>, Term)>,
    pub(crate) parameters: Vec<Term>,
}

impl Vocabulary {
    /// Gives a parameter its place, unless it has one.
    pub(crate) fn declare(&mut self, parameter: &Parameter) {
        if parameter.index() < self.parameters.len() {
            return;
        }
        parameter.index.store(self.parameters.len(), Ordering::Relaxed);
        let mut term = parameter.term;
        if !term.name.contains(char::is_lowercase) {
            let word = |word: &str| word.chars().take(1).chain(word.to_lowercase().chars().skip(1)).collect();
            term.name = term.name.split('_').map(word).collect::<Vec<String>>().join("_").leak();
        }
        self.parameters.push(term);
    }

    /// The features of a skill's candidates, with their indices.
    pub(crate) fn features_of(&self, skill: usize) -> impl Iterator<Item = (usize, &Term)> {
        let all = self.features.iter().enumerate();
        all.filter(move |(_, (owner, _))| owner.is_none_or(|owner| owner == skill))
            .map(|(index, (_, term))| (index, term))
    }

    /// The parameters to show a person, group by group, each with its index.
    pub(crate) fn parameter_groups(&self) -> BTreeMap<Group, Vec<(usize, &Term)>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, term) in self.parameters.iter().enumerate().filter(|(_, term)| term.group != Group::Unused) {
            groups.entry(term.group).or_default().push((index, term));
        }
        groups
    }

    /// The same, in one list.
    pub(crate) fn current_parameters(&self) -> impl Iterator<Item = &Term> {
        self.parameter_groups().into_values().flatten().map(|(_, term)| term)
    }

    pub(crate) fn skill_names(&self) -> Names {
        names("skill", &self.skills)
    }

    pub(crate) fn input_names(&self) -> Names {
        names("input", &self.inputs)
    }

    pub(crate) fn parameter_names(&self) -> Names {
        names("parameter", &self.parameters)
    }
}

fn names(kind: &'static str, terms: &[Term]) -> Names {
    Names::new(kind, terms.iter().map(Term::spellings))
}
