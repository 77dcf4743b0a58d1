//! The costs of a location problem: a link table, a point table or a square matrix.

pub mod crossed;
mod links;
mod points;
mod square;

use crate::error::{Message, Remedy, Result, ensure, error, quoted};
use crate::formats::columns::{Columns, Field};
use crate::formats::coordinates::{self};
use crate::formats::headers::roles::{CLIENT, LINK_MEAN, LINKS, POINTS, SITE, Sureness, WEIGHT};
use crate::formats::matrix::Square;
use crate::formats::npy::Array;
use crate::formats::table::Table;
use crate::formats::{Reading, limits, nodes};
use crate::model::places::Places;
use crate::model::sites::{Links, Sites};

/// The table, and the `k` that an OR-Library file gives.
pub fn from_table(table: &Table, has_samples: bool, reading: &mut Reading) -> Result<(Sites, Option<usize>)> {
    let (mut links, points) =
        (Columns::find(table, LINKS, reading.options), Columns::find(table, POINTS, reading.options));
    let square = Square::find(table, None);
    let is_labelled_matrix =
        square.as_ref().is_ok_and(|square| square.is_numeric() && square.has_same_labels());
    let sites = match () {
        () if is_labelled_matrix => square::read(&square?, reading)?,
        () if links.has(&[SITE, CLIENT]) => links::read(links, has_samples, reading)?,
        () if Square::is_labelled(table) && square.is_err() => square::read(&square?, reading)?,
        () if coordinates::are_present(&points) => points::read(points, reading)?,
        () if crate::formats::pmed::is_like(table) => {
            reading.account().restart();
            reading.account().layout = "an OR-Library file".to_owned();
            return crate::formats::pmed::read(table, reading).map(|(sites, k)| (sites, Some(k)));
        }
        () if let Some(keys) = crossed::find(&links) => {
            let [site, client] = keys.map(|column| links.title(column));
            let doubt =
                format!("{} is taken for the sites, and {} for the clients.", quoted(&site), quoted(&client));
            let swapped = Remedy::column("site", "if it is the other way round, name the sites").to(&client);
            reading.doubt(
                Message::from(doubt)
                    .remedy(swapped)
                    .remedy(Remedy::column("client", "the clients").to(&site).further()),
            );
            [SITE, CLIENT]
                .into_iter()
                .zip(keys)
                .for_each(|(role, column)| links.set(role, column, Sureness::Worded));
            links::read(links, has_samples, reading)?
        }
        () if [SITE, CLIENT, LINK_MEAN].iter().any(|&role| links.is_spelt(role)) => {
            links::read(links, has_samples, reading)?
        }
        () => {
            let links = Remedy::column("site", "for a table of links, name its site and client");
            let points = Remedy::column("x", "for points, name their x and y");
            square::read(&square.map_err(|error| error.remedy(links).remedy(points))?, reading)?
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
    limits::check(array.rows, limits::MATRIX_POINTS, "points")?;
    ensure!(
        array.values.iter().all(|&v| v.is_nan() || v == f64::INFINITY || limits::is_usable(v)),
        "it holds a huge value"
    );
    Ok(Sites::from_rows_of_sites(Places::numbered(array.rows), &array.values))
}

/// Takes positions from a table of places, and weights too if the costs came without.
pub fn add_places(table: &Table, sites: &mut Sites, reading: &mut Reading) -> Result<()> {
    sites.store_means()?;
    let is_unweighted = match &sites.links {
        Links::Table(rows) => rows.iter().all(|row| row.weight == 1.0),
        _ => sites.demand.weights.iter().all(|&weight| weight == 1.0),
    };
    let mut groups: Vec<_> = [&mut sites.sites].into_iter().chain(&mut sites.clients).collect();
    let (demands, clients) = (nodes::locate(table, &mut groups, is_unweighted, reading)?, sites.clients());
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
    sites.set_weights(demands);
    Ok(())
}

fn weight(table: &Table, weights: &Option<Field>, row: usize) -> Result<f64> {
    let Some(weights) = weights else { return Ok(1.0) };
    weights.not_negative(row)?.ok_or_else(|| table.error_at(row, "the weight is missing"))
}
