//! What a header says: its words, its unit, and the role that they suggest. No value is looked at here.

pub mod ends;
pub mod roles;
pub mod words;

use words::is_in;

use super::values::units::{Dimension, Unit};

const LONGEST: usize = 200;
const LONGEST_GLUED: usize = 32;

#[derive(Debug, Clone, Default)]
pub struct Header {
    /// In lower case, without the unit.
    pub words: Vec<String>,
    /// The words joined.
    pub name: String,
    pub unit: Option<Unit>,
    /// What stands in brackets, if it is neither a unit nor known words.
    pub note: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    Mean,
    Median,
    Sd,
    Variance,
    Low,
    High,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quantity {
    Value,
    Cost,
    Time,
    FreeFlowTime,
    Weight,
    Distance,
    Length,
    Speed,
}

const STATISTICS: [(Statistic, &str); 7] = [
    (Statistic::Other, words::OTHER_STATISTIC),
    (Statistic::Sd, words::SD),
    (Statistic::Variance, words::VARIANCE),
    (Statistic::Low, words::LOW),
    (Statistic::High, words::HIGH),
    (Statistic::Median, "median"),
    (Statistic::Mean, words::MEAN),
];
const QUANTITIES: [(Quantity, &str); 8] = [
    (Quantity::Speed, words::SPEED),
    (Quantity::Cost, words::COST),
    (Quantity::FreeFlowTime, "fftt fft"),
    (Quantity::Time, words::TIME),
    (Quantity::Length, words::LENGTH),
    (Quantity::Distance, words::DISTANCE),
    (Quantity::Weight, "weight"),
    (Quantity::Value, words::VALUE),
];

/// Whether one of the text's words is on the list.
pub fn has_word(text: &str, list: &str) -> bool {
    split(text).iter().any(|word| is_in(list, word))
}

/// Splits at marks, at a change of case and around digits, and takes glued words apart.
pub fn split(text: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for (at, letter) in text.char_indices().take(LONGEST) {
        let starts_word = text[at..].chars().skip(1).take(2).filter(|next| next.is_lowercase()).count() == 2;
        let is_new = !last.is_alphanumeric()
            || letter.is_numeric() != last.is_numeric()
            || (letter.is_uppercase() && (last.is_lowercase() || starts_word));
        if letter.is_alphanumeric() {
            words.extend(is_new.then(String::new));
            words.last_mut().into_iter().for_each(|word| word.extend(letter.to_lowercase()));
        }
        last = letter;
    }
    words.into_iter().flat_map(|word| unglued(&word).unwrap_or_else(|| vec![word])).collect()
}

fn unglued(word: &str) -> Option<Vec<String>> {
    if let Some(letter) = word.strip_suffix("node").filter(|letter| letter.len() == 1) {
        return Some(vec![letter.to_owned(), "node".to_owned()]);
    }
    let parts = words::GLUED
        .split_ascii_whitespace()
        .filter(|part| word.len() <= LONGEST_GLUED && word.starts_with(part));
    let rest = |part: &str| if part == word { Some(Vec::new()) } else { unglued(&word[part.len()..]) };
    parts.filter_map(|part| Some([vec![part.to_owned()], rest(part)?].concat())).min_by_key(Vec::len)
}

/// A row's headers. `time_min` is in minutes, unless `time_mean` or `time_max` makes it a minimum.
pub fn of_row<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<Header> {
    let read = |cell| (Header::new(cell), Header::with_minutes(cell, false));
    let (mut headers, as_minimum): (Vec<_>, Vec<_>) = cells.map(read).unzip();
    for (at, other) in as_minimum.into_iter().enumerate() {
        let is_sibling = |header: &Header| {
            matches!(header.statistic(), Some(Statistic::Mean | Statistic::Median | Statistic::High))
                && header.stem().eq(other.stem())
        };
        let is_open = other.statistic() == Some(Statistic::Low) && headers[at].statistic().is_none();
        if is_open && headers.iter().any(is_sibling) {
            headers[at] = other;
        }
    }
    headers
}

/// Whether these are the headers of a solution that Surefoot wrote.
pub fn is_exported_answer(headers: &[Header]) -> bool {
    let has = |name: &str| headers.iter().any(|header| header.name == name);
    has("riskshare") && has("worstcase")
}

impl Header {
    pub fn new(text: &str) -> Self {
        Self::with_minutes(text, true)
    }

    fn with_minutes(text: &str, min_is_unit: bool) -> Self {
        let text = &text[..text.floor_char_boundary(LONGEST)];
        let parse =
            |text: &str| Unit::parse(text).filter(|_| min_is_unit || !text.eq_ignore_ascii_case("min"));
        let (name, bracketed) = match text.split_once(['(', '[']) {
            Some((name, rest)) if !name.trim().is_empty() => (name, rest.trim_end_matches([')', ']']).trim()),
            _ => (text, ""),
        };
        let mut header = Self { words: split(name), unit: parse(bracketed), ..Self::default() };
        if header.unit.is_none() && !bracketed.is_empty() {
            let inner = split(bracketed);
            if !inner.is_empty()
                && inner.iter().all(|word| is_known(word) || word == "flow" || parse(word).is_some())
            {
                header.words.extend(inner);
            } else {
                header.note = Some(bracketed.to_owned());
            }
        }
        if header.unit.is_none() {
            header.take_unit(&parse);
        }
        if header.has(words::SPEED) && header.unit.is_some_and(|unit| unit.symbol == "ms") {
            header.unit = Unit::parse("m/s");
        }
        Self { name: header.words.concat(), ..header }
    }

