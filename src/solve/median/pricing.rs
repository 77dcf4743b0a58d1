//! A linear lower bound on the objective, as each client's links from cheapest to dearest.
//!
//! With the variance split into own'x and x'Sx, and α² + β² = 1,
//! sd(x) ≥ α·sqrt(own'x) + β·sqrt(x'Sx). The first root is concave, and gets an interval's chord.
//! The second is convex, and gets its tangent at a fractional assignment.

use super::Site;
use crate::model::covariance::{HEDGE_PADDING, Sparse};
use crate::model::graph::Lists;
use crate::model::sites::Placement;
use crate::solve::interval::Interval;

/// The ceiling lies this fraction of the prices' size above the dearest assignment, far beyond rounding.
const CEILING_MARGIN: f64 = 0.1;
/// A smaller share of a mixture hardly turns the tangent, and would only lengthen every product.
const LEAST_SHARE: f64 = 0.004;

#[derive(Clone, Copy)]
pub struct Offer {
    pub cost: f64,
    pub site: u32,
    pub link: u32,
}

pub struct Pricing {
    /// A client's list has no closed site, and ends at its first open one, which no dearer link can undercut.
    pub offers: Lists<Offer>,
    pub constant: f64,
    /// More than any assignment along these lists costs: a bound on these prices that reaches it proves
    /// that there is none. It is no limit on the objective.
    pub ceiling: f64,
    /// Ω·α.
    pub own_weight: f64,
    pub free_sites: usize,
}

impl Pricing {
    /// Valid at any Ω, since risk only adds.
    pub fn nominal(problem: &Placement, sites: &[Site]) -> Self {
        Self::from_costs(problem, sites, 0.0, 0.0, |link| problem.costs.mean[link])
    }

    /// Valid for the assignments whose independent sd lies in the interval.
    pub fn with_risk(
        problem: &Placement,
        sites: &[Site],
        omega: f64,
        interval: Interval,
        mixture: &[(usize, f64)],
    ) -> Self {
        let costs = problem.costs;
        let y = costs.to_variables(mixture.iter().copied());
        let pull = costs.covariance.shared_product(&y, None);
        let padding =
            |variable: usize, value: f64| HEDGE_PADDING * value * costs.covariance.rough_shared(variable);
        let shared: f64 = y.iter().map(|&(v, value)| value * (pull[v] + padding(v, value))).sum();
        let own: f64 = mixture.iter().map(|&(link, share)| share * costs.own_variance(link)).sum();
        let own_sd = own.sqrt().clamp(interval.low, interval.high);
        let sd = (own_sd * own_sd + shared.max(0.0)).sqrt();
        let (own_weight, shared_weight) =
            if sd > 0.0 && shared > 0.0 { (omega * own_sd / sd, omega / sd) } else { (omega, 0.0) };
        let (slope, intercept) = interval.chord();
        Self::from_costs(problem, sites, own_weight * intercept, own_weight, |link| {
            let (variable, scale) = costs.variable(link);
            let own = scale * scale * costs.covariance.own(variable);
            costs.mean[link] + own_weight * slope * own + shared_weight * scale * pull[variable]
        })
    }

    fn from_costs(
        problem: &Placement,
        sites: &[Site],
        constant: f64,
        own_weight: f64,
        cost: impl Fn(usize) -> f64,
    ) -> Self {
        Self::collect(problem.client_count(), sites, constant, own_weight, |client, list| {
            let links = problem.links_of[client].iter().map(|&link| (link, problem.site(link)));
            let usable = links.filter(|&(_, site)| sites[site] != Site::Closed);
            list.extend(usable.map(|(link, site)| Offer {
                cost: cost(link),
                site: site as u32,
                link: link as u32,
            }));
            list.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        })
    }

    /// The same bound without the links that fixing sites has made useless.
    pub fn narrowed(&self, sites: &[Site]) -> Self {
        Self::collect(self.offers.len(), sites, self.constant, self.own_weight, |client, list| {
            list.extend(
                self.offers[client].iter().filter(|offer| sites[offer.site as usize] != Site::Closed),
            );
        })
    }

    fn collect(
        clients: usize,
        sites: &[Site],
        constant: f64,
        own_weight: f64,
        fill: impl Fn(usize, &mut Vec<Offer>),
    ) -> Self {
        let (mut offers, mut list) = (Lists::default(), Vec::new());
        let (mut dearest, mut magnitude) = (0.0, 0.0);
        for client in 0..clients {
            list.clear();
            fill(client, &mut list);
            let first_open = list.iter().position(|offer| sites[offer.site as usize] == Site::Open);
            list.truncate(first_open.map_or(list.len(), |position| position + 1));
            if let (Some(first), Some(last)) = (list.first(), list.last()) {
                dearest += last.cost;
                magnitude += first.cost.abs() + last.cost.abs();
            }
            offers.push(list.iter().copied());
        }
        let free_sites = sites.iter().filter(|&&site| site == Site::Free).count();
        let size = magnitude + f64::abs(constant);
        let margin = if size > 0.0 { CEILING_MARGIN * size } else { 1.0 };
        Self { offers, constant, ceiling: constant + dearest + margin, own_weight, free_sites }
    }

    /// Each client's cheapest link to one of the marked sites.
    pub fn nearest<'a>(&'a self, is_centre: &'a [bool]) -> impl Iterator<Item = Option<&'a Offer>> {
        self.offers.iter().map(|offers| offers.iter().find(|offer| is_centre[offer.site as usize]))
    }
}

/// (1 − weight)·old + weight·new, without negligible entries. Any vector is a valid tangent point.
pub fn blend(old: &[(usize, f64)], new: &[(usize, f64)], weight: f64) -> Sparse {
    let scaled = |part: &[(usize, f64)], factor: f64| {
        part.iter().map(|&(link, share)| (link, factor * share)).collect::<Sparse>()
    };
    let mut entries = [scaled(old, 1.0 - weight), scaled(new, weight)].concat();
    entries.sort_by_key(|entry| entry.0);
    let merged = entries
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum::<f64>()));
    merged.filter(|entry| entry.1 > LEAST_SHARE).collect()
}
