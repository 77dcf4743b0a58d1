//! Rows with times of their own that belong to one observation, as the legs of a journey do.

use std::ops::Range;

use surefoot_model::error::{Message, Remedy};
use surefoot_model::names::Named;
use surefoot_model::observations::{Observations, Time};

use crate::Reading;
use crate::plan::{Repeats, Times};
use crate::table::Table;

/// After a pause of more minutes than this, a row starts another round.
const LONGEST_PAUSE: u16 = 180;

/// The runs of observations in which `goes_on` lets each follow the one before it.
fn runs(count: usize, mut goes_on: impl FnMut(&Range<usize>) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in 0..count {
        match runs.last_mut() {
            Some(run) if goes_on(run) => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}

fn by_day(times: &[Time]) -> Vec<Range<usize>> {
    runs(times.len(), |run| times[run.end].date.is_some() && times[run.end].date == times[run.start].date)
}

/// A round ends with its day, with a long pause, or when something is observed again.
fn by_round(observations: &Observations) -> Vec<Range<usize>> {
    let times = &observations.times;
    // For each observation, the latest earlier one that has a value of the same thing.
    let mut latest_shared = vec![None; observations.count];
    for variable in 0..observations.variables() {
        let mut earlier = None;
        for (at, _) in observations.series(variable).iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            latest_shared[at] = latest_shared[at].max(earlier.replace(at));
        }
    }
    runs(times.len(), |run| {
        let (last, next) = (&times[run.end - 1], &times[run.end]);
        let is_soon =
            next.minute.zip(last.minute).is_none_or(|(next, last)| next.abs_diff(last) <= LONGEST_PAUSE);
        next.date == last.date && is_soon && latest_shared[run.end] < Some(run.start)
    })
}

/// Each run becomes one observation at its first time, with the sum or else the mean of its values.
fn merge(observations: &mut Observations, runs: &[Range<usize>], adds_up: bool) {
    let mut values = Vec::with_capacity(runs.len() * observations.variables());
    for variable in 0..observations.variables() {
        for run in runs {
            let seen = observations.series(variable)[run.clone()].iter().filter(|value| !value.is_nan());
            let (count, sum) = (seen.clone().count(), seen.sum::<f64>());
            values.push(match count {
                0 => f64::NAN,
                _ if adds_up => sum,
                _ => sum / count as f64,
            });
        }
    }
    let times = runs.iter().map(|run| observations.times[run.start].clone()).collect();
    *observations = Observations { count: runs.len(), values, times };
}

pub fn follow_plan(table: &Table, observations: &mut Observations, reading: &mut Reading) {
    let plan = table.plan();
    if observations.times.is_empty() {
        return;
    }
    let runs = match plan.times {
        Some(Times::Exact) => return,
        Some(Times::Day) => by_day(&observations.times),
        Some(Times::Round) => by_round(observations),
        None => return ask(table, observations, reading),
    };
    merge(observations, &runs, plan.repeats == Some(Repeats::Sum));
}

/// Where most of the values are lacking at each time, the times are likely each row's own.
fn ask(table: &Table, observations: &Observations, reading: &mut Reading) {
    let count = observations.count;
    let filled: Vec<usize> =
        (0..observations.variables()).map(|variable| observations.observed(variable).count()).collect();
    let room = count * filled.iter().filter(|&&seen| seen > 0).count();
    if 3 * filled.iter().sum::<usize>() > 2 * room
        || observations.times.iter().all(|time| time.minute.is_none())
    {
        return;
    }
    let (days, rounds) = (by_day(&observations.times), by_round(observations));
    let are_fewer = |runs: &[Range<usize>]| 3 * runs.len() <= 2 * count;
    let remedies = match () {
        () if reading.is_demand && are_fewer(&days) => vec![
            Remedy::plan("times", "day", "add up each day's rows"),
            Remedy::plan("repeats", "sum", "").further(),
        ],
        () if !are_fewer(&rounds) => return,
        () if rounds == days => vec![Remedy::plan("times", "day", "take each day's rows together")],
        () => vec![
            Remedy::plan("times", "round", "take the rows of each journey or round together"),
            Remedy::plan("times", "day", "average each day's rows"),
        ],
    };
    reading.decide(table, "times", Times::Exact.name(), "rows with different times need not belong together");
    let doubt = Message::from(format!(
        "its {count} different times are each one observation, and most have values for only some ids."
    ));
    reading.doubt(doubt.asks("Which rows belong together?", "Only those of one time").remedies(remedies));
}
