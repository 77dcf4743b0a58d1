//! The costs of a location problem: a link table, a point table or a square matrix.

use std::collections::HashMap;

use super::Reading;
use super::columns::{ARC_ID, CLIENT, Columns, LINK_MEAN, LINKS, NAME, PLACE_ID, POINTS, SD, SITE, WEIGHT};
use super::matrix::{Square, are_positions, reorder};
use super::nodes::{Coordinates, has_coordinates};
use super::npy::Array;
use super::table::Table;
use super::table::numbers::Numbers;
use crate::error::{Message, Remedy, Result, ensure, quoted};
use crate::formats::limits;
use crate::model::places::Places;
use crate::model::sites::{Link, Links, Sites};
use crate::model::uncertainty::Uncertainty;

/// The table, and the `k` that an OR-Library file gives.
pub fn from_table(table: &Table, has_samples: bool, reading: &mut Reading) -> Result<(Sites, Option<usize>)> {
    let (links, points) =
        (Columns::find(table, LINKS, reading.options), Columns::find(table, POINTS, reading.options));
    let square = Square::find(table, None);
    let is_numeric = square.as_ref().is_ok_and(Square::is_numeric);
    let is_labelled_matrix = is_numeric && square.as_ref().is_ok_and(|square| square.has_same_labels());
    let sites = match () {
        () if is_labelled_matrix => matrix(&square?, reading)?,
        () if links.has(&[SITE, CLIENT]) => link_table(links, has_samples, reading)?,
        () if has_coordinates(&points) => point_table(points, reading)?,
        () if super::pmed::is_like(table) => {
            return super::pmed::read(table, reading).map(|(sites, k)| (sites, Some(k)));
        }
        () if links.header.is_some() && [SITE, CLIENT, LINK_MEAN].iter().any(|&role| links.has(&[role])) => {
            link_table(links, has_samples, reading)?
        }
        () => {
            let links = Remedy::column("site", "for a table of links, name its site and client");
            let points = Remedy::column("x", "for points, name their x and y");
            matrix(&square.map_err(|error| error.remedy(links).remedy(points))?, reading)?
        }
    };
    Ok((sites, None))
}

pub fn from_array(array: Array) -> Result<Sites> {
    ensure!(
        array.rows == array.columns,
        "it must be a square matrix, but has {} rows and {} columns",
        array.rows,
        array.columns
    );
    limits::check(array.rows, limits::POINTS, "points")?;
    ensure!(
        array.values.iter().all(|&v| v.is_nan() || v == f64::INFINITY || limits::is_usable(v)),
        "it holds a huge value"
    );
    Ok(Sites::from_rows_of_sites(Places::numbered(array.rows), &array.values))
}

fn matrix(square: &Square, reading: &mut Reading) -> Result<Sites> {
    let table = square.table;
    limits::check(square.order, limits::POINTS, "points").map_err(|error| table.error(error))?;
    let (above, beside) = (square.column_labels(), square.row_labels());
    let is_counter = |labels: &Vec<&str>| are_positions(labels) && above != beside;
    let labels = [&above, &beside].into_iter().flatten().find(|labels| !is_counter(labels));
    let mut points = if labels.is_some() { Places::default() } else { Places::numbered(square.order) };
    for (position, label) in labels.into_iter().flatten().enumerate() {
        if label.is_empty() || points.add(label) != position {
            return Err(table.error(format!("the label {} is empty or occurs twice", quoted(label))));
        }
    }
    let mut values = square.values(false, reading)?;
    if let Some(beside) = beside.as_ref().filter(|beside| !is_counter(beside)) {
        let mut unused: HashMap<String, usize> =
            points.ids.iter().map(|id| id.to_lowercase()).zip(0..).collect();
        let is_same_order =
            beside.iter().zip(&points.ids).all(|(label, id)| label.to_lowercase() == id.to_lowercase());
        let place = |(row, label): (usize, &&str)| match unused.remove(&label.to_lowercase()) {
            _ if is_same_order => Ok(row),
            Some(place) => Ok(place),
            None => Err(square.error_at(
                row,
                format!(
                    "the label {} is not above a column; for separate sites and clients, use a link table",
                    quoted(label)
                ),
            )),
        };
        let rows = beside.iter().enumerate().map(place).collect::<Result<Vec<_>>>()?;
        values = reorder(values, &rows, &(0..square.order).collect::<Vec<_>>());
    }
    if let Some(point) =
        values.iter().step_by(square.order + 1).position(|value| value.is_finite() && *value != 0.0)
    {
        let id = quoted(&points.ids[point]);
        reading.warnings.push(
            Message::from(format!(
                "the cost from {id} to itself is not 0. Check that no row or column is missing.",
            ))
            .in_file(&table.name),
        );
    }
    Ok(Sites::from_rows_of_sites(points, &values))
}

