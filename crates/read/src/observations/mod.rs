//! Observations: a row for each value, a column for each arc or link, or a row for each.

mod collector;

pub mod long;
mod rounds;
pub mod speeds;
pub mod timeline;
pub mod wide;

use surefoot_model::error::{Result, ensure};
use surefoot_model::observations::Observations;

use crate::array::Array;
use crate::context::CostUnit;
use crate::propose::observations::{as_grid, as_long};
use crate::table::Table;
use crate::variables::Variables;
use crate::{Reading, kept};

pub use collector::Subjects;

pub struct Observed {
    pub observations: Observations,
    /// Of speed, if they are still to be turned into times.
    pub unit: CostUnit,
}

/// An error of the kind `Missing` means that the table is not about these variables.
pub fn from_table(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Observed> {
    if let Some((columns, key)) = as_long(table, variables, reading)? {
        return long::of_variables(columns, key, variables, reading);
    }
    let table = kept::whole(table, reading)?;
    let grid = as_grid(&table, variables, reading)?;
    grid.read(&table, variables.count, &|variable| variables.id(variable), reading)
}

pub fn from_array(array: &Array, variables: &Variables, reading: &mut Reading) -> Result<Observed> {
    let Variables { count, kind, .. } = *variables;
    ensure!(
        array.columns == count,
        Missing,
        "it has {} columns, but there are {count} {kind}",
        array.columns
    );
    ensure!(
        reading.filter.period.is_everything(),
        InvalidQuestion,
        "an array has no times to choose days or hours by"
    );
    let missing: Vec<f64> =
        reading.options.missing.iter().filter_map(|text| text.trim().parse().ok()).collect();
    let mut observations = Observations::from_entries(array.len(), count, |at| array.at(at))?;
    observations
        .values
        .iter_mut()
        .filter(|value| missing.contains(value))
        .for_each(|value| *value = f64::NAN);
    let mut sentinels = super::table::sentinels::Sentinels::default();
    for variable in 0..count {
        for value in observations.observed(variable) {
            sentinels.add_for(variable, value);
        }
    }
    sentinels
        .doubts_naming(!reading.is_demand, &|variable| variables.id(variable))
        .for_each(|doubt| reading.doubt(doubt));
    reading.account().rows = Some(observations.count);
    Ok(Observed { observations, unit: speeds::declared(CostUnit::default(), reading)? })
}
