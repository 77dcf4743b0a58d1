//! An answer, and how it did on the observed days.

use serde::{Deserialize, Serialize};
use surefoot_model::error::Message;
use surefoot_model::question::{Method, Model};
use surefoot_model::sites::Goal;
use surefoot_solve::outcome::Status;

use crate::choice::Choice;
use crate::sense::Mirror;

/// The best solution found, and how good it is known to be.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// Why the run ended.
    pub status: Status,
    /// `None` if there is no solution, or none was found in time.
    pub solution: Option<Choice>,
    /// No solution has a lower objective. `None` for a model that maximises.
    pub lower_bound: Option<f64>,
    /// For such a model, no solution has a higher objective.
    #[serde(default)]
    pub upper_bound: Option<f64>,
    /// Whether the totals are gains, and the objective is mean − Ω·sd or the like. Each allowance is then a floor.
    #[serde(default)]
    pub maximises: bool,
    /// |objective − bound| / |objective|. `None` if that is not a number.
    pub gap: Option<f64>,
    /// The risk level used.
    pub omega: f64,
    /// The confidence that it stands for under the question's guarantee.
    pub confidence: f64,
    /// The method used.
    pub method: Method,
    /// The model used.
    pub model: Model,
    /// What the objective is.
    #[serde(default)]
    pub goal: Goal,
    /// For a route, the one of least mean, scored under the same model.
    pub nominal: Option<Choice>,
    /// Iterations, or nodes of the search.
    pub iterations: usize,
    /// The time that reading and checking the data took.
    pub load_seconds: f64,
    /// The time that solving took.
    pub solve_seconds: f64,
    /// Sentences about what was assumed or ignored.
    pub warnings: Vec<String>,
    /// The same warnings, each with its place and its remedies.
    #[serde(default)]
    pub doubts: Vec<Message>,
    /// MFW's fractional mean, as the numbers of a site and a client from 0, and a share.
    pub fractional: Vec<(usize, usize, f64)>,
    /// MFW's best rounding on the way, if it beats the last one, which the published method returns.
    #[serde(default)]
    pub best_rounding: Option<Choice>,
    /// The route or the plan that the question gives as its `score` or its `assignment`, scored under the same model.
    #[serde(default)]
    pub own: Option<Choice>,
    /// How the total cost did on the observations, if there are any and it is the goal.
    #[serde(default)]
    pub record: Option<Record>,
    /// The allowance as measured on days left out of the fit. A report fills it in, from
    /// [`Prepared::checked`](crate::Prepared::checked).
    #[serde(default)]
    pub checked: Option<Checked>,
    /// The legs of a route with stops.
    #[serde(default)]
    pub legs: Vec<Leg>,
    /// When to leave, if the question has a time to arrive by. The rest of the answer is then about the observations
    /// near that time.
    #[serde(default)]
    pub departure: Option<Departure>,
}

impl Answer {
    /// Records a later bound, such as a [`Point`](crate::Point)'s, and the gap that it leaves.
    pub fn set_bound(&mut self, bound: f64) {
        if self.maximises {
            self.mirror();
            self.set_bound(-bound);
            return self.mirror();
        }
        let objective = self.objective();
        self.lower_bound = Some(bound.min(objective.unwrap_or(bound))).filter(|bound| bound.is_finite());
        self.gap = match (objective, self.lower_bound) {
            (Some(objective), Some(bound)) if objective == bound => Some(0.0),
            (Some(objective), Some(bound)) => {
                Some((objective - bound) / objective.abs()).filter(|gap| gap.is_finite())
            }
            _ => None,
        };
    }

    /// The lower bound, or the upper one of a model that maximises.
    #[doc(hidden)]
    pub fn bound(&self) -> Option<f64> {
        self.lower_bound.or(self.upper_bound)
    }

    pub(crate) fn objective(&self) -> Option<f64> {
        Some(self.solution.as_ref()?.objective)
    }

    /// The checked allowance, if the headline has it in place of the objective.
    #[doc(hidden)]
    pub fn checked_in_headline(&self) -> Option<&Checked> {
        self.checked.as_ref().filter(|checked| checked.replaces_objective)
    }

    /// The cost to allow: the checked one where that replaces the objective. Regret is no cost, so then it is the record's.
    pub(crate) fn allowance(&self) -> Option<f64> {
        let fitted = self.record.as_ref().map(|record| record.allowance).or(self.objective());
        self.checked_in_headline().map(|checked| checked.allowance).or(fitted)
    }

    pub(crate) fn warn(&mut self, warning: Message) {
        self.warnings.push(warning.to_string());
        self.doubts.push(warning);
    }
}

