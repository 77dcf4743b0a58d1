//! Branch and bound for covering: the sites that reach the most demand, or the cheapest that reach everyone.
//!
//! These are the problems of Church and ReVelle (1974), "The maximal covering location problem", and of Toregas,
//! Swain, ReVelle and Bergman (1971), "The location of emergency service facilities". A node relaxes the rows with
//! multipliers between 0 and their penalties, fixes sites by their reduced costs, and branches on a site.

mod local;
mod problem;

use std::rc::Rc;

use local::LocalSearch;
pub use problem::Cover;
use surefoot_model::graph::Lists;

use super::choice::{SiteChoice, most_fractional};
use super::sites::{SiteState, Slots, sites_in};
use super::volume::{self, Goal, Steps, Subproblem};
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Outcome, Solution};
use crate::search::{Branch, Tree, search};

/// A relaxation gets so many iterations at the root, and below it, where the multipliers start warm.
const ROOT_ITERATIONS: usize = 200;
const ITERATIONS: usize = 50;
/// The root gets another round while one closes this fraction of its gap, and any other node at the second.
const WORTHWHILE_ROOT_GAIN: f64 = 0.02;
const WORTHWHILE_GAIN: f64 = 0.5;
/// The local search gets so many rounds before the root, at each round of the root, and at each other node.
const FIRST_ROUNDS: usize = 4;
const ROOT_ROUNDS: usize = 20;
const NODE_ROUNDS: usize = 1;
/// Whole costs improve by a whole unit or not at all. The rest of the unit is room for rounding.
const INTEGER_STEP: f64 = 0.999;
/// A first multiplier is this fraction of its row's scale.
const FIRST_MULTIPLIER: f64 = 0.5;

/// Finds the sites that beat `best`. A solution has only its `centres`.
pub fn solve(cover: &Cover, mut best: Incumbent, monitor: &mut Monitor) -> Outcome {
    monitor.begin_phase("presolve");
    let Some(cover) = &cover.reduced(monitor) else { return Outcome::infeasible() };
    monitor.begin_phase("first solution");
    let mut local = LocalSearch::new(cover);
    local.run(FIRST_ROUNDS, &mut best, monitor);
    monitor.begin_phase("root bound");
    let finite = || {
        cover.penalties.iter().chain(&cover.costs).chain([&cover.constant]).filter(|value| value.is_finite())
    };
    let is_whole = finite().all(|value| value.fract() == 0.0);
    let ceiling = 1.0 + 2.0 * finite().sum::<f64>();
    let mut tree = CoverTree { cover, local, is_whole, ceiling };
    let open_costs: f64 = sites_in(&cover.sites, SiteState::Open).iter().map(|&site| cover.costs[site]).sum();
    let node = Node { sites: cover.sites.clone(), multipliers: Rc::default(), is_root: true };
    let outcome =
        search(&mut tree, Branch { bound: cover.constant + open_costs, bytes: 0, node }, best, monitor);
    if !is_whole || outcome.status.is_proven() {
        return outcome;
    }
    let bound = outcome.bound.max((outcome.bound - (1.0 - INTEGER_STEP)).ceil());
    Outcome::new(outcome.best, bound, outcome.iterations, outcome.status)
}

#[derive(Clone)]
struct Node {
    sites: Vec<SiteState>,
    /// One for each row of the root. There are none before the first relaxation.
    multipliers: Rc<Vec<f64>>,
    is_root: bool,
}

struct CoverTree<'a> {
    cover: &'a Cover,
    local: LocalSearch<'a>,
    is_whole: bool,
    /// No solution costs this much, so a bound that reaches it proves that there is none.
    ceiling: f64,
}

impl CoverTree<'_> {
    /// A node whose bound reaches this can be discarded.
    fn target(&self, best: &Incumbent) -> f64 {
        let is_stepped = self.is_whole && best.value.fract() == 0.0;
        let by_steps = if is_stepped { best.value - INTEGER_STEP } else { f64::INFINITY };
        best.cutoff().min(by_steps).min(self.ceiling)
    }

    fn offer(&self, left: &Cover, centres: Vec<usize>, best: &mut Incumbent) {
        let centres = left.completed(centres);
        best.offer(left.value(&centres), Solution::with_centres(Vec::new(), centres));
    }
}

