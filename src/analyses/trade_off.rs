//! The trade-off between mean and risk, and its reverse: the best chance of meeting a deadline.

use serde::{Deserialize, Serialize};
use surefoot_model::daily::Daily;
use surefoot_model::error::{Error, ensure, error};
use surefoot_model::limits::is_usable;
use surefoot_model::question::Model;
use surefoot_model::risk::{Guarantee, MAX_OMEGA, check_omega, normal_quantile};
use surefoot_solve::analysis::distribution::days_within;
use surefoot_solve::analysis::levels::{self, Step};
use surefoot_solve::analysis::trade_off::{Line, Solver, envelope, likeliest, margin};
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Solution};

use crate::choice::Choice;
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::nominal;
use crate::solving::prepared::{Prepared, Watched};
use crate::solving::progress::Relay;

/// Most searches of a trade-off end at once, so a hard one may take more than its equal share of the time.
const MOST_SHARES: usize = 20;

/// Every solution that is the best at some risk level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TradeOff {
    /// From the least mean to the least risk.
    pub segments: Vec<Segment>,
    /// False if a limit ended the work, so that solutions may be missing or beatable.
    pub complete: bool,
    /// Under a model that counts days, the corners of the best score against the confidence.
    #[serde(default)]
    pub curve: Vec<[f64; 2]>,
    /// The user's own route, scored at the question's own risk level.
    #[serde(default)]
    pub own: Option<Choice>,
    /// Whether the totals are gains, so that each solution's line is mean − Ω·sd.
    #[serde(default)]
    pub maximises: bool,
}

/// A solution, and the risk levels at which it is the best.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segment {
    /// The solution, scored by its allowance under the question's own model and Ω.
    pub solution: Choice,
    /// The lowest and the highest Ω.
    pub omega: [f64; 2],
    /// The confidences that they stand for.
    pub confidence: [f64; 2],
}

/// The route most likely to meet a deadline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deadline {
    /// The cost not to be exceeded.
    pub deadline: f64,
    /// The route.
    pub solution: Choice,
    /// The chance of meeting it for normal costs, or a floor on it under the guarantee `any`. Under a model
    /// that counts days, the share of them on which it did.
    pub probability: f64,
    /// False if a limit ended the work, or if the deadline is below every route's mean.
    pub proven: bool,
    /// Under a model that counts days, the number of observations.
    #[serde(default)]
    pub days: Option<usize>,
    /// The same chance for the user's own route.
    #[serde(default)]
    pub own_probability: Option<f64>,
    /// Whether the chances are only floors, as under the guarantee `any`.
    #[serde(default)]
    pub at_least: bool,
    /// The number of observations under any model, if there are some.
    #[serde(default)]
    pub observations: Option<usize>,
    /// The number of those on which the route met the deadline.
    #[serde(default)]
    pub met: Option<usize>,
}

impl Prepared {
    /// Every solution that minimises mean + Ω·sd for some Ω from 0 to `top`. Under a model that counts
    /// days, the best at each confidence up to the normal one of `top`.
    pub fn trade_off(&self, top: f64) -> Result<TradeOff, Error> {
        self.watched(&mut |_| true).trade_off(top)
    }

    /// The route most likely to cost no more than `deadline`. Under a model that counts days, the one that
    /// did so most often.
    pub fn deadline(&self, deadline: f64) -> Result<Deadline, Error> {
        self.watched(&mut |_| true).deadline(deadline)
    }
}

impl Watched<'_> {
    /// See [`Prepared::trade_off`].
    pub fn trade_off(mut self, top: f64) -> Result<TradeOff, Error> {
        trade_off(&self.prepared.context_with_risk()?, top, &mut self.relay)
            .in_sense(self.prepared.maximises())
    }

    /// See [`Prepared::deadline`].
    pub fn deadline(mut self, deadline: f64) -> Result<Deadline, Error> {
        likeliest_route(&self.prepared.context_with_risk()?, deadline, &mut self.relay)
    }
}

impl Mirror for TradeOff {
    fn mirror(&mut self) {
        self.maximises = !self.maximises;
        for segment in &mut self.segments {
            segment.solution.mirror();
        }
        for [_, score] in &mut self.curve {
            score.mirror();
        }
    }
}

impl TradeOff {
    /// The Ω up to which a trade-off goes unless the user says otherwise. It covers the question's own.
    #[doc(hidden)]
    pub fn usual_top(omega: f64) -> f64 {
        omega.ceil().max(3.0)
    }
}

fn solver(context: &Context, monitor: &mut Monitor) -> impl Solver {
    move |omega, to_beat| {
        let outcome = context.problem.solve(omega, to_beat, monitor);
        let line = |solution: Solution| Line { moments: solution.moments(context.costs()), solution };
        (outcome.best.solution.map(line), outcome.status.is_proven())
    }
}

