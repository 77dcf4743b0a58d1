//! What a cell can hold besides a plain number or an id.

pub mod geometry;
pub mod quantities;
pub mod times;
pub mod truth;
pub mod units;
