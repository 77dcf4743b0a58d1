//! Dates and clock times in their usual spellings.

use jiff::civil::{Date, Time, Weekday};
use jiff::tz::{Offset, TimeZone};

const LONGEST: usize = 80;
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const MONTHS: &str = "january february march april may june july august september october november december";
const SECONDS_A_DAY: i64 = 86_400;

/// What a label says about when. Any part can be absent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Stamp {
    /// With the day read first, and with the month read first. They differ only for a date like 01/02/2024.
    pub dates: [Option<Date>; 2],
    /// A date with points has its day first, unless the user says otherwise.
    pub is_dotted: bool,
    weekday: Option<Weekday>,
    pub clock: Option<Time>,
    /// Minutes ahead of UTC.
    offset: i16,
    /// It has an offset or is a Unix time, and so is one instant wherever it is read.
    pub is_instant: bool,
    /// It has been brought into another zone than it was written in.
    pub is_moved: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity {
    /// With the day read first, and with the month read first.
    millis: [i64; 2],
    has_clock: bool,
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        let text = Some(text).filter(|text| (1..=LONGEST).contains(&text.len()))?.to_lowercase();
        let text = in_usual_order(text);
        let (date, clock) = split(&text);
        let mut stamp = if date.is_empty() { Self::default() } else { day(date)? };
        if !clock.is_empty() {
            let (time, offset) = time_of_day(clock)?;
            stamp.clock = Some(time);
            stamp.offset = offset.unwrap_or(0);
            stamp.is_instant = offset.is_some();
        }
        // A spreadsheet's or a database's day zero stands for no date.
        if stamp.clock.is_some() && stamp.dates[0].is_some_and(|date| date.year() <= 1900) {
            stamp.dates = [None; 2];
        }
        Some(stamp).filter(|stamp| *stamp != Self::default())
    }

    /// 20240105, a spreadsheet's day number, or Unix time in seconds or milliseconds, from 1990 to 2100.
    pub fn from_number(number: f64) -> Option<Self> {
        let seconds = match number {
            32_874.0..73_051.0 => without_drift((number - 25_569.0) * SECONDS_A_DAY as f64),
            19_900_101.0..21_000_101.0 => return Self::parse(&format!("{number}t00:00")),
            6.3e8..4.1e9 => number,
            6.3e11..4.1e12 => number / 1000.0,
            1.99e11..2.1e11 | 1.99e13..2.1e13 => return Self::parse(&number.to_string()),
            _ => return None,
        };
        let since = jiff::SignedDuration::from_millis((1000.0 * seconds + 0.5) as i64);
        let time = Date::constant(1970, 1, 1).at(0, 0, 0, 0).checked_add(since).ok()?;
        Some(Self {
            dates: [Some(time.date()); 2],
            clock: Some(time.time()),
            is_instant: number >= 6.3e8,
            ..Self::default()
        })
    }

    /// The same instant on the clocks of a zone. `None` for a local time, and where it matters which way the date reads.
    pub fn in_zone(self, zone: &TimeZone) -> Option<Self> {
        let clock = self.clock.filter(|_| self.is_instant && self.has_date())?;
        let mut moved = Self { is_moved: true, clock: None, ..self };
        for date in moved.dates.iter_mut().flatten() {
            let offset = Offset::from_seconds(60 * i32::from(self.offset)).ok()?;
            let instant = offset.to_timestamp(date.to_datetime(clock)).ok()?;
            let local = zone.to_datetime(instant);
            if *moved.clock.get_or_insert(local.time()) != local.time() {
                return None;
            }
            *date = local.date();
            moved.offset = (zone.to_offset(instant).seconds() / 60) as i16;
        }
        Some(moved)
    }

    /// A local time with the offset that a zone has then. Of an hour that occurs twice, it is the first.
    pub fn placed_in(self, zone: &TimeZone, order: usize) -> Self {
        let local = self.dates[order].zip(self.clock).filter(|_| !self.is_instant);
        let instant = local.and_then(|(date, clock)| zone.to_timestamp(date.to_datetime(clock)).ok());
        instant
            .map_or(self, |instant| Self { offset: (zone.to_offset(instant).seconds() / 60) as i16, ..self })
    }

    pub fn is_utc(&self) -> bool {
        self.is_instant && self.offset == 0
    }

    /// The same day, at this many minutes after midnight.
    pub fn at(self, minute: f64) -> Self {
        let since = jiff::SignedDuration::from_millis((60_000.0 * minute).round() as i64);
        Self { clock: Some(Time::midnight().saturating_add(since)), ..self }
    }

    pub fn has_date(&self) -> bool {
        self.dates != [None; 2]
    }

    /// From 0 for Monday. `order` is a position in `dates`.
    pub fn weekday(&self, order: usize) -> Option<usize> {
        let weekday = if self.has_date() { self.dates[order].map(Date::weekday) } else { self.weekday };
        weekday.map(|day| day.to_monday_zero_offset() as usize)
    }

    /// Minutes after midnight, as written.
    pub fn minute(&self) -> Option<f64> {
        self.clock.map(|time| time.duration_since(Time::midnight()).as_secs_f64() / 60.0)
    }

    /// Whether clocks go back then in Europe, North America, Australia or New Zealand, so that it occurs twice.
    pub fn may_occur_twice(&self) -> bool {
        let is_such_a_day = |date: &Date| {
            date.weekday() == Weekday::Sunday
                && matches!((date.month(), date.day()), (10, 25..) | (4 | 11, ..=7))
        };
        !self.is_instant
            && self.dates.iter().flatten().any(is_such_a_day)
            && self.clock.is_some_and(|time| (1..=3).contains(&time.hour()))
    }

    /// The same for all spellings of one time, whatever their offsets. `None` without a date.
    pub fn identity(&self) -> Option<Identity> {
        let millis =
            |order: usize| Some((1000.0 * self.instant(order).or(self.instant(1 - order))?).round() as i64);
        Some(Identity { millis: [millis(0)?, millis(1)?], has_clock: self.clock.is_some() })
    }

    /// Seconds since 1970 in UTC, to sort by.
    pub fn instant(&self, order: usize) -> Option<f64> {
        let since = self.dates[order]?.duration_since(Date::constant(1970, 1, 1)).as_secs_f64();
        Some(since + 60.0 * (self.minute().unwrap_or(0.0) - f64::from(self.offset)))
    }
}

