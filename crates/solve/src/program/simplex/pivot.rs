//! The iterations: steepest-edge pricing, and a ratio test that flips bounds on its way.

use super::Simplex;
use surefoot_model::math::linalg::sparse_dot;

use crate::monitor::Monitor;

/// A basic variable may be beyond its bound by this much, plus this fraction of the bound.
const PRIMAL_TOLERANCE: f64 = 1e-11;
/// A smaller entry of the pivot row counts as 0.
const LEAST_PIVOT: f64 = 1e-11;
/// A step is shortened if that gives a pivot which is so many times larger.
const STABILITY: f64 = 1e3;
/// After so many pivots, and three more for each row, the values are computed afresh.
const PIVOTS_PER_ROUND: usize = 1000;
/// So many pivots in a row without progress may be a cycle, which another choice of row then breaks.
const STALLED_PIVOTS: usize = 50;

pub enum Ending {
    Feasible {
        pivots: usize,
    },
    /// A combination of the rows seems impossible to satisfy.
    Blocked {
        ray: Vec<f64>,
    },
    Stale,
    Stopped,
}

/// A basic variable that is beyond a bound.
#[derive(Clone, Copy)]
struct Violation {
    position: usize,
    /// Its value less the bound.
    excess: f64,
}

/// A variable whose reduced cost reaches 0 after a dual step of length `ratio`.
#[derive(Clone, Copy)]
struct Breakpoint {
    index: usize,
    ratio: f64,
    /// The size of its entry in the pivot row.
    pivot: f64,
    /// The bound to which it flips if the step goes further.
    far_end: f64,
}

impl Simplex {
    pub(super) fn pivot_to_feasibility(&mut self, monitor: &Monitor) -> Ending {
        let mut stalled = 0;
        let mut entries = Vec::new();
        let mut breakpoints = Vec::new();
        for pivots in 0..PIVOTS_PER_ROUND + 3 * self.basis.order() {
            let Some(violation) = self.leaving(stalled) else { return Ending::Feasible { pivots } };
            if monitor.must_end_at(pivots) {
                return Ending::Stopped;
            }
            self.scan_row(violation, &mut entries, &mut breakpoints);
            let Some(flips) = self.entering(violation, &mut breakpoints) else {
                let sign = violation.excess.signum();
                let ray = self.basis.row(violation.position).iter().map(|entry| sign * entry).collect();
                return Ending::Blocked { ray };
            };
            let entering = breakpoints[flips];
            stalled = if entering.ratio > 0.0 { 0 } else { stalled + 1 };
            for &(index, entry) in &entries {
                self.variables[index].reduced_cost -= entering.ratio * entry;
            }
            if !self.exchange(violation, &breakpoints[..flips], entering) {
                self.basis.renew(&self.matrix);
                return Ending::Stale;
            }
        }
        Ending::Stale
    }

    fn leaving(&self, stalled: usize) -> Option<Violation> {
        let mut chosen = None;
        let mut best_score = 0.0;
        for (position, &column) in self.basis.columns.iter().enumerate() {
            let value = self.variables[column].value;
            let [low, high] = self.ends(column);
            let nearest = value.clamp(low, high);
            let excess = value - nearest;
            if excess.abs() <= PRIMAL_TOLERANCE * (1.0 + nearest.abs()) {
                continue;
            }
            let mut score = excess * excess / self.basis.weights[position];
            if stalled > STALLED_PIVOTS {
                score *= 1.0 + ((position + 1) * stalled % 97) as f64;
            }
            if score > best_score {
                best_score = score;
                chosen = Some(Violation { position, excess });
            }
        }
        chosen
    }

    /// Fills in the pivot row, signed so that a variable with a positive entry helps by rising, and its breakpoints.
    fn scan_row(
        &self,
        violation: Violation,
        entries: &mut Vec<(usize, f64)>,
        breakpoints: &mut Vec<Breakpoint>,
    ) {
        entries.clear();
        breakpoints.clear();
        let row = self.basis.row(violation.position);
        let sign = violation.excess.signum();
        for &index in self.movable.iter().filter(|&&index| !self.basis.is_basic[index]) {
            let entry = sign * sparse_dot(&self.matrix[index], row);
            if entry.abs() < LEAST_PIVOT {
                continue;
            }
            entries.push((index, entry));
            let variable = &self.variables[index];
            let [low, high] = self.ends(index);
            let far_end = if entry > 0.0 { high } else { low };
            if variable.value != far_end {
                let ratio = (variable.reduced_cost / entry).max(0.0);
                breakpoints.push(Breakpoint { index, ratio, pivot: entry.abs(), far_end });
            }
        }
    }

    /// Orders the breakpoints so that some first ones flip and the next one enters, and returns the number of flips.
    /// `None` if all of them together cannot remove the violation.
    fn entering(&self, violation: Violation, breakpoints: &mut [Breakpoint]) -> Option<usize> {
        let mut left = violation.excess.abs();
        let mut flips = 0;
        loop {
            // Few variables flip, so finding the next one is faster than sorting all.
            let is_sooner = |a: &Breakpoint, b: &Breakpoint| {
                a.ratio < b.ratio || (a.ratio == b.ratio && a.pivot > b.pivot)
            };
            let next = (flips..breakpoints.len())
                .reduce(|a, b| if is_sooner(&breakpoints[b], &breakpoints[a]) { b } else { a })?;
            breakpoints.swap(flips, next);
            let Breakpoint { index, pivot, far_end, .. } = breakpoints[flips];
            left -= pivot * (far_end - self.variables[index].value).abs();
            if left <= PRIMAL_TOLERANCE {
                break;
            }
            flips += 1;
        }

        // Harris's rule: of those that tie within the tolerances, the largest pivot enters.
        let tolerated =
            |point: &Breakpoint| point.ratio + 0.5 * self.variables[point.index].tolerance / point.pivot;
        let longest = breakpoints[flips..].iter().map(tolerated).fold(f64::INFINITY, f64::min);
        for other in flips + 1..breakpoints.len() {
            if breakpoints[other].ratio <= longest && breakpoints[other].pivot > breakpoints[flips].pivot {
                breakpoints.swap(flips, other);
            }
        }
        let stable =
            breakpoints[..flips].iter().rposition(|point| point.pivot > STABILITY * breakpoints[flips].pivot);
        Some(stable.unwrap_or(flips))
    }

    /// Returns false, and leaves the basis alone, if the pivot turns out to be rounding.
    fn exchange(&mut self, violation: Violation, flips: &[Breakpoint], entering: Breakpoint) -> bool {
        let Violation { position, excess } = violation;
        let transformed = self.basis.transform(&self.matrix[entering.index]);
        if transformed[position] == 0.0 {
            return false;
        }
        let leaving = self.basis.columns[position];
        let [low, high] = self.ends(leaving);
        let end = if excess > 0.0 { high } else { low };

        if !flips.is_empty() {
            let mut residual = vec![0.0; self.basis.order()];
            for flip in flips {
                self.add_column(&mut residual, flip.index, flip.far_end - self.variables[flip.index].value);
                self.variables[flip.index].value = flip.far_end;
            }
            self.move_basics(&residual);
        }
        let step = (self.variables[leaving].value - end) / transformed[position];
        for (&column, entry) in self.basis.columns.iter().zip(&transformed) {
            self.variables[column].value -= step * entry;
        }
        self.variables[entering.index].value += step;
        self.variables[leaving].value = end;
        self.variables[leaving].reduced_cost = -excess.signum() * entering.ratio;
        self.basis.replace(position, entering.index, &transformed);
        true
    }
}
