//! Choosing a place: the sheet is laid over a patch of the pitch, fields raise and lower its neurons, and the most
//! active one wins. These fields lie along passing lanes, which do not start at the player, so they are drawn in the
//! pitch's frame.

use std::array::from_fn;

use crate::engines::ekm;
use crate::soccer::geometry::{Angle, Vector};

/// Neurons are worked on four at a time, in single precision, which suits any processor's vector instructions.
const LANES: usize = 4;
type Lanes = [f32; LANES];
/// Beyond this many widths a field is below a sixteenth of its height, and is left out.
const RANGE_WIDTHS: f64 = 2.0;
/// Neighbours of the winner, within this share of the sheet's radius, join in its blend.
const BLEND_RADIUS_SHARE: f32 = 0.4;
/// A neighbour whose activity is this much below the winner's counts half as much in the blend.
const BLEND_ACTIVITY: f32 = 0.01;

/// A field that has its full height along a line, and half of it one width to either side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ridge {
    start: Vector,
    direction: Vector,
    length: f64,
    width: f64,
    /// Metres of width gained for each metre along the line.
    widening: f64,
}

impl Ridge {
    pub(crate) fn hill(top: Vector, width: f64) -> Self {
        Self::between(top, top, [width; 2])
    }

    pub(crate) fn between(start: Vector, end: Vector, [first_width, last_width]: [f64; 2]) -> Self {
        let (length, width) = (start.distance(end), first_width.max(0.01));
        let widening = (last_width - width).max(0.0) / length.max(0.01);
        Self { start, direction: (end - start).with_length(1.0), length, width, widening }
    }

    /// What a body of this width hides from `light`, for `length` metres behind it.
    pub(crate) fn shadow(light: Vector, body: Vector, width: f64, length: f64) -> Self {
        let spread = length / body.distance(light).max(width);
        Self::between(body, body + (body - light).with_length(length), [width, width * (1.0 + spread)])
    }

    pub(crate) fn moved(self, shift: Vector) -> Self {
        Self { start: self.start + shift, ..self }
    }

    /// From 0 to 1.
    pub(crate) fn height_at(&self, point: Vector) -> f64 {
        let (gap, width) = self.gap_and_width(point);
        1.0 / (1.0 + (gap.length_squared() / (width * width)).powi(2))
    }

    fn gap_and_width(&self, point: Vector) -> (Vector, f64) {
        let along = (point - self.start).dot(self.direction).clamp(0.0, self.length);
        (point - self.start - self.direction * along, self.width + self.widening * along)
    }

