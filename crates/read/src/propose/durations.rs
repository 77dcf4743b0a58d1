//! A departure and an arrival, whose difference can be the cost.

use surefoot_model::error::{Message, Remedy};

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::Column;
use crate::reshape::duration::minutes_between;
use crate::values::units::Dimension;

const SAMPLE_ROWS: usize = 50;
const MOST_COLUMNS: usize = 30;
const LONGEST_MINUTES: f64 = 12.0 * 60.0;

/// The remedy that takes the difference, if one column of times always follows another soon.
pub fn offer(columns: &Columns) -> Option<Remedy> {
    let table = columns.table;
    if table.plan().duration.is_some() {
        return None;
    }
    let is_time = |&column: &usize| {
        let profile = columns.profile(column);
        profile.is_clock_times || profile.is_dates
    };
    let times: Vec<usize> = (0..columns.width().min(MOST_COLUMNS)).filter(is_time).collect();
    let follows = |pair: &&[usize]| {
        let minutes: Vec<f64> = columns
            .data_rows()
            .take(SAMPLE_ROWS)
            .filter_map(|row| minutes_between(table.cell(row, pair[0]), table.cell(row, pair[1]), None))
            .collect();
        // The two ends of a time slot are always equally far apart.
        minutes.iter().all(|&own| own > 0.0 && own <= LONGEST_MINUTES)
            && minutes.iter().any(|&own| own != minutes[0])
    };
    let pair = times.windows(2).find(follows)?;
    let action = format!("use the time from {} to {}", columns.mention(pair[0]), columns.mention(pair[1]));
    Some(Remedy::plan(
        "duration",
        &format!("{}..{}", columns.reference(pair[0]), columns.reference(pair[1])),
        &action,
    ))
}

/// For a table whose cost, of this role, is no duration.
pub fn ask(columns: &Columns, role: Column, reading: &mut Reading) {
    let Some(column) = columns.get(role).filter(|_| !columns.is_chosen(role)) else { return };
    let is_clock = columns.profile(column).is_clock_times && columns.headers[column].dimension().is_none();
    let is_length = columns.headers[column].dimension() == Some(Dimension::Length);
    if (is_clock || is_length)
        && let Some(remedy) = offer(columns)
    {
        let title = columns.mention(column);
        let doubt = Message::from(format!(
            "the cost is read from {title}, and not from the times of departure and arrival."
        ));
        reading.doubt(doubt.asks("What is the cost?", &format!("Use {title}")).remedy(remedy));
    }
}
