//! The dual simplex method, for the linear relaxation of a program.
//!
//! Each row's sum is a variable too, and every variable has two finite bounds, of which some are made up. Any basis
//! is then dual feasible once each other variable sits at its cheaper bound. So the one method starts warm after
//! new costs and after new bounds alike.
//!
//! No claim rests on its tolerances. The bound and the proof of infeasibility come from `certificate`.
//!
//! Source: Koberstein (2005), "The dual simplex method, techniques for a fast and stable implementation".

mod basis;
mod certificate;
mod pivot;
mod scaling;

use basis::{Basis, Matrix};
pub use certificate::Certificate;
use pivot::Ending;
use scaling::Scaling;
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::{add_scaled, dot, sparse_dot};

use super::bounds::Bounds;
use super::milp::Milp;
use crate::monitor::Monitor;

/// A made-up bound starts at this multiple of the largest real one, and grows by a factor whenever it matters.
const FIRST_REACH: f64 = 1e3;
const REACH_GROWTH: f64 = 1e3;
const MAX_REACH: f64 = 1e15;
/// A solve starts again from fresh values so often at most.
const MAX_ROUNDS: usize = 12;
/// The inverse is made anew after so many pivots, and two more for each row.
const RENEWAL_PIVOTS: usize = 200;
/// A reduced cost within this fraction of the sizes in it counts as 0.
const DUAL_TOLERANCE: f64 = 1e-11;
/// The multipliers are no more exact than this fraction of the largest.
const MULTIPLIER_NOISE: f64 = 1e-14;
/// A value that is this close to 0 or to a bound is put there.
const SNAP: f64 = 1e-12;

/// A variable or a row's sum, in the scaled LP.
#[derive(Clone, Copy, Default)]
struct Variable {
    /// These hold for every solution, and can be infinite.
    lower: f64,
    upper: f64,
    cost: f64,
    value: f64,
    reduced_cost: f64,
    /// A reduced cost below this counts as 0.
    tolerance: f64,
}

pub struct Simplex {
    matrix: Matrix,
    scaling: Scaling,
    variables: Vec<Variable>,
    /// The variables that are not fixed.
    movable: Vec<usize>,
    basis: Basis,
    /// One for each row.
    multipliers: Vec<f64>,
    /// The size of the made-up bounds.
    reach: f64,
    first_reach: f64,
}

/// The end of a solve.
pub struct Relaxed {
    /// The variables' values at an optimal vertex. `None` if there is none, or if none was found.
    pub values: Option<Vec<f64>>,
    pub certificate: Certificate,
}

impl Simplex {
    /// `implied` are the bounds that the rows imply.
    pub fn new(milp: &Milp, implied: &Bounds) -> Self {
        let scaling = Scaling::of(milp);
        let mut columns = vec![Vec::new(); milp.column_count()];
        let mut sums = Vec::new();
        for (index, (row, factor)) in milp.rows.iter().zip(&scaling.row).enumerate() {
            let mut least = 0.0;
            let mut most = 0.0;
            for &(column, coefficient) in &row.terms {
                columns[column].push((index, coefficient * factor * scaling.column[column]));
                least += implied.least(column, coefficient) * factor;
                most += implied.most(column, coefficient) * factor;
            }
            sums.push(Variable::between([row.lower * factor, row.upper * factor], [least, most]));
        }
        let mut matrix = Lists::default();
        let mut variables = Vec::new();
        for (index, column) in columns.into_iter().enumerate() {
            matrix.push(column);
            let scaled = |bounds: &Bounds| {
                [bounds.lower[index], bounds.upper[index]].map(|end| end / scaling.column[index])
            };
            variables.push(Variable::between(scaled(&milp.bounds), scaled(implied)));
        }
        for row in 0..sums.len() {
            matrix.push([(row, -1.0)]);
        }
        variables.append(&mut sums);

        let ends = variables.iter().flat_map(|variable| [variable.lower.abs(), variable.upper.abs()]);
        let first_reach = FIRST_REACH * ends.filter(|end| end.is_finite()).fold(1.0, f64::max);
        Self {
            basis: Basis::of_sums(milp.column_count(), milp.rows.len()),
            multipliers: vec![0.0; milp.rows.len()],
            movable: Vec::new(),
            reach: first_reach,
            first_reach,
            matrix,
            scaling,
            variables,
        }
    }

    fn column_count(&self) -> usize {
        self.scaling.column.len()
    }

    /// Takes the bounds of the integer variables. The others' follow from those and the rows.
    pub fn set_bounds(&mut self, milp: &Milp, bounds: &Bounds) {
        for column in milp.integers() {
            self.variables[column].lower = bounds.lower[column];
            self.variables[column].upper = bounds.upper[column];
        }
        let is_movable = |&index: &usize| self.variables[index].lower < self.variables[index].upper;
        self.movable = (0..self.variables.len()).filter(is_movable).collect();
    }

