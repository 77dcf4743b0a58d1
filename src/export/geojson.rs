//! A solution as GeoJSON, in degrees wherever the data's coordinate system is known.

use std::collections::HashMap;

use serde_json::{Value, json};
use surefoot_model::error::{Remedy, Result, error, quoted};
use surefoot_model::geography::{OSM_CREDIT, cut_at_antimeridian};
use surefoot_model::network::{Network, Road};
use surefoot_model::places::Places;
use surefoot_model::sites::{Edge, Links, Placement};
use surefoot_model::trip::Trip;
use surefoot_solve::outcome::Solution;

fn position(places: &Places, place: usize) -> Result<[f64; 2]> {
    let position = places.positions[place].ok_or_else(|| {
        error!(Missing, "GeoJSON needs coordinates, and {} has none", quoted(&places.ids[place]))
            .remedy(Remedy::file("nodes", "add a node table"))
    });
    places.for_export(position?)
}

fn line_feature(places: &Places, points: &[[f64; 2]], properties: Value) -> Value {
    if !places.has_known_system() {
        return feature("LineString", json!(points), properties);
    }
    match &cut_at_antimeridian(points)[..] {
        [whole] => feature("LineString", json!(whole), properties),
        parts => feature("MultiLineString", json!(parts), properties),
    }
}

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": kind, "coordinates": coordinates }, "properties": properties })
}

fn collection(places: &Places, features: Vec<Value>) -> String {
    let mut collection = json!({ "type": "FeatureCollection", "features": features });
    if places.is_osm {
        collection["attribution"] = json!(OSM_CREDIT);
    }
    collection.to_string()
}

/// A road's line, towards one of its ends.
fn line(network: &Network, road: usize, towards: usize) -> Result<Vec<[f64; 2]>> {
    let Road { from, to, via, .. } = &network.roads[road];
    let nodes = &network.nodes;
    let via = via.iter().map(|&point| nodes.for_export(point)).collect::<Result<Vec<_>>>()?;
    let mut line = [&[position(nodes, *from)?], &via[..], &[position(nodes, *to)?]].concat();
    if *to != towards {
        line.reverse();
    }
    Ok(line)
}

pub fn route(network: &Network, trip: &Trip, arcs: &[usize]) -> Result<String> {
    let arc = |&arc: &usize| {
        let road = trip.roads[arc];
        let ids = &network.nodes.ids;
        let from = trip.place(trip.graph.tail[arc]);
        let to = trip.place(trip.graph.head[arc]);
        let mut properties = json!({ "arc": network.roads[road].id, "from": ids[from], "to": ids[to], "mean": trip.costs.mean[arc] });
        if network.nodes.is_osm {
            properties["name"] = json!(network.roads[road].name);
        }
        if trip.has_stops() {
            properties["leg"] = json!(trip.leg(trip.graph.tail[arc]) + 1);
        }
        Ok(line_feature(&network.nodes, &line(network, road, to)?, properties))
    };
    Ok(collection(&network.nodes, arcs.iter().map(arc).collect::<Result<_>>()?))
}

/// A line along some roads, given by their ids and by the ids of the nodes that it passes.
pub struct Line<'a> {
    pub arcs: &'a [String],
    pub nodes: Vec<&'a String>,
    pub properties: Value,
}

pub fn lines(network: &Network, lines: Vec<Line>) -> Result<String> {
    let roads: HashMap<&String, usize> = network.roads.iter().map(|road| &road.id).zip(0..).collect();
    let mut features = Vec::new();
    for Line { arcs, nodes, properties } in lines {
        let mut points = vec![position(&network.nodes, network.nodes.find(nodes[0], "node")?)?];
        for (id, head) in arcs.iter().zip(&nodes[1..]) {
            let road =
                *roads.get(id).ok_or_else(|| error!(InvalidQuestion, "there is no arc {}", quoted(id)))?;
            points.extend(&line(network, road, network.nodes.find(head, "node")?)?[1..]);
        }
        // A line needs two points, even for a trip that ends where it starts.
        points.resize(points.len().max(2), points[0]);
        features.push(line_feature(&network.nodes, &points, properties));
    }
    Ok(collection(&network.nodes, features))
}

/// Each node is given by its id, with its properties.
pub fn points(network: &Network, nodes: Vec<(&String, Value)>) -> Result<String> {
    let point = |(id, properties): (&String, Value)| {
        Ok(feature("Point", json!(position(&network.nodes, network.nodes.find(id, "node")?)?), properties))
    };
    Ok(collection(&network.nodes, nodes.into_iter().map(point).collect::<Result<_>>()?))
}

/// `facts` gives what is known about each centre, and `link_facts` what to add to a link.
pub fn centres(
    problem: &Placement,
    solution: &Solution,
    facts: Vec<Value>,
    link_facts: &dyn Fn(Edge) -> Vec<(&'static str, f64)>,
) -> Result<String> {
    let sites = &problem.data.sites;
    let clients = problem.data.clients();
    let centre = |(&site, facts): (&usize, Value)| Ok(feature("Point", json!(position(sites, site)?), facts));
    let link = |edge: Edge| {
        let mut points = vec![position(sites, edge.site)?];
        if let (Links::Roads(roads), Some(paths)) = (&problem.data.links, &problem.costs.paths) {
            let lines = paths.steps(edge.link).map(|(road, node)| line(&roads.network, road, node));
            points.extend(lines.collect::<Result<Vec<_>>>().unwrap_or_default().into_iter().rev().flatten());
            points.dedup();
        }
        let end = position(clients, edge.client)?;
        if points.len() < 2 || points.last() != Some(&end) {
            points.push(end);
        }
        let mut properties = json!({ "centre": sites.ids[edge.site], "client": clients.ids[edge.client], "mean": problem.costs.mean(edge) });
        for (name, value) in link_facts(edge) {
            properties[name] = json!(value);
        }
        Ok(line_feature(sites, &points, properties))
    };
    let features =
        solution.centres.iter().zip(facts).map(centre).chain(problem.edges(&solution.items).map(link));
    Ok(collection(sites, features.collect::<Result<_>>()?))
}
