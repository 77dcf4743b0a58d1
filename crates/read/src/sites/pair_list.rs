//! Completes a list of origins and destinations.

use surefoot_model::error::{Result, quoted};
use surefoot_model::sites::{Link, Links, Sites};

use super::select::relink;
use crate::Reading;

/// Adds what a list leaves unsaid: the other triangle, and a diagonal that is missing altogether.
pub fn complete(data: &mut Sites, is_triangle: bool, reading: &mut Reading) -> Result<()> {
    let (Links::Table(rows), Some(clients)) = (&data.links, &mut data.clients) else { return Ok(()) };
    let sites = &mut data.sites;
    let twins: Vec<[usize; 2]> =
        (0..sites.len()).filter_map(|site| Some([site, clients.get(&sites.ids[site])?])).collect();
    for &[site, client] in &twins {
        let position = sites.positions[site].or(clients.positions[client]);
        (sites.positions[site], clients.positions[client]) = (position, position);
    }
    if !twins.is_empty() {
        sites.geographic |= clients.geographic;
        clients.geographic = sites.geographic;
    }
    let mut weights = vec![1.0; clients.len()];
    rows.iter().filter(|row| row.mean != f64::INFINITY).for_each(|row| weights[row.client] = row.weight);
    let is_own = |row: &Link| sites.ids[row.site] == clients.ids[row.client];
    let link = |[site, client]: [usize; 2], mean: f64| Link {
        id: format!("{} → {}", sites.ids[site], clients.ids[client]),
        site,
        client,
        mean,
        weight: weights[client],
    };
    let back = |(at, row): (usize, &Link)| {
        Some((
            link([sites.get(&clients.ids[row.client])?, clients.get(&sites.ids[row.site])?], row.mean),
            Some(at),
        ))
    };
    let mut added: Vec<_> =
        rows.iter().enumerate().filter(|row| is_triangle && !is_own(row.1)).filter_map(back).collect();
    if let Some(&[first, _]) = twins.first().filter(|_| !rows.iter().any(is_own)) {
        added.extend(twins.iter().map(|&ends| (link(ends, 0.0), None)));
        reading.doubt(format!(
            "no row leads from a place to itself, so a site such as {} serves its own place at no cost.",
            quoted(&sites.ids[first])
        ));
    }
    if added.is_empty() {
        return Ok(());
    }
    let all = rows.iter().cloned().zip((0..).map(Some)).chain(added).collect();
    relink(data, all)
}
