//! A goal with its problem: what a plan scores, and how centres become a plan.

use std::sync::Arc;

use surefoot_model::graph::Lists;
use surefoot_model::sites::measure::just_within;
use surefoot_model::sites::{Edge, Goal, Placement};

use crate::median::cover::Cover;
use crate::median::{SiteState, root_states};
use crate::outcome::{Incumbent, Solution};

#[derive(Clone, Copy)]
pub struct Aim<'a> {
    pub problem: &'a Placement<'a>,
    /// Any goal but the total cost.
    pub goal: Goal,
    /// It is infinite if the question has none.
    pub reach: f64,
    /// Each client's mean demand, for the goals that count it.
    pub demands: &'a [f64],
    /// A link's allowance. For the goal on-time, its chance of being late.
    pub measure: &'a dyn Fn(Edge) -> f64,
}

impl<'a> Aim<'a> {
    /// Otherwise a client that has no link to any centre is simply not reached.
    pub fn needs_centre_for_all(&self) -> bool {
        !self.goal.counts_demand() || !self.problem.capacities.is_empty() || self.problem.max_cost < f64::MAX
    }

    pub fn is_reached(&self, edge: Edge) -> bool {
        (self.measure)(edge) <= just_within(self.reach)
    }

    /// Whether the goal lets this link serve its client.
    pub fn allows(&self, edge: Edge) -> bool {
        self.goal.counts_demand() || self.is_reached(edge)
    }

    /// What a link adds to the objective. Under the goal worst, the largest of these is the objective.
    pub fn link_cost(&self, edge: Edge) -> f64 {
        match self.goal {
            Goal::Cover if !self.is_reached(edge) => self.demands[edge.client],
            Goal::OnTime => self.demands[edge.client] * (self.measure)(edge),
            Goal::Worst => (self.measure)(edge),
            _ => 0.0,
        }
    }

    pub fn site_cost(&self, site: usize) -> f64 {
        match self.goal {
            Goal::Fewest if self.problem.costs.has_fixed_costs() => self.problem.costs.fixed_cost(site),
            Goal::Fewest => 1.0,
            _ => 0.0,
        }
    }

    /// A solution's objective. It need not keep the question's limits.
    pub fn value(&self, solution: &Solution) -> f64 {
        let links = self.problem.edges(&solution.items);
        if self.goal == Goal::Worst {
            return links.map(|edge| self.link_cost(edge)).fold(f64::NEG_INFINITY, f64::max);
        }
        // A client that has no centre is missed with all its demand.
        let mut costs = if self.goal.counts_demand() { self.demands.to_vec() } else { Vec::new() };
        if !costs.is_empty() {
            for edge in links {
                costs[edge.client] = self.link_cost(edge);
            }
        }
        costs.extend(solution.centres.iter().map(|&site| self.site_cost(site)));
        costs.iter().fold(0.0, |sum, cost| sum + cost)
    }

    /// The client's link of least measure to these centres. A tie goes to the shorter link.
    pub fn best_link(&self, client: usize, centres: &[usize]) -> Option<Edge> {
        let links = centres.iter().filter_map(|&site| self.problem.link(client, site));
        let measured = links.map(|edge| ((self.measure)(edge), edge));
        let (_, best) =
            measured.min_by(|(a, x), (b, y)| a.total_cmp(b).then(x.length.total_cmp(&y.length)))?;
        Some(best)
    }

    /// Gives each client its best centre, after adding centres while there are too few. Each further one is the best
    /// site of the client that is served worst. There is no solution if that leaves out a client who needs a centre.
    pub fn plan(&self, mut centres: Vec<usize>) -> Incumbent {
        let problem = self.problem;
        let [least, _] = problem.k;
        let mut links: Vec<Option<Edge>> =
            (0..problem.client_count()).map(|client| self.best_link(client, &centres)).collect();
        let mut free: Vec<usize> = Vec::new();
        if centres.len() < least {
            let states = root_states(problem);
            free.extend(
                (0..states.len())
                    .filter(|site| states[*site] != SiteState::Closed && !centres.contains(site)),
            );
        }
        let measure = |link: &Option<Edge>| link.map_or(f64::INFINITY, self.measure);
        let mut can_gain = vec![true; links.len()];
        while centres.len() < least {
            let worst = (0..links.len())
                .filter(|&client| can_gain[client])
                .max_by(|&a, &b| measure(&links[a]).total_cmp(&measure(&links[b])));
            let site =
                worst.and_then(|client| self.best_link(client, &free)).map_or(free[0], |edge| edge.site);
            if let Some(client) = worst {
                can_gain[client] = false;
            }
            free.retain(|&other| other != site);
            centres.push(site);
            for (client, link) in links.iter_mut().enumerate() {
                let new = problem.link(client, site);
                if new.is_some() && measure(&new) < measure(link) {
                    *link = new;
                }
            }
        }
        let is_served = |link: &Option<Edge>| link.is_some_and(|edge| self.allows(edge));
        if self.needs_centre_for_all() && !links.iter().all(is_served) {
            return Incumbent::none();
        }
        centres.sort_unstable();
        self.scored(links.into_iter().flatten().map(|edge| edge.link), centres)
    }

    /// The solution with these links and these sorted centres.
    pub fn scored(&self, links: impl IntoIterator<Item = usize>, centres: Vec<usize>) -> Incumbent {
        let solution = Solution::with_centres(self.problem.items(links, &centres), centres);
        let mut plan = Incumbent::none();
        plan.offer(self.value(&solution), solution);
        plan
    }

    /// The same for the solution of a problem that has these links, but other costs.
    pub fn rescored(&self, solution: &Solution) -> Incumbent {
        self.scored(solution.items[..self.problem.client_count()].iter().copied(), solution.centres.clone())
    }

    /// Visits a client's links that are within the highest cost, to the sites that are not ruled out.
    pub fn visit_links(&self, client: usize, visit: impl FnMut(Edge)) {
        let Placement { costs, max_cost, excluded, .. } = self.problem;
        costs.lengths.within(client, *max_cost, |site| excluded.binary_search(&site).is_err(), visit);
    }

    /// A covering problem with no rows yet.
    pub fn empty_cover(&self) -> Cover {
        let sites = root_states(self.problem);
        let [least, most] = self.problem.k;
        // Too few centres are made up later, unless it matters which are added. Every cover has one at least.
        let least = if self.goal == Goal::Fewest && least > 1 { least } else { 0 };
        Cover {
            rows: Lists::default(),
            penalties: Vec::new(),
            costs: (0..sites.len()).map(|site| self.site_cost(site)).collect(),
            sites,
            k: [least, most],
            constant: 0.0,
        }
    }

    /// The k-median problem whose total cost is this goal's objective. The goal worst has none.
    pub fn as_median(&self) -> Placement<'a> {
        let problem = self.problem;
        let allowed = problem.costs.restricted(|edge| self.allows(edge));
        let means = (0..allowed.lengths.links).map(|link| self.link_cost(problem.edge(link))).collect();
        let sites = if self.goal == Goal::Fewest { problem.site_count() } else { 0 };
        let fixed_costs = (0..sites).map(|site| self.site_cost(site)).collect();
        Placement { costs: Arc::new(allowed.repriced(means, fixed_costs)), ..problem.clone() }
    }
}
