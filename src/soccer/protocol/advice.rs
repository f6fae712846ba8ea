//! The freeform messages in which our coach tells our players the opponents' types, and what its rules have called.

const HEADING: &str = "abc2 types";

/// The type of each opponent in number order, where it is known.
pub(crate) type OpponentTypes = [Option<u8>; 11];

/// For instance `abc2 types 0 4 ? 17 ? ? ? ? ? ? 9`.
pub(crate) fn encode_opponent_types(types: &OpponentTypes) -> String {
    let words = types.map(|type_id| type_id.map_or("?".to_owned(), |type_id| type_id.to_string()));
    format!("{HEADING} {}", words.join(" "))
}

/// Nothing for any other text. The caller must check that the speaker is its own side's coach.
pub(crate) fn decode_opponent_types(text: &str) -> Option<OpponentTypes> {
    let read = |word: &str| if word == "?" { Some(None) } else { word.parse().ok().map(Some) };
    let types: Option<Vec<_>> = text.strip_prefix(HEADING)?.split_whitespace().map(read).collect();
    types?.try_into().ok()
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Calls {
    /// A bit for each phase that the coach can call.
    pub(crate) phases: u32,
    /// Who scored last for us, and for them; 0 for nobody.
    pub(crate) scorers: [u8; 2],
}

impl Calls {
    const HEADING: &str = "abc2 calls";

    pub(crate) fn encoded(self) -> String {
        format!("{} {} {} {}", Self::HEADING, self.phases, self.scorers[0], self.scorers[1])
    }

    pub(crate) fn decoded(text: &str) -> Option<Self> {
        let [phases, ours, theirs] = text.strip_prefix(Self::HEADING)?.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(Self { phases: phases.parse().ok()?, scorers: [ours.parse().ok()?, theirs.parse().ok()?] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::protocol::CoachCommand;

    #[test]
    fn types_survive_the_trip_and_fit_a_freeform_message() {
        for types in [[None; 11], [Some(255); 11], std::array::from_fn(|index| (index != 2).then_some(index as u8))] {
            let text = encode_opponent_types(&types);
            assert_eq!(decode_opponent_types(&text), Some(types));
            assert!(!text.contains(['(', ')']));
            assert!(CoachCommand::Freeform(text.clone()).to_string().contains(&text));
        }
    }

    #[test]
    fn other_texts_are_not_taken_for_types() {
        for text in ["", "(player_types (1 0))", "abc2 types 1 2 3", "abc2 types 1 2 3 4 5 6 7 8 9 10 256"] {
            assert_eq!(decode_opponent_types(text), None);
        }
    }
}
