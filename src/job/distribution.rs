//! How solutions' costs are distributed, and whether their allowances hold.

use serde::{Deserialize, Serialize};

use super::Choice;
use super::context::Context;
use crate::analysis::distribution::{
    bin_edges, breaks_promise, days_within, histogram, percentile, simulated_totals,
};
use crate::error::{Message, Remedy, Result, error};
use crate::math::random::Random;
use crate::model::risk::Guarantee;

/// Solutions' total costs over many days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The days are drawn from a normal distribution, since there are no observations.
    pub simulated: bool,
    /// The number of days.
    pub days: usize,
    /// The share of days on which each allowance is meant to suffice.
    pub promised_rate: f64,
    /// The edges of the histograms' bins, of which there is one fewer.
    pub bin_edges: Vec<f64>,
    /// The robust solution comes first.
    pub solutions: Vec<Performance>,
    /// Whether the first solution was late more often than chance explains.
    pub guarantee_fails: bool,
    /// That finding in words.
    pub verdict: Message,
}

/// How one solution did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Performance {
    /// What it is, such as `robust` or `nominal`.
    pub label: String,
    /// The solution, with its figures as fitted.
    pub solution: Choice,
    /// mean + Ω·sd, as fitted.
    pub allowance: f64,
    /// The share of days on which the allowance sufficed.
    pub on_time_rate: f64,
    /// The mean of the days' totals.
    pub mean: f64,
    /// The total that 95% of the days stay under.
    pub percentile_95: f64,
    /// The largest total.
    pub worst: f64,
    /// The share of days in each bin.
    pub histogram: Vec<f64>,
}

/// Each entry is a label, a solution and its allowance; `totals` holds their costs day by day.
pub fn summarise(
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

pub fn of_choices(context: &Context, choices: &[(&str, &Choice)]) -> Result<Distribution> {
    let observations = context.instance.data.uncertainty().observations.as_ref();
    let (mut entries, mut totals) = (Vec::new(), Vec::new());
    for &(label, choice) in choices {
        let items = context.solution(choice)?.items;
        let moments = context.costs().moments(&items);
        totals.push(match observations {
            Some(days) => context.totals(&items, days),
            // The same draws for each, so that differences are the solutions' own.
            None => simulated_totals(moments, &mut Random::new(context.question.seed)),
        });
        entries.push((label.to_owned(), choice.clone(), moments.objective(context.omega)));
    }
    summarise(context, entries, &totals, observations.is_none())
}
