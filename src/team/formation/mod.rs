//! From the ball's position to each player's home position, in the file formats of the league's librcsc.

mod csv;
mod edit;
mod json;
mod mesh;
mod plain;
mod sample;
mod shape;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::soccer::geometry::Vector;
use crate::text::{Problem, Problems, Source, Span};
use mesh::Mesh;
use sample::Table;
pub(crate) use sample::{PLAYERS, Point};
pub(crate) use shape::{Post, Roster, Shape};

/// So many errors of one kind have one cause.
const FEWEST_ALIKE: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Formation {
    source: Arc<Source>,
    /// As the file has it.
    table: Arc<Table>,
    /// By sample.
    positions: Vec<[Vector; PLAYERS]>,
    mesh: Arc<Mesh>,
}

/// A player's position in one sample, and the position that mirrors it across the long axis of the pitch.
pub(crate) struct Placement {
    pub(crate) number: u8,
    pub(crate) ball: Vector,
    pub(crate) point: Point,
    /// It is the point itself for one on the axis that should stay there.
    pub(crate) mirror: Option<Point>,
}

impl Formation {
    pub(crate) fn read(source: &Arc<Source>, problems: &mut Problems) -> Option<Self> {
        let table = read_table(source, problems)?;
        let balls: Vec<Vector> = table.samples.iter().map(|sample| sample.ball).collect();
        let mesh = problems.keep(Mesh::new(&balls).map_err(|cause| source.problem(cause)))?;
        let positions = table.samples.iter().map(|sample| sample.players.each_ref().map(Point::vector)).collect();
        Some(Self { source: source.clone(), table: table.into(), positions, mesh: mesh.into() })
    }

    /// Whether the text starts like one of the formats.
    pub(crate) fn recognises(source: &Arc<Source>) -> bool {
        let lines = content_lines(source);
        lines.first().is_some_and(|first| first.text().starts_with('{') || plain::starts(first, "Formation"))
            || lines.iter().any(|line| csv::delimiter(line).is_some())
    }

    pub(crate) fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Whether the ball makes no difference.
    pub(crate) fn is_static(&self) -> bool {
        self.positions.len() == 1
    }

    /// All eleven homes in number order. A ball outside the samples counts as at the nearest point within.
    pub(crate) fn positions(&self, ball: Vector) -> [Vector; PLAYERS] {
        let weights = self.mesh.weights(ball);
        std::array::from_fn(|player| {
            weights.iter().fold(Vector::ZERO, |sum, &(sample, weight)| sum + self.positions[sample][player] * weight)
        })
    }

    /// The same, with the positions of two shirt numbers exchanged.
    pub(crate) fn with_players_swapped(&self, one: u8, other: u8) -> Self {
        let mut positions = self.positions.clone();
        positions.iter_mut().for_each(|sample| sample.swap(usize::from(one) - 1, usize::from(other) - 1));
        Self { positions, ..self.clone() }
    }

    /// The positions that pass `test`, as written, each with its shirt number.
    pub(crate) fn points_where(&self, test: impl Fn(Vector) -> bool) -> Vec<(u8, Point)> {
        let points = self.table.samples.iter().flat_map(|sample| (1..).zip(sample.players.clone()));
        points.filter(|(_, point)| test(point.vector())).collect()
    }

    /// Every position in the file. Of two that mirror each other, only the first is listed.
    pub(crate) fn placements(&self) -> Vec<Placement> {
        self.table.placements()
    }
}

/// A mistake that runs through the file, such as a column too many, is reported once.
fn read_table(source: &Arc<Source>, problems: &mut Problems) -> Option<Table> {
    let mut own = Problems::default();
    let table = read_any_format(source, &mut own);
    let is_count_exact = !own.is_full();
    let error = match own.finish(table) {
        Ok((table, _)) => return Some(table),
        Err(error) => error,
    };
    let mut by_kind: BTreeMap<String, Vec<&Problem>> = BTreeMap::new();
    for problem in error.problems() {
        let unquoted = problem.cause().split('`').step_by(2).collect::<String>();
        by_kind.entry(unquoted.replace(|letter: char| letter.is_ascii_digit(), "")).or_default().push(problem);
    }
    let lines = source.lines();
    for alike in by_kind.into_values() {
        match alike[0].line().and_then(|line| lines.get(line - 1)).filter(|_| alike.len() >= FEWEST_ALIKE) {
            Some(first) => {
                let count = format!("{}{}", if is_count_exact { "" } else { "at least " }, alike.len() - 1);
                problems.error(first.problem(format!("{} (and likewise in {count} more places)", alike[0].cause())));
            }
            None => alike.into_iter().for_each(|problem| problems.error(problem.clone())),
        }
    }
    None
}

/// Tells the format from the content, since all of them go by `.conf`.
fn read_any_format(source: &Arc<Source>, problems: &mut Problems) -> Option<Table> {
    let lines = content_lines(source);
    let table = match lines.first() {
        Some(first) if first.text().starts_with('{') => json::read(&lines, problems),
        _ if lines.iter().any(|line| csv::delimiter(line).is_some()) => csv::read(&lines, problems),
        Some(first) if plain::starts(first, "Formation") => plain::read(&lines, problems),
        _ => {
            let cause = "this is not a formation in a format that abc2 reads, which are those of librcsc: \
                         expected `{` (JSON), a `Method` row (CSV) or a `Formation` line";
            problems.error(lines.first().map_or_else(|| source.problem(cause), |first| first.problem(cause)));
            return None;
        }
    };
    if problems.error_count() == 0 {
        table.check(source, problems);
    }
    Some(table)
}

fn content_lines(source: &Arc<Source>) -> Vec<Span> {
    let is_comment = |line: &Span| ["#", "\"#", "//"].iter().any(|mark| line.text().starts_with(mark));
    source.lines().iter().map(Span::trimmed).filter(|line| !line.is_empty() && !is_comment(line)).collect()
}
