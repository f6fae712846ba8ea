//! The door through which the team files of earlier releases come in. Nothing else knows what those had.
//!
//! A name that the built-in team loses goes into one of the lists here, and files that use it still open.

use std::collections::HashSet;
use std::sync::Arc;

use super::playbook::script::SYMBOLS;
use crate::team::vocabulary::{Term, parameters};
use crate::text::{Problems, Source, Span, name_key};

// Files can still set these, and nothing reads them.
parameters! {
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

/// Whether a parameter is there only for old files, and so is shown to nobody.
pub(crate) fn is_retired_parameter(term: &Term) -> bool {
    PARAMETERS.iter().any(|retired| name_key(retired.term.name) == name_key(term.name))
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
