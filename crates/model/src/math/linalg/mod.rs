//! Dense kernels on row-major slices, which is how the solvers hold their matrices.
//!
//! The blocked Cholesky factorisation and the Lanczos method are as in Golub and Van Loan (2013),
//! "Matrix Computations".

mod tiled;

use multiversion::multiversion;
use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut, SymmetricEigen};

use super::random::Random;
use crate::error::{Result, error};

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Independent partial sums let the compiler use vector instructions.
    let length = a.len().min(b.len());
    let (a_blocks, a_rest) = a[..length].as_chunks::<8>();
    let (b_blocks, b_rest) = b[..length].as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (x, y) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum();
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest
}

#[inline]
pub fn sparse_dot(sparse: &[(usize, f64)], dense: &[f64]) -> f64 {
    sparse.iter().map(|&(index, value)| value * dense[index]).sum()
}

#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (t, s) in target.iter_mut().zip(source) {
        *t += factor * s;
    }
}

/// The diagonal of a square matrix.
pub fn diagonal_mut(matrix: &mut [f64], order: usize) -> impl Iterator<Item = &mut f64> {
    matrix.iter_mut().step_by(order + 1)
}

#[inline]
pub fn sum_at(values: &[f64], indices: &[usize]) -> f64 {
    indices.iter().fold(0.0, |sum, &index| sum + values[index])
}

/// Neumaier's compensated sum, in which small terms survive huge ones that cancel.
#[derive(Default)]
pub struct ExactSum {
    sum: f64,
    lost: f64,
}

impl ExactSum {
    pub fn add(&mut self, term: f64) {
        let (large, small) = if self.sum.abs() >= term.abs() { (self.sum, term) } else { (term, self.sum) };
        self.sum += term;
        self.lost += (large - self.sum) + small;
    }

    pub fn value(&self) -> f64 {
        self.sum + self.lost
    }
}

pub fn multiply(matrix: &[f64], x: &[f64]) -> Vec<f64> {
    matrix.chunks_exact(x.len().max(1)).map(|row| dot(row, x)).collect()
}

/// The transpose of a matrix whose rows have this length.
pub fn transposed(matrix: &[f64], width: usize) -> Vec<f64> {
    let mut result = Vec::with_capacity(matrix.len());
    for column in 0..width {
        result.extend(matrix.iter().skip(column).step_by(width));
    }
    result
}

/// Writes `a·b'` into `out`, for rows of length `inner`.
pub fn row_products(a: &[f64], b: &[f64], inner: usize, out: &mut [f64]) {
    // nalgebra's kernel has no vector code for WebAssembly.
    if cfg!(target_arch = "wasm32") {
        return tiled::row_products(a, b, inner, out);
    }
    let a_rows = a.len() / inner;
    let b_rows = b.len() / inner;
    // nalgebra is column-major, so this computes the transpose of the transpose.
    let left = DMatrixView::from_slice(b, inner, b_rows).transpose();
    let right = DMatrixView::from_slice(a, inner, a_rows);
    DMatrixViewMut::from_slice(&mut out[..a_rows * b_rows], b_rows, a_rows).gemm(1.0, &left, &right, 0.0);
}

/// Overwrites the lower triangle with its Cholesky factor, and says whether the matrix is positive
/// definite. The strict upper triangle is left alone, so a large matrix can be tested without a copy.
pub fn cholesky(matrix: &mut [f64], order: usize) -> bool {
    // A panel of this many columns is factorised, and then subtracted from the rest in bands of this many
    // rows.
    const PANEL: usize = 128;
    const BAND: usize = 384;
    let mut update = Vec::new();
    for first in (0..order).step_by(PANEL) {
        let end = (first + PANEL).min(order);
        if !factor_panel(matrix, order, first, end) {
            return false;
        }
        let panel: Vec<f64> =
            (end..order).flat_map(|row| &matrix[row * order..][first..end]).copied().collect();
        for top in (0..order - end).step_by(BAND) {
            let bottom = (top + BAND).min(order - end);
            update.resize((bottom - top) * bottom, 0.0);
            row_products(&panel[top * PANEL..bottom * PANEL], &panel[..bottom * PANEL], PANEL, &mut update);
            for (row, products) in (end + top..).zip(update.chunks_exact(bottom)) {
                add_scaled(&mut matrix[row * order..][end..=row], -1.0, products);
            }
        }
    }
    true
}

