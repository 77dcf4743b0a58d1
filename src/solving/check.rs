//! The checked allowance, by cross-validation.
//!
//! An objective is too low where the solution was chosen on the same days that measure it: among many similar
//! solutions, the one that was lucky wins. So the days are cut into folds. For each fold a solution is chosen on the
//! other days, and its costs on the fold are kept. The checked allowance is the quantile of all those costs.

use std::sync::Arc;

use surefoot_model::error::{Error, Remedy, ensure, error};
use surefoot_model::observations::Observations;
use surefoot_model::question::Method;
use surefoot_model::risk::Guarantee;
use surefoot_model::sites::Goal;
use surefoot_model::tail::Tail;
use surefoot_solve::analysis::days::covering_total;
use surefoot_solve::analysis::distribution::days_within;
use surefoot_solve::monitor::Limits;
use surefoot_solve::outcome::Status;

use super::answer::Checked;
use super::context::Context;
use super::objective::Objective;
use super::prepared::{Prepared, Watched};
use super::progress::Relay;
use crate::choice::Choice;
use crate::sense::Mirror;

const FOLDS: usize = 10;
/// A fold's search ends after so many nodes, unless the question has a limit of its own.
const NODES: usize = 200;
/// A check that nobody asked for takes no more than so many seconds.
const SECONDS: f64 = 3.0;
/// The checked allowance replaces the objective if they differ by this fraction of it, or by so many of its sds.
const NOTICEABLE_FRACTION: f64 = 0.01;
const NOTICEABLE_SDS: f64 = 0.25;
/// So large a share of gaps flatters the totals, since a gap counts as the mean.
const MANY_GAPS: f64 = 0.1;
/// A smaller fraction is rounding.
const ROUNDING: f64 = 1e-9;
const FEATURE: &str = "checking an allowance";

#[derive(Clone)]
struct Fold {
    others: Prepared,
    left_out: Arc<Observations>,
}

/// Each fold is a run of whole days. It is made when it is asked for, since it holds a copy of the data.
fn folds(prepared: &Prepared) -> Result<impl ExactSizeIterator<Item = Result<Fold, Error>> + use<>, Error> {
    let mut prepared = prepared.in_force()?.with_edits_observed()?;
    // A cost can be left with too few values for an sd. The fold's days still show what choosing it costs.
    if prepared.instance.data.uncertainty().observations.is_some() {
        prepared.question.cv.get_or_insert(0.0);
    }
    let all = prepared.pricing.priced.days(&prepared.instance.data, FEATURE)?;
    ensure!(all.count > 1, Missing, "one observation leaves none to check it on");
    let mut days = all.calendar();
    if days.len() == 1 {
        days = (0..all.count).map(|observation| vec![observation]).collect();
    }
    let count = days.len().min(FOLDS);
    Ok((0..count).map(move |fold| {
        let all = prepared.pricing.priced.days(&prepared.instance.data, FEATURE)?;
        let [first, end] = [fold, fold + 1].map(|edge| days.len() * edge / count);
        let (others, _) = prepared.knowing(all.select(&[&days[..first], &days[end..]].concat().concat()))?;
        Ok(Fold { others, left_out: Arc::new(all.select(&days[first..end].concat())) })
    }))
}

/// The costs of the folds' solutions on the days that they left out.
#[derive(Default)]
struct Unseen {
    /// For each of [`Problem::checked_costs`](crate::kinds::Problem::checked_costs), the values of each day.
    series: Vec<Vec<Vec<f64>>>,
    unproven_folds: usize,
    blind_observations: f64,
    /// The solution of each fold that has one.
    solutions: Vec<Choice>,
}

impl Unseen {
    /// A fold without a solution adds nothing. No search starts from the answer, which has seen every day.
    fn add(&mut self, fold: &Fold, limits: Limits, relay: &mut Relay) -> Result<(), Error> {
        let context = fold.others.context()?;
        if !context.problem.may_have_solution() {
            return Ok(());
        }
        let outcome = relay
            .quietly(limits, |monitor| Objective::of_question(&context, monitor)?.solve(&context, monitor))?;
        let Some(solution) = &outcome.best.solution else { return Ok(()) };
        let costs = context.problem.checked_costs(solution, &fold.left_out);
        if costs.is_empty() {
            return Ok(());
        }
        self.series.resize(costs.len(), Vec::new());
        let calendar = fold.left_out.calendar();
        for (days, costs) in self.series.iter_mut().zip(costs) {
            days.extend(calendar.iter().map(|day| day.iter().map(|&at| costs[at]).collect()));
        }

        self.solutions.push(context.problem.named(solution));
        self.unproven_folds += usize::from(outcome.status != Status::Optimal);
        self.blind_observations += context.problem.daily(&fold.left_out).blind_days(&solution.items);
        Ok(())
    }

    /// The folds are solved exactly, so their costs flatter a heuristic's answer. This is how far its objective lies
    /// above that of the best of their solutions.
    fn shortfall(&self, context: &Context, answer: &Choice) -> f64 {
        if context.question.method == Method::Exact {
            return 0.0;
        }
        let solutions = self.solutions.iter().filter_map(|own| context.problem.numbered(own).ok());
        solutions.map(|own| answer.objective - context.choice(&own).objective).fold(0.0, f64::max)
    }
}

