//! A dive for an incumbent where there are many centres.
//!
//! The relaxation is then nearly tight, but half opens many pairs of neighbours, and rounding it takes both or neither.
//! So the dive opens some sites that share no client, solves the relaxation again, and repeats.

use surefoot_model::sites::Placement;

use super::lists::{LinkLists, ListEntry};
use super::relax;
use crate::median::sites::{SiteState, Slots, sites_in};
use crate::median::volume::Goal;
use crate::monitor::Monitor;

/// Each relaxation of a dive gets so many iterations.
const ITERATIONS: usize = 100;
/// Each step fills one in so many of the slots that are left.
const SLOTS_PER_OPENING: usize = 5;
/// A site that the relaxation opens less often than this is not worth trying.
const LEAST_OPENING: f64 = 0.1;

/// Returns the centres that it ends with. It ends early once its bound reaches the `target`.
pub fn dive(
    problem: &Placement,
    lists: &LinkLists,
    mut sites: Vec<SiteState>,
    mut multipliers: Vec<f64>,
    target: f64,
    monitor: &Monitor,
) -> Option<Vec<usize>> {
    let goal = Goal { target, iterations: ITERATIONS, is_warm: true };
    let mut lists = lists.narrowed(problem, &sites);
    loop {
        let slots = Slots::of(&sites, problem.k)?;
        if slots.most == 0 {
            return Some(sites_in(&sites, SiteState::Open));
        }
        let relaxed =
            relax::solve(problem, &lists, &sites, slots.least.max(1), &mut multipliers, goal, monitor)?;
        if relaxed.bound >= target || monitor.must_end() {
            return Some(relaxed.centres);
        }
        relaxed.choice.fix_sites(target - relaxed.bound, &mut sites);
        let left = Slots::of(&sites, problem.k)?.most;
        let mut opened = separate_sites(&lists, &sites, &relaxed.opening, &multipliers);
        if opened.is_empty() {
            return Some(relaxed.centres);
        }
        opened.truncate((slots.most / SLOTS_PER_OPENING).max(1).min(left));
        for site in opened {
            sites[site] = SiteState::Open;
        }
        lists = lists.narrowed(problem, &sites);
    }
}

/// Free sites of which no two serve the same client in the relaxation. Those that it opens most often come first.
fn separate_sites(
    lists: &LinkLists,
    sites: &[SiteState],
    opening: &[f64],
    multipliers: &[f64],
) -> Vec<usize> {
    let mut candidates = sites_in(sites, SiteState::Free);
    candidates.retain(|&site| opening[site] >= LEAST_OPENING);
    candidates.sort_by(|&a, &b| opening[b].total_cmp(&opening[a]));
    let served_client = |&ListEntry { client, rank }: &ListEntry| {
        let client = client as usize;
        (lists.by_client[client][rank as usize].price < multipliers[client]).then_some(client)
    };
    let mut is_served = vec![false; multipliers.len()];
    let mut separate = Vec::new();
    for site in candidates {
        let clients = || lists.by_site[site].iter().filter_map(served_client);
        if !clients().any(|client| is_served[client]) {
            for client in clients() {
                is_served[client] = true;
            }
            separate.push(site);
        }
    }
    separate
}
