//! librcsc's text formats: `Formation Static`, and `Formation DelaunayTriangulation` in versions 1 to 3.

use super::sample::{PLAYERS, Point, Sample, Table, place, player_index};
use crate::text::{Problem, Problems, Span};

const NEWEST_VERSION: i32 = 3;

pub(super) fn starts(line: &Span, keyword: &str) -> bool {
    line.words(&[]).first().is_some_and(|word| word.is(keyword))
}

pub(super) fn read(lines: &[Span], problems: &mut Problems) -> Table {
    let mut table = Table::default();
    let lines: Vec<Span> = lines.iter().map(Span::uncommented).collect();
    let Some(version) = problems.keep(header(&lines[0], &mut table)) else { return table };
    let is_end = |line: &Span| line.is("End");
    let body = &lines[1..lines.iter().position(is_end).unwrap_or(lines.len())];
    if table.is_static {
        let sample = block(&lines[0], None, body, problems);
        table.samples.extend(sample);
        return table;
    }
    if version == 1 {
        one_row_a_sample(body, &mut table, problems);
    } else {
        sections(body, version, &mut table, problems);
    }
    if !lines.iter().any(is_end) {
        problems.error(lines[lines.len() - 1].problem("the file stops before its `End` line; was it cut short?"));
    }
    table
}

/// Returns the format's version.
fn header(line: &Span, table: &mut Table) -> Result<i32, Problem> {
    let words = line.words(&[]);
    table.set_method(words.get(1).ok_or_else(|| line.problem("expected a method after `Formation`"))?)?;
    // librcsc writes 0 for a format that has no versions, and reads it as the first.
    let version = words.get(2).map(|word| word.whole_number("a format version that abc2 reads", 0, NEWEST_VERSION));
    Ok(version.transpose()?.unwrap_or(0).max(1))
}

fn one_row_a_sample(lines: &[Span], table: &mut Table, problems: &mut Problems) {
    let Some((roles, rows)) = lines.split_first() else { return };
    let words = roles.words(&[]);
    if words.len() == 2 * PLAYERS {
        for (player, role) in words.chunks(2).enumerate() {
            problems.keep(table.set_pair(player, &role[1]));
        }
    } else {
        problems.error(roles.problem("expected eleven role names, each followed by the number of its pair"));
    }
    table.samples.extend(rows.iter().filter_map(|row| problems.keep(Sample::from_row(row, &row.words(&[]), true))));
}

fn sections(lines: &[Span], version: i32, table: &mut Table, problems: &mut Problems) {
    let is_boundary = |line: &Span| starts(line, "Begin") || starts(line, "End");
    for section in lines.chunk_by(|_, next| !is_boundary(next)) {
        match (section[0].words(&[]).as_slice(), &section[1..]) {
            ([begin, name], roles) if begin.is("Begin") && name.is("Roles") => {
                for role in roles {
                    problems.keep(read_role(role, version, table));
                }
            }
            ([begin, name, numbers @ ..], body) if begin.is("Begin") && name.is("Samples") => {
                let errors_before = problems.error_count();
                let body: Vec<Span> = body.iter().filter(|line| !is_divider(line)).cloned().collect();
                for lines in body.chunk_by(|_, next| !starts(next, "Ball")) {
                    let ball = problems.keep(read_ball(&lines[0]));
                    table.samples.extend(ball.and_then(|ball| block(&lines[0], Some(ball), &lines[1..], problems)));
                }
                if let Some(count) = numbers.get(1)
                    && problems.error_count() == errors_before
                {
                    problems.keep(table.check_count(count));
                }
            }
            ([end, ..], []) if end.is("End") => {}
            ([end, ..], [stray, ..]) if end.is("End") => problems.error(stray.problem("this line is in no section")),
            _ => problems.error(section[0].problem("expected `Begin Roles` or `Begin Samples`")),
        }
    }
}

/// `----- 7 -----`, whose dashes an editor may have made typographic.
fn is_divider(line: &Span) -> bool {
    line.text().starts_with(['-', '−', '–', '—']) && !line.looks_numeric() || line.text().starts_with("--")
}

fn read_role(line: &Span, version: i32, table: &mut Table) -> Result<(), Problem> {
    let words = line.words(&[]);
    // Version 3 puts the kind of role before its name.
    let pair = words.get(if version == 2 { 2 } else { 3 });
    let pair = pair.ok_or_else(|| line.problem("expected a shirt number, a role and the number of its pair"))?;
    table.set_pair(player_index(&words[0])?, pair)
}

fn read_ball(line: &Span) -> Result<Point, Problem> {
    match line.words(&[]).as_slice() {
        [ball, x, y] if ball.is("Ball") => Point::read(x, y),
        _ => Err(line.problem("expected `Ball`, x and y")),
    }
}

/// Eleven lines of a shirt number, perhaps a role's name, x and y.
fn block(start: &Span, ball: Option<Point>, lines: &[Span], problems: &mut Problems) -> Option<Sample> {
    let errors_before = problems.error_count();
    let mut players = vec![None; PLAYERS];
    for line in lines {
        problems.keep(match line.words(&[]).as_slice() {
            [number, name @ .., x, y] if !name.iter().any(Span::looks_numeric) => {
                Point::read(x, y).and_then(|point| place(&mut players, number, point))
            }
            _ => Err(line.problem("expected a shirt number, x and y")),
        });
    }
    if problems.error_count() > errors_before { None } else { problems.keep(Sample::new(start, ball, players)) }
}
