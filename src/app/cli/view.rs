//! `abc2 view`.

use std::path::PathBuf;

use crate::app::viewer;

/// Write a replay of a game log as one web page that works offline
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 view game.rcg                       writes game.html, with game.traces/ if that is there
  abc2 view game.rcg.gz --trace traces/ --out final.html")]
pub(crate) struct Arguments {
    /// A game log (.rcg, gzipped or not), ours or anyone's
    log: PathBuf,
    /// The page to write [default: the log's name with .html]
    #[arg(long, value_name = "PAGE")]
    out: Option<PathBuf>,
    /// The match's decision traces: a folder, or one player's file [default: the log's name with .traces]
    #[arg(long, value_name = "PATH")]
    trace: Option<PathBuf>,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let page = arguments.out.unwrap_or_else(|| viewer::page_beside(&arguments.log));
    viewer::write_page(&arguments.log, arguments.trace.as_deref(), &page)?;
    println!("{}", page.display());
    Ok(())
}
