//! The replay page: one HTML file that holds a match, its statistics and its decision traces.

mod data;
mod league;
mod live;
mod scouting;

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::lab::Episode;
use crate::soccer::gamelog::GameLogReader;
use crate::system::output::{FileKind, Replace, write_file};
use crate::team::trace::{self, Trace};
pub(crate) use data::MatchData;
pub(crate) use league::write_league_page;
pub(crate) use live::LivePage;
pub(crate) use scouting::{REPLAY_FOLDER, REPORT_FILE, write_replays, write_report};

/// The page's source, which the studio serves too.
pub(crate) static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/app/viewer/page");

const STYLES: [&str; 4] = ["base.css", "stage.css", "panels.css", "narrow.css"];
/// The page's modules in one, as tests/browser/bundle.js joins them.
const SCRIPT: &str = include_str!("bundle.min.js");

static REPLAY_PAGE: FileKind = FileKind {
    name: "a replay page",
    starts_like: |start| has_title(start, "abc2 replay"),
    comment: ["<!-- ", " -->"],
};

fn has_title(start: &[u8], title: &str) -> bool {
    String::from_utf8_lossy(start).contains(&format!("<title>{title}</title>"))
}

/// Where a game log's page goes unless told otherwise: `game.html` for `game.rcg` or `game.rcg.gz`.
pub(crate) fn page_beside(log: &Path) -> PathBuf {
    trace::folder_beside(log).with_extension("html")
}

/// Writes the page of a game log. With no `traces` given, it takes those beside the log, if there are any.
pub(crate) fn write_page(log: &Path, traces: Option<&Path>, page: &Path) -> anyhow::Result<()> {
    let replace = Replace::Own(&REPLAY_PAGE);
    replace.check(page)?;
    write_file(page, replace, page_of(log, traces)?)
}

impl Episode {
    /// Writes a replay of the episode so far.
    ///
    /// # Errors
    /// If `page` cannot be written, or is some other file than a replay page.
    pub fn write_page(&self, page: &Path) -> anyhow::Result<()> {
        Replace::Own(&REPLAY_PAGE).check(page)?;
        let folder = tempfile::tempdir()?;
        self.write_logs(&folder.path().join("episode"))?;
        write_page(&folder.path().join("episode.rcg"), None, page)
    }
}

/// What [`write_page`] writes.
pub(crate) fn page_of(log: &Path, traces: Option<&Path>) -> anyhow::Result<String> {
    let beside = trace::folder_beside(log);
    let traces = traces.or(beside.is_dir().then_some(&beside)).map(|path| trace::open_for(log, path)).transpose()?;
    render(GameLogReader::open(log)?, &traces.unwrap_or_default())
}

fn source(name: &str) -> &'static str {
    PAGE.get_file(name).and_then(|file| file.contents_utf8()).expect("the page's files are compiled in")
}

fn render(mut log: GameLogReader<'_>, traces: &[Trace]) -> anyhow::Result<String> {
    let mut data = MatchData::default();
    while let Some(frame) = log.next_frame()? {
        data.observe(frame);
    }
    Ok(replay_page(Some(data.to_json(0, traces)?)))
}

/// Without `data`, the page asks its server for the match.
fn replay_page(data: Option<serde_json::Value>) -> String {
    let body = html! {
        (PreEscaped(source("body.html")))
        // With no `<` left in it, no name or comment can close the element that holds it.
        @if let Some(data) = &data {
            script #data type="application/json" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
        }
        script type="module" { (PreEscaped(SCRIPT)) }
    };
    let permissions = format!("script-src 'unsafe-inline'{}", if data.is_none() { "; connect-src 'self'" } else { "" });
    document("abc2 replay", &permissions, &STYLES.map(source), body)
}

/// A page that needs no other file. It may do nothing but what `permissions` add to its security policy.
fn document(title: &str, permissions: &str, styles: &[&str], body: Markup) -> String {
    let policy = format!("default-src 'none'; style-src 'unsafe-inline'; img-src data:; {permissions}");
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                title { (title) }
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(policy);
                link rel="icon" href="data:,";
                style { (PreEscaped(styles.concat())) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::gamelog::Lines;

    #[test]
    fn a_name_cannot_break_out_of_the_data() {
        let log = "ULG6\n(playmode 1 play_on)\n(team 1 </script><b>A <!--B 0 0)\n(show 1 ((b) 0 0 0 0))\n";
        let reader = GameLogReader::new(Lines::new("a.rcg".into(), log.as_bytes()).unwrap()).unwrap();
        let page = render(reader, &[]).unwrap();
        assert_eq!(page.matches("</script>").count(), 2);
        assert!(page.contains(r"\u003c/script>\u003cb>A") && !page.contains("<!--"));
    }

    #[test]
    fn the_page_takes_the_name_of_its_log() {
        for log in ["out/a.b.rcg", "out/a.b.rcg.gz"] {
            assert_eq!(page_beside(Path::new(log)), Path::new("out/a.b.html"));
        }
    }
}
