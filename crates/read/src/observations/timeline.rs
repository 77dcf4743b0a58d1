//! The labels of observations: which of them the period keeps, and their order in time.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, ensure, error, quoted};
use surefoot_model::observations::Time;

use crate::Reading;
use crate::filter::period::{Period, minute};
use crate::propose::observations::labels::{JOIN, stamp};
use crate::table::numbers::plain;
use crate::values::times::Stamp;

/// Observations in this many different hours mix night and day.
const MIXED_HOURS: usize = 9;
const LONGEST_LABEL: usize = 80;

type SortKey<'a> = &'a dyn Fn(&str, Option<Stamp>) -> Option<Vec<f64>>;

/// An instance file stores only the label and the hour, so the date and the minute always follow from those two.
pub fn time_of(label: String, hour: Option<u8>) -> Time {
    let stamp = Stamp::parse(&label).unwrap_or_default();
    // Either reading of a date such as 01/02/2024 tells the days apart.
    let date = stamp.dates[0].or(stamp.dates[1]).map(|date| date.to_string());
    let weekday = match [stamp.weekday(0), stamp.weekday(1)] {
        [Some(first), Some(second)] if first != second => None,
        [first, second] => first.or(second),
    };
    let is_weekend = weekday.map(|day| day >= 5);
    let Some(hour) = hour else { return Time { label, minute: None, date, is_weekend } };
    // A label such as "day 3 7:30" is no stamp, but has the clock time as its last word.
    let (day, clock) = label.rsplit_once(' ').unwrap_or(("", &label));
    let is_clock_alone = day.is_empty() || ["am", "pm"].contains(&clock.to_lowercase().as_str());
    let date = date.or_else(|| (!is_clock_alone).then(|| day.to_owned()));
    let written = stamp.minute().or_else(|| minute(clock)).map(|minute| minute as u16);
    let minute = written.filter(|minute| minute / 60 == u16::from(hour)).unwrap_or(60 * u16::from(hour));
    Time { label, minute: Some(minute), date, is_weekend }
}

pub struct Timeline {
    period: Period,
    /// Whether every date so far reads day first, and month first.
    reads: [bool; 2],
    /// Whether every date so far has points and reads day first. An order that was given for other files then yields.
    is_dotted_day_first: bool,
    has_clock: bool,
    /// A header says that the times are in UTC.
    is_headed_utc: bool,
    /// Whether some time so far is an instant, and whether all are in UTC.
    has_instant: bool,
    is_all_utc: bool,
    pub kept: Vec<(String, Option<Stamp>)>,
    first_dropped: Option<String>,
}

impl Timeline {
    pub fn new(period: Period, is_headed_utc: bool) -> Self {
        let reads = [0, 1].map(|order| period.order.is_none_or(|chosen| chosen == order));
        Self {
            period,
            reads,
            is_dotted_day_first: true,
            has_clock: false,
            is_headed_utc,
            has_instant: false,
            is_all_utc: true,
            kept: Vec::new(),
            first_dropped: None,
        }
    }

    pub fn stamp(&self, label: &str) -> Option<Stamp> {
        let mut stamp = stamp(label)?;
        if stamp.is_dotted && stamp.dates[0].is_some() && self.period.order != Some(1) {
            stamp.dates[1] = None;
        }
        stamp.is_instant |= self.is_headed_utc;
        let Some(zone) = &self.period.zone else { return Some(stamp) };
        if let Some(date) = self.period.order.and_then(|order| stamp.dates[order]) {
            stamp.dates = [Some(date); 2];
        }
        stamp.in_zone(zone).or(Some(stamp))
    }

