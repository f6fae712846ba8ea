//! One tile of a team's logo, which a coach sends as the lines of an XPM image.

use super::JSON_MONITOR;
use crate::server::actions::Complaint;
use crate::soccer::gamelog::board_message;
use crate::soccer::protocol::Side;

/// A logo has this many tiles across and down.
const TILES: (i32, i32) = (32, 8);
const TILE_PIXELS: usize = 8;
/// Leaves room in a datagram for what goes round a tile.
const LONGEST_MESSAGE: usize = 8000;

#[derive(Clone)]
pub(in crate::server) struct Tile {
    side: Side,
    place: (i32, i32),
    /// Each in quotes.
    lines: Vec<String>,
}

impl Tile {
    pub(in crate::server) fn read(side: Side, place: (i32, i32), xpm: &str) -> Result<Self, Complaint> {
        const INVALID: Complaint = Complaint::Error("invalid_xpm_data");
        if !(0..TILES.0).contains(&place.0) || !(0..TILES.1).contains(&place.1) {
            return Err(Complaint::Warning("invalid_tile_location"));
        }
        let lines: Vec<&str> = xpm.split('"').skip(1).step_by(2).collect();
        let header = lines.first().ok_or(INVALID)?.split_whitespace().map(|word| word.parse::<u8>().map(usize::from));
        let [width, height, colours, letters] = header.collect::<Result<Vec<_>, _>>().map_err(|_| INVALID)?[..] else {
            return Err(INVALID);
        };
        let lines = lines.get(..1 + colours + height).ok_or(INVALID)?;
        let is_even = lines[1 + colours..].iter().all(|row| row.len() == width * letters);
        let quote = |line: &&str| format!("\"{}\"", line.replace('\t', " ").replace('\\', "\\\\"));
        let lines: Vec<String> = lines.iter().map(quote).collect();
        let text = lines.join(" ");
        let is_printable = text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ');
        if !is_printable || !is_even || text.len() > LONGEST_MESSAGE {
            Err(INVALID)
        } else if (width, height) != (TILE_PIXELS, TILE_PIXELS) {
            Err(Complaint::Warning("invalid_tile_size"))
        } else {
            Ok(Self { side, place, lines })
        }
    }

    /// As a monitor or the game log gets it. In text its brackets do not balance on rcssserver either.
    pub(in crate::server) fn message(&self, protocol: u32, time: u32) -> String {
        let Self { side, place: (x, y), lines } = self;
        if protocol == JSON_MONITOR {
            format!(r#"{{"team_graphic":{{"side":"{side}","x":{x},"y":{y},"xpm":[{}]}}}}"#, lines.join(","))
        } else {
            board_message(time, &format!("(team_graphic_{side} ({x} {y} {})", lines.join(" ")))
        }
    }
}
