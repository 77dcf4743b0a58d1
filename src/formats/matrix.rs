//! A square table of numbers, with or without labels above and beside it.

use super::Reading;
use super::table::Table;
use super::table::numbers::{Numbers, is_gap, looks_numeric};
use crate::error::Message;
use crate::error::Result;

pub struct Square<'a> {
    pub table: &'a Table,
    pub order: usize,
    first_row: usize,
    first_column: usize,
    has_header: bool,
}

impl<'a> Square<'a> {
    /// `expected` settles whether numeric labels with a numeric corner are labels.
    pub fn find(table: &'a Table, expected: Option<usize>) -> Result<Self> {
        let body = table.body();
        let (rows, width, corner) = (body.len(), table.width(body.clone()), table.cell(body.start, 0));
        let is_text = |cell: &str| !is_gap(cell) && !looks_numeric(cell);
        // An empty corner can also be an empty diagonal, but labels repeat down the side or are text.
        let side = || body.clone().skip(1).map(|row| table.cell(row, 0));
        let diagonal_is_empty = body.clone().zip(0..).all(|(row, column)| is_gap(table.cell(row, column)));
        let counts_up = side().zip(side().skip(1)).all(|(a, b)| {
            a.parse::<u32>().ok().zip(b.parse::<u32>().ok()).is_some_and(|(a, b)| b.checked_sub(a) == Some(1))
        });
        let has_named_rows = side().any(is_text) && table.cells(body.start).skip(1).any(is_text);
        let has_both = rows > 1
            && (expected != Some(rows) || has_named_rows)
            && (is_text(corner)
                || side().any(is_text)
                || expected == Some(rows - 1) && (is_gap(corner) || counts_up)
                || is_gap(corner) && (!diagonal_is_empty || counts_up && rows > 3));
        let (has_header, has_side) = match width {
            _ if rows == width => (has_both, has_both),
            _ if has_named_rows => {
                return Err(table.error(format!(
                    "it must be a square matrix, but has {} rows and {} columns besides its labels",
                    rows - 1,
                    width - 1
                )));
            }
            _ if rows == width + 1 => (true, false),
            _ if rows + 1 == width => (false, true),
            _ => {
                return Err(table
                    .error(format!("it must be a square matrix, but has {rows} rows and {width} columns")));
            }
        };
        let (first_row, first_column) = (body.start + usize::from(has_header), usize::from(has_side));
        Ok(Self { table, order: width - first_column, first_row, first_column, has_header })
    }

    pub fn column_labels(&self) -> Option<Vec<&'a str>> {
        self.has_header.then(|| {
            (0..self.order)
                .map(|column| self.table.cell(self.first_row - 1, self.first_column + column))
                .collect()
        })
    }

    pub fn row_labels(&self) -> Option<Vec<&'a str>> {
        (self.first_column > 0)
            .then(|| (0..self.order).map(|row| self.table.cell(self.first_row + row, 0)).collect())
    }

    pub fn has_same_labels(&self) -> bool {
        let sorted = |labels: Option<Vec<&'a str>>| labels.map(std::collections::BTreeSet::from_iter);
        self.has_header && sorted(self.column_labels()) == sorted(self.row_labels())
    }

    /// Whether its first rows hold numbers and no words.
    pub fn is_numeric(&self) -> bool {
        let mut cells =
            (0..self.order.min(5)).flat_map(|row| (0..self.order).map(move |column| self.cell(row, column)));
        cells.clone().any(looks_numeric) && cells.all(|cell| is_gap(cell) || looks_numeric(cell))
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.table.cell(self.first_row + row, self.first_column + column)
    }

    /// Row by row, with NaN for a gap. A matrix with one triangle left empty is mirrored.
    pub fn values(&self, are_squares: bool, reading: &mut Reading) -> Result<Vec<f64>> {
        let order = self.order;
        let (rows, columns): (_, Vec<usize>) =
            (self.first_row..self.first_row + order, (self.first_column..).take(order).collect());
        let numbers = Numbers::new(self.table, rows.clone(), &columns, reading);
        let numbers = if are_squares { numbers.allowing_squares() } else { numbers };
        let mut values = Vec::with_capacity(order * order);
        for row in rows {
            for &column in &columns {
                values.push(
                    numbers.any(row, column, &format_args!("column {}", column + 1))?.unwrap_or(f64::NAN),
                );
            }
        }
        let sides = || crate::model::costs::pairs(order).map(|(a, b)| (a * order + b, b * order + a));
        if order > 2
            && (sides().all(|(upper, _)| values[upper].is_nan())
                || sides().all(|(_, lower)| values[lower].is_nan()))
        {
            for (upper, lower) in sides() {
                let value = values[upper].max(values[lower]);
                (values[upper], values[lower]) = (value, value);
            }
            reading.warnings.push(
                Message::from("one triangle is empty, so the other is mirrored.").in_file(&self.table.name),
            );
        }
        Ok(values)
    }

    pub fn error_at(&self, row: usize, cause: impl super::table::Cause) -> crate::Error {
        self.table.error_at(self.first_row + row, cause)
    }
}

/// Whether labels are only what pandas or R write for unnamed columns: 0, 1, …; V1, V2, …; X1, X2, ….
pub fn are_positions(labels: &[&str]) -> bool {
    let counts = |prefix: &str, first: usize| {
        labels.iter().zip(first..).all(|(label, number)| *label == format!("{prefix}{number}"))
    };
    counts("", 0) || counts("", 1) || counts("V", 1) || counts("X", 1)
}

/// Moves entry (r, c) to (rows[r], columns[c]).
pub fn reorder(values: Vec<f64>, rows: &[usize], columns: &[usize]) -> Vec<f64> {
    if rows.is_sorted() && columns.is_sorted() {
        return values;
    }
    let mut moved = vec![0.0; values.len()];
    for (index, value) in values.into_iter().enumerate() {
        moved[rows[index / rows.len()] * rows.len() + columns[index % rows.len()]] = value;
    }
    moved
}