    /// Minimises these costs, of which there is one for each column. The bounds must have been set.
    pub fn solve(&mut self, cost: &[f64], monitor: &Monitor) -> Relaxed {
        for ((variable, cost), scale) in self.variables.iter_mut().zip(cost).zip(&self.scaling.column) {
            variable.cost = cost * scale;
        }
        self.reach = self.first_reach;
        let mut values = None;
        for _ in 0..MAX_ROUNDS {
            if self.basis.age > RENEWAL_PIVOTS + 2 * self.basis.order() {
                self.basis.renew(&self.matrix);
            }
            self.price();
            self.place();
            match self.pivot_to_feasibility(monitor) {
                // The updates have left their rounding, so fresh values must confirm the vertex.
                Ending::Feasible { pivots: 1.. } | Ending::Stale => {}
                Ending::Feasible { .. } if self.rests_on_made_up_bound() => self.extend_reach(),
                Ending::Feasible { .. } => {
                    values = Some(self.values());
                    break;
                }
                Ending::Blocked { ray } => {
                    if let Some(certificate) = self.refute(&ray) {
                        return Relaxed { values: None, certificate };
                    }
                    self.extend_reach();
                    self.basis.renew(&self.matrix);
                }
                Ending::Stopped => break,
            }
        }
        if values.is_none() {
            self.price();
        }
        Relaxed { values, certificate: self.certify() }
    }

    fn extend_reach(&mut self) {
        self.reach = (REACH_GROWTH * self.reach).min(MAX_REACH * self.first_reach);
    }

    /// The bounds within which the method works.
    fn ends(&self, index: usize) -> [f64; 2] {
        let Variable { lower, upper, .. } = self.variables[index];
        [
            if lower.is_finite() { lower } else { upper.min(0.0) - self.reach },
            if upper.is_finite() { upper } else { lower.max(0.0) + self.reach },
        ]
    }

    fn rests_on_made_up_bound(&self) -> bool {
        self.movable.iter().any(|&index| {
            let Variable { lower, upper, reduced_cost, tolerance, .. } = self.variables[index];
            let end = if reduced_cost > 0.0 { lower } else { upper };
            !self.basis.is_basic[index] && reduced_cost.abs() > tolerance && end.is_infinite()
        })
    }

    /// Computes the multipliers and the reduced costs of the basis.
    fn price(&mut self) {
        self.multipliers.fill(0.0);
        // The second pass corrects the first for the rounding in the inverse.
        for _ in 0..2 {
            let residual = |&column: &usize| {
                self.variables[column].steering_cost() - sparse_dot(&self.matrix[column], &self.multipliers)
            };
            let residuals: Vec<f64> = self.basis.columns.iter().map(residual).collect();
            for (position, residual) in residuals.into_iter().enumerate() {
                if residual != 0.0 {
                    add_scaled(&mut self.multipliers, residual, self.basis.row(position));
                }
            }
            for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
                if self.basis.is_basic[self.scaling.column.len() + row] {
                    *multiplier = 0.0;
                }
            }
        }
        let noise = MULTIPLIER_NOISE * largest_size(&self.multipliers);
        for &index in &self.movable {
            let variable = &mut self.variables[index];
            variable.reduced_cost = variable.cost;
            variable.tolerance = DUAL_TOLERANCE * variable.cost.abs();
            for &(row, entry) in &self.matrix[index] {
                let term = entry * self.multipliers[row];
                variable.reduced_cost -= term;
                variable.tolerance += DUAL_TOLERANCE * term.abs() + noise * entry.abs();
            }
        }
    }

    /// Puts each variable outside the basis at its cheaper bound, and solves for those in it.
    fn place(&mut self) {
        let mut residual = vec![0.0; self.basis.order()];
        for index in 0..self.variables.len() {
            let Variable { lower, upper, value, reduced_cost, tolerance, .. } = self.variables[index];
            let value = if self.basis.is_basic[index] {
                0.0
            } else if lower == upper {
                lower
            } else if reduced_cost.abs() > tolerance {
                let [low, high] = self.ends(index);
                if reduced_cost > 0.0 { low } else { high }
            } else if value == upper || (lower.is_infinite() && upper.is_finite()) {
                upper
            } else if lower.is_finite() {
                lower
            } else {
                0.0
            };
            self.variables[index].value = value;
            self.add_column(&mut residual, index, value);
        }
        self.move_basics(&residual);
        for &column in &self.basis.columns {
            self.add_column(&mut residual, column, self.variables[column].value);
        }
        self.move_basics(&residual);
    }

    fn add_column(&self, sums: &mut [f64], column: usize, factor: f64) {
        if factor != 0.0 {
            for &(row, entry) in &self.matrix[column] {
                sums[row] += factor * entry;
            }
        }
    }

    /// Moves the basic variables so that they cancel this residual of the rows.
    fn move_basics(&mut self, residual: &[f64]) {
        if residual.iter().all(|&entry| entry == 0.0) {
            return;
        }
        for (position, &column) in self.basis.columns.iter().enumerate() {
            self.variables[column].value -= dot(self.basis.row(position), residual);
        }
    }

    fn values(&self) -> Vec<f64> {
        let unscaled = |(variable, scale): (&Variable, &f64)| {
            let &Variable { lower, upper, value, .. } = variable;
            let near = [0.0, lower, upper].into_iter().find(|end| (value - end).abs() <= SNAP);
            scale * near.unwrap_or(value).clamp(lower, upper)
        };
        self.variables.iter().zip(&self.scaling.column).map(unscaled).collect()
    }
}

impl Variable {
    /// A fixed variable's cost is a constant, and a huge one would drown the multipliers.
    fn steering_cost(&self) -> f64 {
        if self.lower == self.upper { 0.0 } else { self.cost }
    }

    /// An implied bound stands in for a stated one that is far looser. It is widened, so that no vertex lies on it.
    fn between([lower, upper]: [f64; 2], [least, most]: [f64; 2]) -> Self {
        let lower = lower.max((least - least.abs() - 1.0).min(upper));
        let upper = upper.min((most + most.abs() + 1.0).max(lower));
        Self { lower, upper, ..Self::default() }
    }
}

fn largest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| largest.max(value.abs()))
}
