//! Centres that minimise a quantile or a tail mean of the totals on the observed days.
//!
//! A *mixture* is a weighted mean of days. It makes an ordinary k-median problem, whose optimum is a
//! candidate and, for suitable weights, a lower bound. For the tail mean these weights are the dual variables
//! of the LP in Rockafellar and Uryasev (2000), "Optimization of conditional value-at-risk". Swaps of centres
//! then improve the answer, and a small problem is proven by trying every set of centres.

use std::sync::Arc;

use surefoot_model::costs::Costs;
use surefoot_model::daily::{Daily, Items};
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::add_scaled;
use surefoot_model::observations::Observations;
use surefoot_model::sites::{Edge, Placement};
use surefoot_model::tail::{Tail, worst_days};

use super::ascent::Ascent;
use super::table::Mixture;
use super::{Tuning, packing};
use crate::median::{self, Slots};
use crate::monitor::{Monitor, Snapshot};
use crate::outcome::{Incumbent, Outcome, Solution, Status};
use crate::search::{Branch, Tree, search};

/// The search for one mixture's centres gets so many nodes.
const MIXTURE_NODES: usize = 30;
/// The search for the assignment after a swap gets so many nodes.
const ASSIGNMENT_NODES: usize = 3;
/// The bound for a tail mean tries so many mixtures.
const ASCENT_STEPS: usize = 25;
/// The bound for a quantile tries groups of so many days.
const GROUP_SIZES: [usize; 3] = [1, 2, 4];
/// A centre is swapped for so many of the sites that would serve its clients best.
const SWAP_CANDIDATES: usize = 8;
const MAX_SWAP_ROUNDS: usize = 10;
/// Trying every set of centres is not begun if it would read more values than this. Without a time limit,
/// it is also given up after so many.
const MAX_VALUES: f64 = 2e10;
/// The first bound reads every link on every day, if that is no more values than this.
const FEW_VALUES: usize = 300_000_000;
/// A node of an assignment's search costs about as much as reading its links this often.
const READINGS_PER_NODE: f64 = 150.0;
/// Halving one client's links gains little, so an assignment's search soon branches on the days.
const CHAIN: Tuning = Tuning { effort: 20.0, hopeless_arcs: 0, hopeless_steps: 1e7, narrow: usize::MAX };

pub fn centres(
    problem: &Placement,
    daily: Daily,
    tail: Tail,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    let values_left = if monitor.limits.deadline.is_some() { f64::INFINITY } else { MAX_VALUES };
    let mut tree = Centres { problem, daily, tail, values_left, bound: f64::NEG_INFINITY };
    median::find_paths(problem, monitor);

    monitor.begin_phase("first solution");
    if problem.is_capacitated()
        && let Some(solution) = median::greedy_solution(problem, monitor)
    {
        tree.offer(solution, &mut best);
    }
    tree.bound = tree.wait_and_see_bound(monitor);
    tree.report(&best, monitor);
    // After the end of the run, a solution is only sought if there is none yet.
    if best.solution.is_none() || monitor.halted().is_none() {
        let by_means = tree.solve_by_means(problem, &mut best, monitor);
        if by_means.status == Status::Infeasible {
            return Outcome::infeasible();
        }
    }

    if let Some(solution) = &best.solution
        && !monitor.must_end()
    {
        monitor.begin_phase("root bound");
        let totals = daily.totals(&solution.items);
        tree.bound = tree.bound.max(tree.bound_by_mixtures(&totals, &mut best, monitor));
    }
    let bound = tree.bound;

    monitor.begin_phase("local search");
    for _ in 0..MAX_SWAP_ROUNDS {
        if bound >= best.cutoff() || !tree.swap_centres(&mut best, monitor) {
            break;
        }
    }

    let sets = Slots::new(problem.k, problem.open.len(), tree.free_from(0).count()).map_or(0.0, Slots::ways);
    if sets * tree.values_per_set() > MAX_VALUES && best.solution.is_some() {
        return Outcome::new(best, bound, 0, monitor.halted().unwrap_or(Status::Heuristic));
    }
    search(&mut tree, Branch { bound, bytes: 0, node: Vec::new() }, best, monitor)
}

struct Centres<'a> {
    problem: &'a Placement<'a>,
    daily: Daily<'a>,
    tail: Tail,
    /// How many more values the search over all sets may read.
    values_left: f64,
    /// The best bound so far.
    bound: f64,
}

