//! The facts about some data that decide how its results are worded.

use serde::{Deserialize, Serialize};
use surefoot_model::question::Question;
use surefoot_model::sites::{Links, Sites};
use surefoot_model::{Data, ProblemKind};

use super::Instance;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Profile {
    pub kind: ProblemKind,
    pub maximises: bool,
    /// The sum of the clients' demands, unless all weigh 1 or a client has several weights.
    pub total_demand: Option<f64>,
    /// What one unit of demand is, such as "person".
    pub demand_noun: Option<String>,
    /// The same sum in every case.
    pub demand_sum: f64,
    /// What a centre is, such as "station".
    pub centre_noun: Option<String>,
    /// There are clients, and each weighs 1.
    pub has_unit_weights: bool,
    pub has_uncertain_costs: bool,
    pub has_observed_costs: bool,
    /// Some calendar day has several observations.
    pub has_repeated_days: bool,
    pub has_uncertain_demand: bool,
    pub has_demand_history: bool,
    pub has_fixed_costs: bool,
    /// Its streets are OpenStreetMap's.
    pub is_osm: bool,
    /// Some cost has only the spread that is assumed for its class of road.
    pub has_assumed_sd: bool,
}

impl Instance {
    #[doc(hidden)]
    pub fn profile(&self) -> Profile {
        let mut profile = Profile {
            kind: self.kind(),
            maximises: self.data.maximises(),
            demand_noun: self.demand_noun.clone(),
            centre_noun: self.centre_noun.clone(),
            has_uncertain_costs: !self.data.uncertainty().is_empty(),
            has_observed_costs: self.data.uncertainty().observations.is_some(),
            has_repeated_days: self.data.days().is_some_and(|all| all.calendar_days() < all.count),
            has_uncertain_demand: self.data.has_uncertain_demand(),
            is_osm: self.data.places().is_osm,
            has_assumed_sd: self.data.uncertainty().rests_on_assumed_sd(),
            ..Profile::default()
        };
        if let Data::Sites(sites) = &*self.data {
            let weights = weights(sites);
            let total: f64 = weights.iter().sum();
            profile.demand_sum = total;
            profile.has_unit_weights = weights.iter().all(|&weight| weight == 1.0);
            if !profile.has_unit_weights && total > 0.0 && sites.weights().is_some() {
                profile.total_demand = Some(total);
            }
            profile.has_demand_history = sites.demand.history.is_some();
            profile.has_fixed_costs = !sites.fixed_costs.is_empty();
        }
        profile
    }
}

/// Each client's weight, which in a table of links is that of its last open link.
fn weights(sites: &Sites) -> Vec<f64> {
    let Links::Table(rows) = &sites.links else { return sites.demand.weights.clone() };
    let mut weights = vec![0.0; sites.clients().len()];
    for row in rows.iter().filter(|row| row.mean.is_finite()) {
        weights[row.client] = row.weight;
    }
    weights
}

impl Profile {
    /// Whether the risk of a question on a map is assumed, and not observed.
    pub fn assumes_spread(&self, question: &Question) -> bool {
        self.has_assumed_sd || (self.is_osm && question.cv.is_some())
    }
}
