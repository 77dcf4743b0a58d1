//! The largest inputs accepted. Each is checked before anything of that size is allocated.

use crate::error::{Result, ensure};

pub const ARCS: usize = 2_000_000;
pub const NODES: usize = 2 * ARCS;
/// Rows of a dense covariance.
pub const DENSE_ORDER: usize = 10_000;
/// Sites, and clients. Their links are numbered in 32 bits, even where none is stored.
pub const POINTS: usize = 50_000;
/// Points of a square matrix, and the entries of any.
pub const MATRIX_POINTS: usize = 5_000;
pub const MATRIX_LINKS: usize = MATRIX_POINTS * MATRIX_POINTS;
/// Sites times nodes, since each site has a tree of shortest paths.
pub const TREE_NODES: usize = 30_000_000;
/// Allowed links, all of which the search under capacities keeps.
pub const CAPACITATED_LINKS: usize = 10_000_000;
/// Rows of a table.
pub const LINKS: usize = 5_000_000;
/// Observations times arcs or links.
pub const OBSERVED_VALUES: usize = 50_000_000;
/// Constraints of a model. The simplex method keeps a square matrix of this order.
pub const PROGRAM_ROWS: usize = 5_000;
pub const PROGRAM_COLUMNS: usize = 100_000;
pub const PROGRAM_TERMS: usize = 5_000_000;
/// Nodes along one side of a generated grid.
pub const GRID_SIZE: usize = 500;
/// Points of a generated location problem.
pub const PAIRS_SIZE: usize = 1_000;
/// Costs are squared and summed, which must stay far from overflow.
pub const MAGNITUDE: f64 = 1e50;

pub fn check(count: usize, limit: usize, what: &str) -> Result<()> {
    ensure!(count <= limit, TooLarge, "{count} {what} are more than the limit of {limit}");
    Ok(())
}

pub fn is_usable(value: f64) -> bool {
    value.abs() <= MAGNITUDE
}
