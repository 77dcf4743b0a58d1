//! What a table's headers and ids suggest about its part in a location problem.

use std::collections::HashSet;

use surefoot_model::ids::loose;

use super::observations::by_row;
use super::{crossed, origins};
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::headers::roles::{
    ARC_ID, CANDIDATES, CAPACITY, CLIENT, Column, FIXED_COST, FROM, LINKS, LONG_DEMAND, LONG_SAMPLES, NAME,
    NODE, PLACE_ID, POINTS, SITE, TO, VALUE, WEIGHT, WHEN,
};
use crate::headers::{Header, words};
use crate::matrix::{Rectangle, Square};
use crate::plan::Side;
use crate::table::Table;
use crate::table::numbers::{is_gap, looks_numeric};
use crate::values::times::Stamp;
use crate::{ReadOptions, limits};

pub const DEMAND: &str = "demand demands orders sales customers clients";
/// Ids are looked for in this many rows and columns.
const SAMPLE: usize = 200;
const KEY_COLUMNS: usize = 12;

/// What a table's name or the header of its ids says that its places are.
pub fn named_side(points: &Columns) -> Option<Side> {
    let title = |role: Column| points.get(role).and_then(|column| Side::of(&points.title(column)));
    let is_key = |role: Column| {
        points
            .unused()
            .take(KEY_COLUMNS)
            .any(|column| role.fit(&points.headers[column]).is_some() && points.is_unique(column))
    };
    let by_key = || {
        [(SITE, Side::Sites), (CLIENT, Side::Clients)].into_iter().find(|own| is_key(own.0)).map(|own| own.1)
    };
    title(PLACE_ID).or(title(NAME)).or_else(by_key).or(Side::of(points.table.own_name()))
}

/// What a table's places are, by their terms or else by their name.
pub fn side(points: &Columns) -> Option<Side> {
    match [Side::Sites, Side::Clients].map(|side| side.is_described(points)) {
        [_, true] if points.is_spelt(WEIGHT) => Some(Side::Clients),
        [true, false] => Some(Side::Sites),
        [false, true] => named_side(points).or(Some(Side::Clients)),
        [is_described, _] => named_side(points).or(is_described.then_some(Side::Clients)),
    }
}

/// What the places are, if the table lists some with no positions and is no matrix.
pub fn listed_side(points: &Columns, options: &ReadOptions) -> Option<Side> {
    let candidates = Columns::find(points.table, &[CANDIDATES, &[WHEN]].concat(), options);
    let numbers = |columns: &Columns| {
        columns
            .unused()
            .take(SAMPLE)
            .filter(|&column| column > 0 && columns.profile(column).is_numeric)
            .count()
    };
    let is_plain = !candidates.has(&[WHEN])
        && by_row::timed_columns(points).is_empty()
        && (0..points.width().min(KEY_COLUMNS)).any(|column| {
            points.is_unique(column)
                && !points.profile(column).has_fractions
                && [WEIGHT, CAPACITY, FIXED_COST]
                    .iter()
                    .all(|&role| candidates.get(role).or(points.get(role)) != Some(column))
        });
    let has_terms = Side::Sites.is_described(points) || Side::Clients.is_described(points);
    match side(points) {
        Some(Side::Sites) if is_plain && numbers(&candidates) <= usize::from(has_terms) => Some(Side::Sites),
        Some(Side::Clients) if is_plain && has_terms && numbers(points) <= 1 => Some(Side::Clients),
        _ => None,
    }
}

/// The matrix, unless its rows or its columns are times.
pub fn untimed_matrix<'a>(table: &'a Table, options: &ReadOptions) -> Option<Rectangle<'a>> {
    let is_time = |label: &str| {
        let header = Header::new(label);
        Stamp::parse(label).is_some()
            || header.has(words::DRAW)
            || header.has(words::PERIOD)
            || header.has(words::MONTH)
            || header.has("q")
    };
    let are_times = |labels: Option<Vec<&str>>| {
        // Other numbers, such as a postcode, can come before the times.
        labels.is_some_and(|labels| {
            let times = labels.iter().take(KEY_COLUMNS).filter(|label| is_time(label)).count();
            times == labels.len() || (times > 2 && 2 * times >= labels.len().min(KEY_COLUMNS))
        })
    };
    let is_dated = Columns::find(table, &[WHEN], options).has(&[WHEN]);
    let may_be_one = !is_dated && table.width(0..table.len()) <= limits::POINTS;
    may_be_one
        .then(|| Rectangle::find(table))?
        .filter(|matrix| !are_times(matrix.row_labels()) && !are_times(matrix.column_labels()))
}

