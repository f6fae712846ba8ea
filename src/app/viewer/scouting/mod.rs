//! A scouting's report: findings first, then pictures, each leading to the replays. It has no script.

mod pictures;

use std::path::Path;

use maud::{Markup, html};
use rayon::prelude::*;

use super::{REPLAY_PAGE, page_of, render};
use crate::lab::scout::{DOUBLE_FOLDER, Finding, Likeness, Scouted};
use crate::soccer::gamelog::{GameLogReader, MEASURES, Moment, printable};
use crate::soccer::protocol::Side;
use crate::system::output::{FileKind, Replace, write_file};

pub(crate) const REPORT_FILE: &str = "index.html";
pub(crate) const REPLAY_FOLDER: &str = "replays";
/// A replay opens so many cycles before the moment that it is to show.
const LEAD_IN_CYCLES: u32 = 10;

static REPORT_PAGE: FileKind = FileKind {
    name: "a scouting report",
    starts_like: |start| super::has_title(start, "abc2 scouting"),
    comment: ["<!-- ", " -->"],
};

fn replay_file(game: usize) -> String {
    format!("{REPLAY_FOLDER}/{}.html", game + 1)
}

fn link(game: usize, moment: Moment) -> String {
    format!("{}#cycle={}", replay_file(game), moment.time.saturating_sub(LEAD_IN_CYCLES))
}

/// The report's folder holds them all, so that it can be sent to somebody who has no logs.
pub(crate) fn write_replays(scouted: &Scouted, folder: &Path) -> anyhow::Result<()> {
    scouted.games.par_iter().enumerate().try_for_each(|(index, game)| {
        let page = page_of(&game.log, None).or_else(|error| {
            tracing::warn!("{}; that replay has no traces", printable(&format!("{error:#}")));
            render(GameLogReader::open(&game.log)?, &[])
        })?;
        write_file(&folder.join(replay_file(index)), Replace::Own(&REPLAY_PAGE), page)
    })
}

pub(crate) fn write_report(scouted: &Scouted, folder: &Path) -> anyhow::Result<()> {
    let ((leading, further), usual) = (scouted.leading_and_further(), &scouted.usual);
    let body = html! { main {
        header {
            h1 { "How " bdi { (printable(&scouted.profile.team)) } " plays" }
            p { "Logs: " (scouted.games.len()) ". In every picture it attacks to the right, with its left wing at the top." }
        }
        section #findings .card {
            h2 { "Findings" }
            ol { @for it in leading { (finding(it)) } }
            @if leading.is_empty() { p.plain { "It differs from the usual in nothing that luck would not explain." } }
            p {
                "The usual is what " bdi { (printable(&usual.team)) } " did in " (usual.games) " games. Brackets hold 95% "
                "intervals. A finding must stand out although hundreds of things were looked at. A figure also depends "
                "on the opponent: any team sits deep against a much better one."
            }
            @if !further.is_empty() {
                details { summary { "Further findings: " (further.len()) } ul { @for it in further { (finding(it)) } } }
            }
        }
        section #shapes .card { h2 { "Shapes" } (pictures::shapes(scouted)) }
        section #attacks .card { h2 { "How it attacks" } (pictures::routes(scouted, true)) }
        section #conceded .card { h2 { "How it concedes" } (pictures::routes(scouted, false)) }
        section #passes .card { h2 { "Passing network" } (pictures::network(scouted)) }
        section #losses .card { h2 { "Lost balls" } (pictures::losses(scouted)) }
        section #restarts .card { h2 { "Restarts" } (pictures::restarts(scouted)) }
        @if scouted.has_double { section #double .card { h2 { "Its double" } (double(scouted.likeness.as_ref())) } }
        section #games .card { h2 { "The games" } (games(scouted)) }
    }};
    let page = super::document("abc2 scouting", "", &[super::source("base.css"), include_str!("scouting.css")], body);
    write_file(&folder.join(REPORT_FILE), Replace::Own(&REPORT_PAGE), page)
}

fn finding(finding: &Finding) -> Markup {
    let when = finding.habit.when.as_ref().map(|when| format!(" --when '{when}'")).unwrap_or_default();
    html! { li {
        strong { (finding.headline) } ": " (finding.evidence()) "."
        div.moments {
            @for (game, moment) in &finding.moments {
                a href=(link(*game, *moment)) { "game " (game + 1) ", cycle " (moment.time) }
            }
            details {
                summary { "count it" }
                code { "abc2 count LOGS --team NAME --layer DIR/terms" (when) " '" (finding.habit.ask) "'" }
            }
        }
    }}
}

fn double(likeness: Option<&Likeness>) -> Markup {
    html! {
        p.plain {
            "The folder " code { (DOUBLE_FOLDER) } " is a team that you can read, edit and play against. "
            (likeness.map_or("No log was left to judge it on.".into(), Likeness::conclusion))
        }
        @if let Some(Likeness { measures, places, .. }) = likeness {
            div.scrolls tabindex="0" { table {
                thead { tr { td {} @for title in ["The real team", "Its double", "The usual"] { th scope="col" { (title) } } } }
                tbody { @for it in measures { tr {
                    th scope="row" { (it.habit.name) }
                    @for (figure, is_nearer) in [(it.real, false), (it.double, it.is_nearer()), (it.usual, !it.is_nearer())] {
                        td.nearer[is_nearer] { (it.habit.with_interval(it.habit.estimate(figure))) }
                    }
                }}}
            }}
            div.scrolls tabindex="0" { table {
                thead { tr { th scope="col" { "Metres from home, by shirt" } @for (shirt, _) in places { th scope="col" { (shirt) } } } }
                tbody { @for (team, title) in ["The double's formations", "The built-in team's"].iter().enumerate() { tr {
                    th scope="row" { (title) }
                    @for (_, metres) in places { td { (format!("{:.1}", metres[team].by_post)) } }
                }}}
            }}
        }
    }
}

fn games(scouted: &Scouted) -> Markup {
    let shown =
        || MEASURES.iter().filter(|measure| ["goals", "shots", "passes", "tackles", "fouls"].contains(&measure.key));
    html! {
        div.scrolls tabindex="0" { table {
            thead { tr { td {} th scope="col" { "Against" } @for measure in shown() { th scope="col" { (measure.label) } } } }
            tbody { @for (index, game) in scouted.games.iter().enumerate() { tr {
                th scope="row" { a href=(replay_file(index)) title=(game.log.display()) { "game " (index + 1) } }
                td { bdi { (printable(&game.statistics.names[game.side.other().index()])) } }
                @for measure in shown() {
                    @let count = |side: Side| (measure.value)(&game.statistics.figures[side.index()]).unwrap_or(0.0);
                    td { (count(game.side)) " - " (count(game.side.other())) }
                }
            }}}
        }}
        p { "The scouted team's figure comes first." }
    }
}
