//! Generated examples. Links name them by size and seed, so what they generate must never change.

mod city;
mod programs;
mod shops;
mod stations;
pub mod tables;
mod thesis;
mod towns;

pub use city::{city, river};
pub use programs::{coils, projects};
pub use shops::shops;
pub use stations::stations;
pub use thesis::{grid, pairs, three_paths};
pub use towns::towns;

/// The synthetic examples observe this many days.
const DAYS: usize = 250;

/// A day's congestion: never negative, with mean 1 and a long right tail.
fn congestion(random: &mut crate::math::random::Random) -> f64 {
    let root = 0.85 + 0.527 * random.bell();
    root * root
}

/// Rounds as a measurement would be, which also keeps the files short.
fn measured(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