    /// Whether the period may keep it. Where that depends on day or month first, `order` decides.
    pub fn admits(&mut self, label: &str, stamp: Option<Stamp>) -> Result<bool> {
        let Self { period, .. } = &*self;
        let known = stamp.unwrap_or_default();
        ensure!(
            period.is_everything() || !label.is_empty(),
            InvalidQuestion,
            "it has no times to choose days or hours by"
        );
        if period.zone.is_some()
            && known.is_instant
            && known.has_date()
            && known.clock.is_some()
            && !known.is_moved
        {
            let cause = error!(
                Ambiguous,
                "{} reads day first and month first, at different local times",
                quoted(label)
            );
            return Err(cause
                .remedy(Remedy::reading("dates", "say which comes first"))
                .asks("How are the dates written?"));
        }
        let is_day = |order: usize| known.weekday(order).is_some_and(|day| period.has_day(day));
        let has_day = known.weekday(0).or(known.weekday(1)).is_some();
        ensure!(
            period.days.is_none() || has_day,
            "{} is no date, so its weekday is not known",
            quoted(label)
        );
        let has_time = known.has_date() || known.clock.is_some();
        ensure!(period.hours.is_none() || has_time, "{} is no time, so its hour is not known", quoted(label));
        let is_kept = (period.days.is_none() || is_day(0) || is_day(1))
            && period.has_minute(known.minute().unwrap_or(0.0));
        if known.has_date() {
            self.reads = [0, 1].map(|order| self.reads[order] && known.dates[order].is_some());
            self.is_dotted_day_first &= known.is_dotted && known.dates[0].is_some();
        }
        self.has_clock |= known.minute() > Some(0.0);
        self.has_instant |= known.is_instant;
        self.is_all_utc &= known.is_utc();
        if !is_kept && self.first_dropped.is_none() {
            self.first_dropped = Some(label.to_owned());
        }
        Ok(is_kept)
    }

    /// The positions in `kept` that stay, in time order. Labels that are no dates keep their order,
    /// unless `sorts_labels` and they are numbered.
    pub fn order(&self, sorts_labels: bool, reading: &mut Reading) -> Result<Vec<usize>> {
        let Some(example) = self.kept.first().map(|entry| &entry.0).or(self.first_dropped.as_ref()) else {
            return Ok(Vec::new());
        };
        ensure!(
            self.period.hours.is_none() || self.has_clock,
            InvalidQuestion,
            "its times, such as {}, have no hours to choose from",
            quoted(example)
        );
        self.doubt_zone(reading);
        let reads = if self.reads == [false; 2] { [self.is_dotted_day_first, false] } else { self.reads };
        let orders: Vec<Vec<usize>> =
            (0..2).filter(|&order| reads[order]).map(|order| self.read_as(order, sorts_labels)).collect();
        let ask = |message: Message| {
            message
                .asks("How are the dates written?", "")
                .remedy(Remedy::reading("dates", "say whether the day or the month comes first"))
        };
        let found = match &orders[..] {
            [only] => only.clone(),
            [first, second] if first == second => first.clone(),
            _ if self.period.days.is_some() => {
                let fault = if orders.is_empty() {
                    "do not all read one way"
                } else {
                    "read day first and month first"
                };
                return Err(surefoot_model::error::Error::of(
                    surefoot_model::error::ErrorKind::Ambiguous,
                    ask(format!("its dates, such as {}, {fault}", quoted(example)).into()),
                ));
            }
            _ => {
                if !orders.iter().any(|order| order.is_sorted()) {
                    reading.doubt(ask(format!(
                        "the order of its dates, such as {}, is open, so they are taken as they come.",
                        quoted(example)
                    )
                    .into()));
                }
                (0..self.kept.len()).collect()
            }
        };
        if found.is_empty() {
            return Err(error!(
                InvalidQuestion,
                "none of its times, such as {}, is in the chosen days and hours",
                quoted(example)
            ));
        }
        let hour = |&at: &usize| self.kept[at].1?.clock.map(|clock| clock.hour());
        let hours = found.iter().filter_map(hour).collect::<HashSet<_>>().len();
        if hours >= MIXED_HOURS && reading.filter.period.hours.is_none() {
            let doubt = Message::from(format!(
                "its observations are from {hours} different hours of the day, and are averaged together."
            ));
            reading.doubt(doubt.remedy(Remedy::reading("hours", "keep those that you plan for")));
        }
        Ok(found)
    }

