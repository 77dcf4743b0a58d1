//! The oracle for spanning trees. It takes the edges by rising cost, and skips those that close a cycle.
//!
//! Source: Kruskal (1956), "On the shortest spanning subtree of a graph and the traveling salesman problem".

use surefoot_model::error::{Error, ensure};
use surefoot_model::graph::Lists;

use super::forcing::{ForcingOracle, IF_IN, IF_OUT, check_count, items_in};

/// The oracle whose items are the edges of a graph, and whose solutions are its spanning trees.
#[derive(Debug, Clone)]
pub struct SpanningTree {
    nodes: usize,
    edges: Vec<[usize; 2]>,
}

/// A union-find structure with union by size and no path compression. The latest union on the way between
/// two nodes is then the one that connected them.
struct Forest {
    parent: Vec<usize>,
    size: Vec<usize>,
    /// For each node that has a parent, the position in `chosen` of the edge that gave it one.
    joined_at: Vec<usize>,
    chosen: Vec<usize>,
}

/// A node's place in a spanning tree whose root is node 0.
#[derive(Clone, Copy)]
struct TreeNode {
    depth: usize,
    parent: usize,
    edge_to_parent: usize,
}

impl Forest {
    fn new(nodes: usize) -> Self {
        Self {
            parent: (0..nodes).collect(),
            size: vec![1; nodes],
            joined_at: vec![usize::MAX; nodes],
            chosen: Vec::with_capacity(nodes),
        }
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parent[node] != node {
            node = self.parent[node];
        }
        node
    }

    /// Chooses the edge unless it closes a cycle. Returns whether it was chosen.
    fn join(&mut self, edge: usize, ends: [usize; 2]) -> bool {
        let [a, b] = ends.map(|end| self.root(end));
        if a == b {
            return false;
        }
        let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
        self.parent[small] = large;
        self.joined_at[small] = self.chosen.len();
        self.size[large] += self.size[small];
        self.chosen.push(edge);
        true
    }

    /// The last edge chosen on the tree's path between two nodes. `None` if they are the same.
    fn bottleneck(&self, [mut a, mut b]: [usize; 2]) -> Option<usize> {
        let mut latest = None;
        while a != b {
            if self.joined_at[a] >= self.joined_at[b] {
                std::mem::swap(&mut a, &mut b);
            }
            latest = Some(self.chosen[self.joined_at[a]]);
            a = self.parent[a];
        }
        latest
    }
}

impl SpanningTree {
    /// Each edge has two of the nodes, which are numbered from 0. Parallel edges and loops are allowed.
    pub fn new(nodes: usize, edges: &[[usize; 2]]) -> Result<Self, Error> {
        ensure!(edges.as_flattened().iter().all(|&end| end < nodes), "an edge ends beyond the {nodes} nodes");
        Ok(Self { nodes, edges: edges.to_vec() })
    }

    /// Returns the cheapest tree, and the free edges by rising cost.
    fn kruskal(&self, costs: &[f64], forced: &[Option<bool>]) -> Option<(Forest, Vec<usize>)> {
        let tree_size = self.nodes.checked_sub(1)?;
        if tree_size > self.edges.len() {
            return None;
        }
        let mut forest = Forest::new(self.nodes);
        for edge in items_in(forced, Some(true)) {
            if !forest.join(edge, self.edges[edge]) {
                return None;
            }
        }
        let mut free = items_in(forced, None);
        free.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        for &edge in &free {
            if forest.chosen.len() == tree_size {
                break;
            }
            forest.join(edge, self.edges[edge]);
        }
        (forest.chosen.len() == tree_size).then_some((forest, free))
    }

    /// Each node's place in the tree of these edges.
    fn rooted(&self, tree: &[usize]) -> Vec<TreeNode> {
        // The ends of the tree's i-th edge have the positions 2i and 2i + 1.
        let ends: Vec<usize> = tree.iter().flat_map(|&edge| self.edges[edge]).collect();
        let positions_of = Lists::grouped(&ends, self.nodes);
        let mut places = vec![TreeNode { depth: 0, parent: 0, edge_to_parent: usize::MAX }; self.nodes];
        let mut stack = vec![0];
        while let Some(node) = stack.pop() {
            let TreeNode { depth, edge_to_parent, .. } = places[node];
            for &position in &positions_of[node] {
                let edge = tree[position / 2];
                if edge != edge_to_parent {
                    let child = ends[position ^ 1];
                    places[child] = TreeNode { depth: depth + 1, parent: node, edge_to_parent: edge };
                    stack.push(child);
                }
            }
        }
        places
    }
}

impl ForcingOracle for SpanningTree {
    fn groups_of_fixed_size(&self, count: usize) -> Vec<Vec<usize>> {
        vec![(0..count).collect()]
    }

    fn minimise_forced(
        &mut self,
        costs: &[f64],
        forced: &[Option<bool>],
    ) -> Result<Option<Vec<usize>>, Error> {
        check_count(costs, forced, self.edges.len())?;
        Ok(self.kruskal(costs, forced).map(|(forest, _)| forest.chosen))
    }

    /// An edge enters in place of the costliest free one on its cycle, and leaves for the cheapest across its cut.
    fn surcharges(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Option<Vec<[f64; 2]>> {
        check_count(costs, forced, self.edges.len()).ok()?;
        let (forest, free) = self.kruskal(costs, forced)?;
        let places = self.rooted(&forest.chosen);
        let mut rises = vec![[0.0; 2]; costs.len()];
        let mut is_chosen = vec![false; costs.len()];
        for &edge in &forest.chosen {
            is_chosen[edge] = true;
            rises[edge][IF_OUT] = f64::INFINITY;
        }
        for edge in free.into_iter().filter(|&edge| !is_chosen[edge]) {
            rises[edge][IF_IN] = match forest.bottleneck(self.edges[edge]) {
                Some(replaced) if forced[replaced].is_none() => costs[edge] - costs[replaced],
                _ => f64::INFINITY,
            };
            // The edge can replace each edge on the tree's path between its ends.
            let [mut a, mut b] = self.edges[edge];
            while a != b {
                if places[a].depth <= places[b].depth {
                    std::mem::swap(&mut a, &mut b);
                }
                let replaced = places[a].edge_to_parent;
                rises[replaced][IF_OUT] = rises[replaced][IF_OUT].min(costs[edge] - costs[replaced]);
                a = places[a].parent;
            }
        }
        Some(rises)
    }
}
