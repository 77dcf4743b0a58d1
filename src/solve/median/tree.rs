//! What the search for centres does at a node: price, relax, fix, then enumerate or branch.

use std::collections::HashSet;
use std::rc::Rc;

use super::lagrange::{Goal, Relaxation};
use super::pricing::{self, Pricing};
use super::{Site, assign, enumerate, sites_in, swap};
use crate::model::costs::indicator;
use crate::model::covariance::{Covariance, Sparse};
use crate::model::sites::Placement;
use crate::solve::interval::Interval;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Solution};
use crate::solve::search::{Branch, Tree};

/// Sets of centres times clients that cost about as much to enumerate as one relaxation does.
const ENUMERATION_WORK: f64 = 3e6;
/// With this few sets of centres, no relaxation pays.
const FEW_SETS: f64 = 300.0;
/// Past this many, only branching on sites is sure to end.
const MAX_SPLITS: usize = 24;
/// An assignment search that only looks for an incumbent gets this many nodes.
const HEURISTIC_NODES: usize = 12;
/// Below the root, swaps cost more than a relaxation and seldom win, so only every eighth node tries them.
const SWAP_PERIOD: usize = 8;
/// Caps the memory of the sets of centres that have been tried.
const REMEMBERED_SETS: usize = 10_000;
/// A relaxation's iterations at the root, and below it, where the prices start warm.
const ITERATIONS: (usize, usize) = (150, 60);
/// A node is relaxed again, not branched, while a round closes this fraction of its gap. At the root
/// far less will do, since every later node gains from it.
const WORTHWHILE_GAIN: f64 = 0.3;
const WORTHWHILE_ROOT_GAIN: f64 = 0.02;
/// The root's first rounds move the mixture, and may gain nothing until it has settled.
const ROOT_ROUNDS: usize = 4;
/// Gains that shrink with the gap could go on for ever.
const MAX_ROUNDS: usize = 40;
/// An interval is split when its chord accounts for this fraction of the gap.
const CHORD_SHARE: f64 = 0.3;
/// A chord that costs less than this fraction of the bound is a tenth of the pruning gap, and is left.
const NEGLIGIBLE: f64 = 1e-8;
/// The optimum's independent sd is usually this close to the first incumbent's, so that range gets its own chord.
const LIKELY_RANGE: f64 = 0.1;
/// Whole costs improve by a whole unit or not at all. The rest of the unit is room for rounding.
const WHOLE_STEP: f64 = 0.999;

#[derive(Clone)]
pub struct Node {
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

impl Node {
    fn into_branch(self, bound: f64, shared_bytes: usize) -> Branch<Self> {
        let own_bytes = self.sites.len() + size_of_val(&self.prices[..]) + size_of_val(&self.mixture[..]);
        Branch { bound, bytes: own_bytes + if self.pricing.is_some() { shared_bytes } else { 0 }, node: self }
    }

    /// Whether another relaxation is likely to gain more than branching would.
    fn is_rising(&self, gained: f64, gap: f64) -> bool {
        let is_rising_at_root = gained > WORTHWHILE_ROOT_GAIN * gap || self.rounds < ROOT_ROUNDS;
        (gained > WORTHWHILE_GAIN * gap || (self.depth == 0 && is_rising_at_root)) && self.rounds < MAX_ROUNDS
    }

    fn split_interval(&self, interval: Interval, sd: f64) -> Vec<Self> {
        let part = |part| Self {
            interval: Some(part),
            pricing: None,
            rounds: 0,
            splits: self.splits + 1,
            ..self.clone()
        };
        interval.split(sd).map(part).to_vec()
    }

    fn split_site(&self, site: usize) -> Vec<Self> {
        let child = |state| {
            let mut child = Self { rounds: 0, depth: self.depth + 1, ..self.clone() };
            child.sites[site] = state;
            child
        };
        vec![child(Site::Open), child(Site::Closed)]
    }
}

pub struct MedianTree<'a> {
    problem: &'a Placement<'a>,
    omega: f64,
    is_integral: bool,
    /// The prices of the links depend on the mixture, and not only on the interval.
    follows_mixture: bool,
    tried: HashSet<Vec<usize>>,
    nodes: usize,
}

