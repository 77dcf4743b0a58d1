//! The report of what is within reach of one node.

use serde_json::{Value, json};

use surefoot_model::error::Error;
use surefoot_model::network::Network;

use super::Report;
use crate::analyses::reach::{Destination, Reach};
use crate::export::geojson;
use crate::export::question::question_columns;
use crate::solving::prepared::Prepared;
use crate::wording::{Ids, Wording};

/// The JSON and the CSV have them all.
const PLACES_SHOWN: usize = 40;

pub fn report(prepared: &Prepared, reach: Reach) -> Report {
    let profile = prepared.instance().profile();
    let words = Wording::new(prepared.question(), &profile, &Ids);
    let mut report = Report::new(prepared);
    if let Ok(Value::Object(fields)) = serde_json::to_value(&reach) {
        report.fields.extend(fields);
    }
    report.set_field("objective", &());
    report.set_field("load_seconds", &prepared.instance().load_seconds);
    report.warnings.clone_from(&reach.warnings);
    report.headline = format!("{}. {}", words.reach_headline(&reach), words.reach_finding(&reach));
    report.headline.truncate(report.headline.trim_end().len());
    let mut table = words.reach(&reach);
    if table.rows.len() > PLACES_SHOWN {
        let first = reach.reached.saturating_sub(PLACES_SHOWN / 2).min(table.rows.len() - PLACES_SHOWN);
        table.rows = table.rows.drain(first..first + PLACES_SHOWN).collect();
        table.notes.push(format!("These are the {PLACES_SHOWN} nearest to the limit.").into());
    }
    report.tables.push(table);
    report.has_result = true;
    report.reach = Some(reach);
    report
}

/// Each node, with whether it is reached.
fn destinations(reach: &Reach) -> impl Iterator<Item = (&Destination, bool)> {
    reach
        .places
        .iter()
        .map(|place| (place, true))
        .chain(reach.only_on_average.iter().map(|place| (place, false)))
}

pub fn rows(prepared: &Prepared, reach: &Reach) -> Vec<Vec<String>> {
    let (titles, values): (Vec<&str>, Vec<String>) =
        question_columns(prepared.question(), &prepared.instance().profile()).into_iter().unzip();
    let header = ["node", "reached", "allowance", "is_least", "mean"].into_iter().chain(titles);
    let mut rows: Vec<Vec<String>> = vec![header.map(str::to_owned).collect()];
    for (Destination { node, allowance, is_least, mean }, is_reached) in destinations(reach) {
        let cells = [
            node.clone(),
            is_reached.to_string(),
            allowance.to_string(),
            is_least.to_string(),
            mean.to_string(),
        ];
        rows.push([&cells[..], &values].concat());
    }
    rows
}

pub fn geojson(network: &Network, reach: &Reach) -> Result<String, Error> {
    let mut nodes = Vec::new();
    for (destination, is_reached) in destinations(reach) {
        let mut properties = json!(destination);
        properties["reached"] = json!(is_reached);
        nodes.push((&destination.node, properties));
    }
    geojson::points(network, nodes)
}
