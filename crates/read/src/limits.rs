//! The largest files accepted, beside the model's own limits.

use surefoot_model::error::{Error, Result, error};

pub use surefoot_model::limits::*;

/// A table's size. The widest has a column for each link, and the longest a row for each observed value.
pub const COLUMNS: usize = LINKS + 100;
pub const ROWS: usize = OBSERVED_VALUES + 100;
pub const CELLS: usize = 1 << 27;
pub const ROW_BYTES: usize = 200_000_000;
/// One string of an instance file, and all the ids of a file together, each of which is held several times.
pub const STRING_BYTES: usize = 1_000_000;
pub const ID_BYTES: usize = 400_000_000;
/// Distinct times in a long table.
pub const TIMES: usize = 5_000_000;
pub const TRIPS: usize = 5_000_000;
/// One file, after decompression, and a table that is read in pieces.
pub const FILE_BYTES: usize = 1_000_000_000;
pub const STREAM_BYTES: u64 = 10_000_000_000;
/// A header is looked for among this many rows, and a role among this many columns.
pub const TITLE_ROWS: usize = 30;
pub const ROLE_COLUMNS: usize = 1000;

/// For a count that is still rising as a file is read.
#[inline]
pub fn check_so_far(count: usize, limit: usize, what: &str) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(too_many(limit, what)) }
}

#[cold]
fn too_many(limit: usize, what: &str) -> Error {
    error!(TooLarge, "it has more {what} than the limit of {limit}")
}
