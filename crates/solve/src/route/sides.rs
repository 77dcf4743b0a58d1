//! Branches on a large graph by the side that a route keeps to.
//!
//! Forbidding one arc only sends the flows around it. But if no better route can visit both of two
//! regions, it avoids one or the other, and each child loses a whole region.

use surefoot_model::graph::Graph;
use surefoot_model::math::sorting::CompactSort;
use surefoot_model::shortest_paths::distances;

use super::slack::Slack;
use super::stage::Stage;
use crate::convex::Mixture;

/// A split is tried at so many levels of the distance from the source.
const LEVELS: usize = 8;
/// One region grows from this share of the mixture. A larger one leaves too little that conflicts with it.
const FLANK_SHARE: f64 = 0.15;
/// The levels move by this fraction of their spacing with each depth. With the golden ratio they never repeat.
const LEVEL_STRIDE: f64 = 0.618;

struct Split {
    /// The arcs that each child keeps.
    sides: [Vec<bool>; 2],
    /// The product of what the two children's bounds can gain.
    gain: f64,
    /// The gain times the risk that the children's flows lose.
    score: f64,
}

/// The arcs that two children keep, if the product of what their bounds can gain exceeds `least_gain`.
pub fn split(
    stage: &Stage,
    mixture: &Mixture,
    slacks: &[Slack],
    depth: usize,
    least_gain: f64,
) -> Option<[Vec<bool>; 2]> {
    let graph = &stage.graph;
    let lengths: Vec<f64> = stage.mean.iter().map(|mean| mean.max(0.0)).collect();
    let progress = distances(graph.forward(), &lengths, f64::INFINITY);
    let offset = (0.5 + LEVEL_STRIDE * depth as f64).fract();
    let split_at = |index: usize| {
        let level = (index as f64 + offset) / LEVELS as f64 * progress[graph.target];
        let flank = flank(graph, mixture, &progress, level)?;
        Some(split_by_flank(stage, mixture, slacks, &flank))
    };
    let best = (0..LEVELS).filter_map(split_at).max_by(|a, b| a.score.total_cmp(&b.score))?;
    (best.gain > least_gain.max(0.0)).then_some(best.sides)
}

fn split_by_flank(stage: &Stage, mixture: &Mixture, slacks: &[Slack], flank: &[usize]) -> Split {
    let graph = &stage.graph;
    let near_side = Slack::compatible_arcs(slacks, graph, flank);
    // Any route that does not keep to the near side uses one of the other arcs.
    let others: Vec<usize> = (0..graph.arcs()).filter(|&arc| !near_side[arc]).collect();
    let far_side = Slack::compatible_arcs(slacks, graph, &others);

    let gain_of = |kept: &[bool]| mixture.distance_to(|flow| flow.iter().all(|&arc| kept[arc]));
    // A flow that loses a long stretch cannot be mended by a short way around.
    let lost_risk = |kept: &[bool]| {
        mixture
            .average(|atom| atom.point.iter().filter(|&&arc| !kept[arc]).map(|&arc| stage.spread[arc]).sum())
    };
    let gain = gain_of(&near_side) * gain_of(&far_side);
    let score = gain * (lost_risk(&near_side) * lost_risk(&far_side));
    Split { sides: [near_side, far_side], gain, score }
}

/// The arc by which a flow of the mixture passes a level, with that flow's weight.
struct Crossing {
    arc: usize,
    weight: f64,
}

/// The arcs by which the outermost flows on one side pass a level. `None` if all flows pass by the same arc.
fn flank(graph: &Graph, mixture: &Mixture, progress: &[f64], level: f64) -> Option<Vec<usize>> {
    let crosses = |&arc: &usize| progress[graph.tail[arc]] <= level && level < progress[graph.head[arc]];
    let mut crossings = Vec::new();
    for member in mixture.support() {
        if let Some(arc) = member.atom.point.iter().copied().find(crosses) {
            crossings.push(Crossing { arc, weight: member.weight });
        }
    }
    let mut start = crossings.first()?.arc;
    if crossings.iter().all(|crossing| crossing.arc == start) {
        return None;
    }
    // The crossing that is farthest from any other one is on a flank, and the hops from there order them all.
    for _ in 0..2 {
        let hops = graph.hops_from(graph.head[start]);
        crossings.compact_sort_by_key(|crossing| hops[graph.head[crossing.arc]]);
        start = crossings.last()?.arc;
    }
    let mut flank = Vec::new();
    let mut share = 0.0;
    for Crossing { arc, weight } in crossings {
        share += weight;
        let earlier_share = share - weight;
        if earlier_share >= FLANK_SHARE {
            break;
        }
        flank.push(arc);
    }
    Some(flank)
}
