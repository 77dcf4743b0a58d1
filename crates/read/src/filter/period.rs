//! The weekdays and hours whose observations are kept.

use std::borrow::Cow;

use jiff::tz::{Offset, TimeZone};
use surefoot_model::error::{Remedy, Result, error, quoted};

use crate::ReadOptions;
use crate::values::times::{Stamp, weekday};

/// So many rows show how a column writes its clock times.
const HHMM_ROWS: usize = 100_000;

#[derive(Debug, Clone, Default)]
pub struct Period {
    /// From Monday.
    pub days: Option<[bool; 7]>,
    /// In minutes after midnight, without the end. One that ends before it starts runs past midnight.
    pub hours: Option<Vec<[f64; 2]>>,
    /// The position in a stamp's `dates` that the user chose.
    pub order: Option<usize>,
    pub zone: Option<TimeZone>,
}

fn parsed<T>(
    text: &Option<String>,
    key: &str,
    like: &str,
    parse: fn(&str) -> Option<T>,
) -> Result<Option<T>> {
    let refusal = |text: &str| {
        error!(InvalidQuestion, "the {key} are {}", quoted(text))
            .remedy(Remedy::reading(key, &format!("write {like}")))
    };
    text.as_deref().map(|text| parse(text).ok_or_else(|| refusal(text))).transpose()
}

fn range(text: &str) -> Option<(&str, &str)> {
    text.split_once("..").or_else(|| text.split_once('-')).map(|(start, end)| (start.trim(), end.trim()))
}

/// From Monday.
#[doc(hidden)]
pub fn weekdays(text: &str) -> Option<[bool; 7]> {
    let mut days = [false; 7];
    for part in text.split(',').map(str::trim) {
        let (first, last) = range(part).unwrap_or((part, part));
        let (first, last) = (weekday(first)?, weekday(last)?);
        (0..=(7 + last - first) % 7).for_each(|later| days[(first + later) % 7] = true);
    }
    Some(days)
}

/// Minutes after midnight, for an hour, or a clock time with or without its colon.
pub fn minute(text: &str) -> Option<f64> {
    match text.parse::<f64>() {
        Ok(hhmm) if text.len() > 2 && hhmm.fract() == 0.0 && !text.contains('.') => {
            Some(60.0 * (hhmm / 100.0).floor() + hhmm % 100.0)
                .filter(|minute| (0.0..=1440.0).contains(minute) && hhmm % 100.0 < 60.0)
        }
        Ok(hour) => (0.0..=24.0).contains(&hour).then_some(60.0 * hour),
        Err(_) if text == "24:00" => Some(1440.0),
        Err(_) => Stamp::parse(text)?.minute(),
    }
}

/// Whether a column's numbers are clock times without their colon, so that 15 is a quarter past midnight.
pub fn is_hhmm<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    cells.take(HHMM_ROWS).filter_map(hhmm).any(|number| number >= 100)
}

fn hhmm(cell: &str) -> Option<u16> {
    // pandas adds the .0 to a column that has a gap.
    let number: u16 = cell.strip_suffix(".0").unwrap_or(cell).parse().ok()?;
    (number <= 2400 && number % 100 < 60).then_some(number)
}

/// Such a clock time with the zeros that it has lost.
pub fn with_four_digits(cell: &str) -> Cow<'_, str> {
    match hhmm(cell) {
        Some(number) if cell.len() != 4 || cell.contains('.') => format!("{number:04}").into(),
        _ => cell.into(),
    }
}

fn hours(text: &str) -> Option<Vec<[f64; 2]>> {
    let span = |part: &str| match range(part) {
        Some((start, end)) => Some([minute(start)?, minute(end)?]).filter(|[start, end]| start != end),
        None => minute(part.trim()).map(|start| [start, start + 60.0]),
    };
    text.split(',').map(span).collect()
}

impl Period {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let order = |text: &str| ["day-first", "month-first"].iter().position(|&name| name == text);
        Ok(Self {
            days: parsed(&options.days, "days", "them as mon..fri or sat,sun", weekdays)?,
            hours: parsed(&options.hours, "hours", "them as 7..9 or 7:30..9,16..18", hours)?,
            order: parsed(&options.dates, "dates", "day-first or month-first", order)?,
            zone: options
                .time_zone
                .as_deref()
                .map(|text| {
                    zone(text).ok_or_else(|| {
                        error!(InvalidQuestion, "the time zone {} is not known", quoted(text)).remedy(
                            Remedy::reading(
                                "time-zone",
                                "write an offset such as -08:00, or a name such as America/Los_Angeles",
                            ),
                        )
                    })
                })
                .transpose()?,
        })
    }

    pub fn is_everything(&self) -> bool {
        self.days.is_none() && self.hours.is_none()
    }

    pub fn has_day(&self, weekday: usize) -> bool {
        self.days.is_none_or(|days| days[weekday])
    }

    pub fn has_minute(&self, minute: f64) -> bool {
        let holds = |&[start, end]: &[f64; 2]| {
            if start < end { start <= minute && minute < end } else { start <= minute || minute < end }
        };
        self.hours.as_ref().is_none_or(|spans| spans.iter().any(holds))
    }
}

/// From an offset such as `-08:00` or `UTC+1`, or from a name in the IANA database.
pub fn zone(text: &str) -> Option<TimeZone> {
    let text = text.trim();
    let offset = ["UTC", "GMT", "utc", "gmt"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    let Some(figures) = offset.strip_prefix(['+', '-']) else { return TimeZone::get(text).ok() };
    let minutes = minute(figures).filter(|&minutes| minutes <= 14.0 * 60.0)?;
    let sign = if offset.starts_with('-') { -60 } else { 60 };
    Offset::from_seconds(sign * minutes as i32).ok().map(TimeZone::fixed)
}
