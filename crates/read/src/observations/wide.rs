//! Observations as a grid of times and variables, either way round.

use surefoot_model::error::{Message, Remedy, Result};
use surefoot_model::observations::{Observations, Time};

use super::timeline::Timeline;
use super::{Observed, speeds};
use crate::account::reason::{NO_VALUE, OUT_OF_PERIOD};
use crate::context::CostUnit;
use crate::headers::{split, words};
use crate::numbers::{Numbers, thousands};
use crate::propose::observations::grid::{Grid, Series};
use crate::table::Table;
use crate::table::evidence::Evidence;
use crate::table::numbers::is_gap;
use crate::table::sentinels::Sentinels;
use crate::values::units::Dimension;
use crate::{Reading, limits};

impl Grid {
    fn place(&self, series: &Series, time: usize) -> (usize, usize) {
        if self.has_series_as_rows { (series.at, time) } else { (time, series.at) }
    }

    /// The series that can have a value at this time. A short row has none for most.
    fn filled<'a>(&'a self, table: &'a Table, time: usize) -> impl Iterator<Item = &'a Series> {
        self.series
            .iter()
            .take_while(move |series| self.has_series_as_rows || series.at < table.row_width(time))
    }

    fn cells<'a>(&'a self, table: &'a Table, time: usize) -> impl Iterator<Item = &'a str> {
        self.filled(table, time)
            .map(move |series| self.place(series, time))
            .map(|(row, column)| table.cell(row, column))
    }

    /// The rows or columns of the observations that are kept, in time order, and their times.
    fn kept(&self, table: &Table, reading: &mut Reading) -> Result<(Vec<usize>, Vec<Time>)> {
        let mut timeline = Timeline::new(reading.filter.sieve(table).remaining_period(), self.is_utc);
        let (mut kept, mut empty) = (Vec::new(), 0);
        for (time, label) in &self.times {
            let (stamp, place) = (timeline.stamp(label), |error| {
                if self.has_series_as_rows { error } else { table.error_at(*time, error) }
            });
            if self.cells(table, *time).all(is_gap) {
                empty += 1;
            } else if timeline.admits(label, stamp).map_err(place)? {
                timeline.kept.push((label.clone(), stamp));
                kept.push(*time);
            }
        }
        let order = timeline.order(false, reading)?;
        let lines = if self.has_series_as_rows { "columns" } else { "rows" };
        if empty > 0 {
            reading.doubt(format!(
                "{empty} of its {lines} hold no value and are skipped ({} gaps).",
                empty * self.series.len()
            ));
        }
        if !self.has_series_as_rows {
            reading.account().leaves_out(empty, NO_VALUE);
            reading.account().leaves_out(self.times.len() - empty - order.len(), OUT_OF_PERIOD);
        }
        reading.account().rows = Some(if self.has_series_as_rows { self.series.len() } else { order.len() });
        Ok((order.iter().map(|&at| kept[at]).collect(), timeline.times(&order)))
    }

    /// `id` names a variable in a warning.
    pub fn read(
        &self,
        table: &Table,
        variables: usize,
        id: &dyn Fn(usize) -> String,
        reading: &mut Reading,
    ) -> Result<Observed> {
        self.read_values(table, variables, id, reading).map_err(|error| table.error(error))
    }

    fn read_values(
        &self,
        table: &Table,
        variables: usize,
        id: &dyn Fn(usize) -> String,
        reading: &mut Reading,
    ) -> Result<Observed> {
        if self.has_series_as_rows {
            let size = self.times.len().saturating_mul(self.series.len());
            limits::check(size, limits::CELLS, "values (observations × costs)")?;
        }
        let (times, labels) = self.kept(table, reading)?;
        let mut observations = Observations { times: labels, ..Observations::blank(times.len(), variables)? };
        let planned = table.plan().unit;
        let stated = planned.or(self.series.iter().find_map(|series| series.unit)).or(self.caption.unit);
        let cells = || times.iter().flat_map(|&time| self.cells(table, time));
        let counts = reading.is_demand.then(|| thousands(table, cells, "demand", reading)).flatten();
        let evidence = counts.unwrap_or_else(|| Evidence::of(cells()));
        let (mut numbers, mut sentinels) =
            (Numbers::new(table, &evidence, stated, reading), Sentinels::default());
        let read = if reading.is_demand { Numbers::not_negative } else { Numbers::finite };
        for (day, &time) in times.iter().enumerate() {
            for series in self.filled(table, time) {
                let (row, column) = self.place(series, time);
                numbers.stated = planned.or(series.unit).or(stated);
                if let Some(value) = read(&numbers, row, column, &format_args!("column {}", column + 1))? {
                    observations.values[series.variable * times.len() + day] = value;
                    sentinels.add_for(series.variable, value);
                }
            }
        }
        let own = numbers
            .unit
            .map_or(CostUnit { dimension: self.caption.dimension(), ..CostUnit::default() }, CostUnit::of);
        let unit = speeds::declared(own, reading)?;
        sentinels
            .doubts_naming(unit.dimension != Some(Dimension::Speed) && !reading.is_demand, id)
            .for_each(|doubt| reading.doubt(doubt));
        if unit.dimension.is_none()
            && !reading.is_demand
            && split(table.own_name()).iter().any(|word| words::is_in(words::SPEED, word))
        {
            let doubt = Message::from("its values are read as costs, though its name speaks of speeds.");
            reading.doubt(
                doubt
                    .asks("What are the values?", "Costs")
                    .remedy(Remedy::reading("speeds", "if they are speeds, say so")),
            );
        }
        reading.account().measures("value", unit.unit);
        Ok(Observed { observations, unit })
    }
}
