//! Branching in space: a route first crosses the widest cut of its region by one half of the arcs, or by the other.
//!
//! The cut at the number c has the nodes below c on its near side. An arc is a *first crossing* of it if the arc
//! leads to the far side, and the source reaches its tail without leaving the near side.

use surefoot_model::graph::Graph;
use surefoot_model::math::sorting::CompactSort;

use super::region::{PackedArc, PackedRegion, Region};

/// Splits the routes among `arcs` in two. Returns `None` if no cut has more than `narrow` first crossings.
pub fn halves(region: &Region, arcs: &[usize], narrow: usize) -> Option<Vec<PackedRegion>> {
    let mut is_open = vec![false; region.graph.arcs()];
    for &arc in arcs {
        is_open[arc] = true;
    }
    let open = OpenArcs { region, arcs, is_open };
    let (cut, mut crossings) = open.widest_cut();
    if crossings.len() <= narrow {
        return None;
    }
    sort_along_cut(&region.graph, &mut crossings);
    let gates = crossings.chunks(crossings.len().div_ceil(2));
    Some(gates.map(|gate| open.routes_through(cut, gate)).collect())
}

/// The arcs of a region that a better route can use.
struct OpenArcs<'a> {
    region: &'a Region,
    arcs: &'a [usize],
    is_open: Vec<bool>,
}

impl OpenArcs<'_> {
    fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let graph = &self.region.graph;
        graph.leaving[node].iter().filter(|&&arc| self.is_open[arc]).map(|&arc| graph.head[arc])
    }

    /// Returns the cut that has the most first crossings, and those arcs.
    fn widest_cut(&self) -> (usize, Vec<usize>) {
        let graph = &self.region.graph;
        let lowest_cut = self.lowest_cuts();
        let cuts_crossed = |arc: usize| lowest_cut[graph.tail[arc]]..graph.head[arc] + 1;
        // This first holds the change in width from each cut to the next, and then the widths.
        let mut widths = vec![0_isize; graph.nodes() + 1];
        for &arc in self.arcs {
            let cuts = cuts_crossed(arc);
            if !cuts.is_empty() {
                widths[cuts.start] += 1;
                widths[cuts.end] -= 1;
            }
        }
        for cut in 1..widths.len() {
            widths[cut] += widths[cut - 1];
        }
        let cut = (graph.source + 1..=graph.target).max_by_key(|&cut| widths[cut]).unwrap_or(0);
        (cut, self.arcs.iter().copied().filter(|&arc| cuts_crossed(arc).contains(&cut)).collect())
    }

    /// For each node, the lowest cut on whose near side the source reaches it.
    fn lowest_cuts(&self) -> Vec<usize> {
        let graph = &self.region.graph;
        let mut lowest_cut = vec![usize::MAX; graph.nodes()];
        let mut is_seen = vec![false; graph.nodes()];
        is_seen[graph.source] = true;
        let mut stack = Vec::new();
        // Each round moves one more node to the near side, and follows the ways that this opens.
        for highest in graph.source..graph.nodes() {
            if is_seen[highest] {
                stack.push(highest);
            }
            while let Some(node) = stack.pop() {
                lowest_cut[node] = highest + 1;
                for next in self.successors(node) {
                    if !is_seen[next] && next < highest {
                        stack.push(next);
                    }
                    is_seen[next] = true;
                }
            }
        }
        lowest_cut
    }

    /// The routes whose first crossing of the cut is in `gate`.
    ///
    /// After the gate they can still turn back and cross anywhere. So they go on in a copy of the graph, in which
    /// each node's number is higher by `cut`.
    fn routes_through(&self, cut: usize, gate: &[usize]) -> PackedRegion {
        let Region { graph, rows } = self.region;
        let mut is_copied = vec![false; graph.nodes()];
        let mut stack: Vec<usize> = gate.iter().map(|&arc| graph.head[arc]).collect();
        while let Some(node) = stack.pop() {
            if !is_copied[node] {
                is_copied[node] = true;
                stack.extend(self.successors(node));
            }
        }

        let mut arcs = Vec::new();
        for &arc in self.arcs {
            if graph.tail[arc] < cut && graph.head[arc] < cut {
                arcs.push(PackedArc::new(rows[arc], graph.tail[arc], graph.head[arc]));
            }
        }
        for &arc in gate {
            arcs.push(PackedArc::new(rows[arc], graph.tail[arc], graph.head[arc] + cut));
        }
        for &arc in self.arcs {
            if is_copied[graph.tail[arc]] {
                arcs.push(PackedArc::new(rows[arc], graph.tail[arc] + cut, graph.head[arc] + cut));
            }
        }
        PackedRegion { arcs, source: graph.source, target: graph.target + cut }
    }
}

/// Orders the crossings by their hops from one end of the cut. The first round finds such an end.
fn sort_along_cut(graph: &Graph, crossings: &mut [usize]) {
    for _ in 0..2 {
        let Some(&start) = crossings.last() else { return };
        let hops = graph.hops_from(graph.tail[start]);
        crossings.compact_sort_by_key(|&arc| hops[graph.tail[arc]].saturating_add(hops[graph.head[arc]]));
    }
}
