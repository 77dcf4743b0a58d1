//! How a table was read.

use surefoot_model::math::sorting::CompactSort;
use surefoot_model::words::{count, counted};
use surefoot_read::TableReading;

/// The roles that come first in a list of columns.
const KEYS: [&str; 14] =
    ["id", "name", "from", "to", "site", "client", "time", "clock", "x", "lon", "y", "lat", "mean", "value"];

/// A table's layout, with the rows that are used and those that are not.
pub fn layout(read: &TableReading) -> String {
    let used = read.rows.map(|rows| counted(rows, "row"));
    let left_out = read.left_out.iter().map(|(reason, rows)| format!("{} {reason}", count(*rows)));
    let rows: Vec<String> = used.into_iter().chain(left_out).collect();
    if rows.is_empty() { read.layout.clone() } else { format!("{} ({})", read.layout, rows.join(", ")) }
}

pub struct UsedColumn<'a> {
    pub role: &'a str,
    pub header: &'a str,
    pub unit: Option<&'a str>,
}

pub fn used_columns(read: &TableReading) -> Vec<UsedColumn<'_>> {
    let unit = |role: &str| read.units.get(role).map(String::as_str);
    let mut columns: Vec<_> =
        read.columns.iter().map(|(role, header)| UsedColumn { role, header, unit: unit(role) }).collect();
    // The values of a grid have a unit but no header.
    for role in read.units.keys().filter(|role| !read.columns.contains_key(*role)) {
        columns.push(UsedColumn { role, header: role, unit: unit(role) });
    }
    columns.compact_sort_by_key(|column| {
        KEYS.iter().position(|&role| role == column.role).unwrap_or(KEYS.len())
    });
    columns
}
