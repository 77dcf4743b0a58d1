//! The answer of OSRM's table service, which openrouteservice and Mapbox give too.

use std::collections::HashSet;

use serde::Deserialize;
use surefoot_model::error::{Result, ensure};

use super::{Object, damaged, is_list, items, text_of};
use crate::table::Table;

#[derive(Deserialize, Default, Clone, PartialEq)]
struct Waypoint {
    /// Of its street.
    #[serde(default)]
    name: String,
    /// Longitude and latitude.
    location: Option<[f64; 2]>,
}

fn waypoints(answer: &Object, key: &str, count: usize) -> Result<Vec<Waypoint>> {
    let Some(list) = answer.get(key) else { return Ok(vec![Waypoint::default(); count]) };
    let listed = items(list)?;
    ensure!(listed.len() == count, "it has {} {key}, but costs for {count}", listed.len());
    let parse = |text: &str| serde_json::from_str::<Option<Waypoint>>(text).map(Option::unwrap_or_default);
    listed.into_iter().map(|point| parse(point.get()).map_err(damaged)).collect()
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

/// A matrix for the durations and one for the distances, as far as the answer has them.
pub fn tables(answer: &Object) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    // Only OSRM's answers have a code. Others can give their distances in another unit.
    let length = if answer.get("code").is_some() { " (m)" } else { "" };
    for (key, unit) in [("durations", " (s)"), ("distances", length)] {
        let Some(matrix) = answer.get(key).filter(|value| is_list(value)) else { continue };
        let rows = items(matrix)?;
        let Some(first) = rows.first().filter(|first| is_list(first)) else { continue };
        let width = items(first)?.len();
        let sources = waypoints(answer, "sources", rows.len())?;
        let destinations = waypoints(answer, "destinations", width)?;
        let is_square = sources == destinations;
        let [beside, above] = if is_square {
            [labels(&sources, ""), labels(&sources, "")]
        } else {
            [labels(&sources, "source "), labels(&destinations, "destination ")]
        };
        let is_placed = sources.iter().all(|point| point.location.is_some());
        let axes = if is_placed { &["lon", "lat"][..] } else { &[] };
        let mut table = Table::new(key, None);
        let corner = format!("from\\to{unit}");
        table.push(0, [&corner].into_iter().chain(&above).map(String::as_str).chain(axes.iter().copied()))?;
        for (row, (costs, label)) in rows.into_iter().zip(beside).enumerate() {
            let costs = items(costs)?;
            ensure!(
                costs.len() == width,
                "row {} of its {key} has {} entries, and the first {width}",
                row + 1,
                costs.len()
            );
            let position = sources[row]
                .location
                .into_iter()
                .flatten()
                .take(axes.len())
                .map(|degrees| degrees.to_string());
            table.push(row + 1, [label].into_iter().chain(costs.into_iter().map(text_of)).chain(position))?;
        }
        tables.push(table);
    }
    Ok(tables)
}
