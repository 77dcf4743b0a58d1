//! The rows that the user keeps: by a column's value, by weekday and by hour.

pub(crate) mod period;

use std::collections::HashMap;

#[cfg(feature = "files")]
pub use period::weekdays;
use period::{Period, is_hhmm, minute, with_four_digits};
use surefoot_model::error::{Remedy, Result, error, quoted};

use super::ReadOptions;
use super::headers::{Header, roles};
use super::limits::TITLE_ROWS;
use super::table::Table;
use super::table::numbers::is_gap;
use super::values::times::weekday;
use super::values::units::Unit;

#[derive(Debug, Clone)]
pub struct Condition {
    pub header: String,
    pub text: String,
    /// Each value in lower case, and its number if it is one.
    values: Vec<(String, Option<f64>)>,
    ranges: Vec<std::ops::Range<f64>>,
}

#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub conditions: Vec<Condition>,
    pub period: Period,
    /// GMNS's names for groups of uses, with their members.
    pub groups: HashMap<String, String>,
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| text.split_once(',').and_then(|(a, b)| format!("{a}.{b}").parse().ok()))
}

fn members(list: &str) -> impl Iterator<Item = &str> {
    list.split([';', ',', '|']).map(|member| member.trim_matches([' ', '[', ']', '{', '}', '\'', '"']))
}

fn is_weekday(header: &Header) -> bool {
    header.has("weekday dow") || header.name == "dayofweek" || header.name == "dayname"
}

impl Condition {
    fn new(text: &str) -> Result<Self> {
        let (header, wanted) =
            text.split_once('=').filter(|parts| !parts.0.trim().is_empty()).ok_or_else(|| {
                error!(InvalidQuestion, "the condition {} names no column", quoted(text))
                    .remedy(Remedy::reading("where", "write it as HEADER=VALUE"))
            })?;
        let (mut values, mut ranges) = (vec![(wanted.trim().to_lowercase(), None)], Vec::new());
        for part in wanted.split(',').map(str::trim) {
            let end =
                |text: &str, open: f64| if text.is_empty() { Some(open) } else { text.trim().parse().ok() };
            let range = |(low, high)| Some(end(low, f64::NEG_INFINITY)?..end(high, f64::INFINITY)?);
            ranges.extend(part.split_once("..").and_then(range));
            values.push((part.to_lowercase(), part.parse().ok()));
        }
        Ok(Self { header: header.trim().to_owned(), text: text.to_owned(), values, ranges })
    }

    fn is_met_by(&self, member: &str) -> bool {
        let is_text = |text: &str| {
            text.eq_ignore_ascii_case(member) || (!member.is_ascii() && text == member.to_lowercase())
        };
        // Past 2^53, two ids can be one number.
        let number = number(member).filter(|number| number.abs() < 9e15);
        self.values.iter().any(|(text, value)| is_text(text) || (number.is_some() && *value == number))
            || number.is_some_and(|number| self.ranges.iter().any(|range| range.contains(&number)))
    }

    /// The row and the column of its header.
    pub fn place(&self, table: &Table) -> Option<(usize, usize)> {
        let name = Header::new(&self.header).name;
        table.find_header(|cell| cell == self.header).or_else(|| {
            table.find_header(|cell| {
                !name.is_empty() && cell.contains(char::is_alphabetic) && Header::new(cell).name == name
            })
        })
    }
}

enum Test {
    Value(Condition),
    /// A list of those who may use an arc, as words or as AequilibraE's letters. An empty one bars nobody.
    Uses(Condition),
    Hour {
        is_hhmm: bool,
    },
    Weekday,
}

/// A filter as it applies to one table.
pub struct Sieve {
    filter: Filter,
    /// The rows before this one are titles, the header and its units.
    pub first_row: usize,
    tests: Vec<(usize, Test)>,
}

