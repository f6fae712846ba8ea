//! What can be set for a match, under rcssserver's names.

use std::collections::BTreeMap;

use super::options::{self, Assignment};
use super::player_types::TypeRanges;
use crate::soccer::physics::{ParameterError, ServerParameters, named_parameters};

named_parameters! {
    /// The `server_param` values that only the server acts on. Times are in cycles.
    struct Rules {
        port: i32 = 6000,
        coach_port: i32 = 6001,
        olcoach_port: i32 = 6002,
        coach: bool = false,
        coach_w_referee: bool = false,
        fullstate_l: bool = false,
        fullstate_r: bool = false,
        random_seed: i32 = -1,
        // The milliseconds for which synch mode waits for a cycle's `(done)`s. rcssserver has no such option.
        synch_wait: i32 = 1250,
        auto_mode: bool = true,
        connect_wait: i32 = 300,
        kick_off_wait: i32 = 100,
        game_over_wait: i32 = 100,
        game_log_version: i32 = 6,
        back_passes: bool = true,
        free_kick_faults: bool = true,
        forbid_kick_off_offside: bool = true,
        golden_goal: bool = false,
        ball_stuck_area: f64 = 3.0,
        ckick_margin: f64 = 1.0,
        offside_active_area_size: f64 = 2.5,
        offside_kick_margin: f64 = 9.15,
        red_card_probability: f64 = 0.0,
        illegal_defense_duration: i32 = 20,
        pen_before_setup_wait: i32 = 10,
        pen_nr_kicks: i32 = 5,
        pen_max_extra_kicks: i32 = 5,
        pen_random_winner: bool = false,
        minmoment: f64 = -180.0,
        minneckang: f64 = -90.0,
        min_catch_angle: f64 = -90.0,
        player_speed_max_min: f64 = 0.75,
        point_to_ban: i32 = 5,
        point_to_duration: i32 = 20,
        dist_noise_rate: f64 = 0.0125,
        focus_dist_noise_rate: f64 = 0.0125,
        land_dist_noise_rate: f64 = 0.00125,
        land_focus_dist_noise_rate: f64 = 0.00125,
        clang_win_size: i32 = 300,
        clang_mess_delay: i32 = 50,
        freeform_wait_period: i32 = 600,
        freeform_send_period: i32 = 20,
        say_coach_cnt_max: i32 = 128,
        say_coach_msg_size: i32 = 128,
        start_goal_l: i32 = 0,
        start_goal_r: i32 = 0,
    }
}

/// Options that clients expect to be told, and that this server implements at one value only.
const FIXED: &str = r#"
    ball_weight=0.2 clang_advice_win=1 clang_define_win=1 clang_del_win=1 clang_info_win=1 clang_mess_per_cycle=1
    clang_meta_win=1 clang_rule_win=1 coach_msg_file="" control_radius=2 fixed_teamname_l=""
    fixed_teamname_r="" game_log_compression=0 game_log_dated=0 game_log_dir="./"
    game_log_fixed=0 game_log_fixed_name="rcssserver" game_logging=1 goal_width=14.02 hear_decay=1 hear_inc=1
    hear_max=1 keepaway=0 keepaway_length=20 keepaway_log_dated=1 keepaway_log_dir="./" keepaway_log_fixed=0
    keepaway_log_fixed_name="rcssserver" keepaway_logging=1 keepaway_start=-1 keepaway_width=20 kick_rand_factor_l=1
    kick_rand_factor_r=1 landmark_file="~/.rcssserver-landmark.xml" log_date_format="%Y%m%d%H%M%S-" log_times=0
    max_dash_angle=180 max_goal_kicks=3 max_monitors=-1 maxneckmoment=180 min_dash_angle=-180 min_dash_power=0
    minneckmoment=-180 old_coach_hear=0 pen_coach_moves_players=1 player_weight=60 prand_factor_l=1 prand_factor_r=1
    profile=0 proper_goal_kicks=0 record_messages=0 recv_step=10 send_comms=0 send_step=150 send_vi_step=100
    sense_body_step=100 simulator_step=100 slowness_on_top_for_left_team=1 slowness_on_top_for_right_team=1
    stopped_ball_vel=0.01 synch_micro_sleep=1 synch_offset=60 synch_see_offset=0 team_actuator_noise=0 team_l_start=""
    team_r_start="" text_log_compression=0 text_log_dated=0 text_log_dir="./" text_log_fixed=0
    text_log_fixed_name="rcssserver" text_logging=1 verbose=0 wind_ang=0 wind_dir=0 wind_force=0 wind_none=0
    wind_rand=0 wind_random=0"#;

