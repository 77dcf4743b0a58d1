//! The columns that say which arc or link a row is about, checked against the ids that there are.

use std::collections::HashSet;

use surefoot_model::error::{Remedy, Result, error, quoted};

use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, CLIENT, Column, FROM, SITE, Sureness, TO};
use crate::headers::words;
use crate::variables::Variables;

const SAMPLE_ROWS: usize = 2000;
const MOST_COLUMNS: usize = 30;
const PAIRS: [[Column; 2]; 2] = [[FROM, TO], [SITE, CLIENT]];

#[derive(Clone, Copy)]
pub enum Key {
    Id(usize),
    Ends([Column; 2], [usize; 2]),
}

impl Key {
    /// The key that the headers promise, whatever the values.
    pub fn by_headers(columns: &Columns) -> Option<Self> {
        columns.get(ARC_ID).map(Self::Id).or_else(|| Self::pairs(columns).next())
    }

    fn pairs(columns: &Columns) -> impl Iterator<Item = Self> {
        PAIRS.iter().filter_map(|&[a, b]| Some(Self::Ends([a, b], [columns.get(a)?, columns.get(b)?])))
    }

    /// The key that names the most rows, among those that the headers suggest if any of them names one.
    pub fn find(columns: &Columns, variables: &Variables) -> Option<Self> {
        if columns.is_chosen(ARC_ID) {
            return columns.get(ARC_ID).map(Self::Id);
        }
        let sample = || columns.rows.clone().step_by(1 + columns.rows.len() / SAMPLE_ROWS);
        let best = |keys: Vec<Self>, least: usize| {
            let hits = |key: Self| {
                sample().filter(|&row| matches!(key.variable(columns, row, variables), Ok(Some(_)))).count()
            };
            let scored = keys.into_iter().rev().map(|key| (hits(key), key));
            scored.max_by_key(|entry| entry.0).filter(|entry| entry.0 >= least).map(|entry| entry.1)
        };
        // Numbers match ids by chance, so a column of them needs a header that says that it holds ids.
        let may_hold_ids = |&column: &usize| {
            let header = &columns.headers[column];
            !columns.profile(column).is_numeric
                || (header.has(words::KEY) || header.has(words::ARC)) && !header.has("index unnamed")
        };
        let others = || {
            columns
                .unused()
                .take(MOST_COLUMNS)
                .chain(columns.get(SITE))
                .filter(may_hold_ids)
                .map(Self::Id)
                .collect()
        };
        best(Self::pairs(columns).chain(columns.candidates(ARC_ID).map(Self::Id)).collect(), 1)
            .or_else(|| best(others(), sample().count().div_ceil(4).max(1)))
    }

    pub fn roles(&self) -> &[Column] {
        match self {
            Self::Id(_) => &[ARC_ID],
            Self::Ends(roles, _) => roles,
        }
    }

    /// Leaves the other keys' columns unused.
    pub fn adopt(self, columns: &mut Columns) {
        let others = [ARC_ID].iter().chain(PAIRS.as_flattened()).filter(|role| !self.roles().contains(role));
        others.for_each(|&role| columns.release(role));
        if let Self::Id(column) = self
            && columns.get(ARC_ID) != Some(column)
        {
            columns.set(ARC_ID, column, Sureness::Worded, "its values are the ids that the other data has");
        }
    }

    fn cells<'a>(self, columns: &Columns<'a>, row: usize) -> [&'a str; 2] {
        match self {
            Self::Id(column) => [columns.table.cell(row, column), ""],
            Self::Ends(_, ends) => ends.map(|column| columns.table.cell(row, column)),
        }
    }

    /// Whether many rows are about the same thing as an earlier one.
    pub fn repeats(self, columns: &Columns) -> bool {
        let different: HashSet<_> = columns.rows.clone().map(|row| self.cells(columns, row)).collect();
        3 * different.len() <= 2 * columns.rows.len()
    }

    /// `None` if the row is about something outside the data.
    pub fn variable(self, columns: &Columns, row: usize, variables: &Variables) -> Result<Option<usize>> {
        let [first, second] = self.cells(columns, row);
        match self {
            Self::Id(_) => Ok(variables.find(first)),
            Self::Ends(..) => variables
                .between(first, second)
                .map(|found| {
                    found.ok_or_else(|| {
                        let cause = error!(
                            Ambiguous,
                            "several arcs run from {} to {}",
                            quoted(first),
                            quoted(second)
                        );
                        columns
                            .table
                            .error_at(row, cause)
                            .remedy(Remedy::column("id", "name a column of arc ids"))
                    })
                })
                .transpose(),
        }
    }

    pub fn in_words(self, columns: &Columns, row: usize) -> String {
        match self.cells(columns, row) {
            [id, ""] => id.to_owned(),
            [first, second] => format!("{first} → {second}"),
        }
    }
}
