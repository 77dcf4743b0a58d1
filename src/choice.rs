//! A solution as users see it, by the ids of the data.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use surefoot_model::ProblemKind;

use crate::sense::Mirror;

/// A route, centres with an assignment, or the values of a model's variables, by the ids of the data.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// Its score under the question's model.
    pub objective: f64,
    /// The mean of its total cost.
    pub mean: f64,
    /// The standard deviation of its total cost. 0 if the data says nothing about uncertainty.
    pub sd: f64,
    /// A route's arcs in order.
    pub arcs: Vec<String>,
    /// A route's nodes in order.
    pub nodes: Vec<String>,
    /// The chosen sites.
    pub centres: Vec<String>,
    /// Each client's centre.
    pub assignment: BTreeMap<String, String>,
    /// A model's binary variables that are 1.
    #[serde(default)]
    pub items: Vec<String>,
    /// The values of its other variables.
    #[serde(default)]
    pub values: BTreeMap<String, f64>,
}

impl Choice {
    /// What it is a solution of, which tells the fields that are filled.
    pub fn kind(&self) -> ProblemKind {
        if !self.centres.is_empty() {
            ProblemKind::Centres
        } else if !self.nodes.is_empty() {
            ProblemKind::Route
        } else {
            ProblemKind::Program
        }
    }

    /// Whether both are the same solution, however they are scored.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.arcs == other.arcs
            && self.centres == other.centres
            && self.assignment == other.assignment
            && self.items == other.items
    }
}

impl Mirror for Choice {
    fn mirror(&mut self) {
        self.objective.mirror();
        self.mean.mirror();
    }
}

/// The ids of an arc, a link, the opening of a centre, or a variable, which has no ends.
#[derive(Debug, Clone, PartialEq)]
pub struct ItemIds {
    /// The arc's id, for a link its client's, and for an opening its centre's.
    pub id: String,
    /// The tail, or the centre.
    pub from: String,
    /// The head, or the client. It is empty for an opening.
    pub to: String,
}

impl ItemIds {
    pub(crate) fn new(id: &str, from: &str, to: &str) -> Self {
        Self { id: id.to_owned(), from: from.to_owned(), to: to.to_owned() }
    }
}
