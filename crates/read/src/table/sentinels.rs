//! Values that exports write in place of a gap, such as a dead sensor's -999.

use std::collections::HashMap;

use surefoot_model::error::{Message, Remedy};

use super::listed;

/// The last seven are what routing engines write where there is no route.
const SUSPECTS: [f64; 18] = [
    0.0,
    -1.0,
    -9.0,
    -99.0,
    -999.0,
    -9999.0,
    -99999.0,
    999.0,
    9999.0,
    99999.0,
    999_999.0,
    2_147_483.647,
    4_294_967.295,
    214_748_364.7,
    1e9,
    2_147_483_647.0,
    4_294_967_295.0,
    f32::MAX as f64,
];

/// How often something occurs in each arc, link or client, so that a warning can name the faulty sensors.
#[derive(Default)]
pub struct Tally(HashMap<usize, usize>);

impl Tally {
    pub fn add(&mut self, variable: usize) {
        *self.0.entry(variable).or_default() += 1;
    }

    pub fn total(&self) -> usize {
        self.0.values().sum()
    }

    /// The first few ids, from the one with the most occurrences down.
    pub fn ids(&self, id: &dyn Fn(usize) -> String) -> String {
        let mut variables: Vec<usize> = self.0.keys().copied().collect();
        variables.sort_unstable_by_key(|variable| (std::cmp::Reverse(self.0[variable]), *variable));
        listed(variables.into_iter().map(id))
    }
}

#[derive(Default)]
pub struct Sentinels {
    counts: [usize; SUSPECTS.len()],
    /// Where each suspect occurs, if the reader says so.
    places: [Tally; SUSPECTS.len()],
    /// Of the other values, and 0.
    least: f64,
    greatest: f64,
}

impl Sentinels {
    /// Adds a value whose variable the warning is to name.
    pub fn add_for(&mut self, variable: usize, value: f64) {
        self.add(value);
        if let Some(at) = SUSPECTS.iter().position(|&suspect| suspect == value) {
            self.places[at].add(variable);
        }
    }

    pub fn add(&mut self, value: f64) {
        if let Some(at) = SUSPECTS.iter().position(|&suspect| suspect == value) {
            self.counts[at] += 1;
        } else if value.is_finite() {
            self.least = self.least.min(value);
            self.greatest = self.greatest.max(value);
        }
    }

    fn stands_apart(&self, suspect: f64, doubts_zero: bool) -> bool {
        match suspect {
            _ if self.greatest == 0.0 => false,
            0.0 => doubts_zero && self.least == 0.0,
            ..0.0 => suspect < 5.0 * self.least,
            _ => suspect > 5.0 * self.greatest,
        }
    }

    /// A warning for each such value that stands apart from the rest, for a reader that gave no variables.
    pub fn doubts(&self, doubts_zero: bool) -> impl Iterator<Item = Message> {
        self.doubts_naming(doubts_zero, &|_| String::new())
    }

    /// The same, where `id` names a variable.
    pub fn doubts_naming(
        &self,
        doubts_zero: bool,
        id: &dyn Fn(usize) -> String,
    ) -> std::vec::IntoIter<Message> {
        let mut doubts = Vec::new();
        for (at, value) in SUSPECTS.into_iter().enumerate() {
            let (count, places) = (self.counts[at], &self.places[at]);
            if count == 0 || !self.stands_apart(value, doubts_zero) {
                continue;
            }
            let times = if count == 1 { "once".to_owned() } else { format!("{count} times") };
            let place = if places.total() > 0 { format!(", for {},", places.ids(id)) } else { String::new() };
            doubts.push(as_mark(value, &format!("{times}{place}")));
        }
        doubts.into_iter()
    }
}

/// `frequency` says how often the value occurs, and where.
pub fn as_mark(value: f64, frequency: &str) -> Message {
    Message::from(format!(
        "the value {value} occurs {frequency} and is read as it stands, though it may mark a missing value."
    ))
    .asks(&format!("What does {value} mean?"), "The number itself")
    .remedy(Remedy::reading("missing", "read it as no value or no route").to(&value.to_string()))
}
