//! Numerical tools that know nothing of routes or centres.

pub mod linalg;
pub mod random;
pub mod sorting;
