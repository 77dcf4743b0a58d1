//! A network's part of a scene.

use surefoot_model::graph::Graph;
use surefoot_model::network::Network;
use surefoot_model::shortest_paths::distances;
use surefoot_solve::analysis::layout;

use super::Scene;
use super::placing::{Placed, place};
use crate::labels;

pub fn add_route(scene: &mut Scene, network: &Network) -> Placed {
    scene.labels = labels::of_nodes(network);
    scene.stranded = (0..network.nodes.len()).filter(|&node| !network.nodes.can_snap_to(node)).collect();
    let (from, to) = scene.question.ends();
    let to = to.cloned();
    scene.question.from = from.cloned();
    scene.question.to = to;
    if scene.question.from.is_none() && scene.question.to.is_none() {
        let [from, to] = long_trip(network);
        scene.question.from = Some(network.nodes.ids[from].clone());
        scene.question.to = Some(network.nodes.ids[to].clone());
    }
    add_roads(scene, network)
}

/// The nodes follow the points that the scene already has, and only they are placed.
pub fn add_roads(scene: &mut Scene, network: &Network) -> Placed {
    let nodes = &network.nodes;
    let roads = &network.roads;
    let first = scene.ids.len();
    scene.ids.extend(nodes.ids.iter().cloned());
    if roads.iter().any(|road| !road.name.is_empty()) {
        scene.road_names = roads.iter().map(|road| road.name.to_string()).collect();
    }
    scene.road_ids = roads.iter().map(|road| road.id.clone()).collect();
    scene.road_ends =
        roads.iter().map(|road| [road.from, road.to].map(|node| (first + node) as u32)).collect();
    scene.two_way = roads.iter().map(|road| road.two_way).collect();
    let mut ways = scene.road_ends.clone();
    for (&[from, to], road) in scene.road_ends.iter().zip(roads) {
        if road.two_way {
            ways.push([to, from]);
        }
    }
    ways.sort_unstable();
    scene.one_way =
        scene.road_ends.iter().map(|&[from, to]| ways.binary_search(&[to, from]).is_err()).collect();
    let edges: Vec<_> = roads.iter().map(|road| (road.from, road.to, 1.0)).collect();
    place(&[nodes], &mut edges.iter().copied(), || layout::of_graph(nodes.len(), &edges))
}

/// The first arc's tail, and the node that is the most arcs away from it. Of several, it is the most costly to reach.
fn long_trip(network: &Network) -> [usize; 2] {
    let usable = || network.roads.iter().filter(|road| road.mean.is_finite());
    let source = usable().map(|road| road.from).find(|&node| network.nodes.can_snap_to(node)).unwrap_or(0);
    let mut passable = vec![true; network.nodes.len()];
    for &zone in &network.zones {
        passable[zone] = zone == source;
    }
    let mut tails = Vec::new();
    let mut heads = Vec::new();
    let mut means = Vec::new();
    for road in usable() {
        for (tail, head, is_open) in [(road.from, road.to, true), (road.to, road.from, road.two_way)] {
            if is_open && passable[tail] {
                tails.push(tail);
                heads.push(head);
                means.push(road.mean.max(0.0));
            }
        }
    }
    let graph = Graph::new(network.nodes.len(), tails, heads, source, source);
    let hops = distances(graph.forward(), &vec![1.0; graph.arcs()], f64::INFINITY);
    let costs = distances(graph.forward(), &means, f64::INFINITY);
    let reachable = (0..hops.len()).filter(|&node| hops[node].is_finite() && network.nodes.can_snap_to(node));
    let target = reachable.max_by(|&a, &b| hops[a].total_cmp(&hops[b]).then(costs[a].total_cmp(&costs[b])));
    [source, target.unwrap_or(source)]
}
