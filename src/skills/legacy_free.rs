//! Get_Free: finds the places near home that a pass could best reach, and asks for the ball there.

use super::situation::PASS_SPEED;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::geometry::{Angle, Vector};
use crate::physics::{Random, pitch};
use rand::{Rng, SeedableRng};

use super::room_fields::*;
use super::get_free::*;
const DIRECTIONS: u32 = 8;
/// The rings that are tried, as shares of the radius. The outer one lies between the inner one's directions.
const RINGS: [(f64, f64); 2] = [(0.5, 0.0), (1.0, 0.5)];
/// The last place is tried again unless home has moved this much beyond the radius from it.
const KEPT_METRES: f64 = 1.0;
const INSET_METRES: f64 = 1.5;
/// The share of its worth that a place loses for being on top of a team-mate.
const CROWDING_COST: f64 = 0.6;
/// A metre from home costs this share of a metre of running.
const STRAYING_SHARE: f64 = 0.7;
/// Opponents close in on a place for this many cycles, and one more for each so many metres of the pass.
const CLOSING_CYCLES: usize = 2;
const METRES_PER_CLOSING_CYCLE: f64 = 4.0;
/// The chance that the ball comes this player's way, which makes a better place worth goals.
const SERVED_CHANCE: f64 = 0.3;
/// A player this far beyond the limit hurries back, exactly and facing the ball.
const OFFSIDE_METRES: f64 = 0.3;
const TOLERANCE_METRES: f64 = 0.8;
const SHUFFLE_METRES: f64 = 2.0;
/// A player asks for the ball when it is this near a place whose lane is this open.
const CALLING_METRES: f64 = 2.0;
const CALLING_CHANCE: f64 = 0.8;

#[derive(Default)]
pub(super) struct GetFree {
    /// The place that the player is making for, and the cycle in which it was found.
    chosen: Option<(u32, Candidate)>,
    random: Option<Random>,
}

impl Skill for GetFree {
    fn declaration() -> Declaration {
        Declaration::new("Get_Free", "Finds room for a pass, and asks for it; its chance is that of the pass")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, tactics) = (situation.world, situation.tactics);
        let is_near_play = world.race.meeting_point().distance(situation.home()) < tactics[&SUPPORT_METRES];
        if !world.is_attacking || !world.knows_ball() || tactics[&ROAM_RADIUS] <= 0.0 || !is_near_play {
            return;
        }
        match self.recent(situation) {
            Some(kept) => offers.push(Candidate { start: situation.position(), ..kept }),
            None => self.search(situation, offers),
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let point = situation.legal(situation.onside(candidate.target));
        let is_offside = situation.position().x > situation.orders.onside_limit + OFFSIDE_METRES;
        let (tolerance, shuffle) = if is_offside { (OFFSIDE_METRES, SHUFFLE_METRES) } else { (TOLERANCE_METRES, 0.0) };
        let wants_ball = candidate.chance > CALLING_CHANCE && situation.position().distance(point) < CALLING_METRES;
        Intent { wants_ball, ..situation.take_place(point, situation.positioning_pace(point), tolerance, shuffle) }
    }

    fn remember(&mut self, situation: &Situation, candidate: &Candidate) {
        self.random = Some(self.twist(situation).1);
        if self.recent(situation).is_none() {
            self.chosen = Some((situation.world.cycle, *candidate));
        }
    }
}

impl GetFree {
    fn recent(&self, situation: &Situation) -> Option<Candidate> {
        let (cycle, chosen) = self.chosen?;
        (f64::from(situation.world.cycle - cycle) < situation.tactics[&RETHINK_CYCLES]).then_some(chosen)
    }

    /// Each search turns its pattern by chance, so that a few of them cover the whole neighbourhood.
    fn twist(&self, situation: &Situation) -> (f64, Random) {
        let mut random = self.random.clone().unwrap_or_else(|| Random::seed_from_u64(situation.seed));
        (random.random(), random)
    }

    fn search(&self, situation: &Situation, offers: &mut Offers) {
        let (home, radius, (twist, _)) = (situation.home(), situation.tactics[&ROAM_RADIUS], self.twist(situation));
        let ring = |(share, offset): (f64, f64)| {
            let direction = move |step: u32| {
                Angle::from_degrees((f64::from(step) + (twist + offset)) * 360.0 / f64::from(DIRECTIONS))
            };
            (0..DIRECTIONS).map(move |step| home + Vector::polar(share * radius, direction(step)))
        };
        let kept =
            self.chosen.map(|(_, chosen)| chosen.target).filter(|point| point.distance(home) < radius + KEPT_METRES);
        let (at_home, first) = weigh(situation, home, f64::MIN);
        let mut best = at_home;
        offers.push(first);
        for point in RINGS.into_iter().flat_map(ring).chain(kept) {
            let (promise, candidate) = weigh(situation, point, if offers.wants_spread { f64::MIN } else { best });
            if offers.wants_spread || promise > best {
                offers.push(Candidate { worth: SERVED_CHANCE * (promise - at_home), ..candidate });
            }
            best = best.max(promise);
        }
    }
}

/// What a place promises. The lane costs most, so it is followed only while the promise can still pass `to_beat`.
fn weigh(situation: &Situation, point: Vector, to_beat: f64) -> (f64, Candidate) {
    let (world, tactics, field) = (situation.world, situation.tactics, situation.field());
    let (ball, point) = (world.race.meeting_point(), pitch::clamp(situation.onside(point), INSET_METRES));
    let length = point.distance(ball);
    let homes = (1..=11).filter(|number| *number != world.number).map(|number| situation.orders.home_of(number));
    let nearest_home = homes.map(|home| home.distance_squared(point)).fold(f64::MAX, f64::min).sqrt();
    let crowding = (1.0 - nearest_home / tactics[&TEAM_MATE_SPACE_METRES]).max(0.0)
        + (1.0 - length / tactics[&CARRIER_SPACE_METRES]).max(0.0);
    let effort = tactics[&ROAM_COST]
        * (point.distance(situation.position()) + STRAYING_SHARE * point.distance(situation.home()));
    let value = field.value(point, CLOSING_CYCLES + (length / METRES_PER_CLOSING_CYCLE) as usize);
    let (ease, hope) = (1.0 - CROWDING_COST * crowding - effort, tactics[&BLIND_HOPE]);
    let needed = if value * ease > 0.0 { to_beat / (value * ease) - hope } else { 0.0 };
    let chance = if needed > 1.0 { 0.0 } else { field.lane_chance(ball, point, PASS_SPEED, 0.0, needed) };
    ((hope + chance) * value * ease, Candidate { chance, ..situation.run(point, 0.0) })
}
