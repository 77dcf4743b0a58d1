//! A table of numbers, with or without labels above and beside it.

mod fillers;
mod labels;
mod places;
mod rectangle;

pub use fillers::{doubt_ceiling, doubt_negatives, mirror, weigh_markers};
use labels::has_counted_rows;
use labels::stray_label;
pub use labels::{SAME_LABEL, keep_apart, label_key};
pub use rectangle::Rectangle;
use surefoot_model::error::Result;

use crate::Reading;
use crate::account::reason::SUMMARIES;
use crate::headers::Header;
use crate::numbers::Numbers;
use crate::table::Table;
use crate::table::evidence::Evidence;
use crate::table::numbers::{is_gap, looks_numeric};
use crate::values::units::Unit;

pub struct Square<'a> {
    pub table: &'a Table,
    pub order: usize,
    /// Of the table.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The row and the column of the labels.
    pub header: Option<usize>,
    pub side: Option<usize>,
    /// Its labels could be costs.
    is_doubtful: bool,
    /// It stands among other columns, and its headers are no labels.
    is_block: bool,
}

impl<'a> Square<'a> {
    /// `expected` is the order, if it is known.
    pub fn find(table: &'a Table, expected: Option<usize>) -> Result<Self> {
        let first = Self::by_labels(table, 0);
        let stray = first.as_ref().err().copied().flatten();
        let labelled = first.or_else(|_| Self::by_labels(table, 1)).ok();
        match (labelled.filter(|square| expected.is_none_or(|order| order == square.order)), stray) {
            (Some(square), _) => square.check_other_columns().map(|()| square),
            (None, Some(row))
                if expected.is_none() && Self::is_labelled(table) && !has_counted_rows(table) =>
            {
                Err(table
                    .error_at(row, stray_label(table.cell(row, 0)))
                    .remedy(keep_apart())
                    .asks(SAME_LABEL))
            }
            (None, _) => Self::by_size(table, expected),
        }
    }

    /// `expected` settles whether numeric labels with a numeric corner are labels.
    fn by_size(table: &'a Table, expected: Option<usize>) -> Result<Self> {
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
        let (order, header, side) =
            (width - first_column, has_header.then_some(body.start), has_side.then_some(0));
        Ok(Self {
            table,
            order,
            rows: (first_row..).take(order).collect(),
            columns: (first_column..width).collect(),
            header,
            side,
            is_doubtful: false,
            is_block: false,
        })
    }

    /// The square that a block is, if it has as many rows as columns.
    pub fn of_block(block: Rectangle<'a>) -> Result<Self> {
        let Rectangle { table, header, side, rows, columns, .. } = block;
        if rows.len() != columns.len() {
            return Err(table.error(format!(
                "its block must be square, but has {} rows and {} columns",
                rows.len(),
                columns.len()
            )));
        }
        Ok(Self { table, order: rows.len(), rows, columns, header, side, is_doubtful: false, is_block: true })
    }

    pub fn column_labels(&self) -> Option<Vec<&'a str>> {
        self.header
            .filter(|_| !self.is_block)
            .map(|row| self.columns.iter().map(|&column| self.table.cell(row, column)).collect())
    }

    pub fn row_labels(&self) -> Option<Vec<&'a str>> {
        self.side.map(|column| self.rows.iter().map(|&row| self.table.cell(row, column)).collect())
    }

    pub fn has_same_labels(&self) -> bool {
        let keys = |labels: Option<Vec<&str>>| {
            labels.map(|labels| labels.into_iter().map(label_key).collect::<std::collections::BTreeSet<_>>())
        };
        self.column_labels().is_some() && keys(self.column_labels()) == keys(self.row_labels())
    }

    /// Whether its first rows hold numbers and no words.
    pub fn is_numeric(&self) -> bool {
        let mut cells =
            (0..self.order.min(5)).flat_map(|row| (0..self.order).map(move |column| self.cell(row, column)));
        let mut words = cells
            .clone()
            .filter(|cell| !is_gap(cell) && !looks_numeric(cell) && !cell.eq_ignore_ascii_case("x"));
        // One word, such as a big M, can stand for no link.
        let mark = words.next();
        cells.any(looks_numeric)
            && words.all(|word| Some(word) == mark)
            && (mark.is_none() || self.has_same_labels())
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.table.cell(self.rows[row], self.columns[column])
    }

    /// Row by row, with NaN for a gap, and their unit.
    pub fn values(&self, are_squares: bool, reading: &mut Reading) -> Result<(Vec<f64>, Option<Unit>)> {
        let (table, order) = (self.table, self.order);
        let corner =
            self.header.zip(self.side).map(|(row, column)| table.cell(row, column)).filter(|_| !are_squares);
        let (values, unit) = entries(table, [&self.rows, &self.columns], corner, are_squares, reading)?;
        if self.is_doubtful {
            reading.doubt("its first row and column are read as labels, though they could be costs.");
        }
        let account = reading.account();
        account.restart();
        let labels = if self.header.or(self.side).is_some() { "with" } else { "without" };
        (account.layout, account.rows) = (format!("a matrix of order {order}, {labels} labels"), Some(order));
        let titles = self.other_columns().map(|column| table.cell(self.header.unwrap_or(0), column));
        account.ignored = titles.filter(|title| !title.is_empty()).map(str::to_owned).collect();
        account.measures("mean", unit);
        let skipped: Vec<usize> =
            (self.rows[0]..table.len()).filter(|row| self.rows.binary_search(row).is_err()).collect();
        account.leaves_out(skipped.len(), SUMMARIES);
        reading.doubt_summaries(table, &skipped);
        Ok((values, unit))
    }

    pub fn error_at(&self, row: usize, cause: impl crate::table::Cause) -> surefoot_model::error::Error {
        self.table.error_at(self.rows[row], cause)
    }
}

/// The cells of these rows and columns, row by row with NaN for a gap, and their unit.
pub fn entries(
    table: &Table,
    [rows, columns]: [&[usize]; 2],
    corner: Option<&str>,
    are_squares: bool,
    reading: &mut Reading,
) -> Result<(Vec<f64>, Option<Unit>)> {
    let stated = table
        .plan()
        .unit
        .filter(|_| !are_squares)
        .or_else(|| corner.and_then(|corner| Unit::parse(corner).or(Header::new(corner).unit)));
    let evidence =
        Evidence::of(rows.iter().flat_map(|&row| columns.iter().map(move |&column| table.cell(row, column))));
    let numbers = Numbers::new(table, &evidence, stated, reading);
    let numbers = if are_squares { numbers.allowing_squares().without_markers() } else { numbers };
    let mut values = Vec::with_capacity(rows.len() * columns.len());
    for &row in rows {
        for &column in columns {
            let is_crossed_out = !are_squares && table.cell(row, column).eq_ignore_ascii_case("x");
            let value = if is_crossed_out {
                None
            } else {
                numbers.any(row, column, &format_args!("column {}", column + 1))?
            };
            values.push(value.unwrap_or(f64::NAN));
        }
    }
    Ok((values, numbers.unit))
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
