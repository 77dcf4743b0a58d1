//! A solution as GeoJSON, in the coordinates of the user's own data.

use serde_json::{Value, json};

use crate::error::{Remedy, Result, error, quoted};
use crate::model::Data;
use crate::model::costs::Costs;
use crate::model::network::Road;
use crate::model::places::Places;
use crate::solve::outcome::Solution;

fn position(places: &Places, place: usize) -> Result<[f64; 2]> {
    places.positions[place].ok_or_else(|| {
        error!(Missing, "GeoJSON needs coordinates, and {} has none", quoted(&places.ids[place]))
            .remedy(Remedy::file("nodes", "add a node table"))
    })
}

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": kind, "coordinates": coordinates }, "properties": properties })
}

/// `solution` holds roads or links, and `visited` a route's nodes in order.
pub fn write(data: &Data, costs: &Costs, solution: &Solution, visited: &[usize]) -> Result<String> {
    let mut features = Vec::new();
    match data {
        Data::Network(network) => {
            for (&road, ends) in solution.items.iter().zip(visited.windows(2)) {
                let (nodes, id) = (&network.nodes, &network.roads[road].id);
                let properties = json!({ "arc": id, "from": nodes.ids[ends[0]], "to": nodes.ids[ends[1]], "mean": costs.mean[road] });
                let Road { from, to, ref via, .. } = network.roads[road];
                let mut line = [&[position(nodes, from)?], &via[..], &[position(nodes, to)?]].concat();
                if from != ends[0] {
                    line.reverse();
                }
                features.push(feature("LineString", json!(line), properties));
            }
        }
        Data::Sites(data) => {
            let (sites, clients) = (&data.sites, data.clients());
            for &site in &solution.centres {
                features.push(feature(
                    "Point",
                    json!(position(sites, site)?),
                    json!({ "centre": sites.ids[site] }),
                ));
            }
            for &link in &solution.items {
                let (site, client) = data.ends(link);
                let properties = json!({ "centre": sites.ids[site], "client": clients.ids[client], "mean": costs.mean[link] });
                features.push(feature(
                    "LineString",
                    json!([position(sites, site)?, position(clients, client)?]),
                    properties,
                ));
            }
        }
    }
    Ok(json!({ "type": "FeatureCollection", "features": features }).to_string())
}
