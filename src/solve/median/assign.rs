//! The best assignment to given centres, which under correlation is not always to the nearest.
//!
//! Choosing a link for each client is choosing a route through a chain whose parallel arcs are the
//! links, so the route search proves it.

use crate::model::costs::indicator;
use crate::model::covariance::Covariance;
use crate::model::graph::{Graph, Lists};
use crate::model::linalg::sum_at;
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
    if sum_at(&costs.mean, &nearest) >= best.cutoff() {
        return;
    }
    let solution = |items| Solution { items, centres: centres.to_vec() };
    let moments = costs.moments(&nearest);
    best.offer(moments.objective(omega), solution(nearest.clone()));
    if omega == 0.0 || choices.flat().len() == nearest.len() {
        return;
    }

    // The tangent at the nearest assignment dismisses most sets of centres, and most links of the rest.
    // Rounding makes it useless where that assignment is all but perfectly hedged.
    let weight = if moments.sd > 1e-5 * moments.mean.abs() { omega / moments.sd } else { 0.0 };
    let mut price = costs.shared_product(&indicator(&nearest), choices.flat());
    (0..nearest.len())
        .for_each(|client| price[choices.span(client).start] += costs.own_variance(nearest[client]));
    price
        .iter_mut()
        .zip(choices.flat())
        .for_each(|(price, &link)| *price = costs.mean[link] + weight * *price);
    let least = |client| price[choices.span(client)].iter().copied().fold(f64::INFINITY, f64::min);
    let least: Vec<f64> = (0..nearest.len()).map(least).collect();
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
            route::solve(&chain, &chain_costs, omega, Incumbent::below(best.value), monitor)
        })
        .best;
    if let Some(route) = found.solution {
        best.offer(found.value, solution(route.items.iter().map(|&arc| links[arc]).collect()));
    }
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
