//! A matrix whose rows and columns are different places.

use std::collections::HashSet;
use std::ops::Range;

use super::{Square, are_positions, label_key};
use crate::headers::roles::{Column, LAT, LINK_MEAN, LON, PLACE_ID, SD, Sureness, TERMS, X, Y};
use crate::headers::{Header, split, words};
use crate::plan::Side;
use crate::table::Table;
use crate::table::numbers::{is_gap, looks_numeric, plain};
use crate::table::remarks::is_summary_label;
use crate::values::units::Unit;

const ORIGINS: &str = "from origin origins source";
const DESTINATIONS: &str = "to destination destinations dest target";
/// Rows are judged by this many of them.
const SAMPLE_ROWS: usize = 20;

pub struct Rectangle<'a> {
    pub table: &'a Table,
    /// The row and the column of the labels.
    pub header: Option<usize>,
    pub side: Option<usize>,
    /// The row of units below the labels.
    pub units: Option<usize>,
    /// Of the table: those of the entries, those that describe the places, and the rows that are neither.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    pub other_rows: Vec<usize>,
    pub other_columns: Vec<usize>,
    pub summaries: Vec<usize>,
}

fn is_text(cell: &str) -> bool {
    !is_gap(cell) && !looks_numeric(cell) && !cell.eq_ignore_ascii_case("x")
}

/// Whether a cell says what the labels or the entries are, and so is no label itself.
fn is_corner(cell: &str) -> bool {
    let lists = [words::SITE, words::CLIENT, words::PLACE, words::NODE, words::KEY, ORIGINS, DESTINATIONS];
    let header = Header::new(cell);
    cell.contains('\\')
        || header.name == "unnamed0"
        || header
            .is_made_of(&[&lists[..], &["name label", words::COST, words::TIME, words::DISTANCE]].concat())
        || (header.unit.is_some() && header.unknown_words() == 0 && header.name.len() > 1 && is_text(cell))
}

/// Whether a label stands for what describes the places, such as their demand. `demand 1` beside `demand 2` is a place.
fn describes(label: &str, all: &[&str], roles: &[Column]) -> bool {
    let (header, shape) = (Header::new(label), |label: &str| label.replace(|c: char| c.is_ascii_digit(), ""));
    let fits = |role: &Column| {
        role.fit(&header).is_some_and(|fit| fit.sureness == Sureness::Spelt || TERMS.contains(role))
    };
    roles.iter().any(fits)
        && !all.iter().take(SAMPLE_ROWS).any(|other| *other != label && shape(other) == shape(label))
}

/// The row and the column of the labels.
fn find_labels(table: &Table, body: Range<usize>) -> (Option<usize>, Option<usize>) {
    let top: Vec<&str> = table.cells(body.start).collect();
    let down = |column: usize| body.clone().skip(1).map(move |row| table.cell(row, column));
    let (corner, above, beside) = (top[0], &top[1..], down(0).collect::<Vec<_>>());
    let are_ids = |cells: &[&str]| {
        cells.iter().all(|cell| cell.parse::<u64>().is_ok())
            && cells.iter().collect::<HashSet<_>>().len() == cells.len()
    };
    let are_named = |cells: &[&str]| {
        !cells.is_empty() && 2 * cells.iter().filter(|cell| is_text(cell)).count() >= cells.len()
    };
    // An empty corner can also be a link that is forbidden.
    let has_corner = is_corner(corner)
        || (corner.is_empty() && table.has_sure_header())
        || (is_gap(corner)
            && (are_named(&beside) || (are_ids(&beside) && (are_ids(above) || are_named(above)))));
    let is_numbered = (above.len() > 2 && is_text(corner) && are_positions(above))
        || (top.len() > 2 && corner == "0" && are_positions(&top));
    let has_header = has_corner || are_named(above) || is_numbered;
    let has_side = has_corner
        || are_named(&beside)
        || (beside.is_empty() && is_text(corner))
        || (has_header && is_text(corner) && beside.len() > 2 && are_positions(&beside));
    let last = above.len();
    if has_header && !has_side && last > 1 && is_text(top[last]) && down(last).all(is_text) {
        return (Some(body.start), Some(last));
    }
    // pandas writes its own numbers before the labels.
    let is_indexed = corner.is_empty() && !are_named(&beside) && down(1).all(is_text);
    (has_header.then_some(body.start), has_side.then_some(usize::from(is_indexed)))
}

