//! Which cells of a file are its table.

use surefoot_model::error::{Message, Remedy};
use surefoot_model::names::Named;

use super::blocks;
use super::blocks::Block;
use crate::matrix::{Square, label_key};
use crate::plan::{CellRange, Hidden, OPEN};
use crate::reshape::split::{halves, mark_of};
use crate::table::Table;
use crate::table::numbers::{is_gap, looks_numeric, plain};
use crate::{Reading, reshape};

pub const WHERE: &str = "Where is the table?";
const MOST_TABLES: usize = 8;
const MOST_LABELS: usize = 4;

pub fn ask_about_hidden_rows(table: &Table, reading: &mut Reading) {
    if table.hints.hidden_lines.is_empty() {
        return;
    }
    let hidden: Vec<usize> = table.body().filter(|&row| reshape::is_hidden(table, row)).collect();
    let Some(&first) = hidden.first() else { return };
    reading.decide(table, "hidden", Hidden::Keep.name(), "a sheet's formulas count hidden rows too");
    let doubt =
        format!("its hidden rows, such as row {}, are read too: {} in all.", table.line(first), hidden.len());
    let doubt = Message::from(doubt).asks("Do the hidden rows count?", "Read them too");
    reading
        .warnings
        .push(doubt.remedy(Remedy::plan("hidden", "skip", "leave them out")).in_file(&table.name));
}

pub fn read_only(range: &CellRange) -> Remedy {
    Remedy::plan("range", &range.to_string(), &format!("read only {}", range.in_words()))
}

/// The table's range, if that is not all of its cells. `others` gets the ranges to try if it is refused.
pub fn propose_range(table: &Table, others: &mut Vec<CellRange>, reading: &mut Reading) -> Option<CellRange> {
    if table.stream.is_some() || table.has_sure_header() || table.has_own_system() {
        return None;
    }
    if let Some(range) = inner_matrix(table, reading) {
        return Some(range);
    }
    let all = blocks::find(table);
    let tables: Vec<&Block> = all.iter().filter(|block| block.is_table(table)).take(MOST_TABLES).collect();
    let ranges: Vec<CellRange> = tables.iter().map(|block| block.range(table, &all)).collect();
    let (&first, range) = tables.first().zip(ranges.first())?;
    let later: Vec<&Block> =
        all.iter().filter(|block| *block != first && block.rows.end > first.rows.start).collect();
    let is_beside =
        |block: &&Block| block.columns.start >= first.columns.end && block.rows.start > first.rows.start;
    let numeric_tables = tables.iter().filter(|block| block.has_numbers(table)).count();
    let choices = || ranges.iter().map(read_only);

    if !later.is_empty() && later.iter().all(is_beside) && first.has_header(table) {
        reading.decide(table, "range", &range.to_string(), "the cells beside it have no header in its row");
        let doubt =
            Message::from(format!("only {} are read, and not the cells beside them.", range.in_words()));
        let doubt = doubt
            .asks(WHERE, &format!("In {}", range.in_words()))
            .remedies(choices().skip(1))
            .remedies(read_each(&ranges));
        reading.warnings.push(doubt.in_file(&table.name));
        return Some(range.clone());
    }
    // A text whose words were taken for cells has paragraphs.
    let is_text = table.separator == Some(b' ');
    if !is_text && (numeric_tables > 1 || later.iter().any(|block| block.has_numbers(table))) {
        let doubt = Message::from(
            "empty rows or columns set some of its cells apart, but all are read as one table.",
        );
        let doubt = doubt.asks(WHERE, "In all the cells").remedies(choices()).remedies(read_each(&ranges));
        reading.warnings.push(doubt.in_file(&table.name));
    } else if all.len() > 1 {
        others.push(range.clone());
    }
    others.extend(trimmed(table, first).into_iter().filter(|trimmed| trimmed != range));
    None
}

fn read_each(ranges: &[CellRange]) -> Option<Remedy> {
    let all: Vec<String> = ranges.iter().map(CellRange::to_string).collect();
    (ranges.len() > 1).then(|| Remedy::plan("range", &all.join(","), "read each as a table of its own"))
}

/// The block without titles, notes or a last row that touch it.
fn trimmed(table: &Table, block: &Block) -> Vec<CellRange> {
    let filled = |row: usize| block.cells(table, row).count();
    let mut counts: Vec<usize> = block.rows.clone().take(100).map(filled).collect();
    counts.sort_unstable();
    let usual = counts[counts.len() / 2];
    let is_full = |&row: &usize| {
        3 * filled(row) >= 2 * usual
            && (row + 1 == table.len() || filled(row) + 1 >= filled(row + 1).min(usual))
    };
    let (Some(top), Some(bottom)) = (block.rows.clone().find(is_full), block.rows.clone().rfind(is_full))
    else {
        return Vec::new();
    };
    let columns = block.columns.start..table.row_width(top).min(block.columns.end);
    let inner = Block { rows: top..bottom + 1, columns };
    if inner == *block || inner.columns.is_empty() {
        return Vec::new();
    }
    let margin = table.hints.margin;
    let end = if bottom + 1 < table.len() { table.line(bottom) + 1 } else { OPEN };
    vec![CellRange {
        columns: margin + inner.columns.start..margin + inner.columns.end,
        lines: table.line(top)..end,
    }]
}

