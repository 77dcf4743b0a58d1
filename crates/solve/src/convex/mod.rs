//! What the searches in `route`, `selection` and `program` share: the convex relaxation of a node, for any family of
//! points that has a linear oracle.
//!
//! On a point x the variance is own'x + x'Sx, where S is the shared part of the covariance. A node takes these steps:
//!
//! 1. It narrows its parent's *stage*, which holds the items that are left.
//! 2. It tightens the relaxation, by moving a part of S into the linear term ([`shared_risk`], [`shift`]).
//! 3. It bounds each interval of the sd ([`intervals`]) by a convex quadratic program ([`relaxation`]).
//! 4. It fixes items by their reduced costs, and branches if that fixes too few.

mod intervals;
mod mixture;
mod node;
mod point;
pub mod polish;
mod relaxation;
mod shared_risk;
mod shift;

pub use intervals::Intervals;
pub use mixture::Mixture;
pub use node::{Family, Node};
pub use point::Point;
pub use relaxation::{Relaxation, Tangent};
pub use shared_risk::{SharedRisk, StageSize, Tightening};
pub use shift::Projection;
use shift::Shift;
use surefoot_model::costs::{Costs, ItemCosts};

use super::outcome::{Incumbent, Solution};

/// The function mean + Ω·sd on the problem's own items.
#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub costs: &'a Costs,
    pub omega: f64,
}

impl Objective<'_> {
    pub fn has_shared_risk(self) -> bool {
        self.omega > 0.0 && self.costs.covariance.shared_rank() > 0
    }

    /// Scores a solution, and keeps it if it is the best so far.
    pub fn offer(self, items: Vec<usize>, best: &mut Incumbent) {
        best.offer(self.costs.moments(&items).objective(self.omega), Solution::of(items));
    }
}

/// The objective on the items of a stage.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub omega: f64,
    pub mean: &'a [f64],
    pub own: &'a [f64],
    /// Each item's shared sd, or the sum of its members' shared sds. It is the scale of the rounding in S.
    pub spread: &'a [f64],
    pub shift: &'a Shift,
    /// The items that the node's solutions have, though the polytope's points need not.
    pub forced: &'a [bool],
    /// Whether there is an S whose matrix is not stored. It then has no shift.
    pub is_unshifted: bool,
    /// The tolerances of the relaxation are multiplied by this.
    pub tolerance_factor: f64,
}

/// A family of points that includes a node's solutions.
pub trait Polytope {
    type Point: Point;

    /// Returns S times each point. Several at once may cost less than one by one.
    fn columns(&self, points: &[Self::Point]) -> Vec<Vec<f64>>;

    /// Returns a cost that no point is below, and the cheapest point. The cost is infinite if there is none.
    fn cheapest(&mut self, cost: &[f64]) -> (f64, Self::Point);

    /// False for a point that is too inexact to take a tangent at.
    fn is_sound(&self, _point: &Self::Point) -> bool {
        true
    }

    /// Whether [`cheapest`](Self::cheapest) takes long enough to look at the clock each time.
    fn is_slow(&self) -> bool;

    /// Offers the solution in a point, if it may beat the incumbent. `is_promising` says that the point itself does.
    fn offer(&self, point: &Self::Point, column: &[f64], is_promising: bool, best: &mut Incumbent);
}
