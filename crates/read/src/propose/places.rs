//! The columns of a table with a row for each place.

use surefoot_model::error::{Message, Remedy, Result, quoted};
use surefoot_model::places::Places;

use super::place_ids::{Groups, id_column, key_column};
use crate::columns::Columns;
use crate::headers::roles::{
    CLIENT, Column, LAT, LOAD, LON, NAME, NODE, PLACE_ID, POINTS, SHAPE, SITE, Sureness, TERMS, WEIGHT,
    WEIGHT_SD, X, Y,
};
use crate::headers::words;
use crate::plan::Layout;
use crate::table::Table;
use crate::table::numbers::is_gap;
use crate::values::geometry;
use crate::values::geometry::is_on_globe;
use crate::{Reading, coordinates};

/// For a table about places that other data has brought. Of its terms, only those in `takes` count.
pub fn described<'a>(table: &'a Table, takes: &[Column], reading: &Reading) -> Columns<'a> {
    let mut columns = Columns::find(table, POINTS, reading.options);
    keep_terms(&mut columns, takes);
    let has_terms = TERMS.iter().any(|&role| columns.has(&[role]));
    if !has_axis(&columns) && !has_terms && columns.width() >= 3 {
        [PLACE_ID, NAME].into_iter().for_each(|role| columns.release(role));
        columns.assume(&[PLACE_ID, X, Y]);
    }
    columns
}

/// Returns the column of the ids, or `None` if the rows go by their numbers.
pub fn settle_described(
    columns: &mut Columns,
    groups: &Groups,
    needs_positions: bool,
    reading: &mut Reading,
) -> Result<Option<usize>> {
    let axes = if needs_positions || has_axis(columns) { choose_axes(columns) } else { Vec::new() };
    columns.require(&axes)?;
    let key = key_column(columns, groups)?;
    columns.release(PLACE_ID);
    columns.release(NAME);
    if let Some(column) = key {
        columns.set(PLACE_ID, column, Sureness::Worded, "it names the most of the places");
    }
    reading.decide_layout(columns.table, Layout::Points, "its role has no other");
    columns.accept("a row for each place", &axes, reading)?;
    Ok(key)
}

/// For a table that brings places of its own.
pub fn settle_own(columns: &mut Columns, layout: &str, reading: &mut Reading) -> Result<()> {
    let has_nodes = columns.has(&[NODE]);
    reading.decide_layout(columns.table, Layout::Points, "its role has no other");
    let axes = choose_axes(columns);
    let keys: Vec<Column> = if has_nodes { vec![NODE] } else { axes };
    columns.look_past_units();
    choose_ids(columns);
    // Beside its nodes, a table has ids of its own if they come first, or if the nodes repeat.
    for role in [PLACE_ID, NAME] {
        let is_own = |[own, node]: [usize; 2]| {
            columns.is_unique(own) && (own < node || (own > node && !columns.is_unique(node)))
        };
        if columns.get(role).zip(columns.get(NODE)).is_some_and(|both| !is_own(both.into()))
            && !columns.is_chosen(role)
        {
            columns.release(role);
        }
    }
    columns.require(&keys)?;
    columns.accept(layout, &keys, reading)
}

fn has_axis(columns: &Columns) -> bool {
    [X, Y, LON, LAT, SHAPE].iter().any(|&role| columns.has(&[role]))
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
    let is_numbers = |&column: &usize| {
        [SITE, CLIENT].iter().any(|role| role.fit(&columns.headers[column]).is_some())
            && columns.is_unique(column)
    };
    let found =
        columns.unused().take(50).find(is_names).or_else(|| columns.unused().take(50).find(is_numbers));
    if let Some(column) = found.filter(|_| is_open) {
        columns.set(NAME, column, Sureness::Worded, "it tells the places apart");
    }
}

/// Keeps the roles of one way to give positions, and returns them.
fn choose_axes(columns: &mut Columns) -> Vec<Column> {
    let is_plane = columns.is_chosen(X) || !columns.has(&[LON, LAT]);
    let is_own = columns.table.has_own_system() && !columns.is_chosen(X) && !columns.is_chosen(LON);
    // A bad geometry must not stop a table that also has its coordinates as numbers.
    let has_axes = columns.has(&[X, Y]) || columns.has(&[LON, LAT]);
    let is_readable =
        |column: usize| columns.cells(column).all(|cell| is_gap(cell) || geometry::parse(cell).is_some());
    let roles = match () {
        () if is_own && columns.get(SHAPE).is_some_and(|column| !has_axes || is_readable(column)) => {
            vec![SHAPE]
        }
        () if columns.has(&[X, Y]) && is_plane => vec![X, Y],
        () if columns.has(&[LON, LAT]) => vec![LON, LAT],
        () if columns.has(&[SHAPE]) => vec![SHAPE],
        () if columns.has(&[LON]) || columns.has(&[LAT]) => vec![LON, LAT],
        () => vec![X, Y],
    };
    [X, Y, LON, LAT, SHAPE]
        .into_iter()
        .filter(|role| !roles.contains(role))
        .for_each(|role| columns.release(role));
    roles
}

/// Leaves the other terms' columns unused, and an sd of no weight.
pub fn keep_terms(columns: &mut Columns, kept: &[Column]) {
    let is_stray = !columns.has(&[WEIGHT])
        && !columns.is_chosen(WEIGHT_SD)
        && columns.header(WEIGHT_SD).is_some_and(|header| WEIGHT_SD.fit(header).is_none());
    let dropped = TERMS.into_iter().filter(|role| !kept.contains(role) || (*role == WEIGHT_SD && is_stray));
    dropped.for_each(|role| columns.release(role));
}