impl<'a> Rectangle<'a> {
    pub fn find(table: &'a Table) -> Option<Self> {
        let mut body = Some(table.body()).filter(|body| !body.is_empty())?;
        // A row above the labels can group the columns, and one below them can give units.
        let is_bare = |row: usize| row + 1 < table.len() && !table.cells(row).any(looks_numeric);
        let has_two_headers = body.len() > 2 && is_bare(body.start) && is_bare(body.start + 1);
        let is_units = |cell: &str| is_gap(cell) || Unit::parse(cell).is_some();
        let is_below = |&row: &usize| {
            has_two_headers && !is_text(table.cell(row, 0)) && table.cells(row).skip(1).all(is_units)
        };
        let units = Some(body.start + 1).filter(is_below);
        body.start += usize::from(
            has_two_headers && units.is_none() && table.cells(body.start + 1).skip(1).all(is_text),
        );
        let (top, width) = (table.cells(body.start).collect::<Vec<_>>(), table.width(body.clone()));
        let (header, side) = find_labels(table, body.clone());
        let has_header = header.is_some();

        let lines = body.start + usize::from(has_header) + usize::from(units.is_some())..body.end;
        let labels: Vec<&str> =
            side.iter().flat_map(|&side| lines.clone().map(move |row| table.cell(row, side))).collect();
        let label = |row: usize| side.map_or("", |side| table.cell(row, side));
        let (summaries, lines): (Vec<usize>, Vec<usize>) =
            lines.partition(|&row| table.is_comment(row, width) || is_summary_label(label(row)));
        let (other_rows, rows): (Vec<usize>, Vec<usize>) =
            lines.into_iter().partition(|&row| describes(label(row), &labels, &TERMS));
        let sample = |column: usize| rows.iter().take(SAMPLE_ROWS).map(move |&row| table.cell(row, column));
        let attributes = [&TERMS[..], &[X, Y, LON, LAT, PLACE_ID]].concat();
        let is_other = |&column: &usize| {
            let title = top.get(column).copied().filter(|_| has_header).unwrap_or("");
            let is_worded = has_header
                && 2 * sample(column).filter(|cell| is_text(cell)).count() > sample(column).count();
            let is_index = column == 0 && side == Some(1);
            is_index || is_worded || is_summary_label(title) || describes(title, &top, &attributes)
        };
        let width = if has_header { top.len() } else { width };
        let (other_columns, columns): (Vec<usize>, Vec<usize>) =
            (0..width).filter(|&column| Some(column) != side).partition(is_other);

        // A table of links that is not recognised has repeated labels, or a column that is called a cost.
        let is_amount = |&column: &usize| {
            let header = Header::new(top.get(column).copied().filter(|_| has_header).unwrap_or(""));
            [LINK_MEAN, SD]
                .iter()
                .any(|role| role.fit(&header).is_some_and(|fit| fit.sureness == Sureness::Spelt))
        };
        let cells = || columns.iter().take(100).flat_map(|&column| sample(column));
        let is_matrix =
            3 * labels.iter().collect::<HashSet<_>>().len() > 2 * labels.len() || labels.is_empty();
        let is_matrix = is_matrix
            && !columns.iter().take(100).any(is_amount)
            && cells().filter(|cell| looks_numeric(cell)).count()
                > 2 * cells().filter(|cell| is_text(cell)).count();
        is_matrix.then_some(Self {
            table,
            header,
            side,
            units,
            rows,
            columns,
            other_rows,
            other_columns,
            summaries,
        })
    }

