//! A column of free-flow times, which the planning time index compares the observations with.

use surefoot_model::error::{Message, Remedy, quoted};
use surefoot_model::network::Network;

use crate::Reading;
use crate::columns::Field;
use crate::headers::roles::FREE_FLOW;
use crate::values::units::{Dimension, Unit};

/// Observed means are seldom so far from the free flow, but seconds are 60 times as many as minutes.
const PLAUSIBLE_RATIOS: std::ops::Range<f64> = 0.2..20.0;

#[derive(Clone, Default)]
pub struct FreeFlow {
    /// One for each road, or none if there is no such column.
    pub times: Vec<Option<f64>>,
    pub unit: Option<Unit>,
}

/// The column does not affect the answer, so a cell that holds no time is only a gap.
pub fn time(field: &Field, row: usize) -> Option<f64> {
    field.not_negative(row).ok().flatten()
}

impl FreeFlow {
    /// Gives an observed network these times, in the unit of its costs. Their table must be the current one.
    pub fn attach(mut self, network: &mut Network, reading: &mut Reading) {
        let are_costs_times = reading.cost.dimension.is_none_or(|dimension| dimension == Dimension::Time);
        if !are_costs_times || self.times.iter().all(Option::is_none) {
            return leave_unused(reading);
        }
        let factor = match (self.unit, reading.cost.unit) {
            (Some(own), Some(unit)) => own.convert(1.0, unit),
            _ if PLAUSIBLE_RATIOS.contains(&self.observed_over_free_flow(network)) => Some(1.0),
            _ => None,
        };
        let Some(factor) = factor else {
            let doubt = Message::from(
                "its free-flow times are not used, since they seem to be in another unit than the observations.",
            );
            reading.doubt(doubt.remedy(Remedy::column(
                FREE_FLOW.name,
                "put the units in the headers, or name another column",
            )));
            return leave_unused(reading);
        };
        let mut roads = network.roads.iter().zip(&self.times);
        if let Some((road, _)) = roads.find(|(road, time)| road.mean.is_finite() && time.is_none()) {
            reading.doubt(format!(
                "some arcs, such as {}, have no free-flow time. A route over one is measured against its least observed total.",
                quoted(&road.id)
            ));
        }
        for time in self.times.iter_mut().flatten() {
            *time *= factor;
        }
        network.uncertainty.free_flow = self.times;
    }

    fn observed_over_free_flow(&self, network: &Network) -> f64 {
        let (mut observed, mut free_flow) = (0.0, 0.0);
        for (road, time) in network.roads.iter().zip(&self.times) {
            if let Some(time) = time
                && road.mean.is_finite()
            {
                observed += road.mean;
                free_flow += time;
            }
        }
        observed / free_flow
    }
}

/// Lists the current table's free-flow column as ignored, unless it has another role too.
pub fn leave_unused(reading: &mut Reading) {
    let account = reading.account();
    account.units.remove(FREE_FLOW.name);
    if let Some(title) = account.columns.remove(FREE_FLOW.name)
        && !account.columns.values().any(|used| *used == title)
    {
        account.ignored.push(title);
    }
}
