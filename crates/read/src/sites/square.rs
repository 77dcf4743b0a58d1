//! A square matrix of costs, with any columns that describe its points.

use surefoot_model::costs::pairs;
use surefoot_model::error::{Result, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::Sites;

use super::beside;
use crate::Reading;
use crate::headers::roles::TERMS;
use crate::matrix::{Square, doubt_ceiling, doubt_negatives, mirror, weigh_markers};
use crate::propose::matrix::{ask_about_roads, has_clients_as_rows};

pub fn read(square: &Square, reading: &mut Reading) -> Result<Sites> {
    let (table, order) = (square.table, square.order);
    let (points, mut values) = square.places_and_values(reading)?;
    let counts = |step: usize| {
        values.iter().step_by(step).take(order).zip(0..).all(|(&value, count)| value == f64::from(count))
    };
    if square.header.is_none() && order > 3 && counts(1) && counts(order) {
        reading.doubt("its first row and column count up like labels, but are read as costs. If they are labels, empty the corner.");
    }
    mirror(&mut values, order, true, reading);
    weigh_markers(&mut values, order, reading);
    doubt_negatives(
        &values,
        |at| format!("from {} to {}", quoted(&points.ids[at / order]), quoted(&points.ids[at % order])),
        reading,
    );
    doubt_ceiling(&values, reading);
    ask_about_roads(square, &values, reading);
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
