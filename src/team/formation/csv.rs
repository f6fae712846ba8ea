//! librcsc's CSV format, also as spreadsheets save it: semicolons or tabs, decimal commas, quotes and padding.
//!
//! The cells are split here rather than by the csv crate because the tuner needs to know where each one stands.

use super::sample::{PLAYERS, Sample, Table, player_index};
use crate::text::{Problem, Problems, Span};

/// What follows `Method` separates the cells. Any other row gives nothing.
pub(super) fn delimiter(line: &Span) -> Option<char> {
    [',', ';', '\t', '|'].into_iter().find(|&delimiter| {
        line.split_once(|character| character == delimiter).is_some_and(|(first, _)| first.unquoted().is("Method"))
    })
}

pub(super) fn read(lines: &[Span], problems: &mut Problems) -> Table {
    let mut table = Table::default();
    // Whatever stands above the `Method` row is a title.
    let found = lines.iter().enumerate().find_map(|(index, line)| Some((index, delimiter(line)?)));
    let Some((start, delimiter)) = found else { return table };
    // With the wrong columns, every row would be wrong as well.
    if let Some(problem) = lines[start..].iter().find_map(|line| check_columns(line, &cells(line, delimiter)).err()) {
        problems.error(problem);
        return table;
    }
    let errors_before = problems.error_count();
    let mut size = None;
    for line in &lines[start..] {
        match cells(line, delimiter).as_slice() {
            [] => {}
            [name, count, ..] if name.is("Size") => size = Some(count.clone()),
            [name, values @ ..] => drop(problems.keep(row(line, name, values, &mut table))),
        }
    }
    if let Some(size) = size
        && problems.error_count() == errors_before
    {
        problems.keep(table.check_count(&size));
    }
    table
}

/// Passes any row but the one that heads the columns.
fn check_columns(line: &Span, cells: &[Span]) -> Result<(), Problem> {
    let key = |cell: &Span| cell.key().replace('_', "");
    if !cells.iter().any(|cell| ["idx", "ballx"].contains(&key(cell).as_str())) {
        return Ok(());
    }
    let owners = std::iter::once("ball".into()).chain((1..=PLAYERS).map(|number| number.to_string()));
    let coordinates = owners.flat_map(|owner: String| [format!("{owner}x"), format!("{owner}y")]);
    let columns: Vec<String> = std::iter::once("idx".into()).chain(coordinates).collect();
    let found: Vec<String> = cells.iter().map(key).collect();
    let missing = columns.iter().find(|column| !found.contains(column));
    let stranger = cells.iter().rfind(|cell| !columns.contains(&key(cell)));
    let cause = match (stranger, missing) {
        _ if found == columns => return Ok(()),
        (Some(stranger), None) => format!("a formation has no column `{}`, so remove it: ", stranger.text()),
        (_, Some(missing)) => format!("the column `{missing}` is missing: "),
        (None, None) => String::new(),
    };
    Err(line.problem(cause + "the columns must be idx, ballX, ballY, 1X, 1Y and so on to 11Y, in that order"))
}

fn row(line: &Span, name: &Span, values: &[Span], table: &mut Table) -> Result<(), Problem> {
    match name.key().replace('_', "").as_str() {
        "method" => {
            table.set_method(values.first().ok_or_else(|| line.problem("expected a method after `Method`"))?)?
        }
        "rolenumber" => {
            let players = values.iter().map(player_index).collect::<Result<Vec<_>, _>>()?;
            if !players.into_iter().eq(0..PLAYERS) {
                return Err(line.problem("the roles must be numbered 1 to 11, in that order"));
            }
        }
        "symmetrynumber" | "positionpair" => {
            values.iter().take(PLAYERS).enumerate().try_for_each(|(player, pair)| table.set_pair(player, pair))?;
        }
        "rolename" | "roletype" | "roleside" | "marker" | "setplaymarker" | "sampledata" | "idx" => {}
        "position" => table.samples.push(Sample::from_row(line, values, false)?),
        _ if name.looks_numeric() || name.is_empty() => table.samples.push(Sample::from_row(line, values, true)?),
        _ => return Err(line.problem(format!("a formation has no row called `{}`", name.text()))),
    }
    Ok(())
}

/// Without the empty cells that pad a row's end.
fn cells(line: &Span, delimiter: char) -> Vec<Span> {
    let mut cells = Vec::new();
    let (mut start, mut is_quoted) = (0, false);
    for (index, character) in line.text().char_indices() {
        is_quoted ^= character == '"';
        if character == delimiter && !is_quoted {
            cells.push(line.part(start..index).trimmed().unquoted());
            start = index + 1;
        }
    }
    cells.push(line.part(start..line.bytes.len()).trimmed().unquoted());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
