//! Game logs and traces as tidy tables, written row by row. docs/logs.md describes the columns.

mod decisions;
mod events;
mod pitch;
mod table;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use crate::soccer::gamelog::{GameLogReader, LogError, printable, text_cell};
use crate::system::output::{DraftFolder, FolderKind};
use crate::team::trace::{self, TraceError};
use events::Events;
use table::{Table, or_blank};

const VERSION: u32 = 1;
const LOGS: table::Layout =
    ("logs.csv", "version,game,log,left_team,right_team,left_goals,right_goals,cycles,finished");
const LAYOUTS: [table::Layout; 5] = [LOGS, pitch::BALL, pitch::PLAYERS, events::LAYOUT, decisions::LAYOUT];

static EXPORT: FolderKind = FolderKind {
    name: "export",
    files: &[LOGS.0, pitch::BALL.0, pitch::PLAYERS.0, events::LAYOUT.0, decisions::LAYOUT.0],
    starts_like: |file, start| {
        LAYOUTS.iter().any(|(name, header)| *name == file && start.starts_with(format!("{header}\n").as_bytes()))
    },
};

/// How many rows a file got.
pub(crate) struct Written {
    pub(crate) file: &'static str,
    pub(crate) rows: u64,
}

struct Tables {
    logs: Table,
    ball: Table,
    players: Table,
    events: Table,
    decisions: Table,
}

/// Writes the tables of `logs` into `folder`. With no `traces` given, each log takes those beside it.
/// Of several logs, one that cannot be read is left out whole, with a warning.
pub(crate) fn export(logs: &[PathBuf], traces: Option<&Path>, folder: &Path) -> anyhow::Result<Vec<Written>> {
    let draft = DraftFolder::new(folder, Some(&EXPORT))?;
    let table = |layout| Table::create(draft.path(), layout);
    let mut tables = Tables {
        logs: table(LOGS)?,
        ball: table(pitch::BALL)?,
        players: table(pitch::PLAYERS)?,
        events: table(events::LAYOUT)?,
        decisions: table(decisions::LAYOUT)?,
    };
    for log in logs {
        match tables.add_game(log, traces) {
            // A name that is not even a link is a slip in the command, not a bad log.
            Err(error) if error.is::<LogError>() && logs.len() > 1 && crate::soccer::gamelog::is_there(log) => {
                tracing::warn!("{}; it is left out", printable(&error.to_string()));
                tables.of_frames().into_iter().try_for_each(Table::roll_back)?;
            }
            outcome => outcome?,
        }
    }
    ensure!(tables.logs.rows > 0, "none of the logs can be read");
    let Tables { logs, ball, players, events, decisions } = tables;
    let mut written =
        [logs, ball, players, events].into_iter().map(Table::finish).collect::<anyhow::Result<Vec<_>>>()?;
    if decisions.rows > 0 {
        written.push(decisions.finish()?);
    } else {
        fs::remove_file(draft.path().join(decisions::LAYOUT.0))?;
    }
    draft.finish()?;
    Ok(written)
}

impl Tables {
    fn of_frames(&mut self) -> [&mut Table; 3] {
        [&mut self.ball, &mut self.players, &mut self.events]
    }

    fn add_game(&mut self, log: &Path, traces: Option<&Path>) -> anyhow::Result<()> {
        let game = self.logs.rows + 1;
        let (mut reader, mut events) = (GameLogReader::open(log)?, Events::new(game));
        while let Some(frame) = reader.next_frame()? {
            pitch::write_ball(&mut self.ball, game, frame)?;
            pitch::write_players(&mut self.players, game, frame)?;
            events.observe(&mut self.events, frame)?;
        }
        let played = events.finish(&mut self.events)?;
        self.of_frames().into_iter().try_for_each(Table::commit)?;
        if !played.is_finished {
            tracing::warn!("{} is unfinished: it ends at cycle {}", log.display(), played.cycles);
        }
        let teams = played.names.each_ref().map(|name| name_cell(name));
        let [left, right] = played.figures.map(|figures| figures.goals);
        let (path, finished) = (name_cell(&log.to_string_lossy()), u8::from(played.is_finished));
        self.logs.row(&[&VERSION, &game, &path, &teams[0], &teams[1], &left, &right, &played.cycles, &finished])?;

        let beside = trace::folder_beside(log);
        let Some(found) = traces.or(beside.is_dir().then_some(&beside)) else { return Ok(()) };
        // Traces that merely lie beside the log do not spoil the export.
        let leave_out = |error: anyhow::Error| {
            ensure!(traces.is_none(), error);
            tracing::warn!("{}; it is left out", printable(&error.to_string()));
            Ok(())
        };
        for trace in trace::open_for(log, found).or_else(|error| leave_out(error).map(|()| Vec::new()))? {
            match decisions::write(&mut self.decisions, game, &teams, &trace) {
                Err(error) if error.is::<TraceError>() => leave_out(error).and_then(|()| self.decisions.roll_back())?,
                outcome => outcome.and_then(|()| self.decisions.commit())?,
            }
        }
        Ok(())
    }
}

fn name_cell(name: &str) -> String {
    text_cell(&printable(name))
}

/// The two cells of a place that may be unknown.
fn place_cells(place: Option<[f64; 2]>) -> [String; 2] {
    [0, 1].map(|axis| or_blank(place.map(|place| table::Decimal(place[axis]))))
}
