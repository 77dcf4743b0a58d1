//! Looks for a better solution near a point.
//!
//! A bound's tangent charges a point for its own items alone, which sends the next one away from them.
//! Here every item pays its own variance, as it does in a solution, and only the covariances are linearised.

use surefoot_model::math::linalg::sum_at;

use super::{Polytope, Terms};

/// The point that is cheapest to first order around `items`. `diagonal` estimates the diagonal of S.
pub fn near(
    terms: Terms,
    polytope: &mut impl Polytope<Point = Vec<usize>>,
    items: &[usize],
    diagonal: impl Fn(usize) -> f64,
) -> Option<Vec<usize>> {
    let mut column = polytope.columns(&[items.to_vec()]).pop()?;
    let slope = 0.5 * terms.omega / (sum_at(terms.own, items) + sum_at(&column, items)).sqrt();
    for &item in items {
        column[item] -= diagonal(item);
    }
    let cost =
        |item: usize| terms.mean[item] + slope * (terms.own[item] + diagonal(item) + 2.0 * column[item]);
    let costs: Vec<f64> = (0..column.len()).map(cost).collect();
    // A perfectly hedged point has no slope.
    if !costs.iter().map(|cost| cost.abs()).sum::<f64>().is_finite() {
        return None;
    }
    let (least, point) = polytope.cheapest(&costs);
    least.is_finite().then_some(point)
}
