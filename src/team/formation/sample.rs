//! What every formation format boils down to.

use super::Placement;
use crate::soccer::geometry::Vector;
use crate::text::{Number, Problem, Problems, Source, Span, suggestion};

pub(crate) const PLAYERS: usize = 11;
const MOST_SAMPLES: usize = 2000;
/// Well outside any pitch: a coordinate beyond it has lost its decimal point.
const FARTHEST_METRES: f64 = 100.0;
/// Files keep two decimals, so points this close are meant to be the same.
const SAME_METRES: f64 = 0.015;

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) x: Number,
    pub(crate) y: Number,
}

impl Point {
    /// From words or cells of their own, in which a comma can only be a decimal comma.
    pub(super) fn read(x: &Span, y: &Span) -> Result<Self, Problem> {
        let (x, y) = (x.cell_number()?, y.cell_number()?);
        if let Some(far) = [&x, &y].into_iter().find(|number| number.value.abs() > FARTHEST_METRES) {
            let text = far.span.text();
            return Err(far.span.problem(format!("`{text}` is far off the pitch: the limit is {FARTHEST_METRES} m")));
        }
        Ok(Self { x, y })
    }

    pub(super) fn vector(&self) -> Vector {
        Vector::new(self.x.value, self.y.value)
    }
}

#[derive(Debug)]
pub(super) struct Sample {
    pub(super) start: Span,
    pub(super) ball: Vector,
    /// A static formation has none.
    pub(super) written_ball: Option<Point>,
    pub(super) players: [Point; PLAYERS],
}

impl Sample {
    /// `players` has a place for each shirt number.
    pub(super) fn new(start: &Span, written_ball: Option<Point>, players: Vec<Option<Point>>) -> Result<Self, Problem> {
        let first_missing = players.iter().take_while(|point| point.is_some()).count() + 1;
        let players = <[Point; PLAYERS]>::try_from(players.into_iter().flatten().collect::<Vec<_>>());
        let players = players.map_err(|_| start.problem(format!("player {first_missing} has no position here")))?;
        let ball = written_ball.as_ref().map_or(Vector::ZERO, Point::vector);
        Ok(Self { start: start.clone(), ball, written_ball, players })
    }

    /// From the ball's x and y, if `has_ball`, and then each player's.
    pub(super) fn from_row(line: &Span, cells: &[Span], has_ball: bool) -> Result<Self, Problem> {
        let wanted = 2 * (PLAYERS + usize::from(has_ball));
        if let Some(remark) = cells.iter().skip(wanted).find(|cell| !cell.is_empty() && !cell.looks_numeric()) {
            let cause = format!("`{}` stands after the last coordinate; a remark needs a `#` line", remark.text());
            return Err(line.problem(cause));
        }
        if cells.len() != wanted {
            // Decimal commas split a good many cells, where a column too many adds one.
            let hint = if cells.len() > wanted + 1 { "; decimal commas need semicolons between the cells" } else { "" };
            return Err(line.problem(format!("expected {wanted} coordinates, found {}{hint}", cells.len())));
        }
        let mut points = cells.chunks(2).map(|pair| Point::read(&pair[0], &pair[1])).collect::<Result<Vec<_>, _>>()?;
        let ball = has_ball.then(|| points.remove(0));
        Self::new(line, ball, points.into_iter().map(Some).collect())
    }
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) is_static: bool,
    pub(super) samples: Vec<Sample>,
    /// By player, counted from 0: the one on the other wing.
    pub(super) pairs: [Option<usize>; PLAYERS],
    /// Where the file says how many samples it has.
    pub(super) count: Option<Span>,
}

impl Table {
    pub(super) fn set_method(&mut self, method: &Span) -> Result<(), Problem> {
        const METHODS: [&str; 2] = ["Static", "DelaunayTriangulation"];
        self.is_static = method.is(METHODS[0]);
        if METHODS.iter().any(|known| method.is(known)) {
            return Ok(());
        }
        let (found, hint) = (method.text(), suggestion(method.text(), METHODS));
        Err(method.problem(format!("the method must be Static or DelaunayTriangulation, not `{found}`{hint}")))
    }

