//! The columns that say when a row was observed.

use crate::columns::Columns;
use crate::filter::period::{is_hhmm, minute, with_four_digits};
use crate::headers::Header;
use crate::headers::roles::{CLOCK, WHEN};
use crate::values::times::Stamp;

/// Between the date and the clock time of a label that has them from two columns.
pub const JOIN: char = '\t';

#[derive(Clone, Default)]
pub struct Labels {
    /// One column, or a year and its period, or the year, the month and the day.
    pub date: Vec<usize>,
    pub clock: Option<usize>,
    is_hhmm: bool,
    /// AM or PM.
    half: Option<usize>,
    /// A header says that the times are in UTC.
    pub is_utc: bool,
}

impl Labels {
    pub fn of(columns: &Columns) -> Self {
        let parts: Option<Vec<usize>> =
            ["year", "month", "day"].into_iter().map(|name| columns.position_of(name)).collect();
        let date = parts.filter(|parts| columns.get(WHEN) == Some(parts[2]));
        Self::new(
            date.unwrap_or_else(|| columns.get(WHEN).into_iter().collect()),
            columns.get(CLOCK),
            columns,
        )
    }

    pub fn new(date: Vec<usize>, clock: Option<usize>, columns: &Columns) -> Self {
        let is_half = |&column: &usize| {
            columns
                .cells(column)
                .take(50)
                .all(|cell| ["am", "pm"].iter().any(|half| cell.eq_ignore_ascii_case(half)))
        };
        let is_hhmm = clock.is_some_and(|column| is_hhmm(columns.cells(column)));
        let is_utc =
            date.iter().chain(&clock).any(|&column| columns.headers.get(column).is_some_and(says_utc));
        Self {
            date,
            clock,
            is_hhmm,
            is_utc,
            half: clock.and_then(|_| columns.unused().take(30).find(is_half)),
        }
    }

    pub fn write(&self, columns: &Columns, row: usize, label: &mut String) {
        label.clear();
        for (part, &column) in self.date.iter().enumerate() {
            match (part, self.date.len()) {
                (0, _) => {}
                (_, 2) => label.extend([" ", &columns.title(column), " "]),
                _ => label.push('-'),
            }
            label.push_str(columns.table.cell(row, column));
        }
        if let Some(column) = self.clock {
            label.push(JOIN);
            let clock = columns.table.cell(row, column);
            label.push_str(&if self.is_hhmm { with_four_digits(clock) } else { clock.into() });
            label.extend(self.half.map(|half| columns.table.cell(row, half)));
        }
    }
}

pub fn stamp(label: &str) -> Option<Stamp> {
    let (date, clock) = label.split_once(JOIN).unwrap_or((label, ""));
    let stamp = date.parse().map_or_else(|_| Stamp::parse(date), Stamp::from_number);
    let has_own_clock = stamp.is_some_and(|stamp| stamp.minute() > Some(0.0));
    let Some(minute) = minute(clock).filter(|_| !has_own_clock) else { return stamp };
    Some(stamp.unwrap_or_default().at(minute))
}

fn says_utc(header: &Header) -> bool {
    header.has("utc gmt")
        || header.note.as_ref().is_some_and(|note| ["utc", "gmt"].contains(&note.to_lowercase().as_str()))
}
