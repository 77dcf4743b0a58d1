//! A node's convex program, solved by fully corrective Frank-Wolfe over the points found so far.
//!
//! With Q = S − D and an interval's chord (λ, κ), it minimises μ'y + Ω·(λ·((own + d)'y + y'Qy) + κ).
//! The tangent at any mixture y of points is a linear lower bound on every solution in the interval.
//! Where all variance is shared and none is shifted, the sd itself is convex and needs no chord.
//!
//! Source: Lacoste-Julien and Jaggi (2015), "On the global linear convergence of Frank-Wolfe optimization variants".

use surefoot_model::math::linalg::add_scaled;

use super::mixture::{Atom, Mixture};
use super::{Point, Polytope, Terms};
use crate::interval::Interval;
use crate::monitor::Monitor;
use crate::outcome::Incumbent;

/// Past this many points for one interval, branching gains more.
const MAX_ITERATIONS: usize = 200;
/// A program that cannot reach the cutoff is solved to this fraction of its distance from it.
const ACCURACY_WITH_CHORD: f64 = 0.15;
const ACCURACY_WITHOUT_CHORD: f64 = 0.11;
/// The mixture that guides branching is solved to this fraction of the gap.
const BRANCHING_ACCURACY: f64 = 0.01;
/// The tolerance of reweighting starts at this fraction of the gap. Rough weights are enough to find the first points.
const FIRST_TOLERANCE: f64 = 0.03;
/// Later it is this fraction of the Frank-Wolfe gap, so that it is never what holds the bound back.
const LATER_TOLERANCE: f64 = 0.1;
/// The penalty for skipping a forced item is this many gaps. That lifts such a point past the cutoff, while
/// the costs keep their usual size.
const PENALTY_IN_GAPS: f64 = 4.0;
/// The relative allowance for rounding in a sum is some 450 times the rounding of one operation.
const ROUNDING: f64 = 1e-13;
/// Below this fraction of the spread, the allowance for rounding under the chord outweighs the chord.
const RESOLUTION: f64 = 1e-5;
/// The risk is smoothed below this fraction of the gap. The bound loses a quarter of that.
const SMOOTHING: f64 = 0.05;
/// The chord's slope must not overflow.
const LEAST_SD: f64 = 1e-100;
/// A gain of this fraction of the pruning gap is not worth any work.
const NEGLIGIBLE_SHARE: f64 = 0.01;

pub struct Relaxation<'a, P: Polytope> {
    pub terms: Terms<'a>,
    pub polytope: P,
    /// The means, less the penalty for each forced item.
    penalised_mean: Vec<f64>,
    /// The sum of the penalties. Every point pays it, so only one that skips a forced item loses by it.
    penalty_offset: f64,
    /// The sd whose risk would equal the whole objective.
    objective_sd: f64,
    /// An interval below this sd gets a flat bound, and is not worth splitting.
    pub least_resolved_sd: f64,
    /// This is set where there is no chord. Below this sd the square root is smoothed, as its slope would turn
    /// too sharply.
    smoothing_sd: Option<f64>,
    /// The most points to look for in one interval.
    pub max_iterations: usize,
    pub mixture: Mixture<P::Point>,
    /// The latest linear bound.
    pub tangent: Tangent,
}

/// A solution x of the interval has an objective of at least `constant` + `cost`'x.
pub struct Tangent {
    pub cost: Vec<f64>,
    pub constant: f64,
    /// No point has a lower `cost`'x.
    pub least_cost: f64,
}

/// Stands in for the risk Ω·sd, as `slope`·variance + `intercept`.
struct RiskLine {
    slope: f64,
    intercept: f64,
}

/// A gain in the bound that is not worth any work, or that is mere rounding.
pub(super) fn negligible_gain(best: &Incumbent) -> f64 {
    (NEGLIGIBLE_SHARE * best.gap()).max(ROUNDING * best.value.abs())
}

