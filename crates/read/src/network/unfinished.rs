//! The costs that need the positions, the lengths or the observations.

use surefoot_model::error::{Error, Message, Remedy, Result, error, quoted};
use surefoot_model::network::Network;

use super::free_flow::FreeFlow;
use super::lengths::Measured;
use crate::Reading;
use crate::context::CostUnit;
use crate::observations::speeds;
use crate::observations::speeds::Lengths;
use crate::propose::cost_source::CostSource;
use crate::values::units::{MINUTES, Unit};

/// The speed of an arc that takes no time. An infinite one would close it.
pub const AT_ONCE: f64 = f64::MAX;

/// What of the costs has to wait for the positions and the observations.
pub struct Unfinished {
    pub(super) source: CostSource,
    pub(super) lengths: Measured,
    pub free_flow: FreeFlow,
    /// The first row without a cost.
    pub(super) lack: Option<Error>,
    pub(super) no_cost: Option<Error>,
    /// For the numeric columns that might have been the cost.
    pub(super) spare: Vec<Remedy>,
}

impl Unfinished {
    /// For arcs that have their costs, or nothing but observations.
    pub fn settled(count: usize, free_flow: FreeFlow, reading: &Reading) -> Self {
        let lengths = Measured::new(vec![f64::NAN; count], None, reading.current);
        Self {
            source: CostSource::Distance,
            lengths,
            free_flow,
            lack: None,
            no_cost: None,
            spare: Vec::new(),
        }
    }

    pub fn lengths(&self, network: &Network, reading: &mut Reading) -> Option<Lengths> {
        self.lengths.complete(network, true, reading)
    }

    pub fn finish(&self, network: &mut Network, is_observed: bool, reading: &mut Reading) -> Result<()> {
        reading.current = self.lengths.table;
        let has_blank = network.roads.iter().any(|road| road.mean.is_nan());
        match self.source {
            CostSource::Speed => self.divide_by_speeds(network, reading)?,
            CostSource::Length | CostSource::Distance if has_blank && !is_observed => {
                self.measure(network, reading)
            }
            CostSource::Length if !is_observed => self.lengths.doubt_unit(network, reading),
            CostSource::Middle if !is_observed => {
                reading.doubt("it has no mean, so the middle of low and high is used.")
            }
            _ => {}
        }
        let Some(road) = network.roads.iter().find(|road| road.mean.is_nan()).filter(|_| !is_observed) else {
            return Ok(());
        };
        let name = &reading.account().name;
        let unplaced = || {
            error!(
                Missing,
                "arc {} has no cost, and its ends have no positions to measure one",
                quoted(&road.id)
            )
            .in_file(name)
        };
        Err(match (self.source, &self.no_cost, &self.lack) {
            (CostSource::Distance, Some(no_cost), _)
                if network.nodes.positions.iter().all(Option::is_none) =>
            {
                no_cost.clone()
            }
            (CostSource::Distance, ..) | (_, _, None) => unplaced(),
            (_, _, Some(lack)) => lack.clone(),
        })
    }

    fn measure(&self, network: &mut Network, reading: &mut Reading) {
        let Some(lengths) = self.lengths.complete(network, false, reading) else { return };
        for (road, &length) in
            network.roads.iter_mut().zip(&lengths.values).filter(|entry| entry.0.mean.is_nan())
        {
            road.mean = length;
        }
        reading.cost = lengths.unit.map_or(reading.cost.clone(), CostUnit::of);
        if let Some(title) = self.spare.first().and_then(|remedy| remedy.value.as_ref()) {
            let doubt = Message::from(format!(
                "no column is recognised as a cost, so an arc costs its length, and {} is not used.",
                quoted(title)
            ));
            reading.doubt(
                doubt
                    .asks("Which column is the cost?", "None: an arc costs its length")
                    .remedies(self.spare.clone()),
            );
        }
    }

    fn divide_by_speeds(&self, network: &mut Network, reading: &mut Reading) -> Result<()> {
        let name = reading.account().name.clone();
        let lack = |cause: String| {
            error!(Missing, "{cause}")
                .in_file(&name)
                .remedy(Remedy::column("length", "name a column of lengths"))
        };
        let lengths = self
            .lengths(network, reading)
            .ok_or_else(|| lack("it has speeds, but no lengths to turn them into times".to_owned()))?;
        let unit: Option<Unit> = reading.cost.unit.or(speeds::chosen(reading)?);
        let pace = speeds::pace(lengths.unit, unit, reading);
        let Network { roads, uncertainty, .. } = network;
        for (at, road) in roads.iter_mut().enumerate().filter(|entry| entry.1.mean.is_finite()) {
            if lengths.values[at].is_nan() {
                return Err(lack(format!("arc {} has no length", quoted(&road.id))));
            }
            let speed = std::mem::replace(&mut road.mean, 0.0);
            road.mean = if speed == AT_ONCE { 0.0 } else { pace * lengths.values[at] / speed };
            uncertainty.sd.get_mut(at).into_iter().flatten().for_each(|sd| *sd *= road.mean / speed);
        }
        if !uncertainty.sd.is_empty() {
            reading.doubt(
                "the sd is taken for that of the speed, and gives the time the same ratio of sd to mean.",
            );
        }
        reading.cost = CostUnit::of(MINUTES);
        Ok(())
    }
}