impl Centres<'_> {
    /// The steps before the search can take long, and the page keeps only what it was shown.
    fn report(&self, best: &Incumbent, monitor: &Monitor) {
        monitor.report(&Snapshot::new(0, best, self.bound.min(best.value)));
    }

    fn offer(&self, solution: Solution, best: &mut Incumbent) {
        best.offer(self.tail.value(&self.daily.totals(&solution.items)), solution);
    }

    /// The sites from this one on that are neither kept open nor ruled out.
    fn free_from(&self, first: usize) -> impl Iterator<Item = usize> {
        let Placement { open, excluded, .. } = self.problem;
        (first..self.problem.site_count())
            .filter(|site| open.binary_search(site).is_err() && excluded.binary_search(site).is_err())
    }

    /// The number of values that one set of centres has: one for each link and day.
    fn values_per_set(&self) -> f64 {
        let [_, most_centres] = self.problem.k;
        (self.problem.client_count() * most_centres) as f64 * self.daily.days.count as f64
    }

    /// A client's cost on each day, if it could choose anew among these links.
    fn least_daily_costs(&self, links: &[Edge]) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; self.daily.days.count];
        let mut costs = vec![0.0; self.daily.days.count];
        for edge in links {
            costs.fill(0.0);
            self.daily.add(edge.link, &mut costs);
            for (least, &cost) in least.iter_mut().zip(&costs) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        least
    }
}

/// The lower bounds.
impl Centres<'_> {
    /// The objective if every site were open for nothing, and every client chose anew each day.
    fn wait_and_see_bound(&self, monitor: &Monitor) -> f64 {
        let problem = self.problem;
        let mut totals = vec![0.0; self.daily.days.count];
        // The clients whose links are not read add at least this.
        let unread = if problem.costs.are_never_negative_by_day() { 0.0 } else { f64::NEG_INFINITY };
        if problem.costs.lengths.links.saturating_mul(totals.len()) > FEW_VALUES {
            return unread;
        }
        for client in 0..problem.client_count() {
            if monitor.must_end_at(client) {
                return self.tail.value(&totals) + unread;
            }
            let links = problem.links_of(client);
            if links.is_empty() {
                return f64::INFINITY;
            }
            add_scaled(&mut totals, 1.0, &self.least_daily_costs(&links));
        }
        self.tail.value(&totals)
    }

    /// Solves a problem by its means, and offers its solution.
    fn solve_by_means(&self, problem: &Placement, best: &mut Incumbent, monitor: &mut Monitor) -> Outcome {
        let outcome = monitor
            .nested(Some(MIXTURE_NODES), |monitor| median::solve(problem, 0.0, Incumbent::none(), monitor));
        if let Some(solution) = &outcome.best.solution {
            self.offer(solution.clone(), best);
        }
        self.report(best, monitor);
        outcome
    }

    fn solve_mixture(&self, mixture: &Mixture, best: &mut Incumbent, monitor: &mut Monitor) -> Outcome {
        let must_end_at = |client: usize| monitor.must_end_at(client);
        let Some(costs) = self.problem.costs.on_mixture(self.daily.days, mixture, must_end_at) else {
            return Outcome::new(Incumbent::none(), f64::NEG_INFINITY, 0, Status::Stopped);
        };
        self.solve_by_means(&Placement { costs: Arc::new(costs), ..self.problem.clone() }, best, monitor)
    }

    /// A tail mean is at least the mean under any mixture in which no day weighs more than it does in the
    /// tail. `totals` are the daily totals of a good solution, which show the days to start from.
    fn bound_by_mixtures(&self, totals: &[f64], best: &mut Incumbent, monitor: &mut Monitor) -> f64 {
        let max_weight = match self.tail {
            Tail::Quantile { late: 0 } => 1.0,
            Tail::Quantile { late } => return self.bound_by_groups(late, totals, best, monitor),
            Tail::Mean { days } => 1.0 / days,
        };
        let mut ascent = Ascent::over_all(self.tail, totals, max_weight);
        for _ in 0..ASCENT_STEPS {
            let outcome = self.solve_mixture(&ascent.trial(), best, monitor);
            let Some(solution) = &outcome.best.solution else { break };
            ascent.advance(outcome.bound, &self.daily.totals(&solution.items));
            if ascent.bound >= best.cutoff() || monitor.must_end() {
                break;
            }
        }
        ascent.bound
    }

    /// Of `late + 1` separate groups of days, one holds no late day, so its mean is at most the quantile. The
    /// least of the groups' bounds is therefore a bound.
    fn bound_by_groups(
        &self,
        late: usize,
        totals: &[f64],
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> f64 {
        let worst_first = worst_days(totals, usize::MAX);
        let groups = late + 1;
        let mut bound = f64::NEG_INFINITY;
        for size in GROUP_SIZES {
            if size * groups > worst_first.len() {
                break;
            }
            let mut least = f64::INFINITY;
            for group in (0..groups).rev() {
                if monitor.must_end() {
                    return bound;
                }
                if least > bound {
                    // The days are dealt back and forth, which makes the groups alike.
                    let day = |round: usize| {
                        let turn = if round.is_multiple_of(2) { group } else { late - group };
                        worst_first[round * groups + turn]
                    };
                    let mixture = (0..size).map(|round| (day(round), 1.0 / size as f64)).collect();
                    least = least.min(self.solve_mixture(&mixture, best, monitor).bound);
                }
            }
            bound = bound.max(least);
        }
        bound
    }
}

