//! A basis, with its inverse as a dense matrix. That is the plainest form, and is fast for hundreds of rows.

use multiversion::multiversion;
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::{add_scaled, dot, sparse_dot};

/// A smaller entry of a transformed column is the rounding of a 0.
const ZERO: f64 = 1e-14;
/// A column with no larger pivot is left out when the inverse is made anew.
const LEAST_PIVOT: f64 = 1e-10;

/// The columns of the variables, and then one of −1 for each row's sum.
pub type Matrix = Lists<(usize, f64)>;

pub struct Basis {
    /// The basic column at each position.
    pub columns: Vec<usize>,
    pub is_basic: Vec<bool>,
    inverse: Vec<f64>,
    /// The squared length of each row of the inverse, which is its steepest-edge weight.
    pub weights: Vec<f64>,
    /// The pivots since the inverse was made anew.
    pub age: usize,
}

impl Basis {
    /// The basis of the rows' sums.
    pub fn of_sums(variables: usize, rows: usize) -> Self {
        let mut inverse = vec![0.0; rows * rows];
        for row in 0..rows {
            inverse[row * rows + row] = -1.0;
        }
        Self {
            columns: (variables..variables + rows).collect(),
            is_basic: (0..variables + rows).map(|column| column >= variables).collect(),
            inverse,
            weights: vec![1.0; rows],
            age: 0,
        }
    }

    pub fn order(&self) -> usize {
        self.columns.len()
    }

    /// A row of the inverse.
    pub fn row(&self, position: usize) -> &[f64] {
        &self.inverse[position * self.order()..][..self.order()]
    }

    /// The inverse times a column.
    pub fn transform(&self, column: &[(usize, f64)]) -> Vec<f64> {
        let entry = |position: usize| {
            let product = sparse_dot(column, self.row(position));
            if product.abs() > ZERO { product } else { 0.0 }
        };
        (0..self.order()).map(entry).collect()
    }

    /// Puts a column in the basis at a position. `transformed` is the inverse times it.
    pub fn replace(&mut self, position: usize, column: usize, transformed: &[f64]) {
        eliminate(&mut self.inverse, &mut self.weights, position, transformed);
        self.is_basic[self.columns[position]] = false;
        self.is_basic[column] = true;
        self.columns[position] = column;
        self.age += 1;
    }

    /// Makes the inverse anew, without the rounding of all the pivots so far.
    pub fn renew(&mut self, matrix: &Matrix) {
        let variables = matrix.len() - self.order();
        let rows = self.order();
        let wanted = std::mem::take(&mut self.is_basic);
        self.inverse = Vec::new();
        *self = Self::of_sums(variables, rows);
        for column in (0..variables).filter(|&column| wanted[column]) {
            let transformed = self.transform(&matrix[column]);
            let open = (0..rows).filter(|&position| !wanted[self.columns[position]]);
            let largest = open.max_by(|&a, &b| transformed[a].abs().total_cmp(&transformed[b].abs()));
            if let Some(position) = largest.filter(|&position| transformed[position].abs() > LEAST_PIVOT) {
                self.replace(position, column, &transformed);
            }
        }
        self.age = 0;
    }
}

/// The row operations that turn `transformed` into the unit vector of this position.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(inverse: &mut [f64], weights: &mut [f64], position: usize, transformed: &[f64]) {
    let order = weights.len();
    let pivot_row: Vec<f64> =
        inverse[position * order..][..order].iter().map(|entry| entry / transformed[position]).collect();
    for (index, row) in inverse.chunks_exact_mut(order).enumerate() {
        if index == position {
            row.copy_from_slice(&pivot_row);
        } else if transformed[index] != 0.0 {
            add_scaled(row, -transformed[index], &pivot_row);
        } else {
            continue;
        }
        weights[index] = dot(row, row);
    }
}
