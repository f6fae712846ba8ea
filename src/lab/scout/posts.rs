//! Works out who holds which post. Some teams deal their shirts out anew for each match, or swap wings in the course of
//! one, and a formation that was fitted by shirt would then put both wingers in the middle.

use super::Game;
use super::plane::Plane;
use super::shapes::Stance;
use crate::soccer::geometry::Vector;
use crate::team::files::{FormationSlot, Team};
use crate::team::skills::matching::best_pairs;

/// The posts are dealt out once for so many stances, which is about half a minute of play.
const WINDOW_STANCES: usize = 100;
/// A player is taken for another post's holder only if that explains its places better by so much.
const LOYALTY_METRES: f64 = 1.5;
/// More than any player is from any home.
const FAR_METRES: f64 = 1000.0;
const ROUNDS: usize = 5;

/// By shirt, the post whose `homes` the player kept nearest to. Both count from 0, and the goalie keeps its own.
fn deal(window: &[Stance], homes: impl Fn(&Stance) -> Option<[Vector; 11]>) -> [usize; 11] {
    let mut gains: [[f64; 11]; 11] = std::array::from_fn(|shirt| {
        std::array::from_fn(|post| {
            if post == shirt {
                FAR_METRES + LOYALTY_METRES
            } else if post.min(shirt) == 0 {
                0.0
            } else {
                FAR_METRES
            }
        })
    });
    for (stance, homes) in window.iter().filter_map(|stance| Some((stance, homes(stance)?))) {
        for (gains, place) in gains.iter_mut().zip(stance.places).skip(1) {
            let Some(place) = place else { continue };
            gains.iter_mut().zip(homes).for_each(|(gain, home)| *gain -= place.distance(home) / window.len() as f64);
        }
    }
    let pairs = best_pairs(&gains);
    std::array::from_fn(|shirt| pairs[shirt].unwrap_or(shirt))
}

/// Fits the posts to their holders and the holders to the posts in turn. It starts from the shirts, so a post is known by
/// the shirt that holds it most.
pub(super) fn assign<'a>(games: impl Iterator<Item = &'a mut Vec<Stance>>) {
    let mut windows: Vec<&mut [Stance]> = games.flat_map(|stances| stances.chunks_mut(WINDOW_STANCES)).collect();
    for _ in 0..ROUNDS {
        let plane = |post: usize| {
            let stances = windows.iter().flat_map(|window| window.iter()).filter(|stance| stance.is_open_play());
            Plane::through(stances.filter_map(|stance| Some((stance.ball, stance.place_at(post)?, 1.0))))
        };
        let planes: [Option<Plane>; 11] = std::array::from_fn(plane);
        // Nobody is drawn to a post that was never held.
        let homes = |stance: &Stance| {
            let home = |plane: Option<Plane>| plane.map_or(Vector::new(0.0, 200.0), |plane| plane.at(stance.ball));
            stance.is_open_play().then(|| planes.map(home))
        };
        for window in &mut windows {
            let posts = deal(window, homes);
            window.iter_mut().for_each(|stance| stance.posts = posts);
        }
    }
}

/// How far a player was from its home in open play, in metres on average.
#[derive(Clone, Copy, serde::Serialize)]
pub(crate) struct Straying {
    /// With the posts dealt out as suits the formation best.
    pub(crate) by_post: f64,
    pub(crate) by_shirt: f64,
}

/// By shirt, against `team`'s formations.
pub(super) fn straying(games: &[&Game], team: &Team) -> [Option<Straying>; 11] {
    let homes = |stance: &Stance| {
        Some(team.role(11).formation(stance.slot).filter(|_| stance.is_open_play())?.positions(stance.ball))
    };
    let mut sums = [[0.0; 3]; 11];
    for window in games.iter().flat_map(|game| game.stances.chunks(WINDOW_STANCES)) {
        let posts = deal(window, homes);
        for (stance, homes) in window.iter().filter_map(|stance| Some((stance, homes(stance)?))) {
            for (shirt, place) in stance.places.iter().enumerate().filter_map(|(shirt, place)| Some((shirt, (*place)?)))
            {
                let more = [place.distance(homes[posts[shirt]]), place.distance(homes[shirt]), 1.0];
                sums[shirt].iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            }
        }
    }
    sums.map(|[by_post, by_shirt, count]| {
        (count > 0.0).then(|| Straying { by_post: by_post / count, by_shirt: by_shirt / count })
    })
}

/// By post, the mean place in the stances of one slot.
pub(super) fn middles<'a>(
    stances: impl Iterator<Item = &'a Stance> + Clone,
    slot: FormationSlot,
) -> [Option<Vector>; 11] {
    std::array::from_fn(|post| {
        let places = stances.clone().filter(|stance| stance.slot == slot).filter_map(|stance| stance.place_at(post));
        let (sum, count) = places.fold((Vector::ZERO, 0.0), |(sum, count), place| (sum + place, count + 1.0));
        (count > 0.0).then(|| sum / count)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wingers_that_swap_keep_their_posts_apart() {
        let game = |is_swapped: bool| {
            let stance = |step: u32| {
                let mut stance = Stance::in_a_row(step);
                stance.places.swap(8, if is_swapped { 9 } else { 8 });
                stance
            };
            (0..300).map(stance).collect::<Vec<_>>()
        };
        let mut games = [false, true, false].map(game);
        assign(games.iter_mut());
        let [kept, swapped] = [[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], [0, 1, 2, 3, 4, 5, 6, 7, 9, 8, 10]];
        assert_eq!(games.map(|stances| stances[150].posts), [kept, swapped, kept]);
    }
}