/// The assignment to given centres.
impl Centres<'_> {
    /// Offers the best assignment to these centres. Without capacities, that is a route through a chain of
    /// the links. Returns the search's outcome, or `None` if no search was needed or the run ended before it.
    fn assign(
        &self,
        mut centres: Vec<usize>,
        node_limit: Option<usize>,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Option<Outcome> {
        let problem = self.problem;
        centres.sort_unstable();
        let fixed_cost = problem.fixed_cost(&centres);
        let choices = self.links_to(&centres, monitor)?;
        let least_from = self.least_totals_from(&choices, monitor)?;
        // No assignment beats each day's own cheapest links, and a tail never falls as a day rises.
        if fixed_cost + self.tail.value(&least_from[0]) >= best.cutoff() {
            return None;
        }
        let (costs, days) = self.costs_of_choices(&choices, fixed_cost, monitor)?;
        let daily = Daily { items: Items::Listed(&costs, &[]), days: &days };
        let to_beat = Incumbent::below(best.cutoff());
        let outcome = monitor.nested(node_limit, |monitor| {
            if problem.is_capacitated() {
                packing::pack(problem, &choices, &least_from, daily, self.tail, to_beat, monitor)
            } else {
                let chain = median::chain(choices.len(), choices.flat());
                super::route_with(CHAIN, &chain, daily, self.tail, to_beat, monitor)
            }
        });
        if let Some(found) = &outcome.best.solution {
            let items =
                problem.items(found.items.iter().map(|&choice| choices.flat()[choice].link), &centres);
            self.offer(Solution::with_centres(items, centres), best);
        }
        Some(outcome)
    }

    /// Each client's links to the sorted centres, in the order of their means. Returns `None` if a client has
    /// none, or if the run ends first.
    fn links_to(&self, centres: &[usize], monitor: &Monitor) -> Option<Lists<Edge>> {
        let problem = self.problem;
        let mut choices = Lists::default();
        for client in 0..problem.client_count() {
            if monitor.must_end_at(client) {
                return None;
            }
            let mut links: Vec<Edge> = problem.choices(client, centres).collect();
            if links.is_empty() {
                return None;
            }
            links.sort_by(|&a, &b| problem.costs.mean(a).total_cmp(&problem.costs.mean(b)));
            choices.push(links);
        }
        Some(choices)
    }

    /// Row c has the daily totals of the clients from c on, if they could choose anew each day. Returns
    /// `None` if the run ends first.
    fn least_totals_from(&self, choices: &Lists<Edge>, monitor: &Monitor) -> Option<Vec<Vec<f64>>> {
        let mut rows = vec![vec![0.0; self.daily.days.count]; choices.len() + 1];
        for client in (0..choices.len()).rev() {
            if monitor.must_end_at(client) {
                return None;
            }
            let mut row = self.least_daily_costs(&choices[client]);
            add_scaled(&mut row, 1.0, &rows[client + 1]);
            rows[client] = row;
        }
        Some(rows)
    }

    /// The choices' means, and their costs on each day. Returns `None` if the run ends first.
    fn costs_of_choices(
        &self,
        choices: &Lists<Edge>,
        fixed_cost: f64,
        monitor: &Monitor,
    ) -> Option<(Costs, Observations)> {
        let day_count = self.daily.days.count;
        let mut means = Vec::with_capacity(choices.flat().len());
        let mut values = Vec::with_capacity(choices.flat().len() * day_count);
        for (client, links) in choices.iter().enumerate() {
            if monitor.must_end_at(client) {
                return None;
            }
            // Every assignment takes one link of the first client, so those can carry the costs of opening.
            let extra = if client == 0 { fixed_cost } else { 0.0 };
            for &edge in links {
                means.push(self.problem.costs.mean(edge) + extra);
                let start = values.len();
                values.resize(start + day_count, extra);
                self.daily.add(edge.link, &mut values[start..]);
            }
        }
        let certain = Costs::fixed(means);
        Some((
            Costs::of_variables(certain.mean, certain.covariance),
            Observations::numbered(day_count, values),
        ))
    }
}

