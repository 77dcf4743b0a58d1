//! Why a program has no optimum.

use super::bounds::Conflict;
use super::milp::Milp;
use super::relaxed::Lp;
use crate::monitor::Monitor;

/// A direction must lower the cost by this fraction of the sizes in it, or else it is rounding.
const LEAST_DESCENT: f64 = 1e-9;

pub enum Obstacle {
    /// The objective improves without end as this column moves.
    Endless(usize),
    /// This column's bounds leave it no value.
    Bounds(usize),
    /// This row cannot hold within the bounds that the other rows imply.
    Row(usize),
    /// These rows cannot hold together, even with fractional values.
    Rows(Vec<usize>),
    /// Only fractional values satisfy the rows.
    Integrality,
}

/// The program must be infeasible, unless it `is_unbounded`.
pub fn obstacle(milp: &Milp, is_unbounded: bool) -> Obstacle {
    // The search has solved the same LPs, and one that was cut short would give a wrong cause.
    let monitor = &Monitor::default();
    if let Some(column) = endless_column(milp, monitor).filter(|_| is_unbounded) {
        return Obstacle::Endless(column);
    }
    match Lp::new(milp) {
        Err(Conflict::Column(column)) => Obstacle::Bounds(column),
        Err(Conflict::Row(row)) => Obstacle::Row(row),
        Ok(mut lp) => match lp.solve(&vec![0.0; milp.column_count()], monitor).certificate.conflict {
            rows if rows.is_empty() => Obstacle::Integrality,
            rows => Obstacle::Rows(rows),
        },
    }
}

/// The column that gains most along a direction in which the cost falls and no row or bound is ever met.
pub(super) fn endless_column(milp: &Milp, monitor: &Monitor) -> Option<usize> {
    let can_fall = |column: usize| milp.bounds.least(column, milp.cost[column]) == f64::NEG_INFINITY;
    if !(0..milp.column_count()).any(|column| milp.cost[column] != 0.0 && can_fall(column)) {
        return None;
    }
    // The directions, within a box.
    let mut cone = milp.clone();
    cone.is_integer.fill(false);
    cone.item_count = 0;
    for end in cone.bounds.lower.iter_mut().chain(&mut cone.bounds.upper) {
        *end = if end.is_finite() { 0.0 } else { end.signum() };
    }
    for row in &mut cone.rows {
        row.terms.retain(|&(column, _)| !cone.bounds.is_fixed(column));
        for end in [&mut row.lower, &mut row.upper] {
            if end.is_finite() {
                *end = 0.0;
            }
        }
    }
    let direction = Lp::new(&cone).ok()?.solve(&cone.cost, monitor).values?;
    cone.solution(&direction)?;
    let changes: Vec<f64> = direction.iter().zip(&cone.cost).map(|(step, cost)| step * cost).collect();
    let size: f64 = changes.iter().map(|change| change.abs()).sum();
    let descends = changes.iter().sum::<f64>() < -LEAST_DESCENT * size;
    (0..changes.len()).min_by(|&a, &b| changes[a].total_cmp(&changes[b])).filter(|_| descends)
}
