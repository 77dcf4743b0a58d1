//! The trade-off between mean and risk, and its reverse: the best chance of meeting a deadline.

use serde::{Deserialize, Serialize};

use super::Choice;
use super::context::Context;
use super::progress::Relay;
use crate::analysis::trade_off::{Line, Solver, envelope, likeliest, margin};
use crate::error::{Result, ensure, error};
use crate::model::limits::is_usable;
use crate::model::risk::{Guarantee, MAX_OMEGA, check_omega};
use crate::solve::monitor::Monitor;
use crate::solve::outcome::Solution;

/// Every solution that is the best at some risk level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TradeOff {
    /// From the least mean to the least risk.
    pub segments: Vec<Segment>,
    /// False if a limit ended the work, so that solutions may be missing or beatable.
    pub complete: bool,
}

/// A solution, and the risk levels at which it is the best.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segment {
    /// The solution, scored at the question's own Ω.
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
    /// The chance of meeting it for normal costs, or a floor on it under the guarantee `any`.
    pub probability: f64,
    /// False if a limit ended the work, or if the deadline is below every route's mean.
    pub proven: bool,
}

fn solver(context: &Context, monitor: &mut Monitor) -> impl Solver {
    move |omega, to_beat| {
        let outcome = context.solve_beating(omega, to_beat, monitor);
        let line = |solution: Solution| Line { moments: context.costs().moments(&solution.items), solution };
        (outcome.best.solution.map(line), outcome.status.is_proven())
    }
}

pub fn trade_off(context: &Context, top: f64, relay: &mut Relay) -> Result<TradeOff> {
    let top = check_omega(top)?;
    let (lines, complete) = relay.quietly(relay.limits, |monitor| envelope(top, solver(context, monitor)));
    let segment = |(line, omega): (Line, [f64; 2])| Segment {
        solution: context.choice(&line.solution),
        omega,
        confidence: omega.map(|omega| context.confidence(omega)),
    };
    Ok(TradeOff { segments: lines.into_iter().map(segment).collect(), complete })
}

pub fn deadline(context: &Context, deadline: f64, relay: &mut Relay) -> Result<Deadline> {
    context.route("a deadline")?;
    ensure!(is_usable(deadline), InvalidQuestion, "the deadline must be a finite number");
    let found = relay.quietly(relay.limits, |monitor| likeliest(deadline, solver(context, monitor)));
    let (line, proven) = found.ok_or_else(|| error!(NoSolution, "no route leads to the destination"))?;
    let margin = margin(line.moments, deadline);
    let probability = match context.question.guarantee {
        _ if margin.is_infinite() => f64::from(margin > 0.0),
        Guarantee::Any => Guarantee::Any.confidence(margin.clamp(0.0, MAX_OMEGA), 1),
        _ => Guarantee::Normal.confidence(margin, 1),
    };
    Ok(Deadline { deadline, solution: context.choice(&line.solution), probability, proven })
}