    fn heights(&self) -> impl Fn(&Neurons) -> Lanes {
        let [start_x, start_y, way_x, way_y] =
            [self.start.x, self.start.y, self.direction.x, self.direction.y].map(|number| number as f32);
        let [length, width, widening] = [self.length, self.width, self.widening].map(|number| number as f32);
        move |neurons| {
            from_fn(|lane| {
                let (x, y) = (neurons.x[lane] - start_x, neurons.y[lane] - start_y);
                let along = x * way_x + y * way_y;
                let along = if along > 0.0 { along } else { 0.0 };
                let along = if along < length { along } else { length };
                let (x, y, width) = (x - way_x * along, y - way_y * along, width + widening * along);
                let (gap, width) = (x * x + y * y, width * width);
                width * width / (width * width + gap * gap)
            })
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Neurons {
    x: Lanes,
    y: Lanes,
    activity: Lanes,
    /// What is left of the target that is being shaded.
    target: Lanes,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    neurons: Vec<Neurons>,
    centre: Vector,
    radius: f64,
}

/// Where the neurons of a survey lie within a circle of radius 1: every second one of the map's, and the middle.
#[derive(Clone, Debug)]
pub(super) struct Pattern(Vec<Vector>);

impl Pattern {
    pub(super) fn of(map: &ekm::MotorMap) -> Self {
        let rings = map.ring_count();
        let chequered = map.neurons().enumerate().filter(|(index, _)| (index / rings + index % rings) % 2 == 1);
        let places = chequered
            .map(|(_, neuron)| Vector::polar(neuron.distance / map.reach(), Angle::from_radians(neuron.direction)));
        let mut places: Vec<Vector> = places.chain([Vector::ZERO]).collect();
        places.resize(places.len().next_multiple_of(LANES), Vector::ZERO);
        Self(places)
    }

    /// `allowed` moves a neuron off any place that is of no use, such as one that is offside.
    pub(super) fn lay(&self, centre: Vector, radius: f64, allowed: impl Fn(Vector) -> Vector) -> Survey {
        let neurons = self.0.chunks_exact(LANES).map(|offsets| {
            let places: [Vector; LANES] = from_fn(|lane| allowed(centre + offsets[lane] * radius));
            Neurons { x: places.map(|at| at.x as f32), y: places.map(|at| at.y as f32), ..Neurons::default() }
        });
        Survey { neurons: neurons.collect(), centre, radius }
    }
}

impl Neurons {
    fn place(&self, lane: usize) -> Vector {
        Vector::new(self.x[lane].into(), self.y[lane].into())
    }
}

impl Survey {
    pub(crate) fn is_reached_by(&self, ridge: &Ridge) -> bool {
        let (gap, width) = ridge.gap_and_width(self.centre);
        gap.length_squared() < (self.radius + RANGE_WIDTHS * (width + ridge.widening * self.radius)).powi(2)
    }

    /// Adds a field to the activity. With a negative height it inhibits.
    pub(crate) fn raise(&mut self, ridge: &Ridge, height: f64) {
        if height != 0.0 && self.is_reached_by(ridge) {
            let heights = ridge.heights();
            for neurons in &mut self.neurons {
                let heights = heights(neurons);
                neurons.activity = from_fn(|lane| neurons.activity[lane] + height as f32 * heights[lane]);
            }
        }
    }

    /// Lowers the activity by `cost` for each metre from `point`.
    pub(crate) fn tether(&mut self, point: Vector, cost: f64) {
        let [x, y, cost] = [point.x, point.y, cost].map(|number| number as f32);
        for neurons in &mut self.neurons {
            let metres: Lanes = from_fn(|lane| ((neurons.x[lane] - x).powi(2) + (neurons.y[lane] - y).powi(2)).sqrt());
            neurons.activity = from_fn(|lane| neurons.activity[lane] - cost * metres[lane]);
        }
    }

    /// Adds a target whose height at each place is `worth`, less the shares of it that `shades` take away.
    /// Each shade is a field and the share that it takes at its full height.
    pub(crate) fn excite(&mut self, worth: impl Fn(Vector) -> f64, shades: impl IntoIterator<Item = (Ridge, f64)>) {
        for neurons in &mut self.neurons {
            neurons.target = from_fn(|lane| worth(neurons.place(lane)) as f32);
        }
        for (ridge, share) in shades {
            if share > 0.0 && self.is_reached_by(&ridge) {
                let (heights, share) = (ridge.heights(), share.min(1.0) as f32);
                for neurons in &mut self.neurons {
                    let heights = heights(neurons);
                    neurons.target = from_fn(|lane| neurons.target[lane] * (1.0 - share * heights[lane]));
                }
            }
        }
        for neurons in &mut self.neurons {
            neurons.activity = from_fn(|lane| neurons.activity[lane] + neurons.target[lane]);
        }
    }

    fn activities(&self) -> impl Iterator<Item = (Vector, f64)> {
        let lanes = self.neurons.iter().flat_map(|neurons| (0..LANES).map(move |lane| (neurons, lane)));
        lanes.map(|(neurons, lane)| (neurons.place(lane), neurons.activity[lane].into()))
    }

    /// Each neuron's place, and its activity stretched to run from -1 to 1.
    pub(super) fn picture(&self) -> Vec<(Vector, f64)> {
        let widen = |(least, most): (f64, f64), (_, activity): (Vector, f64)| (least.min(activity), most.max(activity));
        let (least, most) = self.activities().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let stretched = |activity: f64| (2.0 * activity - least - most) / (most - least).max(1e-9);
        self.activities().map(|(place, activity)| (place, stretched(activity))).collect()
    }

    /// The most active neuron in each sector round the centre, so that a rule has a choice.
    pub(crate) fn runners_up(&self) -> impl Iterator<Item = (Vector, f64)> {
        let mut best = [None::<(Vector, f64)>; 8];
        for (place, activity) in self.activities() {
            let Vector { x, y, .. } = place - self.centre;
            let sector =
                &mut best[usize::from(x > 0.0) + 2 * usize::from(y > 0.0) + 4 * usize::from(x.abs() > y.abs())];
            if sector.is_none_or(|(_, most)| activity > most) {
                *sector = Some((place, activity));
            }
        }
        best.into_iter().flatten()
    }

    /// The winner's place, blended with those of its nearly as active neighbours, and its activity.
    pub(crate) fn choose(&self) -> (Vector, f64) {
        let (mut top, mut x, mut y) = (f32::NEG_INFINITY, self.centre.x as f32, self.centre.y as f32);
        for neurons in &self.neurons {
            for lane in 0..LANES {
                if neurons.activity[lane] > top {
                    (top, x, y) = (neurons.activity[lane], neurons.x[lane], neurons.y[lane]);
                }
            }
        }
        let (near, mut sums) = ((BLEND_RADIUS_SHARE * self.radius as f32).powi(2), [[0.0; LANES]; 3]);
        for neurons in &self.neurons {
            let weights: Lanes = from_fn(|lane| {
                let is_near = (neurons.x[lane] - x).powi(2) + (neurons.y[lane] - y).powi(2) <= near;
                let weight = 1.0 / (1.0 + ((top - neurons.activity[lane]) / BLEND_ACTIVITY).powi(4));
                if is_near { weight } else { 0.0 }
            });
            sums[0] = from_fn(|lane| sums[0][lane] + weights[lane] * neurons.x[lane]);
            sums[1] = from_fn(|lane| sums[1][lane] + weights[lane] * neurons.y[lane]);
            sums[2] = from_fn(|lane| sums[2][lane] + weights[lane]);
        }
        let [x, y, total] = sums.map(|lanes| f64::from(lanes.iter().sum::<f32>()));
        (if total > 0.0 { Vector::new(x, y) / total } else { self.centre }, top.into())
    }
}
