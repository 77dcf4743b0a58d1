//! Results in people's words and units. Every front end takes its sentences and tables from here.

mod answer;
mod checked;
mod days;
mod goals;
mod headline;
mod journeys;
mod plans;
mod programs;
#[cfg(feature = "text")]
pub mod reading;
mod solutions;
pub mod table;
mod terms;
mod units;

pub use answer::{Figure, gap_text};
pub use days::{REFITTED, evidence, route_of};
pub use headline::Headline;
use surefoot_model::ProblemKind;
use surefoot_model::names::Named;
use surefoot_model::question::{Model, Question};
use surefoot_model::sites::Goal;
use surefoot_model::words::percent;
pub use terms::Terms;
pub use units::Units;

use crate::choice::Choice;
pub use crate::choice::ItemIds;
pub use crate::instance::Profile;

/// What to call places and roads. By default they go by their ids.
pub trait Names {
    /// A node or a site.
    fn place(&self, id: &str) -> String {
        id.to_owned()
    }

    fn client(&self, id: &str) -> String {
        id.to_owned()
    }

    fn street(&self, _arc: &str) -> Option<&str> {
        None
    }
}

pub struct Ids;

impl Names for Ids {}

/// Words the results of one question.
pub struct Wording<'a> {
    question: &'a Question,
    profile: &'a Profile,
    names: &'a dyn Names,
    pub units: Units,
    pub terms: &'static Terms,
}

impl<'a> Wording<'a> {
    pub fn new(question: &'a Question, profile: &'a Profile, names: &'a dyn Names) -> Self {
        let terms = if profile.maximises { &terms::OF_GAINS } else { &terms::OF_COSTS };
        Self { question, profile, names, units: Units::new(question, profile), terms }
    }

    pub fn maximises(&self) -> bool {
        self.profile.maximises
    }

    fn is_program(&self) -> bool {
        self.profile.kind == ProblemKind::Program
    }

    /// Whether the first total is worse than the second.
    fn is_worse(&self, first: f64, second: f64) -> bool {
        if self.profile.maximises { first < second } else { first > second }
    }

    fn is_route(&self) -> bool {
        self.profile.kind == ProblemKind::Route
    }

    /// Whether the data or an assumption says anything about risk.
    pub fn knows_risk(&self) -> bool {
        self.profile.has_uncertain_costs || self.profile.has_uncertain_demand || self.question.cv.is_some()
    }

    /// Whether the demand is all that varies.
    pub fn is_about_demand(&self) -> bool {
        self.profile.has_uncertain_demand && !self.profile.has_uncertain_costs && self.question.cv.is_none()
    }

    /// An objective or its bound, which under one model is no cost.
    pub fn score(&self, model: Model, value: f64) -> String {
        let total = || if model == Model::RelativeRegret { percent(value) } else { self.units.amount(value) };
        self.goal_score(value).unwrap_or_else(total)
    }

    /// A column header or an axis title for the question's objective.
    pub fn objective_title(&self) -> String {
        if let Some(title) = self.goal_title() {
            return title;
        }
        let model = self.question.model;
        let ignores_risk =
            self.question.risk_level(1).is_ok_and(|omega| model.risk_weight(omega) == Some(0.0));
        match model {
            Model::RelativeRegret => model.label().to_owned(),
            Model::Regret => self.units.measured(model.label()),
            _ if ignores_risk => self.units.measured(self.terms.total),
            _ => self.units.measured(self.terms.allow),
        }
    }

    /// What the answer is called beside the solution of least mean.
    pub fn answer_name(&self) -> &'static str {
        if !self.knows_risk() || self.question.model == Model::Nominal || self.question.goal != Goal::Total {
            "The answer"
        } else {
            "Robust"
        }
    }

    /// What a solution consists of.
    fn item_title(&self) -> &'static str {
        if self.is_route() {
            "Arc"
        } else if self.is_program() {
            "Variable"
        } else if self.is_about_demand() {
            "Centre → client"
        } else {
            "Link"
        }
    }

    pub fn item_name(&self, ItemIds { id, from, to }: &ItemIds) -> String {
        let from = self.names.place(from);
        if self.is_route() {
            self.names.street(id).map_or_else(|| format!("{from} → {}", self.names.place(to)), str::to_owned)
        } else if self.is_program() {
            id.clone()
        } else if to.is_empty() {
            format!("Opening {from}")
        } else {
            format!("{from} → {}", self.names.client(to))
        }
    }

    /// The chosen variables, the centres, or the streets that a route follows, or else its nodes.
    pub fn listing(&self, choice: &Choice) -> String {
        let names = |ids: &[String]| ids.iter().map(|id| self.names.place(id)).collect::<Vec<_>>();
        if self.is_program() {
            return if choice.items.is_empty() { "none".to_owned() } else { choice.items.join(", ") };
        }
        if !self.is_route() {
            let centres = names(&choice.centres);
            return centres.join(if centres.iter().any(|name| name.contains(',')) { "; " } else { ", " });
        }
        let mut streets: Vec<&str> = choice.arcs.iter().filter_map(|id| self.names.street(id)).collect();
        streets.dedup();
        if streets.is_empty() {
            names(&choice.nodes).join(" → ")
        } else {
            format!("Along {}", streets.join(" → "))
        }
    }
}
