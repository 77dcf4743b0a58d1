//! An instance as the page draws and describes it.

use serde::{Deserialize, Serialize};

use super::{Source, labels};
use crate::analysis::layout;
use crate::error::Result;
use crate::job::basis::Basis;
use crate::model::graph::Graph;
use crate::model::network::{Network, Road};
use crate::model::places::Places;
use crate::model::sites::{Links, Sites};
use crate::model::{Data, generate};
use crate::oracle::flow::distances;
use crate::{Example, Instance, ProblemKind, Question};

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Scene {
    pub name: String,
    pub kind: ProblemKind,
    /// A network's nodes. Or the sites, followed by the clients if those are other places.
    pub ids: Vec<String>,
    /// What people call each of those. Empty if they go by their ids.
    pub labels: Vec<String>,
    /// Scaled to fit in [0, 1]², with y upwards.
    pub positions: Vec<[f32; 2]>,
    /// `None` if the data had no coordinates.
    pub frame: Option<Frame>,
    pub site_count: usize,
    /// Where the clients start among the points.
    pub first_client: usize,
    /// Each client's demand.
    pub weights: Vec<f32>,
    /// Their sum, unless all weigh 1 or a client has several weights.
    pub demand: Option<f64>,
    pub road_ids: Vec<String>,
    /// Empty if no road has one.
    pub road_names: Vec<String>,
    pub road_ends: Vec<[u32; 2]>,
    pub two_way: Vec<bool>,
    /// No other road leads back either.
    pub one_way: Vec<bool>,
    /// Each road's points between its ends. Empty if all are straight.
    pub bends: Vec<Vec<[f32; 2]>>,
    pub river: Vec<[f32; 2]>,
    /// Where links are listed one by one.
    pub link_count: Option<usize>,
    /// The number of random costs.
    pub variable_count: usize,
    pub observation_count: Option<usize>,
    pub has_test_observations: bool,
    /// The observations are from more than one hour of the day.
    pub has_hours: bool,
    pub has_sd: bool,
    /// Observations or a covariance, which leave no correlation to assume.
    pub has_correlations: bool,
    /// A first question: the data's own, completed so that it can be answered at once.
    pub question: Question,
}

/// How the data's coordinates became positions: ([squeeze · x, y] − low) / size.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Frame {
    pub low: [f64; 2],
    pub size: f64,
    /// A degree of longitude is shorter than one of latitude.
    pub squeeze: f64,
    pub is_geographic: bool,
}

/// Each road's mean and standard deviation under a question. A closed road's mean is infinite.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Shading {
    pub roads: Vec<[f32; 2]>,
    /// The standard deviations are an average over the roads.
    pub is_rough: bool,
}

/// The question's Ω, if it is valid, and its confidence.
pub fn risk_level(question: &Question, variables: usize) -> (Option<f64>, f64) {
    (question.risk_level(variables).ok(), question.level(variables))
}

pub fn shading(instance: &Instance, question: &Question) -> Result<Shading> {
    let basis = Basis::new(&instance.data, question, None)?;
    let Some(costs) = basis.roads() else { return Ok(Shading::default()) };
    let is_rough = matches!(*costs.covariance, crate::model::covariance::Covariance::Rotated(_));
    Ok(Shading {
        roads: costs
            .mean
            .iter()
            .zip(costs.rough_variances())
            .map(|(&mean, variance)| [mean as f32, variance.max(0.0).sqrt() as f32])
            .collect(),
        is_rough,
    })
}

