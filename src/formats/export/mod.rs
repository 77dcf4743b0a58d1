//! Files for other programs.

pub mod csv;
pub mod geojson;
pub mod json;
pub mod lp;
pub mod tables;