fn fixed() -> impl Iterator<Item = (&'static str, &'static str)> {
    FIXED.split_whitespace().filter_map(|entry| entry.split_once('='))
}

/// Of those, the ones that change nothing on a server without keepaway. They take any value.
fn is_idle(name: &str) -> bool {
    const IDLE: &str = "game_log_dated landmark_file log_date_format profile recv_step synch_micro_sleep \
                        text_log_dated verbose";
    name.starts_with("keepaway_") || IDLE.split(' ').any(|idle| idle == name)
}

/// No whole number but a seed may be larger.
const LARGEST_COUNT: f64 = 1e6;

/// The nearest value that this server takes and that means the same on rcssserver.
fn tamed(name: &str, number: f64) -> f64 {
    match name {
        "slow_down_factor" => number.max(1.0),
        "extra_half_time" => number.max(0.0),
        "connect_wait" | "kick_off_wait" | "game_over_wait" | "drop_ball_time" => number.clamp(0.0, LARGEST_COUNT),
        "goalie_max_moves" | "say_coach_cnt_max" => number.clamp(-1.0, LARGEST_COUNT),
        "random_seed" => number.max(-1.0),
        "stamina_capacity" if number < 0.0 => -1.0,
        _ => number,
    }
}

/// What to do about a value that is out of range.
fn hint(name: &str) -> &'static str {
    match name {
        "half_time" => "; it is in seconds, and for penalties only set nr_normal_halfs=0 and nr_extra_halfs=0",
        "game_log_version" => "; this server writes the text versions 5 and 6",
        _ => "",
    }
}

/// The least and greatest value of a `server::` option with which a match still makes sense.
fn server_range(name: &str) -> (f64, f64) {
    const NONE: f64 = f64::INFINITY;
    match name {
        "port" | "coach_port" | "olcoach_port" => (0.0, 65535.0),
        "game_log_version" => (5.0, 6.0),
        "nr_normal_halfs" | "nr_extra_halfs" => (0.0, 100.0),
        "half_time" => (1.0, 100_000.0),
        "extra_half_time" => (0.0, 100_000.0),
        "synch_wait" => (1.0, LARGEST_COUNT),
        "slow_down_factor" | "freeform_wait_period" | "illegal_defense_duration" | "maxpower" => (1.0, NONE),
        "player_size" | "ball_size" | "player_decay" | "ball_decay" => (0.01, 0.99),
        "kickable_margin" | "ball_speed_max" | "player_speed_max" | "tackle_width" => (0.01, 100.0),
        "quantize_step" | "quantize_step_l" => (1e-6, 1.0),
        "player_rand" | "ball_rand" => (0.0, 1.0),
        "ckick_margin" => (0.0, 10.0),
        "visible_angle" | "maxmoment" | "maxneckang" | "max_catch_angle" => (0.0, 180.0),
        "minmoment" | "minneckang" | "min_catch_angle" => (-180.0, 0.0),
        "minpower" => (-NONE, 0.0),
        "random_seed" => (-1.0, i32::MAX.into()),
        "stamina_capacity" | "goalie_max_moves" | "say_coach_cnt_max" => (-1.0, NONE),
        _ if name.ends_with("_probability") => (0.0, 1.0),
        _ => (0.0, NONE),
    }
}