impl Tree for CoverTree<'_> {
    type Node = Node;

    fn expand(
        &mut self,
        node: Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Node>> {
        let Some((left, numbers)) = self.cover.given(node.sites) else { return Vec::new() };
        let Some(slots) = Slots::of(&left.sites, left.k) else { return Vec::new() };
        if left.rows.is_empty() || slots.most == 0 {
            self.offer(&left, sites_in(&left.sites, SiteState::Open), best);
            return Vec::new();
        }
        self.local.run(if node.is_root { ROOT_ROUNDS } else { NODE_ROUNDS }, best, monitor);

        let goal = Goal {
            target: self.target(best),
            iterations: if node.is_root { ROOT_ITERATIONS } else { ITERATIONS },
            is_warm: !node.multipliers.is_empty(),
        };
        let mut relaxed = Relaxation::new(&left, slots);
        let steps = relaxed.steps();
        let mut multipliers: Vec<f64> = if goal.is_warm {
            numbers.iter().map(|&row| node.multipliers[row]).collect()
        } else {
            steps.scales.iter().map(|scale| FIRST_MULTIPLIER * scale).collect()
        };
        let relaxed_bound = volume::maximise(&mut relaxed, &mut multipliers, &steps, goal, monitor);
        let gain = relaxed_bound - *bound;
        *bound = bound.max(relaxed_bound);
        let Relaxation { mut best_choice, opening, .. } = relaxed;
        best_choice.choose();
        self.offer(&left, best_choice.centres().collect(), best);
        if *bound < goal.target && left.penalties.iter().any(|penalty| penalty.is_finite()) {
            self.local.try_from(best_choice.centres(), best, monitor);
        }

        let target = self.target(best);
        if *bound >= target || monitor.halted().is_some() {
            return Vec::new();
        }
        let mut sites = left.sites.clone();
        best_choice.fix_sites(target - relaxed_bound, &mut sites);
        let mut all_multipliers = vec![0.0; self.cover.rows.len()];
        for (&row, multiplier) in numbers.iter().zip(multipliers) {
            all_multipliers[row] = multiplier;
        }
        let bytes = size_of_val(&sites[..]) + size_of_val(&all_multipliers[..]);
        let node = Node { sites, multipliers: Rc::new(all_multipliers), is_root: node.is_root };
        let worthwhile = if node.is_root { WORTHWHILE_ROOT_GAIN } else { WORTHWHILE_GAIN };
        let wants_another_round = !goal.is_warm || gain > worthwhile * (target - *bound);
        let Some(site) = most_fractional(&node.sites, &opening).filter(|_| !wants_another_round) else {
            return vec![Branch { bound: *bound, bytes, node }];
        };
        let child = |state: SiteState| {
            let mut child = Node { is_root: false, ..node.clone() };
            child.sites[site] = state;
            Branch { bound: *bound, bytes, node: child }
        };
        vec![child(SiteState::Open), child(SiteState::Closed)]
    }

    fn holds(&self, node: &Node, solution: &Solution) -> bool {
        let agrees = |(site, state): (usize, &SiteState)| {
            *state == SiteState::Free || (*state == SiteState::Open) == solution.centres.contains(&site)
        };
        node.sites.iter().enumerate().all(agrees)
    }
}

/// Each site earns the multipliers of all its rows.
struct Relaxation<'a> {
    cover: &'a Cover,
    columns: Lists<u32>,
    choice: SiteChoice,
    /// Its profits are those at the best multipliers.
    best_choice: SiteChoice,
    /// The share of the latest iterations that chose each site.
    opening: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(cover: &'a Cover, slots: Slots) -> Self {
        let choice = SiteChoice::new(&cover.sites, slots);
        let opening = vec![0.0; cover.sites.len()];
        Self { cover, columns: cover.columns(), best_choice: choice.clone(), choice, opening }
    }

    /// A row's scale is its penalty. For one that must be covered it is its share of its cheapest site, or else the
    /// largest scale of any row.
    fn steps(&self) -> Steps {
        let Cover { rows, penalties, costs, .. } = self.cover;
        let share = |&site: &u32| costs[site as usize] / self.columns[site as usize].len() as f64;
        let scale = |(sites, &penalty): (&[u32], &f64)| {
            if penalty.is_finite() { penalty } else { sites.iter().map(share).fold(f64::INFINITY, f64::min) }
        };
        let mut scales: Vec<f64> = rows.iter().zip(penalties).map(scale).collect();
        let largest = scales.iter().copied().fold(0.0, f64::max);
        for scale in scales.iter_mut().filter(|scale| **scale == 0.0) {
            *scale = if largest > 0.0 { largest } else { 1.0 };
        }
        Steps::for_covering(scales, penalties.clone())
    }
}

impl Subproblem for Relaxation<'_> {
    fn solve(&mut self, multipliers: &[f64], subgradient: &mut [f64], _: &Monitor) -> f64 {
        let costs = &self.cover.costs;
        self.choice.reset_profits(|site| costs[site]);
        for (sites, &multiplier) in self.cover.rows.iter().zip(multipliers) {
            // Most rows are covered more than once, and so have no multiplier.
            if multiplier > 0.0 {
                for &site in sites {
                    self.choice.profits[site as usize] += multiplier;
                }
            }
        }
        self.choice.choose();
        subgradient.fill(1.0);
        for site in self.choice.centres() {
            for &row in &self.columns[site] {
                subgradient[row as usize] -= 1.0;
            }
        }
        self.choice.bound(|site| costs[site], self.cover.constant, multipliers)
    }

    fn record(&mut self, iteration: usize, is_best: bool) {
        if is_best {
            self.best_choice.profits.copy_from_slice(&self.choice.profits);
        }
        self.choice.update_opening(&mut self.opening, iteration);
    }
}