/// The local search.
impl Centres<'_> {
    /// Tries the likeliest replacements for each centre, and says whether the answer got better.
    fn swap_centres(&self, best: &mut Incumbent, monitor: &mut Monitor) -> bool {
        let [_, most_centres] = self.problem.k;
        let to_beat = best.cutoff();
        for slot in 0..most_centres {
            let Some(current) = best.solution.clone() else { break };
            let Some(&centre) = current.centres.get(slot) else { break };
            let Some(mut sites) = self.replacements(&current, centre, monitor) else { return false };
            // Once in each round, the same centres get a new assignment.
            if slot == 0 {
                sites.push(centre);
            }
            for site in sites {
                self.report(best, monitor);
                if monitor.halted().is_some() {
                    return false;
                }
                let mut swapped = current.centres.clone();
                swapped[slot] = site;
                self.assign(swapped, Some(ASSIGNMENT_NODES), best, monitor);
            }
        }
        best.value < to_beat
    }

    /// The sites that would serve this centre's clients best, by their means. Returns `None` if the run ends
    /// first.
    fn replacements(&self, solution: &Solution, centre: usize, monitor: &Monitor) -> Option<Vec<usize>> {
        let problem = self.problem;
        // A saving is measured from the client's most expensive link, so a site without a link saves nothing.
        let mut savings = vec![0.0; problem.site_count()];
        for served in problem.edges(&solution.items).filter(|edge| edge.site == centre) {
            if monitor.must_end() {
                return None;
            }
            let links = problem.links_of(served.client);
            let highest = links.iter().map(|&edge| problem.costs.mean(edge)).fold(f64::MIN, f64::max);
            for edge in links {
                savings[edge.site] += highest - problem.costs.mean(edge);
            }
        }
        if problem.open.contains(&centre) {
            return Some(Vec::new());
        }
        for (site, saving) in savings.iter_mut().enumerate() {
            *saving -= problem.costs.fixed_cost(site);
        }
        // `worst_days` ranks any values from the highest down.
        let by_saving = worst_days(&savings, usize::MAX);
        let is_candidate =
            |site: &usize| !solution.centres.contains(site) && !problem.excluded.contains(site);
        Some(by_saving.into_iter().filter(is_candidate).take(SWAP_CANDIDATES).collect())
    }
}

/// The search over all sets of centres.
impl Centres<'_> {
    /// Solves one set's assignment. It ends the run if that is not proven, or if no values are left to read.
    fn try_set(&mut self, centres: Vec<usize>, best: &mut Incumbent, monitor: &mut Monitor) {
        let values_per_node = READINGS_PER_NODE * self.values_per_set();
        let node_limit = ((self.values_left / values_per_node) as usize).max(1);
        let outcome = self.assign(centres, Some(node_limit), best, monitor);
        let nodes = outcome.as_ref().map_or(0, |outcome| outcome.iterations);
        self.values_left -= self.values_per_set() + values_per_node * nodes as f64;
        let is_unproven = outcome.is_some_and(|outcome| !outcome.status.is_proven());
        if is_unproven || (self.values_left < 0.0 && best.solution.is_some()) {
            monitor.halt(Status::Heuristic);
        }
    }
}

impl Tree for Centres<'_> {
    /// A node lists free sites in rising order. It stands for that set of centres, with the sites that are
    /// kept open, and for every set that adds later sites.
    type Node = Vec<usize>;

    fn expand(
        &mut self,
        chosen: Vec<usize>,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Vec<usize>>> {
        let open = &self.problem.open;
        let [least, most] = self.problem.k;
        let count = open.len() + chosen.len();
        if count >= least {
            self.try_set([&chosen[..], open].concat(), best, monitor);
        }
        if count >= most {
            return Vec::new();
        }
        let mut sites: Vec<usize> = self.free_from(chosen.last().map_or(0, |last| last + 1)).collect();
        // After any of the last few sites, too few are left to reach the least k.
        let needed_after_child = least.saturating_sub(count + 1);
        sites.truncate(sites.len().saturating_sub(needed_after_child));
        let child = |site: usize| Branch {
            bound: *bound,
            bytes: size_of_val(&chosen[..]),
            node: [&chosen[..], &[site]].concat(),
        };
        sites.into_iter().map(child).collect()
    }

    fn holds(&self, chosen: &Vec<usize>, solution: &Solution) -> bool {
        let free_centres = solution.centres.iter().filter(|site| !self.problem.open.contains(site));
        free_centres.take(chosen.len()).eq(chosen)
    }
}
