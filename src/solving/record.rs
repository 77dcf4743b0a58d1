//! How an answer did on the days that it was fitted to.

use surefoot_model::ProblemKind;
use surefoot_model::daily::Daily;
use surefoot_model::error::{Message, Remedy, quoted};
use surefoot_model::math::linalg::sum_at;
use surefoot_model::question::Model;
use surefoot_model::tail::{Tail, worst_days};
use surefoot_model::words::percent;
use surefoot_solve::analysis::days;
use surefoot_solve::analysis::distribution::{self, days_within, percentile};
use surefoot_solve::monitor::Limits;
use surefoot_solve::outcome::{Incumbent, Solution, Status};

use super::answer::{Outliers, Record};
use super::context::Context;
use super::free_flow;
use super::progress::Relay;

/// The quantile's route is only a comparison, so it must not hold up the answer.
const NODES: usize = 8;
const MOST_VALUES: usize = 3_000_000;

pub fn of(context: &Context, solution: &Solution, objective: f64) -> Option<Record> {
    let daily = context.daily()?;
    let totals = solution.totals(daily);
    let is_cost = !matches!(context.question.model, Model::Regret | Model::RelativeRegret);
    let allowance = if is_cost { objective } else { context.allowance(solution) };
    let mean = totals.iter().sum::<f64>() / totals.len() as f64;
    let percentile_95 = percentile(&totals, 0.95);
    // The two indices measure a journey, and mean nothing for a model.
    let is_model = context.instance.kind() == ProblemKind::Program;
    let free_flow = if is_model { None } else { free_flow::of(context, &solution.items) };
    let ratio = |part: f64, whole: f64| Some(part / whole).filter(|ratio| whole > 0.0 && ratio.is_finite());
    Some(Record {
        days: totals.len(),
        calendar_days: daily.days.calendar_days(),
        has_hours: !daily.days.by_hour().is_empty(),
        allowance,
        within: days_within(&totals, allowance),
        percentile_95,
        free_flow: free_flow.unwrap_or_else(|| percentile(&totals, 0.0)),
        buffer_index: ratio(percentile_95 - mean, mean).filter(|_| !is_model),
        planning_time_index: free_flow.and_then(|free_flow| ratio(percentile_95, free_flow)),
        outliers: None,
        drift: drift(daily, solution).map(|drift| drift.change),
    })
}

struct Drift {
    change: f64,
    /// The first observation of the second half.
    middle: usize,
}

fn drift(daily: Daily, solution: &Solution) -> Option<Drift> {
    let totals = solution.totals(daily);
    let calendar = daily.days.calendar();
    let by_day: Vec<f64> = calendar.iter().map(|day| sum_at(&totals, day) / day.len() as f64).collect();
    Some(Drift { change: days::drift(&by_day)?, middle: calendar[calendar.len() / 2][0] })
}

fn drift_warning(context: &Context, solution: &Solution) -> Option<Message> {
    let daily = context.daily()?;
    let Drift { change, middle } = drift(daily, solution)?;
    let date = daily.days.times.get(middle).and_then(|time| time.date.as_ref());
    // A date such as 01/02/2024 may have been read the other way round, so it is given as it was written.
    let label = daily.days.label(middle);
    let day = date.filter(|date| label.starts_with(*date)).unwrap_or(&label);
    let maximises = context.instance.data.maximises();
    let [way, effect] = if (change > 0.0) != maximises { ["more", "too low"] } else { ["less", "too high"] };
    let [verb, figure] = if maximises { ["gained", "a floor"] } else { ["cost", "an allowance"] };
    let warning = format!(
        "The record drifts: from {} on, the answer typically {verb} {} {way} than before. If that lasts, {figure} from all the days is {effect}.",
        quoted(day),
        percent(change.abs())
    );
    Some(warning.into())
}

