//! Moves players, and adds and removes samples, in the file's own text and whatever its format.

use std::collections::BTreeMap;

use super::sample::{Sample, Table};
use super::{Formation, PLAYERS, Point};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::text::{Edits, Number, metres_text};

/// A new sample's mirror image takes the mirrored places only where the formation is about so symmetrical there.
const SYMMETRY_METRES: f64 = 2.0;

impl Point {
    /// With a decimal comma if it had one. `origin` is where in the file the text that is being edited starts.
    fn write(&self, to: Vector, origin: usize, edits: &mut Edits) {
        let has_commas = [&self.x, &self.y].iter().any(|number| number.span.text().contains(','));
        for (Number { span, value }, metres) in [(&self.x, to.x), (&self.y, to.y)] {
            if (value - metres).abs() > 1e-9 {
                let text = metres_text(metres).replace('.', if has_commas { "," } else { "." });
                edits.replace(span.bytes.start - origin..span.bytes.end - origin, text);
            }
        }
    }
}

impl Sample {
    fn points(&self) -> impl Iterator<Item = &Point> {
        self.written_ball.iter().chain(&self.players)
    }

    fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.points().flat_map(|point| [&point.x, &point.y])
    }

    /// From one sample's end to the next one's is a piece that can be repeated or left out in every format.
    fn end(&self) -> usize {
        self.numbers().map(|number| number.span.bytes.end).max().unwrap_or_default()
    }
}

impl Table {
    fn recount(&self, count: usize, edits: &mut Edits) {
        self.count.iter().for_each(|declared| edits.replace(declared.bytes.clone(), count.to_string()));
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#') || line.trim_start().starts_with("//")
}

fn mirrored(point: Vector) -> Vector {
    Vector::new(point.x, -point.y)
}

impl Formation {
    /// The ball of each sample, in the file's order.
    pub(crate) fn balls(&self) -> Vec<Vector> {
        self.table.samples.iter().map(|sample| sample.ball).collect()
    }

    /// The samples of which the positions for `ball` are blended.
    pub(crate) fn samples_around(&self, ball: Vector) -> Vec<usize> {
        self.mesh.weights(ball).into_iter().filter(|(_, weight)| *weight > 1e-6).map(|(sample, _)| sample).collect()
    }

    /// The file's text with players moved in some samples. With `keeps_mirror`, their mirror images move too, and if
    /// they are each other's images they can only move along the pitch.
    pub(crate) fn shifted(&self, samples: &[usize], numbers: &[u8], by: Vector, keeps_mirror: bool) -> Option<String> {
        let (table, mut moves) = (&self.table, BTreeMap::new());
        let key = |point: &Point| point.x.span.bytes.start;
        for (sample, number) in samples.iter().flat_map(|sample| numbers.iter().map(move |number| (sample, number))) {
            let point = table.samples.get(*sample)?.players.get(usize::from(*number).checked_sub(1)?)?;
            moves.insert(key(point), (point.clone(), by));
        }
        let placements = if keeps_mirror { table.placements() } else { Vec::new() };
        let mut is_sideways = true;
        for [one, other] in placements.into_iter().filter_map(|placed| Some([placed.point, placed.mirror?])) {
            match [&one, &other].map(|point| moves.contains_key(&key(point))) {
                [true, true] => is_sideways &= key(&one) == key(&other),
                [true, false] => drop(moves.insert(key(&other), (other, mirrored(by)))),
                [false, true] => drop(moves.insert(key(&one), (one, mirrored(by)))),
                [false, false] => {}
            }
        }
        let mut edits = Edits::default();
        for (point, by) in moves.into_values() {
            let to = point.vector() + Vector::new(by.x, if is_sideways { by.y } else { 0.0 });
            point.write(pitch::clamp(to, 0.0), 0, &mut edits);
        }
        Some(edits.applied_to(&self.source.text))
    }

    /// The file's text with a sample at `ball`, in which all stand as they did, and perhaps one at its mirror image.
    pub(crate) fn with_sample(&self, ball: Vector, keeps_mirror: bool) -> Option<String> {
        let table = &self.table;
        let [.., before, last] = table.samples.as_slice() else { return None };
        let (own, other) = (self.positions(ball), self.positions(mirrored(ball)));
        let image: [Vector; PLAYERS] = std::array::from_fn(|player| {
            let image = mirrored(own[table.pairs[player].unwrap_or(player)]);
            if image.distance(other[player]) < SYMMETRY_METRES { image } else { other[player] }
        });
        let mut samples = vec![(ball, own)];
        if keeps_mirror && ball.y != 0.0 {
            samples.push((mirrored(ball), image));
        }
        samples.retain(|(ball, _)| table.samples.iter().all(|sample| sample.ball != *ball));

        let (text, origin, count) = (&self.source.text, before.end(), table.samples.len());
        let lead = &text[origin..last.numbers().map(|number| number.span.bytes.start).min()?];
        let index = [count - 1, count].into_iter().find_map(|index| Some((lead.rfind(&index.to_string())?, index)));
        let mut added = String::new();
        for (step, (ball, places)) in (1..).zip(&samples) {
            let mut edits = Edits::default();
            last.points()
                .zip([ball].into_iter().chain(places))
                .for_each(|(point, to)| point.write(*to, origin, &mut edits));
            if let Some((at, index)) = index {
                edits.replace(at..at + index.to_string().len(), (index + step).to_string());
            }
            let copy = edits.applied_to(&text[origin..last.end()]);
            added += &copy.split('\n').filter(|line| !is_comment(line)).collect::<Vec<_>>().join("\n");
        }
        let mut edits = Edits::default();
        edits.replace(last.end()..last.end(), added);
        table.recount(count + samples.len(), &mut edits);
        Some(edits.applied_to(text))
    }

    /// The file's text without a sample, and perhaps its mirror image. The later ones move up, so the indices stay right.
    pub(crate) fn without_sample(&self, sample: usize, keeps_mirror: bool) -> Option<String> {
        let table = &self.table;
        let (text, ball) = (&self.source.text, table.samples.get(sample)?.ball);
        let goes = |sample: &Sample| sample.ball == ball || (keeps_mirror && sample.ball == mirrored(ball));
        let kept: Vec<&Sample> = table.samples.iter().filter(|sample| !goes(sample)).collect();
        if kept.len() < 2 {
            return None;
        }
        let mut edits = Edits::default();
        for (place, sample) in table.samples.iter().zip(&kept) {
            for (old, new) in place.numbers().zip(sample.numbers()) {
                edits.replace(old.span.bytes.clone(), new.span.text().into());
            }
        }
        let spare = table.samples[kept.len() - 1].end()..table.samples.last()?.end();
        let comments = text[spare.clone()].split('\n').filter(|line| is_comment(line));
        edits.replace(spare, comments.flat_map(|line| ["\n", line]).collect());
        table.recount(kept.len(), &mut edits);
        Some(edits.applied_to(text))
    }
}
