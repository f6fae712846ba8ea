//! A league's page: the table, and a cross table whose scores lead to the replays. It has no script.

use std::collections::HashMap;
use std::path::Path;

use maud::{Markup, html};

use crate::lab::{Estimate, GameResult, Meeting, Row, Standings};
use crate::system::output::{FileKind, Replace, write_file};

static LEAGUE_PAGE: FileKind = FileKind {
    name: "a league's page",
    starts_like: |start| super::has_title(start, "abc2 league"),
    comment: ["<!-- ", " -->"],
};

/// A cell with more games than this shows their sum, and opens on a click.
const MOST_GAMES_SHOWN: usize = 4;

pub(crate) fn write_league_page(standings: &Standings, page: &Path) -> anyhow::Result<()> {
    let Standings { rows, meetings, games_per_pairing, seed } = standings;
    let missing = standings.unplayed_games() + standings.invalid_games();
    let body = html! { main {
        header {
            h1 { "League" }
            p #about {
                (rows.len()) " teams · games: " (meetings.len()) ", " (games_per_pairing) " a pairing · seed " (seed)
                @if missing > 0 { " · " strong { "unfinished: " (missing) " to play" } }
            }
            p { "As CSV: " a href="table.csv" { "the table" } ", " a href="games.csv" { "the games" } }
        }
        section.card {
            h2 { "Table" }
            div #table .scrolls tabindex="0" { (table(rows)) }
            p {
                "A win gives 3 points and a draw 1. A rating is the goal margin to expect against an average team of this "
                "league, with its 95% interval. Where two intervals overlap widely, the order of the teams may be luck."
            }
        }
        section.card {
            h2 { "Games" }
            div #cross .scrolls tabindex="0" { (cross_table(standings)) }
            p {
                "The row's goals come first, and an underlined score leads to its replay. F is a forfeit, W a win by the "
                "other's forfeit, ? an invalid game and · one still to play."
            }
        }
        (troubles(standings))
    }};
    let html = super::document("abc2 league", "", &[super::source("base.css"), include_str!("league.css")], body);
    write_file(page, Replace::Own(&LEAGUE_PAGE), html)
}

fn table(rows: &[Row]) -> Markup {
    let reach = |rating: Estimate| rating.mean.abs() + rating.reach().unwrap_or(0.0);
    let widest = rows.iter().filter_map(|row| row.rating).map(reach).fold(0.1, f64::max);
    let bar = |rating: Estimate| {
        let (mean, margin) = (rating.mean, rating.reach());
        let (middle, half) = (50.0 + 50.0 * mean / widest, 50.0 * margin.unwrap_or(0.0) / widest);
        html! {
            i style=(format!("left: {:.1}%; width: {:.1}%", middle - half, 2.0 * half)) {}
            b style=(format!("left: {middle:.1}%")) {}
        }
    };
    html! { table {
        thead { tr {
            @for title in ["#", "Team", "Played", "Won", "Drawn", "Lost", "Goals", "Points", "Rating"] {
                th.team[title == "Team"] scope="col" { (title) }
            }
            td.interval {}
        }}
        tbody { @for row in rows { tr {
            td { (row.rank) }
            th scope="row" {
                bdi { (row.team) }
                @if let Some(name) = &row.server_name && *name != row.team { " " small { "plays as " (name) } }
            }
            @for count in [row.played(), row.won, row.drawn, row.lost] { td { (count) } }
            td { (row.goals_for) ":" (row.goals_against) }
            td.points { (row.points()) }
            td { (row.rating_in_words()) }
            td.interval aria-hidden="true" { div { @if let Some(rating) = row.rating { (bar(rating)) } } }
        }}}
    }}
}

fn cross_table(standings: &Standings) -> Markup {
    let mut cells: HashMap<[usize; 2], Vec<(&'static str, Markup)>> = HashMap::new();
    for meeting in &standings.meetings {
        for own in 0..2 {
            let place = [meeting.teams[own], meeting.teams[1 - own]];
            let cell = cells.entry(place).or_default();
            // A long league has up to half a million games still to play.
            if meeting.outcome != GameResult::Unplayed || cell.len() < MOST_GAMES_SHOWN {
                cell.push(score(standings, meeting, own));
            }
        }
    }
    let rows = &standings.rows;
    html! { table {
        thead { tr { td {} @for row in rows { th scope="col" title=(row.team) { bdi { (row.team) } } } } }
        tbody { @for (own, row) in rows.iter().enumerate() { tr {
            th scope="row" title=(row.team) { bdi { (row.team) } }
            @for other in 0..rows.len() {
                @if let Some(games) = cells.get(&[own, other]) { td { (cell(games)) } } @else { td.self {} }
            }
        }}}
    }}
}

fn cell(games: &[(&str, Markup)]) -> Markup {
    let scores = html! { @for (_, score) in games { (score) } };
    if games.len() <= MOST_GAMES_SHOWN {
        return scores;
    }
    let [won, drawn, lost] = ["won", "drawn", "lost"].map(|kind| games.iter().filter(|game| game.0 == kind).count());
    html! { details { summary title="won, drawn, lost" { (won) "-" (drawn) "-" (lost) } (scores) } }
}

/// How the game went for its team `own`, and its element.
fn score(standings: &Standings, meeting: &Meeting, own: usize) -> (&'static str, Markup) {
    let (kind, text) = match &meeting.outcome {
        GameResult::Played(goals) => {
            let (scored, conceded) = (goals[own], goals[1 - own]);
            let kind = ["lost", "drawn", "won"][usize::from(scored >= conceded) + usize::from(scored > conceded)];
            (kind, format!("{scored}:{conceded}"))
        }
        GameResult::Forfeited(reasons) if reasons[own].is_some() => ("lost", "F".into()),
        GameResult::Forfeited(_) => ("won", "W".into()),
        GameResult::Invalid(_) => ("open", "?".into()),
        GameResult::Unplayed => ("open", "·".into()),
    };
    let story = format!("{:.300}", meeting.story(|team| &standings.rows[team].team));
    let element = match &meeting.replay {
        Some(page) => {
            html! { a class=(kind) title=(story) href={ (page.display()) "?table=" (page.iter().count() - 1) } { (text) } }
        }
        None => html! { span class=(kind) title=(story) { (text) } },
    };
    (kind, element)
}

fn troubles(standings: &Standings) -> Markup {
    let forfeits = standings.rows.iter().filter_map(|row| {
        Some((format!("{} forfeited {} of {} games", row.team, row.forfeited, row.played()), row.reason.clone()?))
    });
    let invalid = standings.meetings.iter().filter(|meeting| matches!(meeting.outcome, GameResult::Invalid(_)));
    let invalid = invalid.map(|meeting| ("Not counted".into(), meeting.story(|team| &standings.rows[team].team)));
    let items: Vec<_> = forfeits.chain(invalid).collect();
    html! { @if !items.is_empty() {
        section #troubles .card {
            h2 { "What went wrong" }
            dl { @for (title, reason) in items { dt { (title) } dd { (reason) } } }
        }
    }}
}
