//! Lines that share a vertex away from their ends, as the ways of OpenStreetMap do at a junction.

use std::collections::HashMap;

use surefoot_model::error::{Message, Remedy, Result, ensure};
use surefoot_model::names::Named;
use surefoot_model::network::{Network, Road};
use surefoot_model::observations::Observations;
use surefoot_model::places::Places;
use surefoot_model::uncertainty::Uncertainty;

use super::points::{id_at, key_at};
use crate::plan::Join;
use crate::table::Table;
use crate::values::geometry::Xy;
use crate::{Reading, limits};

/// The lines' points around one of their vertices.
struct Vertex {
    point: Xy,
    /// A line and its twin for the way back have only two, and a junction has more.
    neighbours: [Option<[u64; 2]>; 2],
    is_junction: bool,
}

/// In the order of the roads, whose `via` must still be their whole lines.
fn shared_vertices(network: &Network) -> Vec<Xy> {
    // Most vertices occur only once, which a sorted list of their hashes shows in little time and memory.
    let hash = |point: Xy| {
        let [x, y] = key_at(point);
        x.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ y
    };
    let mut hashes: Vec<u64> =
        network.roads.iter().flat_map(|road| &road.via).map(|&point| hash(point)).collect();
    hashes.sort_unstable();
    let repeated: Vec<u64> =
        hashes.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect();
    let mut position = HashMap::new();
    let mut vertices = Vec::new();
    for road in network.roads.iter().filter(|road| road.via.len() > 2) {
        for &point in road.via[1..road.via.len() - 1]
            .iter()
            .filter(|&&point| repeated.binary_search(&hash(point)).is_ok())
        {
            position.entry(key_at(point)).or_insert_with(|| {
                vertices.push(Vertex { point, neighbours: [None; 2], is_junction: false });
                vertices.len() - 1
            });
        }
    }
    for step in network.roads.iter().filter(|_| !position.is_empty()).flat_map(|road| road.via.windows(2)) {
        let [first, second] = [key_at(step[0]), key_at(step[1])];
        for (own, other) in [(first, second), (second, first)].into_iter().filter(|_| first != second) {
            let Some(vertex) = position.get(&own).map(|&at| &mut vertices[at]) else { continue };
            match vertex.neighbours.iter_mut().find(|known| known.is_none_or(|known| known == other)) {
                Some(free) => *free = Some(other),
                None => vertex.is_junction = true,
            }
        }
    }
    vertices.into_iter().filter(|vertex| vertex.is_junction).map(|vertex| vertex.point).collect()
}

/// Adds the junctions as nodes if the plan says so, and asks about them if it is silent.
pub fn find(table: &Table, network: &mut Network, reading: &mut Reading) {
    let join = table.plan().join;
    let shared = if join == Some(Join::Ends) { Vec::new() } else { shared_vertices(network) };
    if join == Some(Join::Vertices) {
        for point in shared {
            network.nodes.add_at(&id_at(point), point);
        }
    } else if let Some(&first) = shared.first() {
        reading.decide(table, "join", Join::Ends.name(), "each row is one arc");
        let doubt = format!(
            "lines are joined only at their ends, but at {} points, such as {}, they share a vertex inside one.",
            shared.len(),
            id_at(first)
        );
        let doubt = Message::from(doubt).asks("Where do the lines meet?", Join::Ends.label());
        reading.doubt(doubt.remedy(Remedy::plan(
            "join",
            "vertices",
            "join them wherever they share a vertex",
        )));
    }
}

/// The pieces of a road between the nodes on its line, each with its share of the length.
fn pieces(road: &Road, nodes: &Places) -> Vec<(Road, f64)> {
    let (Some(start), Some(end)) = (nodes.positions[road.from], nodes.positions[road.to]) else {
        return vec![(road.clone(), 1.0)];
    };
    let line = [&[start], &road.via[..], &[end]].concat();
    let mut cuts = vec![(0, road.from)];
    cuts.extend((1..line.len() - 1).filter_map(|at| Some((at, nodes.get(&id_at(line[at]))?))));
    cuts.push((line.len() - 1, road.to));
    let length = |points: &[Xy]| points.windows(2).map(|step| nodes.distance(step[0], step[1])).sum::<f64>();
    let whole = length(&line);
    if cuts.len() == 2 || whole == 0.0 {
        return vec![(road.clone(), 1.0)];
    }
    let mut pieces = Vec::new();
    for pair in cuts.windows(2) {
        let ((first, from), (last, to)) = (pair[0], pair[1]);
        let share = length(&line[first..=last]) / whole;
        // A vertex can be written twice in a row.
        if from != to || share > 0.0 {
            let id = format!("{}/{}", road.id, pieces.len() + 1);
            let mean = if road.mean.is_finite() { share * road.mean } else { road.mean };
            let high = road.high.map(|high| share * high);
            let piece = Road {
                high,
                name: road.name.clone(),
                two_way: road.two_way,
                via: line[first + 1..last].into(),
                ..Road::new(id, from, to, mean)
            };
            pieces.push((piece, share));
        }
    }
    pieces
}

/// Cuts each road at the nodes on its line. This comes last, since observations go by the ids of whole lines.
pub fn cut(network: &mut Network) -> Result<()> {
    let old = &network.uncertainty;
    ensure!(
        old.covariance.is_none(),
        InvalidQuestion,
        "a covariance is of whole lines, so they cannot be cut where they share a vertex"
    );
    let mut roads = Vec::new();
    let mut sources: Vec<(usize, f64)> = Vec::new();
    for (at, road) in network.roads.iter().enumerate() {
        for (piece, share) in pieces(road, &network.nodes) {
            roads.push(piece);
            sources.push((at, share));
        }
        limits::check_so_far(roads.len(), limits::ARCS, "arcs")?;
    }
    let observed = |whole: &Observations| {
        let mut own =
            Observations { times: whole.times.clone(), ..Observations::blank(whole.count, sources.len())? };
        own.values = sources
            .iter()
            .flat_map(|&(road, share)| whole.series(road).iter().map(move |value| share * value))
            .collect();
        Ok(own)
    };
    let scaled = |values: &[Option<f64>], factor: fn(f64) -> f64| -> Vec<Option<f64>> {
        sources
            .iter()
            .filter_map(|&(road, share)| Some(values.get(road)?.map(|value| factor(share) * value)))
            .collect()
    };
    network.uncertainty = Uncertainty {
        // The pieces of a line are independent, so their variances must add up to its own.
        sd: scaled(&old.sd, f64::sqrt),
        free_flow: scaled(&old.free_flow, |share| share),
        stated_means: sources
            .iter()
            .filter_map(|&(road, share)| {
                old.stated_means.get(road).map(|&mean| if mean.is_finite() { share * mean } else { mean })
            })
            .collect(),
        observations: old.observations.as_ref().map(observed).transpose()?,
        held_out: old.held_out.as_ref().map(observed).transpose()?,
        ..Uncertainty::default()
    };
    network.roads = roads;
    Ok(())
}
