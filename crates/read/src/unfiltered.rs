//! The observations of all days and hours, where a filter keeps only some. Traffic flows freely at the
//! times that such a filter leaves out, so the planning time index needs them.
//!
//! The files are read a second time without that filter. That way every layout and unit is covered,
//! and a fault in a row that the user left out costs only the index.

use std::collections::HashMap;
use std::sync::Arc;

use surefoot_model::Data;
use surefoot_model::observations::Observations;
use surefoot_model::uncertainty::Unfiltered;

use super::account::reason::{FILTERED, OUT_OF_PERIOD};
use super::assemble::assemble;
use super::document::Part;
use super::filter::Filter;
use super::{Reading, Role, TableReading};

/// A filter is often there to make large data fit, so the second reading has limits of its own.
const MOST_VALUES: usize = 2_000_000;
const MOST_COPIED_BYTES: usize = 200_000_000;

/// What the first reading uses up.
pub struct SecondReading {
    /// `None` if they are too large to copy.
    parts: Option<Vec<Part>>,
    tables: Vec<TableReading>,
    filter: Filter,
}

impl SecondReading {
    /// `None` unless the filter chooses by time.
    pub fn prepare(parts: &[Part], reading: &Reading) -> Option<Self> {
        let filter = reading.filter.at_all_times()?;
        let needed = parts.iter().filter(|part| !matches!(part.role, Role::Covariance | Role::TestSamples));
        let bytes: usize = needed.clone().map(|part| part.document.bytes()).sum();
        let parts = if bytes <= MOST_COPIED_BYTES { Some(needed.cloned().collect()) } else { None };
        Some(Self { parts, tables: reading.tables.clone(), filter })
    }

    /// `data` is what the `first` reading gave.
    pub fn complete(self, data: &mut Data, first: &mut Reading) {
        let Some(kept) = &data.uncertainty().observations else { return };
        let has_history = matches!(&*data, Data::Sites(sites) if sites.demand.history.is_some());
        if has_history {
            // Solutions are then scored on the days of the demand, which has no free flow.
            return;
        }
        let unfiltered = match self.read(data, kept, first) {
            Some(all) if all.count == kept.count => return,
            Some(all) => Unfiltered::Known(Arc::new(all)),
            None => Unfiltered::Unknown,
        };
        data.uncertainty_mut().unfiltered = unfiltered;
    }

    fn read(self, data: &Data, kept: &Observations, first: &mut Reading) -> Option<Observations> {
        let free_flow = &data.uncertainty().free_flow;
        let is_needless = !free_flow.is_empty() && free_flow.iter().all(Option::is_some);
        if is_needless || kept.values.len() as f64 * growth(&first.tables) > MOST_VALUES as f64 {
            return None;
        }
        let parts = self.parts?;
        let mut second = Reading::new(first.options);
        second.filter = self.filter;
        second.tables = self.tables;
        second.given_system.clone_from(&first.given_system);
        second.observer = first.observer.take();
        let whole = assemble(parts, &mut second).ok()?.data;
        if second.cost.unit != first.cost.unit {
            return None;
        }
        aligned(&whole, data, kept)
    }
}

/// About how many times as many values there are without the filter.
fn growth(tables: &[TableReading]) -> f64 {
    let mut growth = 1.0_f64;
    // Without a table of their own, the observations are in the main one.
    let has_samples = tables.iter().any(|table| table.role == Role::Samples);
    for table in tables.iter().filter(|table| table.role == Role::Samples || !has_samples) {
        let left_out: usize =
            [FILTERED, OUT_OF_PERIOD].iter().filter_map(|&reason| table.left_out.get(reason)).sum();
        if let Some(used) = table.rows {
            growth = growth.max(1.0 + left_out as f64 / used.max(1) as f64);
        }
    }
    growth
}

/// The observations of `whole`, in the order of the variables of `data`. A long table brings its arcs in the
/// order of their first rows, which a filter can change.
fn aligned(whole: &Data, data: &Data, kept: &Observations) -> Option<Observations> {
    let all = whole.uncertainty().observations.as_ref()?;
    let position: HashMap<String, usize> = whole.variable_ids().into_iter().zip(0..).collect();
    let mut values = Vec::with_capacity(all.values.len());
    for (variable, id) in data.variable_ids().iter().enumerate() {
        // A dead sensor's 0 or -999 would pass for the fastest time, and no warning has named these rows.
        let is_positive = kept.observed(variable).all(|value| value > 0.0);
        for &value in all.series(*position.get(id)?) {
            values.push(if is_positive && value <= 0.0 { f64::NAN } else { value });
        }
    }
    Some(Observations::numbered(all.count, values))
}