impl<'a> MedianTree<'a> {
    pub fn new(problem: &'a Placement<'a>, omega: f64) -> Self {
        let is_integral = omega == 0.0
            && problem.links_of.flat().iter().all(|&link| problem.costs.mean[link].fract() == 0.0);
        let follows_mixture = omega > 0.0 && !matches!(*problem.costs.covariance, Covariance::Correlated(_));
        Self { problem, omega, is_integral, follows_mixture, tried: HashSet::new(), nodes: 0 }
    }

    /// The root, after swaps have looked for a first solution.
    pub fn root(&mut self, best: &mut Incumbent, monitor: &mut Monitor) -> Branch<Node> {
        let problem = self.problem;
        let mut sites = vec![Site::Free; problem.site_count()];
        problem.open.iter().for_each(|&site| sites[site] = Site::Open);
        let nominal = Rc::new(Pricing::nominal(problem, &sites));
        self.improve(swap::spread_out(&nominal, &sites, problem.k), &nominal, &sites, best, monitor);
        // Every client pays at least its cheapest link, and risk only adds.
        let bound = nominal.offers.iter().map(|offers| offers[0].cost).sum();
        let (prices, mixture) = Default::default();
        let node = Node {
            sites,
            interval: None,
            pricing: Some(nominal),
            prices,
            mixture,
            rounds: 0,
            splits: 0,
            depth: 0,
        };
        Branch { bound, bytes: 0, node }
    }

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
        if self.tried.len() < REMEMBERED_SETS && !self.tried.insert(centres.clone()) {
            return;
        }
        assign::settle(self.problem, self.omega, &centres, Some(HEURISTIC_NODES), best, monitor);
    }

    /// No solution whose objective is at least this is wanted.
    fn cutoff(&self, best: &Incumbent) -> f64 {
        if self.is_integral && best.solution.is_some() {
            best.cutoff().min(best.value - WHOLE_STEP)
        } else {
            best.cutoff()
        }
    }

    /// What the relaxation of this very pricing must reach to discard its node: the cutoff, or else the
    /// ceiling, which shows that no centres serve every client. A bound from anywhere else says nothing
    /// about these prices, and may exceed their ceiling in a node that holds the optimum.
    fn target(&self, best: &Incumbent, pricing: &Pricing) -> f64 {
        self.cutoff(best).min(pricing.ceiling)
    }

    fn own_sd(&self, assignment: &[(usize, f64)]) -> f64 {
        assignment
            .iter()
            .map(|&(link, share)| share * self.problem.costs.own_variance(link))
            .sum::<f64>()
            .sqrt()
    }

    /// Replaces the nominal root by nodes that price risk: one around the incumbent, and one each side.
    /// Together they reach the sd of every client's riskiest link, so they hold every assignment.
    fn price_risk(&self, root: &Node, best: &Incumbent) -> Vec<Node> {
        let costs = self.problem.costs;
        let largest =
            |links: &[usize]| links.iter().map(|&link| costs.own_variance(link)).fold(0.0, f64::max);
        let top = self.problem.links_of.iter().map(largest).sum::<f64>().sqrt();
        let mixture = Rc::new(indicator(best.solution.as_ref().map_or(&[], |solution| &solution.items)));
        let own = self.own_sd(&mixture);
        let (low, high) = ((1.0 - LIKELY_RANGE) * own, ((1.0 + LIKELY_RANGE) * own).min(top));
        let node = |(low, high)| Node {
            interval: Some(Interval { low, high }),
            pricing: None,
            mixture: Rc::clone(&mixture),
            ..root.clone()
        };
        let mut ranges = vec![(low, high), (0.0, low), (high, top)];
        ranges.retain(|range| range.0 < range.1 || top == 0.0);
        ranges.dedup();
        ranges.into_iter().map(node).collect()
    }

    /// The node's pricing, with the bytes that it adds to those of its ancestors.
    fn pricing(&self, node: &Node) -> (Rc<Pricing>, usize) {
        let free = sites_in(&node.sites, Site::Free).len();
        let pricing = match (&node.pricing, node.interval) {
            // Narrowing costs a copy, which pays once half the sites are fixed.
            (Some(pricing), _) if 2 * free > pricing.free_sites => return (Rc::clone(pricing), 0),
            (Some(pricing), _) => pricing.narrowed(&node.sites),
            (None, Some(interval)) => {
                Pricing::with_risk(self.problem, &node.sites, self.omega, interval, &node.mixture)
            }
            (None, None) => Pricing::nominal(self.problem, &node.sites),
        };
        let bytes = size_of_val(pricing.offers.flat());
        (Rc::new(pricing), bytes)
    }

    /// Relaxes the node, and tries the relaxation's centres as an incumbent.
    fn relax(
        &mut self,
        node: &mut Node,
        pricing: &Pricing,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Relaxation {
        let iterations = if node.depth == 0 { ITERATIONS.0 } else { ITERATIONS.1 };
        let goal = Goal { k: self.problem.k, target: self.target(best, pricing), iterations };
        let relaxed = Relaxation::solve(pricing, &node.sites, &mut node.prices, goal, monitor);
        if relaxed.bound < goal.target && (node.depth == 0 || self.nodes.is_multiple_of(SWAP_PERIOD)) {
            self.improve(relaxed.centres.clone(), pricing, &node.sites, best, monitor);
        }
        node.rounds += 1;
        relaxed
    }

    /// Keeps the pricing for the children, unless the tangent moves towards the relaxed assignment.
    fn follow(&self, node: &mut Node, pricing: &Rc<Pricing>, relaxed: &Relaxation) {
        node.pricing = (!self.follows_mixture).then(|| Rc::clone(pricing));
        if self.omega > 0.0 {
            let weight = 1.0 / (node.rounds + 1) as f64;
            node.mixture = Rc::new(pricing::blend(&node.mixture, &relaxed.assignment, weight));
        }
    }

    /// The node's interval and the relaxed assignment's sd in it, if its chord costs more than `tolerable`.
    fn loose_chord(
        &self,
        node: &Node,
        pricing: &Pricing,
        relaxed: &Relaxation,
        tolerable: f64,
    ) -> Option<(Interval, f64)> {
        let (interval, sd) = (node.interval?, self.own_sd(&relaxed.assignment));
        (node.splits < MAX_SPLITS && pricing.own_weight * interval.shortfall(sd) > tolerable)
            .then_some((interval, sd))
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
        let has_few_sets = enumerate::count(&node.sites, problem.k) <= FEW_SETS;
        if omega > 0.0 && node.interval.is_none() && !has_few_sets {
            return self
                .price_risk(&node, best)
                .into_iter()
                .map(|child| child.into_branch(*bound, 0))
                .collect();
        }
        let (pricing, pricing_bytes) = self.pricing(&node);
        if has_few_sets {
            enumerate::all(problem, omega, &pricing, &node.sites, best, monitor);
            return Vec::new();
        }

        let relaxed = self.relax(&mut node, &pricing, best, monitor);
        let gained = relaxed.bound - *bound;
        *bound = bound.max(relaxed.bound);
        let target = self.target(best, &pricing);
        if *bound >= self.cutoff(best) || relaxed.bound >= target || monitor.halted().is_some() {
            return Vec::new();
        }
        relaxed.fix_sites(target, &mut node.sites);

        let gap = if *bound < target { target - *bound } else { target - relaxed.bound };
        let repeats = node.is_rising(gained, gap);
        let work = enumerate::count(&node.sites, problem.k) * problem.client_count() as f64;
        if work <= ENUMERATION_WORK && !(repeats && self.follows_mixture) {
            enumerate::all(problem, omega, &pricing, &node.sites, best, monitor);
            return Vec::new();
        }

        self.follow(&mut node, &pricing, &relaxed);
        let tolerable = (CHORD_SHARE * gap).max(NEGLIGIBLE * bound.abs());
        let children = match (
            self.loose_chord(&node, &pricing, &relaxed, tolerable),
            relaxed.most_fractional(&node.sites),
        ) {
            (Some((interval, sd)), _) => node.split_interval(interval, sd),
            (None, Some(site)) if !repeats => node.split_site(site),
            _ => vec![node],
        };
        let share = pricing_bytes / children.len();
        children.into_iter().map(|child| child.into_branch(*bound, share)).collect()
    }

    fn holds(&self, node: &Node, solution: &Solution) -> bool {
        let agrees = |(site, &state): (usize, &Site)| {
            state == Site::Free || (state == Site::Open) == solution.centres.contains(&site)
        };
        node.sites.iter().enumerate().all(agrees)
            && node
                .interval
                .is_none_or(|interval| interval.contains(self.own_sd(&indicator(&solution.items))))
    }
}
