//! GeoJSON. Its lines and its places each become a table of their properties and their geometry.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use surefoot_model::error::{Message, Result, ensure, error, foreign};

use super::headers::Header;
use super::headers::roles::ARC_ID;
use super::instance::bounded::list;
use super::limits::{self, NODES};
use super::table::Table;
use super::values::geometry;

const MOST_PROPERTIES: usize = 200;
/// A feature is parsed whole, at many times its size.
const FEATURE_BYTES: usize = 20_000_000;

#[derive(Deserialize)]
struct Collection<'a> {
    #[serde(borrow, deserialize_with = "list::<NODES, _, _>")]
    features: Vec<&'a RawValue>,
    #[serde(borrow)]
    crs: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Feature {
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    geometry: Option<Geometry>,
}

#[derive(Deserialize)]
struct Geometry {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    coordinates: Value,
}

pub fn is_like(start: &str) -> bool {
    let is_collection = start.contains("\"FeatureCollection\"") || start.contains("\"features\"");
    start.trim_start().starts_with('{') && is_collection && !start.contains("\"surefoot-instance\"")
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// As well-known text writes them.
fn coordinates_text(value: &Value) -> String {
    match value.as_array().map(Vec::as_slice) {
        Some([x @ Value::Number(_), y, ..]) => format!("{x} {y}"),
        parts => {
            format!("({})", parts.unwrap_or(&[]).iter().map(coordinates_text).collect::<Vec<_>>().join(","))
        }
    }
}

#[derive(Default)]
struct Layer {
    /// From 1, since the geometry comes first.
    columns: HashMap<String, usize>,
    rows: Table,
    /// Each feature's own id, which is empty if it has none.
    ids: Vec<String>,
}

impl Layer {
    fn add(
        &mut self,
        number: usize,
        shape: String,
        id: Option<Value>,
        properties: Map<String, Value>,
    ) -> Result<()> {
        self.ids.push(id.as_ref().map(text_of).unwrap_or_default());
        let mut cells = vec![shape];
        for (key, value) in properties.into_iter().filter(|entry| entry.0 != "geometry") {
            let next = self.columns.len() + 1;
            if next <= MOST_PROPERTIES || self.columns.contains_key(&key) {
                let column = *self.columns.entry(key).or_insert(next);
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = text_of(&value);
            }
        }
        self.rows.push(number, cells)
    }

    /// Whether the features' own ids are the best that there are.
    fn uses_own_ids(&self, is_lines: bool) -> bool {
        let has_key = |is_it: fn(&str) -> bool| self.columns.keys().any(|key| is_it(key));
        if self.ids.iter().all(String::is_empty) {
            return false;
        }
        if !has_key(|key| key.to_lowercase().ends_with("id") || key.eq_ignore_ascii_case("name")) {
            return true;
        }
        // Tools number their features when they write them, and a point goes by its name.
        let counts_from =
            |first: usize| self.ids.iter().zip(first..).all(|(id, number)| *id == number.to_string());
        let mut seen = HashSet::new();
        is_lines
            && !has_key(|key| ARC_ID.fit(&Header::new(key)).is_some())
            && !counts_from(0)
            && !counts_from(1)
            && self.ids.iter().all(|id| !id.is_empty() && seen.insert(id))
    }

    fn table(self, name: &str, system: Option<&str>, is_lines: bool) -> Result<Table> {
        let mut header = vec!["geometry"; self.columns.len() + 1];
        self.columns.iter().for_each(|(title, &column)| header[column] = title);
        let uses_own_ids = self.uses_own_ids(is_lines);
        let mut table = Table::new(name, None);
        table.hints.system = system.map(Into::into);
        table.hints.geographic = system.is_none().then_some(true);
        table.push(0, header.iter().copied().chain(uses_own_ids.then_some("id")))?;
        for (row, id) in self.ids.iter().enumerate() {
            let cells = (0..header.len()).map(|column| self.rows.cell(row, column));
            table.push(self.rows.line(row), cells.chain(uses_own_ids.then_some(id.as_str())))?;
        }
        Ok(table)
    }
}

/// The first edition of GeoJSON gives a system's name, its code or a link to it.
fn system_name(crs: &RawValue) -> String {
    let crs: Value = serde_json::from_str(crs.get()).unwrap_or_default();
    let stated =
        ["name", "code", "href"].iter().map(|key| &crs["properties"][key]).find(|value| !value.is_null());
    text_of(stated.unwrap_or(&crs))
}

/// A row's number is its feature's, from 1.
pub fn read(name: &str, text: &str, warnings: &mut Vec<Message>) -> Result<Vec<Table>> {
    let damaged = |cause: serde_json::Error| error!("it is not valid GeoJSON: {}", foreign(cause));
    let collection: Collection = serde_json::from_str(text).map_err(damaged)?;
    let (mut lines, mut points, mut others) = (Layer::default(), Layer::default(), 0);
    let mut areas = Vec::new();
    for (raw, number) in collection.features.iter().zip(1..) {
        limits::check(raw.get().len(), FEATURE_BYTES, "bytes of one feature")
            .map_err(|error| error.at_row(number))?;
        let Feature { id, properties, geometry } =
            serde_json::from_str(raw.get()).map_err(|cause| damaged(cause).at_row(number))?;
        let properties = properties.unwrap_or_default();
        let (kind, coordinates) =
            geometry.map(|shape| (shape.kind, coordinates_text(&shape.coordinates))).unwrap_or_default();
        match kind.as_str() {
            "LineString" | "MultiLineString" => {
                lines.add(number, format!("{kind} {coordinates}"), id, properties)?
            }
            "Point" | "MultiPoint" => points.add(number, format!("Point ({coordinates})"), id, properties)?,
            "Polygon" | "MultiPolygon" => {
                match geometry::parse(&format!("{kind} {coordinates}")).as_deref() {
                    Some([[x, y]]) => areas.push((number, format!("Point ({x} {y})"), id, properties)),
                    _ => others += 1,
                }
            }
            _ => others += 1,
        }
    }
    // Beside lines, an area is likelier a square or a boundary than a client.
    if lines.rows.len() > 0 {
        others += areas.len();
    } else {
        for (number, centroid, id, properties) in areas {
            points.add(number, centroid, id, properties)?;
        }
    }
    let layers: Vec<_> =
        [(lines, "lines"), (points, "points")].into_iter().filter(|layer| layer.0.rows.len() > 0).collect();
    ensure!(!layers.is_empty(), "it has no lines, points or areas");
    if others > 0 {
        warnings.push(
            Message::from(format!(
                "features that are neither lines nor points are skipped: {others} in all."
            ))
            .in_file(name),
        );
    }
    let system = collection.crs.map(system_name);
    let is_alone = layers.len() == 1;
    let table = |(layer, kind): (Layer, &str)| {
        layer.table(
            &if is_alone { name.to_owned() } else { format!("{name} [{kind}]") },
            system.as_deref(),
            kind == "lines",
        )
    };
    layers.into_iter().map(table).collect()
}
