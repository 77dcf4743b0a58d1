//! Points that are one node.

use crate::values::geometry::Xy;

/// Ends that agree to this many decimals are one node, which is a centimetre in degrees.
const SNAP: f64 = 1e7;

/// The id of a node that has only coordinates.
pub fn id_at(point: Xy) -> String {
    let [x, y] = point.map(|coordinate| (SNAP * coordinate).round() / SNAP + 0.0);
    format!("{x},{y}")
}

/// The same for all points that have one id, and quicker to get.
pub fn key_at(point: Xy) -> [u64; 2] {
    point.map(|coordinate| ((SNAP * coordinate).round() + 0.0).to_bits())
}
