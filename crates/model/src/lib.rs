//! What a problem is: networks, sites, uncertain costs, questions, errors and generated examples.
//!
//! This crate is a part of `surefoot`, and can change in any release. Use `surefoot` itself.

pub mod all_pairs;
pub mod check;
pub mod clock;
pub mod costs;
pub mod covariance;
pub mod csv;
pub mod daily;
mod data;
pub mod error;
pub mod generate;
pub mod geography;
pub mod graph;
pub mod ids;
pub mod limits;
pub mod math;
pub mod names;
pub mod network;
pub mod observations;
pub mod places;
pub mod program;
pub mod question;
pub mod risk;
pub mod shortest_paths;
pub mod sites;
pub mod tail;
pub mod trip;
pub mod uncertainty;
pub mod words;

pub use data::{Data, ProblemKind};
