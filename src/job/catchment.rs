//! What each centre serves.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::context::Problem;
use super::{Choice, Prepared};
use crate::error::Error;
use crate::model::costs::{Costs, ItemCosts};
use crate::model::covariance::Sparse;
use crate::model::risk::Guarantee;
use crate::model::sites::{Edge, Placement};

/// A centre's clients, in sum. Costs are means, and are not multiplied by the demand.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Catchment {
    /// The centre's id.
    pub centre: String,
    /// The number of its clients.
    pub clients: usize,
    /// The sum of their weights.
    pub demand: f64,
    /// The cost for each unit of that demand. `None` without demand.
    pub mean: Option<f64>,
    /// The cost of its farthest client. `None` without clients.
    pub farthest: Option<f64>,
    /// What its clients take of a capacity, on average.
    #[serde(default)]
    pub load: f64,
    /// The most load that it takes, if it has a limit.
    #[serde(default)]
    pub capacity: Option<f64>,
    /// The chance that a day's load exceeds that. `None` without a capacity, or if the demand is certain.
    #[serde(default)]
    pub overload: Option<f64>,
    /// The number of observed days of which that chance is a share. `None` if it assumes a normal load.
    #[serde(default)]
    pub overload_days: Option<usize>,
    /// The cost of opening it, if sites have one.
    #[serde(default)]
    pub fixed_cost: Option<f64>,
}

impl Prepared {
    /// What each of a solution's centres serves. Empty for a route.
    pub fn catchments(&self, solution: &Choice) -> Result<Vec<Catchment>, Error> {
        let context = self.context()?;
        let Problem::Centres(placement) = &context.problem else { return Ok(Vec::new()) };
        let (solution, costs) = (context.solution(solution)?, &placement.costs);
        let mut served = vec![Vec::new(); placement.site_count()];
        placement.edges(&solution.items).for_each(|edge| served[edge.site].push(edge));
        let catchment = |&site: &usize| {
            let links = || served[site].iter().copied();
            let demand = links().fold(0.0, |sum, edge| sum + costs.weight(edge));
            let load =
                |edge: Edge| placement.loads.get(edge.client).copied().unwrap_or_else(|| costs.weight(edge));
            let capacity = placement.capacities.get(site).copied().filter(|most| most.is_finite());
            let overload = capacity.and_then(|_| overload(placement, &served[site], placement.room(site)));
            Catchment {
                centre: placement.data.sites.ids[site].clone(),
                clients: served[site].len(),
                demand,
                mean: (demand > 0.0).then(|| links().map(|edge| costs.mean(edge)).sum::<f64>() / demand),
                farthest: links().map(|edge| edge.length).reduce(f64::max),
                load: links().fold(0.0, |sum, edge| sum + load(edge)),
                capacity,
                overload,
                overload_days: overload
                    .and(placement.data.demand.history.as_ref())
                    .map(|history| history.count),
                fixed_cost: costs.has_fixed_costs().then(|| costs.fixed_cost(site)),
            }
        };
        Ok(solution.centres.iter().map(catchment).collect())
    }
}

/// The chance that these clients need more room. A load varies in proportion to its client's demand.
fn overload(placement: &Placement, links: &[Edge], room: f64) -> Option<f64> {
    let per_demand = |edge: &Edge| match placement.costs.weight(*edge) {
        0.0 => (edge.client, f64::from(placement.data.demand.loads.is_empty())),
        weight => (edge.client, placement.loads[edge.client] / weight),
    };
    let rates: Sparse = links.iter().map(per_demand).collect();
    let spare = room - links.iter().map(|edge| placement.loads[edge.client]).sum::<f64>();
    if let Some(history) = &placement.data.demand.history {
        let mut rises = vec![0.0; history.count];
        for &(client, rate) in &rates {
            rises
                .iter_mut()
                .zip(history.deviations(client))
                .for_each(|(rise, deviation)| *rise += rate * deviation);
        }
        return Some(rises.iter().filter(|&&rise| rise > spare).count() as f64 / history.count as f64);
    }
    let covariance = Arc::clone(&placement.costs.risk.demand.as_ref()?.covariance);
    let loads = Costs { mean: vec![0.0; rates.len()], variables: rates, covariance };
    let sd = loads.moments(&(0..links.len()).collect::<Vec<_>>()).sd;
    Some(if sd > 0.0 { Guarantee::Normal.confidence(-spare / sd, 1) } else { f64::from(spare < 0.0) })
}
