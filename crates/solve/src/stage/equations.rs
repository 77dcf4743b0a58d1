//! The equations that all solutions satisfy. Two solutions differ only within their null space, so the shift need
//! leave the covariance convex only there.

use surefoot_model::costs::indicator;
use surefoot_model::covariance::Sparse;
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::add_scaled;

use crate::convex::Projection;

/// The coefficients are small whole numbers, so a smaller entry is the rounding of a 0.
const ZERO: f64 = 1e-9;

/// Each has its terms in the problem's items, and its right side.
pub struct Equations(pub Vec<(Sparse, f64)>);

/// Each vector of its basis is 1 at an item of its own, at which the others are 0.
pub struct NullSpace(Lists<(usize, f64)>);

impl Equations {
    /// Every solution has as many items from each of these groups as this one has.
    pub fn of_groups(groups: &[Vec<usize>], solution: &[usize]) -> Self {
        let size = |group: &[usize]| group.iter().filter(|item| solution.binary_search(item).is_ok()).count();
        Self(groups.iter().map(|group| (indicator(group), size(group) as f64)).collect())
    }

    pub fn hold_for(&self, values: &[f64], tolerance: f64) -> bool {
        let sum = |terms: &Sparse| terms.iter().map(|&(item, entry)| entry * values[item]).sum::<f64>();
        self.0.iter().all(|(terms, right)| (sum(terms) - right).abs() <= tolerance)
    }

    /// The null space over the `free` ones of the problem's `count` items, by Gauss-Jordan elimination.
    pub fn null_space(&self, free: &[usize], count: usize) -> NullSpace {
        let mut position = vec![None; count];
        for (at, &item) in free.iter().enumerate() {
            position[item] = Some(at);
        }
        // Each reduced row is 1 at its pivot, where the other rows are 0.
        let mut reduced: Vec<(usize, Vec<f64>)> = Vec::new();
        for (terms, _) in &self.0 {
            let mut row = vec![0.0; free.len()];
            for &(item, coefficient) in terms {
                if let Some(at) = position[item] {
                    row[at] = coefficient;
                }
            }
            for (pivot, earlier) in &reduced {
                eliminate(&mut row, *pivot, earlier);
            }
            let largest = (0..row.len()).max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()));
            let Some(pivot) = largest.filter(|&at| row[at].abs() > ZERO.sqrt()) else { continue };
            let divisor = row[pivot];
            for entry in &mut row {
                *entry /= divisor;
            }
            for (_, earlier) in &mut reduced {
                eliminate(earlier, pivot, &row);
            }
            reduced.push((pivot, row));
        }

        let mut is_pivot = vec![false; free.len()];
        for &(pivot, _) in &reduced {
            is_pivot[pivot] = true;
        }
        let mut basis = Lists::default();
        for item in (0..free.len()).filter(|&item| !is_pivot[item]) {
            let dependent = reduced.iter().map(|(pivot, row)| (*pivot, -row[item]));
            basis.push(dependent.filter(|(_, entry)| entry.abs() > ZERO).chain([(item, 1.0)]));
        }
        NullSpace(basis)
    }
}

/// Makes the row 0 at the pivot of another.
fn eliminate(row: &mut [f64], pivot: usize, other: &[f64]) {
    let factor = row[pivot];
    if factor != 0.0 {
        add_scaled(row, -factor, other);
    }
}

impl NullSpace {
    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// Takes a stage's matrix and a diagonal to this basis.
    pub fn project(&self, matrix: &[f64], diagonal: &[f64]) -> Projection {
        let order = diagonal.len();
        let dimension = self.dimension();
        let mut projection = Projection {
            dimension,
            matrix: Vec::with_capacity(dimension * dimension),
            metric: Vec::with_capacity(dimension * dimension),
        };
        let in_basis = |image: &[f64], out: &mut Vec<f64>| {
            let product = |vector: &[(usize, f64)]| {
                vector.iter().map(|&(item, entry)| entry * image[item]).sum::<f64>()
            };
            out.extend(self.0.iter().map(product));
        };
        let mut image = vec![0.0; order];
        for vector in self.0.iter() {
            image.fill(0.0);
            for &(item, entry) in vector {
                image[item] = entry * diagonal[item];
            }
            in_basis(&image, &mut projection.metric);
            image.fill(0.0);
            for &(item, entry) in vector {
                add_scaled(&mut image, entry, &matrix[item * order..][..order]);
            }
            in_basis(&image, &mut projection.matrix);
        }
        projection
    }
}
