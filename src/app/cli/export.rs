//! `abc2 export`.

use std::path::PathBuf;

use serde_json::{Map, json};

use super::playing::bad_usage;
use crate::lab::export::export;
use crate::soccer::gamelog::find_logs;

/// Turn game logs into CSV tables for pandas, R or a spreadsheet
#[derive(clap::Args)]
#[command(
    after_help = "It writes ball.csv, players.csv, events.csv and logs.csv, and decisions.csv if there is a trace.
Places are in metres from the centre spot, with x towards the right goal and y towards the bottom of the
screen. Velocities are in metres a cycle, and a cycle is 0.1 s. docs/logs.md describes the tables.

Examples:
  abc2 export game.rcg --out tables
  abc2 export results/ --out tables     every game log below a folder, told apart by the `game` column"
)]
pub(super) struct Arguments {
    /// Game logs (.rcg, gzipped or not), or folders to search for them
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// The folder for the tables; an earlier export there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A single match's decision traces: a folder, or one player's file [default: the log's name with .traces]
    #[arg(long, value_name = "PATH")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let logs = find_logs(arguments.logs)?;
    if arguments.trace.is_some() && logs.len() > 1 {
        return Err(bad_usage("--trace goes with a single log; of several, each takes the traces beside it"));
    }
    let tables = export(&logs, arguments.trace.as_deref(), &arguments.out)?;
    if arguments.json {
        let rows: Map<_, _> = tables.iter().map(|table| (table.file.to_owned(), json!(table.rows))).collect();
        println!("{}", json!({ "folder": arguments.out.to_string_lossy(), "rows": rows }));
    } else {
        for table in tables {
            println!("{:>10} rows  {}", table.rows, arguments.out.join(table.file).display());
        }
    }
    Ok(())
}
