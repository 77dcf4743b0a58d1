//! Writes the parts that networks and location problems store alike.

use surefoot_model::network::{Network, Road};
use surefoot_model::observations::Observations;
use surefoot_model::places::Places;

use super::bounded::Matrix;
use super::{StoredArc, StoredNetwork, StoredPlaces};

pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

pub(super) fn matrix<const LIMIT: usize>(values: &[f64], rows: usize) -> Matrix<LIMIT> {
    Matrix { rows, values: values.to_vec() }
}

pub(super) fn store_places(places: &Places) -> StoredPlaces {
    StoredPlaces {
        ids: places.ids.clone(),
        positions: if places.positions.iter().any(Option::is_some) {
            places.positions.clone()
        } else {
            Vec::new()
        },
        names: (0..places.len())
            .take_while(|_| !places.names.is_empty())
            .map(|place| places.names.get(&place).cloned().unwrap_or_default())
            .collect(),
        geographic: places.geographic,
        crs: places.plane.as_ref().map(|plane| plane.0.name().to_owned()),
        osm: places.is_osm,
    }
}

pub(super) fn store_network(Network { nodes, zones, roads, .. }: &Network) -> StoredNetwork {
    let id = |node: usize| nodes.ids[node].clone();
    let arc = |road: &Road| StoredArc {
        id: road.id.clone(),
        name: road.name.to_string(),
        from: id(road.from),
        to: id(road.to),
        mean: finite(road.mean),
        two_way: road.two_way,
        high: road.high,
        via: road.via.to_vec(),
    };
    StoredNetwork {
        nodes: store_places(nodes),
        zones: zones.iter().map(|&zone| id(zone)).collect(),
        arcs: roads.iter().map(arc).collect(),
    }
}

pub(super) fn store_times(observations: Option<&Observations>) -> Vec<(String, Option<u8>)> {
    observations.iter().flat_map(|days| &days.times).map(|time| (time.label.clone(), time.hour())).collect()
}
