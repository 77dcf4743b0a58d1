//! OpenStreetMap, GIS layers and Parquet. Each becomes tables, which are then read as any others are.

mod binary;
mod dbase;
mod geopackage;
mod layer;
mod osm;
mod parquet;
mod shapefile;
mod sqlite;
mod wkb;

use surefoot_model::error::Result;

use crate::document::{Content, Document};
use crate::foreign::MapFormat;
use crate::table::Table;
use crate::{Input, Reading};

pub fn open(
    format: MapFormat,
    name: &str,
    bytes: Vec<u8>,
    sidecars: Vec<Input>,
    reading: &mut Reading,
) -> Result<Vec<Result<Document>>> {
    let context = match format {
        MapFormat::OsmPbf | MapFormat::OsmXml => "read as OpenStreetMap",
        MapFormat::Shapefile => "read as a shapefile",
        MapFormat::Dbase => "read as a dBASE table",
        MapFormat::GeoPackage => "read as a GeoPackage",
        MapFormat::Parquet => "read as Parquet",
    };
    decode(format, name, bytes, sidecars, reading).map_err(|error| error.within(context))
}

fn decode(
    format: MapFormat,
    name: &str,
    bytes: Vec<u8>,
    sidecars: Vec<Input>,
    reading: &mut Reading,
) -> Result<Vec<Result<Document>>> {
    let tables = match format {
        MapFormat::OsmPbf | MapFormat::OsmXml => {
            let content = Content::Network(Box::new(osm::read(format, name, bytes, reading)?));
            return Ok(vec![Ok(Document { name: name.to_owned(), content })]);
        }
        MapFormat::Shapefile => vec![Ok(shapefile::read(name, &bytes, sidecars, reading)?)],
        MapFormat::Dbase => vec![Ok(dbase::read(name, &bytes, reading)?)],
        MapFormat::GeoPackage => geopackage::read(name, &bytes, reading)?,
        MapFormat::Parquet => vec![Ok(parquet::read(name, bytes, reading)?)],
    };
    let document = |table: Table| Document { name: table.name.clone(), content: Content::Table(table) };
    Ok(tables.into_iter().map(|table| table.map(document)).collect())
}
