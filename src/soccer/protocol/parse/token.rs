//! The words and numbers that messages are made of. Each parser skips the spaces before its token.

use compact_str::CompactString;
use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::char;
use nom::combinator::verify;
use nom::sequence::{delimited, preceded};
use nom::{Err, IResult, Parser};

use crate::soccer::protocol::Side;

/// A failure carries no detail, because a message that cannot be read is only counted.
pub(super) type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// No honest value comes near this, and sums and squares of smaller ones stay finite.
const LARGEST_NUMBER: f64 = 1e9;

pub(super) fn refuse<'a, T>() -> Parsed<'a, T> {
    Err(Err::Error(()))
}

pub(super) fn open(input: &[u8]) -> Parsed<'_, char> {
    char('(').parse_complete(input.trim_ascii_start())
}

pub(super) fn close(input: &[u8]) -> Parsed<'_, char> {
    char(')').parse_complete(input.trim_ascii_start())
}

pub(super) fn word(input: &[u8]) -> Parsed<'_, &[u8]> {
    let is_part = |byte: u8| byte.is_ascii_graphic() && !matches!(byte, b'(' | b')' | b'"');
    take_while1(is_part).parse_complete(input.trim_ascii_start())
}

pub(super) fn text_word(input: &[u8]) -> Parsed<'_, &str> {
    word.map_res(str::from_utf8).parse_complete(input)
}

pub(super) fn keyword<'a>(expected: &'static str) -> impl Parser<&'a [u8], Output = &'a [u8], Error = ()> {
    verify(word, move |found: &[u8]| found == expected.as_bytes())
}

/// The text between quotes. The server has no escapes, and brackets may stand inside.
pub(super) fn quoted(input: &[u8]) -> Parsed<'_, &[u8]> {
    delimited(char('"'), take_till(|byte| byte == b'"'), char('"')).parse_complete(input.trim_ascii_start())
}

pub(super) fn quoted_text(input: &[u8]) -> Parsed<'_, CompactString> {
    quoted.map_res(CompactString::from_utf8).parse_complete(input)
}

pub(super) fn number(input: &[u8]) -> Parsed<'_, f64> {
    verify(text_word.map_res(str::parse::<f64>), |value| value.abs() < LARGEST_NUMBER).parse_complete(input)
}

/// As many numbers as stand here, up to `MOST`, and how many that is.
pub(super) fn numbers<const MOST: usize>(mut input: &[u8]) -> Parsed<'_, ([f64; MOST], usize)> {
    let (mut values, mut found) = ([0.0; MOST], 0);
    while found < MOST
        && let Ok((rest, value)) = number(input)
    {
        (input, values[found]) = (rest, value);
        found += 1;
    }
    Ok((input, (values, found)))
}

/// A time or a counter.
pub(super) fn count(input: &[u8]) -> Parsed<'_, u32> {
    let (rest, value) = number(input)?;
    if f64::from(value as u32) == value { Ok((rest, value as u32)) } else { refuse() }
}

pub(super) fn small_count(input: &[u8]) -> Parsed<'_, u8> {
    count.map_res(u8::try_from).parse_complete(input)
}

/// A shirt number, which is safe to index a team with.
pub(super) fn shirt(input: &[u8]) -> Parsed<'_, u8> {
    verify(small_count, |number| (1..=11).contains(number)).parse_complete(input)
}

pub(super) fn side(input: &[u8]) -> Parsed<'_, Side> {
    text_word.map_opt(Side::parse).parse_complete(input)
}

/// `(NAME inner)`.
pub(super) fn field<'a, T>(
    name: &'static str,
    inner: impl Parser<&'a [u8], Output = T, Error = ()>,
) -> impl Parser<&'a [u8], Output = T, Error = ()> {
    delimited(preceded(open, keyword(name)), inner, close)
}

/// All that stands before the bracket that closes the current list. It does not recurse, however deep the lists go.
pub(super) fn remainder(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    for (index, byte) in input.iter().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'(' => depth += 1,
            b')' if depth == 0 => return Ok((&input[index..], input[..index].trim_ascii())),
            b')' => depth -= 1,
            _ => {}
        }
    }
    refuse()
}

/// The remainder as text that is safe to show on a terminal.
pub(super) fn remark(input: &[u8]) -> Parsed<'_, String> {
    remainder.map(crate::soccer::protocol::printable).parse_complete(input)
}
