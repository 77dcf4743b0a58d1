//! The instance file: data and question as versioned JSON. These types are the stored format, kept
//! apart from the model so that the model can change without changing the files.

pub(super) mod bounded;
mod program;
mod reader;
mod sites;
mod store;
mod writer;

use bounded::{Matrix, list};
use program::StoredProgram;
pub use reader::read;
use serde::{Deserialize, Serialize};
use sites::StoredSites;
use surefoot_model::question::StoredQuestion;
pub use writer::write;

use crate::limits::{ARCS, DENSE_ORDER, LINKS, MATRIX_LINKS, NODES, OBSERVED_VALUES, TIMES};

const FORMAT: &str = "surefoot-instance";
/// The latest. A file takes the earliest version that can hold what it uses.
const VERSION: u64 = 6;
/// The most arcs, links or pairs of points.
const VARIABLES: usize = MATRIX_LINKS;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u64,
    question: Option<StoredQuestion>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<StoredNetwork>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<StoredSites>,
    /// Since version 6.
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<StoredProgram>,
    #[serde(default)]
    uncertainty: StoredUncertainty,
}

impl File {
    fn data_version(&self) -> u64 {
        let (network, sites) = (self.network.iter(), self.sites.iter());
        let groups = sites.flat_map(StoredSites::groups);
        let places: Vec<_> = network.clone().map(|network| &network.nodes).chain(groups).collect();
        let is_second = !self.uncertainty.times.is_empty()
            || places.iter().any(|places| !places.names.is_empty())
            || network
                .flat_map(|network| &network.arcs)
                .any(|arc| !arc.via.is_empty() || !arc.name.is_empty());
        let StoredUncertainty { filtered, free_flow, test_times, .. } = &self.uncertainty;
        if self.program.is_some() || self.sites.as_ref().is_some_and(StoredSites::rounds_down) {
            6
        } else if self.uncertainty.assumed_sd
            || places.iter().any(|places| places.crs.is_some() || places.osm)
        {
            5
        } else if *filtered || !free_flow.is_empty() || !test_times.is_empty() {
            4
        } else if self.sites.as_ref().is_some_and(StoredSites::needs_third_version) {
            3
        } else {
            1 + u64::from(is_second)
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPlaces {
    #[serde(deserialize_with = "list::<LINKS, _, _>")]
    ids: Vec<String>,
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    positions: Vec<Option<[f64; 2]>>,
    /// Since version 2. One for each id, or none.
    #[serde(default, deserialize_with = "list::<LINKS, _, _>", skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
    #[serde(default)]
    geographic: bool,
    /// Since version 5. The system of the files. Unless they are geographic, the positions are in it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    crs: Option<String>,
    /// Since version 5. They are OpenStreetMap's, or lie on its streets.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    osm: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNetwork {
    nodes: StoredPlaces,
    #[serde(default, deserialize_with = "list::<NODES, _, _>", skip_serializing_if = "Vec::is_empty")]
    zones: Vec<String>,
    #[serde(deserialize_with = "list::<ARCS, _, _>")]
    arcs: Vec<StoredArc>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredArc {
    id: String,
    /// Since version 2.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    from: String,
    to: String,
    /// Required, but null for a closed arc.
    #[serde(deserialize_with = "Option::deserialize")]
    mean: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    two_way: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    high: Option<f64>,
    /// Since version 2.
    #[serde(default, deserialize_with = "list::<NODES, _, _>", skip_serializing_if = "Vec::is_empty")]
    via: Vec<[f64; 2]>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(deny_unknown_fields)]
struct StoredUncertainty {
    #[serde(default, deserialize_with = "list::<VARIABLES, _, _>", skip_serializing_if = "Vec::is_empty")]
    sd: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    covariance: Option<StoredCovariance>,
    /// A row for each arc or link.
    #[serde(skip_serializing_if = "Option::is_none")]
    observations: Option<Matrix<OBSERVED_VALUES>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    test_observations: Option<Matrix<OBSERVED_VALUES>>,
    /// Since version 2. Each observation's label, and its hour of the day.
    #[serde(default, deserialize_with = "list::<TIMES, _, _>", skip_serializing_if = "Vec::is_empty")]
    times: Vec<(String, Option<u8>)>,
    /// Since version 4. The same for test observations that have clock times.
    #[serde(default, deserialize_with = "list::<TIMES, _, _>", skip_serializing_if = "Vec::is_empty")]
    test_times: Vec<(String, Option<u8>)>,
    /// Since version 4. One for each arc, or none.
    #[serde(default, deserialize_with = "list::<ARCS, _, _>", skip_serializing_if = "Vec::is_empty")]
    free_flow: Vec<Option<f64>>,
    /// Since version 4. The observations are those of some days or hours only.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    filtered: bool,
    /// Since version 5. The sds are assumed for each class of road.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    assumed_sd: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredCovariance {
    Dense(Matrix<{ DENSE_ORDER * DENSE_ORDER }>),
    Factors {
        #[serde(deserialize_with = "list::<VARIABLES, _, _>")]
        diagonal: Vec<f64>,
        loadings: Matrix<{ DENSE_ORDER * DENSE_ORDER }>,
    },
    /// The seed is text because JSON readers round large whole numbers.
    Rotated {
        #[serde(deserialize_with = "list::<VARIABLES, _, _>")]
        spectrum: Vec<f64>,
        seed: String,
    },
}
