//! Where a node linearises the risk: an interval of the independent sd, and a point for the tangent.

use std::rc::Rc;

use super::linear::{Linear, Looseness};
use crate::model::covariance::Sparse;
use crate::model::sites::Placement;
use crate::solve::interval::Interval;
use crate::solve::outcome::{Incumbent, Solution};

/// Past this many, only branching on sites and links is sure to end.
const MAX_SPLITS: usize = 24;
/// An interval is split when its chord accounts for this fraction of the gap.
const CHORD_SHARE: f64 = 0.3;
/// A chord that costs less than this fraction of the bound is a tenth of the pruning gap, and is left.
const NEGLIGIBLE: f64 = 1e-8;
/// The optimum's independent sd is usually this close to the incumbent's, so that range gets its own chord.
const LIKELY_RANGE: f64 = 0.1;
/// A smaller share of a mixture hardly turns the tangent, and would only lengthen every product.
const LEAST_SHARE: f64 = 0.004;
/// Room for the rounding in a sum of variances.
const ABOVE: f64 = 1.0 + 1e-9;

#[derive(Clone, Default)]
pub struct Focus {
    /// The range of the square root of the independent variance. `None` while that is not priced.
    interval: Option<Interval>,
    /// The fractional assignment at which the shared variance is linearised.
    mixture: Rc<Sparse>,
    splits: usize,
}

fn links_of(problem: &Placement, solution: &Solution) -> Sparse {
    solution.items[..problem.client_count()].iter().map(|&link| (link, 1.0)).collect()
}

fn own_sd(problem: &Placement, assignment: &[(usize, f64)]) -> f64 {
    assignment
        .iter()
        .map(|&(link, share)| share * problem.costs.own_variance(problem.edge(link)))
        .sum::<f64>()
        .sqrt()
}

/// The independent sd if every client had its riskiest link, which no assignment exceeds.
fn highest_own_sd(problem: &Placement) -> f64 {
    let (costs, none) = (&problem.costs, problem.costs.pull(&[]));
    let largest = |client: usize| match costs.per_length(client, &none) {
        Some(each) => each.own_variance * each.extent.min(problem.reach).powi(2),
        None => {
            let mut largest = 0.0_f64;
            costs.lengths.within(
                client,
                problem.reach,
                |_| true,
                |edge| largest = largest.max(costs.own_variance(edge)),
            );
            largest
        }
    };
    ABOVE * (0..problem.client_count()).map(largest).sum::<f64>().sqrt()
}

impl Focus {
    pub fn on(problem: &Placement, omega: f64, best: &Incumbent) -> Self {
        let links =
            best.solution.as_ref().filter(|_| omega > 0.0).map(|solution| links_of(problem, solution));
        Self { mixture: Rc::new(links.unwrap_or_default()), ..Self::default() }
    }

    pub fn linear<'a>(&self, problem: &'a Placement, omega: f64) -> Linear<'a> {
        Linear::new(problem, omega, self.interval, &self.mixture)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.mixture[..])
    }

    /// Moves the tangent towards a relaxed assignment, and says whether that changes the prices much. With
    /// one correlation for all, the tangent is the same everywhere.
    pub fn follow(
        &mut self,
        problem: &Placement,
        omega: f64,
        assignment: &[(usize, f64)],
        rounds: usize,
    ) -> bool {
        let was_empty = self.mixture.is_empty();
        if omega > 0.0 {
            self.mixture = Rc::new(blend(
                &self.mixture,
                assignment,
                if was_empty { 1.0 } else { 1.0 / (rounds + 1) as f64 },
            ));
        }
        omega > 0.0 && (was_empty || !problem.costs.risk.is_evenly_correlated())
    }

    /// Parts that together hold every assignment of this one, if the independent variance accounts for
    /// much of the gap above the bound.
    pub fn split(
        &self,
        problem: &Placement,
        loose: Looseness,
        relaxed: &[(usize, f64)],
        [bound, gap]: [f64; 2],
        best: &Incumbent,
    ) -> Option<Vec<Self>> {
        let tolerable = (CHORD_SHARE * gap).max(NEGLIGIBLE * bound.abs());
        let part = |interval| Self { interval: Some(interval), splits: self.splits + 1, ..self.clone() };
        if let Some(interval) = self.interval {
            let sd = own_sd(problem, relaxed);
            let is_loose = self.splits < MAX_SPLITS && loose.own_weight * interval.shortfall(sd) > tolerable;
            return is_loose.then(|| interval.split(sd).map(part).to_vec());
        }
        (loose.ignored > tolerable).then(|| {
            let likely = best
                .solution
                .as_ref()
                .map_or_else(|| relaxed.to_vec(), |solution| links_of(problem, solution));
            let (own, top) = (own_sd(problem, &likely), highest_own_sd(problem));
            let [low, high] = [1.0 - LIKELY_RANGE, 1.0 + LIKELY_RANGE].map(|factor| (factor * own).min(top));
            let mut ranges = vec![(low, high), (0.0, low), (high, top)];
            ranges.retain(|range| range.0 < range.1 || top == 0.0);
            ranges.dedup();
            ranges.into_iter().map(|(low, high)| part(Interval { low, high })).collect()
        })
    }

    pub fn holds(&self, problem: &Placement, solution: &Solution) -> bool {
        self.interval.is_none_or(|interval| interval.contains(own_sd(problem, &links_of(problem, solution))))
    }
}

/// (1 − weight)·old + weight·new, without negligible entries. Any vector is a valid tangent point.
fn blend(old: &[(usize, f64)], new: &[(usize, f64)], weight: f64) -> Sparse {
    let scaled = |part: &[(usize, f64)], factor: f64| {
        part.iter().map(|&(link, share)| (link, factor * share)).collect::<Sparse>()
    };
    let mut entries = [scaled(old, 1.0 - weight), scaled(new, weight)].concat();
    entries.sort_by_key(|entry| entry.0);
    let merged = entries
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum::<f64>()));
    merged.filter(|entry| entry.1 > LEAST_SHARE).collect()
}
