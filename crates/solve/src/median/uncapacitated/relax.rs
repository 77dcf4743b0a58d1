//! The Lagrangian relaxation of "each client is served once", without capacities.
//!
//! A site serves every client whose multiplier is above the link's price, and saves it the difference. The
//! sites with the highest profits then give a lower bound, which is valid for any multipliers.

use surefoot_model::covariance::Sparse;
use surefoot_model::sites::Placement;

use super::lists::{LinkLists, ListEntry};
use crate::median::choice::SiteChoice;
use crate::median::linear::PriceRange;
use crate::median::sites::{SiteState, Slots};
use crate::median::volume::{self, Goal, Steps, Subproblem};
use crate::monitor::Monitor;

/// The chosen sites are tried as centres once in so many iterations.
const SAMPLE_PERIOD: usize = 5;
/// A client's first multiplier lies this far into the spread of its nearest sites' prices.
const FIRST_MULTIPLIER: f64 = 0.65;

pub struct Relaxation {
    pub bound: f64,
    /// The sites at the best multipliers.
    pub choice: SiteChoice,
    /// The best centres seen on the way, under the linear prices.
    pub centres: Vec<usize>,
    /// The average of the assignments seen on the way.
    pub assignment: Sparse,
    /// The share of the latest iterations that chose each site.
    pub opening: Vec<f64>,
}

/// Moves the `multipliers` towards the goal. About `likely_centres` of the free sites are expected to open.
/// Returns `None` if the sites cannot serve every client, or cannot make up the number of centres.
pub fn solve(
    problem: &Placement,
    lists: &LinkLists,
    sites: &[SiteState],
    likely_centres: usize,
    multipliers: &mut Vec<f64>,
    goal: Goal,
    monitor: &Monitor,
) -> Option<Relaxation> {
    let slots = Slots::of(sites, problem.k)?;
    let ranges: Vec<PriceRange> =
        (0..problem.client_count()).map(|client| lists.range(client)).collect::<Option<_>>()?;
    let steps = steps(lists, sites, &ranges, slots.free / likely_centres);
    if multipliers.is_empty() {
        for (range, scale) in ranges.iter().zip(&steps.scales) {
            multipliers.push(range.low + FIRST_MULTIPLIER * scale);
        }
    }
    let choice = SiteChoice::new(sites, slots);
    let mut subproblem = SiteSubproblem {
        problem,
        lists,
        choice: choice.clone(),
        links_below_multiplier: vec![0; problem.client_count()],
        result: Relaxation {
            bound: f64::NEG_INFINITY,
            choice,
            centres: Vec::new(),
            assignment: Sparse::new(),
            opening: vec![0.0; sites.len()],
        },
        best_sample_price: f64::INFINITY,
        samples: 0.0,
    };
    // Where many links are tied, each client's least price can be the optimum, which the steps would only come near.
    let least_prices: Vec<f64> = ranges.iter().map(|range| range.low).collect();
    let floor = lists.constant + least_prices.iter().sum::<f64>();
    if floor >= goal.target {
        *multipliers = least_prices;
    }
    let bound = volume::maximise(&mut subproblem, multipliers, &steps, goal, monitor);

    let mut result = subproblem.result;
    result.bound = bound;
    result.choice.choose();
    for (_, share) in &mut result.assignment {
        *share /= subproblem.samples;
    }
    Some(result)
}

fn steps(lists: &LinkLists, sites: &[SiteState], ranges: &[PriceRange], sites_per_centre: usize) -> Steps {
    let mut spreads = Vec::with_capacity(ranges.len());
    let mut caps = Vec::with_capacity(ranges.len());
    for (client, links) in lists.by_client.iter().enumerate() {
        let PriceRange { low, high } = ranges[client];
        spreads.push(links.get(sites_per_centre).map_or(high, |link| link.price) - low);
        // A multiplier above an open site's price gains nothing. One beyond the list would make the bound
        // invalid, since it would give unlisted sites a profit that is not counted.
        let open_link = links.iter().find(|link| sites[link.site as usize] == SiteState::Open);
        caps.push(open_link.map_or(lists.unlisted_price[client], |link| link.price));
    }
    Steps::new(spreads, caps)
}

struct SiteSubproblem<'a> {
    problem: &'a Placement<'a>,
    lists: &'a LinkLists,
    /// The sites at the latest multipliers.
    choice: SiteChoice,
    /// How many of each client's links are cheaper than its multiplier.
    links_below_multiplier: Vec<usize>,
    result: Relaxation,
    /// The total price of the result's centres.
    best_sample_price: f64,
    samples: f64,
}

impl Subproblem for SiteSubproblem<'_> {
    fn solve(&mut self, multipliers: &[f64], subgradient: &mut [f64], _: &Monitor) -> f64 {
        let LinkLists { by_client, by_site, constant, .. } = self.lists;
        self.choice.reset_profits(|site| self.problem.costs.fixed_cost(site));
        let profits = &mut self.choice.profits;
        for ((links, &multiplier), count) in
            by_client.iter().zip(multipliers).zip(&mut self.links_below_multiplier)
        {
            *count = 0;
            for link in links.iter().take_while(|link| link.price < multiplier) {
                profits[link.site as usize] += multiplier - link.price;
                *count += 1;
            }
        }
        self.choice.choose();
        subgradient.fill(1.0);
        for site in self.choice.centres() {
            for &ListEntry { client, rank } in &by_site[site] {
                // A branch would be hard to predict here, and this loop is hot.
                let is_served = (rank as usize) < self.links_below_multiplier[client as usize];
                subgradient[client as usize] -= f64::from(is_served);
            }
        }
        self.choice.bound(|site| self.problem.costs.fixed_cost(site), *constant, multipliers)
    }

    fn record(&mut self, iteration: usize, is_best: bool) {
        if is_best {
            self.result.choice.profits.copy_from_slice(&self.choice.profits);
        }
        self.choice.update_opening(&mut self.result.opening, iteration);
        if iteration.is_multiple_of(SAMPLE_PERIOD) {
            self.sample();
        }
    }
}

impl SiteSubproblem<'_> {
    /// Assigns the clients to the chosen sites, and keeps those sites if they are the cheapest yet.
    fn sample(&mut self) {
        let lists = self.lists;
        let centres: Vec<usize> = self.choice.centres().collect();
        let mut nearest_rank = vec![u32::MAX; lists.by_client.len()];
        for &site in &centres {
            for &ListEntry { client, rank } in &lists.by_site[site] {
                nearest_rank[client as usize] = rank.min(nearest_rank[client as usize]);
            }
        }
        let mut total = self.problem.fixed_cost(&centres);
        for (client, links) in lists.by_client.iter().enumerate() {
            if let Some(nearest) = links.get(nearest_rank[client] as usize) {
                total += nearest.price;
                self.result.assignment.push((nearest.link as usize, 1.0));
            } else {
                total += lists.unlisted_price[client].min(lists.ceiling.abs());
            }
        }
        if total < self.best_sample_price || self.result.centres.is_empty() {
            self.best_sample_price = total;
            self.result.centres = centres;
        }
        self.samples += 1.0;
    }
}
