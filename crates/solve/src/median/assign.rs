//! The best assignment to given centres, which under correlation is not always to the nearest.
//!
//! Choosing a link for each client is choosing a route through a chain whose parallel arcs are the
//! links, so the route search proves it.

use surefoot_model::costs::ItemCosts;
use surefoot_model::covariance::HEDGE_PADDING;
use surefoot_model::graph::{Graph, Lists};
use surefoot_model::sites::{Edge, LinkCosts, Placement};

use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Solution};
use crate::route;

/// The relative allowance for rounding in a sum of prices. A huge link that hedges can have a hugely
/// negative price, beside which the other prices round away.
const ROUNDING: f64 = 1e-13;

/// The graph whose routes take one of these links for each client. They must be in the clients' order.
pub fn chain(clients: usize, links: &[Edge]) -> Graph {
    let (tail, head) = links.iter().map(|edge| (edge.client, edge.client + 1)).unzip();
    Graph::new(clients + 1, tail, head, 0, clients)
}

/// Offers a solution under the true objective. `links` has each client's link to the sorted `centres`.
pub fn offer(problem: &Placement, omega: f64, links: Vec<usize>, centres: Vec<usize>, best: &mut Incumbent) {
    let items = problem.items(links, &centres);
    best.offer(problem.costs.moments(&items).objective(omega), Solution::with_centres(items, centres));
}

/// Offers the best assignment to the sorted `centres`. With a node limit it may miss the best. The
/// assignment to the nearest centres is offered even if the run has ended.
pub fn solve(
    problem: &Placement,
    omega: f64,
    centres: &[usize],
    node_limit: Option<usize>,
    best: &mut Incumbent,
    monitor: &mut Monitor,
) {
    let costs = &problem.costs;
    let fixed_cost = problem.fixed_cost(centres);
    let Some(nearest) = problem.nearest_links(centres) else { return };
    // No assignment has a lower mean, and risk only adds.
    if fixed_cost + nearest.iter().map(|&edge| costs.mean(edge)).sum::<f64>() >= best.cutoff() {
        return;
    }
    let items = problem.items(nearest.iter().map(|edge| edge.link), centres);
    let moments = costs.moments(&items);
    best.offer(moments.objective(omega), Solution::with_centres(items, centres.to_vec()));
    if omega == 0.0 {
        return;
    }
    let Some(choices) = undominated_links(problem, centres, &nearest, monitor) else { return };
    if choices.flat().len() == nearest.len() {
        return;
    }
    let Some(prices) = tangent_prices(costs, omega, &choices, &nearest, moments.sd, monitor) else { return };
    let Some(edges) = links_below_cutoff(&choices, &prices, fixed_cost, best.cutoff(), monitor) else {
        return;
    };

    let links: Vec<usize> = edges.iter().map(|edge| edge.link).collect();
    let graph = chain(nearest.len(), &edges);
    let mut chain_costs = costs.select(&links);
    // Every route takes one link of the first client, so those can carry the costs of opening.
    for mean in &mut chain_costs.mean[..graph.leaving[0].len()] {
        *mean += fixed_cost;
    }
    let to_beat = Incumbent::below(best.cutoff());
    let found =
        monitor.nested(node_limit, |monitor| route::solve(&graph, &chain_costs, omega, to_beat, monitor));
    if let Some(route) = found.best.solution {
        let assigned = route.items.iter().map(|&arc| links[arc]).collect();
        offer(problem, omega, assigned, centres.to_vec(), best);
    }
}

/// The choices that an assignment below the cutoff can use. Returns `None` if there is no such assignment,
/// or if the run must end.
///
/// An assignment costs at least the clients' least prices, plus the reduced cost of any one of its links.
/// That dismisses most sets of centres, and most links of the rest.
fn links_below_cutoff(
    choices: &Lists<Edge>,
    prices: &[f64],
    fixed_cost: f64,
    cutoff: f64,
    monitor: &Monitor,
) -> Option<Vec<Edge>> {
    let least_price = |client| prices[choices.span(client)].iter().copied().fold(f64::INFINITY, f64::min);
    let least: Vec<f64> = (0..choices.len()).map(least_price).collect();
    let rounding = ROUNDING * least.iter().map(|price| price.abs()).sum::<f64>();
    let gap = cutoff - (fixed_cost + least.iter().sum::<f64>()) + rounding;
    if gap <= 0.0 || monitor.must_end() {
        return None;
    }
    let mut kept = Vec::new();
    for (&edge, price) in choices.flat().iter().zip(prices) {
        let reduced_cost = price - least[edge.client];
        if reduced_cost < gap {
            kept.push(edge);
        }
    }
    Some(kept)
}

/// The choices' prices under the objective's tangent at the nearest assignment y. They give a lower bound,
/// since sd(x) ≥ x'Σy / sd(y) by the Cauchy-Schwarz inequality. Returns `None` if the run ends first.
fn tangent_prices(
    costs: &LinkCosts,
    omega: f64,
    choices: &Lists<Edge>,
    nearest: &[Edge],
    sd: f64,
    monitor: &Monitor,
) -> Option<Vec<f64>> {
    let padding = HEDGE_PADDING * nearest.iter().map(|&edge| costs.rough_shared(edge)).sum::<f64>();
    let sd = (sd * sd + padding).sqrt();
    let weight = if sd > 0.0 { omega / sd } else { 0.0 };
    let y: Vec<(Edge, f64)> = nearest.iter().map(|&edge| (edge, 1.0)).collect();
    let mut sigma_y = costs.shared_product_until(&y, choices.flat(), &|| monitor.must_end())?;
    for &edge in nearest {
        sigma_y[choices.span(edge.client).start] += costs.own_variance(edge);
    }
    Some(
        sigma_y
            .into_iter()
            .zip(choices.flat())
            .map(|(entry, &edge)| costs.mean(edge) + weight * entry)
            .collect(),
    )
}

/// Each client's nearest link, followed by its other links that can lower the risk. Returns `None` if the
/// run ends first.
fn undominated_links(
    problem: &Placement,
    centres: &[usize],
    nearest: &[Edge],
    monitor: &Monitor,
) -> Option<Lists<Edge>> {
    let costs = &problem.costs;
    let clients = problem.client_count();
    // Beside a negative length, another client's longer link hedges their common demand.
    let can_hedge = costs.risk.demand.is_some()
        && !costs.lengths.are_never_negative()
        && (0..clients).any(|client| problem.choices(client, centres).any(|edge| edge.length < 0.0));
    let mut choices = Lists::with_capacity(clients, clients);
    for (client, &nearest) in nearest.iter().enumerate() {
        if monitor.must_end_at(client) {
            return None;
        }
        // A link that is no better than the nearest in any spread is never needed.
        let nearest_spreads = if can_hedge { None } else { costs.spreads(nearest) };
        let is_dominated = |edge: Edge| {
            let Some(least) = nearest_spreads else { return false };
            costs.spreads(edge).is_some_and(|own| own.iter().zip(&least).all(|(own, least)| own >= least))
        };
        let others =
            problem.choices(client, centres).filter(|&edge| edge.link != nearest.link && !is_dominated(edge));
        choices.push([nearest].into_iter().chain(others));
    }
    Some(choices)
}
