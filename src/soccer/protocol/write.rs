//! Commands as the server reads them. A syntax error would cost the rest of the datagram, so none can be written:
//! a command that the grammar has no form for is left out.

use std::fmt::{self, Display, Formatter};

use super::{Attention, BodyCommand, CoachCommand, Commands};
use crate::soccer::physics::vision::ViewWidth;

/// The most characters in a player's `say`.
const LONGEST_SAY: usize = 10;
/// The most characters in a coach's freeform message, less the quotes, which the server counts.
const LONGEST_FREEFORM: usize = 126;

/// Writes a number to three decimals, with no exponent and no bare point.
fn decimal(out: &mut Formatter<'_>, number: f64) -> fmt::Result {
    let rounded = (number.clamp(-1e6, 1e6) * 1000.0).round() / 1000.0;
    if rounded.fract() == 0.0 { write!(out, " {}", rounded as i64) } else { write!(out, " {rounded:.3}") }
}

/// Writes `(NAME NUMBER... TAIL)`, or nothing if one of the numbers is not a number.
fn command(out: &mut Formatter<'_>, name: &str, numbers: &[f64], tail: &str) -> fmt::Result {
    if numbers.iter().any(|number| number.is_nan()) {
        return Ok(());
    }
    write!(out, "({name}")?;
    numbers.iter().try_for_each(|number| decimal(out, *number))?;
    write!(out, "{tail})")
}

/// Whether the server lets a message hold this character.
pub(crate) fn is_speakable(character: char) -> bool {
    character.is_ascii_alphanumeric() || " ().+-*/?<>_".contains(character)
}

fn can_be_said(text: &str, longest: usize) -> bool {
    (1..=longest).contains(&text.len()) && text.chars().all(is_speakable)
}

impl Display for ViewWidth {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Narrow => "narrow",
            Self::Normal => "normal",
            Self::Wide => "wide",
        })
    }
}

impl Display for BodyCommand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Dash(leg) => command(out, "dash", &[leg.power, leg.direction.degrees()], ""),
            Self::TwoLegDash(legs) => {
                let [left, right] = legs.map(|leg| [leg.power, leg.direction.degrees()]);
                if left.iter().chain(&right).any(|number| number.is_nan()) {
                    return Ok(());
                }
                out.write_str("(dash ")?;
                command(out, "l", &left, "")?;
                out.write_str(" ")?;
                command(out, "r", &right, ")")
            }
            Self::Turn { moment } => command(out, "turn", &[moment], ""),
            Self::Kick { power, direction } => command(out, "kick", &[power, direction.degrees()], ""),
            Self::Tackle { direction, foul } => {
                command(out, "tackle", &[direction.degrees()], if foul { " on" } else { " off" })
            }
            Self::Catch { direction } => command(out, "catch", &[direction.degrees()], ""),
            Self::Move(place) => command(out, "move", &[place.x, place.y], ""),
        }
    }
}

/// Side by side, as they go in one datagram and stand in an rcl log.
impl Display for Commands {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(body) = &self.body {
            body.fmt(out)?;
        }
        if let Some(degrees) = self.turn_neck_degrees {
            command(out, "turn_neck", &[degrees], "")?;
        }
        if let Some(view) = self.view {
            write!(out, "(change_view {view})")?;
        }
        if let Some(metres) = self.refocus_metres {
            command(out, "change_focus", &[metres, 0.0], "")?;
        }
        if let Some(text) = self.say.as_ref().filter(|text| can_be_said(text, LONGEST_SAY)) {
            write!(out, "(say \"{text}\")")?;
        }
        match self.attention {
            Some(Attention::Off) => out.write_str("(attentionto off)"),
            Some(Attention::TeamMate(number @ 1..=11)) => command(out, "attentionto our", &[number.into()], ""),
            _ => Ok(()),
        }
    }
}

/// The server reads only the first command of a coach's datagram, so each must go in one of its own.
impl Display for CoachCommand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Watch => out.write_str("(eye on)"),
            Self::ChangePlayerType { number, type_id } => write!(out, "(change_player_type {number} {type_id})"),
            Self::Freeform(text) if can_be_said(text, LONGEST_FREEFORM) => write!(out, "(say (freeform \"{text}\"))"),
            Self::Freeform(_) => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::soccer::geometry::{Angle, Vector};
    use crate::soccer::physics::body::Leg;

    fn leg(power: f64, degrees: f64) -> Leg {
        Leg { power, direction: Angle::from_degrees(degrees) }
    }

    fn bodies(first: f64, second: f64) -> [BodyCommand; 7] {
        let direction = Angle::from_degrees(second);
        [
            BodyCommand::Dash(leg(first, second)),
            BodyCommand::TwoLegDash([leg(first, 0.0), leg(50.0, second)]),
            BodyCommand::Turn { moment: first },
            BodyCommand::Kick { power: first, direction },
            BodyCommand::Tackle { direction, foul: true },
            BodyCommand::Catch { direction },
            BodyCommand::Move(Vector::new(first, second)),
        ]
    }

    #[test]
    fn writes_each_command_in_the_servers_form() {
        let expected = [
            "(dash 100 -0.050)",
            "(dash (l 100 0) (r 50 -0.050))",
            "(turn 100)",
            "(kick 100 -0.050)",
            "(tackle -0.050 on)",
            "(catch -0.050)",
            "(move 100 -0.050)",
        ];
        assert_eq!(bodies(99.9999, -0.05).map(|body| body.to_string()), expected);
        let commands = Commands {
            body: None,
            turn_neck_degrees: Some(-1e-9),
            view: Some(ViewWidth::Narrow),
            refocus_metres: Some(-7.0),
            say: Some("a) (b".into()),
            attention: Some(Attention::TeamMate(7)),
        };
        assert_eq!(
            commands.to_string(),
            "(turn_neck 0)(change_view narrow)(change_focus -7 0)(say \"a) (b\")(attentionto our 7)"
        );
        assert_eq!(CoachCommand::Freeform("go".into()).to_string(), "(say (freeform \"go\"))");
    }

    #[test]
    fn leaves_out_what_the_server_could_not_read() {
        assert_eq!(bodies(f64::NAN, f64::NAN).map(|body| body.to_string()).concat(), "");
        for text in ["", "a\"b", "é", "a,b", "a\n", "eleven long"] {
            assert_eq!(Commands { say: Some(text.into()), ..Commands::default() }.to_string(), "", "{text:?}");
        }
        assert_eq!(CoachCommand::Freeform("x".repeat(127)).to_string(), "");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_numbers_give_whole_lists_of_plain_decimals(first in prop::num::f64::ANY, second in prop::num::f64::ANY) {
            for text in bodies(first, second).map(|body| body.to_string()) {
                prop_assert!(sexp::parse(&format!("({text})")).is_ok(), "{text}");
                for token in text.split(['(', ')', ' ']).filter(|token| !token.is_empty()) {
                    let is_word = "dash l r turn kick tackle on catch move".split(' ').any(|word| word == token);
                    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
                    prop_assert!(is_word || token.trim_start_matches('-').splitn(2, '.').all(is_digits), "{text}");
                }
            }
        }
    }
}
