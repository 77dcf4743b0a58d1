//! A table of origins and destinations.

use surefoot_model::error::{Error, Message, Result, error};
use surefoot_model::places::Places;

use crate::columns::Columns;
use crate::document::Document;
use crate::headers::roles::{ARC_MEAN, END_AXES, FROM, Sureness, TO, TRIPS};
use crate::propose::shape;
use crate::table::Table;
use crate::{Input, ReadOptions, Reading, Role, TableReading, kept, limits, open};

const SAMPLE_ROWS: usize = 50;

/// The rows of a table of trips.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trips {
    /// Each row's origin and destination. An empty cell stays empty, so that one bad row does not lose the others.
    pub ends: Vec<[String; 2]>,
    /// How the table was understood.
    pub reading: TableReading,
    /// What was assumed or skipped.
    pub doubts: Vec<Message>,
}

/// The ends go by their headers, or else by being the two columns that hold nodes.
fn find_columns<'a>(table: &'a Table, nodes: &Places, options: &ReadOptions) -> Option<Columns<'a>> {
    let mut columns = Columns::find(table, TRIPS, options);
    let is_node = |cell: &str| nodes.get(cell).is_some();
    let is_data = |row: usize| table.cells(row).filter(|cell| is_node(cell)).count() >= 2;
    if columns.header_row.is_some_and(is_data)
        || (table.width(0..table.len()) == 2 && is_data(table.body().start))
    {
        columns = Columns::without_header(table);
    }
    if columns.has(&[FROM, TO]) || columns.has(&END_AXES) {
        return Some(columns);
    }
    let holds_nodes = |&column: &usize| {
        let is_counter = columns.headers[column].has("id trip no index") || columns.title(column).is_empty();
        columns.width() == 2 || (!is_counter && columns.cells(column).take(SAMPLE_ROWS).any(is_node))
    };
    let [from, to] = (0..columns.width()).filter(holds_nodes).collect::<Vec<_>>()[..] else { return None };
    // Any first row that names a node is a trip, perhaps with a misspelt end.
    if columns.header_row.is_some_and(|row| [from, to].iter().any(|&column| is_node(table.cell(row, column))))
    {
        columns = Columns::without_header(table);
    }
    [(FROM, from), (TO, to)].into_iter().for_each(|(role, column)| {
        columns.set(role, column, Sureness::Spelt, "it is one of the two columns that hold nodes")
    });
    Some(columns)
}

pub fn read(input: Input, nodes: &Places, given: &ReadOptions) -> Result<Trips> {
    // The other choices are about the network.
    let options = ReadOptions {
        encoding: given.encoding.clone(),
        conditions: given.conditions.clone(),
        ..ReadOptions::default()
    };
    let (name, mut reading) = (input.name.clone(), Reading::new(&options));
    reading.filter = super::filter::Filter::new(&options)?;
    let documents = open::open(input, &mut reading).into_iter().collect::<Result<Vec<Document>>>()?;
    let claim = |table: &Table| {
        let has_costs = Columns::find(table, &[ARC_MEAN, super::headers::roles::ARC_ID], &options);
        let is_chosen = given.sheets.iter().any(|sheet| sheet == table.own_name());
        let has_ends = Columns::find(table, TRIPS, &options).has(&[FROM, TO]);
        let is_plain = [
            !has_costs.has(&[ARC_MEAN]),
            !table.hints.is_hidden,
            has_ends,
            has_costs.unused().count() == has_costs.width(),
        ];
        find_columns(table, nodes, &options).map(|_| (shape::is_named_trips(table), is_plain, is_chosen))
    };
    let tables =
        documents.iter().rev().filter_map(Document::table).filter_map(|table| Some((claim(table)?, table)));
    let (_, table) = tables.max_by_key(|entry| entry.0).ok_or_else(|| no_ends(&name))?;
    reading.begin(&table.name, Role::Trips, "");
    let table = &*kept::whole(table, &mut reading)?;
    limits::check(table.len(), limits::TRIPS, "trips").map_err(|error| table.error(error))?;
    let mut columns = find_columns(table, nodes, &options).ok_or_else(|| no_ends(&name))?;
    let keys = crate::propose::ends::choose(&mut columns);
    END_AXES.into_iter().filter(|role| !keys.contains(role)).for_each(|role| columns.release(role));
    columns.accept("a row for each trip", &keys, &mut reading)?;
    let trip = |row: usize| {
        let mut ends = keys.chunks(keys.len() / 2).map(|roles| {
            let parts = roles.iter().map(|&role| {
                if roles.len() > 1 {
                    columns.cell(row, role).replace(',', ".")
                } else {
                    columns.cell(row, role).to_owned()
                }
            });
            parts.collect::<Vec<_>>().join(",")
        });
        [(); 2].map(|()| ends.next().unwrap_or_default())
    };
    Ok(Trips {
        ends: columns.data_rows().map(trip).collect(),
        reading: reading.account().clone(),
        doubts: reading.warnings,
    })
}

fn no_ends(name: &str) -> Error {
    error!(Missing, "trips need columns headed from and to, or origin and destination").in_file(name)
}
