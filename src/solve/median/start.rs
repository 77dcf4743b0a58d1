//! First centres, spread out, and found without any list of links.

use super::linear::Linear;
use super::{Site, sites_in};
use crate::math::random::Random;

/// Where the number of centres is free, so many sites in a row that do not pay end the search.
const PATIENCE: usize = 3;

/// The open sites, then again and again the best free site of a client drawn by what it pays.
pub fn spread_out(linear: &Linear, sites: &[Site]) -> Vec<usize> {
    let (problem, mut random, mut failures) = (linear.problem, Random::new(0), 0);
    let column = |site: usize| (0..problem.client_count()).map(move |client| linear.between(client, site));
    let (mut centres, mut paid) = (Vec::new(), vec![f64::INFINITY; problem.client_count()]);
    let (mut is_free, mut open) =
        (sites.iter().map(|&site| site == Site::Free).collect::<Vec<_>>(), sites_in(sites, Site::Open));
    while centres.len() < problem.k[1] && failures < PATIENCE {
        let mut wish = || {
            let mut rest = random.unit() * paid.iter().map(|cost| cost.abs()).sum::<f64>();
            let is_drawn = |cost: &f64| {
                rest -= cost.abs();
                cost.is_infinite() || rest < 0.0
            };
            let client = paid.iter().position(is_drawn).unwrap_or(0);
            linear.cheapest(client, |site| is_free[site]).map(|found| found.0.site)
        };
        let is_needed = !open.is_empty() || centres.len() < problem.k[0];
        let Some(site) = open.pop().or_else(&mut wish).or_else(|| is_free.iter().position(|&is| is)) else {
            break;
        };
        let saved = || {
            column(site)
                .zip(&paid)
                .filter(|(cost, paid)| cost < paid)
                .map(|(cost, paid)| paid - cost)
                .sum::<f64>()
        };
        if !is_needed && saved() <= problem.costs.fixed_cost(site) {
            failures += 1;
            continue;
        }
        paid.iter_mut().zip(column(site)).for_each(|(paid, cost)| *paid = paid.min(cost));
        (is_free[site], failures) = (false, 0);
        centres.push(site);
    }
    centres
}
