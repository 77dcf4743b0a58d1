//! A column of a log that sets apart rows with the same ends, such as the way that was taken.

use std::collections::HashMap;

use surefoot_model::error::{Message, Remedy, quoted};

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, Column, VALUE};
use crate::headers::words;
use crate::table::numbers::{is_gap, looks_numeric, plain};
use crate::values::quantities;
use crate::values::times::Stamp;

const SAMPLE_ROWS: usize = 2000;
const MOST_KINDS: usize = 6;
/// A column is worth a question if it explains this share of the variance of each arc's values.
const EXPLAINED: f64 = 0.7;

/// The sum of the squared deviations of the values from the mean of their group.
fn scatter<'a>(values: impl Iterator<Item = (Vec<&'a str>, f64)>) -> f64 {
    let mut groups: HashMap<Vec<&str>, Vec<f64>> = HashMap::new();
    for (group, value) in values {
        groups.entry(group).or_default().push(value);
    }
    let of_group = |values: &Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
    };
    groups.values().map(of_group).sum()
}

/// `keys` tell the arcs apart.
pub fn ask(columns: &Columns, keys: &[Column], reading: &mut Reading) {
    if columns.is_settled(ARC_ID) {
        return;
    }
    let value = |row: usize| {
        let cell = columns.cell(row, VALUE);
        plain(cell).or_else(|| Some(quantities::parse(cell, &plain)?.0))
    };
    let sieve = reading.filter.sieve(columns.table);
    let kept = columns.data_rows().take(SAMPLE_ROWS).filter(|&row| sieve.keeps(columns.table, row));
    let rows: Vec<(usize, f64)> = kept.filter_map(|row| Some((row, value(row)?))).collect();
    let grouped = |column: Option<usize>| {
        let group = |row: usize| {
            keys.iter()
                .filter_map(|&key| columns.get(key))
                .chain(column)
                .map(|column| columns.table.cell(row, column))
                .collect()
        };
        scatter(rows.iter().map(|&(row, value)| (group(row), value)))
    };
    for column in columns.unused().take(30).filter(|&column| !columns.headers[column].has(words::PERIOD)) {
        let mut kinds: Vec<&str> = rows.iter().map(|&(row, _)| columns.table.cell(row, column)).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let are_kinds = (2..=MOST_KINDS.min(rows.len() / 2)).contains(&kinds.len())
            && kinds.iter().all(|kind| !is_gap(kind) && !looks_numeric(kind) && Stamp::parse(kind).is_none());
        if are_kinds && grouped(Some(column)) < (1.0 - EXPLAINED) * grouped(None) {
            let title = columns.mention(column);
            let keep = |kind: &str| {
                Remedy::reading("where", &format!("keep {}", quoted(kind)))
                    .to(&format!("{}={kind}", columns.title(column)))
            };
            let doubt = Message::from(format!("its values differ by {title}, but are taken together."))
                .asks(&format!("What does {title} tell apart?"), "Nothing: all are observations of one arc")
                .remedy(Remedy::column("id", "read each as a way of its own").to(&columns.reference(column)));
            return reading.doubt(doubt.remedies(kinds.into_iter().map(keep)));
        }
    }
}
