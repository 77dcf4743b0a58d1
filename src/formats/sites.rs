//! The costs of a location problem: a link table, a point table or a square matrix.

use std::collections::HashMap;

use super::columns::{Columns, Field};
use super::context::CostUnit;
use super::coordinates::{self, Coordinates};
use super::headers::roles::{
    ARC_ID, CLIENT, LINK_MEAN, LINKS, NAME, PLACE_ID, POINTS, SD, SITE, Sureness, WEIGHT, X, Y,
};
use super::matrix::{Square, are_positions, label_key, mirror, reorder, stray_label, weigh_markers};
use super::network::repeats;
use super::npy::Array;
use super::table::Table;
use super::table::sentinels::Sentinels;
use super::values::units::KILOMETRES;
use super::{Reading, limits, nodes};
use crate::error::{Message, Remedy, Result, ensure, error, quoted};
use crate::model::places::Places;
use crate::model::sites::{Link, Links, Sites};
use crate::model::uncertainty::Uncertainty;

/// The table, and the `k` that an OR-Library file gives.
pub fn from_table(table: &Table, has_samples: bool, reading: &mut Reading) -> Result<(Sites, Option<usize>)> {
    let (links, points) =
        (Columns::find(table, LINKS, reading.options), Columns::find(table, POINTS, reading.options));
    let square = Square::find(table, None);
    let is_labelled_matrix =
        square.as_ref().is_ok_and(|square| square.is_numeric() && square.has_same_labels());
    let sites = match () {
        () if is_labelled_matrix => matrix(&square?, reading)?,
        () if links.has(&[SITE, CLIENT]) => link_table(links, has_samples, reading)?,
        () if Square::is_labelled(table) && square.is_err() => matrix(&square?, reading)?,
        () if coordinates::are_present(&points) => point_table(points, reading)?,
        () if super::pmed::is_like(table) => {
            reading.account().restart();
            reading.account().layout = "an OR-Library file".to_owned();
            return super::pmed::read(table, reading).map(|(sites, k)| (sites, Some(k)));
        }
        () if [SITE, CLIENT, LINK_MEAN].iter().any(|&role| links.is_spelt(role)) => {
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
    let (table, order) = (square.table, square.order);
    limits::check(order, limits::POINTS, "points").map_err(|error| table.error(error))?;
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

/// Takes positions from a table of places, and weights too if the costs came without.
pub fn add_places(table: &Table, sites: &mut Sites, reading: &mut Reading) -> Result<()> {
    let (demands, clients) = match &mut sites.links {
        Links::Table { clients, rows } => {
            let is_unweighted = rows.iter().all(|row| row.weight == 1.0);
            (nodes::locate(table, &mut [&mut sites.sites, clients], is_unweighted, reading)?, &*clients)
        }
        Links::Square { measured, weights, .. } => {
            *measured = false;
            let is_unweighted = weights.iter().all(|&weight| weight == 1.0);
            (nodes::locate(table, &mut [&mut sites.sites], is_unweighted, reading)?, &sites.sites)
        }
    };
    let Some(demands) = demands else { return Ok(()) };
    let is_asked = reading.options.columns.iter().any(|choice| choice.role == WEIGHT.name);
    if let Some(client) = demands.iter().position(Option::is_none).filter(|_| !is_asked) {
        reading.doubt(format!(
            "it gives the client {} no weight, so no weights are used.",
            quoted(&clients.ids[client])
        ));
        let account = reading.account();
        account.ignored.extend(account.columns.remove(WEIGHT.name));
        reading.warnings.retain(|warning| !warning.cause.ends_with(nodes::WEIGHS));
        return Ok(());
    }
    let known = |(client, demand): (&String, Option<f64>)| {
        let refusal = || table.error(error!("it gives the client {} no weight", quoted(client)));
        demand.ok_or_else(|| refusal().remedy(Remedy::column("weight", "add one, or use no weights").to("")))
    };
    let demands: Vec<f64> = clients.ids.iter().zip(demands).map(known).collect::<Result<_>>()?;
    match &mut sites.links {
        Links::Table { rows, .. } => rows.iter_mut().for_each(|row| row.weight = demands[row.client]),
        Links::Square { weights, .. } => *weights = demands,
    }
    Ok(())
}

fn weight(table: &Table, weights: &Option<Field>, row: usize) -> Result<f64> {
    let Some(weights) = weights else { return Ok(1.0) };
    weights.not_negative(row)?.ok_or_else(|| table.error_at(row, "the weight is missing"))
}

fn link_table(mut columns: Columns, has_samples: bool, reading: &mut Reading) -> Result<Sites> {
    let table = columns.table;
    columns.keep_unique(ARC_ID);
    columns.record("a row for each link", reading);
    columns.require(&[SITE, CLIENT, LINK_MEAN][..if has_samples { 2 } else { 3 }])?;
    columns.accept("a row for each link", &[SITE, CLIENT], reading)?;
    columns.check_size(limits::LINKS, "links")?;
    let (means, weights) = (columns.field(LINK_MEAN, reading), columns.field(WEIGHT, reading));
    let (sds, variances) =
        (columns.field_like(SD, means.as_ref(), reading)?, columns.variances(means.as_ref(), reading)?);
    reading.cost = means.as_ref().map(|field| columns.cost_unit(field)).unwrap_or_default();
    let (mut sites, mut clients, mut rows, mut uncertainty) =
        (Places::default(), Places::default(), Vec::new(), Uncertainty::default());
    let (mut seen, mut sentinels) = (HashMap::new(), Sentinels::default());
    for (row, id) in columns.data_rows().zip(
        columns
            .ids(ARC_ID)
            .or_else(|error| repeats::refuse_periods(&columns, &[SITE, CLIENT]).and(Err(error)))?,
    ) {
        let (site, client) = (sites.add(columns.text(row, SITE)?), clients.add(columns.text(row, CLIENT)?));
        if let Some(first) = seen.insert((site, client), row) {
            repeats::refuse_periods(&columns, &[SITE, CLIENT])?;
            let (site, client) = (quoted(&sites.ids[site]), quoted(&clients.ids[client]));
            let refusal = table.error_at(
                row,
                format!("the link from {site} to {client} is already in row {}", table.line(first)),
            );
            let differing = columns.unused().filter(|&column| {
                table.cell(row, column) != table.cell(first, column) && !columns.is_unique(column)
            });
            let keep = |column: usize| {
                let title = columns.title(column);
                Remedy::reading("where", &format!("keep one {}", quoted(&title)))
                    .to(&format!("{title}={}", table.cell(row, column)))
            };
            return Err(differing.take(3).map(keep).fold(refusal, crate::Error::remedy));
        }
        let mean =
            means.as_ref().map_or(Ok(Some(f64::NAN)), |field| field.any(row))?.unwrap_or(f64::INFINITY);
        sentinels.add(mean);
        match (&sds, &variances) {
            (Some(sds), _) => uncertainty.sd.push(sds.not_negative(row)?),
            (None, Some(variances)) => uncertainty.sd.push(variances.sd(row)?),
            (None, None) => {}
        }
        let weight = if mean == f64::INFINITY { 1.0 } else { weight(table, &weights, row)? };
        rows.push(Link { id, site, client, mean, weight });
    }
    sentinels.doubts(false).for_each(|doubt| reading.doubt(doubt));
    Ok(Sites { sites, links: Links::Table { clients, rows }, uncertainty })
}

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

fn point_table(mut columns: Columns, reading: &mut Reading) -> Result<Sites> {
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
