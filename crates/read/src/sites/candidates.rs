//! A table of candidate sites: points of their own, or ids among the places that the costs have.

use std::borrow::Cow;

use surefoot_model::error::{Remedy, Result, ensure, error, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::{Links, Sites};
use surefoot_model::uncertainty::Uncertainty;

use super::roster::Roster;
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::headers::roles::{CANDIDATES, PLACE_ID};
use crate::plan::Side;
use crate::propose::places::listed_places;
use crate::table::{Table, listed};
use crate::values::geometry::is_on_globe;
use crate::{Reading, limits, nodes, terms};

/// A list of names such as `Store 1` looks like two columns with a space between them.
pub fn rejoined<'a>(table: Cow<'a, Table>, known: &Places) -> Result<Cow<'a, Table>> {
    let line = |row: usize| table.cells(row).collect::<Vec<_>>().join(" ");
    let is_split = |row: usize| table.row_width(row) > 1 && known.get(&line(row)).is_some();
    if table.separator != Some(b' ') || !(0..table.len()).any(is_split) {
        return Ok(table);
    }
    let mut whole = Table::new(&table.name, table.separator);
    (0..table.len()).try_for_each(|row| whole.push(table.line(row), [line(row)]))?;
    Ok(Cow::Owned(whole))
}

/// Whether the table gives the sites positions from which to measure.
pub fn are_own(table: &Table, data: &Sites, reading: &Reading) -> bool {
    matches!(data.links, Links::Measured(_)) && has_points(&Columns::find(table, CANDIDATES, reading.options))
}

/// Replaces the sites by the table's points.
pub fn replace(table: &Table, data: &mut Sites, reading: &mut Reading) -> Result<()> {
    let has_own = data.uncertainty != Uncertainty::default()
        || !data.capacities.is_empty()
        || !data.fixed_costs.is_empty();
    ensure!(
        !has_own,
        "the instance file's sites have uncertain costs or terms, so other sites cannot replace them: list ids without positions"
    );
    let mut columns = Columns::find(table, CANDIDATES, reading.options);
    let mut roster = Roster::read(&mut columns, "a row for each site", limits::POINTS, reading)?;
    terms::forget(Side::Sites.terms(), reading);
    roster.state(&columns, &[Side::Sites], reading)?;
    let (sites, clients) = (&mut roster.places, data.clients());
    if sites.geographic != clients.geographic {
        let [own, other] =
            if sites.geographic { ["degrees", "on a plane"] } else { ["on a plane", "degrees"] };
        let is_possible =
            clients.geographic && sites.positions.iter().flatten().all(|&position| is_on_globe(position));
        if !is_possible {
            let remedy = Remedy::column("lon", "if both are in degrees, name the longitude and the latitude");
            return Err(error!(Ambiguous, "its positions are {own}, but those of the clients are {other}")
                .remedy(remedy));
        }
        sites.geographic = true;
        reading.doubt("its x and y are read as longitude and latitude, like the clients' positions.");
    }
    let away = |places: &Places| -> Vec<f64> {
        let from_first = |&position| clients.distance(position, clients.positions[0].unwrap_or_default());
        places.positions.iter().flatten().map(from_first).collect()
    };
    let extent = away(clients).into_iter().fold(0.0, f64::max);
    if extent > 0.0 && away(sites).iter().all(|&distance| distance > 10.0 * extent) {
        reading.doubt("all its sites lie far from the clients. Check that both tables have the same kind of coordinates, in the same order.");
    }
    data.clients = Some(clients.clone());
    data.sites = roster.places;
    Ok(())
}

/// The sites that the table names, in their own order.
pub fn pick(table: &Table, data: &mut Sites, reading: &mut Reading) -> Result<Vec<usize>> {
    let mut columns = listed_places(table, CANDIDATES, &data.sites, reading);
    let rows = nodes::describe(&mut columns, &mut [&mut data.sites], false, reading)?;
    if !columns.has(&[PLACE_ID]) && rows.len() != data.sites.len() {
        let cause =
            error!(Missing, "no column holds the ids of sites, such as {}", quoted(&data.sites.ids[0]));
        return Err(cause.remedy(Remedy::column("id", "name it")));
    }
    let strays: Vec<_> = rows.iter().filter(|row| row.place.is_none()).collect();
    match (strays.first(), &data.links) {
        (None, _) => {}
        (Some(_), Links::Table(_)) => {
            let ids = listed(strays.iter().map(|row| &row.id));
            reading.doubt(format!("{} of its sites have no link and are left out: {ids}.", strays.len()));
        }
        (Some(stray), _) => {
            let cause = format!(
                "{} is not among the sites that the costs have, such as {}",
                quoted(&stray.id),
                quoted(&data.sites.ids[0])
            );
            return Err(table.error_at(stray.row, cause));
        }
    }
    let mut kept: Vec<usize> = rows.iter().filter_map(|row| row.place).collect();
    kept.sort_unstable();
    kept.dedup();
    reading.account().layout =
        format!("a row for each site, {} of the {} that the costs have", kept.len(), data.sites.len());
    Ok(kept)
}
