//! A node's convex program, by fully corrective Frank-Wolfe over the flows found so far.
//!
//! With Q = S − D and an interval's chord (λ, κ), it minimises μ'y + Ω·(λ·((own + d)'y + y'Qy) + κ).
//! The tangent at any mixture y of flows is a linear lower bound on every route in the interval.
//! Where all variance is shared and none is shifted, the sd itself is convex and needs no chord.

use super::Problem;
use super::columns::Columns;
use super::mixture::{Atom, Mixture};
use super::slack::Slack;
use super::stage::Stage;
use crate::math::linalg::{add_scaled, sum_at};
use crate::oracle::flow::Flow;
use crate::solve::interval::Interval;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::Incumbent;

/// Past this many flows for one interval, branching gains more.
const MAX_ITERATIONS: usize = 200;
/// A program that cannot reach the cutoff is solved to this fraction of its distance from it.
const ACCURACY: f64 = 0.15;
const CONVEX_ACCURACY: f64 = 0.11;
/// Reweighting starts at this fraction of the gap: rough weights suffice for finding the first flows.
const FIRST_TOLERANCE: f64 = 0.03;
/// Later it stays this far ahead of the Frank-Wolfe gap, so that it is never what holds the bound back.
const REFINEMENT: f64 = 0.1;
/// Skipping a forced arc costs this many gaps: enough to lift such a flow past the cutoff, while the
/// costs stay of their usual size.
const FORCING_GAPS: f64 = 4.0;
/// With fewer arcs, an iteration takes less time than reading the clock is worth.
const TIMED_ARCS: usize = 2000;
/// The relative allowance for rounding in a sum: some 450 times one operation's.
const ROUNDING: f64 = 1e-13;
/// Below this fraction of the spread, the allowance for rounding under the chord outweighs the chord.
const RESOLUTION: f64 = 1e-5;
/// The risk that is rounded off is this fraction of the gap, and a quarter of it is lost.
const SMOOTHING: f64 = 0.05;
/// The chord's slope must not overflow.
const LEAST_SD: f64 = 1e-100;

pub struct Hull<'a> {
    pub problem: &'a Problem<'a>,
    pub stage: &'a Stage,
    flow: &'a mut Flow,
    columns: Columns<'a>,
    /// The stage's means, less a reward for each forced arc. `offset` charges the rewards back, so
    /// only flows that skip a forced arc pay.
    mean: Vec<f64>,
    offset: f64,
    /// The sd whose risk would equal the whole objective.
    objective_sd: f64,
    /// An interval below this sd gets a flat bound, and is not worth splitting.
    pub least_resolved: f64,
    /// Where there is no chord: the sd below which it is rounded off, as its slope would turn too sharply.
    smoothing: Option<f64>,
    /// The most flows to look for in one interval.
    pub patience: usize,
    pub mixture: Mixture,
    /// The latest linear bound: its arc costs, its constant, and the least cost of a flow.
    cost: Vec<f64>,
    constant: f64,
    least: f64,
    /// Distances from the source under `cost`, in an acyclic stage.
    reach: Vec<(f64, usize)>,
}

/// A gain in the bound that is not worth any work: a hundredth of the gap, or else mere rounding.
pub fn negligible(best: &Incumbent) -> f64 {
    (0.01 * best.gap()).max(ROUNDING * best.value.abs())
}

