//! The same question, asked of some of the observations.

use surefoot_model::Data;
use surefoot_model::costs::Costs;
use surefoot_model::error::Result;
use surefoot_model::network::{Edit, Network, Road};
use surefoot_model::observations::Observations;
use surefoot_model::program::Program;
use surefoot_model::sites::{Links, Sites};
use surefoot_model::uncertainty::Uncertainty;

use super::prepared::Prepared;
use crate::instance::Instance;

impl Prepared {
    /// The same problem, with its edited means and sds worked into the observations. An edit is about all of
    /// them: applied to a part, it would move that part to the mean of the whole.
    pub(crate) fn with_edits_observed(&self) -> Result<Self> {
        let has_figures = self.question.edits.iter().any(|edit| edit.mean.or(edit.sd).is_some());
        let costs = match self.pricing.priced.edited_costs() {
            Some(costs) if has_figures => costs,
            _ => return Ok(self.clone()),
        };
        let mut data = (*self.instance.data).clone();
        let mut question = self.question.clone();
        match &mut data {
            Data::Network(Network { roads, uncertainty, .. }) => {
                observe_edits(of_roads(roads), uncertainty, costs, &mut question.edits)
            }
            Data::Sites(Sites { links: Links::Roads(own), uncertainty, .. }) => {
                observe_edits(of_roads(&mut own.network.roads), uncertainty, costs, &mut question.edits)
            }
            Data::Sites(_) => {}
            Data::Program(Program { columns, item_count, uncertainty, .. }) => {
                let items = columns[..*item_count].iter_mut().map(|item| Stated {
                    id: &item.name,
                    mean: &mut item.cost,
                    high: None,
                });
                observe_edits(items.collect(), uncertainty, costs, &mut question.edits)
            }
        }
        self.part(data).prepare(&question)
    }

    /// The same question, if only these observations were known, and the number of costs that it then lacks.
    /// The user's own route is left out, since it could change with the means.
    pub(crate) fn knowing(&self, observations: Observations) -> Result<(Self, usize)> {
        let (data, unknown) = self.instance.data.known_after(observations, self.pricing.has_same_days());
        let (from, to) = self.question.ends();
        let question = if self.instance.is_network() {
            self.question.with_ends(from, to)
        } else {
            self.question.clone()
        };
        Ok((self.of_part(&self.part(data), &question)?, unknown))
    }

    fn part(&self, data: Data) -> Instance {
        Instance::new(self.instance.name.clone(), data, self.instance.question())
    }
}

/// What the data says about a road or a binary variable.
struct Stated<'a> {
    id: &'a str,
    mean: &'a mut f64,
    high: Option<&'a mut f64>,
}

fn of_roads(roads: &mut [Road]) -> Vec<Stated<'_>> {
    roads
        .iter_mut()
        .map(|road| Stated { id: &road.id, mean: &mut road.mean, high: road.high.as_mut() })
        .collect()
}

/// `costs` are those after the edits, which keep only what the observations cannot hold.
fn observe_edits(all: Vec<Stated>, own: &mut Uncertainty, costs: &Costs, edits: &mut [Edit]) {
    let count = all.len();
    for (index, item) in all.into_iter().enumerate() {
        let is_edited = costs.mean[index].is_finite() && edits.iter().any(|edit| edit.arc == item.id);
        if !is_edited {
            continue;
        }
        let Some(days) = &own.observations else { continue };
        let Some(observed_mean) = days.mean(index) else { continue };
        // No stretch gives an sd to a cost that never varied.
        let is_constant = days.observed(index).all(|value| value == observed_mean);
        let mean = costs.mean[index];
        let (_, scale) = costs.variable(index);
        let moved = |value: f64| scale * value + (mean - scale * observed_mean);
        for days in own.observations.iter_mut().chain(&mut own.held_out) {
            for value in &mut days.values[index * days.count..][..days.count] {
                *value = moved(*value);
            }
        }
        if let Some(stated) = own.stated_means.get_mut(index) {
            *stated = mean;
        }
        *item.mean = mean;
        if let Some(high) = item.high {
            *high = moved(*high);
        }
        for edit in edits.iter_mut().filter(|edit| edit.arc == item.id) {
            // A part that has not observed the arc falls back on its own sd.
            if let Some(sd) = edit.sd {
                own.sd.resize(count, None);
                own.sd[index] = Some(sd);
            }
            edit.mean = None;
            if !is_constant {
                edit.sd = None;
            }
        }
    }
}
