//! A program as the search sees it: to be minimised, and with its bounds tightened.

use surefoot_model::costs::Costs;
use surefoot_model::math::common_divisor;
use surefoot_model::program::{Program, Row};

use super::bounds::Bounds;
use crate::outcome::Solution;
use crate::stage::Equations;

/// A solution may miss a row by this fraction of the sizes in it, if the row has continuous variables.
const CONTINUOUS_TOLERANCE: f64 = 1e-9;
/// Any other row allows only for the rounding of its sum.
const INTEGER_TOLERANCE: f64 = 1e-13;
/// An equation with larger coefficients is not used for the shift, since its elimination would not be exact enough.
const LARGEST_IN_EQUATION: f64 = 100.0;
/// A coefficient that is this many times what its row needs is a big M, and is reduced.
const BIG_M_FACTOR: f64 = 10.0;

#[derive(Clone)]
pub struct Milp {
    /// The items are the first columns.
    pub item_count: usize,
    /// Each column's mean cost.
    pub cost: Vec<f64>,
    pub constant: f64,
    pub is_integer: Vec<bool>,
    pub bounds: Bounds,
    pub rows: Vec<Row>,
}

impl Milp {
    /// `costs` are the items'. One with an infinite mean is fixed at 0.
    pub fn new(program: &Program, costs: &Costs) -> Self {
        let mut milp = Self {
            item_count: program.item_count,
            cost: Vec::new(),
            constant: program.sign() * program.constant,
            is_integer: Vec::new(),
            bounds: Bounds::default(),
            rows: program.rows.clone(),
        };
        for (index, column) in program.columns.iter().enumerate() {
            let cost = costs.mean.get(index).copied().unwrap_or(program.sign() * column.cost);
            if cost.is_finite() {
                milp.add_column(cost, column.lower, column.upper, column.is_integer);
            } else {
                milp.add_column(0.0, column.lower, column.upper.min(0.0), true);
            }
        }
        milp
    }

    /// Returns the new column.
    pub fn add_column(&mut self, cost: f64, lower: f64, upper: f64, is_integer: bool) -> usize {
        self.cost.push(cost);
        self.is_integer.push(is_integer);
        self.bounds.lower.push(if is_integer { lower.ceil() } else { lower });
        self.bounds.upper.push(if is_integer { upper.floor() } else { upper });
        self.cost.len() - 1
    }

    pub fn column_count(&self) -> usize {
        self.cost.len()
    }

    pub fn integers(&self) -> impl Iterator<Item = usize> {
        (0..self.column_count()).filter(|&column| self.is_integer[column])
    }

    /// The fraction of its sizes by which a solution may miss the row.
    pub fn tolerance(&self, row: &Row) -> f64 {
        let is_integer = row.terms.iter().all(|&(column, _)| self.is_integer[column]);
        if is_integer { INTEGER_TOLERANCE } else { CONTINUOUS_TOLERANCE }
    }

    /// Whether every solution costs the constant plus a whole number.
    pub fn has_whole_costs(&self) -> bool {
        let is_whole =
            |(&cost, &is_integer): (&f64, &bool)| cost == 0.0 || (is_integer && cost.fract() == 0.0);
        self.cost.iter().zip(&self.is_integer).all(is_whole)
    }

    /// Whether some equation, such as 2x − 2y = 1, has no whole solution. Without bounds, branching never shows that.
    pub fn has_indivisible_equation(&self) -> bool {
        let is_whole =
            |&(column, coefficient): &(usize, f64)| self.is_integer[column] && coefficient.fract() == 0.0;
        let equations = self.rows.iter().filter(|row| row.lower == row.upper && row.lower.fract() == 0.0);
        equations.filter(|row| row.terms.iter().all(is_whole)).any(|row| {
            let divisor = row.terms.iter().map(|&(_, coefficient)| coefficient).reduce(common_divisor);
            divisor.is_some_and(|divisor| row.lower % divisor != 0.0)
        })
    }

    /// The rows that are equations in the items alone, with small whole coefficients.
    pub fn equations(&self) -> Equations {
        let is_plain = |&(column, coefficient): &(usize, f64)| {
            column < self.item_count && coefficient.fract() == 0.0 && coefficient.abs() <= LARGEST_IN_EQUATION
        };
        let rows = self.rows.iter().filter(|row| row.lower == row.upper && row.terms.iter().all(is_plain));
        Equations(rows.map(|row| (row.terms.clone(), row.upper)).collect())
    }

    /// The solution with these values, rounded where they must be whole, if it satisfies every row. The values of
    /// any further columns are ignored.
    pub fn solution(&self, values: &[f64]) -> Option<Solution> {
        let mut exact = Vec::with_capacity(self.column_count());
        for (column, &value) in values.iter().enumerate().take(self.column_count()) {
            let value = if self.is_integer[column] { value.round() } else { value };
            // Adding 0 turns −0 into 0.
            exact.push(value.max(self.bounds.lower[column]).min(self.bounds.upper[column]) + 0.0);
        }
        for row in &self.rows {
            let terms = || row.terms.iter().map(|&(column, coefficient)| coefficient * exact[column]);
            let sum: f64 = terms().sum();
            let allowance = self.tolerance(row) * terms().map(f64::abs).sum::<f64>();
            if !(row.lower - allowance..=row.upper + allowance).contains(&sum) {
                return None;
            }
        }
        let helpers = exact.split_off(self.item_count);
        let costs = self.cost[self.item_count..].iter().zip(&helpers).map(|(cost, value)| cost * value);
        Some(Solution {
            items: (0..self.item_count).filter(|&item| exact[item] == 1.0).collect(),
            centres: Vec::new(),
            certain_cost: self.constant + costs.sum::<f64>(),
            helpers,
        })
    }

    /// The same solutions, with each big M cut down to what `implied` bounds need. The LP is then tighter, and its
    /// numbers are closer together.
    pub fn with_small_coefficients(mut self, implied: &Bounds) -> Self {
        for row in &mut self.rows {
            // The row as sign·sum ≤ limit.
            let (sign, mut limit) = match (row.lower.is_finite(), row.upper.is_finite()) {
                (false, true) => (1.0, row.upper),
                (true, false) => (-1.0, -row.lower),
                _ => continue,
            };
            let is_binary = |column: usize| column < self.item_count && !implied.is_fixed(column);
            let size = |at: &usize| row.terms[*at].1.abs();
            let binaries = (0..row.terms.len()).filter(|&at| is_binary(row.terms[at].0));
            let Some(largest) = binaries.max_by(|a, b| size(a).total_cmp(&size(b))) else { continue };

            let mut most_of_others = 0.0;
            for (at, &(column, coefficient)) in row.terms.iter().enumerate() {
                if at != largest {
                    let most = implied.most(column, sign * coefficient);
                    most_of_others += most + CONTINUOUS_TOLERANCE * most.abs();
                }
            }
            let (_, coefficient) = &mut row.terms[largest];
            let big = sign * *coefficient;
            // The row binds in one state of the binary variable. In the other it need only be free.
            let binding_limit = limit - big.max(0.0);
            let needed = most_of_others - binding_limit;
            if needed > 0.0 && BIG_M_FACTOR * needed < big.abs() {
                *coefficient = sign * needed.copysign(big);
                limit = binding_limit + if big > 0.0 { needed } else { 0.0 };
                if sign > 0.0 { row.upper = limit } else { row.lower = -limit }
            }
        }
        self
    }
}
