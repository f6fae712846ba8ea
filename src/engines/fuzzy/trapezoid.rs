/// A membership function of height 1. The corners ascend.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Trapezoid(pub(crate) [f64; 4]);

impl Trapezoid {
    /// A value that is not a number belongs to nothing.
    #[inline]
    pub(crate) fn membership(&self, value: f64) -> f64 {
        let [start, top_start, top_end, end] = self.0;
        if !(start..=end).contains(&value) {
            0.0
        } else if value < top_start {
            (value - start) / (top_start - start)
        } else if value > top_end {
            (end - value) / (end - top_end)
        } else {
            1.0
        }
    }
}
