//! The server's settings, under the names that it gives them.

/// Why a named parameter could not be set.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ParameterError {
    #[error("there is no such parameter")]
    Unknown,
    #[error("the value must be {0}")]
    BadValue(&'static str),
}

/// A value as the server writes it.
pub(crate) trait ParameterValue: Sized + ToString {
    fn read(text: &str) -> Result<Self, ParameterError>;
    fn write(&self) -> String {
        self.to_string()
    }
}

impl ParameterValue for f64 {
    fn read(text: &str) -> Result<Self, ParameterError> {
        text.parse().ok().filter(|value: &f64| value.abs() < 1e9).ok_or(ParameterError::BadValue("a number"))
    }
}

impl ParameterValue for i32 {
    fn read(text: &str) -> Result<Self, ParameterError> {
        let value = text.parse().ok().filter(|value: &i32| value.unsigned_abs() <= 1_000_000);
        value.ok_or(ParameterError::BadValue("a whole number of at most a million"))
    }
}

impl ParameterValue for bool {
    fn read(text: &str) -> Result<Self, ParameterError> {
        match text {
            "1" | "true" | "on" => Ok(true),
            "0" | "false" | "off" => Ok(false),
            _ => Err(ParameterError::BadValue("true or false")),
        }
    }
    fn write(&self) -> String {
        u8::from(*self).to_string()
    }
}

/// Declares a struct whose fields can be set and listed by name.
macro_rules! named_parameters {
    ($(#[$doc:meta])* struct $name:ident { $($field:ident: $kind:ty = $default:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name {
            $(pub(crate) $field: $kind,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $name {
            pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<(), $crate::soccer::physics::ParameterError> {
                match name {
                    $(stringify!($field) => self.$field = $crate::soccer::physics::ParameterValue::read(text)?,)*
                    _ => return Err($crate::soccer::physics::ParameterError::Unknown),
                }
                Ok(())
            }

            /// Every name with its value, as the server writes them.
            pub(crate) fn entries(&self) -> Vec<(&'static str, String)> {
                vec![$((stringify!($field), $crate::soccer::physics::ParameterValue::write(&self.$field)),)*]
            }
        }
    };
}
pub(crate) use named_parameters;

named_parameters! {
    /// The `server_param` values that we use, with the defaults of rcssserver 19.
    /// Lengths are in metres, angles in degrees, halves in seconds and other times in cycles.
    struct ServerParameters {
        goal_width: f64 = 14.02,
        player_size: f64 = 0.3,
        player_decay: f64 = 0.4,
        player_rand: f64 = 0.1,
        player_speed_max: f64 = 1.05,
        player_accel_max: f64 = 1.0,
        inertia_moment: f64 = 5.0,
        stamina_max: f64 = 8000.0,
        stamina_inc_max: f64 = 45.0,
        stamina_capacity: f64 = 130600.0,
        extra_stamina: f64 = 50.0,
        recover_init: f64 = 1.0,
        recover_dec_thr: f64 = 0.3,
        recover_min: f64 = 0.5,
        recover_dec: f64 = 0.002,
        effort_init: f64 = 1.0,
        effort_dec_thr: f64 = 0.3,
        effort_min: f64 = 0.6,
        effort_dec: f64 = 0.005,
        effort_inc_thr: f64 = 0.6,
        effort_inc: f64 = 0.01,
        kick_rand: f64 = 0.1,
        ball_size: f64 = 0.085,
        ball_decay: f64 = 0.94,
        ball_rand: f64 = 0.05,
        ball_speed_max: f64 = 3.0,
        ball_accel_max: f64 = 2.7,
        dash_power_rate: f64 = 0.006,
        kick_power_rate: f64 = 0.027,
        kickable_margin: f64 = 0.7,
        maxpower: f64 = 100.0,
        minpower: f64 = -100.0,
        max_dash_power: f64 = 100.0,
        min_dash_power: f64 = 0.0,
        dash_angle_step: f64 = 1.0,
        side_dash_rate: f64 = 0.4,
        back_dash_rate: f64 = 0.7,
        maxmoment: f64 = 180.0,
        maxneckang: f64 = 90.0,
        visible_angle: f64 = 90.0,
        visible_distance: f64 = 3.0,
        quantize_step: f64 = 0.1,
        quantize_step_l: f64 = 0.01,
        catch_probability: f64 = 1.0,
        catchable_area_l: f64 = 1.2,
        catchable_area_w: f64 = 1.0,
        catch_ban_cycle: i32 = 5,
        max_catch_angle: f64 = 90.0,
        goalie_max_moves: i32 = 2,
        tackle_dist: f64 = 2.0,
        tackle_back_dist: f64 = 0.0,
        tackle_width: f64 = 1.25,
        tackle_exponent: f64 = 6.0,
        tackle_cycles: i32 = 10,
        tackle_power_rate: f64 = 0.027,
        tackle_rand_factor: f64 = 2.0,
        max_tackle_power: f64 = 100.0,
        max_back_tackle_power: f64 = 0.0,
        foul_exponent: f64 = 10.0,
        foul_cycles: i32 = 5,
        foul_detect_probability: f64 = 0.5,
        audio_cut_dist: f64 = 50.0,
        say_msg_size: i32 = 10,
        say_coach_cnt_max: i32 = 128,
        freeform_wait_period: i32 = 600,
        freeform_send_period: i32 = 20,
        simulator_step: i32 = 100,
        slow_down_factor: i32 = 1,
        synch_mode: bool = false,
        half_time: i32 = 300,
        nr_normal_halfs: i32 = 2,
        extra_half_time: i32 = 100,
        nr_extra_halfs: i32 = 2,
        drop_ball_time: i32 = 100,
        use_offside: bool = true,
        illegal_defense_number: i32 = 0,
        illegal_defense_dist_x: f64 = 16.5,
        illegal_defense_width: f64 = 40.32,
        penalty_shoot_outs: bool = true,
        pen_dist_x: f64 = 42.5,
        pen_max_goalie_dist_x: f64 = 14.0,
        pen_allow_mult_kicks: bool = true,
        pen_setup_wait: i32 = 70,
        pen_ready_wait: i32 = 10,
        pen_taken_wait: i32 = 150,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_known_names_and_explains_the_rest() {
        let mut server = ServerParameters::default();
        assert_eq!(server.set("ball_decay", "0.9"), Ok(()));
        assert_eq!(server.ball_decay, 0.9);
        assert_eq!(server.set("ball_decay", "NaN"), Err(ParameterError::BadValue("a number")));
        assert_eq!(server.set("moon_phase", "1"), Err(ParameterError::Unknown));
    }
}