fn weight(columns: &Columns, numbers: &Numbers, row: usize) -> Result<f64> {
    let Some(column) = columns.get(WEIGHT) else { return Ok(1.0) };
    numbers
        .not_negative(row, column, &"the weight")?
        .ok_or_else(|| columns.table.error_at(row, "the weight is missing"))
}

fn link_table(mut columns: Columns, has_samples: bool, reading: &mut Reading) -> Result<Sites> {
    let table = columns.table;
    columns.accept_up_to(limits::LINKS, "links", reading)?;
    if !has_samples {
        columns.require(SITE).and(columns.require(CLIENT)).and(columns.require(LINK_MEAN))?;
    }
    let numbers = columns.numbers(&[LINK_MEAN, SD, WEIGHT], reading);
    let (mut sites, mut clients, mut rows, mut uncertainty) =
        (Places::default(), Places::default(), Vec::new(), Uncertainty::default());
    let mut seen = HashMap::new();
    for (row, id) in columns.data_rows().zip(columns.ids(ARC_ID)?) {
        let (site, client) = (sites.add(columns.text(row, SITE)?), clients.add(columns.text(row, CLIENT)?));
        if let Some(first) = seen.insert((site, client), row) {
            let (site, client) = (quoted(&sites.ids[site]), quoted(&clients.ids[client]));
            return Err(table.error_at(
                row,
                format!("the link from {site} to {client} is already in row {}", table.line(first)),
            ));
        }
        let mean = columns
            .get(LINK_MEAN)
            .map_or(Ok(Some(f64::NAN)), |column| numbers.any(row, column, &"the mean"))?
            .unwrap_or(f64::INFINITY);
        if let Some(column) = columns.get(SD) {
            uncertainty.sd.push(numbers.not_negative(row, column, &"the sd")?);
        }
        let weight = if mean == f64::INFINITY { 1.0 } else { weight(&columns, &numbers, row)? };
        rows.push(Link { id, site, client, mean, weight });
    }
    Ok(Sites { sites, links: Links::Table { clients, rows }, uncertainty })
}

fn point_table(mut columns: Columns, reading: &mut Reading) -> Result<Sites> {
    let table = columns.table;
    columns.accept_up_to(limits::POINTS, "points", reading)?;
    let coordinates = Coordinates::new(&columns, &[WEIGHT], reading)?;
    let mut ids = columns.ids(PLACE_ID)?;
    if let Some(column) = columns.get(NAME).filter(|_| !columns.has(&[PLACE_ID])) {
        // Place names repeat, and then the row's number tells them apart.
        let names: Vec<&str> = columns.data_rows().map(|row| table.cell(row, column)).collect();
        let mut uses = HashMap::new();
        names.iter().for_each(|name| *uses.entry(name).or_insert(0) += 1);
        for (id, name) in ids.iter_mut().zip(&names).filter(|entry| !entry.1.is_empty()) {
            *id = if uses[name] == 1 { (*name).to_owned() } else { format!("{name} #{id}") };
        }
    }
    let (mut points, mut weights) = (Places::default(), Vec::new());
    points.geographic = coordinates.geographic;
    for (row, id) in columns.data_rows().zip(&ids) {
        let position = coordinates.at(row)?.ok_or_else(|| table.error_at(row, "a coordinate is missing"))?;
        if points.add_at(id, position) != weights.len() {
            return Err(table.error_at(row, format!("the id {} is already used", quoted(id))));
        }
        weights.push(weight(&columns, &coordinates.numbers, row)?);
    }
    Ok(Sites::from_points(points, weights))
}