/// A spreadsheet's filled column falls a little short of its whole minutes.
fn without_drift(seconds: f64) -> f64 {
    if seconds % 60.0 >= 59.5 { seconds.round() } else { seconds }
}

/// From 0 for Monday, for a name or its first two letters or more.
pub fn weekday(word: &str) -> Option<usize> {
    let word = word.to_lowercase();
    WEEKDAYS.iter().position(|name| word.len() >= 2 && name.starts_with(&word))
}

/// Gives a clock time its colons, and moves a year that follows it to the front.
fn in_usual_order(text: String) -> String {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if text.contains(':') {
        let late_year = text.rsplit_once(' ').filter(|(_, year)| year.len() == 4 && is_digits(year));
        return late_year.map(|(rest, year)| format!("{year} {rest}")).unwrap_or(text);
    }
    let glued = || {
        Some(&text[..])
            .filter(|all| is_digits(all) && [12, 14].contains(&all.len()))
            .map(|all| all.split_at(8))
    };
    let Some((date, clock)) = text.trim_end_matches('z').rsplit_once([' ', 't']).or_else(glued) else {
        return text;
    };
    let figures = clock.replace(['.', 'h'], "");
    if !is_digits(&figures) || figures.len() > 6 || !day(date).is_some_and(|stamp| stamp.has_date()) {
        return text;
    }
    let figures = format!("{:0<6}", format!("{}{figures}", "0".repeat(figures.len() % 2)));
    format!("{date} {}:{}:{}", &figures[..2], &figures[2..4], &figures[4..])
}

