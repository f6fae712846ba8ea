//! Moves one player in one sample, in the file's own text and whatever its format.

use super::{Formation, Point};
use crate::soccer::geometry::Vector;
use crate::text::{Edits, metres_text};

impl Formation {
    /// The ball of each sample, in the file's order.
    pub(crate) fn balls(&self) -> Vec<Vector> {
        self.table.samples.iter().map(|sample| sample.ball).collect()
    }

    /// The file's text with the player at `to`. With `keeps_mirror`, its mirror image on the other wing moves too.
    pub(crate) fn with_player_at(&self, sample: usize, number: u8, to: Vector, keeps_mirror: bool) -> Option<String> {
        let moved = self.table.samples.get(sample)?.players.get(usize::from(number).checked_sub(1)?)?;
        let is_moved = |point: &Point| point.x.span.bytes == moved.x.span.bytes;
        let mut pairs = self.table.placements().into_iter().filter_map(|placed| Some([placed.point, placed.mirror?]));
        let pair = pairs.find(|pair| keeps_mirror && pair.iter().any(is_moved));
        let image = pair.into_iter().flatten().find(|point| !is_moved(point));

        let mut edits = Edits::default();
        for (point, y) in [(moved, to.y)].into_iter().chain(image.as_ref().map(|image| (image, -to.y))) {
            let has_commas = [&point.x, &point.y].iter().any(|number| number.span.text().contains(','));
            for (number, metres) in [(&point.x, to.x), (&point.y, y)] {
                let text = metres_text(metres).replace('.', if has_commas { "," } else { "." });
                if (number.value - metres).abs() > 1e-9 {
                    edits.replace(number.span.bytes.clone(), text);
                }
            }
        }
        Some(edits.applied_to(&self.source.text))
    }
}
