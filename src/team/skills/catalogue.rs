//! Every skill that this program knows, and the language that their declarations add up to.

use std::path::Path;
use std::sync::{LazyLock, PoisonError, RwLock};

use super::inputs::{INPUTS, Input};
use super::skill::Feature;
use super::{Declaration, Skill, duties, features, running, settings, shape};
use crate::engines::agenda::Names;
use crate::team::files::{Choice, Error, Files, Language, Team, Tunable};
use crate::team::vocabulary::{Term, Vocabulary};
use crate::text::{Problem, name_key};

/// The places in the catalogue of the skills that team-mates speak of, or that a shared plan weighs.
pub(crate) const PASS: usize = 0;
pub(crate) const RECEIVE: usize = 1;
pub(crate) const TAKE_RESTART: usize = 2;
pub(crate) const MARK: usize = 10;
pub(crate) const SET_PIECE_RUN: usize = 22;
pub(crate) const SET_PIECE_KICK: usize = 23;
pub(super) const FIRST_ORDERED: usize = 26;

/// Its lists are in the order of the vocabulary's. A skill that is added leaves every earlier place as it was.
#[derive(Default)]
pub(crate) struct Catalogue {
    pub(crate) skills: Vec<Listed>,
    /// Each with the skill that declares it, if one does.
    pub(crate) inputs: Vec<(Option<usize>, Input)>,
    pub(crate) features: Vec<Feature>,
    pub(crate) language: Language,
}

#[derive(Clone)]
pub(crate) struct Listed {
    pub(crate) declaration: Declaration,
    pub(crate) make: fn() -> Box<dyn Skill>,
}

pub(super) fn listed<S: Skill + Default>() -> Listed {
    Listed { declaration: S::declaration(), make: || Box::<S>::default() }
}

/// One player's own value of each skill, in the catalogue's order.
pub(crate) struct Skills(pub(crate) Vec<Box<dyn Skill>>);

impl Clone for Skills {
    fn clone(&self) -> Self {
        let skills = self.0.iter().zip(&catalogue().skills);
        Self(skills.map(|(skill, listed)| skill.duplicate().unwrap_or_else(listed.make)).collect())
    }
}

impl Catalogue {
    pub(crate) fn fresh_skills(&self) -> Skills {
        Skills(self.skills.iter().map(|listed| (listed.make)()).collect())
    }

    /// Teams and players keep a reference to it, so it lives as long as the program.
    fn of(skills: Vec<Listed>) -> &'static Self {
        let mut inputs: Vec<_> = INPUTS.iter().map(|input| (None, *input)).collect();
        let mut features: Vec<_> = features::FEATURES.iter().map(|feature| (None, *feature)).collect();
        let mut vocabulary = Vocabulary::default();
        let shared = [
            shape::PARAMETERS,
            running::PARAMETERS,
            duties::PARAMETERS,
            super::look_ahead::PARAMETERS,
            super::learned_fields::PARAMETERS,
            super::watching::PARAMETERS,
            settings::PARAMETERS,
            crate::team::files::migration::PARAMETERS,
        ];
        crate::team::prediction::all_parameters()
            .chain(shared.concat())
            .for_each(|parameter| vocabulary.declare(parameter));
        for (index, Listed { declaration, .. }) in skills.iter().enumerate() {
            vocabulary.skills.push(declaration.term);
            declaration.parameters.iter().for_each(|parameter| vocabulary.declare(parameter));
            inputs.extend(declaration.inputs.iter().map(|input| (Some(index), *input)));
            features.extend(declaration.features.iter().map(|feature| (Some(index), *feature)));
        }
        vocabulary.inputs = inputs.iter().map(|(_, input)| input.term).collect();
        vocabulary.features = features.iter().map(|(owner, feature)| (*owner, feature.term)).collect();
        let features = features.into_iter().map(|(_, feature)| feature).collect();
        Box::leak(Box::new(Self { skills, inputs, features, language: Language::new(vocabulary) }))
    }
}

static CATALOGUE: LazyLock<RwLock<&'static Catalogue>> = LazyLock::new(|| RwLock::new(Catalogue::of(super::shipped())));

pub(crate) fn catalogue() -> &'static Catalogue {
    *CATALOGUE.read().unwrap_or_else(PoisonError::into_inner)
}

/// The names that a team's files may use.
pub(crate) fn vocabulary() -> &'static Vocabulary {
    &catalogue().language.vocabulary
}

/// Lets every team that this program loads from now on name the skill `S`. Each player starts with `S::default()`.
///
/// # Errors
/// If one of the skill's names is taken or is no plain word, or if a range is empty or leaves out its default.
pub fn add_skill<S: Skill + Default>() -> Result<(), Error> {
    let mut catalogue = CATALOGUE.write().unwrap_or_else(PoisonError::into_inner);
    let new = listed::<S>();
    check(&new.declaration, &catalogue.language.vocabulary)
        .map_err(|cause| Problem::in_file(std::any::type_name::<S>(), cause))?;
    *catalogue = Catalogue::of(catalogue.skills.iter().cloned().chain([new]).collect());
    Ok(())
}

fn check(declaration: &Declaration, known: &Vocabulary) -> Result<(), String> {
    let parameters = declaration.parameters.iter().filter(|parameter| parameter.index() >= known.parameters.len());
    let common = Names::new("feature", features::FEATURES.iter().map(|feature| feature.term.spellings()));
    // A conclusion names a skill or a parameter, so the two share their names.
    let outputs = Names::new("output", known.skills.iter().chain(&known.parameters).map(Term::spellings));
    let groups: [(Vec<Term>, Names); 3] = [
        (parameters.map(|parameter| parameter.term).chain([declaration.term]).collect(), outputs),
        (declaration.inputs.iter().map(|input| input.term).collect(), known.input_names()),
        (declaration.features.iter().map(|feature| feature.term).collect(), common),
    ];
    for (terms, taken) in groups {
        for (index, Term { name, range: (least, most), default, .. }) in terms.iter().enumerate() {
            let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
            if !is_plain || !name.starts_with(char::is_alphabetic) {
                return Err(format!("`{name}` cannot be a name: use letters, digits and `_`"));
            } else if taken.get(name).is_some()
                || terms[..index].iter().any(|other| name_key(other.name) == name_key(name))
            {
                return Err(format!("the name `{name}` is taken"));
            } else if !(*least..=*most).contains(&default.unwrap_or(*least)) || !(most - least).is_finite() {
                return Err(format!("the range of `{name}` must be finite, ascend, and hold its default"));
            }
        }
    }
    Ok(())
}

/// Teams in the language of this program's skills.
impl Team {
    pub(crate) fn builtin() -> Result<Self, Error> {
        catalogue().language.builtin().cloned()
    }

    pub(crate) fn load(path: &Path) -> Result<Self, Error> {
        catalogue().language.load(path)
    }

    pub(crate) fn from_files(files: &Files) -> Result<Self, Error> {
        catalogue().language.read_files(files)
    }

    pub(crate) fn tunables(&self) -> Vec<Tunable> {
        self.tunables_in(vocabulary())
    }
}

impl Choice {
    pub(crate) fn load(&self) -> Result<Team, Error> {
        catalogue().language.choose(self)
    }
}
