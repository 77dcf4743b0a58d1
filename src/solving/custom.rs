//! A problem of the caller's own, known only through its oracle.

use std::sync::Arc;

use surefoot_model::costs::{Costs, ItemCosts, least_size};
use surefoot_model::covariance::{Covariance, Sparse, dense};
use surefoot_model::error::{Error, ErrorKind, Message, ensure};
use surefoot_model::limits::is_usable;
use surefoot_model::question::{Method, Model, Question};
use surefoot_model::risk::check_omega;
use surefoot_solve::analysis::trade_off::{Line, envelope};
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::{Limits, Monitor};
use surefoot_solve::oracle::forcing::{ForcingOracle, Unforced};
use surefoot_solve::oracle::{CheckedOracle, Oracle};
use surefoot_solve::outcome::{Outcome, Solution, Status};
use surefoot_solve::{dfw, selection};

use super::forbidden::Without;
use super::progress::{Progress, Relay};

/// The means and covariance of the items of a problem of your own. An item whose mean is infinite is forbidden.
#[derive(Debug, Clone)]
pub struct UncertainCosts {
    costs: Costs,
    forbidden: Vec<usize>,
    warnings: Vec<Message>,
}

/// The best solution that was found for a problem of your own.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Selection {
    /// [`Status::Optimal`] only if the bound proves it. With [`Status::Infeasible`] there are no items, and the
    /// objective and its bound are infinite.
    pub status: Status,
    /// The chosen items.
    pub items: Vec<usize>,
    /// Their mean + Ω·sd.
    pub objective: f64,
    /// No solution has a lower objective.
    pub lower_bound: f64,
    /// The mean of their total cost.
    pub mean: f64,
    /// The standard deviation of their total cost.
    pub sd: f64,
    /// The risk level used.
    pub omega: f64,
    /// The confidence that it stands for under the question's guarantee.
    pub confidence: f64,
    /// Iterations, or nodes of the search.
    pub iterations: usize,
}

/// A solution of a trade-off, with the lowest and the highest risk level at which it is the best.
#[derive(serde::Serialize)]
pub struct Piece {
    items: Vec<usize>,
    mean: f64,
    sd: f64,
    omega: [f64; 2],
    confidence: [f64; 2],
}

impl UncertainCosts {
    /// From a covariance matrix, row by row. It must be symmetric and positive semi-definite.
    pub fn dense(mean: Vec<f64>, covariance: Vec<f64>) -> Result<Self, Error> {
        let least_cost = least_size(mean.iter().copied());
        let mut warnings = Vec::new();
        // Its remedy is an option for reading, which is not to be had here.
        let covariance = dense::checked(covariance, mean.len(), least_cost, false, &mut warnings)
            .map_err(|error| Error::of(error.kind(), &error.message().cause))?;
        let costs = Self::new(mean, covariance)?;
        Ok(Self { warnings, ..costs })
    }

    /// With the covariance diag(`variances`) + FF', where `loadings` holds F row by row, a row per item.
    pub fn factors(mean: Vec<f64>, variances: Vec<f64>, loadings: Vec<f64>) -> Result<Self, Error> {
        let covariance = Covariance::checked_factors(variances, loadings, mean.len())?;
        Self::new(mean, covariance)
    }

    fn new(mut mean: Vec<f64>, covariance: Covariance) -> Result<Self, Error> {
        let forbidden: Vec<usize> = (0..mean.len()).filter(|&item| mean[item] == f64::INFINITY).collect();
        for &item in &forbidden {
            mean[item] = 0.0;
        }
        ensure!(
            !mean.is_empty() && mean.iter().all(|&mean| is_usable(mean)),
            "there must be at least one item, and every mean must be finite, or +∞ to forbid its item"
        );
        Ok(Self { costs: Costs::of_variables(mean, Arc::new(covariance)), forbidden, warnings: Vec::new() })
    }

    /// What was mended in the covariance.
    pub fn doubts(&self) -> &[Message] {
        &self.warnings
    }

