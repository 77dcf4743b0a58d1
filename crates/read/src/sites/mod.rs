//! The data of a location problem: its costs here, and in `assembly` what the other files add.

pub mod assembly;
pub mod beside;
mod candidates;

mod demand;

mod links;
mod nearest;

mod pair_list;
mod points;
mod rectangular;
mod roster;
mod select;

mod square;
mod stops;

use assembly::Pending;
use surefoot_model::error::{Result, ensure};
use surefoot_model::places::Places;
use surefoot_model::sites::Sites;

use crate::array::Array;
use crate::observations::Observed;
use crate::plan::Side;
use crate::propose::companions::Companions;
use crate::propose::costs;
use crate::propose::costs::Costs;
use crate::propose::origins::Ends;
use crate::table::Table;
use crate::{Reading, kept, limits, pmed};

pub struct Found {
    pub sites: Sites,
    /// An OR-Library file's.
    pub k: Option<usize>,
    /// From the same table.
    pub observed: Option<Observed>,
    pub pending: Pending,
}

impl Found {
    fn of(sites: Sites) -> Self {
        Self { sites, k: None, observed: None, pending: Pending::default() }
    }
}

/// `None` if the table holds a network.
pub fn from_table(table: &Table, companions: &Companions, reading: &mut Reading) -> Result<Option<Found>> {
    let ends = costs::ends(table, reading)?;
    if ends == Some(Ends::Arcs) {
        return Ok(None);
    }
    let table = if ends.is_some() {
        kept::at_most(table, limits::LINKS, "links", reading)?
    } else {
        kept::whole(table, reading)?
    };
    let found = match costs::propose(&table, ends, companions, reading)? {
        Costs::Links(proposal) => {
            let is_named = proposal.is_named;
            let found = links::read(proposal, companions, reading)?;
            if is_named {
                links::doubt_own_places(&found.sites, reading);
            }
            found
        }
        Costs::Points(columns) => points::read(columns, companions, reading)?,
        Costs::Square(matrix) => Found::of(square::read(&matrix, reading)?),
        Costs::Rectangle(matrix, rows) => Found::of(rectangular::read(&matrix, rows, companions, reading)?),
        Costs::OrLibrary => {
            reading.account().restart();
            reading.account().layout = "an OR-Library file".to_owned();
            let (sites, k) = pmed::read(&table, reading)?;
            Found { k: Some(k), ..Found::of(sites) }
        }
    };
    Ok(Some(found))
}

pub fn from_array(array: &Array, reading: &mut Reading) -> Result<Sites> {
    let (&Array { rows, columns, .. }, entry) = (array, |at| array.at(at));
    let numbered = |count| Places::numbered_from(array.first_number(), count);
    limits::check(array.len(), limits::MATRIX_LINKS, "links in a matrix")?;
    ensure!(
        (0..array.len()).map(entry).all(|v| v.is_nan() || v == f64::INFINITY || limits::is_usable(v)),
        "it holds a huge value"
    );
    if rows == columns {
        let points = numbered(rows);
        square::doubt_diagonal(&points, entry, "give a table that labels them differently", reading);
        return Ok(Sites::from_rows_of_sites(points, entry));
    }
    reading.account().layout = rectangular::layout(rows, columns, Side::Sites);
    if rows > columns {
        reading.doubt(format!("its {rows} rows are read as the sites, and its {columns} columns as the clients. If it is the other way round, transpose it."));
    }
    Ok(Sites::from_rectangle(numbered(rows), numbered(columns), entry, true))
}
