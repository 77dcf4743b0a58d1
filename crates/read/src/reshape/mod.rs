//! Turns the cells of a file into the plain table that its plan describes: a header, and a row for each record.

pub mod duration;
pub mod split;

use std::collections::HashMap;
use std::ops::Range;

use surefoot_model::error::{Result, ensure};

use crate::plan::CellRange;
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::{Reading, kept, limits};

/// A table is copied for each step, so all of it has to be in memory.
const MOST_BYTES: usize = 400_000_000;

/// The whole of a table, of which only the first piece may have been read.
pub fn in_memory(table: Table, reading: &mut Reading) -> Result<Table> {
    let check = |table: &Table| limits::check_so_far(table.bytes(), MOST_BYTES, "bytes to rearrange");
    if table.stream.is_none() {
        return check(&table).map(|()| table);
    }
    let mut whole = table.emptied();
    kept::each_piece(&table, reading, |piece, _, _| {
        for row in 0..piece.len() {
            whole.push(piece.line(row), piece.cells(row))?;
        }
        check(&whole)
    })?;
    Ok(whole)
}

/// A copy in which `change` has edited the cells of each row. A row that it empties is left out.
fn edited(table: &Table, mut change: impl FnMut(usize, &mut Vec<String>) -> Result<()>) -> Result<Table> {
    let mut copy = table.emptied();
    for row in 0..table.len() {
        let mut cells = table.cells(row).map(str::to_owned).collect();
        change(row, &mut cells)?;
        copy.push(table.line(row), cells)?;
    }
    Ok(copy)
}

fn set(cells: &mut Vec<String>, column: usize, text: &str) {
    if cells.len() <= column {
        cells.resize(column + 1, String::new());
    }
    text.clone_into(&mut cells[column]);
}

/// The columns of a table that these columns of its file are.
pub fn own_columns(table: &Table, in_file: &Range<usize>) -> Range<usize> {
    let width = table.width(0..table.len());
    let own = |column: usize| column.saturating_sub(table.hints.margin).min(width);
    own(in_file.start)..own(in_file.end)
}

pub fn is_hidden(table: &Table, row: usize) -> bool {
    table.hints.hidden_lines.binary_search(&table.line(row)).is_ok()
}

pub fn without_hidden_rows(table: &Table) -> Result<Table> {
    let mut visible = table.emptied();
    for row in 0..table.len() {
        if is_hidden(table, row) {
            visible.drop_row();
        } else {
            visible.push(table.line(row), table.cells(row))?;
        }
    }
    Ok(visible)
}

/// Gives each of the merged cells among the data their value. Titles and headers stay as they are.
pub fn with_merged_cells_filled(table: &Table) -> Result<Table> {
    let header = table.body().start;
    let width = table.width(0..table.len());
    let mut waiting = table.hints.merged_cells.iter().peekable();
    let mut open: Vec<(usize, Range<usize>, &str)> = Vec::new();
    edited(table, |row, cells| {
        let line = table.line(row);
        open.retain(|(end, ..)| line < *end);
        while let Some(merged) = waiting.next_if(|merged| merged.lines.start <= line) {
            let Some(first) =
                merged.columns.start.checked_sub(table.hints.margin).filter(|&first| first < width)
            else {
                continue;
            };
            let value = table.cell(row, first);
            let is_data = row > header || table.cells(row).any(looks_numeric);
            if merged.lines.start == line && is_data && !value.is_empty() && open.len() < width {
                // A text across several columns is a heading or a note, and a number is a value of each.
                let end = if looks_numeric(value) {
                    (merged.columns.end - table.hints.margin).min(width)
                } else {
                    first + 1
                };
                open.push((merged.lines.end, first..end, value));
            }
        }
        for (_, columns, value) in &open {
            for column in columns.clone() {
                set(cells, column, value);
            }
        }
        Ok(())
    })
}

pub fn within(table: &Table, range: &CellRange) -> Result<Table> {
    ensure!(
        !table.has_sure_header(),
        InvalidQuestion,
        "a data frame or a layer has no range of cells: select its rows and columns first"
    );
    let columns = own_columns(table, &range.columns);
    let mut part = table.emptied();
    part.hints.margin += columns.start;
    for row in (0..table.len()).filter(|&row| range.lines.contains(&table.line(row))) {
        part.push(table.line(row), table.cells(row).take(columns.end).skip(columns.start))?;
    }
    ensure!(part.len() > 0, InvalidQuestion, "its range {range} is empty");
    part.drop_margin();
    Ok(part)
}