    /// `other` is the shirt number of the player's mirror image, or 0 or -1 for none.
    pub(super) fn set_pair(&mut self, player: usize, other: &Span) -> Result<(), Problem> {
        if let Ok(other) = usize::try_from(other.whole_number("the paired player", -1, PLAYERS as i32)? - 1) {
            (self.pairs[player], self.pairs[other]) = (Some(other), Some(player));
        }
        Ok(())
    }

    /// A declared count that is wrong means that the file was cut short, or edited by half.
    pub(super) fn check_count(&mut self, declared: &Span) -> Result<(), Problem> {
        self.count = Some(declared.clone());
        let (count, found) = (declared.whole_number("the number of samples", 0, 1_000_000)?, self.samples.len());
        if usize::try_from(count) == Ok(found) {
            return Ok(());
        }
        Err(declared.problem(format!("this says {count} samples, but the file has {found}")))
    }

    pub(super) fn check(&self, source: &Source, problems: &mut Problems) {
        match self.samples.len() {
            0 => return problems.error(source.problem("the formation has no positions")),
            2.. if self.is_static => {
                return problems
                    .error(self.samples[1].start.problem("a static formation has only one set of positions"));
            }
            count if count > MOST_SAMPLES => {
                return problems
                    .error(source.problem(format!("{count} samples are more than the limit of {MOST_SAMPLES}")));
            }
            _ => {}
        }
        for (index, sample) in self.samples.iter().enumerate() {
            let homes = |sample: &Sample| sample.players.each_ref().map(Point::vector);
            let twin = self.samples[..index].iter().find(|earlier| earlier.ball.distance_squared(sample.ball) < 1e-12);
            if let Some(twin) = twin.filter(|twin| homes(twin) != homes(sample)) {
                let cause = format!("the sample on line {} has the same ball, but other positions", twin.start.line);
                problems.error(sample.start.problem(cause));
            }
        }
    }

    pub(super) fn placements(&self) -> Vec<Placement> {
        let mirrors = |one: Vector, other: Vector| Vector::new(one.x, -one.y).distance(other) < SAME_METRES;
        let mut placements = Vec::new();
        let mut is_listed = vec![[false; PLAYERS]; self.samples.len()];
        for (index, sample) in self.samples.iter().enumerate() {
            let twin = self.samples.iter().position(|other| mirrors(sample.ball, other.ball));
            for (player, point) in sample.players.iter().enumerate() {
                if is_listed[index][player] {
                    continue;
                }
                // Static files declare no pairs, so any player that stands in the mirrored spot will do.
                let mirror = twin.and_then(|twin| {
                    let mut candidates = self.pairs[player].into_iter().chain([player]).chain(0..PLAYERS);
                    let images = &self.samples[twin].players;
                    let other = candidates
                        .find(|&other| !is_listed[twin][other] && mirrors(point.vector(), images[other].vector()))?;
                    is_listed[twin][other] = true;
                    Some(images[other].clone())
                });
                is_listed[index][player] = true;
                placements.push(Placement {
                    number: player as u8 + 1,
                    ball: sample.ball,
                    point: point.clone(),
                    mirror,
                });
            }
        }
        placements
    }
}

/// The player, counted from 0, that a shirt number names.
pub(super) fn player_index(number: &Span) -> Result<usize, Problem> {
    Ok(number.whole_number("a shirt number", 1, PLAYERS as i32)? as usize - 1)
}

/// Gives a player its position in a sample that is being read.
pub(super) fn place(players: &mut [Option<Point>], number: &Span, point: Point) -> Result<(), Problem> {
    match players[player_index(number)?].replace(point) {
        Some(_) => Err(number.problem(format!("player {} already has a position here", number.text()))),
        None => Ok(()),
    }
}