/// The searches share the time limit.
fn day_solver(context: &Context, daily: Daily, relay: &mut Relay) -> impl levels::Solver {
    move |tail, to_beat: Incumbent, left| {
        let has_no_time = relay.quietly(relay.limits, |monitor| monitor.must_end());
        if has_no_time && !to_beat.value.is_infinite() {
            return (Incumbent::none(), false);
        }
        let outcome = relay.quietly(relay.limits.shared_by(left.min(MOST_SHARES)), |monitor| {
            context.problem.solve_tail(daily, tail, to_beat, monitor)
        });
        (outcome.best, outcome.status.is_proven())
    }
}

fn trade_off(context: &Context, top: f64, relay: &mut Relay) -> Result<TradeOff, Error> {
    ensure!(context.problem.goal().is_none(), InvalidQuestion, "a trade-off is for the goal total only");
    let top = check_omega(top)?;
    let own = context.own.as_ref().map(|own| context.choice(own));
    if let Some((daily, _)) = context.counted() {
        return Ok(TradeOff { own, ..by_days(context, daily, top, relay) });
    }
    let (lines, complete) = relay.quietly(relay.limits, |monitor| envelope(top, solver(context, monitor)));
    let segment = |(line, omega): (Line, [f64; 2])| Segment {
        solution: context.choice(&line.solution),
        omega,
        confidence: omega.map(|omega| context.confidence(omega)),
    };
    Ok(TradeOff {
        segments: lines.into_iter().map(segment).collect(),
        complete,
        curve: Vec::new(),
        own,
        maximises: false,
    })
}

fn by_days(context: &Context, daily: Daily, top: f64, relay: &mut Relay) -> TradeOff {
    let highest = Guarantee::Normal.confidence(top, 1);
    let solve = day_solver(context, daily, relay);
    let (steps, complete) = match context.question.model {
        Model::Quantile => levels::quantiles(daily, highest, solve),
        _ => levels::tail_means(daily, highest, solve),
    };
    let segment = |run: &[Step]| {
        let confidence = [run[0].confidence[0], run[run.len() - 1].confidence[1]];
        let omega = confidence
            .map(|confidence| if confidence < highest { normal_quantile(confidence).abs() } else { top });
        Segment { solution: context.choice(&run[0].solution), omega, confidence }
    };
    let mut curve: Vec<[f64; 2]> =
        steps.iter().flat_map(|step| [0, 1].map(|end| [step.confidence[end], step.values[end]])).collect();
    curve.dedup();
    TradeOff {
        segments: steps.chunk_by(|a, b| a.solution == b.solution).map(segment).collect(),
        complete,
        curve,
        own: None,
        maximises: false,
    }
}

fn likeliest_route(context: &Context, deadline: f64, relay: &mut Relay) -> Result<Deadline, Error> {
    context.route_for("a deadline")?;
    ensure!(is_usable(deadline), InvalidQuestion, "the deadline must be a finite number");
    let counted = context.counted().map(|(daily, _)| daily);
    let found = match counted {
        Some(daily) => nominal::solve(context, relay).best.solution.map(|fastest| {
            levels::most_punctual(daily, deadline, fastest, day_solver(context, daily, relay))
        }),
        None => relay
            .quietly(relay.limits, |monitor| likeliest(deadline, solver(context, monitor)))
            .map(|(line, proven)| (line.solution, proven)),
    };
    let (solution, proven) = found.ok_or_else(|| error!(NoSolution, "no route leads to the destination"))?;
    let chance = |Solution { items, .. }: &Solution| {
        if let Some(daily) = counted {
            return days_within(&daily.totals(items), deadline) as f64 / daily.days.count as f64;
        }
        let margin = margin(context.costs().moments(items), deadline);
        match context.question.guarantee {
            _ if margin.is_infinite() => f64::from(margin > 0.0),
            Guarantee::Any => Guarantee::Any.confidence(margin.clamp(0.0, MAX_OMEGA), 1),
            _ => Guarantee::Normal.confidence(margin, 1),
        }
    };
    let totals = context.daily().map(|daily| daily.totals(&solution.items));
    Ok(Deadline {
        deadline,
        solution: context.choice(&solution),
        probability: chance(&solution),
        proven,
        days: counted.map(|daily| daily.days.count),
        own_probability: context.own.as_ref().map(chance),
        at_least: counted.is_none() && context.question.guarantee == Guarantee::Any,
        observations: totals.as_ref().map(Vec::len),
        met: totals.map(|totals| days_within(&totals, deadline)),
    })
}
