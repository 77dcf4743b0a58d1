//! From the stored format to the model, checking all that the solvers rely on.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::bounded::{self, Matrix};
use super::{
    FORMAT, File, StoredArc, StoredCovariance, StoredLink, StoredNetwork, StoredPlaces, StoredSites,
    StoredUncertainty, VERSION,
};
use crate::error::{Result, bail, ensure, error, foreign, quoted};
use crate::formats::Reading;
use crate::formats::limits;
use crate::model::Data;
use crate::model::check::check_unique;
use crate::model::covariance::rotated::Rotated;
use crate::model::covariance::{Covariance, check_variances, dense};
use crate::model::network::{Network, Road};
use crate::model::observations::{Observations, Time};
use crate::model::places::Places;
use crate::model::sites::{Link, Sites};
use crate::model::uncertainty::Uncertainty;
use crate::question::{Question, StoredQuestion};

/// Room for an edit to hundreds of thousands of arcs. Its lists take several times that in memory.
const MAX_QUESTION_BYTES: usize = 15_000_000;

#[derive(Deserialize)]
struct Label<'a> {
    #[serde(borrow)]
    question: Option<&'a RawValue>,
    format: Option<String>,
    version: Option<u64>,
}

pub fn read(text: &str, reading: &mut Reading) -> Result<(Data, Option<Question>)> {
    let damaged = |cause: serde_json::Error| match foreign(cause) {
        // A limit reaches this place only as serde's text.
        cause if cause.contains("than the limit of") => error!(TooLarge, "{cause}"),
        cause => error!(Unreadable, "it is not a valid instance file: {cause}"),
    };
    bounded::check_strings(text)?;
    let label: Label = serde_json::from_str(text).map_err(damaged)?;
    ensure!(
        label.format.as_deref() == Some(FORMAT),
        Unreadable,
        "it is JSON, but not a Surefoot instance file: \"format\" is not \"{FORMAT}\""
    );
    let version = label.version.ok_or_else(|| error!(Unreadable, "its \"version\" is missing"))?;
    ensure!(
        (1..=VERSION).contains(&version),
        Unreadable,
        "it is an instance file of version {version}, and this Surefoot reads up to version {VERSION}: use a later Surefoot"
    );
    limits::check(
        label.question.map_or(0, |json| json.get().len()),
        MAX_QUESTION_BYTES,
        "bytes of a question",
    )?;
    let file: File = serde_json::from_str(text).map_err(damaged)?;
    let mut data = match (file.network, file.sites) {
        (Some(network), None) => Data::Network(restore_network(network)?),
        (None, Some(sites)) => Data::Sites(restore_sites(sites)?),
        _ => bail!("it must hold either \"network\" or \"sites\""),
    };
    data.check_structure()?;
    *data.uncertainty_mut() = restore_uncertainty(file.uncertainty, &data, reading)?;
    data.check()?;
    Ok((data, file.question.map(StoredQuestion::restore)))
}

/// The values and the width of a matrix that must have `count` rows.
fn flatten<const LIMIT: usize>(matrix: Matrix<LIMIT>, count: usize, what: &str) -> Result<(Vec<f64>, usize)> {
    ensure!(matrix.rows == count, "{what} must have {count} rows of equal length");
    let width = matrix.width();
    Ok((matrix.values, width))
}

fn restore_places(stored: StoredPlaces, limit: usize) -> Result<Places> {
    limits::check(stored.ids.len(), limit, "places")?;
    check_unique(stored.ids.iter())?;
    let mut places = Places::default();
    stored.ids.iter().for_each(|id| _ = places.add(id));
    places.geographic = stored.geographic;
    if !stored.positions.is_empty() {
        ensure!(stored.positions.len() == places.len(), "there must be as many positions as ids");
        places.positions = stored.positions;
    }
    ensure!([0, places.len()].contains(&stored.names.len()), "there must be as many names as ids");
    stored.names.iter().enumerate().for_each(|(place, name)| places.call(place, name));
    Ok(places)
}