/// The date and the clock time, either of which can be empty.
fn split(text: &str) -> (&str, &str) {
    let half_day = || text.strip_suffix("am").or(text.strip_suffix("pm")).map(|rest| rest.trim_end().len());
    let Some(end) = text.find(':').or_else(half_day) else { return (text, "") };
    let start = text[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let date = text[..start].trim_end_matches([' ', ',', '_', '-']);
    let is_number = |rest: &&str| rest.ends_with(|c: char| c.is_ascii_digit());
    (date.strip_suffix(" at").or(date.strip_suffix('t').filter(is_number)).unwrap_or(date), &text[start..])
}

/// With its minutes ahead of UTC, if it gives them.
fn time_of_day(text: &str) -> Option<(Time, Option<i16>)> {
    let (digits, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(text.len()));
    let rest = rest.trim().replace('.', "");
    let half = ["am", "pm"].into_iter().find(|half| rest.starts_with(half));
    let time = match (half, digits.matches(':').count()) {
        (None, 1) => Time::strptime("%H:%M", digits),
        (None, _) => Time::strptime("%H:%M:%S%.f", digits),
        (Some(half), colons) => {
            let format = ["%I %p", "%I:%M %p", "%I:%M:%S%.f %p"].get(colons)?;
            Time::strptime(format, format!("{digits} {half}"))
        }
    };
    let zone = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
    let figures: String = zone.chars().filter(char::is_ascii_digit).chain(['0'; 4]).take(4).collect();
    let offset = figures.parse::<i16>().map_or(0, |hhmm| hhmm / 100 * 60 + hhmm % 100);
    let is_zone = zone.is_empty() || zone.starts_with(['+', '-']);
    let is_instant = !zone.is_empty() || ["z", "utc", "gmt"].iter().any(|name| rest.ends_with(name));
    let offset = is_instant.then_some(if zone.starts_with('-') { -offset } else { offset });
    time.ok().filter(|_| is_zone).map(|time| (time, offset))
}

fn day(text: &str) -> Option<Stamp> {
    let (mut numbers, mut month, mut stamp) = (Vec::new(), None, Stamp::default());
    // R puts an X before a header that starts with a digit.
    let parts = text.strip_prefix('x').unwrap_or(text).split([' ', ',', '/', '.', '-', '_']);
    for part in parts.filter(|part| !part.is_empty()) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|end| part.strip_suffix(end)).unwrap_or(part);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            numbers.push(digits);
        } else if let Some(at) = MONTHS.split(' ').position(|name| part.len() >= 3 && name.starts_with(part))
        {
            month = Some((at + 1).to_string());
        } else {
            let named = weekday(part).filter(|_| part.len() >= 3)?;
            stamp.weekday = Weekday::from_monday_zero_offset(named as i8).ok();
        }
    }
    let date = |year: &str, month: &str, day: &str| {
        let number = year.parse::<i16>().ok().filter(|_| [2, 4].contains(&year.len()))?;
        let century = [2000, 1900, 0][usize::from(number >= 70) + usize::from(number >= 100)];
        Date::new(century + number, month.parse().ok()?, day.parse().ok()?).ok()
    };
    stamp.is_dotted = text.contains('.');
    stamp.dates = match (&numbers[..], month.as_deref()) {
        ([], None) => return Some(Stamp { is_dotted: false, ..stamp }),
        ([all], None) if all.len() == 8 => [date(&all[..4], &all[4..6], &all[6..]); 2],
        ([year, month, day], None) if year.len() == 4 => [date(year, month, day); 2],
        ([first, second, year], None) => [date(year, second, first), date(year, first, second)],
        ([year, day], Some(month)) if year.len() == 4 => [date(year, month, day); 2],
        ([day, year], Some(month)) => [date(year, month, day); 2],
        _ => return None,
    };
    stamp.has_date().then_some(Stamp { weekday: None, ..stamp })
}

#[test]
fn one_morning_reads_alike_in_every_spelling() {
    let spellings = [
        "2025-03-17 08:30",
        "2025-03-17T08:30:00.000Z",
        "2025/3/17 8:30:00",
        "17.03.2025 08:30",
        "17/03/25, 8:30",
        "3/17/2025 8:30 AM",
        "Mon, 17 Mar 2025 08:30:00 GMT",
        "March 17th, 2025 at 8:30 a.m.",
        "17-Mar-25 08:30",
        "20250317 08:30",
        "20250317T083000Z",
        "202503170830",
        "17/03/2025 8h30",
        "Mon Mar 17 08:30:00 2025",
    ];
    let numbers = [1_742_200_200.0, 1_742_200_200_000.0, 45_733.0 + 8.5 / 24.0].map(Stamp::from_number);
    for (stamp, text) in spellings.map(Stamp::parse).into_iter().chain(numbers).zip(spellings.iter().cycle())
    {
        let stamp = stamp.unwrap_or_else(|| panic!("{text}"));
        let order = usize::from(stamp.dates[0].is_none());
        assert_eq!((stamp.instant(order), stamp.weekday(order)), (Some(1_742_200_200.0), Some(0)), "{text}");
    }
    let abroad = Stamp::parse("2025-03-17T09:30:00+01:00").unwrap();
    assert_eq!((abroad.instant(0), abroad.minute()), (Some(1_742_200_200.0), Some(570.0)));
    assert_eq!(Stamp::parse("7pm").unwrap().minute(), Some(1140.0));
    assert_eq!(Stamp::parse("Sat").unwrap().weekday(0), Some(5));
    for text in ["day 1", "31/02/2025", "12", "1.5", "25:00", "Rotterdam", "May"] {
        assert_eq!(Stamp::parse(text), None, "{text}");
    }
}
