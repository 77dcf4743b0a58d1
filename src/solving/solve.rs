//! Answering a question.

use surefoot_model::error::{Error, Message, Remedy, error};
use surefoot_model::names::Named;
use surefoot_model::question::{Method, Question};
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::{Monitor, Snapshot};
use surefoot_solve::outcome::{Outcome, Solution, Status};

use super::answer::{Answer, Leg};
use super::context::Context;
use super::objective::Objective;
use super::prepared::{Prepared, Watched};
use super::progress::{Progress, Relay, Views};
use super::{nominal, record};
use crate::choice::Choice;
use crate::instance::Instance;
use crate::kinds::{Solved, promises};
use crate::sense::Mirror;

impl Instance {
    /// Answers a question. A problem with no solution is an [`Answer`] too, not an error.
    pub fn solve(&self, question: &Question) -> Result<Answer, Error> {
        self.prepare(question)?.solve()
    }

    /// Like [`solve`](Self::solve), calling `observer` up to some twenty times a second. If it returns
    /// `false`, the run ends with the best answer so far.
    pub fn solve_observed(
        &self,
        question: &Question,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Answer, Error> {
        self.prepare(question)?.watched(observer).solve()
    }
}

impl Prepared {
    /// Answers the question. A problem with no solution is an [`Answer`] too, not an error.
    pub fn solve(&self) -> Result<Answer, Error> {
        self.watched(&mut |_| true).solve()
    }
}

impl Watched<'_> {
    /// See [`Prepared::solve`].
    pub fn solve(mut self) -> Result<Answer, Error> {
        self.relay.count_in(self.prepared.seconds);
        if let Some(window) = self.prepared.window(&mut self.relay)? {
            return Ok(window.answer.clone());
        }
        solve(&self.prepared.context()?, &mut self.relay).in_sense(self.prepared.maximises())
    }
}

pub fn solve(context: &Context, relay: &mut Relay) -> Result<Answer, Error> {
    let problem = &context.problem;
    if !problem.may_have_solution() {
        let answer = impossible(context, problem.cause_of_none(&Monitor::default()));
        return Ok(Answer { solve_seconds: relay.seconds(), ..answer });
    }
    let objective = relay.quietly(relay.limits, |monitor| Objective::of_question(context, monitor))?;
    let scored = |solution: &Solution| {
        Some(Choice { objective: objective.score(context, solution)?, ..context.choice(solution) })
    };
    // For the other kinds the solution of least mean takes a search of its own, so it is left to the analyses.
    let route = problem.as_route();
    let fastest = if route.is_some() { nominal::solve(context, relay).best.solution } else { None };
    let nominal = fastest.as_ref().and_then(scored);
    let own = context.own.as_ref().and_then(scored);

    let describe_with_rivals = |outcome: &Outcome, solve_seconds: f64| Answer {
        nominal: nominal.clone(),
        own: own.clone(),
        solve_seconds,
        ..describe(context, outcome)
    };
    let answer_so_far = |snapshot: &Snapshot, seconds: f64| {
        let outcome =
            Outcome::new(snapshot.best.clone(), snapshot.bound, snapshot.iteration, Status::Stopped);
        describe_with_rivals(&outcome, seconds)
    };
    let road_of = |arc: usize| route.map_or(arc, |route| route.trip.roads[arc]);
    let views = Views { answer: &answer_so_far, road: &road_of };
    let Solved { outcome, fractional, best_rounding } =
        relay.watch(Some(&views), |monitor| by_method(context, &objective, monitor))?;

    let mut answer = describe_with_rivals(&outcome, relay.seconds());
    answer.fractional = fractional;
    answer.best_rounding = best_rounding.map(|solution| context.choice(&solution));
    if outcome.status == Status::Infeasible {
        answer.warn(relay.quietly(relay.limits, |monitor| problem.cause_of_none(monitor)));
    }
    if outcome.status == Status::Unbounded
        && let Some(cause) = problem.cause_of_no_bound()
    {
        answer.warn(cause);
    }
    if let Some(solution) = &outcome.best.solution {
        if let Some(caveat) = objective.caveat() {
            answer.warn(caveat.into());
        }
        if let Some(record) = &mut answer.record {
            record.outliers = record::outliers(context, solution, fastest.as_ref(), relay);
        }
    }
    Ok(answer)
}

fn by_method(context: &Context, objective: &Objective, monitor: &mut Monitor) -> Result<Solved, Error> {
    let question = context.question;
    if question.method == Method::Exact {
        return Ok(objective.solve(context, monitor)?.into());
    }
    let &Objective::Ellipsoid { omega } = objective else {
        let cause =
            error!(InvalidQuestion, "the model {} is solved by the method exact only", question.model.name());
        return Err(cause.remedy(Remedy::setting("method", "use it").to("exact")));
    };
    context.problem.solve_heuristically(Settings::of(question, omega), monitor)
}

/// A search's outcome as an answer, without its time and the solutions that it is compared with.
pub fn describe(context: &Context, outcome: &Outcome) -> Answer {
    let mut answer = Answer {
        status: outcome.status,
        solution: context.best_choice(&outcome.best),
        lower_bound: None,
        upper_bound: None,
        maximises: false,
        gap: None,
        omega: context.omega,
        confidence: context.promised_rate(),
        method: context.question.method,
        model: context.question.model,
        goal: context.question.goal,
        nominal: None,
        iterations: outcome.iterations,
        load_seconds: context.instance.load_seconds,
        solve_seconds: 0.0,
        warnings: Vec::new(),
        doubts: Vec::new(),
        fractional: Vec::new(),
        best_rounding: None,
        own: None,
        record: None,
        checked: None,
        legs: Vec::new(),
        departure: None,
    };
    answer.set_bound(outcome.bound);
    let mut warnings = context.warnings.clone();
    if let Some(solution) = &outcome.best.solution {
        if context.problem.goal().is_none() {
            answer.record = record::of(context, solution, outcome.best.value);
        }
        answer.legs = legs(context, &solution.items);
        warnings.extend(record::warnings(context, solution));
        warnings.extend(promises::warnings(&context.problem.promises(solution, None)));
    }
    for warning in warnings {
        answer.warn(warning);
    }
    answer
}

/// There are none unless the solution is a route with stops.
fn legs(context: &Context, arcs: &[usize]) -> Vec<Leg> {
    let Some(route) = context.problem.as_route().filter(|route| route.trip.has_stops()) else {
        return Vec::new();
    };
    let mut legs = Vec::new();
    let mut arcs_so_far = 0;
    for (leg, ends) in route.trip.legs(arcs).zip(route.trip.stops.windows(2)) {
        arcs_so_far += leg.len();
        let moments = context.costs().moments(leg);
        legs.push(Leg {
            from: route.network.nodes.ids[ends[0]].clone(),
            to: route.network.nodes.ids[ends[1]].clone(),
            arcs: leg.iter().map(|&arc| context.problem.item_ids(arc).id).collect(),
            mean: moments.mean,
            sd: moments.sd,
            allowance: context.allowance(&Solution::of(leg.to_vec())),
            mean_so_far: context.costs().moments(&arcs[..arcs_so_far]).mean,
            allowance_so_far: context.allowance(&Solution::of(arcs[..arcs_so_far].to_vec())),
        });
    }
    legs
}

/// The answer to a question that is known to have no solution, without a search.
pub fn impossible(context: &Context, cause: Message) -> Answer {
    let mut answer = describe(context, &Outcome::infeasible());
    answer.warn(cause);
    answer
}