    /// Minimises mean + Ω·sd over the oracle's solutions by DFW. Of the question it uses the risk
    /// level, `seed`, `epsilon`, `step`, `iterations` and `time_limit`.
    pub fn minimise(&self, oracle: &mut dyn Oracle, question: &Question) -> Result<Selection, Error> {
        ensure!(
            self.forbidden.is_empty(),
            InvalidQuestion,
            "an infinite mean needs an oracle that can force items out"
        );
        self.run(question, &mut |_| true, |omega, monitor| {
            dfw::solve(&self.costs, &mut InRange(oracle), Settings::of(question, omega), monitor)
        })
    }

    /// Minimises mean + Ω·sd over the oracle's solutions by the question's `method`, which by default is the
    /// exact search. Of the question it also uses the risk level and the limits.
    pub fn solve(&self, oracle: &mut dyn ForcingOracle, question: &Question) -> Result<Selection, Error> {
        self.solve_observed(oracle, question, &mut |_| true)
    }

    /// Like [`solve`](Self::solve), calling `observer` up to some twenty times a second. If it returns
    /// `false`, the run ends with the best solution so far.
    pub fn solve_observed(
        &self,
        oracle: &mut dyn ForcingOracle,
        question: &Question,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Selection, Error> {
        ensure!(
            question.model == Model::Ellipsoid && matches!(question.method, Method::Exact | Method::Dfw),
            InvalidQuestion,
            "a problem of your own takes the model ellipsoid, and the method exact or dfw"
        );
        let oracle = &mut Without { oracle, forbidden: &self.forbidden };
        self.run(question, observer, |omega, monitor| {
            if question.method == Method::Exact {
                return selection::solve(selection::Tuning::USUAL, &self.costs, oracle, omega, monitor);
            }
            match dfw::solve(&self.costs, &mut Unforced(oracle), Settings::of(question, omega), monitor) {
                Err(error) if error.kind() == ErrorKind::NoSolution => Ok(Outcome::infeasible()),
                other => other,
            }
        })
    }

    /// Every solution that is the best for some Ω up to `top`, and whether that is proven.
    #[doc(hidden)]
    pub fn trade_off(
        &self,
        oracle: &mut dyn ForcingOracle,
        question: &Question,
        top: f64,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<(Vec<Piece>, bool), Error> {
        let top = check_omega(top)?;
        let oracle = &mut Without { oracle, forbidden: &self.forbidden };
        let limits = Limits::of(question);
        let mut failure = None;
        let (lines, is_complete) = Relay::new(limits, observer).quietly(limits, |monitor| {
            envelope(top, |omega, _| {
                match selection::solve(selection::Tuning::USUAL, &self.costs, oracle, omega, monitor) {
                    Ok(Outcome { status, best, .. }) => {
                        let line =
                            |solution: Solution| Line { moments: solution.moments(&self.costs), solution };
                        (best.solution.map(line), status.is_proven())
                    }
                    Err(error) => {
                        failure = Some(error);
                        (None, false)
                    }
                }
            })
        });
        let piece = |(Line { moments, solution }, omega): (Line, [f64; 2])| Piece {
            items: solution.items,
            mean: moments.mean,
            sd: moments.sd,
            confidence: omega.map(|omega| question.guarantee.confidence(omega, self.costs.len())),
            omega,
        };
        failure.map_or(Ok((lines.into_iter().map(piece).collect(), is_complete)), Err)
    }

    fn run(
        &self,
        question: &Question,
        observer: &mut dyn FnMut(Progress) -> bool,
        method: impl FnOnce(f64, &mut Monitor) -> Result<Outcome, Error>,
    ) -> Result<Selection, Error> {
        question.check()?;
        let omega = question.risk_level(self.costs.len())?;
        let Outcome { status, best, bound, iterations } =
            Relay::new(Limits::of(question), observer).watch(None, |monitor| method(omega, monitor))?;
        let items = best.solution.unwrap_or_default().items;
        let moments = self.costs.moments(&items);
        Ok(Selection {
            status,
            items,
            objective: best.value,
            lower_bound: bound,
            mean: moments.mean,
            sd: moments.sd,
            omega,
            confidence: question.level(self.costs.len()),
            iterations,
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