    fn take_unit(&mut self, parse: &dyn Fn(&str) -> Option<Unit>) {
        let words = &mut self.words;
        for (parts, unit) in [("km h", "kph"), ("km hr", "kph"), ("km per hour", "kph"), ("m s", "mps")] {
            let parts: Vec<&str> = parts.split(' ').collect();
            if let Some(at) = words.windows(parts.len()).position(|window| window == parts) {
                words.splice(at..at + parts.len(), [unit.to_owned()]);
            }
        }
        let unit_at = |at: usize| {
            let is_statistic = |word: &String| STATISTICS.iter().any(|entry| is_in(entry.1, word));
            let (word, is_last) = (words[at].as_str(), words[at + 1..].iter().all(is_statistic));
            let is_something_else = is_in("hour minute second foot", word)
                || (word.len() == 1 && (!is_last || at == 0))
                || (is_in("min hr", word) && at == 0);
            parse(word).filter(|_| !is_something_else).map(|unit| (at, unit))
        };
        // In `time_s_min` and `time_min_s` alike, the other one is the unit.
        let found = (0..words.len()).rev().filter_map(unit_at).min_by_key(|entry| words[entry.0] == "min");
        if let Some((at, unit)) = found {
            self.unit = Some(unit);
            if words.len() > 1 {
                words.remove(at);
            }
        }
    }

    pub fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_in(list, word))
    }

    /// Whether each word is in one of the lists.
    pub fn is_made_of(&self, lists: &[&str]) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| lists.iter().any(|list| is_in(list, word)))
    }

    pub fn statistic(&self) -> Option<Statistic> {
        let is_percentile = |pair: &&[String]| is_in("p q", &pair[0]) && pair[1].parse::<u8>().is_ok();
        match self.words.windows(2).find(is_percentile) {
            Some(pair) => Some(if pair[1] == "50" { Statistic::Median } else { Statistic::Other }),
            None => STATISTICS.iter().find(|entry| self.has(entry.1)).map(|entry| entry.0),
        }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        let named = QUANTITIES.iter().find(|entry| self.has(entry.1)).map(|entry| entry.0);
        match (named, self.unit.map(|unit| unit.dimension)) {
            (_, Some(Dimension::Speed)) => Some(Quantity::Speed),
            (Some(Quantity::Time), _) if self.has("free ff") => Some(Quantity::FreeFlowTime),
            (None, Some(Dimension::Time)) => Some(Quantity::Time),
            (None, Some(Dimension::Length)) if self.unknown_words() == 0 => Some(Quantity::Distance),
            (None, Some(Dimension::Money)) => Some(Quantity::Cost),
            _ => named,
        }
    }

    /// What it measures, by its unit or else by its words.
    pub fn dimension(&self) -> Option<Dimension> {
        self.unit.map(|unit| unit.dimension).or(match self.quantity()? {
            Quantity::Time | Quantity::FreeFlowTime => Some(Dimension::Time),
            Quantity::Distance | Quantity::Length => Some(Dimension::Length),
            Quantity::Speed => Some(Dimension::Speed),
            _ => None,
        })
    }

    /// The words that say what the statistic is of.
    pub fn stem(&self) -> impl Iterator<Item = &String> + Clone {
        let is_statistic = |word: &str| {
            STATISTICS.iter().any(|entry| is_in(entry.1, word)) || is_in("standard st bound of", word)
        };
        self.words.iter().filter(move |word| !is_statistic(word))
    }

    pub fn unknown_words(&self) -> usize {
        let is_known = |word: &str| is_known(word) || (word == "flow" && self.has("free"));
        let is_plain = |word: &str| word == "p" || word.parse::<u32>().is_ok() || Unit::parse(word).is_some();
        self.words.iter().filter(|word| !is_known(word) && !is_plain(word)).count()
    }
}

fn is_known(word: &str) -> bool {
    let lists = STATISTICS.iter().map(|entry| entry.1).chain(QUANTITIES.iter().map(|entry| entry.1));
    lists.chain([words::QUALIFIERS]).any(|list| is_in(list, word))
}

#[test]
fn min_is_minutes_or_a_minimum_by_its_neighbours() {
    let last = |row: &str| {
        let header = of_row(row.split(',')).pop().unwrap();
        (header.statistic(), header.unit.map(|unit| unit.symbol))
    };
    assert_eq!(last("time_sd,time_min"), (None, Some("min")));
    assert_eq!(last("time_mean,time_min"), (Some(Statistic::Low), None));
    assert_eq!(last("Time (avg),Time (min)"), (Some(Statistic::Low), None));
    assert_eq!(last("max_min,MeanMin"), (Some(Statistic::Mean), Some("min")));
    assert_eq!(last("time_s_min"), (Some(Statistic::Low), Some("s")));
    assert_eq!(last("speed_km_h_stddev"), (Some(Statistic::Sd), Some("km/h")));
}
