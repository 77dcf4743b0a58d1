//! Gathers the rows of a long table into a series for each variable. A row that is left out takes no memory.

use std::collections::HashMap;

use surefoot_model::error::{Error, Message, Remedy, Result, error, quoted};
use surefoot_model::observations::Observations;

use super::timeline::Timeline;
use super::{Observed, speeds};
use crate::account::reason::{COMBINED, FILTERED, NO_VALUE, OUT_OF_PERIOD, OUTSIDE, REPEATED};
use crate::columns::{Columns, Field};
use crate::context::CostUnit;
use crate::filter::Sieve;
use crate::headers::roles::{CLOCK, Column, LENGTH, VALUE, WHEN};
use crate::numbers::thousands;
use crate::plan::Repeats;
use crate::propose::observations::labels::Labels;
use crate::propose::repeats::{REPEATED_ROWS, add_them_up};
use crate::table::evidence::Evidence;
use crate::table::sentinels::{Sentinels, Tally};
use crate::values::times::{Identity, Stamp};
use crate::values::units::{Dimension, MINUTES};
use crate::{Reading, limits};

const COUNTED: [&str; 6] = [FILTERED, OUTSIDE, OUT_OF_PERIOD, NO_VALUE, REPEATED, COMBINED];

/// What the rows are about.
pub trait Subjects {
    /// The roles whose cells tell one from another.
    fn keys(&self) -> Vec<Column>;

    /// The variable of a row whose key is new, or `None` to leave out all such rows.
    fn resolve(&mut self, columns: &Columns, row: usize) -> Result<Option<usize>>;

    fn count(&self) -> usize;
}

pub struct Collector {
    timeline: Timeline,
    labels: Labels,
    sieve: Sieve,
    variable_of: HashMap<Box<str>, Option<usize>>,
    slot_of: HashMap<Box<str>, usize>,
    /// So that two spellings of one time are one observation.
    slot_at: HashMap<Identity, usize>,
    /// For a slot in the hour that is repeated when clocks go back, the slot of its second time.
    repeat_of: HashMap<usize, usize>,
    repeats: Option<Repeats>,
    /// By variable and slot, how many values have been averaged with the first.
    further_values: HashMap<[usize; 2], u32>,
    /// Each variable's values by slot, as far as it has any.
    series: Vec<Vec<f64>>,
    /// Of the values and of the lengths, from the pieces so far.
    evidence: [Option<Evidence>; 2],
    unit: CostUnit,
    sentinels: Sentinels,
    standstills: Tally,
    used: usize,
    /// For each of `COUNTED`.
    left_out: [usize; COUNTED.len()],
}

impl Collector {
    pub fn new(timeline: Timeline, labels: Labels, sieve: Sieve, repeats: Option<Repeats>) -> Self {
        let (variable_of, slot_of, slot_at, series, evidence, unit, sentinels, standstills, used, left_out) =
            Default::default();
        Self {
            timeline,
            labels,
            sieve,
            variable_of,
            slot_of,
            slot_at,
            repeat_of: HashMap::new(),
            repeats,
            further_values: HashMap::new(),
            series,
            evidence,
            unit,
            sentinels,
            standstills,
            used,
            left_out,
        }
    }

    fn leave_out(&mut self, reason: &str) {
        self.left_out[COUNTED.iter().position(|&known| known == reason).unwrap_or(0)] += 1;
    }

