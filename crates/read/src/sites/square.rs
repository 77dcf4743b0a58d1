//! A square matrix of costs, with any columns that describe its points.

use std::collections::HashMap;

use surefoot_model::costs::pairs;
use surefoot_model::error::{Result, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::Sites;

use super::beside;
use crate::context::CostUnit;
use crate::headers::roles::TERMS;
use crate::matrix::{Square, are_positions, label_key, mirror, reorder, stray_label, weigh_markers};
use crate::propose::matrix::has_clients_as_rows;
use crate::{Reading, limits};

pub fn read(square: &Square, reading: &mut Reading) -> Result<Sites> {
    let (table, order) = (square.table, square.order);
    limits::check(order, limits::MATRIX_POINTS, "points").map_err(|error| table.error(error))?;
    let (above, beside) = (square.column_labels(), square.row_labels());
    let is_counter = |labels: &Vec<&str>| are_positions(labels) && !square.has_same_labels();
    let [above, beside] = [above, beside].map(|labels| labels.filter(|labels| !is_counter(labels)));
    let mut labels = above.clone().or(beside.clone());
    let (mut values, unit) = square.values(false, reading)?;
    reading.cost = unit.map(CostUnit::of).unwrap_or_default();
    if let Some((labels, beside)) = labels.as_mut().zip(beside).filter(|(labels, beside)| *labels != beside) {
        let mut unused: HashMap<String, usize> =
            labels.iter().map(|label| label_key(label)).zip(0..).collect();
        let place = |(row, label): (usize, &&str)| {
            unused.remove(&label_key(label)).ok_or_else(|| square.error_at(row, stray_label(label)))
        };
        let rows = beside.iter().enumerate().map(place).collect::<Result<Vec<_>>>()?;
        for (&place, label) in rows.iter().zip(beside).filter(|entry| !entry.1.is_empty()) {
            // A header can be what a program made of the label.
            labels[place] =
                if label.to_lowercase() == labels[place].to_lowercase() { labels[place] } else { label };
        }
        values = reorder(values, &rows, &(0..order).collect::<Vec<_>>());
    }
    let mut points = if labels.is_some() { Places::default() } else { Places::numbered(order) };
    for (position, label) in labels.into_iter().flatten().enumerate() {
        if label.is_empty() || points.add(label) != position {
            return Err(table.error(format!("the label {} is empty or occurs twice", quoted(label))));
        }
    }
    let counts = |step: usize| {
        values.iter().step_by(step).take(order).zip(0..).all(|(&value, count)| value == f64::from(count))
    };
    if square.header.is_none() && order > 3 && counts(1) && counts(order) {
        reading.doubt("its first row and column count up like labels, but are read as costs. If they are labels, empty the corner.");
    }
    mirror(&mut values, order, true, reading);
    weigh_markers(&mut values, order, reading);
    doubt_diagonal(&points, |at| values[at], "label them differently", reading);
    if has_clients_as_rows(square, &values, reading) {
        pairs(order).for_each(|(a, b)| values.swap(a * order + b, b * order + a));
    }
    let mut sites = Sites::from_rows_of_sites(points, |at| values[at]);
    if let (Some(header), Some(labels)) = (square.header, square.row_labels()) {
        let others: Vec<usize> = square.other_columns().collect();
        let own = beside::columns(table, header, square.rows.iter().copied().zip(labels), &others)?;
        beside::describe(&own, &mut sites.sites, &TERMS, reading)?;
    }
    Ok(sites)
}

/// `remedy` makes a rectangular matrix of it.
pub fn doubt_diagonal(points: &Places, entry: impl Fn(usize) -> f64, remedy: &str, reading: &mut Reading) {
    let mut diagonal = (0..points.len()).map(|point| entry(point * (points.len() + 1)));
    if let Some(point) = diagonal.position(|value| value.is_finite() && value != 0.0) {
        let id = quoted(&points.ids[point]);
        reading.doubt(format!(
            "the cost from {id} to itself is not 0, and a centre serves itself. Check that no row or column is missing. If rows and columns are different places, {remedy}."
        ));
    }
}