impl Filter {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let conditions = options.conditions.iter().map(|text| Condition::new(text)).collect::<Result<_>>()?;
        Ok(Self { conditions, period: Period::new(options)?, groups: HashMap::new() })
    }

    /// The same filter without its choice of days and hours, or `None` if it makes no such choice.
    pub fn at_all_times(&self) -> Option<Self> {
        let mut filter = self.clone();
        filter.period.days = None;
        filter.period.hours = None;
        filter.conditions.retain(|condition| {
            let header = Header::new(&condition.header);
            !roles::is_hour(&header) && !is_weekday(&header)
        });
        if self.period.is_everything() && filter.conditions.len() == self.conditions.len() {
            return None;
        }
        Some(filter)
    }

    pub fn sieve(&self, table: &Table) -> Sieve {
        let mut found = Vec::new();
        for condition in &self.conditions {
            let is_uses = roles::USES.fit(&Header::new(&condition.header)).is_some();
            let test = if is_uses { Test::Uses } else { Test::Value }(condition.clone());
            found.extend(condition.place(table).map(|place| (place, test)));
        }
        let holds = |(row, column): (usize, usize), is_fit: &dyn Fn(&str) -> bool| {
            let mut cells = (row + 1..table.len()).take(TITLE_ROWS).map(|row| table.cell(row, column));
            cells.any(is_fit)
        };
        if self.period.hours.is_some() {
            let place = table.find_header(|cell| roles::is_hour(&Header::new(cell)));
            let is_hour = |cell: &str| minute(cell).is_some();
            if let Some((row, column)) = place.filter(|&place| holds(place, &is_hour)) {
                let is_hhmm = is_hhmm((row + 1..table.len()).map(|row| table.cell(row, column)));
                found.push(((row, column), Test::Hour { is_hhmm }));
            }
        }
        if self.period.days.is_some() {
            let place = table.find_header(|cell| is_weekday(&Header::new(cell)));
            let is_day = |cell: &str| weekday(cell).is_some();
            found.extend(place.filter(|&place| holds(place, &is_day)).map(|place| (place, Test::Weekday)));
        }
        let mut first_row = found.iter().map(|entry| entry.0.0 + 1).max().unwrap_or(0);
        let is_units = |row: usize| {
            table.cells(row).any(|cell| Unit::parse(cell).is_some())
                && !table.cells(row).any(|cell| number(cell).is_some())
        };
        first_row += usize::from(first_row < table.len() && is_units(first_row));
        let tests = found.into_iter().map(|((_, column), test)| (column, test)).collect();
        Sieve { filter: self.clone(), first_row, tests }
    }
}

impl Sieve {
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.tests.iter().map(|test| test.0)
    }

    /// What is left for the observations' own times to decide.
    pub fn remaining_period(&self) -> Period {
        let Period { days, hours, order, zone } = self.filter.period.clone();
        let lacks = |is_it: fn(&Test) -> bool| !self.tests.iter().any(|test| is_it(&test.1));
        Period {
            days: days.filter(|_| lacks(|test| matches!(test, Test::Weekday))),
            hours: hours.filter(|_| lacks(|test| matches!(test, Test::Hour { .. }))),
            order,
            zone,
        }
    }

    pub fn keeps(&self, table: &Table, row: usize) -> bool {
        let period = &self.filter.period;
        self.tests.iter().all(|(column, test)| {
            let cell = table.cell(row, *column);
            match test {
                Test::Value(condition) => {
                    let is_list = cell.contains([';', ',', '|', '[', '{']);
                    condition.is_met_by(cell)
                        || (is_list && members(cell).any(|member| condition.is_met_by(member)))
                }
                Test::Uses(condition) => {
                    let is_blank = is_gap(cell) && !cell.eq_ignore_ascii_case("none");
                    is_blank || self.admits(condition, cell, 3)
                }
                Test::Hour { is_hhmm } => {
                    let minute = if *is_hhmm { minute(&with_four_digits(cell)) } else { minute(cell) };
                    minute.is_some_and(|minute| period.has_minute(minute))
                }
                Test::Weekday => weekday(cell).is_some_and(|day| period.has_day(day)),
            }
        })
    }

    fn admits(&self, condition: &Condition, uses: &str, depth: usize) -> bool {
        let is_letter = |value: &str| value.len() == 1 && uses.len() <= 8 && uses.contains(value);
        let is_group = |member: &str| {
            let group = self.filter.groups.get(&member.to_lowercase()).filter(|_| depth > 0);
            group.map_or(member.eq_ignore_ascii_case("all"), |group| self.admits(condition, group, depth - 1))
        };
        let is_lettered = condition.header.eq_ignore_ascii_case("modes");
        (is_lettered && condition.values.iter().any(|value| is_letter(&value.0)))
            || members(uses)
                .flat_map(str::split_whitespace)
                .chain([uses])
                .any(|member| condition.is_met_by(member) || is_group(member))
    }

    /// For a table of which nothing is kept.
    pub fn refusal(&self, table: &Table) -> surefoot_model::error::Error {
        let holds = |column: usize| {
            let title = table.cell(self.first_row.saturating_sub(1), column);
            format!("{} holds {}", quoted(title), table.some_values(self.first_row..table.len(), column))
        };
        let columns: Vec<String> = self.columns().map(holds).collect();
        table.error(error!(InvalidQuestion, "the filter keeps none of its rows: {}", columns.join("; ")))
    }
}