/// Finds the column of nodes where no header names one. Sites and nodes are often both numbered from 1, so
/// ids count beside coordinates only where those are the nodes' own, or the nodes have none.
pub fn find_nodes(columns: &mut Columns, nodes: &Places, reading: &mut Reading) {
    let Some(key) = id_column(columns, nodes).filter(|_| !columns.has(&[NODE]) && !columns.is_settled(NODE))
    else {
        return;
    };
    let (mut placed, warnings) = (columns.clone(), reading.warnings.len());
    choose_axes(&mut placed);
    let own = coordinates::Coordinates::new(&placed, reading);
    reading.warnings.truncate(warnings);
    let agrees = |row: usize| {
        let known = nodes.get(columns.table.cell(row, key)).map(|node| nodes.positions[node]);
        match (known, own.at(&placed, row).ok().flatten()) {
            (Some(Some(known)), Some(own)) => {
                (0..2).all(|axis| (known[axis] - own[axis]).abs() <= 1e-6 * own[axis].abs())
            }
            (None, Some(_)) => nodes.positions.iter().all(Option::is_none),
            _ => true,
        }
    };
    if !coordinates::are_present(columns)
        || 2 * columns.data_rows().filter(|&row| agrees(row)).count() > columns.data_rows().count()
    {
        // Numbers match nodes by chance.
        let is_key = columns.header_row.is_none()
            || columns.unused().all(|column| column != key)
            || !columns.profile(key).is_numeric;
        columns.set(
            NODE,
            key,
            if is_key { Sureness::Worded } else { Sureness::Guessed },
            "its values are nodes of the network",
        );
    }
}

/// A bare list of ids has no header, or one that is no id.
pub fn listed_places<'a>(
    table: &'a Table,
    roles: &[Column],
    known: &Places,
    reading: &mut Reading,
) -> Columns<'a> {
    let (columns, first) = (Columns::find(table, roles, reading.options), table.body().start);
    if table.width(0..table.len()) > 1 {
        return columns;
    } else if known.get(table.cell(first, 0)).is_some() {
        return Columns::without_header(table);
    }
    let is_recognised =
        [PLACE_ID, NAME].iter().any(|&role| columns.has(&[role])) || columns.unused().next().is_none();
    if !is_recognised {
        reading.doubt(format!("{} is no id, and is taken for a header.", quoted(table.cell(first, 0))));
    }
    columns
}

pub const UNWEIGHTED: &str = "every client has the weight 1";

/// Without its demand, a location problem is another problem.
pub fn doubt_weights(columns: &Columns, reading: &mut Reading) {
    let could_weigh = |&column: &usize| {
        let header = &columns.headers[column];
        let is_other =
            header.has(words::KEY) || header.has("unnamed fid objectid z elevation altitude zip year x y");
        let is_position = [LON, LAT, X, Y].iter().any(|role| role.fit(header).is_some());
        !header.words.is_empty() && !is_other && !is_position && columns.profile(column).is_numeric
    };
    if let Some(column) = columns
        .unused()
        .take(50)
        .find(could_weigh)
        .or(columns.get(LOAD).filter(|_| !columns.is_chosen(LOAD)))
        .filter(|_| !columns.has(&[WEIGHT]) && !columns.is_settled(WEIGHT))
    {
        let title = columns.title(column);
        let fate =
            if columns.get(LOAD) == Some(column) { "counts only against capacities" } else { "is not used" };
        let mut weights: Vec<usize> = columns.unused().take(50).filter(could_weigh).take(6).collect();
        weights.extend(columns.get(LOAD).filter(|_| weights.is_empty()));
        let remedy = |column: usize| {
            Remedy::column("weight", &format!("use {}", columns.mention(column)))
                .to(&columns.reference(column))
        };
        let doubt = Message::from(format!("{UNWEIGHTED}, and {} {fate}.", quoted(&title)));
        reading.doubt(
            doubt
                .asks("Which column is the demand?", "None: all clients count alike")
                .remedies(weights.into_iter().map(remedy)),
        );
    }
}

/// For points that come again with a date and a demand. `key` tells them apart, and the number of an order does not.
pub fn identify_by(points: &mut Columns, key: usize, reading: &mut Reading) {
    if !points.is_settled(PLACE_ID) && points.get(PLACE_ID).is_some_and(|column| column != key) {
        points.release(NAME);
        points.set(PLACE_ID, key, Sureness::Spelt, "its values come again with the same position");
    }
    let message =
        Message::default().asks("What is a client's demand?", "The history of its dated rows").remedies([
            Remedy::column("time", "the sum of all its rows").to(""),
            Remedy::column("id", "").to("").further(),
        ]);
    reading.questions.push(message.in_file(&points.table.name));
}

/// Well-known text does not say whether its points are degrees, and most often they are.
pub fn ask_about_geometry(columns: &Columns, places: &Places, reading: &mut Reading) {
    let mut points = places.positions.iter().flatten();
    let could_be_degrees =
        points.clone().all(|&point| is_on_globe(point)) && points.any(|point| point[0].fract() != 0.0);
    if let Some(column) = columns.get(SHAPE).filter(|_| could_be_degrees && !columns.table.has_own_system()) {
        let doubt = Message::from("its coordinates could be degrees, but distances are measured on a plane.");
        let remedy = Remedy::column("lon,lat", "measure along great circles").to(&columns.reference(column));
        reading.doubt(doubt.asks("What are the coordinates?", "Positions on a plane").remedy(remedy));
    }
}