impl<'a, P: Polytope> Relaxation<'a, P> {
    pub fn new(terms: Terms<'a>, polytope: P, bound: f64, cutoff: f64) -> Self {
        let gap = cutoff - bound;
        let penalty = |is_forced: bool| if is_forced { PENALTY_IN_GAPS * gap } else { 0.0 };
        let penalised_mean: Vec<f64> =
            terms.mean.iter().zip(terms.forced).map(|(mean, &is_forced)| mean - penalty(is_forced)).collect();
        let is_convex = terms.is_unshifted && terms.own.iter().all(|&own| own == 0.0);
        Self {
            terms,
            polytope,
            tangent: Tangent { cost: penalised_mean.clone(), constant: 0.0, least_cost: 0.0 },
            penalised_mean,
            penalty_offset: terms.forced.iter().map(|&is_forced| penalty(is_forced)).sum(),
            objective_sd: bound.abs().max(cutoff.abs()) / terms.omega,
            least_resolved_sd: LEAST_SD,
            smoothing_sd: is_convex.then(|| (SMOOTHING * gap / terms.omega).max(LEAST_SD)),
            max_iterations: MAX_ITERATIONS,
            mixture: Mixture::new(),
        }
    }

    pub fn has_chord(&self) -> bool {
        self.smoothing_sd.is_none()
    }

    /// Adds points to the mixture, and offers the solutions in them.
    pub fn add(&mut self, points: Vec<P::Point>, best: &mut Incumbent) {
        let columns = self.polytope.columns(&points);
        for (point, column) in points.into_iter().zip(columns) {
            self.add_one(point, column, best);
        }
    }

    /// `column` is S times the point.
    fn add_one(&mut self, point: P::Point, mut column: Vec<f64>, best: &mut Incumbent) {
        let terms = self.terms;
        let own_variance = point.total(terms.own);
        let variance = own_variance + point.total(&column);
        let mean = point.total(terms.mean) + point.certain_cost();
        let objective = mean + terms.omega * variance.max(0.0).sqrt();
        self.polytope.offer(&point, &column, objective < best.cutoff(), best);
        for (item, share) in point.shares() {
            column[item] -= share * terms.shift.diagonal[item];
        }
        self.mixture.push(Atom {
            mean: point.total(&self.penalised_mean) + point.certain_cost(),
            linear_variance: own_variance + point.total(&terms.shift.diagonal),
            spread: point.total(terms.spread),
            point,
            column,
        });
    }

