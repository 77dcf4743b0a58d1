//! A square table of numbers, with or without labels above and beside it.

use std::collections::HashMap;

use super::Reading;
use super::headers::roles::POINTS;
use super::headers::{Header, roles::Holds};
use super::table::Table;
use super::table::numbers::{Evidence, Numbers, is_gap, looks_numeric, plain};
use super::table::remarks::is_summary_label;
use super::table::sentinels::Sentinels;
use super::values::units::Unit;
use crate::error::{Result, quoted};
use crate::model::costs::pairs;
use crate::model::ids::loose;

pub struct Square<'a> {
    pub table: &'a Table,
    pub order: usize,
    /// Of the table.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The row and the column of the labels.
    pub header: Option<usize>,
    side: Option<usize>,
}

/// The same for a label and for the header that pandas or R make of it.
pub fn label_key(label: &str) -> String {
    let label = label.strip_prefix('X').filter(|rest| plain(rest).is_some()).unwrap_or(label);
    if plain(label).is_some() {
        loose(label).into_owned()
    } else {
        loose(&label.replace('.', " ")).into_owned()
    }
}

impl<'a> Square<'a> {
    /// `expected` is the order, if it is known.
    pub fn find(table: &'a Table, expected: Option<usize>) -> Result<Self> {
        let labelled = [0, 1].into_iter().find_map(|side| Self::by_labels(table, side));
        match labelled.filter(|square| expected.is_none_or(|order| order == square.order)) {
            Some(square) => square.check_other_columns().map(|()| square),
            None => Self::by_size(table, expected),
        }
    }

    /// Whether its rows' labels are among its headers, even if it is not square.
    pub fn is_labelled(table: &'a Table) -> bool {
        Self::by_labels(table, 0).is_some()
    }

    /// A matrix whose rows' labels come again above it, in any order and among other columns.
    fn by_labels(table: &'a Table, side: usize) -> Option<Self> {
        let body = table.body();
        let header = Some(body.start).filter(|&row| {
            !looks_numeric(table.cell(row, side)) && table.row_width(row) <= 2 * body.len() + 20
        })?;
        let above = table.cells(header).enumerate().skip(side + 1);
        let mut free: HashMap<String, usize> =
            above.map(|(column, label)| (label_key(label), column)).collect();
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for row in header + 1..body.end {
            let label = table.cell(row, side);
            match free.remove(&label_key(label)).filter(|_| !label.is_empty()) {
                Some(column) if is_summary_label(label) && is_margin(table, column, &rows, &columns) => {}
                Some(column) => (rows.push(row), columns.push(column)).0,
                None if is_summary_label(table.cell(row, 0))
                    || is_summary_label(label)
                    || table.is_comment(row, 2) => {}
                None => return None,
            }
        }
        let diagonal = || rows.iter().zip(&columns).map(|(&row, &column)| table.cell(row, column));
        let could_be_costs = side == 0
            && is_gap(table.cell(header, 0))
            && diagonal().all(|cell| cell == table.cell(header, 0));
        columns.sort_unstable();
        let square = Self { table, order: rows.len(), rows, columns, header: Some(header), side: Some(side) };
        (square.order > 1 && !(could_be_costs && square.has_costs_as_labels())).then_some(square)
    }

    /// A symmetric matrix with an empty diagonal has the same numbers above and beside it too. As costs,
    /// they would seldom rise steadily and defy the triangle inequality.
    fn has_costs_as_labels(&self) -> bool {
        let Some(labels) = self.row_labels().into_iter().flatten().map(plain).collect::<Option<Vec<f64>>>()
        else {
            return false;
        };
        let is_too_far = |(a, b): (usize, usize)| {
            plain(self.cell(a, b)).is_some_and(|cost| {
                (labels[a] - labels[b]).abs() > 2.0 * cost || cost > 2.0 * (labels[a] + labels[b])
            })
        };
        let are_ids = labels.iter().all(|label| label.fract() == 0.0) && labels.is_sorted();
        let is_large = labels.iter().zip(0..).all(|(label, row)| {
            (0..self.order.min(50))
                .all(|column| plain(self.cell(row, column)).is_none_or(|cost| 5.0 * cost < *label))
        });
        !(are_ids && (is_large || (self.order > 2 && pairs(self.order.min(50)).any(is_too_far))))
    }

    /// The columns that are neither labels nor entries.
    pub fn other_columns(&self) -> impl Iterator<Item = usize> {
        let width = self.header.map_or(0, |header| self.table.row_width(header));
        (0..width).filter(|&column| Some(column) != self.side && self.columns.binary_search(&column).is_err())
    }