/// Whether its labels are those of places, which observations have on one side only.
pub fn is_rectangle(table: &Table, options: &ReadOptions) -> bool {
    let are_named = |labels: Option<Vec<&str>>| {
        labels.is_some_and(|labels| !labels.iter().any(|label| looks_numeric(label)))
    };
    untimed_matrix(table, options).is_some_and(|matrix| {
        let is_stated = matrix.stated_rows().is_some()
            && (are_named(matrix.column_labels()) || matrix.stated_rows() == Some(Side::Sites));
        (is_stated || (are_named(matrix.row_labels()) && are_named(matrix.column_labels())))
            && matrix.columns.len() > 1
            && matrix.is_likelier_than(Square::find(table, None).ok().as_ref())
    })
}

/// The ids by which a table could know clients, in their loose form.
pub fn client_ids(table: &Table, options: &ReadOptions) -> HashSet<String> {
    let (links, points) = (Columns::find(table, LINKS, options), Columns::find(table, POINTS, options));
    let arcs = origins::find(table, options);
    let keys: Vec<usize> = match &arcs {
        _ if links.has(&[SITE, CLIENT]) => links.get(CLIENT).into_iter().collect(),
        Some(arcs) => [FROM, TO].into_iter().filter_map(|role| arcs.get(role)).collect(),
        None if let Some([_, client]) = crossed::find(&links) => vec![client],
        None => [PLACE_ID, NAME]
            .into_iter()
            .filter_map(|role| points.get(role))
            .chain((0..KEY_COLUMNS).filter(|&column| column == 0 || !points.profile(column).is_numeric))
            .collect(),
    };
    let is_listed = arcs.is_some() || links.has(&[SITE, CLIENT]);
    let first = if is_listed { arcs.as_ref().unwrap_or(&links).rows.start } else { 0 };
    let cells = (first..table.len()).flat_map(|row| keys.iter().map(move |&column| table.cell(row, column)));
    let labels = table.cells(table.body().start).filter(|_| !is_listed && !has_points(&points));
    let numbers = (1..=table.len()).filter(|_| !is_listed).map(|number| number.to_string());
    let mut ids: HashSet<String> = cells
        .chain(labels)
        .filter(|cell| !is_gap(cell))
        .map(|cell| loose(cell).into_owned())
        .chain(numbers)
        .collect();
    // Observations of costs go by the ids of the arcs or links.
    let own = arcs.as_ref().unwrap_or(&links).get(ARC_ID).filter(|_| is_listed);
    own.into_iter()
        .flat_map(|column| links.cells(column))
        .filter(|id| !looks_numeric(id))
        .for_each(|id| _ = ids.remove(&*loose(id)));
    ids
}

/// Whether observations are about clients. `ids` are theirs, and numbers among them count if `trusts_numbers`.
pub fn is_history(
    table: &Table,
    ids: Option<&HashSet<String>>,
    trusts_numbers: bool,
    options: &ReadOptions,
) -> bool {
    let (long, demand) =
        (Columns::find(table, LONG_SAMPLES, options), Columns::find(table, LONG_DEMAND, options));
    let is_worded = Header::new(table.own_name()).has(DEMAND)
        || long.has(&[CLIENT])
        || demand.header(VALUE).is_some_and(|header| header.has(DEMAND));
    if long.has(&[SITE, CLIENT]) || (long.has(&[FROM, TO]) && long.has(&[VALUE])) {
        return false;
    }
    let Some(ids) = ids else { return is_worded };
    let are_clients = |cells: Vec<&str>| {
        let is_client = |cell: &&&str| {
            (trusts_numbers || is_worded || !looks_numeric(cell)) && ids.contains(&*loose(cell))
        };
        2 * cells.iter().filter(is_client).count() > cells.len()
    };
    let body = table.body();
    let down = |column: usize| body.clone().skip(1).take(SAMPLE).map(|row| table.cell(row, column)).collect();
    let may_hold_ids =
        |&column: &usize| demand.get(ARC_ID) == Some(column) || !demand.profile(column).is_numeric;
    let is_bare = table.cells(body.start).all(looks_numeric);
    (is_bare && is_worded)
        || (!is_bare && are_clients(table.cells(body.start).skip(1).take(SAMPLE).collect()))
        || (0..KEY_COLUMNS).filter(may_hold_ids).any(|column| are_clients(down(column)))
}

/// The most rows of which one column is among these ids.
pub fn rows_among(places: &Columns, ids: &HashSet<String>) -> usize {
    let count = |column: usize| places.cells(column).filter(|cell| ids.contains(&*loose(cell))).count();
    let is_key = |&column: &usize| {
        places.unused().any(|free| free == column)
            || [PLACE_ID, NAME, NODE].iter().any(|&role| places.get(role) == Some(column))
    };
    (0..places.width().min(KEY_COLUMNS)).filter(is_key).map(count).max().unwrap_or(0)
}
