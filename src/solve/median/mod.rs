//! The exact search for k centres and their assignment.
//!
//! A node prices the links by a linear lower bound on the objective, relaxes the assignment rows to
//! bound and fix sites, and then branches on a site or on the interval of the independent variance.
//! Few enough sets of centres are enumerated, and each survivor's assignment is solved exactly.

mod assign;
mod enumerate;
mod lagrange;
mod pricing;
mod swap;

use std::collections::HashSet;
use std::rc::Rc;

use super::interval::Interval;
use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome};
use super::search::{Branch, Tree, search};
use crate::model::costs::indicator;
use crate::model::covariance::{Covariance, Sparse};
use crate::model::sites::Placement;
use lagrange::Relaxation;
use pricing::Pricing;

/// Sets of centres times clients that cost about as much to enumerate as one relaxation does.
const ENUMERATION_WORK: f64 = 3e6;
/// With this few sets of centres, no relaxation pays.
const FEW_SETS: f64 = 300.0;
/// Past this many, only branching on sites is sure to end.
const MAX_SPLITS: usize = 24;
/// An assignment search that only looks for an incumbent gets this many nodes.
const HEURISTIC_NODES: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Site {
    Free,
    Open,
    Closed,
}

fn sites_in(sites: &[Site], state: Site) -> Vec<usize> {
    (0..sites.len()).filter(|&site| sites[site] == state).collect()
}

pub fn solve(problem: &Placement, omega: f64, monitor: &mut Monitor) -> Outcome {
    let mut sites = vec![Site::Free; problem.site_count()];
    problem.open.iter().for_each(|&site| sites[site] = Site::Open);
    let nominal = Rc::new(Pricing::nominal(problem, &sites));
    let is_integral =
        omega == 0.0 && problem.links_of.flat().iter().all(|&link| problem.costs.mean[link].fract() == 0.0);
    let follows_mixture = omega > 0.0 && !matches!(*problem.costs.covariance, Covariance::Correlated(_));
    let mut tree =
        MedianTree { problem, omega, is_integral, follows_mixture, tried: HashSet::new(), nodes: 0 };

    let mut best = Incumbent::none();
    tree.improve(swap::spread_out(&nominal, &sites, problem.k), &nominal, &sites, &mut best, monitor);
    let bound = nominal.offers.iter().map(|offers| offers[0].cost).sum();
    let (prices, mixture) = Default::default();
    let root = Node {
        sites,
        interval: None,
        pricing: Some(nominal),
        prices,
        mixture,
        rounds: 0,
        splits: 0,
        depth: 0,
    };
    search(&mut tree, Branch { bound, bytes: 0, node: root }, best, monitor)
}

#[derive(Clone)]
struct Node {
    sites: Vec<Site>,
    /// The range of the square root of the independent variance. `None` while only means are priced.
    interval: Option<Interval>,
    /// `None` when it has to be made anew.
    pricing: Option<Rc<Pricing>>,
    /// The clients' multipliers.
    prices: Vec<f64>,
    /// The fractional assignment at which the shared variance is linearised.
    mixture: Rc<Sparse>,
    /// Relaxations solved since the last branching.
    rounds: usize,
    /// The branchings above it on intervals, and on sites.
    splits: usize,
    depth: usize,
}

struct MedianTree<'a> {
    problem: &'a Placement<'a>,
    omega: f64,
    is_integral: bool,
    /// The prices of the links depend on the mixture, and not only on the interval.
    follows_mixture: bool,
    tried: HashSet<Vec<usize>>,
    nodes: usize,
}

impl MedianTree<'_> {
    /// Swaps centres under the linear prices, then reassigns under the true objective.
    fn improve(
        &mut self,
        mut centres: Vec<usize>,
        pricing: &Pricing,
        sites: &[Site],
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) {
        swap::descend(&mut centres, pricing, sites, monitor);
        centres.sort_unstable();
        if self.tried.len() < 10_000 && !self.tried.insert(centres.clone()) {
            return;
        }
        assign::settle(self.problem, self.omega, &centres, Some(HEURISTIC_NODES), best, monitor);
    }

    /// A bound at which a node can be discarded. Whole costs can only improve by a whole unit.
    fn threshold(&self, best: &Incumbent, pricing: &Pricing) -> f64 {
        let cutoff = if self.is_integral { best.cutoff().min(best.value - 0.999) } else { best.cutoff() };
        cutoff.min(pricing.ceiling)
    }

    /// Replaces the nominal root by nodes that price risk: one around the incumbent, and one each side.
    fn price_risk(&self, root: Node, bound: f64, best: &Incumbent) -> Vec<Branch<Node>> {
        let (problem, costs) = (self.problem, self.problem.costs);
        let largest =
            |links: &[usize]| links.iter().map(|&link| costs.own_variance(link)).fold(0.0, f64::max);
        let top = problem.links_of.iter().map(largest).sum::<f64>().sqrt() * (1.0 + 1e-12);
        let links = best.solution.as_ref().map_or(&[][..], |solution| &solution.items);
        let own = links.iter().map(|&link| costs.own_variance(link)).sum::<f64>().sqrt();
        let (low, high) = (0.9 * own, (1.1 * own).min(top));
        let mut ranges = vec![(low, high), (0.0, low), (high, top)];
        ranges.retain(|range| range.0 < range.1 || top == 0.0);
        ranges.dedup();
        let mixture = Rc::new(indicator(links));
        let node = |(low, high)| Node {
            interval: Some(Interval { low, high }),
            pricing: None,
            mixture: Rc::clone(&mixture),
            ..root.clone()
        };
        ranges.into_iter().map(|range| branch(node(range), bound, 0)).collect()
    }

    fn pricing(&self, node: &Node, free: usize) -> Rc<Pricing> {
        match (&node.pricing, node.interval) {
            (Some(pricing), _) if 2 * free > pricing.free_sites => Rc::clone(pricing),
            (Some(pricing), _) => Rc::new(pricing.narrowed(&node.sites)),
            (None, Some(interval)) => {
                Rc::new(Pricing::with_risk(self.problem, &node.sites, self.omega, interval, &node.mixture))
            }
            (None, None) => Rc::new(Pricing::nominal(self.problem, &node.sites)),
        }
    }
}

