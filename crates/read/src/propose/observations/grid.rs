//! Where the values of a wide table of observations stand.

use crate::headers::Header;
use crate::values::units::Unit;

/// A row or a column that holds one variable's values.
pub struct Series {
    pub at: usize,
    pub variable: usize,
    pub unit: Option<Unit>,
}

pub struct Grid {
    pub series: Vec<Series>,
    /// Each observation's column or row, with its label.
    pub times: Vec<(usize, String)>,
    pub has_series_as_rows: bool,
    /// What the headers say that the values are.
    pub caption: Header,
    /// A header says that the times are in UTC.
    pub is_utc: bool,
}
