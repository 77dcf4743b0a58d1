//! Linear minimisation over routes and over clusterings.

pub mod all_pairs;
pub mod clustering;
pub mod flow;
pub mod route;

use crate::error::{Error, Result, error, require_full_build};

/// A family of 0/1 solutions, known only through minimising linear costs over it.
pub trait Oracle {
    /// A point that minimises `costs`·x over the solutions, or over a polytope that holds them all,
    /// as (item, value) for each nonzero value. Costs can have either sign. Lower bounds are valid
    /// only if this is exact.
    fn minimise(&mut self, costs: &[f64]) -> std::result::Result<Vec<(usize, f64)>, Error>;

    /// The items of a true solution drawn from such a point. The default suits an oracle whose
    /// points are solutions already.
    fn solution(&self, point: &[(usize, f64)]) -> Vec<usize> {
        point.iter().filter(|entry| entry.1 > 0.5).map(|entry| entry.0).collect()
    }
}

/// An oracle that knows how far from exact it can be.
pub trait CheckedOracle: Oracle {
    /// A value that no solution's `costs`·x is below, given that the last point was worth `found`.
    fn least(&mut self, _costs: &[f64], found: f64) -> f64 {
        found
    }
}

/// A minimisation with `costs` scaled to about 100, since microlp's tolerances are absolute.
fn linear_program(costs: &[f64]) -> (microlp::Problem, f64) {
    (microlp::Problem::new(microlp::OptimizationDirection::Minimize), cost_scale(costs))
}

fn cost_scale(costs: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = costs.iter().map(|cost| cost.abs()).filter(|size| size.is_normal()).collect();
    sizes.sort_by(f64::total_cmp);
    let median = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
    100.0 / median
}

/// The nonzero values of `variables` at the optimum, or `None` if the program is infeasible.
fn optimum(
    program: &microlp::Problem,
    variables: &[(usize, microlp::Variable)],
) -> Result<Option<Vec<(usize, f64)>>> {
    require_full_build()?;
    let solution = match program.solve() {
        Ok(outcome) => outcome.into_solution().map_err(|_| error!(Other, "the LP solver stopped early"))?,
        Err(microlp::Error::Infeasible) => return Ok(None),
        Err(cause) => return Err(error!(Other, "the LP solver failed: {cause}")),
    };
    let values = variables.iter().map(|&(item, variable)| (item, solution.var_value(variable)));
    Ok(Some(values.filter(|entry| entry.1 > 1e-9).collect()))
}
