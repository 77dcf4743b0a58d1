//! Branch and bound on the sites, for centres without capacities.
//!
//! Each client simply takes its cheapest open site, so the search only decides the sites. Once few sets of
//! centres are left it enumerates them, and solves the assignment of each survivor exactly. The bound and
//! the fixing of sites follow Beasley (1993), "Lagrangean heuristics for location problems".

mod dive;
mod enumerate;
mod gaps;
mod lists;
mod relax;
mod sifting;
mod swap;

use std::collections::HashSet;
use std::rc::Rc;

use lists::LinkLists;
use relax::Relaxation;
use surefoot_model::sites::Placement;
use swap::SwapSearch;

use super::choice::{most_fractional, most_often_open};
use super::linear::LinearBound;
use super::linearisation::Linearisation;
use super::node::{self, Cutoff, Extra, Progress};
use super::sites::{SiteState, Slots, count_in, count_sets, root_states};
use super::tuning::Tuning;
use super::{assign, start};
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Outcome, Solution};
use crate::search::{Branch, Tree, search};

/// An assignment search that only looks for an incumbent gets so many nodes.
const HEURISTIC_NODES: usize = 12;
/// Below the root, swaps cost more than a relaxation and seldom win, so only one in so many nodes tries them.
const SWAP_PERIOD: usize = 8;
/// With many centres, one in so many rounds of the root dives for an incumbent, and one in so many other nodes.
const ROOT_DIVE_PERIOD: usize = 3;
const DIVE_PERIOD: usize = 32;
/// The lists are then short and the gap is small, so a relaxation gets so many times the usual iterations.
const MANY_CENTRES_EFFORT: usize = 2;
/// At most so many sets of centres are remembered as tried.
const MAX_REMEMBERED_SETS: usize = 10_000;

/// Searches from the root, with the incumbent, the bound and the node count of an earlier search.
pub fn solve(
    tuning: Tuning,
    problem: &Placement,
    omega: f64,
    so_far: Outcome,
    monitor: &mut Monitor,
) -> Outcome {
    let mut tree = SiteTree {
        problem,
        omega,
        tuning,
        cutoff: Cutoff::new(problem, omega),
        centres: Vec::new(),
        tried: HashSet::new(),
        nodes: 0,
    };
    let mut best = so_far.best;
    monitor.begin_phase("first solution");
    let mut root = tree.root(&mut best, monitor);
    root.bound = root.bound.max(so_far.bound);
    monitor.earlier_nodes = so_far.iterations;
    monitor.begin_phase("root bound");
    search(&mut tree, root, best, monitor)
}

type Node = node::Node<Inherited>;

/// What a node hands down to save its children work.
#[derive(Clone, Default)]
struct Inherited {
    /// This is `None` if the links must be priced anew.
    lists: Option<Rc<LinkLists>>,
    /// Each site's priority for the next shortlist. It is empty while all sites are listed.
    priorities: Rc<Vec<f64>>,
}

impl Extra for Inherited {
    fn bytes(&self) -> usize {
        size_of_val(&self.priorities[..])
    }
}

/// The priced links of one round.
struct Pricing<'a> {
    lists: Rc<LinkLists>,
    /// The memory that the lists add to that of the node's ancestors.
    new_bytes: usize,
    /// This is `None` if the lists have all the sites.
    shortlist: Option<Shortlist<'a>>,
}

struct Shortlist<'a> {
    /// The node's sites, with those closed that are not listed.
    sites: Vec<SiteState>,
    /// The prices of all links, listed or not.
    linear: LinearBound<'a>,
}

impl Pricing<'_> {
    fn of_all_sites(lists: LinkLists) -> Self {
        Self { new_bytes: lists.bytes(), lists: Rc::new(lists), shortlist: None }
    }

    fn has_all_sites(&self) -> bool {
        self.shortlist.is_none()
    }

    fn listed_sites<'s>(&'s self, sites: &'s [SiteState]) -> &'s [SiteState] {
        self.shortlist.as_ref().map_or(sites, |shortlist| &shortlist.sites)
    }

    /// The cheapest unlisted site of the first client that has no listed link.
    fn missing_site(&self, sites: &[SiteState]) -> Option<usize> {
        let shortlist = self.shortlist.as_ref()?;
        let client = (0..self.lists.by_client.len()).find(|&client| self.lists.range(client).is_none())?;
        let (edge, _) = shortlist.linear.cheapest(client, |site| sites[site] != shortlist.sites[site])?;
        Some(edge.site)
    }
}

struct SiteTree<'a> {
    problem: &'a Placement<'a>,
    omega: f64,
    tuning: Tuning,
    cutoff: Cutoff,
    /// The incumbent's centres, or the best guess while there is no incumbent.
    centres: Vec<usize>,
    tried: HashSet<Vec<usize>>,
    nodes: usize,
}

