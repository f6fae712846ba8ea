//! A player type's running, tabled for the many races that each cycle weighs.

use crate::soccer::physics::{PlayerType, ServerParameters};

/// The furthest that any race looks ahead, in cycles.
pub(crate) const HORIZON: usize = 50;

#[derive(Clone, Debug)]
pub(crate) struct Athlete {
    pub(crate) kind: PlayerType,
    pub(crate) kick_reach: f64,
    pub(crate) top_speed: f64,
    /// How far each unit of velocity, or of one dash's acceleration, carries it in so many cycles.
    pub(crate) coast: [f64; HORIZON + 1],
    /// How far so many dashes from rest carry it, for each unit of acceleration.
    pub(crate) dashes: [f64; HORIZON + 1],
    acceleration: f64,
}

impl Athlete {
    pub(super) fn new(server: &ServerParameters, kind: PlayerType) -> Self {
        let (mut coast, mut dashes) = ([0.0; HORIZON + 1], [0.0; HORIZON + 1]);
        for cycle in 1..=HORIZON {
            coast[cycle] = 1.0 + kind.player_decay * coast[cycle - 1];
            dashes[cycle] = dashes[cycle - 1] + coast[cycle];
        }
        let top_speed = kind.top_speed(server);
        let acceleration = top_speed * (1.0 - kind.player_decay);
        Self { kick_reach: kind.kick_reach(server), top_speed, coast, dashes, acceleration, kind }
    }

    /// Stands in for an opponent whose type the coach has not told: coaches pick the quick ones.
    pub(super) fn unknown(server: &ServerParameters) -> Self {
        let kind = PlayerType {
            player_decay: server.player_decay,
            dash_power_rate: server.dash_power_rate * 1.02,
            kickable_margin: server.kickable_margin * 1.05,
            player_size: server.player_size,
            ..PlayerType::default()
        };
        Self::new(server, kind)
    }

    /// The metres of a sprint from rest that lasts `cycles`, which need not be whole.
    #[inline(always)]
    pub(crate) fn sprint(&self, cycles: f64) -> f64 {
        let cycles = if cycles > 0.0 { cycles } else { 0.0 };
        let whole = (cycles as u32).min(HORIZON as u32 - 1) as usize;
        self.acceleration * (self.dashes[whole] + (cycles - f64::from(whole as u32)) * self.coast[whole + 1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sprint_gathers_speed() {
        let athlete = Athlete::new(&ServerParameters::default(), PlayerType::default());
        assert!((athlete.sprint(1.0) - 0.6).abs() < 1e-9);
        assert!((athlete.sprint(2.0) - 1.44).abs() < 1e-9);
        assert!((athlete.sprint(80.0) - athlete.sprint(79.0) - 1.0).abs() < 1e-9);
        assert_eq!(athlete.sprint(-3.0), 0.0);
    }
}
