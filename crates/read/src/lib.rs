//! Bytes to model and back, one file a format.
//!
//! `open` recognises a file by its content. Nearly every format becomes a `Table`, so that one reader per
//! role serves them all. `guess` and `casting` work out what each document is for, `columns` what each
//! column is for, and `assemble` builds the data. Each reader enters what it decided in its table's `account`.
//!
//! This crate is a part of `surefoot`, and can change in any release. Use `surefoot` itself.

mod account;
#[cfg(feature = "files")]
mod archive;
mod array;
mod assemble;
pub mod assignment;

mod checks;
mod columns;
mod context;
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
mod kept;
mod labels;
mod limits;
#[cfg(feature = "files")]
pub mod link;
pub mod load;
mod main_data;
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
#[cfg(feature = "files")]
pub mod option_pairs;
mod parts;
mod pmed;
mod propose;
mod role;
mod sites;
mod source;
mod stated_terms;
#[cfg(feature = "files")]
pub mod stored_set;
pub mod summary;
mod table;
mod terms;
mod tntp;
pub mod trips;
mod tsplib;
mod unfiltered;
mod values;
mod variables;

pub use account::TableReading;
pub use context::{ReadProgress, Reading};
pub use input::{ColumnChoice, Input, ReadOptions};
pub use role::Role;
pub use table::frame::Frame;
