//! The names that a team's files may use. The skills provide them, and `team` checks files against them.

use crate::agenda::Names;

/// A skill, a rule input or a parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) name: &'static str,
    pub(crate) aliases: &'static [&'static str],
    /// The least and greatest value of an input or parameter. A skill's is not used.
    pub(crate) range: (f64, f64),
    pub(crate) meaning: &'static str,
}

impl Term {
    pub(crate) const fn new(name: &'static str, range: (f64, f64), meaning: &'static str) -> Self {
        Self { name, aliases: &[], range, meaning }
    }

    pub(crate) const fn skill(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, (0.0, 0.0), meaning)
    }

    pub(crate) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) fn spellings(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }
}

/// Everywhere else a skill, input or parameter is its index in these lists.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    pub(crate) skills: Vec<Term>,
    pub(crate) inputs: Vec<Term>,
    pub(crate) parameters: Vec<Term>,
}

impl Vocabulary {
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
