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
/// The step, as a multiple of the one that would reach the target if the dual were linear. Beyond 2 a
/// subgradient step diverges.
const FIRST_PACE: f64 = 0.5;
const MAX_PACE: f64 = 2.0;
/// The pace grows after a gain along the direction, and falls after so many failures in a row.
const SPEED_UP: f64 = 1.2;
const SLOW_DOWN: f64 = 0.6;
const PATIENCE: usize = 5;
/// Aiming past the target, by a factor and by a fraction of its size, keeps the steps from vanishing just short of it.
const OVERSHOOT: (f64, f64) = (1.05, 1e-6);
/// A site's share of being chosen is an average over about the last 25 iterations.
const FORGETTING: f64 = 0.04;
/// Opening a site narrows a node more than closing one, so branching prefers sites a little over half open.
const BRANCHING_SHARE: f64 = 0.6;
/// A client's first price lies this far into the spread of its nearest sites' costs.
const FIRST_PRICE: f64 = 0.5;
/// A client whose costs are all alike still moves its price, at this fraction of the mean step.
const LEAST_SCALE: f64 = 0.05;
/// The relative allowance for rounding in sums over thousands of clients.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Goal {
    pub k: usize,
    /// A bound that would discard the node.
    pub target: f64,
    pub iterations: usize,
}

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

/// The relaxed problem at the prices on trial.
struct Trial<'a> {
    pricing: &'a Pricing,
    open: Vec<usize>,
    /// The chosen ones come first.
    free: Vec<usize>,
    wanted: usize,
    prices: Vec<f64>,
    /// Above its open site's cost, a client's price gains nothing.
    caps: Vec<f64>,
    saving: Vec<f64>,
    chosen: Vec<bool>,
}

impl<'a> Trial<'a> {
    fn new(pricing: &'a Pricing, sites: &[Site], k: usize, prices: &[f64]) -> Self {
        let cap = |offers: &[Offer]| {
            offers.iter().find(|o| sites[o.site as usize] == Site::Open).map_or(f64::INFINITY, |o| o.cost)
        };
        let (open, caps) = (sites_in(sites, Site::Open), pricing.offers.iter().map(cap).collect::<Vec<_>>());
        Self {
            pricing,
            wanted: k - open.len(),
            open,
            free: sites_in(sites, Site::Free),
            prices: prices.iter().zip(&caps).map(|(price, cap)| price.min(*cap)).collect(),
            caps,
            saving: vec![0.0; sites.len()],
            chosen: vec![false; sites.len()],
        }
    }

    fn centres(&self) -> impl Iterator<Item = usize> {
        self.open.iter().chain(&self.free[..self.wanted]).copied()
    }

    /// Chooses the sites that save most, and returns the bound. Each client of any solution pays at least
    /// its price less what its centre saves it, and no centres of the node save more than the chosen ones.
    fn choose_sites(&mut self) -> f64 {
        let saving = &mut self.saving;
        saving.fill(0.0);
        for (offers, &price) in self.pricing.offers.iter().zip(&self.prices) {
            let undercutting = offers.iter().take_while(|offer| offer.cost < price);
            undercutting.for_each(|offer| saving[offer.site as usize] += price - offer.cost);
        }
        self.free.select_nth_unstable_by(self.wanted - 1, |&a, &b| saving[b].total_cmp(&saving[a]));
        self.chosen.fill(false);
        self.open.iter().chain(&self.free[..self.wanted]).for_each(|&site| self.chosen[site] = true);
        let saved: f64 = self.centres().map(|site| self.saving[site]).sum();
        let rounding = ROUNDING * (saved + self.prices.iter().map(|price| price.abs()).sum::<f64>());
        self.pricing.constant + self.prices.iter().sum::<f64>() - saved - rounding
    }

    /// The subgradient: 1, less the chosen sites that serve the client.
    fn unserved(&self, client: usize, offers: &[Offer]) -> f64 {
        let undercutting = offers.iter().take_while(|offer| offer.cost < self.prices[client]);
        let unserved = 1.0 - undercutting.filter(|offer| self.chosen[offer.site as usize]).count() as f64;
        if self.prices[client] >= self.caps[client] { unserved.min(0.0) } else { unserved }
    }
}

/// The volume algorithm's search: a running average of subgradients, and a step that adapts.
struct Ascent {
    scales: Vec<f64>,
    direction: Vec<f64>,
    pace: f64,
    failures: usize,
}

impl Ascent {
    /// Mixes the trial's subgradient into the direction, and says whether the two agreed.
    fn turn(&mut self, trial: &Trial, weight: f64) -> bool {
        let mut agreement = 0.0;
        for (client, offers) in trial.pricing.offers.iter().enumerate() {
            let (unserved, direction) = (trial.unserved(client, offers), &mut self.direction[client]);
            agreement += self.scales[client] * unserved * *direction;
            *direction += weight * (unserved - *direction);
        }
        agreement > 0.0
    }