/// Factorises the columns from `first` to `end`. It is not inlined, because browsers optimise WebAssembly
/// between calls and never within one.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn factor_panel(matrix: &mut [f64], order: usize, first: usize, end: usize) -> bool {
    for row in first..order {
        let (above, current) = matrix.split_at_mut(row * order);
        for column in first..end.min(row) {
            let pivot_row = &above[column * order..][..=column];
            let known = dot(&current[first..column], &pivot_row[first..column]);
            current[column] = (current[column] - known) / pivot_row[column];
        }
        if row < end {
            let pivot = current[row] - dot(&current[first..row], &current[first..row]);
            if pivot.is_nan() || pivot <= 0.0 {
                return false;
            }
            current[row] = pivot.sqrt();
        }
    }
    true
}

/// Solves `L·x = b` in place, for a factor from [`cholesky`].
pub fn solve_lower(factor: &[f64], b: &mut [f64]) {
    let order = b.len();
    for row in 0..order {
        b[row] = (b[row] - dot(&factor[row * order..][..row], &b[..row])) / factor[row * order + row];
    }
}

/// Solves `L'·x = b` in place.
pub fn solve_upper(factor: &[f64], b: &mut [f64]) {
    let order = b.len();
    for row in (0..order).rev() {
        b[row] /= factor[row * order + row];
        let solved = b[row];
        add_scaled(&mut b[..row], -solved, &factor[row * order..][..row]);
    }
}

/// Estimates a symmetric operator's smallest eigenvalue from above, by Lanczos steps.
pub fn smallest_eigenvalue(order: usize, steps: usize, mut apply: impl FnMut(&[f64]) -> Vec<f64>) -> f64 {
    let mut random = Random::new(0);
    let mut next: Vec<f64> = (0..order).map(|_| random.between(-1.0, 1.0)).collect();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // In that basis the operator is a tridiagonal matrix.
    let mut diagonal = Vec::new();
    let mut off_diagonal = Vec::new();
    let mut scale = 0.0_f64;
    for step in 0..steps.min(order) {
        let norm = dot(&next, &next).sqrt();
        if norm <= 1e-12 * scale {
            break;
        }
        off_diagonal.push(if step == 0 { 0.0 } else { norm });
        let unit: Vec<f64> = next.iter().map(|value| value / norm).collect();
        next = apply(&unit);
        scale = scale.max(dot(&next, &next).sqrt());
        diagonal.push(dot(&next, &unit));
        basis.push(unit);
        for earlier in basis.iter().rev() {
            let overlap = dot(&next, earlier);
            add_scaled(&mut next, -overlap, earlier);
        }
    }
    // The tridiagonal matrix minus a shift is definite exactly when the shift is below its spectrum.
    let is_definite = |shift: f64| {
        let mut pivot = 1.0;
        for (entry, beside) in diagonal.iter().zip(&off_diagonal) {
            pivot = entry - shift - beside * beside / pivot;
            if pivot.is_nan() || pivot <= 0.0 {
                return false;
            }
        }
        true
    };
    bisect(-3.0 * scale, 3.0 * scale, 48, is_definite)
}

/// The point in [low, high] where `holds` turns false.
pub fn bisect(mut low: f64, mut high: f64, steps: usize, mut holds: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..steps {
        let middle = 0.5 * (low + high);
        if holds(middle) { low = middle } else { high = middle }
    }
    low
}

