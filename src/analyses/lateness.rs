//! The days on which a solution was late, and the arcs or links that made it so.

use serde::{Deserialize, Serialize};
use surefoot_model::daily::Daily;
use surefoot_model::error::{Error, ensure};
use surefoot_model::question::Model;
use surefoot_model::tail::worst_days;
use surefoot_solve::analysis::distribution::{days_within, percentile};
use surefoot_solve::outcome::Solution;

use crate::choice::{Choice, ItemIds};
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::prepared::Prepared;

const MOST_DAYS: usize = 1000;

/// A solution's bad days: those beyond its allowance, or those that [`Model::Cvar`]
/// averages, and at least the worst one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lateness {
    /// The solution's objective, or mean + Ω·sd under a model of regret.
    pub allowance: f64,
    /// The worst first, and up to 1,000 of them.
    pub days: Vec<BadDay>,
    /// Each arc or link, in the solution's order.
    pub delays: Vec<Delay>,
}

/// One bad day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BadDay {
    /// Its date or other label, or else its number.
    pub label: String,
    /// The solution's total.
    pub total: f64,
    /// The position in [`Lateness::delays`] of the arc or link that was farthest above its mean.
    pub cause: usize,
    /// How far that was.
    pub delay: f64,
}

/// What an arc or a link added on the bad days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delay {
    /// The arc's id, or for a link its client's.
    pub id: String,
    /// The tail, or the centre.
    pub from: String,
    /// The head, or the client.
    pub to: String,
    /// Its mean cost on all days.
    pub mean: f64,
    /// How far above that it was on the bad days, on average.
    pub delay: f64,
    /// Its part of all the delays. Under [`Model::Quantile`] a delay is measured from the median, and each bad day
    /// counts equally, however late it was.
    pub share: f64,
}

/// A delay stays positive, as the shortfall of a gain.
impl Mirror for Lateness {
    fn mirror(&mut self) {
        self.allowance.mirror();
        for day in &mut self.days {
            day.total.mirror();
        }
        for delay in &mut self.delays {
            delay.mean.mirror();
        }
    }
}

/// A solution's bad days, the worst first.
pub fn bad_days(context: &Context, daily: Daily, solution: &Solution) -> Vec<usize> {
    let totals = solution.totals(daily);
    let late = totals.len() - days_within(&totals, context.allowance(solution));
    let averaged = context.counted().and_then(|(_, tail)| tail.averaged());
    worst_days(&totals, averaged.unwrap_or(late).max(1))
}

/// Each item's part of the delay on these days. The parts sum to 1, or are all 0 if there was no delay.
pub fn delay_shares(context: &Context, daily: Daily, items: &[usize], days: &[usize]) -> Vec<f64> {
    let parts = if context.question.model == Model::Quantile {
        parts_by_day(daily, items, days)
    } else {
        let delay = |&item: &usize| days.iter().map(|&day| daily.cost(item, day) - daily.mean(item)).sum();
        items.iter().map(delay).collect()
    };
    let whole: f64 = parts.iter().sum();
    parts.iter().map(|part| if whole > 0.0 { part / whole } else { 0.0 }).collect()
}

/// The quantile counts late days and ignores how late they were. So each day has one unit to share among the items
/// that were above their median. A mean would not do, since one incident lifts it above every other day.
pub fn parts_by_day(daily: Daily, items: &[usize], days: &[usize]) -> Vec<f64> {
    let medians: Vec<f64> = items.iter().map(|&item| percentile(&daily.totals(&[item]), 0.5)).collect();
    let mut parts = vec![0.0; items.len()];
    for &day in days {
        let delay = |(&item, median): (&usize, &f64)| (daily.cost(item, day) - median).max(0.0);
        let delays: Vec<f64> = items.iter().zip(&medians).map(delay).collect();
        let total: f64 = delays.iter().sum();
        if total > 0.0 {
            for (part, delay) in parts.iter_mut().zip(delays) {
                *part += delay / total;
            }
        }
    }
    parts
}

impl Prepared {
    /// The observations on which a solution did worst, and why.
    pub fn lateness(&self, solution: &Choice) -> Result<Lateness, Error> {
        let context = self.context_with_risk()?;
        ensure!(
            context.problem.goal().is_none(),
            InvalidQuestion,
            "the late days are those of the goal total"
        );
        let daily = context.problem.daily(context.days_for("finding the late days")?);
        let numbered = context.problem.numbered(solution)?;
        let totals = numbered.totals(daily);
        // The costs of opening follow the links, and never make a day late.
        let items = &numbered.items[..solution.arcs.len() + solution.assignment.len() + solution.items.len()];
        let bad = if items.is_empty() { Vec::new() } else { bad_days(&context, daily, &numbered) };

        let rise = |item: usize, day: usize| daily.cost(item, day) - daily.mean(item);
        let describe = |&day: &usize| {
            let rises = items.iter().map(|&item| rise(item, day)).enumerate();
            let (cause, delay) = rises.max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
            BadDay { label: daily.days.label(day), total: totals[day], cause, delay }
        };
        let delay = |(&item, share): (&usize, f64)| {
            let ItemIds { id, from, to } = context.problem.item_ids(item);
            let delay = bad.iter().map(|&day| rise(item, day)).sum::<f64>() / bad.len() as f64;
            Delay { id, from, to, mean: daily.mean(item), delay, share }
        };
        let lateness = Lateness {
            allowance: context.allowance(&numbered),
            days: bad.iter().take(MOST_DAYS).map(describe).collect(),
            delays: items.iter().zip(delay_shares(&context, daily, items, &bad)).map(delay).collect(),
        };
        Ok(lateness.in_sense(self.maximises()))
    }
}
