//! A table with a row for each link.

use super::weight;
use crate::error::{Remedy, Result, quoted};
use crate::formats::columns::Columns;
use crate::formats::headers::roles::{ARC_ID, CLIENT, LINK_MEAN, SD, SITE, WEIGHT};
use crate::formats::network::repeats;
use crate::formats::table::sentinels::Sentinels;
use crate::formats::{Reading, limits};
use crate::model::places::Places;
use crate::model::sites::{Link, Sites};
use crate::model::uncertainty::Uncertainty;
use std::collections::HashMap;

pub fn read(mut columns: Columns, has_samples: bool, reading: &mut Reading) -> Result<Sites> {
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
    Ok(Sites { uncertainty, ..Sites::from_table(sites, clients, rows) })
}
