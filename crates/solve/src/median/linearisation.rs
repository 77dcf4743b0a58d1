//! Where a node linearises the risk: an interval for the chord, and a point for the tangent.
//!
//! The tangent's point follows the relaxations' assignments, as in the Frank-Wolfe method. Splitting the
//! interval tightens the chord, as in Falk and Soland (1969), "An algorithm for separable nonconvex
//! programming problems". The *own sd* is the square root of the independent part of the variance.

use std::rc::Rc;

use surefoot_model::covariance::Sparse;
use surefoot_model::sites::{Edge, Placement};

use super::linear::{LinearBound, Looseness, with_edges};
use crate::interval::Interval;
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Solution};

/// An interval is split at most so often, since only branching on sites and links is sure to end.
const MAX_SPLITS: usize = 24;
/// An interval is split when its chord causes this fraction of the gap.
const CHORD_SHARE: f64 = 0.3;
/// A chord that loses less than this fraction of the bound is left. That is a tenth of the pruning gap.
const NEGLIGIBLE_LOSS: f64 = 1e-8;
/// The optimum's own sd is usually within this fraction of the incumbent's, so that range gets its own chord.
const LIKELY_RANGE: f64 = 0.1;
/// A share below this fraction of a step hardly turns the tangent, and would only lengthen every product.
const MIN_SHARE: f64 = 0.01;
/// A step of the tangent aims to close at least this fraction of the gap.
const MIN_AIM: f64 = 0.3;
/// The aim is doubled at most so often.
const MAX_DOUBLINGS: u8 = 4;
/// The line search shortens a step by this factor, down to the least length.
const BACKTRACKING: f64 = 0.8;
const MIN_STEP: f64 = 1e-3;
/// This factor leaves room for the rounding in a sum of variances.
const ROUND_UP: f64 = 1.0 + 1e-9;

#[derive(Clone, Default)]
pub struct Linearisation {
    /// The range of the own sd. While it is `None`, the bound ignores the independent variance.
    interval: Option<Interval>,
    /// The fractional assignment at which the shared variance is linearised.
    tangent_point: Rc<Sparse>,
    splits: usize,
    /// How often the aim is doubled. It goes up after a step that gained, and down after one that lost.
    doublings: u8,
}

impl Linearisation {
    /// Puts the tangent at the incumbent, if there is one.
    pub fn at_incumbent(problem: &Placement, omega: f64, best: &Incumbent) -> Self {
        match &best.solution {
            Some(solution) if omega > 0.0 => {
                Self { tangent_point: Rc::new(assignment_of(problem, solution)), ..Self::default() }
            }
            _ => Self::default(),
        }
    }

    /// Returns `None` if the run ends first.
    pub fn bound<'a>(
        &self,
        problem: &'a Placement,
        omega: f64,
        monitor: &Monitor,
    ) -> Option<LinearBound<'a>> {
        LinearBound::new(problem, omega, self.interval, &self.tangent_point, monitor)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.tangent_point[..])
    }

    /// Moves the tangent towards a relaxed assignment, and says whether that changes the prices much.
    /// The relaxation's bound was `loss` below the node's, and the node's is `gap` below its target.
    pub fn move_tangent(
        &mut self,
        problem: &Placement,
        omega: f64,
        assignment: &[(usize, f64)],
        rounds: usize,
        loss: f64,
        gap: f64,
    ) -> bool {
        if omega == 0.0 {
            return false;
        }
        if loss > 0.0 {
            self.doublings = self.doublings.saturating_sub(1);
        } else {
            self.doublings = MAX_DOUBLINGS.min(self.doublings + 1);
        }
        // With one correlation for all, the tangent is the same everywhere.
        let tangent_varies = !problem.costs.risk.is_evenly_correlated();
        let longest_step = 1.0 / (rounds + 1) as f64;
        let step = if self.tangent_point.is_empty() {
            1.0
        } else if tangent_varies {
            let aim = MIN_AIM * f64::from(1 << self.doublings);
            self.line_search(problem, assignment, (loss + aim * gap) / omega, longest_step)
        } else {
            longest_step
        };
        self.tangent_point = Rc::new(blend(&self.tangent_point, assignment, step));
        tangent_varies || step == 1.0
    }

    /// The step at which the sd's slope towards the assignment has grown by `rise`. Where clients hedge each
    /// other the sd bends sharply, and any longer step would swing the prices past their best.
    fn line_search(&self, problem: &Placement, assignment: &[(usize, f64)], rise: f64, longest: f64) -> f64 {
        let y = with_edges(problem, &self.tangent_point);
        let x = with_edges(problem, assignment);
        let yy = shared_covariance(problem, &y, &y);
        let yx = shared_covariance(problem, &y, &x);
        let xx = shared_covariance(problem, &x, &x);
        let own = if self.interval.is_some() { own_sd(problem, &self.tangent_point).powi(2) } else { 0.0 };
        // The variance after a step t is own + yy + 2·linear·t + quadratic·t².
        let linear = yx - yy;
        let quadratic = xx - 2.0 * yx + yy;
        let slope =
            |t: f64| (linear + t * quadratic) / (own + yy + t * (2.0 * linear + t * quadratic)).sqrt();
        let mut step = longest;
        while step > MIN_STEP && slope(step) - slope(0.0) > rise {
            step *= BACKTRACKING;
        }
        step
    }

    /// Parts that together hold every assignment of this one. Returns `None` unless the independent
    /// variance causes much of the `gap` above the `bound`.
    pub fn split(
        &self,
        problem: &Placement,
        looseness: Looseness,
        assignment: &[(usize, f64)],
        bound: f64,
        gap: f64,
        best: &Incumbent,
    ) -> Option<Vec<Self>> {
        let tolerable = (CHORD_SHARE * gap).max(NEGLIGIBLE_LOSS * bound.abs());
        let part = |interval| Self { interval: Some(interval), splits: self.splits + 1, ..self.clone() };
        if let Some(interval) = self.interval {
            let sd = own_sd(problem, assignment);
            if self.splits < MAX_SPLITS && looseness.own_weight * interval.shortfall(sd) > tolerable {
                return Some(interval.split(sd).map(part).to_vec());
            }
        } else if looseness.loss_without_interval > tolerable {
            let likely_sd = match &best.solution {
                Some(solution) => own_sd(problem, &assignment_of(problem, solution)),
                None => own_sd(problem, assignment),
            };
            return Some(first_intervals(problem, likely_sd).into_iter().map(part).collect());
        }
        None
    }

    pub fn holds(&self, problem: &Placement, solution: &Solution) -> bool {
        self.interval
            .is_none_or(|interval| interval.contains(own_sd(problem, &assignment_of(problem, solution))))
    }
}

