//! The items that are left at a node of the search for an oracle or for a program.
//!
//! The free items come first. One last item stands for all that are forced in, so every point has it.

mod equations;

pub use equations::Equations;
use surefoot_model::costs::Costs;
use surefoot_model::covariance::Sparse;
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::sum_at;

use crate::convex::{Objective, Point, SharedRisk, StageSize, Terms, Tightening};
use crate::monitor::Monitor;

/// The numbers of free items at which a stage gets its matrix. Tests shrink them, to treat few items as many.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// Up to so many free items, a stored matrix is the fastest form of any covariance.
    pub small_items: usize,
    /// Above so many free items, a shift costs more than it saves.
    pub max_dimension: usize,
}

impl Tuning {
    pub const USUAL: Self = Self { small_items: 96, max_dimension: 1000 };
}

pub struct Stage {
    /// The problem's items in each of the stage's. A free item has one.
    pub members: Lists,
    mean: Vec<f64>,
    own: Vec<f64>,
    spread: Vec<f64>,
    /// These are all false. The oracle does the forcing, so the relaxation needs no penalties.
    penalised: Vec<bool>,
    pub shared: SharedRisk,
}

/// For each free item of a stage, whether a child's solutions have it. `None` leaves it free.
pub type Decisions = Vec<Option<bool>>;

/// The states that a free item can have in a better solution.
#[derive(Clone, Copy, Default)]
pub struct Possible {
    pub can_be_out: bool,
    pub can_be_in: bool,
}

impl Possible {
    /// Decides the items that have only one possible state. `None` if one has none.
    pub fn decisions(all: &[Self]) -> Option<Decisions> {
        let decision = |states: &Self| match (states.can_be_out, states.can_be_in) {
            (true, true) => Some(None),
            (false, false) => None,
            (_, is_in) => Some(Some(is_in)),
        };
        all.iter().map(decision).collect()
    }
}

impl Stage {
    /// The stage in which all items are free.
    pub fn whole(costs: &Costs) -> Self {
        let count = costs.len();
        let mut members = Lists::default();
        for item in 0..count {
            members.push([item]);
        }
        members.push([]);
        let by_item = |value: &dyn Fn(usize) -> f64| (0..count).map(value).chain([0.0]).collect();
        Self {
            members,
            mean: by_item(&|item| costs.mean[item]),
            own: by_item(&|item| costs.own_variance(item)),
            spread: by_item(&|item| costs.rough_shared(item).sqrt()),
            penalised: vec![false; count + 1],
            shared: SharedRisk::new(count + 1),
        }
    }

    /// The number of free items, which is also the position of the last item.
    pub fn free_count(&self) -> usize {
        self.members.len() - 1
    }

    /// The problem's item for each free one.
    pub fn free_items(&self) -> &[usize] {
        &self.members.flat()[..self.free_count()]
    }

    /// The stage that these decisions leave.
    pub fn narrow(&self, decisions: &Decisions) -> Self {
        let last_item = self.free_count();
        let items_in = |state: Option<bool>| (0..last_item).filter(move |&item| decisions[item] == state);
        // Each new item is a group of old ones.
        let mut groups = Lists::default();
        for item in items_in(None) {
            groups.push([item]);
        }
        groups.push(items_in(Some(true)).chain([last_item]));
        let mut members = Lists::default();
        for group in groups.iter() {
            members.push(group.iter().flat_map(|&item| &self.members[item]).copied());
        }
        let sums = |values: &[f64]| groups.iter().map(|group| sum_at(values, group)).collect();
        Self {
            members,
            mean: sums(&self.mean),
            own: sums(&self.own),
            spread: sums(&self.spread),
            penalised: vec![false; groups.len()],
            shared: self.shared.merged(&groups),
        }
    }

    /// Gives the stage its matrix and a new shift, where that pays.
    pub fn tighten(
        &mut self,
        objective: Objective,
        equations: &Equations,
        tuning: Tuning,
        is_root: bool,
        monitor: &Monitor,
    ) -> Tightening {
        let free = self.free_count();
        let is_small = free <= tuning.small_items;
        // Far above the largest dimension, even the null space is not worth finding.
        if !objective.has_shared_risk() || (!is_small && free > 2 * tuning.max_dimension) {
            return Tightening::Done;
        }
        let null_space = equations.null_space(self.free_items(), objective.costs.len());
        let size = StageSize {
            dimension: null_space.dimension(),
            is_small,
            max_dimension: tuning.max_dimension,
            is_root,
        };
        let project = |matrix: &[f64], diagonal: &[f64]| null_space.project(matrix, diagonal);
        self.shared.tighten(objective, &self.members, size, project, monitor)
    }

    pub fn terms(&self, objective: Objective) -> Terms<'_> {
        Terms {
            omega: objective.omega,
            mean: &self.mean,
            own: &self.own,
            spread: &self.spread,
            shift: &self.shared.shift,
            forced: &self.penalised,
            is_unshifted: self.shared.is_implicit(objective),
            tolerance_factor: 1.0,
        }
    }

    /// S times each point.
    pub fn columns(&self, objective: Objective, points: &[impl Point]) -> Vec<Vec<f64>> {
        if !self.shared.is_implicit(objective) {
            return self.shared.stored_columns(points);
        }
        let Self { members, .. } = self;
        let costs = objective.costs;
        let mut vectors: Vec<Sparse> = Vec::new();
        for point in points {
            let spread = |(item, share)| members[item].iter().map(move |&member| (member, share));
            vectors.push(costs.to_variables(point.shares().flat_map(spread)));
        }
        let (rows, scales): (Vec<usize>, Vec<f64>) =
            members.flat().iter().map(|&member| costs.variable(member)).unzip();
        let sum_by_item = |product: Vec<f64>| {
            let sum = |item: usize| members.span(item).map(|at| scales[at] * product[at]).sum();
            (0..members.len()).map(sum).collect()
        };
        costs.covariance.shared_products(&vectors, &rows).map(sum_by_item).collect()
    }

    /// The state of each of the problem's `count` items, as the oracle takes it.
    pub fn forced(&self, count: usize) -> Vec<Option<bool>> {
        let mut forced = vec![Some(false); count];
        for &item in self.free_items() {
            forced[item] = None;
        }
        for &item in &self.members[self.free_count()] {
            forced[item] = Some(true);
        }
        forced
    }

    /// The point of a solution's sorted items, if the solution is one of the stage's.
    pub fn point(&self, items: &[usize]) -> Option<Vec<usize>> {
        let last_item = self.free_count();
        let has = |member: &usize| items.binary_search(member).is_ok();
        let point: Vec<usize> = (0..=last_item).filter(|&item| self.members[item].iter().all(has)).collect();
        let size: usize = point.iter().map(|&item| self.members[item].len()).sum();
        let has_none_forced_out = size == items.len();
        let has_all_forced_in = point.last() == Some(&last_item);
        (has_none_forced_out && has_all_forced_in).then_some(point)
    }

    /// The sorted items of a point's solution.
    pub fn solution(&self, point: &[usize]) -> Vec<usize> {
        let mut items: Vec<usize> = point.iter().flat_map(|&item| &self.members[item]).copied().collect();
        items.sort_unstable();
        items
    }

    /// An estimate of the memory that the stage takes.
    pub fn bytes(&self) -> usize {
        let words = 6 * self.members.len() + self.members.flat().len();
        8 * words + self.shared.matrix_bytes()
    }
}
