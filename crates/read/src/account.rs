//! What was read from each table, as a value.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::role::Role;

/// The reasons for leaving rows out that several readers share.
pub mod reason {
    pub const FILTERED: &str = "filtered out";
    pub const OUTSIDE: &str = "about other ids";
    pub const OUT_OF_PERIOD: &str = "outside the days or hours";
    pub const NO_VALUE: &str = "without a value";
    pub const REPEATED: &str = "repeated";
    pub const COMBINED: &str = "combined with another";
    pub const HEADERS: &str = "repeated headers";
    pub const SUMMARIES: &str = "summaries or footnotes";
}

/// How a file or a sheet was understood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TableReading {
    /// The file or sheet.
    pub name: String,
    /// What it is used for.
    pub role: Role,
    /// A few words, such as "a row for each arc".
    pub layout: String,
    /// The rows that are used, if it was read to its end.
    pub rows: Option<usize>,
    /// The header of each column role. A column with no header goes by its number from 1.
    pub columns: BTreeMap<String, String>,
    /// The unit of each column role that has a known one.
    pub units: BTreeMap<String, String>,
    /// The headers of the columns that are not used.
    pub ignored: Vec<String>,
    /// The number of rows that are left out, by reason.
    pub left_out: BTreeMap<String, usize>,
}

impl TableReading {
    pub(super) fn new(name: &str, role: Role, layout: &str) -> Self {
        let (rows, columns, units, ignored, left_out) = Default::default();
        Self {
            name: name.to_owned(),
            role,
            layout: layout.to_owned(),
            rows,
            columns,
            units,
            ignored,
            left_out,
        }
    }

    /// Forgets what the headers alone suggested.
    pub(super) fn restart(&mut self) {
        (self.columns, self.units, self.ignored) = Default::default();
    }

    pub(super) fn uses(&mut self, role: &str, header: &str) {
        self.columns.insert(role.to_owned(), header.to_owned());
        self.ignored.retain(|ignored| ignored != header);
    }

    /// For a column that turns out not to be used.
    pub(super) fn drops(&mut self, role: &str) {
        self.ignored.extend(self.columns.remove(role));
        self.units.remove(role);
    }

    pub(super) fn measures(&mut self, role: &str, unit: Option<super::values::units::Unit>) {
        self.units.extend(unit.map(|unit| (role.to_owned(), unit.symbol.to_owned())));
    }

    pub(super) fn leaves_out(&mut self, count: usize, reason: &str) {
        if count > 0 {
            *self.left_out.entry(reason.to_owned()).or_default() += count;
        }
    }
}
