//! Where to branch: near the clients that cause the gap.
//!
//! Most fractional sites are only tied with a neighbour, and deciding them raises no bound. The gap between the
//! incumbent and the relaxation is mostly a sum over the clients, which shows where the two really disagree.

use super::lists::LinkLists;
use crate::median::sites::{SiteState, sites_in};

/// The fractional site whose clients cause most of the gap to the incumbent's `centres`, if any causes some.
pub fn branching_site(
    lists: &LinkLists,
    sites: &[SiteState],
    multipliers: &[f64],
    opening: &[f64],
    centres: &[usize],
) -> Option<usize> {
    let mut is_centre = vec![false; sites.len()];
    for &site in centres {
        is_centre[site] = true;
    }
    let mut gap_of_clients = vec![0.0; sites.len()];
    for (links, &multiplier) in lists.by_client.iter().zip(multipliers) {
        let mut prices = links.iter().filter(|link| is_centre[link.site as usize]).map(|link| link.price);
        // The client either pays more than its multiplier, or the relaxation counts a saving at several centres.
        let overpaid = prices.next().map_or(0.0, |paid| (paid - multiplier).max(0.0));
        let unreal_savings: f64 =
            prices.map(|price| multiplier - price).take_while(|&saving| saving > 0.0).sum();
        for link in links.iter().take_while(|link| link.price < multiplier) {
            gap_of_clients[link.site as usize] += overpaid + unreal_savings;
        }
    }
    let score = |site: usize| gap_of_clients[site] * opening[site] * (1.0 - opening[site]);
    let free = sites_in(sites, SiteState::Free).into_iter();
    free.max_by(|&a, &b| score(a).total_cmp(&score(b))).filter(|&site| score(site) > 0.0)
}
