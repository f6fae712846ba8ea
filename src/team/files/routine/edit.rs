//! Moves and adds a routine's places, in the file's own text.

use super::parse::{FORMAT, MOST_RUNS, Section};
use super::{Part, Place, Routine};
use crate::soccer::geometry::Vector;
use crate::text::{Edits, Span, metres_text, name_key};

impl Part {
    /// Where it waits, unless it is the taker, and then where each run ends.
    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        self.place.into_iter().chain(self.runs.iter().map(|run| run.to))
    }

    /// How many the board lets it have. The taker can start none before the kick.
    pub(crate) fn most_runs(&self) -> usize {
        if self.place.is_some() { MOST_RUNS } else { 1 }
    }
}

fn place_text(point: Vector) -> String {
    format!("at {} {}", metres_text(point.x), metres_text(point.y))
}

impl Routine {
    /// The runs, by their indices in [`Part::places`], that are due when the routine is over or another run takes over.
    pub(crate) fn idle_runs(&self, part: &Part) -> Vec<usize> {
        let is_idle = |index: &usize| {
            let start = part.runs[*index].start_cycles;
            let earliest = if part.place.is_some() { start } else { start.max(0.0) };
            start >= self.cycles || part.runs.get(index + 1).is_some_and(|next| next.start_cycles <= earliest)
        };
        (0..part.runs.len()).filter(is_idle).map(|index| index + usize::from(part.place.is_some())).collect()
    }

    /// Nothing for a taker without runs, or for a part that an included file holds.
    fn line_of(&self, part: &Part) -> Option<Span> {
        let is_here = !part.name.is_empty() && part.name.source.path == self.source.path;
        Some(self.source.lines().get(part.name.line - 1).filter(|_| is_here)?.uncommented())
    }

    /// The text with one of a part's [`Part::places`] moved. It is still measured from the same origin.
    pub(crate) fn with_place_moved(&self, part: usize, index: usize, by: Vector) -> Option<String> {
        let part = self.parts.get(part)?;
        let Place { offset, written, .. } = self.line_of(part).and(part.places().nth(index))?;
        let [x, y] = self.tunables.get(written..written + 2)? else { return None };
        let (mut edits, moved) = (Edits::default(), offset + by);
        edits.replace(x.first().bytes.clone(), metres_text(moved.x));
        edits.replace(y.first().bytes.clone(), metres_text(moved.y));
        Some(edits.applied_to(&self.source.text))
    }

    /// The text with one more role, which waits at `point`.
    pub(crate) fn with_role(&self, point: Vector) -> Option<String> {
        let is_free = |name: &String| self.parts.iter().all(|part| part.name.key() != name_key(name));
        let name = (self.parts.len()..).map(|count| format!("Role_{count}")).find(is_free)?;
        Some(FORMAT.with_lines(&self.source, Section::Roles, &format!("{name} {}", place_text(point))).0)
    }

    /// The text with a run to `point`, which starts before the part's others. Later it might come to nothing, since a
    /// routine is often over a few cycles after the kick, and a receiver turns to the ball at once.
    pub(crate) fn with_run(&self, part: usize, point: Vector) -> Option<String> {
        const GAP_CYCLES: f64 = 6.0;
        let part = self.parts.get(part).filter(|part| self.is_ours && part.runs.len() < part.most_runs())?;
        let first = part.runs.first().map_or(0.0, |run| run.start_cycles.min(0.0));
        let start = if part.place.is_some() { format!("before {}", GAP_CYCLES - first) } else { "after 0".into() };
        let run = format!("then {} {start}", place_text(point));
        if part.name.is_empty() {
            return Some(FORMAT.with_lines(&self.source, Section::Roles, &format!("Taker {run}")).0);
        }
        let (before, after) = self.source.text.split_at(self.line_of(part)?.bytes.end);
        Some(format!("{before} {run}{after}"))
    }
}
