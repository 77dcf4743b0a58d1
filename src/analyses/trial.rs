//! The back-test of many trips: each model's route for a trip, and how it did on days that it had not seen.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use surefoot_model::Data;
use surefoot_model::error::{Error, bail, ensure, error};
use surefoot_model::math::random::Random;
use surefoot_model::question::{Model, Question};
use surefoot_model::tail::Tail;
use surefoot_solve::analysis::distribution::{days_within, just_within, percentile};
use surefoot_solve::monitor::{Limits, Monitor};
use surefoot_solve::outcome::{Incumbent, Outcome, Status};

use super::folds::{FITTED, Fold, folds};
use crate::instance::Instance;
use crate::solving::context::Context;
use crate::solving::prepared::Prepared;

/// The route of least mean comes first, and is given its observed quantile as its allowance.
pub const MODELS: [Model; 4] = [Model::Nominal, Model::Ellipsoid, Model::Quantile, Model::Cvar];
/// The promises of the calibration.
pub const LEVELS: [f64; 9] = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99];

/// A back-test that is ready for any number of trips. Threads can share it.
pub struct Trial {
    pub(crate) whole: Prepared,
    pub(crate) folds: Vec<Fold>,
    /// The Ω of each of `LEVELS`.
    omegas: Vec<f64>,
}

/// One trip's back-test.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TripTest {
    /// For the route of least mean, and for the models ellipsoid, quantile and cvar.
    pub models: Vec<ModelTest>,
    pub(crate) details: Vec<Details>,
}

/// One model on one trip.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelTest {
    /// The model.
    pub model: Model,
    /// Its allowance from all the observations. For the route of least mean, its observed quantile.
    pub allowance: f64,
    /// The mean of that route.
    pub mean: f64,
    /// Whether that route and those of the fits are proven.
    pub proven: bool,
    /// Whether a fit chose another route than that of least mean.
    pub leaves_fastest: bool,
    /// Its total on the unseen days, at the confidence's percentile.
    pub unseen: f64,
    /// How far that is above the same for the route of least mean, as a fraction of it.
    pub change: f64,
    /// The share of unseen days on which the fitted allowance was enough.
    pub held: f64,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Details {
    /// Each unseen day's total. Empty where no comparison needs them.
    pub totals: Vec<f64>,
    pub late: Vec<usize>,
    pub blind_days: f64,
    /// The days within the allowance for each of `LEVELS`.
    pub within: [usize; LEVELS.len()],
}

pub fn change(own: f64, fastest: f64) -> f64 {
    Some((own - fastest) / fastest.abs())
        .filter(|change| change.is_finite() && change.abs() > 1e-12)
        .unwrap_or(0.0)
}

impl Prepared {
    /// Prepares to back-test many trips, as [`rolling_back_test`](Self::rolling_back_test) does one.
    /// The question's own ends and model play no part.
    pub fn trial(&self, fraction: f64, periods: usize) -> Result<Trial, Error> {
        ensure!(self.instance.is_network(), InvalidQuestion, "trips are for routes only");
        let whole = self.ask(&self.question.without_trip())?;
        let folds = folds(&whole, fraction, periods)?.collect::<Result<_, _>>()?;
        let omega = |&level: &f64| self.question.guarantee.omega(level, self.instance.data.variable_count());
        Ok(Trial { whole, folds, omegas: LEVELS.iter().map(omega).collect::<Result<_, _>>()? })
    }
}

impl Instance {
    /// Up to `count` different pairs of nodes, or of zones if the network has any, drawn by the seed.
    pub fn sample_trips(&self, count: usize, seed: u64) -> Result<Vec<[String; 2]>, Error> {
        let Data::Network(network) = &*self.data else { bail!(InvalidQuestion, "trips are for routes only") };
        ensure!(
            (1..=1_000_000).contains(&count),
            InvalidQuestion,
            "a sample takes from 1 to 1,000,000 trips"
        );
        let ends: Vec<usize> = if network.zones.len() > 1 {
            network.zones.clone()
        } else {
            (0..network.nodes.len()).filter(|&node| network.nodes.can_snap_to(node)).collect()
        };
        let size = ends.len();
        let mut pairs = Vec::new();
        if size.saturating_mul(size - 1) <= count {
            for from in 0..size {
                pairs.extend((0..size).filter(|&to| to != from).map(|to| [from, to]));
            }
        } else {
            let mut random = Random::new(seed);
            let mut seen = HashSet::new();
            while pairs.len() < count {
                let from = random.below(size);
                let to = random.below(size);
                if from != to && seen.insert([from, to]) {
                    pairs.push([from, to]);
                }
            }
        }
        Ok(pairs.into_iter().map(|pair| pair.map(|end| network.nodes.ids[ends[end]].clone())).collect())
    }
}