    /// A further column of numbers could be a client, which must not be dropped.
    fn check_other_columns(&self) -> Result<()> {
        let title = |column: usize| self.table.cell(self.header.unwrap_or(0), column);
        let is_client = |&column: &usize| {
            let header = Header::new(title(column));
            let is_known = POINTS.iter().any(|role| {
                role.holds != Holds::Shapes
                    && role.fit(&header).is_some_and(|fit| fit.rank < 100 || role.holds != Holds::Anything)
            }) || is_summary_label(title(column))
                || header.quantity().is_some()
                || header.has("capacity area elevation altitude z index unnamed id code zip cluster");
            Some(column) > self.side
                && !is_known
                && self.rows.iter().any(|&row| looks_numeric(self.table.cell(row, column)))
        };
        self.other_columns().find(is_client).map_or(Ok(()), |column| {
            let cause = format!("it must be a square matrix, but its column {} has no row. Remove it, or for separate sites and clients use a link table", quoted(title(column)));
            Err(self.table.error(cause))
        })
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
        })
    }

    pub fn column_labels(&self) -> Option<Vec<&'a str>> {
        self.header.map(|row| self.columns.iter().map(|&column| self.table.cell(row, column)).collect())
    }

    pub fn row_labels(&self) -> Option<Vec<&'a str>> {
        self.side.map(|column| self.rows.iter().map(|&row| self.table.cell(row, column)).collect())
    }

    pub fn has_same_labels(&self) -> bool {
        let keys = |labels: Option<Vec<&str>>| {
            labels.map(|labels| labels.into_iter().map(label_key).collect::<std::collections::BTreeSet<_>>())
        };
        self.header.is_some() && keys(self.column_labels()) == keys(self.row_labels())
    }

    /// Whether its first rows hold numbers and no words.
    pub fn is_numeric(&self) -> bool {
        let mut cells =
            (0..self.order.min(5)).flat_map(|row| (0..self.order).map(move |column| self.cell(row, column)));
        cells.clone().any(looks_numeric) && cells.all(|cell| is_gap(cell) || looks_numeric(cell))
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.table.cell(self.rows[row], self.columns[column])
    }

    /// Row by row, with NaN for a gap, and their unit.
    pub fn values(&self, are_squares: bool, reading: &mut Reading) -> Result<(Vec<f64>, Option<Unit>)> {
        let (table, order) = (self.table, self.order);
        let corner =
            self.header.zip(self.side).map(|(row, column)| table.cell(row, column)).filter(|_| !are_squares);
        let stated = corner.and_then(|corner| Unit::parse(corner).or(Header::new(corner).unit));
        let evidence =
            Evidence::of((0..order).flat_map(|row| (0..order).map(move |column| self.cell(row, column))));
        let numbers = Numbers::new(table, &evidence, stated, reading);
        let numbers = if are_squares { numbers.allowing_squares().without_markers() } else { numbers };
        let mut values = Vec::with_capacity(order * order);
        for &row in &self.rows {
            for &column in &self.columns {
                values.push(
                    numbers.any(row, column, &format_args!("column {}", column + 1))?.unwrap_or(f64::NAN),
                );
            }
        }
        let account = reading.account();
        account.restart();
        let labels = if self.header.or(self.side).is_some() { "with" } else { "without" };
        (account.layout, account.rows) = (format!("a matrix of order {order}, {labels} labels"), Some(order));
        let titles = self.other_columns().map(|column| table.cell(self.header.unwrap_or(0), column));
        account.ignored = titles.filter(|title| !title.is_empty()).map(str::to_owned).collect();
        account.measures("mean", numbers.unit);
        let skipped: Vec<usize> =
            (self.rows[0]..table.len()).filter(|row| self.rows.binary_search(row).is_err()).collect();
        account.leaves_out(skipped.len(), "summaries or footnotes");
        table.doubt_summaries(&skipped, reading);
        Ok((values, numbers.unit))
    }

    pub fn error_at(&self, row: usize, cause: impl super::table::Cause) -> crate::Error {
        self.table.error_at(self.rows[row], cause)
    }
}

/// Whether a column holds the sum or the mean of each row's entries so far, or nothing.
fn is_margin(table: &Table, column: usize, rows: &[usize], columns: &[usize]) -> bool {
    let is_summary = |&row: &usize| {
        let sum: f64 = columns.iter().filter_map(|&column| plain(table.cell(row, column))).sum();
        let divisors = [1, columns.len(), columns.len() - 1];
        plain(table.cell(row, column))
            .is_some_and(|own| divisors.iter().any(|&by| (own * by as f64 - sum).abs() <= 1e-2 * sum.abs()))
    };
    rows.len() > 2 && rows.iter().all(is_summary)
}

/// Mirrors a matrix of which one triangle is empty, or for costs is filled with one marker such as 0.
pub fn mirror(values: &mut [f64], order: usize, are_costs: bool, reading: &mut Reading) {
    let cells = |is_upper: bool| {
        pairs(order).map(move |(a, b)| {
            if is_upper { (a * order + b, b * order + a) } else { (b * order + a, a * order + b) }
        })
    };
    let filler = |is_upper: bool| {
        let first = values[cells(is_upper).next()?.0];
        let is_marker = first.is_nan() || (are_costs && (first == 0.0 || first == -1.0));
        (is_marker && cells(is_upper).all(|(at, _)| values[at].to_bits() == first.to_bits())).then_some(first)
    };
    let (is_upper, filler) = match [true, false].map(filler) {
        [Some(filler), None] if order > 2 => (true, filler),
        [None, Some(filler)] if order > 2 => (false, filler),
        _ => return,
    };
    cells(is_upper).for_each(|(at, other)| values[at] = values[other]);
    let state = if filler.is_nan() { "is empty".to_owned() } else { format!("holds only {filler}") };
    reading.doubt(format!("one triangle {state}, so the other is mirrored."));
}

/// Doubts costs between two different points that look like marks for no link.
pub fn doubt_markers(values: &[f64], order: usize, reading: &mut Reading) {
    let mut sentinels = Sentinels::default();
    values
        .iter()
        .enumerate()
        .filter(|entry| entry.0 % (order + 1) != 0)
        .for_each(|(_, &value)| sentinels.add(value));
    sentinels.doubts(true).for_each(|doubt| reading.doubt(doubt));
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
