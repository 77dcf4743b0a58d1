//! What follows the headline: the answer's figures, and how it compares.

use surefoot_model::question::{Method, Model};
use surefoot_model::sites::Goal;
use surefoot_model::words::{count, number, observed, percent, with_unit};
use surefoot_solve::outcome::{OPTIMAL_GAP, Status};

use super::Wording;
use super::units::for_people;
use crate::choice::Choice;
use crate::kinds::Catchment;
use crate::solving::answer::Answer;

pub struct Figure {
    pub name: &'static str,
    pub text: String,
}

/// The mean cost for a unit of the demand that has a centre.
pub(super) fn mean_trip(catchments: &[Catchment]) -> Option<f64> {
    let demand: f64 = catchments.iter().map(|centre| centre.demand).sum();
    let cost: f64 = catchments.iter().map(|centre| centre.demand * centre.mean.unwrap_or(0.0)).sum();
    (demand > 0.0).then(|| cost / demand)
}

pub fn gap_text(gap: f64) -> String {
    if gap <= OPTIMAL_GAP { "none".to_owned() } else { percent(gap) }
}

impl Wording<'_> {
    /// They are in the data's own unit, and for each unit of demand where the headline is.
    pub fn figures(&self, answer: &Answer, catchments: &[Catchment]) -> Vec<Figure> {
        let Some(solution) = &answer.solution else { return Vec::new() };
        let units = &self.units;
        let mut figures = Vec::new();
        let mut add = |name, text| figures.push(Figure { name, text });
        let is_divided = units.divisor.is_some();
        let unit = if is_divided { units.cost.as_deref() } else { units.total.as_deref() };
        let cost = |total: f64| with_unit(units.figure(total), unit);
        let score = |value: f64| match self.goal_score(value) {
            Some(score) => score,
            None if answer.model == Model::RelativeRegret => percent(value),
            None => cost(value),
        };
        let is_total = answer.goal == Goal::Total;
        let is_rounded_in_headline =
            for_people(units.figure(solution.objective), unit) != cost(solution.objective);
        let checked = answer.checked.as_ref().filter(|_| is_total);
        let is_replaced =
            checked.is_some_and(|checked| checked.replaces_objective) || answer.departure.is_some();
        if is_rounded_in_headline || is_replaced || !is_total {
            add("Objective", score(solution.objective));
        }
        if let Some(checked) = checked {
            add(
                if answer.maximises { "Checked floor" } else { "Checked allowance" },
                cost(checked.allowance),
            );
        }
        let opening = catchments.iter().filter_map(|centre| centre.fixed_cost).reduce(|sum, cost| sum + cost);
        if is_total {
            add("Mean", cost(solution.mean));
            if let Some(opening) = opening {
                add("Of which opening costs", cost(opening));
            }
            if self.knows_risk() {
                add("Standard deviation", cost(solution.sd));
            }
            if is_divided {
                add("In total", with_unit(solution.objective, units.total.as_deref()));
            }
            if self.profile.has_unit_weights {
                add("For each client", units.amount(solution.objective / solution.assignment.len() as f64));
            }
        } else if let Some(mean) = mean_trip(catchments) {
            add("Mean trip", self.link_amount(mean));
        }
        if let Some(opening) = opening.filter(|_| !is_total && answer.goal != Goal::Fewest) {
            add("Opening costs", cost(opening));
        }
        if let Some(bound) = answer.bound() {
            // A proof leaves a tolerance, which would show in the last digit.
            add(
                self.terms.bound,
                score(if answer.status == Status::Optimal { solution.objective } else { bound }),
            );
        }
        if let Some(gap) = answer.gap {
            add("Gap", gap_text(gap));
        }
        add(
            if answer.method == Method::Exact { "Search nodes" } else { "Iterations" },
            count(answer.iterations),
        );
        // Both indices are measures of a trip.
        if let Some(record) = &answer.record
            && self.is_route()
        {
            if let Some(index) = record.buffer_index {
                add("Buffer index", percent(index));
            }
            if let Some(index) = record.planning_time_index {
                add("Planning time index", number(index));
                add("Without traffic", cost(record.free_flow));
            }
        }
        figures
    }

    /// Such as "Enough on 159 of your 166 days".
    pub fn record(&self, answer: &Answer) -> Option<String> {
        let record = answer.record.as_ref()?;
        let checked = answer.checked_in_headline();
        let within = checked.map_or(record.within, |checked| checked.within);
        let subject = if checked.is_some() || answer.objective() == Some(record.allowance) {
            if answer.maximises { "Reached" } else { "Enough" }.to_owned()
        } else {
            format!("{} was {}", self.units.amount(record.allowance), self.terms.enough)
        };
        let days = observed(record.days, record.calendar_days, "");
        Some(format!("{subject} on {} of your {days}", count(within)))
    }

    /// The answer beside the solution of least mean. `None` where nothing is known that could set them apart.
    pub fn against_nominal(&self, answer: &Answer, nominal: &Choice) -> Option<String> {
        let solution = answer.solution.as_ref()?;
        if !self.knows_risk() && answer.model == Model::Ellipsoid {
            return None;
        }
        if self.is_program() {
            return Some(self.program_against_nominal(answer, solution, nominal));
        }
        if answer.goal != Goal::Total {
            return self.goal_against_nominal(solution, nominal).filter(|_| !self.is_about_demand());
        }
        let score = self.score(answer.model, nominal.objective);
        let saving = self.units.amount((solution.mean - nominal.mean).abs());
        let needs_allowance = matches!(answer.model, Model::Ellipsoid | Model::Quantile);
        let is_replaced = answer.allowance() != answer.objective() && needs_allowance;
        Some(if nominal.is_same_as(solution) && self.is_route() {
            "This is also the fastest route on average.".to_owned()
        } else if nominal.is_same_as(solution) {
            "These centres are also the best on average.".to_owned()
        } else if nominal.objective < solution.objective {
            format!("The best choice on average scores {score}, which beats this unproven answer.")
        } else if is_replaced {
            // The headline's allowance is checked, and this one is not.
            let other =
                if self.is_route() { "The fastest route on average" } else { "The best choice on average" };
            let own = self.score(answer.model, solution.objective);
            format!(
                "{other} scores {score} against this one's {own}, with a mean of {}.",
                self.units.amount(nominal.mean)
            )
        } else if self.is_route() && needs_allowance {
            format!("The fastest route on average would need {score}, though it averages {saving} less.")
        } else if self.is_route() {
            format!("The fastest route on average scores {score}.")
        } else if nominal.mean > solution.mean {
            format!("The best choice found for the average would need {score}.")
        } else {
            format!("The best choice on average would need {score}, though it averages {saving} less.")
        })
    }

    /// The user's own route or plan beside the answer.
    pub fn against_own(&self, answer: &Answer) -> Option<String> {
        let own = answer.own.as_ref()?;
        let subject = if self.is_route() { "Your route" } else { "Your plan" };
        let score = self.score(answer.model, own.objective);
        let solution = answer.solution.as_ref()?;
        if own.is_same_as(solution) {
            return Some(format!("{subject} is this answer."));
        }
        let mut text = if answer.goal == Goal::Total {
            let difference = self.score(answer.model, (own.objective - solution.objective).abs());
            let way = if own.objective < solution.objective { "less" } else { "more" };
            let is_replaced = answer.checked_in_headline().is_some();
            let than = if is_replaced { " than this answer's own score" } else { "" };
            format!(
                "{subject} needs {score}, which is {difference} {way}{than}. Its mean is {}.",
                self.units.amount(own.mean)
            )
        } else {
            format!(
                "{subject} scores {score}, and this answer {}.",
                self.score(answer.model, solution.objective)
            )
        };
        // No plan that answers the question is below its bound.
        if !self.is_route()
            && answer.lower_bound.is_some_and(|bound| own.objective < bound - OPTIMAL_GAP * bound.abs())
        {
            text += if answer.goal != Goal::Fewest && own.centres.len() != solution.centres.len() {
                " But it has another number of centres."
            } else {
                " But it breaks a limit of the question."
            };
        }
        Some(text)
    }

    pub fn best_rounding(&self, answer: &Answer) -> Option<String> {
        let amount = self.units.amount(answer.best_rounding.as_ref()?.objective);
        Some(format!("As published, MFW returns its last rounding. The best one on the way scores {amount}."))
    }

    /// The few days that decide an sd, and what the quantile would choose.
    pub fn outliers(&self, answer: &Answer) -> Option<String> {
        let solution = answer.solution.as_ref()?;
        let found = answer.record.as_ref()?.outliers.as_ref()?;
        let whose = if found.of_nominal { "the fastest route's" } else { "this answer's" };
        let mut text = format!(
            "{} of {whose} variance comes from {} alone.",
            percent(found.share),
            found.days.join(" and ")
        );
        if let Some(route) = &found.by_quantile {
            text += &format!(
                " The observed quantile takes {} and allows {}{}.",
                if route.is_same_as(solution) { "the same route as this answer" } else { "another route" },
                self.units.amount(route.objective),
                if found.proven { "" } else { " or less" }
            );
        }
        Some(text)
    }
}
