//! How solutions do on days that they were not fitted to.

use surefoot_model::error::{Error, ErrorKind, error};
use surefoot_model::observations::Observations;
use surefoot_model::risk::Guarantee;
use surefoot_solve::outcome::{Outcome, Status};

use super::distribution::{Distribution, Entry, Scored, summarise};
use super::folds::{FITTED, Fold, SAME_DAY, folds};
use crate::choice::Choice;
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::objective::Objective;
use crate::solving::prepared::{Prepared, Watched};
use crate::solving::progress::Relay;
use crate::solving::{check, nominal};

/// Cantelli's Ω grows without limit as the confidence nears 1.
const HIGHEST_CONFIDENCE: f64 = 1.0 - 1e-9;

impl Prepared {
    /// Fits on this first fraction of the observations and scores on the rest, or fits on all and scores
    /// on the test observations if there are any.
    pub fn back_test(&self, fraction: f64) -> Result<Distribution, Error> {
        self.watched(&mut |_| true).back_test(fraction)
    }

    /// The same, with the rest cut into `periods`. Each is scored after a new fit on all that came before it.
    pub fn rolling_back_test(&self, fraction: f64, periods: usize) -> Result<Distribution, Error> {
        self.watched(&mut |_| true).rolling_back_test(fraction, periods)
    }
}

impl Watched<'_> {
    /// See [`Prepared::back_test`].
    pub fn back_test(self, fraction: f64) -> Result<Distribution, Error> {
        self.rolling_back_test(fraction, 1)
    }

    /// See [`Prepared::rolling_back_test`].
    pub fn rolling_back_test(mut self, fraction: f64, periods: usize) -> Result<Distribution, Error> {
        back_test(self.prepared, fraction, periods, &mut self.relay).in_sense(self.prepared.maximises())
    }
}

/// The periods share the time limit.
fn back_test(
    prepared: &Prepared,
    fraction: f64,
    periods: usize,
    relay: &mut Relay,
) -> Result<Distribution, Error> {
    let folds = folds(prepared, fraction, periods)?;
    let period_count = folds.len();
    let whole = prepared.context()?;
    let own = whole.own.as_ref().map(|own| whole.choice(own));
    let limits = relay.limits;
    let mut entries: Vec<Entry> = Vec::new();
    let mut checked = Vec::new();
    let mut left_out = None;
    let mut has_seen_a_day = false;
    for (done, fold) in folds.enumerate() {
        let Fold { past, tested, unknown, shares_a_day } = fold?;
        has_seen_a_day |= shares_a_day;
        if unknown > 0 && left_out.is_none() {
            left_out = Some(format!(
                "{unknown} of the {} have no observations in the fitted part and no mean of their own, so the fit leaves them out",
                what_is_observed(prepared)
            ));
        }
        relay.limits = limits.shared_by(period_count - done);
        let scored =
            past.context_to_score().and_then(|past| fit_and_score(&past, own.as_ref(), &tested, relay));
        let scored = scored.map_err(|cause| cause.within(left_out.as_deref().unwrap_or(FITTED)))?;
        checked.extend(with_checked_allowance(&past, &scored[0].solution, &tested, relay));
        entries = if done == 0 {
            scored
        } else {
            entries.into_iter().zip(scored).map(|(earlier, later)| earlier.followed_by(later)).collect()
        };
    }
    let mut found = summarise(&whole, entries, Scored::Unseen)?;
    if checked.len() == period_count
        && let Some(entry) = checked.into_iter().reduce(Entry::followed_by)
    {
        found.checked = summarise(&whole, vec![entry], Scored::Unseen)?.solutions.pop().map(Box::new);
    }
    if let Some(left_out) = left_out {
        found.verdict.cause.insert_str(0, &format!("{left_out}. "));
    }
    if has_seen_a_day {
        found.verdict.cause.insert_str(0, &format!("{SAME_DAY} "));
    }
    Ok(found)
}

/// Scores a fitted solution against the allowance that a check on the fitted days gives it.
fn with_checked_allowance(
    past: &Prepared,
    choice: &Choice,
    tested: &Observations,
    relay: &mut Relay,
) -> Option<Entry> {
    let context = past.context_to_score().ok()?;
    if past.question.check == Some(false) || context.problem.goal().is_some() || !context.has_allowance() {
        return None;
    }
    let checked = relay.unseen(relay.limits, |relay| check::checked(past, choice, relay)).ok()?;
    let solution = context.problem.numbered(choice).ok()?;
    let totals = solution.totals(context.problem.daily(tested));
    Some(Entry::new(&context, "checked", &solution, checked.allowance, totals, Some(tested)))
}

fn what_is_observed(prepared: &Prepared) -> &'static str {
    if prepared.pricing.has_same_days() {
        "costs and demands"
    } else if prepared.instance.profile().has_demand_history {
        "demands"
    } else {
        "costs"
    }
}

fn no_solution() -> Error {
    error!(NoSolution, "there is no solution to score")
}

fn fit_and_score(
    context: &Context,
    own: Option<&Choice>,
    tested: &Observations,
    relay: &mut Relay,
) -> Result<Vec<Entry>, Error> {
    if !context.problem.may_have_solution() {
        return Err(no_solution());
    }
    let question = context.question;
    let has_cautious = question.guarantee == Guarantee::Normal
        && !question.model.counts_days()
        && context.problem.goal().is_none();
    let by_mean = nominal::solve(context, relay);
    let limits = relay.limits.shared_by(if has_cautious { 2 } else { 1 });
    let robust =
        relay.quietly(limits, |monitor| Objective::of_question(context, monitor)?.solve(context, monitor))?;
    if robust.status == Status::Infeasible {
        let cause = relay.quietly(relay.limits, |monitor| context.problem.cause_of_none(monitor));
        return Err(Error::of(ErrorKind::NoSolution, cause));
    }

    let mut entries = vec![
        score(context, "robust", &robust, None, tested)?,
        score(context, "nominal", &by_mean, None, tested)?,
    ];
    entries[0].solution.objective = robust.best.value;
    if has_cautious {
        let omega = Guarantee::Any.omega(context.confidence(context.omega).min(HIGHEST_CONFIDENCE), 1)?;
        let cautious = relay.quietly(relay.limits, |monitor| context.solve_exactly(omega, monitor));
        entries.push(score(context, "distribution-free", &cautious, Some(omega), tested)?);
    }
    // The user's route may use an arc that the fit does not know yet.
    if let Some(own) = own.and_then(|own| context.problem.numbered(own).ok()) {
        let totals = context.problem.daily(tested).totals(&own.items);
        entries.push(Entry::new(context, "own", &own, context.allowance(&own), totals, Some(tested)));
    }
    Ok(entries)
}

/// Scores a fitted solution on the tested days. `omega` is given where the allowance is not the question's own.
fn score(
    context: &Context,
    label: &str,
    outcome: &Outcome,
    omega: Option<f64>,
    tested: &Observations,
) -> Result<Entry, Error> {
    let solution = outcome.best.solution.as_ref().ok_or_else(no_solution)?;
    let items = &solution.items;
    let allowance = match omega {
        Some(omega) => solution.moments(context.costs()).objective(omega),
        None => context.allowance(solution),
    };
    let daily = context.problem.daily(tested);
    Ok(Entry {
        is_unproven: outcome.status != Status::Optimal,
        blind_days: daily.blind_days(items),
        ..Entry::new(context, label, solution, allowance, solution.totals(daily), Some(tested))
    })
}
