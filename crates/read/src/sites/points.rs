//! A table of points, whose costs are their distances.

use std::borrow::Cow;

use surefoot_model::error::{Message, Remedy, Result, quoted};
use surefoot_model::sites::{Links, Rounding, Sites};

use super::roster::Roster;
use super::{Found, candidates, demand};
use crate::columns::Columns;
use crate::context::CostUnit;
use crate::headers::roles::{NAME, POINTS, TERMS, WEIGHT, X, Y};
use crate::plan::Side;
use crate::propose::companions::Companions;
use crate::propose::kinds;
use crate::propose::observations::by_row;
use crate::propose::places::{ask_about_geometry, doubt_weights, identify_by, keep_terms};
use crate::values::units::KILOMETRES;
use crate::variables::Variables;
use crate::{Reading, limits};

fn doubt_degrees(columns: &Columns, [x, y]: [usize; 2], reading: &mut Reading) {
    let doubt = Message::from("its coordinates look like degrees, but distances are measured on a plane.");
    let lon = Remedy::column("lon", "measure along great circles").to(&columns.title(x));
    reading.doubt(
        doubt
            .asks("What are the coordinates?", "Positions on a plane")
            .remedy(lon)
            .remedy(Remedy::column("lat", "").to(&columns.title(y)).further()),
    );
}

pub fn read(columns: Columns, companions: &Companions, reading: &mut Reading) -> Result<Found> {
    let Some(column) = kinds::column(&columns, reading) else {
        if companions.sites.is_empty() {
            kinds::doubt_unused(&columns, reading);
        }
        return read_clients(columns, companions, reading);
    };
    let [sites, clients] =
        [Side::Sites, Side::Clients].map(|side| kinds::only(Cow::Borrowed(columns.table), side, reading));
    let mut found = read_clients(Columns::find(&*clients?, POINTS, reading.options), companions, reading)?;
    let earlier = reading.account().clone();
    candidates::replace(&*sites?, &mut found.sites, reading)?;
    kinds::account_for_both(&earlier, &columns.title(column), reading);
    Ok(found)
}

/// A table with a row for each client and time is both the points and their demand.
fn read_clients(columns: Columns, companions: &Companions, reading: &mut Reading) -> Result<Found> {
    let Some((places, key)) = demand::first_rows(&columns, reading)? else {
        return read_listed(columns, companions, reading);
    };
    let mut own = Columns::find(&places, POINTS, reading.options);
    own.release(WEIGHT);
    identify_by(&mut own, key, reading);
    let mut found = read_listed(own, companions, reading)?;
    if !companions.has_history {
        let (first, clients) =
            (reading.account().clone(), Variables::of_demand(found.sites.clients(), std::iter::empty()));
        found.pending.history = Some(demand::from_table(columns.table, &clients, reading)?);
        let account = reading.account();
        first
            .columns
            .iter()
            .filter(|column| column.0 != NAME.name)
            .for_each(|(role, header)| account.uses(role, header));
        account.layout = first.layout.replace("each point", "each point and observed demand");
    }
    Ok(found)
}

fn read_listed(mut columns: Columns, companions: &Companions, reading: &mut Reading) -> Result<Found> {
    keep_terms(&mut columns, &TERMS);
    let mut roster = Roster::read(&mut columns, "a row for each point", limits::POINTS, reading)?;
    match columns.get(X).zip(columns.get(Y)) {
        Some(axes) if roster.may_be_degrees => doubt_degrees(&columns, axes.into(), reading),
        _ => roster.places.geographic |= roster.may_be_degrees,
    }
    if !roster.places.geographic {
        ask_about_geometry(&columns, &roster.places, reading);
    }
    let is_geographic = roster.places.geographic;
    if let Some(at) = roster.places.positions.iter().position(|at| is_geographic && *at == Some([0.0; 2])) {
        let id = quoted(&roster.places.ids[at]);
        reading.doubt(format!("{id} lies at 0°, 0°, which often stands for a position that is not known."));
    }
    reading.cost = if is_geographic {
        CostUnit::of(KILOMETRES)
    } else {
        reading.plane_unit().map(CostUnit::of).unwrap_or_default()
    };
    reading.account().layout +=
        if is_geographic { ", at great-circle distances in km" } else { ", at straight distances" };

    roster.state(&columns, &[Side::Sites, Side::Clients], reading)?;
    let mut found = Found::of(Sites::new(roster.places, None, Links::Measured(Rounding::None)));
    let times = by_row::timed_columns(&columns);
    if !times.is_empty() && !companions.has_history && !columns.has(&[WEIGHT]) && !columns.is_settled(WEIGHT)
    {
        found.pending.history = Some(demand::beside_points(&columns, &roster.rows, times, reading)?);
    } else {
        doubt_weights(&columns, reading);
    }
    Ok(found)
}
