//! A league's page: the table, and a cross table whose scores lead to the replays. It has no script.

use std::collections::HashMap;
use std::path::Path;

use crate::lab::{Meeting, Outcome, Row, Standings};
use crate::soccer::gamelog::Mean;
use crate::system::output::{FileKind, Replace, write_file};

static LEAGUE_PAGE: FileKind = FileKind {
    name: "a league's page",
    starts_like: |start| super::has_title(start, "abc2 league"),
    comment: ["<!-- ", " -->"],
};

/// A cell with more games than this shows their sum, and opens on a click.
const MOST_GAMES_SHOWN: usize = 4;

pub(crate) fn write_league_page(standings: &Standings, page: &Path) -> anyhow::Result<()> {
    let style = [include_str!("../page/base.css"), include_str!("league.css")].concat();
    // A user's text has no `<` left in it, so it cannot be taken for one of these marks.
    let html = include_str!("index.html")
        .replace("<!-- style -->", &format!("<style>\n{style}</style>"))
        .replace("<!-- about -->", &about(standings))
        .replace("<!-- table -->", &table(&standings.rows))
        .replace("<!-- cross -->", &cross_table(standings))
        .replace("<!-- troubles -->", &troubles(standings));
    write_file(page, Replace::Own(&LEAGUE_PAGE), html)
}

/// For an element's content, or an attribute in double quotes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn about(standings: &Standings) -> String {
    let Standings { rows, meetings, games_per_pairing, seed } = standings;
    let missing = match standings.unplayed_games() + standings.invalid_games() {
        0 => String::new(),
        games => format!(" · <strong>unfinished: {games} to play</strong>"),
    };
    format!("{} teams · games: {}, {games_per_pairing} a pairing · seed {seed}{missing}", rows.len(), meetings.len())
}

fn table(rows: &[Row]) -> String {
    let reach = |rating: Mean| rating.mean.abs() + rating.margin.unwrap_or(0.0);
    let widest = rows.iter().filter_map(|row| row.rating).map(reach).fold(0.1, f64::max);
    let bar = |Mean { mean, margin }| {
        let (middle, half) = (50.0 + 50.0 * mean / widest, 50.0 * margin.unwrap_or(0.0) / widest);
        format!(
            r#"<i style="left: {:.1}%; width: {:.1}%"></i><b style="left: {middle:.1}%"></b>"#,
            middle - half,
            2.0 * half
        )
    };
    let line = |row: &Row| {
        let Row { rank, won, drawn, lost, goals_for, goals_against, .. } = row;
        let alias = row.server_name.as_ref().filter(|name| **name != row.team);
        let alias = alias.map(|name| format!(" <small>plays as {}</small>", escaped(name))).unwrap_or_default();
        format!(
            "<tr><td>{rank}</td><th scope=\"row\"><bdi>{}</bdi>{alias}</th><td>{}</td><td>{won}</td><td>{drawn}</td>\
             <td>{lost}</td><td>{goals_for}:{goals_against}</td><td class=\"points\">{}</td><td>{}</td>\
             <td class=\"interval\" aria-hidden=\"true\"><div>{}</div></td></tr>\n",
            escaped(&row.team),
            row.played(),
            row.points(),
            row.rating_in_words(),
            row.rating.map(bar).unwrap_or_default(),
        )
    };
    rows.iter().map(line).collect()
}

fn cross_table(standings: &Standings) -> String {
    let mut cells: HashMap<[usize; 2], Vec<(&'static str, String)>> = HashMap::new();
    for meeting in &standings.meetings {
        for own in 0..2 {
            let place = [meeting.teams[own], meeting.teams[1 - own]];
            cells.entry(place).or_default().push(score(standings, meeting, own));
        }
    }
    let teams = || standings.rows.iter().map(|row| escaped(&row.team)).enumerate();
    let heads: String =
        teams().map(|(_, team)| format!(r#"<th scope="col" title="{team}"><bdi>{team}</bdi></th>"#)).collect();
    let lines = teams().map(|(own, team)| {
        let line: String = (0..standings.rows.len()).map(|other| cell(cells.get(&[own, other]))).collect();
        format!("<tr><th scope=\"row\" title=\"{team}\"><bdi>{team}</bdi></th>{line}</tr>\n")
    });
    format!("<table><thead><tr><td></td>{heads}</tr></thead><tbody>{}</tbody></table>", lines.collect::<String>())
}

fn cell(games: Option<&Vec<(&str, String)>>) -> String {
    let Some(games) = games else { return r#"<td class="self"></td>"#.into() };
    let scores: String = games.iter().map(|(_, score)| score.as_str()).collect();
    if games.len() <= MOST_GAMES_SHOWN {
        return format!("<td>{scores}</td>");
    }
    let [won, drawn, lost] = ["won", "drawn", "lost"].map(|kind| games.iter().filter(|game| game.0 == kind).count());
    format!(r#"<td><details><summary title="won, drawn, lost">{won}-{drawn}-{lost}</summary>{scores}</details></td>"#)
}

/// How the game went for its team `own`, and its element.
fn score(standings: &Standings, meeting: &Meeting, own: usize) -> (&'static str, String) {
    let (kind, text) = match &meeting.outcome {
        Outcome::Played(goals) => {
            let (scored, conceded) = (goals[own], goals[1 - own]);
            let kind = ["lost", "drawn", "won"][usize::from(scored >= conceded) + usize::from(scored > conceded)];
            (kind, format!("{scored}:{conceded}"))
        }
        Outcome::Forfeited(reasons) if reasons[own].is_some() => ("lost", "F".into()),
        Outcome::Forfeited(_) => ("won", "W".into()),
        Outcome::Invalid(_) => ("open", "?".into()),
        Outcome::Unplayed => ("open", "·".into()),
    };
    let story = escaped(&format!("{:.300}", meeting.story(|team| &standings.rows[team].team)));
    let element = match &meeting.replay {
        Some(page) => {
            format!(r#"<a class="{kind}" title="{story}" href="{}">{text}</a>"#, escaped(&page.to_string_lossy()))
        }
        None => format!(r#"<span class="{kind}" title="{story}">{text}</span>"#),
    };
    (kind, element)
}

fn troubles(standings: &Standings) -> String {
    let item = |title: &str, reason: &str| format!("<dt>{}</dt><dd>{}</dd>\n", escaped(title), escaped(reason));
    let forfeits = standings.rows.iter().filter_map(|row| {
        Some(item(&format!("{} forfeited {} of {} games", row.team, row.forfeited, row.played()), row.reason.as_ref()?))
    });
    let invalid = standings.meetings.iter().filter(|meeting| matches!(meeting.outcome, Outcome::Invalid(_)));
    let invalid = invalid.map(|meeting| item("Not counted", &meeting.story(|team| &standings.rows[team].team)));
    match forfeits.chain(invalid).collect::<String>() {
        items if items.is_empty() => items,
        items => format!(r#"<section class="card" id="troubles"><h2>What went wrong</h2><dl>{items}</dl></section>"#),
    }
}
