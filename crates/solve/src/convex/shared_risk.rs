//! The shared part S of a stage's covariance: when its matrix is stored, and when it gets a new shift.

use surefoot_model::costs::indicator;
use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::{add_scaled, sum_at};

use super::shift::{Projection, Shift};
use super::{Objective, Point};
use crate::monitor::Monitor;

/// The memory cap must have room for so many matrices, since the open nodes hold several.
const MATRICES_IN_MEMORY: usize = 2;

pub struct SharedRisk {
    /// S, row by row, where it pays to store it.
    pub matrix: Option<Vec<f64>>,
    pub shift: Shift,
}

/// What decides whether a stage gets its matrix.
pub struct StageSize {
    /// The dimension of the space that the differences of the stage's points span.
    pub dimension: usize,
    /// Whether the stage is so small that a stored matrix is the fastest form of any covariance.
    pub is_small: bool,
    /// A shift takes the cube of the dimension in time. Above this dimension, it costs more than it saves.
    pub max_dimension: usize,
    pub is_root: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tightening {
    /// The stage has all that it is worth giving.
    Done,
    /// The matrix would pay, but the root's bound usually removes most items, and it is cheaper after that.
    Deferred,
}

impl SharedRisk {
    /// It starts with no matrix and no shift.
    pub fn new(items: usize) -> Self {
        Self { matrix: None, shift: Shift::none(items) }
    }

    fn order(&self) -> usize {
        self.shift.diagonal.len()
    }

    /// The same for a stage in which each item is a group of this stage's items.
    pub fn merged(&self, groups: &Lists) -> Self {
        let diagonal = groups.iter().map(|group| sum_at(&self.shift.diagonal, group)).collect();
        Self {
            matrix: self.matrix.as_ref().map(|matrix| merge(matrix, self.order(), groups)),
            // The new points are among the old ones, so the old shift still holds.
            shift: Shift { diagonal, ..self.shift },
        }
    }

    /// Stores the matrix and computes a new shift, where each of them pays.
    ///
    /// `members` has the problem's items in each of the stage's. `project` takes the matrix and its diagonal to
    /// a basis of the differences of points.
    pub fn tighten(
        &mut self,
        objective: Objective,
        members: &Lists,
        size: StageSize,
        project: impl FnOnce(&[f64], &[f64]) -> Projection,
        monitor: &Monitor,
    ) -> Tightening {
        if !objective.has_shared_risk() {
            return Tightening::Done;
        }
        let costs = objective.costs;
        // With a lower rank, S is 0 along some difference of points, and no shift leaves it convex there.
        let can_shift = costs.covariance.shared_rank() >= size.dimension;
        if self.matrix.is_none() {
            if !size.is_small {
                if !can_shift || size.dimension > size.max_dimension || !self.fits_in_memory(monitor) {
                    return Tightening::Done;
                }
                if size.is_root {
                    return Tightening::Deferred;
                }
            }
            let vectors: Vec<_> = members.iter().map(|items| costs.to_variables(indicator(items))).collect();
            self.matrix = costs.covariance.shared_matrix(&vectors, || monitor.must_end());
        }
        if let Some(matrix) = &self.matrix
            && can_shift
            && self.shift.is_stale(size.dimension)
        {
            let diagonal: Vec<f64> =
                matrix.iter().step_by(self.order() + 1).map(|entry| entry.max(0.0)).collect();
            match Shift::largest(&diagonal, project(matrix, &diagonal), monitor) {
                Some(shift) => self.shift = shift,
                // The old shift still holds, and the next try waits for a smaller stage.
                None => self.shift.dimension = Some(size.dimension),
            }
        }
        Tightening::Done
    }

    fn fits_in_memory(&self, monitor: &Monitor) -> bool {
        let entries = self.order().saturating_mul(self.order());
        entries <= monitor.limits.memory_bytes / (MATRICES_IN_MEMORY * size_of::<f64>())
    }

    /// Whether there is an S whose matrix is not stored, so that each product must go through the covariance.
    pub fn is_implicit(&self, objective: Objective) -> bool {
        self.matrix.is_none() && objective.has_shared_risk()
    }

    /// The stored matrix times each point. Without a matrix the products are 0.
    pub fn stored_columns(&self, points: &[impl Point]) -> Vec<Vec<f64>> {
        let order = self.order();
        let mut columns = vec![vec![0.0; order]; points.len()];
        if let Some(matrix) = &self.matrix {
            for (column, point) in columns.iter_mut().zip(points) {
                for (item, share) in point.shares() {
                    add_scaled(column, share, &matrix[item * order..][..order]);
                }
            }
        }
        columns
    }

    /// The diagonal of S − D over its mean, without the last item. It is empty if there is no matrix, or no such risk.
    pub fn relative_curvatures(&self) -> Vec<f64> {
        let Some(matrix) = &self.matrix else { return Vec::new() };
        let order = self.order();
        let curvature = |item: usize| (matrix[item * (order + 1)] - self.shift.diagonal[item]).max(0.0);
        let mean = (0..order - 1).map(curvature).sum::<f64>() / (order - 1) as f64;
        (0..order - 1).filter(|_| mean > 0.0).map(|item| curvature(item) / mean).collect()
    }

    pub fn matrix_bytes(&self) -> usize {
        self.matrix.as_deref().map_or(0, size_of_val)
    }
}

/// Adds up the rows of each group, and then the columns.
fn merge(matrix: &[f64], order: usize, groups: &Lists) -> Vec<f64> {
    let row_of = |item: usize| &matrix[item * order..][..order];
    let mut merged = Vec::with_capacity(groups.len().pow(2));
    let mut row = vec![0.0; order];
    for group in groups.iter() {
        row.copy_from_slice(row_of(group[0]));
        for &item in &group[1..] {
            add_scaled(&mut row, 1.0, row_of(item));
        }
        merged.extend(groups.iter().map(|other| sum_at(&row, other)));
    }
    merged
}
