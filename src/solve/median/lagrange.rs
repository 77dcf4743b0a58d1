//! The Lagrangian relaxation of "each client is served once", by the volume algorithm.
//!
//! Given a price for each client, a site is worth what it saves the clients that it undercuts, and
//! the best k sites give a lower bound. Any prices give a valid one.

use super::pricing::{Offer, Pricing};
use super::{Site, sites_in};
use crate::model::covariance::Sparse;
use crate::solve::monitor::Monitor;

/// The weight of the newest subgradient in the search direction.
const NEWEST: f64 = 0.15;
/// Every so many iterations, the chosen sites are tried as centres.
const SAMPLING: usize = 5;

pub struct Relaxation {
    pub bound: f64,
    /// The best centres seen on the way, under the linear prices.
    pub centres: Vec<usize>,
    /// The average of the assignments seen on the way.
    pub assignment: Sparse,
    /// How often each site was chosen, lately.
    opening: Vec<f64>,
    /// What each site saves at the best prices.
    saving: Vec<f64>,
    /// Sites still to be chosen.
    wanted: usize,
}

impl Relaxation {
    /// Moves `prices` towards a bound of `target`. There must be a choice among the free sites.
    pub fn solve(
        pricing: &Pricing,
        sites: &[Site],
        k: usize,
        prices: &mut Vec<f64>,
        target: f64,
        iterations: usize,
        monitor: &Monitor,
    ) -> Self {
        let (open, mut free) = (sites_in(sites, Site::Open), sites_in(sites, Site::Free));
        let wanted = k - open.len();
        let mut result = Self {
            bound: f64::NEG_INFINITY,
            centres: Vec::new(),
            assignment: Vec::new(),
            opening: vec![0.0; sites.len()],
            saving: vec![0.0; sites.len()],
            wanted,
        };
        let Some(scales) = price_scales(pricing, free.len() / wanted) else {
            return Self { bound: f64::INFINITY, ..result };
        };
        if prices.is_empty() {
            prices.extend(
                pricing.offers.iter().zip(&scales).map(|(offers, scale)| offers[0].cost + 0.5 * scale),
            );
        }
        // Above its open site's cost, a client's price gains nothing.
        let cap = |offers: &[Offer]| {
            offers.iter().find(|o| sites[o.site as usize] == Site::Open).map_or(f64::INFINITY, |o| o.cost)
        };
        let caps: Vec<f64> = pricing.offers.iter().map(cap).collect();
        let mut trial: Vec<f64> = prices.iter().zip(&caps).map(|(price, cap)| price.min(*cap)).collect();

        let (mut saving, mut chosen) = (vec![0.0; sites.len()], vec![false; sites.len()]);
        let mut direction = vec![0.0; trial.len()];
        let (mut pace, mut failures, mut cheapest, mut samples) = (0.5, 0, f64::INFINITY, 0.0);
        for iteration in 0..iterations {
            saving.fill(0.0);
            for (offers, &price) in pricing.offers.iter().zip(&trial) {
                offers
                    .iter()
                    .take_while(|offer| offer.cost < price)
                    .for_each(|offer| saving[offer.site as usize] += price - offer.cost);
            }
            free.select_nth_unstable_by(wanted - 1, |&a, &b| saving[b].total_cmp(&saving[a]));
            let centres = || open.iter().chain(&free[..wanted]).copied();
            chosen.fill(false);
            centres().for_each(|site| chosen[site] = true);
            let saved: f64 = centres().map(|site| saving[site]).sum();
            let rounding = 1e-12 * (saved + trial.iter().map(|price| price.abs()).sum::<f64>());
            let bound = pricing.constant + trial.iter().sum::<f64>() - saved - rounding;

            let newest = if iteration == 0 { 1.0 } else { NEWEST };
            let mut agreement = 0.0;
            for (client, offers) in pricing.offers.iter().enumerate() {
                let undercutting = offers.iter().take_while(|offer| offer.cost < trial[client]);
                let mut unserved =
                    1.0 - undercutting.filter(|offer| chosen[offer.site as usize]).count() as f64;
                if trial[client] >= caps[client] {
                    unserved = unserved.min(0.0);
                }
                agreement += scales[client] * unserved * direction[client];
                direction[client] += newest * (unserved - direction[client]);
            }
            result.opening.iter_mut().zip(&chosen).for_each(|(share, &is)| {
                *share += f64::max(0.04, 1.0 / (iteration + 1) as f64) * (f64::from(is) - *share)
            });

            if bound > result.bound {
                (result.bound, failures) = (bound, 0);
                result.saving.copy_from_slice(&saving);
                prices.copy_from_slice(&trial);
                if agreement > 0.0 {
                    pace = f64::min(2.0, 1.2 * pace);
                }
            } else if failures == 4 {
                (pace, failures) = (0.6 * pace, 0);
            } else {
                failures += 1;
            }
            let norm: f64 = direction.iter().zip(&scales).map(|(entry, scale)| scale * entry * entry).sum();
            if iteration % SAMPLING == 0 {
                let (mut total, first) = (0.0, result.assignment.len());
                for offer in pricing.nearest(&chosen) {
                    total += offer.map_or(pricing.ceiling.abs(), |offer| offer.cost);
                    result.assignment.extend(offer.map(|offer| (offer.link as usize, 1.0)));
                }
                samples += 1.0;
                if total < cheapest || first == 0 {
                    (cheapest, result.centres) = (total, centres().collect());
                }
            }
            if result.bound >= target || norm == 0.0 || monitor.must_end() {
                break;
            }
            // Aiming a little past the target keeps the steps from vanishing just short of it.
            let step = pace * (1.05 * (target - result.bound) + 1e-6 * target.abs()) / norm;
            for (client, price) in trial.iter_mut().enumerate() {
                *price = (prices[client] + step * scales[client] * direction[client]).min(caps[client]);
            }
        }
        result.assignment.iter_mut().for_each(|entry| entry.1 /= samples);
        result
    }

    /// Opens or closes each free site for which the opposite would lift the bound to the threshold.
    pub fn fix_sites(&self, threshold: f64, sites: &mut [Site]) {
        let mut free = sites_in(sites, Site::Free);
        free.sort_by(|&a, &b| self.saving[b].total_cmp(&self.saving[a]));
        let (last_in, first_out) = (self.saving[free[self.wanted - 1]], self.saving[free[self.wanted]]);
        for (rank, &site) in free.iter().enumerate() {
            if rank < self.wanted && self.bound + self.saving[site] - first_out >= threshold {
                sites[site] = Site::Open;
            } else if rank >= self.wanted && self.bound + last_in - self.saving[site] >= threshold {
                sites[site] = Site::Closed;
            }
        }
    }

    pub fn most_fractional(&self, sites: &[Site]) -> Option<usize> {
        let distance = |site: usize| (self.opening[site] - 0.6).abs();
        sites_in(sites, Site::Free).into_iter().min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}

/// The size of each client's price steps: how much its costs vary over a cluster's worth of sites.
/// Demand weights make these differ by orders of magnitude. `None` if a client has no link left.
fn price_scales(pricing: &Pricing, cluster: usize) -> Option<Vec<f64>> {
    let spread = |offers: &[Offer]| Some(offers.get(cluster).or(offers.last())?.cost - offers[0].cost);
    let spreads = pricing.offers.iter().map(spread).collect::<Option<Vec<f64>>>()?;
    let mean = spreads.iter().sum::<f64>() / spreads.len() as f64;
    Some(spreads.iter().map(|spread| if mean > 0.0 { spread + 0.05 * mean } else { 1.0 }).collect())
}
