//! Writes an edited text the way in which its file was saved: the same encoding, and the same line endings.

use std::collections::{HashMap, VecDeque};

use crate::text::{Source, decode};

/// It gives nothing for a text with a letter that its encoding lacks.
type Encoder = fn(&str) -> Option<Vec<u8>>;

/// `text`, whose lines end in LF, as the bytes that follow `original`.
pub(super) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let Ok(old) = decode(original) else { return text.into() };
    let text = with_endings_of(&old, text);
    let encoders: [Encoder; 5] = [
        |text| Some(text.into()),
        |text| Some(format!("\u{feff}{text}").into()),
        |text| Some(utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        |text| Some(utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        |text| {
            Some(encoding_rs::WINDOWS_1252.encode(text))
                .filter(|(.., is_lossy)| !is_lossy)
                .map(|(bytes, ..)| bytes.into())
        },
    ];
    let encoder = encoders.into_iter().find(|encode| encode(&old).is_some_and(|bytes| bytes == original));
    // A letter that the old encoding lacks makes the file UTF-8.
    let bytes = encoder.and_then(|encode| encode(&text)).filter(|bytes| decode(bytes).is_ok_and(|read| read == text));
    bytes.unwrap_or_else(|| text.into())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A line that was there keeps its ending, and a new one gets the commonest.
fn with_endings_of(old: &str, text: &str) -> String {
    let (mut endings, mut counts) = (HashMap::<&str, VecDeque<&str>>::new(), [("\r", 0), ("\r\n", 0), ("\n", 0)]);
    for line in Source::named("", old).lines() {
        let Some((ending, count)) = counts.iter_mut().rfind(|(ending, _)| old[line.bytes.end..].starts_with(*ending))
        else {
            continue;
        };
        *count += 1;
        endings.entry(&old[line.bytes]).or_default().push_back(*ending);
    }
    let usual = counts.into_iter().max_by_key(|(_, count)| *count).map_or("\n", |(ending, _)| ending);
    let ended = text.split_inclusive('\n').flat_map(|line| match line.strip_suffix('\n') {
        Some(line) => [line, endings.get_mut(line).and_then(VecDeque::pop_front).unwrap_or(usual)],
        None => [line, ""],
    });
    ended.collect()
}
