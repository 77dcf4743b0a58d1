//! Checks that a user's matrix is a covariance. Every bound rests on this.
//!
//! A Cholesky factorisation tests the matrix, with its diagonal raised by as much as rounding can explain. A
//! repair sets the negative eigenvalues to 0, which gives the nearest semi-definite matrix in the Frobenius
//! norm: Higham (1988), "Computing a nearest symmetric positive semidefinite matrix".

use super::Covariance;
use crate::error::{Message, Remedy, Result, bail, ensure, error};
use crate::limits::MAGNITUDE;
use crate::math::linalg::{
    Spectrum, bisect, cholesky, diagonal_mut, multiply, smallest_eigenvalue, standardised,
};
use crate::math::sorting::CompactSort;

/// Relative rises of the diagonal that a file's rounding can explain. The first is the noise of the
/// test itself, and leaves the matrix unchanged.
const ALLOWANCES: [f64; 9] = [1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3];
/// Above this order, a full eigendecomposition would take minutes.
const CLIPPING_ORDER: usize = 1_500;
/// Up to this order, fifty factorisations are quick enough to find an eigenvalue by bisection.
const BISECTION_ORDER: usize = 300;
/// Two mirrored entries may differ by this fraction, as they do when each is rounded to five digits.
const ASYMMETRY: f64 = 1e-4;
/// An sd may be the noise of a computation if it is below this fraction of the smallest cost.
const NEGLIGIBLE_FRACTION: f64 = 1e-5;
/// It must also be below this many of the user's units, since a large common offset makes no risk smaller.
const NEGLIGIBLE_SD: f64 = 1e-3;
/// Where variances differ by more than this factor, the small ones would not survive an eigendecomposition.
const WIDE_RANGE: f64 = 1e8;

/// How far rounding may have moved each variance, beyond a fraction of itself. Constant and tiny costs
/// need that room, but no huge variance elsewhere may widen it.
struct Tolerance {
    /// A hundredth of the median variance.
    typical: f64,
    /// A variance too small to matter.
    negligible: f64,
    /// What writing the entries with fixed decimals can do to an eigenvalue.
    printed: f64,
}

impl Tolerance {
    fn new(values: &[f64], diagonal: &[f64], least_cost: f64) -> Self {
        let mut positive: Vec<f64> = diagonal.iter().copied().filter(|&variance| variance > 0.0).collect();
        positive.compact_sort_by(f64::total_cmp);
        let typical =
            positive.get(positive.len().saturating_sub(1) / 2).map_or(1e-200, |median| 0.01 * median);
        let is_rounded_to = |unit: &f64| {
            let is_whole = |units: f64| (units - units.round()).abs() <= 4.0 * f64::EPSILON * units.abs();
            values.iter().all(|value| is_whole(value / unit))
        };
        // Fewer than two decimals are taken to be exact figures that happen to be round.
        let unit = (2..=12).map(|decimals| 10_f64.powi(decimals).recip()).find(is_rounded_to).unwrap_or(0.0);
        Self {
            typical,
            negligible: (NEGLIGIBLE_FRACTION * least_cost).min(NEGLIGIBLE_SD).powi(2),
            printed: unit * (diagonal.len() as f64).sqrt(),
        }
    }

    /// How much an allowance adds to a variance.
    fn rise(&self, variance: f64, allowance: f64) -> f64 {
        // The first allowance leaves the matrix as it is, so it must be rounding to every variance alike.
        let most = if allowance > ALLOWANCES[0] { self.negligible.max(self.printed) } else { 0.0 };
        allowance * variance.abs() + (allowance * self.typical).min(most).max(1e-212)
    }
}

/// Accepts a symmetric positive semi-definite matrix, mending what rounding did to it. `least_cost` is
/// the size of the smallest mean that is not 0.
pub fn checked(
    mut values: Vec<f64>,
    order: usize,
    least_cost: f64,
    repair: bool,
    warnings: &mut Vec<Message>,
) -> Result<Covariance> {
    ensure!(order > 0, "there is no cost to have a covariance");
    ensure!(
        Some(values.len()) == order.checked_mul(order),
        "the covariance must have {order} × {order} entries"
    );
    if let Some(entry) = values.iter().position(|value| value.is_nan() || value.abs() > MAGNITUDE * MAGNITUDE)
    {
        bail!("row {}, column {} is not a usable number", entry / order + 1, entry % order + 1);
    }
    let diagonal: Vec<f64> = values.iter().step_by(order + 1).copied().collect();
    let tolerance = Tolerance::new(&values, &diagonal, least_cost);
    let asymmetries: Vec<f64> =
        diagonal.iter().map(|&variance| tolerance.rise(variance, ASYMMETRY)).collect();
    symmetrise(&mut values, &asymmetries)?;

    if let Some(allowance) = least_allowance(&mut values, &diagonal, &tolerance) {
        if allowance > ALLOWANCES[0] {
            for variance in diagonal_mut(&mut values, order) {
                *variance += tolerance.rise(*variance, allowance);
            }
            let warning = format!(
                "The covariance is semi-definite only up to rounding, so its variances were raised by about {allowance:e} of their size."
            );
            warnings.push(warning.into());
        }
        return Ok(Covariance::Dense { order, values });
    }

    let smallest = lowest_eigenvalue(&mut values, &diagonal);
    let finding =
        smallest.map_or("a negative eigenvalue".to_owned(), |value| format!("the eigenvalue {value:.4e}"));
    if !repair {
        let refusal = error!("the covariance is not positive semi-definite: it has {finding}");
        return Err(refusal.remedy(Remedy::reading("repair", "correct it, or have it repaired")));
    }
    let remedy = if order <= CLIPPING_ORDER {
        clip(&mut values, &diagonal)?
    } else {
        let least_rise = tolerance.rise(0.0, ALLOWANCES[ALLOWANCES.len() - 1]);
        let first_rise = smallest.map_or(0.0, |value| -1.01 * value).max(least_rise);
        raise_diagonal(&mut values, &diagonal, first_rise)
    };
    warnings.push(format!("The covariance had {finding} and was repaired: {remedy}.").into());
    Ok(Covariance::Dense { order, values })
}

