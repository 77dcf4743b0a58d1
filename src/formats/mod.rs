//! Bytes to model and back, one file a format.
//!
//! [`document`] recognises a file by its content. Nearly every format becomes a [`table::Table`], so
//! that one reader per role serves them all. [`roles`] works out what each document is for, and
//! [`assemble`] builds the data.

mod arcs;
pub mod assemble;
pub mod columns;
mod covariance;
mod dimacs;
pub mod document;
pub mod export;
mod graphml;
pub mod gzip;
pub mod instance;
pub mod link;
mod matrix;
mod nodes;
mod npy;
mod pmed;
pub mod roles;
mod samples;
mod sites;
pub mod table;
mod tntp;
pub mod trips;
mod variables;

use serde::{Deserialize, Serialize};
use web_time::Instant;

use roles::Role;

/// How to read files, where their content does not say.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Columns that are not recognised by themselves.
    pub columns: Vec<ColumnChoice>,
    /// Roles for single files or sheets, by the name that messages give them.
    pub roles: Vec<(String, Role)>,
    /// If a workbook has any of these sheets, its others are ignored.
    pub sheets: Vec<String>,
    /// `'.'` or `','`: the decimal mark, for numbers such as 1,234 that could have either.
    pub decimal: Option<char>,
    /// Every arc can be travelled both ways.
    pub undirected: bool,
    /// Mend a covariance that is not semi-definite instead of refusing it.
    pub repair: bool,
}

/// Names the column that plays a role, such as `mean`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnChoice {
    /// The file or sheet. `None` applies to every table that has the header.
    pub table: Option<String>,
    /// One of the roles that docs/formats.md lists.
    pub role: String,
    /// The header, or the column's number from 1. Empty to use no column.
    pub header: String,
}

impl ColumnChoice {
    /// A choice for every table that has the header.
    pub fn new(role: impl Into<String>, header: impl Into<String>) -> Self {
        Self { table: None, role: role.into(), header: header.into() }
    }
}

/// How far the reading of a large file has come.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadProgress {
    /// The file or sheet.
    pub name: String,
    /// From 0 to 1.
    pub fraction: f64,
}

/// Seconds between reports of progress. A file that is read sooner gets none.
const PROGRESS_PERIOD: f64 = 0.1;

/// What every reader needs besides its table.
pub struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub warnings: Vec<crate::error::Message>,
    /// The unit that a header gives the costs, as in `Mean (min)`.
    pub unit: Option<String>,
    /// The header found for each role, by table.
    pub columns: Vec<(String, &'static str, String)>,
    pub observer: Option<&'a mut dyn FnMut(ReadProgress)>,
    last_report: Instant,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            warnings: Vec::new(),
            unit: None,
            columns: Vec::new(),
            observer: None,
            last_report: Instant::now(),
        }
    }

    pub fn report(&mut self, name: &str, fraction: f64) {
        if let Some(observer) = &mut self.observer
            && self.last_report.elapsed().as_secs_f64() >= PROGRESS_PERIOD
        {
            observer(ReadProgress { name: name.to_owned(), fraction });
            self.last_report = Instant::now();
        }
    }
}
