//! Finds a matrix by its labels, among other rows and columns.

use std::collections::{HashMap, HashSet};

use surefoot_model::costs::pairs;
use surefoot_model::error::{Remedy, Result, quoted};
use surefoot_model::ids::loose;

use super::{Square, are_positions};
use crate::headers::Header;
use crate::headers::roles::{Holds, POINTS};
use crate::table::Table;
use crate::table::numbers::{is_gap, looks_numeric, plain};
use crate::table::remarks::is_summary_label;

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
    pub(super) fn by_labels(table: &'a Table, side: usize) -> std::result::Result<Self, Option<usize>> {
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
            is_block: false,
        };
        let (is_text, is_sure, is_likely) = square.judge_labels();
        square.is_doubtful = could_be_costs && !is_text && !table.has_sure_header();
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
    pub(super) fn check_other_columns(&self) -> Result<()> {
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
            let cause = format!("it must be a square matrix, but its column {} has no row. Remove it, or for separate sites and clients write site or client in the corner", quoted(title(column)));
            Err(self.table.error(cause))
        })
    }
}

pub fn stray_label(label: &str) -> String {
    format!(
        "the label {} is not above a column, or comes twice; for separate sites and clients, write site or client in the corner",
        quoted(label)
    )
}

/// An index from 0 beside labels from 1 nearly matches them.
pub(super) fn has_counted_rows(table: &Table) -> bool {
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

pub const SAME_LABEL: &str = "What does a label mean that comes twice?";

pub fn keep_apart() -> Remedy {
    Remedy::plan("repeats", "apart", "read a repeated label as another place")
}
