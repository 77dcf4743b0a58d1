//! Tables of positions: node tables, and the points of a location problem.

use super::Reading;
use super::columns::{Column, Columns, LAT, LON, NAME, NODES, PLACE_ID, X, Y};
use super::table::Table;
use super::table::numbers::Numbers;
use crate::error::Result;
use crate::model::places::{Places, check_on_globe};

pub struct Coordinates<'a> {
    pub geographic: bool,
    table: &'a Table,
    axes: [(&'static str, usize); 2],
    pub numbers: Numbers<'a>,
}

pub fn has_coordinates(columns: &Columns) -> bool {
    columns.has(&[X, Y]) || columns.has(&[LON, LAT])
}

impl<'a> Coordinates<'a> {
    /// `also` are the table's other numeric roles.
    pub fn new(columns: &Columns<'a>, also: &[Column], reading: &mut Reading) -> Result<Self> {
        let chosen = |role: Column| {
            reading.options.columns.iter().any(|choice| choice.role == role.0 && !choice.header.is_empty())
        };
        let geographic = if columns.has(&[X, Y]) {
            columns.has(&[LON, LAT]) && !chosen(X)
        } else {
            columns.has(&[LON]) || columns.has(&[LAT])
        };
        let [across, up] = if geographic { [LON, LAT] } else { [X, Y] };
        let axes = [(across.0, columns.require(across)?), (up.0, columns.require(up)?)];
        Ok(Self {
            geographic,
            table: columns.table,
            axes,
            numbers: columns.numbers(&[&[across, up], also].concat(), reading),
        })
    }

    /// `None` if either coordinate is missing.
    pub fn at(&self, row: usize) -> Result<Option<[f64; 2]>> {
        let [across, up] = self.axes.map(|(role, column)| self.numbers.finite(row, column, &role));
        let position = across?.zip(up?).map(<[f64; 2]>::from);
        position
            .filter(|_| self.geographic)
            .map_or(Ok(()), check_on_globe)
            .map_err(|error| self.table.error_at(row, error))?;
        Ok(position)
    }
}

/// Gives positions to the places that the table names.
pub fn locate(table: &Table, groups: &mut [&mut Places], reading: &mut Reading) -> Result<()> {
    let mut columns = Columns::find(table, NODES, reading.options);
    if ![X, Y, LON, LAT].iter().any(|&role| columns.has(&[role])) && table.width(columns.rows.clone()) >= 3 {
        columns.assume(&[PLACE_ID, X, Y]);
    }
    columns.accept(reading)?;
    let coordinates = Coordinates::new(&columns, &[], reading)?;
    let key = |column: Option<usize>, row: usize, number: usize| {
        column.map_or_else(|| number.to_string(), |c| table.cell(row, c).to_owned())
    };
    let is_known = |id: &str| groups.iter().any(|places| places.get(id).is_some());
    let matches = |column: &Option<usize>| {
        columns.data_rows().zip(1..).filter(|&(row, number)| is_known(&key(*column, row, number))).count()
    };
    let keys = [NAME, PLACE_ID].into_iter().filter_map(|role| columns.get(role)).map(Some);
    let column = keys.max_by_key(matches).flatten();
    if matches(&column) == 0 {
        return Err(table
            .error("none of its ids occurs in the other data")
            .remedy(crate::error::Remedy::column("id", "name its id column")));
    }
    for (row, number) in columns.data_rows().zip(1..) {
        let (id, position) = (key(column, row, number), coordinates.at(row)?);
        for places in groups.iter_mut() {
            if let Some(place) = places.get(&id) {
                (places.positions[place], places.geographic) = (position, coordinates.geographic);
            }
        }
    }
    Ok(())
}