impl Tree for SiteTree<'_> {
    type Node = Node;

    fn expand(
        &mut self,
        mut node: Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Node>> {
        let Self { problem, omega, .. } = *self;
        self.nodes += 1;
        let Some(slots) = Slots::of(&node.sites, problem.k) else { return Vec::new() };
        if let Some(centres) = enumerate::only_set(&node.sites, slots) {
            assign::solve(problem, omega, &centres, None, best, monitor);
            return Vec::new();
        }
        let Some(pricing) = self.price(&node, monitor) else { return Vec::new() };
        if pricing.has_all_sites() && slots.ways() <= self.tuning.few_sets {
            enumerate::all_sets(problem, omega, &pricing.lists, &node.sites, best, monitor);
            return Vec::new();
        }

        let Some(relaxed) = self.relax(&mut node, slots, &pricing, best, monitor) else {
            // A shortlist has more sites than k needs, so it lacks a solution only if a client has no listed
            // link. An unlisted site may serve that client, so the node branches on one of those.
            let Some(site) = pricing.missing_site(&node.sites) else { return Vec::new() };
            return node.branch_on_site(site).into_iter().map(|child| child.into_branch(*bound)).collect();
        };
        // The ceiling of a shortlist says nothing about the sites that are not on it.
        let ceiling = if pricing.has_all_sites() { pricing.lists.ceiling } else { f64::INFINITY };
        let target = self.cutoff.target(best, ceiling);
        let Some(progress) = node.end_round(bound, relaxed.bound, target, monitor) else { return Vec::new() };
        relaxed.choice.fix_sites(progress.fixing_threshold, &mut node.sites);

        let children = self.branch_or_enumerate(node, &pricing, &relaxed, progress, best, monitor);
        let count = children.len();
        let mut branches = Vec::with_capacity(count);
        for child in children {
            let mut branch = child.into_branch(*bound);
            if branch.node.extra.lists.is_some() {
                branch.bytes += pricing.new_bytes / count;
            }
            branches.push(branch);
        }
        branches
    }

    fn holds(&self, node: &Node, solution: &Solution) -> bool {
        node.holds(self.problem, solution)
    }
}

impl<'a> SiteTree<'a> {
    /// Looks for a first solution by swaps, and returns the root.
    fn root(&mut self, best: &mut Incumbent, monitor: &mut Monitor) -> Branch<Node> {
        let mut node = Node::root(root_states(self.problem), Inherited::default());
        let nominal = LinearBound::nominal(self.problem);
        self.centres = start::spread_centres(&nominal, &node.sites, monitor);
        let bound = start::cheapest_links_bound(&nominal, &node.sites, self.tuning.few_links, monitor);
        if let Some(pricing) = self.price(&node, monitor) {
            self.improve(self.centres.clone(), &pricing, &node.sites, best, monitor);
            if self.omega == 0.0 && pricing.has_all_sites() {
                node.extra.lists = Some(pricing.lists);
            }
        } else {
            self.try_centres(self.centres.clone(), best, monitor);
        }
        node.linearisation = Linearisation::at_incumbent(self.problem, self.omega, best);
        Branch { bound, bytes: 0, node }
    }

    /// Swaps centres under the linear prices, then assigns the clients under the true objective.
    fn improve(
        &mut self,
        centres: Vec<usize>,
        pricing: &Pricing,
        sites: &[SiteState],
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) {
        let swaps = SwapSearch::new(self.problem, &pricing.lists, pricing.listed_sites(sites));
        let centres = swaps.improve(centres, monitor);
        self.try_centres(centres, best, monitor);
    }

    fn try_centres(&mut self, mut centres: Vec<usize>, best: &mut Incumbent, monitor: &mut Monitor) {
        centres.sort_unstable();
        if self.tried.len() >= MAX_REMEMBERED_SETS || self.tried.insert(centres.clone()) {
            assign::solve(self.problem, self.omega, &centres, Some(HEURISTIC_NODES), best, monitor);
        }
        self.centres = best.solution.as_ref().map_or(centres, |solution| solution.centres.clone());
    }

