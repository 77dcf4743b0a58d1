//! What the page's two threads say to each other, and the worker's side of the exchange.

mod labels;
mod messages;
pub mod scene;
mod session;
#[cfg(feature = "full")]
mod trips;

pub use messages::*;
pub use session::Session;
#[cfg(feature = "full")]
pub use surefoot_read::{
    filter::weekdays,
    is_called, is_recipe, plan, sidecars,
    stored_set::{Manifest, StoredSet},
    summary::{CellGrid, ColumnPreview, FileSummary, INSTANCE_LAYOUT, Review},
};
#[cfg(feature = "full")]
pub use trips::{Split, TripRow};
