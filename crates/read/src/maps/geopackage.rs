//! GeoPackage, after OGC 12-128. Each layer of features or of attributes is a table, as a workbook's sheet is.

use surefoot_model::error::{Result, ensure};
use surefoot_model::ids::loose;

use super::binary::{Cursor, damaged};
use super::sqlite::{Database, Value};
use super::{layer, wkb};
use crate::table::Table;
use crate::values::projections;
use crate::{Reading, limits};

const MOST_LAYERS: usize = 1000;
/// The bytes of a geometry's bounding box, by three bits of its flags.
const BOX_BYTES: [usize; 5] = [0, 32, 48, 48, 64];

/// Some columns of one of the tables that describe the others. A table that is not there has no rows.
fn select<const COUNT: usize>(
    database: &Database,
    table: &str,
    names: [&str; COUNT],
) -> Result<Vec<[String; COUNT]>> {
    let Ok(table) = database.table(table) else { return Ok(Vec::new()) };
    let columns = names.map(|name| table.columns.iter().position(|own| own.name.eq_ignore_ascii_case(name)));
    let mut rows = Vec::new();
    database.each_row(table, |row| {
        rows.push(columns.map(|column| column.map(|column| row[column].text()).unwrap_or_default()));
        Ok(())
    })?;
    Ok(rows)
}

fn geometry(blob: &[u8]) -> Result<String> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else { return Err(damaged()) };
    let bounds = BOX_BYTES.get(usize::from(flags >> 1 & 7)).ok_or_else(damaged)?;
    wkb::text(Cursor::big_endian(rest).after(*bounds)?.rest)
}

/// The systems −1 and 0 are undefined by the standard.
fn system(database: &Database, id: &str) -> Result<Option<String>> {
    let names = ["srs_id", "organization", "organization_coordsys_id", "definition"];
    let found = select(database, "gpkg_spatial_ref_sys", names)?.into_iter().find(|row| row[0] == id);
    Ok(found.and_then(|[_, organisation, code, definition]| {
        let has_code = organisation.eq_ignore_ascii_case("epsg")
            && code.parse().is_ok_and(|code| projections::definition_of(code).is_some());
        let is_defined = !["-1", "0"].contains(&id) && !definition.to_lowercase().contains("undefined");
        if has_code { Some(format!("EPSG:{code}")) } else { is_defined.then_some(definition) }
    }))
}

fn read_layer(database: &Database, own_name: &str, name: &str) -> Result<Table> {
    let definition = database.table(own_name)?;
    let described = select(database, "gpkg_geometry_columns", ["table_name", "column_name", "srs_id"])?;
    let [_, title, system_id] = described.into_iter().find(|row| row[0] == own_name).unwrap_or_default();
    let mut header: Vec<String> = definition.columns.iter().map(|column| column.name.clone()).collect();
    let shapes = header.iter().position(|own| own.eq_ignore_ascii_case(&title));
    if let Some(column) = shapes {
        "geometry".clone_into(&mut header[column]);
    }
    let mut table = layer::table(name, &header, system(database, &system_id)?.as_deref())?;
    let mut line = 0;
    database.each_row(definition, |row| {
        line += 1;
        let mut cells: Vec<String> = row.iter().map(|value| value.text()).collect();
        if let Some(column) = shapes
            && let Value::Blob(blob) = row[column]
        {
            cells[column] = geometry(blob).map_err(|error| error.at_row(line))?;
        }
        table.push(line, cells)
    })?;
    ensure!(table.len() > 1, "it is empty");
    Ok(table)
}

/// One layer's fault does not lose the others.
pub fn read(name: &str, bytes: &[u8], reading: &mut Reading) -> Result<Vec<Result<Table>>> {
    let database = Database::new(bytes)?;
    ensure!(
        database.table("gpkg_contents").is_ok(),
        Unreadable,
        "it is an SQLite database, but no GeoPackage: export its table as CSV or Parquet"
    );
    let mut layers = Vec::new();
    for [layer, kind] in select(&database, "gpkg_contents", ["table_name", "data_type"])? {
        // QGIS keeps its styles in a table of attributes.
        if ["features", "attributes"].contains(&kind.as_str()) && layer != "layer_styles" {
            layers.push(layer);
        }
    }
    ensure!(!layers.is_empty(), "it has no layer of features or attributes");
    limits::check(layers.len(), MOST_LAYERS, "layers")?;
    reading.sheets.extend_from_slice(&layers);
    let is_alone = layers.len() == 1;
    let is_wanted =
        |layer: &String| reading.options.sheets.iter().any(|wanted| loose(wanted) == loose(layer));
    if layers.iter().any(is_wanted) {
        layers.retain(is_wanted);
    }
    let (mut tables, mut held) = (Vec::new(), 0);
    for layer in &layers {
        let name = if is_alone { name.to_owned() } else { format!("{name} [{layer}]") };
        let table = read_layer(&database, layer, &name).map_err(|error| error.in_file(&name));
        held += table.as_ref().map_or(0, Table::bytes);
        limits::check_so_far(held, limits::FILE_BYTES, "bytes of data")?;
        tables.push(table);
    }
    Ok(tables)
}
