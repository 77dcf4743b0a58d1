//! An open node of a search, and how the children of a node share its data.

use std::sync::Arc;

use super::intervals::Intervals;
use super::point::Point;
use crate::search::Branch;

/// A node is its parent's stage `S` under a restriction `R`. It builds its own stage only when it is expanded.
pub struct Node<S, R, P = Vec<usize>> {
    pub parent: Arc<S>,
    pub restriction: R,
    pub intervals: Intervals,
    /// The points of the parent's mixture, the heaviest first.
    pub warm_start: Arc<Vec<P>>,
    /// The number of branchings above the node.
    pub depth: usize,
}

/// What an expanded node hands down to its children.
pub struct Family<S, P> {
    pub stage: S,
    pub stage_bytes: usize,
    pub intervals: Intervals,
    pub warm_start: Vec<P>,
    pub depth: usize,
}

impl<S, P: Point> Family<S, P> {
    /// Makes a child of each restriction, which takes `own_bytes`. The node `None` is the root.
    pub fn children<R>(self, restrictions: Vec<R>, own_bytes: usize) -> Vec<Branch<Option<Node<S, R, P>>>> {
        let warm_start_bytes: usize = self.warm_start.iter().map(P::bytes).sum();
        let parent = Arc::new(self.stage);
        let warm_start = Arc::new(self.warm_start);
        // A single child is the same node on fewer items.
        let depth = if restrictions.len() > 1 { self.depth + 1 } else { self.depth };
        let child = |restriction: R| Branch {
            bound: self.intervals.bound(),
            bytes: own_bytes,
            node: Some(Node {
                parent: Arc::clone(&parent),
                restriction,
                intervals: self.intervals.clone(),
                warm_start: Arc::clone(&warm_start),
                depth,
            }),
        };
        let mut children: Vec<_> = restrictions.into_iter().map(child).collect();
        // What the children share lives until the last of them is taken.
        if let Some(last) = children.last_mut() {
            last.bytes += self.stage_bytes + warm_start_bytes;
        }
        children
    }
}
