//! When the player last looked in each direction.

use crate::soccer::geometry::{Angle, Vector};

pub(crate) const SECTORS: usize = 36;
const SECTOR_DEGREES: f64 = 10.0;

/// The cycle in which each sector round the player was last in view. Sector 0 is centred on +x.
pub(super) type Looks = [u32; SECTORS];

pub(super) fn note(looks: &mut Looks, cycle: u32, face: Angle, view_degrees: f64) {
    let (centre, half) = (sector_of(face), half_window(view_degrees));
    (centre - half..=centre + half).for_each(|sector| looks[wrapped(sector)] = cycle);
}

/// The whole sectors to each side of the middle one that a view surely covers.
pub(crate) fn half_window(view_degrees: f64) -> i32 {
    ((view_degrees / 2.0 - 5.0) / SECTOR_DEGREES).clamp(0.0, 17.0) as i32
}

pub(crate) fn sector_of(direction: Angle) -> i32 {
    (direction.degrees() / SECTOR_DEGREES).round() as i32
}

pub(crate) fn wrapped(sector: i32) -> usize {
    sector.rem_euclid(SECTORS as i32) as usize
}

/// The sector that `offset` points into. Within a degree is near enough, and far cheaper than an arctangent.
pub(crate) fn sector_toward(offset: Vector) -> usize {
    let (along, across) = (offset.x.abs(), offset.y.abs());
    let slope = along.min(across) / along.max(across).max(1e-9);
    let from_axis = slope * (45.0 + 15.6 * (1.0 - slope));
    let in_quadrant = if across > along { 90.0 - from_axis } else { from_axis };
    let degrees = if offset.x < 0.0 { 180.0 - in_quadrant } else { in_quadrant }.copysign(offset.y);
    ((degrees + 365.0) / SECTOR_DEGREES) as usize % SECTORS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_sector_agrees_with_the_exact_one() {
        for degrees in (-180..180).filter(|degrees: &i32| degrees.rem_euclid(10) != 5) {
            let direction = Angle::from_degrees(f64::from(degrees));
            assert_eq!(sector_toward(Vector::polar(7.0, direction)), wrapped(sector_of(direction)), "{degrees}");
        }
    }
}
