//! Multi-target tracking: attackers excite, and team-mates inhibit where they already cover.

use super::sheet::Sheet;
use super::{Mover, Runner, Settings};
use crate::ekm::{self, Field, Integrator};
use crate::geometry::Vector;

/// Metres within which a player considers attackers.
const RANGE: f64 = 20.0;
/// Metres over which an attacker's field fades: attackers this close together can be covered at once.
const GROUP_RADIUS: f64 = 4.0;
/// A team-mate covers an attacker from this many kin field widths away, and less and less beyond.
const KIN_WIDTHS_OF_COVER: f64 = 8.0;
/// Kin fields are wider than the targets' that they cancel.
const KIN_WIDENING: f64 = 1.1;
/// The share of the heaviest target's weight below which nothing is left worth covering.
const WORTH_COVERING: f64 = 0.15;

pub(super) fn choose(
    integrator: &mut Integrator,
    map: &ekm::MotorMap,
    settings: &Settings,
    runner: &Runner,
    targets: &[(Vector, f64)],
    team_mates: &[Mover],
) -> (Sheet, Option<Vector>) {
    let position = runner.motion.pose.position;
    let sheet = Sheet::new(map, runner.motion.pose, RANGE);
    // Of two equal attackers, the nearer is worth more.
    let in_range = || {
        let weighted = targets.iter().map(|&(place, weight)| (place, weight, place.distance(position) / RANGE));
        weighted
            .filter(|&(_, weight, away)| weight > 0.0 && away < 1.0)
            .map(|(place, weight, away)| (place, weight * (1.0 - away / 2.0)))
    };
    // A team-mate covers only the attacker nearest to it, and only if it is nearer than this player: so one of two yields.
    let covered_share = |place: Vector| {
        let shares = team_mates.iter().filter_map(|mate| {
            let gap = mate.position.distance_squared(place);
            let is_its_own = gap < position.distance_squared(place)
                && targets.iter().all(|&(other, weight)| weight <= 0.0 || mate.position.distance_squared(other) >= gap);
            is_its_own.then(|| (-gap / (KIN_WIDTHS_OF_COVER * settings.kin_field_metres).powi(2)).exp())
        });
        shares.fold(0.0, f64::max)
    };
    let field = |place: Vector, radius: f64| {
        Field::target(sheet.place(place), radius.atan2(place.distance(position)), sheet.units(radius))
    };
    let kin =
        in_range().map(|(place, weight)| (place, weight * covered_share(place))).filter(|&(_, covered)| covered > 0.0);
    integrator.sense_targets(in_range().map(|(place, weight)| field(place, GROUP_RADIUS).with_strength(weight)));
    integrator.sense_kin(kin.map(|(place, covered)| field(place, KIN_WIDENING * GROUP_RADIUS).with_strength(covered)));
    integrator.sense_obstacles([]);

    let heaviest = in_range().map(|(_, weight)| weight).fold(0.0, f64::max);
    let winner = integrator.choose(map).map(|choice| sheet.point(choice.aim));
    // The neurons are metres apart at this range, so the answer is the mean of the open attackers about the winner.
    let place = winner.and_then(|winner| {
        let (mut sum, mut total) = (Vector::ZERO, 0.0);
        for (place, weight) in in_range() {
            let open = weight * (1.0 - covered_share(place));
            let share = open * (-place.distance_squared(winner) / GROUP_RADIUS.powi(2)).exp();
            sum += place * share;
            total += share;
        }
        (total > WORTH_COVERING * heaviest).then(|| sum / total)
    });
    (sheet, place)
}