fn check(
    prepared: &Prepared,
    solution: &Choice,
    mut folds: impl ExactSizeIterator<Item = Result<Fold, Error>>,
    relay: &mut Relay,
) -> Result<Checked, Error> {
    let context = prepared.context()?;
    let is_asked_for = context.question.check == Some(true);
    let iterations = relay.limits.iterations.or(Some(NODES));
    let limits = Limits { iterations, ..relay.limits }.lasting((!is_asked_for).then_some(SECONDS));
    let count = folds.len();
    let mut unseen = Unseen::default();
    let mut fault = error!(NoSolution, "too many of the fits on fewer days have no solution");
    for done in 0..count {
        if relay.quietly(limits, |monitor| monitor.must_end()) {
            fault = error!(Other, "the run ended first")
                .remedy(Remedy::setting("check", "give it time of its own"));
            break;
        }
        let Some(fold) = folds.next() else { break };
        if let Err(error) = fold.and_then(|fold| unseen.add(&fold, limits.shared_by(count - done), relay)) {
            fault = error;
        }
    }
    if 2 * unseen.solutions.len() <= count {
        return Err(fault);
    }

    let ignores_risk = context.omega == 0.0 && context.question.model.risk_weight(0.0).is_some();
    let confidence = if ignores_risk { context.question.confidence } else { context.level() };
    let mut allowances: Vec<f64> =
        unseen.series.iter().map(|days| covering_total(days, confidence)).collect();
    let observations = unseen.series[0].concat().len();
    let all = context.days_for(FEATURE)?;
    let calendar_days = unseen.series[0].len().min(all.calendar_days());
    let allowance = allowances.pop().unwrap_or_default() + unseen.shortfall(&context, solution);
    let own_costs = context.problem.checked_costs(&context.problem.numbered(solution)?, all);
    let mut checked = Checked {
        allowance,
        within: own_costs.last().map_or(0, |costs| days_within(costs, allowance)),
        confidence,
        stops: allowances,
        observations,
        calendar_days,
        has_enough_days: Tail::rank(calendar_days, confidence) <= calendar_days,
        proven: unseen.unproven_folds == 0,
        gaps: unseen.blind_observations / observations as f64,
        replaces_objective: false,
    };
    checked.replaces_objective = replaces_objective(&context, solution, &checked);
    Ok(checked)
}

fn replaces_objective(context: &Context, solution: &Choice, checked: &Checked) -> bool {
    let goal = context.question.goal;
    if !context.has_allowance() || !matches!(goal, Goal::Total | Goal::Worst) {
        return false;
    }
    let size = solution.objective.abs();
    let mut noticeable = NOTICEABLE_FRACTION * size;
    if goal == Goal::Total {
        noticeable = noticeable.min(NOTICEABLE_SDS * solution.sd).max(ROUNDING * size);
    }
    // A lower figure needs the days to show it. It is also no answer where the user asked for a wider guarantee, or
    // for an allowance that holds for every client.
    let is_plain = context.question.model.counts_days() || context.question.guarantee == Guarantee::Normal;
    let may_lower = checked.has_enough_days && checked.gaps < MANY_GAPS && is_plain && goal == Goal::Total;
    let excess = checked.allowance - solution.objective;
    excess > noticeable || (may_lower && excess < -noticeable)
}

impl Prepared {
    /// The allowance as measured on days that played no part in the choice. `solution` is the question's answer.
    /// Unless the question's `check` is true, it takes at most three seconds.
    pub fn checked(&self, solution: &Choice) -> Result<Checked, Error> {
        self.watched(&mut |_| true).checked(solution)
    }

    /// Whether the data has the observations that [`checked`](Self::checked) needs.
    #[doc(hidden)]
    pub fn can_be_checked(&self) -> bool {
        let data = &self.instance.data;
        let has_costs = data.uncertainty().observations.is_some();
        if self.question.goal == Goal::Total {
            data.days().is_some()
        } else {
            has_costs && data.days().is_some()
        }
    }

    /// Prepares to check many trips.
    #[doc(hidden)]
    pub fn checker(&self) -> Result<Checker, Error> {
        folds(self)?.collect::<Result<_, _>>().map(Checker)
    }
}

impl Watched<'_> {
    /// See [`Prepared::checked`].
    pub fn checked(mut self, solution: &Choice) -> Result<Checked, Error> {
        let maximises = self.prepared.maximises();
        checked(self.prepared, &solution.clone().in_sense(maximises), &mut self.relay).in_sense(maximises)
    }
}

pub fn checked(prepared: &Prepared, solution: &Choice, relay: &mut Relay) -> Result<Checked, Error> {
    check(prepared, solution, folds(prepared)?, relay)
}

/// The folds of a network, which all its trips share.
pub struct Checker(Vec<Fold>);

impl Checker {
    /// `trip` is the question between two ends, and `solution` its answer.
    pub fn trip(&self, mut trip: Watched, solution: &Choice) -> Result<Checked, Error> {
        let (from, to) = trip.prepared.question.ends();
        let between = |fold: &Fold| {
            Ok(Fold { others: fold.others.ask(&fold.others.question.with_ends(from, to))?, ..fold.clone() })
        };
        check(trip.prepared, solution, self.0.iter().map(between), &mut trip.relay)
    }
}
