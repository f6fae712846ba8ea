//! Fits formations to where a team stood.

use std::fmt::Write;

use rayon::prelude::*;

use super::plane::Plane;
use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::Side;
use crate::team::files::{FormationSlot, Team};

/// The places of the ball for which a formation has a sample are a grid with so many columns and rows.
const GRID: [u8; 2] = [11, 7];
const RESTART_GRID: [u8; 2] = [7, 5];
/// Stances with the ball this far from a sample count a sixteenth as much. The tail is long, so that a part of the pitch
/// where the ball never was still gets places.
const REACH_METRES: f64 = 14.0;
/// A player that is further than this from the fit, as one that chases the ball is, counts for less.
const STRAY_METRES: f64 = 2.0;
const REFITS: usize = 3;
/// With fewer stances, a slot keeps the built-in team's formation.
const FEWEST_STANCES: usize = 12;
/// More add time, and no precision.
const MOST_STANCES: usize = 12_000;

/// Where the eleven stood in one cycle, in their own frame.
#[derive(Clone, Copy)]
pub(super) struct Stance {
    pub(super) time: u32,
    pub(super) slot: FormationSlot,
    pub(super) ball: Vector,
    /// By shirt from 0, but the goalie is first whatever its shirt.
    pub(super) places: [Option<Vector>; 11],
    /// In the same order, the post in the formation that each holds.
    pub(super) posts: [usize; 11],
}

impl Stance {
    pub(super) fn of(frame: &Frame, side: Side, slot: FormationSlot) -> Self {
        let squad = &frame.players[11 * side.index()..][..11];
        let mut places: [_; 11] =
            std::array::from_fn(|seat| squad[seat].is_playing().then(|| squad[seat].position * side.sign()));
        places.swap(0, squad.iter().position(|player| player.flags.has(Flags::GOALIE)).unwrap_or(0));
        let (ball, posts) = (pitch::clamp(frame.ball * side.sign(), 0.0), std::array::from_fn(|shirt| shirt));
        Self { time: frame.moment.time, slot, ball, places, posts }
    }

    pub(super) fn is_open_play(&self) -> bool {
        matches!(self.slot, FormationSlot::Attack | FormationSlot::Defence)
    }

    pub(super) fn place_at(&self, post: usize) -> Option<Vector> {
        self.places[self.posts.iter().position(|held| *held == post)?]
    }

    /// The eleven stand 5 m apart across the pitch, and follow a ball that is somewhere else at each `step`.
    #[cfg(test)]
    pub(super) fn in_a_row(step: u32) -> Self {
        let ball = Vector::new(f64::from(step * 37 % 101) - 50.0, f64::from(step * 53 % 67) - 33.0);
        let places =
            std::array::from_fn(|shirt| Some(Vector::new(0.6 * ball.x, 0.2 * ball.y + 5.0 * shirt as f64 - 25.0)));
        Self { time: step, slot: FormationSlot::Attack, ball, places, posts: std::array::from_fn(|shirt| shirt) }
    }
}

/// A formation as it is fitted: for each place of the ball, the eleven homes.
pub(super) struct Fitted {
    pub(super) slot: FormationSlot,
    samples: Vec<(Vector, [Vector; 11])>,
}

/// One for each slot that the stances show often enough. `usual` has the places of players who were never seen.
pub(super) fn fit<'a>(stances: impl Iterator<Item = &'a Stance> + Clone, usual: &Team) -> Vec<Fitted> {
    let fit_slot = |slot: FormationSlot| {
        let all: Vec<&Stance> = stances.clone().filter(|stance| stance.slot == slot).collect();
        let seen: Vec<&Stance> = all.iter().copied().step_by(all.len().div_ceil(MOST_STANCES).max(1)).collect();
        let sample = |ball: Vector| {
            let home = |post| place(&seen, post, ball).unwrap_or_else(|| usual.roles()[post].home());
            // Whoever stood in the other half before a kick-off would be moved by the referee.
            let furthest = if slot == FormationSlot::KickOff { -0.5 } else { HALF_LENGTH };
            let legal = |home: Vector| pitch::clamp(Vector::new(home.x.min(furthest), home.y), 0.0);
            (ball, std::array::from_fn(|post| legal(home(post))))
        };
        (seen.len() >= FEWEST_STANCES)
            .then(|| Fitted { slot, samples: balls(slot).into_par_iter().map(sample).collect() })
    };
    FormationSlot::ALL.into_iter().filter_map(fit_slot).collect()
}

