//! A location problem in the stored format, and the ways there and back.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Result, bail, ensure};
use surefoot_model::places::Places;
use surefoot_model::sites::{Link, Links, Roads, Rounding, Sites};

use super::bounded::{Matrix, list, optional_list};
use super::reader::{flatten, restore_network, restore_observations, restore_places};
use super::store::{finite, matrix, store_network, store_places, store_times};
use super::{StoredNetwork, StoredPlaces};
use crate::limits::{self, LINKS, MATRIX_LINKS, OBSERVED_VALUES, TIMES};

/// With none of `matrix`, `links` and `roads`, the costs are the distances between the positions.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredSites {
    sites: StoredPlaces,
    #[serde(
        default,
        deserialize_with = "optional_list::<LINKS, _, _>",
        skip_serializing_if = "Option::is_none"
    )]
    weights: Option<Vec<f64>>,
    /// A row for each client.
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<Matrix<MATRIX_LINKS>>,
    /// Since version 3 also without `links`.
    #[serde(skip_serializing_if = "Option::is_none")]
    clients: Option<StoredPlaces>,
    #[serde(
        default,
        deserialize_with = "optional_list::<LINKS, _, _>",
        skip_serializing_if = "Option::is_none"
    )]
    links: Option<Vec<StoredLink>>,
    /// Since version 3, as all that follows.
    #[serde(skip_serializing_if = "Option::is_none")]
    rounding: Option<Rounding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roads: Option<StoredRoads>,
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    weight_sds: Vec<f64>,
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    loads: Vec<f64>,
    /// Null for no limit.
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    capacities: Vec<Option<f64>>,
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    fixed_costs: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<StoredHistory>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredLink {
    id: String,
    site: String,
    client: String,
    #[serde(deserialize_with = "Option::deserialize")]
    mean: Option<f64>,
    weight: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRoads {
    network: StoredNetwork,
    #[serde(deserialize_with = "list::<LINKS, _, _>")]
    site_nodes: Vec<String>,
    #[serde(deserialize_with = "list::<LINKS, _, _>")]
    client_nodes: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredHistory {
    /// A row for each client.
    observations: Matrix<OBSERVED_VALUES>,
    #[serde(default, deserialize_with = "list::<TIMES, _, _>", skip_serializing_if = "Vec::is_empty")]
    times: Vec<(String, Option<u8>)>,
    /// The weights that it replaced.
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    stated_weights: Vec<Option<f64>>,
}

impl StoredSites {
    pub(super) fn groups(&self) -> impl Iterator<Item = &StoredPlaces> {
        [&self.sites].into_iter().chain(&self.clients)
    }

    pub(super) fn rounds_down(&self) -> bool {
        self.rounding == Some(Rounding::Down)
    }

    pub(super) fn needs_third_version(&self) -> bool {
        (self.clients.is_some() && self.links.is_none())
            || self.rounding.is_some()
            || self.demand.is_some()
            || !self.capacities.is_empty()
            || [&self.weight_sds, &self.loads, &self.fixed_costs].iter().any(|list| !list.is_empty())
    }

    pub(super) fn of(data: &Sites) -> Self {
        let (Sites { sites, links, demand, .. }, clients) = (data, data.clients());
        let mut stored = Self {
            sites: store_places(sites),
            weights: (!matches!(links, Links::Table(_))).then(|| demand.weights.clone()),
            matrix: None,
            clients: data.clients.as_ref().map(store_places),
            links: None,
            rounding: None,
            roads: None,
            weight_sds: demand.sd.clone(),
            loads: demand.loads.clone(),
            capacities: data.capacities.iter().copied().map(finite).collect(),
            fixed_costs: data.fixed_costs.clone(),
            demand: demand.history.as_ref().map(|history| StoredHistory {
                observations: matrix(&history.values, history.variables()),
                times: store_times(Some(history)),
                stated_weights: demand.stated.iter().copied().map(finite).collect(),
            }),
        };
        let link = |row: &Link| StoredLink {
            id: row.id.clone(),
            site: sites.ids[row.site].clone(),
            client: clients.ids[row.client].clone(),
            mean: finite(row.mean),
            weight: row.weight,
        };
        match links {
            Links::Measured(Rounding::None) => {}
            Links::Measured(rounding) => stored.rounding = Some(*rounding),
            Links::Matrix(means) => stored.matrix = Some(matrix(means, clients.len())),
            Links::Table(rows) => stored.links = Some(rows.iter().map(link).collect()),
            Links::Roads(roads) => {
                let ids = |nodes: &[usize]| {
                    nodes.iter().map(|&node| roads.network.nodes.ids[node].clone()).collect()
                };
                let (site_nodes, client_nodes) = (ids(&roads.site_nodes), ids(&roads.client_nodes));
                stored.roads =
                    Some(StoredRoads { network: store_network(&roads.network), site_nodes, client_nodes });
            }
        }
        stored
    }

    /// The lengths of the lists of terms, and the numbers, are left to the checks on all data.
    pub(super) fn restore(self) -> Result<Sites> {
        let sites = restore_places(self.sites, LINKS)?;
        let clients = self.clients.map(|clients| restore_places(clients, LINKS)).transpose()?;
        let served = clients.as_ref().unwrap_or(&sites);
        let links = match (self.matrix, self.links, self.roads, self.rounding, &clients) {
            (None, None, None, rounding, _) => {
                ensure!(
                    [&sites, served].iter().all(|places| !places.positions.contains(&None)),
                    "without \"matrix\", \"links\" or \"roads\", every site and client needs a position"
                );
                Links::Measured(rounding.unwrap_or(Rounding::None))
            }
            (Some(rows), None, None, None, _) => restore_matrix(rows, sites.len(), clients.as_ref())?,
            (_, Some(links), None, None, Some(clients)) => {
                let link = |StoredLink { id, site, client, mean, weight }| {
                    let (site, client) = (sites.find(&site, "site")?, clients.find(&client, "client")?);
                    Ok(Link { id, site, client, mean: mean.unwrap_or(f64::INFINITY), weight })
                };
                Links::Table(links.into_iter().map(link).collect::<Result<_>>()?)
            }
            (None, None, Some(roads), None, Some(clients)) => roads.restore(&sites, clients)?,
            _ => bail!(
                "\"sites\" can have one of \"matrix\", \"links\", \"roads\" and \"rounding\", and with \"links\" or \"roads\" needs \"clients\""
            ),
        };
        let (count, has_rows) = (served.len(), matches!(links, Links::Table(_)));
        let mut data = Sites::new(sites, clients, links);
        if let Some(weights) = self.weights.filter(|_| !has_rows) {
            ensure!(weights.len() == count, "there must be as many weights as clients");
            data.set_weights(weights);
        }
        (data.demand.sd, data.demand.loads, data.fixed_costs) =
            (self.weight_sds, self.loads, self.fixed_costs);
        data.capacities = self.capacities.into_iter().map(|most| most.unwrap_or(f64::INFINITY)).collect();
        if let Some(StoredHistory { observations, times, stated_weights }) = self.demand {
            let is_usable =
                |weight: &Option<f64>| weight.is_none_or(|weight| weight >= 0.0 && limits::is_usable(weight));
            let fits = [0, count].contains(&stated_weights.len()) && stated_weights.iter().all(is_usable);
            ensure!(fits, "\"stated_weights\" must have a weight of 0 or more, or null, for each client");
            data.demand.history = restore_observations(Some(observations), times, count)?;
            data.demand.stated =
                stated_weights.into_iter().map(|weight| weight.unwrap_or(f64::NAN)).collect();
        }
        Ok(data)
    }
}

fn restore_matrix(rows: Matrix<MATRIX_LINKS>, sites: usize, clients: Option<&Places>) -> Result<Links> {
    let (values, width) = flatten(rows, clients.map_or(sites, Places::len), "\"matrix\"")?;
    ensure!(width == sites, "\"matrix\" must have a column for each site");
    let has_diagonal = clients.is_some() || values.iter().step_by(sites + 1).all(|value| !value.is_nan());
    ensure!(has_diagonal, "without \"clients\", \"matrix\" must have no null on its diagonal");
    Ok(Links::Matrix(Arc::new(
        values.into_iter().map(|mean| if mean.is_nan() { f64::INFINITY } else { mean }).collect(),
    )))
}

impl StoredRoads {
    fn restore(self, sites: &Places, clients: &Places) -> Result<Links> {
        let network = restore_network(self.network)?;
        let nodes = |ids: &[String], places: &Places| {
            ensure!(ids.len() == places.len(), "every site and every client needs one node");
            ids.iter().map(|id| network.nodes.find(id, "node")).collect::<Result<Vec<_>>>()
        };
        let (site_nodes, client_nodes) =
            (nodes(&self.site_nodes, sites)?, nodes(&self.client_nodes, clients)?);
        Ok(Links::Roads(Box::new(Roads { network, site_nodes, client_nodes })))
    }
}
