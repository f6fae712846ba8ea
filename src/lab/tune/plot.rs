//! The plot of a tuning's progress. It holds only numbers and our own words, so nothing needs escaping.

use crate::lab::summary::Margin;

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

fn label(x: f64, y: f64, anchor: &str, text: impl std::fmt::Display) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
}

/// `estimates` are games played and goals a game; `measured` is the gain in the final series.
pub(super) fn draw(estimates: &[(u64, f64)], measured: Option<Margin>) -> String {
    let interval = measured.map(|gain| gain.interval.unwrap_or([gain.mean; 2]));
    let values = estimates.iter().map(|(_, gain)| *gain).chain(interval.into_iter().flatten());
    let gains = ticks(values.clone().fold(0.0, f64::min), values.fold(0.5, f64::max));
    let games = ticks(0.0, estimates.last().map_or(0, |(games, _)| *games).max(6) as f64);
    let scale = |value: f64, ticks: &[f64]| (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
    let x = |value| LEFT + (RIGHT - LEFT) * scale(value, &games);
    let y = |value| BOTTOM + (TOP - BOTTOM) * scale(value, &gains);

    let mut shapes = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 390" font-family="sans-serif" font-size="13">"#
            .into(),
        r#"<title>Progress of the tuning</title><rect width="720" height="390" fill="white"/>"#.into(),
        label(LEFT, 24.0, "start", "Goals a game gained over the original team"),
        label(
            LEFT,
            44.0,
            "start",
            "Line: the search's own estimate. Point: measured on fresh seeds, with its 95% interval.",
        ),
        label((LEFT + RIGHT) / 2.0, BOTTOM + 44.0, "middle", "Games played in the search"),
    ];
    for &gain in &gains {
        let colour = if gain == 0.0 { "#555" } else { "#ddd" };
        shapes.push(format!(r#"<path d="M{LEFT} {:.1}H700" stroke="{colour}"/>"#, y(gain)));
        shapes.push(label(LEFT - 8.0, y(gain) + 4.0, "end", gain));
    }
    shapes.extend(games.iter().map(|&count| label(x(count), BOTTOM + 20.0, "middle", count)));
    let points =
        [(0, 0.0)].iter().chain(estimates).map(|&(games, gain)| format!("{:.1},{:.1}", x(games as f64), y(gain)));
    let points = points.collect::<Vec<_>>().join(" ");
    shapes.push(format!(r##"<polyline points="{points}" fill="none" stroke="#1f6fb2" stroke-width="2.5"/>"##));
    if let Some((gain, [low, high])) = measured.zip(interval) {
        shapes.push(format!(
            r##"<path d="M{FINAL_X} {:.1}V{:.1}" stroke="#c4501b" stroke-width="2"/>"##,
            y(low),
            y(high)
        ));
        shapes.push(format!(r##"<circle cx="{FINAL_X}" cy="{:.1}" r="5" fill="#c4501b"/>"##, y(gain.mean)));
        shapes.push(label(FINAL_X, BOTTOM + 20.0, "middle", "Final series"));
    }
    shapes.join("\n") + "\n</svg>\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_are_round_and_cover_the_data() {
        assert_eq!(ticks(0.0, 1040.0), [0.0, 200.0, 400.0, 600.0, 800.0, 1000.0, 1200.0]);
        assert_eq!(ticks(-0.3, 0.5), [-0.4, -0.2, 0.0, 0.2, 0.4, 0.6]);
        let plot = draw(&[(600, 1.5), (1200, 3.0)], Some(Margin { mean: 1.5, interval: Some([1.0, 2.0]) }));
        assert!(plot.contains(r#"points="60.0,330.0 310.0,195.0 560.0,60.0""#) && plot.contains(r#"cy="195.0""#));
    }
}
