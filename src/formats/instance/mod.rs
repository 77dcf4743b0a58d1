//! The instance file: data and question as versioned JSON. These types are the stored format, kept
//! apart from the model so that the model can change without changing the files.

mod reader;
mod writer;

use serde::{Deserialize, Serialize};

pub use reader::read;
pub use writer::write;

const FORMAT: &str = "surefoot-instance";
const VERSION: u64 = 1;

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
