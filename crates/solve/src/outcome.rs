//! What a solver holds while it runs, and what it hands back.

use surefoot_model::costs::{ItemCosts, Moments};
use surefoot_model::daily::Daily;
use surefoot_model::names::named;

/// [`Status::Optimal`] promises a relative gap of at most this.
pub const OPTIMAL_GAP: f64 = 1e-6;
/// A search discards what cannot improve by this fraction. It is well inside the promise, and well above rounding.
const PRUNING_GAP: f64 = 1e-7;
/// The gap is measured against at least this fraction of the constant. That keeps it above the rounding of the sum.
const LEAST_PART_OF_CONSTANT: f64 = 1e-5;

named! {
    /// Why a run ended.
    pub enum Status {
        /// The lower bound proves a relative gap of at most 1e-6.
        Optimal = "optimal", "proven optimal", since 1;
        /// The method ended without a proof.
        Heuristic = "heuristic", "not proven optimal", since 1;
        /// The time limit ended the run.
        TimeLimit = "time_limit", "time ran out", since 1;
        /// The search reached its memory cap.
        MemoryLimit = "memory_limit", "the search reached its memory cap", since 1;
        /// The observer ended the run.
        Stopped = "stopped", "stopped", since 1;
        /// No solution exists.
        Infeasible = "infeasible", "no solution exists", since 1;
        /// The SDP iteration met its stop test.
        Converged = "converged", "converged", since 1;
        /// The SDP iteration did not meet its stop test in the iterations allowed.
        IterationLimit = "iteration_limit", "not converged at the iteration limit", since 1;
        /// A model has solutions, and its objective improves without end.
        Unbounded = "unbounded", "the model is unbounded", since 6;
    }
}

impl Status {
    /// Whether a search ended with nothing left to look at.
    #[doc(hidden)]
    pub fn is_proven(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible | Self::Unbounded)
    }
}

/// A route's arcs in order; or each client's link, with the sorted centres; or a program's binary variables that are 1.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Solution {
    pub items: Vec<usize>,
    pub centres: Vec<usize>,
    /// The values of a program's other variables.
    pub helpers: Vec<f64>,
    /// What those cost, with the objective's constant.
    pub certain_cost: f64,
}

impl Solution {
    pub fn of(items: Vec<usize>) -> Self {
        Self { items, ..Self::default() }
    }

    pub fn with_centres(items: Vec<usize>, centres: Vec<usize>) -> Self {
        Self { items, centres, ..Self::default() }
    }

    /// The mean and the sd of its total cost.
    pub fn moments(&self, costs: &(impl ItemCosts + ?Sized)) -> Moments {
        let Moments { mean, sd } = costs.moments(&self.items);
        Moments { mean: mean + self.certain_cost, sd }
    }

    /// Its total cost on each day.
    pub fn totals(&self, daily: Daily) -> Vec<f64> {
        daily.totals(&self.items).into_iter().map(|total| total + self.certain_cost).collect()
    }
}

/// The best solution so far. Without one, `value` is a ceiling above which none is wanted.
#[derive(Debug, Clone)]
pub struct Incumbent {
    pub solution: Option<Solution>,
    pub value: f64,
    /// The most that a search may leave unproven, whatever the size of the value.
    tolerance: f64,
    /// The part of the value that every solution has.
    constant: f64,
}

impl Incumbent {
    pub fn none() -> Self {
        Self::below(f64::INFINITY)
    }

    /// Asks only for solutions below the ceiling.
    pub fn below(ceiling: f64) -> Self {
        Self { solution: None, value: ceiling, tolerance: f64::INFINITY, constant: 0.0 }
    }

    /// Limits the absolute gap. A relative gap is too coarse for a caller that takes differences of objectives.
    pub fn within(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Measures the gap without a constant, which could otherwise hide the differences between solutions.
    pub fn apart_from(self, constant: f64) -> Self {
        Self { constant, ..self }
    }

    /// Keeps the solution if it is better.
    pub fn offer(&mut self, value: f64, solution: Solution) {
        if value < self.value {
            self.solution = Some(solution);
            self.value = value;
        }
    }

    /// Keeps the other's solution if it is better.
    pub fn merge(&mut self, other: Self) {
        if let Some(solution) = other.solution {
            self.offer(other.value, solution);
        }
    }

    /// An improvement smaller than this is not searched for.
    pub fn gap(&self) -> f64 {
        let varying = (self.value - self.constant).abs().max(LEAST_PART_OF_CONSTANT * self.constant.abs());
        (PRUNING_GAP * self.value.abs().min(varying)).min(self.tolerance)
    }

    /// Whatever is bounded below by this can be discarded.
    pub fn cutoff(&self) -> f64 {
        if self.solution.is_some() { self.value - self.gap() } else { self.value }
    }
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub status: Status,
    pub best: Incumbent,
    pub bound: f64,
    pub iterations: usize,
}

impl Outcome {
    /// The one place that awards `Optimal`. `otherwise` applies where the bound proves nothing.
    pub fn new(best: Incumbent, bound: f64, iterations: usize, otherwise: Status) -> Self {
        let bound = bound.min(best.value);
        let proven = best.solution.is_some() && best.value - bound <= OPTIMAL_GAP * best.value.abs();
        Self { status: if proven { Status::Optimal } else { otherwise }, best, bound, iterations }
    }

    pub fn infeasible() -> Self {
        Self::new(Incumbent::none(), f64::INFINITY, 0, Status::Infeasible)
    }
}