    fn adapt(&mut self, has_gained: bool, agrees: bool) {
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        if has_gained && agrees {
            self.pace = MAX_PACE.min(SPEED_UP * self.pace);
        } else if self.failures == PATIENCE {
            (self.pace, self.failures) = (SLOW_DOWN * self.pace, 0);
        }
    }

    /// Sets the next trial, a step away from the best prices. False if there is no direction left.
    fn step(&self, best_prices: &[f64], bound: f64, target: f64, trial: &mut Trial) -> bool {
        let norm: f64 =
            self.direction.iter().zip(&self.scales).map(|(entry, scale)| scale * entry * entry).sum();
        let step = self.pace * (OVERSHOOT.0 * (target - bound) + OVERSHOOT.1 * target.abs()) / norm;
        for (client, price) in trial.prices.iter_mut().enumerate().filter(|_| norm > 0.0) {
            let change = step * self.scales[client] * self.direction[client];
            *price = (best_prices[client] + change).min(trial.caps[client]);
        }
        norm > 0.0
    }
}

impl Relaxation {
    /// Moves `prices` towards the goal's bound. There must be a choice among the free sites.
    pub fn solve(
        pricing: &Pricing,
        sites: &[Site],
        prices: &mut Vec<f64>,
        goal: Goal,
        monitor: &Monitor,
    ) -> Self {
        let wanted = goal.k - sites_in(sites, Site::Open).len();
        let (centres, assignment) = Default::default();
        let (opening, saving) = (vec![0.0; sites.len()], vec![0.0; sites.len()]);
        let mut result = Self { bound: f64::NEG_INFINITY, centres, assignment, opening, saving, wanted };
        let Some(scales) = price_scales(pricing, sites_in(sites, Site::Free).len() / wanted) else {
            return Self { bound: f64::INFINITY, ..result };
        };
        if prices.is_empty() {
            let first = |(offers, scale): (&[Offer], &f64)| offers[0].cost + FIRST_PRICE * scale;
            prices.extend(pricing.offers.iter().zip(&scales).map(first));
        }
        let mut trial = Trial::new(pricing, sites, goal.k, prices);
        let mut ascent = Ascent { direction: vec![0.0; scales.len()], scales, pace: FIRST_PACE, failures: 0 };
        let (mut cheapest, mut samples) = (f64::INFINITY, 0.0);
        for iteration in 0..goal.iterations {
            let bound = trial.choose_sites();
            let agrees = ascent.turn(&trial, if iteration == 0 { 1.0 } else { NEWEST });
            ascent.adapt(bound > result.bound, agrees);
            if bound > result.bound {
                result.bound = bound;
                result.saving.copy_from_slice(&trial.saving);
                prices.copy_from_slice(&trial.prices);
            }
            result.average_opening(&trial, iteration);
            if iteration % SAMPLING == 0 {
                result.sample(&trial, &mut cheapest);
                samples += 1.0;
            }
            let is_done = result.bound >= goal.target || monitor.must_end();
            if is_done || !ascent.step(prices, result.bound, goal.target, &mut trial) {
                break;
            }
        }
        result.assignment.iter_mut().for_each(|entry| entry.1 /= samples);
        result
    }

    fn average_opening(&mut self, trial: &Trial, iteration: usize) {
        let weight = FORGETTING.max(1.0 / (iteration + 1) as f64);
        for (share, &is_chosen) in self.opening.iter_mut().zip(&trial.chosen) {
            *share += weight * (f64::from(is_chosen) - *share);
        }
    }

    /// Assigns the clients to the trial's sites, and keeps those if they are the cheapest yet.
    fn sample(&mut self, trial: &Trial, cheapest: &mut f64) {
        let mut total = 0.0;
        for offer in trial.pricing.nearest(&trial.chosen) {
            total += offer.map_or(trial.pricing.ceiling.abs(), |offer| offer.cost);
            self.assignment.extend(offer.map(|offer| (offer.link as usize, 1.0)));
        }
        if total < *cheapest || self.centres.is_empty() {
            (*cheapest, self.centres) = (total, trial.centres().collect());
        }
    }

    /// Opens or closes each free site for which the opposite would lift the bound to the threshold. At
    /// the same prices, closing a chosen site brings in the best one left out, and opening another
    /// displaces the worst one chosen.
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
        let distance = |site: usize| (self.opening[site] - BRANCHING_SHARE).abs();
        sites_in(sites, Site::Free).into_iter().min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}

/// The size of each client's price steps: how much its costs vary over a cluster's worth of sites.
/// Demand weights make these differ by orders of magnitude. `None` if a client has no link left.
fn price_scales(pricing: &Pricing, cluster: usize) -> Option<Vec<f64>> {
    let spread = |offers: &[Offer]| Some(offers.get(cluster).or(offers.last())?.cost - offers[0].cost);
    let spreads = pricing.offers.iter().map(spread).collect::<Option<Vec<f64>>>()?;
    let mean = spreads.iter().sum::<f64>() / spreads.len() as f64;
    Some(spreads.iter().map(|spread| if mean > 0.0 { spread + LEAST_SCALE * mean } else { 1.0 }).collect())
}