    /// Raises `bound`, on the solutions whose sd is in the interval, until it reaches the cutoff or clearly cannot.
    pub fn minimise(
        &mut self,
        interval: Interval,
        mut bound: f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> f64 {
        let accuracy = if self.has_chord() {
            ACCURACY_WITH_CHORD * self.terms.tolerance_factor
        } else {
            ACCURACY_WITHOUT_CHORD
        };
        let mut tolerance = FIRST_TOLERANCE * (best.cutoff() - bound);
        for iteration in 1..=self.max_iterations {
            // The chord is settled as soon as there is a mixture, or the program would change under way.
            if iteration == 1 || self.mixture.atom_count() == 1 {
                self.least_resolved_sd = (RESOLUTION * self.spread().min(self.objective_sd)).max(LEAST_SD);
            }
            let value = self.reweight(interval, tolerance);
            let point = self.linearise(interval);
            let tangent_bound = self.tangent.constant + self.tangent.least_cost;
            bound = bound.max(tangent_bound);
            if bound >= best.cutoff() || !self.polytope.is_sound(&point) {
                break;
            }
            let is_known = self.mixture.contains(&point);
            if !is_known {
                self.add(vec![point], best);
            }

            let cutoff = best.cutoff();
            let frank_wolfe_gap = value - tangent_bound;
            let is_accurate = frank_wolfe_gap <= accuracy * (cutoff - value).max(0.0);
            let is_stalled = is_known && tolerance <= negligible_gain(best);
            let must_end = self.polytope.is_slow() && monitor.must_end();
            if bound >= cutoff || is_accurate || is_stalled || must_end {
                break;
            }
            // With no new point, only better weights can raise the bound.
            tolerance = if is_known {
                LATER_TOLERANCE * tolerance
            } else {
                (LATER_TOLERANCE * frank_wolfe_gap).min(cutoff - bound)
            };
        }
        bound
    }

    /// Reweights the known points for the choice of a branching, in an interval with this gap left.
    pub fn prepare_branching(&mut self, interval: Interval, gap: f64) {
        self.reweight(interval, BRANCHING_ACCURACY * gap);
    }

    /// Reweights the known points, and returns the program's value at the mixture.
    fn reweight(&mut self, interval: Interval, tolerance: f64) -> f64 {
        if self.mixture.atom_count() == 0 {
            return f64::INFINITY;
        }
        if !self.has_chord() {
            // The slope follows the mixture, so it takes a second round to settle.
            self.mixture.reweight(self.risk_line(interval).slope, tolerance);
        }
        let RiskLine { slope, intercept } = self.risk_line(interval);
        self.mixture.reweight(slope, tolerance) + intercept + self.penalty_offset
    }

    fn risk_line(&self, interval: Interval) -> RiskLine {
        let omega = self.terms.omega;
        if let Some(smoothing_sd) = self.smoothing_sd {
            // This line's tangent is x'Sy / s, which is at most sd(x) for any s ≥ sd(y), by Cauchy and Schwarz.
            let variance = self.mixture.quadratic();
            let sd = (variance + ROUNDING * self.spread().powi(2)).sqrt().max(smoothing_sd);
            return RiskLine { slope: 0.5 * omega / sd, intercept: 0.5 * omega * variance / sd };
        }
        // Both the flat line and the chord lie under the square root throughout the interval.
        let (slope, intercept) =
            if interval.high < self.least_resolved_sd { (0.0, interval.low) } else { interval.chord() };
        RiskLine { slope: omega * slope, intercept: omega * intercept }
    }

    /// The mixture's sum of shared sds. Its variance is rounded in proportion to the square of this.
    fn spread(&self) -> f64 {
        self.mixture.average(|atom| atom.spread)
    }

    /// The standard deviation that the program gives the current mixture.
    pub fn sd(&self) -> f64 {
        (self.mixture.average(|atom| atom.linear_variance) + self.mixture.quadratic()).max(0.0).sqrt()
    }

    /// Sets the tangent at the current mixture y, and returns its cheapest point. It is valid for
    /// any y, since the shift gives x'Qx ≥ 2y'Qx − y'Qy − slack for every point x.
    fn linearise(&mut self, interval: Interval) -> P::Point {
        let RiskLine { slope, intercept } = self.risk_line(interval);
        let spread = self.spread();
        self.set_tangent_cost(slope, spread);
        let (least_cost, point) = self.polytope.cheapest(&self.tangent.cost);

        let shift = self.terms.shift;
        let quadratic = self.mixture.quadratic();
        let size = |(item, share): (usize, f64)| {
            share
                * (self.tangent.cost[item].abs()
                    + self.penalised_mean[item].abs()
                    + slope * shift.diagonal[item].abs())
        };
        let magnitude = point.shares().map(size).sum::<f64>()
            + slope * (quadratic.abs() + spread * spread)
            + intercept
            + self.penalty_offset;
        self.tangent.constant =
            intercept + self.penalty_offset - slope * (quadratic + shift.slack) - ROUNDING * magnitude;
        self.tangent.least_cost = least_cost;
        point
    }

    /// Sets the cost to μ + slope·(own + d + 2Qy), less an allowance for rounding.
    fn set_tangent_cost(&mut self, slope: f64, spread: f64) {
        let cost = &mut self.tangent.cost;
        cost.copy_from_slice(&self.penalised_mean);
        add_scaled(cost, slope, self.terms.own);
        // With no point yet there is no tangent point, and only x'Sx ≥ 0 is known.
        if self.mixture.atom_count() > 0 {
            add_scaled(cost, slope, &self.terms.shift.diagonal);
        }
        for member in self.mixture.support() {
            add_scaled(cost, 2.0 * slope * member.weight, &member.atom.column);
        }
        // Where y hedges large risks, Qy is small but its rounding is not.
        add_scaled(cost, -2.0 * slope * ROUNDING * spread, self.terms.spread);
    }
}
