//! Brings the coefficients near 1, so that the simplex method's tolerances mean the same in every model.

use crate::program::milp::Milp;

const PASSES: usize = 4;

/// The LP has the rows times `row`, and each variable divided by its `column`. All are powers of two, so scaling
/// rounds nothing.
pub struct Scaling {
    pub row: Vec<f64>,
    pub column: Vec<f64>,
}

/// The least and the largest of some sizes.
#[derive(Clone, Copy)]
struct Extremes {
    least: f64,
    largest: f64,
}

impl Extremes {
    const NONE: Self = Self { least: f64::INFINITY, largest: 0.0 };

    fn add(&mut self, value: f64) {
        if value.is_normal() {
            self.least = self.least.min(value.abs());
            self.largest = self.largest.max(value.abs());
        }
    }

    /// The factor that puts them evenly around 1.
    fn factor(self) -> f64 {
        if self.largest == 0.0 {
            return 1.0;
        }
        (-0.5 * (self.least.log2() + self.largest.log2())).round().exp2()
    }
}

impl Scaling {
    /// Geometric scaling. Integer variables keep their unit, and so give the others theirs, as the right sides do.
    pub fn of(milp: &Milp) -> Self {
        let mut scaling = Self { row: vec![1.0; milp.rows.len()], column: vec![1.0; milp.column_count()] };
        for pass in 0..=PASSES {
            let mut of_columns = vec![Extremes::NONE; milp.column_count()];
            for (row, factor) in milp.rows.iter().zip(&mut scaling.row) {
                let mut sizes = Extremes::NONE;
                for &(column, coefficient) in &row.terms {
                    sizes.add(coefficient * scaling.column[column]);
                }
                if pass < PASSES && row.terms.iter().all(|&(column, _)| !milp.is_integer[column]) {
                    sizes.add(row.lower);
                    sizes.add(row.upper);
                }
                *factor = sizes.factor();
                for &(column, coefficient) in &row.terms {
                    of_columns[column].add(coefficient * *factor);
                }
            }
            for (column, sizes) in of_columns.into_iter().enumerate() {
                if pass < PASSES && !milp.is_integer[column] {
                    scaling.column[column] = sizes.factor();
                }
            }
        }
        scaling
    }
}
