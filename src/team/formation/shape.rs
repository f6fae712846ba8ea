//! Shapes such as `4-4-2`: who plays in which row, and where a row of any size stands in a formation drawn for another.

use super::PLAYERS;
use crate::soccer::geometry::Vector;
use crate::text::{Problem, Span, is_minus};

const OUTFIELD: usize = PLAYERS - 1;
const WIDEST_ROW: usize = 6;
/// The metres between neighbours in a row, by its size.
const GAPS: [f64; WIDEST_ROW + 1] = [0.0, 0.0, 14.0, 12.0, 12.0, 11.0, 10.0];
/// The metres between two rows of midfielders.
const ROW_METRES: f64 = 9.0;

/// The size of each row, from the back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shape(Vec<usize>);

/// What one player is in a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Post {
    /// The seat of the player whose role it plays.
    pub(crate) role: usize,
    /// Metres ahead of that role's line.
    pub(crate) lead: f64,
}

/// The eleven as their own files have them, by seat.
#[derive(Clone, Debug)]
pub(crate) struct Roster {
    /// 0 for a goalie, and 1 to 3 from the back.
    pub(crate) lines: [u8; PLAYERS],
    pub(crate) homes: [Vector; PLAYERS],
}

impl Shape {
    fn is_meant(word: &Span) -> bool {
        word.looks_numeric()
            && word.text().contains(is_minus)
            && word.text().chars().all(|it| it.is_ascii_digit() || is_minus(it))
    }

    /// The last word of a line, if it is meant for a shape.
    pub(crate) fn named_by(line: &Span) -> Option<Span> {
        line.words(&[]).pop().filter(Self::is_meant)
    }

    pub(crate) fn read(word: &Span) -> Result<Self, Problem> {
        let rows: Option<Vec<usize>> = word.text().split(is_minus).map(|size| size.parse().ok()).collect();
        let rows = rows
            .filter(|rows| (3..=5).contains(&rows.len()) && rows.iter().all(|size| (1..=WIDEST_ROW).contains(size)));
        rows.filter(|rows| rows.iter().sum::<usize>() == OUTFIELD).map(Self).ok_or_else(|| {
            word.problem(format!(
                "`{}` is no shape: write 3 to 5 rows of 1 to {WIDEST_ROW} that add up to {OUTFIELD}, such as `4-4-2`",
                word.text()
            ))
        })
    }

    /// Each place in it: its line, its lead over that line, and its y.
    fn slots(&self) -> Vec<(u8, f64, f64)> {
        let last = self.0.len() - 1;
        let row = |(row, &size): (usize, &usize)| {
            let line = 1 + u8::from(row > 0) + u8::from(row == last);
            let lead = if line == 2 { ROW_METRES * (row as f64 - last as f64 / 2.0) } else { 0.0 };
            (0..size).map(move |place| (line, lead, across(place, size)))
        };
        self.0.iter().enumerate().flat_map(row).collect()
    }
}

fn across(place: usize, size: usize) -> f64 {
    (place as f64 - (size - 1) as f64 / 2.0) * GAPS[size.min(WIDEST_ROW)] * (WIDEST_ROW as f64 / size as f64).min(1.0)
}

impl Roster {
    pub(crate) fn usual_posts() -> [Post; PLAYERS] {
        std::array::from_fn(|role| Post { role, lead: 0.0 })
    }

    /// From left to right.
    fn seats_in(&self, line: u8) -> Vec<usize> {
        let mut seats: Vec<usize> = (0..PLAYERS).filter(|seat| self.lines[*seat] == line).collect();
        seats.sort_by(|one, other| self.homes[*one].y.total_cmp(&self.homes[*other].y));
        seats
    }

    /// The role of `line` that stands most nearly at `y`. Of two as near, it is the more central.
    pub(crate) fn nearest_role(&self, line: u8, y: f64) -> Option<usize> {
        let gap = |seat: &usize| (self.homes[*seat].y - y).abs() + self.homes[*seat].y.abs() / 1000.0;
        self.seats_in(line).into_iter().min_by(|one, other| gap(one).total_cmp(&gap(other)))
    }

    /// Fills the shape so that the players move least. `pair` gives each row of gains its best column.
    pub(crate) fn posts_in(
        &self,
        shape: &Shape,
        pair: impl Fn(&[[f64; PLAYERS]; PLAYERS]) -> [Option<usize>; PLAYERS],
    ) -> [Post; PLAYERS] {
        /// Greater than any squared distance, so that every outfield player gains by a slot.
        const GAIN: f64 = 1e5;
        let slots: Vec<_> =
            shape.slots().into_iter().map(|(line, lead, y)| (self.nearest_role(line, y), lead, y)).collect();
        let gain = |seat: usize, slot: usize| match slots.get(slot) {
            Some(&(Some(role), lead, y)) if self.lines[seat] > 0 => {
                GAIN - self.homes[seat].distance_squared(Vector::new(self.homes[role].x + lead, y))
            }
            _ => 0.0,
        };
        let pairs = pair(&std::array::from_fn(|seat| std::array::from_fn(|slot| gain(seat, slot))));
        std::array::from_fn(|seat| match pairs[seat].map(|slot| slots[slot]) {
            Some((Some(role), lead, _)) => Post { role, lead },
            _ => Post { role: seat, lead: 0.0 },
        })
    }

    /// Where the eleven stand at these posts, if `places` is where they would stand at their own.
    pub(crate) fn arranged(&self, posts: &[Post; PLAYERS], places: &[Vector; PLAYERS]) -> [Vector; PLAYERS] {
        let order = |seat: usize| (self.homes[posts[seat].role].y, self.homes[seat].y, seat);
        std::array::from_fn(|seat| {
            let (Post { role, lead }, line) = (posts[seat], self.lines[posts[seat].role]);
            let row = (0..PLAYERS).filter(|other| self.lines[posts[*other].role] == line && posts[*other].lead == lead);
            let (size, place) = (row.clone().count(), row.filter(|other| order(*other) < order(seat)).count());
            let usual = self.seats_in(line);
            let point = match line {
                0 => places[role],
                _ if size == usual.len() => places[usual[place]],
                _ => self.along(&usual, places, across(place, size)),
            };
            point + Vector::new(lead, 0.0)
        })
    }

    /// The point of a line, as it is now bent and shifted, that would be at `y` if all stood at home.
    fn along(&self, seats: &[usize], places: &[Vector; PLAYERS], y: f64) -> Vector {
        let home = |seat: usize| self.homes[seat].y;
        match (seats.iter().rfind(|seat| home(**seat) <= y), seats.iter().find(|seat| home(**seat) > y)) {
            (Some(&left), Some(&right)) => {
                places[left] + (places[right] - places[left]) * ((y - home(left)) / (home(right) - home(left)))
            }
            (Some(&end), None) | (None, Some(&end)) => places[end] + Vector::new(0.0, y - home(end)),
            (None, None) => Vector::new(0.0, y),
        }
    }
}
