//! The parts of the page around the map.

pub mod answer;
mod centres;
pub mod data;
mod details;
pub mod edit;
pub mod header;
pub mod method;
pub mod own;
mod pinned;
pub mod question;
mod record;
mod routes;
mod sharing;
pub mod status;
pub mod variables;
