//! A network as the user gave it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::costs::Costs;
use super::limits::is_usable;
use super::observations::Observations;
use super::places::Places;
use super::uncertainty::{Assumptions, Notes, Uncertainty};
use crate::error::{Result, bail, ensure, quoted};

/// One row of an arc table, and one random variable, even if it can be travelled both ways.
#[derive(Debug, Clone, PartialEq)]
pub struct Road {
    pub id: String,
    /// What people call it, such as its street. It is empty if there is no name.
    pub name: Box<str>,
    pub from: usize,
    pub to: usize,
    pub two_way: bool,
    /// Infinite for a closed road.
    pub mean: f64,
    /// The upper end of its cost, for the models `interval` and `budget`.
    pub high: Option<f64>,
    /// The points of its line between its two ends, in the coordinates of the nodes.
    pub via: Box<[[f64; 2]]>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Network {
    pub nodes: Places,
    /// Nodes that can be a route's ends but are never passed through.
    pub zones: Vec<usize>,
    pub roads: Vec<Road>,
    pub uncertainty: Uncertainty,
}

/// A change to one arc or link that leaves the loaded data alone. Later edits override earlier ones.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Edit {
    /// The arc's id. For a link, its id in a table, or the ids of its ends as `site → client` or
    /// `site>client`.
    pub arc: String,
    /// No solution may use it.
    pub closed: bool,
    /// A new mean. The standard deviation stays as it was.
    pub mean: Option<f64>,
    /// A new standard deviation. The correlations stay as they were.
    pub sd: Option<f64>,
}

impl Edit {
    /// Changes the mean and the sd of one of the costs, each of which must have a variable of its own.
    pub(crate) fn apply(&self, item: usize, costs: &mut Costs) -> Result<()> {
        self.check()?;
        if let Some(mean) = self.mean {
            costs.mean[item] = mean;
        }
        let Some(sd) = self.sd else { return Ok(()) };
        let variance =
            costs.covariance.own(item) + costs.covariance.shared_product(&[(item, 1.0)], Some(&[item]))[0];
        if variance > 0.0 {
            // Scaling the deviations keeps the correlations.
            let (_, scale) = &mut costs.variables[item];
            *scale = sd / variance.sqrt();
        } else {
            Arc::make_mut(&mut costs.covariance).set_sd_of_constant(item, sd);
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(self.mean.is_none_or(is_usable), InvalidQuestion, "the new mean must be a finite number");
        ensure!(
            self.sd.is_none_or(|sd| sd >= 0.0 && is_usable(sd)),
            InvalidQuestion,
            "the new sd must be 0 or more"
        );
        Ok(())
    }
}

impl Road {
    pub fn new(id: String, from: usize, to: usize, mean: f64) -> Self {
        Self { id, name: Box::default(), from, to, two_way: false, mean, high: None, via: Box::default() }
    }
}

impl Network {
    /// The costs of the roads, after the edits.
    pub fn costs(&self, assumptions: &Assumptions, edits: &[Edit], notes: &mut Notes) -> Result<Costs> {
        self.costs_under(&self.uncertainty, assumptions, edits, notes)
    }

    /// The same, where the uncertainty is kept elsewhere.
    pub fn costs_under(
        &self,
        uncertainty: &Uncertainty,
        assumptions: &Assumptions,
        edits: &[Edit],
        notes: &mut Notes,
    ) -> Result<Costs> {
        let mut road_edits = Vec::new();
        for edit in edits {
            let Some(road) = self.roads.iter().position(|road| road.id == edit.arc) else {
                bail!(InvalidQuestion, "there is no arc {} to edit", quoted(&edit.arc));
            };
            road_edits.push((road, edit));
        }
        let mean = self.means_with_reopened_roads(&road_edits);
        let ends = || self.roads.iter().map(|road| [road.from, road.to]).collect();
        let name = |road: usize| format!("arc {}", quoted(&self.roads[road].id));
        let covariance = uncertainty.covariance(&mean, Some(&ends), assumptions, &name, notes)?;
        let mut costs = Costs::of_variables(mean, covariance);
        // A road's last edit decides whether it is closed.
        let mut closures = BTreeMap::new();
        for (road, edit) in road_edits {
            edit.apply(road, &mut costs).map_err(|error| error.within(&name(road)))?;
            closures.insert(road, edit.closed);
        }
        for (road, is_closed) in closures {
            if is_closed {
                costs.mean[road] = f64::INFINITY;
            }
        }
        Ok(costs)
    }

    /// The means from which cv gives the sds. A reopened road needs an sd like any other, so it has its new
    /// mean here, unless an edit gives the sd.
    fn means_with_reopened_roads(&self, edits: &[(usize, &Edit)]) -> Vec<f64> {
        let gets_sd = |road: usize| edits.iter().any(|&(edited, edit)| edited == road && edit.sd.is_some());
        let mut means: Vec<f64> = self.roads.iter().map(|road| road.mean).collect();
        for &(road, edit) in edits {
            if self.roads[road].mean.is_infinite()
                && !gets_sd(road)
                && let Some(mean) = edit.mean
                && is_usable(mean)
            {
                means[road] = mean;
            }
        }
        means
    }

    /// Each road's mean on these days. A road that they never observe has its stated mean, or NaN if it is
    /// closed.
    pub fn centres(&self, days: Option<&Observations>) -> Vec<f64> {
        let mean = |(index, road): (usize, &Road)| {
            let stated = if road.mean.is_finite() { road.mean } else { f64::NAN };
            days.and_then(|days| days.mean(index)).unwrap_or(stated)
        };
        self.roads.iter().enumerate().map(mean).collect()
    }
}
