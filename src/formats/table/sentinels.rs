//! Values that exports write in place of a gap, such as a dead sensor's -999.

use crate::error::{Message, Remedy};

const SUSPECTS: [f64; 11] =
    [0.0, -1.0, -9.0, -99.0, -999.0, -9999.0, -99999.0, 999.0, 9999.0, 99999.0, 999_999.0];

#[derive(Default)]
pub struct Sentinels {
    counts: [usize; SUSPECTS.len()],
    /// Of the other values, and 0.
    least: f64,
    greatest: f64,
}

impl Sentinels {
    pub fn add(&mut self, value: f64) {
        match SUSPECTS.iter().position(|&suspect| suspect == value) {
            Some(at) => self.counts[at] += 1,
            None if value.is_finite() => {
                (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value))
            }
            None => {}
        }
    }

    /// A warning for each such value that stands apart from the rest.
    pub fn doubts(&self, doubts_zero: bool) -> impl Iterator<Item = Message> {
        let stands_apart = move |&(value, count): &(f64, usize)| match value {
            _ if count == 0 || self.greatest == 0.0 => false,
            0.0 => doubts_zero && self.least == 0.0,
            ..0.0 => value < 5.0 * self.least,
            _ => value > 5.0 * self.greatest,
        };
        SUSPECTS.into_iter().zip(self.counts).filter(stands_apart).map(|(value, count)| {
            let times = if count == 1 { "once".to_owned() } else { format!("{count} times") };
            Message::from(format!("the value {value} occurs {times} and is read as it stands, though it may mark a missing value."))
                .remedy(Remedy::reading("missing", "if it does, say so").to(&value.to_string()))
        })
    }
}
