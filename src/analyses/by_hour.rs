//! The answer for each hour of the day.

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Error, Message, ensure, error};
use surefoot_model::observations::Observations;
use surefoot_model::sites::Goal;
use surefoot_model::tail::Tail;
use surefoot_solve::outcome::Status;

use crate::choice::Choice;
use crate::sense::Mirror;
use crate::solving::context::Context;
use crate::solving::departure::FEW_DAYS;
use crate::solving::nominal;
use crate::solving::objective::Objective;
use crate::solving::prepared::{Prepared, Watched};
use crate::solving::progress::Relay;

/// The question answered from each hour's observations alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ByHour {
    /// The hours that have observations, in order.
    pub hours: Vec<Hour>,
    /// Why an hour is left out, or is in doubt.
    pub warnings: Vec<Message>,
}

/// One hour's answer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hour {
    /// From 0 to 23, in the time as written.
    pub hour: usize,
    /// The number of its observations.
    pub observations: usize,
    /// The number of days that they are from.
    #[serde(default)]
    pub calendar_days: usize,
    /// Why its search ended.
    pub status: Status,
    /// The best solution under the question's model.
    pub solution: Choice,
    /// The score of that hour's solution of least mean.
    pub nominal: Option<f64>,
    /// The score of the user's own route.
    pub own: Option<f64>,
}

impl Mirror for ByHour {
    fn mirror(&mut self) {
        for hour in &mut self.hours {
            hour.solution.mirror();
            hour.nominal.mirror();
        }
    }
}

impl Prepared {
    /// The answer for each hour of the day, where the observations have clock times.
    pub fn by_hour(&self) -> Result<ByHour, Error> {
        self.watched(&mut |_| true).by_hour()
    }
}

impl Watched<'_> {
    /// See [`Prepared::by_hour`].
    pub fn by_hour(mut self) -> Result<ByHour, Error> {
        by_hour(self.prepared, &mut self.relay).in_sense(self.prepared.maximises())
    }
}

/// The hours share the time limit.
fn by_hour(prepared: &Prepared, relay: &mut Relay) -> Result<ByHour, Error> {
    let prepared = prepared.all_day()?.with_edits_observed()?;
    let whole = prepared.context()?;
    let all = whole.days_for("an answer for each hour")?;
    let groups = all.by_hour();
    ensure!(
        !groups.is_empty(),
        Missing,
        "an answer for each hour needs observations with clock times in more than one hour"
    );
    let own = whole.own.as_ref().map(|own| whole.choice(own));

    let mut found = ByHour { hours: Vec::new(), warnings: Vec::new() };
    let mut hours_with_gaps = Vec::new();
    for (done, (hour, days)) in groups.iter().enumerate() {
        let observations = all.select(days);
        let calendar_days = observations.calendar_days();
        let known = prepared.knowing(observations);
        let answer = known.and_then(|(known, _)| {
            answer_hour(&known.context()?, *hour, own.as_ref(), groups.len() - done, relay)
        });
        match answer {
            Ok(answer) => found.hours.push(Hour { observations: days.len(), calendar_days, ..answer }),
            Err(error) => {
                found.warnings.push(error.within(&format!("{hour:02}:00 is left out")).message().clone())
            }
        }
        if misses_a_cost(all, days) {
            hours_with_gaps.push(format!("{hour:02}:00"));
        }
    }
    if !hours_with_gaps.is_empty() {
        let hours = hours_with_gaps.join(", ");
        found.warnings.push(
            format!("Some costs have no observations at {hours}. There they take their table's own mean, or else are left out.").into(),
        );
    }
    let narrow = found.hours.iter().filter(|hour| hour.calendar_days <= FEW_DAYS && hour.observations > 1);
    let narrow: Vec<String> = narrow.map(|hour| format!("{:02}:00", hour.hour)).collect();
    if !narrow.is_empty() {
        let hours = narrow.join(", ");
        found.warnings.push(
            format!("At {hours}, all the observations come from a day or two, so they say little about other days.").into(),
        );
    }
    let is_short = |hour: &&Hour| Tail::rank(hour.calendar_days, whole.level()) > hour.calendar_days;
    let short = found.hours.iter().filter(is_short).count();
    if short > 0 {
        found.warnings.push(
            format!("Too few days for this confidence in {short} of the hours, so their allowances may be too low.").into(),
        );
    }
    Ok(found)
}

/// `context` knows that hour's observations alone. The caller fills in their counts.
fn answer_hour(
    context: &Context,
    hour: usize,
    own: Option<&Choice>,
    hours_left: usize,
    relay: &mut Relay,
) -> Result<Hour, Error> {
    let no_solution = || error!(NoSolution, "its observations allow no solution");
    let fastest = nominal::solve(context, relay).best.solution.ok_or_else(no_solution)?;
    relay.quietly(relay.limits.shared_by(hours_left), |monitor| {
        let objective = Objective::of_question(context, monitor)?;
        let outcome = objective.solve(context, monitor)?;
        let own = own.and_then(|own| context.problem.numbered(own).ok());
        Ok(Hour {
            hour,
            observations: 0,
            calendar_days: 0,
            status: outcome.status,
            solution: context.best_choice(&outcome.best).ok_or_else(no_solution)?,
            // The fewest centres by the means would not reach everyone, so their number is no score.
            nominal: objective.score(context, &fastest).filter(|_| context.question.goal != Goal::Fewest),
            own: own.and_then(|own| objective.score(context, &own)),
        })
    })
}

/// Whether some cost that has observations has none on these days.
fn misses_a_cost(all: &Observations, days: &[usize]) -> bool {
    (0..all.variables()).any(|variable| {
        days.iter().all(|&day| all.series(variable)[day].is_nan()) && all.observed(variable).next().is_some()
    })
}
