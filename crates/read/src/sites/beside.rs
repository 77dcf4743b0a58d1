//! What stands beside a matrix of costs: the positions and the terms of its places.

use surefoot_model::error::Result;
use surefoot_model::places::Places;

use crate::columns::Columns;
use crate::headers::roles::{Column, POINTS};
use crate::table::Table;
use crate::table::evidence::Evidence;
use crate::{Reading, coordinates, nodes};

/// An empty table that writes its numbers as this one's first rows do.
fn part_of(table: &Table) -> Table {
    let mut own = Table::new(&table.name, table.separator);
    *own.hints.evidence = Evidence::of((0..table.len().min(50)).flat_map(|row| table.cells(row).skip(1)));
    own
}

/// A table of these labelled rows, with only the `others` of their columns.
pub fn columns<'a>(
    table: &'a Table,
    header: usize,
    rows: impl Iterator<Item = (usize, &'a str)>,
    others: &[usize],
) -> Result<Table> {
    let mut own = part_of(table);
    for (row, label) in [(header, "id")].into_iter().chain(rows) {
        own.push(
            table.line(row),
            [label].into_iter().chain(others.iter().map(|&column| table.cell(row, column))),
        )?;
    }
    Ok(own)
}

/// The same for labelled columns and the `others` of their rows, turned so that a place has a row.
pub fn rows<'a>(
    table: &'a Table,
    side: usize,
    columns: impl Iterator<Item = (usize, &'a str)>,
    others: &[usize],
) -> Result<Table> {
    let (mut own, line) = (part_of(table), others.first().map_or(1, |&row| table.line(row)));
    for (column, label) in [(side, "id")].into_iter().chain(columns) {
        own.push(line, [label].into_iter().chain(others.iter().map(|&row| table.cell(row, column))))?;
    }
    Ok(own)
}

/// Reads such a table, and adds its columns to those of the matrix.
pub fn describe(own: &Table, places: &mut Places, takes: &[Column], reading: &mut Reading) -> Result<()> {
    let columns = Columns::find(own, POINTS, reading.options);
    if !coordinates::are_present(&columns) && !takes.iter().any(|&role| columns.has(&[role])) {
        return Ok(());
    }
    let matrix = reading.account().clone();
    nodes::locate(own, &mut [places], takes, reading)?;
    let account = reading.account();
    let found = std::mem::replace(account, matrix);
    found
        .columns
        .iter()
        .filter(|column| column.0 != "id")
        .for_each(|(role, header)| account.uses(role, header));
    account.units.extend(found.units);
    Ok(())
}
