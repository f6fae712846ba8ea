//! The parameters, as each protocol is told them.

use super::messages::Number;
use super::monitor::{JSON_MONITOR, json_parameters};
use crate::server::stadium::Stadium;
use crate::server::vision::{DETAIL_RANGE, SIGHT_LIMIT};
use crate::soccer::physics::PlayerType;

pub(super) type Entries = Vec<(&'static str, String)>;

/// Stands for a protocol in logs and to monitors, which are told every name.
pub(in crate::server) const EVERY_NAME: u32 = 999;

/// The names that came after protocol 8, by the first protocol that is told them.
const SERVER_NAMES: &[(u32, &str)] = &[
    (9, "auto_mode connect_wait game_over_wait keepaway* kick_off_wait nr_* pen* recover_init team_l_* team_r_*"),
    (11, "ball_stuck_area"),
    (12, "extra_stamina max_back_tackle_power max_tackle_power player_speed_max_min synch_see_offset"),
    (13, "back_dash_rate dash_angle_step extra_half_time max_dash_* min_dash_* side_dash_rate stamina_capacity"),
    (14, "foul_* golden_goal tackle_rand_factor"),
    (15, "red_card_probability"),
    (16, "fixed_teamname_* illegal_defense_*"),
    (17, "max_catch_angle min_catch_angle"),
    (19, "dist_noise_rate focus_dist_noise_rate land_*"),
    (EVERY_NAME, "coach_msg_file max_monitors"),
];
const RANGE_NAMES: &[(u32, &str)] =
    &[(12, "allow_mult_default_type"), (14, "catchable_area_* foul_* kick_power_rate_*")];
const TYPE_NAMES: &[(u32, &str)] = &[
    (14, "kick_power_rate foul_detect_probability catchable_area_l_stretch"),
    (18, "unum_* team_* player_max_observation_length ball_* flag_*"),
    (19, "dist_noise_rate focus_dist_noise_rate land_*"),
];

/// Protocol 7 gets bare values in these orders. A number here stands for itself.
const SERVER_ORDER: &str = "goal_width inertia_moment player_size player_decay player_rand player_weight \
    player_speed_max player_accel_max stamina_max stamina_inc_max recover_init recover_dec_thr recover_min recover_dec \
    effort_init effort_dec_thr effort_min effort_dec effort_inc_thr effort_inc kick_rand team_actuator_noise \
    prand_factor_l prand_factor_r kick_rand_factor_l kick_rand_factor_r ball_size ball_decay ball_rand ball_weight \
    ball_speed_max ball_accel_max dash_power_rate kick_power_rate kickable_margin control_radius control_width \
    maxpower minpower maxmoment minmoment maxneckmoment minneckmoment maxneckang minneckang visible_angle \
    visible_distance wind_dir wind_force wind_ang wind_rand kickable_area catchable_area_l catchable_area_w \
    catch_probability goalie_max_moves ckick_margin offside_active_area_size wind_none wind_random say_coach_cnt_max \
    say_coach_msg_size clang_win_size clang_define_win clang_meta_win clang_advice_win clang_info_win clang_mess_delay \
    clang_mess_per_cycle half_cycles simulator_step send_step recv_step sense_body_step 300 say_msg_size hear_max \
    hear_inc hear_decay catch_ban_cycle slow_down_factor use_offside forbid_kick_off_offside offside_kick_margin \
    audio_cut_dist quantize_step quantize_step_l -1 -1 -1 -1 -1 -1 -1 coach coach_w_referee old_coach_hear \
    send_vi_step start_goal_l start_goal_r fullstate_l fullstate_r drop_ball_time";
const RANGE_ORDER: &str = "player_types subs_max pt_max player_speed_max_delta_min player_speed_max_delta_max \
    stamina_inc_max_delta_factor player_decay_delta_min player_decay_delta_max inertia_moment_delta_factor \
    dash_power_rate_delta_min dash_power_rate_delta_max player_size_delta_factor kickable_margin_delta_min \
    kickable_margin_delta_max kick_rand_delta_factor extra_stamina_delta_min extra_stamina_delta_max \
    effort_max_delta_factor effort_min_delta_factor";
const TYPE_ORDER: &str = "id player_speed_max stamina_inc_max player_decay inertia_moment dash_power_rate player_size \
    kickable_margin kick_rand extra_stamina effort_max effort_min";
const CONTROL_RADIUS: f64 = 2.0;

/// `server_param`, `player_param`, and one `player_type` for each type. Before protocol 7 there are none.
pub(in crate::server) fn parameter_messages(stadium: &Stadium, protocol: u32) -> Vec<String> {
    if protocol < 7 {
        return Vec::new();
    }
    let message = |head: &str, entries: Entries, names, order| match protocol {
        7 => format!("({head}{})", bare(&entries, order)),
        JSON_MONITOR => json_parameters(head, entries),
        _ => format!("({head} {})", named(&entries, names, protocol)),
    };
    let mut server = stadium.settings.server_entries();
    let eyesight = eyesight(&server);
    if protocol == 7 {
        let values = &stadium.settings.server;
        let derived = [
            ("control_width", CONTROL_RADIUS - values.player_size),
            ("kickable_area", values.player_size + values.kickable_margin + values.ball_size),
            ("half_cycles", f64::from(values.half_time) * 10.0),
        ];
        server.extend(derived.map(|(name, value)| (name, Number(value).to_string())));
    }
    let types = announced_types(stadium).into_iter().map(|kind| [kind.entries(), eyesight.clone()].concat());
    [
        message("server_param", server, SERVER_NAMES, SERVER_ORDER),
        message("player_param", stadium.settings.types.entries(), RANGE_NAMES, RANGE_ORDER),
    ]
    .into_iter()
    .chain(types.map(|entries| message("player_type", entries, TYPE_NAMES, TYPE_ORDER)))
    .collect()
}

/// The player types as everybody is told them, to six significant digits.
pub(in crate::server) fn announced_types(stadium: &Stadium) -> Vec<PlayerType> {
    let mut types = stadium.types.clone();
    for kind in &mut types {
        for (name, value) in kind.entries() {
            // A value that cannot be read back is too large to have a fraction.
            let _ = value.parse().map(|number| kind.set(name, &Number(number).to_string()));
        }
    }
    types
}

fn bare(entries: &Entries, order: &str) -> String {
    let value = |word| entries.iter().find(|(name, _)| *name == word).map_or(word, |(_, value)| value.as_str());
    order.split(' ').flat_map(|word| [" ", value(word)]).collect()
}

fn named(entries: &Entries, names: &[(u32, &str)], protocol: u32) -> String {
    let later = || names.iter().filter(|(first, _)| *first > protocol).flat_map(|(_, patterns)| patterns.split(' '));
    let fits =
        |name: &str, pattern: &str| pattern.strip_suffix('*').map_or(name == pattern, |stem| name.starts_with(stem));
    let known = entries.iter().filter(|(name, _)| !later().any(|pattern| fits(name, pattern)));
    known.map(|(name, value)| format!("({name} {value})")).collect()
}

/// What every player type says about its sight.
fn eyesight(server: &Entries) -> Entries {
    let (near, far) = DETAIL_RANGE;
    [
        ("unum_far_length", near),
        ("unum_too_far_length", far),
        ("team_far_length", SIGHT_LIMIT),
        ("team_too_far_length", SIGHT_LIMIT),
        ("player_max_observation_length", SIGHT_LIMIT),
        ("ball_vel_far_length", near),
        ("ball_vel_too_far_length", far),
        ("ball_max_observation_length", SIGHT_LIMIT),
        ("flag_chg_far_length", near),
        ("flag_chg_too_far_length", far),
        ("flag_max_observation_length", SIGHT_LIMIT),
    ]
    .into_iter()
    .map(|(name, length)| (name, length.to_string()))
    .chain(server.iter().filter(|(name, _)| name.ends_with("_noise_rate")).cloned())
    .collect()
}
