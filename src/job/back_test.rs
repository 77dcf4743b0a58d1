//! How solutions do on days that they were not fitted to.

use super::context::Context;
use super::distribution::summarise;
use super::models::Objective;
use super::progress::Relay;
use super::{Distribution, Instance, Prepared, nominal};
use crate::error::{Remedy, Result, ensure, error};
use crate::model::observations::Observations;
use crate::model::risk::Guarantee;
use crate::solve::outcome::{Outcome, Status};

/// Cantelli's Ω grows without limit as the confidence nears 1.
const HIGHEST_CONFIDENCE: f64 = 1.0 - 1e-9;

pub fn back_test(prepared: &Prepared, fraction: f64, relay: &mut Relay) -> Result<Distribution> {
    let instance = &prepared.instance;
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
    let past = Instance::new(instance.name.clone(), data, instance.question());
    let found = past
        .prepare(&prepared.question)
        .and_then(|past| fit_and_score(&past.context_with_risk()?, &tested, relay));
    let left_out = format!(
        "{unknown} of the costs have no observations in the fitted part and no mean of their own, so the fit leaves them out"
    );
    match found {
        found if unknown == 0 => found.map_err(|cause| cause.within("in the fitted part of the back-test")),
        Ok(mut found) => {
            found.verdict.cause.insert_str(0, &format!("{left_out}. "));
            Ok(found)
        }
        Err(cause) => Err(cause.within(&left_out)),
    }
}

fn fit_and_score(context: &Context, tested: &Observations, relay: &mut Relay) -> Result<Distribution> {
    let (question, omega) = (context.question, context.omega);
    let missing = || error!(NoSolution, "there is no solution to score");
    if !context.may_have_solution() {
        return Err(missing());
    }
    // Each fit is a label, an outcome, and the Ω of the allowance that goes with it.
    let has_cautious = question.guarantee == Guarantee::Normal;
    let by_mean = nominal::solve(context, relay);
    let robust = relay.quietly(relay.limits.shared_by(1 + usize::from(has_cautious)), |monitor| {
        Objective::new(context, question.model, question.budget, monitor)?.solve(context, monitor)
    })?;
    let own_objective = robust.best.value;
    let mut fits: Vec<(&str, Outcome, f64)> = vec![("robust", robust, omega), ("nominal", by_mean, omega)];
    if has_cautious {
        let cautious = Guarantee::Any.omega(context.confidence(omega).min(HIGHEST_CONFIDENCE), 1)?;
        let outcome = relay.quietly(relay.limits, |monitor| context.solve_exactly(cautious, monitor));
        fits.push(("distribution-free", outcome, cautious));
    }

    let (mut entries, mut totals) = (Vec::new(), Vec::new());
    for (label, outcome, allowed_at) in fits {
        let solution = outcome.best.solution.ok_or_else(missing)?;
        let label =
            format!("{label}{}", if outcome.status == Status::Optimal { "" } else { " (not proven)" });
        totals.push(context.totals(&solution.items, tested));
        entries.push((
            label,
            context.choice(&solution),
            context.costs().moments(&solution.items).objective(allowed_at),
        ));
    }
    entries[0].1.objective = own_objective;
    summarise(context, entries, &totals, false)
}
