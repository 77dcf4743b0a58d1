//! How solutions' costs are distributed, and how they do on days that they were not fitted to.

use serde::{Deserialize, Serialize};

use super::context::{Context, Problem};
use super::models::Objective;
use super::progress::Relay;
use super::{Choice, Instance, Question};
use crate::analysis::distribution::{
    bin_edges, breaks_promise, days_within, histogram, percentile, simulated_totals,
};
use crate::error::{Message, Remedy, Result, ensure, error};
use crate::math::random::Random;
use crate::model::risk::Guarantee;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Solution, Status};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    pub simulated: bool,
    pub days: usize,
    /// The share of days on which each allowance is meant to suffice.
    pub promised_rate: f64,
    pub bin_edges: Vec<f64>,
    /// The robust solution comes first.
    pub solutions: Vec<Performance>,
    /// Whether the first solution was late more often than chance explains.
    pub guarantee_fails: bool,
    pub verdict: Message,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Performance {
    pub label: String,
    pub solution: Choice,
    /// mean + Ω·sd, as fitted.
    pub allowance: f64,
    pub on_time_rate: f64,
    pub mean: f64,
    pub percentile_95: f64,
    pub worst: f64,
    /// The share of days in each bin.
    pub histogram: Vec<f64>,
}

/// Each entry is a label, a solution and its allowance; `totals` holds their costs day by day.
fn summarise(
    context: &Context,
    entries: Vec<(String, Choice, f64)>,
    totals: &[Vec<f64>],
    simulated: bool,
) -> Result<Distribution> {
    let first = entries.first().ok_or_else(|| error!(NoSolution, "there is no solution to score"))?;
    let (days, on_time, promised_rate) =
        (totals[0].len(), days_within(&totals[0], first.2), context.confidence(context.omega));
    let guarantee_fails = !simulated && breaks_promise(on_time, days, promised_rate);
    let percent = |rate: f64| format!("{:.1}%", 100.0 * rate);
    let record = format!(
        "The allowance held on {on_time} of {days} days ({}), against a promise of {}.",
        percent(on_time as f64 / days as f64),
        percent(promised_rate)
    );
    let verdict = match (simulated, guarantee_fails, context.question.guarantee) {
        (true, ..) => {
            format!("The data has no observations, so these are {days} days simulated with normal costs.")
        }
        (_, false, _) if on_time as f64 >= promised_rate * days as f64 => {
            format!("{record} The promise was kept.")
        }
        (_, false, _) => format!("{record} That is short of it, but within what chance explains."),
        (_, true, Guarantee::Any) => format!(
            "{record} Even the distribution-free guarantee fails, so these days differ from those it was fitted to."
        ),
        (_, true, _) => format!("{record} The normal guarantee fails on this data."),
    };
    let mut verdict = Message::from(verdict);
    let cautious =
        Remedy::setting("guarantee", "use the distribution-free one, which assumes no bell curve").to("any");
    verdict
        .remedies
        .extend((guarantee_fails && context.question.guarantee != Guarantee::Any).then_some(cautious));
    let bin_edges = bin_edges(totals);
    let performance =
        |((label, solution, allowance), totals): ((String, Choice, f64), &Vec<f64>)| Performance {
            label,
            solution,
            allowance,
            on_time_rate: days_within(totals, allowance) as f64 / days as f64,
            mean: totals.iter().sum::<f64>() / days as f64,
            percentile_95: percentile(totals, 0.95),
            worst: percentile(totals, 1.0),
            histogram: histogram(totals, &bin_edges),
        };
    let solutions = entries.into_iter().zip(totals).map(performance).collect();
    Ok(Distribution { simulated, days, promised_rate, bin_edges, solutions, guarantee_fails, verdict })
}