    /// Prices the node's links, unless it has inherited them. Returns `None` if the run ends first.
    fn price(&self, node: &Node, monitor: &Monitor) -> Option<Pricing<'a>> {
        if monitor.halted().is_some() {
            return None;
        }
        if let Some(lists) = &node.extra.lists {
            // Narrowing costs a copy, which pays once half the sites are fixed.
            if 2 * count_in(&node.sites, SiteState::Free) > lists.free_sites {
                return Some(Pricing { lists: Rc::clone(lists), new_bytes: 0, shortlist: None });
            }
            return Some(Pricing::of_all_sites(lists.narrowed(self.problem, &node.sites)));
        }
        let linear = node.linearisation.bound(self.problem, self.omega, monitor)?;
        let limits = sifting::price_limits(self.tuning, &linear, &self.centres, &node.multipliers, monitor)?;
        let priorities = &node.extra.priorities;
        let Some(sites) =
            sifting::shortlist(self.tuning, &linear, &node.sites, &limits, &self.centres, priorities)
        else {
            return Some(Pricing::of_all_sites(LinkLists::new(&linear, &node.sites, &limits, monitor)?));
        };
        let lists = LinkLists::new(&linear, &sites, &limits, monitor)?;
        Some(Pricing {
            new_bytes: lists.bytes(),
            lists: Rc::new(lists),
            shortlist: Some(Shortlist { sites, linear }),
        })
    }

    /// Relaxes the node, and tries the relaxation's centres as an incumbent. Returns `None` if the listed
    /// sites hold no solution, or if the run ends first.
    fn relax(
        &mut self,
        node: &mut Node,
        slots: Slots,
        pricing: &Pricing,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Option<Relaxation> {
        let mut goal = node.goal(self.cutoff.target(best, pricing.lists.ceiling));
        let has_many_centres = pricing.has_all_sites() && slots.least >= self.tuning.many_centres;
        if has_many_centres {
            goal.iterations *= MANY_CENTRES_EFFORT;
        }
        let listed = pricing.listed_sites(&node.sites);
        let likely_centres = self.centres.len().clamp(slots.least, slots.most).max(1);
        let mut relaxed = relax::solve(
            self.problem,
            &pricing.lists,
            listed,
            likely_centres,
            &mut node.multipliers,
            goal,
            monitor,
        )?;
        if relaxed.bound < goal.target && (node.is_root() || self.nodes.is_multiple_of(SWAP_PERIOD)) {
            if node.is_root() && pricing.has_all_sites() {
                let centres = most_often_open(listed, &relaxed.opening, relaxed.centres.len());
                self.improve(centres, pricing, &node.sites, best, monitor);
            }
            self.improve(relaxed.centres.clone(), pricing, &node.sites, best, monitor);
        }
        let dive_period = if node.is_root() { ROOT_DIVE_PERIOD } else { DIVE_PERIOD };
        // The swaps may have lowered the target.
        let target = node.goal(self.cutoff.target(best, pricing.lists.ceiling)).target;
        if has_many_centres
            && relaxed.bound < target
            && self.nodes.is_multiple_of(dive_period)
            && let Some(centres) = dive::dive(
                self.problem,
                &pricing.lists,
                node.sites.clone(),
                node.multipliers.clone(),
                target,
                monitor,
            )
        {
            self.improve(centres, pricing, &node.sites, best, monitor);
        }
        // Only a bound over all the sites is valid for the node.
        if let Some(Shortlist { linear, .. }) = &pricing.shortlist {
            relaxed.choice =
                sifting::choose_among_all(linear, &node.sites, slots, &node.multipliers, monitor)?;
            relaxed.bound = relaxed.choice.bound(
                |site| self.problem.costs.fixed_cost(site),
                linear.constant,
                &node.multipliers,
            );
            node.extra.priorities = Rc::new(sifting::priorities(&relaxed.choice.profits, &relaxed.opening));
        }
        Some(relaxed)
    }

    /// Returns the node's children. It has none if its sets of centres are few enough to be enumerated here.
    fn branch_or_enumerate(
        &self,
        mut node: Node,
        pricing: &Pricing,
        relaxed: &Relaxation,
        progress: Progress,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Node> {
        let Self { problem, omega, .. } = *self;
        let lists = &pricing.lists;
        // Each round has another shortlist, so one that gains nothing says little about the next.
        let repeats = node.wants_another_round(progress)
            || (!pricing.has_all_sites() && node.is_root_with_rounds_left());
        let prices_changed = node.move_tangent(problem, omega, &relaxed.assignment, progress);
        // The parts of a split have other chords, so they must not inherit these lists.
        node.extra.lists = None;
        let parts = node.split_interval(problem, lists.looseness, &relaxed.assignment, progress, best);

        let work = count_sets(&node.sites, problem.k) * problem.client_count() as f64;
        let expects_better_prices = repeats && (prices_changed || parts.is_some());
        if pricing.has_all_sites() && work <= self.tuning.max_enumeration_work && !expects_better_prices {
            enumerate::all_sets(problem, omega, lists, &node.sites, best, monitor);
            return Vec::new();
        }
        if let Some(parts) = parts {
            return parts;
        }
        if pricing.has_all_sites() && !prices_changed && !lists.are_too_short_for(&node.multipliers) {
            node.extra.lists = Some(Rc::clone(lists));
        }
        let near_gap =
            || gaps::branching_site(lists, &node.sites, &node.multipliers, &relaxed.opening, &self.centres);
        if !repeats && let Some(site) = near_gap().or_else(|| most_fractional(&node.sites, &relaxed.opening))
        {
            return node.branch_on_site(site);
        }
        vec![node]
    }
}
