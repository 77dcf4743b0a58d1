//! A column of durations, from those of a departure and an arrival.

use jiff::tz::TimeZone;
use surefoot_model::error::{Result, error, quoted};

use super::{edited, set};
use crate::table::Table;
use crate::table::numbers::is_gap;
use crate::values::times::Stamp;

const MINUTES_A_DAY: f64 = 1440.0;

/// Between two clock times, it can pass midnight. Of two readings of the dates, the shorter span holds.
pub fn minutes_between(departure: &str, arrival: &str, zone: Option<&TimeZone>) -> Option<f64> {
    let (first, last) = (Stamp::parse(departure)?, Stamp::parse(arrival)?);
    let by_clock = last.minute()? - first.minute()?;
    if !first.has_date() || !last.has_date() {
        return Some(by_clock.rem_euclid(MINUTES_A_DAY));
    }
    // The clocks can change during a trip.
    let instant =
        |stamp: Stamp, order: usize| zone.map_or(stamp, |zone| stamp.placed_in(zone, order)).instant(order);
    let spans = (0..2).filter_map(|order| Some((instant(last, order)? - instant(first, order)?) / 60.0));
    spans.min_by(|a, b| a.abs().total_cmp(&b.abs()))
}

/// `references` are the headers or the numbers of the two columns.
pub fn with_durations(table: &Table, references: &[String; 2], zone: Option<&TimeZone>) -> Result<Table> {
    let locate = |reference: &String| {
        let by_header =
            table.find_header(|cell| cell.eq_ignore_ascii_case(reference)).map(|(_, column)| column);
        let by_number = || reference.parse::<usize>().ok()?.checked_sub(1);
        by_header
            .or_else(by_number)
            .ok_or_else(|| error!(Missing, "it has no column {} for the duration", quoted(reference)))
    };
    let (departure, arrival) = (locate(&references[0])?, locate(&references[1])?);
    let width = table.width(0..table.len());
    let body = table.body();
    let is_header = |row: usize| {
        table.cell(row, departure) == table.cell(body.start, departure)
            && Stamp::parse(table.cell(row, departure)).is_none()
    };
    let mut copy = edited(table, |row, cells| {
        let [first, last] = [departure, arrival].map(|column| table.cell(row, column));
        match minutes_between(first, last, zone) {
            _ if !body.contains(&row) => {}
            _ if is_header(row) => set(cells, width, "duration (min)"),
            Some(minutes) if minutes >= 0.0 => {
                // Five decimals cannot be taken for a group of thousands.
                set(cells, width, &format!("{minutes:.5} min"));
            }
            None if is_gap(first) || is_gap(last) => {}
            _ => {
                return Err(
                    table.error_at(row, format!("{} is no time after {}", quoted(last), quoted(first)))
                );
            }
        }
        Ok(())
    })?;
    copy.hints.added_columns.extend(["mean", "value"].map(|role| (role.to_owned(), width)));
    Ok(copy)
}
