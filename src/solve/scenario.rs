//! Min-max over observed scenarios: the worst cost, the regret, and the relative regret.
//!
//! Any mixture of the scenarios is a linear lower bound. The search grows routes from the source and
//! prunes by the best of several: mixtures tuned at the root, and each scenario that has spoiled a route.

use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome, Solution};
use super::route;
use super::search::{Branch, Tree, search};
use crate::error::{Result, ensure};
use crate::model::costs::Costs;
use crate::model::graph::Graph;
use crate::model::linalg::{add_scaled, sum_at};
use crate::oracle::flow::{Flow, distances};

const TUNING_STEPS: usize = 300;
/// The guides together hold at most this many numbers.
const GUIDE_VALUES: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    Cost,
    Regret,
    RelativeRegret,
}

/// A route scores (its cost − `reference`) / `unit`.
struct Scenario {
    costs: Vec<f64>,
    reference: f64,
    unit: f64,
}

pub struct Scenarios(Vec<Scenario>);

impl Scenarios {
    /// `days` holds the arcs' costs in each observation.
    pub fn new(graph: &Graph, days: Vec<Vec<f64>>, measure: Measure, monitor: &mut Monitor) -> Result<Self> {
        let mut scenarios = Vec::new();
        for (day, costs) in days.into_iter().enumerate() {
            let mut scenario = Scenario { costs, reference: 0.0, unit: 1.0 };
            if measure != Measure::Cost {
                let costs = Costs::fixed(scenario.costs.clone());
                let outcome = monitor
                    .nested(None, |monitor| route::solve(graph, &costs, 0.0, Incumbent::none(), monitor));
                ensure!(
                    outcome.bound >= outcome.best.cutoff(),
                    "the run ended before the best route of observation {} was known, and regret needs it",
                    day + 1
                );
                scenario.reference = outcome.best.value;
            }
            if measure == Measure::RelativeRegret && graph.source != graph.target {
                ensure!(
                    scenario.reference > 0.0,
                    "relative regret needs positive costs, but the best route of observation {} costs {}",
                    day + 1,
                    scenario.reference
                );
                scenario.unit = scenario.reference;
            }
            scenarios.push(scenario);
        }
        Ok(Self(scenarios))
    }

    fn scores(&self, arcs: &[usize]) -> Vec<f64> {
        self.0.iter().map(|day| (sum_at(&day.costs, arcs) - day.reference) / day.unit).collect()
    }

    pub fn value(&self, route: &[usize]) -> f64 {
        worst(&self.scores(route)).1
    }
}

fn worst(scores: &[f64]) -> (usize, f64) {
    scores.iter().copied().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}

/// The target must be within reach.
pub fn solve(graph: &Graph, scenarios: &Scenarios, monitor: &mut Monitor) -> Outcome {
    let count = scenarios.0.len();
    let mut tree =
        Prefixes { graph, scenarios, flow: Flow::default(), guides: Vec::new(), guiding: vec![false; count] };
    let mut best = Incumbent::none();
    let bound = tree.tune(&mut best, monitor);
    search(&mut tree, Branch { bound, bytes: 0, node: Vec::new() }, best, monitor)
}

/// A route scores at least `base` plus its surcharges; `onward` is their least sum from each node on.
struct Guide {
    base: f64,
    surcharge: Vec<f64>,
    onward: Vec<f64>,
}

struct Prefixes<'a> {
    graph: &'a Graph,
    scenarios: &'a Scenarios,
    flow: Flow,
    guides: Vec<Guide>,
    guiding: Vec<bool>,
}

