//! A stage's unit flows, over which its convex program runs, and what a linear bound on them says of each arc.

use surefoot_model::math::linalg::sum_at;

use super::Problem;
use super::columns::Columns;
use super::slack::Slack;
use super::stage::Stage;
use crate::convex::{Polytope, Tangent};
use crate::oracle::flow::Flow;
use crate::outcome::Incumbent;

/// With fewer arcs, an iteration takes less time than reading the clock is worth.
const TIMED_ARCS: usize = 2000;

pub struct Flows<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub stage: &'a Stage,
    flow: &'a mut Flow,
    columns: Columns<'a>,
    /// In an acyclic stage, each node's shortest path from the source under the latest costs.
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    last_arc: usize,
}

impl<'a> Flows<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, stage: &'a Stage, flow: &'a mut Flow) -> Self {
        Self { problem, stage, flow, columns: Columns::new(problem, stage), labels: Vec::new() }
    }

    /// A cheap test before the path in a flow is scored from the original costs. `column` is S times the flow.
    fn may_improve(&self, path: &[usize], flow: &[usize], column: &[f64], best: &Incumbent) -> bool {
        let order = column.len();
        let shared_variance = match &self.stage.shared.matrix {
            Some(matrix) => path.iter().map(|arc| sum_at(&matrix[arc * order..], path)).sum(),
            // It is no less than this, by Cauchy and Schwarz.
            None => (sum_at(column, path).powi(2) / sum_at(column, flow)).max(0.0),
        };
        let variance = sum_at(&self.stage.own, path) + shared_variance;
        sum_at(&self.stage.mean, path) + self.problem.objective.omega * variance.max(0.0).sqrt()
            < best.cutoff()
    }

    /// One pass suffices, because an acyclic stage's arcs are in topological order.
    fn cheapest_acyclic_path(&mut self, cost: &[f64]) -> (f64, Vec<usize>) {
        let graph = &self.stage.graph;
        let labels = &mut self.labels;
        labels.clear();
        labels.resize(graph.nodes(), Label { distance: f64::INFINITY, last_arc: 0 });
        labels[graph.source].distance = 0.0;
        for (arc, cost) in cost.iter().enumerate() {
            let distance = labels[graph.tail[arc]].distance + cost;
            if distance < labels[graph.head[arc]].distance {
                labels[graph.head[arc]] = Label { distance, last_arc: arc };
            }
        }
        let mut path = Vec::new();
        let mut node = graph.target;
        while node != graph.source {
            let arc = labels[node].last_arc;
            path.push(arc);
            node = graph.tail[arc];
        }
        path.reverse();
        (labels[graph.target].distance, path)
    }

    /// Marks the arcs through which the latest tangent stays below the cutoff. The best walk through an arc
    /// costs no more than any route through it, so an unmarked arc is on no better route of the interval.
    pub fn mark_useful_arcs(&self, tangent: &Tangent, cutoff: f64, useful: &mut [bool]) {
        if !self.stage.acyclic {
            self.slack(tangent, cutoff).mark_useful(useful);
            return;
        }
        let graph = &self.stage.graph;
        let mut to_target = vec![f64::INFINITY; graph.nodes()];
        to_target[graph.target] = 0.0;
        for arc in (0..graph.arcs()).rev() {
            let tail = graph.tail[arc];
            let onward = tangent.cost[arc] + to_target[graph.head[arc]];
            to_target[tail] = to_target[tail].min(onward);
            useful[arc] |= tangent.constant + self.labels[tail].distance + onward < cutoff;
        }
    }

    /// What the latest tangent says about the routes below the cutoff.
    pub fn slack(&self, tangent: &Tangent, cutoff: f64) -> Slack {
        let graph = &self.stage.graph;
        let reduced_cost = if self.stage.acyclic {
            let distance = |node: usize| self.labels[node].distance;
            (0..graph.arcs())
                .map(|arc| distance(graph.tail[arc]) + tangent.cost[arc] - distance(graph.head[arc]))
                .collect()
        } else {
            self.flow.reduced_costs(graph, &tangent.cost)
        };
        Slack::new(graph, reduced_cost, cutoff - tangent.constant - tangent.least_cost)
    }
}

impl Polytope for Flows<'_> {
    type Point = Vec<usize>;

    fn columns(&self, flows: &[Vec<usize>]) -> Vec<Vec<f64>> {
        self.columns.of(flows)
    }

    fn cheapest(&mut self, cost: &[f64]) -> (f64, Vec<usize>) {
        if self.stage.acyclic {
            return self.cheapest_acyclic_path(cost);
        }
        let least = self.flow.solve(&self.stage.graph, cost).unwrap_or(f64::INFINITY);
        (least, self.flow.arcs())
    }

    fn is_slow(&self) -> bool {
        self.stage.graph.arcs() > TIMED_ARCS
    }

    fn offer(&self, flow: &Vec<usize>, column: &[f64], is_promising: bool, best: &mut Incumbent) {
        if !is_promising && self.stage.acyclic {
            return;
        }
        // A flow that is no better can still hold a better path, if it has cycles to drop.
        let path = self.stage.graph.simple_path(flow);
        let has_cycles = path.len() < flow.len();
        if is_promising || (has_cycles && self.may_improve(&path, flow, column, best)) {
            self.problem.offer(self.stage, &path, best);
        }
    }
}
