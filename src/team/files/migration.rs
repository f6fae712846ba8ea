//! The door through which the team files of earlier releases come in. Nothing else knows what those had.
//!
//! A name that the built-in team loses goes into one of the lists here, and files that use it still open.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::playbook::script::SYMBOLS;
use crate::engines::agenda::ADL_VERSION;
use crate::team::vocabulary::{Vocabulary, parameters};
use crate::text::{FileSet, Format, Problems, Source, Span, name_key};

parameters! {
    [Unused]
    RETHINK_METRES: Metres 5.0..=200.0 .or(200.0), "No longer used";
    RETHINK_LESS_IN_FLIGHT: YesNo 0.0..=1.0 .or(0.0), "No longer used";
    WIDE_VIEW_METRES: Metres 5.0..=300.0 .or(300.0), "No longer used";
}

const RETIRED_RULES_AND_ROUTINES: [&str; 4] = ["Switch_Off", "Stay_Alert", "Rest", "free-kick-near"];

/// Whether `word` names a rule or a routine that the built-in team once had. Then there is nothing to remove, a rule
/// that replaces it stands by itself, and a test for it never holds.
pub(super) fn is_retired(word: &Span) -> bool {
    RETIRED_RULES_AND_ROUTINES.iter().any(|name| super::routine::is_name_of(word, name))
}

/// The values that the role in `file` has for parameters that it leaves out, where those are not the built-in team's.
/// In format version 1 some parameters had defaults of their own. A role is later if any of its files says so.
pub(super) fn implied_parameters(file: &str, file_set: &mut FileSet, vocabulary: &Vocabulary) -> HashMap<usize, f64> {
    let format = |headings| Format { headings, include_folder: "players/shared", newest_version: ADL_VERSION };
    let (role, mut seen) = (Vec::from_iter(file_set.fetch(file)), HashSet::new());
    let lines = format(&[("Format version", ()), ("Version", ())]).read(&role, file_set, &mut Problems::default());
    // Other headings are not known here, so only a file's first line is its version.
    let mut versions = lines.iter().map(|entry| &entry.line).filter(|line| seen.insert(&line.source.path));
    if versions.any(|line| line.cell_number().is_ok_and(|version| version.value > 1.0)) {
        return HashMap::new();
    }
    let names = vocabulary.parameter_names();
    let entries = format(&[("Parameters", ())]).own_entries(&Source::named("", include_str!("version-1.adl")));
    let settings = entries.iter().filter_map(|entry| entry.line.text().split_once(' '));
    settings.filter_map(|(name, value)| Some((names.get(name)?, value.parse().ok()?))).collect()
}

/// Warns of each retired parameter once, where the files first name it.
pub(super) fn warn_of_retired_parameters(sources: &[Arc<Source>], problems: &mut Problems) {
    let mut unnamed: HashSet<String> = PARAMETERS.iter().map(|retired| name_key(retired.term.name)).collect();
    let lines = sources.iter().flat_map(Source::lines).map(|line| line.uncommented());
    for word in lines.filter(|line| !line.text().starts_with(['*', '∗'])).flat_map(|line| line.words(SYMBOLS)) {
        if unnamed.remove(&word.key()) {
            let cause = format!("`{}` has no effect any more: players think and look in every cycle", word.text());
            problems.warn(word.problem(cause));
        }
    }
}

#[cfg(test)]
#[path = "migration_tests.rs"]
mod tests;
