//! Branch and bound for centres with capacities, where no client is split between centres.
//!
//! Each site's part of the Lagrangian relaxation is a knapsack, as in Holmberg, Rönnqvist and Yuan (1999),
//! "An exact algorithm for the capacitated facility location problems with single sourcing". A node fixes
//! sites and bans links by their reduced costs. It branches on a site while one is fractional, and then on a
//! client's link. A node in which every client has one link left is a solution.
//!
//! The capacity constraint enters in three places. `domain` drops the links that cannot fit, `relax` packs
//! the knapsacks, and the heuristics in `greedy` and `repair` offer only plans that fit. Where a centre must
//! keep a margin for busy days, `cuts` turns that into knapsacks.

mod cuts;
mod depots;
mod domain;
mod greedy;
mod knapsack;
mod relax;
mod repair;
mod transport;

use depots::Transported;
use domain::{AllLinks, Banned, Domain, PricedLink};
use relax::Relaxation;
use repair::Plan;
use surefoot_model::covariance::Sparse;
use surefoot_model::error::{Remedy, Result};
use surefoot_model::limits;
use surefoot_model::math::common_divisor;
use surefoot_model::sites::Placement;

use super::choice::most_fractional;
use super::linear::{LinearBound, ceiling};
use super::node::{self, Cutoff};
use super::sites::{SiteState, root_states, sites_in};
use super::tuning::Tuning;
use super::{assign, start};
use crate::monitor::{Monitor, Snapshot};
use crate::outcome::{Incumbent, Outcome, Solution, Status};
use crate::search::{Branch, Tree, search};

/// Below the root, only one in so many nodes looks for an incumbent.
const REPAIR_PERIOD: usize = 4;
/// A site counts as fractional if its opening is at least this far from 0 and from 1.
const MIN_SITE_FRACTION: f64 = 0.1;
/// A link's share counts as at least this far from 0 and from 1, so that the loads decide between whole
/// shares.
const MIN_LINK_FRACTION: f64 = 1e-3;

/// Refuses a problem that is too large, since the search keeps every allowed link in memory.
pub fn check_size(problem: &Placement) -> Result<()> {
    let lengths = &problem.costs.lengths;
    if lengths.links <= limits::CAPACITATED_LINKS || !problem.is_capacitated() {
        return Ok(());
    }
    let mut count = lengths.links;
    if problem.max_cost < f64::MAX {
        count = 0;
        for client in 0..lengths.clients {
            lengths.within(client, problem.max_cost, |_| true, |_| count += 1);
        }
    }
    limits::check(count, limits::CAPACITATED_LINKS, "links under capacities").map_err(|error| {
        error
            .remedy(Remedy::setting("max-cost", "forbid the long links"))
            .remedy(Remedy::file("sites", "give fewer candidate sites"))
    })
}

/// A solution that is found at once, if the greedy heuristic gives one.
pub fn greedy_solution(problem: &Placement, monitor: &Monitor) -> Option<Solution> {
    let mut best = Incumbent::none();
    greedy::first_centres(&LinearBound::nominal(problem), 0.0, &root_states(problem), &mut best, monitor);
    best.solution
}

pub fn solve(
    tuning: Tuning,
    problem: &Placement,
    omega: f64,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    monitor.begin_phase("first solution");
    let problem = &with_usable_capacities(problem);

    let sites = root_states(problem);
    let nominal = LinearBound::nominal(problem);
    let centres = greedy::first_centres(&nominal, omega, &sites, &mut best, monitor);
    let bound = start::cheapest_links_bound(&nominal, &sites, usize::MAX, monitor);
    // Improving the first plan can take long, and the page keeps only what it was shown.
    monitor.report(&Snapshot::new(0, &best, bound.min(best.value)));
    let Some(all_links) = domain::all_links(problem, monitor) else {
        let reason = if bound == f64::INFINITY { None } else { monitor.halted() };
        return Outcome::new(best, bound, 0, reason.unwrap_or(Status::Infeasible));
    };
    let mut tree =
        CapacityTree { problem, omega, tuning, cutoff: Cutoff::new(problem, omega), all_links, nodes: 0 };
    tree.repair(&nominal, centres, &vec![None; problem.client_count()], &mut best, monitor);

    monitor.begin_phase("root bound");
    // The first plan is too rough to put the tangent at, so the first round prices the links at their means.
    let node = Node::root(sites, Banned::none(&tree.all_links));
    search(&mut tree, Branch { bound, bytes: 0, node }, best, monitor)
}

