//! Branch and bound, for any tree.
//!
//! Nodes are taken lowest bound first, which raises the overall bound steadily. Past half the memory
//! cap the search dives instead, which needs memory only for the depth.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::monitor::{Monitor, Snapshot};
use super::outcome::{Incumbent, Outcome, Solution, Status};

pub struct Branch<N> {
    /// No solution below the node is better.
    pub bound: f64,
    /// The memory that keeping the node holds on to.
    pub bytes: usize,
    pub node: N,
}

pub trait Tree {
    type Node;

    /// Children, the most promising first, that together hold each of the node's solutions that is
    /// below the cutoff. If the monitor ends the run, they are ignored and `bound` stays open, so
    /// raising it on the way is worthwhile.
    fn expand(
        &mut self,
        node: Self::Node,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Self::Node>>;

    /// Whether the solution is one of the node's. Only the check against a witness asks.
    fn holds(&self, node: &Self::Node, solution: &Solution) -> bool;

    fn in_play(&self) -> Option<&[usize]> {
        None
    }
}

pub fn search<T: Tree>(
    tree: &mut T,
    root: Branch<T::Node>,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    let cap = monitor.limits.memory_bytes;
    let mut frontier = Frontier { heap: BinaryHeap::new(), dive: Vec::new(), bytes: 0, pushed: 0 };
    let witness = monitor.witness.clone().filter(|_| cfg!(debug_assertions));
    let keeps_witness = |tree: &T, branch: &Branch<T::Node>| {
        witness.as_ref().is_some_and(|witness| {
            branch.bound <= witness.value
                && witness.solution.iter().any(|known| tree.holds(&branch.node, known))
        })
    };
    let needs_witness =
        |best: &Incumbent| witness.as_ref().is_some_and(|witness| witness.value < best.cutoff());
    debug_assert!(!needs_witness(&best) || keeps_witness(tree, &root), "the root excludes the optimum");
    frontier.push(root, false);
    let mut nodes = 0;
    loop {
        // What was discarded was at or above the cutoff of its time, and the cutoff only falls.
        let bound = frontier.bound().min(best.cutoff());
        if bound >= best.cutoff() {
            return Outcome::new(best, bound, nodes, Status::Infeasible);
        }
        if frontier.bytes > cap {
            monitor.halt(Status::MemoryLimit);
        }
        let must_end =
            monitor.report(&Snapshot { in_play: tree.in_play(), ..Snapshot::new(nodes, &best, bound) });
        if must_end || monitor.limits.iterations.is_some_and(|limit| nodes >= limit) {
            return Outcome::new(best, bound, nodes, monitor.halted().unwrap_or(Status::Heuristic));
        }
        // The cutoff may have fallen since the branch was queued.
        let Some(branch) = frontier.pop().filter(|branch| branch.bound < best.cutoff()) else { continue };
        let had_witness = keeps_witness(tree, &branch);
        let Branch { mut bound, node, .. } = branch;
        nodes += 1;
        let mut children = tree.expand(node, &mut bound, &mut best, monitor);
        if let Some(reason) = monitor.halted() {
            let bound = bound.min(frontier.bound()).min(best.cutoff());
            return Outcome::new(best, bound, nodes, reason);
        }
        // A child's solutions are among its parent's, so the parent's bound holds for it too.
        children.iter_mut().for_each(|child| child.bound = child.bound.max(bound));
        debug_assert!(
            !(had_witness && needs_witness(&best)) || children.iter().any(|child| keeps_witness(tree, child)),
            "node {nodes} discards the optimum"
        );
        let diving = frontier.bytes > cap / 2 || !frontier.dive.is_empty();
        for child in children.into_iter().rev().filter(|child| child.bound < best.cutoff()) {
            frontier.push(child, diving);
        }
    }
}

struct Frontier<N> {
    heap: BinaryHeap<Queued<N>>,
    /// Each with the lowest bound of itself and those under it.
    dive: Vec<(Branch<N>, f64)>,
    bytes: usize,
    pushed: u64,
}

impl<N> Frontier<N> {
    fn push(&mut self, branch: Branch<N>, diving: bool) {
        self.bytes += branch.bytes + size_of::<Queued<N>>();
        self.pushed += 1;
        if diving {
            let lowest = self.dive.last().map_or(branch.bound, |under| under.1.min(branch.bound));
            self.dive.push((branch, lowest));
        } else {
            self.heap.push(Queued(branch, self.pushed));
        }
    }

    fn pop(&mut self) -> Option<Branch<N>> {
        let branch = self.dive.pop().map(|top| top.0).or_else(|| self.heap.pop().map(|top| top.0))?;
        self.bytes -= branch.bytes + size_of::<Queued<N>>();
        Some(branch)
    }

    fn bound(&self) -> f64 {
        let diving = self.dive.last().map_or(f64::INFINITY, |top| top.1);
        self.heap.peek().map_or(diving, |top| top.0.bound.min(diving))
    }
}

/// Ordered so that the lowest bound, then the latest arrival, leaves the heap first.
struct Queued<N>(Branch<N>, u64);

impl<N> Ord for Queued<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.1.cmp(&other.1))
    }
}

impl<N> PartialOrd for Queued<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Queued<N> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl<N> Eq for Queued<N> {}
