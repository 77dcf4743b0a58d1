//! MFW, a heuristic for centres: it runs Frank-Wolfe on the linear relaxation of k-median, and rounds the
//! mean of the oracle's answers.
//!
//! These are Algorithms 6 and 7 of Dahik (2021), "Robust Discrete Optimization Under Ellipsoidal
//! Uncertainty".

use surefoot_model::costs::ItemCosts;
use surefoot_model::error::{ErrorKind, Remedy, Result, ensure, error};
use surefoot_model::limits;
use surefoot_model::math::random::Random;
use surefoot_model::sites::Placement;

use super::frank_wolfe::{FrankWolfe, MFW_ITERATIONS, Settings};
use super::monitor::{Monitor, Snapshot};
use super::outcome::{Incumbent, Outcome, Solution, Status};
use crate::oracle::clustering::ClusteringOracle;

/// Each iteration solves an LP from cold, which takes about half a second at this size.
const MAX_LINKS: usize = 10_000;

/// The rounding compares shares on a grid this fine, so that those that differ only by the LP's error are
/// ties.
const LEVELS_PER_UNIT: f64 = 1e7;

/// What a run leaves besides its answer.
#[derive(Default)]
pub struct Trail {
    /// Each link's mean share in the oracle's answers.
    pub shares: Vec<f64>,
    /// The best rounding on the way, if it beats the last one.
    pub best_rounding: Option<Solution>,
}

pub fn solve(problem: &Placement, settings: Settings, monitor: &mut Monitor) -> Result<(Outcome, Trail)> {
    check_plain(problem)?;
    check_size(problem)?;
    monitor.begin_phase("first solution");
    let all_links: Vec<usize> = (0..problem.costs.lengths.links).collect();
    let costs = &problem.costs.select(&all_links);
    let mut oracle = ClusteringOracle::new(problem);
    let (mut run, first) = match FrankWolfe::start(costs, &mut oracle, settings) {
        Err(error) if error.kind() == ErrorKind::NoSolution => {
            return Ok((Outcome::infeasible(), Trail::default()));
        }
        started => started?,
    };
    if monitor.must_end() {
        let outcome = rounded_start(problem, settings, &oracle.opening, &first, monitor);
        return Ok((outcome, Trail::default()));
    }

    monitor.begin_phase("Frank-Wolfe");
    let limit = monitor.limits.iterations.unwrap_or(MFW_ITERATIONS);
    // These are the sums of the oracle's answers, for each link and for each site.
    let mut served = vec![0.0; costs.len()];
    let mut opened = vec![0.0; problem.site_count()];
    let mut best = Incumbent::none();
    // The published method returns the last rounding, not the best one.
    let last = loop {
        let (point, point_value) = run.step(&mut oracle)?;
        for (link, share) in point {
            served[link] += share;
        }
        for (sum, share) in opened.iter_mut().zip(&oracle.opening) {
            *sum += share;
        }
        let mut rounded = Incumbent::none();
        if let Some(solution) = round(problem, &opened, &served, &mut Random::new(settings.seed)) {
            let value = costs.moments(&solution.items).objective(settings.omega);
            best.offer(value, solution.clone());
            rounded.offer(value, solution);
        }
        let snapshot = Snapshot::new(run.iteration, &rounded, run.bound.min(rounded.value));
        let must_end =
            monitor.report(&Snapshot { step: Some(point_value), relaxed: Some(run.value()), ..snapshot });
        if must_end || run.settled || run.iteration >= limit {
            break rounded;
        }
    };

    ensure!(
        last.solution.is_some(),
        NoSolution,
        "MFW's rounding leaves a client with no allowed link: use the default method, exact"
    );
    let trail = Trail {
        shares: served.iter().map(|sum| sum / run.iteration as f64).collect(),
        best_rounding: if best.value < last.value { best.solution } else { None },
    };
    let status = monitor.halted().unwrap_or(Status::Heuristic);
    Ok((Outcome::new(last, run.bound, run.iteration, status), trail))
}

fn check_plain(problem: &Placement) -> Result<()> {
    let [least, most] = problem.k;
    let what = if !problem.capacities.is_empty() {
        "capacities"
    } else if problem.costs.has_fixed_costs() {
        "fixed costs"
    } else if least != most {
        "a range of k"
    } else {
        return Ok(());
    };
    let cause = error!(InvalidQuestion, "MFW solves the plain k-median problem, and does not take {what}");
    Err(cause.remedy(Remedy::setting("method", "use the exact method").to("exact")))
}

fn check_size(problem: &Placement) -> Result<()> {
    let mut link_count = problem.costs.lengths.links;
    // Only the allowed links count, unless there are too many links to look at.
    if link_count <= limits::LINKS {
        link_count = (0..problem.client_count()).map(|client| problem.links_of(client).len()).sum();
    }
    ensure!(
        link_count <= MAX_LINKS,
        TooLarge,
        "MFW solves a linear program in every iteration and serves up to {MAX_LINKS} links (100 points), but this \
         instance has {link_count}: use the default method, exact"
    );
    Ok(())
}

/// The result of a run that ends before its first step, which would take another LP.
fn rounded_start(
    problem: &Placement,
    settings: Settings,
    opened: &[f64],
    start: &[(usize, f64)],
    monitor: &Monitor,
) -> Outcome {
    let costs = &problem.costs;
    let mut served = vec![0.0; costs.lengths.links];
    for &(link, share) in start {
        served[link] = share;
    }
    let mut best = Incumbent::none();
    if let Some(solution) = round(problem, opened, &served, &mut Random::new(settings.seed)) {
        best.offer(costs.moments(&solution.items).objective(settings.omega), solution);
    }
    // Every client pays at least its cheapest link, and risk only adds.
    let cheapest = |client: usize| {
        problem.links_of(client).iter().map(|&edge| costs.mean(edge)).fold(f64::INFINITY, f64::min)
    };
    let bound = (0..problem.client_count()).map(cheapest).sum();
    Outcome::new(best, bound, 0, monitor.halted().unwrap_or(Status::Stopped))
}

/// Algorithm 7: open the k most open sites, and give each client to the one that serves it most.
/// Ties are broken at random. Returns `None` if forbidden links leave a client unserved.
pub fn round(problem: &Placement, opened: &[f64], served: &[f64], random: &mut Random) -> Option<Solution> {
    let level = |share: f64| (share * LEVELS_PER_UNIT).round() as i64;
    let [_, k] = problem.k;
    let mut centres = random.permutation(opened.len());
    // The sites that are kept open come first, and those that are ruled out come last.
    centres.sort_by_key(|site| {
        (!problem.open.contains(site), problem.excluded.contains(site), -level(opened[*site]))
    });
    centres.truncate(k);
    centres.sort_unstable();
    let mut items = Vec::with_capacity(problem.client_count());
    for client in 0..problem.client_count() {
        let links: Vec<usize> = problem.choices(client, &centres).map(|edge| edge.link).collect();
        let shuffled = random.permutation(links.len()).into_iter().map(|index| links[index]);
        items.push(shuffled.max_by_key(|&link| level(served[link]))?);
    }
    Some(Solution::with_centres(items, centres))
}