/// Whole loads add up only to multiples of their common divisor. The bounds are tighter without the room above those.
fn with_usable_capacities<'a>(problem: &Placement<'a>) -> Placement<'a> {
    let mut usable = problem.clone();
    if problem.margins.is_none() && problem.loads.iter().all(|load| load.fract() == 0.0) {
        let step = problem.loads.iter().copied().fold(0.0, common_divisor).max(1.0);
        for (site, capacity) in usable.capacities.iter_mut().enumerate() {
            *capacity = capacity.min(step * (problem.room(site) / step).floor());
        }
    }
    usable
}

/// A node's `extra` holds the links that it has banned.
type Node = node::Node<Banned>;

struct CapacityTree<'a> {
    problem: &'a Placement<'a>,
    omega: f64,
    tuning: Tuning,
    cutoff: Cutoff,
    all_links: AllLinks,
    nodes: usize,
}

impl Tree for CapacityTree<'_> {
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
        let Some(linear) = node.linearisation.bound(problem, omega, monitor) else { return Vec::new() };
        let Some(domain) = Domain::new(&linear, &self.all_links, &mut node.sites, &node.extra, monitor)
        else {
            return Vec::new();
        };
        if domain.clients.is_empty() {
            self.offer_leaf(&domain, &node.sites, best);
            return Vec::new();
        }

        let ceiling = ceiling(problem, domain.constant, &node.sites, domain.price_ranges());
        if let Some(transport) = self.transport(&domain, &node.sites, monitor) {
            let relaxed = Transported { linear: &linear, domain: &domain, transport, ceiling };
            return self.expand_by_transport(node, &relaxed, bound, best, monitor);
        }
        let goal = node.goal(self.cutoff.target(best, ceiling));
        let mut relaxed =
            Relaxation::solve(problem, &domain, &node.sites, &mut node.multipliers, goal, monitor);
        let wants_repair = node.is_root() || self.nodes.is_multiple_of(REPAIR_PERIOD);
        if relaxed.bound < goal.target && wants_repair && monitor.halted().is_none() {
            self.repair_relaxed(&linear, &domain, &relaxed, &node.sites, best, monitor);
        }
        let target = self.cutoff.target(best, ceiling);
        let Some(progress) = node.end_round(bound, relaxed.bound, target, monitor) else { return Vec::new() };
        relaxed.fix(&node.multipliers, progress.fixing_threshold, &mut node.sites, &mut node.extra, monitor);
        if monitor.must_end() {
            return Vec::new();
        }

        let assignment = self.relaxed_assignment(&domain, &relaxed.shares);
        node.move_tangent(problem, omega, &assignment, progress);
        let children = if let Some(parts) =
            node.split_interval(problem, linear.looseness, &assignment, progress, best)
        {
            parts
        } else if node.wants_another_round(progress) {
            vec![node]
        } else if let Some(site) = branching_site(&node.sites, &domain, &relaxed) {
            node.branch_on_site(site)
        } else {
            self.branch_on_link(&node, &domain, &relaxed.shares)
        };
        children.into_iter().map(|child| child.into_branch(*bound)).collect()
    }

    fn holds(&self, node: &Node, solution: &Solution) -> bool {
        let keeps_link = |client: usize| {
            let is_used = |id: usize| self.all_links.flat()[id].link as usize == solution.items[client];
            self.all_links.span(client).any(|id| is_used(id) && !node.extra.contains(id))
        };
        node.holds(self.problem, solution) && (0..self.all_links.len()).all(keeps_link)
    }
}