pub fn distribution(context: &Context, choices: &[(String, Choice)]) -> Result<Distribution> {
    let observations = context.instance.data.uncertainty().observations.as_ref();
    let (mut entries, mut totals) = (Vec::new(), Vec::new());
    for (label, choice) in choices {
        let items = context.solution(choice)?.items;
        let moments = context.costs().moments(&items);
        totals.push(match observations {
            Some(days) => context.totals(&items, days),
            // The same draws for each, so that differences are the solutions' own.
            None => simulated_totals(moments, &mut Random::new(context.question.seed)),
        });
        entries.push((label.clone(), choice.clone(), moments.objective(context.omega)));
    }
    summarise(context, entries, &totals, observations.is_none())
}

pub fn back_test(
    instance: &Instance,
    question: &Question,
    fraction: f64,
    relay: &mut Relay,
) -> Result<Distribution> {
    let uncertainty = instance.data.uncertainty();
    let all = uncertainty.observations.as_ref().ok_or_else(|| {
        error!(Missing, "a back-test needs observations").remedy(Remedy::file("samples", "add them"))
    })?;
    let (fitted, tested) = match &uncertainty.held_out {
        Some(held_out) => (all.clone(), held_out.clone()),
        None => {
            let split = (fraction * all.count as f64).round() as usize;
            ensure!(
                (2..all.count).contains(&split),
                InvalidQuestion,
                "fitting on {fraction} of {} observations must leave at least two to fit on and one to test on",
                all.count
            );
            (all.period(0..split), all.period(split..all.count))
        }
    };
    let (data, unknown) = instance.data.known_after(fitted);
    let past = instance.with_data(data);
    let left_out = format!(
        "{unknown} of the costs have no observations in the fitted part and no mean of their own, so the fit leaves them out"
    );
    let fit = Context::with(&past, question, true, |context| {
        let (mut entries, mut totals, plans) = (Vec::new(), Vec::new(), plans(context)?);
        for (done, plan) in plans.iter().enumerate() {
            let (solution, choice, status) = relay
                .quietly(relay.limits.shared_by(plans.len() - done), |monitor| plan.fit(context, monitor))?;
            let label =
                format!("{}{}", plan.label, if status == Status::Optimal { "" } else { " (not proven)" });
            totals.push(context.totals(&solution.items, &tested));
            let allowance = context.costs().moments(&solution.items).objective(plan.allowed_at);
            entries.push((label, choice, allowance));
        }
        summarise(context, entries, &totals, false)
    });
    match fit {
        fit if unknown == 0 => fit.map_err(|cause| cause.within("in the fitted part of the back-test")),
        Ok(mut found) => {
            found.verdict.cause.insert_str(0, &format!("{left_out}. "));
            Ok(found)
        }
        Err(cause) => Err(cause.within(&left_out)),
    }
}

/// A way to choose a solution, and the Ω of the allowance that goes with it.
struct Plan {
    label: &'static str,
    /// `None` for the question's own model.
    solved_at: Option<f64>,
    allowed_at: f64,
}

fn plans(context: &Context) -> Result<Vec<Plan>> {
    let mut plans = vec![
        Plan { label: "robust", solved_at: None, allowed_at: context.omega },
        Plan { label: "nominal", solved_at: Some(0.0), allowed_at: context.omega },
    ];
    if context.question.guarantee == Guarantee::Normal {
        let cautious = Guarantee::Any.omega(context.confidence(context.omega).min(1.0 - 1e-9), 1)?;
        plans.push(Plan { label: "distribution-free", solved_at: Some(cautious), allowed_at: cautious });
    }
    Ok(plans)
}

impl Plan {
    fn fit(&self, context: &Context, monitor: &mut Monitor) -> Result<(Solution, Choice, Status)> {
        let missing = || error!(NoSolution, "there is no solution to score");
        if matches!(&context.problem, Problem::Route(_, trip) if !trip.is_possible()) {
            return Err(missing());
        }
        let objective = match self.solved_at {
            Some(omega) => Objective::Ellipsoid(omega),
            None => Objective::new(context, context.question.model, context.question.budget, monitor)?,
        };
        let outcome = objective.solve(context, monitor)?;
        let solution = outcome.best.solution.ok_or_else(missing)?;
        let mut choice = context.choice(&solution);
        if self.solved_at.is_none() {
            choice.objective = outcome.best.value;
        }
        Ok((solution, choice, outcome.status))
    }
}
