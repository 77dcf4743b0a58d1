//! A table of origins and destinations.

use super::columns::{Columns, FROM, TO};
use super::document::Content;
use super::{Input, ReadOptions, Reading, open};
use crate::error::{Error, bail};
use crate::formats::limits;

/// Reads a table of trips, as each row's two ends. An empty cell stays empty, so that one bad row does not lose the others.
pub fn read_trips(input: Input) -> Result<Vec<[String; 2]>, Error> {
    let name = &input.name;
    let options = ReadOptions::default();
    let mut reading = Reading::new(&options);
    let Some(Content::Table(table)) =
        open::open(name, input.bytes, &mut reading)?.into_iter().next().map(|document| document.content)
    else {
        bail!("{name}: trips must be a table with from and to columns");
    };
    limits::check(table.len(), limits::TRIPS, "trips").map_err(|error| table.error(error))?;
    let mut columns = Columns::find(&table, &[FROM, TO], &options);
    if !columns.has(&[FROM, TO]) && table.width(0..table.len()) == 2 {
        columns.assume(&[FROM, TO]);
        (columns.header, columns.rows) = (None, table.body().start..table.len());
    }
    let Some(ends) = columns.get(FROM).zip(columns.get(TO)).map(<[usize; 2]>::from) else {
        bail!("{name}: trips need columns headed from and to, or origin and destination");
    };
    Ok(columns.data_rows().map(|row| ends.map(|column| table.cell(row, column).to_owned())).collect())
}
