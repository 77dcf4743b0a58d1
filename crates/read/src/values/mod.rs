//! What a cell can hold besides a plain number or an id.

pub mod common_system;
pub mod geometry;
#[cfg(feature = "maps")]
pub mod projections;
pub mod quantities;
pub mod systems;
pub mod times;
pub mod truth;
pub mod units;
