//! Numerical tools that know nothing of routes or centres.

pub mod linalg;
pub mod random;
pub mod sorting;

/// Euclid's algorithm, for whole numbers.
pub fn common_divisor(first: f64, second: f64) -> f64 {
    if second == 0.0 { first } else { common_divisor(second, first % second) }
}
