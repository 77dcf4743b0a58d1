//! From the stored format to the model, checking all that the solvers rely on.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;
use surefoot_model::Data;
use surefoot_model::covariance::rotated::Rotated;
use surefoot_model::covariance::{Covariance, check_variances, dense};
use surefoot_model::error::{Result, bail, ensure, error, foreign, quoted};
use surefoot_model::ids::check_unique;
use surefoot_model::network::{Network, Road};
use surefoot_model::observations::Observations;
use surefoot_model::places::Places;
use surefoot_model::question::{Question, StoredQuestion};
use surefoot_model::uncertainty::{Uncertainty, Unfiltered};

use super::bounded::{self, Matrix};
use super::{
    FORMAT, File, StoredArc, StoredCovariance, StoredNetwork, StoredPlaces, StoredUncertainty, VERSION,
};
use crate::observations::timeline::time_of;
use crate::values::systems::System;
use crate::{Reading, limits};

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
    let mut data = match (file.network, file.sites, file.program) {
        (Some(network), None, None) => Data::Network(restore_network(network)?),
        (None, Some(sites), None) => Data::Sites(sites.restore()?),
        (None, None, Some(program)) => Data::Program(program.restore()?),
        _ => bail!("it must hold one of \"network\", \"sites\" and \"program\""),
    };
    data.check_structure()?;
    *data.uncertainty_mut() = restore_uncertainty(file.uncertainty, &data, reading)?;
    data.check()?;
    Ok((data, file.question.map(StoredQuestion::restore)))
}

/// The values and the width of a matrix that must have `count` rows.
pub(super) fn flatten<const LIMIT: usize>(
    matrix: Matrix<LIMIT>,
    count: usize,
    what: &str,
) -> Result<(Vec<f64>, usize)> {
    ensure!(matrix.rows == count, "{what} must have {count} rows of equal length");
    let width = matrix.width();
    Ok((matrix.values, width))
}

pub(super) fn restore_places(stored: StoredPlaces, limit: usize) -> Result<Places> {
    limits::check(stored.ids.len(), limit, "places")?;
    check_unique(stored.ids.iter())?;
    let mut places = Places::default();
    stored.ids.iter().for_each(|id| _ = places.add(id));
    places.geographic = stored.geographic;
    places.is_osm = stored.osm;
    if let Some(System::Other(plane)) = stored.crs.as_deref().map(System::named).transpose()? {
        places.plane = Some(plane);
    }
    if !stored.positions.is_empty() {
        ensure!(stored.positions.len() == places.len(), "there must be as many positions as ids");
        places.positions = stored.positions;
    }
    ensure!([0, places.len()].contains(&stored.names.len()), "there must be as many names as ids");
    stored.names.iter().enumerate().for_each(|(place, name)| places.call(place, name));
    Ok(places)
}

pub(super) fn restore_network(stored: StoredNetwork) -> Result<Network> {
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

/// `count` rows of observations, with their times if there are any.
pub(super) fn restore_observations(
    rows: Option<Matrix<{ limits::OBSERVED_VALUES }>>,
    times: Vec<(String, Option<u8>)>,
    count: usize,
) -> Result<Option<Observations>> {
    let flat = rows.map(|rows| flatten(rows, count, "the observations")).transpose()?;
    ensure!(flat.as_ref().is_none_or(|flat| flat.1 > 0), "the observations are empty");
    let fits = times.is_empty() || flat.as_ref().is_some_and(|flat| flat.1 == times.len());
    ensure!(fits, "there must be as many times as observations");
    ensure!(times.iter().all(|time| time.1 < Some(24)), "an hour must be from 0 to 23");
    let times = times.into_iter().map(|(label, hour)| time_of(label, hour)).collect();
    Ok(flat.map(|(values, count)| Observations { count, values, times }))
}

fn restore_uncertainty(stored: StoredUncertainty, data: &Data, reading: &mut Reading) -> Result<Uncertainty> {
    let count = data.variable_count();
    Ok(Uncertainty {
        sd: stored.sd,
        has_assumed_sd: stored.assumed_sd,
        covariance: stored
            .covariance
            .map(|stored| restore_covariance(stored, data, reading).map(Arc::new))
            .transpose()?,
        observations: restore_observations(stored.observations, stored.times, count)?,
        held_out: restore_observations(stored.test_observations, stored.test_times, count)?,
        stated_means: Vec::new(),
        free_flow: stored.free_flow,
        unfiltered: if stored.filtered { Unfiltered::Unknown } else { Unfiltered::Same },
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
