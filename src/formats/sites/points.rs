//! A table of points, whose costs are their distances.

use std::collections::HashSet;

use super::roster::Roster;
use super::terms::{self, Side};
use super::{Found, demand};
use crate::error::{Message, Remedy, Result, quoted};
use crate::formats::columns::Columns;
use crate::formats::context::CostUnit;
use crate::formats::headers::roles::{KIND, NAME, PLACE_ID, Sureness, TERMS, WEIGHT, X, Y};
use crate::formats::headers::words::is_in;
use crate::formats::network::Companions;
use crate::formats::observations::wide::by_row;
use crate::formats::values::units::KILOMETRES;
use crate::formats::{Reading, limits, nodes};
use crate::model::sites::{Links, Rounding, Sites};

/// Whether a point is a site, and whether it is a client, by a cell that gives its kind or marks a candidate.
fn kind(cell: &str, is_mark: bool) -> Option<[bool; 2]> {
    let cell = cell.to_lowercase();
    match Side::of(&cell) {
        Some(side) => Some([side == Side::Sites, side == Side::Clients]),
        None if cell == "both" || (is_mark && is_in("1 1.0 true yes y x", &cell)) => Some([true; 2]),
        None => (is_mark && (cell.is_empty() || is_in("0 0.0 false no n", &cell))).then_some([false, true]),
    }
}

/// The column that says which points are sites and which clients.
fn kind_column(columns: &Columns, reading: &Reading) -> Option<usize> {
    let tells = |&column: &usize| {
        let header = &columns.headers[column];
        let is_mark = header.has("candidate eligible potential")
            || (header.has("is can") && Side::of(&header.words.join(" ")) == Some(Side::Sites));
        let different: HashSet<&str> = columns.cells(column).collect();
        let kinds: HashSet<_> = different.iter().map(|cell| kind(cell, is_mark)).collect();
        let is_names = different.len() > 2 && columns.is_unique(column);
        different.len() <= 4 && kinds.len() > 1 && !kinds.contains(&None) && !is_names
    };
    let candidates = || {
        columns.unused().take(50).chain(
            [NAME, PLACE_ID]
                .into_iter()
                .filter(|&role| !columns.is_spelt(role))
                .filter_map(|role| columns.get(role)),
        )
    };
    columns.choice_for(KIND, reading.options).unwrap_or_else(|| candidates().find(tells))
}

/// Sites and clients apart, where a column tells them apart.
fn split(roster: &Roster, kinds: &[[bool; 2]], columns: &Columns, reading: &mut Reading) -> Result<Sites> {
    let [sites, clients] =
        [0, 1].map(|side| roster.places.select((0..kinds.len()).filter(|&point| kinds[point][side])));
    let title = quoted(&columns.get(KIND).map(|column| columns.title(column)).unwrap_or_default());
    if sites.len() == 0 || clients.len() == 0 {
        return Err(columns
            .table
            .error(format!("{title} must mark some points as sites and some as clients")));
    } else if !columns.is_chosen(KIND) {
        let doubt =
            format!("{title} makes {} of its points sites, and {} clients.", sites.len(), clients.len());
        reading.doubt(
            Message::from(doubt)
                .remedy(Remedy::column("kind", "if every point is both, name no column").to("")),
        );
    }
    Ok(Sites::new(sites, Some(clients), Links::Measured(Rounding::None)))
}

fn doubt_degrees(columns: &Columns, [x, y]: [usize; 2], reading: &mut Reading) {
    let doubt = Message::from("its coordinates look like degrees, but distances are measured on a plane.");
    let lon = Remedy::column("lon", "for great circles, name the longitude").to(&columns.title(x));
    reading.doubt(
        doubt.remedy(lon).remedy(Remedy::column("lat", "the latitude").to(&columns.title(y)).further()),
    );
}

pub fn read(mut columns: Columns, companions: &Companions, reading: &mut Reading) -> Result<Found> {
    terms::keep(&mut columns, &TERMS);
    if let Some(column) = kind_column(&columns, reading) {
        let taken: Vec<_> =
            [NAME, PLACE_ID].into_iter().filter(|&role| columns.get(role) == Some(column)).collect();
        taken.into_iter().for_each(|role| columns.release(role));
        match columns.choice_for(KIND, reading.options) {
            Some(_) => columns.choose(KIND, column),
            None => columns.set(KIND, column, Sureness::Worded),
        }
    }
    let mut roster = Roster::read(&mut columns, "a row for each point", limits::POINTS, reading)?;
    match columns.get(X).zip(columns.get(Y)) {
        Some(axes) if roster.may_be_degrees => doubt_degrees(&columns, axes.into(), reading),
        _ => roster.places.geographic |= roster.may_be_degrees,
    }
    let is_geographic = roster.places.geographic;
    reading.cost = if is_geographic { CostUnit::of(KILOMETRES) } else { CostUnit::default() };
    reading.account().layout +=
        if is_geographic { ", at great-circle distances in km" } else { ", at straight distances" };

    let kind_at = |&row: &usize| {
        let cell = columns.cell(row, KIND);
        kind(cell, true).ok_or_else(|| {
            columns
                .table
                .error_at(row, format!("the kind is {}, but must be site, client or both", quoted(cell)))
        })
    };
    let kinds = if columns.has(&[KIND]) {
        roster.rows.iter().map(kind_at).collect::<Result<_>>()?
    } else {
        vec![[true; 2]; roster.rows.len()]
    };
    roster.state(&columns, |point, side| kinds[point][side as usize], reading)?;
    let sites = match columns.get(KIND) {
        Some(_) => split(&roster, &kinds, &columns, reading)?,
        None => Sites::new(roster.places, None, Links::Measured(Rounding::None)),
    };
    let mut found = Found::of(sites);
    let times = by_row::timed_columns(&columns);
    if !times.is_empty() && !companions.has_history && !columns.has(&[WEIGHT]) && !columns.is_settled(WEIGHT)
    {
        let rows: Vec<usize> =
            roster.rows.iter().zip(&kinds).filter(|point| point.1[1]).map(|point| *point.0).collect();
        found.pending.history = Some(demand::beside_points(&columns, &rows, times, reading)?);
    } else {
        nodes::doubt_weights(&columns, reading);
    }
    Ok(found)
}
