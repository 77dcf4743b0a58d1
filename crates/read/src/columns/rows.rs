//! Sets aside the rows that are no data: units, comments, repeats of the header, footnotes and summaries.

use surefoot_model::error::Result;

use super::Columns;
use crate::Reading;
use crate::account::reason::{HEADERS, SUMMARIES};
use crate::headers::roles::{CLIENT, Column, Holds};
use crate::headers::{has_word, is_exported_answer};
use crate::table::Table;
use crate::table::numbers::{is_gap, plain};
use crate::table::remarks::{is_summary_label, speaks_of_summary};

const COMMENTS: &str = "comments";
const OPENINGS: &str = "for opening a centre";
/// Summaries that have every cell filled are looked for in the first row, and among this many last ones.
const LAST_ROWS: usize = 10;

impl<'a> Columns<'a> {
    /// The same roles in a later piece of the table.
    pub fn continued<'b>(&self, piece: &'b Table, is_first: bool) -> Columns<'b>
    where
        'a: 'b,
    {
        let rows = if is_first { self.rows.start } else { 0 }..piece.len();
        Columns { table: piece, rows, skipped: Vec::new(), ..self.clone() }
    }

    fn numeric_columns(&self) -> Vec<usize> {
        let numeric = self
            .found
            .iter()
            .filter(|found| found.role.is_amount() || found.role.holds == Holds::Coordinates);
        numeric.map(|found| found.column).collect()
    }

    pub(super) fn read_second_header(&mut self, reading: &mut Reading) {
        let (numeric, row) = (self.numeric_columns(), self.rows.start);
        let is_candidate = self.header_row.is_some() && !self.rows.is_empty() && !self.repeats_header(row);
        let Some(units) = is_candidate.then(|| self.table.second_header(row, &numeric)).flatten() else {
            return;
        };
        if units.iter().all(Option::is_none) {
            reading.doubt(format!("row {} is taken for a second header, and skipped.", self.table.line(row)));
        }
        for (column, unit) in numeric.into_iter().zip(units) {
            self.headers[column].unit = unit.or(self.headers[column].unit);
        }
        reading.account().leaves_out(1, HEADERS);
        self.rows.start += 1;
    }

    /// Hides a row of units, so that ids can be chosen before the table is accepted.
    pub fn look_past_units(&mut self) {
        let (numeric, row) = (self.numeric_columns(), self.rows.start);
        let is_units = self.header_row.is_some()
            && !self.rows.is_empty()
            && self.table.second_header(row, &numeric).is_some();
        self.skipped = Vec::from_iter(is_units.then_some(row));
    }

    fn repeats_header(&self, row: usize) -> bool {
        let is_same =
            |(column, title): (usize, &&str)| title.eq_ignore_ascii_case(self.table.cell(row, column));
        !self.titles.is_empty() && self.titles.iter().enumerate().all(is_same)
    }

    /// Also refuses a row that is wider than the header.
    pub fn screen(&mut self, keys: &[Column], reading: &mut Reading) -> Result<()> {
        let table = self.table;
        let width = match self.titles.len() {
            0 => table.width(self.rows.clone()),
            crate::limits::ROLE_COLUMNS => usize::MAX,
            width => width,
        };
        let keys: Vec<(Column, usize)> = keys.iter().filter_map(|&key| Some((key, self.get(key)?))).collect();
        self.skipped.clear();
        let mut summaries = Vec::new();
        // An exported answer has a row for each fixed cost, which its links repeat in a column.
        let has_openings = is_exported_answer(&self.headers) && self.has(&[CLIENT]);
        for row in self.rows.clone() {
            let reason = match () {
                () if table.is_comment(row, self.width()) => COMMENTS,
                () if self.repeats_header(row) => HEADERS,
                () if table.row_width(row) == 1 && table.is_footnote(row, self.width()) => SUMMARIES,
                () if has_openings && self.cell(row, CLIENT).is_empty() => OPENINGS,
                () if self.is_summary(row, &keys) => SUMMARIES,
                () => {
                    table.check_width(row, width)?;
                    continue;
                }
            };
            summaries.extend((reason == SUMMARIES).then_some(row));
            reading.account().leaves_out(1, reason);
            self.skipped.push(row);
        }
        reading.doubt_summaries(table, &summaries);
        Ok(())
    }

    /// A place can be called Total, so a label alone proves nothing.
    fn is_summary(&self, row: usize, keys: &[(Column, usize)]) -> bool {
        let cell = |column: usize| self.table.cell(row, column);
        let is_blank = |column: usize| matches!(cell(column), "" | "-" | "–");
        let lacks_key = keys.iter().any(|key| is_blank(key.1));
        let is_late = row + LAST_ROWS >= self.rows.end || row == self.rows.start;
        if keys.iter().any(|&(key, column)| key.holds == Holds::Dates && speaks_of_summary(cell(column))) {
            return true;
        } else if !lacks_key && !is_late {
            return false;
        }
        let names = self
            .found
            .iter()
            .filter(|found| ["id", "name"].contains(&found.role.name))
            .map(|found| found.column);
        let is_name = |column: usize| {
            column == 0 || keys.iter().any(|key| key.1 == column) || names.clone().any(|name| name == column)
        };
        let label = (0..self.width())
            .filter(|&column| lacks_key || is_name(column))
            .map(cell)
            .find(|cell| is_summary_label(cell) || (lacks_key && has_word(cell, "total subtotal")));
        let Some(label) = label else {
            return is_late
                && !keys.is_empty()
                && keys.iter().all(|key| is_blank(key.1))
                && self.sums_up(row);
        };
        let is_place = || {
            let others = self.rows.clone().filter(|&other| other != row);
            others.into_iter().any(|other| keys.iter().any(|key| self.table.cell(other, key.1) == label))
        };
        let is_all = |key: &(Column, usize)| is_summary_label(cell(key.1));
        lacks_key || (!is_place() && ((keys.len() > 1 && keys.iter().all(is_all)) || self.sums_up(row)))
    }

    /// Whether one of its amounts is the sum of the other rows', or all its numbers are their means.
    fn sums_up(&self, row: usize) -> bool {
        let labels: Vec<usize> =
            (0..self.width()).filter(|&column| is_summary_label(self.table.cell(row, column))).collect();
        let is_plain = |&other: &usize| {
            other != row && !labels.iter().any(|&column| is_summary_label(self.table.cell(other, column)))
        };
        let others: Vec<usize> = self.data_rows().filter(is_plain).collect();
        let compared = |column: usize| {
            let own = plain(self.table.cell(row, column)).filter(|&own| own != 0.0)?;
            let sum: f64 = others.iter().filter_map(|&other| plain(self.table.cell(other, column))).sum();
            let is_near = |value: f64| (own - value).abs() <= 1e-3 * own.abs();
            Some((is_near(sum), is_near(sum / others.len() as f64)))
        };
        let filled =
            self.numeric_columns().into_iter().filter(|&column| !is_gap(self.table.cell(row, column)));
        let found: Vec<(bool, bool)> = filled.filter_map(compared).collect();
        let is_summed = found.len() > 1 && found.iter().all(|found| found.0);
        let is_amount_summed = is_summed
            || self
                .found
                .iter()
                .any(|found| found.role.is_amount() && compared(found.column).is_some_and(|c| c.0));
        let is_total = self.table.cells(row).any(|cell| cell.to_lowercase().contains("total"));
        others.len() >= 2
            && (is_amount_summed || (!is_total && !found.is_empty() && found.iter().all(|found| found.1)))
    }
}
