//! Bytes to model and back, one file a format.
//!
//! `open` recognises a file by its content. Nearly every format becomes a `Table`, so that one builder for each
//! layout serves them all. A table's `plan` says how it is read: the user states some of it, and `propose` decides
//! the rest. `assemble` builds the data, and `choices` offers the other plausible readings.
//!
//! This crate is a part of `surefoot`, and can change in any release. Use `surefoot` itself.

mod account;
mod adjacency;
#[cfg(feature = "files")]
mod archive;
mod array;
mod assemble;
pub mod assignment;

mod checks;
mod choices;
mod columns;
mod context;
mod conversion;
mod coordinates;
mod covariance;
mod dimacs;
mod document;
pub mod filter;
mod foreign;
mod geojson;
mod gmns;
mod graphml;

#[cfg(feature = "files")]
mod gzip;
mod headers;
mod input;
pub mod instance;
mod json;
mod kept;
mod labels;
mod limits;
#[cfg(feature = "files")]
pub mod link;
mod load;
mod main_data;
#[cfg(feature = "maps")]
mod maps;
mod matrix;
#[cfg(feature = "files")]
mod members;
mod network;
mod nodes;
mod npy;
mod numbers;
mod observations;
mod observing;
mod open;
pub mod option_pairs;
mod parts;
pub mod plan;
mod planning;
mod pmed;
mod program;
mod propose;
mod recipe;
mod reshape;
mod role;
pub mod sidecars;
mod sites;
mod source;
mod stated_terms;
#[cfg(feature = "files")]
pub mod stored_set;
pub mod summary;
mod table;
mod terms;
mod tntp;
pub mod trial;
pub mod trips;
mod tsplib;
mod unfiltered;
mod values;
mod variables;
mod ways;

pub use account::TableReading;
pub use choices::{ReadingChoice, ReadingOption};
pub use context::{ReadProgress, Reading};
pub use input::{ColumnChoice, Input, ReadOptions};
pub use load::Loaded;
pub use plan::Decision;
pub use recipe::is_like as is_recipe;
pub use role::Role;
pub use table::frame::Frame;
pub use table::is_called;
pub use values::systems::were_maps_lacking;