fn balls(slot: FormationSlot) -> Vec<Vector> {
    let [columns, rows] = match slot {
        FormationSlot::KickOff => return vec![Vector::ZERO],
        FormationSlot::Attack | FormationSlot::Defence => GRID,
        _ => RESTART_GRID,
    };
    let spread =
        |count: u8, half: f64| (0..count).map(move |step| half * (2.0 * f64::from(step) / f64::from(count - 1) - 1.0));
    spread(columns, HALF_LENGTH).flat_map(|x| spread(rows, HALF_WIDTH).map(move |y| Vector::new(x, y))).collect()
}

/// Where a post's holder stands for this place of the ball: a plane through the stances near it, fitted to their median.
fn place(stances: &[&Stance], post: usize, ball: Vector) -> Option<Vector> {
    let near = |stance: &&Stance| {
        let offset = stance.ball - ball;
        Some((offset, stance.place_at(post)?, (1.0 + offset.length_squared() / REACH_METRES.powi(2)).powi(-4)))
    };
    let seen: Vec<(Vector, Vector, f64)> = stances.iter().filter_map(near).collect();
    let mut plane = Plane::through(seen.iter().copied())?;
    for _ in 0..REFITS {
        let trust = |offset, place: Vector| STRAY_METRES / place.distance(plane.at(offset)).max(STRAY_METRES);
        plane =
            Plane::through(seen.iter().map(|&(offset, place, weight)| (offset, place, weight * trust(offset, place))))?;
    }
    Some(plane.at(Vector::ZERO))
}

impl Fitted {
    /// In librcsc's CSV format.
    pub(super) fn text(&self) -> String {
        let columns: String = (1..=11).map(|number| format!(",{number}X,{number}Y")).collect();
        let cells = |places: &[Vector]| places.iter().map(|at| format!(",{:.1},{:.1}", at.x, at.y)).collect::<String>();
        let mut text =
            "# Fitted to where the scouted team stood. We attack toward +x, and +y is our right.\n".to_owned();
        let roles = "RoleNumber,1,2,3,4,5,6,7,8,9,10,11";
        if let [(_, homes)] = self.samples.as_slice() {
            return text + &format!("Method,Static\n{roles}\n#PositionIdx{columns}\nPosition{}\n", cells(homes));
        }
        let count = self.samples.len();
        text += &format!("Method,DelaunayTriangulation\n{roles}\nSampleData\nSize,{count}\nidx,ballX,ballY{columns}\n");
        for (index, (ball, homes)) in self.samples.iter().enumerate() {
            let _ = writeln!(text, "{index}{}{}", cells(&[*ball]), cells(homes));
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_finds_the_home_of_a_player_who_sometimes_chases_the_ball() {
        let home = |ball: Vector| Vector::new(0.6 * ball.x, 0.2 * ball.y + 5.0);
        let stance = |step: u32| {
            let mut stance = Stance::in_a_row(step);
            stance.places[6] = if step.is_multiple_of(7) { Some(stance.ball) } else { stance.places[6] };
            stance.places[3] = None;
            stance
        };
        let (stances, builtin) = ((0..1500).map(stance).collect::<Vec<_>>(), Team::builtin().unwrap());
        let [fitted] = &fit(stances.iter(), &builtin)[..] else { panic!("only one slot was seen") };
        for (ball, homes) in &fitted.samples {
            assert!(homes[6].distance(home(*ball)) < 1.5, "{ball:?}: {:?}", homes[6]);
            assert_eq!(homes[3], builtin.role(4).home());
        }
    }
}
