//! Looks for a better route near a flow.
//!
//! A bound's tangent charges a flow for its own arcs alone, which sends the next one away from them.
//! Here every arc pays its own variance, as it does in a route, and only the covariances are linearised.

use super::Problem;
use super::columns::Columns;
use super::stage::Stage;
use crate::math::linalg::sum_at;
use crate::oracle::flow::Flow;

/// The flow that is cheapest to first order around `arcs`.
pub fn near(problem: &Problem, stage: &Stage, flow: &mut Flow, arcs: &[usize]) -> Option<Vec<usize>> {
    let mut column = Columns::new(problem, stage).of(&[arcs.to_vec()]).pop()?;
    let slope = 0.5 * problem.omega / (sum_at(&stage.own, arcs) + sum_at(&column, arcs)).sqrt();
    // As if a chain's members were alike and independent.
    let diagonal = |arc: usize| stage.spread[arc].powi(2) / stage.members[arc].len().max(1) as f64;
    arcs.iter().for_each(|&arc| column[arc] -= diagonal(arc));
    let price = |arc: usize| stage.mean[arc] + slope * (stage.own[arc] + diagonal(arc) + 2.0 * column[arc]);
    let prices: Vec<f64> = (0..column.len()).map(price).collect();
    // A perfectly hedged flow has no slope.
    prices.iter().map(|price| price.abs()).sum::<f64>().is_finite().then_some(())?;
    flow.solve(&stage.graph, &prices).map(|_| flow.arcs())
}
