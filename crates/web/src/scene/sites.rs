//! A location problem's part of a scene.

use surefoot_model::places::Places;
use surefoot_model::sites::{Links, Roads, Sites};
use surefoot_solve::analysis::layout;

use super::placing::{Placed, distances_across, place};
use super::{Scene, network};
use crate::labels;

/// The first question leaves this much capacity to spare, since clients are not split.
const HEADROOM: f64 = 1.1;

pub fn add(scene: &mut Scene, data: &Sites) -> Placed {
    let are_the_same = match &data.links {
        Links::Roads(roads) => roads.site_nodes == roads.client_nodes && data.sites.ids == data.clients().ids,
        _ => data.is_square(),
    };
    let groups: &[&Places] = if are_the_same { &[&data.sites] } else { &[&data.sites, data.clients()] };
    scene.ids = groups.iter().flat_map(|places| places.ids.iter().cloned()).collect();
    scene.site_count = data.sites.len();
    scene.first_client = if are_the_same { 0 } else { scene.site_count };
    if groups.iter().any(|places| !places.names.is_empty()) {
        scene.labels = groups.iter().flat_map(|places| labels::of_places(places)).collect();
    }
    add_terms(scene, data);
    let count = scene.site_count;
    let points = scene.ids.len();
    let first_client = scene.first_client;
    match &data.links {
        Links::Measured(_) => place(groups, &mut std::iter::empty(), || vec![[0.0; 2]; points]),
        Links::Matrix(means) => {
            let allowed = means.iter().enumerate().filter(|(_, mean)| mean.is_finite());
            let mut edges = allowed.map(|(link, &mean)| (link % count, first_client + link / count, mean));
            let from = |point: usize| {
                if are_the_same {
                    means[point * count..][..count].to_vec()
                } else {
                    distances_across(means, count, point)
                }
            };
            place(groups, &mut edges, || layout::of_distances(points, from))
        }
        Links::Table(rows) => {
            scene.link_count = Some(rows.len());
            let allowed = rows.iter().filter(|row| row.mean.is_finite());
            let edges: Vec<_> = allowed.map(|row| (row.site, count + row.client, row.mean)).collect();
            place(groups, &mut edges.iter().copied(), || layout::of_graph(points, &edges))
        }
        Links::Roads(roads) => on_roads(scene, groups, roads),
    }
}

/// The demand, the capacities and the fixed costs, and the first k that follows from them.
fn add_terms(scene: &mut Scene, data: &Sites) {
    let mut weights = data.demand.weights.clone();
    if let Links::Table(rows) = &data.links {
        weights = vec![0.0; data.clients().len()];
        for row in rows.iter().filter(|row| row.mean.is_finite()) {
            weights[row.client] = row.weight;
        }
    }
    scene.weights = weights.iter().map(|&weight| weight as f32).collect();
    scene.demand_days = data.demand.history.as_ref().map(|history| history.count);
    scene.has_demand_sd = !data.demand.sd.is_empty();
    scene.capacities = data.capacities.clone();
    scene.fixed_costs = data.fixed_costs.clone();

    let question = &mut scene.question;
    if question.lacks_k(!data.fixed_costs.is_empty()) {
        let loads = if data.demand.loads.is_empty() { &weights } else { &data.demand.loads };
        let count = data.sites.len();
        let needed = centres_for(HEADROOM * loads.iter().sum::<f64>(), data.capacities.clone());
        // On a map every junction is a site, and a short list of places needs few stations.
        let places = if data.sites.is_osm { count.min(weights.len()) } else { count };
        question.k = Some(places.div_ceil(4).min(5).max(needed).min(count));
    }
}

/// How many of the largest capacities it takes to hold a load.
fn centres_for(mut load: f64, mut capacities: Vec<f64>) -> usize {
    capacities.sort_by(|a, b| b.total_cmp(a));
    let mut count = 0;
    while count < capacities.len() && load > 0.0 {
        load -= capacities[count];
        count += 1;
    }
    count
}

/// A site or a client is drawn at its node, unless it has a position of its own.
fn on_roads(scene: &mut Scene, groups: &[&Places], roads: &Roads) -> Placed {
    let Roads { network, site_nodes, client_nodes } = roads;
    let places = || {
        let members = groups.iter().zip([site_nodes, client_nodes]);
        members.flat_map(|(places, nodes)| places.positions.iter().zip(nodes))
    };
    let node_labels = labels::of_nodes(network);
    if scene.labels.is_empty() && !node_labels.is_empty() {
        let label = |(id, (_, &node)): (&String, (_, &usize))| {
            if *id == network.nodes.ids[node] { &node_labels[node] } else { id }.clone()
        };
        scene.labels = scene.ids.iter().zip(places()).map(label).collect();
    }
    let Placed { positions: nodes, frame } = network::add_roads(scene, network);
    let position = |(own, &node): (&Option<[f64; 2]>, &usize)| {
        own.zip(frame).map_or(nodes[node], |(point, frame)| frame.flattened(point))
    };
    Placed { positions: places().map(position).chain(nodes.iter().copied()).collect(), frame }
}