    fn field<'a>(&mut self, columns: &Columns<'a>, role: Column, reading: &mut Reading) -> Option<Field<'a>> {
        let (column, earlier) = (columns.get(role)?, &mut self.evidence[usize::from(role == LENGTH)]);
        let may_count = reading.is_demand && role == VALUE && earlier.is_none();
        let counts = may_count
            .then(|| thousands(columns.table, || columns.cells(column), "demand", reading))
            .flatten();
        let own = counts.unwrap_or_else(|| columns.evidence(column));
        let evidence = earlier.insert(match earlier.as_ref() {
            Some(earlier) => own.after(earlier),
            None => own,
        });
        Some(columns.field_by(role, column, evidence, reading))
    }

    pub fn add_piece(
        &mut self,
        columns: &Columns,
        subjects: &mut dyn Subjects,
        reading: &mut Reading,
    ) -> Result<()> {
        let (table, keys) = (columns.table, subjects.keys());
        let Some(values) = self.field(columns, VALUE, reading) else { return Ok(()) };
        let lengths = self.field(columns, LENGTH, reading);
        self.unit =
            speeds::declared(columns.cost_unit(&values), reading).map_err(|error| table.error(error))?;
        reading.account().measures("value", self.unit.unit);
        let lengths = lengths.map(|field| (speeds::pace(field.numbers.unit, self.unit.unit, reading), field));
        let key_columns: Vec<usize> = keys.iter().filter_map(|&role| columns.get(role)).collect();
        let [mut key, mut label, mut dropped] = [const { String::new() }; 3];
        for row in columns.data_rows() {
            if !self.sieve.keeps(table, row) {
                self.leave_out(FILTERED);
                continue;
            }
            key.clear();
            key_columns.iter().for_each(|&column| key.extend([table.cell(row, column), "\0"]));
            let variable = match self.variable_of.get(key.as_str()) {
                Some(&variable) => variable,
                None => {
                    limits::check_so_far(self.variable_of.len() + 1, limits::LINKS, "different ids")
                        .map_err(|error| table.error_at(row, error))?;
                    *self.variable_of.entry(key.as_str().into()).or_insert(subjects.resolve(columns, row)?)
                }
            };
            let Some(variable) = variable else {
                self.leave_out(OUTSIDE);
                continue;
            };
            columns.text(row, WHEN)?;
            self.labels.write(columns, row, &mut label);
            let known = self.slot_of.get(label.as_str()).copied();
            let is_dropped_again = known.is_none() && label == dropped;
            let stamp = (known.is_none() && !is_dropped_again).then(|| self.timeline.stamp(&label)).flatten();
            if is_dropped_again
                || (known.is_none()
                    && !self.timeline.admits(&label, stamp).map_err(|error| table.error_at(row, error))?)
            {
                dropped.clone_from(&label);
                self.leave_out(OUT_OF_PERIOD);
                continue;
            }
            let Some(value) = self.value(&values, lengths.as_ref(), row, variable, columns, reading)? else {
                self.leave_out(NO_VALUE);
                continue;
            };
            let mut slot = known.unwrap_or_else(|| self.add_slot(&label, stamp));
            if !self.combines_repeats() && self.is_repeated_hour(variable, slot, value) {
                slot = self.repeat(slot);
            }
            if !self
                .store(variable, slot, value, subjects.count())
                .map_err(|error| table.error_at(row, error))?
            {
                return Err(second_value(columns, row, &key, &label, reading.is_demand));
            }
        }
        if lengths.is_some() {
            self.unit = CostUnit::of(MINUTES);
        }
        Ok(())
    }

    fn value(
        &mut self,
        values: &Field,
        lengths: Option<&(f64, Field)>,
        row: usize,
        variable: usize,
        columns: &Columns,
        reading: &Reading,
    ) -> Result<Option<f64>> {
        let value = if reading.is_demand { values.not_negative(row) } else { values.finite(row) };
        let Some(value) = value? else { return Ok(None) };
        let Some((pace, lengths)) = lengths else {
            self.sentinels.add_for(variable, value);
            return Ok(Some(value));
        };
        if value <= 0.0 {
            self.standstills.add(variable);
        }
        self.sentinels.add_for(variable, value.max(1.0));
        let length =
            lengths.not_negative(row)?.ok_or_else(|| columns.table.error_at(row, "the length is missing"))?;
        Ok((value > 0.0).then(|| pace * length / value))
    }

    fn add_slot(&mut self, label: &str, stamp: Option<Stamp>) -> usize {
        let next = self.timeline.kept.len();
        let slot = stamp
            .and_then(|stamp| stamp.identity())
            .map_or(next, |time| *self.slot_at.entry(time).or_insert(next));
        self.timeline.kept.extend((slot == next).then(|| (label.to_owned(), stamp)));
        self.slot_of.insert(label.into(), slot);
        slot
    }

    fn combines_repeats(&self) -> bool {
        matches!(self.repeats, Some(Repeats::Sum | Repeats::Mean))
    }

    fn is_repeated_hour(&self, variable: usize, slot: usize, value: f64) -> bool {
        let Some(&first) = self.series.get(variable).and_then(|series| series.get(slot)) else {
            return false;
        };
        if first.is_nan() || (first == value && !self.repeat_of.contains_key(&slot)) {
            return false;
        }
        self.timeline.kept[slot].1.is_some_and(|stamp| stamp.may_occur_twice())
    }

    fn repeat(&mut self, slot: usize) -> usize {
        let kept = &mut self.timeline.kept;
        *self.repeat_of.entry(slot).or_insert_with(|| {
            kept.push(kept[slot].clone());
            kept.len() - 1
        })
    }

    /// False if another value is there.
    fn store(&mut self, variable: usize, slot: usize, value: f64, variables: usize) -> Result<bool> {
        limits::check_so_far(self.slot_of.len(), limits::TIMES, "distinct times")?;
        let size = self.timeline.kept.len().saturating_mul(variables);
        limits::check_so_far(size, limits::OBSERVED_VALUES, "values (observations × costs)")
            .map_err(|error| error.remedy(Remedy::reading("hours", "keep fewer hours")))?;
        self.series.resize_with(self.series.len().max(variable + 1), Vec::new);
        let series = &mut self.series[variable];
        series.resize(series.len().max(slot + 1), f64::NAN);
        let old = std::mem::replace(&mut series[slot], value);
        match self.repeats {
            _ if old.is_nan() => self.used += 1,
            Some(Repeats::Sum) => {
                series[slot] += old;
                self.leave_out(COMBINED);
            }
            Some(Repeats::Mean) => {
                let further = self.further_values.entry([variable, slot]).or_default();
                *further += 1;
                series[slot] = old + (value - old) / f64::from(*further + 1);
                self.leave_out(COMBINED);
            }
            _ => self.leave_out(REPEATED),
        }
        Ok(old.is_nan() || old == value || self.combines_repeats())
    }

    pub fn finish(
        self,
        columns: &Columns,
        variables: usize,
        reading: &mut Reading,
    ) -> Result<Option<Observed>> {
        COUNTED
            .iter()
            .zip(self.left_out)
            .for_each(|(reason, count)| reading.account().leaves_out(count, reason));
        if self.variable_of.is_empty() && self.left_out[0] > 0 {
            return Err(self.sieve.refusal(columns.table));
        } else if self.variable_of.values().all(Option::is_none) {
            return Ok(None);
        }
        if let Some(&slot) = self.repeat_of.keys().min() {
            let label = quoted(&self.timeline.kept[slot].0);
            let doubt = Message::from(format!(
                "a second value at {label} is taken to be an hour later, when clocks went back."
            ));
            let remedy = if reading.is_demand {
                add_them_up()
            } else {
                Remedy::plan("repeats", "mean", "average the two")
            };
            reading.doubt(doubt.asks(REPEATED_ROWS, "They are an hour apart").remedy(remedy));
        }
        let order = self.timeline.order(true, reading)?;
        let mut observations = Observations {
            times: self.timeline.times(&order),
            ..Observations::blank(order.len(), variables)?
        };
        for (series, values) in self.series.into_iter().zip(observations.values.chunks_exact_mut(order.len()))
        {
            values
                .iter_mut()
                .zip(&order)
                .for_each(|(value, &slot)| *value = series.get(slot).copied().unwrap_or(f64::NAN));
        }
        let used = observations.values.iter().filter(|value| !value.is_nan()).count();
        reading.account().leaves_out(self.used - used, OUT_OF_PERIOD);
        reading.account().rows = Some(used);
        let is_speed = self.unit.dimension == Some(Dimension::Speed);
        let id = |variable: usize| {
            let keys = self.variable_of.iter().filter(|(_, own)| **own == Some(variable));
            keys.map(|(key, _)| key_in_words(key)).min().unwrap_or_default()
        };
        self.sentinels
            .doubts_naming(!is_speed && !reading.is_demand, &id)
            .for_each(|doubt| reading.doubt(doubt));
        speeds::doubt_standstills(&self.standstills, &id, reading);
        Ok(Some(Observed { observations, unit: self.unit }))
    }
}

