//! A question bound to its data, with all that solving and the analyses ask of both.

use std::sync::OnceLock;

use surefoot_model::costs::ItemCosts;
use surefoot_model::daily::Daily;
use surefoot_model::error::{Error, Message, Result, error};
use surefoot_model::names::Named;
use surefoot_model::observations::Observations;
use surefoot_model::question::{Model, Question};
use surefoot_model::sites::Goal;
use surefoot_model::tail::{Tail, largest};
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::Notes;
use surefoot_solve::budget::Budget;
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution};

use crate::choice::Choice;
use crate::instance::Instance;
use crate::kinds::{self, Priced, Problem, Route};

/// The costs under a question's assumptions and edits, with what building them had to say.
pub struct Pricing {
    pub priced: Box<dyn Priced>,
    notes: Notes,
}

impl Pricing {
    /// If the instance has some of the days of other data, `whole` is that data's.
    pub fn new(instance: &Instance, question: &Question, whole: Option<&Self>) -> Result<Self> {
        let mut notes = Notes::default();
        let priced = kinds::price(&instance.data, question, whole.map(|whole| &*whole.priced), &mut notes)?;
        Ok(Self { priced, notes })
    }

    /// Whether the costs and the demand were observed on the same days.
    pub fn has_same_days(&self) -> bool {
        self.priced.link_costs().is_some_and(|costs| costs.has_same_days())
    }
}

pub struct Context<'a> {
    pub instance: &'a Instance,
    pub question: &'a Question,
    priced: &'a dyn Priced,
    pub problem: Box<dyn Problem + 'a>,
    pub omega: f64,
    /// The user's own route or plan.
    pub own: Option<Solution>,
    pub warnings: Vec<Message>,
}

impl<'a> Context<'a> {
    /// `needs_risk` demands data on uncertainty even if the question's own model does not.
    pub fn new(
        instance: &'a Instance,
        question: &'a Question,
        pricing: &'a Pricing,
        trip: &'a OnceLock<Trip>,
        needs_risk: bool,
    ) -> Result<Self> {
        let Pricing { priced, notes } = pricing;
        let omega = question.risk_level(instance.data.random_count(question.cv.is_some()))?;
        let mut warnings = [&instance.warnings[..], &notes.warnings].concat();
        let mut lack_of_risk: Option<Error> = None;
        let needs_sds = question.goal == Goal::OnTime && !instance.data.uncertainty().is_empty();
        if needs_risk || needs_sds || question.model.risk_weight(omega).is_some_and(|weight| weight > 0.0) {
            warnings.extend(notes.on_risk.clone());
            lack_of_risk.clone_from(&notes.lack);
        }
        let problem = match (priced.problem(&instance.data, question, trip, &mut warnings), lack_of_risk) {
            (Ok(problem), None) => problem,
            (Ok(_), Some(lack)) => return Err(lack),
            (Err(error), lack) => return Err(error.and(lack)),
        };
        if question.model.counts_days() {
            priced.days(&instance.data, &format!("the model {}", question.model.name()))?;
        }
        let own = problem.own_solution(question, &mut warnings)?;
        Ok(Self { instance, question, priced: &**priced, problem, omega, own, warnings })
    }

    pub fn costs(&self) -> &dyn ItemCosts {
        self.problem.costs()
    }

    /// `feature` says what needs a route, in the error for another kind of problem.
    pub fn route_for(&self, feature: &str) -> Result<&Route<'_>> {
        self.problem.as_route().ok_or_else(|| error!(InvalidQuestion, "{feature} is for routes only"))
    }

    /// The days on which solutions are scored, if there are any.
    pub fn days(&self) -> Option<&'a Observations> {
        self.days_for("").ok()
    }

    /// `feature` says what needs them, in the error for data without any.
    pub fn days_for(&self, feature: &str) -> Result<&'a Observations> {
        self.priced.days(&self.instance.data, feature)
    }

    /// The items' costs on the observed days, if there are any.
    pub fn daily(&self) -> Option<Daily<'_>> {
        Some(self.problem.daily(self.days()?))
    }

    /// The observed days and their measure, if the question's model counts days.
    pub fn counted(&self) -> Option<(Daily<'_>, Tail)> {
        let tail = self.question.model.tail(self.days()?.count, self.level())?;
        Some((self.daily()?, tail))
    }

    /// The confidence that is asked for.
    pub fn level(&self) -> f64 {
        self.question.level(self.random_count())
    }

    /// The share of days on which an allowance is meant to suffice.
    pub fn promised_rate(&self) -> f64 {
        let is_as_asked =
            self.question.model.counts_days() || (self.question.omega.is_none() && self.omega > 0.0);
        if is_as_asked { self.level() } else { self.confidence(self.omega) }
    }

    /// Whether the objective is a cost that should suffice on a share of the days.
    pub fn has_allowance(&self) -> bool {
        let model = self.question.model;
        model == Model::Quantile || (model == Model::Ellipsoid && self.omega > 0.0)
    }

    /// The confidence that an Ω stands for under the question's guarantee.
    pub fn confidence(&self, omega: f64) -> f64 {
        self.question.guarantee.confidence(omega, self.random_count())
    }

    fn random_count(&self) -> usize {
        self.instance.data.random_count(self.question.cv.is_some())
    }

    pub fn solve_exactly(&self, omega: f64, monitor: &mut Monitor) -> Outcome {
        self.problem.solve(omega, Incumbent::none(), monitor)
    }

    /// A solution by its ids, scored by its allowance, or by the question's other goal.
    pub fn choice(&self, solution: &Solution) -> Choice {
        let moments = solution.moments(self.costs());
        let objective = match self.problem.goal() {
            Some(goal) => goal.value(solution),
            None => self.model_allowance(solution).unwrap_or_else(|| moments.objective(self.omega)),
        };
        Choice { objective, mean: moments.mean, sd: moments.sd, ..self.problem.named(solution) }
    }

    /// A search's best solution by its ids, with the value that the search gave it.
    pub fn best_choice(&self, best: &Incumbent) -> Option<Choice> {
        Some(Choice { objective: best.value, ..self.choice(best.solution.as_ref()?) })
    }

    /// The cost to allow for a solution, which is its objective wherever that is a cost. Regret is no cost, and a
    /// model can lack what it needs while others are compared. Then it is mean + Ω·sd.
    pub fn allowance(&self, solution: &Solution) -> f64 {
        self.model_allowance(solution).unwrap_or_else(|| solution.moments(self.costs()).objective(self.omega))
    }

    /// `None` where the allowance is mean + Ω·sd.
    fn model_allowance(&self, solution: &Solution) -> Option<f64> {
        let items = &solution.items;
        let model = self.question.model;
        let means = || items.iter().map(|&item| self.costs().mean_of(item));
        let rises = || {
            let route = self.problem.as_route()?;
            items.iter().map(|&arc| route.rise(arc, model).ok()).collect::<Option<Vec<f64>>>()
        };
        match model {
            Model::Nominal => Some(means().sum::<f64>() + solution.certain_cost),
            Model::Interval => Some(means().chain(rises()?).sum()),
            Model::Budget => {
                let mean: Vec<f64> = means().collect();
                let every_arc: Vec<usize> = (0..items.len()).collect();
                Some(Budget { mean: &mean, rise: rises()?, count: self.question.budget? }.value(&every_arc))
            }
            Model::WorstScenario => Some(largest(&self.daily()?.totals(items), 0)),
            Model::Quantile | Model::Cvar => {
                let (daily, tail) = self.counted()?;
                Some(tail.value(&solution.totals(daily)))
            }
            _ => None,
        }
    }
}
