//! Rows with the same ends: observations, periods to choose from, or parallel arcs.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use surefoot_model::error::{Message, Remedy, Result, error, quoted};
use surefoot_model::network::Road;

use super::ends;
use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, ARC_WHEN, Column, FROM, SD};
use crate::headers::words;

pub const REPEATED_ENDS: &str = "What are the rows with the same ends?";
const MOST_PERIODS: usize = 6;

fn key<'a>(columns: &Columns<'a>, keys: &[Column], row: usize) -> [&'a str; 4] {
    std::array::from_fn(|at| keys.get(at).map_or("", |&role| columns.cell(row, role)))
}

/// The number of rows whose ends an earlier row has.
pub fn count(columns: &Columns) -> usize {
    let Some(keys) = ends::keys(columns) else { return 0 };
    let mut seen = HashSet::new();
    let is_data = |&row: &usize| {
        columns.header_row.is_none_or(|header| key(columns, keys, header) != key(columns, keys, row))
    };
    columns.data_rows().filter(is_data).filter(|&row| !seen.insert(key(columns, keys, row))).count()
}

/// The unused columns that could tell periods apart.
fn period_columns(columns: &Columns) -> Vec<usize> {
    // Arcs with ids of their own can be from different years, or surveys.
    let own_ids = OnceCell::new();
    let has_own_ids =
        || *own_ids.get_or_init(|| columns.get(ARC_ID).is_some_and(|column| columns.is_unique(column)));
    let is_period = |&column: &usize| match &columns.headers[column] {
        header if header.has(words::UPKEEP) || header.unit.is_some() => false,
        header if header.has("year") => !has_own_ids(),
        header if header.has(words::PERIOD) || (header.has("day") && header.has("time type week")) => true,
        header if header.has("time start") && columns.profile(column).is_clock_times => true,
        _ => columns.has(&[SD]) && columns.profile(column).is_dates && !has_own_ids(),
    };
    columns.unused().filter(|_| !columns.is_settled(ARC_WHEN)).filter(is_period).collect()
}

/// Refuses rows that have the same ends and differ by their period.
pub fn refuse_periods(columns: &Columns, keys: &[Column]) -> Result<()> {
    let (table, periods) = (columns.table, period_columns(columns));
    let (mut first_with, mut varying, mut repeat) = (HashMap::new(), BTreeSet::new(), None);
    for row in columns.data_rows().take_while(|_| !periods.is_empty() && !table.hints.is_graph) {
        let first = *first_with.entry(key(columns, keys, row)).or_insert(row);
        varying
            .extend(periods.iter().filter(|&&column| table.cell(row, column) != table.cell(first, column)));
        repeat = repeat.or((!varying.is_empty()).then_some(row));
    }
    let (Some(&first_period), Some(repeat)) = (varying.first(), repeat) else { return Ok(()) };
    let in_words = |&column: &usize| {
        format!("{} ({})", quoted(&columns.title(column)), table.some_values(columns.data_rows(), column))
    };
    let periods = varying.iter().map(in_words).collect::<Vec<_>>().join(" and ");
    let refusal =
        table.error_at(repeat, error!(Ambiguous, "its ends come again, with a row for each {periods}"));
    let question = "Which of the rows with the same ends are meant?";
    let mut refusal = refusal.asks(question);
    for (at, &column) in varying.iter().enumerate() {
        let title = columns.title(column);
        let mut values: Vec<&str> = vec![table.cell(repeat, column)];
        // With several such columns, each of their combinations would be an option.
        for cell in columns.cells(column).take_while(|_| varying.len() == 1) {
            if !values.contains(&cell) && values.len() < MOST_PERIODS {
                values.push(cell);
            }
        }
        for value in values {
            let keep = Remedy::reading("where", &format!("keep {} {}", quoted(&title), quoted(value)))
                .to(&format!("{title}={value}"));
            refusal = refusal.remedy(if at > 0 { keep.further() } else { keep });
        }
    }
    let observed = Remedy::column("time", "take the rows as observations").to(&columns.title(first_period));
    let parallel = Remedy::column("time", "take them as parallel arcs").to("");
    Err(if keys.contains(&FROM) { refusal.remedy(observed).remedy(parallel) } else { refusal })
}

/// `is_dated` if the table has dates that were not taken for those of observations.
pub fn doubt_parallels(columns: &Columns, roads: &[Road], is_dated: bool, reading: &mut Reading) {
    let mut ends: Vec<_> = roads.iter().map(|road| [road.from, road.to]).collect();
    ends.sort_unstable();
    let (repeats, rows) = (ends.windows(2).filter(|pair| pair[0] == pair[1]).count(), roads.len());
    let are_many = if columns.has(&[ARC_ID]) { 3 * repeats >= 2 * rows } else { 3 * repeats >= rows };
    if repeats > 0 && (are_many || is_dated) && !columns.is_settled(ARC_WHEN) && !columns.table.hints.is_graph
    {
        let doubt = Message::from(format!(
            "{repeats} of its rows repeat the ends of another, and are read as parallel arcs."
        ));
        let is_label =
            |&column: &usize| !columns.profile(column).has_fractions && !columns.profile(column).is_empty;
        let observed = |column: usize| {
            Remedy::column("time", &format!("take them as observations by {}", columns.mention(column)))
                .to(&columns.reference(column))
        };
        let mut labels: Vec<usize> = columns.unused().take(30).filter(is_label).collect();
        labels.sort_by_key(|&column| !columns.profile(column).is_dates);
        let mut doubt =
            doubt.asks(REPEATED_ENDS, "Parallel arcs").remedies(labels.into_iter().take(3).map(observed));
        if doubt.remedies.is_empty() {
            doubt = doubt
                .remedy(Remedy::column("time", "if they are observations, name the column of their dates"));
        }
        reading.doubt(doubt);
    }
}

pub const REPEATED_ROWS: &str = "What do rows about the same thing mean?";

pub fn add_them_up() -> Remedy {
    Remedy::plan("repeats", "sum", "add them up, as order lines")
}
