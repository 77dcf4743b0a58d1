//! Which columns of a Parquet file make the table, by its schema and by what pandas and GeoParquet add to it.

use base64::Engine;
use jiff::tz::TimeZone;
use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;
use surefoot_model::error::{Result, ensure};

use super::cells::Meaning;
use crate::filter::period;

#[derive(Debug)]
pub struct Column {
    pub title: String,
    /// Its position among the file's leaves.
    pub leaf: usize,
    pub meaning: Meaning,
}

pub struct Schema {
    pub columns: Vec<Column>,
    /// The titles of lists and records, which are not read.
    pub nested: Vec<String>,
    pub system: Option<String>,
    pub zone: Option<TimeZone>,
}

fn note<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
}

/// Parquet holds instants in UTC, and only Arrow's own copy of the schema has their zone. In that
/// copy each text follows its length, which is enough to find a zone. With several, none is taken.
fn zone(metadata: &FileMetaData) -> Option<TimeZone> {
    let bytes = base64::engine::general_purpose::STANDARD.decode(note(metadata, "ARROW:schema")?).ok()?;
    let text_at = |at: usize| match &bytes[at..] {
        [length @ 6..=40, 0, 0, 0, rest @ ..] => str::from_utf8(rest.get(..usize::from(*length))?).ok(),
        _ => None,
    };
    let is_zone = |text: &&str| text.contains(['/', ':']) && period::zone(text).is_some();
    let mut names = (0..bytes.len()).step_by(4).filter_map(text_at).filter(is_zone);
    let first = names.next()?;
    period::zone(first).filter(|_| names.all(|other| other == first))
}

fn notes(metadata: &FileMetaData, key: &str) -> Value {
    note(metadata, key).and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

/// From a name, or from the code in a system's PROJJSON.
fn system_name(crs: &Value) -> Option<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match crs {
        Value::Null => None,
        Value::Object(_) if crs["id"].is_object() => {
            Some(format!("{}:{}", plain(&crs["id"]["authority"]), plain(&crs["id"]["code"])))
        }
        Value::Object(_) => Some(plain(&crs["name"])),
        name => Some(plain(name)),
    }
}

/// Parquet has no durations, so only pandas' notes tell them from counts.
fn duration(pandas: &Value, title: &str) -> Option<Meaning> {
    let column = pandas["columns"].as_array()?.iter().find(|column| column["field_name"] == title)?;
    let unit = column["numpy_type"].as_str()?.strip_prefix("timedelta64[")?;
    let power = ["ns]", "us]", "ms]", "s]"].iter().position(|own| *own == unit)?;
    Some(Meaning::Duration { nanos: 1000_i128.pow(power as u32) })
}

pub fn of(metadata: &FileMetaData) -> Result<Schema> {
    let (geo, pandas) = (notes(metadata, "geo"), notes(metadata, "pandas"));
    let mut schema = Schema { columns: Vec::new(), nested: Vec::new(), system: None, zone: zone(metadata) };
    let mut index_columns = 0;
    for (leaf, column) in metadata.schema_descr().columns().iter().enumerate() {
        let mut title = column.path().parts().first().cloned().unwrap_or_default();
        let encoding = geo["columns"][&title]["encoding"].as_str().unwrap_or("WKB");
        ensure!(
            encoding == "WKB",
            Unreadable,
            "its geometries are in GeoArrow's encoding: write them as WKB"
        );
        if column.path().parts().len() > 1 || column.max_rep_level() > 0 {
            // GeoParquet's bounding boxes only repeat the geometry.
            if !title.ends_with("bbox") && !schema.nested.contains(&title) {
                schema.nested.push(title);
            }
            continue;
        }
        let mut meaning = duration(&pandas, &title).unwrap_or(Meaning::of(column));
        let described = &geo["columns"][&title];
        if described.is_object() || meaning == Meaning::Geometry {
            let is_primary = geo.get("primary_column").is_none_or(|primary| *primary == title);
            if !is_primary || schema.columns.iter().any(|own| own.meaning == Meaning::Geometry) {
                continue;
            }
            let typed = match column.logical_type_ref() {
                Some(LogicalType::Geometry(own)) => own.crs.clone(),
                _ => None,
            };
            // No system means degrees, and null means that nobody knows it.
            schema.system = match (described.get("crs"), typed) {
                (Some(crs), _) => system_name(crs),
                (None, Some(text)) => system_name(&serde_json::from_str(&text).unwrap_or(text.into())),
                (None, None) => Some("OGC:CRS84".to_owned()),
            };
            (title, meaning) = ("geometry".to_owned(), Meaning::Geometry);
        }
        // pandas stores a frame's index last, and a table has its labels first.
        let is_index =
            pandas["index_columns"].as_array().is_some_and(|titles| titles.iter().any(|own| *own == title));
        if title.starts_with("__index_level_") {
            title.clear();
        }
        let at = if is_index { index_columns } else { schema.columns.len() };
        index_columns += usize::from(is_index);
        schema.columns.insert(at, Column { title, leaf, meaning });
    }
    Ok(schema)
}
