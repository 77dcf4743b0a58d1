//! The columns of observations with a row for each value.

use std::collections::HashMap;

use surefoot_model::error::{Error, Message, Remedy, Result, error, quoted};

use super::labels::{Labels, stamp};
use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{CLOCK, LENGTH, Sureness, VALUE, WHEN};
use crate::headers::{Quantity, words};
use crate::table::Table;
use crate::values::units::Dimension;
use crate::variables::Variables;

pub struct LongColumns<'a> {
    pub columns: Columns<'a>,
    pub labels: Labels,
}

/// Settles the value, its length and its time, once the columns have their keys.
pub fn settle<'a>(mut columns: Columns<'a>, reading: &mut Reading) -> Result<LongColumns<'a>> {
    prefer_speeds(&mut columns, reading);
    prefer_local_time(&mut columns, reading);
    let is_speed = reading.options.speeds.is_some()
        || columns.header(VALUE).is_some_and(|header| header.quantity() == Some(Quantity::Speed));
    if !is_speed || columns.get(LENGTH) == columns.get(VALUE) {
        columns.release(LENGTH);
    }
    let by_period = year_and_period(&columns).filter(|_| reading.is_demand);
    if let Some([_, period]) = by_period {
        columns.set(WHEN, period, Sureness::Spelt, "it counts the periods of a year");
    }
    let layout = "a row for each observed value";
    columns.record(layout, reading);
    columns.require(&[WHEN, VALUE])?;
    columns.introduce(layout, reading)?;
    let mut labels = Labels::of(&columns);
    if let Some(parts) = by_period {
        labels.date = parts.to_vec();
        reading.account().uses("year", &columns.title(parts[0]));
    }
    if let [year, month, _] = labels.date[..] {
        reading.account().uses("year", &columns.title(year));
        reading.account().uses("month", &columns.title(month));
    }
    Ok(LongColumns { columns, labels })
}

pub fn about_other_ids(table: &Table, variables: &Variables) -> Error {
    let example = quoted(&variables.id(0));
    let cause = error!(Missing, "none of its rows names one of the {}, such as {example}", variables.kind);
    table.error(cause).remedy(Remedy::column("id", "name the column of ids"))
}

/// Gives the time and the value the columns that are left, where only one can be meant.
pub fn complete_roles(columns: &mut Columns, is_demand: bool) {
    let is_period = |column: &usize| columns.headers[*column].has(words::PERIOD);
    if let Some(column) = columns.get(CLOCK).or_else(|| columns.unused().find(is_period))
        && !columns.has(&[WHEN])
        && !columns.is_settled(WHEN)
        && columns.has(&[VALUE])
    {
        columns.release(CLOCK);
        columns.set(WHEN, column, Sureness::Guessed, "no other column says when");
    }
    let is_amount = |&column: &usize| {
        let header = &columns.headers[column];
        !header.words.is_empty()
            && !header.has(words::KEY)
            && !header.has(words::PERIOD)
            && (!is_demand || header.dimension().is_none())
            && columns.profile(column).is_numeric
    };
    // A length seldom changes from day to day, so any other amount is likelier to be what was observed.
    let is_weak = columns.header(VALUE).is_none_or(|header| header.dimension() == Some(Dimension::Length));
    if !is_weak || !columns.has(&[WHEN]) || columns.is_settled(VALUE) {
        return;
    }
    let is_time =
        |column: &usize| columns.headers[*column].dimension().is_some_and(|own| own != Dimension::Length);
    let amounts: Vec<usize> = columns
        .unused()
        .filter(is_amount)
        .filter(|&column| {
            columns.cells(column).any(|cell| cell != columns.table.cell(columns.rows.start, column))
        })
        .collect();
    match (amounts.iter().copied().find(is_time), &amounts[..]) {
        (Some(column), _) | (None, &[column]) => {
            columns.set(VALUE, column, Sureness::Guessed, "it is the amount that changes from row to row")
        }
        (None, []) => {}
        (None, _) => columns
            .get(VALUE)
            .into_iter()
            .for_each(|column| columns.set(VALUE, column, Sureness::Guessed, "no other column is likelier")),
    }
}

/// Sales are often counted by the month, the week or the quarter of a year.
fn year_and_period(columns: &Columns) -> Option<[usize; 2]> {
    let parts = [
        columns.position_of("year")?,
        ["week", "month", "quarter", "period"].into_iter().find_map(|name| columns.position_of(name))?,
    ];
    (parts.contains(&columns.get(WHEN)?) && !columns.is_chosen(WHEN)).then_some(parts)
}

/// Days and hours are meant locally. Uber Movement gives them in parts, beside a stamp in UTC.
fn prefer_local_time(columns: &mut Columns, reading: &mut Reading) {
    let is_utc = |&column: &usize| {
        columns.headers[column].has("utc gmt")
            || columns.cells(column).next().is_some_and(|cell| cell.ends_with('Z'))
    };
    let Some(utc) = columns.get(WHEN).filter(is_utc).filter(|_| !columns.is_chosen(WHEN)) else { return };
    let has_parts = columns.position_of("year").is_some()
        && columns.position_of("month").is_some()
        && columns.has(&[CLOCK]);
    let is_local = |&column: &usize| columns.headers[column].has("local") && columns.profile(column).is_dates;
    let Some(column) =
        columns.position_of("day").filter(|_| has_parts).or_else(|| columns.unused().find(is_local))
    else {
        return;
    };
    let mut local = columns.clone();
    local.set(WHEN, column, Sureness::Spelt, "local times win over those in UTC");
    if tells_the_same_times_apart(&local, utc) {
        *columns = local;
    } else if !reading.filter.period.is_everything() {
        let title = columns.title(column);
        let doubt = Message::from(format!(
            "days and hours are chosen in UTC, by {}, since the local times do not tell the same rows apart.",
            quoted(&columns.title(utc))
        ));
        reading.doubt(
            doubt
                .asks("Which times count?", "Those in UTC")
                .remedy(Remedy::column("time", "go by the local times all the same").to(&title)),
        );
    }
}

/// Whether each row has a local date and clock time, which stands for just one stamp in UTC.
fn tells_the_same_times_apart(local: &Columns, utc: usize) -> bool {
    let labels = Labels::of(local);
    let mut stamps: HashMap<String, &str> = HashMap::new();
    let mut label = String::new();
    for row in local.data_rows() {
        labels.write(local, row, &mut label);
        let cell = local.table.cell(row, utc);
        match stamps.get(&label) {
            Some(&first) if first == cell => {}
            None if stamp(&label).is_some_and(|stamp| stamp.has_date() && stamp.clock.is_some()) => {
                stamps.insert(label.clone(), cell);
            }
            _ => return false,
        }
    }
    true
}

/// An export can hold both times and speeds.
fn prefer_speeds(columns: &mut Columns, reading: &Reading) {
    let speeds =
        columns.candidates(VALUE).find(|&column| columns.headers[column].quantity() == Some(Quantity::Speed));
    if let Some(column) = speeds.filter(|_| reading.options.speeds.is_some() && !columns.is_chosen(VALUE)) {
        columns.set(VALUE, column, Sureness::Worded, "the observations were declared speeds");
    }
}