fn branch(node: Node, bound: f64, shared_bytes: usize) -> Branch<Node> {
    Branch {
        bound,
        bytes: node.sites.len() + 8 * node.prices.len() + size_of_val(&node.mixture[..]) + shared_bytes,
        node,
    }
}

impl Tree for MedianTree<'_> {
    type Node = Node;

    fn expand(
        &mut self,
        mut node: Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Node>> {
        let (problem, omega) = (self.problem, self.omega);
        self.nodes += 1;
        let sets = enumerate::count(&node.sites, problem.k);
        if omega > 0.0 && node.interval.is_none() && sets > FEW_SETS {
            return self.price_risk(node, *bound, best);
        }
        let pricing = self.pricing(&node, sites_in(&node.sites, Site::Free).len());
        let is_new = node.pricing.as_ref().is_none_or(|old| !Rc::ptr_eq(old, &pricing));
        let pricing_bytes = if is_new { size_of_val(pricing.offers.flat()) } else { 0 };
        if sets <= FEW_SETS {
            enumerate::all(problem, omega, &pricing, &node.sites, best, monitor);
            return Vec::new();
        }

        let iterations = if node.depth == 0 { 150 } else { 60 };
        let threshold = self.threshold(best, &pricing);
        let relaxed = Relaxation::solve(
            &pricing,
            &node.sites,
            problem.k,
            &mut node.prices,
            threshold,
            iterations,
            monitor,
        );
        let gained = relaxed.bound - *bound;
        *bound = bound.max(relaxed.bound);
        if *bound < threshold && (node.depth == 0 || self.nodes.is_multiple_of(8)) {
            self.improve(relaxed.centres.clone(), &pricing, &node.sites, best, monitor);
        }
        let threshold = self.threshold(best, &pricing);
        if *bound >= threshold || monitor.halted().is_some() {
            return Vec::new();
        }
        relaxed.fix_sites(threshold, &mut node.sites);
        let gap = threshold - *bound;
        node.rounds += 1;
        let is_rising = gained > 0.3 * gap || (node.depth == 0 && (gained > 0.02 * gap || node.rounds < 4));
        let repeats = is_rising && node.rounds < 40;
        if enumerate::count(&node.sites, problem.k) * problem.client_count() as f64 <= ENUMERATION_WORK
            && !(repeats && self.follows_mixture)
        {
            enumerate::all(problem, omega, &pricing, &node.sites, best, monitor);
            return Vec::new();
        }

        node.pricing = Some(Rc::clone(&pricing));
        if omega > 0.0 {
            node.mixture =
                Rc::new(pricing::blend(&node.mixture, &relaxed.assignment, 1.0 / (node.rounds + 1) as f64));
            if self.follows_mixture {
                node.pricing = None;
            }
        }
        let own_sd = relaxed
            .assignment
            .iter()
            .map(|&(link, share)| share * problem.costs.own_variance(link))
            .sum::<f64>()
            .sqrt();
        let loose = node.interval.filter(|interval| {
            pricing.own_weight * interval.shortfall(own_sd) > (0.3 * gap).max(1e-8 * bound.abs())
        });
        let children = if let Some(interval) = loose.filter(|_| node.splits < MAX_SPLITS) {
            let part = |part| Node {
                interval: Some(part),
                pricing: None,
                rounds: 0,
                splits: node.splits + 1,
                ..node.clone()
            };
            interval.split(own_sd).map(part).to_vec()
        } else if let Some(site) = relaxed.most_fractional(&node.sites).filter(|_| !repeats) {
            let mut children = [Site::Open, Site::Closed]
                .map(|state| (state, Node { rounds: 0, depth: node.depth + 1, ..node.clone() }));
            children.iter_mut().for_each(|(state, child)| child.sites[site] = *state);
            children.map(|(_, child)| child).to_vec()
        } else {
            vec![node]
        };
        let held = |child: &Node| if child.pricing.is_some() { pricing_bytes } else { 0 };
        let share = children.len();
        children
            .into_iter()
            .map(|child| (held(&child) / share, child))
            .map(|(bytes, child)| branch(child, *bound, bytes))
            .collect()
    }
}