pub fn of(instance: &Instance, source: &Source) -> Scene {
    let river = match (source, &*instance.data) {
        (Source::Example(Example::City { .. }), Data::Network(city)) => generate::river(city),
        _ => Vec::new(),
    };
    let uncertainty = instance.data.uncertainty();
    let mut scene = Scene {
        name: instance.name.clone(),
        kind: instance.kind(),
        variable_count: instance.data.variable_count(),
        observation_count: uncertainty.observations.as_ref().map(|observations| observations.count),
        has_hours: uncertainty.observations.as_ref().is_some_and(|days| !days.by_hour().is_empty()),
        has_test_observations: uncertainty.held_out.is_some(),
        has_sd: !uncertainty.sd.is_empty(),
        has_correlations: uncertainty.observations.is_some() || uncertainty.covariance.is_some(),
        question: instance.question(),
        ..Scene::default()
    };
    // With nothing known about risk, the only question that can be answered is the nominal one.
    if uncertainty.is_empty() && scene.question.cv.is_none() {
        scene.question.omega = Some(0.0);
    }
    let ((positions, frame), roads) = match &*instance.data {
        Data::Network(network) => (add_network(&mut scene, network), &network.roads[..]),
        Data::Sites(sites) => (add_sites(&mut scene, sites), &[][..]),
    };
    let squeeze = frame.map_or(1.0, |frame| frame.squeeze);
    let is_bent = frame.is_some() && roads.iter().any(|road| !road.via.is_empty());
    let bend = |road: &Road| road.via.iter().map(|&[x, y]| [squeeze * x, y]).collect();
    let bends: Vec<Vec<[f64; 2]>> = roads.iter().filter(|_| is_bent).map(bend).collect();
    let bound = |axis: usize, pick: fn(f64, f64) -> f64| {
        positions
            .iter()
            .chain(bends.iter().flatten())
            .map(|position| position[axis])
            .reduce(pick)
            .unwrap_or(0.0)
    };
    let (low, high) = ([0, 1].map(|axis| bound(axis, f64::min)), [0, 1].map(|axis| bound(axis, f64::max)));
    let size = (high[0] - low[0]).max(high[1] - low[1]).max(1e-300);
    let fit = |points: &[[f64; 2]]| {
        points.iter().map(|point| [0, 1].map(|axis| ((point[axis] - low[axis]) / size) as f32)).collect()
    };
    Scene {
        frame: frame.map(|frame| Frame { low, size, ..frame }),
        positions: fit(&positions),
        bends: bends.iter().map(|bend| fit(bend)).collect(),
        river: fit(&river),
        ..scene
    }
}

/// Positions that are not yet scaled, and their frame as far as it is known.
type Placed = (Vec<[f64; 2]>, Option<Frame>);

fn add_network(scene: &mut Scene, network: &Network) -> Placed {
    let (nodes, roads) = (&network.nodes, &network.roads);
    scene.ids = nodes.ids.clone();
    scene.labels = labels::of_nodes(network);
    if roads.iter().any(|road| !road.name.is_empty()) {
        scene.road_names = roads.iter().map(|road| road.name.to_string()).collect();
    }
    scene.road_ids = roads.iter().map(|road| road.id.clone()).collect();
    scene.road_ends = roads.iter().map(|road| [road.from as u32, road.to as u32]).collect();
    scene.two_way = roads.iter().map(|road| road.two_way).collect();
    let mut ways = scene.road_ends.clone();
    ways.extend(roads.iter().filter(|road| road.two_way).map(|road| [road.to as u32, road.from as u32]));
    ways.sort_unstable();
    scene.one_way =
        scene.road_ends.iter().map(|&[from, to]| ways.binary_search(&[to, from]).is_err()).collect();
    let (from, to) = scene.question.ends();
    (scene.question.from, scene.question.to) = (from.cloned(), to.cloned());
    if scene.question.from.is_none() && scene.question.to.is_none() {
        [scene.question.from, scene.question.to] =
            long_trip(network).map(|node| Some(nodes.ids[node].clone()));
    }
    let edges: Vec<_> = roads.iter().map(|road| (road.from, road.to, 1.0)).collect();
    place(&[nodes], &edges, || layout::of_graph(nodes.len(), &edges))
}

