//! The vocabulary, for the editor's highlighting, completion and help.

use serde_json::{Value, json};

use super::Studio;
use crate::engines::agenda::ATTRIBUTES;
use crate::team::files::{EVENTS, FUNCTIONS, GROUPS, PARAMETER_LABELS, PLACES, WEIGHT_LABELS, attribute_term};
use crate::team::skills::vocabulary;
use crate::team::terms::{LANDMARKS, Zone};
use crate::team::vocabulary::{Label, Term, exactly};

/// A corner that goes on for ever becomes `null`.
pub(super) fn word(kind: &str, term: &Term, names: Vec<String>, labels: &[Label]) -> Value {
    let labels = labels.iter().map(|(name, corners)| json!({ "name": name, "corners": corners }));
    json!({
        "kind": kind,
        "names": names,
        "unit": term.unit.word(),
        "range": [term.range.0, term.range.1],
        "meaning": term.meaning,
        "isMain": term.is_main,
        "labels": labels.collect::<Vec<_>>(),
    })
}

pub(super) fn list(_: &Studio, _: Value) -> anyhow::Result<Value> {
    let vocabulary = vocabulary();
    let names = |term: &Term| term.spellings().map(String::from).collect();
    let weights = WEIGHT_LABELS.map(|(name, amount)| exactly(name, amount));
    let mut words = Vec::new();
    for (index, skill) in vocabulary.skills.iter().enumerate() {
        words.push(word("skill", &Term { range: (-1.0, 1.0), ..*skill }, names(skill), &weights));
        let acts = ATTRIBUTES.iter().map(|&(_, attribute)| attribute_term(attribute));
        for member in vocabulary.features_of(index).map(|(_, term)| *term).chain(acts) {
            let names = skill.spellings().map(|owner| format!("{owner}.{}", member.name)).collect();
            words.push(word("input", &member, names, &member.input_labels()));
        }
    }
    words.extend(vocabulary.inputs.iter().map(|input| word("input", input, names(input), &input.input_labels())));
    words.extend(vocabulary.current_parameters().map(|term| word("parameter", term, names(term), term.labels)));
    let landmarks =
        LANDMARKS.map(|(name, point)| (name, format!("At {} {} while the ball is on our right", point.x, point.y)));
    let plain = |kind, name: &str, meaning: String| json!({ "kind": kind, "names": [name], "unit": kind, "range": [], "meaning": meaning, "isMain": false, "labels": [] });
    words.extend(PLACES.map(|(name, meaning)| plain("place", name, meaning.into())));
    words.extend(landmarks.map(|(name, meaning)| plain("place", name, meaning)));
    words.extend(GROUPS.map(|(name, meaning)| plain("group", name, meaning.into())));
    words.extend(
        FUNCTIONS.map(|(name, inside, meaning)| plain("function", name, format!("{name}({inside}): {meaning}"))),
    );
    for skill in &vocabulary.skills {
        words.push(plain("place", &format!("{}.Target", skill.name), "Where the candidate goes".into()));
    }
    let (zones, events): (Vec<_>, _) = (Zone::all().map(|zone| zone.name).collect(), EVENTS.map(|event| event.0));
    let shares = PARAMETER_LABELS.iter().flat_map(|(names, _)| *names);
    Ok(json!({ "words": words, "zones": zones, "events": events, "parameterLabels": shares.collect::<Vec<_>>() }))
}
