//! The linear relaxation of a program under changing bounds and costs, and a dive from it to a solution.

use super::bounds::{Bounds, Conflict};
use super::milp::Milp;
use super::simplex::{Relaxed, Simplex};
use crate::monitor::Monitor;

/// An integer variable that is this close to a whole number is not fractional.
const INTEGRALITY_TOLERANCE: f64 = 1e-9;
/// A dive ends after so many steps, and one more for each column, since a variable can be without bounds.
const DIVE_STEPS: usize = 50;

pub struct Lp {
    pub milp: Milp,
    /// The bounds that the rows imply for every solution.
    pub implied: Bounds,
    simplex: Simplex,
}

/// How far a value is from a whole number.
pub fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

pub fn is_fractional(value: f64) -> bool {
    fractionality(value) > INTEGRALITY_TOLERANCE
}

impl Lp {
    pub fn new(milp: &Milp) -> Result<Self, Conflict> {
        let mut implied = milp.bounds.clone();
        implied.propagate(&milp.rows, &milp.is_integer)?;
        let mut milp = milp.clone().with_small_coefficients(&implied);
        for column in 0..milp.column_count() {
            if milp.is_integer[column] {
                milp.bounds.narrow(column, implied.lower[column], implied.upper[column]);
            }
        }
        let mut simplex = Simplex::new(&milp, &implied);
        simplex.set_bounds(&milp, &implied);
        Ok(Self { milp, implied, simplex })
    }

    /// Tightens the bounds, and solves within them from now on. Returns false if they hold no solution.
    pub fn restrict(&mut self, bounds: &mut Bounds) -> bool {
        let may_have_solution = bounds.propagate(&self.milp.rows, &self.milp.is_integer).is_ok();
        if may_have_solution {
            self.simplex.set_bounds(&self.milp, bounds);
        }
        may_have_solution
    }

    /// The bound of the result leaves out the objective's constant.
    pub fn solve(&mut self, cost: &[f64], monitor: &Monitor) -> Relaxed {
        self.simplex.solve(cost, monitor)
    }

    /// Rounds one variable after another, and solves again each time. Returns values in which no integer variable is
    /// fractional, unless a rounding fails both ways or the cost reaches the `ceiling`. It leaves its own bounds set.
    pub fn dive(
        &mut self,
        mut bounds: Bounds,
        cost: &[f64],
        ceiling: f64,
        monitor: &Monitor,
    ) -> Option<Vec<f64>> {
        let mut values = self.vertex_within(&mut bounds, cost, ceiling, monitor)?;
        for _ in 0..DIVE_STEPS + values.len() {
            let fraction = |column: usize| values[column] - values[column].floor();
            let fractional = self.milp.integers().filter(|&column| is_fractional(values[column]));
            // Setting a variable to 1 usually settles many others, and setting it to 0 none.
            let Some(column) = fractional.max_by(|&a, &b| fraction(a).total_cmp(&fraction(b))) else {
                return Some(values);
            };
            if monitor.must_end() {
                return None;
            }
            let mut up = bounds.clone();
            up.narrow(column, values[column].ceil(), f64::INFINITY);
            if let Some(next) = self.vertex_within(&mut up, cost, ceiling, monitor) {
                bounds = up;
                values = next;
            } else {
                bounds.narrow(column, f64::NEG_INFINITY, values[column].floor());
                values = self.vertex_within(&mut bounds, cost, ceiling, monitor)?;
            }
        }
        None
    }

    fn vertex_within(
        &mut self,
        bounds: &mut Bounds,
        cost: &[f64],
        ceiling: f64,
        monitor: &Monitor,
    ) -> Option<Vec<f64>> {
        if !self.restrict(bounds) {
            return None;
        }
        let Relaxed { values, certificate } = self.solve(cost, monitor);
        values.filter(|_| certificate.bound < ceiling)
    }
}