fn restore_network(stored: StoredNetwork) -> Result<Network> {
    let nodes = restore_places(stored.nodes, limits::NODES)?;
    let road = |StoredArc { id, name, from, to, mean, two_way, high, via }| {
        Ok(Road {
            id,
            name: name.into(),
            from: nodes.find(&from, "node")?,
            to: nodes.find(&to, "node")?,
            two_way,
            mean: mean.unwrap_or(f64::INFINITY),
            high,
            via: via.into(),
        })
    };
    let roads = stored.arcs.into_iter().map(road).collect::<Result<_>>()?;
    let zones = stored.zones.iter().map(|id| nodes.find(id, "node")).collect::<Result<_>>()?;
    Ok(Network { nodes, zones, roads, uncertainty: Uncertainty::default() })
}

fn restore_sites(stored: StoredSites) -> Result<Sites> {
    if let Some((clients, links)) = stored.clients.zip(stored.links) {
        let (sites, clients) =
            (restore_places(stored.sites, limits::LINKS)?, restore_places(clients, limits::LINKS)?);
        let link = |StoredLink { id, site, client, mean, weight }| {
            let (site, client) = (sites.find(&site, "site")?, clients.find(&client, "client")?);
            Ok(Link { id, site, client, mean: mean.unwrap_or(f64::INFINITY), weight })
        };
        let rows = links.into_iter().map(link).collect::<Result<_>>()?;
        return Ok(Sites::from_table(sites, clients, rows));
    }
    let points = restore_places(stored.sites, limits::POINTS)?;
    let count = points.len();
    let weights = stored.weights.unwrap_or_else(|| vec![1.0; count]);
    ensure!(weights.len() == count, "there must be as many weights as sites");
    let Some(matrix) = stored.matrix else {
        ensure!(
            points.positions.iter().all(Option::is_some),
            "without \"matrix\", or \"clients\" and \"links\", every site needs a position"
        );
        return Ok(Sites::from_points(points, weights));
    };
    let (values, width) = flatten(matrix, count, "\"matrix\"")?;
    ensure!(
        width == count && values.iter().step_by(count + 1).all(|value| !value.is_nan()),
        "\"matrix\" must be square, with no null on its diagonal"
    );
    let means = values.into_iter().map(|mean| if mean.is_nan() { f64::INFINITY } else { mean }).collect();
    Ok(Sites::from_matrix(points, means).weighted(weights))
}

fn restore_uncertainty(stored: StoredUncertainty, data: &Data, reading: &mut Reading) -> Result<Uncertainty> {
    let count = data.variable_count();
    let observe = |rows: Matrix<{ limits::OBSERVED_VALUES }>| {
        let (values, width) = flatten(rows, count, "the observations")?;
        ensure!(width > 0, "the observations are empty");
        Ok(Observations::numbered(width, values))
    };
    let times: Vec<Time> = stored.times.into_iter().map(|(label, hour)| Time { label, hour }).collect();
    let observations = stored.observations.map(observe).transpose()?;
    let fits = times.is_empty() || observations.as_ref().is_some_and(|days| days.count == times.len());
    ensure!(fits, "there must be as many times as observations");
    ensure!(times.iter().all(|time| time.hour < Some(24)), "an hour must be from 0 to 23");
    Ok(Uncertainty {
        sd: stored.sd,
        covariance: stored
            .covariance
            .map(|stored| restore_covariance(stored, data, reading).map(Arc::new))
            .transpose()?,
        observations: observations.map(|days| Observations { times, ..days }),
        held_out: stored.test_observations.map(observe).transpose()?,
        stated_means: Vec::new(),
    })
}

fn restore_covariance(stored: StoredCovariance, data: &Data, reading: &mut Reading) -> Result<Covariance> {
    let count = data.variable_count();
    match stored {
        StoredCovariance::Dense(rows) => {
            let (values, _) = flatten(rows, count, "\"dense\"")?;
            dense::checked(values, count, data.least_cost(), reading.options.repair, &mut reading.warnings)
        }
        StoredCovariance::Factors { diagonal, loadings } => {
            Covariance::checked_factors(diagonal, flatten(loadings, count, "\"loadings\"")?.0, count)
        }
        StoredCovariance::Rotated { spectrum, seed } => {
            check_variances(&spectrum, count)?;
            let seed =
                seed.parse().map_err(|_| error!("the seed {} is not a whole number", quoted(&seed)))?;
            Ok(Covariance::Rotated(Rotated::new(spectrum, seed)))
        }
    }
}
