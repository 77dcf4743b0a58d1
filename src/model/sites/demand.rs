//! What the clients ask for, and how sure that is.

use super::Sites;
use crate::model::observations::Observations;

/// Each list has an entry for each client, or none.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Demand {
    /// The means. None for a table, whose rows have their own.
    pub weights: Vec<f64>,
    /// With a history, they count only for the clients that it has fewer than two values of.
    pub sd: Vec<f64>,
    /// A variable for each client.
    pub history: Option<Observations>,
    /// The weights that the history replaced, with NaN where there was none. A back-test falls back on them.
    pub stated: Vec<f64>,
    /// What each client takes of a capacity. Without them, that is its weight.
    pub loads: Vec<f64>,
}

impl Demand {
    pub fn is_uncertain(&self) -> bool {
        !self.sd.is_empty() || self.history.is_some()
    }
}

impl Sites {
    /// Takes a history, whose means become the weights. A client that it never observes has its
    /// [stated](Demand::stated) weight, or else 0. Returns the clients that got that 0.
    pub fn observe_demand(&mut self, history: Observations) -> Vec<usize> {
        let stated =
            |client: usize| self.demand.stated.get(client).copied().filter(|weight| !weight.is_nan());
        let means: Vec<_> =
            (0..history.variables()).map(|client| history.mean(client).or(stated(client))).collect();
        self.set_weights(means.iter().map(|mean| mean.unwrap_or(0.0)).collect());
        self.demand.history = Some(history);
        (0..means.len()).filter(|&client| means[client].is_none()).collect()
    }
}
