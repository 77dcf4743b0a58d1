//! From the model to the stored format.

use surefoot_model::Data;
use surefoot_model::covariance::Covariance;
use surefoot_model::error::{Result, bail, ensure, error};
use surefoot_model::network::Network;
use surefoot_model::observations::Observations;
use surefoot_model::question::{Question, StoredQuestion};
use surefoot_model::uncertainty::{Uncertainty, Unfiltered};

use super::store::{matrix, store_network, store_times};
use super::{FORMAT, File, StoredCovariance, StoredProgram, StoredSites, StoredUncertainty};
use crate::limits;

pub fn write(data: &Data, question: Option<&Question>) -> Result<Vec<u8>> {
    // A node's second id is not stored.
    let mut question = question.cloned();
    if let (Data::Network(Network { nodes, .. }), Some(Question { from, to, score, via, .. })) =
        (data, &mut question)
    {
        for end in [from, to].into_iter().flatten().chain(score).chain(via) {
            nodes.get(end).into_iter().for_each(|node| end.clone_from(&nodes.ids[node]));
        }
    }
    let question = question.as_ref();
    let mut file = File {
        format: FORMAT.into(),
        version: question.map_or(1, Question::version),
        question: question.map(StoredQuestion::of),
        network: None,
        sites: None,
        program: None,
        uncertainty: store_uncertainty(data.uncertainty())?,
    };
    match data {
        Data::Network(network) => file.network = Some(store_network(network)),
        Data::Program(program) => file.program = Some(StoredProgram::of(program)),
        Data::Sites(sites) => file.sites = Some(StoredSites::of(sites)),
    }
    file.version = file.version.max(file.data_version());
    serde_json::to_vec(&file).map_err(|cause| error!("the instance could not be written: {cause}"))
}

fn store_uncertainty(uncertainty: &Uncertainty) -> Result<StoredUncertainty> {
    let store = |observations: &Observations| matrix(&observations.values, observations.variables());
    let covariance = match uncertainty.covariance.as_deref() {
        None => None,
        Some(Covariance::Dense { order, values }) => {
            // A number takes up to 24 characters, and the file has to stay readable.
            let largest = (limits::FILE_BYTES / 25).isqrt();
            ensure!(
                *order <= largest,
                TooLarge,
                "a dense covariance of order {order} is too large for an instance file, which holds up to {largest}: keep it as .npy"
            );
            Some(StoredCovariance::Dense(matrix(values, *order)))
        }
        Some(Covariance::Factors { own, loadings, .. }) => {
            Some(StoredCovariance::Factors { diagonal: own.clone(), loadings: matrix(loadings, own.len()) })
        }
        Some(Covariance::Rotated(form)) => {
            Some(StoredCovariance::Rotated { spectrum: form.spectrum.clone(), seed: form.seed.to_string() })
        }
        Some(Covariance::Correlated(_) | Covariance::Derived(_)) => {
            bail!("assumed correlations belong to the question, not to the data")
        }
    };
    Ok(StoredUncertainty {
        sd: uncertainty.sd.clone(),
        assumed_sd: uncertainty.has_assumed_sd,
        covariance,
        observations: uncertainty.observations.as_ref().map(store),
        times: store_times(uncertainty.observations.as_ref()),
        test_times: store_times(uncertainty.held_out.as_ref()),
        test_observations: uncertainty.held_out.as_ref().map(store),
        free_flow: uncertainty.free_flow.clone(),
        filtered: uncertainty.unfiltered != Unfiltered::Same,
    })
}
