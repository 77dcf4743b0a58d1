//! A table of points, whose costs are their distances.

use super::weight;
use crate::error::{Message, Remedy, Result, quoted};
use crate::formats::columns::Columns;
use crate::formats::context::CostUnit;
use crate::formats::coordinates::{self, Coordinates};
use crate::formats::headers::roles::{NAME, PLACE_ID, Sureness, WEIGHT, X, Y};
use crate::formats::values::units::KILOMETRES;
use crate::formats::{Reading, labels, limits, nodes};
use crate::model::places::Places;
use crate::model::sites::Sites;
use std::collections::HashMap;

/// A usual id wins, then a usual name, then any column that tells the points apart and is no amount.
fn choose_ids(columns: &mut Columns) {
    columns.keep_unique(PLACE_ID);
    let counts_from_0 =
        |column: usize| columns.cells(column).zip(0_usize..).all(|(cell, number)| cell == number.to_string());
    if !columns.is_spelt(PLACE_ID) && columns.get(PLACE_ID).is_some_and(counts_from_0) {
        columns.release(PLACE_ID);
    }
    if columns.is_spelt(PLACE_ID) || (columns.has(&[PLACE_ID]) && !columns.is_spelt(NAME)) {
        return columns.release(NAME);
    }
    columns.release(PLACE_ID);
    columns.keep_unique(NAME);
    let is_names = |&column: &usize| {
        let profile = columns.profile(column);
        !profile.is_numeric
            && !profile.is_dates
            && columns.cells(column).all(|cell| cell.len() <= 100)
            && columns.is_unique(column)
    };
    let is_open = !columns.has(&[NAME]) && !columns.is_settled(NAME) && !columns.is_settled(PLACE_ID);
    let found = columns.unused().take(50).find(is_names);
    if let Some(column) = found.filter(|_| is_open) {
        columns.set(NAME, column, Sureness::Worded);
    }
}

pub fn read(mut columns: Columns, reading: &mut Reading) -> Result<Sites> {
    let (table, axes) = (columns.table, coordinates::choose(&mut columns));
    choose_ids(&mut columns);
    columns.accept("a row for each point", &axes, reading)?;
    columns.check_size(limits::POINTS, "points")?;
    let (coordinates, demands) = (Coordinates::new(&columns, reading), columns.field(WEIGHT, reading));
    let mut ids = columns.ids(PLACE_ID)?;
    if let Some(column) = columns.get(NAME) {
        // Place names repeat, and then the row's number tells them apart.
        let mut uses = HashMap::new();
        columns.cells(column).for_each(|name| *uses.entry(name).or_insert(0) += 1);
        for (id, name) in ids.iter_mut().zip(columns.cells(column)).filter(|entry| !entry.1.is_empty()) {
            *id = if uses[name] == 1 { name.to_owned() } else { format!("{name} #{id}") };
        }
    }
    let (mut points, mut weights) = (Places::default(), Vec::new());
    points.geographic = coordinates.geographic == Some(true);
    for (row, id) in columns.data_rows().zip(&ids) {
        let position =
            coordinates.at(&columns, row)?.ok_or_else(|| table.error_at(row, "a coordinate is missing"))?;
        if points.add_at(id, position) != weights.len() {
            return Err(table.error_at(row, format!("the id {} is already used", quoted(id))));
        }
        weights.push(weight(table, &demands, row)?);
    }
    labels::of_places(&columns, reading)
        .iter()
        .enumerate()
        .for_each(|(point, name)| points.call(point, name));
    if coordinates.geographic.is_none() && coordinates.look_like_degrees(&columns) {
        match columns.get(X).zip(columns.get(Y)) {
            Some((x, y)) => {
                let doubt = Message::from(
                    "its coordinates look like degrees, but distances are measured on a plane.",
                );
                let lon =
                    Remedy::column("lon", "for great circles, name the longitude").to(&columns.title(x));
                reading.doubt(
                    doubt
                        .remedy(lon)
                        .remedy(Remedy::column("lat", "the latitude").to(&columns.title(y)).further()),
                );
            }
            None => points.geographic = true,
        }
    }
    reading.cost = if points.geographic { CostUnit::of(KILOMETRES) } else { CostUnit::default() };
    reading.account().layout +=
        if points.geographic { ", at great-circle distances in km" } else { ", at straight distances" };
    nodes::doubt_weights(&columns, reading);
    Ok(Sites::from_points(points, weights))
}
