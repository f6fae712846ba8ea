//! The report's pitches. The scouted team attacks to the right in each.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::{Markup, html};

use super::link;
use crate::lab::scout::{Restart, Scouted};
use crate::soccer::gamelog::{Attack, AttackKind, Danger, Event, EventKind};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{
    CLEARANCE, GOAL_HALF_WIDTH, HALF_LENGTH, HALF_WIDTH, PENALTY_AREA_HALF_WIDTH, PENALTY_AREA_X,
};
use crate::team::files::FormationSlot;

/// More marks on one pitch hide each other, so only the latest are drawn.
const MOST_MARKS: usize = 250;
const MOST_ROUTES: usize = 40;
const MOST_PAIRS: usize = 24;
const THIRD_X: f64 = HALF_LENGTH / 3.0;

fn number(value: f64) -> String {
    format!("{value:.1}")
}

fn points(route: impl IntoIterator<Item = Vector>) -> String {
    route.into_iter().map(|point| format!("{:.1},{:.1} ", point.x, point.y)).collect()
}

fn dot(place: Vector, radius: f64) -> Markup {
    html! { circle cx=(number(place.x)) cy=(number(place.y)) r=(radius) {} }
}

fn shirt(place: Vector, seat: usize) -> Markup {
    html! { g.shirt { (dot(place, 2.6)) text x=(number(place.x)) y=(number(place.y)) { (seat + 1) } } }
}

fn pitch(caption: Markup, marks: Markup) -> Markup {
    let area = |sign: f64, x: f64, half: f64| {
        format!("M{} {}H{}V{half}H{}", sign * HALF_LENGTH, -half, sign * x, sign * HALF_LENGTH)
    };
    let ends = [1.0, -1.0]
        .map(|sign| area(sign, PENALTY_AREA_X, PENALTY_AREA_HALF_WIDTH) + &area(sign, 54.5, GOAL_HALF_WIDTH));
    let lines = format!(
        "M-{HALF_LENGTH} -{HALF_WIDTH}H{HALF_LENGTH}V{HALF_WIDTH}H-{HALF_LENGTH}ZM0 -{HALF_WIDTH}V{HALF_WIDTH}"
    );
    html! { figure {
        svg viewBox="-56.5 -37 113 74" {
            g.lines { path d={ (lines) (ends.concat()) } {} circle r=(CLEARANCE) {} }
            (marks)
        }
        figcaption { (caption) }
    }}
}

pub(super) fn shapes(scouted: &Scouted) -> Markup {
    let thirds = [(-30.0, "in its own third"), (0.0, "at the centre"), (30.0, "in the far third")];
    let rovers: Vec<String> = scouted.rovers().iter().map(u8::to_string).collect();
    html! {
        @if !rovers.is_empty() { p.plain {
            strong { "Its players change places" } ", within a match or from one to the next: numbers " (rovers.join(", "))
            ". The pictures and the double give each post the number that holds it most, but a finding is about the shirt."
        }}
        div.pitches {
        @for (slot, title) in [(FormationSlot::Attack, "With the ball"), (FormationSlot::Defence, "Without the ball")] {
            @for (x, place) in thirds {
                @let ball = Vector::new(x, 0.0);
                (pitch(html! { strong { (title) } ", " (place) }, html! {
                    g.ball { (dot(ball, 1.0)) }
                    @for (seat, home) in scouted.homes(slot, ball).into_iter().flatten().enumerate() { (shirt(home, seat)) }
                }))
            }
        }
    }}
}

/// The dangerous attacks by the team, or else against it. The kind that brought most goals is first.
pub(super) fn routes(scouted: &Scouted, is_own: bool) -> Markup {
    let mut kinds: BTreeMap<AttackKind, Vec<(usize, &Attack)>> = BTreeMap::new();
    for (game, attack, _) in scouted.attacks().filter(|(game, it, _)| (it.side == scouted.games[*game].side) == is_own)
    {
        kinds.entry(attack.kind).or_default().push((game, attack));
    }
    let count = |attacks: &[(usize, &Attack)], least| attacks.iter().filter(|(_, it)| it.danger >= least).count();
    let mut kinds = Vec::from_iter(kinds.into_values());
    kinds.sort_by_key(|attacks| Reverse((count(attacks, Danger::Goal), attacks.len())));
    kinds.iter_mut().for_each(|attacks| attacks.sort_by_key(|(_, attack)| attack.danger));
    let route = |(game, attack): &(usize, &Attack)| {
        let route = attack.route.iter().map(|point| *point * if is_own { 1.0 } else { -1.0 });
        let shirts = attack.shirts.iter().map(u8::to_string).collect::<Vec<_>>().join(" to ");
        html! { a class={ "route " (attack.danger.word()) } href=(link(*game, attack.start)) {
            title { "game " (game + 1) ", cycle " (attack.start.time) ": " (shirts) "\n" (scouted.drill_file(*game, attack)) }
            polyline points=(points(route.clone())) {}
            @for start in route.take(1) { (dot(start, 0.8)) }
        }}
    };
    let [all, shots, goals] = [Danger::FreeKick, Danger::Shot, Danger::Goal].map(|least| count(&kinds.concat(), least));
    html! {
        p.plain { "Dangerous attacks: " (all) ". With a shot: " (shots) ". With a goal: " (goals) "." }
        div.pitches { @for attacks in &kinds {
            @let (game, first) = attacks[0];
            (pitch(
                html! {
                    strong { (first.kind.word().replace('-', " ")) } ": " (attacks.len()) ", goals " (count(attacks, Danger::Goal))
                    br; code { (scouted.drill_folder(game, first)) }
                },
                html! { @for attack in &attacks[attacks.len().saturating_sub(MOST_ROUTES)..] { (route(attack)) } },
            ))
        }}
        p {
            "Each starts at its dot, and a click plays it. It ends in a " span.goal { "goal" } ", a " span.shot { "shot" }
            " or " span.entry { "neither" } ". A pitch shows the " (MOST_ROUTES) " most dangerous."
        }
    }
}

