//! Checks that a user's matrix is a covariance. Every bound rests on this.

use super::Covariance;
use crate::error::{Result, bail, ensure};
use crate::model::limits::MAGNITUDE;
use crate::model::linalg::{Spectrum, cholesky, multiply, smallest_eigenvalue};

/// Relative rises of the diagonal that a file's rounding can explain. The first is the noise of the
/// test itself, and leaves the matrix unchanged.
const ALLOWANCES: [f64; 9] = [1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3];
/// Above this order, a full eigendecomposition would take minutes.
const CLIPPING_ORDER: usize = 1_500;

/// Accepts a symmetric positive semi-definite matrix, mending what rounding did to it.
pub fn checked(
    mut values: Vec<f64>,
    order: usize,
    repair: bool,
    warnings: &mut Vec<String>,
) -> Result<Covariance> {
    if let Some(entry) = values.iter().position(|value| value.is_nan() || value.abs() > MAGNITUDE * MAGNITUDE)
    {
        bail!("row {}, column {} is not a usable number", entry / order + 1, entry % order + 1);
    }
    let diagonal: Vec<f64> = values.iter().step_by(order + 1).copied().collect();
    // The floor gives constant arcs some allowance too, without letting one huge variance excuse the rest.
    let mut positive: Vec<f64> = diagonal.iter().copied().filter(|&variance| variance > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    let floor = positive.get(positive.len().saturating_sub(1) / 2).map_or(1e-200, |median| 0.01 * median);
    let scale: Vec<f64> = diagonal.iter().map(|variance| variance.abs() + floor).collect();
    symmetrise(&mut values, &scale)?;

    let mut passes = |allowance: f64| is_definite(&mut values, &diagonal, |index| allowance * scale[index]);
    if passes(ALLOWANCES[0]) {
        return Ok(Covariance::Dense { order, values });
    }
    // Each test of a large matrix takes seconds, so the usual case, a singular matrix at full precision, goes first.
    let last = ALLOWANCES.len() - 1;
    let needed = if passes(ALLOWANCES[1]) {
        Some(1)
    } else {
        passes(ALLOWANCES[last]).then(|| 2 + ALLOWANCES[2..last].partition_point(|&a| !passes(a)))
    };
    if let Some(allowance) = needed.map(|position| ALLOWANCES[position]) {
        values
            .iter_mut()
            .step_by(order + 1)
            .zip(&scale)
            .for_each(|(entry, scale)| *entry += allowance * scale);
        warnings.push(format!(
            "The covariance is semi-definite only up to rounding, so its variances were raised by about {allowance:e} of their size."
        ));
        return Ok(Covariance::Dense { order, values });
    }

    let smallest = smallest_eigenvalue(order, 120, |x| multiply(&values, x));
    ensure!(
        repair,
        "the covariance is not positive semi-definite: its smallest eigenvalue is {smallest:.4e}. \
         Correct the file, or repair the matrix with --repair"
    );
    let remedy = if order <= CLIPPING_ORDER {
        values = Spectrum::of(&values, order)?.map(|eigenvalue| eigenvalue.max(0.0));
        mirror_upper(&mut values, order);
        "its negative eigenvalues were set to 0".to_owned()
    } else {
        let mut rise = (1.01 * smallest.abs()).max(floor * ALLOWANCES[0]);
        while !is_definite(&mut values, &diagonal, |_| rise) {
            rise *= 2.0;
        }
        values.iter_mut().step_by(order + 1).for_each(|entry| *entry += rise);
        format!("{rise:.4e} was added to every variance")
    };
    warnings.push(format!("The covariance had the eigenvalue {smallest:.4e} and was repaired: {remedy}."));
    Ok(Covariance::Dense { order, values })
}

fn symmetrise(values: &mut [f64], scale: &[f64]) -> Result<()> {
    let order = scale.len();
    let root: Vec<f64> = scale.iter().map(|scale| scale.sqrt()).collect();
    let mut fault = None;
    for_each_lower_entry(order, |row, column| {
        let (lower, upper) = (values[row * order + column], values[column * order + row]);
        if (lower - upper).abs() > 1e-4 * root[row] * root[column] {
            fault.get_or_insert((row + 1, column + 1, lower, upper));
        }
        let middle = 0.5 * (lower + upper);
        (values[row * order + column], values[column * order + row]) = (middle, middle);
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
    values.iter_mut().step_by(order + 1).enumerate().for_each(|(index, entry)| *entry += rise(index));
    let definite = cholesky(values, order);
    mirror_upper(values, order);
    values.iter_mut().step_by(order + 1).zip(diagonal).for_each(|(entry, original)| *entry = *original);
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
                (left..(left + TILE).min(row)).for_each(|column| visit(row, column));
            }
        }
    }
}