pub fn outliers(
    context: &Context,
    solution: &Solution,
    nominal: Option<&Solution>,
    relay: &mut Relay,
) -> Option<Outliers> {
    if context.question.model != Model::Ellipsoid || context.omega == 0.0 {
        return None;
    }
    let daily = context.daily()?;
    let find = |suspect: &Solution| distribution::outliers(&daily.totals(&suspect.items));
    let avoided = nominal.filter(|&nominal| nominal != solution).and_then(find);
    let of_nominal = avoided.is_some();
    let (days, share) = avoided.or_else(|| find(solution))?;
    let days = days.into_iter().map(|day| daily.days.label(day)).collect();
    let mut outliers = Outliers { days, share, of_nominal, by_quantile: None, proven: false };

    if let Some(route) = context.problem.as_route()
        && nominal.is_some()
        && route.trip.costs.len() * daily.days.count <= MOST_VALUES
    {
        let tail = Tail::quantile(daily.days.count, context.level());
        let mut known = Incumbent::none();
        known.offer(tail.value(&daily.totals(&solution.items)), solution.clone());
        let limits = Limits { iterations: Some(NODES), ..relay.limits };
        let outcome =
            relay.quietly(limits, |monitor| context.problem.solve_tail(daily, tail, known, monitor));
        outliers.by_quantile = context.best_choice(&outcome.best);
        outliers.proven = outcome.status == Status::Optimal;
    }
    Some(outliers)
}

/// If the measure is only the largest total, the number of observations from which it is more than that.
fn count_beyond_the_worst(tail: Tail, confidence: f64) -> Option<usize> {
    // The limits are often whole numbers, which rounding must not move.
    const ROUNDING: f64 = 1e-6;
    match tail {
        // The rank ⌈(N + 1)·P⌉ is below N once N ≥ (1 + P) / (1 − P).
        Tail::Quantile { late: 0 } => {
            Some(((1.0 + confidence) / (1.0 - confidence) - ROUNDING).ceil() as usize)
        }
        // The mean is over more than one total once N·(1 − P) > 1.
        Tail::Mean { .. } if tail.averaged() == Some(1) => {
            Some((1.0 / (1.0 - confidence) + ROUNDING).ceil() as usize)
        }
        _ => None,
    }
}

/// Where the observations say less than an answer or its record needs.
pub fn warnings(context: &Context, solution: &Solution) -> Vec<Message> {
    let items = &solution.items;
    let mut warnings = warnings_of_counting(context, items);
    warnings.extend(gap_warning(context, items));
    warnings.extend(drift_warning(context, solution));
    warnings.extend(free_flow::warning(context, items));
    warnings
}

/// Where the observations say less than a model that counts days takes them to.
fn warnings_of_counting(context: &Context, items: &[usize]) -> Vec<Message> {
    let Some((daily, tail)) = context.counted() else { return Vec::new() };
    let count = daily.days.count;
    let confidence = context.level();
    let mut warnings = Vec::new();
    if Tail::rank(count, confidence) > count {
        let [asked, covered] =
            [confidence, count as f64 / (count + 1) as f64].map(|rate| (1e5 * rate).floor() / 1e3);
        let warning = format!(
            "Too few observations ({count}) for a confidence of {asked}%: the answer allows for the worst of them, which covers a further one {covered:.1}% of the time."
        );
        warnings.push(
            Message::from(warning).remedy(Remedy::setting("confidence", "ask for less, or add observations")),
        );
    } else if let Some(needed) = count_beyond_the_worst(tail, confidence) {
        let worst = match context.problem.goal() {
            Some(_) => "of each link".to_owned(),
            None => quoted(&daily.days.label(worst_days(&daily.totals(items), 1)[0])),
        };
        let warning = format!(
            "With {count} observations, the worst single one ({worst}) decides the allowance, so one incident can change the answer. At this confidence that is so with fewer than {needed}."
        );
        warnings.push(
            Message::from(warning).remedy(Remedy::setting("confidence", "ask for less, or add observations")),
        );
    }
    warnings
}

fn gap_warning(context: &Context, items: &[usize]) -> Option<Message> {
    let daily =
        context.daily().filter(|_| context.has_allowance() || context.question.model.counts_days())?;
    let count = daily.days.count;
    let (gaps, item) = items.iter().map(|&item| (daily.gaps(item), item)).max()?;
    let id = quoted(&context.problem.item_ids(item).id);
    // With so many gaps, a cost's worst days are likely to be among them, and so is its correlation with the others.
    (4 * gaps >= count).then(|| {
        format!("The answer uses {id}, which has no value in {gaps} of the {count} observations. A gap counts as the mean, so it looks steadier than it may be.").into()
    })
}