impl Prefixes<'_> {
    /// Solves the mixture's shortest path, and returns its costs and its bound.
    fn relax(&mut self, weights: &[(usize, f64)]) -> (Vec<f64>, f64) {
        let (mut costs, mut constant) = (vec![0.0; self.graph.arcs()], 0.0);
        for &(day, weight) in weights {
            let scenario = &self.scenarios.0[day];
            add_scaled(&mut costs, weight / scenario.unit, &scenario.costs);
            constant -= weight * scenario.reference / scenario.unit;
        }
        let least = self.flow.solve(self.graph, &costs).unwrap_or(f64::INFINITY);
        (costs, constant + least)
    }

    fn add_guide(&mut self, weights: &[(usize, f64)]) {
        if self.guides.len() < (GUIDE_VALUES / (self.graph.arcs() + self.graph.nodes())).max(1) {
            let (costs, base) = self.relax(weights);
            let surcharge = self.flow.surcharges(self.graph, &costs);
            self.guides.push(Guide {
                base,
                onward: distances(self.graph.reverse(), &surcharge, f64::INFINITY),
                surcharge,
            });
        }
    }

    /// Raises the root bound by multiplicative weights, and keeps the best mixtures as guides.
    fn tune(&mut self, best: &mut Incumbent, monitor: &Monitor) -> f64 {
        let mut logs = vec![0.0_f64; self.guiding.len()];
        let mut mixtures: Vec<(f64, Vec<(usize, f64)>)> = Vec::new();
        for step in 1..=TUNING_STEPS {
            let top = worst(&logs).1;
            let mut weights: Vec<(usize, f64)> =
                logs.iter().map(|log| (log - top).exp()).enumerate().filter(|w| w.1 > 1e-6).collect();
            let total: f64 = weights.iter().map(|entry| entry.1).sum();
            weights.iter_mut().for_each(|entry| entry.1 /= total);
            let bound = self.relax(&weights).1;
            mixtures.push((bound, weights));

            let arcs = self.flow.arcs();
            let route = self.graph.simple_path(&arcs);
            best.offer(self.scenarios.value(&route), Solution::of(route));
            let scores = self.scenarios.scores(&arcs);
            let highest = worst(&scores).1;
            let spread = scores.iter().fold(0.0_f64, |spread, score| spread.max(highest - score));
            if bound >= best.cutoff() || spread == 0.0 || monitor.must_end() {
                break;
            }
            let rate = 6.0 / (spread * (step as f64).sqrt());
            logs.iter_mut().zip(&scores).for_each(|(log, score)| *log += rate * (score - highest));
        }
        mixtures.sort_by(|a, b| b.0.total_cmp(&a.0));
        mixtures.iter().step_by(8).take(24).for_each(|(_, weights)| self.add_guide(weights));
        mixtures[0].0
    }
}

impl Tree for Prefixes<'_> {
    type Node = Vec<usize>;

    fn expand(
        &mut self,
        prefix: Vec<usize>,
        _: &mut f64,
        best: &mut Incumbent,
        _: &mut Monitor,
    ) -> Vec<Branch<Vec<usize>>> {
        let graph = self.graph;
        let end = prefix.last().map_or(graph.source, |&arc| graph.head[arc]);
        if end == graph.target {
            let (day, value) = worst(&self.scenarios.scores(&prefix));
            best.offer(value, Solution::of(prefix));
            if !std::mem::replace(&mut self.guiding[day], true) {
                self.add_guide(&[(day, 1.0)]);
            }
            return Vec::new();
        }
        let spent: Vec<f64> =
            self.guides.iter().map(|guide| guide.base + sum_at(&guide.surcharge, &prefix)).collect();
        let extend = |&arc: &usize| {
            let through = self
                .guides
                .iter()
                .zip(&spent)
                .map(|(guide, spent)| spent + guide.surcharge[arc] + guide.onward[graph.head[arc]]);
            let node = [&prefix[..], &[arc]].concat();
            Branch { bound: through.fold(f64::NEG_INFINITY, f64::max), bytes: size_of_val(&node[..]), node }
        };
        let is_new = |arc: &&usize| prefix.iter().all(|&used| graph.tail[used] != graph.head[**arc]);
        let mut children: Vec<_> = graph.leaving[end].iter().filter(is_new).map(extend).collect();
        children.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        children
    }
}
