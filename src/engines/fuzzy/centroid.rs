//! The exact centroid of the maximum of clipped trapezoids, which is piecewise linear.

use arrayvec::ArrayVec;

use super::parse_variables::MOST_LABELS;
use super::trapezoid::Trapezoid;

/// A label cut off at the strength of its rules.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clipped {
    corners: [f64; 4],
    height: f64,
}

impl Clipped {
    pub(super) fn new(&Trapezoid([start, top_start, top_end, end]): &Trapezoid, height: f64) -> Self {
        Self { corners: [start, start + (top_start - start) * height, end - (end - top_end) * height, end], height }
    }

    /// The heights at both ends of a stretch that has none of the corners inside it. Nothing if it lies outside.
    fn over(&self, left: f64, right: f64) -> Option<[f64; 2]> {
        let [start, top_start, top_end, end] = self.corners;
        if right <= start || left >= end {
            None
        } else if right <= top_start {
            Some([left, right].map(|x| self.height * (x - start) / (top_start - start)))
        } else if left >= top_end {
            Some([left, right].map(|x| self.height * (end - x) / (end - top_end)))
        } else {
            Some([self.height; 2])
        }
    }
}

/// Twice the area and six times the first moment, which saves dividing at every step.
#[derive(Default)]
struct Integral {
    area: f64,
    moment: f64,
}

impl Integral {
    fn add(&mut self, [left, right]: [f64; 2], [left_height, right_height]: [f64; 2]) {
        self.area += (right - left) * (left_height + right_height);
        self.moment += (right - left) * (left_height * (2.0 * left + right) + right_height * (left + 2.0 * right));
    }

    /// Adds the upper envelope of straight lines, each given by its heights at `left` and `right`.
    fn add_envelope(&mut self, left: f64, right: f64, lines: &[[f64; 2]]) {
        let Some(mut top) = lines.iter().copied().max_by(|one, other| one[0].total_cmp(&other[0])) else { return };
        let between = |[first, last]: [f64; 2], share: f64| first + (last - first) * share;
        let mut from = 0.0;
        loop {
            // Only a line that ends higher can take over, so this ends after at most one step a line.
            let crossings = lines.iter().filter(|line| line[1] > top[1]).map(|line| {
                let lead = (top[0] - line[0]).max(0.0);
                ((lead / (lead + (line[1] - top[1]))).max(from), *line)
            });
            let next = crossings.min_by(|one, other| one.0.total_cmp(&other.0));
            let shares = [from, next.map_or(1.0, |(share, _)| share)];
            self.add(shares.map(|share| between([left, right], share)), shares.map(|share| between(top, share)));
            let Some(crossing) = next else { return };
            (from, top) = crossing;
        }
    }
}

/// The centroid of one output's fired labels, or 0 for none.
pub(super) fn centroid(shapes: &[Clipped]) -> f64 {
    let mut integral = Integral::default();
    match *shapes {
        [] => return 0.0,
        [Clipped { corners: [start, top_start, top_end, end], .. }] => {
            // The height scales area and moment alike, so it drops out.
            integral.add([start, top_start], [0.0, 1.0]);
            integral.add([top_start, top_end], [1.0, 1.0]);
            integral.add([top_end, end], [1.0, 0.0]);
        }
        _ => sweep(shapes, &mut integral),
    }
    if integral.area > 0.0 { integral.moment / (3.0 * integral.area) } else { 0.0 }
}

fn sweep(shapes: &[Clipped], integral: &mut Integral) {
    let mut corners: ArrayVec<f64, { 4 * MOST_LABELS }> = shapes.iter().flat_map(|shape| shape.corners).collect();
    corners.sort_unstable_by(f64::total_cmp);
    for pair in corners.windows(2).filter(|pair| pair[0] < pair[1]) {
        let lines: ArrayVec<_, MOST_LABELS> = shapes.iter().filter_map(|shape| shape.over(pair[0], pair[1])).collect();
        match lines[..] {
            [line] => integral.add([pair[0], pair[1]], line),
            _ => integral.add_envelope(pair[0], pair[1], &lines),
        }
    }
}