/// A model's route, with its totals on the fitted days.
struct Fit {
    items: Vec<usize>,
    totals: Vec<f64>,
    is_proven: bool,
}

impl Fit {
    /// One for each of `MODELS`.
    fn all(context: &Context) -> Result<Vec<Self>, Error> {
        let daily = context.problem.daily(context.days_for("a back-test")?);
        let fit = |&model: &Model| {
            let limits = Limits::of(context.question);
            let monitor = &mut Monitor::unobserved(Limits {
                iterations: limits.iterations.or(Some(Trial::NODES)),
                ..limits
            });
            let Outcome { best, status, .. } = match model.tail(daily.days.count, context.level()) {
                Some(tail) => context.problem.solve_tail(daily, tail, Incumbent::none(), monitor),
                None => context.solve_exactly(model.risk_weight(context.omega).unwrap_or(0.0), monitor),
            };
            let items =
                best.solution.ok_or_else(|| error!(NoSolution, "no route leads to the destination"))?.items;
            Ok(Self { totals: daily.totals(&items), items, is_proven: status == Status::Optimal })
        };
        MODELS.iter().map(fit).collect()
    }

    /// The allowance under a model, at any confidence with its Ω.
    fn allowances(&self, context: &Context, model: Model) -> impl Fn(f64, f64) -> f64 {
        let count = self.totals.len();
        let moments = (model == Model::Ellipsoid).then(|| context.costs().moments(&self.items));
        move |level, omega| match moments {
            Some(moments) => moments.objective(omega),
            None => model.tail(count, level).unwrap_or(Tail::quantile(count, level)).value(&self.totals),
        }
    }
}

impl Trial {
    /// So that one hard trip cannot hold up thousands, unless the question has a limit of its own.
    #[doc(hidden)]
    pub const NODES: usize = 200;

    /// Solves one trip under each model, on all the observations and on each fitted part.
    pub fn trip(&self, from: &str, to: &str) -> Result<TripTest, Error> {
        let question = self.whole.question.with_ends(Some(&from.to_owned()), Some(&to.to_owned()));
        let whole = self.whole.ask(&question)?;
        let context = whole.context_needing(true)?;
        let level = context.level();
        let fits = Fit::all(&context)?;
        ensure!(!fits[0].items.is_empty(), InvalidQuestion, "its two ends are the same node");
        let start = |(model, fit): (Model, Fit)| ModelTest {
            model,
            allowance: fit.allowances(&context, model)(level, context.omega),
            mean: fit.items.iter().map(|&arc| context.costs().mean_of(arc)).sum(),
            proven: fit.is_proven,
            leaves_fastest: false,
            unseen: 0.0,
            change: 0.0,
            held: 0.0,
        };
        let mut test = TripTest {
            models: MODELS.into_iter().zip(fits).map(start).collect(),
            details: vec![Details::default(); MODELS.len()],
        };
        for fold in &self.folds {
            test.add(fold, &question, &self.omegas).map_err(|cause| cause.within(FITTED))?;
        }
        test.finish(level);
        Ok(test)
    }
}

impl TripTest {
    fn add(&mut self, fold: &Fold, question: &Question, omegas: &[f64]) -> Result<(), Error> {
        let past = fold.past.ask(question)?;
        let context = past.context_needing(true)?;
        let fits = Fit::all(&context)?;
        let unseen = context.problem.daily(&fold.tested);
        for ((fit, test), details) in fits.iter().zip(&mut self.models).zip(&mut self.details) {
            let totals = unseen.totals(&fit.items);
            let allowance = fit.allowances(&context, test.model);
            let limit = just_within(allowance(context.level(), context.omega));
            let first = details.totals.len();
            details.late.extend((0..totals.len()).filter(|&day| totals[day] > limit).map(|day| first + day));
            for ((within, &level), &omega) in details.within.iter_mut().zip(&LEVELS).zip(omegas) {
                *within += days_within(&totals, allowance(level, omega));
            }
            details.totals.extend(totals);
            details.blind_days += unseen.blind_days(&fit.items);
            test.proven &= fit.is_proven;
            test.leaves_fastest |= fit.items != fits[0].items;
        }
        Ok(())
    }

    fn finish(&mut self, level: f64) {
        let fastest = percentile(&self.details[0].totals, level);
        let any_leaves = self.models.iter().any(|test| test.leaves_fastest);
        for (test, details) in self.models.iter_mut().zip(&mut self.details) {
            test.unseen = percentile(&details.totals, level);
            test.change = change(test.unseen, fastest);
            test.held = 1.0 - details.late.len() as f64 / details.totals.len() as f64;
            if !(test.leaves_fastest || (test.model == Model::Nominal && any_leaves)) {
                details.totals = Vec::new();
            }
        }
    }
}
