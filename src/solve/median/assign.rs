//! The best assignment to given centres, which under correlation is not always to the nearest.
//!
//! Choosing a link for each client is choosing a route through a chain whose parallel arcs are the
//! links, so the route search proves it.

use crate::math::linalg::sum_at;
use crate::model::costs::{Costs, indicator};
use crate::model::covariance::{Covariance, HEDGE_PADDING};
use crate::model::graph::{Graph, Lists};
use crate::model::sites::Placement;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Solution};
use crate::solve::route;

/// Offers the best assignment to the sorted `centres`. With a node limit it may miss the best.
pub fn settle(
    problem: &Placement,
    omega: f64,
    centres: &[usize],
    nodes: Option<usize>,
    best: &mut Incumbent,
    monitor: &mut Monitor,
) {
    let costs = problem.costs;
    let Some(choices) = sensible_choices(problem, centres) else { return };
    let nearest: Vec<usize> = choices.iter().map(|links| links[0]).collect();
    // No assignment has a lower mean, and risk only adds.
    if sum_at(&costs.mean, &nearest) >= best.cutoff() {
        return;
    }
    let solution = |items| Solution { items, centres: centres.to_vec() };
    let moments = costs.moments(&nearest);
    best.offer(moments.objective(omega), solution(nearest.clone()));
    if omega == 0.0 || choices.flat().len() == nearest.len() {
        return;
    }

    let price = tangent(costs, omega, &choices, &nearest, moments.sd);
    let least = |client| price[choices.span(client)].iter().copied().fold(f64::INFINITY, f64::min);
    let least: Vec<f64> = (0..nearest.len()).map(least).collect();
    // An assignment costs at least these least prices, plus any one link's excess over its client's.
    // That dismisses most sets of centres, and most links of the rest.
    let room = best.cutoff() - least.iter().sum::<f64>();
    if room <= 0.0 {
        return;
    }
    let useful = |client: usize| choices.span(client).map(move |position| (client, position));
    let useful = (0..nearest.len())
        .flat_map(useful)
        .filter(|&(client, position)| price[position] - least[client] < room);
    let (tail, links): (Vec<usize>, Vec<usize>) =
        useful.map(|(client, position)| (client, choices.flat()[position])).unzip();

    let head = tail.iter().map(|client| client + 1).collect();
    let (chain, chain_costs) =
        (Graph::new(nearest.len() + 1, tail, head, 0, nearest.len()), costs.select(&links));
    let found = monitor
        .nested(nodes, |monitor| {
            route::solve(&chain, &chain_costs, omega, Incumbent::below(best.cutoff()), monitor)
        })
        .best;
    if let Some(route) = found.solution {
        best.offer(found.value, solution(route.items.iter().map(|&arc| links[arc]).collect()));
    }
}

/// The choices' prices under the objective's tangent at the nearest assignment y. They are a lower
/// bound, since sd(x) ≥ x'Σy / sd(y) by Cauchy and Schwarz.
fn tangent(costs: &Costs, omega: f64, choices: &Lists, nearest: &[usize], sd: f64) -> Vec<f64> {
    let padding = HEDGE_PADDING * nearest.iter().map(|&link| costs.rough_shared(link)).sum::<f64>();
    let sd = (sd * sd + padding).sqrt();
    let weight = if sd > 0.0 { omega / sd } else { 0.0 };
    let mut price = costs.shared_product(&indicator(nearest), choices.flat());
    for (client, &link) in nearest.iter().enumerate() {
        price[choices.span(client).start] += costs.own_variance(link);
    }
    price
        .iter_mut()
        .zip(choices.flat())
        .for_each(|(price, &link)| *price = costs.mean[link] + weight * *price);
    price
}

/// Each client's links to the centres, the one of least mean first. `None` if a client has none.
fn sensible_choices(problem: &Placement, centres: &[usize]) -> Option<Lists> {
    let costs = problem.costs;
    // With one correlation for all, the variance grows with every link's sd. A link that is worse than
    // the nearest in both mean and sd is then never needed.
    let sd = |link: usize| match (&*costs.covariance, costs.variable(link)) {
        (Covariance::Correlated(form), (variable, scale)) => Some(scale * form.sd[variable]),
        _ => None,
    };
    let clients = problem.client_count();
    let (mut choices, mut links) =
        (Lists::with_capacity(clients, clients * centres.len().min(16)), Vec::new());
    for client in 0..clients {
        problem.choices(client, centres, &mut links);
        let nearest = *links.iter().min_by(|&&a, &&b| costs.mean[a].total_cmp(&costs.mean[b]))?;
        let nearest_sd = sd(nearest);
        let others = links
            .iter()
            .copied()
            .filter(|&link| link != nearest && nearest_sd.is_none_or(|least| sd(link) < Some(least)));
        choices.push([nearest].into_iter().chain(others));
    }
    Some(choices)
}