    /// The matrix that stands in these columns, beside others that describe its rows.
    pub fn of_block(
        table: &'a Table,
        header: Option<usize>,
        side: Option<usize>,
        columns: Range<usize>,
    ) -> Self {
        let body = table.body();
        let width = table.width(body.clone());
        let is_summary = |&row: &usize| {
            table.is_comment(row, width) || side.is_some_and(|side| is_summary_label(table.cell(row, side)))
        };
        let (summaries, rows) = (header.map_or(body.start, |row| row + 1)..body.end).partition(is_summary);
        let other_columns =
            (0..width).filter(|column| !columns.contains(column) && Some(*column) != side).collect();
        Self {
            table,
            header,
            side,
            units: None,
            rows,
            columns: columns.collect(),
            other_rows: Vec::new(),
            other_columns,
            summaries,
        }
    }

    pub fn corner(&self) -> Option<&'a str> {
        self.header.zip(self.side).map(|(row, column)| self.table.cell(row, column))
    }

    pub fn row_labels(&self) -> Option<Vec<&'a str>> {
        self.side.map(|column| self.rows.iter().map(|&row| self.table.cell(row, column)).collect())
    }

    pub fn column_labels(&self) -> Option<Vec<&'a str>> {
        self.header.map(|row| self.columns.iter().map(|&column| self.table.cell(row, column)).collect())
    }

    /// What the corner says that the rows are. In `site\client`, that is the first word.
    pub fn stated_rows(&self) -> Option<Side> {
        let side = |word: &String| {
            let by_end = [(ORIGINS, Side::Sites), (DESTINATIONS, Side::Clients)];
            Side::of(word).or(by_end.into_iter().find(|end| words::is_in(end.0, word)).map(|end| end.1))
        };
        let corner = Header::new(self.corner()?);
        // "Distance to store" is about the columns.
        corner.words.iter().find_map(side).filter(|_| corner.quantity().is_none() || !corner.has("to from"))
    }

    /// The labels of one side that the other lacks, if most labels of the shorter side come again.
    pub fn strays(&self) -> Option<Vec<&'a str>> {
        let mut sides = [self.row_labels()?, self.column_labels()?];
        sides.sort_by_key(Vec::len);
        let [short, long] = sides;
        let known: HashSet<String> = short.iter().map(|label| label_key(label)).collect();
        let strays: Vec<&str> =
            long.iter().copied().filter(|label| !known.contains(&label_key(label))).collect();
        (2 * (long.len() - strays.len()) > short.len()).then_some(strays)
    }

    /// Whether sites and clients are different places, though both are numbered from 1.
    pub fn is_numbered_apart(&self, square: &Square) -> bool {
        let names_a_side = |corner: &str| split(corner).iter().any(|word| Side::of(word).is_some());
        self.corner().is_some_and(names_a_side)
            && self.row_labels().is_some_and(|labels| are_positions(&labels))
            && !has_diagonal(square)
    }

    /// Whether it is likelier than the square that the table may also be, or was meant to be.
    pub fn is_likelier_than(&self, square: Option<&Square>) -> bool {
        let is_stated = self.corner().is_some_and(|corner| Side::of(corner).is_some());
        let has_typo =
            self.rows.len() == self.columns.len() && self.strays().is_some_and(|strays| !strays.is_empty());
        let Some(square) = square else { return is_stated || !has_typo };
        let is_alike = self.rows == square.rows && self.columns == square.columns;
        match (square.row_labels(), square.column_labels()) {
            _ if square.has_same_labels() => self.is_numbered_apart(square),
            (Some(_), Some(_)) if is_stated => true,
            (Some(rows), Some(columns)) if !are_positions(&rows) && !are_positions(&columns) => !has_typo,
            (Some(_), Some(_)) => !has_diagonal(square),
            _ => !is_alike && !has_diagonal(square),
        }
    }
}

/// Whether the diagonal looks like the costs from places to themselves: all alike, or the least of their rows.
fn has_diagonal(square: &Square) -> bool {
    let (all, value) = (0..square.order.min(SAMPLE_ROWS), |row, column| plain(square.cell(row, column)));
    all.clone().all(|at| value(at, at).unwrap_or(0.0) == value(0, 0).unwrap_or(0.0))
        || (square.order > 3
            && all.clone().all(|row| {
                all.clone()
                    .all(|column| value(row, column).is_none() || value(row, row) <= value(row, column))
            }))
}
