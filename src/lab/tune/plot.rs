//! The plot of a tuning's progress.

use maud::html;

use crate::lab::Estimate;

/// The edges of the search's part of the plot, and where the final series stands beside it.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 560.0;
const TOP: f64 = 60.0;
const BOTTOM: f64 = 330.0;
const FINAL_X: f64 = 640.0;

/// Round values, about five steps apart, from at or below `low` to at or above `high`.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low) / 6.0;
    let decade = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= rough).unwrap_or(10.0) * decade;
    let steps = (low / step).floor() as i32..=(high / step).ceil() as i32;
    steps.map(|count| (f64::from(count) * step * 1e6).round() / 1e6).collect()
}

/// `estimates` are how many were `played` and the gain in `score` by then; `measured` is the gain in the final series.
pub(super) fn draw(estimates: &[(u64, f64)], measured: Option<Estimate>, played: &str, score: &str) -> String {
    let interval = measured.map(|gain| gain.interval.unwrap_or([gain.mean; 2]));
    let values = estimates.iter().map(|(_, gain)| *gain).chain(interval.into_iter().flatten());
    let gains = ticks(values.clone().fold(0.0, f64::min), values.fold(0.5, f64::max));
    let games = ticks(0.0, estimates.last().map_or(0, |(games, _)| *games).max(6) as f64);
    let scale = |value: f64, ticks: &[f64]| (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
    let x = |value| (LEFT + (RIGHT - LEFT) * scale(value, &games)).round();
    let y = |value| (BOTTOM + (TOP - BOTTOM) * scale(value, &gains)).round();
    let points = [(0, 0.0)].iter().chain(estimates).map(|&(games, gain)| format!("{},{}", x(games as f64), y(gain)));
    let plot = html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 390" font-family="sans-serif" font-size="13" {
            title { "Progress of the tuning" }
            rect width="720" height="390" fill="white" {}
            text x=(LEFT) y="24" { "Gain over the original team, in " (score) }
            text x=(LEFT) y="44" { "Line: the search's own estimate. Point: measured on fresh seeds, with its 95% interval." }
            text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 44.0) text-anchor="middle" { "The search's " (played) }
            @for &gain in &gains {
                path d={ "M" (LEFT) " " (y(gain)) "H700" } stroke=(if gain == 0.0 { "#555" } else { "#ddd" }) {}
                text x=(LEFT - 8.0) y=(y(gain) + 4.0) text-anchor="end" { (gain) }
            }
            @for &count in &games { text x=(x(count)) y=(BOTTOM + 20.0) text-anchor="middle" { (count) } }
            polyline points=(points.collect::<Vec<_>>().join(" ")) fill="none" stroke="#1f6fb2" stroke-width="2.5" {}
            @if let Some((gain, [low, high])) = measured.zip(interval) {
                path d={ "M" (FINAL_X) " " (y(low)) "V" (y(high)) } stroke="#c4501b" stroke-width="2" {}
                circle cx=(FINAL_X) cy=(y(gain.mean)) r="5" fill="#c4501b" {}
                text x=(FINAL_X) y=(BOTTOM + 20.0) text-anchor="middle" { "Final series" }
            }
        }
    };
    plot.into_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_are_round_and_cover_the_data() {
        assert_eq!(ticks(0.0, 1040.0), [0.0, 200.0, 400.0, 600.0, 800.0, 1000.0, 1200.0]);
        assert_eq!(ticks(-0.3, 0.5), [-0.4, -0.2, 0.0, 0.2, 0.4, 0.6]);
        let plot = draw(
            &[(600, 1.5), (1200, 3.0)],
            Some(Estimate { mean: 1.5, interval: Some([1.0, 2.0]) }),
            "games",
            "goals",
        );
        assert!(plot.contains(r#"points="60,330 310,195 560,60""#) && plot.contains(r#"cy="195""#));
    }
}