/// The first arc's tail, and the node furthest from it that a route can reach.
fn long_trip(network: &Network) -> [usize; 2] {
    let usable = || network.roads.iter().filter(|road| road.mean.is_finite());
    let source = usable().next().map_or(0, |road| road.from);
    let mut passable = vec![true; network.nodes.len()];
    network.zones.iter().for_each(|&zone| passable[zone] = zone == source);
    let arcs = usable()
        .flat_map(|road| [Some((road.from, road.to)), road.two_way.then_some((road.to, road.from))])
        .flatten();
    let (tail, head): (Vec<usize>, Vec<usize>) = arcs.filter(|arc| passable[arc.0]).unzip();
    let graph = Graph::new(network.nodes.len(), tail, head, source, source);
    let hops = distances(graph.forward(), &vec![1.0; graph.arcs()], f64::INFINITY);
    [
        source,
        (0..hops.len())
            .filter(|&node| hops[node].is_finite())
            .max_by(|&a, &b| hops[a].total_cmp(&hops[b]))
            .unwrap_or(source),
    ]
}

fn total_demand(data: &Sites) -> Option<f64> {
    let weights = data.weights()?;
    Some(weights.iter().sum()).filter(|&total| total > 0.0 && weights.iter().any(|&weight| weight != 1.0))
}

fn add_sites(scene: &mut Scene, data: &Sites) -> Placed {
    let count = data.sites.len();
    (scene.ids, scene.site_count) = (data.sites.ids.clone(), count);
    scene.question.k = scene.question.k.or(Some(count.div_ceil(4).min(5)));
    let groups = [Some(&data.sites), (!data.is_square()).then(|| data.clients())];
    if groups.iter().flatten().any(|places| !places.names.is_empty()) {
        scene.labels = groups.into_iter().flatten().flat_map(labels::of_places).collect();
    }
    scene.demand = total_demand(data);
    match &data.links {
        Links::Measured(_) | Links::Matrix(_) | Links::Roads(_) => {
            scene.weights = data.demand.weights.iter().map(|&weight| weight as f32).collect();
            place(&[&data.sites], &[], || {
                let means: Vec<f64> = data.means().collect();
                layout::of_distances(count, |point| means[point * count..][..count].to_vec())
            })
        }
        Links::Table(rows) => {
            let clients = data.clients();
            scene.link_count = Some(rows.len());
            scene.ids.extend(clients.ids.iter().cloned());
            (scene.first_client, scene.weights) = (count, vec![0.0; clients.len()]);
            let allowed = || rows.iter().filter(|row| row.mean.is_finite());
            allowed().for_each(|row| scene.weights[row.client] = row.weight as f32);
            let edges: Vec<_> = allowed().map(|row| (row.site, count + row.client, row.mean)).collect();
            place(&[&data.sites, clients], &edges, || layout::of_graph(count + clients.len(), &edges))
        }
    }
}

/// The data's own positions if most places have one, with the others put among their neighbours.
fn place(
    groups: &[&Places],
    edges: &[(usize, usize, f64)],
    lay_out: impl FnOnce() -> Vec<[f64; 2]>,
) -> Placed {
    let mut positions: Vec<Option<[f64; 2]>> =
        groups.iter().flat_map(|places| &places.positions).copied().collect();
    let known = positions.iter().flatten().count();
    if 2 * known < positions.len() {
        return (lay_out(), None);
    }
    let centre = [0, 1]
        .map(|axis| positions.iter().flatten().map(|position| position[axis]).sum::<f64>() / known as f64);
    let mut neighbours = vec![([0.0; 2], 0.0); positions.len()];
    for (place, other, length) in edges.iter().flat_map(|&(a, b, length)| [(a, b, length), (b, a, length)]) {
        if let (None, Some([x, y])) = (positions[place], positions[other]) {
            let ((sum, total), weight) = (&mut neighbours[place], (length.abs() + 1e-9).powi(-3));
            (*sum, *total) = ([sum[0] + weight * x, sum[1] + weight * y], *total + weight);
        }
    }
    for (position, (sum, total)) in positions.iter_mut().zip(neighbours) {
        position.get_or_insert(if total > 0.0 { sum.map(|coordinate| coordinate / total) } else { centre });
    }
    let is_geographic = groups.iter().any(|places| places.geographic);
    let squeeze = if is_geographic { centre[1].to_radians().cos().max(0.1) } else { 1.0 };
    let frame = Frame { squeeze, is_geographic, ..Frame::default() };
    (positions.into_iter().flatten().map(|[x, y]| [squeeze * x, y]).collect(), Some(frame))
}
