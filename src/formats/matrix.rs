//! A square table of numbers, with or without labels above and beside it.

use std::collections::{HashMap, HashSet};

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
    /// Its labels could be costs.
    is_doubtful: bool,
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
        let first = Self::by_labels(table, 0);
        let stray = first.as_ref().err().copied().flatten();
        let labelled = first.or_else(|_| Self::by_labels(table, 1)).ok();
        match (labelled.filter(|square| expected.is_none_or(|order| order == square.order)), stray) {
            (Some(square), _) => square.check_other_columns().map(|()| square),
            (None, Some(row))
                if expected.is_none() && Self::is_labelled(table) && !has_counted_rows(table) =>
            {
                Err(table.error_at(row, stray_label(table.cell(row, 0))))
            }
            (None, _) => Self::by_size(table, expected),
        }
    }

    /// Whether most of its rows' labels are among its headers, even if it is not square.
    pub fn is_labelled(table: &Table) -> bool {
        let body = table.body();
        let above: HashSet<String> =
            table.cells(body.start).skip(1).take(2 * body.len() + 20).map(label_key).collect();
        let labels = body.clone().skip(1).map(|row| table.cell(row, 0)).filter(|label| !is_gap(label));
        let matched = labels.filter(|label| above.contains(&label_key(label))).count();
        matched > 1 && 2 * matched >= body.len() && !looks_numeric(table.cell(body.start, 0))
    }

    /// A matrix whose rows' labels come again above it, in any order and among other columns.
    fn by_labels(table: &'a Table, side: usize) -> std::result::Result<Self, Option<usize>> {
        let body = table.body();
        let header =
            Some(body.start).filter(|&row| table.row_width(row) <= 2 * body.len() + 20).ok_or(None)?;
        let above = table.cells(header).enumerate().skip(side + 1);
        let mut free: HashMap<String, usize> =
            above.map(|(column, label)| (label_key(label), column)).collect();
        let mut places = Vec::new();
        for row in header + 1..body.end {
            let label = table.cell(row, side);
            let is_second_header = row == header + 1 && !table.cells(row).any(looks_numeric);
            match free.remove(&label_key(label)).filter(|_| !label.is_empty()) {
                Some(column) => places.push((row, column)),
                None if is_summary_label(table.cell(row, 0)) || is_summary_label(label) => {}
                None if is_second_header || table.is_comment(row, 2) => {}
                None => return Err(Some(row)),
            }
        }
        let (labelled, plain): (Vec<_>, Vec<_>) =
            places.iter().partition(|place| is_summary_label(table.cell(place.0, side)));
        places.retain(|place| !labelled.contains(place) || !is_margin(table, place.1, &plain));
        let corner = table.cell(header, side);
        let could_be_costs = looks_numeric(corner)
            || (side == 0
                && is_gap(corner)
                && places.iter().all(|&(row, column)| table.cell(row, column) == corner));
        let (rows, mut columns): (Vec<usize>, Vec<usize>) = places.into_iter().unzip();
        columns.sort_unstable();
        let mut square = Self {
            table,
            order: rows.len(),
            rows,
            columns,
            header: Some(header),
            side: Some(side),
            is_doubtful: false,
        };
        let (is_text, is_sure, is_likely) = square.judge_labels();
        square.is_doubtful = could_be_costs && !is_text;
        let are_labels = if looks_numeric(corner) {
            side == 0 && is_sure
        } else {
            !square.is_doubtful || is_sure || is_likely
        };
        (square.order > 1 && are_labels).then_some(square).ok_or(None)
    }

    /// A symmetric matrix has the same numbers above and beside it too. Tells whether they are text, whether
    /// as costs they would rise steadily and defy the triangle inequality, and whether they dwarf the entries.
    fn judge_labels(&self) -> (bool, bool, bool) {
        let labels = self.row_labels().into_iter().flatten().map(plain).collect::<Option<Vec<f64>>>();
        let Some(labels) = labels else { return (true, false, false) };
        let costs = || {
            pairs(self.order.min(50))
                .filter_map(|(a, b)| Some((labels[a], labels[b], plain(self.cell(a, b))?)))
        };
        let are_ids = labels.iter().all(|label| label.fract() == 0.0) && labels.is_sorted();
        let defies =
            self.order > 2 && costs().all(|(a, b, cost)| (a - b).abs() > 2.0 * cost || cost > 2.0 * (a + b));
        (false, are_ids && defies, are_ids && costs().all(|(a, _, cost)| 5.0 * cost < a))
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
                    && role.fit(&header).is_some_and(|fit| fit.rank < 100 || role.holds == Holds::Amounts)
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
            is_doubtful: false,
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
        cells.clone().any(looks_numeric)
            && cells.all(|cell| is_gap(cell) || looks_numeric(cell) || cell.eq_ignore_ascii_case("x"))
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
                let is_crossed_out = !are_squares && table.cell(row, column).eq_ignore_ascii_case("x");
                let value = if is_crossed_out {
                    None
                } else {
                    numbers.any(row, column, &format_args!("column {}", column + 1))?
                };
                values.push(value.unwrap_or(f64::NAN));
            }
        }
        if self.is_doubtful {
            reading.doubt("its first row and column are read as labels, though they could be costs.");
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

pub fn stray_label(label: &str) -> String {
    format!(
        "the label {} is not above a column, or comes twice; for separate sites and clients, use a link table",
        quoted(label)
    )
}

/// An index from 0 beside labels from 1 nearly matches them.
fn has_counted_rows(table: &Table) -> bool {
    are_positions(&table.body().skip(1).map(|row| table.cell(row, 0)).collect::<Vec<_>>())
}

/// Whether a column holds the sum or the mean of each row's entries. `places` are their rows and columns.
fn is_margin(table: &Table, column: usize, places: &[(usize, usize)]) -> bool {
    let is_summary = |&(row, _): &(usize, usize)| {
        let sum: f64 = places.iter().filter_map(|place| plain(table.cell(row, place.1))).sum();
        let divisors = [1, places.len(), places.len() - 1];
        plain(table.cell(row, column))
            .is_some_and(|own| divisors.iter().any(|&by| (own * by as f64 - sum).abs() <= 1e-2 * sum.abs()))
    };
    places.len() > 2 && places.iter().all(is_summary)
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

/// Empties a diagonal that is one huge number, and doubts other costs that look like marks for no link.
pub fn weigh_markers(values: &mut [f64], order: usize, reading: &mut Reading) {
    let first = values[0];
    let is_filler = |(at, &value): (usize, &f64)| {
        if at % (order + 1) == 0 {
            value == first
        } else {
            value.is_nan() || value == first || 5.0 * value < first
        }
    };
    if order > 2 && first >= 999.0 && first.is_finite() && values.iter().enumerate().all(is_filler) {
        values.iter_mut().step_by(order + 1).for_each(|value| *value = 0.0);
        reading.doubt(format!("the {first} on its diagonal is taken for a filler, and read as 0."));
    }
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