fn key_in_words(key: &str) -> String {
    key.trim_end_matches('\0').replace('\0', " → ")
}

fn second_value(columns: &Columns, row: usize, key: &str, label: &str, is_demand: bool) -> Error {
    let cause = error!(Ambiguous, "{} has a second value at {}", quoted(&key_in_words(key)), quoted(label));
    let combined =
        if is_demand { add_them_up() } else { Remedy::plan("repeats", "mean", "average such values") };
    let mut refusal = columns.table.error_at(row, cause).remedy(combined).asks(REPEATED_ROWS);
    let is_category = |&column: &usize| {
        !columns.profile(column).has_fractions
            && !columns.is_unique(column)
            && columns.cells(column).any(|cell| cell != columns.table.cell(row, column))
    };
    for column in columns.unused().take(30).filter(is_category).take(3) {
        let title = columns.title(column);
        let mut values = vec![columns.table.cell(row, column)];
        for cell in columns.cells(column).take(1000) {
            if !values.contains(&cell) && values.len() < 3 {
                values.push(cell);
            }
        }
        let keep = |value: &str| {
            Remedy::reading("where", &format!("keep {} {}", quoted(&title), quoted(value)))
                .to(&format!("{title}={value}"))
        };
        refusal = refusal.remedies(values.into_iter().map(keep));
    }
    if columns.has(&[CLOCK]) {
        refusal
    } else {
        refusal.remedy(Remedy::column("clock", "name a column of clock times that tells the two apart"))
    }
}