/// The numbers of rows and of columns of labels around a square with an empty diagonal, if there are several.
pub fn nested_labels(table: &Table) -> Option<[usize; 2]> {
    let top = reshape::first_label_row(table);
    let (height, width) = (table.body().end.checked_sub(top)?, table.width(top..table.len()));
    let has_diagonal = |&[rows, columns]: &[usize; 2]| {
        let is_empty = |at: usize| {
            let cell = table.cell(top + rows + at, columns + at);
            is_gap(cell) || plain(cell) == Some(0.0)
        };
        height > rows + 2
            && height + columns == width + rows
            && (0..height - rows).all(is_empty)
            && looks_numeric(table.cell(top + rows + 1, columns))
    };
    let mut corners =
        (0..=MOST_LABELS).flat_map(|rows| (0..=MOST_LABELS).map(move |columns| [rows, columns]));
    corners.find(has_diagonal).filter(|&[rows, columns]| rows.min(columns) > 0 && rows.max(columns) > 1)
}

pub fn join_labels([rows, columns]: [usize; 2]) -> Vec<Remedy> {
    let by_rows = |action: &str| Remedy::plan("label-rows", &rows.to_string(), action);
    let by_columns = |action: &str| Remedy::plan("label-columns", &columns.to_string(), action);
    match [rows, columns] {
        [_, 1] => vec![by_rows(&format!("join its first {rows} rows into one header"))],
        [1, _] => vec![by_columns(&format!("join its first {columns} columns into one label"))],
        _ => vec![
            by_rows(&format!("join its {rows} rows and {columns} columns of labels")),
            by_columns("").further(),
        ],
    }
}

/// A matrix with several rows or columns of labels, of which the innermost are the same on both sides.
fn inner_matrix(table: &Table, reading: &mut Reading) -> Option<CellRange> {
    if table.plan().label_rows.or(table.plan().label_columns).is_some() {
        return None;
    }
    let [rows, columns] = nested_labels(table)?;
    let header = reshape::first_label_row(table) + rows - 1;
    let above = table.cells(header).skip(columns).map(label_key);
    let beside = (header + 1..table.body().end).map(|row| label_key(table.cell(row, columns - 1)));
    if !above.eq(beside) || Square::find(table, None).is_ok_and(|square| square.has_same_labels()) {
        return None;
    }
    let range =
        CellRange { columns: table.hints.margin + columns - 1..OPEN, lines: table.line(header)..OPEN };
    reading.decide(
        table,
        "range",
        &range.to_string(),
        "its innermost labels are the same above and beside it",
    );
    let doubt = Message::from(format!(
        "it has several rows or columns of labels, and only {} are read.",
        range.in_words()
    ));
    let doubt =
        doubt.asks("Which labels name the places?", "The innermost").remedies(join_labels([rows, columns]));
    reading.warnings.push(doubt.in_file(&table.name));
    Some(range)
}

/// A recipe's range stays as it was saved, while the table can grow.
pub fn doubt_cut(table: &Table, range: &CellRange, reading: &mut Reading) {
    let Some(below) = (1..table.len()).find(|&row| table.line(row) == range.lines.end) else { return };
    let columns = reshape::own_columns(table, &range.columns);
    let filled = |row: usize| columns.clone().filter(|&column| !table.cell(row, column).is_empty()).count();
    if reading.options.recipe.is_some() && filled(below) > 0 && filled(below) >= filled(below - 1) {
        let doubt = Message::from(format!(
            "only {} are read, though the table goes on below them.",
            range.in_words()
        ));
        let longer = CellRange { columns: range.columns.clone(), lines: range.lines.start..OPEN };
        reading.warnings.push(
            doubt
                .asks(WHERE, &format!("In {}", range.in_words()))
                .remedy(read_only(&longer))
                .in_file(&table.name),
        );
    }
}

/// The header row of a table whose column holds two values in each cell, if it has one.
pub fn header_above_pairs(table: &Table, column: usize) -> Option<usize> {
    let first = table.body().start;
    let is_pair = mark_of(table, column, false).is_some_and(|mark| {
        halves(table.cell(first, column), mark).is_some_and(|halves| halves.into_iter().all(looks_numeric))
    });
    (!is_pair && !table.cells(first).any(looks_numeric)).then_some(first)
}
