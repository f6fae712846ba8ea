//! One tile of a team's logo, which a coach sends as the lines of an XPM image.

use std::fmt::Write;

use crate::server::actions::Complaint;
use crate::soccer::protocol::Side;

/// A logo has this many tiles across and down.
const TILES: (i32, i32) = (32, 8);
const TILE_PIXELS: usize = 8;
/// Leaves room in a datagram for what goes round a tile.
const LONGEST_MESSAGE: usize = 8000;

/// The tile as logs and monitors get it. Its brackets do not balance on rcssserver either.
pub(in crate::server) fn team_graphic(side: Side, (x, y): (i32, i32), xpm: &str) -> Result<String, Complaint> {
    const INVALID: Complaint = Complaint::Error("invalid_xpm_data");
    if !(0..TILES.0).contains(&x) || !(0..TILES.1).contains(&y) {
        return Err(Complaint::Warning("invalid_tile_location"));
    }
    let lines: Vec<&str> = xpm.split('"').skip(1).step_by(2).collect();
    let header = lines.first().ok_or(INVALID)?.split_whitespace().map(|word| word.parse::<u8>().map(usize::from));
    let [width, height, colours, letters] = header.collect::<Result<Vec<_>, _>>().map_err(|_| INVALID)?[..] else {
        return Err(INVALID);
    };
    let lines = lines.get(..1 + colours + height).ok_or(INVALID)?;
    let mut message = format!("(team_graphic_{side} ({x} {y}");
    for line in lines {
        let _ = write!(message, " \"{}\"", line.replace('\t', " ").replace('\\', "\\\\"));
    }
    let is_printable = message.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ');
    let is_even = lines[1 + colours..].iter().all(|row| row.len() == width * letters);
    if !is_printable || !is_even || message.len() > LONGEST_MESSAGE {
        Err(INVALID)
    } else if (width, height) != (TILE_PIXELS, TILE_PIXELS) {
        Err(Complaint::Warning("invalid_tile_size"))
    } else {
        Ok(message + ")")
    }
}