fn player_range(name: &str) -> (f64, f64) {
    match name {
        "player_types" => (1.0, 100.0),
        "pt_max" => (1.0, 11.0),
        "subs_max" => (0.0, 1000.0),
        "random_seed" => (-1.0, i32::MAX.into()),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// An option that the embedded server cannot honour.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("cannot set `{option}` on the embedded server: {reason}")]
pub(crate) struct SettingError {
    option: String,
    reason: String,
}

/// The defaults are those of rcssserver 19, except that `auto_mode` is on.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub(crate) server: ServerParameters,
    pub(crate) rules: Rules,
    pub(crate) types: TypeRanges,
    /// How many fewer than eleven each side plays with. No option sets it.
    pub(crate) empty_seats: usize,
}

impl Settings {
    /// The defaults, changed by each option in turn.
    pub(crate) fn with(options: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, SettingError> {
        let mut settings = Self::default();
        options.into_iter().try_for_each(|option| settings.set(option.as_ref()))?;
        Ok(settings)
    }

    /// Applies `server::NAME=VALUE`, `player::NAME=VALUE` or `include=FILE`. A refusal changes nothing.
    pub(crate) fn set(&mut self, option: &str) -> Result<(), SettingError> {
        let refusal = |reason| SettingError { option: option.to_owned(), reason };
        let mut changed = self.clone();
        for Assignment { group, name, value, origin } in options::read(option).map_err(refusal)? {
            let outcome = match group.as_str() {
                "server" | "player" | "CSVSaver" if name == "version" => Ok(()),
                "server" | "player" => changed.set_named(group == "server", &name, value.trim()),
                "CSVSaver" if name == "filename" || options::number(&value) == Some(0.0) => Ok(()),
                "CSVSaver" => Err("it saves no CSV file; `abc2 match` does".to_owned()),
                _ => Err(format!("`{group}` is no group of options; write server::{name} or player::{name}")),
            };
            let place = if origin.is_empty() { origin } else { format!("{origin}{group}::{name}: ") };
            outcome.map_err(|reason| refusal(place + &reason))?;
        }
        *self = changed;
        Ok(())
    }

    fn set_named(&mut self, is_server: bool, name: &str, value: &str) -> Result<(), String> {
        if let Some((_, only)) = fixed().find(|(fixed, _)| is_server && *fixed == name) {
            return check_fixed(name, value, only.trim_matches('"'));
        }
        // What a parameter makes of these two tells its type.
        let mut probe = self.clone();
        let is_switch = match probe.store(is_server, name, "on") {
            Err(ParameterError::Unknown) => return Err(self.explain_unknown(is_server, name)),
            outcome => outcome.is_ok(),
        };
        let is_whole = !is_switch && probe.store(is_server, name, "0.5").is_err();
        let given = if is_switch || options::switch(value).is_none() { options::number(value) } else { None };
        let Some(given) = given else {
            let kind = if is_whole { "a whole number" } else { "a number" };
            return Err(format!("the value must be {}", if is_switch { "true or false" } else { kind }));
        };
        // rcssserver casts a number to the parameter's type.
        let cast = if is_whole { given.trunc() + 0.0 } else { given };
        let number = if is_switch { f64::from(given != 0.0) } else { tamed(name, cast) };
        let (least, greatest) = if is_server { server_range(name) } else { player_range(name) };
        if number < least {
            return Err(format!("the value must be at least {least}{}", hint(name)));
        } else if number > greatest {
            return Err(format!("the value must be at most {greatest}{}", hint(name)));
        } else if cast != given {
            tracing::warn!("{name} takes a whole number, so {given} is read as {cast}");
        }
        match (name, is_server) {
            ("random_seed", true) => self.rules.random_seed = number as i32,
            ("random_seed", false) => self.types.random_seed = number as i32,
            _ => self.store(is_server, name, &number.to_string()).map_err(|error| error.to_string())?,
        }
        Ok(())
    }

    fn store(&mut self, is_server: bool, name: &str, value: &str) -> Result<(), ParameterError> {
        if !is_server {
            return self.types.set(name, value);
        }
        match self.server.set(name, value) {
            Err(ParameterError::Unknown) => self.rules.set(name, value),
            // The coach's limits are parameters of both.
            outcome => outcome.and(self.rules.set(name, value).or(Ok(()))),
        }
    }

    fn explain_unknown(&self, is_server: bool, name: &str) -> String {
        let known = if is_server { self.server_entries() } else { self.types.entries() };
        let nearest = known.iter().map(|(known, _)| (strsim::levenshtein(known, name), known)).min();
        match nearest {
            Some((..=3, known)) => format!("there is no such parameter; did you mean `{known}`?"),
            _ => ParameterError::Unknown.to_string(),
        }
    }

    /// The whole `server_param` message, in rcssserver's order and with texts in quotes.
    pub(crate) fn server_entries(&self) -> Vec<(&'static str, String)> {
        let mut entries: BTreeMap<_, _> = fixed().map(|(name, value)| (name, value.to_owned())).collect();
        entries.extend(self.rules.entries());
        entries.extend(self.server.entries());
        entries.retain(|name, _| !["random_seed", "synch_wait"].contains(name));
        entries.into_iter().collect()
    }

    /// The cycle at which the given number of halves, normal and then extra, have been played.
    pub(crate) fn end_of_half(&self, halves: u32) -> u32 {
        const CYCLES_PER_SECOND: u32 = 10;
        let normal = halves.min(self.normal_halves());
        let extra = halves - normal;
        (normal * self.server.half_time as u32 + extra * self.server.extra_half_time as u32) * CYCLES_PER_SECOND
    }

    /// The same rules of play, with the seats, the ports and the pace of `other`.
    pub(crate) fn served_as(mut self, other: &Self) -> Self {
        let Rules { port, coach_port, olcoach_port, auto_mode, connect_wait, synch_wait, .. } = other.rules;
        self.empty_seats = other.empty_seats;
        self.rules = Rules { port, coach_port, olcoach_port, auto_mode, connect_wait, synch_wait, ..self.rules };
        (self.server.synch_mode, self.server.slow_down_factor) =
            (other.server.synch_mode, other.server.slow_down_factor);
        self
    }

    pub(crate) fn admits_trainer(&self) -> bool {
        self.rules.coach || self.rules.coach_w_referee
    }

    pub(crate) fn normal_halves(&self) -> u32 {
        self.server.nr_normal_halfs as u32
    }

    pub(crate) fn normal_time(&self) -> u32 {
        self.end_of_half(self.normal_halves())
    }

    /// Normal and extra together.
    pub(crate) fn halves(&self) -> u32 {
        self.normal_halves() + self.server.nr_extra_halfs as u32
    }

    pub(crate) fn full_time(&self) -> u32 {
        self.end_of_half(self.halves())
    }
}

fn check_fixed(name: &str, value: &str, only: &str) -> Result<(), String> {
    if is_idle(name)
        || value == only
        || options::number(value).is_some_and(|value| Some(value) == options::number(only))
    {
        Ok(())
    } else if name.starts_with("game_log") || name.starts_with("text_log") {
        Err("logs are chosen with --out".to_owned())
    } else {
        Err(format!("it supports only the value `{only}`; rcssserver has the others"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_are_given_in_seconds() {
        let settings = Settings::with(["server::half_time=20", "server::extra_half_time='5'"]).unwrap();
        assert_eq!((settings.normal_time(), settings.full_time()), (400, 500));
    }

    #[test]
    fn a_refusal_says_why_and_changes_nothing() {
        let mut settings = Settings::default();
        for (option, reason) in [
            ("half_time=3", "write it as server::NAME=VALUE"),
            ("server::half_tim=3", "did you mean `half_time`?"),
            ("server::half_time=-1", "at least 1"),
            ("server::half_time=0", "nr_normal_halfs=0"),
            ("server::half_time=on", "a whole number"),
            ("server::ball_decay=nan", "a number"),
            ("server::golden_goal=perhaps", "true or false"),
            ("server::golden_goal=on server::half_time", "write it as"),
            ("sever::half_time=3", "no group of options"),
            ("server::game_log_version=3", "versions 5 and 6"),
            ("server::game_log_version=-1", "versions 5 and 6"),
            ("include=no-such.conf", "no-such.conf: cannot read"),
            ("server::half_time=soon", "a whole number"),
            ("server::wind_force=3", "only the value `0`"),
            ("server::wind_none=on", "only the value `0`"),
            ("server::game_log_dir=/tmp", "--out"),
            ("player::player_types=0", "at least 1"),
        ] {
            let message = settings.set(option).unwrap_err().to_string();
            assert!(message.contains(option) && message.contains(reason), "{message}");
        }
        assert_eq!(settings.set("server::wind_none=off"), Ok(()));
        assert_eq!(settings, Settings::default());
    }

    #[test]
    fn every_spelling_of_rcssserver_is_taken() {
        for (plain, spellings) in [
            ("server::golden_goal=true", "on ON On TRUE True 1 +1 2 -1 1.0 0.5 1e0 'on' on#why"),
            ("server::auto_mode=false", "off OFF False 0 -0 0.0 00"),
            ("server::half_time=60", "+60 060 60. 60.0 6e1 6E+1 60.9 \"60\" 60/*s*/"),
            ("server::ball_decay=0.5", ".5 +.5 5e-1 0.50 0.5//half"),
            ("server::fullstate_l=0", "off FALSE 0.0"),
            ("server::say_coach_cnt_max=-1", "-5"),
            ("server::slow_down_factor=1", "0 -3"),
            ("server::connect_wait=1000000", "2147483647"),
            ("server::recv_step=10", "20"),
            ("server::team_l_start=''", "\"\""),
            ("player::allow_mult_default_type=true", "ON 3"),
            ("player::random_seed=1797762601", "+1797762601"),
        ] {
            let (key, value) = plain.split_once('=').unwrap();
            let layouts = [format!("-{plain}"), format!("--{plain}"), format!(" {key} = {value} # why")];
            for option in spellings.split(' ').map(|spelling| format!("{key}={spelling}")).chain(layouts) {
                assert_eq!(Settings::with([&option]), Ok(Settings::with([plain]).unwrap()), "{option}");
            }
        }
        assert_eq!(Settings::with(["player::random_seed=1797762601"]).unwrap().types.random_seed, 1_797_762_601);
    }

    #[test]
    fn included_files_are_read_in_order_and_their_faults_have_a_line() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write("a.conf", "/* notes\n*/\nserver::version = '19.0.0'\nserver::half_time = 7\nINCLUDE = b.conf\n");
        write("b.conf", "include=a.conf\r\nserver::half_time = 8\r\nCSVSaver::save = false\r\nplayer::subs_max = 1");
        let option = format!("--include='{}'", folder.path().join("a.conf").display());
        let settings = Settings::with([&option]).unwrap();
        assert_eq!((settings.server.half_time, settings.types.subs_max), (8, 1));
        write("b.conf", "# one\n\nserver::half_tim = 8");
        let message = Settings::with([&option]).unwrap_err().to_string();
        assert!(message.contains("b.conf:3: server::half_tim: there is no such parameter"), "{message}");
    }

    #[test]
    fn a_slowed_server_announces_its_steps_unmultiplied() {
        let entries = Settings::with(["server::slow_down_factor=70"]).unwrap().server_entries();
        for (name, value) in [("simulator_step", "100"), ("sense_body_step", "100"), ("slow_down_factor", "70")] {
            assert!(entries.contains(&(name, value.to_owned())), "{name}");
        }
    }

    #[test]
    fn every_announced_value_can_be_set_back() {
        let mut settings = Settings::default();
        for (name, value) in settings.server_entries() {
            settings.set(&format!("server::{name}={value}")).unwrap();
        }
        assert_eq!(settings, Settings::default());
    }
}
