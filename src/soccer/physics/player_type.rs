use super::{ServerParameters, named_parameters};

named_parameters! {
    /// One `player_type` message. The defaults are type 0 of rcssserver 19.
    struct PlayerType {
        id: i32 = 0,
        player_speed_max: f64 = 1.05,
        stamina_inc_max: f64 = 45.0,
        player_decay: f64 = 0.4,
        inertia_moment: f64 = 5.0,
        dash_power_rate: f64 = 0.006,
        player_size: f64 = 0.3,
        kickable_margin: f64 = 0.7,
        kick_rand: f64 = 0.1,
        extra_stamina: f64 = 50.0,
        effort_max: f64 = 1.0,
        effort_min: f64 = 0.6,
        kick_power_rate: f64 = 0.027,
        foul_detect_probability: f64 = 0.5,
        catchable_area_l_stretch: f64 = 1.0,
    }
}

impl PlayerType {
    /// How far from the player's centre the ball's centre can be kicked.
    pub(crate) fn kick_reach(&self, server: &ServerParameters) -> f64 {
        self.player_size + self.kickable_margin + server.ball_size
    }

    /// The distance within which a catch cannot fail for want of reach.
    pub(crate) fn sure_catch_reach(&self, server: &ServerParameters) -> f64 {
        (server.catchable_area_l * (2.0 - self.catchable_area_l_stretch)).hypot(server.catchable_area_w / 2.0)
    }

    /// The distance beyond which no catch succeeds.
    pub(crate) fn longest_catch_reach(&self, server: &ServerParameters) -> f64 {
        (server.catchable_area_l * self.catchable_area_l_stretch).hypot(server.catchable_area_w / 2.0)
    }

    /// The gain in speed from one straight dash at full power, when fresh.
    pub(crate) fn best_acceleration(&self, server: &ServerParameters) -> f64 {
        (server.max_dash_power * self.dash_power_rate * self.effort_max).min(server.player_accel_max)
    }

    /// Metres a cycle in a long sprint, when fresh.
    pub(crate) fn top_speed(&self, server: &ServerParameters) -> f64 {
        (self.best_acceleration(server) / (1.0 - self.player_decay)).min(self.player_speed_max)
    }
}
