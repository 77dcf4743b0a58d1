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
mod tree;

use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome};
use super::search::search;
use crate::model::sites::Placement;
use tree::MedianTree;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Site {
    Free,
    Open,
    Closed,
}

fn sites_in(sites: &[Site], state: Site) -> Vec<usize> {
    (0..sites.len()).filter(|&site| sites[site] == state).collect()
}

/// Minimises mean + Ω·sd over the clusterings that beat `best`.
pub fn solve(problem: &Placement, omega: f64, mut best: Incumbent, monitor: &mut Monitor) -> Outcome {
    let mut tree = MedianTree::new(problem, omega);
    let root = tree.root(&mut best, monitor);
    search(&mut tree, root, best, monitor)
}
