//! Good centres under linear prices: a spread-out start, and best-improvement swaps.

use super::pricing::{Offer, Pricing};
use super::{Site, sites_in};
use crate::model::graph::Lists;
use crate::solve::monitor::Monitor;

/// Swaps end after so many rounds, and so many more for each centre, should rounding make them circle.
const ROUNDS: (usize, usize) = (100, 10);
/// A saving below this fraction of the prices may be rounding.
const LEAST_SAVING: f64 = 1e-10;
/// Fallbacks can be penalties far above every price. They cancel, so only their rounding counts.
const FALLBACK_WEIGHT: f64 = 1e-3;

/// The open sites, then again and again the best free site of the worst-served client.
pub fn spread_out(pricing: &Pricing, sites: &[Site], k: usize) -> Vec<usize> {
    let mut centres = sites_in(sites, Site::Open);
    let mut is_centre: Vec<bool> = sites.iter().map(|&site| site == Site::Open).collect();
    while centres.len() < k {
        let excess = |(offers, nearest): (&[Offer], Option<&Offer>)| {
            (nearest.map_or(f64::MAX, |n| n.cost - offers[0].cost), offers[0].site as usize)
        };
        let wishes = pricing
            .offers
            .iter()
            .zip(pricing.nearest(&is_centre))
            .map(excess)
            .filter(|wish| !is_centre[wish.1]);
        let wish = wishes.max_by(|a, b| a.0.total_cmp(&b.0)).map(|wish| wish.1);
        let Some(site) = wish.or_else(|| is_centre.iter().position(|is| !is)) else { break };
        is_centre[site] = true;
        centres.push(site);
    }
    centres
}

/// Swaps a free centre for a free site while that lowers the total price. One round scores every
/// swap, reading each client's links only as far as its second-nearest centre.
pub fn descend(centres: &mut [usize], pricing: &Pricing, sites: &[Site], monitor: &Monitor) {
    let k = centres.len();
    // What an unserved client pays. It outweighs any saving elsewhere.
    let cheapest: f64 = pricing.offers.iter().filter_map(<[Offer]>::first).map(|offer| offer.cost).sum();
    let largest_saving = pricing.ceiling - pricing.constant - cheapest;
    let penalty = |offers: &[Offer]| offers.last().map_or(0.0, |offer| offer.cost) + 2.0 * largest_saving;
    let (mut gain, mut rescue) = (vec![0.0; sites.len()], vec![0.0; sites.len()]);
    for _ in 0..ROUNDS.0 + ROUNDS.1 * k {
        if monitor.must_end() {
            return;
        }
        let mut slot_of = vec![k; sites.len()];
        centres.iter().enumerate().for_each(|(slot, &site)| slot_of[site] = slot);
        gain.fill(0.0);
        let (mut served_by, mut costs, mut magnitude) = (Vec::new(), Vec::new(), 0.0);
        for offers in pricing.offers.iter() {
            let mut to_centres = offers.iter().filter(|offer| slot_of[offer.site as usize] < k);
            let (first, second) = (to_centres.next(), to_centres.next());
            let [nearest, fallback] =
                [first, second].map(|offer| offer.map_or_else(|| penalty(offers), |offer| offer.cost));
            offers
                .iter()
                .take_while(|offer| offer.cost < nearest)
                .for_each(|offer| gain[offer.site as usize] += nearest - offer.cost);
            served_by.push(first.map_or(k, |offer| slot_of[offer.site as usize]));
            costs.push((nearest, fallback));
            magnitude += nearest.abs() + FALLBACK_WEIGHT * fallback.abs();
        }

        let candidates: Vec<usize> =
            (0..sites.len()).filter(|&site| sites[site] == Site::Free && slot_of[site] == k).collect();
        let (mut best_saving, mut best_swap) = (LEAST_SAVING * magnitude, None);
        let clusters = Lists::grouped(&served_by, k + 1);
        for slot in (0..k).filter(|&slot| sites[centres[slot]] == Site::Free) {
            // Closing the centre sends its clients to their fallbacks, unless the new site rescues them.
            rescue.fill(0.0);
            let mut loss = 0.0;
            for &client in &clusters[slot] {
                let (nearest, fallback) = costs[client];
                loss += fallback - nearest;
                for offer in pricing.offers[client].iter().take_while(|offer| offer.cost < fallback) {
                    rescue[offer.site as usize] += fallback - offer.cost.max(nearest);
                }
            }
            for &site in &candidates {
                let saving = gain[site] + (rescue[site] - loss);
                if saving > best_saving {
                    (best_saving, best_swap) = (saving, Some((slot, site)));
                }
            }
        }
        let Some((slot, site)) = best_swap else { return };
        centres[slot] = site;
    }
}
