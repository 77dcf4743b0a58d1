//! Fewer sites, or more links, for costs that already have their observations and covariance.

use std::sync::Arc;

use surefoot_model::costs::pair_index;
use surefoot_model::covariance::Covariance;
use surefoot_model::error::Result;
use surefoot_model::observations::Observations;
use surefoot_model::sites::{Link, Links, Sites};
use surefoot_model::uncertainty::{Uncertainty, Unfiltered};

use crate::limits;

/// Keeps only these sites, which are in order. Every client stays.
pub fn keep_sites(data: &mut Sites, kept: &[usize]) -> Result<()> {
    let (count, is_certain) = (data.sites.len(), data.uncertainty == Uncertainty::default());
    if kept.len() == count {
        return Ok(());
    }
    let links =
        |clients: usize| (0..clients).flat_map(|client| kept.iter().map(move |site| client * count + site));
    match &mut data.links {
        Links::Roads(roads) => roads.site_nodes = kept.iter().map(|&site| roads.site_nodes[site]).collect(),
        Links::Measured(_) if is_certain => {}
        Links::Matrix(means) if is_certain => {
            *means = Arc::new(links(means.len() / count).map(|link| means[link]).collect())
        }
        _ => {
            let old = rows(data)?.into_iter().zip((0..).map(Some));
            let renumbered = |(row, link): (Link, _)| {
                Some((Link { site: kept.binary_search(&row.site).ok()?, ..row }, link))
            };
            relink(data, old.filter_map(renumbered).collect())?;
        }
    }
    data.clients = Some(data.clients().clone());
    data.sites = data.sites.select(kept.iter().copied());
    for terms in [&mut data.capacities, &mut data.fixed_costs].into_iter().filter(|terms| !terms.is_empty()) {
        *terms = kept.iter().map(|&site| terms[site]).collect();
    }
    Ok(())
}

/// Every link as a row of a table.
fn rows(data: &Sites) -> Result<Vec<Link>> {
    if let Links::Table(rows) = &data.links {
        return Ok(rows.clone());
    }
    limits::check(data.link_count(), limits::LINKS, "uncertain links")?;
    Ok(data.as_rows())
}

/// Makes a table of these rows. Each has the random cost of the old link that comes with it, or else is certain.
pub fn relink(data: &mut Sites, rows: Vec<(Link, Option<usize>)>) -> Result<()> {
    let variable = |link: usize| match data.ends(link) {
        (site, client) if data.is_square() => {
            (site != client).then(|| pair_index(data.sites.len(), site, client))
        }
        _ => Some(link),
    };
    let sources: Vec<Option<usize>> = rows.iter().map(|row| row.1.and_then(variable)).collect();
    let observed = |old: &Observations| {
        let mut new =
            Observations { times: old.times.clone(), ..Observations::blank(old.count, rows.len())? };
        for ((series, source), (row, _)) in new.values.chunks_exact_mut(old.count).zip(&sources).zip(&rows) {
            match source {
                Some(source) => series.copy_from_slice(old.series(*source)),
                None => series.fill(if row.mean.is_finite() { row.mean } else { f64::NAN }),
            }
        }
        Ok(new)
    };
    let old = &data.uncertainty;
    let sd = sources
        .iter()
        .filter(|_| !old.sd.is_empty())
        .map(|source| source.map_or(Some(0.0), |source| old.sd[source]));
    let stated = rows
        .iter()
        .filter(|_| !old.stated_means.is_empty())
        .map(|(row, link)| link.map_or(row.mean, |link| old.stated_means[link]));
    data.uncertainty = Uncertainty {
        sd: sd.collect(),
        has_assumed_sd: old.has_assumed_sd,
        covariance: old.covariance.as_deref().map(|old| picked(old, &sources).map(Arc::new)).transpose()?,
        observations: old.observations.as_ref().map(observed).transpose()?,
        held_out: old.held_out.as_ref().map(observed).transpose()?,
        stated_means: stated.collect(),
        free_flow: Vec::new(),
        unfiltered: if old.unfiltered == Unfiltered::Same { Unfiltered::Same } else { Unfiltered::Unknown },
    };
    (data.links, data.demand.weights) =
        (Links::Table(rows.into_iter().map(|row| row.0).collect()), Vec::new());
    Ok(())
}

fn picked(old: &Covariance, sources: &[Option<usize>]) -> Result<Covariance> {
    let order = sources.len();
    limits::check(order, limits::DENSE_ORDER, "rows of a dense covariance")?;
    let mut values = vec![0.0; order * order];
    for (row, source) in values.chunks_exact_mut(order).zip(sources) {
        let Some(source) = *source else { continue };
        let mut column = old.shared_product(&[(source, 1.0)], None);
        column[source] += old.own(source);
        row.iter_mut()
            .zip(sources)
            .for_each(|(value, other)| *value = other.map_or(0.0, |other| column[other]));
    }
    Ok(Covariance::Dense { order, values })
}
