//! The instance file: data and question as versioned JSON. These types are the stored format, kept
//! apart from the model so that the model can change without changing the files.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Reading;
use crate::error::{Result, bail, ensure, error, quoted};
use crate::model::Data;
use crate::model::covariance::rotated::Rotated;
use crate::model::covariance::{Covariance, dense};
use crate::model::limits::{self, is_usable};
use crate::model::network::{Network, Road};
use crate::model::observations::Observations;
use crate::model::places::Places;
use crate::model::sites::{Link, Links, Sites};
use crate::model::uncertainty::Uncertainty;

const FORMAT: &str = "surefoot-instance";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Label {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<Q> {
    format: String,
    version: u64,
    question: Option<Q>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<StoredNetwork>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<StoredSites>,
    #[serde(default)]
    uncertainty: StoredUncertainty,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPlaces {
    ids: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    positions: Vec<Option<[f64; 2]>>,
    #[serde(default)]
    geographic: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNetwork {
    nodes: StoredPlaces,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    zones: Vec<String>,
    arcs: Vec<StoredArc>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredArc {
    id: String,
    from: String,
    to: String,
    /// Required, but null for a closed arc.
    #[serde(deserialize_with = "Option::deserialize")]
    mean: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    two_way: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    high: Option<f64>,
}

/// With neither `matrix` nor `links`, the costs are the distances between the sites.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSites {
    sites: StoredPlaces,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f64>>,
    /// A row for each client.
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<Vec<Vec<Option<f64>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clients: Option<StoredPlaces>,
    #[serde(skip_serializing_if = "Option::is_none")]
    links: Option<Vec<StoredLink>>,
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

#[derive(Serialize, Deserialize, Default)]
#[serde(deny_unknown_fields)]
struct StoredUncertainty {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sd: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    covariance: Option<StoredCovariance>,
    /// A row for each arc or link.
    #[serde(skip_serializing_if = "Option::is_none")]
    observations: Option<Vec<Vec<Option<f64>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    test_observations: Option<Vec<Vec<Option<f64>>>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredCovariance {
    Dense(Vec<Vec<f64>>),
    Factors {
        diagonal: Vec<f64>,
        loadings: Vec<Vec<f64>>,
    },
    /// The seed is text because JSON readers round large whole numbers.
    Rotated {
        spectrum: Vec<f64>,
        seed: String,
    },
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

fn rows_with_nulls(values: &[f64], width: usize) -> Vec<Vec<Option<f64>>> {
    values.chunks(width).map(|row| row.iter().copied().map(finite).collect()).collect()
}

pub fn write<Q: Serialize>(data: &Data, question: Option<Q>) -> Result<Vec<u8>> {
    let store = |places: &Places| StoredPlaces {
        ids: places.ids.clone(),
        positions: if places.positions.iter().any(Option::is_some) {
            places.positions.clone()
        } else {
            Vec::new()
        },
        geographic: places.geographic,
    };
    let mut file = File {
        format: FORMAT.into(),
        version: VERSION,
        question,
        network: None,
        sites: None,
        uncertainty: store_uncertainty(data.uncertainty())?,
    };
    match data {
        Data::Network(Network { nodes, zones, roads, .. }) => {
            let id = |node: usize| nodes.ids[node].clone();
            let arc = |road: &Road| StoredArc {
                id: road.id.clone(),
                from: id(road.from),
                to: id(road.to),
                mean: finite(road.mean),
                two_way: road.two_way,
                high: road.high,
            };
            file.network = Some(StoredNetwork {
                nodes: store(nodes),
                zones: zones.iter().map(|&zone| id(zone)).collect(),
                arcs: roads.iter().map(arc).collect(),
            });
        }
        Data::Sites(Sites { sites, links, .. }) => {
            let stored = file.sites.insert(StoredSites {
                sites: store(sites),
                weights: None,
                matrix: None,
                clients: None,
                links: None,
            });
            match links {
                Links::Square { means, weights, measured } => {
                    (stored.weights, stored.matrix) =
                        (Some(weights.clone()), (!measured).then(|| rows_with_nulls(means, weights.len())));
                }
                Links::Table { clients, rows } => {
                    let link = |row: &Link| StoredLink {
                        id: row.id.clone(),
                        site: sites.ids[row.site].clone(),
                        client: clients.ids[row.client].clone(),
                        mean: finite(row.mean),
                        weight: row.weight,
                    };
                    (stored.clients, stored.links) =
                        (Some(store(clients)), Some(rows.iter().map(link).collect()));
                }
            }
        }
    }
    serde_json::to_vec(&file).map_err(|cause| error!("the instance could not be written: {cause}"))
}

fn store_uncertainty(uncertainty: &Uncertainty) -> Result<StoredUncertainty> {
    let store = |observations: &Observations| rows_with_nulls(&observations.values, observations.count);
    let covariance = match uncertainty.covariance.as_deref() {
        None => None,
        Some(Covariance::Dense { order, values }) => {
            // A number takes up to 24 characters, and the file has to stay readable.
            let largest = (limits::FILE_BYTES / 25).isqrt();
            ensure!(
                *order <= largest,
                "a dense covariance of order {order} is too large for an instance file, which holds up to {largest}: keep it as .npy"
            );
            Some(StoredCovariance::Dense(values.chunks(*order).map(<[f64]>::to_vec).collect()))
        }
        Some(Covariance::Factors { own, rank, loadings }) => Some(StoredCovariance::Factors {
            diagonal: own.clone(),
            loadings: (0..own.len()).map(|row| loadings[row * rank..][..*rank].to_vec()).collect(),
        }),
        Some(Covariance::Rotated(form)) => {
            Some(StoredCovariance::Rotated { spectrum: form.spectrum.clone(), seed: form.seed.to_string() })
        }
        Some(Covariance::Correlated(_)) => {
            bail!("assumed correlations belong to the question, not to the data")
        }
    };
    Ok(StoredUncertainty {
        sd: uncertainty.sd.clone(),
        covariance,
        observations: uncertainty.observations.as_ref().map(store),
        test_observations: uncertainty.held_out.as_ref().map(store),
    })
}

pub fn read<Q: DeserializeOwned>(text: &str, reading: &mut Reading) -> Result<(Data, Option<Q>)> {
    let damaged = |cause: serde_json::Error| error!("it is not a valid instance file: {cause}");
    let label: Label = serde_json::from_str(text).map_err(damaged)?;
    ensure!(
        label.format.as_deref() == Some(FORMAT),
        "it is JSON, but not a Surefoot instance file: \"format\" is not \"{FORMAT}\""
    );
    let version = label.version.ok_or_else(|| error!("its \"version\" is missing"))?;
    ensure!(
        version == VERSION,
        "it is an instance file of version {version}, and this Surefoot reads version {VERSION}: use a later Surefoot"
    );
    let file: File<Q> = serde_json::from_str(text).map_err(damaged)?;
    let mut data = match (file.network, file.sites) {
        (Some(network), None) => Data::Network(restore_network(network)?),
        (None, Some(sites)) => Data::Sites(restore_sites(sites)?),
        _ => bail!("it must hold either \"network\" or \"sites\""),
    };
    *data.uncertainty_mut() = restore_uncertainty(file.uncertainty, data.variable_count(), reading)?;
    Ok((data, file.question))
}

fn check_usable(values: impl IntoIterator<Item = f64>, what: &str) -> Result<()> {
    ensure!(
        values.into_iter().all(is_usable),
        "{what} holds a number beyond the limit of {:e}",
        limits::MAGNITUDE
    );
    Ok(())
}

fn check_not_negative(values: impl IntoIterator<Item = f64>, what: &str) -> Result<()> {
    values.into_iter().try_for_each(|value| {
        ensure!(value >= 0.0, "{what} holds the negative number {value}");
        check_usable([value], what)
    })
}

fn check_unique<'a>(ids: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    ids.into_iter()
        .find(|id| !seen.insert(*id))
        .map_or(Ok(()), |id| Err(error!("the id {} is used twice", quoted(id))))
}

/// Joins `count` rows of equal length.
fn flatten<T>(rows: Vec<Vec<T>>, count: usize, what: &str) -> Result<(Vec<T>, usize)> {
    let width = rows.first().map_or(0, Vec::len);
    ensure!(
        rows.len() == count && rows.iter().all(|row| row.len() == width),
        "{what} must have {count} rows of equal length"
    );
    Ok((rows.into_iter().flatten().collect(), width))
}

fn restore_places(stored: StoredPlaces, limit: usize) -> Result<Places> {
    limits::check(stored.ids.len(), limit, "places")?;
    ensure!(!stored.ids.is_empty(), "a list of ids is empty");
    check_unique(stored.ids.iter())?;
    let mut places = Places::default();
    stored.ids.iter().for_each(|id| _ = places.add(id));
    places.geographic = stored.geographic;
    if !stored.positions.is_empty() {
        ensure!(stored.positions.len() == places.len(), "there must be as many positions as ids");
        check_usable(stored.positions.iter().flatten().flatten().copied(), "\"positions\"")?;
        places.positions = stored.positions;
    }
    Ok(places)
}

fn restore_network(stored: StoredNetwork) -> Result<Network> {
    limits::check(stored.arcs.len(), limits::ARCS, "arcs")?;
    ensure!(!stored.arcs.is_empty(), "it has no arcs");
    check_unique(stored.arcs.iter().map(|arc| &arc.id))?;
    check_usable(stored.arcs.iter().flat_map(|arc| [arc.mean, arc.high]).flatten(), "\"arcs\"")?;
    let nodes = restore_places(stored.nodes, limits::NODES)?;
    let road = |StoredArc { id, from, to, mean, two_way, high }| {
        Ok(Road {
            id,
            from: nodes.find(&from, "node")?,
            to: nodes.find(&to, "node")?,
            two_way,
            mean: mean.unwrap_or(f64::INFINITY),
            high,
        })
    };
    let roads = stored.arcs.into_iter().map(road).collect::<Result<_>>()?;
    let zones = stored.zones.iter().map(|id| nodes.find(id, "node")).collect::<Result<_>>()?;
    Ok(Network { nodes, zones, roads, uncertainty: Uncertainty::default() })
}

fn restore_sites(stored: StoredSites) -> Result<Sites> {
    if let Some((clients, links)) = stored.clients.zip(stored.links) {
        limits::check(links.len(), limits::LINKS, "links")?;
        ensure!(!links.is_empty(), "it has no links");
        check_unique(links.iter().map(|link| &link.id))?;
        check_usable(links.iter().filter_map(|link| link.mean), "\"links\"")?;
        check_not_negative(links.iter().map(|link| link.weight), "\"weight\"")?;
        let (sites, clients) =
            (restore_places(stored.sites, limits::LINKS)?, restore_places(clients, limits::LINKS)?);
        let mut seen = std::collections::HashSet::new();
        let link = |StoredLink { id, site, client, mean, weight }| {
            let (site, client) = (sites.find(&site, "site")?, clients.find(&client, "client")?);
            ensure!(seen.insert((site, client)), "link {} repeats the ends of another", quoted(&id));
            Ok(Link { id, site, client, mean: mean.unwrap_or(f64::INFINITY), weight })
        };
        let rows = links.into_iter().map(link).collect::<Result<_>>()?;
        return Ok(Sites {
            sites,
            links: Links::Table { clients, rows },
            uncertainty: Uncertainty::default(),
        });
    }
    let points = restore_places(stored.sites, limits::POINTS)?;
    let count = points.len();
    let weights = stored.weights.unwrap_or_else(|| vec![1.0; count]);
    ensure!(weights.len() == count, "there must be as many weights as sites");
    check_not_negative(weights.iter().copied(), "\"weights\"")?;
    let Some(matrix) = stored.matrix else {
        ensure!(
            points.positions.iter().all(Option::is_some),
            "without \"matrix\", or \"clients\" and \"links\", every site needs a position"
        );
        return Ok(Sites::from_points(points, weights));
    };
    let (values, width) = flatten(matrix, count, "\"matrix\"")?;
    ensure!(
        width == count && values.iter().step_by(count + 1).all(Option::is_some),
        "\"matrix\" must be square, with no null on its diagonal"
    );
    check_usable(values.iter().flatten().copied(), "\"matrix\"")?;
    let means = values.into_iter().map(|mean| mean.unwrap_or(f64::INFINITY)).collect();
    Ok(Sites {
        sites: points,
        links: Links::Square { means, weights, measured: false },
        uncertainty: Uncertainty::default(),
    })
}

fn restore_uncertainty(
    stored: StoredUncertainty,
    count: usize,
    reading: &mut Reading,
) -> Result<Uncertainty> {
    ensure!(stored.sd.is_empty() || stored.sd.len() == count, "\"sd\" must have {count} entries");
    check_not_negative(stored.sd.iter().flatten().copied(), "\"sd\"")?;
    let observe = |rows: Vec<Vec<Option<f64>>>| {
        let (values, width) = flatten(rows, count, "the observations")?;
        ensure!(width > 0, "the observations are empty");
        limits::check(values.len(), limits::OBSERVED_VALUES, "observed values")?;
        check_usable(values.iter().flatten().copied(), "an observation")?;
        Ok(Observations {
            count: width,
            values: values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        })
    };
    Ok(Uncertainty {
        sd: stored.sd,
        covariance: stored
            .covariance
            .map(|stored| restore_covariance(stored, count, reading).map(Arc::new))
            .transpose()?,
        observations: stored.observations.map(observe).transpose()?,
        held_out: stored.test_observations.map(observe).transpose()?,
    })
}

fn restore_covariance(stored: StoredCovariance, count: usize, reading: &mut Reading) -> Result<Covariance> {
    ensure!(count > 0, "a single point has no covariance");
    let check_variances = |variances: &[f64], what: &str| {
        ensure!(
            variances.len() == count && variances.iter().all(|&v| v >= 0.0 && is_usable(v.sqrt())),
            "{what} must be {count} numbers of 0 or more"
        );
        Ok(())
    };
    match stored {
        StoredCovariance::Dense(rows) => {
            let (values, width) = flatten(rows, count, "\"dense\"")?;
            ensure!(width == count, "\"dense\" must be square");
            dense::checked(values, count, reading.options.repair, &mut reading.warnings)
        }
        StoredCovariance::Factors { diagonal, loadings } => {
            check_variances(&diagonal, "\"diagonal\"")?;
            let (loadings, rank) = flatten(loadings, count, "\"loadings\"")?;
            check_usable(loadings.iter().copied(), "\"loadings\"")?;
            Ok(Covariance::Factors { own: diagonal, rank, loadings })
        }
        StoredCovariance::Rotated { spectrum, seed } => {
            check_variances(&spectrum, "\"spectrum\"")?;
            let seed =
                seed.parse().map_err(|_| error!("the seed {} is not a whole number", quoted(&seed)))?;
            Ok(Covariance::Rotated(Rotated::new(spectrum, seed)))
        }
    }
}
