//! Cells that hold two values, such as `Alba - Bra` or `(40.4, -3.7)`.

use surefoot_model::error::{Result, error, quoted};

use super::{edited, set};
use crate::table::Table;
use crate::table::numbers::{is_gap, plain};
use crate::table::remarks::is_summary_label;
use crate::values::geometry;

/// The marks between two values, the least ambiguous first.
const MARKS: [&str; 23] = [
    "<->", "↔", "-->", "->", "=>", "→", "±", "+/-", " – ", " - ", " to ", ">", "|", ";", " / ", ", ", "–",
    "/", ",", "_", "-", ":", " ",
];
const BOTH_WAYS: [&str; 2] = ["<->", "↔"];
const SAMPLE_ROWS: usize = 200;

pub fn halves<'a>(cell: &'a str, mark: &str) -> Option<[&'a str; 2]> {
    let cell = if geometry::is_like(cell) { &cell[cell.find('(')?..] } else { cell };
    let inner = cell.strip_prefix(['(', '[', '{']).and_then(|rest| rest.strip_suffix([')', ']', '}']));
    let (first, second) = inner.unwrap_or(cell).trim().split_once(mark)?;
    // In `40.4 -3.7` the dash is a sign.
    if mark == "-" && first.ends_with(' ') && !second.starts_with(' ') {
        return None;
    }
    let halves = [first, second].map(|half| half.trim_matches([' ', '\'', '"']));
    (!halves.contains(&"") && !halves[1].contains(mark)).then_some(halves)
}

/// The mark that splits most cells of a column in two. With `are_numbers`, both halves must be numbers.
pub fn mark_of(table: &Table, column: usize, are_numbers: bool) -> Option<&'static str> {
    let cells =
        table.body().take(SAMPLE_ROWS).map(|row| table.cell(row, column)).filter(|cell| !is_gap(cell));
    let splits = |cell: &str, mark: &str| {
        halves(cell, mark)
            .is_some_and(|halves| !are_numbers || halves.iter().all(|half| plain(half).is_some()))
    };
    MARKS.into_iter().find(|mark| {
        let count = cells.clone().filter(|cell| splits(cell, mark)).count();
        // One of the cells can be a header.
        count > 0 && 5 * (count + 1) >= 4 * cells.clone().count()
    })
}

/// Adds a column for each half, and leaves the others where they are.
pub fn split(table: &Table, column: usize, header: Option<usize>, roles: [&str; 2]) -> Result<Table> {
    let are_numbers = !["from", "to", "site", "client"].contains(&roles[0]);
    let title = header.map_or((column + 1).to_string(), |row| table.cell(row, column).to_owned());
    let mark = mark_of(table, column, are_numbers).ok_or_else(|| {
        error!(
            "the cells of {} do not hold two {} each",
            quoted(&title),
            if are_numbers { "numbers" } else { "values" }
        )
    })?;
    let width = table.width(0..table.len());
    let data = header.map_or(table.body().start, |row| row + 1)..table.body().end;
    let mut copy = edited(table, |row, cells| {
        let cell = table.cell(row, column);
        let added = match halves(cell, mark) {
            _ if header.is_some_and(|header| table.cells(row).eq(table.cells(header))) => roles,
            _ if !data.contains(&row) => return Ok(()),
            Some(halves) => halves,
            None if is_gap(cell) || is_summary_label(cell) || table.is_comment(row, width) => return Ok(()),
            None => {
                let cause =
                    format!("{} must hold two values, with {} between them", quoted(cell), quoted(mark));
                return Err(table.error_at(row, cause));
            }
        };
        set(cells, width, added[0]);
        set(cells, width + 1, added[1]);
        if BOTH_WAYS.contains(&mark) && roles == ["from", "to"] {
            set(cells, width + 2, if added == roles { "two-way" } else { "true" });
        }
        Ok(())
    })?;
    copy.hints.added_columns.extend(roles.map(str::to_owned).into_iter().zip(width..));
    Ok(copy)
}