impl<'a> Hull<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        stage: &'a Stage,
        flow: &'a mut Flow,
        bound: f64,
        cutoff: f64,
    ) -> Self {
        let objective_sd = bound.abs().max(cutoff.abs()) / problem.omega;
        let reward = |forced: bool| if forced { FORCING_GAPS * (cutoff - bound) } else { 0.0 };
        let mean: Vec<f64> =
            stage.mean.iter().zip(&stage.forced).map(|(mean, &forced)| mean - reward(forced)).collect();
        let offset = stage.forced.iter().map(|&forced| reward(forced)).sum();
        let is_convex =
            stage.shared.is_none() && problem.has_shared_risk() && stage.own.iter().all(|&own| own == 0.0);
        Self {
            problem,
            stage,
            flow,
            columns: Columns::new(problem, stage),
            cost: mean.clone(),
            mean,
            offset,
            objective_sd,
            least_resolved: LEAST_SD,
            smoothing: is_convex.then(|| (SMOOTHING * (cutoff - bound) / problem.omega).max(LEAST_SD)),
            patience: MAX_ITERATIONS,
            mixture: Mixture::default(),
            constant: 0.0,
            least: 0.0,
            reach: Vec::new(),
        }
    }

    pub fn has_chord(&self) -> bool {
        self.smoothing.is_none()
    }

    /// Adds flows with no weight, but for the very first, and offers the routes in them.
    pub fn add(&mut self, flows: Vec<Vec<usize>>, best: &mut Incumbent) {
        let columns = self.columns.of(&flows);
        flows.into_iter().zip(columns).for_each(|(arcs, column)| self.add_one(arcs, column, best));
    }

    fn add_one(&mut self, arcs: Vec<usize>, mut column: Vec<f64>, best: &mut Incumbent) {
        let stage = self.stage;
        let variance = sum_at(&stage.own, &arcs) + sum_at(&column, &arcs);
        let promising =
            sum_at(&stage.mean, &arcs) + self.problem.omega * variance.max(0.0).sqrt() < best.cutoff();
        if promising || !stage.acyclic {
            let path = stage.graph.simple_path(&arcs);
            if promising || (path.len() < arcs.len() && self.may_improve(&path, &arcs, &column, best)) {
                self.problem.offer(stage, &path, best);
            }
        }
        arcs.iter().for_each(|&arc| column[arc] -= stage.shift.diagonal[arc]);

        let additive = sum_at(&stage.own, &arcs) + sum_at(&stage.shift.diagonal, &arcs);
        let (mean, spread) = (sum_at(&self.mean, &arcs), sum_at(&stage.spread, &arcs));
        self.mixture.push(Atom { mean, additive, spread, arcs, column });
    }

    /// A cheap screen before the path in a flow is scored from the original costs.
    fn may_improve(&self, path: &[usize], flow: &[usize], column: &[f64], best: &Incumbent) -> bool {
        let order = self.cost.len();
        let shared = match &self.stage.shared {
            Some(matrix) => path.iter().map(|arc| sum_at(&matrix[arc * order..], path)).sum(),
            // No less than this, by Cauchy and Schwarz.
            None => (sum_at(column, path).powi(2) / sum_at(column, flow)).max(0.0),
        };
        let variance = sum_at(&self.stage.own, path) + shared;
        sum_at(&self.stage.mean, path) + self.problem.omega * variance.max(0.0).sqrt() < best.cutoff()
    }

    /// Raises `bound`, on the routes whose sd is in the interval, until it reaches the cutoff or clearly cannot.
    pub fn minimise(
        &mut self,
        interval: Interval,
        mut bound: f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> f64 {
        let mut tolerance = FIRST_TOLERANCE * (best.cutoff() - bound);
        for iteration in 1.. {
            // The chord is settled as soon as there is a mixture, or the program would change under way.
            if iteration == 1 || self.mixture.known() == 1 {
                self.least_resolved = (RESOLUTION * self.spread().min(self.objective_sd)).max(LEAST_SD);
            }
            let value = self.rebalance(interval, tolerance);
            let arcs = self.linearise(interval);
            let found = self.constant + self.least;
            bound = bound.max(found);
            let is_known = self.mixture.knows(&arcs);
            if bound >= best.cutoff() {
                break;
            } else if !is_known {
                self.add(vec![arcs], best);
            }
            let cutoff = best.cutoff();
            let accuracy = if self.has_chord() { ACCURACY * self.stage.leeway() } else { CONVEX_ACCURACY };
            let wanted = accuracy * (cutoff - value).max(0.0);
            let is_exhausted = is_known && tolerance <= negligible(best);
            let is_slow = self.cost.len() > TIMED_ARCS && monitor.must_end();
            if value - found <= wanted
                || bound >= cutoff
                || is_exhausted
                || is_slow
                || iteration == self.patience
            {
                break;
            }
            tolerance = if is_known {
                REFINEMENT * tolerance
            } else {
                (REFINEMENT * (value - found)).min(cutoff - bound)
            };
        }
        bound
    }

    /// Reweights the known flows, and returns the program's value at the mixture.
    pub fn rebalance(&mut self, interval: Interval, tolerance: f64) -> f64 {
        if self.mixture.known() == 0 {
            return f64::INFINITY;
        }
        if !self.has_chord() {
            // The slope follows the mixture, so it takes a second round to settle.
            self.mixture.reweight(self.line(interval).0, tolerance);
        }
        let (slope, intercept) = self.line(interval);
        self.mixture.reweight(slope, tolerance) + intercept + self.offset
    }

    /// The risk as a slope on the variance, and an intercept.
    fn line(&self, interval: Interval) -> (f64, f64) {
        if let Some(least) = self.smoothing {
            // Its tangent is x'Sy / s, which is at most sd(x) for any s ≥ sd(y), by Cauchy and Schwarz.
            let variance = self.mixture.quadratic();
            let sd = (variance + ROUNDING * self.spread().powi(2)).sqrt().max(least);
            return (0.5 * self.problem.omega / sd, 0.5 * self.problem.omega * variance / sd);
        }
        // Either lies under the square root throughout the interval.
        let (slope, intercept) =
            if interval.high < self.least_resolved { (0.0, interval.low) } else { interval.chord() };
        (self.problem.omega * slope, self.problem.omega * intercept)
    }

    /// The mixture's sum of shared sds. Its variance is rounded in proportion to the square of this.
    fn spread(&self) -> f64 {
        self.mixture.average(|atom| atom.spread)
    }

    /// The standard deviation that the program gives the current mixture.
    pub fn sd(&self) -> f64 {
        (self.mixture.average(|atom| atom.additive) + self.mixture.quadratic()).max(0.0).sqrt()
    }

    /// Sets the linear bound at the current mixture y, and returns its cheapest flow. It is valid for
    /// any y, since the shift gives x'Qx ≥ 2y'Qx − y'Qy − slack for every unit flow x.
    fn linearise(&mut self, interval: Interval) -> Vec<usize> {
        let (stage, (slope, intercept)) = (self.stage, self.line(interval));
        self.cost.copy_from_slice(&self.mean);
        add_scaled(&mut self.cost, slope, &stage.own);
        // With no flow yet there is no tangent point, and only x'Sx ≥ 0 is known.
        if self.mixture.known() > 0 {
            add_scaled(&mut self.cost, slope, &stage.shift.diagonal);
        }
        for (_, atom, weight) in self.mixture.members() {
            add_scaled(&mut self.cost, 2.0 * slope * weight, &atom.column);
        }
        // Where y hedges large risks, Qy is small but its rounding is not.
        let spread = self.spread();
        add_scaled(&mut self.cost, -2.0 * slope * ROUNDING * spread, &stage.spread);
        let arcs = if stage.acyclic {
            self.cheapest_path()
        } else {
            self.least = self.flow.solve(&stage.graph, &self.cost).unwrap_or(f64::INFINITY);
            self.flow.arcs()
        };
        let quadratic = self.mixture.quadratic();
        let terms =
            |arc: usize| self.cost[arc].abs() + self.mean[arc].abs() + slope * stage.shift.diagonal[arc];
        let magnitude = arcs.iter().map(|&arc| terms(arc)).sum::<f64>()
            + slope * (quadratic.abs() + spread * spread)
            + intercept
            + self.offset;
        self.constant =
            intercept + self.offset - slope * (quadratic + stage.shift.slack) - ROUNDING * magnitude;
        arcs
    }

    /// One pass suffices, because an acyclic stage's arcs are in topological order.
    fn cheapest_path(&mut self) -> Vec<usize> {
        let graph = &self.stage.graph;
        self.reach.clear();
        self.reach.resize(graph.nodes(), (f64::INFINITY, 0));
        self.reach[graph.source].0 = 0.0;
        for (arc, cost) in self.cost.iter().enumerate() {
            let length = self.reach[graph.tail[arc]].0 + cost;
            if length < self.reach[graph.head[arc]].0 {
                self.reach[graph.head[arc]] = (length, arc);
            }
        }
        self.least = self.reach[graph.target].0;
        let into = |node: usize| (node != graph.source).then(|| self.reach[node].1);
        let mut path: Vec<usize> =
            std::iter::successors(into(graph.target), |&arc| into(graph.tail[arc])).collect();
        path.reverse();
        path
    }

    /// Marks the arcs through which the latest linear bound stays below the cutoff. The best walk through
    /// an arc costs no more than any route through it, so an unmarked arc is on no better route of the interval.
    pub fn mark_useful_arcs(&self, cutoff: f64, useful: &mut [bool]) {
        let graph = &self.stage.graph;
        if self.stage.acyclic {
            let mut onward = vec![f64::INFINITY; graph.nodes()];
            onward[graph.target] = 0.0;
            for arc in (0..graph.arcs()).rev() {
                let length = self.cost[arc] + onward[graph.head[arc]];
                onward[graph.tail[arc]] = onward[graph.tail[arc]].min(length);
                useful[arc] |= self.constant + self.reach[graph.tail[arc]].0 + length < cutoff;
            }
            return;
        }
        self.slack(cutoff).mark_useful(useful);
    }

    pub fn slack(&self, cutoff: f64) -> Slack {
        let graph = &self.stage.graph;
        let surcharge = if self.stage.acyclic {
            let reach = |node: usize| self.reach[node].0;
            (0..graph.arcs())
                .map(|arc| reach(graph.tail[arc]) + self.cost[arc] - reach(graph.head[arc]))
                .collect()
        } else {
            self.flow.surcharges(graph, &self.cost)
        };
        Slack::new(graph, surcharge, cutoff - self.constant - self.least)
    }
}
