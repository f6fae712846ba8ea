//! Moves, adds and removes what a drill places, in the file's own text.

use std::sync::Arc;

use super::parse::{FORMAT, Section};
use super::words::Words;
use super::{Drill, US};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::Side;
use crate::text::{Edits, Source, Span, metres_text};

/// A change to a layout. Without a `player`, it concerns the ball.
pub(crate) struct Rearrangement {
    pub(crate) player: Option<(Side, u8)>,
    /// Where it stands now, if it takes part.
    pub(crate) from: Option<Vector>,
    /// Nothing to take a player out.
    pub(crate) to: Option<Vector>,
}

fn all_words(line: &Span) -> Vec<Span> {
    let mut words = Words::of(line);
    std::iter::from_fn(|| words.next("").ok()).collect()
}

/// The words at the start of a players' line that say whom it is for.
fn subjects(line: &Span) -> Vec<Span> {
    all_words(line).into_iter().take_while(|word| word.looks_numeric() || word.is("rest")).collect()
}

fn shirt(word: &Span) -> Option<u8> {
    word.whole_number("", 1, 11).ok().map(|number| number as u8)
}

/// The words that follow `at` or `by_ball`.
fn place_words(line: &Span) -> Option<impl Iterator<Item = Span>> {
    let mut words = all_words(line).into_iter();
    words.find(|word| ["at", "by_ball"].contains(&word.key().as_str()))?;
    Some(words.take_while(|word| word.looks_numeric() || is_dots(word)))
}

fn is_dots(word: &Span) -> bool {
    word.is("..") || word.is("…")
}

/// `properties` with their place moved from `from` to `to`. A range moves whole, and stays measured as it was.
fn moved(properties: &Span, from: Vector, to: Vector) -> String {
    let Some(words) = place_words(properties) else {
        return format!(" at {} {}{}", metres_text(to.x), metres_text(to.y), properties.text());
    };
    let (mut edits, mut axes, start) =
        (Edits::default(), [to.x - from.x, to.y - from.y].into_iter(), properties.bytes.start);
    let (mut metres, mut is_in_range) = (0.0, false);
    for word in words {
        if let Ok(number) = word.number() {
            metres = if is_in_range { metres } else { axes.next().unwrap_or(0.0) };
            edits.replace(word.bytes.start - start..word.bytes.end - start, metres_text(number.value + metres));
        }
        is_in_range = is_dots(&word);
    }
    edits.applied_to(properties.text())
}

impl Drill {
    /// The text of `source`, from which this drill was read, after the change.
    pub(crate) fn rearranged(&self, source: &Arc<Source>, change: &Rearrangement) -> Option<String> {
        let section = match change.player {
            None => Section::Ball,
            Some((US, _)) => Section::OurPlayers,
            Some(_) => Section::TheirPlayers,
        };
        let entries = FORMAT.own_entries(source).into_iter().filter(|entry| entry.section == section);
        let lines: Vec<Span> = entries.map(|entry| entry.line).collect();
        let replaced = |span: &Span, text: String| {
            let mut edits = Edits::default();
            edits.replace(span.bytes.clone(), text);
            edits.applied_to(&source.text)
        };
        let added = |start: String, to: Vector| {
            FORMAT.with_lines(source, section, &format!("{start}at {} {}", metres_text(to.x), metres_text(to.y))).0
        };
        let Some((side, number)) = change.player else {
            let (from, to) = change.from.zip(change.to)?;
            let line = lines.iter().rfind(|line| place_words(line).is_some());
            return Some(line.map_or_else(|| added(String::new(), to), |line| replaced(line, moved(line, from, to))));
        };
        let names = |line: &Span, number| subjects(line).iter().any(|word| shirt(word) == Some(number));
        let for_rest = || lines.iter().find(|line| subjects(line).iter().any(|word| word.is("rest")));
        let Some(line) = lines.iter().find(|line| names(line, number)).or_else(for_rest) else {
            return Some(added(format!("{number} "), change.to?));
        };

        // The line is written again for the others that it was for, and then once more for this player.
        let is_rest = !names(line, number);
        let is_with_it = |other: &u8| match is_rest {
            true => {
                self.squads[side.index()][usize::from(other - 1)].is_some()
                    && !lines.iter().any(|line| names(line, *other))
            }
            false => names(line, *other),
        };
        let others: Vec<String> =
            (1..=11).filter(|other| *other != number).filter(is_with_it).map(|other| other.to_string()).collect();
        let subjects_end = subjects(line).last()?.bytes.end - line.bytes.start;
        let colon = usize::from(line.text()[subjects_end..].starts_with(':'));
        let properties = line.part(subjects_end + colon..line.bytes.len());
        let who = if is_rest && change.to.is_some() { "rest".to_owned() } else { others.join(" ") };
        let kept = (!others.is_empty()).then(|| format!("{who}{}", properties.text()));
        let own = change.to.map(|to| format!("{number}{}", moved(&properties, change.from.unwrap_or(to), to)));
        let text = kept.into_iter().chain(own).collect::<Vec<_>>().join("\n");
        let is_gone = text.is_empty() && source.text[line.bytes.end..].starts_with('\n');
        let bytes = line.bytes.start..line.bytes.end + usize::from(is_gone);
        Some(replaced(&Span { bytes, ..line.clone() }, text))
    }
}
