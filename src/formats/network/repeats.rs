//! Rows with the same ends: observations, periods to choose from, or parallel arcs.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::error::{Message, Remedy, Result, error, quoted};
use crate::formats::Reading;
use crate::formats::columns::Columns;
use crate::formats::headers::roles::{ARC_ID, ARC_WHEN, Column, END_AXES, FROM, SD, SHAPE, TO};
use crate::formats::headers::words;

fn key<'a>(columns: &Columns<'a>, keys: &[Column], row: usize) -> [&'a str; 4] {
    std::array::from_fn(|at| keys.get(at).map_or("", |&role| columns.cell(row, role)))
}

/// The number of rows whose ends an earlier row has.
pub fn count(columns: &Columns) -> usize {
    let keys = [&[FROM, TO][..], &END_AXES, &[SHAPE]].into_iter().find(|keys| columns.has(keys));
    let Some(keys) = keys else { return 0 };
    let mut seen = HashSet::new();
    let is_data = |&row: &usize| {
        columns.header_row.is_none_or(|header| key(columns, keys, header) != key(columns, keys, row))
    };
    columns.data_rows().filter(is_data).filter(|&row| !seen.insert(key(columns, keys, row))).count()
}

/// Refuses rows that differ by their period. Returns the number of repeats.
pub fn refuse_periods(columns: &Columns, keys: &[Column]) -> Result<usize> {
    let table = columns.table;
    let is_period = |&column: &usize| {
        let header = &columns.headers[column];
        let is_named = header.has(words::PERIOD) && !header.has(words::UPKEEP) && header.unit.is_none();
        is_named
            || header.has("day") && header.has("time type week")
            || (header.has("time start") && columns.profile(column).is_clock_times)
    };
    // Arcs with ids of their own can be from different years, or surveys.
    let has_own_ids = columns.get(ARC_ID).is_some_and(|column| columns.is_unique(column));
    let is_date =
        |column: usize| !columns.headers[column].has(words::UPKEEP) && columns.profile(column).is_dates;
    let is_period = |column: &usize| match has_own_ids {
        true => is_period(column) && !columns.headers[*column].has("year"),
        false => is_period(column) || (columns.has(&[SD]) && is_date(*column)),
    };
    let periods: Vec<usize> =
        columns.unused().filter(|_| !columns.is_settled(ARC_WHEN)).filter(is_period).collect();
    let (mut first_with, mut varying, mut repeats) = (HashMap::new(), BTreeSet::new(), Vec::new());
    for row in columns.data_rows() {
        let first = *first_with.entry(key(columns, keys, row)).or_insert(row);
        repeats.extend((first != row).then_some(row));
        varying.extend(
            periods.iter().copied().filter(|&column| table.cell(row, column) != table.cell(first, column)),
        );
    }
    let Some(&periods_first) = varying.first() else { return Ok(repeats.len()) };
    let in_words = |&column: &usize| {
        format!("{} ({})", quoted(&columns.title(column)), table.some_values(columns.data_rows(), column))
    };
    let periods = varying.iter().map(in_words).collect::<Vec<_>>().join(" and ");
    let refusal =
        table.error_at(repeats[0], error!(Ambiguous, "its ends come again, with a row for each {periods}"));
    let remedy = |&column: &usize| {
        let title = columns.title(column);
        Remedy::reading("where", &format!("choose one {}", quoted(&title)))
            .to(&format!("{title}={}", table.cell(repeats[0], column)))
            .further()
    };
    let refusal = varying.iter().map(remedy).fold(refusal, crate::Error::remedy);
    let observed = Remedy::column("time", "take the rows as observations").to(&columns.title(periods_first));
    let parallel = Remedy::column("time", "as parallel arcs").to("");
    Err(if keys.contains(&FROM) { refusal.remedy(observed).remedy(parallel) } else { refusal })
}

/// `is_dated` if the table has dates that were not taken for those of observations.
pub fn check(columns: &Columns, keys: &[Column], is_dated: bool, reading: &mut Reading) -> Result<()> {
    if columns.table.hints.is_graph {
        return Ok(());
    }
    let (repeats, rows) = (refuse_periods(columns, keys)?, columns.data_rows().count());
    let are_many = if columns.has(&[ARC_ID]) { 3 * repeats >= 2 * rows } else { 3 * repeats >= rows };
    if (are_many || is_dated) && !columns.is_settled(ARC_WHEN) {
        let doubt = Message::from(format!(
            "{repeats} of its rows repeat the ends of another, and are read as parallel arcs."
        ));
        reading.doubt(
            doubt.remedy(Remedy::column("time", "if they are observations, name the column of their dates")),
        );
    }
    Ok(())
}