/// Of the team or else of its opponents, each with its game and the factor that turns it into the team's frame.
fn events(scouted: &Scouted, is_own: bool) -> impl Iterator<Item = (usize, &Event, f64)> {
    scouted.games.iter().enumerate().flat_map(move |(index, game)| {
        let events = game.statistics.events.iter().filter(move |event| (event.side == game.side) == is_own);
        events.map(move |event| (index, event, game.side.sign()))
    })
}

pub(super) fn network(scouted: &Scouted) -> Markup {
    let mut pairs: BTreeMap<[usize; 2], usize> = BTreeMap::new();
    for (game, event, _) in events(scouted, true) {
        if let (Some(passer), EventKind::Pass { receiver: Some(receiver) }) = (event.number, event.kind) {
            *pairs
                .entry([passer, receiver].map(|number| scouted.games[game].post_of(number, event.moment) + 1))
                .or_default() += 1;
        }
    }
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_by_key(|(_, count)| Reverse(*count));
    pairs.truncate(MOST_PAIRS);
    let places = scouted.attacking_places();
    let each = |count: usize| number(count as f64 / scouted.games.len() as f64);
    let line = |(shirts, count): &([usize; 2], usize)| {
        let [from, to] = shirts.map(|number| places[number - 1]);
        let (from, to) = (from?, to?);
        // The two ways between a pair lie side by side.
        let aside = (to - from).perpendicular().with_length(0.9);
        Some(
            html! { polyline.pass points=(points([from + aside, to + aside])) stroke-width=(number(0.2 + 1.5 * *count as f64 / pairs[0].1 as f64)) {
                title { (shirts[0]) " to " (shirts[1]) ": " (each(*count)) " a match" }
            }},
        )
    };
    html! { div.beside {
        (pitch(html! { "The commonest passes, between the players' mean places. Each way keeps to its right." }, html! {
            @for line in pairs.iter().filter_map(line) { (line) }
            @for (seat, place) in places.iter().enumerate() { @if let Some(place) = place { (shirt(*place, seat)) } }
        }))
        table {
            thead { tr { th scope="col" { "Pass" } th scope="col" { "A match" } } }
            tbody { @for ([from, to], count) in pairs.iter().take(10) { tr { th scope="row" { (from) " to " (to) } td { (each(*count)) } } } }
        }
    }}
}

pub(super) fn losses(scouted: &Scouted) -> Markup {
    let picture = |is_own: bool, title: &str| {
        let lost = events(scouted, is_own).filter(|(_, event, _)| event.kind == EventKind::BallLost);
        let lost: Vec<_> = lost.map(|(game, event, sign)| (game, event, event.to * sign)).collect();
        let share = |third: i8| {
            let is_in = |x: f64| i8::from(x > THIRD_X) - i8::from(x < -THIRD_X) == third;
            format!(
                "{:.0}%",
                100.0 * lost.iter().filter(|(.., at)| is_in(at.x)).count() as f64 / lost.len().max(1) as f64
            )
        };
        pitch(
            html! { strong { (title) } ": " (lost.len()) ". In its own third " (share(-1)) ", in the far third " (share(1)) "." },
            html! { @for (game, event, place) in &lost[lost.len().saturating_sub(MOST_MARKS)..] {
                a class=(if is_own { "lost" } else { "kept" }) href=(link(*game, event.moment)) {
                    title { "game " (game + 1) ", cycle " (event.moment.time) ", by number " (event.number.unwrap_or(0)) }
                    (dot(*place, 0.9))
                }
            }},
        )
    };
    html! { div.pitches { (picture(true, "Where it loses the ball")) (picture(false, "Where it wins the ball")) } }
}

pub(super) fn restarts(scouted: &Scouted) -> Markup {
    use FormationSlot::{Corner, FreeKick, GoalKick, KickIn};
    let picture = |slot: FormationSlot, title: &str| {
        let all =
            scouted.games.iter().enumerate().flat_map(|(index, game)| game.restarts.iter().map(move |it| (index, it)));
        let taken: Vec<(usize, &Restart)> = all.filter(|(_, restart)| restart.slot == slot).collect();
        pitch(
            html! { strong { (title) } ": " (taken.len()) ", kept " (taken.iter().filter(|(_, it)| it.is_kept).count()) },
            html! { @for (game, restart) in &taken[taken.len().saturating_sub(MOST_ROUTES)..] {
                a class={ "route " (if restart.is_kept { "kept" } else { "lost" }) } href=(link(*game, restart.moment)) {
                    title { "game " (game + 1) ", cycle " (restart.moment.time) }
                    polyline points=(points([restart.from, restart.to])) {}
                    (dot(restart.from, 0.8))
                }
            }},
        )
    };
    let kinds =
        [(Corner, "Corners"), (FreeKick, "Free kicks"), (KickIn, "Kick-ins"), (GoalKick, "Goal kicks and catches")];
    html! {
        div.pitches.four { @for (slot, title) in kinds { (picture(slot, title)) } }
        p { "Each goes from its dot to the next touch, with the ball " span.kept { "kept" } " or " span.lost { "lost" } "." }
    }
}
