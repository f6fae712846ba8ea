//! `server_param`, `player_param` and `player_type`: open-ended lists of names and values.

use nom::Parser;
use nom::combinator::{opt, recognize};
use sexp::{Atom, Sexp};

use super::token::{Parsed, close, open, quoted, refuse, remainder, word};
use crate::soccer::physics::{ParameterError, PlayerType, ServerParameters};

/// Every `(NAME VALUE)`. Entries of any other shape belong to a later server, and are passed over.
pub(super) fn entries(mut input: &[u8]) -> Parsed<'_, Vec<(String, String)>> {
    let mut entries = Vec::new();
    while let Ok((rest, list)) = recognize((open, remainder, close)).parse_complete(input) {
        entries.extend(entry(list));
        input = rest;
    }
    Ok((input, entries))
}

fn entry(list: &[u8]) -> Option<(String, String)> {
    // `sexp` recurses without limit, and reads `\` and `;` as the server does not. It is given only flat, plain pairs.
    (open, word, opt(word.or(quoted)), close).parse_complete(list).ok()?;
    let text = str::from_utf8(list).ok().filter(|text| !text.contains(['\\', ';']))?;
    let Sexp::List(items) = sexp::parse(text).ok()? else { return None };
    let [Sexp::Atom(Atom::S(name)), Sexp::Atom(value)] = items.as_slice() else { return None };
    let value = match value {
        Atom::S(text) => text.clone(),
        Atom::I(whole) => whole.to_string(),
        Atom::F(real) => real.to_string(),
    };
    Some((name.clone(), value))
}

/// Whether prediction can work with this value. Those ruled out would divide by zero, or never come to rest.
fn is_workable(name: &str, value: f64) -> bool {
    match name {
        "ball_decay" | "player_decay" => (0.001..=0.999).contains(&value),
        "catchable_area_l_stretch" => (1.0..=2.0).contains(&value),
        "simulator_step" | "slow_down_factor" => value >= 1.0,
        "player_size" | "kickable_margin" | "player_speed_max" | "player_accel_max" | "ball_speed_max"
        | "ball_accel_max" | "dash_power_rate" | "kick_power_rate" | "effort_init" | "effort_max" | "quantize_step"
        | "quantize_step_l" | "goal_width" | "tackle_width" | "tackle_exponent" => (1e-4..=100.0).contains(&value),
        "stamina_max" | "maxpower" | "max_dash_power" | "maxmoment" | "visible_angle" => value >= 1.0,
        // These are lower limits, or take a negative value to mean "no limit".
        "stamina_capacity" | "half_time" | "extra_half_time" | "nr_normal_halfs" | "drop_ball_time" => true,
        "say_coach_cnt_max" => true,
        "minpower" | "min_dash_power" => value <= 0.0,
        _ => value >= 0.0,
    }
}

/// Starts from the defaults, and takes each value that is known and workable.
fn read<'a, T: Default + Clone>(
    input: &'a [u8],
    set: fn(&mut T, &str, &str) -> Result<(), ParameterError>,
) -> Parsed<'a, T> {
    let (rest, entries) = entries(input)?;
    let mut parameters = T::default();
    for (name, value) in &entries {
        let mut changed = parameters.clone();
        match set(&mut changed, name, value) {
            Err(ParameterError::Unknown) => {}
            Ok(()) if value.parse().map_or(true, |number| is_workable(name, number)) => parameters = changed,
            _ => {
                tracing::warn!("the server's {name} of {value:?} cannot be worked with, so the usual value is assumed")
            }
        }
    }
    Ok((rest, parameters))
}

pub(super) fn server_parameters(input: &[u8]) -> Parsed<'_, Box<ServerParameters>> {
    read(input, ServerParameters::set).map(|(rest, server)| (rest, Box::new(server)))
}

pub(super) fn player_type(input: &[u8]) -> Parsed<'_, PlayerType> {
    // Without a sound id the message would replace the wrong type.
    let has_id = entries(input)?.1.iter().any(|(name, value)| name == "id" && value.parse::<u8>().is_ok());
    if has_id { read(input, PlayerType::set) } else { refuse() }
}
