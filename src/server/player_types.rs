//! The draw of a match's player types.

use rand::{Rng, SeedableRng};

use super::Settings;
use crate::soccer::physics::{PlayerType, Random, named_parameters};

named_parameters! {
    /// The `player_param` message: how far each trait may stray from the default, and what it costs in another.
    struct TypeRanges {
        allow_mult_default_type: bool = false,
        catchable_area_l_stretch_max: f64 = 1.3,
        catchable_area_l_stretch_min: f64 = 1.0,
        dash_power_rate_delta_max: f64 = 0.0,
        dash_power_rate_delta_min: f64 = 0.0,
        effort_max_delta_factor: f64 = -0.004,
        effort_min_delta_factor: f64 = -0.004,
        extra_stamina_delta_max: f64 = 50.0,
        extra_stamina_delta_min: f64 = 0.0,
        foul_detect_probability_delta_factor: f64 = 0.0,
        inertia_moment_delta_factor: f64 = 25.0,
        kick_power_rate_delta_max: f64 = 0.0,
        kick_power_rate_delta_min: f64 = 0.0,
        kick_rand_delta_factor: f64 = 1.0,
        kickable_margin_delta_max: f64 = 0.1,
        kickable_margin_delta_min: f64 = -0.1,
        new_dash_power_rate_delta_max: f64 = 0.0008,
        new_dash_power_rate_delta_min: f64 = -0.0012,
        new_stamina_inc_max_delta_factor: f64 = -6000.0,
        player_decay_delta_max: f64 = 0.1,
        player_decay_delta_min: f64 = -0.1,
        player_size_delta_factor: f64 = -100.0,
        player_speed_max_delta_max: f64 = 0.0,
        player_speed_max_delta_min: f64 = 0.0,
        player_types: i32 = 18,
        pt_max: i32 = 1,
        random_seed: i32 = -1,
        stamina_inc_max_delta_factor: f64 = 0.0,
        subs_max: i32 = 3,
    }
}

/// After this many unusable draws a type is the default one.
const TRIALS: usize = 1000;

/// Type 0 is the default player. `player::random_seed`, if set, overrides the match's seed.
pub(super) fn draw(settings: &Settings, match_seed: u64) -> Vec<PlayerType> {
    let mut random = Random::seed_from_u64(u64::try_from(settings.types.random_seed).unwrap_or(match_seed));
    let default = default_type(settings);
    let mut draw_one = |id| {
        let trials = if id == 0 { 0 } else { TRIALS };
        let drawn = (0..trials).map(|_| vary(settings, &default, &mut random)).find(|kind| is_usable(settings, kind));
        PlayerType { id, ..drawn.unwrap_or_else(|| default.clone()) }
    };
    (0..settings.types.player_types).map(&mut draw_one).collect()
}

fn default_type(Settings { server, .. }: &Settings) -> PlayerType {
    PlayerType {
        id: 0,
        player_speed_max: server.player_speed_max,
        stamina_inc_max: server.stamina_inc_max,
        player_decay: server.player_decay,
        inertia_moment: server.inertia_moment,
        dash_power_rate: server.dash_power_rate,
        player_size: server.player_size,
        kickable_margin: server.kickable_margin,
        kick_rand: server.kick_rand,
        extra_stamina: server.extra_stamina,
        effort_max: server.effort_init,
        effort_min: server.effort_min,
        kick_power_rate: server.kick_power_rate,
        foul_detect_probability: server.foul_detect_probability,
        catchable_area_l_stretch: 1.0,
    }
}

fn vary(Settings { types: ranges, .. }: &Settings, base: &PlayerType, random: &mut Random) -> PlayerType {
    let mut between = |least: f64, greatest: f64| least + (greatest - least) * random.random::<f64>();
    let speed = between(ranges.player_speed_max_delta_min, ranges.player_speed_max_delta_max);
    let decay = between(ranges.player_decay_delta_min, ranges.player_decay_delta_max);
    let bulk = between(ranges.dash_power_rate_delta_min, ranges.dash_power_rate_delta_max);
    let dash = between(ranges.new_dash_power_rate_delta_min, ranges.new_dash_power_rate_delta_max);
    let margin = between(ranges.kickable_margin_delta_min, ranges.kickable_margin_delta_max);
    let reserve = between(ranges.extra_stamina_delta_min, ranges.extra_stamina_delta_max);
    let kick = between(ranges.kick_power_rate_delta_min, ranges.kick_power_rate_delta_max);
    PlayerType {
        id: base.id,
        player_speed_max: base.player_speed_max + speed,
        stamina_inc_max: base.stamina_inc_max + dash * ranges.new_stamina_inc_max_delta_factor,
        player_decay: base.player_decay + decay,
        inertia_moment: base.inertia_moment + decay * ranges.inertia_moment_delta_factor,
        dash_power_rate: base.dash_power_rate + dash,
        player_size: base.player_size + bulk * ranges.player_size_delta_factor,
        kickable_margin: base.kickable_margin + margin,
        kick_rand: base.kick_rand + margin * ranges.kick_rand_delta_factor,
        extra_stamina: base.extra_stamina + reserve,
        effort_max: base.effort_max + reserve * ranges.effort_max_delta_factor,
        effort_min: base.effort_min + reserve * ranges.effort_min_delta_factor,
        kick_power_rate: base.kick_power_rate + kick,
        foul_detect_probability: base.foul_detect_probability + kick * ranges.foul_detect_probability_delta_factor,
        catchable_area_l_stretch: between(ranges.catchable_area_l_stretch_min, ranges.catchable_area_l_stretch_max),
    }
}

fn is_usable(settings: &Settings, kind: &PlayerType) -> bool {
    let top_speed = settings.server.maxpower * kind.dash_power_rate * kind.effort_max / (1.0 - kind.player_decay);
    is_sound(kind) && (settings.rules.player_speed_max_min..=kind.player_speed_max).contains(&top_speed)
}

/// Whether the laws of motion make sense for it.
pub(crate) fn is_sound(kind: &PlayerType) -> bool {
    let positive = [kind.stamina_inc_max, kind.dash_power_rate, kind.kickable_margin, kind.effort_max, kind.effort_min];
    positive.iter().all(|value| *value > 0.0)
        && [kind.inertia_moment, kind.kick_rand, kind.extra_stamina].iter().all(|value| *value >= 0.0)
        && [kind.player_decay, kind.player_size].iter().all(|value| *value > 0.0 && *value < 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_trade_one_trait_for_another() {
        let settings = Settings::default();
        let types = draw(&settings, 7);
        assert_eq!((types.len(), &types[0]), (18, &PlayerType::default()));
        for kind in &types[1..] {
            assert!(kind.player_decay != 0.4 && (0.3..=0.5).contains(&kind.player_decay));
            assert!((kind.inertia_moment - 5.0 - 25.0 * (kind.player_decay - 0.4)).abs() < 1e-9);
            assert!((kind.stamina_inc_max - 45.0 + 6000.0 * (kind.dash_power_rate - 0.006)).abs() < 1e-9);
            assert!(kind.top_speed(&settings.server) >= 0.75);
        }
        assert_ne!(types, draw(&settings, 8));
    }
}
