//! A square matrix of costs, with any columns that describe its points.

use super::add_places;
use crate::error::{Result, quoted};
use crate::formats::columns::Columns;
use crate::formats::context::CostUnit;
use crate::formats::coordinates::{self};
use crate::formats::headers::roles::{POINTS, WEIGHT};
use crate::formats::matrix::{Square, are_positions, label_key, mirror, reorder, stray_label, weigh_markers};
use crate::formats::table::Table;
use crate::formats::{Reading, limits};
use crate::model::places::Places;
use crate::model::sites::Sites;
use std::collections::HashMap;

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
    if let Some(point) = values.iter().step_by(order + 1).position(|value| value.is_finite() && *value != 0.0)
    {
        let id = quoted(&points.ids[point]);
        reading
            .doubt(format!("the cost from {id} to itself is not 0. Check that no row or column is missing."));
    }
    let mut sites = Sites::from_rows_of_sites(points, &values);
    describe_points(square, &mut sites, reading)?;
    Ok(sites)
}

/// Takes positions and weights from the columns beside a matrix.
fn describe_points(square: &Square, sites: &mut Sites, reading: &mut Reading) -> Result<()> {
    let (table, others) = (square.table, square.other_columns().collect::<Vec<_>>());
    let (Some(header), Some(labels)) = (square.header, square.row_labels()) else { return Ok(()) };
    let mut beside = Table::new(&table.name, table.separator);
    for (row, label) in [(header, "id")].into_iter().chain(square.rows.iter().copied().zip(labels)) {
        beside.push(
            table.line(row),
            [label].into_iter().chain(others.iter().map(|&column| table.cell(row, column))),
        )?;
    }
    let columns = Columns::find(&beside, POINTS, reading.options);
    if coordinates::are_present(&columns) || columns.has(&[WEIGHT]) {
        let layout = reading.account().layout.clone();
        add_places(&beside, sites, reading)?;
        reading.account().columns.remove("id");
        reading.account().layout = layout;
    }
    Ok(())
}
