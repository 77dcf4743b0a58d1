//! An answer in one sentence.

use std::fmt;

use surefoot_model::clock::{self, seconds_in};
use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::risk::Guarantee;
use surefoot_model::sites::Goal;
use surefoot_model::tail::Tail;
use surefoot_model::words::{count, percent, promised_in_100};
use surefoot_solve::outcome::Status;

use super::Wording;
use super::units::for_people;
use crate::solving::answer::Answer;

pub struct Headline {
    /// Such as "Allow 12 km".
    pub lead: String,
    /// Such as "a person".
    pub per: Option<String>,
    /// Such as "to be covered 95 days in 100".
    pub rest: String,
}

impl fmt::Display for Headline {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.per {
            Some(per) => write!(out, "{} {per} {}", self.lead, self.rest),
            None => write!(out, "{} {}", self.lead, self.rest),
        }
    }
}

/// Why the observations cannot bear an allowance out, with its comma. It is empty where they can.
fn reservation(answer: &Answer) -> String {
    /// With a larger share of gaps, the observations hardly show how the costs move together.
    const MOST_GAPS: f64 = 0.25;
    let days = answer.record.as_ref().map(|record| record.calendar_days);
    let gaps = answer.checked.as_ref().map_or(0.0, |checked| checked.gaps);
    match days.filter(|&days| Tail::rank(days, answer.confidence) > days) {
        Some(1) => ", though 1 day is too few to show that".to_owned(),
        Some(days) => format!(", though {} days are too few to show that", count(days)),
        None if gaps > MOST_GAPS => format!(", though with {} gaps the data cannot show that", percent(gaps)),
        None => String::new(),
    }
}

/// Such as "on 95 days in 100". `often` is `None` under a model that promises no share of the days.
pub(super) fn on_what_terms(often: Option<String>, model: Model) -> String {
    match often {
        Some(often) => format!("on {often}"),
        None if model.risk_weight(0.0).is_some() => "on average, with risk ignored".to_owned(),
        None => format!("under the model “{}”", model.label()),
    }
}

impl Wording<'_> {
    /// `None` without a solution.
    pub fn headline(&self, answer: &Answer) -> Option<Headline> {
        let mut headline = self.bare_headline(answer)?;
        if answer.goal == Goal::OnTime || answer.model.risk_weight(answer.omega) != Some(0.0) {
            headline.rest += self.assumption();
        }
        Some(headline)
    }

    /// The words, with their comma, that end a headline whose risk is only assumed.
    pub(super) fn assumption(&self) -> &'static str {
        if self.profile.assumes_spread(self.question) { ", under an assumed spread" } else { "" }
    }

    fn bare_headline(&self, answer: &Answer) -> Option<Headline> {
        let solution = answer.solution.as_ref()?;
        if let Some([lead, rest]) = self.goal_headline(answer, solution) {
            return Some(Headline { lead, per: None, rest });
        }
        let objective = solution.objective;
        let units = &self.units;
        let is_total = units.each.is_some() && units.divisor.is_none();
        let unit = if is_total { None } else { units.cost.as_deref() };
        let is_sum_of_clients = self.profile.has_unit_weights && unit.and_then(seconds_in).is_some();
        let per = if is_total { units.total.clone() } else { units.each.clone() };
        // A time could pass for one client's.
        let per = per.or(is_sum_of_clients.then(|| "for all clients together".to_owned()));
        let amount = |value: f64| for_people(units.figure(value), unit);
        let often = self
            .how_often_enough(answer.model, answer.omega, answer.confidence)
            .map(|often| often + &reservation(answer));
        if let Some(departure) = &answer.departure {
            let day = if departure.minute < 0 { " the day before" } else { "" };
            let arrival = self.question.arrival_minute().ok().flatten().map(clock::text).unwrap_or_default();
            let often = on_what_terms(often, answer.model);
            return Some(Headline {
                lead: format!("Leave by {}{day}", departure.time),
                per: None,
                rest: format!("and allow {}, to arrive by {arrival} {often}", amount(departure.allowance)),
            });
        }
        if let Some(often) = often {
            let aim =
                if self.is_route() && unit.and_then(seconds_in).is_some() { "on time" } else { "covered" };
            let lead = format!("{} {}", self.terms.allow, amount(answer.allowance()?));
            let rest =
                if answer.maximises { format!("or more, {often}") } else { format!("to be {aim} {often}") };
            return Some(Headline { lead, per, rest });
        }
        let lead = if answer.model == Model::RelativeRegret { percent(objective) } else { amount(objective) };
        let rest = match answer.model {
            Model::Ellipsoid | Model::Nominal => "on average, with risk ignored".to_owned(),
            Model::Cvar => {
                format!("on average on the worst {} days in 100", promised_in_100(1.0 - answer.confidence))
            }
            Model::RelativeRegret => "more than a day's own best route, at worst".to_owned(),
            model => format!("under the model “{}”", model.label()),
        };
        Some(Headline { lead, per, rest })
    }

    /// Such as "95 days in 100". `None` where the objective is no allowance for a share of the days.
    pub(super) fn how_often_enough(&self, model: Model, omega: f64, confidence: f64) -> Option<String> {
        let is_ellipsoid = model == Model::Ellipsoid && omega > 0.0;
        let days = promised_in_100(confidence);
        let is_floor =
            is_ellipsoid && self.question.guarantee != Guarantee::Normal && !days.starts_with("over");
        let floor = if is_floor { "at least " } else { "" };
        (is_ellipsoid || model == Model::Quantile).then(|| format!("{floor}{days} days in 100"))
    }

    /// How far an unproven answer can lie above the best, as "at most 12% above the best". The gap is a share of the
    /// answer, and would understate that. A bound of 0, or of the other sign, gives no share.
    pub fn above_the_best(&self, answer: &Answer) -> Option<String> {
        self.excess(answer.status, answer.objective()?, answer.bound()?)
    }

    pub(super) fn excess(&self, status: Status, objective: f64, bound: f64) -> Option<String> {
        if status == Status::Optimal {
            return None;
        }
        let has_share = bound != 0.0 && bound * objective >= 0.0;
        let share = || {
            has_share.then(|| {
                format!(
                    "at most {} {} the best",
                    percent(((objective - bound) / bound).abs()),
                    self.terms.above
                )
            })
        };
        self.goal_limit(bound).or_else(share)
    }
}
