//! The layout of a table of observations, which follows from where it names the arcs, links or clients.

mod by_column;
pub mod by_row;
pub mod grid;
pub mod keys;
pub mod labels;
pub mod long;
mod roles;

use grid::Grid;
use keys::Key;
use long::LongColumns;
use roles::{MAIN_ROLES, find_columns};
use surefoot_model::error::Result;

use crate::Reading;
use crate::headers::roles::{LONG_DEMAND, LONG_SAMPLES, VALUE, WHEN};
use crate::plan::Layout;
use crate::table::Table;
use crate::variables::Variables;

/// `None` unless the table has a row for each value. Only its first rows need to be in memory.
pub fn as_long<'a>(
    table: &'a Table,
    variables: &Variables,
    reading: &mut Reading,
) -> Result<Option<(LongColumns<'a>, Key)>> {
    let roles = if reading.is_demand { LONG_DEMAND } else { LONG_SAMPLES };
    let mut columns = find_columns(table, roles, MAIN_ROLES, reading);
    let names_variables =
        |row: usize| table.cells(row).filter(|cell| variables.find(cell).is_some()).count() > 1;
    let stated = table.plan().layout;
    let is_stated = stated == Some(Layout::Values);
    if matches!(stated, Some(Layout::ByColumn | Layout::ByRow))
        || (!is_stated && columns.header_row.is_some_and(names_variables))
    {
        return Ok(None);
    }
    let found = Key::find(&columns, variables);
    if found.is_some() {
        long::complete_roles(&mut columns, reading.is_demand);
    }
    // The first piece of a long table can be all about other arcs.
    let Some(key) = found.or_else(|| Key::by_headers(&columns)) else {
        return if is_stated { Err(long::about_other_ids(table, variables)) } else { Ok(None) };
    };
    if !is_stated && !columns.has(&[WHEN, VALUE]) && !found.is_some_and(|key| key.repeats(&columns)) {
        return Ok(None);
    }
    reading.decide_layout(
        table,
        Layout::Values,
        "its rows name what was observed, and have a time or come again",
    );
    key.adopt(&mut columns);
    Ok(Some((long::settle(columns, reading)?, key)))
}

pub fn as_grid(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Grid> {
    let stated = table.plan().layout;
    if stated != Some(Layout::ByColumn)
        && let Some(grid) = by_row::find(table, variables, reading)?
    {
        reading.decide_layout(table, Layout::ByRow, "the ids stand in a column");
        return Ok(grid);
    }
    reading.decide_layout(table, Layout::ByColumn, "the ids stand in no column");
    by_column::find(table, variables, reading)
}