fn assignment_of(problem: &Placement, solution: &Solution) -> Sparse {
    solution.items[..problem.client_count()].iter().map(|&link| (link, 1.0)).collect()
}

fn own_sd(problem: &Placement, assignment: &[(usize, f64)]) -> f64 {
    let variances =
        assignment.iter().map(|&(link, share)| share * problem.costs.own_variance(problem.edge(link)));
    variances.sum::<f64>().sqrt()
}

/// a'Sb, where S is the shared part of the covariance.
fn shared_covariance(problem: &Placement, a: &[(Edge, f64)], b: &[(Edge, f64)]) -> f64 {
    let rows: Vec<Edge> = b.iter().map(|&(edge, _)| edge).collect();
    let product = problem.costs.shared_product(a, &rows);
    product.iter().zip(b).map(|(entry, (_, share))| entry * share).sum()
}

/// Intervals that cover every own sd: one around the likely value, one below it and one above it.
fn first_intervals(problem: &Placement, likely_sd: f64) -> Vec<Interval> {
    let all = range_of_own_sd(problem);
    if all.high == 0.0 {
        return vec![all];
    }
    let low = ((1.0 - LIKELY_RANGE) * likely_sd).clamp(all.low, all.high);
    let high = ((1.0 + LIKELY_RANGE) * likely_sd).clamp(all.low, all.high);
    let mut intervals =
        vec![Interval { low, high }, Interval { high: low, ..all }, Interval { low: high, ..all }];
    intervals.retain(|interval| interval.low < interval.high);
    intervals
}

/// From the own sd if every client had its safest link, to that if every client had its riskiest.
fn range_of_own_sd(problem: &Placement) -> Interval {
    let costs = &problem.costs;
    let no_pull = costs.pull(&[]);
    let mut least_total = 0.0;
    let mut largest_total = 0.0;
    for client in 0..problem.client_count() {
        let mut least = f64::INFINITY;
        let mut largest = 0.0_f64;
        if let Some(per_length) = costs.per_length(client, &no_pull) {
            least = 0.0;
            largest = per_length.own_variance * per_length.extent.min(problem.max_cost).powi(2);
        } else {
            let visit = |edge| {
                least = least.min(costs.own_variance(edge));
                largest = largest.max(costs.own_variance(edge));
            };
            costs.lengths.within(client, problem.max_cost, |_| true, visit);
        }
        least_total += least.min(largest);
        largest_total += largest;
    }
    Interval { low: least_total.sqrt() / ROUND_UP, high: ROUND_UP * largest_total.sqrt() }
}

/// (1 − step)·old + step·new, without negligible entries. Any vector is a valid tangent point.
fn blend(old: &[(usize, f64)], new: &[(usize, f64)], step: f64) -> Sparse {
    let mut entries: Sparse = old.iter().map(|&(link, share)| (link, (1.0 - step) * share)).collect();
    entries.extend(new.iter().map(|&(link, share)| (link, step * share)));
    entries.sort_by_key(|&(link, _)| link);
    let mut blended = Sparse::new();
    for same_link in entries.chunk_by(|(a, _), (b, _)| a == b) {
        let (link, _) = same_link[0];
        let share: f64 = same_link.iter().map(|&(_, share)| share).sum();
        if share > MIN_SHARE * step {
            blended.push((link, share));
        }
    }
    blended
}
