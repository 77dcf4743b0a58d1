//! What each model minimises. Solving, comparing and back-testing all take it from here.

use surefoot_model::costs::Costs;
use surefoot_model::daily::Daily;
use surefoot_model::error::{Remedy, Result, bail, ensure, error};
use surefoot_model::math::linalg::sum_at;
use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::tail::Tail;
use surefoot_solve::budget::{self, Budget};
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution};
use surefoot_solve::route;
use surefoot_solve::scenario::{self, Measure, Scenarios};

use super::context::Context;
use crate::first_worker::needs_whole_build;
use crate::kinds::OtherGoal;

/// A model, ready to score solutions and to be solved.
pub enum Objective<'a> {
    Ellipsoid { omega: f64 },
    Linear(Costs),
    Budget(Budget<'a>),
    Scenarios(Scenarios),
    Tail(Daily<'a>, Tail),
    Goal(&'a dyn OtherGoal),
}

impl<'a> Objective<'a> {
    /// That of the question's own model.
    pub fn of_question(context: &'a Context, monitor: &mut Monitor) -> Result<Self> {
        Self::new(context, context.question.model, context.question.budget, monitor)
    }

    /// The ends of a route must be connected.
    pub fn new(
        context: &'a Context,
        model: Model,
        budget: Option<f64>,
        monitor: &mut Monitor,
    ) -> Result<Self> {
        if let Some(goal) = context.problem.goal() {
            return Ok(Self::Goal(goal));
        }
        if let Some(omega) = model.risk_weight(context.omega) {
            return Ok(Self::Ellipsoid { omega });
        }
        needs_whole_build()?;
        let feature = format!("the model {}", model.name());
        let daily = || context.days_for(&feature).map(|days| context.problem.daily(days));
        if model.counts_days() {
            let daily = daily()?;
            if let Some(tail) = model.tail(daily.days.count, context.level()) {
                return Ok(Self::Tail(daily, tail));
            }
        }

        let route = context.route_for(&feature)?;
        let means = &route.trip.costs.mean;
        let rises = || (0..means.len()).map(|arc| route.rise(arc, model)).collect::<Result<Vec<f64>>>();
        let mut scenarios = |measure: Measure| {
            Scenarios::new(&route.trip.graph, costs_by_day(daily()?, means.len()), measure, monitor)
        };
        Ok(match model {
            Model::Interval => Self::Linear(Costs::fixed(
                means.iter().zip(rises()?).map(|(mean, rise)| mean + rise).collect(),
            )),
            Model::Budget => {
                // It would let each use of a road rise by itself.
                ensure!(
                    !route.trip.has_stops(),
                    InvalidQuestion,
                    "the model budget is for a trip without stops"
                );
                let Some(count) = budget else {
                    let remedy = Remedy::setting("budget", "give the number of arcs that may rise");
                    return Err(error!(Missing, "the budget model needs a budget").remedy(remedy));
                };
                Self::Budget(Budget { mean: means, rise: rises()?, count })
            }
            Model::WorstScenario => Self::Scenarios(scenarios(Measure::Cost)?),
            Model::Regret => Self::Scenarios(scenarios(Measure::Regret)?),
            Model::RelativeRegret => Self::Scenarios(scenarios(Measure::RelativeRegret)?),
            _ => bail!(Other, "{feature} has no solver"),
        })
    }

    /// Why [`value`](Self::value) is not exact, if it is not.
    pub fn caveat(&self) -> Option<&'static str> {
        matches!(self, Self::Scenarios(scenarios) if scenarios.cut_short.is_some()).then_some(
            "The run ended before each observation's own best route was proven, so a regret is given as the most that it can be.",
        )
    }

    pub fn value(&self, context: &Context, solution: &Solution) -> f64 {
        let items = &solution.items;
        match self {
            Self::Goal(goal) => goal.value(solution),
            Self::Ellipsoid { omega } => solution.moments(context.costs()).objective(*omega),
            Self::Linear(costs) => sum_at(&costs.mean, items),
            Self::Budget(model) => model.value(items),
            Self::Scenarios(scenarios) => scenarios.value(items),
            Self::Tail(daily, tail) => tail.value(&solution.totals(*daily)),
        }
    }

    /// A solution's value, if that is a number.
    pub fn score(&self, context: &Context, solution: &Solution) -> Option<f64> {
        Some(self.value(context, solution)).filter(|value| value.is_finite())
    }

    pub fn solve(&self, context: &Context, monitor: &mut Monitor) -> Result<Outcome> {
        let graph =
            || needs_whole_build().and(context.route_for("this model")).map(|route| &route.trip.graph);
        Ok(match self {
            Self::Ellipsoid { omega } => context.solve_exactly(*omega, monitor),
            Self::Goal(goal) => goal.pursue(monitor),
            Self::Linear(costs) => route::solve(graph()?, costs, 0.0, Incumbent::none(), monitor),
            Self::Budget(model) => budget::solve(graph()?, model, monitor),
            Self::Scenarios(scenarios) => scenario::solve(graph()?, scenarios, monitor),
            Self::Tail(daily, tail) => context.problem.solve_tail(*daily, *tail, Incumbent::none(), monitor),
        })
    }
}

/// For each day, the cost of each arc.
fn costs_by_day(daily: Daily, arcs: usize) -> Vec<Vec<f64>> {
    let mut days = vec![Vec::with_capacity(arcs); daily.days.count];
    for arc in 0..arcs {
        for (day, cost) in days.iter_mut().zip(daily.totals(&[arc])) {
            day.push(cost);
        }
    }
    days
}