/// The smallest of the allowances with which the matrix is definite, if there is one.
fn least_allowance(values: &mut [f64], diagonal: &[f64], tolerance: &Tolerance) -> Option<f64> {
    let mut passes =
        |allowance: f64| is_definite(values, diagonal, |index| tolerance.rise(diagonal[index], allowance));
    // Each test of a large matrix takes seconds, so the usual cases go first: a definite matrix, and a
    // singular one at full precision. A binary search tries the others.
    let [first, second, between @ .., last] = ALLOWANCES;
    if passes(first) {
        return Some(first);
    }
    if passes(second) {
        return Some(second);
    }
    if !passes(last) {
        return None;
    }
    let failures = between.partition_point(|&allowance| !passes(allowance));
    Some(between.get(failures).copied().unwrap_or(last))
}

/// Adds `rise` to every variance, doubled until the matrix is definite, and says what was done.
fn raise_diagonal(values: &mut [f64], diagonal: &[f64], mut rise: f64) -> String {
    while !is_definite(values, diagonal, |index| rise + ALLOWANCES[0] * diagonal[index].abs()) {
        rise *= 2.0;
    }
    for variance in diagonal_mut(values, diagonal.len()) {
        *variance += rise;
    }
    format!("{rise:.4e} was added to every variance")
}

/// The smallest eigenvalue of a matrix that is not semi-definite, unless larger ones hide it.
fn lowest_eigenvalue(values: &mut [f64], diagonal: &[f64]) -> Option<f64> {
    let order = diagonal.len();
    let largest = values.iter().fold(0.0_f64, |top, value| top.max(value.abs()));
    if order > BISECTION_ORDER {
        let estimate = smallest_eigenvalue(order, 120, |x| multiply(values, x));
        return (estimate < -ALLOWANCES[1] * largest).then_some(estimate);
    }
    // Bisection finds the logarithm of the least shift that makes the matrix definite. A factorisation is as
    // exact for the small variances as for the large ones.
    let fails =
        |log: f64| !is_definite(values, diagonal, |index| log.exp() + ALLOWANCES[0] * diagonal[index].abs());
    Some(-bisect(f64::MIN_POSITIVE.ln(), (2.0 * order as f64 * largest).ln(), 50, fails).exp())
}

/// Sets the negative eigenvalues to 0, and says what was done.
fn clip(values: &mut Vec<f64>, diagonal: &[f64]) -> Result<String> {
    let order = diagonal.len();
    let positive = diagonal.iter().copied().filter(|&variance| variance > 0.0);
    let is_wide = positive.clone().fold(0.0, f64::max) > WIDE_RANGE * positive.fold(f64::INFINITY, f64::min);
    let matrix = std::mem::take(values);
    let (sd, matrix) = if is_wide { standardised(matrix, order) } else { (vec![1.0; order], matrix) };
    *values = Spectrum::of(&matrix, order)?.map(|eigenvalue| eigenvalue.max(0.0));
    for (index, entry) in values.iter_mut().enumerate() {
        *entry *= sd[index / order] * sd[index % order];
    }
    mirror_upper(values, order);
    let whose = if is_wide { "its correlations'" } else { "its" };
    Ok(format!("{whose} negative eigenvalues were set to 0"))
}

/// Averages the mirrored entries. They may differ by the geometric mean of their rows' `tolerance`.
fn symmetrise(values: &mut [f64], tolerance: &[f64]) -> Result<()> {
    let order = tolerance.len();
    let root: Vec<f64> = tolerance.iter().map(|tolerance| tolerance.sqrt()).collect();
    let mut fault = None;
    for_each_lower_entry(order, |row, column| {
        let lower = values[row * order + column];
        let upper = values[column * order + row];
        if (lower - upper).abs() > root[row] * root[column] {
            fault.get_or_insert((row + 1, column + 1, lower, upper));
        }
        let middle = 0.5 * (lower + upper);
        values[row * order + column] = middle;
        values[column * order + row] = middle;
    });
    match fault {
        Some((row, column, lower, upper)) => bail!(
            "the covariance is not symmetric: row {row}, column {column} holds {lower}, but row {column}, column {row} holds {upper}"
        ),
        None => Ok(()),
    }
}

/// Tests the matrix with a raised diagonal in place, then restores it from its upper triangle.
fn is_definite(values: &mut [f64], diagonal: &[f64], rise: impl Fn(usize) -> f64) -> bool {
    let order = diagonal.len();
    for (index, entry) in diagonal_mut(values, order).enumerate() {
        *entry += rise(index);
    }
    let definite = cholesky(values, order);
    mirror_upper(values, order);
    for (entry, original) in diagonal_mut(values, order).zip(diagonal) {
        *entry = *original;
    }
    definite
}

fn mirror_upper(values: &mut [f64], order: usize) {
    for_each_lower_entry(order, |row, column| values[row * order + column] = values[column * order + row]);
}

/// Goes tile by tile, so that the mirrored entries stay in cache.
fn for_each_lower_entry(order: usize, mut visit: impl FnMut(usize, usize)) {
    const TILE: usize = 32;
    for top in (0..order).step_by(TILE) {
        for left in (0..=top).step_by(TILE) {
            for row in top..(top + TILE).min(order) {
                for column in left..(left + TILE).min(row) {
                    visit(row, column);
                }
            }
        }
    }
}
