//! The arenas and the paths through them, as SVG.

use crate::arenas::Arena;
use crate::navigation::Journey;
use crate::world::{Point, RADIUS};

const PIXELS_PER_METRE: f64 = 400.0;
const MAPS_COLOUR: &str = "#0072b2";
const BASELINE_COLOUR: &str = "#d55e00";

/// One arena with the maps' journeys and the potential field's. A circle of the robot's size ends each one.
pub fn draw(arena: &Arena, maps: &[Journey], baseline: &[Journey]) -> String {
    let Point(width, height) = arena.size * PIXELS_PER_METRE;
    let (page_width, page_height) = (width + 20.0, height + 45.0);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{page_width:.0}" height="{page_height:.0}" font-family="sans-serif" font-size="13">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        format!(r#"<text x="10" y="22">{}</text>"#, arena.name),
        format!(r#"<text x="200" y="22" fill="{MAPS_COLOUR}">maps</text>"#),
        format!(r#"<text x="260" y="22" fill="{BASELINE_COLOUR}">potential field</text>"#),
        r#"<g transform="translate(10 35)" fill="none">"#.into(),
        format!(r#"<rect width="{width:.0}" height="{height:.0}" stroke="black"/>"#),
    ];
    for (blocks, colour) in [(&arena.known, "black"), (&arena.unforeseen, "#999")] {
        lines.extend(blocks.iter().map(|block| {
            let [left, top, right, bottom] = block.map(|metres| metres * PIXELS_PER_METRE);
            format!(r#"<path d="M{left:.0} {top:.0}H{right:.0}V{bottom:.0}H{left:.0}Z" fill="{colour}"/>"#)
        }));
    }
    let orbit_style = r##"stroke="#999" stroke-dasharray="4 3""##;
    lines.extend(arena.orbits.iter().map(|&centre| circle(centre, Arena::ORBIT_RADIUS, orbit_style)));
    lines.extend(arena.discs(0.0, 0).into_iter().map(|disc| circle(disc, RADIUS, r##"fill="#999""##)));
    for (journeys, colour) in [(baseline, BASELINE_COLOUR), (maps, MAPS_COLOUR)] {
        let style = format!(r#"stroke="{colour}" stroke-opacity="0.7""#);
        for journey in journeys {
            let pixels = journey.path.iter().map(|&point| point * PIXELS_PER_METRE);
            let mut points: Vec<_> = pixels.step_by(2).map(|Point(x, y)| format!("{x:.0},{y:.0}")).collect();
            points.dedup();
            lines.push(format!(r#"<polyline points="{}" {style}/>"#, points.join(" ")));
            lines.extend(journey.path.last().map(|&end| circle(end, RADIUS, &style)));
        }
    }
    lines.extend(arena.route().into_iter().map(|checkpoint| circle(checkpoint, 0.007, r#"fill="black""#)));
    lines.push("</g></svg>\n".into());
    lines.join("\n")
}

fn circle(centre: Point, radius: f64, style: &str) -> String {
    let Point(x, y) = centre * PIXELS_PER_METRE;
    format!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="{:.0}" {style}/>"#, radius * PIXELS_PER_METRE)
}
