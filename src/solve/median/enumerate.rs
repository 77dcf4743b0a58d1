//! Tries every way of completing a node's centres, screening each by its linear price.

use super::pricing::Pricing;
use super::{Site, assign, sites_in};
use crate::model::sites::Placement;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::Incumbent;

/// The number of ways to complete the centres.
pub fn count(sites: &[Site], k: usize) -> f64 {
    let (open, free) = (sites_in(sites, Site::Open).len(), sites_in(sites, Site::Free).len());
    if open > k || open + free < k {
        return 0.0;
    }
    let picks = (k - open).min(open + free - k);
    (0..picks).fold(1.0, |ways, pick| ways * (free - pick) as f64 / (pick + 1) as f64)
}

pub fn all(
    problem: &Placement,
    omega: f64,
    pricing: &Pricing,
    sites: &[Site],
    best: &mut Incumbent,
    monitor: &mut Monitor,
) {
    if count(sites, problem.k) == 0.0 {
        return;
    }
    let (open, free, clients) =
        (sites_in(sites, Site::Open), sites_in(sites, Site::Free), problem.client_count());
    let wanted = problem.k - open.len();
    if wanted == 0 || wanted == free.len() {
        let is_centre =
            |site: &usize| sites[*site] == Site::Open || (wanted > 0 && sites[*site] == Site::Free);
        return assign::settle(
            problem,
            omega,
            &(0..sites.len()).filter(is_centre).collect::<Vec<_>>(),
            None,
            best,
            monitor,
        );
    }
    // Row d holds each client's least price with the open sites and the first d picks.
    let mut least = vec![f64::INFINITY; (wanted + 1) * clients];
    let mut table = vec![f64::INFINITY; free.len() * clients];
    let mut row_of = vec![None; sites.len()];
    free.iter().enumerate().for_each(|(row, &site)| row_of[site] = Some(row));
    for (client, offers) in pricing.offers.iter().enumerate() {
        for offer in offers.iter().rev() {
            if sites[offer.site as usize] == Site::Open {
                least[client] = offer.cost;
            } else if let Some(row) = row_of[offer.site as usize] {
                table[row * clients + client] = offer.cost;
            }
        }
    }

    let (mut picks, mut stale): (Vec<usize>, usize) = ((0..wanted).collect(), 0);
    loop {
        for depth in stale..wanted {
            let (above, below) = least[depth * clients..].split_at_mut(clients);
            for ((lower, &upper), &cost) in
                below.iter_mut().zip(&*above).zip(&table[picks[depth] * clients..]).take(clients)
            {
                *lower = if cost < upper { cost } else { upper };
            }
        }
        let prices = &least[wanted * clients..];
        // No assignment of the node to these centres costs less than each client's least price.
        if pricing.constant + prices.iter().sum::<f64>() < best.cutoff() {
            let mut centres: Vec<usize> =
                open.iter().copied().chain(picks.iter().map(|&pick| free[pick])).collect();
            centres.sort_unstable();
            assign::settle(problem, omega, &centres, None, best, monitor);
            if monitor.must_end() {
                return;
            }
        }
        let Some(depth) = (0..wanted).rfind(|&depth| picks[depth] < free.len() - wanted + depth) else {
            return;
        };
        let first = picks[depth] + 1;
        picks[depth..].iter_mut().zip(first..).for_each(|(pick, next)| *pick = next);
        stale = depth;
    }
}