/// The roots of a matrix's diagonal, and the matrix divided by them on both sides. A row whose diagonal
/// is not positive becomes 0.
pub fn standardised(mut matrix: Vec<f64>, order: usize) -> (Vec<f64>, Vec<f64>) {
    let roots: Vec<f64> = matrix.iter().step_by(order + 1).map(|entry| entry.max(0.0).sqrt()).collect();
    for (index, entry) in matrix.iter_mut().enumerate() {
        let scale = roots[index / order] * roots[index % order];
        *entry = if scale > 0.0 { *entry / scale } else { 0.0 };
    }
    (roots, matrix)
}

/// A symmetric matrix's eigenvalues, with an eigenvector in each row of `vectors`.
pub struct Spectrum {
    pub values: Vec<f64>,
    pub vectors: Vec<f64>,
}

impl Spectrum {
    pub fn of(matrix: &[f64], order: usize) -> Result<Self> {
        if matrix.iter().all(|&entry| entry == 0.0) {
            let mut identity = vec![0.0; order * order];
            for entry in diagonal_mut(&mut identity, order) {
                *entry = 1.0;
            }
            return Ok(Self { values: vec![0.0; order], vectors: identity });
        }
        let matrix = DMatrix::from_column_slice(order, order, matrix);
        let eigen = SymmetricEigen::try_new(matrix, f64::EPSILON, 200 * order)
            .filter(|eigen| eigen.eigenvalues.iter().all(|value| value.is_finite()))
            .ok_or_else(|| error!(Other, "an eigendecomposition of order {order} did not converge"))?;
        Ok(Self { values: eigen.eigenvalues.data.into(), vectors: eigen.eigenvectors.data.into() })
    }

    /// The matrix with the same eigenvectors and `function` of each eigenvalue.
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Vec<f64> {
        let order = self.values.len();
        let mut matrix = vec![0.0; order * order];
        for (&value, vector) in self.values.iter().zip(self.vectors.chunks_exact(order.max(1))) {
            let weight = function(value);
            if weight != 0.0 {
                for (row, entry) in matrix.chunks_exact_mut(order).zip(vector) {
                    add_scaled(row, weight * entry, vector);
                }
            }
        }
        matrix
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_matrix_products_match_plain_sums() {
        for (a_rows, b_rows, inner) in [(1, 1, 1), (2, 5, 3), (7, 64, 96), (31, 4, 17)] {
            let mut random = Random::new(1);
            let [a, b] =
                [a_rows, b_rows].map(|rows| (0..rows * inner).map(|_| random.bell()).collect::<Vec<_>>());
            for product in [row_products, tiled::row_products] {
                let mut out = vec![f64::NAN; a_rows * b_rows];
                product(&a, &b, inner, &mut out);
                let plain = |at: usize| {
                    (0..inner).map(|k| a[at / b_rows * inner + k] * b[at % b_rows * inner + k]).sum::<f64>()
                };
                assert!(out.iter().enumerate().all(|(at, value)| (value - plain(at)).abs() < 1e-11));
            }
        }
    }

    #[test]
    fn cholesky_and_lanczos_agree_with_a_full_eigendecomposition() {
        for order in [1, 2, 7, 129, 530] {
            let mut random = Random::new(order as u64);
            let loadings: Vec<f64> = (0..order * (order + 300)).map(|_| random.bell()).collect();
            let mut matrix = vec![0.0; order * order];
            row_products(&loadings, &loadings, order + 300, &mut matrix);
            let smallest = Spectrum::of(&matrix, order).unwrap().values.into_iter().fold(f64::MAX, f64::min);
            let estimate = smallest_eigenvalue(order, 300, |x| multiply(&matrix, x));
            assert!((estimate - smallest).abs() < 1e-6 * smallest, "{estimate} against {smallest}");
            for (fraction, definite) in [(0.999, true), (1.001, false)] {
                let mut shifted = matrix.clone();
                for entry in diagonal_mut(&mut shifted, order) {
                    *entry -= fraction * smallest;
                }
                assert_eq!(cholesky(&mut shifted, order), definite);
            }
        }
    }
}