impl CapacityTree<'_> {
    /// The problem's number for a link.
    fn link_number(&self, link: &PricedLink) -> usize {
        self.all_links.flat()[link.id as usize].link as usize
    }

    /// Offers plans that fit. They start from these centres, with each client at its preferred site if it has
    /// one.
    fn repair(
        &self,
        linear: &LinearBound,
        centres: Vec<usize>,
        preferred: &[Option<usize>],
        best: &mut Incumbent,
        monitor: &Monitor,
    ) {
        if let Some(plan) = Plan::new(linear, centres, preferred) {
            plan.improve(self.omega, best, monitor);
        }
    }

    /// Starts from the relaxation's sites, with each client at the cheapest of those that take it.
    fn repair_relaxed(
        &self,
        linear: &LinearBound,
        domain: &Domain,
        relaxed: &Relaxation,
        sites: &[SiteState],
        best: &mut Incumbent,
        monitor: &Monitor,
    ) {
        let mut cheapest = domain.fixed_links.clone();
        for item in relaxed.packed_items() {
            let link = domain.links.flat()[item.position as usize];
            let client = domain.clients[item.row as usize];
            if cheapest[client].is_none_or(|known| link.price < known.price) {
                cheapest[client] = Some(link);
            }
        }
        let preferred: Vec<_> = cheapest.iter().map(|link| link.map(|link| link.site as usize)).collect();
        let choice = &relaxed.choice;
        let centres =
            greedy::add_needed_sites(self.problem, choice.centres().collect(), sites, &choice.profits);
        self.repair(linear, centres, &preferred, best, monitor);
    }

    /// Every client has its link. Any further centres serve nobody, so the cheapest will do.
    fn offer_leaf(&self, domain: &Domain, sites: &[SiteState], best: &mut Incumbent) {
        let costs = &self.problem.costs;
        let mut free = sites_in(sites, SiteState::Free);
        free.sort_by(|&a, &b| costs.fixed_cost(a).total_cmp(&costs.fixed_cost(b)));
        let mut centres = sites_in(sites, SiteState::Open);
        centres.extend(&free[..domain.slots.least]);
        centres.sort_unstable();
        let links: Vec<usize> =
            domain.fixed_links.iter().flatten().map(|link| self.link_number(link)).collect();
        if self.problem.keeps_margins(self.problem.edges(&links)) {
            assign::offer(self.problem, self.omega, links, centres, best);
        }
    }

    /// Each link's share in the relaxation. Only the risk needs it, so it is empty at Ω = 0.
    fn relaxed_assignment(&self, domain: &Domain, shares: &[f64]) -> Sparse {
        let mut assignment = Sparse::new();
        if self.omega > 0.0 {
            for (link, &share) in domain.links.flat().iter().zip(shares) {
                if share > 0.0 {
                    assignment.push((self.link_number(link), share));
                }
            }
            for link in domain.fixed_links.iter().flatten() {
                assignment.push((self.link_number(link), 1.0));
            }
        }
        assignment
    }

    /// One client either takes its link with the largest share, or does not. That client is chosen by how
    /// fractional this share is, and by its load.
    fn branch_on_link(&self, node: &Node, domain: &Domain, shares: &[f64]) -> Vec<Node> {
        let id_at = |position: usize| domain.links.flat()[position].id as usize;
        let mut chosen = None;
        let mut highest_score = f64::NEG_INFINITY;
        for (row, &client) in domain.clients.iter().enumerate() {
            let allowed = domain.links.span(row).filter(|&position| !node.extra.contains(id_at(position)));
            // Among equal shares, `max_by` takes the last, which in reverse is the cheapest link.
            let Some(position) = allowed.rev().max_by(|&a, &b| shares[a].total_cmp(&shares[b])) else {
                continue;
            };
            let fraction = shares[position].min(1.0 - shares[position]).max(MIN_LINK_FRACTION);
            let score = fraction * self.problem.loads[client].sqrt();
            if score.total_cmp(&highest_score).is_ge() {
                highest_score = score;
                chosen = Some((client, id_at(position)));
            }
        }
        let Some((client, id)) = chosen else { return Vec::new() };

        let mut with_link = node.child();
        for other in self.all_links.span(client) {
            if other != id {
                with_link.extra.insert(other);
            }
        }
        let mut without_link = node.child();
        without_link.extra.insert(id);
        vec![with_link, without_link]
    }
}

/// The most fractional site, if it is worth branching on.
fn branching_site(sites: &[SiteState], domain: &Domain, relaxed: &Relaxation) -> Option<usize> {
    let site = most_fractional(sites, &relaxed.opening)?;
    if !(MIN_SITE_FRACTION..1.0 - MIN_SITE_FRACTION).contains(&relaxed.opening[site]) {
        return None;
    }
    // Sites without clients stand in for each other, so deciding one of them gains nothing.
    let mut links = domain.links.flat().iter().zip(&relaxed.shares);
    let has_clients = links.any(|(link, &share)| link.site as usize == site && share > 0.0);
    (has_clients && domain.clients.len() > domain.slots.most).then_some(site)
}
