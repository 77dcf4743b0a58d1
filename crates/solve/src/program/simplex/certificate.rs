//! A bound from any multipliers, however inexact the simplex method left them.
//!
//! The rows say that Ax − s = 0. So the cost of a solution is (c − A'y)'x + y's for every y, and each term of that is at
//! least its value at one of the variable's bounds.
//!
//! Source: Neumaier and Shcherbina (2004), "Safe bounds in linear and mixed-integer linear programming".

use surefoot_model::math::linalg::ExactSum;

use super::{DUAL_TOLERANCE, MULTIPLIER_NOISE, Simplex, Variable, largest_size};

/// The allowance for rounding in a product, or in a compensated sum.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A variable whose reduced cost is mere rounding is taken to lie within so many times its value. Otherwise no
/// variable without a bound could be basic.
const NOISE_REACH: f64 = 100.0;

pub struct Certificate {
    /// No solution costs less. It is +∞ if there is none, and −∞ if nothing is proven.
    pub bound: f64,
    /// For each column, what each step of an integer variable away from its cheaper bound adds to that. It is
    /// negative where the upper bound is the cheaper one.
    pub reduced_costs: Vec<f64>,
    /// The rows that together allow no solution.
    pub conflict: Vec<usize>,
}

impl Simplex {
    pub(super) fn certify(&self) -> Certificate {
        self.bound_by(&self.multipliers, 1.0)
    }

    /// Without costs every solution costs 0, so a positive bound proves that there is none.
    pub(super) fn refute(&self, ray: &[f64]) -> Option<Certificate> {
        let noise = DUAL_TOLERANCE * largest_size(ray);
        let conflict = (0..ray.len()).filter(|&row| ray[row].abs() > noise).collect();
        let certificate = self.bound_by(ray, 0.0);
        (certificate.bound > 0.0).then_some(Certificate { bound: f64::INFINITY, conflict, ..certificate })
    }

    /// The costs are multiplied by `weight`.
    fn bound_by(&self, multipliers: &[f64], weight: f64) -> Certificate {
        let noise = MULTIPLIER_NOISE * largest_size(multipliers);
        let mut bound = ExactSum::default();
        let mut reduced_costs = vec![0.0; self.column_count()];
        for (index, variable) in self.variables.iter().enumerate() {
            if variable.lower == 0.0 && variable.upper == 0.0 {
                continue;
            }
            let mut reduced_cost = weight * variable.cost;
            let mut size = reduced_cost.abs();
            let mut tolerance = 0.0;
            let column = &self.matrix[index];
            for &(row, entry) in column {
                reduced_cost -= entry * multipliers[row];
                size += (entry * multipliers[row]).abs();
                tolerance += noise * entry.abs();
            }
            let error = ROUNDING * (column.len() + 1) as f64 * size;
            let is_noise = reduced_cost.abs() <= tolerance + DUAL_TOLERANCE * size;
            let least = least_term(variable, reduced_cost, error, is_noise);
            if !least.is_finite() {
                return Certificate { bound: f64::NEG_INFINITY, reduced_costs, conflict: Vec::new() };
            }
            bound.add(least);
            if let Some(entry) = reduced_costs.get_mut(index) {
                *entry = (reduced_cost.abs() - error).max(0.0).copysign(reduced_cost);
            }
        }
        Certificate { bound: bound.value(), reduced_costs, conflict: Vec::new() }
    }
}

/// The least that a variable can add, if its reduced cost is known to within `error`.
fn least_term(variable: &Variable, reduced_cost: f64, error: f64, is_noise: bool) -> f64 {
    let &Variable { mut lower, mut upper, value, .. } = variable;
    if is_noise {
        let reach = NOISE_REACH * (1.0 + value.abs());
        lower = lower.max(upper.min(0.0) - reach);
        upper = upper.min(lower.max(0.0) + reach);
    }
    let at = |end: f64| end * (reduced_cost - error.copysign(end));
    at(lower).min(at(upper))
}
