//! A table with a row for each link.

use std::collections::HashMap;

use surefoot_model::Data;
use surefoot_model::error::{Error, Remedy, Result, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::{Link, Sites};
use surefoot_model::uncertainty::Uncertainty;

use super::Found;
use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, CLIENT, LINK_MEAN, SD, SITE, WEIGHT};
use crate::observations::Observed;
use crate::plan::Side;
use crate::propose::companions::Companions;
use crate::propose::links::LinkColumns;
use crate::propose::repeats;
use crate::table::sentinels::Sentinels;
use crate::terms::TermColumns;
use crate::variables::Variables;
use crate::{Reading, observations};

/// Reads the table once more, for its values.
fn observe(columns: &Columns, sites: &Sites, reading: &mut Reading) -> Result<Observed> {
    let (first, data) = (reading.account().clone(), Data::Sites(sites.clone()));
    let observed = observations::from_table(columns.table, &Variables::of(&data), reading)?;
    let account = reading.account();
    account.left_out.extend(first.left_out);
    ["from", "to"].iter().for_each(|role| _ = account.columns.remove(*role));
    first.columns.iter().for_each(|(role, header)| account.uses(role, header));
    Ok(observed)
}

fn repeated(columns: &Columns, row: usize, first: usize) -> Error {
    let (table, [site, client]) = (columns.table, [SITE, CLIENT].map(|role| quoted(columns.cell(row, role))));
    let refusal = table
        .error_at(row, format!("the link from {site} to {client} is already in row {}", table.line(first)));
    let differing = columns
        .unused()
        .filter(|&column| table.cell(row, column) != table.cell(first, column) && !columns.is_unique(column));
    let keep = |column: usize| {
        let title = columns.title(column);
        Remedy::reading("where", &format!("keep {} {}", quoted(&title), quoted(table.cell(row, column))))
            .to(&format!("{title}={}", table.cell(row, column)))
    };
    differing.take(3).map(keep).fold(refusal, Error::remedy).asks("Which of the rows are meant?")
}

pub fn read(proposal: LinkColumns, companions: &Companions, reading: &mut Reading) -> Result<Found> {
    let LinkColumns { columns, is_observed, list, .. } = proposal;
    let table = columns.table;
    let is_triangle = list == Some(true);
    let means = columns.field(LINK_MEAN, reading);
    let (sds, variances) =
        (columns.field_like(SD, means.as_ref(), reading)?, columns.variances(means.as_ref(), reading)?);
    reading.cost = means.as_ref().map(|field| columns.cost_unit(field)).unwrap_or_default();
    // A link can have a weight of its own, unless something else has to find the client's.
    let is_by_client = is_observed || is_triangle || companions.has_history;
    let (weights, mut by_place) = (columns.field(WEIGHT, reading).filter(|_| !is_by_client), columns.clone());
    weights.iter().for_each(|_| by_place.release(WEIGHT));
    let terms = TermColumns::new(&by_place, false, reading);
    let (mut sites, mut clients, mut rows, mut uncertainty) =
        (Places::default(), Places::default(), Vec::new(), Uncertainty::default());
    let (mut seen, mut sentinels) = (HashMap::new(), Sentinels::default());
    for (row, id) in columns.data_rows().zip(
        columns
            .ids(ARC_ID)
            .or_else(|error| repeats::refuse_periods(&columns, &[SITE, CLIENT]).and(Err(error)))?,
    ) {
        let (site, client) = (sites.add(columns.text(row, SITE)?), clients.add(columns.text(row, CLIENT)?));
        terms.state(row, Side::Sites, &sites.ids[site], reading)?;
        terms.state(row, Side::Clients, &clients.ids[client], reading)?;
        match seen.insert((site, client), row) {
            Some(_) if is_observed => continue,
            Some(first) => {
                return repeats::refuse_periods(&columns, &[SITE, CLIENT])
                    .and(Err(repeated(&columns, row, first)));
            }
            None => {}
        }
        let mean =
            means.as_ref().map_or(Ok(Some(f64::NAN)), |field| field.any(row))?.unwrap_or(f64::INFINITY);
        sentinels.add_for(rows.len(), mean);
        match (&sds, &variances) {
            (Some(sds), _) => uncertainty.sd.push(sds.not_negative(row)?),
            (None, Some(variances)) => uncertainty.sd.push(variances.sd(row)?),
            (None, None) => {}
        }
        let weight = match weights.as_ref().filter(|_| mean != f64::INFINITY) {
            Some(weights) => {
                weights.not_negative(row)?.ok_or_else(|| table.error_at(row, "the weight is missing"))?
            }
            None => 1.0,
        };
        let id = if is_observed { format!("{} → {}", sites.ids[site], clients.ids[client]) } else { id };
        rows.push(Link { id, site, client, mean, weight });
    }
    terms.finish(reading);
    let ends = |link: usize| format!("{} → {}", sites.ids[rows[link].site], clients.ids[rows[link].client]);
    sentinels.doubts_naming(false, &ends).for_each(|doubt| reading.doubt(doubt));
    if is_triangle {
        clients.ids.iter().for_each(|id| _ = sites.add(id));
        sites.ids.iter().for_each(|id| _ = clients.add(id));
    }
    let sites = Sites { uncertainty, ..Sites::from_table(sites, clients, rows) };
    let observed = is_observed.then(|| observe(&columns, &sites, reading)).transpose()?;
    let mut found = Found { observed, ..Found::of(sites) };
    found.pending.list = list;
    Ok(found)
}

/// A table of links means only what it lists, though its owner may take a site's own place for granted.
pub fn doubt_own_places(data: &Sites, reading: &mut Reading) {
    let (sites, clients) = (&data.sites.ids, data.clients());
    let is_own = |link: usize| {
        let (site, client) = data.ends(link);
        sites[site] == clients.ids[client]
    };
    if sites.iter().all(|id| clients.get(id).is_some()) && !(0..data.link_count()).any(is_own) {
        reading.doubt(format!(
            "no link joins a place to itself, so a centre such as {} is served by another. If it serves itself, add such rows.",
            quoted(&sites[0])
        ));
    }
}
