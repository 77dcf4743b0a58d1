//! DFW for a problem of the caller's own, known only through its oracle.

use std::sync::Arc;

use super::Question;
use crate::error::{Error, ensure};
use crate::model::costs::{Costs, least_size};
use crate::model::covariance::{Covariance, Sparse, dense};
use crate::model::limits::is_usable;
use crate::oracle::{CheckedOracle, Oracle};
use crate::solve::dfw;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::Status;

/// The means and covariance of the items of a problem of your own.
#[derive(Debug, Clone)]
pub struct UncertainCosts(Costs);

/// The best solution that DFW found for a problem of your own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// [`Status::Optimal`] only if the bound proves it.
    pub status: Status,
    /// The chosen items.
    pub items: Vec<usize>,
    /// Their mean + Ω·sd.
    pub objective: f64,
    /// No solution has a lower objective.
    pub lower_bound: f64,
}

impl UncertainCosts {
    /// From a covariance matrix, row by row. It must be symmetric and positive semi-definite.
    pub fn dense(mean: Vec<f64>, covariance: Vec<f64>) -> Result<Self, Error> {
        let (order, least_cost) = (mean.len(), least_size(mean.iter().copied()));
        Self::new(mean, dense::checked(covariance, order, least_cost, false, &mut Vec::new())?)
    }

    /// With the covariance diag(`variances`) + FF', where `loadings` holds F row by row, a row per item.
    pub fn factors(mean: Vec<f64>, variances: Vec<f64>, loadings: Vec<f64>) -> Result<Self, Error> {
        let covariance = Covariance::checked_factors(variances, loadings, mean.len())?;
        Self::new(mean, covariance)
    }

    fn new(mean: Vec<f64>, covariance: Covariance) -> Result<Self, Error> {
        ensure!(
            !mean.is_empty() && mean.iter().all(|&mean| is_usable(mean)),
            "there must be at least one item, and every mean must be finite"
        );
        Ok(Self(Costs::of_variables(mean, Arc::new(covariance))))
    }

    /// Minimises mean + Ω·sd over the oracle's solutions by DFW. Of the question it uses the risk
    /// level, `seed`, `epsilon`, `step`, `iterations` and `time_limit`.
    pub fn minimise(&self, oracle: &mut dyn Oracle, question: &Question) -> Result<Selection, Error> {
        question.check()?;
        let (settings, mut monitor) =
            (question.frank_wolfe(question.risk_level(self.0.len())?), Monitor::default());
        monitor.limits = question.limits();
        let outcome = dfw::solve(&self.0, &mut InRange(oracle), settings, &mut monitor)?;
        let items = outcome.best.solution.unwrap_or_default().items;
        Ok(Selection {
            status: outcome.status,
            items,
            objective: outcome.best.value,
            lower_bound: outcome.bound,
        })
    }
}

/// Turns a mistake in the caller's oracle into an error.
struct InRange<'a>(&'a mut dyn Oracle);

impl Oracle for InRange<'_> {
    fn minimise(&mut self, costs: &[f64]) -> Result<Sparse, Error> {
        let point = self.0.minimise(costs)?;
        let is_sound = point.iter().all(|&(item, value)| item < costs.len() && is_usable(value));
        ensure!(
            is_sound && self.0.solution(&point).iter().all(|&item| item < costs.len()),
            Other,
            "the oracle returned an unknown item, or a value that is not finite"
        );
        Ok(point)
    }

    fn solution(&self, point: &[(usize, f64)]) -> Vec<usize> {
        self.0.solution(point)
    }
}

/// A caller's oracle is exact by its contract.
impl CheckedOracle for InRange<'_> {}