impl Mirror for Answer {
    fn mirror(&mut self) {
        self.maximises = !self.maximises;
        std::mem::swap(&mut self.lower_bound, &mut self.upper_bound);
        self.lower_bound.mirror();
        self.upper_bound.mirror();
        self.solution.mirror();
        self.best_rounding.mirror();
        self.record.mirror();
        self.checked.mirror();
    }
}

impl Mirror for Record {
    fn mirror(&mut self) {
        self.allowance.mirror();
        self.percentile_95.mirror();
        self.free_flow.mirror();
        self.drift.mirror();
    }
}

impl Mirror for Checked {
    fn mirror(&mut self) {
        self.allowance.mirror();
    }
}

/// How a solution did on the observations.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The number of observations.
    pub days: usize,
    /// The number of calendar days that they are from.
    #[serde(default)]
    pub calendar_days: usize,
    /// Whether they are from more than one hour of the day.
    pub has_hours: bool,
    /// The objective, or mean + Ω·sd under a model of regret.
    pub allowance: f64,
    /// The number of observations on which it was enough.
    pub within: usize,
    /// The total that 95% of the observations stay under.
    pub percentile_95: f64,
    /// The question's free-flow cost, or else the sum of the arcs' free-flow times, or else the least total
    /// that was observed, also at times that a filter leaves out. If those are not at hand, as in an instance
    /// file, it is the least of the totals that were kept, and there is no planning time index.
    pub free_flow: f64,
    /// (95th percentile − mean) / mean, if the mean is above 0.
    pub buffer_index: Option<f64>,
    /// 95th percentile / free flow, if that is known and above 0.
    pub planning_time_index: Option<f64>,
    /// Under mean + Ω·sd, the few days that decide an sd, if there are such.
    pub outliers: Option<Outliers>,
    /// How much the median day's total rose from the first half of the days to the second, as a fraction. `None` if
    /// chance explains that, or if it is under 2%.
    #[serde(default)]
    pub drift: Option<f64>,
}

/// An allowance that was measured on days which played no part in choosing the solution.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checked {
    /// What was enough on those days, with the confidence. Under a goal other than the total cost, it is for the
    /// farthest client that counts as reached.
    pub allowance: f64,
    /// That confidence.
    pub confidence: f64,
    /// The same for the way to each stop, without the route's end.
    pub stops: Vec<f64>,
    /// The number of observations that it was measured on.
    pub observations: usize,
    /// The number of calendar days that they are from.
    pub calendar_days: usize,
    /// Whether those days are enough for the confidence. If not, the allowance may be too low.
    pub has_enough_days: bool,
    /// Whether every fold's solution is proven the best. If not, the allowance may be too high.
    pub proven: bool,
    /// The share of the measured values that are gaps, and so count as the mean.
    pub gaps: f64,
    /// On how many of all the observations it was enough for the answer itself.
    pub within: usize,
    /// Whether it differs so much from the objective that the headline allows it instead.
    pub replaces_objective: bool,
}

/// The way from one stop to the next.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// Its first node.
    pub from: String,
    /// Its last node.
    pub to: String,
    /// Its arcs in order.
    pub arcs: Vec<String>,
    /// The mean of this leg alone.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// Its allowance. Those of the legs do not add up.
    pub allowance: f64,
    /// The mean from the trip's start to the end of this leg.
    pub mean_so_far: f64,
    /// The allowance for that.
    pub allowance_so_far: f64,
}

/// A time to leave, and what to allow then.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Departure {
    /// Such as `07:32`.
    pub time: String,
    /// The same in minutes after midnight. It is negative on the day before the arrival.
    pub minute: i32,
    /// The checked allowance where that replaces the objective, and otherwise the objective. It is in the costs' unit.
    pub allowance: f64,
    /// The route's mean.
    pub mean: f64,
    /// The first and the last clock time of the observations that it may rest on.
    pub window: [String; 2],
    /// The number of those observations.
    pub observations: usize,
    /// The number of calendar days that they are from.
    pub calendar_days: usize,
}

/// A few days that give most of a variance.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outliers {
    /// Their labels, the farthest from the mean first.
    pub days: Vec<String>,
    /// Their share of the variance.
    pub share: f64,
    /// They are those of the route of least mean, which the answer avoids. Otherwise they are the answer's.
    pub of_nominal: bool,
    /// The route that [`Model::Quantile`] would choose, with its quantile. `None` for centres, and for
    /// data too large to try it unasked.
    pub by_quantile: Option<Choice>,
    /// Whether that route is proven the best.
    pub proven: bool,
}
