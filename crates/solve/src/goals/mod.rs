//! Centres for the goals that go by each client's own link: cover, on-time, fewest and worst.
//!
//! Without capacities each client takes its best centre, so only the sites are searched. Cover and fewest are then
//! covering problems, on-time is a k-median problem on the chances of being late, and worst is a bisection over
//! covers. Under capacities that search gives a bound and first centres, and the search for capacities does the rest.

mod aim;
mod relay;
mod worst;

use std::sync::Arc;

pub use aim::Aim;
pub use relay::any_solution;
use relay::relayed;
use surefoot_model::sites::{Edge, Goal, LinkCosts, Placement};

use crate::median::{self, cover};
use crate::monitor::{Limits, Monitor, Snapshot};
use crate::outcome::{Incumbent, Outcome, Solution, Status};

/// Under capacities, the search that ignores them gets so many nodes.
const RELAXED_NODES: usize = 200;
/// The search for a good assignment to given centres gets so many nodes.
const ASSIGNMENT_NODES: usize = 10;

pub fn solve(aim: Aim, monitor: &mut Monitor) -> Outcome {
    if !aim.problem.is_capacitated() {
        return ignoring_capacities(aim, monitor);
    }
    monitor.begin_phase("bound without capacities");
    let nodes = monitor.limits.iterations.map_or(RELAXED_NODES, |limit| limit.min(RELAXED_NODES));
    let limits = Limits { iterations: Some(nodes), ..monitor.limits.shared_by(3) };
    let relaxed = ignoring_capacities(aim, &Monitor::new(limits, &mut |_| !monitor.must_end()));
    if relaxed.status == Status::Infeasible {
        return relaxed;
    }
    let allowed = aim.problem.restricted(|edge| aim.allows(edge));
    let median = (aim.goal != Goal::Worst).then(|| aim.as_median());
    monitor.begin_phase("first solution");
    let mut best = Incumbent::none();
    if let Some(Solution { centres, .. }) = &relaxed.best.solution {
        best = assign(aim, &median.as_ref().unwrap_or(&allowed).with_centres(centres), monitor);
    }
    if let Some(greedy) = median::greedy_solution(&allowed, monitor) {
        best.merge(aim.rescored(&greedy));
    }
    let mut outcome = Outcome::new(best, relaxed.bound, relaxed.iterations, Status::Heuristic);
    if outcome.status != Status::Optimal {
        outcome = match &median {
            Some(median) => {
                let to_beat = to_beat(median, &outcome.best);
                relayed(outcome, &|found| aim.rescored(found), monitor, |monitor| {
                    median::solve(median, 0.0, to_beat, monitor)
                })
            }
            None => worst::solve(aim, true, outcome, monitor),
        };
    }
    tidy(aim, &mut outcome.best, monitor);
    outcome
}

/// The incumbent as a solution of the goal's k-median problem.
fn to_beat(median: &Placement, best: &Incumbent) -> Incumbent {
    let mut to_beat = Incumbent::none();
    if let Some(Solution { items, centres, .. }) = &best.solution {
        let items = median.items(items[..median.client_count()].iter().copied(), centres);
        to_beat.offer(best.value, Solution::with_centres(items, centres.clone()));
    }
    to_beat
}

/// A good solution of a problem whose centres are given.
fn assign(aim: Aim, problem: &Placement, monitor: &mut Monitor) -> Incumbent {
    let outcome = monitor
        .nested(Some(ASSIGNMENT_NODES), |monitor| median::solve(problem, 0.0, Incumbent::none(), monitor));
    outcome.best.solution.map_or_else(Incumbent::none, |found| aim.rescored(&found))
}

/// A goal is indifferent among many assignments, some of which send clients far away for nothing. This takes the
/// one of least mean cost among those that are no worse.
fn tidy(aim: Aim, best: &mut Incumbent, monitor: &mut Monitor) {
    let Some(Solution { items, centres, .. }) = &best.solution else { return };
    monitor.begin_phase("assignment");
    let present: Vec<Edge> = aim.problem.edges(items).collect();
    let is_no_worse = |edge: Edge| {
        let limit = if aim.goal == Goal::Worst { best.value } else { aim.link_cost(present[edge.client]) };
        aim.allows(edge) && aim.link_cost(edge) <= limit
    };
    let problem = aim.problem.restricted(is_no_worse).with_centres(centres);
    let tidied = assign(aim, &problem, monitor);
    if tidied.value <= best.value {
        *best = tidied;
    }
}

fn ignoring_capacities(aim: Aim, monitor: &Monitor) -> Outcome {
    let first = aim.plan(aim.problem.open.clone());
    let floor = if aim.goal == Goal::Worst { f64::NEG_INFINITY } else { 0.0 };
    // The searches can take long to start, and the page keeps only what it was shown.
    monitor.report(&Snapshot::new(0, &first, floor));
    let known = Outcome::new(first, floor, 0, Status::Heuristic);
    let plan = |found: &Solution| aim.plan(found.centres.clone());
    match aim.goal {
        Goal::Worst => worst::solve(aim, false, known, monitor),
        Goal::OnTime => {
            let median = lateness(aim);
            relayed(known, &plan, monitor, |monitor| median::solve(&median, 0.0, Incumbent::none(), monitor))
        }
        _ => {
            relayed(known, &plan, monitor, |monitor| cover::solve(&covering(aim), Incumbent::none(), monitor))
        }
    }
}

/// Each client has a row of the sites that reach it. If it needs a centre even where none reaches it, it has a
/// second row of all its sites.
fn covering(aim: Aim) -> cover::Cover {
    let mut cover = aim.empty_cover();
    let mut reaching = Vec::new();
    let mut linked = Vec::new();
    for client in 0..aim.problem.client_count() {
        aim.visit_links(client, |edge| {
            linked.push(edge.site as u32);
            if aim.is_reached(edge) {
                reaching.push(edge.site as u32);
            }
        });
        let mut add_row = |sites: &mut Vec<u32>, penalty: f64| {
            if penalty > 0.0 {
                sites.sort_unstable();
                cover.rows.push(sites.iter().copied());
                cover.penalties.push(penalty);
            }
        };
        add_row(&mut reaching, if aim.goal == Goal::Cover { aim.demands[client] } else { f64::INFINITY });
        let can_be_left_out = linked.len() + aim.problem.excluded.len() < aim.problem.site_count();
        if aim.goal == Goal::Cover && aim.needs_centre_for_all() && can_be_left_out {
            add_row(&mut linked, f64::INFINITY);
        }
        reaching.clear();
        linked.clear();
    }
    cover
}

/// The k-median problem of the goal on-time, without capacities. A link that is absent is always late.
fn lateness<'a>(aim: Aim<'a>) -> Placement<'a> {
    let sites = aim.problem.site_count();
    let mut means = Vec::with_capacity(sites * aim.demands.len());
    for (client, &demand) in aim.demands.iter().enumerate() {
        means.resize(means.len() + sites, if aim.needs_centre_for_all() { f64::INFINITY } else { demand });
        aim.visit_links(client, |edge| means[client * sites + edge.site] = aim.link_cost(edge));
    }
    let costs = Arc::new(LinkCosts::of_matrix(sites, means));
    Placement { costs, max_cost: f64::MAX, capacities: Vec::new(), margins: None, ..aim.problem.clone() }
}
