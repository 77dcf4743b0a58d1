//! Objects that hold matrices of costs: the answers of OSRM and Google, and the data of OR-Tools.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::value::RawValue;
use surefoot_model::error::{Result, ensure};

use super::{Object, damaged, is_list, is_object, items, object, text_of, texts};
use crate::headers::Header;
use crate::headers::roles::TERMS;
use crate::table::Table;

#[derive(Deserialize, Default, Clone, PartialEq)]
struct Waypoint {
    /// Of its street, or its address.
    #[serde(default)]
    name: String,
    /// Longitude and latitude.
    location: Option<[f64; 2]>,
}

struct Matrix<'a> {
    key: &'a str,
    /// In brackets, or empty.
    unit: &'static str,
    rows: Vec<Vec<Option<&'a RawValue>>>,
}

/// From the first of these lists that has an entry for each place.
fn waypoints(answer: &Object, keys: [&str; 2], count: usize) -> Result<Vec<Waypoint>> {
    for key in keys.into_iter().chain(["names", "labels", "addresses", "locations", "cities"]) {
        let Some(list) = answer.get(key).filter(|value| is_list(value)) else { continue };
        let waypoint = |point: &RawValue| match point.get().as_bytes()[0] {
            b'{' => serde_json::from_str(point.get()).map_err(damaged),
            b'"' => Ok(Waypoint { name: text_of(point), location: None }),
            _ => Ok(Waypoint::default()),
        };
        let listed = items(list)?;
        if listed.len() == count {
            return listed.into_iter().map(waypoint).collect();
        }
    }
    Ok(vec![Waypoint::default(); count])
}

/// Streets repeat or have no name. The points then go by their numbers from 1.
fn labels(points: &[Waypoint], prefix: &str) -> Vec<String> {
    let mut seen = HashSet::new();
    let are_named = points.iter().all(|point| !point.name.is_empty() && seen.insert(&point.name));
    let label = |(point, number): (&Waypoint, usize)| {
        if are_named { point.name.clone() } else { format!("{prefix}{number}") }
    };
    points.iter().zip(1..).map(label).collect()
}

/// The lists of lists of numbers that are square, or that have OSRM's keys. Durations come first.
fn plain_matrices<'a>(answer: &'a Object) -> Result<Vec<Matrix<'a>>> {
    let mut found = Vec::new();
    for (key, value) in answer.0.iter().filter(|member| is_list(member.1) && member.0 != "data") {
        let rows = items(value)?;
        let Some(first) =
            rows.first().filter(|first| is_list(first)).map(|first| items(first)).transpose()?
        else {
            continue;
        };
        let is_numeric = first.iter().all(|cell| {
            !is_list(cell) && !is_object(cell) && !text_of(cell).starts_with(char::is_alphabetic)
        });
        let is_service = ["durations", "distances"].contains(&key.as_str());
        if is_numeric && (is_service || (rows.len() == first.len() && key != "locations")) {
            // Only OSRM's answers have a code. Others can give their distances in another unit.
            let unit = match key.as_str() {
                "durations" if answer.get("sources").or(answer.get("code")).is_some() => " (s)",
                "distances" if answer.get("code").is_some() => " (m)",
                _ => "",
            };
            let rows = rows
                .into_iter()
                .map(|row| Ok(items(row)?.into_iter().map(Some).collect()))
                .collect::<Result<_>>()?;
            found.push(Matrix { key, unit, rows });
        }
    }
    found.sort_by_key(|matrix| matrix.key != "durations");
    Ok(found)
}

/// Google's answer has an object for each pair, which lacks its costs if there is no route.
fn google_matrices<'a>(answer: &Object<'a>) -> Result<Vec<Matrix<'a>>> {
    let Some(rows) = answer.get("origin_addresses").and(answer.get("rows")) else { return Ok(Vec::new()) };
    let mut found = Vec::new();
    for (key, unit) in [("duration_in_traffic", " (s)"), ("duration", " (s)"), ("distance", " (m)")] {
        let value = |element: &'a RawValue| {
            Ok(object(element)?.get(key).map(object).transpose()?.and_then(|cost| cost.get("value")))
        };
        let mut matrix = Matrix { key, unit, rows: Vec::new() };
        for row in items(rows)? {
            let elements = object(row)?.get("elements").map(items).transpose()?.unwrap_or_default();
            matrix.rows.push(elements.into_iter().map(value).collect::<Result<_>>()?);
        }
        if matrix.rows.iter().flatten().any(Option::is_some) {
            found.push(matrix);
        }
    }
    Ok(found)
}

/// A table for each matrix, with the positions and the terms of its rows beside it.
pub fn tables(answer: &Object) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for Matrix { key, unit, rows } in plain_matrices(answer)?.into_iter().chain(google_matrices(answer)?) {
        let width = rows[0].len();
        let sources = waypoints(answer, ["sources", "origin_addresses"], rows.len())?;
        let destinations = waypoints(answer, ["destinations", "destination_addresses"], width)?;
        let prefixes = if sources == destinations { ["", ""] } else { ["source ", "destination "] };
        let mut beside: Vec<(String, Vec<String>)> = Vec::new();
        for (axis, title) in ["lon", "lat"].into_iter().enumerate() {
            let degrees: Option<Vec<String>> =
                sources.iter().map(|point| Some(point.location?[axis].to_string())).collect();
            beside.extend(degrees.map(|degrees| (title.to_owned(), degrees)));
        }
        for (title, list) in answer.0.iter().filter(|member| is_list(member.1)) {
            if TERMS.iter().any(|term| term.fit(&Header::new(title)).is_some()) {
                beside.extend(
                    Some((title.clone(), texts(list)?)).filter(|(_, cells)| cells.len() == rows.len()),
                );
            }
        }

        let mut table = Table::new(key, None);
        let above = labels(&destinations, prefixes[1])
            .into_iter()
            .chain(beside.iter().map(|column| column.0.clone()));
        table.push(0, [format!("from\\to{unit}")].into_iter().chain(above))?;
        for (row, (costs, label)) in rows.iter().zip(labels(&sources, prefixes[0])).enumerate() {
            ensure!(
                costs.len() == width,
                "row {} of its {key} has {} entries, and the first {width}",
                row + 1,
                costs.len()
            );
            let costs = costs.iter().map(|cost| cost.map(text_of).unwrap_or_default());
            table.push(
                row + 1,
                [label].into_iter().chain(costs).chain(beside.iter().map(|column| column.1[row].clone())),
            )?;
        }
        tables.push(table);
    }
    Ok(tables)
}