    fn doubt_zone(&self, reading: &mut Reading) {
        if self.period.zone.is_some() && !self.has_instant && self.has_clock {
            reading.doubt("its times have no offset, so they are taken as written, whatever the time zone.");
        } else if self.period.zone.is_none()
            && self.is_all_utc
            && self.has_clock
            && !self.period.is_everything()
        {
            let doubt = Message::from("its times are in UTC, and days and hours are chosen there.");
            reading.doubt(doubt.remedy(Remedy::reading("time-zone", "for local ones, name the zone")));
        }
    }

    /// The times of these positions in `kept`. There are none if the labels only count the observations.
    pub fn times(&self, order: &[usize]) -> Vec<Time> {
        let time = |&at: &usize| {
            let (label, stamp) = &self.kept[at];
            let Stamp { dates: [date, other_date], clock, is_moved, .. } = stamp.unwrap_or_default();
            let date = if is_moved && !self.reads[0] { other_date } else { date };
            let clock = clock.filter(|_| self.has_clock);
            let label = match (is_moved || label.parse::<f64>().is_ok(), date) {
                (true, Some(date)) => format!(
                    "{date}{}",
                    clock.map_or(String::new(), |at| format!(" {:02}:{:02}", at.hour(), at.minute()))
                ),
                (true, None) => format!("day {label}"),
                _ => label.replace(JOIN, " ").trim().chars().take(LONGEST_LABEL).collect(),
            };
            // Among clock times, a bare date is midnight.
            let hour = clock.map(|at| at.hour() as u8).or(date.filter(|_| self.has_clock).map(|_| 0));
            time_of(label, hour)
        };
        let times: Vec<Time> = order.iter().map(time).collect();
        let only_counts =
            |(day, time): (usize, &Time)| time.label.is_empty() || time.label == format!("day {}", day + 1);
        if times.iter().enumerate().all(only_counts) { Vec::new() } else { times }
    }

    fn read_as(&self, order: usize, sorts_labels: bool) -> Vec<usize> {
        let is_kept = |&at: &usize| {
            self.kept[at].1.and_then(|stamp| stamp.weekday(order)).is_none_or(|day| self.period.has_day(day))
        };
        let mut kept: Vec<usize> = (0..self.kept.len()).filter(is_kept).collect();
        let keys = |key: SortKey| -> Option<Vec<Vec<f64>>> {
            self.kept.iter().map(|(label, stamp)| key(label, *stamp)).collect()
        };
        let words = |label: &str| label.replace(|c: char| c.is_ascii_digit(), "");
        let numbered = |label: &str, _| {
            let numbers = label.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse().ok());
            (words(label) == words(&self.kept[0].0)).then(|| numbers.collect()).filter(
                |numbers: &Vec<f64>| {
                    numbers.len() == 1 || numbers.first() > Some(&1900.0) || label.contains(JOIN)
                },
            )
        };
        let by_label = || {
            keys(&|label, _| Some(vec![plain(label)?]))
                .or_else(|| {
                    keys(&|label, _| {
                        Some(vec![Stamp::parse(label).filter(|own| own.weekday(0).is_none())?.minute()?])
                    })
                })
                .or_else(|| keys(&numbered))
        };
        if let Some(keys) =
            keys(&|_, stamp| Some(vec![stamp?.instant(order)?])).or_else(|| sorts_labels.then(by_label)?)
        {
            kept.sort_by(|&a, &b| keys[a].partial_cmp(&keys[b]).unwrap_or(std::cmp::Ordering::Equal));
        }
        kept
    }
}

#[test]
fn a_label_and_its_hour_give_the_day_and_the_minute() {
    let cases = [
        ("2014-08-01 07:30", Some(7), Some("2014-08-01"), Some(450)),
        ("3/17/2025 8:15 PM", Some(20), Some("2025-03-17"), Some(1215)),
        ("2025-03-17", Some(0), Some("2025-03-17"), Some(0)),
        ("2025-03-17", None, Some("2025-03-17"), None),
        ("day 3 730", Some(7), Some("day 3"), Some(450)),
        ("7:30", Some(7), None, Some(450)),
        ("Monday", None, None, None),
    ];
    for (label, hour, date, minute) in cases {
        let time = time_of(label.to_owned(), hour);
        assert_eq!((time.date.as_deref(), time.minute), (date, minute), "{label}");
    }
}