/// Lets a blank in these columns repeat the cell above it, as in a report or a pivot table.
pub fn filled_down(table: &Table, in_file: &Range<usize>) -> Result<Table> {
    let columns = own_columns(table, in_file);
    let first = table.body().start + 1;
    let mut above = vec![""; columns.len()];
    edited(table, |row, cells| {
        for (column, above) in columns.clone().zip(&mut above) {
            match table.cell(row, column) {
                "" => set(cells, column, above),
                cell if row >= first || table.cells(row).skip(1).any(looks_numeric) => *above = cell,
                _ => {}
            }
        }
        Ok(())
    })
}

fn joined<'a>(parts: impl Iterator<Item = &'a str>) -> String {
    let mut parts: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    parts.dedup();
    parts.join(" ")
}

/// The first row of the labels. Unlike a title, it has a cell away from the first column.
pub fn first_label_row(table: &Table) -> usize {
    (0..table.len()).find(|&row| table.row_width(row) > 1).unwrap_or(0)
}

/// Joins the first rows into one header. In the upper ones, a label holds until the next.
pub fn with_one_label_row(table: &Table, count: usize) -> Result<Table> {
    let rows = first_label_row(table)..first_label_row(table) + count;
    ensure!(rows.end < table.len(), InvalidQuestion, "it has no rows below its {count} rows of labels");
    let mut labels = vec![""; count];
    let mut header = Vec::new();
    for column in 0..table.width(rows.clone()) {
        let mut has_new_group = table.cell(rows.end - 1, column).is_empty();
        for (label, row) in labels.iter_mut().zip(rows.clone()) {
            has_new_group |= !table.cell(row, column).is_empty();
            if has_new_group {
                *label = table.cell(row, column);
            }
        }
        header.push(joined(labels.iter().copied()));
    }
    edited(table, |row, cells| {
        if row == rows.end - 1 {
            cells.clone_from(&header);
        } else if rows.contains(&row) {
            cells.clear();
        }
        Ok(())
    })
}

/// Joins the first columns into one label. In those on the left, a label holds until the next.
pub fn with_one_label_column(table: &Table, count: usize) -> Result<Table> {
    let header = first_label_row(table);
    let mut labels = vec![""; count];
    let mut copy = edited(table, |row, cells| {
        let mut has_new_group = row <= header + 1;
        for (column, label) in labels.iter_mut().enumerate() {
            has_new_group |= !table.cell(row, column).is_empty();
            if has_new_group {
                *label = table.cell(row, column);
            }
        }
        cells.splice(..count.min(cells.len()), [joined(labels.iter().copied())]);
        Ok(())
    })?;
    copy.hints.margin += count - 1;
    Ok(copy)
}

/// Numbers the labels of a matrix that come again, as in `Mill #2`.
pub fn with_labels_apart(table: &Table) -> Result<Table> {
    fn number(label: &mut String, uses: &mut HashMap<String, usize>) {
        let count = uses.entry(label.clone()).or_default();
        *count += 1;
        if *count > 1 {
            *label += &format!(" #{count}");
        }
    }
    let body = table.body();
    let mut beside = HashMap::new();
    edited(table, |row, cells| {
        if row == body.start {
            let mut above = HashMap::new();
            for label in &mut cells[1..] {
                number(label, &mut above);
            }
        } else if body.contains(&row) {
            number(&mut cells[0], &mut beside);
        }
        Ok(())
    })
}

/// Adds the ends to a log of one trip, and the rows' numbers if it has no times.
pub fn with_trip(table: &Table, ends: [&str; 2], header: Option<usize>, has_times: bool) -> Result<Table> {
    let roles = &["from", "to", "time"][..if has_times { 2 } else { 3 }];
    let width = table.width(0..table.len());
    let body = table.body();
    let first = header.map_or(body.start, |row| row + 1);
    let mut copy = edited(table, |row, cells| {
        let number = (row + 1).saturating_sub(first).to_string();
        let is_header = header.is_some_and(|header| table.cells(row).eq(table.cells(header)));
        let added = if is_header { ["from", "to", "observation"] } else { [ends[0], ends[1], &number] };
        if is_header || (first..body.end).contains(&row) {
            for (column, text) in (width..).zip(&added[..roles.len()]) {
                set(cells, column, text);
            }
        }
        Ok(())
    })?;
    copy.hints.added_columns.extend(roles.iter().map(|&role| role.to_owned()).zip(width..));
    Ok(copy)
}
