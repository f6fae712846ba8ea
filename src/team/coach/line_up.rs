//! Which player type suits which role.

use std::collections::BTreeMap;

use crate::soccer::physics::{PlayerType, ServerParameters};
use crate::team::skills::settings::*;
use crate::team::vocabulary::Tactics;

const QUALITIES: usize = 5;

/// What a role asks of the coach.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wishes {
    /// Roles choose their types in rising order. 0 keeps the default type.
    pub(super) order: f64,
    /// The weights of speed, acceleration, stamina, kick reach and catch reach.
    pub(super) weights: [f64; QUALITIES],
    /// The stamina capacity below which the player is replaced.
    pub(super) least_capacity: f64,
}

impl Wishes {
    pub(super) fn of(tactics: &Tactics) -> Self {
        let wishes =
            [&PREFERS_SPEED, &PREFERS_ACCELERATION, &PREFERS_STAMINA, &PREFERS_KICK_REACH, &PREFERS_CATCH_REACH];
        let weights = wishes.map(|wish| tactics[wish]);
        Self { order: tactics[&LINE_UP_ORDER], weights, least_capacity: tactics[&SUBSTITUTE_BELOW_CAPACITY] }
    }
}

/// Each type's qualities, from 0 for the worst on offer to 1 for the best.
pub(super) struct TypeChoice(Vec<(u8, [f64; QUALITIES])>);

impl TypeChoice {
    pub(super) fn new(server: &ServerParameters, types: &BTreeMap<u8, PlayerType>) -> Self {
        let qualities = |kind: &PlayerType| {
            let (speed, acceleration) = (kind.top_speed(server), kind.best_acceleration(server));
            [speed, acceleration, kind.stamina_inc_max, kind.kick_reach(server), kind.sure_catch_reach(server)]
        };
        let mut offers: Vec<_> = types.iter().map(|(&id, kind)| (id, qualities(kind))).collect();
        for quality in 0..QUALITIES {
            let values = || offers.iter().map(|offer| offer.1[quality]);
            let (worst, best) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
            for (_, qualities) in &mut offers {
                qualities[quality] = (qualities[quality] - worst) / (best - worst).max(1e-9);
            }
        }
        Self(offers)
    }

    pub(super) fn worth(&self, type_id: u8, wishes: &Wishes) -> f64 {
        let qualities = self.0.iter().filter(|offer| offer.0 == type_id).flat_map(|offer| offer.1);
        qualities.zip(wishes.weights).map(|(quality, weight)| quality * weight).sum()
    }

    /// Of equals, the lowest id.
    pub(super) fn best(&self, wishes: &Wishes, is_free: impl Fn(u8) -> bool) -> Option<u8> {
        let free = self.0.iter().map(|offer| offer.0).filter(|&id| is_free(id));
        free.min_by(|&first, &second| self.worth(second, wishes).total_cmp(&self.worth(first, wishes)))
    }

    /// The type for each role that wants one, where a type may be fielded `most_uses` times.
    pub(super) fn line_up(&self, wishes: &[Wishes; 11], most_uses: usize) -> [Option<u8>; 11] {
        let mut line_up = [None; 11];
        // Even the default type is asked for: rcssserver cannot later replace a player that merely kept it.
        if let Some(index) = wishes.iter().position(|wishes| wishes.order <= 0.0) {
            line_up[index] = Some(0);
        }
        for index in choosing_order(wishes) {
            let uses = |id| line_up.iter().filter(|&&chosen| chosen == Some(id)).count();
            line_up[index] = self.best(&wishes[index], |id| uses(id) < most_uses);
        }
        line_up
    }
}

/// The indices of the roles that choose a type, the first to choose first.
pub(super) fn choosing_order(wishes: &[Wishes; 11]) -> Vec<usize> {
    let mut order: Vec<_> = (0..11).filter(|&index| wishes[index].order > 0.0).collect();
    order.sort_by(|&first, &second| wishes[first].order.total_cmp(&wishes[second].order));
    order
}
