//! The vertices of a node's linear relaxation, as the points of its convex relaxation.

use surefoot_model::covariance::Sparse;

use super::Judge;
use super::relaxed::{Lp, is_fractional};
use super::simplex::Relaxed;
use crate::convex::{Objective, Point, Polytope};
use crate::monitor::Monitor;
use crate::outcome::Incumbent;
use crate::stage::{Decisions, Equations, Stage};

/// The shift holds only on the equations, so a vertex may miss them by no more than this rounding.
const EQUATION_TOLERANCE: f64 = 1e-11;

#[derive(Clone, PartialEq, Default)]
pub struct Vertex {
    /// The stage's items that are not 0, in order. It is empty where the LP gave no vertex.
    pub shares: Sparse,
    pub helpers: Vec<f64>,
    /// What those cost, with the objective's constant.
    certain_cost: f64,
}

impl Point for Vertex {
    fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.shares.iter().copied()
    }

    fn certain_cost(&self) -> f64 {
        self.certain_cost
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.shares[..]) + size_of_val(&self.helpers[..])
    }
}

impl Vertex {
    /// The same vertex in the stage that these decisions leave, if it agrees with them.
    pub fn narrowed(&self, decisions: &Decisions) -> Option<Self> {
        let mut old = self.shares.iter().peekable();
        let mut shares = Vec::with_capacity(self.shares.len());
        let mut free = 0;
        for (item, &decision) in decisions.iter().enumerate() {
            let share = old.next_if(|&&(own, _)| own == item).map_or(0.0, |&(_, share)| share);
            match decision {
                Some(is_in) if share != f64::from(is_in) => return None,
                Some(_) => {}
                None => {
                    if share != 0.0 {
                        shares.push((free, share));
                    }
                    free += 1;
                }
            }
        }
        shares.push((free, 1.0));
        Some(Self { shares, helpers: self.helpers.clone(), certain_cost: self.certain_cost })
    }

    /// The value of each of the program's columns.
    pub fn values(&self, stage: &Stage, item_count: usize) -> Vec<f64> {
        let mut values = vec![0.0; item_count];
        for &(item, share) in &self.shares {
            for &member in &stage.members[item] {
                values[member] = share;
            }
        }
        values.extend_from_slice(&self.helpers);
        values
    }
}

pub struct Vertices<'a, 'm> {
    pub lp: &'a mut Lp,
    pub stage: &'a Stage,
    pub objective: Objective<'a>,
    pub equations: &'a Equations,
    pub judge: Judge<'a>,
    pub monitor: &'a Monitor<'m>,
    /// Those of the last solve, by the program's columns.
    pub reduced_costs: Vec<f64>,
}

impl Vertices<'_, '_> {
    fn vertex(&self, mut values: Vec<f64>) -> Vertex {
        let milp = &self.lp.milp;
        if !self.equations.hold_for(&values, EQUATION_TOLERANCE) {
            return Vertex::default();
        }
        let helpers = values.split_off(milp.item_count);
        let free = self.stage.free_items().iter().map(|&item| values[item]).enumerate();
        let mut shares = Vec::with_capacity(self.stage.members.len());
        shares.extend(free.filter(|&(_, share)| share != 0.0));
        shares.push((self.stage.free_count(), 1.0));
        shares.shrink_to_fit();
        let costs = milp.cost[milp.item_count..].iter().zip(&helpers).map(|(cost, value)| cost * value);
        Vertex { shares, certain_cost: milp.constant + costs.sum::<f64>(), helpers }
    }
}

impl Polytope for Vertices<'_, '_> {
    type Point = Vertex;

    fn columns(&self, points: &[Vertex]) -> Vec<Vec<f64>> {
        self.stage.columns(self.objective, points)
    }

    fn cheapest(&mut self, cost: &[f64]) -> (f64, Vertex) {
        let mut by_column = self.lp.milp.cost.clone();
        by_column[..self.lp.milp.item_count].fill(0.0);
        for (&item, &cost) in self.stage.free_items().iter().zip(cost) {
            by_column[item] = cost;
        }
        let Relaxed { values, certificate } = self.lp.solve(&by_column, self.monitor);
        self.reduced_costs = certificate.reduced_costs;
        let least = certificate.bound + cost[self.stage.free_count()] + self.lp.milp.constant;
        (least, values.map(|values| self.vertex(values)).unwrap_or_default())
    }

    fn is_sound(&self, point: &Vertex) -> bool {
        !point.shares.is_empty()
    }

    fn is_slow(&self) -> bool {
        true
    }

    fn offer(&self, point: &Vertex, _: &[f64], is_promising: bool, best: &mut Incumbent) {
        if is_promising && !point.shares.iter().any(|&(_, share)| is_fractional(share)) {
            self.judge.offer(&point.values(self.stage, self.lp.milp.item_count), best);
        }
    }
}
